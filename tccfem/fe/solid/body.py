"""Any model's result as a body in three dimensions. 1D and 2D results are extruded."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from tccfem.beam import Beam
from tccfem.beam.values import Array, Indices, Mask, row
from tccfem.fe.line.crept import CreptResult
from tccfem.fe.line.inelastic.recovery import YieldedPart
from tccfem.fe.solid import nodal
from tccfem.fe.solid.fields import Fields
from tccfem.fe.solid.result import SolidResult
from tccfem.fe.solid.section import XX, XZ, Member, Section, X, Z
from tccfem.fe.solid.shapes import with_middles
from tccfem.fe.solid.triangles import solid_section
from tccfem.layout.floor import centres, continuous
from tccfem.layout.layout import layout_of
from tccfem.progress import counted
from tccfem.result import Grid, PartResult, Result
from tccfem.result.floor import FloorResult
from tccfem.result.superposition import sag


@dataclass(frozen=True)
class Piece:
    """One member, with nodes of its own so that its stresses stay apart from its neighbours'."""

    member: Member
    points: Array  # (node, y or z)
    cells: Indices  # six-node triangles
    there: Mask  # (element, cell)
    moves: Array  # (plane, node, axis)
    stresses: Array  # (plane, node, stress)
    bay: int = 0  # on a floor, the beam that it belongs to


@dataclass(frozen=True)
class Body:
    result: Result
    x: Array  # the planes: each element's two ends and its middle
    pieces: list[Piece]
    bays: Sequence["Body"] = ()  # of a floor: each beam with its width of slab, in its own axes

    @property
    def beams(self) -> Sequence["Body"]:
        return self.bays or [self]


def body_of(result: Result, planes: Array | None = None) -> Body:
    """A solid has its own planes. Beam theory is read on the `planes` given, if any are."""
    if isinstance(result, FloorResult):
        return _floor(result, planes)
    if not isinstance(result, SolidResult):
        x = _planes(result.beam) if planes is None else planes
        return _from_beam_theory(result, x, list(_outlines(result.beam, x)))
    fields = result.fields
    x, section = fields.planes, fields.section
    if section.dimensions == 3:
        return Body(result, x, [_from_solid(fields, member) for member in _shown(section)])
    pieces = []
    for piece in _outlines(result.beam, x):
        # Glue that the plane model has as a bedding moves with its part and has no stresses.
        own = section.named(piece.member)
        member = own or _host(section, piece.member)
        probe = fields.at(member, piece.points)
        stresses = fields.stresses(probe) * (own is not None)
        pieces.append(replace(piece, moves=fields.displacements(probe), stresses=stresses))
    return Body(result, x, pieces)


def _shown(section: Section) -> list[Member]:
    return [member for member in section.bodies if member.role != "packing"]


def _host(section: Section, member: Member) -> Member:
    placed = section.beam.placements[member.index]
    return section.planes(placed.part)[placed.layer or 0]


def _unmoved(section: Section, member: Member, there: Mask) -> Piece:
    used = there.any(axis=0)
    nodes, cells = np.unique(section.cells[used], return_inverse=True)
    shape = (2 * len(there) + 1, len(nodes))
    mesh = section.points[nodes], cells.reshape(-1, 6), there[:, used]
    return Piece(member, *mesh, np.zeros((*shape, 3)), np.zeros((*shape, 6)))


def _from_solid(fields: Fields, member: Member) -> Piece:
    piece = _unmoved(fields.section, member, fields.presence(member))
    probe = fields.at_nodes(member)
    stresses = fields.stresses(probe)
    # Each node takes the mean of the cells around it.
    around, nodes = np.zeros(piece.moves.shape[:2]), piece.cells.ravel()
    np.add.at(piece.stresses.swapaxes(0, 1), nodes, stresses.swapaxes(0, 1))
    np.add.at(around.T, nodes, abs(stresses).sum(axis=-1).T > 0)
    piece.moves[:, nodes] = fields.displacements(probe)
    return replace(piece, stresses=piece.stresses / np.maximum(around, 1)[..., None])


