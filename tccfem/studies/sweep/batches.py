"""Solving a block of a study's rows, as many at a time as will go together."""

import copy
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from tccfem.beam import Beam
from tccfem.beam.kinds import LENGTH
from tccfem.beam.rows import each_of
from tccfem.beam.values import Array, Indices, Mask, Value
from tccfem.compiled import compiling
from tccfem.compiled.lanes import WIDTH
from tccfem.errors import InputError, NotApplicableError, SolveError
from tccfem.io.case.case import blaming, build_beam
from tccfem.io.case.document import Document, locate, typed_value
from tccfem.io.case.named_files import file_names, find_file
from tccfem.io.sweeps.sweep_files import REASON, Columns
from tccfem.io.sweeps.variation import KEEP, REMOVE, Values, output_scale
from tccfem.io.units import Column, read_quantity
from tccfem.layout.notes import batch_warnings
from tccfem.methods import METHODS, REFERENCES
from tccfem.studies.sweep.measures import JUDGED, Options, batched, judged, measure, warned
from tccfem.studies.sweep.sampling import Plan

# Beams times elements in a batch: enough to hide Python's share, few enough to stay in the cache.
BATCH_ELEMENTS = 65_000
COMPILED_ELEMENTS = 2_000_000  # the same where a compiled loop takes a few beams at a time
COMPILED = "fe1d"  # the model that has such a loop
# These become a row's reason. Any other exception is a fault of ours, and stops the study.
DECLINED = (InputError, NotApplicableError, SolveError)
_NOT_FINITE = "a result is not finite: look for sizes that differ absurdly"


@dataclass(frozen=True)
class Job:
    """All that a worker must know, apart from the rows."""

    document: Document
    path: Path
    models: tuple[str, ...]
    options: Options
    texts: frozenset[str] = frozenset()  # the varied paths that are written as text
    compiled: bool = field(default=False, kw_only=True)

    def changed(self, varied: Sequence[Values], rows: Indices) -> Document:
        """The case for some rows, which must have the same words."""
        document, removed = copy.deepcopy(self.document), []
        for values in varied:
            word = None if values.words is None else values.words[rows[0]]
            if values.is_label or word in KEEP:
                continue
            with blaming(self.path, {}):
                holder, key = locate(document, values.path)
            if word == REMOVE:
                removed.append((holder, key))
            else:
                holder[key] = _numbers(values, rows) if word is None else typed_value(word)
        # Last, and from the back, so that items keep their numbers until then.
        for holder, key in sorted(removed, key=lambda r: -r[1] if isinstance(r[1], int) else 0):
            if isinstance(holder, list) or key in holder:
                del holder[key]
        return document

    def beam(self, varied: Sequence[Values], rows: Indices) -> Beam:
        return build_beam(self.changed(varied, rows), self.path)

    def files(self, varied: Sequence[Values]) -> dict[str, Path]:
        """The section and curve files that the case or these rows name."""
        names = list(file_names(self.document))
        for values in varied:
            if values.words is not None and not values.is_label:
                key = values.path.strip().rpartition(".")[2]
                for word in set(values.words) - {None, REMOVE, *KEEP}:
                    names += file_names(typed_value(word), key)
        return {name: find_file(self.path.parent, name) for name in sorted(names)}


def _numbers(values: Values, rows: Indices) -> Any:
    numbers = values.numbers[rows]
    if np.any(numbers != numbers[0]):
        return Column(numbers[:, None], values.unit)
    # As a user would type it, so that a message about it makes sense.
    number = float(numbers[0])
    plain = int(number) if number.is_integer() and abs(number) < 1e15 else number
    return f"{plain!r} {values.unit}" if values.unit else plain


def solve_block(job: Job, varied: Sequence[Values]) -> Columns:
    block = _Block(job, varied)
    try:
        with np.errstate(all="ignore"), compiling(job.compiled):  # results are checked to be finite
            for group in _alike(varied):
                block.solve_group(group)
    except MemoryError:  # no fault of a beam, so not its row's to record
        raise SolveError("the machine has run out of memory") from None
    return block.columns()


