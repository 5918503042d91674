"""A seeded population of realistic timber-concrete floors. Their parts are "slab" and "timber"."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from tccfem.beam import Beam, Connection, Material, Part
from tccfem.beam.connectors.connectors import SMEARED_UP_TO
from tccfem.beam.values import Array, Indices
from tccfem.methods import METHODS, solve
from tccfem.studies.compare.families import loaded
from tccfem.studies.sweep.sampling import shares

Columns = dict[str, Array]  # one entry a floor
Build = Callable[[Mapping[str, Any]], Beam]

BATCH = 200
DESCRIPTION = {
    "Span": "3 to 10 m; each of two spans likewise; a cantilever has a third of that",
    "Timber": "span / 30 to span / 14 deep, at least 120 mm; E 9 to 14 GPa; G from E / 20 to E / 15",
    "Joists (3 in 4)": "80 to 240 mm wide, at 500 to 1500 mm but at most a quarter of the span",
    "Solid decks (1 in 4)": "a strip of 1 m, three quarters as deep",
    "Slab": "50 to 120 mm; E 27 to 37 GPa",
    "Interlayer": "none, or on half of the joists 18 to 30 mm",
    "Screws or dowels (7 in 10)": "5 to 40 kN/mm at 60 to 300 mm; four rows on a deck",
    "Notches (3 in 10)": "1000 to 1500 N/mm per mm of timber width, at 400 to 1000 mm",
}


def _drawn(seed: int, count: int, loading: str) -> Columns:
    """Independent uniform draws, as `DESCRIPTION` has them. At least two connectors fit a span."""
    draws = iter(shares("random", seed, 16, 0, count).T)

    def between(low: float, high: float) -> Array:
        return low + (high - low) * next(draws)

    span, deck, notched = between(3e3, 1e4), next(draws) < 0.25, next(draws) < 0.3
    width, modulus = np.where(deck, 1e3, between(80, 240)), between(9e3, 14e3)
    length = span / 3 if loading == "cantilever" else span
    spacing = np.where(notched, between(400, 1000), between(60, 300))
    dowel = between(5e3, 4e4) * np.where(deck, 4, 1)
    return {
        "span": length,
        "width": width,
        "depth": np.maximum(span / between(14, 30) * np.where(deck, 0.75, 1), 120),
        "E": modulus,
        "G": modulus / between(15, 20),
        "slab_width": np.where(deck, 1e3, np.minimum(between(500, 1500), span / 4)),
        "slab_depth": between(50, 120),
        "slab_E": between(27e3, 37e3),
        "gap": between(18, 30) * (~deck & (next(draws) < 0.5)),
        "K": np.where(notched, between(1000, 1500) * width, dowel),
        "spacing": np.minimum(spacing, length / 2),
    }


def sample(seed: int, count: int, loading: str, *, close: bool) -> Columns:
    """The first floors whose connectors are `close`, or are not. A third or more are of each kind."""
    values = _drawn(seed, 4 * count + 100, loading)
    limit = values["span"] * (0.15 if loading == "cantilever" else SMEARED_UP_TO)
    kept = np.flatnonzero((values["spacing"] <= limit) == close)[:count]
    return {key: column[kept] for key, column in values.items()}


def floor(values: Mapping[str, Any], loading: str) -> Beam:
    concrete = Material(kind="concrete", E=values["slab_E"])
    timber = Material(kind="timber", E=values["E"], G=values["G"])
    slab = Part(
        name="slab", material=concrete, width=values["slab_width"], height=values["slab_depth"]
    )
    joist = Part(name="timber", material=timber, width=values["width"], height=values["depth"])
    joint = Connection(stiffness=values["K"], spacing=values["spacing"], gap=values["gap"])
    section = Beam(length=values["span"], parts=[slab, joist], connections=[joint])
    return loaded(section, loading, values["span"])


def one_of(values: Columns, number: int) -> dict[str, float]:
    return {key: float(column[number]) for key, column in values.items()}


def batches(values: Columns) -> list[Indices]:
    """The floors' numbers, in groups with about as many connectors, which solve faster together."""
    order = np.argsort(values["span"] / values["spacing"])
    return np.array_split(order, -(-len(order) // BATCH))


def peaks_by(model: str, values: Columns, build: Build) -> Columns:
    """Each peak of each floor."""
    count = len(values["span"])
    if METHODS[model].batches:
        groups = [(n, {key: own[n, None] for key, own in values.items()}) for n in batches(values)]
    else:
        groups = [(np.array([n]), dict[str, Any](one_of(values, n))) for n in range(count)]
    found: Columns = {}
    for numbers, own in groups:
        for quantity, peak in solve(build(own), model).peaks.items():
            found.setdefault(quantity, np.empty(count))[numbers] = peak.value
    return found
