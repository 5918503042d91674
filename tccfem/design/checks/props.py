"""The props: the force that each must carry, and any that the beam lifts off."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from tccfem.beam import Beam
from tccfem.design.analysis.demands import Demand
from tccfem.design.checks.analysis import Analysis
from tccfem.design.checks.record import Check
from tccfem.design.loading.combinations import CONSTRUCTION
from tccfem.design.loading.states import before_finishing
from tccfem.layout.props import pulling
from tccfem.methods import run


def demands(analysis: Analysis) -> Iterator[Demand]:
    resistance = analysis.beam.design.prop_resistance
    if analysis.beam.props and resistance is not None:
        yield replace(_force(analysis.beam, 1.0), resistance=lambda _: resistance)


def checks(analysis: Analysis) -> Iterator[Check]:
    beam = analysis.beam
    if not beam.props:
        return
    yield from analysis.judge_all(demands)
    pressed, pulled = (analysis.loaded.worst(_force(beam, sign))[CONSTRUCTION] for sign in (1, -1))
    for place, prop in enumerate(beam.props):
        force, combination = pressed.envelope.demand[place], pressed.combination(place).label
        found = {"x": prop.at, "model": analysis.model, "design_force": float(force)}
        analysis.props.append(found | {"combination": combination})

    wet = run(before_finishing(analysis.loaded.loading.rules), analysis.model)
    analysis.notes += wet.notes
    if loose := pulling(wet.props):
        lacks = (
            f"prop {', '.join(map(str, loose))} would have to pull under the permanent loads, so the "
            "beam lifts off it and these checks do not hold: remove it, or give it more lift"
        )
        yield from analysis.not_made("prop_contact", "", lacks)
    elif pulled.ratio > 1e-6 * max(pressed.ratio, 1e3):
        analysis.warn(
            f"prop {pulled.place + 1} would have to pull with {pulled.ratio / 1e3:.2g} kN under "
            f"{pulled.combination(pulled.place).label}, by {analysis.model}. Tie the beam down to it."
        )


def _force(beam: Beam, sign: float) -> Demand:
    return Demand(
        "prop",
        "EN 1990 6.4.3.2",
        "N",
        np.array([prop.at for prop in beam.props]),
        lambda samples: [sign * samples["prop", ""]],
        times=[CONSTRUCTION],
    )
