"""How close `corrected` and `gamma` come to `fe1d`. It prints the table of docs/corrected.md.

It fails if `corrected` misses its target on one span, and lists the worst floor of any line that
has a miss.
"""

import sys
from functools import partial

import numpy as np

from benchmarks import variants
from benchmarks.tables import share, table
from benchmarks.variants import standard
from tccfem.studies.compare import population

SEED, COUNT = 3, 2000
LIMITS = {
    "deflection": 0.01,
    "connector_force": 0.03,
    "tension:timber": 0.03,
    "compression:slab": 0.03,
}
TARGET = 0.99  # of the floors are within all limits at once
ONE_SPAN = {
    "Uniform load": standard("uniform"),
    "Point load at midspan": standard("point"),
    "Loads at the third points": standard("third-points"),
    "Point load anywhere": variants.point_anywhere,
    "The same, with no bearing": partial(variants.point_anywhere, bearing=None),
    "Point load within L / 10 of a support": variants.point_near_support,
    "Uniform and point load": variants.uniform_and_point,
}
FAR_APART = {
    "Notches or wide spacing, uniform load": standard("uniform"),
    "Notches or wide spacing, point load anywhere": variants.point_anywhere,
    "Notches or wide spacing, two spans": standard("two-spans"),
}
FURTHER = {
    "Zones": variants.zones,
    "Two equal spans": standard("two-spans"),
    "Two unequal spans": variants.unequal_spans,
    "Final state with shrinkage": variants.final_state,
}


def used(errors: dict) -> np.ndarray:
    """Each floor's largest error, as a share of its limit."""
    return np.max([abs(errors[quantity]) / limit for quantity, limit in LIMITS.items()], axis=0)


def main() -> int:
    rows, misses, met = [], [], True
    for subject, build in (ONE_SPAN | FAR_APART | FURTHER).items():
        values = variants.sample(SEED, COUNT, close=subject not in FAR_APART)
        errors = variants.errors(("gamma", "corrected"), values, build)
        within = {model: np.mean(used(own) <= 1) for model, own in errors.items()}
        largest = [max(errors["corrected"][quantity], key=abs) for quantity in LIMITS]
        rows.append((subject, *map(share, within.values()), *(f"{e:+z.2%}" for e in largest)))
        met &= subject not in ONE_SPAN or within["corrected"] >= TARGET
        if within["corrected"] < 1:
            worst = population.one_of(values, int(used(errors["corrected"]).argmax()))
            misses.append(f"{subject}: {', '.join(f'{k} {v:.6g}' for k, v in worst.items())}")
    quantities = "Deflection", "Connector force", "Timber tension", "Slab compression"
    print(table(("Floors", "`gamma` within", "`corrected` within", *quantities), *rows))
    print("", *misses, sep="\n")
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
