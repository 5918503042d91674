"""How the results of some layouts scatter, each beside its unreinforced twin."""

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from tccfem.beam import Beam
from tccfem.beam.values import Array, require_whole
from tccfem.errors import InputError, SolveError, require_among
from tccfem.io.sweeps.sweep_files import REASON, Columns
from tccfem.io.sweeps.variation import output_scale
from tccfem.note import gathered, plain_data
from tccfem.studies.compare.twins import Group, grouped, twin_notes
from tccfem.studies.data import data_of
from tccfem.studies.one_beam import require_one_beam
from tccfem.studies.scatter.inputs import Case, Drawn, inputs_of
from tccfem.studies.scatter.notes import beam_notes, input_notes
from tccfem.studies.scatter.pairing import LAYOUT, Draws, paired_study
from tccfem.studies.scatter.results import Mode, Spread, missing_notes, modes_of, spread_of
from tccfem.studies.sweep.correlation import Pairs, mixing, read_pairs
from tccfem.studies.sweep.measures import Options
from tccfem.studies.sweep.sweep import solved_columns
from tccfem.studies.sweep.sweep_run import Running
from tccfem.studies.sweep.sweep_setup import Study, fixed_size_notes, models_named

MAX_SAMPLES = 100_000
MODELS = ("push", "fe1d")


@dataclass(frozen=True)
class Input:
    """`means` has its mean in each layout that it acts in, in N, mm and MPa like a sweep's columns."""

    path: str
    law: str
    cov: float | None
    typed_unit: str
    means: dict[str, float]
    source: str


@dataclass(frozen=True, eq=False, repr=False)
class Scatter:
    """`results` has the statistics of each result in each layout, and `modes` how they fail.

    `twins` names each reinforced layout's plain beam. `columns` is the table of all samples.
    """

    layouts: list[str]
    twins: dict[str, str]
    samples: int
    inputs: list[Input]
    correlations: dict[str, float]
    results: list[Spread]
    modes: list[Mode]
    notes: list[str]
    columns: Columns

    def __repr__(self) -> str:
        return f"Scatter({', '.join(self.layouts)}; {self.samples} samples)"

    @property
    def quantities(self) -> list[str]:
        """The results' names, such as "push.failure_load". The first is the main one."""
        return list(dict.fromkeys(own.quantity for own in self.results))

    def named(self, quantity: str | None) -> str:
        """A result's whole name. Its model may be left out where that is plain."""
        if quantity is None:
            return self.quantities[0]
        fitting = [own for own in self.quantities if own.partition(".")[2] == quantity]
        quantity = fitting[0] if len(fitting) == 1 else quantity
        require_among(quantity, fitting or self.quantities, "is not one result", "quantity")
        return quantity

    def of(self, layout: str, quantity: str | None = None) -> Spread:
        """The statistics of one result, by default the main one."""
        require_among(layout, self.layouts, "is not a layout", "layout")
        own = {each.quantity: each for each in self.results if each.layout == layout}
        require_among(name := self.named(quantity), own, f"is not a result of {layout}", "quantity")
        return own[name]

    def values(self, layout: str, quantity: str | None = None) -> Array:
        """A result or an input in each sample, with NaN where there is none."""
        require_among(layout, self.layouts, "is not a layout", "layout")
        name = quantity if quantity and quantity in self.columns else self.named(quantity)
        return self.columns[name][self.columns[LAYOUT] == layout]

    @plain_data
    def to_dict(self) -> dict[str, Any]:
        """What `scatter --json` prints."""
        names = "layouts", "twins", "samples", "inputs", "correlations", "results", "modes", "notes"
        return data_of(self, *names)


