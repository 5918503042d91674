"""The scatter of timber, by the JCSS Probabilistic Model Code, Part 3, "Properties of Timber"."""

from itertools import combinations
from typing import NamedTuple

from tccfem.beam import Material

SOURCE = "JCSS"
# The code's coefficients of variation of the bending strength. It has none for LVL or CLT.
_BENDING = {"solid": 0.25, "glulam": 0.15}
KEYS = ("f_m_mean", "E", "density", "f_t_mean", "f_c_mean", "G", "f_v_mean")
# Its correlations, above the diagonal, in the order of KEYS.
_ABOVE = (
    *(0.8, 0.6, 0.8, 0.8, 0.4, 0.4),
    *(0.6, 0.6, 0.6, 0.6, 0.4),
    *(0.4, 0.8, 0.6, 0.6),
    *(0.5, 0.4, 0.6),
    *(0.4, 0.4),
    0.6,
)
CORRELATIONS = dict(zip(combinations(KEYS, 2), _ABOVE, strict=True))


class Law(NamedTuple):
    name: str
    cov: float
    source: str = SOURCE


def timber_laws(material: Material) -> dict[str, Law]:
    """By key. Empty for a product that the code does not cover."""
    if (bending := _BENDING.get(material.timber_product)) is None:
        return {}
    # For glulam the code gives these a distribution but no size, so solid timber's ratios serve.
    derived = SOURCE if material.timber_product == "solid" else f"{SOURCE}, as solid"
    laws = {
        "f_m_mean": Law("lognormal", bending),
        "E": Law("lognormal", 0.13),
        "density": Law("normal", 0.1),
        "f_t_mean": Law("lognormal", 1.2 * bending, derived),
        "f_c_mean": Law("lognormal", 0.8 * bending, derived),
        "G": Law("lognormal", 0.13, derived),
        "f_v_mean": Law("lognormal", bending, derived),
    }
    if material.nu is not None:  # then G follows E
        del laws["G"]
    return laws
