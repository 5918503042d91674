"""Solving a block of a study's rows, as many at a time as will go together."""

import math
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from tccfem.beam import Beam
from tccfem.beam.rows import each_of
from tccfem.beam.values import Array, Indices, Mask, Value
from tccfem.compiled import compiling
from tccfem.compiled.lanes import WIDTH
from tccfem.errors import InputError, NotApplicableError, SolveError
from tccfem.io.sweeps.sweep_files import REASON, Columns
from tccfem.io.sweeps.variation import Values, output_scale
from tccfem.layout.doubts import batch_warnings
from tccfem.methods import METHODS
from tccfem.studies.sweep.grouping import BATCH_ELEMENTS, alike, batches_of, elements_of
from tccfem.studies.sweep.job import Job
from tccfem.studies.sweep.measures import JUDGED, batched, judged, measure, warned

COMPILED_ELEMENTS = 2_000_000  # in a batch of which a compiled loop takes a few beams at a time
COMPILED = "fe1d"  # the model that has such a loop
# These become a row's reason. Any other exception is a fault of ours, and stops the study.
DECLINED = (InputError, NotApplicableError, SolveError)
_NOT_FINITE = "a result is not finite: look for sizes that differ absurdly"


def solve_block(job: Job, varied: Sequence[Values]) -> Columns:
    block = _Block(job, varied)
    try:
        with np.errstate(all="ignore"), compiling(job.compiled):  # results are checked to be finite
            for group in alike(varied):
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
        elements[group] = elements_of(job, self.varied, group)

        def solve_plainly(rows: Indices, models: Sequence[str]) -> None:
            for batch in batches_of(rows, elements[rows], BATCH_ELEMENTS) if models else ():
                self.solve(batch, models)

        compiled = [name for name in job.models if job.compiled and name == COMPILED]
        solve_plainly(group, [name for name in job.models if name not in (*compiled, *JUDGED)])
        if names := [name for name in job.models if name in JUDGED]:
            self._judge(group, names)
        for rows in batches_of(group, elements[group], COMPILED_ELEMENTS) if compiled else ():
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
