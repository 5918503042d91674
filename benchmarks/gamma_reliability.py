"""Measure the rules for the gamma method, and write docs/gamma-reliability.md with its pictures."""

import re
import sys
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

import tccfem
from benchmarks import flips, floors, variants
from benchmarks.tables import miss, share, table
from tccfem.studies.compare.error_map import error_map
from tccfem.studies.compare.families import LOADINGS
from tccfem.studies.compare.population import DESCRIPTION, floor
from tccfem.views.blocks import Picture
from tccfem.views.studies.error_map import draw_map

DOCS = Path(__file__).parent.parent / "docs"
PAGE = DOCS / "gamma-reliability.md"
# The rules were chosen on 10,000 floors for each loading from seed 1, and not changed afterwards.
SEED = 2
CLOSE, SPARSE = 100_000, 20_000  # floors for each loading
SPOT_CHECKS = 6  # floors for each loading
TOLERANCE = 0.05
ONE_SPAN, POINTS, HOGGING = LOADINGS[:3], LOADINGS[1:3], LOADINGS[3:]


@dataclass(frozen=True)
class Rule:
    subject: str
    loadings: tuple[str, ...]
    quantity: str
    advice: str = ""  # none where gamma cannot be mended
    factor: float = 1.0
    close: bool = True

    def value(self, found: dict, loading: str) -> np.ndarray:
        value = found[f"gamma.{self.quantity}"]
        if self.advice and self.quantity == "deflection":
            value = value + moment(found["span"], loading) / (
                found["G"] * found["width"] * found["depth"]
            )
        return self.factor * value


RULES = (
    Rule("Deflection, one span", ONE_SPAN, "deflection", "add M / GA"),
    Rule("Deflection, cantilever", ("cantilever",), "deflection", "add M / GA"),
    Rule("Deflection, two spans", ("two-spans",), "deflection", "add M / GA, then 10%", 1.1),
    Rule(
        "Timber stress, one span, uniform load", ("uniform",), "timber_stress", "take it as it is"
    ),
    Rule("Timber stress, otherwise", (*POINTS, *HOGGING), "timber_stress", "add 10%", 1.1),
    Rule(
        "Connector force, one span, uniform load",
        ("uniform",),
        "connector_force",
        "take it as it is",
    ),
    Rule("Connector force, point loads", POINTS, "connector_force", "add 20%", 1.2),
    Rule(
        "Connector force, two spans or cantilever", HOGGING, "connector_force", "take it as it is"
    ),
    Rule(
        "Slab's largest stress, one span, uniform load", ("uniform",), "slab_stress", "add 5%", 1.05
    ),
)
LIMITS = (
    Rule("Slab tension, one span, uniform load", ("uniform",), "slab_tension"),
    Rule("Slab stress, point loads", POINTS, "slab_stress"),
    Rule("Slab stress, two spans or cantilever", HOGGING, "slab_stress"),
    Rule("Deflection, connectors far apart", LOADINGS, "deflection", close=False),
    Rule("Timber stress, connectors far apart", LOADINGS, "timber_stress", close=False),
    Rule("Connector force, connectors far apart", LOADINGS, "connector_force", close=False),
)
FURTHER_FLOORS = 2000
FURTHER = {
    "Final state": variants.final_state,
    "Zones": variants.zones,
    "Unequal spans": variants.unequal_spans,
}
FURTHER_QUANTITIES = {
    "deflection": "Deflection",
    "tension:timber": "Timber tension",
    "connector_force": "Connector force",
    "compression:slab": "Slab compression",
}
Survey = Callable[[str, bool], dict]


def moment(span: np.ndarray, loading: str) -> np.ndarray:
    """The largest bending moment under the standard loads, by hand: 5 N/mm, or 10 kN a point."""
    if loading in POINTS:
        return 1e4 * span / (4 if loading == "point" else 3)
    return 5 * span**2 / (2 if loading == "cantilever" else 8)


def error(value: np.ndarray, reference: np.ndarray) -> np.ndarray:
    """A slab that has no tension by either model has no error."""
    return (value - reference) / np.maximum(reference, 1e-6)


def measured(rule: Rule, survey: Survey) -> dict[str, float]:
    errors, plain, worst = [], [], []
    for loading in rule.loadings:
        found = survey(loading, rule.close)
        reference = found[f"fe1d.{rule.quantity}"]
        errors.append(error(rule.value(found, loading), reference))
        plain.append(error(found[f"gamma.{rule.quantity}"], reference))
        worst.append((errors[-1].min(), loading, int(errors[-1].argmin())))
    errors, plain = np.concatenate(errors), np.concatenate(plain)
    spots = [(own, n) for own in rule.loadings for n in range(SPOT_CHECKS)] + [min(worst)[1:]]
    in_3d, apart = [], []
    for loading, number in spots:
        found = {key: column[number] for key, column in survey(loading, rule.close).items()}
        reference = solid(loading, tuple(found.items()))[rule.quantity]
        in_3d.append(error(rule.value(found, loading), reference))
        apart.append(abs(error(found[f"fe1d.{rule.quantity}"], reference)))
    return {
        "floors": len(errors),
        "plain": np.mean(plain >= -TOLERANCE),
        "holds": np.mean(errors >= -TOLERANCE),
        "worst": errors.min(),
        "median": np.median(errors),
        "high": np.percentile(errors, 95),
        "spots": len(spots),
        "worst_3d": min(in_3d),
        "apart": np.median(apart),
    }


