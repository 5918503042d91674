"""The solids' peak peel stress: on a finer mesh, and beside CalculiX on our deck."""

import tempfile
from pathlib import Path

import numpy as np

import tccfem
from benchmarks.calculix import nodal_stresses, run_deck
from benchmarks.measure import report
from tccfem.fe.solid.section import ZZ


def by_calculix(result: tccfem.Result, deck: Path) -> float:
    """The largest mean over the width of its nodal stresses on the glue's mid-plane."""
    tccfem.export(result.beam, deck)
    run_deck(deck, threads=2)
    (placed,), (labels, stresses) = result.beam.placements, nodal_stresses(deck)
    points, planes = result.fields.section.points, result.fields.planes
    plane, node = np.divmod(labels - 1, len(points))
    y, z = points[node].T
    middle = abs(z + placed.item.glue_thickness / 2) < 1e-3
    means = []
    # Its wedges have no nodes there on the planes halfway along them.
    for own in np.flatnonzero((planes >= placed.start) & (planes <= placed.end))[::2]:
        chosen = np.flatnonzero(middle & (plane == own))
        chosen = chosen[np.argsort(y[chosen])]
        means.append(np.trapezoid(stresses[chosen, ZZ], y[chosen]) / placed.shape.width)
    return max(means)


def main() -> None:
    beam, targets = tccfem.load_case(tccfem.example("soffit-strip")), []
    for model in ("fe2d", "fe3d"):
        default, fine = (tccfem.solve(beam, model, refine=refine) for refine in (1, 2))
        ours, finer = (own.reinforcement["strip"].peel_peak.value for own in (default, fine))
        what = f"{model}, change on --refine 2 ({ours:.4g} to {finer:.4g} MPa)"
        targets.append((what, abs(ours / finer - 1), "<=", 0.03))
    with tempfile.TemporaryDirectory() as folder:
        theirs = by_calculix(default, Path(folder) / "strip.inp")
    what = f"fe3d beside CalculiX ({theirs:.4g} MPa)"
    report([*targets, (what, abs(ours / theirs - 1), "<=", 0.03)])


if __name__ == "__main__":
    main()
