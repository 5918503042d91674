"""A beam at one limit state and one time, which every model can solve."""

import re
from dataclasses import replace

import numpy as np

from tccfem.beam import Beam
from tccfem.beam.fire import FIRE
from tccfem.beam.loads import scaled
from tccfem.beam.values import Truth, either, require, require_choice
from tccfem.design.codes import en1990
from tccfem.design.fire.state import in_fire
from tccfem.design.loading.actions import (
    PERMANENT,
    PRESTRESS,
    SETTLEMENT,
    SHRINKAGE,
    Action,
    imposed_factor,
    largest,
)
from tccfem.design.loading.rules import FINAL, INITIAL, MIDLIFE, RULE_SETS, Rules
from tccfem.layout.props import only_under
from tccfem.layout.stages import carried, carriers
from tccfem.methods import as_built, filled

LIMIT_STATES = ("sls", "uls", "quasi-permanent")
TIMES = (INITIAL, MIDLIFE, FINAL, FIRE)
_TIME_SPELLINGS = {
    **dict.fromkeys(("0", "t=0"), INITIAL),
    **dict.fromkeys(("3-7", "3-7y", "3-7years"), MIDLIFE),
    **dict.fromkeys(("inf", "∞"), FINAL),
}


def at_state(
    beam: Beam, limit_state: str = "sls", time: str = INITIAL, *, rules: str | None = None
) -> Beam:
    """The beam under one combination of its loads, at one time, to solve or compare.

    `limit_state` is "sls" (characteristic), "uls" or "quasi-permanent". `time` is "initial",
    "final" or, by ts19103, "3-7 years". Every span is loaded, and the largest imposed action
    leads. `rules` replaces those of the beam's design data. The time "fire" gives the burnt beam
    under the one combination that a fire has, whatever the limit state.
    """
    limit_state, time = str(limit_state).strip().lower(), time_named(time)
    require_choice(limit_state, LIMIT_STATES, "limit state")
    require_choice(rules or beam.design.rules, RULE_SETS, "rules")
    require_no_state(beam, "start from the one in the case")
    if time == FIRE:
        return in_fire(beam)
    chosen, design, ultimate = Rules(beam, rules), beam.design, limit_state == "uls"
    having = " or ".join(f'"{name}"' for name, own in RULE_SETS.items() if time in own.times)
    require(time in chosen.times, f"needs rules = {having} under [design]", "time", time)

    acting = [action for action in chosen.loads if not action.temporary]
    leads = largest((action.name, action.size(beam.length)) for action in acting if action.imposed)
    loads, downward = [], sum(action.force(beam.length) for action in acting)
    acting += [] if time == INITIAL else chosen.shrinkage
    sizes = _heaviest(chosen, acting, leads)
    for action in acting:
        partial, share = sizes[action] if ultimate else _size(chosen, action, leads, None)
        if ultimate and action.name == PERMANENT:  # one that pushes up relieves the beam
            relieves = (action.force(beam.length) < 0) & (downward > 0)
            partial = either(relieves, design.gamma_G_inf, partial)
        share = action.psi_2 if limit_state == "quasi-permanent" else share
        for factor, members, condition in chosen.terms(action, partial, share, time, ultimate):
            loads += [
                replace(carried(scaled(load, factor), members), condition=condition)
                for load in action.loads
            ]
    return only_under(beam, loads)


def require_no_state(beam: Beam, advice: str) -> None:
    fresh = all(load.condition is None for load in beam.loads)
    require(fresh, f"the beam is at a limit state already: {advice}")


def _size(
    rules: Rules, action: Action, leads: dict[str, Truth], equation: en1990.Equation | None
) -> tuple[float, float]:
    """An action's partial factor and its share, in an equation for strength or else in service."""
    share = either(leads.get(action.name, True), 1.0, action.psi_0)
    if equation and action.imposed and not equation.leads:
        share = action.psi_0 * equation.imposed
    share = either(_excluded(action, leads), 0.0, share)
    if equation is None:
        return 1.0, share
    if action.name == PRESTRESS:  # under the heaviest load it helps
        return rules.beam.design.gamma_P_inf, share
    if action.name in (PERMANENT, SETTLEMENT):
        return equation.permanent, share
    own = rules.gamma_shrinkage if action.name == SHRINKAGE else imposed_factor(rules.beam, action)
    return equation.factor * own, share


def _heaviest(
    rules: Rules, acting: list[Action], leads: dict[str, Truth]
) -> dict[Action, tuple[float, float]]:
    """The sizes by that equation for strength whose forces add up to more."""
    equations = en1990.equations(rules.beam.design)
    each = [{a: _size(rules, a, leads, equation) for a in acting} for equation in equations]
    if len(each) == 1:
        return each[0]
    first, second = (
        sum(partial * share * a.size(rules.beam.length) for a, (partial, share) in own.items())
        for own in each
    )

    def picked(action: Action, which: int) -> float:
        return either(first > second, each[0][action][which], each[1][action][which])

    return {action: (picked(action, 0), picked(action, 1)) for action in acting}


def before_finishing(rules: Rules) -> Beam:
    """The beam under the loads of its earlier stages that stay, and without its sag."""
    early = [action for action in rules.loads if action.members and not action.temporary]
    loads = [load for action in early for load in action.loads]
    return replace(only_under(rules.beam, loads), sag=0.0)


def as_deflection_counts(beam: Beam) -> Beam:
    """The beam under those of its loads, as listed, whose deflection a limit applies to."""
    lasting = filled(replace(beam, loads=[load for load in beam.loads if not load.temporary]))
    if beam.design.deflection_from == "start":
        return lasting
    built = as_built(lasting, "fe1d")[0]  # the props are struck under the finished beam
    return replace(built, sag=0.0, loads=[x for x in built.loads if not carriers(beam, x)])


def time_named(time: object) -> str:
    spelling = re.sub(r"\s", "", str(time).lower())
    name = _TIME_SPELLINGS.get(spelling, spelling)
    require_choice(name, TIMES, "time")
    return name


def _excluded(action: Action, leads: dict[str, Truth]) -> Truth:
    """Of a roof's imposed load and the weather, only the one acts: the weather, unless it leads."""
    roof = leads.get(f"Q({en1990.ROOF})", False)
    if action.category in en1990.WEATHER:
        return roof
    weather = any(f"Q({name})" in leads for name in en1990.WEATHER)
    return (action.category == en1990.ROOF and weather) & np.logical_not(roof)
