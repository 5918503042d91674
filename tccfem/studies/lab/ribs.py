"""Measured stiffnesses of CLT flanges on timber ribs, against the models. Nothing is fitted.

The data is that of the Timber-Timber Composite Beam Database, under CC BY 4.0. Its file has the credit.
"""

import json
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from tccfem.beam import Beam, Connection, Material, Part, PointLoad
from tccfem.io.case.examples import PUBLISHED
from tccfem.methods import run

ROLLING_MODULUS = 50.0  # MPa. The database has no shear moduli; the others are E / 16.
BEARING = 100.0  # mm, under each load
GAUGE = 5  # depths: the length over which EN 408 measures a local stiffness


class Specimen(NamedTuple):
    """The columns of the data that describe a beam, in N, mm and MPa."""

    loads: int
    span: float
    plies: tuple[float, ...]
    E0: float
    E90: float
    b: float
    b_ef: float
    rib_b: float
    rib_h: float
    rib_E: float
    K: float | None
    s: float | None

    def beam(self, *, apart: bool = False) -> Beam:
        """The loads divide the span evenly; `apart`, each is in the middle of an equal share."""
        boards = Material(kind="timber", E=self.E0, E2=self.E90, G23=ROLLING_MODULUS)
        rib = Material(kind="timber", E=self.rib_E)
        number = np.arange(self.loads)
        shares = (number + 0.5) / self.loads if apart else (number + 1) / (self.loads + 1)
        return Beam(
            length=self.span,
            parts=[
                Part(name="flange", material=boards, width=self.b, layers=self.plies),
                Part(name="rib", material=rib, width=self.rib_b, height=self.rib_h),
            ],
            connections=[
                Connection(stiffness_per_length=self.K / self.s)
                if self.K and self.s
                else Connection(rigid=True)
            ],
            loads=[PointLoad(value=1e3, at=x, bearing=BEARING) for x in shares * self.span],
        )


def by_hand(beam: Beam, model: str) -> float:
    return float(run(beam, model).working[0]["EI_ef"])


def apparent(beam: Beam, model: str = "fe1d", *, local: bool = False, **options: object) -> float:
    """The EI with which plain bending gives the deflection at midspan.

    That is measured from the supports or, if `local`, from the ends of a gauge between the loads.
    """
    middle = reach = beam.length / 2
    if local:
        free = min(abs(x.at - middle) for x in beam.loads if isinstance(x, PointLoad))
        reach = min(GAUGE * beam.depth / 2, free) or middle  # one load leaves no room for it
    bent, plain = run(beam, model, **options), run(beam, "transformed")
    sags = [own.deflection(middle) - own.deflection(middle - reach) for own in (plain, bent)]
    return float(plain.working[0]["EI_ef"] * sags[0] / sags[1])


Way = Callable[[Specimen], float]
WAYS: dict[str, Way] = {
    "transformed": lambda own: by_hand(own.beam(), "transformed"),
    "gamma": lambda own: by_hand(own.beam(), "gamma"),
    "gamma, effective width": lambda own: by_hand(own._replace(b=own.b_ef).beam(), "gamma"),
    "fe1d": lambda own: apparent(own.beam()),
    "fe1d, rolling shear only": lambda own: apparent(own.beam(), shear=False, rolling=True),
    "fe1d, local": lambda own: apparent(own.beam(), local=True),
    "fe1d, loads further apart": lambda own: apparent(own.beam(apart=True)),
    "fe1d, effective width": lambda own: apparent(own._replace(b=own.b_ef).beam()),
    "fe2d": lambda own: apparent(own.beam(), "fe2d"),
}


@dataclass(frozen=True)
class RibTest:
    """Stiffnesses EI in N mm². One that is `from_curve` is known to be global."""

    name: str
    series: str
    from_curve: bool
    measured: float
    computed: dict[str, float]


class Agreement(NamedTuple):
    """Of computed over measured: the mean, and the standard deviation over that mean."""

    tests: int
    bias: float
    scatter: float


@dataclass(frozen=True, eq=False)
class Ribs:
    credit: dict[str, str]
    tests: list[RibTest]

    @property
    def groups(self) -> dict[str, list[RibTest]]:
        return {
            "all": self.tests,
            "from a curve": [test for test in self.tests if test.from_curve],
            "as reported": [test for test in self.tests if not test.from_curve],
        }

    @property
    def series(self) -> dict[str, list[RibTest]]:
        names = dict.fromkeys(test.series for test in self.tests)
        return {name: [test for test in self.tests if test.series == name] for name in names}

    @property
    def ways(self) -> list[str]:
        return list(self.tests[0].computed)

    def to_dict(self) -> dict[str, Any]:
        models = {
            way: {name: agreement(own, way)._asdict() for name, own in self.groups.items()}
            for way in self.ways
        }
        return {**self.credit, "models": models, "tests": [asdict(test) for test in self.tests]}


def agreement(tests: Sequence[RibTest], way: str) -> Agreement:
    ratios = np.array([test.computed[way] / test.measured for test in tests])
    return Agreement(len(tests), float(ratios.mean()), float(ratios.std(ddof=1) / ratios.mean()))


def ribs(ways: Mapping[str, Way] = WAYS) -> Ribs:
    data = json.loads((PUBLISHED / "clt-ribs.json").read_text(encoding="utf-8"))
    computed = cache(lambda specimen: {name: way(specimen) for name, way in ways.items()})
    tests = []
    for row in (dict(zip(data["columns"], own, strict=True)) for own in data["tests"]):
        row["plies"] = tuple(row["plies"])
        own = computed(Specimen(*(row[name] for name in Specimen._fields)))
        series = re.split(r"(?<=\d{4}) ", row["name"])[0]  # up to the paper's year
        tests.append(RibTest(row["name"], series, row["from_curve"], row["EI"], own))
    return Ribs({key: data[key] for key in ("source", "licence", "changes")}, tests)
