"""How often a floor that is sized by the gamma method fails a check by the finite elements."""

from collections import Counter
from dataclasses import dataclass
from functools import partial
from itertools import count, islice

import numpy as np
from scipy.stats import binomtest

import tccfem
from benchmarks.tables import table
from tccfem import Beam, Connection, Design, Material, Part, PointLoad, SelfWeight, UniformLoad
from tccfem.studies.compare import population
from tccfem.studies.sweep import workers
from tccfem.studies.sweep.sampling import shares

COUNT = 300  # floors for each line
BAND = (0.9, 1.0)  # of gamma's governing ratio
SLENDERNESS = (10, 40)  # span over the timber's depth
DESCRIPTION = {
    "Grades": "C24, GL24h or GL28h, under C25/30 or C30/37",
    "Loads": "self-weight, 0.5 to 2 kN/m² of finishes, and 2 kN/m² (homes) or 3 kN/m² (offices)",
    "Wall": "3 to 10 kN/m across the joists, 150 mm thick, in the middle half of the span",
    "A connector's resistance": "characteristic; K_ser times 0.5 to 1.2 mm",
    "Design": "the defaults, with shrinkage; cast on props; bearings of 250 mm; a floor 5 m wide",
}
# On two spans the hand method makes no check of vibration.
GROUPS = (
    ("Uniform load", "uniform", False),
    ("With a wall", "wall", False),
    ("Two equal spans", "two-spans", False),
    ("Uniform load", "uniform", True),
    ("With a wall", "wall", True),
)


@dataclass(frozen=True)
class Outcome:
    """`governs` is gamma's governing check. The elements' checks may have `failed` or be `unmade`."""

    governs: str
    by_hand: float
    by_elements: float
    failed: frozenset[str]
    unmade: frozenset[str] = frozenset()


def drawn(seed: int, number: int) -> dict[str, float]:
    values = population.one_of(population.sample(seed, number + 1, "uniform", close=True), number)
    names = ("timber", "concrete", "finishes", "use", "wall", "wall_at", "slip", "aim")
    more = shares("random", seed + 1000, len(names), number, number + 1)[0]
    return values | dict(zip(names, more.tolist(), strict=True))


def floor(values: dict[str, float], depth: float, loading: str, vibration: bool) -> Beam:
    def between(name: str, low: float, high: float) -> float:
        return low + (high - low) * values[name]

    def chosen(name: str, *choices: str) -> str:
        return choices[int(values[name] * len(choices))]

    span, spacing, category = values["span"], values["slab_width"], chosen("use", "A", "B")
    concrete = Material(grade=chosen("concrete", "C25/30", "C30/37"))
    timber = Material(grade=chosen("timber", "C24", "GL24h", "GL28h"))
    loads = [
        SelfWeight(),
        UniformLoad(value=between("finishes", 0.5e-3, 2e-3) * spacing, action="permanent"),
        UniformLoad(value={"A": 2e-3, "B": 3e-3}[category] * spacing, category=category),
    ]
    if loading == "wall":
        weight, at = between("wall", 3, 10) * spacing, between("wall_at", 0.25, 0.75) * span
        loads.append(PointLoad(value=weight, at=at, bearing=150, action="permanent"))
    spans = 2 if loading == "two-spans" else 1
    joint = Connection(
        stiffness=values["K"],
        resistance=values["K"] * between("slip", 0.5, 1.2),
        spacing=values["spacing"],
        gap=values["gap"],
    )
    return Beam(
        length=spans * span,
        spacing=spacing,
        parts=[
            Part(name="slab", material=concrete, width=spacing, height=values["slab_depth"]),
            Part(name="timber", material=timber, width=values["width"], height=depth),
        ],
        connections=[joint],
        supports=[tccfem.Support(at=number * span) for number in range(spans + 1)],
        loads=loads,
        design=Design(bearing_length=250, floor_width=5000, vibration=vibration),
    )


def outcome(seed: int, loading: str, vibration: bool, number: int) -> Outcome | None:
    """Size the timber's depth for a ratio drawn from the band. None if no usual depth gives one."""
    values = drawn(seed, number)
    aim = BAND[0] + (BAND[1] - BAND[0]) * values["aim"]
    least, most = max(values["span"] / SLENDERNESS[1], 100), values["span"] / SLENDERNESS[0]
    depth, power, before = float(np.clip(values["depth"], least, most)), -1.5, None
    for _ in range(8):
        beam = floor(values, depth, loading, vibration)
        hand = tccfem.check(beam, "gamma")
        ratio = hand.governing.ratio
        if hand.ok and BAND[0] <= ratio <= BAND[1] and abs(ratio - aim) < 0.01:
            elements = tccfem.check(beam, "fe1d")
            failed, unmade = (
                frozenset(_named(c.name) for c in elements.checks if c.status == status)
                for status in ("fails", "not made")
            )
            governs = _named(hand.governing.name)
            return Outcome(governs, ratio, elements.governing.ratio, failed, unmade)
        if before:  # the secant method, on logarithms
            power = min(np.log(ratio / before[1]) / np.log(depth / before[0]), -0.2)
        before, depth = (
            (depth, ratio),
            float(np.clip(depth * (aim / ratio) ** (1 / power), least, most)),
        )
        if depth == before[0]:
            break
    return None


def _named(check: str) -> str:
    return check.partition(":")[0].replace("_", " ")


def outcomes(seed: int, loading: str, vibration: bool, wanted: int) -> tuple[list[Outcome], int]:
    """The first floors that can be sized, and how many were drawn to find them."""
    found, numbers = {}, count()
    while missing := wanted - sum(own is not None for own in found.values()):
        tasks = ((number, number) for number in islice(numbers, missing))
        found |= dict(workers.locally(partial(outcome, seed, loading, vibration), tasks, 2))
    return [own for _, own in sorted(found.items()) if own], len(found)


def safe_limit(flipped: list[Outcome]) -> float:
    """The factor on all ratios under which 95% of these floors would pass by the elements."""
    return 1 / np.percentile([own.by_elements for own in flipped], 95, method="inverted_cdf")


def tables(seed: int, wanted: int = COUNT) -> dict[str, str]:
    rates, causes = [], []
    for subject, loading, vibration in GROUPS:
        sized, tried = outcomes(seed, loading, vibration, wanted)
        flipped = [own for own in sized if own.failed]
        low, high = binomtest(len(flipped), len(sized)).proportion_ci(method="wilson")
        line = subject, "checked" if vibration else "left out"
        rates.append(
            (
                *line,
                f"{len(flipped)} of {len(sized)}",
                f"{len(flipped) / len(sized):.0%} ({low:.0%} to {high:.0%})",
                f"{max(own.by_elements for own in sized):.2f}",
                f"{np.floor(100 * safe_limit(flipped)) / 100:.2f}" if flipped else "1.00",
            )
        )
        governing = Counter(own.governs for own in sized)
        failing = Counter(name for own in flipped for name in sorted(own.failed))
        unmade = Counter(name for own in sized for name in sorted(own.unmade))
        causes.append((*line, str(tried), *map(_listed, (governing, failing, unmade))))
    heading = "Floors", "Vibration"
    return {
        "flips": table(
            (*heading, "Flips", "Share (95% interval)", "Largest ratio by `fe1d`", "Limit"), *rates
        ),
        "flip_causes": table(
            (*heading, "Drawn", "Governs by gamma", "Fails by `fe1d`", "Not made by `fe1d`"),
            *causes,
        ),
    }


def _listed(counts: Counter) -> str:
    return ", ".join(f"{name} {number}" for name, number in counts.most_common()) or "none"