class _Block:
    def __init__(self, job: Job, varied: Sequence[Values]) -> None:
        self.job, self.varied, self.size = job, varied, len(varied[0].numbers)
        self.results: dict[str, Columns] = {name: {} for name in job.models}
        self.reasons: dict[int, dict[str, str]] = {}

    def solve_group(self, group: Indices) -> None:
        """Of rows that differ only in numbers."""
        job, elements = self.job, np.zeros(self.size)
        elements[group] = _elements(job, self.varied, group)

        def solve_plainly(rows: Indices, models: Sequence[str]) -> None:
            for batch in _batches(rows, elements[rows], BATCH_ELEMENTS) if models else ():
                self.solve(batch, models)

        compiled = [name for name in job.models if job.compiled and name == COMPILED]
        solve_plainly(group, [name for name in job.models if name not in (*compiled, *JUDGED)])
        if names := [name for name in job.models if name in JUDGED]:
            self._judge(group, names)
        for rows in _batches(group, elements[group], COMPILED_ELEMENTS) if compiled else ():
            if len(left := self._left_by_loop(rows)):
                solve_plainly(left, compiled)

    def _judge(self, rows: Indices, names: Sequence[str]) -> None:
        """The design checks cut their own batches, and refuse each beam by itself."""
        if not (built := list(self._built(rows))):
            return
        rows, beams = np.concatenate([own for own, _ in built]), built[0][1]
        each = (one for own, beam in built for one in each_of(beam, len(own)))
        whole = len(built) == 1 and beams.batch
        for name, found in judged(beams if whole else list(each), names, self.job.options).items():
            for row, own in zip(rows.tolist(), found, strict=True):
                if isinstance(own, Exception):
                    self._failed(np.array([row]), [name], own, name)
                elif math.isfinite(sum(v for v in own.values() if not isinstance(v, str))):
                    self._write(row, name, own)
                else:
                    self._failed(np.array([row]), [name], SolveError(_NOT_FINITE), name)

    def _built(self, rows: Indices) -> Iterator[tuple[Indices, Beam]]:
        """Those of some rows that make a beam. The others are given their reason."""
        try:
            beam = self.job.beam(self.varied, rows)
        except DECLINED as error:
            if len(rows) == 1:
                self._failed(rows, (), error, "")
            for fewer in _split(rows, error) if len(rows) > 1 else ():
                yield from self._built(fewer)
        else:
            yield rows, beam

    def _left_by_loop(self, rows: Indices) -> Indices:
        """Solve what the compiled loop can, and return the other rows."""
        from tccfem.fe.line.lanes.peaks import one_stage, peak_values

        if len(rows) < WIDTH:
            return rows
        options = self.job.options
        try:
            plain = one_stage(beam := options.in_state(self.job.beam(self.varied, rows)))
            if plain is None or not plain.batch:
                return rows
            found, sound = peak_values(
                plain, shear=options.shear, smeared=options.smeared, refine=options.refine
            )
        except DECLINED as error:
            if (faulty := _faulty(rows, error)) is None:
                return rows
            return np.append(rows[faulty], self._left_by_loop(rows[~faulty]))
        found |= warned([note for notes in batch_warnings(beam) for note in notes])
        if sound.any():
            kept: dict[str, Any] = {
                name: own[sound] if np.ndim(own) else own for name, own in found.items()
            }
            self._record(rows[sound], COMPILED, kept)
        return rows[~sound]

    def solve(self, rows: Indices, models: Sequence[str]) -> None:
        """Solve what can be solved together. Only a beam by itself is given a reason."""
        alone = [name for name in models if not batched(name) and len(rows) > 1]
        for row in rows if alone else ():
            self.solve(row[None], alone)
        if not (models := [name for name in models if name not in alone]):
            return
        try:
            beam = self.job.beam(self.varied, rows)
        except DECLINED as error:
            self._failed(rows, models, error, "")
            return
        for name in models:
            try:
                self._record(rows, name, measure(beam, name, self.job.options))
            except DECLINED as error:
                self._failed(rows, [name], error, name)

    def _record(self, rows: Indices, name: str, found: dict[str, Value]) -> None:
        if not all(_is_text(v) or np.all(np.isfinite(v)) for v in found.values()):
            raise SolveError(_NOT_FINITE)
        self._write(rows, name, found)

    def _write(self, rows: Indices | int, name: str, found: dict[str, Value]) -> None:
        for quantity, value in found.items():
            columns, key = self.results[name], f"{name}.{quantity}"
            if key not in columns:
                columns[key] = np.full(
                    self.size, *(("", object) if _is_text(value) else (np.nan, float))
                )
            columns[key][rows] = value

    def _failed(self, rows: Indices, models: Sequence[str], error: Exception, name: str) -> None:
        if len(rows) > 1:
            for fewer in _split(rows, error):
                self.solve(fewer, models)
            return
        if isinstance(error, InputError) and error.file:
            error.file = "" if error.file == str(self.job.path) else Path(error.file).name
        names_itself = name in METHODS and isinstance(error, NotApplicableError)
        reason = f"{name}: {error}" if name and not names_itself else str(error)
        self.reasons.setdefault(int(rows[0]), {})[name] = reason

    def columns(self) -> Columns:
        columns = {values.path: self._written(values) for values in self.varied}
        for results in self.results.values():
            columns |= results
        columns[REASON] = np.full(self.size, "", object)
        for row, reasons in self.reasons.items():
            ordered = (reasons[name] for name in ("", *self.job.models) if name in reasons)
            columns[REASON][row] = "; ".join(ordered)
        return columns

    def _written(self, values: Values) -> Array:
        numbers = values.numbers * output_scale(values.unit)
        if values.path not in self.job.texts or values.words is None:
            return np.asarray(numbers)
        pairs = zip(numbers.tolist(), values.words, strict=True)
        return np.array([f"{n:.12g}" if word is None else word for n, word in pairs], object)


