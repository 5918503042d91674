"""A sweep in which every layout is solved with each draw."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from tccfem.beam import Beam
from tccfem.beam.values import Indices
from tccfem.io.case.case import NO_FILE
from tccfem.io.case.document import Document, add_table_for
from tccfem.io.sweeps.variation import KEEP, Values, Variation, rounded
from tccfem.layout.stages import unreinforced
from tccfem.studies.scatter.inputs import Case, Drawn
from tccfem.studies.sweep.correlation import Pairs
from tccfem.studies.sweep.job import Job
from tccfem.studies.sweep.measures import Options
from tccfem.studies.sweep.sampling import Plan
from tccfem.studies.sweep.sweep_setup import Study, require_paths

SAMPLE, LAYOUT = "sample", "layout"


@dataclass(frozen=True)
class PairedPlan(Plan):
    """Its table names the layouts. A row has a sample's number, its layout, and the inputs."""

    inputs: Sequence[Drawn] = ()

    def values(self, start: int, stop: int) -> list[Values]:
        layout, *draws = super().values(start, stop)
        assert layout.words is not None
        numbers = np.arange(start, stop) // (self.table[0].count or 1) + 1.0
        columns = [Values(SAMPLE, "", numbers, is_label=True), layout]
        for own, draw in zip(self.inputs, draws, strict=True):
            scales = np.array([own.scales.get(name, np.nan) for name in layout.words])
            words = np.where(np.isnan(scales), np.array(KEEP[0], object), np.array(None))
            columns.append(Values(own.path, own.unit, rounded(draw.numbers * scales), words))
        return columns


@dataclass(frozen=True)
class PairedJob(Job):
    """Each row goes to the job of its layout. Those in `bare` then lose their reinforcement."""

    jobs: Mapping[str, Job] = field(default_factory=dict)
    bare: frozenset[str] = frozenset()

    def changed(self, varied: Sequence[Values], rows: Indices) -> Document:
        return self.jobs[_layout(varied, rows)].changed(varied[2:], rows)

    def beam(self, varied: Sequence[Values], rows: Indices) -> Beam:
        beam = super().beam(varied, rows)
        return unreinforced(beam) if _layout(varied, rows) in self.bare else beam


def _layout(varied: Sequence[Values], rows: Indices) -> str:
    assert varied[1].words is not None
    return str(varied[1].words[rows[0]])


@dataclass(frozen=True)
class Draws:
    samples: int
    sampling: str
    seed: int
    pairs: Pairs


def paired_study(
    cases: Mapping[str, Case],
    bare: Mapping[str, str],
    inputs: Sequence[Drawn],
    draws: Draws,
    models: tuple[str, ...],
    options: Options,
) -> Study:
    """`cases` has every layout, and `bare` the one that each added twin is made from."""
    for twin, source in bare.items():
        inputs = [_also_in(twin, source, own) for own in inputs]
    jobs = {name: Job(case.document, NO_FILE, models, options) for name, case in cases.items()}
    for name, job in jobs.items():
        own = [drawn for drawn in inputs if name in drawn.scales]
        for drawn in own:
            add_table_for(job.document, drawn.path)
        if own:
            require_paths(job, [_typical(drawn, name) for drawn in own])
    words = np.array(list(cases), object)
    layouts = Variation("list", Values(LAYOUT, "", np.full(len(words), np.nan), words), len(words))
    varied = [drawn.variation for drawn in inputs]
    plan = PairedPlan(varied, [layouts], inputs=inputs, **vars(draws))
    # All that tells this study from another, for `identity`.
    described = {
        "cases": [[name, case.document, name in bare] for name, case in cases.items()],
        "scales": [[drawn.unit, list(drawn.scales.items())] for drawn in inputs],
    }
    texts = frozenset([LAYOUT])
    return Study(PairedJob(described, NO_FILE, models, options, texts, jobs, frozenset(bare)), plan)


def _also_in(twin: str, source: str, drawn: Drawn) -> Drawn:
    if source not in drawn.scales or drawn.path.startswith("reinforcement."):
        return drawn
    return replace(drawn, scales=drawn.scales | {twin: drawn.scales[source]})


def _typical(drawn: Drawn, layout: str) -> Values:
    median = drawn.variation.drawn(np.array([0.5]))
    return Values(drawn.path, drawn.unit, median.numbers * drawn.scales[layout])
