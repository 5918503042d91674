"""What the workbooks of both methods have: the section, the loads' statics, and the peaks."""

from collections.abc import Iterator

from tccfem.analytic.layers import layers
from tccfem.analytic.steps.effects import BESIDE_A_LOAD, UNDER_UNIFORM_LOAD
from tccfem.analytic.steps.stiffness import layer_steps
from tccfem.beam import Beam
from tccfem.beam.connectors.connectors import SMEARED_UP_TO
from tccfem.io.export.workbook.expressions import substituted
from tccfem.io.export.workbook.page import Limit, Peak, Rows, Step, Table, step, taken

MOST_CONNECTORS = 200
_TO_A_COLUMN = 50  # connectors, in print
_SHORTEST_BEARING = 0.001  # mm: one set of formulas then serves with a bearing and without
_DIVISIONS, _FINE_DIVISIONS, _BEARING_DIVISIONS = 60, 200, 20

# The symbol of each face's stress, its part, how far it is below that part's centroid, and its name.
FACES = [
    (f"sigma_{n}{face[0]}", n, f"{sign}h_{n} / 2", f"{face} of part {n}")
    for n in (1, 2)
    for face, sign in (("top", "-"), ("bottom", ""))
]


def section(beam: Beam) -> Iterator[Step]:
    meanings = {"EA": "Axial stiffness", "EI": "Bending stiffness", "z": "Height of the centroid"}
    for n, (layer, base) in enumerate(zip(layers(beam, 0.0), ("h_2 + gap", "0"), strict=True), 1):
        yield step(f"E_ef_{n} = E_{n} / (1 + phi_{n})", "MPa", f"Modulus of part {n}, with creep")
        for own in layer_steps(beam, n - 1, layer, 0.0):
            text = substituted(own.formula, E=f"E_ef_{n}", b=f"b_{n}", h=f"h_{n}", z_b=base)
            yield Step(f"{own.symbol}_{n}", text, own.unit, f"{meanings[own.symbol]} of part {n}")
    yield step("K_ef = K / (1 + phi_K)", "N/mm", "Stiffness of a connector, with creep")


PLACES = [
    step("n = floor(L / s + 1e-9)", "", "Number of connectors"),
    step("x_1 = (L - (n - 1) * s) / 2", "mm", "Place of the first connector"),
    step(f"t_ef = max(t_P, {_SHORTEST_BEARING})", "mm", "Bearing length, never quite zero"),
    step("x_a = max(min(x_P - t_ef / 2, L - t_ef), 0)", "mm", "Left end of the bearing"),
    step("x_b = min(x_a + t_ef, L)", "mm", "Right end of the bearing"),
    step(
        "q_P = P / (x_b - x_a) if x_P > 0 and x_P < L else 0",
        "N/mm",
        "The point load per length; right over a support it bends nothing",
    ),
]

STATICS = [
    step("x_c = min(max(x, x_a), x_b)", "mm", "Where x cuts the point load in two"),
    step("P_l = q_P * (x_c - x_a)", "N", "The piece to the left of x"),
    step("P_r = q_P * (x_b - x_c)", "N", "The piece to the right of x"),
    step("d_l = (x_a + x_c) / 2", "mm", "From the left support to the left piece"),
    step("d_r = L - (x_c + x_b) / 2", "mm", "From the right support to the right piece"),
    step(
        "M = q * x * (L - x) / 2 + (P_l * d_l * (L - x) + P_r * d_r * x) / L",
        "N mm",
        "The beam's moment",
    ),
]


def bending(uniform_load: str) -> Step:
    pieces = (
        taken(UNDER_UNIFORM_LOAD, "", q=uniform_load),
        taken(BESIDE_A_LOAD, "", P="P_l", a="L - x", b="d_l", c="(x_c - x_a) / 2"),
        taken(BESIDE_A_LOAD, "", P="P_r", a="x", b="d_r", c="(x_b - x_c) / 2"),
    )
    text = " + ".join(piece.text for piece in pieces)
    return Step("EIw", text, "N mm³", "A plain beam's deflection times its stiffness")


def stations(label: str, numbers: range, place: str) -> Rows:
    return Rows(label, numbers, step(f"x = {place}", "mm", "From the left support").printed(0))


def _evenly(label: str, start: str, length: str, divisions: int) -> Rows:
    return stations(label, range(divisions + 1), f"{start}{length} * i / {divisions}")


