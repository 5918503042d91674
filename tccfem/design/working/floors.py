"""The mass and the stiffness with which a floor vibrates."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from tccfem.analytic.steps.place import Place
from tccfem.beam import Beam, UniformLoad
from tccfem.beam.loads import GRAVITY
from tccfem.beam.worked import Input, Passage, Topic, Worked, mechanics
from tccfem.design.loading.rules import INITIAL
from tccfem.design.working.following import followed
from tccfem.design.working.sheet import Sheet
from tccfem.layout.layout import layout_of
from tccfem.layout.mass import mass_by_a_sine, mass_per_length, mean_mass, point_masses
from tccfem.layout.stages import plain_beam


def floor_passages(sheet: Sheet, floor: Beam) -> Iterator[Passage]:
    yield sheet.loads.passages[0]
    note = "The permanent loads vibrate with the beam, or else its own and its added mass."
    yield Passage(Topic.COMBINATION, "The mass that vibrates", (_mass(floor),), note)
    yield sheet.joints
    yield sheet.moduli(sheet.rules.condition(INITIAL, False), INITIAL)
    if sheet.by_hand:
        result, statics = sheet.solve(plain_beam(floor, [UniformLoad(value=1.0)]), ())
        for stretch in result.working:
            place = Place(result, statics, (stretch["from"] + stretch["to"]) / 2)
            yield sheet.section(place, "the whole beam, initial moduli")


def _mass(floor: Beam) -> Worked:
    """On a simple span each weight counts by the square of a sine (Rayleigh)."""
    length, sine = floor.length, floor.simply_supported
    x = np.union1d(
        layout_of(floor).key_points, np.linspace(0, length, 9 * layout_of(floor).sloping)
    )
    weights = (GRAVITY * mass_per_length(floor, (x[1:] + x[:-1]) / 2)).tolist()
    inputs: dict[str, Input] = {"g": weights[0], "L": length}
    spread = "g"
    if np.ptp(weights) > 1e-9 * max(weights):
        spread, share = (
            "sum(g * k)",
            x / length - sine * np.sin(2 * np.pi * x / length) / (2 * np.pi),
        )
        inputs |= {"g": weights, "k": [b - a for a, b in pairwise(share.tolist())]}
    places, masses = point_masses(floor)
    if len(places):
        spread = f"({spread} + sum(G * k_G) / L)"
        counts = 2 * np.sin(np.pi * places / length) ** 2 if sine else np.ones(len(places))
        inputs |= {"G": (GRAVITY * masses).tolist(), "k_G": counts.tolist()}
    step = mechanics(f"m = 1000 * {spread} / {GRAVITY}", "kg/m").worked(**inputs)
    told = {"k": "k is each stretch's share of the mode", "k_G": "k_G = 2 sin²(π x / L)" * sine}
    remark = "; ".join(words for name, words in told.items() if name in inputs and words)
    return followed((mass_by_a_sine if sine else mean_mass)(floor), step.called("m", remark))
