"""Gauss' elimination along the beam: first within each kind of element, then node by node.

Matrices are symmetric, and only their upper halves are kept. Loads are further columns, with a
minus sign, so that a matrix times its values is zero in the rows of the unknowns.
"""

import numpy as np

from tccfem.compiled import helper
from tccfem.compiled.lanes import LaneArray, Lanes, any_above, if_above, larger
from tccfem.fe.line.lanes.arrays import ERROR, FORCE, SHORT, Elements, Given, Tables, Work

KEPT = 1e-6  # a pivot below this share of its stiffness has lost too many digits


@helper
def solve_in_hand(
    given: Given, tables: Tables, elements: Elements, work: Work, found: LaneArray
) -> None:
    """Fill in the entries, and what is `found` of how far they can be trusted."""
    for e in range(len(work.entries)):
        if elements.like[e] == e:
            condense(given, tables, elements, work, e)
    found[SHORT] = eliminate_nodes(given, elements, work)
    substitute(given, tables, elements, work)
    found[ERROR], found[FORCE] = imbalance(given, tables, elements, work)


@helper
def eliminate(matrix: LaneArray, count: int) -> None:
    """The first `count` unknowns. Their rows become the factors by which each follows the rest."""
    for k in range(count):
        pivot = matrix[k, k]
        flexibility = 1.0 / if_above(abs(pivot), 0.0, pivot, np.inf)  # an absent field has none
        for i in range(k + 1, len(matrix)):
            if any_above(abs(matrix[k, i]), 0.0):
                factor = matrix[k, i] * flexibility
                for j in range(i, len(matrix)):
                    matrix[i, j] -= factor * matrix[k, j]
                matrix[k, i] = factor


@helper
def condense(given: Given, tables: Tables, elements: Elements, work: Work, e: int) -> None:
    """Keep how the inner amplitudes follow the other entries, and the matrix that is left."""
    kept, size, (shapes, terms) = work.condensed[e], elements.size[e], tables.loading.shape
    fields, law = len(given.turning), elements.sections[elements.section[e]]
    left, inner, ends = shapes - 2, (shapes - 2) * fields, 2 * fields
    for t in range(terms):
        # These two add up to the constant that a redundant shear is.
        mean = tables.loading[left, t] + tables.loading[left + 1, t]
        kept[inner + ends, ends + t] = -mean * size * given.flexibility[0]
    for a in range(left, shapes):
        for b in range(a, shapes):
            bar, bed = tables.straining[a, b] * elements.per_length[e], tables.overlap[a, b] * size
            for i in range(fields):
                for j in range(fields):
                    own = bar * law[i, j] + bed * law[fields + i, j]
                    kept[a * fields + i, (b - left) * fields + j] = own
        for t in range(terms):
            for i in range(fields):
                kept[a * fields + i, ends + t] = -tables.loading[a, t] * size * given.turning[i]
    for a in range(left):
        _condense_inner(given, tables, law, size, elements.per_length[e], work.element, kept, a)


@helper
def _condense_inner(
    given: Given,
    tables: Tables,
    law: LaneArray,
    size: Lanes,
    per_length: Lanes,
    matrix: LaneArray,
    kept: LaneArray,
    a: int,
) -> None:
    """No inner function is tied to another, and only bedding ties it to the ends."""
    fields, (shapes, terms), overlap = len(given.turning), tables.loading.shape, tables.overlap
    left, inner, ends = shapes - 2, (shapes - 2) * fields, 2 * fields
    bedded, load = tables.bedded, len(matrix) - 1
    for i in range(fields):
        for j in range(i, fields):
            matrix[i, j] = law[i, j] * per_length + overlap[a, a] * size * law[fields + i, j]
        for n in range(len(bedded)):
            matrix[i, fields + n] = size * law[fields + i, bedded[n]]
        matrix[i, load] = -size * given.turning[i]
    for i in range(fields, load + 1):
        for j in range(i, load + 1):
            matrix[i, j] = 0.0
    eliminate(matrix, fields)
    for i in range(fields - 1, -1, -1):
        follows = kept[a * fields + i]
        for j in range(fields, load + 1):
            for k in range(i + 1, fields):
                matrix[i, j] -= matrix[i, k] * matrix[k, j]
        for n in range(len(bedded)):
            follows[bedded[n]] = overlap[a, left] * matrix[i, fields + n]
            follows[fields + bedded[n]] = overlap[a, left + 1] * matrix[i, fields + n]
        for t in range(terms):
            follows[ends + t] = tables.loading[a, t] * matrix[i, load]
    for n in range(len(bedded)):
        for side in range(2):
            share, own = overlap[a, left + side], kept[inner + side * fields + bedded[n]]
            for m in range(len(bedded)):
                lost = share * matrix[fields + min(n, m), fields + max(n, m)]
                for other in range(side, 2):
                    own[other * fields + bedded[m]] += overlap[a, left + other] * lost
            for t in range(terms):
                own[ends + t] += share * tables.loading[a, t] * matrix[fields + n, load]
    for t in range(terms):
        share = tables.loading[a, 0] * tables.loading[a, t]
        kept[inner + ends, ends + t] += share * matrix[load, load]


