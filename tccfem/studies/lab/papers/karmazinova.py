"""Karmazínová: six timber beams with a bonded CFRP lamella, tested in four-point bending."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from statistics import fmean

from tccfem.io.case.case import load_case
from tccfem.io.case.examples import example
from tccfem.io.measurements import Gauge
from tccfem.methods import solve
from tccfem.studies.lab.back_calculation import Property, response
from tccfem.studies.lab.lab import Laboratory, lab
from tccfem.studies.lab.papers.rows import Row, Source

row = Source("Karmazínová").row
LEVELS = ("0.25", "0.5", "0.75")  # of the load at failure
# For each depth, the figures at those three levels. Table I's theory comes with the right values.
_TIMBER = {
    220: ("10.7 21.4 32.1", "9.65 19.29 28.94"),
    200: ("10.8 21.7 32.5", "9.69 19.39 29.08"),
    180: ("10.7 21.4 32.1", "9.45 18.91 28.36"),
    160: ("10.9 21.9 32.8", "9.55 19.09 28.64"),
    140: ("11.5 22.9 34.4", "9.87 19.73 29.60"),
    120: ("13.2 26.3 39.5", "11.10 22.20 33.30"),
}
_LAMELLA = {
    220: ("167.7 335.4 503.1", "151.2 302.4 453.7"),
    200: ("170.2 340.5 510.7", "152.1 304.3 456.4"),
    180: ("167.9 335.9 503.8", "148.6 297.2 445.7"),
    160: ("172.1 344.2 516.2", "150.3 300.6 450.9"),
    140: ("181.1 362.2 543.3", "155.7 311.4 467.1"),
    120: ("208.4 416.7 625.1", "175.8 351.5 527.3"),
}
# Table II's mean modular ratio, and Table III's I by theory, I by test, and their ratio.
_SECTION = {
    220: "0.0595 99.651 100.528 1.119",
    200: "0.0732 75.663 74.637 0.986",
    180: "0.0623 55.861 56.104 1.004",
    160: "0.0860 39.845 38.476 0.966",
    140: "0.0631 27.215 28.677 1.054",
    120: "0.0631 17.571 17.636 1.004",
}
# Table IV's shear flow, by theory and from the tests, and then its shear stress likewise.
_BOND = {
    220: ("6.77 13.53 20.31", "7.25 14.50 20.74", "0.135 0.271 0.406", "0.145 0.290 0.435"),
    200: ("6.80 13.60 20.41", "6.11 12.22 18.33", "0.136 0.272 0.408", "0.122 0.244 0.367"),
    180: ("6.64 13.28 20.51", "6.84 13.67 20.51", "0.133 0.266 0.398", "0.137 0.273 0.410"),
    160: ("8.95 17.91 26.86", "7.05 14.09 21.14", "0.179 0.358 0.537", "0.141 0.282 0.423"),
    140: ("9.26 18.52 27.78", "10.06 20.13 30.19", "0.185 0.370 0.556", "0.201 0.403 0.604"),
    120: ("10.43 20.86 31.29", "10.60 21.19 31.79", "0.209 0.417 0.626", "0.212 0.424 0.636"),
}
_AREA = "In Table I the second moment of area counts the lamella's area without the modular ratio."
_OTHER_N = "Tables III and IV do not follow from this beam's modular ratio in Table II."
_MISPRINTS = {
    "220: I, test over theory": ("1.009", "It is not the ratio of the two figures beside it."),
    "220: bond flow, test, 0.75": ("21.8", "It is not three times the figure at 0.25."),
    "180: modular ratio, test": ("0.063", "Its second term, 0.0616, is not 17.2 / 275.5."),
    "180: bond flow, theory, 0.75": ("19.9", "The figure from the row below was repeated."),
    "140: I, test": ("27.3", _OTHER_N),
    "140: I, test over theory": ("1.003", _OTHER_N),
    **{
        f"140: bond {key}, test, {at}": (right, _OTHER_N)
        for key, figures in (("flow", "9.4 19 28"), ("stress", "0.19 0.38 0.57"))
        for at, right in zip(LEVELS, figures.split(), strict=True)
    },
}
_TEST = "A test result, beside the theory. It has no tolerance."


def rows() -> Iterator[Row]:
    ratios = []
    for depth in _SECTION:
        path = example(f"karmazinova-{depth}")
        found = lab(load_case(path), path.with_suffix(".csv"), "transformed")
        yield from _stresses(depth, found)
        yield from _implied(depth, found)
        ratios.append(_properties(found, "modular_ratio")[-1])
    yield row("modular ratio, theory", "", "0.0645", ratios[0].theory)
    yield row("modular ratio, mean of the tests", "", "0.068", fmean(n.test or 0 for n in ratios))


def _properties(found: Laboratory, name: str) -> list[Property]:
    return [own for own in found.properties if own.name.kind == name]


def _stresses(depth: int, found: Laboratory) -> Iterator[Row]:
    """The case's loads are those at failure."""
    result = solve(found.beam, "transformed")
    gauge = Gauge("", "stress", "", "bottom", found.beam.length / 2, [])
    for member, figures in (("timber", _TIMBER), ("lamella", _LAMELLA)):
        stress = response(result, replace(gauge, member=member))
        for level, printed, right in zip(LEVELS, *map(str.split, figures[depth]), strict=True):
            name = f"{depth}: {member} stress, theory, {level}"
            yield row(name, "MPa", printed, stress * float(level), right=right, misprint=_AREA)
    for level, reading in zip(LEVELS * 2, found.readings, strict=True):
        name = f"{depth}: {reading.gauge.split()[1]} stress, test, {level}"
        measured = f"{reading.measured:.1f}"
        yield row(name, "MPa", measured, reading.computed, status="measured", reason=_TEST)


