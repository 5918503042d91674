"""Where the members of one body are drawn, for whatever is attached to them."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.spatial import KDTree

from tccfem.beam import Beam
from tccfem.beam.values import Array, Mask
from tccfem.fe.solid.body import Piece
from tccfem.layout.floor import floor_width
from tccfem.views.scene.options import ViewOptions
from tccfem.views.scene.subject import Subject
from tccfem.views.scene.surface import Region

_NEAR = 0.01  # mm


def whole_width(beam: Beam) -> float:
    return floor_width(beam) if beam.floor else max(part.shape.width for part in beam.parts)


@dataclass(frozen=True, eq=False)
class Placing:
    subject: Subject
    region: Region
    options: ViewOptions
    displace: Callable[[Piece], Array] = lambda piece: piece.moves
    share: float = 1.0  # of the picture's width, that it is drawn on

    @property
    def beam(self) -> Beam:
        return self.subject.beam

    @cached_property
    def size(self) -> float:
        """The length of an arrow or a support that suits the picture."""
        beam, shown = self.beam, self.region.end - self.region.start
        return (
            max(shown / 40, beam.depth / 10, whole_width(beam) / (40 if beam.floor else 30))
            / self.share
        )

    @property
    def beams(self) -> list[tuple[int, float]]:
        """Those whose centre line a cut along the floor leaves, each with its y. One beam stays."""
        places = enumerate(self.subject.places.tolist())
        return [(n, y) for n, y in places if not self.beam.floor or self.region.leaves(y)]

    def is_inside(self, points: Array) -> Mask:
        """For each line or triangle of (it, corner, axis): whether it is where two bays meet."""
        places, found = self.subject.places, np.zeros(len(points), bool)
        cuts = [cut.at for cut in self.region.cuts if not cut.axis]
        for y in (places[1:] + places[:-1]) / 2:
            if not np.isclose(y, cuts, rtol=0, atol=_NEAR).any():
                found |= (abs(points[..., 1] - y) < _NEAR).all(axis=1)
        return found

    def shows(self, piece: Piece) -> bool:
        members = self.beam.parts if piece.member.role == "part" else self.beam.reinforcement
        return members[piece.member.index].name not in self.options.hide

    def rise(self, part: int) -> float:
        """How far a part is pulled up from the lowest."""
        return (len(self.beam.parts) - 1 - part) * self._gap

    def offset(self, piece: Piece) -> Array:
        """Reinforcement is pulled out of its part: downward, unless it lies in the upper half."""
        host = piece.member.host(self.beam)
        rise, height = self.rise(host), self.beam.parts[host].shape.height
        if piece.member.role != "part" and self.options.explode:
            z = self.beam.placements[piece.member.index].shape.z
            way = self._gap * (0.3 if piece.member.role == "glue" else 0.6)
            rise += max(height - z, 0) + way if z > height / 2 else -max(z, 0) - way
        return np.array([0, 0, rise])

    def moves(self, part: int, points: Array) -> Array:
        """Of points in a part: those of the nearest nodes of the section, at the same x."""
        body, flat = self.subject.body, points.reshape(-1, 3)
        pieces = [p for p in body.pieces if (p.member.role, p.member.index) == ("part", part)]
        nodes = np.concatenate([piece.points for piece in pieces])
        nearest = KDTree(nodes).query(flat[:, 1:])[1]
        place = np.interp(flat[:, 0], body.x, np.arange(len(body.x)))
        before = np.minimum(place.astype(int), len(body.x) - 2)
        share = (place - before)[:, None]
        found = np.zeros_like(flat, float)
        for piece in pieces:
            if (own := (nearest >= 0) & (nearest < len(piece.points))).any():
                moves = self.displace(piece)[before[own] + np.array([[0], [1]]), nearest[own]]
                found[own] = moves[0] * (1 - share[own]) + moves[1] * share[own]
            nearest = nearest - len(piece.points)
        return self.sway * found.reshape(points.shape)

    @property
    def sway(self) -> float:
        """The factor on the body's displacements. A difference is drawn on the body as it is."""
        return self.subject.amplitude if self.subject.other is None else 1.0

    @property
    def _gap(self) -> float:
        widest = max(part.shape.width for part in self.beam.parts)
        return self.options.explode * (0.7 * self.beam.depth + 0.25 * widest)