def span_table(steps: list[Step], *more: Rows) -> Table:
    """The peaks are sought in all of its rows."""
    rows = [
        _evenly("Station", "", "L", _DIVISIONS),
        _evenly("Finer", "", "L", _FINE_DIVISIONS),
        _evenly("Under P", "x_a + ", "(x_b - x_a)", _BEARING_DIVISIONS),
    ]
    return Table("Span", "Along the span", [*rows, *more], steps, _DIVISIONS + 1)


FORCES_IN_KN = [
    step("M_kNm = M / 1e6", "kNm", "The beam's moment").printed(2),
    step("N_kN = N / 1000", "kN", "Tension in part 2").printed(2),
]


def connector_table(steps: list[Step], first: int) -> Table:
    """`steps` give each connector's force F. Its rows count from `first`."""
    place = step("x_j = x_1 + (min(i, n) - 1) * s", "mm", "Its place; spare rows repeat the last")
    drawn = step("F_chart = F / 1000 if i <= n else F_chart.above", "kN", "Force, for the chart")
    listing = []
    for before in range(0, MOST_CONNECTORS, _TO_A_COLUMN):
        row, used = (
            f"i + {before + 1 - first}",
            f"i >= 1 and i <= min({_TO_A_COLUMN}, n - {before})",
        )
        listed = [
            step(f"j#{before} = i + {before}", "", "No.").printed(0),
            step(f"x#{before} = index(Connectors.x_j, {row})", "mm", "Place").printed(0),
            step(f"F#{before} = index(Connectors.F, {row}) / 1000", "kN", "Force").printed(3),
        ]
        listing += [own.only_if(used) for own in listed]
    rows = [Rows("", range(first, MOST_CONNECTORS + 1), place)]
    printed = _TO_A_COLUMN + 1 - first
    return Table("Connectors", "The connectors", rows, [*steps, drawn], printed, listing)


def wide_spacing(consequence: str, *, stops: bool) -> Limit:
    message = f"the spacing is over {SMEARED_UP_TO:.0%} of the span, {consequence}"
    return Limit("wide_spacing", f"s > {SMEARED_UP_TO} * L", message, stops)


LIMITS = [
    Limit("no_connector", "n < 1", "the spacing is longer than the span", stops=True),
    Limit(
        "many_connectors",
        f"n > {MOST_CONNECTORS}",
        f"there are more than the {MOST_CONNECTORS} connectors that the sheet has rows for",
        stops=True,
    ),
    Limit(
        "load_outside",
        "P != 0 and abs(x_P - L / 2) + t_P / 2 > L / 2 * (1 + 1e-7)",
        "the point load or its bearing is outside the span",
        stops=True,
    ),
    Limit("small_modulus", "min(E_1, E_2) < 1000", "a modulus is very low: E is in MPa"),
    Limit("small_stiffness", "K < 100", "K is very low: it is in N/mm, not kN/mm"),
    Limit("small_load", "P != 0 and abs(P) < 100", "P is very low: it is in N, not kN"),
    Limit("swelling", "eps > 0", "part 1 swells: shrinkage is negative"),
]


def peaks(forces: str, places: str) -> list[Peak]:
    """Of the connectors' `forces` at their `places`, which are columns, and of all else."""

    def peak(size: Step, decimals: int, column: str, x: str = "Span.x") -> Peak:
        """Of equal peaks, the left one."""
        there = f"abs({column} - {size.symbol}) <= 1e-6 * abs({size.symbol})"
        text = f"L - largest(({there}) * (L - {x})) if abs({size.symbol}) > 1e-6 else ''"
        return Peak(size.printed(decimals), Step(f"{size.symbol}_at", text, decimals=0))

    sags = "largest(Span.w) if largest(Span.w) >= largest(-Span.w) else -largest(-Span.w)"
    force = step(f"F_max = largest(abs({forces})) / 1000", "kN", "Connector force")
    found = [
        peak(step(f"w_max = {sags}", "mm", "Deflection, downward"), 2, "Span.w"),
        peak(force, 2, f"abs({forces}) / 1000", places),
    ]
    for symbol, _, _, face in FACES:
        for kind, sign in (("Tension", ""), ("Compression", "-")):
            column, name = f"{sign}Span.{symbol}", symbol.replace("sigma", kind.lower())
            size = step(f"{name} = max(largest({column}), 0)", "MPa", f"{kind}, {face}")
            found.append(peak(size, 2, column))
    return found
