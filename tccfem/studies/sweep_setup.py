"""A sweep's arguments, checked, and what tells one study from another."""

import hashlib
import json
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from importlib import import_module
from pathlib import Path

import numpy as np

from tccfem.beam.grades import GRADES, find_grade
from tccfem.beam.values import require
from tccfem.errors import InputError, nearest
from tccfem.io.case import blaming, build_beam, read_document
from tccfem.io.document import add_material_for, locate
from tccfem.io.schema import TOP
from tccfem.io.spool import Record, digest
from tccfem.io.sweep_files import REASON
from tccfem.io.variation import Values, Variation, has_unit
from tccfem.models import SOLIDS
from tccfem.studies.batches import Job
from tccfem.studies.measures import NAMES, STUDIES, Options
from tccfem.studies.sampling import Plan

# No row could mend these, so they stop the study before it starts.
_MISTAKES = ("is not a known key", "has no unit", "has the wrong unit")


def job_of(
    case: Path,
    changes: Mapping[str, object],
    plan: Plan,
    models: str | Sequence[str],
    options: Options,
) -> Job:
    listed = models.split(",") if isinstance(models, str) else models
    names = tuple(dict.fromkeys(name.strip() for name in listed))
    require(bool(names), f"is empty; {nearest('', NAMES)}", "models")
    for name in names:
        require(name in NAMES, f"is not a model; {nearest(name, NAMES)}", "models", name)
        solid = name in SOLIDS
        require(options.shear or not solid, f"{name} always deforms in shear: drop --no-shear")
    in_state = bool(options.limit_state or options.time)
    problem = f"is for the models; {', '.join(STUDIES)} combine the loads in their own ways"
    require(
        not in_state or any(name not in STUDIES for name in names), problem, "limit state or time"
    )
    texts = frozenset(v.values.path for v in plan.variations if v.is_text)
    job = Job(read_document(case, changes), case.absolute(), names, options, texts)
    with blaming(case, {}):
        _require_paths(job, plan)
    return job


def _require_paths(job: Job, plan: Plan) -> None:
    places = []
    for variation in plan.variations:
        values = variation.values
        if values.is_label:
            require(values.path != REASON, "is the name of a result: rename the column", REASON)
            continue
        is_path = "." in values.path or values.path in TOP
        require(is_path, "is not a path, such as beam.span", values.path)
        add_material_for(job.document, values.path)
        holder, key = locate(job.document, values.path)
        require((id(holder), key) not in places, "is varied twice", values.path)
        places.append((id(holder), key))
        try:
            job.beam([values], abs(np.nan_to_num(values.numbers)).argmax(0, keepdims=True))
        except InputError as error:
            if error.problem.startswith(_MISTAKES):
                raise InputError(error.problem, error.key, error.value) from None
    require(bool(places), "no heading of the table is a path, such as beam.span")


def identity(job: Job, plan: Plan) -> Record:
    def hashed(variation: Variation) -> list[object]:
        values = variation.values
        content = json.dumps([] if values.words is None else values.words.tolist()).encode()
        content += values.numbers.astype("<f8").tobytes()
        described = [values.path, variation.law, values.unit, variation.count]
        return [*described, hashlib.sha256(content).hexdigest()]

    return {
        "case": json.dumps(job.document, default=str),
        "files": _files(job, _words(plan)),
        "varied": [hashed(variation) for variation in plan.variations],
        "samples": plan.samples and [int(plan.samples), plan.sampling, int(plan.seed)],
        "models": job.models,
        "options": vars(job.options),
    }


def version() -> str:
    return str(import_module("tccfem").__version__)  # the package imports this module


def installation(job: Job) -> tuple[str, dict[str, str | None]]:
    return version(), _files(job, ())


def _files(job: Job, words: Iterable[str]) -> dict[str, str | None]:
    """The digest of each file that the case or a varied word names."""
    names = [text for text in _texts([job.document, list(words)]) if "." in text]
    paths = {name: job.path.parent / name.replace("\\", "/") for name in names}
    return {name: digest(path) for name, path in paths.items() if os.path.isfile(path)}


def case_notes(job: Job) -> list[str]:
    """What reading the case has skipped or chosen, as in a push-out record."""
    try:
        return list(build_beam(job.document, job.path).reading_notes)
    except InputError:  # the rows may complete it, and otherwise each says what is wrong
        return []


def idle_notes(job: Job, plan: Plan) -> list[str]:
    """Where a table's column, or varying a material, changes less than one would think."""
    words = _words(plan)
    named, notes = set(_texts([job.document, words])), []
    for variation in plan.variations:
        path = variation.values.path
        if variation.values.is_label and _looks_like_input(job, variation.values):
            notes.append(
                f'The column "{path}" is only copied, and changes nothing in the beams. '
                "If it should, head it with a path, such as beam.span or part.1.material."
            )
        if not path.startswith("material.") or path.count(".") < 2:
            continue
        name, _, key = path.removeprefix("material.").rpartition(".")
        if name.casefold() not in map(str.casefold, named):
            notes.append(f'Nothing is made of "{name}", so {path} changes nothing.')
        elif key == "grade":
            given = {k for word in words if (grade := find_grade(word)) for k in GRADES[grade]}
            table = locate(job.document, path)[0]
            if own := [k for k in table if k in given and k != "kind"]:
                notes.append(
                    f'"{name}" keeps its own {", ".join(own)} whatever its grade. To let the grade '
                    f"decide, add {' '.join(f'--set material.{name}.{k}=' for k in own)}"
                )
    return notes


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
