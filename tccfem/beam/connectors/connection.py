"""What joins two neighbouring parts."""

from dataclasses import dataclass, field, replace
from functools import cache
from itertools import compress

import numpy as np

from tccfem.beam.connectors.continuous import Continuous
from tccfem.beam.connectors.described import Described
from tccfem.beam.connectors.dowel import DowelKeys
from tccfem.beam.connectors.joint import TYPES, JointType
from tccfem.beam.connectors.laws import SECANTS, LawKeys
from tccfem.beam.connectors.notch import NotchKeys
from tccfem.beam.connectors.rigid import Rigid
from tccfem.beam.connectors.screw import ScrewKeys
from tccfem.beam.connectors.tested import Tested
from tccfem.beam.design import Design
from tccfem.beam.keys import Key, check_fields, keys_of, refuse
from tccfem.beam.part import Part
from tccfem.beam.values import require
from tccfem.beam.worked import Formula, Source, Worked

_ULTIMATE = Formula("K_u = k_u * K_ser", "", "EN 1995-1-1 2.2.2", Source.SECOND_HAND)


@dataclass(frozen=True, kw_only=True)
class Connection(LawKeys, ScrewKeys, NotchKeys, DowelKeys):
    """Connectors, a continuous joint, or a rigid one, in N and mm.

    Connectors have a `stiffness` each or a `type`, and one of `spacing`, `positions` or `zones`.
    A continuous joint has a `stiffness_per_length`. The arguments are the keys of `[[connection]]`.
    """

    # Equal to `stiffness` while that comes from the type, so that a copy works it out again.
    derived_stiffness: float | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        check_fields(self)
        discrete = self.stiffness is not None or self.type is not None
        kinds = discrete + (self.stiffness_per_length is not None) + self.rigid
        for name, problem in _foreign_keys(self.type):
            if getattr(self, name) is not False:  # a flag that is not set
                refuse(self, problem, name)
        problem = "give exactly one of stiffness, stiffness_per_length and rigid = true"
        one = kinds == 1 or (kinds == 0 and self.curve is not None)
        require(one, f"{problem}; a type of connector may stand for its stiffness")
        self.kind.check()
        if self.derived_stiffness is not None:
            derived = self.type is not None and np.all(self.stiffness == self.derived_stiffness)
            if derived and self.curve is not None:  # what is measured wins over the type's rule
                derived = False
                object.__setattr__(self, "stiffness", None)
            object.__setattr__(self, "derived_stiffness", self.stiffness if derived else None)
        self._settle_law()

    @property
    def kind(self) -> JointType:
        """The rules of its type."""
        if self.type is not None:
            return TYPES[self.type](self)
        if self.rigid:
            return Rigid(self)
        return Tested(self) if self.stiffness_per_length is None else Continuous(self)

    @property
    def derived(self) -> list[str]:
        """The fields that nobody stated, since they follow from its type or its curve."""
        secants = compress(SECANTS, self._secants or ())
        return ["stiffness"] * (self.derived_stiffness is not None) + list(secants)

    @property
    def ultimate_share(self) -> float:
        """K_u over K_ser: as given, or as its type has it."""
        if self.stiffness_ultimate is not None and self.stiffness is not None:
            return self.stiffness_ultimate / self.stiffness
        return self.kind.ultimate_share

    @property
    def modulus_unit(self) -> str:
        return "N/mm²" if self.stiffness is None else "N/mm"

    @property
    def ultimate_modulus(self) -> Worked:
        found = _ULTIMATE.worked(k_u=self.ultimate_share, K_ser=self.slip_modulus)
        return replace(found, unit=self.modulus_unit)

    def scaled(self, factor: float) -> "Connection":
        """A linear joint in the same place, `factor` times as stiff, with no type or resistance."""
        return self.kind.scaled(factor)

    def between(self, upper: Part, lower: Part, design: Design) -> "Connection":
        """With the K_ser that its type has between these parts, unless it was given one."""
        if not isinstance(kind := self.kind, Described):
            return self
        kind.require_fit(upper, lower)
        if self.stiffness is not None and self.derived_stiffness is None:
            return self
        stiffness = kind.slip_modulus(upper, lower, design).value
        return replace(self, stiffness=stiffness, derived_stiffness=stiffness)


def keys_of_type(word: str | None) -> dict[str, Key]:
    foreign = dict(_foreign_keys(word if word in TYPES else None))
    return {name: own for name, own in keys_of(Connection).items() if own.field not in foreign}


@cache
def _foreign_keys(word: str | None) -> list[tuple[str, str]]:
    """The fields that only other types take, each with what is said of it."""
    found = []
    for name, declared in keys_of(Connection).items():
        owners = [f'"{own}"' for own, kind in TYPES.items() if name in keys_of(kind.keys)]
        if name not in keys_of(LawKeys) and f'"{word}"' not in owners:
            found.append((declared.field, f"needs type = {' or '.join(owners)}"))
    return found
