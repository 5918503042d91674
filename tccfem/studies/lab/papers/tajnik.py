"""Tajnik, Dobrila and Premrov: a T-beam of concrete, timber and a carbon strip."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from tccfem.beam import Beam
from tccfem.design.loading import creep
from tccfem.design.loading.states import at_state
from tccfem.io.case.case import load_case
from tccfem.io.case.examples import example
from tccfem.layout.stages import stages
from tccfem.methods import solve
from tccfem.studies.assess.capacity import capacity
from tccfem.studies.lab.papers.rows import Row, Source

row = Source("Tajnik").row
_COLUMNS = {
    "K": "kN/cm",
    "gamma": "",
    "n_c": "",
    "n_f": "",
    "z_t": "cm",
    "z_c": "cm",
    "z_f": "cm",
    "I": "10⁵ cm⁴",
    "EI": "kNm²",
}
_PRINTED = {
    ("sls", "initial"): "169.35 0.4622 2.753 19.914 9.040 20.960 34.100 5.7846 67101.18",
    ("sls", "final"): "64.946 0.2479 1.091 29.472 1.250 28.750 26.310 3.5192 27583.40",
    ("uls", "initial"): "112.90 0.3643 2.753 19.914 7.48 22.52 32.54 5.2755 61194.61",
    ("uls", "final"): "43.30 0.4508 1.09 29.47 3.258 26.742 28.318 4.2000 32918.76",
}
_UNCREPT = "The final gamma in service was found with the concrete's initial modulus."
_RIGHT = {
    "gamma": "0.5518",
    "z_t": "4.157",
    "z_c": "25.843",
    "z_f": "29.217",
    "I": "4.505",
    "EI": "35306.7",
}
# The paper carries four or five digits, as in phi = 2.735 and f_m,k = 24.44.
CARRIED = 0.005 / 24.44


def rows() -> Iterator[Row]:
    beam = load_case(example("tajnik"))
    for (limit_state, time), figures in _PRINTED.items():
        values = _section(at_state(beam, limit_state, time))
        for (key, unit), printed in zip(_COLUMNS.items(), figures.split(), strict=True):
            slip = (limit_state, time) == ("sls", "final") and key in _RIGHT
            flaw: dict[str, Any] = {"right": _RIGHT[key], "misprint": _UNCREPT} if slip else {}
            name = f"{limit_state.upper()} {time}: {key}"
            yield row(name, unit, printed, values[key], carried=CARRIED, **flaw)
    yield from _capacities(beam)
    by_standard = load_case(example("tajnik"), {"design.creep_coefficient": None})
    yield row(
        "creep coefficient phi_0",
        "",
        "2.872",
        creep.final_creep(by_standard, by_standard.parts[0]),
        carried=0.0005 / 0.488,
        right="2.744",
        misprint="The factors alpha_1 and alpha_2 of EN 1992-1-1 for f_cm above 35 MPa are left out.",
    )


def _section(state: Beam) -> dict[str, float]:
    crept = stages(state)[-1].beam
    working = solve(crept, "gamma").working[0]
    (slab, timber), strip = crept.parts, crept.placements[0]
    modulus, axis = timber.material.elastic.E, working["neutral_axis"]
    return {
        "K": working["k:1"] * working["s_ef:1"] / 100,
        "gamma": working["gamma:slab"],
        "n_c": slab.material.elastic.E / modulus,
        "n_f": strip.modulus / modulus,
        "z_t": (axis - timber.shape.z) / 10,
        "z_c": working["a:slab"] / 10,
        "z_f": (axis - strip.shape.z) / 10,
        "I": working["EI_ef"] / modulus / 1e9,
        "EI": working["EI_ef"] / 1e9,
    }


def _capacities(beam: Beam) -> Iterator[Row]:
    found, carried = capacity(beam), partial(row, carried=CARRIED)

    def value(effect: str, limit: str, time: str, reinforced: bool = True) -> float:
        unit = 1e6 if effect == "moment" else 1e3
        return (found.value(effect, limit, time, reinforced) or 0.0) / unit

    def gain(effect: str, limit: str, time: str) -> float:
        return 100 * (value(effect, limit, time) / value(effect, limit, time, False) - 1)

    edge, fasteners = ("moment", "edge_stress:beam"), ("shear", "fasteners:1")
    for time, moment, shear in (("initial", "222.31", "131.79"), ("final", "203.43", "127.16")):
        yield carried(f"ULS {time}: M_d, timber", "kNm", moment, value(*edge, time))
        yield carried(f"ULS {time}: V_d, timber", "kN", shear, value("shear", "shear:beam", time))
    yield carried(
        "ULS initial: V_d, fasteners",
        "kN",
        "89.51",
        value(*fasteners, "initial"),
        status="recovered",
        reason="The dowel's capacity is not printed. The case's 15.33 kN comes from this figure.",
    )
    yield carried(
        "ULS final: V_d, fasteners",
        "kN",
        "101.99",
        value(*fasteners, "final"),
        right="122.4",
        misprint="It implies a dowel of 12.78 kN, and the initial figure one of 15.33 kN, which is "
        "1.2 times as much. The text gives no cause, so this may be a factor that it does not "
        "state. The right value is that for one and the same dowel.",
    )
    yield row("strip's gain: M_d, initial", "%", "15", gain(*edge, "initial"), right="14.8")
    yield row("strip's gain: M_d, final", "%", "24", gain(*edge, "final"), right="23.6")
    stiffness = partial(gain, "stiffness", "EI_ef")
    yield row("strip's gain: EI, initial", "%", "11.0", stiffness("initial"))
    yield row(
        "strip's gain: EI, final", "%", "17.5", stiffness("final"), right="16.5", misprint=_UNCREPT
    )
