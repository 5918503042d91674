"""Many variants of one case."""

import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from pathlib import Path
from typing import Any

import numpy as np

from tccfem.beam import Beam
from tccfem.beam.values import require
from tccfem.io.sweeps.block_file import Record
from tccfem.io.sweeps.spool import Spool
from tccfem.io.sweeps.sweep_files import (
    REASON,
    WARNINGS,
    Columns,
    Headings,
    filled,
    joined,
    read_columns,
    require_table_format,
)
from tccfem.io.tables.columns import ByHeading
from tccfem.layout.props import pulls
from tccfem.methods import DEFAULTS
from tccfem.note import plain_data, warning
from tccfem.studies.sweep.effort import block_rows, compiles
from tccfem.studies.sweep.measures import Options
from tccfem.studies.sweep.sweep_identity import changes, identity
from tccfem.studies.sweep.sweep_run import Running, complete, in_memory
from tccfem.studies.sweep.sweep_setup import (
    Study,
    case_notes,
    idle_notes,
    plan_of,
    study_of,
    version,
)

FilePath = str | os.PathLike[str]
_UNMARKED = (
    "A row does not mark the checks that rest on rules from memory, nor list what is not checked. "
    "Run tccfem check on the beam that you choose."
)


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
    _layout: Headings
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

    @plain_data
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
    case: FilePath | Beam,
    vary: Mapping[str, str | Sequence[object]] | None = None,
    *,
    models: str | Sequence[str] = DEFAULTS,
    out: FilePath | None = None,
    table: FilePath | ByHeading | None = None,
    samples: int | None = None,
    sampling: str = "sobol",
    seed: int = 0,
    correlate: Mapping[str, float] | None = None,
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
    """Solve variants of a case file or a `Beam`, such as `{"beam.span": "4m:9m:50"}`.

    The arguments are those of `tccfem sweep`. `table` may also be a DataFrame or a dict of columns.
    Without `out` the results stay in memory. `progress` gets the rows done, and all rows.
    """
    rows = (Path(table) if table else None) if isinstance(table, str | os.PathLike) else table
    plan = plan_of(vary or {}, rows, samples, sampling, seed, correlate)
    options = Options(shear, smeared, refine, limit_state, time)
    source = case if isinstance(case, Beam) else Path(case)
    study = study_of(source, set or {}, plan, models, options)
    running = Running(jobs, scheduler, progress)
    if out is not None:
        return sweep_to_file(study, Path(out), running, resume=resume, force=force)
    blocks, summary = _held(study, running, resume)
    return _result(study, summary, None, [], blocks)


def solved_columns(
    study: Study, out: Path | None, running: Running, notes: list[str], *, resume: bool, force: bool
) -> Columns:
    """A study's table, by way of the file `out` if there is one."""
    if out is not None:
        return read_columns(out, _stored(study, out, running, notes, resume, force)["columns"])
    blocks, summary = _held(study, running, resume)
    return joined([filled(block, summary["columns"]) for block in blocks])


def _held(study: Study, running: Running, resume: bool) -> tuple[list[Columns], Record]:
    require(not resume, "needs the output file of the study", "resume")
    return in_memory(study.job, study.plan, running)


def sweep_to_file(
    study: Study,
    out: Path,
    running: Running,
    *,
    resume: bool,
    force: bool,
    quantities: Sequence[str] = (),
) -> Sweep:
    """`quantities` are the results that will be asked for afterwards."""
    notes: list[str] = []
    summary = _stored(study, out, running, notes, resume, force, quantities)
    return _result(study, summary, out, notes, [])


def _stored(
    study: Study,
    out: Path,
    running: Running,
    notes: list[str],
    resume: bool,
    force: bool,
    quantities: Sequence[str] = (),
) -> Record:
    """Complete the file, and return its summary."""
    job, plan = study.job, study.plan
    require_table_format(out, plan.rows)
    now = {"version": version(), "study": identity(job, plan), "block_rows": block_rows(job, plan)}
    now["compiled"] = compiles(job, plan)
    spool = Spool(out, now, partial(changes, plan, now))
    for path in (out, spool.final):
        study.require_no_input(path)
    with spool.opened(resume=resume, force=force):
        if not spool.complete:
            study.require_results(quantities)
            if spool.outdated:
                notes.append(
                    f"tccfem {spool.outdated} began this study. Its rows are solved again, since "
                    f"the results of {version()} may differ."
                )
                running.tell(notes[-1])
            complete(spool, job, plan, running)
    if (writer := spool.record["version"]) != version():
        notes.append(
            f"tccfem {writer} wrote this file, and it is left as it was. The results of {version()} "
            "may differ: to solve it again, add --force and leave out --resume."
        )
    return spool.record["summary"]


def _result(
    study: Study, summary: Record, out: Path | None, notes: list[str], blocks: list[Columns]
) -> Sweep:
    plan, reasons, layout = study.plan, dict(summary["reasons"]), summary["columns"]
    units = {v.values.path: v.values.unit for v in plan.variations}
    notes = [*plan.notes, *case_notes(study.job), *idle_notes(study.job, plan), *notes]
    found = Sweep(plan.rows, summary["failed"], reasons, units, out, notes, layout, blocks)
    notes += _pulling_notes(found)
    notes += [_UNMARKED] * any(name in study.job.models for name in ("check", "decision", "fire"))
    if warned := summary.get("warned"):  # 0.1.0 did not count them
        names = " and ".join(name for name in layout if name.endswith(f".{WARNINGS}"))
        notes.append(f"Rows with a warning: {warned:,}. See {names}.")
    return found


def _pulling_notes(found: Sweep) -> Iterator[str]:
    names = [name for name in found.results if name.partition(".")[2].startswith("prop_force:")]
    if names:
        forces = np.nan_to_num([found.columns[name] for name in names])
        if len(rows := np.flatnonzero(pulls(forces).any(axis=0))):
            yield warning(
                f"a prop would have to pull in {len(rows):,} of the {found.rows:,} rows, first in row "
                f"{rows[0] + 1:,}: see where prop_force is negative. Those results hold only if the "
                "beam is tied down to it."
            )
