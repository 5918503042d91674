"""The compiled loop itself."""

from tccfem.beam.values import Array
from tccfem.compiled import loop
from tccfem.compiled.lanes import LaneArray, Lanes, fetch, if_above, larger
from tccfem.fe.line.lanes.arrays import (
    GAP,
    MOVES,
    Elements,
    Given,
    Tables,
    Work,
)
from tccfem.fe.line.lanes.curves import deflect, raise_peaks, read_curve
from tccfem.fe.line.lanes.equations import solve_in_hand
from tccfem.fe.line.lanes.placing import place_elements, place_springs


@loop
def solve_groups(
    sources: tuple[Array, ...],
    store: LaneArray,
    given: Given,
    tables: Tables,
    elements: Elements,
    work: Work,
    turns: bool,
    results: LaneArray,
) -> None:
    entries, fields = work.entries, len(given.turning)
    left = (len(tables.overlap) - 2) * fields
    for group in range(len(results)):
        found = results[group]
        fetch(sources, store, group)
        place_elements(given, elements, tables.loading.shape[1])
        place_springs(given, tables, elements)
        solve_in_hand(given, tables, elements, work, found)
        for field in range(2, fields):
            most: Lanes = 0.0
            for node in range(len(given.x)):
                e = min(node, len(entries) - 1)
                move = abs(entries[e, left + (node - e) * fields + field])
                most = larger(most, if_above(elements.springs[node, field], 0.0, move, 0.0))
            found[MOVES + field] = most
        for curve in range(len(tables.curves)):
            count = read_curve(tables, elements, work, curve)
            if curve == 0:
                found[GAP] = deflect(given, elements, work, count, turns)
                count += 1
            raise_peaks(work.terms, count, found, tables.curves[curve, 1], tables.curves[curve, 2])
