"""What was assumed about a fire."""

from collections.abc import Iterator

from tccfem.beam import Fire
from tccfem.beam.worked import Source
from tccfem.design.buckling import is_slab
from tccfem.design.codes import en1995_fire as code
from tccfem.design.fire.burning import Burning
from tccfem.design.fire.charring import Charring, sheltered
from tccfem.design.fire.joints import HeatedJoint
from tccfem.design.fire.loading import CLAUSE
from tccfem.design.strengths import is_glued_timber
from tccfem.layout.stages import carriers
from tccfem.note import warning

SLENDER = 3.0  # depth over width, past which buckling is worth a warning


def fire_notes(burning: Burning) -> Iterator[str]:
    cold = burning.cold
    if burning.away:
        yield from (warning(f"{gone.why}.") for gone in burning.away)
        return
    for charring in burning.charred.values():
        yield from _part_notes(charring)
    for index, joint in enumerate(burning.joints):
        if is_glued_timber(cold, index) and not joint.lost:
            yield (
                f"In fire the glue of joint {index + 1} is taken to hold, as glulam's does "
                "(unconfirmed, from memory). If it does not, set fire.glue_holds = false."
            )
        else:
            yield from _joint_notes(f"joint {index + 1}", joint, burning.fire)
            yield from _in_the_char(index, joint, burning)
    if any(joint.gap for joint in cold.connections):
        yield "In fire an interlayer, such as boards, keeps its thickness and protects nothing."
    if burning.fire.heated_depth and not cold.reinforcement:  # `optimize` may yet add some
        yield warning("the beam has no reinforcement, so fire.heated_depth is not used.")
    for item in cold.reinforcement:
        if why := burning.left_out.get(item.name):
            yield f'In fire "{item.name}" is left out, with any prestress: {why} (from memory).'
            if any(own.name == item.name for own in burning.grooves):
                yield f'In fire the groove of "{item.name}" is empty, and weakens "{item.part}".'
            continue
        if item.anchor_resistance is not None:
            yield f'In fire the clamps of "{item.name}" are taken to stay cool: protect them.'
        if item.part in burning.charred:
            yield (
                f'In fire "{item.name}" counts, as its glue stays cool at least '
                f"{burning.fire.heated_depth or code.HEATED_DEPTH:g} mm behind the char "
                "(fire.heated_depth; unconfirmed, from memory)."
            )
    for index, part in enumerate(cold.parts):
        if part.name not in burning.charred and sheltered(cold, index):
            yield f'The fire does not reach "{part.name}", above a panel whose joints are taken as tight.'
    if not cold.design.may_buckle and not is_slab(cold.parts[0]):
        left = burning.charred[cold.parts[-1].name].residual.shape
        if left.height > SLENDER * left.width:
            yield warning(
                f"the burnt section is {left.height / left.width:.2g} times as deep as wide, and is "
                "taken as held sideways throughout the fire. If it is not, give design.free_length."
            )
    yield from _load_notes(burning)


def _part_notes(charring: Charring) -> Iterator[str]:
    part, left, fire = charring.part, charring.residual, charring.fire
    layers = f" (layers of {', '.join(f'{t:.4g}' for t in left.layers)})" if left.layers else ""
    yield (
        f'The fire chars {charring.faces} of "{part.name}", at '
        f"{charring.beta.value:g} mm/min. After {fire.duration:g} min, "
        f"{left.shape.width:.4g} × {left.shape.height:.4g} mm{layers} is left."
        + " It closes the floor, so it has no sides that burn."
        * (not charring.sides and fire.sides is None)
    )
    if charring.loses_sound_timber:
        yield (
            f'In fire the lowest {charring.parted:.4g} mm of "{part.name}" carry nothing, since the glue '
            "of a strip softens right across it (our own rule)."
        )
    if part.zones:
        yield (
            f'In fire both faces of "{part.name}" have the {left.outer_thickness or 0:.4g} mm of '
            "outer_material that is left at a burning one. The rest counts as its core."
        )
    if charring.falls_off:
        yield (
            f'The charred layers of "{part.name}" fall off, and the next 25 mm then char twice as '
            "fast (unconfirmed, from memory). If its glue holds them, set fire.fall_off = false."
        )
    if part.crossed and fire.zero_strength_layer is None:
        yield warning(
            f'in fire "{part.name}" has a zero-strength layer of {code.D_0.value:g} mm, which can be '
            "unsafe for CLT (from memory). Give its maker's as fire.zero_strength_layer."
        )
    if charring.beta.value in code.RATES["hardwood"] and fire.charring_rate is None:
        yield f'"{part.name}" chars as a hardwood. Beech chars as softwood: give fire.charring_rate.'


