"""`sweep` as a whole command beside an OpenSeesPy loop; then two cores, and a million beams."""

import filecmp
import os
import statistics
import subprocess
import time
from dataclasses import replace
from pathlib import Path
from unittest.mock import patch

import numpy as np

import tccfem
from benchmarks import opensees_model
from benchmarks.measure import TCCFEM, as_installed, peak_flops, report_parts
from benchmarks.opensees_model import Floor
from tccfem.compiled.lanes import WIDTH, LaneArray
from tccfem.fe.line.lanes import handover
from tccfem.fe.line.lanes.peaks import peak_values

SPACINGS, MILLION = 400, 1_000_000
STUDIES = {True: (400_000, 40), False: (800_000, 100)}  # by shear: the beams, and the target
PEER_BEAMS = 2000  # a round; the loop has no start-up to spread, so a sample gives its rate
ROUNDS = 3


def peer(span: float, spacing: float) -> tuple[float, float]:
    """Only two results are read back: the midspan deflection and the end connector's force."""
    floor = Floor(span=span, spacing=spacing)
    built = opensees_model.solve(floor)
    deflection = opensees_model.deflection(built.x.index(span / 2) + 1)
    return deflection, abs(opensees_model.slip(built.springs[0])) * floor.stiffness


def sweep(out: Path, beams: int, shear: bool, jobs: int = 1) -> tuple[float, float]:
    """The seconds and the largest resident bytes of the whole command."""
    words = [*TCCFEM, "sweep", str(tccfem.example("floor")), "--models", "fe1d", "--out", str(out)]
    words += ["--vary", f"beam.span=5m:7m:{beams // SPACINGS}", "--jobs", str(jobs)]
    words += ["--vary", f"connection.1.spacing=100mm:140mm:{SPACINGS}"] + ["--no-shear"] * (
        not shear
    )
    out.unlink(missing_ok=True)
    start = time.perf_counter()
    with subprocess.Popen(words, stdout=subprocess.DEVNULL) as process:
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise RuntimeError("the sweep failed")
    return time.perf_counter() - start, usage.ru_maxrss * 1024


def sample(out: Path, beams: int) -> np.ndarray:
    """Some of its rows. Their spans and spacings get back the digits that the file leaves out."""
    chosen = np.sort(np.random.default_rng(1).choice(beams, PEER_BEAMS, replace=False))
    lines = out.read_text().splitlines()[1:]
    rows = np.array([lines[row].split(",")[:-1] for row in chosen], float)
    rows[:, 0] = np.linspace(5000, 7000, beams // SPACINGS)[chosen // SPACINGS]
    rows[:, 1] = np.linspace(100, 140, SPACINGS)[chosen % SPACINGS]
    return rows


def floors(rows: np.ndarray) -> tccfem.Beam:
    beam = tccfem.load_case(tccfem.example("floor"))
    joint = replace(beam.connections[0], spacing=rows[:, 1:2])
    return replace(beam, length=rows[:, :1], connections=[joint])


class Counted(np.ndarray):
    """Lanes that count the additions, multiplications and divisions that are done on them."""

    operations = 0

    def __array_ufunc__(self, ufunc, method, *inputs, out=()):
        Counted.operations += ufunc in (np.add, np.subtract, np.multiply, np.divide)
        into = {"out": tuple(map(np.asarray, out))} if out else {}
        return np.asarray(getattr(ufunc, method)(*map(np.asarray, inputs), **into)).view(Counted)

    def __array_function__(self, function, kinds, arguments, options):
        return np.asarray(function(*map(np.asarray, arguments), **options)).view(Counted)


def counted(value):
    if isinstance(value, tuple):
        return getattr(value, "_make", tuple)(map(counted, value))
    return value.view(Counted) if isinstance(value, LaneArray) else value


def operations(shear: bool) -> int:
    """For one floor of 50 connectors, by running the compiled loop's source in Python."""
    rows = np.column_stack([np.linspace(6010, 6100, WIDTH), np.full(WIDTH, 120.0)])
    source, Counted.operations = handover.solve_groups.__wrapped__, 0
    with patch.object(handover, "solve_groups", lambda *given: source(*counted(given))):
        peak_values(floors(rows), shear=shear, smeared=False, refine=1)
    return Counted.operations


def one_core(out: Path, shear: bool, first_run: float) -> list[tuple[str, float, str, float]]:
    (beams, target), rounds = STUDIES[shear], []
    for _ in range(ROUNDS):
        ours, rows = sweep(out, beams, shear)[0], sample(out, beams)
        start = time.perf_counter()
        theirs = [peer(*row) for row in rows[:, :2].tolist()]
        unit = (time.perf_counter() - start) / PEER_BEAMS
        rounds.append((ours, unit, beams * unit / ours, ours / sweep(out, beams, shear, 2)[0]))
    ours, unit, ratio, gain = map(statistics.median, zip(*rounds, strict=True))
    plain = [peak.value for peak in tccfem.solve(floors(rows), shear=shear).peaks.values()]
    count, peak = operations(shear), peak_flops()
    name = f"{beams:,} floors with{'out' * (not shear)} shear"
    print(
        f"{name}: {ours:.2f} s, and {first_run:.1f} s the first time, which compiles "
        f"({beams * unit / first_run:.0f} times OpenSeesPy). Two processes gain {gain:.2f}.\n"
        f"  {count:,} operations a beam: {count * beams / ours / 1e9:.1f} GFLOP/s, or "
        f"{count * beams / ours / peak:.0%} of the machine's {peak / 1e9:.0f}"
    )
    rates = f"{beams / ours:,.0f} beams/s over OpenSeesPy's {1 / unit:,.0f}"
    found = [
        (f"{name}: {rates}", ratio, ">=", target),
        ("their difference from the plain solver", abs(rows.T[2:] / plain - 1).max(), "<=", 1e-8),
    ]
    apart = abs(rows[:, 2:4] / theirs - 1).max()
    return found if shear else [*found, ("their difference from OpenSeesPy", apart, "<=", 1e-6)]


def on_one_core() -> list[tuple[str, float, str, float]]:
    targets = []
    for shear, (beams, _) in STUDIES.items():
        with as_installed() as folder:
            targets += one_core(folder / "a.csv", shear, sweep(folder / "a.csv", beams, shear)[0])
    return targets


def on_two_cores() -> list[tuple[str, float, str, float]]:
    with as_installed() as folder:
        serial, parallel = folder / "a.csv", folder / "b.csv"
        sweep(serial, MILLION // 10, True)
        few = sweep(serial, MILLION // 5, True)[1]
        pairs = [
            (sweep(serial, MILLION, True), sweep(parallel, MILLION, True, 2)) for _ in range(ROUNDS)
        ]
        unequal = not filecmp.cmp(serial, parallel, shallow=False)
    gain, many = statistics.median(one[0] / two[0] for one, two in pairs), pairs[0][0][1]
    return [
        ("a million floors with shear: two processes over one", gain, ">=", 1.7),
        ("their outputs that differ", unequal, "<=", 0),
        ("their memory, in GB", many / 1e9, "<=", 1),
        (f"that over the memory of a fifth as many ({few / 1e9:.2f} GB)", many / few, "<=", 1.15),
    ]


if __name__ == "__main__":
    # Memory is measured first, since a child's peak starts from the size of its parent.
    report_parts({"two-cores": on_two_cores, "one-core": on_one_core})
