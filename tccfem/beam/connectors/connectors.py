"""Where a connection's connectors stand, and the spacings that the hand methods use."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from tccfem.beam.connectors.joint import JointKeys, Zone, require_few_connectors
from tccfem.beam.positions import require_on_beam, require_stretch
from tccfem.beam.values import (
    SAME_POINT,
    Along,
    Mask,
    Truth,
    Value,
    either,
    entry,
    millimetres,
    picked,
    require,
    row,
)
from tccfem.beam.worked import Formula, Worked

SMEARED_UP_TO = 0.05  # of the span: the widest spacing that CEN/TS 19103 lets a model smear
_GIVEN = "connection.effective_spacing"
_RULE = "0.75 * s_min + 0.25 * s_max"
_EFFECTIVE = Formula(f"s_ef = {_RULE}", "mm", "EN 1995-1-1 Eq. (9.17)").recalled(_GIVEN)
_OUT_OF_RANGE = replace(_EFFECTIVE, equation=f"s_ef = max({_RULE}, L / n)")


@dataclass(frozen=True)
class Connectors:
    """The connectors of one connection, from left to right.

    Beams of a batch with fewer connectors than the rest end in entries that are not `real`.
    """

    x: Along
    real: Mask
    length: float
    spacing_min: float
    spacing_max: float
    zones: tuple[tuple[float, float, float], ...]  # start, end, spacing; none for positions
    given_spacing: float | None = None

    @cached_property
    def count(self) -> float:
        return self.real.sum(axis=-1, keepdims=True)

    @cached_property
    def borders(self) -> Along:
        """The ends of the stretch that each connector serves: halfway to its neighbours."""
        halfway = np.where(
            self.real[..., 1:], (self.x[..., :-1] + self.x[..., 1:]) / 2, self.length
        )
        return row(0.0, halfway, self.length)

    @property
    def steps(self) -> Along:
        """Where the local spacing changes."""
        if not self.zones:
            return self.borders
        return row(*((one[1] + other[0]) / 2 for one, other in pairwise(self.zones)), 0.0)

    @property
    def bare_ends(self) -> Along:
        """The ends of the bare stretches that are too long to smear."""
        return row(*(end * long for *ends, _, long in self._bare for end in ends), 0.0)

    def local_spacing(self, x: Along) -> Along:
        """The s of Eq. (B.10): the nearest zone's spacing, or that at the nearest connector.

        A long bare stretch is outside that rule, so the connector beside it takes all of its flow.
        """
        if self.zones:
            spacing = self.zones[0][2] + 0 * x
            for before, (start, _, own) in pairwise(self.zones):
                spacing = np.where(x >= (before[1] + start) / 2, own, spacing)
            for start, end, served, long in self._bare:
                spacing = spacing + served * (long & (x >= start) & (x <= end))
            return spacing
        spacings = self._spacings_at_positions
        if x.ndim == spacings.ndim == 1:
            return spacings[np.searchsorted(self.borders[1:-1], x)]
        return picked(spacings, (x[..., None] > self.borders[..., None, 1:-1]).sum(axis=-1))

    @cached_property
    def _bare(self) -> list[tuple[float, float, float, bool]]:
        """Each long bare stretch: its ends, what a neighbour serves of it, and in which beams."""
        starts = [0.0, *(zone[1] for zone in self.zones)]
        ends = [*(zone[0] for zone in self.zones), self.length]
        found = []
        for number, (start, end) in enumerate(zip(starts, ends, strict=True)):
            if self.zones and np.any(long := end - start > SMEARED_UP_TO * self.length):
                neighbours = 2 if 0 < number < len(self.zones) else 1
                found.append((start, end, (end - start) / neighbours, long))
        return found

    @cached_property
    def _spacings_at_positions(self) -> Along:
        """The length that each serves. Connectors close enough to smear share a short bare end."""
        served = np.diff(self.borders, axis=-1)
        for end, neighbour in ((0, 1), (-1, -2)) if served.shape[-1] > 2 else ():
            own, pitch = entry(served, end), entry(served, neighbour)
            bare = own - 1.5 * pitch  # what lies more than one spacing past the outer connector
            shared = np.maximum(pitch, bare) <= SMEARED_UP_TO * self.length
            np.minimum(own, pitch, out=own, where=shared)
        return served

    @property
    def rule_holds(self) -> Truth:
        """The range of EN 1995-1-1:2004, 9.1.3(3)."""
        return self.spacing_max <= 4 * self.spacing_min * (1 + 1e-9)

    @cached_property
    def effective_spacing(self) -> float:
        if self.spacing_min is self.spacing_max and self.given_spacing is None:
            return self.spacing_min
        return self.spacing_step.value

    @property
    def spacing_step(self) -> Worked:
        """Out of the rule's range, s_ef is not less than the mean spacing."""
        if self.given_spacing is not None:
            return Worked("s_ef", self.given_spacing, "mm", _GIVEN)
        sizes = {"s_min": self.spacing_min, "s_max": self.spacing_max}
        found = _EFFECTIVE.worked(**sizes)
        if not np.all(self.rule_holds):
            wider = _OUT_OF_RANGE.worked(L=self.length, n=self.count, **sizes)
            found = replace(wider, value=either(self.rule_holds, found.value, wider.value))
        return found.called("s_ef", "for s_max a bare end of the beam counts twice")


