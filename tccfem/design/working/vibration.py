"""The mass and the stiffness with which a floor vibrates."""

from collections.abc import Iterator

import numpy as np

from tccfem.analytic.steps.place import Place
from tccfem.beam import Beam, UniformLoad
from tccfem.beam.loads import GRAVITY
from tccfem.beam.worked import Input, Passage, Source, Topic, Worked, mechanics
from tccfem.design.loading.rules import INITIAL
from tccfem.design.working.sheet import Sheet
from tccfem.layout.mass import counted
from tccfem.layout.stages import plain_beam

_MOST_STRETCHES = 50  # that a line can show


def vibration_passages(sheet: Sheet, floor: Beam) -> Iterator[Passage]:
    yield sheet.loads.passages[0]
    note = "The permanent loads vibrate with the beam, or else its own and its added mass."
    yield Passage(Topic.COMBINATION, "The mass that vibrates", (_mass(floor, sheet.by_hand),), note)
    yield sheet.joints
    yield sheet.moduli(sheet.rules.condition(INITIAL, False), INITIAL)
    if sheet.by_hand:
        result, statics = sheet.solve(plain_beam(floor, [UniformLoad(value=1.0)]), ())
        for stretch in result.working:
            place = Place(result, statics, (stretch["from"] + stretch["to"]) / 2)
            yield sheet.section(place, "the whole beam, initial moduli")


def _mass(floor: Beam, by_hand: bool) -> Worked:
    """On a simple span, and by hand, each weight counts by the square of a sine (Rayleigh)."""
    sine = floor.simply_supported or by_hand
    terms = counted(floor, by_a_sine=sine)
    value = terms.per_metre(floor.length)
    there = terms.shares > 1e-12
    weights, spread = (GRAVITY * terms.spread[there]).tolist(), "g"
    inputs: dict[str, Input] = {"g": weights[0], "L": floor.length}
    if np.ptp(weights) > 1e-9 * max(weights):
        if len(weights) > _MOST_STRETCHES:
            remark = f"summed over {len(weights)} stretches"
            return Worked("m", value, "kg/m", "", Source.MECHANICS, remark)
        spread = "sum(g * k)"
        inputs |= {"g": weights, "k": terms.shares[there].tolist()}
    if len(terms.points):
        spread = f"({spread} + sum(G * k_G) / L)"
        inputs |= {"G": (GRAVITY * terms.points).tolist(), "k_G": terms.factors.tolist()}
    step = mechanics(f"m = 1000 * {spread} / {GRAVITY}", "kg/m").explaining(value, **inputs)
    k_G = "2 sin²(π x / L)" if floor.simply_supported else "the mode's square, over its mean"
    told = {"k": "k is each stretch's share of the mode", "k_G": f"k_G = {k_G}" * sine}
    return step.called("m", "; ".join(told[name] for name in told if name in inputs and told[name]))
