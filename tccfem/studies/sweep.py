"""Many variants of one case."""

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from functools import cached_property, partial
from pathlib import Path
from typing import Any

from tccfem.beam.values import require, require_whole
from tccfem.errors import InputError, SolveError
from tccfem.io.spool import EXAMPLES, Record, Spool, outline, pack
from tccfem.io.sweep_files import (
    REASON,
    Columns,
    Layout,
    filled,
    joined,
    read_columns,
    require_table_format,
)
from tccfem.io.sweep_table import read_rows
from tccfem.io.variation import Values, read_variation
from tccfem.models import SOLIDS
from tccfem.studies import workers
from tccfem.studies.batches import Job, solve_block
from tccfem.studies.measures import BATCHED, Options
from tccfem.studies.sampling import Plan
from tccfem.studies.sweep_setup import (
    case_notes,
    identity,
    idle_notes,
    installation,
    job_of,
    version,
)

MAX_JOBS = 256
FilePath = str | os.PathLike[str]


@dataclass(frozen=True, eq=False, repr=False)
class Sweep:
    """`failed` of the `rows` lack a result; `reasons` has the first few that differ, by row from 1.

    `varied` gives each varied path's unit as it was typed. `columns` is the table itself.
    """

    rows: int
    failed: int
    reasons: dict[int, str]
    varied: dict[str, str]
    out: Path | None
    notes: list[str]
    _layout: Layout
    _blocks: list[Columns] = field(default_factory=list)

    def __repr__(self) -> str:
        return f"Sweep(rows={self.rows}, failed={self.failed})"

    @property
    def results(self) -> list[str]:
        """The names of the columns that the models have filled."""
        return [name for name in self._layout if name not in self.varied and name != REASON]

    @cached_property
    def columns(self) -> Columns:
        """An array for each column, in N, mm and MPa, with NaN where there is no result."""
        if self.out is not None:
            return read_columns(self.out, self._layout)
        return joined([filled(block, self._layout) for block in self._blocks])

    def to_dict(self) -> dict[str, Any]:
        """What `sweep --json` prints."""
        return {
            "out": None if self.out is None else str(self.out),
            "rows": self.rows,
            "failed": self.failed,
            "reasons": [{"row": row, "reason": reason} for row, reason in self.reasons.items()],
            "columns": list(self._layout),
            "notes": self.notes,
        }


