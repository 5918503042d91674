"""What a fire leaves of each joint."""

import math
from dataclasses import dataclass, replace

from tccfem.beam import Beam, Connection
from tccfem.beam.connectors.dowel import Dowel
from tccfem.beam.connectors.notch import Notch, notch_width
from tccfem.beam.connectors.screw import UPRIGHT, Screw
from tccfem.beam.values import require
from tccfem.beam.worked import Formula, Source, Worked, mechanics
from tccfem.design.codes import en1995, screws
from tccfem.design.codes import en1995_fire as code
from tccfem.design.fire.charring import Charring, lost_below
from tccfem.design.strengths import is_glued_timber, unless_given

LOOSE = 1e-4  # of its stiffness, for a joint that is lost: the models need some
_SIDE_COVER = Formula("x_side = (b - (n - 1) * a_2 - n * a_x) / 2", "mm", code.SCREWS)
_TIP_COVER = Formula("x_tip = h - l_down - d_extra", "mm", source=Source.OWN)
_LEAST_COVER = Formula("x = min(x_side, x_tip)", "mm", source=Source.OWN)
_NOTCH = Formula("eta = min(b_fi / b_n, 1)", "", "a notch keeps its remaining width").recalled(
    "fire.strength_factor"
)
_UNHEATED = Worked("eta", 1.0, source=Source.MECHANICS, remark="its timber does not burn")

_UNGLUED = Worked("eta", 0.0, "", "fire.glue_holds")


@dataclass(frozen=True, eq=False)
class HeatedJoint:
    """The shares of its `stiffness` and `strength` that a joint keeps, unless it `lacks` a rule."""

    connection: Connection
    stiffness: Worked
    strength: Worked
    k_fi: Worked
    cover: Worked | None = None
    lacks: str = ""

    @property
    def lost(self) -> bool:
        return min(self.stiffness.value, self.strength.value) <= LOOSE

    @property
    def slip_modulus(self) -> Worked | None:
        if (joint := self.connection).rigid:
            return None
        found = code.slip_modulus.worked(eta_K=self.stiffness, K_u=joint.ultimate_modulus)
        return replace(found, unit=joint.modulus_unit)

    def connection_in_fire(self, gap: float) -> Connection:
        """A linear joint whose K_ser is the slip modulus in fire."""
        joint = self.connection
        if joint.rigid and self.lost:
            return Connection(stiffness_per_length=LOOSE, gap=gap)
        share = LOOSE if self.lost else self.stiffness.value
        return replace(joint.scaled(share * joint.ultimate_share), gap=gap)


def heated_joint(beam: Beam, index: int, charred: dict[str, Charring]) -> HeatedJoint:
    fire, joint, (upper, lower) = beam.fire, beam.connections[index], beam.parts[index : index + 2]
    assert fire is not None
    kind, k_fi = joint.kind, code.K_FI["tested"]
    if isinstance(kind, Screw | Dowel):
        pulled = isinstance(kind, Screw) and kind.angle < UPRIGHT
        k_fi = code.K_FI["axial" if pulled else "shear"]

    def keeping(share: Worked, lacks: str = "") -> HeatedJoint:
        return HeatedJoint(joint, share.called("eta_K"), share.called("eta_F"), k_fi, None, lacks)

    burning = [charred[part.name] for part in (lower, upper) if part.name in charred]
    if not burning:
        return keeping(_UNHEATED)
    if is_glued_timber(beam, index):
        return keeping(code.GLUE_HOLDS if fire.glue_holds else _UNGLUED)
    eta_K, eta_F = (
        None if (own := getattr(fire, key)) is None else Worked(symbol, own, "", f"fire.{key}")
        for symbol, key in (("eta_K", "stiffness_factor"), ("eta_F", "strength_factor"))
    )
    if eta_K and eta_F:
        return HeatedJoint(joint, eta_K, eta_F, k_fi)
    if isinstance(kind, Notch):
        left = keeping(_NOTCH.worked(b_fi=burning[0].width, b_n=notch_width(joint, lower)))
        stiffness = left.stiffness.recalled("fire.stiffness_factor")
        return replace(left, stiffness=eta_K or stiffness, strength=eta_F or left.strength)
    if not isinstance(kind, Screw | Dowel):
        problem = f"is wanted too, since no rule says what a fire leaves of joint {index + 1}"
        require(
            not (eta_K or eta_F), problem, f"fire.{'strength' if eta_K else 'stiffness'}_factor"
        )
        return keeping(
            Worked("eta", 1.0, source=Source.OWN, remark="no rule is known"),
            "no rule says what a fire leaves of this joint: give fire.stiffness_factor and "
            "fire.strength_factor from its approval",
        )
    x = min((_cover(beam, index, own) for own in burning), key=lambda x: x.value)
    t = Worked("t", fire.duration, "min", "fire.duration")
    stiffness, strength = (f.worked(x=x, t=t) for f in (code.screw_stiffness, code.screw_strength))
    if not isinstance(kind, Screw):
        borrowed = "the rule for screws, used for dowels"
        stiffness, strength = (
            replace(own, source=Source.OWN, remark=borrowed) for own in (stiffness, strength)
        )
    return HeatedJoint(joint, eta_K or stiffness, eta_F or strength, k_fi, x)


def _cover(beam: Beam, index: int, charring: Charring) -> Worked:
    """Of the outer row, in the unburnt part. The rows stand as close as they may, about its centre."""
    joint, connectors = beam.connections[index], beam.connectors[index]
    assert joint.diameter is not None and connectors is not None
    below = charring.part is beam.parts[index + 1]
    d, shape, kind = joint.diameter, charring.part.shape, joint.kind
    if isinstance(kind, Screw):
        down = (joint.penetration or 0.0) * float(kind.sin)
        across = screws.distances(d, math.radians(kind.angle), upright=kind.angle == UPRIGHT)[
            "across"
        ]
    else:
        down = joint.penetration or shape.height
        across = en1995.distances(d, bolt=joint.type == "bolt")["across"]
    levels = [shape.height - share * down for share in (0.25, 0.5, 0.75)] if below else [shape.z]
    k_x = unless_given(beam, screws.CROSSING)
    side = _SIDE_COVER.worked(
        b=min(float(shape.cut(level)[0]) for level in levels),
        n=joint.rows or 1,
        a_2=joint.least_row_spacing or across,
        a_x=screws.crossing_distance.worked(k_x=k_x, d=d) if joint.crossed else 0.0,
    )
    if (given := charring.fire.side_cover) is not None:
        side = Worked("x_side", given, "mm", "fire.side_cover")
    if not (below and charring.bottom):
        return side.called("x")
    # The factors know nothing of layers that drop, so what those add to the char is no cover.
    extra = mechanics("d_extra = d_fall - d_char", "mm").worked(
        d_fall=charring.char_below, d_char=charring.char.value
    )
    cut = max(lost_below(beam, charring.part, x, x) for x in connectors.x.tolist())
    tip = _TIP_COVER.worked(
        h=shape.height - cut, l_down=down, d_extra=extra if extra.value else 0.0
    )
    return _LEAST_COVER.worked(x_side=side, x_tip=tip) if charring.sides else tip.called("x")