def lay_out(connection: JointKeys, length: float) -> Connectors | None:
    found, given = _placed(connection, length), connection.effective_spacing
    if found is None or given is None:
        return found
    problem = f"must be at least the closest spacing, {millimetres(found.spacing_min)}"
    require(given >= found.spacing_min * (1 - 1e-9), problem, "effective_spacing", given)
    return replace(found, given_spacing=given)


def _placed(connection: JointKeys, length: float) -> Connectors | None:
    for number, turn in enumerate(getattr(connection, "lean_turns", None) or (), 1):
        require_on_beam(turn, length, f"lean_turns.{number}")
    if connection.positions is not None:
        return _at_positions(connection.positions, length)
    if (spacing := connection.spacing) is not None:
        x, real = _centred(0.0, length, spacing, "spacing")
        whole = (0.0, length, spacing)
        np.copyto(x, length, where=~real)
        return Connectors(x, real, length, spacing, spacing, (whole,))
    return None if connection.zones is None else _in_zones(connection.zones, length)


def _centred(start: float, end: float, spacing: float, key: str) -> tuple[Along, Mask]:
    count = np.floor((end - start) / spacing + 1e-9)
    problem = f"leaves no connector: at most {millimetres(end - start)} is wanted"
    require(count >= 1, problem, key, spacing)
    number = _numbers(count, spacing, key)
    x = number - (count - 1) / 2
    x *= spacing  # in place, which halves the time for a batch
    x += (start + end) / 2
    return x, number < count


def _from_first(first: float, end: float, spacing: float, key: str) -> tuple[Along, Mask]:
    """As many as fit, with one on the `end` itself if it falls there."""
    count = np.floor(np.maximum(end - first, 0) / spacing + 1e-9) + 1
    number = _numbers(count, spacing, key)
    return np.clip(first + number * spacing, 0, end), number < count


def _numbers(count: float, spacing: float, key: str) -> Along:
    require_few_connectors(count, key, spacing)
    return np.arange(float(np.max(count)))


def _at_positions(positions: Sequence[float], length: float) -> Connectors:
    for number, position in enumerate(positions, 1):
        if not (type(position) is type(length) is float and 0 <= position <= length):
            require_on_beam(position, length, f"positions.{number}")
    x = np.sort(np.clip(row(*positions), 0, length), axis=-1)
    gaps = np.diff(x, axis=-1) if x.shape[-1] > 1 else row(length)
    widest = _widest(gaps, entry(x, 0) - entry(gaps, 0), entry(x, -1) + entry(gaps, -1), length)
    closest = gaps.min(axis=-1, keepdims=True)
    return Connectors(x, np.ones(x.shape, bool), length, closest, widest, ())


def _widest(spacings: Along, start: Value, end: Value, length: float) -> float:
    """s_max. The ends of the beam, before `start` and past `end`, are bare and count twice."""
    return row(spacings, 2 * start, 2 * (length - end)).max(axis=-1, keepdims=True)


def _in_zones(zones: Sequence[Zone], length: float) -> Connectors:
    stretches, placed, bare = [], [], []
    reached, total, last, slack = 0.0, 0, -np.inf, SAME_POINT * length
    for number, zone in enumerate(zones, 1):
        key = f"zones.{number}"
        start = reached if zone.start is None else zone.start
        end = length if zone.end is None else zone.end
        require_stretch(start, end, length, key)
        problem = f"overlaps the zone before it, which ends at {millimetres(reached)}"
        require(start >= reached - slack, problem, f"{key}.start", start)
        if (first := zone.first) is None:
            x, real = _centred(start, end, zone.spacing, f"{key}.spacing")
        else:
            problem = f"must lie in its zone, from {millimetres(start)} to {millimetres(end)}"
            require(
                (first >= start - slack) & (first <= end + slack), problem, f"{key}.first", first
            )
            problem = "is where the zone before it has its last connector"
            require(first > last + slack, problem, f"{key}.first", first)
            x, real = _from_first(first, end, zone.spacing, f"{key}.spacing")
            # What lies more than one spacing before it is bare.
            start = np.maximum(start if number > 1 else 0.0, first - zone.spacing)
        last = np.where(real, x, -np.inf).max(axis=-1, keepdims=True)
        total = total + real.sum(axis=-1, keepdims=True)
        require_few_connectors(total, "zones")
        placed.append(np.where(real, x, np.inf))
        if first is not None and number == len(zones):
            end = np.minimum(last + zone.spacing, length)
        stretches.append((start, end, zone.spacing))
        bare += [start - reached] * (number > 1)
        reached = end
    x = np.sort(row(*placed), axis=-1)
    spacings = row(*(zone.spacing for zone in zones))
    widest = _widest(row(spacings, *bare), stretches[0][0], stretches[-1][1], length)
    closest = spacings.min(axis=-1, keepdims=True)
    real = np.isfinite(x)
    return Connectors(np.where(real, x, length), real, length, closest, widest, tuple(stretches))