def _is_text(value: object) -> bool:
    return isinstance(value, str) or (isinstance(value, np.ndarray) and value.dtype == object)


def _split(rows: Indices, error: Exception) -> list[Indices]:
    """A batch is declined if one beam is: set the faulty apart, or search in eighths for them."""
    if (faulty := _faulty(rows, error)) is None:
        return np.array_split(rows, min(len(rows), 8))
    return [*rows[faulty, None], *([] if faulty.all() else [rows[~faulty]])]


def _faulty(rows: Indices, error: Exception) -> Mask | None:
    faulty = np.asarray(getattr(error, "faulty", None))
    if faulty.ndim != 2 or len(faulty) != len(rows) or not faulty.any():
        return None
    return np.asarray(faulty.any(axis=1))


def _alike(varied: Sequence[Values]) -> list[Indices]:
    """The rows, grouped by their words."""
    worded = [v.words for v in varied if v.words is not None and not v.is_label]
    if not worded:
        return [np.arange(len(varied[0].numbers))]
    groups: dict[tuple[str, ...], list[int]] = {}
    for row, words in enumerate(zip(*worded, strict=True)):
        groups.setdefault(words, []).append(row)
    return [np.array(rows) for rows in groups.values()]


def _elements(job: Job, varied: Sequence[Values], rows: Indices) -> Array:
    """Roughly how much work each row is, in plain elements, without laying its connectors out."""
    work = np.full((len(rows), 1), 10.0)
    try:
        document = job.changed(varied, rows)
        items = {key: document.get(key, []) for key in ("part", "reinforcement", "load", "support")}
        work += 2 * sum(map(len, items.values()))
        length = read_quantity(document["beam"].get("span") or document["beam"]["length"], LENGTH)
        for joint in document.get("connection", []):
            work += len(joint.get("positions", ()))
            for zone in (zones := joint.get("zones", [joint] * ("spacing" in joint))):
                count = length / read_quantity(zone["spacing"], LENGTH) / len(zones)
                work += np.clip(np.nan_to_num(count), 0, BATCH_ELEMENTS)
        glued = sum("glue" in item for item in items["reinforcement"])
        work *= max(1, (len(items["part"]) + glued) / 2) ** 2
    except (InputError, LookupError, TypeError, AttributeError, ZeroDivisionError):
        pass  # building the beam will say what is wrong with it
    graded = job.options.shear and any(name in REFERENCES for name in job.models if batched(name))
    return np.ravel((3 * work + 30 if graded else work) * job.options.refine)


def mean_elements(job: Job, plan: Plan) -> float:
    """The same for a study, from a few of its rows."""
    each = (plan.values(row, row + 1) for row in plan.unlike_rows())
    return float(np.mean([_elements(job, varied, np.arange(1)) for varied in each]))


def _batches(rows: Indices, elements: Array, most: int) -> Iterator[Indices]:
    """Runs of rows of like size, since each is padded to the largest of its batch."""
    order = np.argsort(elements, kind="stable")
    rows, elements = rows[order], elements[order]
    even = elements.sum() / np.ceil(elements.sum() / most)
    room = max(1.2 * even, most / 2)
    while len(rows):
        padded = np.arange(1, len(rows) + 1) * elements
        count = max(1, int(np.searchsorted(padded, room)))
        yield rows[:count]
        rows, elements = rows[count:], elements[count:]
