"""Deflection, slip, connector forces and the stress profile, with models overlaid."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from tccfem.beam import Beam
from tccfem.beam.values import require_choice
from tccfem.methods import METHODS
from tccfem.result import Curve, PartResult, Result
from tccfem.result.floor import FloorResult
from tccfem.result.quantity import SIGNS
from tccfem.views.plots.across import ACROSS
from tccfem.views.plots.figures import Axes, Figure, headline, literal, name_point, panels
from tccfem.views.plots.overlay import legend
from tccfem.views.plots.peel import draw_peel
from tccfem.views.plots.series import name_line
from tccfem.views.text.words import is_noise

if TYPE_CHECKING:  # it loads the design checks, which `solve` does without
    from tccfem.studies.compare.compare import Comparison


def plot_curves(subject: "Result | Comparison", quantity: str, ax: Axes) -> None:
    floors = _floors(subject)
    require_choice(quantity, (*PANELS, *(ACROSS if floors else ())), "quantity")
    if quantity in ACROSS:
        return ACROSS[quantity](ax, floors)
    results = _results(subject)
    if floors:
        ax.set_title(f"Beam {floors[-1].taken + 1}, which deflects most", fontsize="medium")
    if not (_sizes(results, quantity) or ax.lines):
        lack = f"This beam has no {quantity.replace('_', ' ')}"
        ax.text(0.5, 0.75, lack, transform=ax.transAxes, ha="center", color="#555555")
    PANELS[quantity](ax, results)
    ax.grid(alpha=0.25)
    return legend(ax)


def draw_overview(figure: Figure, subject: "Result | Comparison", *, title: bool = True) -> None:
    """The panels that this beam has something to show in."""
    results = _results(subject)
    shown = [name for name in PANELS if not all(map(is_noise, _sizes(results, name)))]
    shown = shown or ["deflection"]
    if floors := _floors(subject):
        bends = any(own.slab_moment for own in floors)
        shown[:0] = [name for name in ACROSS if bends or name != "slab_moment"]
    for name, ax in zip(shown, panels(figure, len(shown), (5.5, 3.5)), strict=True):
        plot_curves(subject, name, ax)
    if title:
        headline(figure, subject.beam.title)


def _results(subject: "Result | Comparison") -> list[Result]:
    """Of floors, one and the same beam."""
    taken = floors[-1].taken if (floors := _floors(subject)) else 0
    return [own.beams[taken] if isinstance(own, FloorResult) else own for own in _all(subject)]


def _floors(subject: "Result | Comparison") -> list[FloorResult]:
    return [own for own in _all(subject) if isinstance(own, FloorResult)]


def _all(subject: "Result | Comparison") -> list[Result]:
    return [subject] if isinstance(subject, Result) else list(subject.results.values())


def _sizes(results: Sequence[Result], quantity: str) -> list[float]:
    """The peak of each curve that a panel would have."""
    if quantity == "peel_stress":
        return [abs(end.peel).max() for end in results[-1].strip_ends.values()]
    return [curve.peak().value for own in results for _, curve in _CURVES[quantity](own)]


def along_the_beam(ax: Axes, beam: Beam, title: str) -> None:
    """The axis of the beam, its supports, and the labels."""
    ax.axhline(0, color="black", linewidth=0.6)
    for x, clamped in zip(beam.support_x, beam.clamped, strict=True):
        ax.plot(x / 1e3, 0, "s" if clamped else "^", color="black", markersize=7, zorder=5)
    ax.set(xlabel="x, m", ylabel=title)


def _line(ax: Axes, result: Result, member: str, x: Any, y: Any, **style: Any) -> None:
    (line,) = ax.plot(x, y, label=result.model, **METHODS[result.model].line | style)
    name_line(line, ", ".join(filter(None, [result.model, member])))


def _panel(title: str, pick: Callable[[Result], list[tuple[str, Curve]]]) -> "Panel":
    def draw(ax: Axes, results: Sequence[Result]) -> None:
        for result in results:
            curves = pick(result)
            for name, curve in curves:
                x, values = curve.trace()
                values = values * (not is_noise(abs(values).max()))
                _line(ax, result, name, x / 1e3, values)
        # Where a model has several curves in one panel, say which is which.
        at_peak: dict[tuple[float, float], list[str]] = {}
        for name, curve in curves if len(curves) > 1 else ():
            value, at = curve.peak()
            at_peak.setdefault((round(at / 1e3, 2), float(f"{value:.2g}")), []).append(name)
        for place, names in at_peak.items():
            name_point(ax, ", ".join(names), place)
        along_the_beam(ax, results[-1].beam, title)

    return draw


def _deflection(ax: Axes, results: Sequence[Result]) -> None:
    _panel("Deflection, mm", _CURVES["deflection"])(ax, results)
    ax.yaxis.set_inverted(True)


def _slips(result: Result) -> list[tuple[str, Curve]]:
    return [(f"joint {n}", c.slip) for n, c in enumerate(result.connections, 1) if c.slip_max]


def _flows(result: Result) -> list[tuple[str, Curve]]:
    return [(f"joint {n}", c.shear_flow) for n, c in enumerate(result.connections, 1)]


def _of_items(curve: str) -> Callable[[Result], list[tuple[str, Curve]]]:
    return lambda result: [(n, getattr(own, curve)) for n, own in result.reinforcement.items()]


def _connector_forces(ax: Axes, results: Sequence[Result]) -> None:
    beam = results[-1].beam
    if not any(beam.connectors):
        return _panel("Shear flow in the joint, kN/m", _flows)(ax, results)
    for result in results:
        for number, joint in enumerate(result.connections, 1):
            style, few = {}, len(joint.positions) <= 20
            if few or (result.unknowns and len(joint.positions) <= 120):
                style = {"marker": "o", "markersize": 5 if few else 3, "linewidth": 0.8}
            _line(ax, result, f"joint {number}", joint.positions / 1e3, joint.forces / 1e3, **style)
            if result is results[-1] and len(beam.connections) > 1 and len(joint.forces):
                name_point(ax, f"joint {number}", (joint.positions[0] / 1e3, joint.forces[0] / 1e3))
    return along_the_beam(ax, beam, "Force in each connector, kN")


def _stress_profile(ax: Axes, results: Sequence[Result]) -> None:
    beam, peaks = results[-1].beam, results[-1].peaks
    x = max(peaks[f"{sign}:{p.name}"] for p in beam.parts for sign in SIGNS).x
    for lost in (own for own in beam.damage if own.loses_depth):
        if lost.start - 1e-3 < x < lost.end + 1e-3:  # at a step, the peak is on the smaller side
            x = min(max(x, lost.start + 1e-3), lost.end - 1e-3)
    is_first = not ax.lines  # another beam's parts would be drawn over these
    for part, level in zip(beam.parts, beam.undersides, strict=True):
        if is_first:
            levels, place = (level, level + part.shape.height), ax.get_yaxis_transform()
            shade = "#999999" if part.material.kind == "concrete" else "#D9B382"
            ax.axhspan(*levels, color=shade, alpha=0.2)
            name = literal(part.name)
            ax.text(0.01, sum(levels) / 2, name, transform=place, va="center", color="#555555")
        for result in results:
            points = [
                (h, own.stress(h)(x))
                for own in result.parts[part.name].planes[::-1]
                for h in _heights(own, x)
            ]
            z, stress = np.array(points).T
            _line(ax, result, part.name, stress, level + z)
    ax.axvline(0, color="black", linewidth=0.6)
    ax.margins(x=0.12)
    ax.set(xlabel=f"Stress at x = {x / 1e3:.4g} m, MPa (tension positive)", ylabel="Height, mm")


def _heights(own: PartResult, x: float) -> list[float]:
    """A part that has cracked or yielded is not straight between its edges."""
    count, hair = 2 if type(own) is PartResult else 41, 1e-3 * own.ply.uneven
    there = (band for band in own.ply.bands(x) if own.ply.ratio(band))
    return [z for low, high, _ in there for z in np.linspace(low + hair, high - hair, count)]


def _edge_stresses(result: Result) -> list[tuple[str, Curve]]:
    parts = result.parts.items()
    return [(name, edge) for name, own in parts for edge in (own.stress_top, own.stress_bottom)]


_CURVES: dict[str, Callable[[Result], list[tuple[str, Curve]]]] = {
    "deflection": lambda result: [("", result.deflection)],
    "slip": _slips,
    "connector_force": _flows,
    "stress": _edge_stresses,
    "reinforcement_stress": _of_items("stress"),
    "bond_stress": _of_items("bond_stress"),
}
Panel = Callable[[Axes, Sequence[Result]], None]
PANELS: dict[str, Panel] = {
    "deflection": _deflection,
    "slip": _panel("Slip, mm", _slips),
    "connector_force": _connector_forces,
    "stress": _stress_profile,
    "reinforcement_stress": _panel(
        "Stress in the reinforcement, MPa", _CURVES["reinforcement_stress"]
    ),
    "bond_stress": _panel("Shear stress in the bond, MPa", _CURVES["bond_stress"]),
    "peel_stress": draw_peel,
}
