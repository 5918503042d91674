"""Where each load went: its action, and its force in each combination that governs a check."""

from dataclasses import dataclass

import numpy as np

from tccfem.beam.along import per_beam
from tccfem.beam.rows import alone
from tccfem.design.loading.actions import source_names, total_force
from tccfem.design.loading.combinations import CONSTRUCTION, Combination
from tccfem.design.loading.rules import Rules
from tccfem.errors import SolveError


@dataclass(frozen=True)
class LoadEntry:
    """One load of the case, or one that the checks add. `force` is its unfactored total, in N.

    `source` is as in "load 2", and `name` is what it is shown as.
    """

    source: str
    action: str
    force: float
    duration: str
    carried_by: tuple[str, ...]
    stays: bool
    name: str = ""


@dataclass(frozen=True)
class Sum:
    """A combination's `forces` by source, their sum, and that of the `model`'s reactions, in N."""

    combination: str
    state: str
    time: str
    forces: dict[str, float]
    load: float
    reactions: float
    model: str


def entries(rules: Rules) -> list[LoadEntry]:
    found: dict[str, LoadEntry] = {}
    names = source_names(rules.beam)
    for action in rules.loads:
        for load, source in zip(action.loads, action.sources, strict=True):
            force = total_force(load, rules.beam.length) + getattr(found.get(source), "force", 0)
            name = names.get(source, source)
            lasts = action.duration, action.members, not action.temporary
            found[source] = LoadEntry(source, action.name, float(force), *lasts, name)
    return [found[source] for source in dict.fromkeys([*names, *found])]


def balanced_sum(rules: Rules, combination: Combination, reactions: float, model: str) -> Sum:
    forces = {entry.source: 0.0 for entry in entries(rules)}
    forces |= require_balance(rules, combination, reactions)
    scheme, total = combination.scheme, sum(forces.values())
    return Sum(combination.label, scheme.state, scheme.time, forces, total, reactions, model)


def require_balance(rules: Rules, combination: Combination, reactions: float) -> dict[str, float]:
    """Add the loads up again from the case, and see that the model's supports carry just that."""
    forces, gross = dict[str, float](), 1e3
    for action, size in combination.sizes.items():
        terms = rules.terms(action, *size, *combination.scheme.stiffness_at)
        factor = sum(term.factor for term in terms)
        for load, source in zip(action.loads, action.sources, strict=True):
            force = per_beam(factor * total_force(load, rules.beam.length))
            forces[source], gross = forces.get(source, 0.0) + force, gross + abs(force)
        at = *combination.scheme.stiffness_at, combination.scheme.time != CONSTRUCTION
        for own in rules.passed(action, size, at):
            force, source = own.term.factor * own.force * (not own.datum), action.sources[0]
            forces[source], gross = forces.get(source, 0.0) + force, gross + abs(force)
    total = sum(forces.values())
    if np.any(abs(total - reactions) > 1e-6 * gross):
        alone(rules.beam)
        raise SolveError(
            f"a load was lost: {combination.label} is {total:.6g} N, but the supports carry "
            f"{reactions:.6g} N"
        )
    return forces
