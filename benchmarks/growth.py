"""What must grow no faster than its input: a long table, and a section of many corners."""

import io
import tempfile
import time
from collections.abc import Callable
from contextlib import redirect_stdout
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

import tccfem
from benchmarks.measure import peak_bytes, report
from tccfem.cli import terminal
from tccfem.views.studies.laboratory import laboratory_blocks

ROWS, CORNERS = 10_000, 1900


def cpu(work: Callable[[], object]) -> float:
    """The least of three runs, in seconds of the processor."""

    def once() -> float:
        start = time.process_time()
        work()
        return time.process_time() - start

    return min(once() for _ in range(3))


def readings(folder: Path, rows: int) -> tuple[float, float]:
    """The time to compute so many load steps, and that to print them."""
    steps = (f"{x:.4f},{0.55 * x:.4f},{0.3 * x:.4f}\n" for x in np.linspace(1, 40, rows))
    table = folder / "steps.csv"
    table.write_text("load [kN],deflection [mm],stress joist bottom [MPa]\n" + "".join(steps))
    compute = partial(tccfem.lab, tccfem.example("floor-test"), table, straight="none")
    found = compute()
    with redirect_stdout(io.StringIO()):
        return cpu(compute), cpu(lambda: terminal.show(laboratory_blocks(found)))


def with_log(folder: Path, corners: int) -> Path:
    """The example `design`, on a log with a flat top. Its other corners all lie at different levels."""
    angles = np.pi * (0.75 + 1.5 * np.linspace(0, 1, corners) ** 1.1)
    points = np.c_[110 * np.cos(angles) * (1 + 0.01 * np.sin(37 * angles)), 170 * np.sin(angles)]
    beam = tccfem.load_case(tccfem.example("design"))
    log = replace(beam.parts[1], width=None, height=None, outline=points.tolist())
    floor = replace(
        beam, parts=[beam.parts[0], log], design=replace(beam.design, bearing_width=120)
    )
    tccfem.save_case(floor, case := folder / f"log-{corners}.toml")
    return case


def optimized(case: Path) -> None:
    """Writing fails unless the search has a winner."""
    tccfem.optimize(case).write(case.with_suffix(".out"))


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (_, printing_few), (computing, printing) = (readings(folder, n) for n in (ROWS // 4, ROWS))
        plain, few, many = (with_log(folder, n) for n in (20, CORNERS // 4, CORNERS))
        tccfem.compare(plain)
        memory = [peak_bytes(partial(tccfem.compare, case)) / 1e6 for case in (few, many)]
        search = [cpu(partial(optimized, case)) for case in (plain, few, many)]
    report(
        [
            (
                f"lab, printing over computing ({printing:.2f} s, {computing:.2f} s)",
                printing / computing,
                "<=",
                1,
            ),
            ("printing 4 times the rows", printing / printing_few, "<=", 5),
            (
                f"memory for 4 times the corners ({memory[1]:.1f} MB)",
                memory[1] / memory[0],
                "<=",
                4,
            ),
            (
                f"optimize for 4 times the corners ({search[2]:.1f} s)",
                search[2] / search[1],
                "<=",
                4,
            ),
            (f"optimize, {CORNERS:,} corners over 20", search[2] / search[0], "<=", 3),
        ]
    )


if __name__ == "__main__":
    main()
