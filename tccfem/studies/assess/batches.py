"""Running a study of the design checks on many beams, as many at a time as go together."""

import logging
from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

import numpy as np

from tccfem.beam import Beam
from tccfem.beam.rows import Diverged, rows_of, simplified, stacked
from tccfem.beam.values import Indices
from tccfem.design.together import sizes
from tccfem.errors import InputError, NotApplicableError, SolveError
from tccfem.memory import keep_freed_memory

Found = TypeVar("Found")
Refusal = InputError | NotApplicableError | SolveError
_LOG = logging.getLogger(__name__)


def in_batches(
    beams: Sequence[Beam] | Beam, together: Callable[[Beam], Sequence[Found]]
) -> list[Found | Refusal]:
    """What `together` finds of each beam of a list or of a batch, or the error that refuses it.

    It gets a batch or a plain beam, and answers for each beam in that.
    """
    keep_freed_memory()
    groups: list[tuple[Indices, Beam]]
    if isinstance(beams, Beam):
        groups = [(np.arange(beams.batch[0] if beams.batch else 1), beams)]
    else:
        groups = list(stacked(beams))
    found: dict[int, Found | Refusal] = {}
    for places, beam in groups:
        order = np.argsort(sizes(beam), kind="stable") if beam.batch else np.arange(len(places))
        found.update(_of_group(places[order], rows_of(beam, order), together))
    return [found[place] for place in range(len(found))]


def _of_group(
    places: Indices, beam: Beam, together: Callable[[Beam], Sequence[Found]]
) -> Iterator[tuple[int, Found | Refusal]]:
    beam, labels = simplified(beam), None
    try:
        each: Sequence[Found | Refusal] = together(beam)
    except Diverged as parting:
        labels = parting.labels if len(parting.labels) == len(places) else places
    except (InputError, NotApplicableError, SolveError) as error:
        each, labels = [error], _apart(error, len(places)) if beam.batch else None
    except (TypeError, ValueError):  # a rule that cannot take a column; each beam alone will tell
        if not beam.batch:
            raise
        _LOG.debug("a batch is checked one beam at a time", exc_info=True)
        labels = places
    if labels is None:
        yield from zip(places.tolist(), each if beam.batch else [*each] * len(places), strict=True)
        return
    for label in np.unique(labels):
        rows = np.flatnonzero(labels == label)
        assert len(rows) < len(places)
        yield from _of_group(places[rows], rows_of(beam, rows), together)


def _apart(error: Refusal, count: int) -> Indices:
    """Only a beam by itself is refused: set the faulty apart, or search in quarters for them."""
    rows, faulty = np.arange(count), np.asarray(getattr(error, "faulty", None))
    if faulty.ndim != 2 or len(faulty) != count or not faulty.any():
        return rows * 4 // count
    return np.where(faulty.any(axis=1), rows, -1)
