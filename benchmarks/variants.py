"""The sample of realistic floors under further loads, supports and layouts of connectors."""

from dataclasses import replace
from functools import partial

import numpy as np

import tccfem
from tccfem import Beam, Material, PointLoad, SelfWeight, Support, UniformLoad, Zone
from tccfem.studies.compare import population
from tccfem.studies.compare.families import BEARING
from tccfem.studies.sweep.sampling import shares

DESCRIPTION = {
    "Final state": "C30/37 on GL24h with the drawn moduli; self-weight, 1.5 kN/m² of finishes and "
    "2 kN/m² imposed; creep and shrinkage by the default rules, under the characteristic loads",
    "Zones": "the drawn spacing in the outer quarters, and 1.5 to 3 times that between them",
    "Unequal spans": "the second is 0.5 to 0.9 of the first; both are loaded",
}


def sample(seed: int, count: int, *, close: bool = True) -> population.Columns:
    """Each floor has a `share` from 0 to 1, which a variant turns into its own free number."""
    share = shares("random", seed + 1000, 1, 0, count)[:, 0]
    return population.sample(seed, count, "uniform", close=close) | {"share": share}


def standard(loading: str) -> population.Build:
    return partial(population.floor, loading=loading)


def _between(values: dict, low: float, high: float) -> np.ndarray:
    return low + (high - low) * values["share"]


def _with_point(values: dict, at: np.ndarray, bearing: float | None) -> Beam:
    load = PointLoad(value=1e4, at=at, bearing=bearing)
    return replace(population.floor(values, "uniform"), loads=[load])


def point_anywhere(values: dict, bearing: float | None = BEARING) -> Beam:
    return _with_point(values, _between(values, BEARING, values["span"] - BEARING), bearing)


def point_near_support(values: dict) -> Beam:
    return _with_point(values, _between(values, BEARING, values["span"] / 10), BEARING)


def uniform_and_point(values: dict) -> Beam:
    beam = point_anywhere(values)
    return replace(beam, loads=[*beam.loads, UniformLoad(value=5.0)])


def zones(values: dict) -> Beam:
    beam, span, spacing = population.floor(values, "uniform"), values["span"], values["spacing"]
    laid_out = [
        Zone(end=span / 4, spacing=spacing),
        Zone(end=3 * span / 4, spacing=spacing * _between(values, 1.5, 3)),
        Zone(spacing=spacing),
    ]
    return replace(beam, connections=[replace(beam.connections[0], spacing=None, zones=laid_out)])


def unequal_spans(values: dict) -> Beam:
    span = values["span"]
    length = span * (1 + _between(values, 0.5, 0.9))
    supports = [Support(at=0.0), Support(at=span), Support(at=length)]
    return replace(population.floor(values, "uniform"), length=length, supports=supports)


def final_state(values: dict) -> Beam:
    beam, width = population.floor(values, "uniform"), values["slab_width"]
    slab, timber = beam.parts
    parts = [
        replace(slab, material=Material(grade="C30/37", E=values["slab_E"])),
        replace(timber, material=Material(grade="GL24h", E=values["E"], G=values["G"])),
    ]
    loads = [
        SelfWeight(),
        UniformLoad(value=1.5e-3 * width, action="permanent"),
        UniformLoad(value=2e-3 * width, category="A"),
    ]
    return tccfem.at_state(replace(beam, parts=parts, loads=loads), "sls", "final")


def errors(models: tuple[str, ...], values: population.Columns, build: population.Build) -> dict:
    """Each model's error against fe1d in each peak. A peak that is zero by both has no error."""
    reference = population.peaks_by("fe1d", values, build)
    return {
        model: {
            quantity: (own - reference[quantity]) / np.maximum(reference[quantity], 1e-6)
            for quantity, own in population.peaks_by(model, values, build).items()
        }
        for model in models
    }
