"""EN 1990:2002, Annex A1: the equations for strength, and which imposed loads act together."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from tccfem.beam import Design
from tccfem.design.codes.annexes import consequence_factor

# EN 1991-1-1:2002, 3.3.2(1): a roof's imposed load does not act with snow or wind.
USES, ROOF, WEATHER = frozenset("ABCDEFG"), "H", ("snow", "wind")


class Equation(NamedTuple):
    """`permanent` is the factor on a permanent action that does harm, and `factor` is on any other.

    Where no imposed action `leads`, each has its psi_0. Without `imposed` there is none.
    """

    name: str
    permanent: float
    factor: float = 1.0
    leads: bool = True
    imposed: bool = True


def equations(design: Design) -> list[Equation]:
    """Table A1.2(B), with the factor for the consequence class. The worst of them counts."""
    factor = consequence_factor(design)
    whole = factor * design.gamma_G
    if not design.chosen("use_6_10ab"):
        return [Equation("", whole, factor)]
    return [
        Equation("6.10a", whole, factor, False, design.chosen("imposed_in_6_10a")),
        Equation("6.10b", design.xi * whole, factor),
    ]


def compatible(categories: Iterable[str]) -> Iterator[list[str]]:
    """The largest sets of these categories that can act together."""
    present = list(dict.fromkeys(categories))
    if ROOF in present and set(WEATHER) & set(present):
        yield [name for name in present if name not in WEATHER]
        present.remove(ROOF)
    yield present
