"""`push` as blocks and as a plot."""

from typing import Any

from tccfem.beam.values import require_choice
from tccfem.methods import METHODS
from tccfem.studies.failure.push import Push
from tccfem.studies.failure.trial import Event
from tccfem.views.blocks import Blocks, Bullets, Picture, Table, Text, remarks, warnings
from tccfem.views.plots.curves import along_the_beam
from tccfem.views.plots.figures import Axes, Figure, headline, literal
from tccfem.views.plots.overlay import from_zero, legend, minor
from tccfem.views.text.words import figure, percent

_BY_HAND: dict[str, tuple[str, dict[str, Any]]] = {
    "transformed": ("transformed section", METHODS["transformed"].line),
    "gamma": ("gamma with K_u", METHODS["gamma"].line),
    "fixed_shear_force": ("fixed shear force", {"color": "#009E73", "linestyle": "-."}),
    "elasto_plastic": ("elasto-plastic", {"color": "#CC79A7", "linestyle": ":"}),
}
_VERBS = {
    "yielding": "yields",
    "compression": "yields",
    "cracking": "cracks",
    "force": "loses a clamp",
}


def push_blocks(push: Push) -> Blocks:
    yield from warnings(push.notes)
    end = f"{figure(push.loads[-1] / 1e3)} kN in all, {figure(push.factors[-1])} times the case's"
    if failure := push.failure:
        yield Text(f"The beam fails at {end} forces.", "bold")
        which = "First" if push.debonding in (None, failure) else "Last"
        lines = [f"{which} failure: {failure}."]
    else:
        yield Text(f"Nothing has failed at {end} forces.", "bold")
        lines = [f"The deflection is then {figure(push.deflections[-1])} mm."]
    lines.append(f"The largest bending moment is then {figure(push.moment / 1e6)} kNm.")
    first = push.first_yield
    lines.append(
        f"First yield is at {figure(first.load / 1e3)} kN." if first else "Nothing yields."
    )
    if loose := push.debonding:
        start = f"at {figure(loose.load / 1e3)} kN, at x = {loose.x:.0f} mm"
        lines.append(f'"{loose.member}" starts to come off {start}.')
    if push.strengths:
        lines.append(f"Strengths are {push.strengths}.")
    yield Bullets(lines)

    events = [(_happening(event), event) for event in push.events]
    events += [(f"{failure.member} fails", failure)] if failure else []
    yield Table(
        f"By finite elements, with the deflection at x = {push.x:.0f} mm",
        ["", "load\nkN", "factor", "deflection\nmm", "at x\nmm"],
        (
            [name, figure(e.load / 1e3), figure(e.factor), figure(e.deflection), f"{e.x:.0f}"]
            for name, e in events
        ),
    )
    data = push.to_dict()
    yield Table(
        "Failure by hand (a positive error is unsafe)",
        ["", "limit", "load\nkN", "factor", "deflection\nmm", "error\nin load"],
        (
            [
                _BY_HAND[row["method"]][0],
                row["mode"],
                *map(figure, (row["load"] / 1e3, row["factor"], row["deflection"])),
                "" if row["error"] is None else percent(row["error"]),
            ]
            for row in data["hand"]
        ),
        text_columns=2,
    )
    left_out = data["not_applicable"].items()
    yield Bullets(
        remarks(push.notes)
        + [f"No value by the {_BY_HAND[m][0]} method: {why}." for m, why in left_out],
        "Notes",
    )
    yield Picture(lambda sheet: _draw(push, sheet), (8, 7.5 if push.debonding else 5.5))


def _draw(push: Push, sheet: Figure) -> None:
    if not (push.debonding and push.bond_damage):
        return plot_push(push, sheet.add_subplot())
    curve, bond = sheet.subplots(2, height_ratios=[3, 1])
    plot_push(push, curve)
    return _plot_bond_damage(push, bond)


def _plot_bond_damage(push: Push, ax: Axes) -> None:
    for name, damage in push.bond_damage.items():
        x, values = damage.trace()
        ax.plot(x / 1e3, values, label=literal(name))
    if first := push.debonding:
        minor(*ax.plot(first.x / 1e3, 1, "o", color="black", label="starts to come off"))
    along_the_beam(ax, push.beam, "Bond damage")
    ax.grid(alpha=0.25)
    legend(ax)


def plot_push(push: Push, ax: Axes, only: str | None = None) -> None:
    """The load-deflection curve, with each hand method's up to its own failure; or `only` one."""
    if only == "bond_damage":
        return _plot_bond_damage(push, ax)
    hand = {} if only == "fe1d" else {m: h for m, h in push.hand.items() if not isinstance(h, str)}
    if only is not None:
        require_choice(only, ("fe1d", *hand, "bond_damage"), "quantity")
    if only in (None, "fe1d"):
        loads = [load / 1e3 for load in push.loads]
        ax.plot(push.deflections, loads, label="fe1d", **METHODS["fe1d"].line)
    for method, own in hand.items():
        if only in (None, method):
            name, style = _BY_HAND[method]
            loads = [push.load(factor) / 1e3 for factor in own.factors]
            label = f"{name}: {figure(loads[-1], 3)} kN"
            ax.plot(own.deflections, loads, label=label, marker="x", markevery=[-1], **style)
    if only in (None, "fe1d"):
        _mark_events(push, ax)
    basis = f"{push.strengths} strengths" if push.strengths else ""
    ax.set(xlabel=f"Deflection at x = {push.x / 1e3:.4g} m, mm", ylabel="Total load, kN")
    headline(ax, ", ".join(filter(None, [push.beam.title, basis])))
    from_zero(ax, "y")
    ax.grid(alpha=0.25)
    return legend(ax)


def _mark_events(push: Push, ax: Axes) -> None:
    marks = [
        (_happening(e), e, marker) for e, marker in zip(push.events, "os^vDph" * 9, strict=False)
    ]
    if push.failure:
        marks.append((f"{push.failure.mode} fails, {push.failure.cause}", push.failure, "X"))
    for name, event, marker in marks:
        label = literal(f"{name}: {figure(event.load / 1e3, 3)} kN")
        colour = "black" if event is push.failure else METHODS["fe1d"].line["color"]
        minor(*ax.plot(event.deflection, event.load / 1e3, marker, color=colour, label=label))


def _happening(event: Event) -> str:
    return f"{event.member} {'comes off' if event.mode == 'bond' else _VERBS[event.cause]}"
