"""`fe3d` beside CalculiX on our own deck, against its length, and beside `fe1d`."""

import json
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import tccfem
from benchmarks.calculix import run_deck, watched
from benchmarks.measure import TCCFEM, command, in_turn, peak_bytes, report, resident_bytes
from tccfem.io.case.examples import examples

# A floor long enough for a deck of over 100,000 equations on the default mesh.
LARGE = [tccfem.example("floor"), "--set", "beam.span=8.4m"]


def beside_calculix(deck: Path) -> list[tuple[str, float, str, float]]:
    command(*TCCFEM, "export", *LARGE, "--out", deck)()
    equations = run_deck(deck, threads=2)
    x, theirs = watched(deck)
    solve = [*TCCFEM, "solve", *map(str, LARGE), "--model", "fe3d", "--at", f"{x}mm", "--json"]
    ours = json.loads(subprocess.check_output(solve))
    slow, fast, ratio = in_turn(partial(run_deck, deck, 2), command(*solve), runs=3)
    resident = resident_bytes(*solve) / 1e9
    return [
        (f"equations in the deck (our model has {ours['unknowns']:,})", equations, ">=", 1e5),
        (
            "deflection, relative difference",
            abs(ours["stations"][0]["deflection"] / theirs - 1),
            "<=",
            0.005,
        ),
        (f"CalculiX ({slow:.1f} s) over the whole solve command ({fast:.2f} s)", ratio, ">=", 5),
        ("our memory, GB", resident, "<=", 2),
    ]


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
    """Arguments are case files for the last comparison; without any, the examples."""
    cases = [Path(name) for name in sys.argv[1:]] or [tccfem.example(name) for name in examples()]
    with tempfile.TemporaryDirectory() as folder:
        report(beside_calculix(Path(folder) / "floor.inp") + against_length() + beside_fe1d(cases))


if __name__ == "__main__":
    main()
