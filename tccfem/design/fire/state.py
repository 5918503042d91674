"""The burnt beam under one combination, for `at_state`."""

from dataclasses import replace

from tccfem.beam import Beam
from tccfem.beam.fire import FIRE
from tccfem.beam.loads import scaled
from tccfem.beam.values import require
from tccfem.design.fire.burning import Burning
from tccfem.design.fire.loading import FireRules
from tccfem.design.loading.actions import actions
from tccfem.layout.props import only_under
from tccfem.layout.stages import carried


def in_fire(beam: Beam) -> Beam:
    """Every span is loaded, by the combination that weighs most."""
    require(beam.fire is not None, 'is missing: add [fire] with duration = "60 min"', "fire")
    require(not beam.batch, "is for one beam at a time, and this one has columns", "time", FIRE)
    rules = FireRules(burning := Burning(beam), actions(beam))
    burnt = burning.beam
    shares = max(
        rules.shares(), key=lambda own: sum(s * a.size(beam.length) for a, s in own.items())
    )
    loads = [
        replace(carried(scaled(load, factor), members), condition=condition)
        for action in rules.acting
        if (share := shares.get(action, float(not action.imposed)))
        for factor, members, condition in rules.terms(action, 1.0, share, FIRE, True)
        for load in action.loads
    ]
    return only_under(burnt, loads)
