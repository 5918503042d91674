"""`fe3d` on eight unsymmetric glued bars beside two, and on a wide flange of seven layers."""

import tempfile
from functools import partial
from pathlib import Path

import tccfem
from benchmarks.measure import TCCFEM, command, in_turn, report, resident_bytes
from tccfem import Beam, Connection, Material, Part, Reinforcement, UniformLoad

# No bar is the mirror image of another.
PLACES = [(-55, 25), (-20, 30), (18, 25), (52, 35), (-48, 65), (-10, 70), (25, 62), (58, 75)]


def with_bars(count: int, **stretch: float) -> Beam:
    bars = [
        Reinforcement(
            name=f"bar {number}",
            part="beam",
            material=Material(grade="CFRP"),
            diameter=10,
            y=y,
            z=z,
            glue=Material(grade="epoxy"),
            glue_thickness=1,
            **stretch,
        )
        for number, (y, z) in enumerate(PLACES[:count], 1)
    ]
    beam = Part(name="beam", material=Material(grade="GL24h"), width=160, height=520)
    return Beam(length=9000, parts=[beam], reinforcement=bars, loads=[UniformLoad(value=10)])


def wide_flange() -> Beam:
    timber = Material(grade="C24")
    return Beam(
        length=8000,
        parts=[
            Part(name="plate", material=timber, width=2400, layers=[30, 20, 30, 20, 30, 20, 30]),
            Part(name="rib", material=timber, width=160, height=400),
        ],
        connections=[Connection(stiffness=10e3, spacing=150)],
        loads=[UniformLoad(value=10)],
    )


def main() -> None:
    beams = {"eight": with_bars(8), "two": with_bars(2), "flange": wide_flange()}
    with tempfile.TemporaryDirectory() as folder:
        words = {}
        for name, beam in beams.items():
            tccfem.save_case(beam, case := Path(folder) / f"{name}.toml")
            words[name] = [*TCCFEM, "solve", case, "--model", "fe3d", "--json"]
        whole = in_turn(command(*words["eight"]), command(*words["two"]), runs=3)
        memory = {name: resident_bytes(*words[name]) / 1e9 for name in ("eight", "flange")}
    eight, two = (partial(tccfem.solve, beams[name], "fe3d") for name in ("eight", "two"))
    alone = in_turn(eight, two, runs=3)
    solid, line = (own.peaks["deflection"].value for own in (eight(), tccfem.solve(beams["eight"])))
    report(
        [
            (
                "eight bars over two, the command ({:.2f} s, {:.2f} s)".format(*whole),
                whole[2],
                "<=",
                15,
            ),
            ("the same without start-up ({:.2f} s, {:.2f} s)".format(*alone), alone[2], "<=", 15),
            ("eight bars, memory in GB", memory["eight"], "<=", 2),
            ("eight bars, deflection beside fe1d's", abs(solid / line - 1), "<=", 0.015),
            ("a flange 2.4 m wide of seven layers, memory in GB", memory["flange"], "<=", 2),
        ]
    )


if __name__ == "__main__":
    main()
