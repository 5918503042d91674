"""`sweep --models check` beside an OpenSeesPy loop; and `check` on long continuous floors."""

import csv
import resource
import statistics
from pathlib import Path
from unittest.mock import patch

import tccfem
from benchmarks import sweep_speed
from benchmarks.measure import (
    TCCFEM,
    as_installed,
    command,
    in_turn,
    peak_flops,
    report_parts,
    seconds,
)
from tccfem.fe.line.lanes import amplitudes
from tccfem.result.places import Places
from tccfem.studies.sweep import sweep_run

BEAMS, COMPARED, ROUNDS = 2000, 40, 3
VARIED = {
    "beam.span": "4m:7m",
    "part.joist.height": "200mm:400mm",
    "part.joist.width": "100mm:200mm",
    "part.slab.height": "60mm:100mm",
    "connection.1.spacing": "100mm:250mm",
    "load.dwelling.value": "1.5kN/m2:4kN/m2",
}
UNITS = ("mm",) * 5 + ("MPa",)  # as they are written
DRAWN = {"models": "check", "sampling": "random"}


def sweep(out: Path, jobs: int = 1) -> float:
    """The seconds of the whole command."""
    words = [*TCCFEM, "sweep", tccfem.example("design"), "--samples", BEAMS, "--jobs", jobs]
    words += [f"--{key}={value}" for key, value in DRAWN.items()]
    words += [f"--vary={key}={value}" for key, value in VARIED.items()]
    return seconds(command(*words, "--out", out, "--force"))


def unit(count: int = 1000) -> float:
    return seconds(lambda: [sweep_speed.peer(6000.0, 120.0) for _ in range(count)]) / count


def difference(out: Path) -> tuple[float, float]:
    """The largest of any ratio from that of `check` alone, and the seconds that one check takes."""
    with out.open(encoding="utf-8") as file:
        heading, *rows = csv.reader(file)
    largest, times = 0.0, []
    for row in rows[:: BEAMS // COMPARED]:
        changes = {key: f"{v} {u}" for key, v, u in zip(VARIED, row, UNITS, strict=False)}
        beam, found = tccfem.load_case(tccfem.example("design"), changes), []
        times.append(seconds(lambda: found.extend(tccfem.check(beam).checks)))  # noqa: B023
        for model, name in {(line.model, line.name) for line in found}:
            alone = max(line.ratio for line in found if (line.model, line.name) == (model, name))
            swept = float(row[heading.index(f"check.{model}.{name}")])
            largest = max(largest, abs(swept - alone))
    return largest, statistics.median(times)


def operations(beams: int = 64) -> float:
    """For a beam: those of the elements that are solved, and of the curves that are sampled."""
    solve, sample, counts = amplitudes._solve_groups, Places.__call__, []

    def solved(*given):
        *others, moves, results = given
        sweep_speed.Counted.operations = 0
        solve.__wrapped__(*sweep_speed.counted((*others, moves, results[:1])))
        counts.append(sweep_speed.Counted.operations * moves.shape[2])
        solve(*given)

    def sampled(places, curve):
        counts.append(2 * places.x.size * len(curve.coefficients))
        return sample(places, curve)

    with (
        patch.object(amplitudes, "_solve_groups", solved),
        patch.object(Places, "__call__", sampled),
        patch.object(sweep_run, "compiles", lambda *_: True),
    ):
        tccfem.sweep(tccfem.example("design"), VARIED, samples=beams, **DRAWN)
    return sum(counts) / beams


def variants() -> list[tuple[str, float, str, float]]:
    with as_installed() as folder:
        out = folder / "checks.csv"
        first, rounds = sweep(out) / BEAMS, []
        for _ in range(ROUNDS):
            rounds.append((sweep(out) / BEAMS, unit(), sweep(out, jobs=2) / BEAMS))
        apart, alone = difference(out)
    ours, theirs, on_two = map(statistics.median, zip(*rounds, strict=True))
    count, peak = operations(), peak_flops()
    print(
        f"The first sweep, which compiles, takes {first / theirs:.1f} solves a beam. Two processes "
        f"gain {ours / on_two:.2f}. One check alone takes {alone * 1e3:.0f} ms. In a sweep it has at "
        f"least {count:,.0f} operations: {count / ours / 1e9:.2f} GFLOP/s, or "
        f"{count / ours / peak:.1%} of the machine's {peak / 1e9:.0f}"
    )
    what = f"{BEAMS:,} checks, {ours * 1e3:.2f} ms each, in OpenSeesPy's solves of {theirs * 1e3:.2f} ms"
    return [
        (what, statistics.median(one / other for one, other, _ in rounds), "<=", 4.0),
        ("their ratios' largest difference from `check` alone", apart, "<=", 1e-6),
    ]


def floor(spans: int) -> tccfem.Beam:
    one = tccfem.load_case(tccfem.example("design"), {"beam.span": "5 m"})
    imposed = {"A": 1.4, "C": 0.35, "snow": 0.35, "wind": 0.35}
    return tccfem.Beam(
        length=5000.0 * spans,
        spacing=one.spacing,
        parts=one.parts,
        connections=[tccfem.Connection(type="dowel", diameter=16.0, spacing=140.0)],
        supports=[tccfem.Support(at=5000.0 * number) for number in range(spans + 1)],
        loads=[
            tccfem.SelfWeight(),
            tccfem.UniformLoad(value=0.7, action="permanent"),
            *(tccfem.UniformLoad(value=q, category=name) for name, q in imposed.items()),
        ],
        design=one.design,
    )


def growth(spans: int) -> tuple[str, float, str, float]:
    more, fewer, ratio = in_turn(
        lambda: tccfem.check(floor(2 * spans)), lambda: tccfem.check(floor(spans)), runs=3
    )
    return f"{2 * spans} spans ({more:.1f} s) over {spans} ({fewer:.1f} s)", ratio, "<=", 5.0


def spans() -> list[tuple[str, float, str, float]]:
    targets = [growth(3), growth(6)]
    memory = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    return [*targets, ("memory of the process with 12 spans, MB", memory, "<=", 500.0), growth(12)]


if __name__ == "__main__":
    report_parts({"spans": spans, "variants": variants})
