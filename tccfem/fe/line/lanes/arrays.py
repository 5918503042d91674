"""What the loop reads and writes. Each `LaneArray` is of the beams in hand.

An element's entries are its inner amplitudes, those of its left and its right node, and the terms
of its shear force. A section's rows are those of its stiffness, of its bedding, and a motion for
each curve. A last column has the initial forces, and each curve's constant.
"""

from typing import NamedTuple

import numpy as np

from tccfem.beam.values import Array, Indices, Mask
from tccfem.compiled.lanes import LaneArray
from tccfem.fe.faults import BALANCE


class Given(NamedTuple):
    x: LaneArray  # (node)
    borders: LaneArray  # (stretch + 1)
    sections: LaneArray  # (stretch or one for all, row, field + 1)
    shears: LaneArray  # (stretch, term + redundant)
    holds: LaneArray  # (stretch + 1, field): 1 where it is held at that border
    places: LaneArray  # (connector): in runs, each from left to right
    springs: LaneArray  # (connector): its stiffness
    turning: LaneArray  # (field): the motion that the shear force works on
    flexibility: LaneArray  # (1): in shear
    supports: LaneArray  # (support): its place
    as_force: LaneArray  # (field): see `Model.as_force`


class Tables(NamedTuple):
    """What all the beams share. Shape functions are on an element of unit length."""

    straining: Array  # (shape, shape): the mean of the product of two slopes
    overlap: Array  # (shape, shape)
    loading: Array  # (shape, term): the mean of its product with a term of the shear force
    powers: Array  # (2, power, shape): the power series of the functions, and of their slopes
    bedded: Indices  # the fields that any bedding resists
    runs: Indices  # (run, 2): the field of these connectors, and how many they are
    curves: Indices  # (curve, 3): 1 if it is of the slopes; the results for its two signs


class Elements(NamedTuple):
    """What is given, laid out on them. After the last there is one more, of no length."""

    size: LaneArray
    per_length: LaneArray
    stretch: LaneArray  # its number
    like: Indices  # the first one that is equal to it
    section: Indices  # the one that has its section
    sections: LaneArray  # (element, row, field + 1); only of those that another may name
    shears: LaneArray  # (element, term + redundant)
    springs: LaneArray  # (element, field): at its left node


class Work(NamedTuple):
    condensed: LaneArray  # (element, entry, entry that is not inner); only of the first of a kind
    element: LaneArray  # (n, n): one inner function's fields, those that its bedding ties, load
    fronts: LaneArray  # (node, n, n): the fields of this node and the next, redundants, load
    front: LaneArray  # (n): the values that go with one
    entries: LaneArray  # (element, entry)
    vectors: LaneArray  # (3, field or shape)
    terms: LaneArray  # (element, power): of one curve
    rests: LaneArray  # (support): the deflection there


# The first results of each beam: by how much its weakest pivot falls short, the largest force that
# is left over, the largest that acts, and the largest gap at a support. Then come the largest move
# of each field at a spring, and the peaks.
SHORT, ERROR, FORCE, GAP, MOVES = range(5)


def trusted(found: Array) -> Mask:
    """From results of shape (result, beam): the beams that kept their digits and are in balance."""
    balanced = found[ERROR] <= BALANCE * found[FORCE]
    return np.asarray((found[SHORT] <= 0) & balanced & np.isfinite(found).all(axis=0))
