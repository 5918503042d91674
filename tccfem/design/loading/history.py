"""How creep and shrinkage grow with time, towards the final values of `design.creep`.

Times are in days from the first loading. Each creep curve is a sum of terms
amount (1 - exp(-t / delay)).
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from tccfem.beam import Beam, Part
from tccfem.beam.values import Array
from tccfem.design.codes import en1992
from tccfem.design.loading import creep

# No standard gives the course of creep in timber. This one has 52% of k_def after 3 years,
# 64% after 7 and 98% after 50, near the 50% and 65% that CEN/TS 19103 takes for 3 to 7 years.
TIMBER_SHARES = np.array([0.15, 0.05, 0.2, 0.6])
TIMBER_DELAYS = np.array([1.0, 10.0, 100.0, 5000.0])
CONCRETE_DELAYS = np.logspace(-5, 6, 34)


class Course(NamedTuple):
    """`ageing` gives the factors on elastic strain and on creep, for a stress that comes later."""

    amounts: Array
    delays: Array
    ageing: Callable[[float], tuple[float, float]] = lambda _: (1.0, 1.0)


def connection_course(beam: Beam) -> Course:
    return Course(TIMBER_SHARES * creep.k_def_connection(beam), TIMBER_DELAYS)


def part_course(beam: Beam, part: Part) -> Course:
    final = creep.final_creep(beam, part)
    if part.material.kind != "concrete":
        return Course(TIMBER_SHARES * final, TIMBER_DELAYS)
    from scipy.optimize import nnls

    data, first, cement = creep.exposure(beam, part), beam.design.age_at_loading, beam.design.cement
    notional = en1992.creep_coefficient(math.inf, first, **data)
    # EN 1992's growth with the load's duration is the same for every age at loading.
    durations = np.logspace(-4, 8, 200)
    growth = en1992.creep_coefficient(first + durations, first, **data) / notional
    shares = nnls(-np.expm1(-durations[:, None] / CONCRETE_DELAYS), growth, maxiter=5000)[0]

    def ageing(time: float) -> tuple[float, float]:
        """The material's E is that at the first loading."""
        then, now = (en1992.modulus_growth(first + t, cement=cement) for t in (0, time))
        return then / now, en1992.creep_coefficient(math.inf, first + time, **data) / notional

    return Course(shares[shares > 0] * final, CONCRETE_DELAYS[shares > 0], ageing)


def shrinkage_share(beam: Beam, part: Part, times: Array) -> Array:
    """How much of its final shrinkage a concrete part has had, since it was cast."""
    data, ages = creep.exposure(beam, part), np.append(times, np.inf) + beam.design.age_at_loading
    total = en1992.drying_shrinkage(ages, beam.design.age_at_drying, **data)
    total = total + en1992.autogenous_shrinkage(ages, f_ck=data["f_ck"])
    return np.asarray(total[:-1] / total[-1])
