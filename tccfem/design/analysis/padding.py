"""Which rows are solved together. Each is padded to the most elements beside it."""

from collections.abc import Iterator

import numpy as np

from tccfem.beam.values import Indices

SETTING_UP = 4000  # a batch takes as long as to solve so many elements


def of_like_size(elements: Indices, most: int) -> Iterator[Indices]:
    """Batches of at most so many rows, in each of which the rows are in their order."""
    order = np.argsort(-elements, kind="stable")
    while len(order):
        sizes = elements[order[:most]]
        padding = np.cumsum(sizes[0] - sizes)
        count = len(sizes)
        if padding[-1] > 2 * SETTING_UP:
            count = int(np.searchsorted(padding, SETTING_UP))
        yield np.sort(order[:count])
        order = order[count:]