def sweep(
    case: FilePath,
    vary: Mapping[str, str | Sequence[object]] | None = None,
    *,
    models: str | Sequence[str] = ("gamma", "fe1d"),
    out: FilePath | None = None,
    table: FilePath | None = None,
    samples: int | None = None,
    sampling: str = "sobol",
    seed: int = 0,
    set: Mapping[str, object] | None = None,
    shear: bool = True,
    smeared: bool = False,
    refine: int = 1,
    limit_state: str | None = None,
    time: str | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    resume: bool = False,
    force: bool = False,
    progress: Callable[[int, int], None] = lambda done, rows: None,
) -> Sweep:
    """Solve variants of a case file, such as `{"beam.span": "4m:9m:50"}`.

    The arguments are those of `tccfem sweep`. Without `out` the table stays in memory.
    `progress` is told how many of how many rows are done.
    """
    varied = [read_variation(path.strip(), spec) for path, spec in (vary or {}).items()]
    columns, on_table = read_rows(Path(table)) if table else ([], [])
    plan = Plan(varied, columns, samples, sampling, seed)
    options = Options(shear, smeared, refine, limit_state, time)
    job = job_of(Path(case), set or {}, plan, models, options)
    require_whole("jobs", jobs, 1, MAX_JOBS)
    require(
        jobs == 1 or not scheduler, "is for local processes: leave it or the scheduler out", "jobs"
    )
    require(out is not None or not resume, "needs the output file of the study", "resume")
    run = partial(_run, job, plan, jobs, scheduler, progress)
    units = {v.values.path: v.values.unit for v in plan.variations}
    notes = on_table + case_notes(job) + idle_notes(job, plan)
    if out is None:
        size = _block_rows(job, plan)
        done = dict(run(partial(solve_block, job), size, range(-(-plan.rows // size))))
        blocks = [done[number] for number in sorted(done)]
        summary = _summary(job, map(outline, blocks), size)
        return _result(plan, summary, units, None, notes, blocks)

    out = Path(out)
    require_table_format(out, plan.rows)
    if table and out.exists() and out.samefile(table):
        raise InputError("is the table of the study: choose another name", file=str(out))
    record = {"version": version(), "study": identity(job, plan)}
    spool = Spool(out, record | {"block_rows": _block_rows(job, plan)}, resume=resume, force=force)
    if not spool.complete:
        _complete(spool, job, plan, run)
    if (began := spool.record["version"]) != version():
        notes.append(f"The study was begun by tccfem {began}, whose rows have been kept.")
    return _result(plan, spool.record["summary"], units, out, notes, [])


def _result(
    plan: Plan,
    summary: Record,
    units: dict[str, str],
    out: Path | None,
    notes: list[str],
    blocks: list[Columns],
) -> Sweep:
    reasons, layout = dict(summary["reasons"]), summary["columns"]
    return Sweep(plan.rows, summary["failed"], reasons, units, out, notes, layout, blocks)


def _complete(spool: Spool, job: Job, plan: Plan, run: Callable[..., Any]) -> None:
    size = spool.record["block_rows"]
    blocks = range(-(-plan.rows // size))
    work = partial(_packed, job, spool.out.suffix.lower() == ".csv")
    kept = f". Finished work is kept in {spool.folder}: run it again with --resume"
    try:
        with closing(run(work, size, [n for n in blocks if not spool.has(n)])) as answers:
            for number, packed in answers:
                spool.add(number, packed)
        spool.assemble(len(blocks), _summary(job, map(spool.outline, blocks), size))
    except InputError as error:
        error.problem += kept
        raise
    except SolveError as error:
        raise SolveError(f"{error}{kept}") from None


def _packed(job: Job, with_csv: bool, varied: Sequence[Values]) -> bytes:
    return pack(solve_block(job, varied), with_csv=with_csv)


def _run(
    job: Job,
    plan: Plan,
    jobs: int,
    scheduler: str | None,
    progress: Callable[[int, int], None],
    work: workers.Work,
    size: int,
    numbers: Sequence[int],
) -> workers.Answers:
    def rows(number: int) -> int:
        return min(size, plan.rows - number * size)

    progress(done := plan.rows - sum(map(rows, numbers)), plan.rows)
    tasks = ((n, plan.values(n * size, n * size + rows(n))) for n in numbers)
    if scheduler and numbers:
        answers = workers.on_cluster(work, tasks, scheduler, partial(installation, job))
    else:
        answers = workers.locally(work, tasks, min(jobs, len(numbers)))
    with closing(answers):
        for number, answer in answers:
            yield number, answer
            progress(done := done + rows(number), plan.rows)


def _block_rows(job: Job, plan: Plan) -> int:
    """It follows from the study alone, so the same beams share a batch however it is run."""
    if any(name in SOLIDS for name in job.models):
        return 1
    least, most = (32, 8192) if all(name in BATCHED for name in job.models) else (1, 32)
    return min(max(plan.rows // 48, least), most)


def _summary(job: Job, outlines: Iterable[Record], size: int) -> Record:
    layout: Layout = {}
    failed, reasons = 0, dict[str, int]()
    for number, block in enumerate(outlines):
        layout |= block["columns"]
        failed += block["failed"]
        for row, reason in block["reasons"]:
            if len(reasons) < EXAMPLES:
                reasons.setdefault(reason, number * size + row + 1)

    def place(name: str) -> int:
        model, dot, _ = name.partition(".")
        if dot and model in job.models:
            return job.models.index(model)
        return len(job.models) if name == REASON else -1

    columns = {name: layout[name] for name in sorted(layout, key=place)}
    return {"columns": columns, "failed": failed, "reasons": [[n, r] for r, n in reasons.items()]}
