"""A case in each of several sizes of its joist and its slab."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from math import prod
from typing import NamedTuple

from tccfem.beam import Beam, SelfWeight
from tccfem.beam.kinds import LENGTH
from tccfem.beam.values import require
from tccfem.io.case.document import Document, written
from tccfem.layout.bond import is_cast_in
from tccfem.studies.optimize.choices import read_lengths, require_few
from tccfem.studies.optimize.variants import Case, changed, mm

# Keys that state what would else follow from a size, each with the choices that outdate it.
_TIED = {
    "fire.side_cover": ("widths",),
    "fire.stiffness_factor": ("widths",),
    "fire.strength_factor": ("widths",),
    "design.k_h": ("depths",),
    "design.notional_size": ("thicknesses",),
    "design.slab_mesh_depth": ("thicknesses",),
    "design.transverse_stiffness": ("thicknesses",),
}
Section = dict[str, float]  # each size that varies, by its path


class Size(NamedTuple):
    """One that varies. `option` lists its `values`, from the smallest."""

    option: str
    part: int
    key: str
    path: str
    values: list[float]


@dataclass(frozen=True)
class Sections:
    case: Case
    sizes: list[Size]

    @classmethod
    def of(
        cls, case: Case, widths: Sequence[str], depths: Sequence[str], thicknesses: Sequence[str]
    ) -> "Sections":
        beam, sizes = case.beam, []
        for option, texts, index, key in (
            ("widths", widths, joist_of(beam), "width"),
            ("depths", depths, joist_of(beam), "height"),
            ("thicknesses", thicknesses, 0, "height"),
        ):
            if values := sorted(set(read_lengths(option, texts, LENGTH, beam))):
                path = f"part.{beam.parts[index].name}.{key}"
                sizes.append(size := Size(option, index, key, path, values))
                _require_free(case, size)
        require_few(prod(len(size.values) for size in sizes), "sections")
        return cls(case, sizes)

    def __iter__(self) -> Iterator[Section]:
        paths = [size.path for size in self.sizes]
        for values in product(*(size.values for size in self.sizes)):
            yield dict(zip(paths, values, strict=True))

    def document(self, section: Section) -> Document:
        document = self.case.document
        for size in self.sizes:
            document = changed(document, "part", size.part, {size.key: mm(section[size.path])})
        return document

    def words(self, section: Section) -> str:
        """Such as "joist 140 x 280 mm, slab 70 mm"."""
        beam, found = self.case.beam, []
        for index in dict.fromkeys((joist := joist_of(beam), 0)):
            part = beam.parts[index]
            keys = ("width", "height") if index == joist else ("height",)
            sizes = (section.get(f"part.{part.name}.{k}", getattr(part.shape, k)) for k in keys)
            found.append(f"{part.name} {' x '.join(f'{size:.6g}' for size in sizes)} mm")
        return ", ".join(found)

    def notes(self) -> Iterator[str]:
        """What could follow from a size, and does not."""
        beam, options = self.case.beam, {size.option for size in self.sizes}
        in_the_slab = any(is_cast_in(beam, placed) for placed in beam.placements)
        stated = any(own.stiffness and "stiffness" not in own.derived for own in beam.connections)
        stays = {
            "each connector's length": any(j.penetration or j.embedment for j in beam.connections),
            "the connectors' tested values": stated,
            "the width of the notches": "widths" in options
            and any(joint.width for joint in beam.connections),
            "the depth that is cut from an end": beam.cuts,
            "the size of the reinforcement, and its height over its part's underside": (
                beam.reinforcement
            ),
            "the height of the slab's steel": "thicknesses" in options
            and not in_the_slab
            and beam.fire
            and beam.fire.axis_distance,
            "the creep coefficient": "thicknesses" in options and beam.design.creep_coefficient,
            "the sag": beam.sag,
            "the added mass": beam.added_mass,
            "the damage": beam.damage,
        }
        if self.sizes and (listed := [what for what, applies in stays.items() if applies]):
            yield f"These are the same in every size: {'; '.join(listed)}."


def joist_of(beam: Beam) -> int:
    """The deepest part below the top one, or the only part."""
    return max(range(1, len(beam.parts)) or [0], key=lambda n: beam.parts[n].shape.height)


def _require_free(case: Case, size: Size) -> None:
    beam, part = case.beam, case.beam.parts[size.part]
    on_top = size.option != "thicknesses" or len(beam.parts) > 1
    require(on_top, "is for a slab on another part, and the beam has one part", size.option)
    what = "drawn" if part.outline is not None else "given by its layers"
    problem = f'cannot change "{part.name}", which is {what}'
    require(getattr(part, size.key) is not None, problem, size.option)
    problem = (
        'needs a load of type = "self_weight", so that the weight follows the size. '
        "Add one, and take that weight out of the other loads"
    )
    require(any(isinstance(load, SelfWeight) for load in beam.loads), problem, size.option)
    for path, options in _TIED.items():
        if size.option in options:
            require_unstated(case, path, f"size, and {size.option} are to vary")


def require_unstated(case: Case, path: str, what: str) -> None:
    problem = f"holds only for the case's own {what}. Leave it to its rule, with --set {path}="
    require(written(case.document, path) is None, problem, path)