def _outlines(beam: Beam, x: Array) -> Iterator[Piece]:
    """Each part is meshed alone, so that it needs no flat face to bear on the next."""
    for index, part in enumerate(beam.parts):
        own = [number for number, placed in enumerate(beam.placements) if placed.part == index]
        items = [beam.reinforcement[number] for number in own]
        damage = layout_of(beam).parts[index].damage
        alone = Beam(length=beam.length, parts=[part], reinforcement=items, damage=damage)
        section = solid_section(alone, 1)
        each = [beam.placements[n].present(x[1::2]) for n in own]
        each += [lost.present(x[1::2]) for lost in damage]
        present = np.array(each, bool).reshape(-1, len(x) // 2)
        for member in _shown(section):
            there = np.array(
                [nodal.cells_of(section, section.areas(member, state)) for state in present.T]
            )
            number = index if member.role == "part" else own[member.index]
            piece = _unmoved(section, replace(member, index=number), there)
            yield replace(piece, points=piece.points + np.array([0, beam.undersides[index]]))


def _planes(beam: Beam) -> Array:
    points = row(np.linspace(0, beam.length, 61), layout_of(beam).key_points)
    return with_middles(Grid.through(points, beam.length).x)


def _floor(result: FloorResult, planes: Array | None) -> Body:
    """The beams of beam theory are drawn with their slab's bending across them."""
    first, places = result.beams[0], centres(result.beam)
    if isinstance(first, SolidResult):
        bays = [body_of(own) for own in counted(result.beams, "beams")]
    else:
        x = _planes(first.beam) if planes is None else planes
        outlines, bays, slab = list(_outlines(first.beam, x)), [], continuous(result.beam)
        for own, y in zip(counted(result.beams, "beams"), places, strict=True):
            blank = [replace(p, moves=0 * p.moves, stresses=0 * p.stresses) for p in outlines]
            bays.append(_from_beam_theory(own, x, blank))
            for piece in blank:
                drop = result.surface(x, y + piece.points[:, 0])
                if piece.member.host(own.beam) not in slab:  # a joist only tilts with the slab
                    drop = drop - result.surface(x, np.array([y])) + own.deflection(x)[:, None]
                piece.moves[..., Z] = -drop
    pieces = [
        replace(piece, points=piece.points + np.array([y, 0]), bay=number)
        for number, (bay, y) in enumerate(zip(bays, places, strict=True))
        for piece in bay.pieces
    ]
    return Body(result, bays[0].x, pieces, bays)


def _from_beam_theory(result: Result, x: Array, pieces: list[Piece]) -> Body:
    beam, rotations = result.beam, _rotations(result, x)
    undersides = _axial_displacements(result, x, rotations)
    for piece in pieces:
        member = piece.member
        index = member.host(beam)
        own, z = result.parts[beam.parts[index].name], piece.points[:, 1] - beam.undersides[index]
        piece.moves[..., X] = undersides[index][:, None] + _turned(own, rotations[index], z)
        piece.moves[..., Z] = -result.deflection(x)[:, None]
        if member.role == "part":
            plane = own.planes[member.layer or 0]
            bottom, top, up = (
                plane.stress_bottom(x),
                plane.stress_top(x),
                np.interp(z, plane.ply.faces, (0, 1)),
            )
            if plane.ply.uneven:
                ratio = member.material.elastic.E / plane.ply.material.elastic.E
                bottom, top = (plane.plane_stress(face)(x) * ratio for face in plane.ply.faces)
            piece.stresses[..., XX] = np.outer(bottom, 1 - up) + np.outer(top, up)
            levels = np.linspace(*plane.ply.faces, 25)
            shear = np.array([own.shear_stress(level)(x) for level in levels]).T
            piece.stresses[..., XZ] = [-np.interp(z, levels, along) for along in shear]
            if isinstance(plane, YieldedPart):  # its stress is not straight over the depth
                piece.stresses[..., XX] = plane.elastic_strain(x, z) * member.material.elastic.E
        elif member.role == "reinforcement":
            item = result.reinforcement[member.name]
            stress = np.where(x < item.placed.end - 1e-6, item.stress(x), item.stress(x, "left"))
            piece.stresses[..., XX] = stress[:, None]
    return Body(result, x, pieces)


def _turned(part: PartResult, rotations: Array, z: Array) -> Array:
    """How far some heights move along the span, beside the underside: shape (plane, height)."""
    low, high = np.array([own.ply.faces for own in part.planes]).T
    low[-1], high[0] = min(low[-1], z.min()), max(high[0], z.max())  # for strips on the faces
    climbed = np.clip(z[:, None], low, high) - np.maximum(low, 0)
    return np.asarray((climbed @ rotations).T)


def _rotations(result: Result, x: Array) -> list[Array]:
    """Of each part's planes. A part that is added to a bent beam starts with the beam's slope."""
    rotations, old = list[Array](), sag(result.beam, result.deflection.grid).derivative()(x)
    for name, part in result.parts.items():
        missed = (next(iter(own.parts.values())) for own in result.terms if name not in own.parts)
        turned = np.array([own.rotation(x) for own in part.planes])
        rotations.append(turned + old + sum(own.rotation(x) for own in missed))
    return rotations


def _axial_displacements(result: Result, x: Array, rotations: list[Array]) -> list[Array]:
    """Of each part's underside: the lowest from its strain, and the rest from the slips."""
    beam, layout = result.beam, layout_of(result.beam)
    lowest, supports = layout.parts[-1], layout.supports
    parts = list(result.parts.values())
    elastic = (
        parts[-1].planes[-1].stress_bottom if not lowest.uneven else parts[-1].plane_stress(0.0)
    )
    elastic = elastic / lowest.planes[-1].material.elastic.E
    if isinstance(result, CreptResult):
        elastic += result.crept
    moved = (elastic + lowest.free_strain).integral()
    found = [moved(x) - moved(supports.x[np.argmax(supports.clamped)])]
    for joint in reversed(range(len(beam.connections))):
        above, below = rotations[joint][-1], rotations[joint + 1][0]
        top = np.array([beam.parts[joint + 1].shape.height])
        face = found[0] + _turned(parts[joint + 1], rotations[joint + 1], top)[:, 0]
        face = face + beam.connections[joint].gap * (above + below) / 2
        found.insert(0, face - result.connections[joint].slip(x))
    return found
