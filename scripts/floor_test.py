"""Simulate the record of the example `floor-test`, and write it beside that case.

It has seating, a hold at 40% of the peak, an unloading loop, noise and a falling branch.
"""

import numpy as np

import tccfem

CASE = tccfem.example("floor-test")
TRUE = {
    "connection.1.stiffness": "12 kN/mm",
    "material.timber.f_mk": "26 MPa",
    "material.C25/30.f_ctm": "3.5 MPa",
}


def simulated() -> np.ndarray:
    beam = tccfem.load_case(CASE, TRUE)
    curve = tccfem.push(beam, steps=60)
    slips = [
        abs(tccfem.push(beam, up_to=factor, steps=4).result.connections[0].slip(0))
        for factor in curve.factors[1:]
    ]
    peak = curve.loads[-1]
    turns = [(0, 0.4, 80), (0.4, 0.4, 15), (0.4, 0.1, 30), (0.1, 0.1, 15), (0.1, 1, 150)]
    load = peak * np.concatenate([np.linspace(*turn) for turn in turns])
    deflection, slip = (
        np.interp(load, curve.loads, own) for own in (curve.deflections, [0, *slips])
    )
    crept = np.interp(np.arange(len(load)), [80, 95, 110, 140], [0, 0.3, 0.7, 0.3])
    seating = -np.expm1(-load / (0.02 * peak))
    rising = np.column_stack([load / 1e3, deflection + crept + 0.8 * seating, slip + crept / 20])
    falling = rising[-1] * (1 + np.outer(np.linspace(0.1, 1, 10) ** 0.5, [-0.5, 0.12, 0.1]))
    rows = np.vstack([rising, falling])
    return rows + np.random.default_rng(0).normal(0, [0.05, 0.02, 0.002], rows.shape)


if __name__ == "__main__":
    heading = "load [kN],deflection [mm],slip [mm]"
    formats = "%.2f", "%.2f", "%.3f"
    np.savetxt(CASE.with_suffix(".csv"), simulated(), formats, ",", header=heading, comments="")
