"""One layer of the beam."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from tccfem.beam.keys import REQUIRED, SIZE, check_fields, key, refuse
from tccfem.beam.kinds import LENGTH, MATERIAL, OUTLINE, TEXT
from tccfem.beam.materials.material import Material
from tccfem.beam.shapes.outline import Outline
from tccfem.beam.shapes.shapes import Box
from tccfem.beam.values import require, require_given
from tccfem.errors import inside


@dataclass(frozen=True, kw_only=True)
class Part:
    """A rectangle `width` by `height`, or an `outline` of (y, z) points with z upward, in mm.

    Either is centred on the beam's vertical plane.
    """

    name: str = key(TEXT, "Any text, used once", REQUIRED)
    material: Material = key(MATERIAL, "A `[material.NAME]` table, or a grade", REQUIRED)
    width: float | None = key(LENGTH, "Of a rectangle", within=SIZE)
    height: float | None = key(LENGTH, "Of a rectangle", within=SIZE)
    outline: Sequence[Sequence[float]] | Outline | None = key(OUTLINE, "Instead: corners as (y, z)")

    def __post_init__(self) -> None:
        require_name_and_material(self.name, self.material)
        check_fields(self)
        if self.outline is None:
            require_given(width=self.width, height=self.height)
            return
        refuse(self, "comes from the drawn section: leave it out", "width", "height")
        if not isinstance(self.outline, Outline):
            with inside("outline"):
                object.__setattr__(self, "outline", Outline.through(self.outline))

    @cached_property
    def shape(self) -> Box | Outline:
        if isinstance(self.outline, Outline):
            return self.outline
        assert self.width is not None and self.height is not None
        return Box.around(0.0, self.height / 2, self.width, self.height)


def require_name_and_material(name: str, material: Material) -> None:
    legible = isinstance(name, str) and name.strip() and name.isprintable() and len(name) <= 100
    require(bool(legible), "must be one line of text, of 1 to 100 characters", "name", name)
    wanted = 'must be a Material, such as Material(grade="C24")'
    require(isinstance(material, Material), wanted, "material", material)
