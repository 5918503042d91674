"""A seeded population of realistic timber-concrete floors, and gamma's errors on it."""

from functools import partial

import numpy as np

import tccfem
from tccfem import Beam, Connection, Material, Part
from tccfem.studies.compare.error_map import sizes
from tccfem.studies.compare.families import loaded
from tccfem.studies.sweep import workers
from tccfem.studies.sweep.sampling import shares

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


def population(seed: int, count: int, loading: str) -> dict[str, np.ndarray]:
    """Independent uniform draws, as `DESCRIPTION` has them. At least two connectors fit a span."""
    draws = iter(shares("random", seed, 16, 0, count).T)

    def between(low: float, high: float) -> np.ndarray:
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


def floor(values: dict, loading: str) -> Beam:
    concrete = Material(kind="concrete", E=values["slab_E"])
    timber = Material(kind="timber", E=values["E"], G=values["G"])
    slab = Part(
        name="slab", material=concrete, width=values["slab_width"], height=values["slab_depth"]
    )
    joist = Part(name="timber", material=timber, width=values["width"], height=values["depth"])
    joint = Connection(stiffness=values["K"], spacing=values["spacing"], gap=values["gap"])
    section = Beam(length=values["span"], parts=[slab, joist], connections=[joint])
    return loaded(section, loading, values["span"])


def quantities(result: tccfem.Result) -> dict:
    return sizes(result, "gamma") | {"slab_tension": result.peaks["tension:slab"].value}


def _solved(loading: str, values: dict) -> dict:
    beam = floor({key: column[:, None] for key, column in values.items()}, loading)
    found = {}
    for model in ("gamma", "fe1d"):
        found |= {f"{model}.{k}": v for k, v in quantities(tccfem.solve(beam, model)).items()}
    return found | values


def survey(seed: int, count: int, loading: str, *, close: bool) -> dict[str, np.ndarray]:
    """Floors whose connectors are `close`, or are not: their sizes, and what gamma and fe1d give."""
    values = population(seed, 4 * count + 100, loading)
    limit = values["span"] * (0.15 if loading == "cantilever" else 0.05)
    kept = np.flatnonzero((values["spacing"] <= limit) == close)[:count]
    values = {key: column[kept] for key, column in values.items()}
    batches = np.array_split(np.argsort(values["span"] / values["spacing"]), -(-count // BATCH))
    tasks = ((n, {key: own[rows] for key, own in values.items()}) for n, rows in enumerate(batches))
    done = [found for _, found in sorted(workers.locally(partial(_solved, loading), tasks, 2))]
    back = np.argsort(np.concatenate(batches))
    return {key: np.concatenate([found[key] for found in done])[back] for key in done[0]}
