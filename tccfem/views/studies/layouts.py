"""`layouts` as blocks."""

import textwrap
from collections.abc import Callable

from tccfem.studies.compare.layouts import Layout, Layouts
from tccfem.views.blocks import Blocks, Bullets, Picture, Table, Text, remarks, warnings
from tccfem.views.plots.layouts import draw_layouts
from tccfem.views.text.words import figure

_ROWS: list[tuple[str, str, Callable[[Layout], float | None]]] = [
    ("deflection, Fossetti", "mm", lambda row: row.deflection["fossetti"]),
    ("deflection, fe1d", "mm", lambda row: row.deflection["fe1d"]),
    ("deflection, fe3d", "mm", lambda row: row.deflection["fe3d"]),
    ("Fossetti against fe1d", "%", lambda row: row.fossetti_error["fe1d"]),
    ("Fossetti against fe3d", "%", lambda row: row.fossetti_error["fe3d"]),
    ("stiffness gained", "%", lambda row: row.stiffness_gain),
    ("fibre", "kg", lambda row: row.fibre_mass),
    ("gained per kg", "%", lambda row: row.gain_per_kg),
    ("timber tension", "MPa", lambda row: row.timber_tension),
    ("timber compression", "MPa", lambda row: row.timber_compression),
    ("reinforcement stress", "MPa", lambda row: row.reinforcement_stress),
    ("bond shear", "MPa", lambda row: row.bond_stress),
]


def layouts_blocks(study: Layouts) -> Blocks:
    yield from warnings(study.notes)
    reinforced = [row for row in study.rows if row.gain_per_kg is not None]
    if reinforced and len(study.rows) == len(reinforced) + 1:
        best = max(reinforced, key=lambda row: row.gain_per_kg or 0)
        yield Text(
            f"{best.name} {'gains most for its fibre' if reinforced[1:] else 'gains'}: "
            f"{best.stiffness_gain:.1%} in stiffness, which is {best.gain_per_kg:.2%} per kg.",
            "bold",
        )
    for first in range(0, len(study.rows), 4):
        rows = study.rows[first : first + 4]
        lines = [[name, unit, *(_cell(pick(r), unit) for r in rows)] for name, unit, pick in _ROWS]
        if any(row.camber for row in study.rows):
            lines.append(["camber, fe1d", "mm", *(_cell(row.camber, "mm") for row in rows)])
        if any(row.peel_stress is not None for row in study.rows):
            lines.append(["peel", "MPa", *(_cell(row.peel_stress, "MPa") for row in rows)])
            by_hand = (_cell(row.peel_closed_form, "MPa") for row in rows)
            lines.append(["peel, closed form", "MPa", *by_hand])
        if any(row.decision != "unknown" for row in study.rows):
            lines.append(["decision by hand", "", *(row.decision for row in rows)])
        if any(row.failure_load for row in study.rows):
            lines.append(["failure load, fe1d", "kN", *(_cell(r.failure_load, "kN") for r in rows)])
            lines.append(["failure mode", "", *(row.failure_mode or "-" for row in rows)])
        if any(row.debonding_load for row in study.rows):
            loads = (_cell(row.debonding_load, "kN") for row in rows)
            lines.append(["comes off at, fe1d", "kN", *loads])
        yield Table(
            "Peak values, by fe3d unless named",
            ["", "", *(textwrap.fill(row.name, 12) for row in rows)],
            lines,
            text_columns=2,
        )
    yield Bullets(remarks(study.notes), "Notes")
    yield Picture(lambda figure: draw_layouts(figure, study), (7.1, 6))


def _cell(value: float | None, unit: str) -> str:
    if value is None:
        return "-"
    return f"{100 * value:+.2f}" if unit == "%" else figure(value / 1e3 if unit == "kN" else value)
