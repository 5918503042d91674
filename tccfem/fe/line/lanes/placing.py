"""From what is given for each stretch of the beam, to what each element and each node has."""

import numpy as np

from tccfem.compiled import helper
from tccfem.compiled.lanes import Lanes, any_above, if_above, larger
from tccfem.fe.line.lanes.arrays import Elements, Given, Tables

EQUAL = 1e-12  # sizes that differ by less than this share do so by rounding
HELD = 1e60  # a spring beside which any other stiffness is lost in rounding
RECENT = 8  # elements among which an equal one is sought


@helper
def place_elements(given: Given, elements: Elements, terms: int) -> None:
    x, borders, size, stretch = given.x, given.borders, elements.size, elements.stretch
    shears, sections, stepped = elements.shears, elements.sections, len(given.sections) > 1
    for e in range(len(x) - 1):
        size[e] = x[e + 1] - x[e]
        elements.per_length[e] = 1.0 / if_above(size[e], 0.0, size[e], np.inf)
        middle = x[e] + 0.5 * size[e]
        start, end, number = borders[0], borders[1], 0.0 * middle
        for j in range(shears.shape[1]):
            shears[e, j] = given.shears[0, j]
        for s in range(1, len(given.shears)):
            within = -larger(borders[s] - middle, middle - borders[s + 1])
            if any_above(within, 0.0):
                start = if_above(within, 0.0, borders[s], start)
                end = if_above(within, 0.0, borders[s + 1], end)
                number = if_above(within, 0.0, 1.0 * s, number)
                for j in range(shears.shape[1]):
                    shears[e, j] = if_above(within, 0.0, given.shears[s, j], shears[e, j])
        # The same polynomial, in the variable that runs from -1 to 1 over this element.
        per_length = 1.0 / (end - start)
        shift, scale = (middle + middle - start - end) * per_length, size[e] * per_length
        for done in range(terms - 1):
            for t in range(terms - 2, done - 1, -1):
                shears[e, t] += shift * shears[e, t + 1]
        for done in range(1, terms):
            for t in range(done, terms):
                shears[e, t] *= scale

        stretch[e] = number if stepped else 0.0
        find_equal(elements, e)
        for s in range(len(given.sections) if elements.section[e] == e else 0):
            if any_above(stretch[e], s - 0.5):
                for i in range(sections.shape[1]):
                    for j in range(sections.shape[2]):
                        own = given.sections[s, i, j]
                        sections[e, i, j] = if_above(stretch[e], s - 0.5, own, sections[e, i, j])


@helper
def find_equal(elements: Elements, e: int) -> None:
    """An earlier element with the same section, and one that also has the same size."""
    size, stretch = elements.size, elements.stretch
    elements.like[e] = elements.section[e] = e
    for before in range(e - 1, max(e - RECENT, 0) - 1, -1):
        other = elements.like[before]
        if not any_above(abs(stretch[e] - stretch[other]), 0.0):
            elements.section[e] = elements.section[other]
            if not any_above(abs(size[e] - size[other]), EQUAL * size[e]):
                elements.like[e] = other
                break


@helper
def place_springs(given: Given, tables: Tables, elements: Elements) -> None:
    """Each hold and each connector goes to the nearest node."""
    places, springs, stop = given.places, elements.springs, 0
    borders = given.borders
    low: Lanes = -np.inf
    for node in range(len(springs)):
        for field in range(springs.shape[1]):
            springs[node, field] = 0.0
        high = _parting(given, elements, node)
        for border in range(len(borders)):
            within = -larger(low - borders[border], borders[border] - high)
            if any_above(within, 0.0):
                for field in range(springs.shape[1]):
                    springs[node, field] += (
                        if_above(within, 0.0, HELD, 0.0) * given.holds[border, field]
                    )
        low = high
    for run in range(len(tables.runs)):
        field, first, stop = tables.runs[run, 0], stop, stop + tables.runs[run, 1]
        low = -np.inf
        for node in range(len(springs)):
            high = _parting(given, elements, node)
            for spring in range(first, stop):
                if not any_above(high, places[spring]):
                    break
                taken = if_above(high, places[spring], 1.0, 0.0)
                own = if_above(low, places[spring], 0.0, given.springs[spring])
                springs[node, field] += own * taken
                first += spring == first and not any_above(1.0, taken)
            low = high


@helper
def _parting(given: Given, elements: Elements, node: int) -> Lanes:
    """Up to where this node is the nearest."""
    size = elements.size[node]
    return if_above(size, 0.0, given.x[node] + 0.5 * size, np.inf)
