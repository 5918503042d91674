"""A sweep's arguments, checked before any work is done."""

import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from importlib import import_module
from pathlib import Path

import numpy as np

from tccfem.beam import Beam
from tccfem.beam.fire import FIRE
from tccfem.beam.materials.grades import GRADES, find_grade
from tccfem.beam.values import require
from tccfem.design.loading.states import time_named
from tccfem.errors import InputError, MiswrittenError, nearest, require_among
from tccfem.io.case.case import blaming, build_beam, path_of, read_document
from tccfem.io.case.document import add_table_for, locate
from tccfem.io.case.schema import TOP
from tccfem.io.guard import guarding, note_output
from tccfem.io.sweeps.sweep_files import REASON
from tccfem.io.sweeps.sweep_table import read_rows
from tccfem.io.sweeps.variation import Values, has_unit, read_variation
from tccfem.io.tables.columns import ByHeading
from tccfem.methods import METHODS
from tccfem.note import warning
from tccfem.studies.sweep.batches import solve_block
from tccfem.studies.sweep.correlation import read_pairs
from tccfem.studies.sweep.job import Job
from tccfem.studies.sweep.measures import STUDIES, Options, solid
from tccfem.studies.sweep.sampling import Plan


@dataclass(frozen=True)
class Study:
    job: Job
    plan: Plan

    def require_no_input(self, output: Path) -> None:
        """Other processes may read the files that the rows name, and no guard sees that."""
        if os.path.exists(output):
            named = self.job.files([variation.values for variation in self.plan.variations])
            with guarding(named.values()):
                note_output(output)

    def require_results(self, quantities: Sequence[str]) -> None:
        """Solve a few rows, until each of these has turned up among their numbers."""
        # The solids give what the beam elements give, and take far longer.
        models = ("fe1d" if solid(name) else name for name in self.job.models)
        job, known = replace(self.job, models=tuple(dict.fromkeys(models))), dict[str, None]()
        for row in self.plan.unlike_rows() if quantities else ():
            varied = self.plan.values(row, row + 1)
            paths = {values.path for values in varied}
            for name, column in solve_block(job, varied).items():
                if name not in paths and column.dtype != object:
                    known[name.partition(".")[2]] = None
            if known.keys() >= set(quantities):
                return
        for quantity in quantities if known else ():
            problem = (
                f"is not a result of the beams that were tried; {nearest(quantity, known)} "
                "(If only a few beams have it, run the study first, and draw it with --resume.)"
            )
            require(quantity in known, problem, "--quantity", quantity)


def plan_of(
    vary: Mapping[str, str | Sequence[object]],
    table: Path | ByHeading | None,
    samples: int | None,
    sampling: str,
    seed: int,
    correlate: Mapping[str, object] | None = None,
) -> Plan:
    varied = [read_variation(path.strip(), spec) for path, spec in vary.items()]
    columns, notes = ([], []) if table is None else read_rows(table)
    pairs = read_pairs(correlate or {}, [own.values.path for own in varied if own.count is None])
    return Plan(varied, columns, samples, sampling, seed, notes, pairs)


def study_of(
    case: Path | Beam,
    changes: Mapping[str, object],
    plan: Plan,
    models: str | Sequence[str],
    options: Options,
) -> Study:
    names = models_named(models, options)
    texts = frozenset(v.values.path for v in plan.variations if v.is_text)
    job = Job(read_document(case, changes), path_of(case).absolute(), names, options, texts)
    with blaming(path_of(case), {}):
        _refuse_for_a_floor(job)
        require_paths(job, [variation.values for variation in plan.variations])
    fixed = fixed_size_notes(case, [*changes, *(v.values.path for v in plan.variations)])
    return Study(job, replace(plan, notes=[*plan.notes, *fixed, *_unburnt_notes(job)]))


def models_named(models: str | Sequence[str], options: Options) -> tuple[str, ...]:
    listed = models.split(",") if isinstance(models, str) else models
    names = tuple(dict.fromkeys(name.strip() for name in listed))
    known = METHODS | STUDIES
    require(bool(names), f"is empty; {nearest('', known)}", "models")
    for name in names:
        require_among(name, known, "is not a model", "models")
        if name in METHODS:
            METHODS[name].require_shear(options.shear, "drop --no-shear")
    in_state = bool(options.limit_state or options.time)
    problem = f"is for the models; {', '.join(STUDIES)} combine the loads in their own ways"
    require(
        not in_state or any(name not in STUDIES for name in names), problem, "limit state or time"
    )
    return names


