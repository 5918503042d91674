"""The fast model of a whole floor beside the solids, over a seeded sample of realistic floors.

The solids take some minutes. `--keep FILE` stores their answers, and reads those that it has.
"""

import argparse
import json
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import numpy as np

import tccfem
from benchmarks.measure import report
from tccfem import Beam, Connection, Floor, Material, Part, PointLoad, Reinforcement, Support
from tccfem.errors import NotApplicableError
from tccfem.fe.solid import fe3d_modes
from tccfem.layout.floor import centres
from tccfem.layout.stages import plain_beam

SEED, FLOORS, MODES = 18, 40, 4
# The floors take these in turn.
KINDS = ("dowels", "notches", "ribbed CLT", "boards", "dowels", "topped CLT", "strips", "two spans")
EDGES = ("free", "free", "free", "supported", "supported", ("supported", "free"))
JUDGED = ("deflection", "frequencies")
Draw = Callable[[float, float], float]


def sampled(number: int) -> tuple[Beam, bool]:
    """A floor under one point load or one partition, and whether its connectors are smeared."""
    rng, kind = np.random.default_rng([SEED, number]), KINDS[number % len(KINDS)]

    def between(low: float, high: float) -> float:
        return float(f"{rng.uniform(low, high):.3g}")

    span = between(3500, 9000)
    spacing = 1000.0 if kind == "topped CLT" else between(500, min(1500, span / 4))
    count = int(rng.integers(3, 5 if kind in ("two spans", "topped CLT") else 10))
    y = between(-1, 1) * (count * spacing / 2 - 100)
    if rng.random() < 0.5:  # over a joist
        y = (round(y / spacing + (count - 1) / 2) - (count - 1) / 2) * spacing
    load: tccfem.UniformLoad | PointLoad = PointLoad(value=5e3, at=between(0.2, 0.8) * span, y=y)
    if rng.random() < 0.3:
        load = tccfem.UniformLoad(value=3, y=y, bearing_width=120)
    length = span + between(0.7, 1) * span * (kind == "two spans")
    floor = Beam(
        title=kind,
        length=length,
        spacing=spacing,
        floor=Floor(beams=count, edges=EDGES[rng.integers(len(EDGES))]),
        supports=[Support(at=at) for at in sorted({0.0, span, length})],
        loads=[load],
        added_mass=between(0, 120) * spacing / 1e3,
        **_section(kind, span, spacing, between),
    )
    return floor, kind != "notches" and rng.random() < 0.6


def _section(kind: str, span: float, spacing: float, between: Draw) -> dict:
    modulus, depth = between(9e3, 14e3), max(round(span / between(15, 28)), 140)
    timber = Material(
        name="timber",
        kind="timber",
        E=modulus,
        G=modulus / 16,
        E2=modulus / 30,
        G23=50,
        density=430,
    )
    concrete = Material(name="concrete", kind="concrete", E=between(27e3, 37e3), density=2500)
    top = Part(name="slab", material=concrete, width=spacing, height=between(50, 120))
    width = between(80, 240)
    low = Part(name="joist", material=timber, width=width, height=depth)
    joint = Connection(
        stiffness=between(5e3, 4e4),
        spacing=between(100, 300),
        gap=between(18, 30) * (kind == "boards"),
    )
    if kind in ("notches", "topped CLT"):
        stiffness = between(1000, 1500) * (spacing if kind == "topped CLT" else width)
        joint = Connection(stiffness=stiffness, spacing=between(500, 900), patch_length=150)
    if kind == "topped CLT":
        along, across = round(depth / 6), round(between(20, 30))
        low = Part(
            name="joist", material=timber, width=spacing, layers=[along, across] * 2 + [along]
        )
    if kind == "ribbed CLT":
        layers = [round(between(20, 40))] * (3 if between(0, 1) < 0.6 else 5)
        top = Part(name="slab", material=timber, width=spacing, layers=layers)
        joint = Connection(rigid=True) if between(0, 1) < 0.5 else joint
    carbon = Material(grade="CFRP")
    strip = Reinforcement(
        name="strip", part="joist", material=carbon, width=0.7 * width, height=1.4
    )
    return {
        "parts": [top, low],
        "connections": [joint],
        "reinforcement": [strip] * (kind == "strips"),
    }


def answers(floor: Beam, model: str, *, smeared: bool) -> dict[str, list[float]]:
    """The loaded joist is the one nearest to the load. A stress is that in the middle of a face."""
    result = tccfem.solve(floor, model, smeared=smeared)
    loaded = result.beams[abs(centres(floor) - floor.loads[0].y).argmin()]
    joist, joint, slab = loaded.parts["joist"], loaded.connections[0], result.slab_peaks
    found = {
        "deflection": [loaded.deflection.peak().value],
        "every joist's deflection": [own.deflection.peak().value for own in result.beams],
        "slab's deflection": [slab["deflection"].value],
        "joist's axial force": [joist.axial_force.peak().value],
        "joist's stress": [abs(joist.stress_bottom.peak().value)],
        "slab's stress": [abs(loaded.parts["slab"].stress_top.peak().value)],
        "slab's moments": [slab["sagging"].value, slab["hogging"].value],
    }
    if joint.force_max is not None:
        found["connector's force"] = [joint.force_max]
    with suppress(NotApplicableError):  # the solids have no modes of two spans
        modes = _modes_by(model)(plain_beam(floor, []), MODES, smeared=smeared)
        found |= {"frequencies": modes.frequencies[:MODES], "first modal mass": modes.masses[:1]}
    return {name: [float(value) for value in values] for name, values in found.items()}


def _modes_by(model: str) -> Callable:
    from tccfem.fe.floor.modes import floor_modes

    return fe3d_modes if model == "fe3d" else floor_modes


def errors(fast: dict[str, list[float]], solid: dict[str, list[float]]) -> dict[str, float]:
    """The worst of each kind. Each frequency counts against itself, and the rest against the largest."""
    found = {}
    for name, values in solid.items():
        scale = values if name == "frequencies" else max(map(abs, values))
        found[name] = float(max((np.array(fast[name]) - values) / scale, key=abs))
    return found


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("numbers", nargs="*", type=int, default=range(FLOORS), help="which floors")
    parser.add_argument("--keep", type=Path, help="a file for the solids' answers")
    args = parser.parse_args()
    kept = json.loads(args.keep.read_text()) if args.keep and args.keep.exists() else {}
    table: dict[str, list[float]] = {}
    for number in args.numbers:
        floor, smeared = sampled(number)
        if str(number) not in kept:
            kept[str(number)] = answers(floor, "fe3d", smeared=smeared)
            if args.keep:
                args.keep.write_text(json.dumps(kept))
        found = errors(answers(floor, "fe1d", smeared=smeared), kept[str(number)])
        for name, error in found.items():
            table.setdefault(name, []).append(100 * error)
        told = ", ".join(f"{name} {found[name]:+.1%}" for name in JUDGED if name in found)
        print(f"{number:3} {floor.title}, {floor.floor.count} beams: {told}", flush=True)
    print(f"\n{'fe1d against fe3d, in %':26} floors   least  median    most")
    for name, own in table.items():
        print(f"{name:26} {len(own):6}", *(f"{x:+7.1f}" for x in np.percentile(own, [0, 50, 100])))
    report(
        [
            (f"worst error, {name}, %", max(map(abs, table[name])), "<=", 3)
            for name in JUDGED
            if name in table
        ]
    )


if __name__ == "__main__":
    main()
