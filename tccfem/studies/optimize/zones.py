"""Zones of two spacings that a builder can mark out: each gap is one spacing or the other."""

import math
from collections.abc import Sequence
from itertools import pairwise

from tccfem.beam import Beam, Zone

Stretch = tuple[float, float, float]  # start, end, spacing


def stretches(beam: Beam, near: float, far: float, share: int, margin: float) -> list[Stretch]:
    """`near` over 1/`share` of a span beside each support, else `far`; none in the margins."""
    supports, borders = beam.support_x.tolist(), [0.0]
    spacings = [near if supports[0] == 0 else far]
    for left, right in pairwise(sorted({0.0, *supports, beam.length})):
        if left in supports:
            borders.append(left + (right - left) / share)
            spacings.append(far)
        if right in supports:
            borders.append(right - (right - left) / share)
            spacings.append(near)
    borders = [min(max(x, margin), beam.length - margin) for x in (*borders, beam.length)]
    return [(*ends, s) for ends, s in zip(pairwise(borders), spacings, strict=True)]


def without_odd_gaps(wanted: Sequence[Stretch]) -> list[Zone]:
    """Each border moves onto a connector. Working out from the middle keeps a symmetry."""
    low, high = wanted[0][0], wanted[-1][1]
    middle = next(n for n, (_, end, _) in enumerate(wanted) if end >= (low + high) / 2)
    start, end, spacing = wanted[middle]
    centre, room = (start + end) / 2, min(start + end - 2 * low, 2 * high - start - end)
    count = _steps(end - start, room, spacing)
    left = math.floor(centre - count * spacing / 2 + 0.5)  # a whole millimetre
    right, counts = left + count * spacing, {middle: count}
    reached = float(left)
    for n in reversed(range(middle)):
        counts[n] = _steps(reached - wanted[n][0], reached - low, wanted[n][2])
        reached -= counts[n] * wanted[n][2]
    for n in range(middle + 1, len(wanted)):
        counts[n] = _steps(wanted[n][1] - right, high - right, wanted[n][2])
        right += counts[n] * wanted[n][2]
    return _zones(reached, [(counts[n], wanted[n][2]) for n in sorted(counts)], low, high)


def _steps(wish: float, room: float, spacing: float) -> int:
    return max(0, math.floor(min(wish / spacing + 0.5, room / spacing) + 1e-9))


def _zones(first: float, runs: list[tuple[int, float]], low: float, high: float) -> list[Zone]:
    """`runs` are the steps from the `first` connector on. A zone ends on its last connector."""
    runs = [run for run in runs if run[0]] or runs[:1]
    zones: list[Zone] = []
    last, start = first, min(low, first)
    for number, (count, spacing) in enumerate(runs, 1):
        own, last = last + spacing * bool(zones), last + count * spacing
        end = last
        if number == len(runs):  # it takes the rest, short of room for one more
            end = max(last, high if high < last + spacing else last + spacing / 2)
        zones.append(Zone(start=start, end=end, first=own, spacing=spacing))
        start = end
    return zones
