"""The props: the force that each must carry, and any that the beam lifts off."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from tccfem.beam import Beam
from tccfem.beam.rows import Diverged
from tccfem.beam.values import Mask, for_batch, highest, row
from tccfem.design.analysis.demands import Demand
from tccfem.design.checks.analysis import Analysis
from tccfem.design.checks.record import Check
from tccfem.design.loading.combinations import CONSTRUCTION
from tccfem.design.loading.states import before_finishing
from tccfem.layout.props import pulling, pulls
from tccfem.methods import reactions_on_props, run
from tccfem.result import Result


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
    for place, prop in enumerate(() if beam.batch else beam.props):
        force, combination = pressed.envelope.demand[place], pressed.combination(place).label
        found = {"x": prop.at, "model": analysis.model, "design_force": float(force)}
        analysis.props.append(found | {"combination": combination})

    wet = run(before_finishing(analysis.loaded.loading.rules), analysis.model)
    tied = pulled.ratio > 1e-6 * highest(pressed.ratio, 1e3)
    if beam.batch:
        if np.any(apart := np.ravel(tied) | _lifts_off(wet)):  # each has its own words for that
            raise Diverged(np.where(apart, np.arange(len(apart)), -1))
        return
    analysis.notes += wet.notes
    if loose := pulling(wet.props):
        lacks = (
            f"prop {', '.join(map(str, loose))} would have to pull under the permanent loads, so the "
            "beam lifts off it and these checks do not hold: remove it, or give it more lift"
        )
        yield from analysis.not_made("prop_contact", "", lacks)
    elif tied:
        analysis.warn(
            f"prop {pulled.place + 1} would have to pull with {pulled.ratio / 1e3:.2g} kN under "
            f"{pulled.combination(pulled.place).label}, by {analysis.model}. Tie the beam down to it."
        )


def _lifts_off(wet: Result) -> Mask:
    """For each beam of a batch, whether a prop or a support pulls it down while the props stand."""
    props = np.array(np.broadcast_arrays(*(prop.force for prop in wet.props), wet.reactions[:, 0]))
    return np.asarray(pulls(props[:-1]).any(axis=0) | (reactions_on_props(wet) < 0).any(axis=-1))


def _force(beam: Beam, sign: float) -> Demand:
    return Demand(
        "prop",
        "EN 1990 6.4.3.2",
        "N",
        for_batch(row(*(prop.at for prop in beam.props)), beam.batch),
        lambda samples: [sign * samples["prop", ""]],
        times=[CONSTRUCTION],
    )
