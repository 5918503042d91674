"""How creep and shrinkage grow with time, towards the final values of `creep.py`.

Times are in days from the first loading. Each creep curve is a sum of terms
amount (1 - exp(-t / delay)).
"""

import math

import numpy as np

from tccfem.beam import Beam, Part
from tccfem.beam.values import Array
from tccfem.design.codes import en1992
from tccfem.design.loading import creep
from tccfem.fe.line.kelvin import CreepLaw

# No standard gives the course of creep in timber. This one has 52% of k_def after 3 years,
# 64% after 7 and 98% after 50, near the 50% and 65% that CEN/TS 19103 takes for 3 to 7 years.
TIMBER_SHARES = np.array([0.15, 0.05, 0.2, 0.6])
TIMBER_DELAYS = np.array([1.0, 10.0, 100.0, 5000.0])
CONCRETE_DELAYS = np.logspace(-5, 6, 34)


def connection_course(beam: Beam) -> CreepLaw:
    return CreepLaw(TIMBER_SHARES * creep.k_def_connection(beam), TIMBER_DELAYS)


def part_course(beam: Beam, part: Part) -> CreepLaw:
    final = creep.final_creep(beam, part)
    if part.material.kind != "concrete":
        return CreepLaw(TIMBER_SHARES * final, TIMBER_DELAYS)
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

    return CreepLaw(shares[shares > 0] * final, CONCRETE_DELAYS[shares > 0], ageing)


def shrinkage_share(beam: Beam, part: Part, times: Array) -> Array:
    """How much of its final shrinkage a concrete part has had, since it was cast."""
    total = creep.shrinkage_at(beam, part, np.append(times, np.inf) + beam.design.age_at_loading)
    return np.asarray(total[:-1] / total[-1])
