"""The reduced cross-section of each part that burns."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Any

from tccfem.beam import Beam, Fire, Part
from tccfem.beam.reinforcement import Placement
from tccfem.beam.shapes.outline import Outline
from tccfem.beam.shapes.shapes import TOUCH
from tccfem.beam.worked import Source, Worked
from tccfem.design.codes import en1995_fire as code
from tccfem.layout.bond import is_cast_in

THINNEST = 0.1  # mm: less than this is nothing
_NEARLY = 0.995  # widths within this share of each other are the same


@dataclass(frozen=True, eq=False)
class Charring:
    """A part whose `bottom`, `top` and some `sides` burn. One side alone is that of positive y.

    Below the level `parted`, its timber hangs on nothing but soft glue.
    """

    part: Part
    fire: Fire
    bottom: bool
    sides: int
    top: bool
    parted: float = 0.0

    @property
    def faces(self) -> str:
        sides = ["", "one side", "both sides"][self.sides]
        *first, last = filter(None, ["the underside" * self.bottom, sides, "the top" * self.top])
        return " and ".join(filter(None, [", ".join(first), last]))

    @cached_property
    def beta(self) -> Worked:
        if self.fire.charring_rate is not None:
            return Worked("beta", self.fire.charring_rate, "mm/min", "fire.charring_rate")
        material, kind = self.part.material, "solid" if self.part.product == "solid" else "glued"
        dense = (material.value("density_k") or 0.0) >= code.DENSE_HARDWOOD
        if dense and (material.grade or "").startswith("D"):
            kind = "hardwood"
        symbol, rate = "beta_n" if self.sides else "beta_0", code.RATES[kind][self.sides > 0]
        return Worked(symbol, rate, "mm/min", f"{code.CODE} Table 3.1", Source.SECOND_HAND)

    @cached_property
    def _time(self) -> Worked:
        return Worked("t", self.fire.duration, "min", "fire.duration")

    @property
    def falls_off(self) -> bool:
        return self.bottom and self.part.crossed and self.fire.fall_off

    def _with_weak_layer(self, d_char: Worked) -> Worked:
        given = self.fire.zero_strength_layer
        d_0 = code.D_0 if given is None else Worked("d_0", given, "mm", "fire.zero_strength_layer")
        return code.effective_depth.worked(d_char=d_char, d_0=d_0, t=self._time)

    @cached_property
    def char(self) -> Worked:
        """The depth of the char line behind a face that loses no layers."""
        return code.char_depth.worked(beta=self.beta, t=self._time)

    @cached_property
    def char_below(self) -> Worked:
        if not self.falls_off:
            return self.char
        layers = [layer.shape.height for layer in reversed(self.part.layup)]
        return code.char_depth_with_fall_off(layers, self.beta, self._time)

    @cached_property
    def d_ef(self) -> Worked:
        return self._with_weak_layer(self.char)

    @cached_property
    def d_ef_below(self) -> Worked:
        return self._with_weak_layer(self.char_below) if self.falls_off else self.d_ef

    @property
    def loses_sound_timber(self) -> bool:
        """Whether it is `parted` above what the fire has taken."""
        return self.parted > self.d_ef_below.value * self.bottom

    @cached_property
    def _lost_below(self) -> Worked:
        if self.loses_sound_timber:
            remark = "up to the top of a strip whose glue softens right across"
            return Worked("d_strip", self.parted, "mm", "", Source.OWN, remark)
        return self.d_ef_below if self.bottom else Worked("d_ef", 0.0, "mm")

    @cached_property
    def width(self) -> Worked:
        if self.part.outline is not None:
            return self._drawn("b_fi", 0)
        lost = self.d_ef if self.sides else 0.0
        return code.residual_width.worked(b=self.part.shape.width, n_sides=self.sides, d_ef=lost)

    @cached_property
    def height(self) -> Worked:
        """Any cross layer that is left outermost is still in it."""
        if self.part.outline is not None:
            return self._drawn("h_fi", 1)
        return code.residual_height.worked(
            h=self.part.shape.height,
            d_bottom=self._lost_below if self._lost_below.value else 0.0,
            d_top=self.d_ef if self.top else 0.0,
        )

    def _drawn(self, symbol: str, axis: int) -> Worked:
        bounds = (0, 0, 0, 0) if self._polygon.is_empty else self._polygon.bounds
        size, remark = (
            bounds[2 + axis] - bounds[axis],
            "the outline, less d_ef at each burning face",
        )
        return Worked(
            symbol, size, "mm", code.SECTION, Source.SECOND_HAND, remark, "", {"d": self.d_ef}
        )

    @cached_property
    def _polygon(self) -> Any:
        import shapely

        shape = self.part.shape
        assert isinstance(shape, Outline)
        left, _, right, top = shape.polygon.bounds

        def sheltered(y: tuple[float, ...], z: tuple[float, ...]) -> bool:
            if min(z) > top - TOUCH or max(z) < TOUCH:
                return not (self.bottom if max(z) < TOUCH else self.top)
            return not self.sides and (max(y) < left + TOUCH or min(y) > right - TOUCH)

        edges = pairwise([*shape.loops[0], shape.loops[0][0]])
        exposed = [edge for edge in edges if not sheltered(*zip(*edge, strict=True))]
        lines = shapely.line_merge(shapely.MultiLineString(exposed))
        # The simplifying only removes the slivers that rounding leaves along the cut.
        return (shape.polygon - lines.buffer(self.d_ef.value, quad_segs=4)).simplify(10 * TOUCH)

    @cached_property
    def levels(self) -> tuple[float, float] | None:
        """The underside and the top of what still carries, in the part's axes. None if nothing does."""
        if min(self.width.value, self.height.value) < THINNEST:
            return None
        if self.part.outline is not None:
            return self._polygon.bounds[1::2] if self._polygon.geom_type == "Polygon" else None
        low = self._lost_below.value
        high = low + self.height.value
        if not self.part.layup:
            return low, high
        along = (layer.shape for layer in self.part.layup if not layer.across)
        left = [(max(own.bottom, low), min(own.top, high)) for own in along]
        left = [(bottom, top) for bottom, top in left if top - bottom >= THINNEST]
        if not left:
            return None
        return left[-1][0] if self.bottom else low, left[0][1] if self.top else high

    @property
    def drops_a_cross_layer(self) -> bool:
        """Whether the fire ends in one, which then has nothing to join."""
        left = self.levels
        return left is not None and left[1] - left[0] < self.height.value - THINNEST

    @property
    def centre(self) -> float:
        """The y of what is left."""
        if self.part.outline is not None:
            return float(self._polygon.centroid.x)
        return -self.d_ef.value / 2 * (self.sides == 1)

    @cached_property
    def residual(self) -> Part:
        assert self.levels is not None
        part, (low, high) = self.part, self.levels
        if part.outline is not None:
            return replace(part, outline=Outline.of(self._polygon))
        if not part.layup:
            left = replace(part, outer_material=None, outer_thickness=None)
            left = replace(left, width=self.width.value, height=high - low)
            # Two classes lie evenly about the middle, so both faces get the thinner lamination.
            outer = (part.outer_thickness or 0.0) - max(low, self.d_ef.value * self.top)
            if outer < THINNEST:
                return left
            return replace(left, outer_material=part.outer_material, outer_thickness=outer)
        cut = ((min(own.top, high) - max(own.bottom, low), across) for own, across in part.layup)
        layers, across = zip(*(own for own in cut if own[0] >= THINNEST), strict=True)
        directions = [90 * own for own in across]
        return replace(part, width=self.width.value, layers=layers, directions=directions)

    def cover(self, y: float, z: float) -> float:
        """How far behind the nearest char line a point lies."""
        shape = self.part.shape
        if isinstance(shape, Outline):
            return float(shape.depth_of(y, z)) - self.char.value
        faces = (
            (self.bottom, z - self.char_below.value),
            (self.top, shape.height - z - self.char.value),
            (self.sides, shape.width / 2 - (abs(y) if self.sides == 2 else y) - self.char.value),
        )
        return min(depth for burns, depth in faces if burns)


