"""Solving a study's blocks, here or elsewhere, into memory or into its file."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass, replace
from functools import cache, partial
from pathlib import Path
from typing import Any

from tccfem.beam.values import require, require_whole
from tccfem.errors import InputError, SolveError
from tccfem.io.case.named_files import Copies, copy_of, standing_in
from tccfem.io.sweeps.block_file import EXAMPLES, Record, outline, pack
from tccfem.io.sweeps.spool import Spool
from tccfem.io.sweeps.sweep_files import REASON, WARNINGS, Columns, Headings
from tccfem.io.sweeps.variation import Values
from tccfem.studies.sweep import workers
from tccfem.studies.sweep.batches import solve_block
from tccfem.studies.sweep.effort import block_rows, compiles, jobs_that_pay
from tccfem.studies.sweep.job import Job
from tccfem.studies.sweep.sampling import Plan

MAX_JOBS = 256
Runner = Callable[[workers.Work, workers.Tasks], workers.Answers]


@dataclass(frozen=True)
class Running:
    """How a study is run, which never changes its rows. `tell` gets news that cannot wait."""

    jobs: int | None  # or as many as pay
    scheduler: str | None
    progress: Callable[[int, int], None]
    tell: Callable[[str], None] = lambda news: None

    def __post_init__(self) -> None:
        if self.jobs is None:
            return
        require_whole("jobs", self.jobs, 1, MAX_JOBS)
        problem = "is for local processes: leave it or the scheduler out"
        require(self.jobs == 1 or not self.scheduler, problem, "jobs")


def in_memory(job: Job, plan: Plan, running: Running) -> tuple[list[Columns], Record]:
    """The blocks, and their summary."""
    job, size = replace(job, compiled=compiles(job, plan)), block_rows(job, plan)
    numbers = range(-(-plan.rows // size))
    with _runner(job, plan, running, len(numbers)) as run:
        done = dict(_answers(run, partial(solve_block, job), plan, size, numbers, running))
    blocks = [done[number] for number in numbers]
    return blocks, _summary(job, map(outline, blocks), size)


def complete(spool: Spool, job: Job, plan: Plan, running: Running) -> None:
    job, size = replace(job, compiled=spool.record["compiled"]), spool.record["block_rows"]
    blocks = range(-(-plan.rows // size))
    missing = [number for number in blocks if not spool.has(number)]
    work = partial(_packed, job, spool.out.suffix.lower() == ".csv")
    with _runner(job, plan, running, len(missing)) as run, _saying_what_is_kept(spool):
        spool.begin()
        with closing(_answers(run, work, plan, size, missing, running)) as answers:
            for number, packed in answers:
                spool.add(number, packed)
        spool.assemble(len(blocks), _summary(job, map(spool.outline, blocks), size))


@contextmanager
def _saying_what_is_kept(spool: Spool) -> Iterator[None]:
    try:
        yield
    except (InputError, SolveError) as error:
        if not spool.has_blocks():
            spool.clear()
            raise
        kept = f". Finished work is kept in {spool.folder}: run it again with --resume"
        if isinstance(error, SolveError):
            raise SolveError(f"{error}{kept}") from None
        error.problem += kept
        raise


def _packed(job: Job, with_csv: bool, varied: Sequence[Values]) -> bytes:
    return pack(solve_block(job, varied), with_csv=with_csv)


@contextmanager
def _runner(job: Job, plan: Plan, running: Running, blocks: int) -> Iterator[Runner]:
    if not (running.scheduler and blocks):
        yield partial(workers.locally, jobs=min(running.jobs or jobs_that_pay(job, plan), blocks))
        return
    from tccfem.studies.sweep.cluster import cluster_at

    copied: Callable[[Path], bytes | None] = cache(copy_of)

    def copies(varied: Sequence[Values]) -> Copies:
        found = {name: copied(path) for name, path in job.files(varied).items()}
        return {name: content for name, content in found.items() if content is not None}

    with cluster_at(running.scheduler, running.tell) as cluster:
        yield lambda work, tasks: cluster.answers(
            partial(_among_copies, work), ((n, (varied, copies(varied))) for n, varied in tasks)
        )


def _among_copies(work: workers.Work, task: tuple[Sequence[Values], Copies]) -> Any:
    varied, copies = task
    with standing_in(copies):
        return work(varied)


def _answers(
    run: Runner, work: workers.Work, plan: Plan, size: int, numbers: Sequence[int], running: Running
) -> workers.Answers:
    def rows(number: int) -> int:
        return min(size, plan.rows - number * size)

    running.progress(done := plan.rows - sum(map(rows, numbers)), plan.rows)
    tasks = ((n, plan.values(n * size, n * size + rows(n))) for n in numbers)
    with closing(run(work, tasks)) as answers:
        for number, answer in answers:
            yield number, answer
            running.progress(done := done + rows(number), plan.rows)


def _summary(job: Job, outlines: Iterable[Record], size: int) -> Record:
    layout: Headings = {}
    failed, warned, reasons = 0, 0, dict[str, int]()
    for number, block in enumerate(outlines):
        layout |= block["columns"]
        failed, warned = failed + block["failed"], warned + block["warned"]
        for row, reason in block["reasons"]:
            if len(reasons) < EXAMPLES:
                reasons.setdefault(reason, number * size + row + 1)

    def place(name: str) -> float:
        model, dot, result = name.partition(".")
        if dot and model in job.models:
            return job.models.index(model) + (result == WARNINGS) / 2
        return len(job.models) if name == REASON else -1

    columns = {name: layout[name] for name in sorted(layout, key=place)}
    examples = [[row, reason] for reason, row in reasons.items()]
    return {"columns": columns, "failed": failed, "reasons": examples, "warned": warned}
