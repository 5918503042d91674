"""Which way round do the rows of CEN/TS 19103's table of psi go? Two programs disagree.

For the example floor without shrinkage, this finds the psi with which an effective modulus gives
the slab the compression that a step-by-step analysis gives it, for three kinds of creep:

- "ours": that of `tccfem creep`;
- "late": Dischinger's concrete, in which a later stress gets only the creep that is still to come;
- "in step": the same law in all the members, so that they creep at one pace.
"""

import math
from dataclasses import replace

import numpy as np
from scipy.optimize import brentq

import tccfem
from tccfem.beam.loads import Condition
from tccfem.design.codes import ts19103
from tccfem.design.loading import history
from tccfem.fe.line.creep import CreepingBeam
from tccfem.fe.line.kelvin import CreepLaw
from tccfem.fe.line.model import lower

ROWS = [(3.5, 0.6), (3.5, 0.8), (2.5, 0.6), (2.5, 0.8)]
DAYS = {ts19103.MIDLIFE: 5 * 365.25, ts19103.FINAL: 50 * 365.25}
KINDS = ("ours", "late", "in step")
OPTIONS = {"shear": False, "smeared": True}
DISCHINGER_DELAY = 100.0  # days


def floor(gamma: float, phi: float, k_def: float) -> tccfem.Beam:
    stiffness = np.pi**2 * 30500 * 900 * 60 * 120 / 6000**2 * gamma / (1 - gamma)
    changes = {
        "connection.1.stiffness": f"{stiffness} N/mm",
        "design.creep_coefficient": phi,
        "design.k_def": k_def,
    }
    return tccfem.load_case(tccfem.example("floor"), changes)


def dischinger(phi: float) -> CreepLaw:
    delay = DISCHINGER_DELAY
    return CreepLaw(np.array([phi]), np.array([delay]), lambda t: (1.0, math.exp(-t / delay)))


def matching_psi(gamma: float, phi: float, k_def: float, kind: str) -> dict[str, float]:
    beam = floor(gamma, phi, k_def)
    slab, joist = (history.part_course(beam, part) for part in beam.parts)
    joint = history.connection_course(beam)
    if kind != "ours":
        slab = dischinger(phi)
    if kind == "in step":
        joist, joint = dischinger(k_def), dischinger(2 * k_def)
    state = CreepingBeam(lower(beam, **OPTIONS), [slab, joist], [joint])
    state.load(tccfem.solve(beam, **OPTIONS))

    def misfit(psi: float, time: str, wanted: float) -> float:
        parts = psi * phi, ts19103.PSI_TIMBER[time] * k_def
        aged = Condition(time, 0.0, parts, (ts19103.PSI_CONNECTION[time] * 2 * k_def,))
        loads = [replace(load, condition=aged) for load in beam.loads]
        result = tccfem.solve(replace(beam, loads=loads), **OPTIONS)
        return result.peaks["compression:slab"].value - wanted

    found = {}
    for time, end in DAYS.items():
        for day in np.geomspace(state.time + 0.01, end, 80):
            state.step(day, [0.0, 0.0])
        found[time] = brentq(misfit, 0.2, 9, args=(time, state.peaks()["compression:slab"]))
    return found


def main() -> None:
    print("gamma  phi k_def | final: ours, late, in step, table | 3 to 7 years: ours, table")
    for gamma in (0.2, 0.5, 0.9):
        for phi, k_def in ROWS:
            found = [matching_psi(gamma, phi, k_def, kind) for kind in KINDS]
            found.append(
                {t: ts19103.psi_concrete(t, phi=phi, k_def=k_def, gamma=gamma) for t in DAYS}
            )
            final = " ".join(f"{psi[ts19103.FINAL]:.2f}" for psi in found)
            midlife = " ".join(f"{found[n][ts19103.MIDLIFE]:.2f}" for n in (0, -1))
            print(f"{gamma:5} {phi:4} {k_def:5} | {final} | {midlife}")


if __name__ == "__main__":
    main()
