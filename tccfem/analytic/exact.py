"""Partial interaction of two parts on one span, after Newmark, Siess and Viest (1951).

The lower part's axial force N solves N'' - alpha² N = -alpha² N_rigid, with N = 0 at both ends.
N_rigid is the force under a rigid connection.
"""

import numpy as np

from tccfem.analytic.layers import Strains, layers, members, working_by_stretch
from tccfem.analytic.scope import require_simple_prismatic_span
from tccfem.analytic.statics import on_its_supports, simple_span_moment
from tccfem.beam import Beam
from tccfem.beam.values import Array, Value, Varying, entry, row
from tccfem.layout.layout import layout_of
from tccfem.result import Curve, Grid, Result
from tccfem.result.joints import rigid_connection, smeared_connection

# The formula is stored as curves of this degree, on pieces that double in size away from each
# kink. They follow it to about 1e-11.
_DEGREE = 12


def exact(beam: Beam) -> Result:
    require_simple_prismatic_span(beam, two_parts=True)
    upper, lower = stack = layers(beam, beam.length / 2)
    arm, loose = upper.z - lower.z, upper.EI + lower.EI
    flexibility = 1 / upper.EA + 1 / lower.EA + arm**2 / loose
    held_moment = upper.EI * upper.free_curvature + lower.EI * lower.free_curvature
    misfit = upper.free_strain - lower.free_strain + arm * held_moment / loose

    rigid = beam.connections[0].rigid
    kinks = Grid.through(layout_of(beam).key_points, beam.length)
    alpha = 0.0 if rigid else np.sqrt(beam.smeared_stiffness(0) * flexibility)
    grid = _graded(kinks, alpha, beam.length)
    reactions, moment = simple_span_moment(beam, grid)
    force = (moment * (arm / loose) + misfit) / flexibility
    if rigid:
        connection = rigid_connection(force.derivative())
    else:
        on_kinks = (simple_span_moment(beam, kinks)[1] * (arm / loose) + misfit) / flexibility
        force, flow = _partial_force(force, on_kinks, alpha, beam.length)
        connection = smeared_connection(beam, 0, flow / beam.smeared_stiffness(0))

    curvature = (moment - force * arm + held_moment) / loose
    slope, deflection = on_its_supports(beam, reactions, -curvature.integral())
    strains = [upper.free_strain - force / upper.EA, lower.free_strain + force / lower.EA]
    working: dict[str, Varying] = {}
    if not rigid:
        working |= {"k:1": beam.smeared_stiffness(0), "alpha_L": alpha * beam.length}
    working |= {"lever_arm": arm, "EI_loose": loose}
    working["EI_rigid"] = loose + arm**2 / (1 / upper.EA + 1 / lower.EA)
    return Result(
        "exact",
        beam,
        reactions,
        deflection,
        **members(beam, stack, [Strains(own, curvature, slope) for own in strains], [connection]),
        working=working_by_stretch(grid, working),
    )


def _graded(kinks: Grid, alpha: Value, length: Value) -> Grid:
    points = [kinks.x]
    for decays in (1, 2, 4, 8, 16, 32):
        step = decays / np.maximum(alpha, 1 / length)
        fits = step < kinks.size
        points += [kinks.x[..., :-1] + step * fits, kinks.x[..., 1:] - step * fits]
    return Grid.through(row(*points), length)


def _partial_force(
    rigid: Curve, on_kinks: Curve, alpha: Value, length: Value
) -> tuple[Curve, Curve]:
    """N and its slope. Each of the two forms is taken only where it loses no digits."""
    grid, loose = rigid.grid, np.asarray(alpha * length < 0.5)
    x = grid.sample_points(_DEGREE)
    values = np.zeros((2, *x.shape))
    if np.any(loose):
        values += _by_series(rigid, np.where(loose, alpha, 0.0), length)
    if not np.all(loose):
        values += ~loose * _by_exponentials(
            rigid, on_kinks, np.maximum(alpha, 0.5 / length), length, x
        )
    return grid.fit(values[0]), grid.fit(values[1])


def _by_series(rigid: Curve, alpha: Value, length: Value) -> Array:
    """Powers of alpha²; each term is less than (0.5 / pi)² of the one before."""
    term, force, slope = -rigid, rigid * 0.0, rigid * 0.0
    for _ in range(9):
        rate = term.integral() * alpha**2
        rate -= rate.total() / length
        term = rate.integral()
        force, slope = force + term, slope + rate
    return np.stack([force.samples(_DEGREE), slope.samples(_DEGREE)])


def _by_exponentials(rigid: Curve, on_kinks: Curve, alpha: Value, length: Value, x: Array) -> Array:
    """A polynomial, and decaying exponentials that mend its jumps and its two ends."""

    def particular(curve: Curve) -> Curve:
        return curve + curve.derivative().derivative() / alpha**2

    kinks, grid, coarse = on_kinks.grid, rigid.grid, particular(on_kinks)
    (left, right), (left_slope, right_slope) = coarse.ends(), coarse.derivative().ends()
    fine = particular(rigid)
    force, slope = fine.samples(_DEGREE), fine.derivative().samples(_DEGREE)
    at_start, at_end = entry(left, 0), coarse(row(length))
    for number in range(1, kinks.size.shape[-1]):
        here, before = np.s_[..., number, None], np.s_[..., number - 1, None]
        place, real = kinks.x[here], kinks.live[here]
        step = real * (left[here] - right[before]) / 2
        bend = real * (left_slope[here] - right_slope[before]) / (2 * alpha)
        side = np.where(grid.middle > place, 1, -1)
        mend = (bend - step * side) * np.exp(-alpha * abs(x - place))
        force, slope = force + mend, slope - alpha * side * mend
        at_start = at_start + (bend + step) * np.exp(-alpha * place)
        at_end = at_end + (bend - step) * np.exp(-alpha * (length - place))
    far = np.exp(-alpha * length)
    from_start = (far * at_end - at_start) / (1 - far**2) * np.exp(-alpha * x)
    from_end = (far * at_start - at_end) / (1 - far**2) * np.exp(-alpha * (length - x))
    return np.stack([force + from_start + from_end, slope + alpha * (from_end - from_start)])
