"""The moment over each inner support of a continuous beam, from the equation of three moments."""

from itertools import pairwise

import numpy as np

from tccfem.analytic.steps.effects import stretch_at
from tccfem.beam.values import Array
from tccfem.beam.worked import Input, Worked, agrees, mechanics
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


def support_moments(result: Result) -> list[Worked]:
    """Over each support of a beam on pins. The equations hold together, so each names the others."""
    x = result.beam.support_x.tolist()
    values = result.section_moment(np.array(x))
    values = (values * (abs(values) > 1e-9 * abs(result.section_moment.peak().value))).tolist()
    found = [Worked(f"M_s{n}", value, "N mm") for n, value in enumerate(values, 1)]
    for index in range(1, len(x) - 1):
        step = _three_moments(result, x[index - 1 : index + 2], values[index - 1 : index + 2])
        if agrees(step.value, values[index], max(map(abs, values))):
            found[index] = step.called(
                found[index].symbol, f"over the support at x = {x[index]:.0f} mm"
            )
    return found


def _three_moments(result: Result, marks: list[float], moments: list[float]) -> Worked:
    """Cut over the middle one of three supports, the two spans' ends must turn alike."""
    at, dx = gauss_points(result, marks)
    EI = np.array([stretch_at(result, own)["EI_ef"] for own in at])
    left, m, right = (np.interp(at, marks, row) for row in np.eye(3))
    moment = result.section_moment(at)
    lists = {"m": m, "dx": dx, "EI": EI, "M_0": moment - np.interp(at, marks, moments)}
    bent = "M_0 / EI"
    if layout_of(result.beam).strained:
        lists["kappa_f"] = -result.deflection.derivative().derivative()(at) - moment / EI
        bent = "(M_0 / EI + kappa_f)"
    known: dict[str, Input] = {name: own.tolist() for name, own in lists.items()}
    points = ", ".join(f"{own:.0f}" for own in at)
    kink = mechanics(f"theta_0 = sum({bent} * m * dx)").worked(**known)
    remark = f"the kink between two simple spans, whose moment is M_0; m is that {_TURN}; at x = {points} mm"
    inputs: dict[str, Input] = {
        "theta_0": kink.called("theta_0", remark),
        "f": mechanics("f = sum(m**2 * dx / EI)", "1/(N mm)").worked(**known).called("f", _TURN),
    }
    terms = ["theta_0"]
    for side, other, value in (("l", left, moments[0]), ("r", right, moments[2])):
        if value:
            near: dict[str, Input] = {n: lists[n][other > 0].tolist() for n in ("m", "dx", "EI")}
            share = mechanics(f"f_{side} = sum(m * (1 - m) * dx / EI)", "1/(N mm)").worked(**near)
            inputs |= {share.symbol: share, f"M_{side}": value}
            terms.append(f"f_{side} * M_{side}")
    if layout_of(result.beam).supports.move:
        w_l, w, w_r = result.deflection(np.array(marks)).tolist()
        L_l, L_r = np.diff(marks).tolist()
        sunk = mechanics("theta_w = (w_l - w) / L_l + (w_r - w) / L_r")
        step = sunk.worked(w_l=w_l, w=w, w_r=w_r, L_l=L_l, L_r=L_r)
        inputs["theta_w"] = step.called("theta_w", "from where the supports have sunk to")
        terms.append("theta_w")
    whole = f"({' + '.join(terms)})" if terms[1:] else terms[0]
    return mechanics(f"M = -{whole} / f", "N mm").worked(**inputs)
