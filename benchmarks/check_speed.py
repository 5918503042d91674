"""`check` on long continuous floors with four categories of load: its memory, and its growth."""

import resource

import tccfem
from benchmarks.measure import in_turn, report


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


def main() -> None:
    targets = [growth(3), growth(6)]
    memory = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    report([*targets, ("memory of the process with 12 spans, MB", memory, "<=", 500.0), growth(12)])


if __name__ == "__main__":
    main()
