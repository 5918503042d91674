"""The factors of a combination, each with its source."""

from collections.abc import Iterator
from dataclasses import replace

from tccfem.beam import Beam
from tccfem.beam.fire import FIRE
from tccfem.beam.worked import Formula, Source, Worked, agrees
from tccfem.design.codes.annexes import consequence_factor, national
from tccfem.design.loading.actions import PERMANENT, SETTLEMENT, SHRINKAGE, Action
from tccfem.design.loading.combinations import EQUILIBRIUM, LASTING, ULTIMATE, Scheme, Size
from tccfem.design.strengths import setting
from tccfem.design.working.following import followed

_TABLE = "EN 1990 Table A1.2"


def factors_of(scheme: Scheme, action: Action, size: Size) -> tuple[Worked | None, Worked | None]:
    """An action's partial factor and its psi. None stands for a 1 that goes without saying."""
    partial = None
    if scheme.state in (ULTIMATE, EQUILIBRIUM) and scheme.time != FIRE:
        partial = followed(size.partial, *_partials(scheme, action, size.partial))
    if size.share == 1:
        return partial, None
    if scheme.time == FIRE and action.psi_2 != size.share:
        return partial, _leading_in_fire(scheme.beam, action, size.share)
    first = ["psi_2"] * (scheme.state == LASTING or scheme.time == FIRE)
    keys = (key for key in (*first, "psi_0") if getattr(action, key) == size.share)
    key = next(keys, "psi_1")
    return partial, psi(scheme.beam, action, key, size.share)


def psi(beam: Beam, action: Action, key: str, value: float) -> Worked:
    found = national(beam.design, f"{key}.{action.category or 'A'}", "EN 1990 Table A1.1")
    if not agrees(found.value, value):
        number = action.sources[0].rpartition(" ")[2]
        return Worked(f"{key}_{number}", value, clause=f"load.{key}", remark=f"of {action.name}")
    return found.called(f"{key}_{action.category or 'A'}", f"of {action.name}")


def _leading_in_fire(beam: Beam, action: Action, value: float) -> Worked:
    """psi_1 is no surer than the annex's choice of it."""
    found = psi(beam, action, "psi_1", value)
    if found.override or beam.design.states("fire_psi"):
        return found
    choice = national(beam.design, "fire_psi", "")
    return found.recalled(choice.override) if choice.override else found


def _partials(scheme: Scheme, action: Action, value: float) -> Iterator[Worked]:
    """Those that the action may have here."""
    beam = scheme.beam
    if action.name in (PERMANENT, SETTLEMENT):
        upsets, helps = ("dst", "stb") if scheme.state == EQUILIBRIUM else ("", "inf")
        whole = setting(beam, f"gamma_G_{upsets}".rstrip("_"))
        yield _raised(beam, whole, *[setting(beam, "xi")] * (scheme.equation == "6.10b"))
        yield setting(beam, f"gamma_G_{helps}")
    elif action.name == SHRINKAGE:
        own = Worked(
            "gamma_sh", value / consequence_factor(beam.design), "", "design.gamma_shrinkage"
        )
        if beam.design.gamma_shrinkage is None:
            own = replace(
                own, source=Source.SECOND_HAND, remark=f"by the rules {beam.design.rules}"
            )
        yield _raised(beam, own)
    elif action.imposed:
        key = f"gamma_{action.category}"
        yield _raised(beam, setting(beam, key if hasattr(beam.design, key) else "gamma_Q"))
    else:
        yield from (setting(beam, key) for key in ("gamma_P", "gamma_P_inf"))


def _raised(beam: Beam, partial: Worked, *more: Worked) -> Worked:
    """By the consequence class, and by any `more`."""
    design, factors = beam.design, list(more)
    if design.consequence_factor is not None:
        factors.append(setting(beam, "consequence_factor").called("K_FI"))
    elif design.consequence_class is not None:
        index = design.consequence_class - 1
        factors.append(
            national(design, "consequence_factors", "EN 1990 Table B3", index).called("K_FI")
        )
    if not factors:
        return partial
    known = {own.symbol: own for own in (*factors, partial)}
    return Formula(
        f"{partial.symbol}_d = {' * '.join(known)}", "", _TABLE, Source.SECOND_HAND
    ).worked(**known)