@cache
def solid(loading: str, values: tuple) -> dict:
    beam = floor({key: float(value) for key, value in values}, loading)
    return floors.quantities(tccfem.solve(beam, "fe3d"))


def rule_tables(survey: Survey) -> dict[str, str]:
    found = {rule: measured(rule, survey) for rule in (*RULES, *LIMITS)}
    rules = table(
        (
            "Result",
            "Rule",
            "Floors",
            "Gamma alone holds",
            "The rule holds",
            "Worst miss",
            "Median",
            "95th percentile",
        ),
        *(
            (
                rule.subject,
                rule.advice,
                f"{m['floors']:,}",
                share(m["plain"]),
                share(m["holds"]),
                miss(m["worst"]),
                f"{m['median']:+z.0%}",
                f"{m['high']:+z.0%}",
            )
            for rule, m in found.items()
            if rule.advice
        ),
    )
    limits = table(
        ("Result", "Floors", "Gamma holds", "Worst miss", "Median"),
        *(
            (
                rule.subject,
                f"{m['floors']:,}",
                share(m["holds"]),
                miss(m["worst"]),
                f"{m['median']:+z.0%}",
            )
            for rule, m in found.items()
            if not rule.advice
        ),
    )
    spots = table(
        ("Result", "Floors", "Worst miss against `fe3d`", "`fe1d` from `fe3d`, median"),
        *(
            (rule.subject, str(m["spots"]), miss(m["worst_3d"]), f"{m['apart']:.1%}")
            for rule, m in found.items()
        ),
    )
    return {"rules": rules, "limits": limits, "spots": spots}


def further_tables() -> dict[str, str]:
    values, rows = variants.sample(SEED, FURTHER_FLOORS), []
    for subject, build in FURTHER.items():
        errors = variants.errors(("gamma",), values, build)["gamma"]
        for quantity, name in FURTHER_QUANTITIES.items():
            own = errors[quantity]
            holds, middle, high = np.mean(own >= -TOLERANCE), *np.percentile(own, [50, 95])
            figures = share(holds), miss(own.min()), f"{middle:+z.0%}", f"{high:+z.0%}"
            rows.append((subject, name, *figures))
    heading = "Floors", "Result", "Gamma holds", "Worst miss", "Median", "95th percentile"
    return {"further": table(heading, *rows)}


def page(measured: dict[str, str]) -> str:
    """Each table follows a comment with its name. One that was not `measured` stays as it is."""
    kept = dict(
        re.findall(r"<!-- (\w+) -->\n\n((?:\|.*\n)*\|.*)", PAGE.read_text(encoding="utf-8"))
    )
    tables = {name: f"<!-- {name} -->\n\n{text}" for name, text in (kept | measured).items()}
    template = Path(__file__).with_suffix(".md").read_text(encoding="utf-8")
    return template.format(
        **tables,
        population=table(("Property", "Range"), *DESCRIPTION.items()),
        variants=table(("Floors", "How they are drawn"), *variants.DESCRIPTION.items()),
        designs=table(("Property", "Range"), *flips.DESCRIPTION.items()),
        each=SPOT_CHECKS,
        further_floors=FURTHER_FLOORS,
    )


def picture(name: str, **options: object) -> None:
    from PIL import Image

    errors, path = error_map(**options), DOCS / "images" / name
    path.parent.mkdir(parents=True, exist_ok=True)
    with Picture(lambda sheet: draw_map(sheet, errors)).drawn() as figure:
        figure.savefig(path, dpi=80)
    Image.open(path).convert("RGB").quantize(48, Image.Quantize.FASTOCTREE).save(
        path, optimize=True
    )


@cache
def held_out(loading: str, close: bool) -> dict:
    return floors.survey(SEED, CLOSE if close else SPARSE, loading, close=close)


def maps() -> dict[str, str]:
    picture("gamma-map.png")
    picture("gamma-map-connectors.png", over="connectors", loadings=["uniform"])
    picture("fossetti-map.png", model="fossetti", loadings=["third-points"])
    return {}


PARTS = {
    "maps": maps,
    "rules": lambda: rule_tables(held_out),
    "further": further_tables,
    "flips": lambda: flips.tables(SEED),
}


def main(parts: list[str]) -> None:
    if unknown := set(parts) - set(PARTS):
        sys.exit(f"{', '.join(sorted(unknown))}: choose from {', '.join(PARTS)}")
    measured = {name: text for part in parts or PARTS for name, text in PARTS[part]().items()}
    PAGE.write_text(page(measured), encoding="utf-8")


if __name__ == "__main__":
    main(sys.argv[1:])
