"""Whether more connectors can save a beam that fails, and what else would. Each is checked anew."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from tccfem.beam import Beam, Connection, Zone
from tccfem.design.checks import Check, governing
from tccfem.design.checks.connectors import joints_of
from tccfem.design.checks.connectors.rules import JointRules
from tccfem.errors import InputError, NotApplicableError
from tccfem.layout.stages import carried

_THICKER, _DEEPER = 20.0, 40.0  # mm


@dataclass(frozen=True)
class Remedy:
    """What governs after a `change`. `uncured` names the checks that fail both before and after."""

    change: str
    governing: Check
    uncured: list[str]


def remedies(
    beam: Beam, checks: list[Check], check_again: Callable[[Beam], list[Check]]
) -> list[Remedy]:
    """First the stiffest joints; if those are not enough, each other change on top of them."""
    names = dict.fromkeys(c.name for c in checks if c.status == "fails")
    failing = [name for name in names if not name.of_joint]
    slipping = [index for index, joint in enumerate(beam.connections) if not joint.rigid]
    loaded = any(c.status == "fails" and c.name in failing and not c.detailing for c in checks)
    if not (loaded and slipping):  # no connector mends a size
        return []

    def tried(change: str, changed: Beam) -> Remedy:
        found = check_again(changed)
        if any(changed.connections[index].rigid for index in slipping):
            found = [c for c in found if c.name in failing]  # the rest are not of a real joint
        still = {c.name for c in found if c.status == "fails"}
        if (worst := governing(found)) is None:
            raise NotApplicableError("the checks that failed cannot be made after this change")
        return Remedy(change, worst, [name for name in failing if name in still])

    found: list[Remedy] = []
    # A change that this beam has no room for is not offered.
    with suppress(InputError, NotApplicableError):
        stiffest = [_stiffest(joint) for joint in joints_of(beam)]
        fire = beam.fire and replace(beam.fire, side_cover=None)  # it was that of other rows
        stiff = replace(beam, connections=[connection for _, connection in stiffest], fire=fire)
        found.append(tried("; ".join(dict.fromkeys(t for t, _ in stiffest if t)), stiff))
        for change, changed in _changes(stiff) if found[0].uncured else ():
            found.append(tried(f"that, and {change}", changed))
    return found


def _stiffest(rules: JointRules) -> tuple[str, Connection]:
    joint, rows, margin = rules.connection, rules.rows_that_fit, rules.least_end_distance
    if joint.rigid:
        return "", joint
    if not rows or rules.upper.outline or rules.lower.outline:
        return "a rigid joint", Connection(rigid=True, gap=joint.gap)
    zone = Zone(start=margin, end=rules.beam.length - margin, spacing=rules.least_spacing)
    words = f"all the {joint.type}s that fit: {rows} {'row' if rows == 1 else 'rows'}"
    others: dict[str, Any] = {"spacing": None, "positions": None, "effective_spacing": None}
    densest = replace(joint, rows=rows, zones=[zone], **others)
    return f"{words} at {zone.spacing:g} mm", densest


def _changes(beam: Beam) -> Iterator[tuple[str, Beam]]:
    if any(load.carried_by for load in beam.loads):
        lasting = [x for x in beam.loads if not x.temporary]
        propped = [carried(load, None) for load in lasting]
        if propped:
            along = " all along" * bool(beam.props)
            yield f"props{along} until it is finished", replace(beam, loads=propped, props=())
    for part, more in ((beam.parts[0], _THICKER), (beam.parts[-1], _DEEPER)):
        if part.height is not None:
            parts = [replace(p, height=part.height + more) if p is part else p for p in beam.parts]
            yield f'"{part.name}" {more:g} mm deeper', replace(beam, parts=parts)
