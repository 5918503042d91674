"""The description of a beam that every model reads."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise

import numpy as np

from tccfem.beam.batch import batch_shape
from tccfem.beam.climate import strains_of
from tccfem.beam.connectors.connection import Connection
from tccfem.beam.connectors.connectors import Connectors, lay_out
from tccfem.beam.connectors.joint import require_few_connectors
from tccfem.beam.damage import Damage, check_damage
from tccfem.beam.design import Design
from tccfem.beam.ends import Cut, NotchedEnd, check_cut, cuts_of
from tccfem.beam.fire import Fire, check_fire
from tccfem.beam.floor import Floor, check_across, check_floor
from tccfem.beam.keys import NOT_NEGATIVE, REQUIRED, SIGNED, Range, check_fields, key
from tccfem.beam.kinds import LENGTH, LINE_MASS
from tccfem.beam.load_names import path_step
from tccfem.beam.loads import (
    GRAVITY,
    LOAD_TYPES,
    ClimateLoad,
    Load,
    Patch,
    PointLoad,
    Prestress,
    SagFill,
    SelfWeight,
    Settlement,
    SpreadLoad,
    StrainLoad,
    check_carriers,
    check_place,
    patch_of,
)
from tccfem.beam.losses import Loss
from tccfem.beam.materials.material import Material
from tccfem.beam.part import Part
from tccfem.beam.project import Project
from tccfem.beam.props import Prop, check_props
from tccfem.beam.reinforcement import Placement, Reinforcement, check_placements, place
from tccfem.beam.supports import Support, check_supports
from tccfem.beam.values import SAME_POINT, Along, Mask, as_float, either, for_batch, require, row
from tccfem.errors import InputError, inside, nearest

LIMITS = {
    "part": 12,
    "connection": 12,
    "reinforcement": 40,
    "support": 50,
    "prop": 50,
    "notched_end": 2,
    "damage": 12,
    "load": 500,
}
_USUAL_DESIGN = Design()
_LENGTH = Range(10, 1e6, "must be from 10 mm to 1000 m", positive=True)


@dataclass(frozen=True, kw_only=True)
class Beam:
    """A beam in N, mm and MPa. Without `supports` it is simply supported at its ends.

    `parts` run from top to bottom, with a connection between each pair. `added_mass` is in kg/m.
    With a `floor` it is one of several equal beams under one slab.
    """

    length: float = key(LENGTH, "The whole length, on the supports listed", REQUIRED, _LENGTH)
    parts: Sequence[Part]
    connections: Sequence[Connection] = ()
    reinforcement: Sequence[Reinforcement] = ()
    supports: Sequence[Support] = ()
    props: Sequence[Prop] = ()
    notched_ends: Sequence[NotchedEnd] = ()
    damage: Sequence[Damage] = ()
    loads: Sequence[Load] = ()
    title: str = ""
    project: Project | None = None
    added_mass: float = key(LINE_MASS, "What else vibrates with the beam", 0.0, NOT_NEGATIVE)
    spacing: float | None = key(LENGTH, "From beam to beam; it multiplies values per area")
    sag: float = key(LENGTH, "Of each span without load. A camber is negative", 0.0, SIGNED)
    design: Design = _USUAL_DESIGN
    fire: Fire | None = None
    floor: Floor | None = None
    unburnt: Sequence[Part] = field(default=(), repr=False)  # its parts before a fire that it is in
    losses: Sequence[Loss] = field(default=(), repr=False)  # set by a check that cracks it
    # The case file and the files that it names, which no output may replace.
    source_files: Sequence[str] = field(default=(), repr=False, compare=False)
    # What was skipped or chosen in reading its files.
    reading_notes: Sequence[str] = field(default=(), compare=False, repr=False)

    def __post_init__(self) -> None:
        check_fields(self)
        for name in (
            "parts",
            "connections",
            "reinforcement",
            "supports",
            "props",
            "damage",
            "loads",
        ):
            require_few(name.removesuffix("s"), len(getattr(self, name)))
        _ = self.batch  # it refuses an array that is no column
        self._check_members()
        object.__setattr__(self, "connections", tuple(self._fitted_connections()))
        check_supports(self.supports, self.length)
        check_placements(self.placements, self.parts, self.undersides, self.length)
        for cut in self.cuts:
            check_cut(cut, self.ordered_supports, self.placements)
        if self.floor:
            check_floor(self.floor, self.spacing, self.parts, self.supports)
        self._check_damage()
        self._check_loads()
        self._check_props()
        if self.fire and not self.unburnt:
            check_fire(self.fire, self.parts)
        small = abs(self.sag) <= self.length / 20
        require(small, "must be within a twentieth of the length", "beam.sag", self.sag)
        if len(self.supports) == 1:
            require(self.sag == 0, "is for a span between two supports", "beam.sag", self.sag)
        require_few_connectors(sum(c.count for c in self.connectors if c), "connection")

    def _check_members(self) -> None:
        require(len(self.parts) > 0, "is missing: a beam needs at least one", "part")
        wanted, given = len(self.parts) - 1, len(self.connections)
        problem = f"{given} given, {wanted} wanted: one between each pair of neighbouring parts"
        require(given == wanted, problem, "connection")
        names: set[str] = set()
        parts, items = [p.name for p in self.parts], [r.name for r in self.reinforcement]
        for table, members in (("part", parts), ("reinforcement", items)):
            for number, name in enumerate(members, 1):
                problem = "is used twice: each part and reinforcement needs its own name"
                require(name not in names, problem, f"{table}.{number}.name", name)
                names.add(name)

    def _fitted_connections(self) -> Iterator[Connection]:
        for index, connection in enumerate(self.connections):
            with inside(f"connection.{index + 1}"):
                yield connection.between(self.parts[index], self.parts[index + 1], self.design)

    def _check_damage(self) -> None:
        listed = enumerate(self.damage, 1)
        parts = [self.parts[self.part_index(own.part, f"damage.{n}.part")] for n, own in listed]
        check_damage(self.damage, parts, self.cuts, self.length)

    def _check_loads(self) -> None:
        width = self.floor.beams * self.spacing if self.floor and self.spacing is not None else None
        for number, load in enumerate(self.loads, 1):
            path = f"load.{path_step(self.loads, number)}"
            if load.carried_by is not None:
                hosts = {item.name: item.part for item in self.reinforcement}
                check_carriers(load, [p.name for p in self.parts], hosts, f"{path}.carried_by")
            check_place(load, self.length, path)
            check_across(load, width, path)
            if isinstance(load, StrainLoad):
                self.part_index(load.part, f"{path}.part")
            elif isinstance(load, ClimateLoad):
                with inside(path):
                    self.part_index(self.parts[0].name if load.part is None else load.part)
                    strains_of(load, self.parts)
            elif isinstance(load, SelfWeight):
                self._require_once(number, path, "self_weight")
                self.weights()  # it refuses a material without a density
            elif isinstance(load, SagFill):
                self._require_once(number, path, "sag_fill")
                self._check_fill(load, path)

    def _require_once(self, number: int, path: str, word: str) -> None:
        first = not any(isinstance(x, LOAD_TYPES[word]) for x in self.loads[: number - 1])
        require(first, "is listed twice: once is wanted", f"{path}.type", word)

    def _check_fill(self, load: SagFill, path: str) -> None:
        slab = self.parts[0]
        cast = slab.material.kind == "concrete" and len(self.parts) > 1
        require(cast, "needs a concrete slab on another part", f"{path}.type", "sag_fill")
        problem = f'must not name "{slab.name}", which is wet as it fills the sag'
        require(slab.name not in (load.carried_by or ()), problem, f"{path}.carried_by")
        # Else the fill would come after the deflection that it is to follow.
        early = (x for x in self.loads if x.carried_by and slab.name not in x.carried_by)
        wet = any(not x.temporary for x in early)
        problem = "is missing: name the members that carry the wet concrete"
        require(load.carried_by is not None or not wet, problem, f"{path}.carried_by")

    def _check_props(self) -> None:
        if not self.props:
            return
        check_props(self.props, self.ordered_supports, self.length)
        members = len(self.parts) + len(self.reinforcement)
        early = (x for x in self.loads if x.carried_by and len(set(x.carried_by)) < members)
        problem = (
            "has nothing to hold: give the permanent loads that come before the beam is finished "
            f'carried_by = "{self.parts[-1].name}" or the like'
        )
        require(any(not load.temporary for load in early), problem, "prop.1")

    @cached_property
    def staged(self) -> bool:
        """Whether it is a sum of plain beams (see `stages`), which `methods.run` adds up."""
        own = (x.carried_by or x.condition or isinstance(x, SagFill) for x in self.loads)
        return bool(np.count_nonzero(self.sag)) or any(own)

    def part_index(self, name: str, key: str = "part") -> int:
        names = [part.name for part in self.parts]
        if name not in names:
            raise InputError(f"names no part; {nearest(str(name), names)}", key, name)
        return names.index(name)

    @cached_property
    def materials(self) -> list[Material]:
        used = [material for part in self.parts for material in part.materials]
        used += [m for item in self.reinforcement for m in (item.material, item.glue) if m]
        if self.batch:  # columns of numbers cannot be compared
            return list({id(material): material for material in used}.values())
        return [material for index, material in enumerate(used) if material not in used[:index]]

    @cached_property
    def undersides(self) -> list[float]:
        """The height of each part's underside above that of the lowest part."""
        levels: list[float] = [0.0]
        for below, connection in zip(self.parts[:0:-1], self.connections[::-1], strict=True):
            levels.insert(0, levels[0] + below.shape.height + connection.gap)
        return levels

    @property
    def depth(self) -> float:
        return self.undersides[0] + self.parts[0].shape.height

    @cached_property
    def batch(self) -> tuple[int, ...]:
        """Empty for one beam; the number of beams where some of the numbers are columns."""
        return batch_shape(self)

    @cached_property
    def ordered_supports(self) -> list[Support]:
        """The supports from left to right."""
        supports = self.supports or (Support(at=0.0), Support(at=self.length))
        ordered = sorted(supports, key=lambda support: np.ravel(support.at)[0])
        for left, right in pairwise(ordered):
            require(left.at <= right.at, "must keep its place among the supports", "support")
        return ordered

    @cached_property
    def support_x(self) -> Along:
        x = row(*(support.at for support in self.ordered_supports))
        return np.clip(for_batch(x, self.batch), 0, self.length)

    @cached_property
    def clamped(self) -> Mask:
        return np.array([support.type == "clamp" for support in self.ordered_supports])

    @property
    def on_springs(self) -> bool:
        return any(support.stiffness is not None for support in self.supports)

    @cached_property
    def settlements(self) -> list[Settlement]:
        """Those that its supports state, as loads."""
        return [
            Settlement(support=place, value=support.settlement, action="permanent")
            for place, support in enumerate(self.ordered_supports)
            if np.count_nonzero(support.settlement)
        ]

    @cached_property
    def prestresses(self) -> list[Prestress]:
        """Those that its reinforcement states, as loads."""
        return [
            Prestress(reinforcement=item.name, value=item.prestress, action="permanent")
            for item in self.reinforcement
            if np.count_nonzero(item.prestress)
        ]

    @cached_property
    def simply_supported(self) -> bool:
        """One span between two pins, without overhangs."""
        x = self.support_x
        if x.shape[-1] != 2 or self.clamped.any():
            return False
        return bool(np.all(np.diff(x) > self.length * (1 - SAME_POINT)))

    @property
    def slips(self) -> bool:
        """Whether any of its joints is not rigid."""
        return not all(joint.rigid for joint in self.connections)

    @property
    def layered(self) -> bool:
        return any(part.layup for part in self.parts)

    @property
    def stays_plane(self) -> bool:
        """Whether it has no joint that slips, and no layers that a hand method lets slip."""
        return not (self.slips or self.layered)

    @cached_property
    def connectors(self) -> list[Connectors | None]:
        """For each connection its connectors, or None if it is continuous or rigid."""
        laid_out = []
        for number, connection in enumerate(self.connections, 1):
            with inside(f"connection.{number}"):
                laid_out.append(lay_out(connection, self.length))
        return laid_out

    def smeared_stiffness(self, index: int) -> float:
        """Stiffness per length of a connection that is not rigid."""
        stiffness, connectors = self.connections[index].slip_modulus, self.connectors[index]
        return stiffness / connectors.effective_spacing if connectors else stiffness

    @cached_property
    def placements(self) -> list[Placement]:
        placed = []
        for item in self.reinforcement:
            with inside(f"reinforcement.{item.name}"):
                index = self.part_index(item.part)
                placed.append(place(item, self.parts[index], index, self.length))
        return placed

    @cached_property
    def cuts(self) -> list[Cut]:
        """Each end that is notched."""
        if not self.notched_ends:
            return []
        return cuts_of(self.notched_ends, self.parts[-1], self.ordered_supports, self.length)

    @cached_property
    def patches(self) -> list[Patch]:
        """Every force on the beam."""
        patches = []
        for load in self.loads:
            if isinstance(load, SpreadLoad | PointLoad):
                patches.append(patch_of(load, self.length))
            elif isinstance(load, SelfWeight):
                patches += self.weights()
            elif isinstance(load, SagFill):
                patches += [patch_of(step, self.length) for step in load.steps or ()]
        return patches

    @cached_property
    def strains(self) -> list[StrainLoad]:
        """Every free strain in the beam."""
        changes = (load for load in self.loads if isinstance(load, ClimateLoad))
        listed = [load for load in self.loads if isinstance(load, StrainLoad)]
        return listed + [strain for load in changes for strain in strains_of(load, self.parts)]

    def weights(self) -> list[Patch]:
        def weight(material: Material, area: float) -> float:
            density = material.value("density")
            key = f"material.{material.name}.density"
            require(density is not None, "is missing, and self-weight needs it", key)
            return density * 1e-9 * GRAVITY * area

        per_length = sum(weight(part.material, part.weighed_area) for part in self.parts)
        for part in (part for part in self.parts if part.zones):
            outer = 2 * as_float(part.zones[0].high) * part.shape.width
            per_length = (
                per_length + weight(part.materials[1], outer) - weight(part.material, outer)
            )
        patches = [Patch(0.0, self.length, per_length * self.length)]
        for placed in self.placements:
            hole = either(placed.embedded, placed.envelope.area, 0.0)
            added = weight(placed.item.material, placed.shape.area)
            added = added - weight(self.parts[placed.part].material, hole)
            if placed.item.glue and placed.item.glue.value("density") is not None:
                added = added + weight(placed.item.glue, placed.envelope.area - placed.shape.area)
            patches.append(Patch(placed.start, placed.end, added * (placed.end - placed.start)))
        return patches


def require_few(key: str, count: int) -> None:
    require(count <= LIMITS[key], f"{count:,} given; the limit is {LIMITS[key]}", key)
