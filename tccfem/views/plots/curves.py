"""Deflection, slip, connector forces and the stress profile, with models overlaid."""

from collections.abc import Callable, Sequence

import numpy as np

from tccfem.beam import Beam
from tccfem.beam.values import require_choice
from tccfem.methods import METHODS
from tccfem.result import Curve, PartResult, Result
from tccfem.result.quantity import SIGNS
from tccfem.studies.compare.compare import Comparison
from tccfem.views.plots.figures import Axes, Figure, literal, name_point, resize


def plot_curves(subject: Result | Comparison, quantity: str, ax: Axes) -> None:
    require_choice(quantity, tuple(PANELS), "quantity")
    results = [subject] if isinstance(subject, Result) else list(subject.results.values())
    PANELS[quantity](ax, results)
    ax.grid(alpha=0.25)
    handles, names = ax.get_legend_handles_labels()
    if unique := dict(zip(names, handles, strict=True)):
        ax.legend(unique.values(), unique.keys(), fontsize="small")


def draw_overview(figure: Figure, subject: Result | Comparison, *, title: bool = True) -> None:
    """The panels that this beam has something to show in."""
    beam = subject.beam
    panels = ["deflection"]
    panels += ["slip"] * beam.slips
    panels += ["connector_force"] * bool(beam.connections)
    panels += ["stress"] + ["reinforcement_stress", "bond_stress"] * bool(beam.reinforcement)
    rows = (len(panels) + 1) // 2
    resize(figure, 11, 0.5 + 3.5 * rows)
    for number, panel in enumerate(panels, 1):
        plot_curves(subject, panel, figure.add_subplot(rows, 2, number))
    if title:
        figure.suptitle(literal(beam.title))


def along_the_beam(ax: Axes, beam: Beam, title: str) -> None:
    """The axis of the beam, its supports, and the labels."""
    ax.axhline(0, color="black", linewidth=0.6)
    for x, clamped in zip(beam.support_x, beam.clamped, strict=True):
        ax.plot(x / 1e3, 0, "s" if clamped else "^", color="black", markersize=7, zorder=5)
    ax.set(xlabel="x, m", ylabel=title)


def _panel(title: str, pick: Callable[[Result], list[tuple[str, Curve]]]) -> "Panel":
    def draw(ax: Axes, results: Sequence[Result]) -> None:
        for result in results:
            curves = pick(result)
            for _, curve in curves:
                x, values = curve.trace()
                ax.plot(x / 1e3, values, label=result.model, **METHODS[result.model].line)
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
    _panel("Deflection, mm", lambda result: [("", result.deflection)])(ax, results)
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
            style, few = METHODS[result.model].line, len(joint.positions) <= 20
            if few or (result.unknowns and len(joint.positions) <= 120):
                style = style | {"marker": "o", "markersize": 5 if few else 3, "linewidth": 0.8}
            ax.plot(joint.positions / 1e3, joint.forces / 1e3, label=result.model, **style)
            if result is results[-1] and len(beam.connections) > 1 and len(joint.forces):
                name_point(ax, f"joint {number}", (joint.positions[0] / 1e3, joint.forces[0] / 1e3))
    return along_the_beam(ax, beam, "Force in each connector, kN")


def _stress_profile(ax: Axes, results: Sequence[Result]) -> None:
    beam, peaks = results[-1].beam, results[-1].peaks
    x = max(peaks[f"{sign}:{p.name}"] for p in beam.parts for sign in SIGNS).x
    for part, level in zip(beam.parts, beam.undersides, strict=True):
        levels = level, level + part.shape.height
        ax.axhspan(
            *levels, color="#999999" if part.material.kind == "concrete" else "#D9B382", alpha=0.2
        )
        place = ax.get_yaxis_transform()
        ax.text(
            0.01, sum(levels) / 2, literal(part.name), transform=place, va="center", color="#555555"
        )
        for result in results:
            points = [
                (h, own.stress(h)(x))
                for own in result.parts[part.name].planes[::-1]
                # A part that has cracked or yielded is not straight between its edges.
                for h in np.linspace(*own.ply.faces, 2 if type(own) is PartResult else 41)
            ]
            z, stress = np.array(points).T
            ax.plot(stress, level + z, label=result.model, **METHODS[result.model].line)
    ax.axvline(0, color="black", linewidth=0.6)
    ax.margins(x=0.12)
    ax.set(xlabel=f"Stress at x = {x / 1e3:.4g} m, MPa (tension positive)", ylabel="Height, mm")


Panel = Callable[[Axes, Sequence[Result]], None]
PANELS: dict[str, Panel] = {
    "deflection": _deflection,
    "slip": _panel("Slip, mm", _slips),
    "connector_force": _connector_forces,
    "stress": _stress_profile,
    "reinforcement_stress": _panel("Stress in the reinforcement, MPa", _of_items("stress")),
    "bond_stress": _panel("Shear stress in the bond, MPa", _of_items("bond_stress")),
}