def _joint_notes(name: str, joint: HeatedJoint, fire: Fire) -> Iterator[str]:
    connection, cover, minutes = joint.connection, joint.cover, fire.duration
    if joint.lacks:
        yield warning(f"in fire {name} was left as stiff as it is cold, since {joint.lacks}.")
        return
    with_cover = f", with a cover of {cover.value:.4g} mm," if cover else ""
    if joint.lost:
        yield warning(
            f"in fire {name}{with_cover} is lost, so the parts carry the load unjoined. "
            "They are still taken to hold each other sideways."
        )
    else:
        unsure = {
            Source.MEMORY: " That is unconfirmed (from memory)",
            Source.RECALLED: " That is unconfirmed (from memory)",
            Source.OWN: " That is unconfirmed: the rule is for screws, and we use it for dowels too",
        }.get(joint.strength.source)
        yield (
            f"In fire {name}{with_cover} keeps {joint.stiffness.value:.0%} of its K_u and "
            f"{joint.strength.value:.0%} of its resistance."
            + (
                f"{unsure}; fire.stiffness_factor and strength_factor override it."
                if unsure
                else ""
            )
        )
    if cover is None:
        return
    if connection.penetration is None:
        yield warning(
            f"in fire the fasteners of {name} are taken to go right through: give penetration."
        )
    elif fire.side_cover is None and connection.kind.per_position > 1:
        yield (
            f"That cover needs the rows of {name} centred, and as close together as they may be. "
            "If they are not, give fire.side_cover."
        )
    if minutes > code.SCREWS_TESTED_TO + 1e-9 and not joint.lost:
        yield warning(
            f"{minutes:g} min is past the rule for screws in fire, which is for up to "
            f"{code.SCREWS_TESTED_TO:g} min (from memory). It was extended for {name}."
        )


def _in_the_char(index: int, joint: HeatedJoint, burning: Burning) -> Iterator[str]:
    own = (burning.charred.get(part.name) for part in burning.cold.parts[index : index + 2])
    lost = max((charring.d_ef.value for charring in own if charring), default=0.0)
    if joint.cover and not joint.lost and joint.cover.value < lost:
        yield warning(
            f"in fire the outer fasteners of joint {index + 1} lie outside the residual section: their "
            f"cover is {joint.cover.value:.4g} mm, and {lost:.4g} mm carries nothing. The rule still "
            "leaves them a share. Prefer a wider part, or fewer rows."
        )


def _load_notes(burning: Burning) -> Iterator[str]:
    cold = burning.cold
    imposed = "psi_2 times each imposed load"
    if cold.design.chosen("fire_psi") == "psi_1":
        imposed = "psi_1 times the leading imposed load, and psi_2 times the others"
    yield (
        f"In fire the beam carries its permanent loads and {imposed} ({CLAUSE}; design.fire_psi chooses). "
        "The moduli are the mean ones, without creep, and the concrete's own shrinkage is left out."
    )
    if any(burning.members(carriers(cold, x)) for x in cold.loads if not x.temporary):
        yield (
            "In fire what is left of the first members keeps the curvature of its earlier loads, and "
            "of any props. What the char carried of them passes to the finished beam (our own rule)."
        )
