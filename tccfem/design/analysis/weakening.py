"""Timber that has lost strength. Every strength of a timber goes with k_mod, so that is lowered."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from tccfem.beam import Beam
from tccfem.beam.damage import strength_left
from tccfem.beam.values import Mask, Varying
from tccfem.beam.worked import Formula, Source, Worked
from tccfem.design.analysis.demands import Demand, by_k_mod
from tccfem.design.loading.combinations import ULTIMATE
from tccfem.result.quantity import Quantity

_LOWERED = Formula("k_mod = k_dam * k_mod0", "", "damage.strength", Source.OWN)


def weakened(beam: Beam, demand: Demand) -> Iterator[Demand]:
    """The demand with what is left of the timber that it rests on, in one piece or several."""
    parts = _rests_on(beam, Quantity.of(demand.name)) if beam.damage else []
    left = strength_left([own for own in beam.damage if own.part in parts], demand.x)
    if demand.state != ULTIMATE or np.all(left == 1):
        yield demand
    elif demand.interaction is None:
        yield replace(demand, resistance=lambda k_mod: demand.resistance(_lowered(k_mod, left)))
    else:
        yield from (_piece(demand, left == share, share) for share in np.unique(left).tolist())


def _rests_on(beam: Beam, name: Quantity) -> list[str]:
    names = [part.name for part in beam.parts]
    hosts = {item.name: item.part for item in beam.reinforcement}
    if isinstance(name.member, int):
        return names[name.member - 1 : name.member + 1]
    return [hosts.get(name.member, name.member)] if name.member else names[-1:]


def _lowered(k_mod: Worked | Varying, left: Varying) -> Worked:
    whole = k_mod.called("k_mod0") if isinstance(k_mod, Worked) else k_mod
    return _LOWERED.worked(k_dam=left, k_mod0=whole)


def _piece(demand: Demand, where: Mask, share: float) -> Demand:
    used = demand.interaction
    assert used is not None
    lowered = by_k_mod(lambda k_mod: _lowered(k_mod, share) if share < 1 else k_mod)
    return replace(
        demand,
        effects=lambda samples: (
            (own[0] * where, own[1] * where) for own in demand.effects(samples)
        ),
        interaction=lambda first, second, k_mod: used(first, second, lowered(k_mod)),
    )
