"""The gamma method as cells. A free strain is the fictitious uniform load of CEN/TS 19103."""

from dataclasses import replace

from tccfem.analytic.gamma import EFFECTIVE_STIFFNESS, NEUTRAL_AXIS, gamma_factor
from tccfem.analytic.steps.effects import FLOW, STRESS
from tccfem.beam import Beam
from tccfem.io.export.workbook import span
from tccfem.io.export.workbook.expressions import substituted, summed
from tccfem.io.export.workbook.inputs import input_cells, input_values
from tccfem.io.export.workbook.page import Limit, Page, Step, step, taken

_PARTS = [{symbol: f"{symbol}_{n}" for symbol in ("gamma", "EA", "EI", "z", "a")} for n in (1, 2)]


def gamma_page(beam: Beam) -> Page:
    values = input_values(beam)
    limits = [
        span.wide_spacing("too wide to be smeared as this method does", stops=False),
        Limit("point_load", "P != 0", "this method can underrate the effects of a point load"),
    ]
    # The method has no shear deformation.
    inputs = {
        heading: [own for own in group if own.symbol not in ("G_1", "G_2")]
        for heading, group in input_cells(beam).items()
    }
    connectors = [step("x = x_j", "mm", "Its place"), *span.STATICS[:-1], *_joint()]
    return Page(
        "The gamma method of EN 1995-1-1, Annex B",
        inputs,
        values,
        [*span.section(beam), *span.PLACES, *_constants()],
        span.LIMITS + limits,
        [span.span_table(_along_the_span()), span.connector_table(connectors, first=1)],
        # Eq. (B.10) takes the largest shear force, whether or not a connector stands there.
        span.peaks("Span.F", "Span.x"),
    )


def _over(parts: list[dict[str, str]], own: Step) -> Step:
    return replace(own, text=summed(own.text, *parts))


def _constants() -> list[Step]:
    factor = {"EA": "EA_1", "k": "K_ef / s", "l": "L"}
    return [
        taken(gamma_factor, "How fully part 1 takes part", called="gamma_1", **factor),
        step("gamma_2 = 1", "", "The same for part 2", "(B.4)"),
        _over(_PARTS, taken(NEUTRAL_AXIS, "Height of the neutral axis", called="z_0")),
        *(
            step(f"a_{n} = z_0 - z_{n}", "mm", f"Part {n}'s centroid below that axis", "(B.6)")
            for n in (1, 2)
        ),
        _over(_PARTS, taken(EFFECTIVE_STIFFNESS, "Effective bending stiffness")),
        step("r = z_1 - z_2", "mm", "Distance between the centroids"),
        step(
            "q_eps = -pi**2 * EA_2 * a_2 * eps / L**2",
            "N/mm",
            "The uniform load that bends the beam as the free strain does",
        ),
    ]


def _joint() -> list[Step]:
    flow = _over(_PARTS[:1], taken(FLOW, "Shear flow", z0="z_0", V="V + V_eps"))
    return [
        step("V = q * (L / 2 - x) + (P_r * d_r - P_l * d_l) / L", "N", "The beam's shear force"),
        step("V_eps = q_eps * (L / 2 - x)", "N", "Shear force of q_eps"),
        replace(flow, text=f"{flow.text} - V_eps / r"),
        step("F = t * s", "N", "A connector's force", "(B.10)"),
    ]


def _along_the_span() -> list[Step]:
    stresses = []
    for symbol, n, d, face in span.FACES:
        own = taken(STRESS, f"Stress, {face}", called=symbol, E=f"E_ef_{n}", d=d, M="M + M_eps")
        held = f"{'+' if n == 1 else '-'} M_eps / (r * b_{n} * h_{n})"
        text = f"{substituted(own.text, **_PARTS[n - 1])} {held}"
        stresses.append(replace(own, text=text).printed(2))
    return [
        *span.STATICS,
        step("M_eps = q_eps * x * (L - x) / 2", "N mm", "Moment of q_eps"),
        step("N = EA_2 * a_2 * (M + M_eps) / EI_ef - M_eps / r", "N", "Axial force"),
        *_joint(),
        span.bending("q + q_eps"),
        step("w = EIw / EI_ef", "mm", "Deflection").printed(2),
        *span.FORCES_IN_KN,
        *stresses,
    ]
