"""One of the members that are stacked to make the beam."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from tccfem.beam.keys import REQUIRED, SIZE, check_fields, key, refuse, require_name
from tccfem.beam.kinds import DIRECTIONS, LAYERS, LENGTH, MATERIAL, OUTLINE, TEXT
from tccfem.beam.layup import Layer, lay_up
from tccfem.beam.materials.material import Material
from tccfem.beam.shapes.outline import Outline
from tccfem.beam.shapes.shapes import Box
from tccfem.beam.values import require, require_given
from tccfem.beam.zones import Band, zones_of
from tccfem.errors import inside


@dataclass(frozen=True, kw_only=True)
class Part:
    """A rectangle `width` by `height`, or an `outline` of (y, z) points with z upward, in mm.

    Either is centred on the beam's vertical plane. `layers` make the rectangle of plies, as in
    cross-laminated timber; by default their `directions` are 0, 90, 0 and so on.
    """

    name: str = key(TEXT, "Any text, used once", REQUIRED)
    material: Material = key(MATERIAL, "A `[material.NAME]` table, or a grade", REQUIRED)
    width: float | None = key(LENGTH, "Of a rectangle", within=SIZE)
    height: float | None = key(LENGTH, "Of a rectangle", within=SIZE)
    outline: Sequence[Sequence[float]] | Outline | None = key(OUTLINE, "Instead: corners as (y, z)")
    layers: Sequence[float] | None = key(LAYERS, "Instead of `height`: thicknesses from the top")
    directions: Sequence[float] | None = key(
        DIRECTIONS, "Of each layer, 0 along the span or 90; else 0, 90, 0 and so on"
    )
    # Set by the checks, on a flange that they narrow: it still weighs as much as all of it.
    whole_width: float | None = field(default=None, repr=False)
    outer_material: Material | None = key(MATERIAL, "Of glulam's outer laminations, if they differ")
    outer_thickness: float | None = key(LENGTH, "Of those, at each face", within=SIZE)

    def __post_init__(self) -> None:
        require_name_and_material(self.name, self.material)
        check_fields(self)
        if self.outer_material is not None or self.outer_thickness is not None:
            require_given(outer_material=self.outer_material, outer_thickness=self.outer_thickness)
            refuse(
                self, "does not go with outer_material, which needs a height", "layers", "outline"
            )
            require_given(height=self.height)
            _ = self.zones
        if self.layers is not None:
            self._check_layers()
            return
        refuse(self, "is for layers, and there are none", "directions")
        problem = "is missing: CLT needs its thicknesses from the top, instead of a height"
        require(self.material.timber_product != "clt", problem, "layers")
        if self.outline is None:
            require_given(width=self.width, height=self.height)
            return
        refuse(self, "comes from the drawn section: leave it out", "width", "height")
        if not isinstance(self.outline, Outline):
            with inside("outline"):
                object.__setattr__(self, "outline", Outline.through(self.outline))

    def _check_layers(self) -> None:
        refuse(self, "give it or layers, not both", "height", "outline")
        require_given(width=self.width)
        problem = f'are for timber, and "{self.material.name}" is {self.material.kind}'
        require(self.material.kind == "timber", problem, "layers")
        _ = self.layup

    @cached_property
    def layup(self) -> tuple[Layer, ...]:
        """Its layers from the top; none if it is of one piece."""
        if self.layers is None or self.width is None:
            return ()
        return lay_up(self.width, self.layers, self.directions)

    @cached_property
    def zones(self) -> tuple[Band, ...]:
        """Its outer laminations and its core, from below; none if it is of one class."""
        if self.outer_material is None or self.outer_thickness is None or self.height is None:
            return ()
        return zones_of(self.material, self.outer_material, self.outer_thickness, self.height)

    @property
    def materials(self) -> list[Material]:
        return [self.material, *filter(None, [self.outer_material])]

    def with_materials(self, change: Callable[[Material], Material]) -> "Part":
        outer = self.outer_material and change(self.outer_material)
        return replace(self, material=change(self.material), outer_material=outer)

    @property
    def weighed_area(self) -> float:
        shape = self.shape
        return shape.area if self.whole_width is None else self.whole_width * shape.height

    @property
    def crossed(self) -> bool:
        """Whether it is cross-laminated."""
        return any(layer.across for layer in self.layup)

    @property
    def product(self) -> str:
        """Whose design rules a timber gets. Crossed boards are CLT, unless their material says."""
        own = self.material.timber_product
        return "clt" if self.crossed and own != "lvl" and not self.material.product else own

    @cached_property
    def shape(self) -> Box | Outline:
        if isinstance(self.outline, Outline):
            return self.outline
        height = self.layup[0].shape.top if self.layup else self.height
        assert self.width is not None and height is not None
        return Box.around(0.0, height / 2, self.width, height)


def require_name_and_material(name: str, material: Material) -> None:
    require_name(name)
    wanted = 'must be a Material, such as Material(grade="C24")'
    require(isinstance(material, Material), wanted, "material", material)
