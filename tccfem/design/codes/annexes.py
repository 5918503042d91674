"""What each country may choose, as data. Another annex is another row: `EN._replace(...)`."""

from collections.abc import Mapping
from typing import NamedTuple

from tccfem.beam import Beam


class Annex(NamedTuple):
    design: Mapping[str, float]  # the defaults of these keys of `[design]`
    psi: Mapping[str, tuple[float, float]]  # psi_0 and psi_2 by category: EN 1990, Table A1.1
    duration: Mapping[str, str]  # where it is not medium: EN 1995-1-1, Table 2.2
    gamma_M: Mapping[str, float]  # by product: EN 1995-1-1, Table 2.3


EN = Annex(
    design={
        **{"gamma_G": 1.35, "gamma_G_inf": 1.0, "gamma_G_dst": 1.1, "gamma_G_stb": 0.9},
        **{"gamma_Q": 1.5, "gamma_connection": 1.3, "k_cr": 0.67},
        **{"gamma_c": 1.5, "gamma_s": 1.15, "alpha_cc": 1.0, "alpha_ct": 1.0},
        **{"alpha_lcc": 0.85, "alpha_lct": 0.85},
        **{"deflection_instant": 300.0, "deflection_final": 250.0, "deflection_total": 150.0},
        **{"vibration_a": 1.5, "vibration_b": 100.0},
    },
    psi={
        **dict.fromkeys(("A", "B", "G"), (0.7, 0.3)),
        **dict.fromkeys(("C", "D", "F"), (0.7, 0.6)),
        **{"E": (1.0, 0.8), "H": (0.0, 0.0), "wind": (0.6, 0.0)},
        "snow": (0.5, 0.0),  # at sites below 1000 m
        "temperature": (0.6, 0.0),
        "moisture": (1.0, 0.0),  # the table has none: this lets a season meet every other load
    },
    duration={"E": "long", "H": "short", "wind": "short"},
    gamma_M={"solid": 1.3, "glulam": 1.25, "lvl": 1.2, "clt": 1.25},
)


def annex_of(beam: Beam) -> Annex:
    """The one place that says whose choices a beam gets."""
    return EN