def scatter(
    beams: Mapping[str, Beam],
    vary: Mapping[str, str] | None = None,
    *,
    correlate: Mapping[str, float] | None = None,
    timber: bool = True,
    models: str | Sequence[str] = MODELS,
    samples: int = 256,
    sampling: str = "sobol",
    seed: int = 0,
    shear: bool = True,
    smeared: bool = False,
    refine: int = 1,
    out: str | os.PathLike[str] | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    resume: bool = False,
    force: bool = False,
    progress: Callable[[int, int], None] = lambda done, rows: None,
) -> Scatter:
    """Solve named beams, and each one without its reinforcement, for the same random draws.

    Timber scatters by the JCSS Probabilistic Model Code, unless `timber=False`. `vary` adds or
    replaces inputs, as in `{"material.CFRP.E": "normal(5%)"}`, and `correlate` pairs of them, as
    in `{"material.C24.E,material.C24.f_m_mean": 0.7}`. `out` stores the samples as `sweep` does.
    """
    require_whole("samples", samples, 10, MAX_SAMPLES)
    options, running = Options(shear, smeared, refine), Running(jobs, scheduler, progress)
    names = models_named(models, options)
    for beam in beams.values():
        require_one_beam(beam)
    given, notes = {name: Case.of(beam) for name, beam in beams.items()}, list[str]()
    inputs, defaults = inputs_of(given, vary or {}, notes, timber=timber)
    paths = [drawn.path for drawn in inputs]
    pairs = _with_given(defaults, read_pairs(correlate or {}, paths), paths)
    cases, bare, twins = _with_twins(groups := grouped(beams), given)
    notes += twin_notes(groups)
    draws = Draws(samples, sampling, seed, pairs)
    study = paired_study(cases, bare, inputs, draws, names, options)
    notes += input_notes(given, inputs, samples)
    for name, beam in beams.items():
        notes += fixed_size_notes(beam, paths)
        notes += beam_notes(beam, given[name], inputs, pushed="push" in names)

    target = None if out is None else Path(out)
    columns = solved_columns(study, target, running, notes, resume=resume, force=force)
    own = {n: {k: c[columns[LAYOUT] == n] for k, c in columns.items()} for n in cases}
    results = [
        spread_of(name, quantity, own, twins.get(name), paths)
        for quantity in _quantities(study, columns)
        for name in cases
        if np.isfinite(own[name][quantity]).any()
    ]
    missing = [
        note
        for name in cases
        for note in missing_notes(name, own[name], [r for r in results if r.layout == name])
    ]
    if not results:
        why = next(filter(None, columns[REASON]), "nothing fails")
        raise SolveError(f"no sample has a result: {why}")
    return Scatter(
        list(cases),
        twins,
        samples,
        list(map(_described, inputs)),
        {",".join(both): value for both, value in pairs.items()},
        results,
        [mode for name in cases for mode in modes_of(name, own[name])],
        gathered(missing, notes),
        columns,
    )


def _with_given(defaults: Pairs, given: Pairs, paths: list[str]) -> Pairs:
    try:
        mixing(pairs := {**defaults, **given}, paths)
    except InputError as error:
        error.problem += ". Timber's default correlations count too" * bool(defaults)
        raise
    return pairs


def _with_twins(
    groups: Sequence[Group], given: Mapping[str, Case]
) -> tuple[dict[str, Case], dict[str, str], dict[str, str]]:
    """All the cases; the layout that each added twin is made from; and each layout's twin."""
    cases, bare, twins = dict[str, Case](), dict[str, str](), dict[str, str]()
    for group in groups:
        reinforced = [name for name, beam in group.members.items() if beam.reinforcement]
        plain = next((name for name in group.members if name not in reinforced), None)
        if plain is None:
            plain, bare[group.name] = group.name, reinforced[0]
        cases[plain] = given[bare.get(plain, plain)]
        cases |= {name: given[name] for name in group.members}
        twins |= dict.fromkeys(reinforced, plain)
    return cases, bare, twins


def _quantities(study: Study, columns: Columns) -> list[str]:
    """In the order of the models; within one, as it lists them."""
    numeric = [name for name, own in columns.items() if own.dtype != object and name != REASON]
    return [n for model in study.job.models for n in numeric if n.startswith(f"{model}.")]


def _described(drawn: Drawn) -> Input:
    mean, deviation = drawn.variation.moments
    factor = mean * output_scale(drawn.unit)
    means = {name: factor * scale for name, scale in drawn.scales.items()}
    law = {"linear": "uniform", "log": "log-uniform"}.get(drawn.variation.law, drawn.variation.law)
    cov = deviation / abs(mean) if mean else None
    return Input(drawn.path, law, cov, drawn.unit, means, drawn.source)
