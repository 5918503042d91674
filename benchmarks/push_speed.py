"""A 100-step load-deflection curve beside OpenSeesPy's: the same numbers, in no more time."""

import openseespy.opensees as ops

import tccfem
from benchmarks import opensees_model as peer
from benchmarks.measure import in_turn, report
from tccfem.studies.failure.nonlinear import solve_nonlinear
from tccfem.studies.failure.push import push

STEPS, LOAD, YIELD_FORCE = 100, 20.0, 11300.0


def floor(load: float = LOAD) -> tccfem.Beam:
    like = peer.Floor()
    parts = [
        tccfem.Part(name=name, material=tccfem.Material(kind=kind, E=E), width=width, height=height)
        for name, kind, (E, width, height) in (
            ("slab", "concrete", like.slab),
            ("joist", "timber", like.joist),
        )
    ]
    joint = tccfem.Connection(
        stiffness=like.stiffness, spacing=like.spacing, yield_force=YIELD_FORCE
    )
    loads = [tccfem.UniformLoad(value=load)]
    return tccfem.Beam(length=like.span, parts=parts, connections=[joint], loads=loads)


def ours() -> list[float]:
    return push(floor(), shear=False, steps=STEPS, up_to=1.0).deflections[1:]


def theirs() -> list[tuple[float, float]]:
    """The midspan deflection and the end connector's slip after each step."""
    built = peer.build(peer.Floor(load=LOAD), YIELD_FORCE)
    middle = built.x.index(peer.Floor.span / 2) + 1
    ops.test("NormUnbalance", 1e-3, 50)  # about as tight as ours
    ops.algorithm("Newton")
    ops.integrator("LoadControl", 1 / STEPS)
    ops.analysis("Static")
    curve = []
    for _ in range(STEPS):
        if ops.analyze(1):
            raise RuntimeError("OpenSees found no solution")
        curve.append((peer.deflection(middle), abs(peer.slip(built.springs[0]))))
    return curve


def main() -> None:
    expected = theirs()
    deflection = max(abs(a / b - 1) for a, (b, _) in zip(ours(), expected, strict=True))
    slip = max(
        abs(solve_nonlinear(floor(load), shear=False).connections[0].slip_max / wanted - 1)
        for load in (8, 12, 16, 20)
        for _, wanted in [expected[round(load / LOAD * STEPS) - 1]]
    )
    mine, other, ratio = in_turn(ours, theirs, runs=41)
    report(
        [
            ("largest difference in deflection over the curve", deflection, "<=", 1e-3),
            ("largest difference in end slip at 8, 12, 16 and 20 kN/m", slip, "<=", 1e-3),
            (
                f"push ({mine * 1e3:.1f} ms) over OpenSeesPy ({other * 1e3:.1f} ms)",
                ratio,
                "<=",
                1.0,
            ),
        ]
    )


if __name__ == "__main__":
    main()
