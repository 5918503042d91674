"""An annex's values as steps of the working, and how they differ from the EN's."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from tccfem.beam import Design, annexes
from tccfem.beam.annexes import EN, Entry
from tccfem.beam.keys import keys_of
from tccfem.beam.values import as_float
from tccfem.beam.worked import Formula, Source, Worked

_SOURCES = {
    annexes.TWO_SOURCES: Source.SECOND_HAND,
    annexes.ONE_SOURCE: Source.SECOND_HAND,
    annexes.RECALLED: Source.MEMORY,
    annexes.OURS: Source.OWN,
    annexes.GIVEN: Source.GIVEN,
}
BY_STRENGTH = "/f_vk"  # the end of a k_cr such as "2.0/f_vk"


@dataclass(frozen=True)
class Difference:
    """`sure` is the table of the annex's file that has it. A key of `[design]` may override it."""

    key: str
    en: Any
    value: Any
    sure: str
    overridden_by: str


def sourced(step: Worked, entry: Entry) -> Worked:
    """With how sure the entry is. A country's value from memory is unconfirmed."""
    if entry.sure == annexes.RECALLED and entry is not EN.entries[entry.key]:
        return step.recalled(f"design.{entry.key.partition('.')[0]}")
    return replace(step, source=_SOURCES[entry.sure])


def national(design: Design, key: str, clause: str, index: int | None = None) -> Worked:
    """A value such as "gamma_M.solid"; or that for one class, where it has a list."""
    value = (entry := design.national.entries[key]).value
    value = value[index] if isinstance(value, tuple) and index is not None else value
    return sourced(Worked(key.partition(".")[0], value, "", clause), entry)


def crack_factor(design: Design, product: str, f_vk: float | None) -> Worked | None:
    """k_cr. None if it goes by a shear strength that is not known."""
    found = national(design, f"k_cr.{product}", "EN 1995-1-1 6.1.7", design.service_class - 1)
    rule: object = found.value
    if not isinstance(rule, str):
        return found
    if f_vk is None:
        return None
    equation = "k_cr = min(f_vcr / f_vk, 1)"
    formula = Formula(equation, "", found.clause, found.source, override=found.override)
    return formula.worked(f_vcr=float(rule.removesuffix(BY_STRENGTH)), f_vk=f_vk)


def consequence_factor(design: Design) -> float:
    """K_FI, or Sweden's gamma_d."""
    if design.consequence_factor is not None:
        return design.consequence_factor
    if design.consequence_class is None:
        return 1.0
    return as_float(
        np.take(
            design.national["consequence_factors"], np.asarray(design.consequence_class, int) - 1
        )
    )


def differences(design: Design) -> list[Difference]:
    found = []
    for key, value, sure in design.national.entries.values():
        name = key.partition(".")[0].replace("consequence_factors", "consequence_factor")
        if value != EN[key]:
            overridden = name in keys_of(Design) and design.states(name)
            found.append(Difference(key, EN[key], value, sure, f"design.{name}" * overridden))
    return sorted(found, key=lambda own: own.key.casefold())
