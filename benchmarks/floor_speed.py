"""Whole floors beside one of their beams, and beside a floor of a third as many."""

import tempfile
from pathlib import Path

import tccfem
from benchmarks.measure import TCCFEM, command, in_turn, report, resident_bytes

# The force lies between two joists, so that no symmetry of the loads helps.
CASE = """
format = 1
beam = { span = "6 m", spacing = "900 mm" }
part = [
    { name = "slab", material = "C30/37", width = "900 mm", height = "60 mm" },
    { name = "joist", material = "GL24h", width = "180 mm", height = "240 mm" },
]
connection = [{ stiffness = "15 kN/mm", spacing = "120 mm" }]
load = [
    { type = "uniform", value = "1 kN/m" },
    { type = "point", value = "10 kN", at = "2 m", bearing = "200 mm"PLACE },
]
"""
Targets = list[tuple[str, float, str, float]]


def written(folder: Path, beams: int) -> Path:
    """With one beam it is no floor."""
    text = CASE.replace("PLACE", ', y = "2250 mm", bearing_width = "200 mm"' * (beams > 1))
    path = folder / f"{beams}.toml"
    path.write_text(text + f"floor = {{ beams = {beams} }}\n" * (beams > 1))
    return path


def commands(one: Path, seven: Path, model: str, target: float) -> Targets:
    whole, alone = (command(*TCCFEM, "solve", case, "--model", model) for case in (seven, one))
    slow, fast, ratio = in_turn(whole, alone, runs=3)
    what = f"{model}, whole command: seven joists ({slow:.2f} s) over one ({fast:.2f} s)"
    return [(what, ratio, "<=", target)]


def solving(many: Path, few: Path, model: str, target: float) -> Targets:
    """Without the start-up, which would flatter the ratio."""
    more, fewer = (tccfem.load_case(case) for case in (many, few))
    slow, fast, ratio = in_turn(
        lambda: tccfem.solve(more, model).to_dict(),
        lambda: tccfem.solve(fewer, model).to_dict(),
        runs=3,
    )
    what = f"{model}, solving: {many.stem} joists ({slow:.2f} s) over {few.stem} ({fast:.2f} s)"
    return [(what, ratio, "<=", target)]


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        one, seven, many = (written(Path(folder), beams) for beams in (1, 7, 21))
        resident = resident_bytes(*TCCFEM, "solve", seven, "--model", "fe3d") / 1e9
        report(
            [
                *commands(one, seven, "fe3d", 30),
                *solving(seven, one, "fe3d", 30),
                ("fe3d: memory for seven joists, GB", resident, "<=", 2),
                *solving(many, seven, "fe3d", 6),
                *commands(one, seven, "fe1d", 3),
                *solving(many, seven, "fe1d", 6),
            ]
        )


if __name__ == "__main__":
    main()
