"""What one panel shows: a result as a body, or the difference between two."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from tccfem.beam import Beam
from tccfem.beam.values import Array, require, row
from tccfem.fe.line.inelastic.recovery import YieldedResult
from tccfem.fe.solid import shapes
from tccfem.fe.solid.body import Body, Piece, body_of
from tccfem.fe.solid.result import SolidResult
from tccfem.layout.floor import centres
from tccfem.layout.layout import layout_of
from tccfem.result import Grid, Result
from tccfem.result.floor import FloorResult
from tccfem.studies.modes import ModeShape
from tccfem.views.scene.fields import FIELDS, Values, has_field

_MOST_ELEMENTS = 250  # of a beam model, that are drawn one by one
# Models hold the beam at different points along the span, and a material has no value.
_NO_DIFFERENCE = ("axial_displacement", "material")


@dataclass(frozen=True, eq=False)
class Subject:
    """Its values are `amplitude` times those of `body`, less those of `other`."""

    name: str
    body: Body
    amplitude: float = 1.0
    other: Body | None = None

    @property
    def result(self) -> Result:
        return self.body.result

    @property
    def beam(self) -> Beam:
        return self.body.result.beam

    @property
    def is_mode(self) -> bool:
        return isinstance(self.result, ModeShape)

    @property
    def solid(self) -> bool:
        return isinstance(self.body.beams[0].result, SolidResult)

    @property
    def models(self) -> str:
        if self.other is None:
            return _model(self.result)
        names = [_model(self.result), _model(self.other.result)]
        return " minus ".join(names[:: int(self.amplitude)])

    @property
    def places(self) -> Array:
        """The y of each beam."""
        return centres(self.beam) if self.beam.floor else np.zeros(1)

    def has(self, field: str) -> bool:
        if self.other is None:
            return has_field(self.body, field)
        both = has_field(self.body, field) and has_field(self.other, field)
        return both and field not in _NO_DIFFERENCE

    def values(self, field: str, piece: Piece, *, spikes: bool = True) -> Array | None:
        values = partial(FIELDS[field].of, spikes=spikes)
        if (own := values(self.body, piece)) is None:
            return None
        if self.other is not None:
            if (theirs := _sampled(self.other, values, piece, self.body.x)) is None:
                return None
            own = own - theirs
        return self.amplitude * own


def subject_of(result: Result, name: str = "", minus: Result | None = None) -> Subject:
    require(not result.beam.batch, "a picture takes one beam, not a batch")
    if minus is None:
        return Subject(name, _body(result))
    require(_same_shape(result.beam, minus.beam), "must be a result for the same members", "minus")
    # The difference is drawn on the finer of the two bodies.
    finer, coarser = sorted((result, minus), key=_dimensions, reverse=True)
    body = _body(finer)
    return Subject(name, body, 1 if finer is result else -1, body_of(coarser, body.x))


def _model(result: Result) -> str:
    return "nonlinear " * isinstance(result, YieldedResult) + result.model


def _dimensions(result: Result) -> int:
    result = result.beams[0] if isinstance(result, FloorResult) else result
    return result.fields.section.dimensions if isinstance(result, SolidResult) else 1


def _same_shape(one: Beam, other: Beam) -> bool:
    def outline(beam: Beam) -> list[object]:
        parts = [(part.name, part.shape.width, part.shape.area) for part in beam.parts]
        items = [(p.item.name, p.shape, p.start, p.end) for p in beam.placements]
        return [beam.length, beam.undersides, parts, items, beam.floor and beam.floor.count]

    return outline(one) == outline(other)


def _body(result: Result) -> Body:
    """Beam theory is drawn finely enough for its connectors' steps and its bonds' peaks."""
    beam, breaks = result.beam, result.deflection.grid.x
    near = beam.depth * 0.5 ** np.arange(7)
    ends = [x for p in beam.placements if p.item.glue for x in (p.start + near, p.end - near)]
    points = row(np.linspace(0, beam.length, 41), layout_of(beam).key_points, *ends)
    points = row(points, breaks) if len(breaks) <= _MOST_ELEMENTS and not beam.floor else points
    grid = Grid.through(np.clip(points, 0, beam.length), beam.length)
    return body_of(result, shapes.with_middles(grid.x))


def _identity(piece: Piece) -> tuple[object, ...]:
    return piece.bay, piece.member.name, piece.member.role, piece.member.layer, piece.member.zone


def _sampled(body: Body, field: Values, at: Piece, x: Array) -> Array | None:
    """A body's values at the nodes of another's piece, by its own shape functions."""
    pieces = [own for own in body.pieces if _identity(own) == _identity(at)]
    if not pieces or (values := field(body, piece := pieces[0])) is None:
        return None
    corners = np.concatenate(
        [np.ones((len(piece.cells), 3, 1)), piece.points[piece.cells[:, :3]]], 2
    )
    local = np.c_[np.ones(len(at.points)), at.points] @ np.linalg.pinv(corners)
    cell = local.min(axis=2).argmax(axis=0)
    inside = local[cell, np.arange(len(cell))]
    values = shapes.triangle_samples(piece.points, piece.cells[cell], inside)[0].of(values)
    (element,), along = Grid.through(body.x[::2], body.x[-1]).locate(x)
    weights = shapes.line(along)[0]
    return np.sum([weights[:, [n]] * values[2 * element + n] for n in range(3)], axis=0)
