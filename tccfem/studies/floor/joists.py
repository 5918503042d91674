"""The checks of each beam of a floor by one model, and the worst of them."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from tccfem.beam import Beam
from tccfem.beam.worked import Source, Worked, mechanics, steps
from tccfem.design.analysis.effects import Solver
from tccfem.design.analysis.loaded import Loaded, Loading
from tccfem.design.checks import CLAUSES, FAMILIES, Analysis, Check, slab
from tccfem.design.checks.record import FROM_BEST, Line
from tccfem.design.loading.actions import source_names, total_force
from tccfem.design.loading.rules import Rules
from tccfem.note import about, is_warning
from tccfem.studies.floor.alone import is_local

_OF_A_BEAM = [family for family in FAMILIES if family is not slab.checks]
_LEVER = mechanics("F_own = k_lever * F", "N")


@dataclass(eq=False)
class Checked:
    """One beam under some loads, whichever of the floor's it stands for."""

    analysis: Analysis

    @classmethod
    def of(cls, rules: Rules, solver: Solver) -> "Checked":
        return cls(Analysis(Loaded(Loading(rules, solver.prop_forces), solver), CLAUSES))

    @cached_property
    def lines(self) -> list[Check]:
        return [line for family in _OF_A_BEAM for line in family(self.analysis)]


class Joist(NamedTuple):
    number: int  # from 1, at the lowest y
    checked: Checked

    @property
    def analysis(self) -> Analysis:
        return self.checked.analysis


def worst_lines(lines: Iterable[tuple[int, Check]]) -> list[Check]:
    """Of each check at each time. A size is the same in every beam, and so names none."""
    found: dict[tuple[str, str, str], list[tuple[int, Check]]] = {}
    for number, line in lines:
        found.setdefault((line.model, line.name, line.time), []).append((number, line))
    each = (max(own, key=lambda pair: severity(pair[1])) for own in found.values())
    return [line if line.x is None else replace(line, beam=number) for number, line in each]


def severity(line: Check | Line) -> tuple[int, float]:
    """Only rounding tells a beam from its mirror, so the first of the two is named."""
    size = getattr(line, "demand", None) if line.ratio is None else line.ratio
    return FROM_BEST.index(line.status), float(f"{size or 0.0:.7g}")


def with_levers(line: Check, floor: Beam, lone: Sequence[Beam]) -> Check:
    """Its working starts with its beam's share of each load that is placed on the floor."""
    if line.beam is None or not line.combination:
        return line
    found, own = [], lone[line.beam - 1]
    for number, name in enumerate(source_names(floor).values(), 1):
        whole, share = (total_force(b.loads[number - 1], floor.length) for b in (floor, own))
        if is_local(floor.loads[number - 1]) and whole:
            remark = f"what beam {line.beam} takes of it by the lever rule"
            lever = Worked(f"k_lever{number}", share / whole, "", "", Source.MECHANICS, remark)
            step = _LEVER.worked(k_lever=lever, F=whole)
            found.append(step.called(f"F_own{number}", f"{name}, on this beam"))
    return replace(line, working=steps(*found, *line.working))


def notes_of(joists: Sequence[Joist], governing: int) -> Iterator[str]:
    """What is true of some beams only names one. Notes that differ only in their numbers come once."""
    seen = set()
    for number, checked in sorted(joists, key=lambda own: own.number != governing):
        for note in checked.analysis.notes:
            if (kind := (re.sub(r"[-\d.]+", "", note), is_warning(note))) not in seen:
                seen.add(kind)
                common = all(note in other.analysis.notes for other in joists)
                yield note if common else about(f"beam {number}", note)