def lost_below(beam: Beam, part: Part, start: float, end: float) -> float:
    """The most that a notched end or a damage has taken from a part's underside, within a length."""
    cuts = (
        cut.notch.depth
        for cut in beam.cuts
        if cut.notch.face == "bottom" and cut.part is part
        if min(cut.from_end(start), cut.from_end(end)) < cut.reach
    )
    damage = (
        own.depth
        for own in beam.damage
        if own.face == "bottom" and own.part == part.name and own.start < end and start < own.end
    )
    return max((*cuts, *damage), default=0.0)


def is_panel(beam: Beam, part: Part) -> bool:
    """Whether it closes the floor from below, so that it has no sides."""
    shape, slab = part.shape, beam.parts[0]
    if beam.spacing is not None:
        return (part.whole_width or shape.width) >= _NEARLY * beam.spacing
    topped = slab.material.kind == "concrete" and shape.width >= _NEARLY * slab.shape.width
    return shape.width > shape.height and (part.crossed or topped)


def charrings(beam: Beam) -> dict[str, Charring]:
    """By the part's name, from the top. A face burns where the next part leaves it open."""
    fire, parts, found = beam.fire, beam.parts, {}
    assert fire is not None
    burning = fire.burning(parts)
    for index, part in ((i, part) for i, part in enumerate(parts) if part.name in burning):
        lowest, width = part is parts[-1], _NEARLY * part.shape.width
        sides = fire.sides if lowest and fire.sides is not None else 2 * (not is_panel(beam, part))
        bottom = lowest or width > parts[index + 1].shape.width
        above = parts[index - 1]
        open_above = sides > 0 and above.name in burning and width > above.shape.width
        top = open_above if index else fire.top
        if bottom or sides or top:
            found[part.name] = Charring(part, fire, bottom, sides, top)
    return found


def sheltered(beam: Beam, index: int) -> bool:
    """Whether a panel lies between a part and the fire."""
    fire, below = beam.fire, beam.parts[index + 1 :]
    assert fire is not None
    return any(is_panel(beam, p) and not (p is below[-1] and fire.sides) for p in below)


def low_steel(beam: Beam) -> Iterator[Placement]:
    """That of slabs which the fire reaches. Steel in the top third stays cool."""
    for placed in beam.placements:
        low = placed.shape.z <= 2 / 3 * beam.parts[placed.part].shape.height
        steel = placed.item.material.kind == "steel" and is_cast_in(beam, placed)
        if low and steel and not sheltered(beam, placed.part):
            yield placed
