"""The buildable layouts of connectors that an optimisation chooses from."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import Any, NamedTuple

from tccfem.beam import Beam, Zone
from tccfem.beam.connectors.connectors import SMEARED_UP_TO, lay_out
from tccfem.beam.connectors.joint import SPACINGS, JointKeys
from tccfem.beam.kinds import LENGTH
from tccfem.beam.values import require
from tccfem.design.checks.connectors import joints_of
from tccfem.design.checks.connectors.rules import JointRules
from tccfem.design.checks.ends import clear_of_cuts
from tccfem.io.case.document import Document
from tccfem.layout.notes import shortest_span
from tccfem.studies.optimize.choices import read_lengths, require_few
from tccfem.studies.optimize.variants import changed, mm
from tccfem.studies.optimize.zones import stretches, without_odd_gaps

MAX_ROWS = 3
USUAL_SPACINGS = (50, 60, 80, 100, 125, 150, 175, 200, 250, 300, 400, 500, 600, 800, 1000)
END_ZONES = (6, 4, 3)  # a zone beside a support is the span over one of these
_ZONE_KEYS = {"from": "start", "first": "first", "to": "end", "spacing": "spacing"}

Places = float | Sequence[Zone]  # of one joint's connectors: a spacing throughout, or zones


class Room(NamedTuple):
    """All that a section decides of one joint's layouts. With no `rows`, the case's own stay."""

    joint: int
    closest: float
    margin: float
    rows: int


@dataclass(frozen=True, eq=False)
class Pattern:
    """The spacing is `near` over 1/`share` of each span beside its supports, and else `far`.

    With a `share` of 0 it is `near` throughout. With 0 `rows`, the case's own stay.
    """

    rows: int
    near: float
    far: float
    share: int
    places: dict[int, Places]  # by the index of the joint

    @property
    def words(self) -> str:
        zoned = f" (L/{self.share} at supports), else {mm(self.far)}" * bool(self.share)
        return f"{f'in {self.rows} rows ' * (self.rows > 1)}at {mm(self.near)}{zoned}"

    def on(self, document: Document) -> Document:
        for index, places in self.places.items():
            rows = {"rows": self.rows} if self.rows else {}
            document = changed(document, "connection", index, keys_for(places) | rows)
        return document

    def counts(self, beam: Beam) -> dict[int, int]:
        """Of the fasteners or notches in each joint, without making the beam."""
        found = {}
        for index, places in self.places.items():
            zoned = isinstance(places, Sequence)
            keys: dict[str, Any] = {"zones" if zoned else "spacing": places}
            laid, joint = lay_out(JointKeys(**keys), beam.length), beam.connections[index]
            assert laid is not None
            in_a_row = joint.kind.per_position / (joint.rows or 1)
            found[index] = round(len(laid.x) * in_a_row * (self.rows or joint.rows or 1))
        return found


def counts(beam: Beam) -> dict[int, int]:
    """Of the fasteners or notches in each joint that has any, by its index."""
    joints = enumerate(zip(beam.connectors, beam.connections, strict=True))
    return {n: len(laid.x) * int(joint.kind.per_position) for n, (laid, joint) in joints if laid}


def rooms_of(beam: Beam) -> tuple[Room, ...]:
    def rows(joint: JointRules) -> int:
        # A tested K_u, or a stated cover in fire, holds only for the case's own rows.
        tied = joint.connection.stiffness_ultimate or (beam.fire and beam.fire.side_cover)
        return 0 if tied else min(joint.rows_that_fit, MAX_ROWS)

    joints = [joint for joint in joints_of(beam) if joint.connectors]
    return tuple(Room(j.number - 1, j.least_spacing, _end_margin(j), rows(j)) for j in joints)


def patterns(beam: Beam, rooms: Sequence[Room], spacings: Sequence[str]) -> Iterator[Pattern]:
    """One spacing throughout, or one beside the supports and another between them."""
    require(bool(rooms), "the case has no connectors: give a connection a spacing")
    closest = max(room.closest for room in rooms)
    widest = math.inf if only_notches(beam) else widest_smeared(beam)
    usual = [size for size in USUAL_SPACINGS if closest <= size <= widest]
    sizes = sorted(set(read_lengths("spacings", spacings, LENGTH, beam) or usual))
    problem = "must be listed: no usual one both fits these connectors and is within 5% of the span"
    require(bool(sizes), problem, "spacings")
    require_few(len(sizes) ** 2 * len(END_ZONES) // (1 if beam.clamped.any() else 2), "layouts")
    # The effective spacing of EN 1995-1-1, 9.1.3 holds up to a ratio of 4. At a clamp nothing
    # slips, so there the connectors may do more further out.
    pairs = [
        (near, far)
        for near, far in product(sizes, sizes)
        if near < far <= 4 * near or (beam.clamped.any() and far < near <= 4 * far)
    ]
    along = [(s, s, 0) for s in sizes] + [(*pair, n) for pair in pairs for n in END_ZONES]
    single = [
        Pattern(0, *own, {room.joint: _places(beam, room.margin, *own) for room in rooms})
        for own in along
    ]
    for rows in range(1, min(room.rows for room in rooms) + 1) or [0]:
        yield from (replace(own, rows=rows) for own in single)


def only_notches(beam: Beam) -> bool:
    """They need so much timber between them that they are seldom close enough to be smeared."""
    return all(joint.connection.type == "notch" for joint in joints_of(beam) if joint.connectors)


def widest_smeared(beam: Beam) -> float:
    """CEN/TS 19103 lets the hand method smear connectors up to 5% of the span apart."""
    return float(SMEARED_UP_TO * shortest_span(beam) * (1 + 1e-9))


def keys_for(places: Places) -> dict[str, Any]:
    """As a [[connection]] has them."""
    unset = dict.fromkeys(SPACINGS)
    if not isinstance(places, Sequence):
        return unset | {"spacing": mm(places)}
    zones = [{key: getattr(zone, name) for key, name in _ZONE_KEYS.items()} for zone in places]
    return unset | {"zones": [{k: mm(x) for k, x in own.items() if x is not None} for own in zones]}


def uniform(length: float, margin: float, spacing: float) -> Places:
    """Centred connectors stand at least half a spacing from the ends of their zone."""
    bare = rounded_up(margin - spacing / 2)
    return [Zone(start=bare, end=length - bare, spacing=spacing)] if bare else spacing


def rounded_up(length: float) -> float:
    return max(0, 5 * math.ceil(length / 5))


def _places(beam: Beam, margin: float, near: float, far: float, share: int) -> Places:
    bare = rounded_up(max(margin, min(near, far) / 4))
    if not share or beam.length - 2 * bare < near:  # at most one fits
        return uniform(beam.length, margin, near)
    return without_odd_gaps(stretches(beam, near, far, share, bare))


def _end_margin(joint: JointRules) -> float:
    """How close to an end of the beam a connector may stand. The timber runs on over its bearing."""
    return max(joint.least_end_distance - min(joint.run_on), clear_of_cuts(joint))
