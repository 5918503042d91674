"""The equations of docs/corrected.md as cells.

Each ratio of sinh and cosh is written with exponentials of negative numbers, which cannot overflow.
"""

from tccfem.analytic.steps.corrected import CURVATURE, SHEAR, STRESSES
from tccfem.analytic.two_parts import APART, DECAY, EVEN, SECTION
from tccfem.beam import Beam
from tccfem.io.export.workbook import span
from tccfem.io.export.workbook.inputs import input_cells, input_values
from tccfem.io.export.workbook.page import Limit, Page, Step, Table, step, taken

_BESIDE = 1e-6  # mm from a connector, where the stresses jump
_MEANINGS = {
    "r": "Distance between the centroids",
    "EI_0": "Bending stiffness of the loose parts",
    "rho": "Part 1's share of it",
    "e": "Arm of a connector's force in part 1's own bending",
    "c": "Flexibility under the axial force",
    "f": "Flexibility in shear",
    "g": "Flexibility of the parts bending against each other",
}


def corrected_page(beam: Beam) -> Page:
    values = input_values(beam)
    limits = [
        span.wide_spacing("beyond which Eqs. (3) and (4) do not hold", stops=True),
        Limit(
            "loose_joint",
            "lam > 30 * L",
            "the joint is so soft that rounding would spoil the connectors' forces",
            stops=True,
        ),
    ]
    return Page(
        "The corrected formula",
        input_cells(beam),
        values,
        [*span.section(beam), *span.PLACES, *_constants()],
        limits + span.LIMITS,
        [_along_the_span(), _connectors()],
        span.peaks("Connectors.F", "Connectors.x_j"),
    )


def _constants() -> list[Step]:
    flexibility, slip_length = EVEN
    shear = [
        taken(
            SHEAR,
            f"Shear stiffness of part {n}, with creep",
            called=f"GA_{n}",
            G=f"G_{n} / (1 + phi_{n})",
            A_s=f"5 / 6 * b_{n} * h_{n}",
        )
        for n in (1, 2)
    ]
    return [
        *shear,
        step("z_j = h_2 + gap / 2", "mm", "Height of the middle of the joint"),
        *(taken(own, _MEANINGS[own.equation.split()[0]]) for own in SECTION),
        step("eta = GA_1 / (GA_1 + GA_2)", "", "Part 1's share of the shear stiffness"),
        taken(DECAY, "Decay length of part 1's own bending", "(1)"),
        taken(flexibility, "Flexibility of one connector", "(1)", K="K_ef"),
        taken(slip_length, "Decay length of slip", "(1)", called="lam_0"),
        step(
            f"lam = l * sqrt(1 + {APART}) if abs(lam_0**2 / l**2 - 1) < {APART} else lam_0",
            "mm",
            "The same, kept apart from l, where Eq. (3) would be 0 / 0",
        ),
        step("a = x_1 - s / 2", "mm", "Start of the length that the connectors cover"),
        step("b = L - a", "mm", "Its end"),
    ]


def _sinh(length: str, decay: str) -> str:
    """sinh(y) over exp(y) / 2, where y is the length over the decay length."""
    return f"(1 - exp(-2 * {length} / {decay}))"


def _load(d: str) -> Step:
    """Eq. (2), with the point load integrated over its bearing to each side of x."""
    uniform = f"q * (1 - exp(-x / {d})) * (1 - exp((x - L) / {d})) / (1 + exp(-L / {d}))"
    left = f"{_sinh('(L - x)', d)} * {_sinh('d_l', d)} * (1 - exp((x_a - x_c) / {d}))"
    right = f"{_sinh('x', d)} * {_sinh('d_r', d)} * (1 - exp((x_c - x_b) / {d}))"
    point = f"q_P * exp(-abs(x - x_c) / {d}) * ({left} + {right}) / (2 * {_sinh('L', d)})"
    equation = f"H_{d} = {d}**2 * ({uniform} + {point})"
    return step(equation, "N mm", f"The load, for the decay length {d}", "(2)")


def _connectors() -> Table:
    local = "e * f * (eta - rho) * (H_lam - H_l) / (lam**2 - l**2)"
    from_a = f"index(Connectors.N_p, 1) * exp((a - x) / lam) * {_sinh('(b - x)', 'lam')}"
    from_b = f"index(Connectors.N_p, n + 1) * exp((x - b) / lam) * {_sinh('(x - a)', 'lam')}"
    steps = [
        step("x = x_j + s / 2", "mm", "Halfway to the next connector; a in the first row"),
        *span.STATICS,
        _load("lam"),
        _load("l"),
        step(
            f"N_p = (r * (M - H_lam) / EI_0 + eps + {local}) / c",
            "N",
            "Axial force, before its ends are freed",
            "(3)",
        ),
        step(
            f"N = N_p - ({from_a} + {from_b}) / {_sinh('(b - a)', 'lam')}",
            "N",
            "Axial force, up to the next connector",
            "(4)",
        ),
        step("F = N - N.above", "N", "The connector's force", "(5)"),
    ]
    return span.connector_table(steps, first=0)


def _along_the_span() -> Table:
    F, x_j = "Connectors.F", "Connectors.x_j"
    near = f"{F} * exp(-abs(x - {x_j}) / l)"
    right = f"{_sinh('x', 'l')} * sum(({x_j} >= x_r) * {near} * (1 + exp(-2 * (L - {x_j}) / l)))"
    left = f"{_sinh('(L - x)', 'l')} * sum(({x_j} < x_r) * {near} * (1 + exp(-2 * {x_j} / l)))"
    arms = f"x * (L - {x_j})**2 / (2 * L) - ({x_j} < x) * (x - {x_j})**2 / 2"
    steps = [
        *span.STATICS,
        step(f"x_r = x + {_BESIDE / 10:g}", "mm", "A connector right at x counts as left of it"),
        step(f"N = sum(({x_j} < x_r) * {F})", "N", "Axial force, from the connectors to the left"),
        _load("l"),
        step(
            f"Fk = ({right} - {left}) / (2 * {_sinh('L', 'l')})",
            "N",
            "The sum of F k over the connectors",
            "(6)",
        ),
        step("D = (eta - rho) * H_l + e * Fk", "N mm", "Part 1's own bending", "(6)"),
        taken(CURVATURE, "The parts' mean curvature"),
        span.bending("q"),
        step(f"EIw_F = r * sum({F} * ({arms}))", "N mm³", "What the connectors take off it", "(7)"),
        step("B = rho * M + e * N + D", "N mm", "Moment of part 1 about the joint", "(7)"),
        step(
            "w = (EIw - EIw_F) / EI_0 + rho * B / GA_1 + (1 - rho) * (M - B) / GA_2",
            "mm",
            "Deflection",
            "(7)",
        ).printed(2),
        *span.FORCES_IN_KN,
        *(
            taken(STRESSES[n - 1], f"Stress, {face}", called=symbol, E=f"E_ef_{n}", d=d).printed(2)
            for symbol, n, d, face in span.FACES
        ),
    ]
    numbers = range(1, span.MOST_CONNECTORS + 1)
    beside = [
        span.stations(label, numbers, f"index({x_j}, i + 1) {sign} {_BESIDE}")
        for label, sign in (("Left of", "-"), ("Right of", "+"))
    ]
    return span.span_table(steps, *beside)