@helper
def eliminate_nodes(given: Given, elements: Elements, work: Work) -> Lanes:
    """Returns by how much the weakest pivot falls short; above zero, the answer is not trusted."""
    fronts, terms = work.fronts, work.condensed.shape[2] - 2 * len(given.turning)
    fields, nodes, load = len(given.turning), len(fronts), fronts.shape[1] - 1
    ends, inner = 2 * fields, work.condensed.shape[1] - work.condensed.shape[2]
    short: Lanes = 0.0
    for node in range(nodes):
        # Beyond the last node there is an element of no length, whose matrix is zero.
        front, own = fronts[node], work.condensed[elements.like[node]]
        shear, law = elements.shears[node], elements.sections[elements.section[node]]
        for i in range(ends):
            for j in range(i, ends):
                front[i, j] = own[inner + i, j]
            total: Lanes = 0.0
            for t in range(terms):
                total += own[inner + i, ends + t] * shear[t]
            front[i, load] = total
        for r in range(ends, load):
            level, total = shear[terms + r - ends], 0.0
            for i in range(ends):
                front[i, r] = own[inner + i, ends] * level
            for s in range(r, load):
                front[r, s] = own[inner + ends, ends] * level * shear[terms + s - ends]
            for t in range(terms):
                total += own[inner + ends, ends + t] * shear[t]
            front[r, load] = total * level
        front[load, load] = 0.0
        for i in range(fields):
            initial = if_above(elements.size[node], 0.0, law[i, fields], 0.0)
            front[i, load] -= initial
            front[fields + i, load] += initial
            front[i, i] += elements.springs[node, i]
        for i in range(fields if node else load, load):  # what the last front has left over
            row = i - fields if i < ends else i
            for j in range(i, load + 1):
                front[row, j - fields if j < ends else j] += fronts[node - 1, i, j]
        eliminate(front, fields if node < nodes - 1 else load)
        before = work.condensed[elements.like[max(node - 1, 0)]]
        for i in range(fields):
            whole = own[inner + i, i] + before[inner + fields + i, fields + i]
            short = larger(short, if_above(abs(front[i, i]), 0.0, KEPT * whole - front[i, i], 0.0))
    return short


@helper
def substitute(given: Given, tables: Tables, elements: Elements, work: Work) -> None:
    """From the last node back to the first: fill in every element's entries."""
    fronts, values, entries, kept = work.fronts, work.front, work.entries, work.condensed
    fields, last, load = len(given.turning), len(fronts) - 1, len(values) - 1
    ends, inner = 2 * fields, kept.shape[1] - kept.shape[2]
    shears, terms, bedded = elements.shears, kept.shape[2] - ends, tables.bedded
    values[load] = 1.0
    for node in range(last, -1, -1):
        for i in range(fields):
            values[fields + i] = values[i]
        for k in range((load if node == last else fields) - 1, -1, -1):
            total: Lanes = 0.0
            for j in range(k + 1, load + 1):
                total -= fronts[node, k, j] * values[j]
            values[k] = total
        if node == last:
            continue
        for r in range(ends, load):
            shears[node, 0] += values[r] * shears[node, terms + r - ends]
        for j in range(kept.shape[2]):
            entries[node, inner + j] = values[j] if j < ends else shears[node, j - ends]
        like = elements.like[node]
        for k in range(inner):
            total = 0.0
            for n in range(len(bedded)):
                j = bedded[n]
                total -= (
                    kept[like, k, j] * values[j] + kept[like, k, fields + j] * values[fields + j]
                )
            for t in range(terms):
                total -= kept[like, k, ends + t] * shears[node, t]
            entries[node, k] = total


@helper
def imbalance(given: Given, tables: Tables, elements: Elements, work: Work) -> tuple[Lanes, Lanes]:
    """Work the nodes' forces out again from the law: the largest that is left, and that acts."""
    entries, (shapes, terms), bedded = work.entries, tables.loading.shape, tables.bedded
    fields, spread, passed = len(given.turning), work.vectors, work.vectors[2]
    left, right, last = (shapes - 2) * fields, (shapes - 1) * fields, len(entries) - 1
    error: Lanes = 0.0
    force: Lanes = 0.0
    for e in range(last + 1):
        law, size = elements.sections[elements.section[e]], elements.size[e]
        on_left: Lanes = 0.0
        on_right: Lanes = 0.0
        for t in range(terms):
            on_left += tables.loading[shapes - 2, t] * elements.shears[e, t]
            on_right += tables.loading[shapes - 1, t] * elements.shears[e, t]
        for side in range(2):
            for n in range(len(bedded)):
                total: Lanes = 0.0
                for a in range(shapes):
                    total += (
                        tables.overlap[shapes - 2 + side, a] * entries[e, a * fields + bedded[n]]
                    )
                spread[side, n] = total
        for i in range(fields):
            total, start, end = 0.0, on_left * given.turning[i], on_right * given.turning[i]
            for j in range(fields):
                total += law[i, j] * (entries[e, right + j] - entries[e, left + j])
            for n in range(len(bedded)):
                start -= law[fields + i, bedded[n]] * spread[0, n]
                end -= law[fields + i, bedded[n]] * spread[1, n]
            total = total * elements.per_length[e] + if_above(size, 0.0, law[i, fields], 0.0)
            over = elements.springs[e, i] * entries[e, left + i] - total - start * size
            over = abs(over + passed[i]) if e else abs(over)
            passed[i] = total - end * size
            if e == last:
                over = larger(
                    over, abs(passed[i] + elements.springs[e + 1, i] * entries[e, right + i])
                )
            error = larger(error, over * given.as_force[i])
            force = larger(force, (abs(total) + abs(law[i, fields])) * given.as_force[i])
    return error, force
