"""The least and the largest M, V, slip and deflection along the beam, over its combinations."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from tccfem.beam.fire import FIRE
from tccfem.beam.values import Along
from tccfem.design.analysis.demands import Demand
from tccfem.design.analysis.effects import Solver
from tccfem.design.analysis.loaded import Loaded
from tccfem.design.loading.combinations import SERVICE, ULTIMATE
from tccfem.result import Result
from tccfem.result.samples import Key, Samples
from tccfem.studies.assess.check import Assessment

_STATES = {"moment": ULTIMATE, "shear": ULTIMATE, "slip": SERVICE, "deflection": SERVICE}


class Envelope(NamedTuple):
    """Over all times but the fire, with the concrete whole. That of the slip is over all joints."""

    quantity: str
    model: str
    x: Along
    least: Along
    largest: Along


class _FullerSolver(Solver):
    """No check needs the slip, and few the whole section's shear."""

    def sample(self, result: Result) -> Samples:
        found = super().sample(result)
        found["shear", ""] = result.section_moment.derivative()(self.x)
        for part, joint in zip(result.beam.parts, result.connections, strict=False):
            found["slip", part.name] = joint.slip(self.x)
        return found


def envelopes(assessment: Assessment) -> Iterator[Envelope]:
    """On a floor, those of its governing beam."""
    origins = (check.origin for check in assessment.checks if check.time != FIRE)
    analyses = {own.analysis.model: own.analysis for own in origins if hasattr(own, "analysis")}
    analyses = getattr(assessment, "_governing_analyses", analyses)
    for model, analysis in analyses.items():
        solver = _FullerSolver(analysis.beam, model, analysis.loaded.solver.refine)
        loaded = Loaded(analysis.loaded.loading, solver)
        for quantity, state in _STATES.items():
            keys = [key for key in loaded.samples if key[0] == quantity]
            if keys := keys if quantity == "slip" else [(quantity, "")]:
                low, high = (_largest(loaded, keys, state, sign) for sign in (-1, 1))
                yield Envelope(quantity, model, loaded.x, -low, high)


def _largest(loaded: Loaded, keys: list[Key], state: str, sign: int) -> Along:
    demand = Demand("", "", "", loaded.x, lambda own: [sign * own[k] for k in keys], state=state)
    return np.max([worst.envelope.demand for worst in loaded.worst(demand).values()], axis=0)
