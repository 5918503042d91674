"""Čizmar and Vrančić: a renovated floor to Eurocode 5."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from tccfem.beam.worked import value_of
from tccfem.design import strengths
from tccfem.design.checks.connectors.dowel import DowelRules
from tccfem.design.codes import dowels, en1995
from tccfem.design.loading.states import at_state
from tccfem.io.case.case import load_case
from tccfem.io.case.examples import example
from tccfem.methods import solve
from tccfem.result import Result
from tccfem.studies.lab.papers.rows import Row, Source

row = Source("Čizmar").row
_MIDSPAN = 3000.0
_BOARDS = {"connection.1.gap": "24 mm", "connection.1.stiffness": "14969.5 N/mm"}
# The paper goes on with gamma rounded to two decimals. No result moves by a larger share than it.
# Each entry has the printed figure, and then the one without rounding.
_ULTIMATE = {
    "initial": (
        0.005 / 0.16,
        {
            "gamma": "0.16 0.15553",
            "EI": "6.5 6.520",
            "timber, axial": "2.64 2.584",
            "timber, bending": "5.92 5.902",
            "timber, ratio": "0.63 0.622",
            "slab, axial": "2.11 2.067",
            "slab, bending": "4.10 4.091",
            "mean shear stress": "0.67 0.6715",
            "dowel force": "8960 8931",
        },
    ),
    "final": (
        0.005 / 0.41,
        {
            "gamma": "0.41 0.41259",
            "EI": "5.35 5.368",
            "timber, axial": "1.24 1.238",
            "timber, bending": "3.14 3.131",
            "timber, ratio": "0.32 0.316",
            "slab, axial": "0.99 0.991",
            "slab, bending": "0.57 0.569",
            "mean shear stress": "0.35 0.346",
            "bearing stress": "0.28 0.278",
            "dowel force": "4270 4279",
        },
    ),
}
_UNITS = {"gamma": "", "EI": "10¹² Nmm²", "timber, ratio": "", "dowel force": "N"}
_LEVER = "The lever arms do not follow from their formulas: a_t + a_c comes to 151.4 mm, not 150."


def _solved(limit_state: str, time: str, changes: dict[str, Any]) -> Result:
    return solve(at_state(load_case(example("cizmar"), changes), limit_state, time), "gamma")


def rows() -> Iterator[Row]:
    for time, (carried, figures) in _ULTIMATE.items():
        # Only the final state has the boards between the two parts.
        values = _ultimate(_solved("uls", time, _BOARDS if time == "final" else {}))
        for key, text in figures.items():
            printed, right = text.split()
            name, unit = f"ULS {time}: {key}", _UNITS.get(key, "MPa")
            yield row(name, unit, printed, values[key], carried=carried, right=right)
    initial = _solved("uls", "initial", {})
    yield row(
        "ULS initial: peak shear stress",
        "MPa",
        "0.67",
        initial.parts["joist"].shear_stress_max(0.0) / initial.beam.design.k_cr,
        right="0.728",
        misprint="The mean shear stress is checked as if it were the peak. The right value is by "
        "EN 1995-1-1, Eq. (B.9).",
    )
    yield from _service()
    yield from _dowel()


def _ultimate(result: Result) -> dict[str, float]:
    beam, working = result.beam, result.working[0]
    design, joist = beam.design, beam.parts[1]
    assert design.k_mod and design.bearing_length
    values = {"gamma": working["gamma:slab"], "EI": working["EI_ef"] / 1e12}
    for label, name in (("timber", "joist"), ("slab", "slab")):
        part = result.parts[name]
        top, bottom = part.stress_top(_MIDSPAN), part.stress_bottom(_MIDSPAN)
        values[f"{label}, axial"] = abs(top + bottom) / 2
        values[f"{label}, bending"] = (bottom - top) / 2
    limits = {
        f"{key}d": strengths.of_timber(beam, joist, f"{key}k", design.k_mod)
        for key in ("f_m", "f_t", "f_c")
    }
    stresses = {"sigma_0": values["timber, axial"], "sigma_m": values["timber, bending"]}
    return values | {
        "timber, ratio": en1995.interaction(**stresses, **limits),
        "mean shear stress": result.reactions[0] / (design.k_cr * joist.shape.area),
        "bearing stress": result.reactions[0] / (design.bearing_length * joist.shape.width),
        "dowel force": result.peaks["connector_force"].value,
    }


def _service() -> Iterator[Row]:
    for time, carried, gamma, stiffness, permanent, imposed in (
        ("initial", 0.005 / 0.22, "0.22 0.21647", "7.4 7.358", "6.39 6.419", "4.10 4.128"),
        ("final", 0.005 / 0.44, "0.44 0.43726", "3.99 3.875", "11.84 12.188", "7.61 7.838"),
    ):
        dead, live = (_solved("sls", time, {f"load.{other}": None}) for other in (2, 1))
        for key, unit, figures, value in (
            ("gamma", "", gamma, dead.working[0]["gamma:slab"]),
            ("EI", _UNITS["EI"], stiffness, dead.working[0]["EI_ef"] / 1e12),
            ("deflection, permanent", "mm", permanent, dead.deflection(_MIDSPAN)),
            ("deflection, imposed", "mm", imposed, live.deflection(_MIDSPAN)),
        ):
            (printed, right), flaw = figures.split(), _LEVER * (time == "final" and key != "gamma")
            name = f"SLS {time}: {key}"
            yield row(name, unit, printed, value, carried=carried, right=right, misprint=flaw)


def _dowel() -> Iterator[Row]:
    """As the paper has it: from design strengths, but with the concrete's characteristic one."""
    beam = load_case(example("cizmar"))
    data = {name: value_of(own) for name, own in DowelRules(beam, 0).dowel.inputs().items()}
    design = beam.design
    yield row("K_ser", "N/mm", "14969.5", beam.connections[0].stiffness)
    yield row("f_h,0,k", "MPa", "27.552", data["f_h"])
    data["f_h"] = data["f_h"] * (design.k_mod or 0) / design.gamma_connection
    data["M_y"] /= 1.1
    yield row("f_h,0,d", "MPa", "19.07", data["f_h"])
    yield row("M_y", "Nmm", "283051", data["M_y"], carried=0.05 / 390.9)
    f_c = strengths.given(beam.parts[0].material, "f_ck")
    capacity = partial(row, carried=0.005 / 19.07)
    yield row("beta", "", "1.31", f_c / data["f_h"])
    elastic = dowels.elastic_concrete(**data)
    yield capacity("dowel, elastic concrete", "N", "20780", elastic, right="20783")
    crushing = dowels.crushing_concrete(**data, e=design.crushed_length)
    yield capacity("dowel, crushing concrete", "N", "18961", crushing, right="18963")
    yield capacity(
        "dowel, plastic concrete",
        "N",
        "16474",
        dowels.plastic_concrete(**data, f_c=f_c, gap=24.0),
        right="11298",
        misprint="The last term, for the boards, was left outside the bracket.",
    )
