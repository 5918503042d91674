"""The moment over each support of a continuous or clamped beam, from the equation of three moments."""

from itertools import pairwise

import numpy as np

from tccfem.analytic.steps.effects import stretch_at
from tccfem.beam import Beam
from tccfem.beam.values import SAME_POINT, Array
from tccfem.beam.worked import Input, Source, Worked, agrees, mechanics
from tccfem.layout.layout import layout_of
from tccfem.result import Result

_TURN = "under a unit moment here"


def gauss_points(result: Result, marks: list[float]) -> tuple[Array, Array]:
    """Places and weights between the `marks`. Two a piece are exact, or three if a load slopes."""
    breaks = np.union1d(np.clip(result.deflection.grid.x, marks[0], marks[-1]), marks)
    pieces = [(a, b) for a, b in pairwise(breaks.tolist()) if b - a > 1e-6 * result.beam.length]
    places, weights = np.polynomial.legendre.leggauss(2 + layout_of(result.beam).sloping)
    return (
        np.ravel([(a + b) / 2 + (b - a) / 2 * places for a, b in pieces]),
        np.ravel([(b - a) / 2 * weights for a, b in pieces]),
    )


def clamped_only_at_ends(beam: Beam) -> bool:
    """If so, the moment is the same on both sides of each support."""
    clamps = beam.support_x[beam.clamped]
    return bool(np.all(np.minimum(clamps, beam.length - clamps) <= SAME_POINT * beam.length))


def support_moments(result: Result) -> list[Worked]:
    """Over each support. The equations hold together, so each names its neighbours' moments."""
    beam, x = result.beam, result.beam.support_x.tolist()
    moments = result.section_moment(np.array(x))
    values = (moments * (abs(moments) > 1e-9 * abs(result.section_moment.peak().value))).tolist()
    found = []
    for index, value in enumerate(values):
        step = Worked("M", value, "N mm", source=Source.MECHANICS)
        if 0 < index < len(x) - 1 or beam.clamped[index]:
            near = slice(max(index - 1, 0), index + 2)
            worked = _three_moments(result, x[near], values[near], min(index, 1))
            step = worked if agrees(worked.value, value, max(map(abs, values))) else step
        found.append(step.called(f"M_s{index + 1}", f"over the support at x = {x[index]:.0f} mm"))
    return found


def _three_moments(result: Result, marks: list[float], moments: list[float], cut: int) -> Worked:
    """Cut over one of these supports, the spans beside it must not kink, nor turn in a clamp."""
    at, dx = gauss_points(result, marks)
    EI = np.array([stretch_at(result, own)["EI_ef"] for own in at])
    hats = [np.interp(at, marks, row) for row in np.eye(len(marks))]
    moment = result.section_moment(at)
    lists = {"m": hats[cut], "dx": dx, "EI": EI, "M_0": moment - np.interp(at, marks, moments)}
    bent = "M_0 / EI"
    if layout_of(result.beam).strained:
        lists["kappa_f"] = -result.deflection.derivative().derivative()(at) - moment / EI
        bent = "(M_0 / EI + kappa_f)"
    known: dict[str, Input] = {name: own.tolist() for name, own in lists.items()}
    points = ", ".join(f"{own:.0f}" for own in at)
    kink = mechanics(f"theta_0 = sum({bent} * m * dx)").worked(**known)
    remark = f"the kink of simple spans, whose moment is M_0; m is that {_TURN}; at x = {points} mm"
    inputs: dict[str, Input] = {
        "theta_0": kink.called("theta_0", remark),
        "f": mechanics("f = sum(m**2 * dx / EI)", "1/(N mm)").worked(**known).called("f", _TURN),
    }
    terms, sunk = ["theta_0"], result.deflection(np.array(marks)).tolist()
    for other in (n for n in range(len(marks)) if n != cut):
        side = "lr"[other > cut]
        if moments[other]:
            there = hats[other] > 0
            near: dict[str, Input] = {n: lists[n][there].tolist() for n in ("m", "dx", "EI")}
            share = mechanics(f"f_{side} = sum(m * (1 - m) * dx / EI)", "1/(N mm)").worked(**near)
            inputs |= {share.symbol: share, f"M_{side}": moments[other]}
            terms.append(f"f_{side} * M_{side}")
        if layout_of(result.beam).supports.move and sunk[other] != sunk[cut]:
            chord = mechanics(f"theta_{side} = (w_{side} - w) / L").worked(
                w=sunk[cut], L=abs(marks[other] - marks[cut]), **{f"w_{side}": sunk[other]}
            )
            inputs[chord.symbol] = chord.called(chord.symbol, "from where the supports sink to")
            terms.append(chord.symbol)
    whole = f"({' + '.join(terms)})" if terms[1:] else terms[0]
    return mechanics(f"M = -{whole} / f", "N mm").worked(**inputs)
