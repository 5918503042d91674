"""Which rows of a block are solved together."""

from collections.abc import Iterator, Sequence

import numpy as np

from tccfem.beam.kinds import LENGTH
from tccfem.beam.values import Array, Indices
from tccfem.errors import InputError
from tccfem.io.sweeps.variation import Values
from tccfem.io.units import read_quantity
from tccfem.methods import REFERENCES
from tccfem.studies.sweep.job import Job
from tccfem.studies.sweep.measures import batched
from tccfem.studies.sweep.sampling import Plan

# Beams times elements in a batch: enough to hide Python's share, few enough to stay in the cache.
BATCH_ELEMENTS = 65_000


def alike(varied: Sequence[Values]) -> list[Indices]:
    """The rows, grouped by their words."""
    worded = [v.words for v in varied if v.words is not None and not v.is_label]
    if not worded:
        return [np.arange(len(varied[0].numbers))]
    groups: dict[tuple[str, ...], list[int]] = {}
    for row, words in enumerate(zip(*worded, strict=True)):
        groups.setdefault(words, []).append(row)
    return [np.array(rows) for rows in groups.values()]


def elements_of(job: Job, varied: Sequence[Values], rows: Indices) -> Array:
    """Roughly how much work each row is, in plain elements, without laying its connectors out."""
    work = np.full((len(rows), 1), 10.0)
    try:
        document = job.changed(varied, rows)
        items = {key: document.get(key, []) for key in ("part", "reinforcement", "load", "support")}
        work += 2 * sum(map(len, items.values()))
        length = read_quantity(document["beam"].get("span") or document["beam"]["length"], LENGTH)
        for joint in document.get("connection", []):
            work += len(joint.get("positions", ()))
            for zone in (zones := joint.get("zones", [joint] * ("spacing" in joint))):
                count = length / read_quantity(zone["spacing"], LENGTH) / len(zones)
                work += np.clip(np.nan_to_num(count), 0, BATCH_ELEMENTS)
        glued = sum("glue" in item for item in items["reinforcement"])
        work *= max(1, (len(items["part"]) + glued) / 2) ** 2
    except (InputError, LookupError, TypeError, AttributeError, ZeroDivisionError):
        pass  # building the beam will say what is wrong with it
    graded = job.options.shear and any(name in REFERENCES for name in job.models if batched(name))
    return np.ravel((3 * work + 30 if graded else work) * job.options.refine)


def mean_elements(job: Job, plan: Plan) -> float:
    """The same for a study, from a few of its rows."""
    each = (plan.values(row, row + 1) for row in plan.unlike_rows())
    return float(np.mean([elements_of(job, varied, np.arange(1)) for varied in each]))


def batches_of(rows: Indices, elements: Array, most: int) -> Iterator[Indices]:
    """Runs of rows of like size, since each is padded to the largest of its batch."""
    order = np.argsort(elements, kind="stable")
    rows, elements = rows[order], elements[order]
    even = elements.sum() / np.ceil(elements.sum() / most)
    room = max(1.2 * even, most / 2)
    while len(rows):
        padded = np.arange(1, len(rows) + 1) * elements
        count = max(1, int(np.searchsorted(padded, room)))
        yield rows[:count]
        rows, elements = rows[count:], elements[count:]
