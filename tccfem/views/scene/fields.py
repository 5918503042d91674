"""The quantities that a body can be coloured by."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from tccfem.beam.values import Array
from tccfem.errors import require_among
from tccfem.fe.line.inelastic.recovery import YieldedPart, YieldedResult
from tccfem.fe.solid.body import Body, Piece
from tccfem.fe.solid.result import SolidResult
from tccfem.fe.solid.section import XX, XZ, ZZ, X, Z
from tccfem.layout.peel import resolved_stretch
from tccfem.result import PartResult, ReinforcementResult
from tccfem.result.curve import Side

Values = Callable[[Body, Piece], Array | None]
SIDES: tuple[Side, Side] = "left", "right"


@dataclass(frozen=True)
class Field:
    """`values` are by plane and node, or None for a piece that has none."""

    name: str
    unit: str
    values: Values
    needs: str = ""  # what a result lacks if no piece has values
    signed: bool = True
    apart: bool = False  # whether reinforcement has a scale of its own
    spiky: bool = False  # whether solids have spikes in it that grow as the mesh is refined
    onset: bool = False  # whether only what is above zero is coloured
    of_bond: bool = False  # whether only reinforcement has it
    nonlinear: bool = False
    remark: str = ""
    calm: Values | None = None  # the same without its few spikes, for the scale and the peaks

    def of(self, body: Body, piece: Piece, *, spikes: bool = True) -> Array | None:
        """On a floor, a piece has the values of its own beam."""
        values = self.values if spikes else self.calm or self.values
        return values(body.beams[piece.bay], piece)


def _stress(component: int, sign: int = 1) -> Values:
    def values(body: Body, piece: Piece) -> Array | None:
        role, solid = piece.member.role, isinstance(body.result, SolidResult)
        # Beam theory has no vertical stress, and no shear within reinforcement.
        known = solid or component == XX or (component == XZ and role == "part")
        own = piece.stresses[..., component]
        return sign * own if known and role != "glue" and not np.isnan(own).all() else None

    return values


def _plane(body: Body, piece: Piece) -> PartResult:
    return body.result.parts[piece.member.name].planes[piece.member.layer or 0]


def _reinforcement(body: Body, piece: Piece) -> ReinforcementResult:
    """Of a piece that is reinforcement, or its glue."""
    return body.result.reinforcement[body.result.beam.reinforcement[piece.member.index].name]


def _calm_stress(body: Body, piece: Piece) -> Array | None:
    """At a clamp, and where reinforcement or lost depth ends, a solid's stress has no limit.

    There it is held within the stresses that the part's force and moment give at its faces.
    """
    stress, beam = _stress(XX)(body, piece), body.result.beam
    if stress is None or not isinstance(body.result, SolidResult):
        return stress
    ends = [x for placed in beam.placements for x in (placed.start, placed.end)]
    ends += [x for own in beam.damage if own.loses_depth for x in (own.start, own.end)]
    corners = np.array([*beam.support_x[beam.clamped], *(x for x in ends if 0 < x < beam.length)])
    near = (abs(body.x[:, None] - corners) < beam.depth / 4).any(axis=1)
    is_part = piece.member.role == "part"
    own = _plane(body, piece) if is_part else body.result.reinforcement[piece.member.name]
    faces = [
        face(body.x[near], side) for face in (own.stress_top, own.stress_bottom) for side in SIDES
    ]
    stress[near] = np.clip(stress[near], np.min(faces, 0)[:, None], np.max(faces, 0)[:, None])
    return stress


def _over(piece: Piece, along: Array) -> Array:
    return np.repeat(along[:, None], len(piece.points), axis=1)


def _slip(body: Body, piece: Piece) -> Array | None:
    joint, joints = piece.member.index - 1, body.result.connections
    if piece.member.role != "part" or joint < 0 or body.result.beam.connections[joint].rigid:
        return None
    return _over(piece, joints[joint].slip(body.x))


def _bond_shear(body: Body, piece: Piece) -> Array | None:
    if piece.member.role == "part":
        return None
    item = _reinforcement(body, piece)
    stress, x = item.bond_stress, body.x
    along = np.where(x < item.placed.end - 1e-6, stress(x), stress(x, "left"))
    return None if np.isnan(along).all() else _over(piece, along)


def _peel(body: Body, piece: Piece) -> Array | None:
    """Right at a strip's end the mesh does not resolve it, so it is held at the nearest that does."""
    if piece.member.role == "part":
        return None
    item = _reinforcement(body, piece)
    if item.peel_stress is None:
        return None
    return _over(piece, item.peel_stress(np.clip(body.x, *resolved_stretch(item.placed))))


def _beyond(kind: str, strain: Callable[[YieldedPart, Array, Array], Array]) -> Values:
    def values(body: Body, piece: Piece) -> Array | None:
        member, beam = piece.member, body.result.beam
        if (
            member.role != "part"
            or member.material.kind != kind
            or not isinstance(body.result, YieldedResult)
        ):
            return None
        if not isinstance(own := _plane(body, piece), YieldedPart):
            return 0 * piece.moves[..., X] - 1e-9
        return 1e3 * strain(own, body.x, piece.points[:, 1] - beam.undersides[member.index])

    return values


_NONLINEAR = "an analysis past the elastic range: --nonlinear or --failure"
FIELDS = {
    "stress": Field("Stress along the span", "MPa", _stress(XX), apart=True, calm=_calm_stress),
    "shear": Field(
        "Shear stress",
        "MPa",
        _stress(XZ, -1),
        "an analysis other than creep",
        apart=True,
        spiky=True,
    ),
    "vertical_stress": Field(
        "Vertical stress", "MPa", _stress(ZZ), "fe2d or fe3d", apart=True, spiky=True
    ),
    "deflection": Field("Deflection", "mm", lambda _, piece: -piece.moves[..., Z], signed=False),
    "axial_displacement": Field("Displacement along the span", "mm", lambda _, p: p.moves[..., X]),
    "slip": Field(
        "Slip",
        "mm",
        _slip,
        "a joint that is not rigid",
        remark="A joint's slip is shown on the part below it.",
    ),
    "bond_shear": Field(
        "Bond shear stress",
        "MPa",
        _bond_shear,
        "reinforcement, and an analysis other than creep",
        of_bond=True,
        remark="The bond's stress is shown on its reinforcement.",
    ),
    "peel": Field(
        "Peel stress in the glue",
        "MPa",
        _peel,
        "a flat strip with a glue line, and fe2d or fe3d",
        of_bond=True,
        remark="Peel is that at the glue's mid-plane, as a mean over its width.",
    ),
    "cracks": Field(
        "Strain across the cracks",
        "mm/m",
        _beyond("concrete", YieldedPart.crack_strain),
        f"concrete, and {_NONLINEAR}",
        signed=False,
        onset=True,
        nonlinear=True,
        remark="Concrete without colour has not cracked.",
    ),
    "yielded": Field(
        "Strain past yield in compression",
        "mm/m",
        _beyond("timber", YieldedPart.yield_strain),
        f"timber, and {_NONLINEAR}",
        signed=False,
        onset=True,
        nonlinear=True,
        remark="Timber without colour has not yielded.",
    ),
    "material": Field("Material", "", lambda body, piece: None),
}


def field_named(name: str) -> Field:
    require_among(name, FIELDS, "is not a field", "field")
    return FIELDS[name]


def has_field(body: Body, name: str) -> bool:
    field = field_named(name)
    return not field.needs or any(field.of(body, piece) is not None for piece in body.pieces)
