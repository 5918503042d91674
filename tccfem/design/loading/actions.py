"""A beam's loads as the actions of EN 1990."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from tccfem.beam import Beam, PointLoad, StrainLoad
from tccfem.beam.load_names import labels
from tccfem.beam.loads import Load, Prestress, Settlement, SpreadLoad, patch_of
from tccfem.beam.values import Truth, either
from tccfem.design.loading import creep
from tccfem.layout.props import lifts
from tccfem.layout.stages import carriers, explicit
from tccfem.methods import filled

PERMANENT, SHRINKAGE, BUILDING = "G", "shrinkage", "Q(construction)"
SETTLEMENT, LIFT, PRESTRESS = "settlement", "lift", "P"


@dataclass(frozen=True, eq=False)
class Action:
    """Loads that are factored as one. Actions of one `name` lead or accompany together.

    `sources` says for each of the loads where it comes from, as in "load 2".
    """

    name: str
    loads: tuple[Load, ...]
    sources: tuple[str, ...]
    members: tuple[str, ...] = ()  # those that carry it; none if all do
    duration: str = "permanent"
    psi_0: float = 1.0
    psi_2: float = 1.0
    category: str = ""
    stretch: int | None = None  # the one that it is on, where it is placed in patterns

    @property
    def imposed(self) -> bool:
        return self.name not in (PERMANENT, SHRINKAGE, SETTLEMENT, PRESTRESS)

    @property
    def temporary(self) -> bool:
        return self.name == BUILDING

    @property
    def upward(self) -> bool:
        return self.imposed and all(np.all(signed_size(x) < 0) for x in self.loads)

    def size(self, length: float) -> float:
        return sum(abs(total_force(load, length)) for load in self.loads)

    def force(self, length: float) -> float:
        return sum(total_force(load, length) for load in self.loads)


def actions(beam: Beam) -> list[Action]:
    """Each permanent load is a source of its own, and so is one that names no action."""
    found: dict[object, Action] = {}
    for number, load in enumerate(filled(beam).loads, 1):
        action = action_of(beam, explicit(beam, load), f"load {number}")
        psi = (np.asarray(value).tobytes() for value in (action.psi_0, action.psi_2))
        key = (action.name, action.members, action.duration, action.upward, *psi)
        if action.imposed and (same := found.get(key)):
            loads, sources = same.loads + action.loads, same.sources + action.sources
            action = replace(action, loads=loads, sources=sources)
        found[key if action.imposed else number] = action
    if raised := lifts(beam):
        found[LIFT] = action_of(beam, raised, LIFT)
    return [*found.values(), *prestress_of(beam.prestresses), *map(_settling, beam.settlements)]


def prestress_of(loads: Sequence[Prestress]) -> list[Action]:
    sources = tuple(f"prestress of {load.reinforcement}" for load in loads)
    return [Action(PRESTRESS, tuple(loads), sources)] if loads else []


def source_names(beam: Beam) -> dict[str, str]:
    """What the sources that are loads of the case are shown as. Any other says what it is."""
    return {f"load {number}": text for number, text in enumerate(labels(beam.loads), 1)}


def _settling(load: Settlement) -> Action:
    return Action(SETTLEMENT, (load,), (f"support {load.support + 1}",))


def action_of(beam: Beam, loads: Sequence[Load], source: str) -> Action:
    """The action of loads that all have the keys of the first."""
    load = loads[0]
    action = Action(PERMANENT, tuple(loads), (source,) * len(loads), carriers(beam, load))
    if load.action != "imposed":
        return action
    category, annex = load.category or "A", beam.design.national
    psi_0, psi_2, usual = (annex[f"{key}.{category}"] for key in ("psi_0", "psi_2", "duration"))
    return replace(
        action,
        name=BUILDING if load.temporary else f"Q({category})",
        duration=load.duration or ("short" if load.temporary else usual),
        psi_0=psi_0 if load.psi_0 is None else load.psi_0,
        psi_2=psi_2 if load.psi_2 is None else load.psi_2,
        category="" if load.temporary else category,
    )


def shrinkage(beam: Beam) -> list[Action]:
    """The final shrinkage of the concrete, unless a strain load stands for it."""
    by_rule = beam.design.shrinkage is True
    strains = {
        part.name: either(
            by_rule & lists_shrinkage(beam, part.name), 0.0, creep.final_shrinkage(beam, part)
        )
        for part in beam.parts
    }
    loads = tuple(StrainLoad(part=name, value=e) for name, e in strains.items() if np.any(e))
    return [Action(SHRINKAGE, loads, (SHRINKAGE,) * len(loads))] if loads else []


def lists_shrinkage(beam: Beam, part: str) -> Truth:
    strains = [load for load in beam.loads if isinstance(load, StrainLoad) and load.part == part]
    return sum(load.value < 0 for load in strains if load.action != "imposed") > 0


def largest(sizes: Iterable[tuple[str, float]]) -> dict[str, Truth]:
    """For each name, whether its sizes add up to the most. The first wins a tie."""
    totals: dict[str, float] = {}
    for name, size in sizes:
        totals[name] = totals.get(name, 0.0) + size
    first = np.argmax(np.broadcast_arrays(*totals.values()), axis=0) if totals else 0
    return {name: first == number for number, name in enumerate(totals)}


def total_force(load: Load, length: float) -> float:
    return patch_of(load, length).force if isinstance(load, SpreadLoad | PointLoad) else 0.0


def signed_size(load: Load) -> float:
    """A number that grows in proportion with a load, and has its sign."""
    return getattr(load, "value", 0.0) + getattr(load, "value_end", 0.0)


def imposed_factor(beam: Beam, action: Action) -> float:
    """The partial factor on a variable action."""
    design = beam.design
    own = {"temperature": design.gamma_temperature, "moisture": design.gamma_moisture}
    return own.get(action.category, design.gamma_Q)
