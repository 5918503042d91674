"""What the loop reads and writes. Each `LaneArray` is of the beams in hand.

An element's entries are its inner amplitudes, those of its left and its right node, and the terms
of its shear force. A law has one entry for each element, or one for all.
"""

from typing import NamedTuple

from tccfem.beam.values import Array, Indices
from tccfem.compiled.lanes import LaneArray


class Given(NamedTuple):
    x: LaneArray  # (node)
    stiffness: LaneArray  # (element, field, field)
    bedding: LaneArray  # (element, field, field)
    initial: LaneArray  # (element, field)
    springs: LaneArray  # (node, field); what is held has a very stiff one
    turning: LaneArray  # (field): the motion that the shear force works on
    flexibility: LaneArray  # (1): in shear
    shear: LaneArray  # (element, term); the loop adds the redundant ones to it
    redundants: LaneArray  # (element, redundant)
    supports: LaneArray  # (support): their places
    levers: LaneArray  # (field): what turns its force into one in N
    gauges: LaneArray  # (curve, element, 1 + field): a constant, and a motion


class Tables(NamedTuple):
    """Of the shape functions, on an element of unit length."""

    straining: Array  # (shape, shape): the mean of the product of two slopes
    overlap: Array  # (shape, shape)
    loading: Array  # (shape, term): the mean of its product with a term of the shear force
    powers: Array  # (2, power, shape): the power series of the functions, and of their slopes
    curves: Indices  # (curve, 3): 1 if it is of the slopes; the peaks of its two signs


class Work(NamedTuple):
    size: LaneArray  # (element), and one more of no length
    per_length: LaneArray
    like: Indices  # (element): the first one that is equal to it
    condensed: LaneArray  # (element, entry, entry that is not inner); only of those first ones
    element: LaneArray  # (entry, entry)
    fronts: LaneArray  # (node, n, n): the fields of this node and the next, redundants, load
    front: LaneArray  # (n): the values that go with one
    entries: LaneArray  # (element, entry)
    vectors: LaneArray  # (4, field or shape)
    terms: LaneArray  # (element, power): of one curve
    rests: LaneArray  # (support): the deflection there


# The first results of each beam. The largest move of each field at a spring follows; then peaks.
SPARE, ERROR, FORCE, GAP, MOVES = range(5)
