"""The tests of CLT flanges on ribs, as blocks and as a part of the manual's page."""

from collections.abc import Iterator, Sequence

from tccfem.studies.lab.ribs import BEARING, GAUGE, ROLLING_MODULUS, Ribs, agreement
from tccfem.views.blocks import Blocks, Bullets, Table

TITLE = "CLT flanges on ribs: computed over measured stiffness"
_BY_SERIES = ("gamma", "fe1d", "fe1d, local", "fe1d, effective width")
_METHOD = f"""\
The bias is the mean of computed over measured $EI$, so above 1 a model is too stiff. The scatter is
the standard deviation of that ratio over its mean. Nothing is fitted, and no row can fail.

By hand, $EI$ is $EI_\\text{{ef}}$. By elements it is global: the $EI$ with which plain bending gives the same
deflection at midspan. The tests "from a curve" are known to be global. Those "as reported" may be
global or local. Each model takes the whole flange, and smears the connectors.

The data has no shear moduli and no load positions. We take $G = E / 16$, a rolling shear modulus of
{ROLLING_MODULUS:g} MPa, and equal loads on {BEARING:g} mm that divide the span evenly.
Each variant changes one thing:

| Variant | Change |
|---|---|
| effective width | The flange is only as wide as the database finds by prEN 1995 |
| rolling shear only | The rib and the lengthwise layers do not deform in shear |
| local | The gauge is up to {GAUGE} depths long, between the inner loads. With one load it stays global |
| loads further apart | Each load is in the middle of an equal share of the span |
"""
Rows = list[list[str]]


def ribs_blocks(ribs: Ribs) -> Blocks:
    header, *rows = _by_model(ribs)
    yield Table(f"{TITLE}, as bias and scatter", header, rows)
    yield Bullets([*_findings(ribs), _credit(ribs)])


def ribs_page(ribs: Ribs) -> Iterator[str]:
    yield from ("", f"## {TITLE}", "", _credit(ribs), "", _METHOD)
    yield from _markdown(_by_model(ribs))
    yield from ("", *(f"- {finding}" for finding in _findings(ribs)), "")
    yield "The bias of each series is below. `--json` has every test."
    yield from ("The page on [CLT](clt.md#evidence) adds `fe3d`, and says what this shows.", "")
    rows = [
        [name, str(len(tests)), *(f"{agreement(tests, way).bias:.2f}" for way in _BY_SERIES)]
        for name, tests in ribs.series.items()
    ]
    yield from _markdown([["series", "tests", *_BY_SERIES], *rows])


def _credit(ribs: Ribs) -> str:
    return "Data: {source}. Licence: {licence}. Changes: {changes}".format(**ribs.credit)


def _by_model(ribs: Ribs) -> Rows:
    rows = [["model", *(f"{name} ({len(tests)})" for name, tests in ribs.groups.items())]]
    for way in ribs.ways:
        found = (agreement(tests, way) for tests in ribs.groups.values())
        rows.append([way, *(f"{own.bias:.2f}, {own.scatter:.0%}" for own in found)])
    return rows


def _findings(ribs: Ribs) -> Iterator[str]:
    def bias(way: str, group: str = "all") -> float:
        return agreement(ribs.groups[group], way).bias

    def change(way: str) -> str:
        return f"{bias(way) / bias('fe1d') - 1:+.1%}"

    yield (
        f"Beside the global value of fe1d, that of gamma is {change('gamma')}. Leaving out the shear "
        f"that gamma leaves out gives {change('fe1d, rolling shear only')}, and a local gauge "
        f"{change('fe1d, local')}. So that difference is one of definition."
    )
    yield (
        f"The unknown load positions are worth {change('fe1d, loads further apart')}, and the "
        f"database's effective width {change('fe1d, effective width')}."
    )
    yield (
        f"Where the tests are known to be global, fe1d has a bias of {bias('fe1d', 'from a curve'):.2f}. "
        f"On the others it has {bias('fe1d', 'as reported'):.2f} if they are global and "
        f"{bias('fe1d, local', 'as reported'):.2f} if they are local."
    )


def _markdown(rows: Sequence[Sequence[str]]) -> Iterator[str]:
    rule = ["---", *["---:"] * (len(rows[0]) - 1)]
    return (f"| {' | '.join(cells)} |" for cells in (rows[0], rule, *rows[1:]))
