"""What tells one study from another, so that only the same one is resumed."""

import hashlib
import json
from contextlib import suppress

from tccfem.io.sweeps.block_file import Record
from tccfem.io.sweeps.spool import digest
from tccfem.io.sweeps.variation import Variation
from tccfem.studies.sweep.job import Job
from tccfem.studies.sweep.sampling import Plan


def identity(job: Job, plan: Plan) -> Record:
    files = {}
    for name, path in job.files([variation.values for variation in plan.variations]).items():
        with suppress(OSError):  # its rows will say so
            if path.is_file():
                files[name] = digest(path)
    # Without correlations the record is that of 0.1.0, whose studies must still resume.
    pairs = [sorted(plan.pairs.items())] if plan.pairs else []
    study = {
        "case": json.dumps(job.document, default=str),
        "files": files,
        "varied": [_hashed(variation) for variation in plan.variations],
        "samples": plan.samples and [int(plan.samples), plan.sampling, int(plan.seed), *pairs],
        "models": job.models,
        "options": vars(job.options) | {"refine": int(job.options.refine)},
    }
    return dict(json.loads(json.dumps(study)))


def _hashed(variation: Variation) -> list[object]:
    values = variation.values
    content = json.dumps([] if values.words is None else values.words.tolist()).encode()
    content += values.numbers.astype("<f8").tobytes()
    described = [values.path, variation.law, values.unit, variation.count]
    return [*described, hashlib.sha256(content).hexdigest()]


def changes(plan: Plan, now: Record, earlier: Record) -> list[str]:
    """What differs between two records of a study."""
    ours, theirs = dict(now["study"]), dict(earlier["study"])
    if earlier["version"] != now["version"]:
        # None of that version's rows will join ours, and it may have read the same files otherwise.
        shared = ours["files"].keys() & theirs["files"].keys()
        for study in (ours, theirs):
            study["files"] = {name: study["files"][name] for name in shared}
            study["varied"] = _comparable(plan, study["varied"], finished="sha256" in earlier)
    return [key for key, value in ours.items() if theirs.get(key) != value]


def _comparable(plan: Plan, varied: list[object], *, finished: bool) -> list[object]:
    """Without the table. A finished output is kept, so all but its labels must still agree."""
    if not plan.table:
        return varied
    if not finished:
        return varied[len(varied) - len(plan.varied) :]
    return [
        own
        for number, own in enumerate(varied)
        if number >= len(plan.table) or not plan.table[number].values.is_label
    ]
