"""`fe3d` beside CalculiX on our own deck, against its length, and beside `fe1d`."""

import argparse
import json
import statistics
import subprocess
import tempfile
import time
from functools import partial
from pathlib import Path

import numpy as np

import tccfem
from benchmarks.calculix import mean_deflections, run_deck
from benchmarks.measure import (
    TCCFEM,
    command,
    in_turn,
    peak_bytes,
    peak_flops,
    report,
    resident_bytes,
    seconds,
)
from tccfem.fe.solid.direct import by_waves
from tccfem.fe.solid.model import build
from tccfem.fe.solid.threads import cores, on_all_cores
from tccfem.fe.solid.wave_factors import fill_of
from tccfem.fe.solid.wave_matrix import WaveMatrix
from tccfem.io.case.examples import examples

STRIP = tccfem.example("flat-strip")  # the reference case glulam-flat-strip
MIDSPAN = "2700mm"


def beside_calculix(deck: Path, refine: int) -> list[tuple[str, float, str, float]]:
    """CalculiX takes minutes, so it runs once, between runs of ours."""
    case = [str(STRIP), "--refine", str(refine)]
    solve = [*TCCFEM, "solve", *case, "--model", "fe3d", "--at", MIDSPAN, "--json"]
    writing = seconds(command(*TCCFEM, "export", *case, "--out", deck))
    ours = json.loads(subprocess.check_output(solve))
    times = [seconds(command(*solve)) for _ in range(3)]
    start = time.perf_counter()
    equations = run_deck(deck, threads=2)
    slow = time.perf_counter() - start
    fast = statistics.median(times + [seconds(command(*solve)) for _ in range(3)])
    difference = abs(ours["stations"][0]["deflection"] / mean_deflections(deck)[0] - 1)
    print(f"The deck has {equations:,} equations, and took {writing:.1f} s to write.")
    return [
        ("unknowns of our model", ours["unknowns"], ">=", 4e5),
        ("deflection, relative difference", difference, "<=", 0.005),
        (f"CalculiX ({slow:.1f} s) over the solve command ({fast:.2f} s)", slow / fast, ">=", 20),
        ("our memory, GB", resident_bytes(*solve) / 1e9, "<=", 2),
    ]


def against_the_peak(refine: int) -> None:
    """The solver alone, once its loops are loaded. Multiplying and adding count as one each."""
    prism = build(tccfem.load_case(STRIP), 3, refine=refine).prism
    waves, size = 2 * len(prism.sizes), prism.held.shape[1]
    columns = np.diff(fill_of(WaveMatrix(prism.energies[0], prism.axial).pattern).starts)
    factors = waves * float(columns @ columns + 4 * columns.sum())
    transforms = 2 * 2 * waves * 3 * len(prism.sizes) * size  # into waves, and back
    alone = by_waves(prism)[0].solve  # planned outside `on_all_cores`, so for one
    with on_all_cores():
        together, used = by_waves(prism)[0].solve, cores()
        _, taken, gain = in_turn(alone, together, runs=3)
    total, peak = factors + transforms, used * peak_flops()
    print(
        f"--refine {refine}: {waves} waves of {size:,} unknowns, each with {columns.sum():,} entries "
        f"in its factor. {total / 1e9:.2f} Gflop in {taken:.2f} s on {used} cores, {gain:.2f} times "
        f"as fast as on one: {total / taken / peak:.1%} of their peak of {peak / 1e9:.0f} Gflop/s."
    )


def against_length() -> list[tuple[str, float, str, float]]:
    beams = [
        tccfem.load_case(tccfem.example("floor"), {"beam.span": span}) for span in ("60 m", "6 m")
    ]
    long, short = (partial(tccfem.solve, beam, "fe3d") for beam in beams)
    slow, fast, ratio = in_turn(long, short, runs=3)
    much, little = peak_bytes(long) / 1e6, peak_bytes(short) / 1e6
    return [
        (f"60 m over 6 m, time ({slow:.2f} s, {fast:.2f} s)", ratio, "<=", 15),
        (f"60 m over 6 m, memory ({much:.0f} MB, {little:.0f} MB)", much / little, "<=", 15),
    ]


def beside_fe1d(cases: list[Path]) -> list[tuple[str, float, str, float]]:
    targets = []
    for case in cases:
        solid, line = (
            command(*TCCFEM, "solve", case, "--model", model) for model in ("fe3d", "fe1d")
        )
        slow, fast, ratio = in_turn(solid, line, runs=3)
        targets.append(
            (f"{case.stem}: fe3d ({slow:.2f} s) over fe1d ({fast:.2f} s)", ratio, "<=", 10.0)
        )
    return targets


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", type=Path, help="beside fe1d; else the examples")
    parser.add_argument("--refine", type=int, default=3, help="of the strip beside CalculiX")
    given = parser.parse_args()
    cases = given.cases or [tccfem.example(name) for name in examples()]
    for refine in (given.refine, 2 * given.refine):
        against_the_peak(refine)
    with tempfile.TemporaryDirectory() as folder:
        strip = beside_calculix(Path(folder) / "strip.inp", given.refine)
    report(strip + against_length() + beside_fe1d(cases))


if __name__ == "__main__":
    main()