def fixed_size_notes(case: Path | Beam, paths: Sequence[str]) -> Iterator[str]:
    sizes = {"beam.span", "beam.spacing"}.intersection(paths)
    if sizes and isinstance(case, Beam) and "_document" not in vars(case):
        yield warning(f"A Beam's loads and positions do not follow {' or '.join(sorted(sizes))}.")


def _refuse_for_a_floor(job: Job) -> None:
    able = [
        *(name for name, own in METHODS.items() if own.floor),
        "check",
        "decision",
        "fire",
        "modes",
    ]
    for name in job.models if "floor" in job.document else ():
        problem = (
            f"{name} handles one beam, not a whole floor: choose --models from {', '.join(able)}"
        )
        require(name in able, problem, "floor")


def _unburnt_notes(job: Job) -> Iterator[str]:
    burnt = time_named(job.options.time or "initial") == FIRE
    cold = [name for name in job.models if name == "push" or (name in METHODS and not burnt)]
    if cold and FIRE in job.document:
        yield warning(f"the columns of {', '.join(cold)} are of the UNBURNT beam. See --time fire.")


def require_paths(job: Job, varied: Sequence[Values]) -> None:
    places = []
    for values in varied:
        if values.is_label:
            require(values.path != REASON, "is the name of a result: rename the column", REASON)
            continue
        is_path = "." in values.path or values.path in TOP
        require(is_path, "is not a path, such as beam.span", values.path)
        add_table_for(job.document, values.path)
        holder, key = locate(job.document, values.path)
        require((id(holder), key) not in places, "is varied twice", values.path)
        places.append((id(holder), key))
        try:
            job.beam([values], abs(np.nan_to_num(values.numbers)).argmax(0, keepdims=True))
        except InputError as error:
            if isinstance(error, MiswrittenError):  # so it stops the study before it starts
                raise InputError(error.problem, error.key, error.value) from None
    require(bool(places), "no heading of the table is a path, such as beam.span")


def version() -> str:
    """The workers of a cluster are asked for this, so it keeps its place in every release."""
    return str(import_module("tccfem").__version__)  # the package imports this module


def case_notes(job: Job) -> list[str]:
    """What reading the case has skipped or chosen, as in a push-out record."""
    try:
        return list(build_beam(job.document, job.path).reading_notes)
    except InputError:  # the rows may complete it, and otherwise each says what is wrong
        return []


def idle_notes(job: Job, plan: Plan) -> Iterator[str]:
    """Where a table's column, or varying a material, changes less than one would think."""
    words = _words(plan)
    named = set(_texts([job.document, words]))
    for variation in plan.variations:
        path = variation.values.path
        if variation.values.is_label and _looks_like_input(job, variation.values):
            yield (
                f'The column "{path}" is only copied, and changes nothing in the beams. '
                "If it should, head it with a path, such as beam.span or part.1.material."
            )
        if not path.startswith("material.") or path.count(".") < 2:
            continue
        name, _, key = path.removeprefix("material.").rpartition(".")
        if name.casefold() not in map(str.casefold, named):
            yield f'Nothing is made of "{name}", so {path} changes nothing.'
        elif key == "grade":
            given = {k for word in words if (grade := find_grade(word)) for k in GRADES[grade]}
            table = locate(job.document, path)[0]
            if own := [k for k in table if k in given and k != "kind"]:
                yield (
                    f'"{name}" keeps its own {", ".join(own)} whatever its grade. To let the grade '
                    f"decide, add {' '.join(f'--set material.{name}.{k}=' for k in own)}"
                )


def _looks_like_input(job: Job, label: Values) -> bool:
    """Its heading has a key of the case, or its cells have units."""
    keys = {"grade", *_keys(job.document)} - {"name", "title", "beam"}
    if keys.intersection(label.path.casefold().split()):
        return True
    return label.words is not None and any(map(has_unit, label.words[:20]))


def _keys(item: object) -> Iterator[str]:
    for key, own in item.items() if isinstance(item, dict) else ():
        yield key.casefold()
        for inner in own if isinstance(own, list) else [own]:
            yield from _keys(inner)


def _words(plan: Plan) -> list[str]:
    worded = (v.values.words for v in plan.variations if not v.values.is_label)
    return list(dict.fromkeys(w for words in worded if words is not None for w in words if w))


def _texts(item: object) -> Iterator[str]:
    """Every value that is text, except a material's kind."""
    if isinstance(item, dict):
        yield from _texts([value for key, value in item.items() if key != "kind"])
    elif isinstance(item, list):
        for own in item:
            yield from _texts(own)
    elif isinstance(item, str):
        yield item.strip()
