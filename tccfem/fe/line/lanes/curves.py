"""The curves of a solved beam, one at a time in `work.terms`, and their extremes."""

import numpy as np

from tccfem.compiled import helper
from tccfem.compiled.lanes import LaneArray, Lanes, any_above, if_above, larger
from tccfem.fe.line.lanes.arrays import Elements, Given, Tables, Work
from tccfem.result.search import NEWTON_STEPS


@helper
def read_curve(tables: Tables, elements: Elements, work: Work, curve: int) -> int:
    """Returns how many terms it has."""
    of_slopes, mixed = tables.curves[curve, 0], work.vectors[0]
    powers, entries, terms = tables.powers[of_slopes], work.entries, work.terms
    shapes, fields = len(powers), elements.springs.shape[1]
    for e in range(len(entries)):
        gauge = elements.sections[elements.section[e], 2 * fields + curve]
        live = if_above(elements.size[e], 0.0, 1.0, 0.0)
        scale = elements.per_length[e] if of_slopes else live
        for a in range(shapes):
            total: Lanes = 0.0
            for field in range(fields):
                total += gauge[field] * entries[e, a * fields + field]
            mixed[a] = total * scale
        for power in range(shapes - of_slopes):
            total = 0.0
            for a in range(shapes):
                if powers[power, a]:
                    total += powers[power, a] * mixed[a]
            terms[e, power] = total
        terms[e, 0] += gauge[fields] * live
    return shapes - of_slopes


@helper
def deflect(given: Given, elements: Elements, work: Work, count: int, turns: bool) -> Lanes:
    """From the rotation's `count` terms to the deflection's. Returns its largest gap at a support.

    That is not finite if any rotation is not.
    """
    terms, rests, x, supports = work.terms, work.rests, given.x, given.supports
    reached: Lanes = 0.0
    for s in range(len(rests)):
        rests[s] = 0.0
    for e in range(len(terms)):
        half = 0.5 * elements.size[e]
        for t in range(work.condensed.shape[2] - 2 * len(given.turning)):
            terms[e, t] += elements.shears[e, t] * given.flexibility[0]
        at_right: Lanes = 0.0
        at_left: Lanes = 0.0
        for power in range(count, 0, -1):
            terms[e, power] = term = terms[e, power - 1] * (half * (1 / power))
            at_right += term
            at_left = -(at_left + term)
        terms[e, 0] = reached - at_left
        reached = terms[e, 0] + at_right
        for s in range(len(rests)):
            rests[s] = if_above(supports[s], x[e] + half, reached, rests[s])
    last = len(rests) - 1
    turn = (rests[0] - rests[last]) / (supports[last] - supports[0]) if turns else 0.0
    for e in range(len(terms)):
        half = 0.5 * elements.size[e]
        terms[e, 0] += (x[e] + half - supports[0]) * turn - rests[0]
        terms[e, 1] += half * turn
    gap: Lanes = 0.0
    for s in range(len(rests)):
        gap = larger(gap, abs(rests[s] - rests[0] + (supports[s] - supports[0]) * turn))
    return gap + 0.0 * reached


@helper
def raise_peaks(terms: LaneArray, count: int, found: LaneArray, high: int, low: int) -> None:
    """Raise `found[high]` to the curve's maximum, and `found[low]` to that of its negative.

    Only an element that could pass the best so far, and the best of the middles, is searched.
    """
    most, least = found[high], found[low]
    for e in range(len(terms)):
        most, least = larger(most, terms[e, 0]), larger(least, -terms[e, 0])
    found[high] = most
    found[low] = larger(least, found[low])  # for a magnitude, both are one result
    for e in range(len(terms)):
        reach: Lanes = 0.0
        for power in range(1, count):
            reach += abs(terms[e, power])
        for side in range(2):
            sign, peak = 1.0 - 2 * side, low if side else high
            if any_above(sign * terms[e, 0] + reach, found[peak]):
                found[peak] = larger(found[peak], _climb(terms[e], count, sign))


@helper
def _climb(terms: LaneArray, count: int, sign: float) -> Lanes:
    """As `search` does: from the best of some samples, by Newton's method."""
    best: Lanes = -np.inf
    top: Lanes = 0.0
    for sample in range(2 * count - 1):
        local, value = sample / (count - 1) - 1, terms[count - 1]
        for power in range(count - 2, -1, -1):
            value = value * local + terms[power]
        top, best = if_above(sign * value, best, local, top), larger(best, sign * value)
    for _ in range(NEWTON_STEPS + 1):
        value = terms[count - 1]
        slope: Lanes = 0.0
        bend: Lanes = 0.0
        for power in range(count - 2, -1, -1):
            bend, slope, value = bend * top + slope, slope * top + value, value * top + terms[power]
        step = slope / if_above(-1e-200, sign * bend, 2.0 * bend, np.inf)
        moved = -larger(-larger(top - step, -1.0), -1.0)
        if not any_above(abs(moved - top), 1e-9):
            break
        top = moved
    return larger(best, sign * value)