def _implied(depth: int, found: Laboratory) -> Iterator[Row]:
    def checked(name: str, unit: str, printed: str, value: float | None, carried: float) -> Row:
        name = f"{depth}: {name}"
        right, misprint = _MISPRINTS.get(name, (None, ""))
        return row(name, unit, printed, value, carried=carried, right=right, misprint=misprint)

    # The timber's stresses are printed to 0.1 MPa, and the moment at failure to 0.01 kNm.
    by_gauges = fmean(0.05 / reading.measured for reading in found.readings[:3])
    by_moment = 5e3 / (4 * found.readings[0].level)
    ratio, theory, test, share = _SECTION[depth].split()
    inertia = _properties(found, "second_moment")[0]
    assert inertia.test is not None
    by_ratio = 0.00005 / 0.0645  # the modular ratio is carried on with four decimals
    by_lamella = (by_gauges + by_ratio) / 4  # it gives less than a quarter of I
    yield checked(
        "modular ratio, test", "", ratio, _properties(found, "modular_ratio")[-1].test, by_gauges
    )
    yield checked("I, theory", "10⁶ mm⁴", theory, inertia.theory / 1e6, by_ratio / 4)
    yield checked("I, test", "10⁶ mm⁴", test, inertia.test / 1e6, by_lamella)
    if depth != 200:  # that ratio cannot be read
        yield checked("I, test over theory", "", share, inertia.test / inertia.theory, by_lamella)
    columns = product((("flow", "N/mm"), ("stress", "MPa")), ("theory", "test"))
    for ((key, unit), kind), figures in zip(columns, _BOND[depth], strict=True):
        values = [getattr(own, kind) for own in _properties(found, f"bond_{key}")]
        carried = by_moment + by_ratio + by_gauges * (kind == "test")
        for level, printed, value in zip(LEVELS, figures.split(), values, strict=True):
            yield checked(f"bond {key}, {kind}, {level}", unit, printed, value, carried)
