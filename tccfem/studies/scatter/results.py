"""What the samples of a study show."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from tccfem.beam.values import Array
from tccfem.io.sweeps.sweep_files import REASON, Columns
from tccfem.note import warning
from tccfem.studies.scatter import statistics
from tccfem.studies.scatter.statistics import MOST_MISSING, Estimate

NO_FAILURE, NOT_SOLVED = "nothing fails", "not solved"
_MODE, _CAUSE = "push.failure_mode", "push.failure_cause"


@dataclass(frozen=True)
class Influence:
    """`effect` is the input's own; `correlation` includes that of the inputs that go with it."""

    path: str
    effect: float
    correlation: float


@dataclass(frozen=True)
class Spread:
    """One result of one layout, in N, mm and MPa. `missing` samples have no value.

    `p05` and `p95` are the values that 5% and 95% of beams lie below. Against the unreinforced
    `twin`, `gain` is the mean of each pair's ratio less one, and `gain_p05` is that of the 5%
    values. `influences` has the inputs, the strongest first; they give the share `explained`.
    """

    layout: str
    quantity: str
    missing: int
    mean: Estimate
    cov: Estimate
    p05: Estimate
    p95: Estimate
    twin: str | None = None
    gain: Estimate = field(default_factory=Estimate)
    gain_p05: Estimate = field(default_factory=Estimate)
    influences: list[Influence] = field(default_factory=list)
    explained: float | None = None


@dataclass(frozen=True)
class Mode:
    """Its `share` is of all the layout's samples, solved or not."""

    layout: str
    mode: str
    count: int
    share: Estimate


def spread_of(
    layout: str, quantity: str, samples: Mapping[str, Columns], twin: str | None, paths: list[str]
) -> Spread:
    own = samples[layout]
    values: Array = own[quantity]
    spread = Spread(
        layout,
        quantity,
        int(np.isnan(values).sum()),
        statistics.mean(values),
        statistics.variation(values),
        statistics.quantile(values, 0.05),
        statistics.quantile(values, 0.95),
    )
    twins = samples[twin or layout][quantity]
    # Against what is zero but for rounding, a gain would be that of the rounding.
    if twin and np.isfinite(twins).any() and np.nanmin(twins) > 1e-6:
        gain_p05 = statistics.quantile_gain(values, twins, 0.05)
        spread = replace(
            spread, twin=twin, gain=statistics.mean(values / twins - 1), gain_p05=gain_p05
        )
    paths = [path for path in paths if np.ptp(own[path]) > 0]
    if paths and (found := statistics.influences(np.array([own[p] for p in paths]).T, values)):
        correlations, effects, explained = found
        listed = map(Influence, paths, effects.tolist(), correlations.tolist())
        ranked = sorted(listed, key=lambda each: -abs(each.effect))
        spread = replace(spread, influences=ranked, explained=explained)
    return spread


def modes_of(layout: str, columns: Columns) -> Iterator[Mode]:
    if _MODE not in columns:
        return
    special = {"": NOT_SOLVED, "none": NO_FAILURE}
    pairs = zip(columns[_MODE], columns.get(_CAUSE, columns[_MODE]), strict=True)
    counts = Counter(special.get(mode, f"{mode}, {cause}") for mode, cause in pairs)
    for name, count in counts.most_common():
        yield Mode(layout, name, count, statistics.share_of(count, counts.total()))


def missing_notes(layout: str, columns: Columns, spreads: list[Spread]) -> Iterator[str]:
    """Beams without a result are seldom typical, so each one is owned up to."""
    reasons = columns[REASON]
    total, (unsolved,) = len(reasons), np.nonzero(reasons != "")
    if unsolved.size:
        first = f"Sample {unsolved[0] + 1}: {reasons[unsolved[0]]}"
        yield warning(f"{unsolved.size} of {total} samples were not solved. {first}.", layout)
    if unbroken := np.count_nonzero(columns.get(_MODE, reasons) == "none"):
        text = "reach a deflection of a tenth of the span, and nothing has failed"
        yield warning(f"{unbroken} of {total} samples {text}.", layout)
    lacking = [own for own in spreads if own.missing]
    if few := [own.quantity for own in lacking if own.mean.value is not None]:
        yield warning(
            f"the values of {', '.join(few)} are those of the samples with a result, and may be "
            "biased. The intervals that are given hold whatever the other samples would be.",
            layout,
        )
    if many := [own.quantity for own in lacking if own.mean.value is None]:
        yield warning(
            f"no values are given for {', '.join(many)}: over {MOST_MISSING:.0%} of the samples "
            "have none, and the rest would be biased. Only bounds that hold anyway are given.",
            layout,
        )
