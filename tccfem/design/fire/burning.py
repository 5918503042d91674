"""A beam at the end of its fire, as another beam that every model can solve."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from tccfem.beam import Beam, Damage, Fire, NotchedEnd, Reinforcement
from tccfem.beam.reinforcement import Placement, cuts_across
from tccfem.beam.shapes.shapes import Circle
from tccfem.beam.worked import Worked, mechanics
from tccfem.design.codes import en1995_fire as code
from tccfem.design.fire.charring import THINNEST, Charring, charrings, lost_below
from tccfem.design.fire.grooves import groove, with_loose_timber_lost
from tccfem.design.fire.idle import refuse_idle_keys
from tccfem.design.fire.joints import HeatedJoint, heated_joint
from tccfem.errors import InputError, NotApplicableError
from tccfem.layout.bond import is_cast_in
from tccfem.layout.stages import carried, carriers

_LOSS = mechanics("d_lost = size - size_fi", "mm")


@dataclass(frozen=True)
class BurntAway:
    """The fire takes `lost` of a `size` that cannot be spared, in mm."""

    part: str
    lost: Worked
    size: float
    why: str


@dataclass(frozen=True, eq=False)
class Burning:
    """`cold` is the beam before its fire, and `beam` what is left, unless some has burnt `away`."""

    cold: Beam

    def __post_init__(self) -> None:
        refuse_idle_keys(self.cold, self._heated)

    @property
    def fire(self) -> Fire:
        assert self.cold.fire is not None
        return self.cold.fire

    def after(self, minutes: float) -> "Burning":
        return Burning(replace(self.cold, fire=replace(self.fire, duration=minutes)))

    @cached_property
    def _heated(self) -> dict[str, Charring]:
        return charrings(self.cold)

    @cached_property
    def _loose(self) -> list[Placement]:
        return [p for p in self.cold.placements if p.item.name in self.left_out and p.embedded]

    @cached_property
    def charred(self) -> dict[str, Charring]:
        return {n: with_loose_timber_lost(own, self._loose) for n, own in self._heated.items()}

    @cached_property
    def joints(self) -> list[HeatedJoint]:
        return [heated_joint(self.cold, n, self.charred) for n in range(len(self.cold.connections))]

    @cached_property
    def away(self) -> list[BurntAway]:
        return [found for own in self.charred.values() if (found := self._burnt_away(own))]

    def _burnt_away(self, charring: Charring) -> BurntAway | None:
        part, shape = charring.part, charring.part.shape

        def gone(left: Worked, whole: float, spare: float, what: str) -> BurntAway:
            lost = _LOSS.worked(size=whole, size_fi=left)
            why = (
                f'"{part.name}" burns away within {self.fire.duration:g} min: the fire takes '
                f"{lost.value:.4g} mm of its {whole:g} mm {what}"
            )
            return BurntAway(part.name, lost, min(spare, lost.value - THINNEST), why)

        if charring.width.value < THINNEST:
            return gone(charring.width, shape.width, shape.width, "of width")
        kept, what = 0.0, "of depth"
        if charring.levels is None:
            if charring.height.value >= THINNEST:
                what += ", and leaves " + ("only cross layers" if part.layup else "loose pieces")
            return gone(charring.height, shape.height, shape.height, what)
        index = self.cold.part_index(part.name)
        if index and (groove := self.cold.connections[index - 1].depth):
            kept, what = groove + THINNEST, "of depth, and reaches the notches"
        for cut in (cut for cut in self.cold.cuts if cut.part is part):
            kept = max(kept, cut.notch.depth / 0.8)  # the rule for notched ends stops there
            what = "of depth, and leaves too little at a notched end"
        for own in (own for own in self.cold.damage if own.part == part.name):
            if own.depth / 0.8 > kept:  # and so does that for damage
                kept, what = own.depth / 0.8, "of depth, and leaves too little where it is damaged"
        if charring.residual.shape.height < kept:
            return gone(charring.height, shape.height, shape.height - kept, what)
        return None

    @cached_property
    def left_out(self) -> dict[str, str]:
        """Why each reinforcement that does not count is left out, by its name."""
        return {p.item.name: why for p in self.cold.placements if (why := self._too_warm(p))}

    def _too_warm(self, placed: Placement) -> str:
        cold, host = self.cold, self.cold.parts[placed.part]
        if is_cast_in(cold, placed) and placed.item.material.kind == "steel":
            return ""
        if not placed.embedded or host.material.kind != "timber":
            return "no timber covers it"
        if (charring := self._heated.get(host.name)) is None:
            return ""
        glued = placed.envelope.raised(-lost_below(cold, host, placed.start, placed.end))
        if isinstance(glued, Circle):
            cover = charring.cover(glued.y, glued.z) - glued.diameter / 2
        else:
            across, up = (glued.left, glued.right), (glued.bottom, glued.top)
            cover = min(charring.cover(y, z) for y in across for z in up)
        weak = charring.d_ef.value - charring.char.value + THINNEST
        wanted = max(self.fire.heated_depth or code.HEATED_DEPTH, weak)
        if cover >= wanted:
            return ""
        where = f"{cover:.0f} mm behind the char" if cover > 0 else "in the char"
        return f"it is {where}, and its glue is cool only from {wanted:.0f} mm behind it"

    @cached_property
    def beam(self) -> Beam:
        """Its loads only show where forces act: their sizes are those of `FireRules`."""
        if self.away:
            raise NotApplicableError(self.away[0].why)
        cold, charred = self.cold, self.charred
        lost = [self._lost(part.name, part.shape.height) for part in cold.parts]
        gaps = (j.gap + lost[n][0] + lost[n + 1][1] for n, j in enumerate(cold.connections))
        loads = [carried(x, self.members(carriers(cold, x))) for x in cold.loads if not x.temporary]
        try:
            burnt = replace(
                cold,
                parts=[charred[p.name].residual if p.name in charred else p for p in cold.parts],
                connections=list(map(HeatedJoint.connection_in_fire, self.joints, gaps)),
                reinforcement=[*self._reinforcement(), *self.grooves],
                notched_ends=[self._notched_end(own) for own in cold.notched_ends],
                damage=[self._damage(own) for own in cold.damage],
                loads=loads,
                props=cold.props if any(load.carried_by for load in loads) else (),
                design=replace(cold.design, gamma_c=code.gamma_c(self.fire.gamma_c).value),
                unburnt=cold.parts,
            )
        except InputError as error:
            raise NotApplicableError(f"no rule fits what the fire leaves: {error}") from None
        for placed in (own for own in burnt.placements if own.item.name in self.left_out):
            if cuts_across(placed, burnt.parts[placed.part]):
                raise NotApplicableError(
                    f'the glue of "{placed.item.name}" softens right across "{placed.item.part}", and '
                    "no rule says what then holds the timber beyond it: check the beam without both"
                )
        return burnt

    def members(self, names: tuple[str, ...]) -> tuple[str, ...]:
        """Those of a stage that are left, with their grooves; none if that is all of them."""
        left = tuple(name for name in names if name not in self.left_out)
        every = len(self.cold.parts) + len(self.cold.reinforcement) - len(self.left_out)
        grooves = (own.name for own in self.grooves if own.part in left)
        return () if len(left) == every else (*left, *grooves)

    @cached_property
    def grooves(self) -> list[Reinforcement]:
        """Where reinforcement that is left out lies within a residual section."""
        hosts = self.charred
        found = (groove(p, hosts[p.item.part]) for p in self._loose if p.item.part in hosts)
        return [own for own in found if own]

    def _lost(self, name: str, height: float) -> tuple[float, float]:
        """From the underside of a part, and from its top."""
        levels = self.charred[name].levels if name in self.charred else None
        return (levels[0], max(height - levels[1], 0.0)) if levels else (0.0, 0.0)

    def _reinforcement(self) -> Iterator[Reinforcement]:
        for item in (own for own in self.cold.reinforcement if own.name not in self.left_out):
            if (charring := self.charred.get(item.part)) and charring.levels and item.z is not None:
                yield replace(item, y=item.y - charring.centre, z=item.z - charring.levels[0])
            else:
                yield item

    def _damage(self, damage: Damage) -> Damage:
        """Its packing protects nothing: a hollow in a burning underside stays as deep, and widens."""
        charring = self.charred.get(damage.part)
        if not (charring and charring.bottom and damage.face == "bottom" and damage.depth):
            return damage
        d_ef, length = charring.d_ef.value, self.cold.length
        return replace(
            damage, start=max(damage.start - d_ef, 0.0), end=min(damage.end + d_ef, length)
        )

    def _notched_end(self, notch: NotchedEnd) -> NotchedEnd:
        """The seat burns as the underside does, and the notch's own face recedes into the span."""
        recedes = self.charred[self.cold.parts[-1].name].d_ef.value * (notch.face == "bottom")
        return replace(notch, distance=notch.distance + recedes)
