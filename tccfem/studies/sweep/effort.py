"""How long a study will take, roughly, and what follows from that for how it is run."""

import math
import os
import sys

from tccfem.fe.solid.threads import available_cores
from tccfem.studies.sweep.batches import COMPILED
from tccfem.studies.sweep.grouping import mean_elements
from tccfem.studies.sweep.job import Job
from tccfem.studies.sweep.measures import JUDGED, batched, solid
from tccfem.studies.sweep.sampling import Plan

# Seconds: for a beam's element in a batch, for a beam in a study, for a floor, and for a solid.
ELEMENT, STUDY, FLOOR, SOLID = 4e-7, 5e-3, 0.1, 1.0
WORTH_COMPILING = 3.0  # seconds of plain work, which is less than compiling takes, but only once
WORTH_A_PROCESS = 0.5 if sys.platform == "linux" else 2.0  # elsewhere each starts Python anew
PROCESS_BYTES, SOLID_BYTES = 0.5e9, 4e9  # of the machine's memory
CHECKED_AT_ONCE = 500  # rows, over which the work of setting up the design checks is shared
BY_ELEMENTS = frozenset({"check", "decision"})  # which solve each beam some twenty times
ONE_AT_A_TIME = ("fire", "damage", "floor")  # tables with which they take no batch


def jobs_that_pay(job: Job, plan: Plan) -> int:
    """All the cores, unless the study is too short for them, or the memory too small."""
    each = FLOOR if "floor" in job.document else mean_elements(job, plan) * ELEMENT
    seconds = plan.rows * sum(
        SOLID if solid(name) else each if batched(name) else max(each, STUDY) for name in job.models
    )
    room = _memory() / (SOLID_BYTES if any(map(solid, job.models)) else PROCESS_BYTES)
    return max(1, int(min(available_cores(), seconds / WORTH_A_PROCESS, room)))


def _memory() -> float:
    if sys.platform == "win32":
        return 8e9  # Python cannot ask there
    return os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")


def compiles(job: Job, plan: Plan) -> bool:
    """Whether compiled loops are used. They round differently, so only the study may decide."""
    if plan.rows < 1000 or "floor" in job.document:
        return False
    if _checked_in_batches(job):
        return not BY_ELEMENTS.isdisjoint(job.models)
    if not (all(map(batched, job.models)) and COMPILED in job.models):
        return False
    return plan.rows * mean_elements(job, plan) * ELEMENT >= WORTH_COMPILING


def _checked_in_batches(job: Job) -> bool:
    slow = {name for name in job.models if not batched(name)}
    return bool(slow) and slow <= JUDGED.keys() and job.document.keys().isdisjoint(ONE_AT_A_TIME)


def block_rows(job: Job, plan: Plan) -> int:
    """It follows from the study alone, so the same beams share a batch however it is run."""
    if any(map(solid, job.models)):
        return 1
    if _checked_in_batches(job):
        blocks = 2 * math.ceil(plan.rows / (2 * CHECKED_AT_ONCE))  # even, for two cores
        return max(math.ceil(plan.rows / blocks), 16)
    if compiles(job, plan):
        return min(plan.rows // 12, 16384)
    least, most = (32, 8192) if all(map(batched, job.models)) else (1, 32)
    return min(max(plan.rows // 48, least), most)
