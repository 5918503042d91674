"""Where an imposed load may stand: on some of the spans, or on part of a single one."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from tccfem.beam import Beam, PointLoad
from tccfem.beam.along import per_beam
from tccfem.beam.loads import LinearLoad, Load, SpreadLoad
from tccfem.beam.rows import Diverged, agreed, simplified
from tccfem.beam.values import SAME_POINT, Varying, entries, row
from tccfem.design.loading.actions import Action

MAX_ZONES = 6


def span_borders(beam: Beam) -> list[float]:
    """The ends of the spans and overhangs."""
    supports = ((per_beam(x), x / beam.length) for x in entries(beam.support_x))
    inner = [x for x, share in supports if agreed((share > 1e-6) & (share < 1 - 1e-6))]
    return [0.0, *inner, beam.length]


def load_borders(beam: Beam, action: Action) -> list[float]:
    """The ends of the stretches that are loaded or not.

    A simple span is cut where the spacing changes: the wider one starts there, and the shear is
    largest with the load on one side only. Such a load also reverses the slip at inclined screws.
    """
    if _between_props(beam, action):
        return _in_order([*span_borders(beam), *(prop.at for prop in beam.props)])
    if not beam.simply_supported:
        return span_borders(beam)
    cuts: list[Varying] = [0.0, beam.length]
    for joint, connectors in zip(beam.connections, beam.connectors, strict=True):
        if connectors is None:
            continue
        if zoned := 0 < len(connectors.zones) <= MAX_ZONES:
            cuts.append(connectors.steps)
        if not zoned or joint.kind.one_way:
            cuts += [beam.length * quarter / 4 for quarter in (1, 2, 3)]
    return _in_order(cuts)


def _in_order(places: Sequence[Varying]) -> list[float]:
    """Each once. The beams of a batch must have equally many."""
    x = np.sort(row(*places))
    new = np.diff(x, prepend=-np.inf) > 0
    if not np.all((counts := new.sum(axis=-1)) == counts.max()):
        raise Diverged(counts)
    return [simplified(per_beam(own)) for own in entries(x[new].reshape(*x.shape[:-1], -1))]


def _between_props(beam: Beam, action: Action) -> bool:
    return action.temporary and bool(beam.props)


def pieces(beam: Beam, action: Action) -> list[Action]:
    """An action cut into its stretches. A point load goes with that of its centre."""
    borders, whole = load_borders(beam, action), action.temporary or not action.imposed
    if len(borders) == 2 or (beam.simply_supported and whole and not _between_props(beam, action)):
        return [action]
    found: dict[int | None, list[tuple[Load, str]]] = {}
    for load, source in zip(action.loads, action.sources, strict=True):
        for stretch, piece in _cut(load, borders):
            found.setdefault(stretch, []).append((piece, source))
    return [
        replace(action, loads=loads, sources=sources, stretch=stretch)
        for stretch, own in found.items()
        for loads, sources in [zip(*own, strict=True)]
    ]


def _cut(load: Load, borders: list[float]) -> Iterator[tuple[int | None, Load]]:
    if isinstance(load, SpreadLoad):
        last = borders[-1] if load.end is None else load.end
        for stretch, (left, right) in enumerate(pairwise(borders)):
            start, end = per_beam(np.maximum(load.start, left)), per_beam(np.minimum(last, right))
            if agreed(end - start <= 2 * SAME_POINT * borders[-1]):
                continue
            if isinstance(load, LinearLoad):
                yield stretch, load.between(start, end, borders[-1])
            else:
                yield stretch, replace(load, start=start, end=end)
    elif isinstance(load, PointLoad):
        # One that stands on a border belongs to neither side.
        on_border = any(agreed(abs(load.at - x) <= SAME_POINT * borders[-1]) for x in borders[1:-1])
        stretch = sum(agreed(x < load.at) for x in borders[1:-1])
        yield len(borders) - 1 + stretch if on_border else stretch, load
    else:
        yield None, load


def place_in_words(beam: Beam, action: Action, stretches: Collection[int]) -> str:
    """As in "on span 1, 3" or "from 1500 mm"."""
    borders = load_borders(beam, action)
    count = len(borders) - 1
    loaded = sorted(stretch for stretch in stretches if stretch < count)
    words = [f"at {borders[n - count + 1]:.0f} mm" for n in sorted(stretches) if n >= count]
    if not (beam.simply_supported or _between_props(beam, action)):
        spans = ", ".join(str(stretch + 1) for stretch in loaded)
        return " and ".join([f"on span {spans}"] * bool(loaded) + words)
    starts = [n for n in loaded if n - 1 not in loaded]
    ends = [n + 1 for n in loaded if n + 1 not in loaded]
    for start, end in zip(starts, ends, strict=True):
        since = f"from {borders[start]:.0f} mm " * (start > 0)
        words.append(f"{since}{f'up to {borders[end]:.0f} mm' * (end < count)}".strip())
    return " and ".join(filter(None, words))
