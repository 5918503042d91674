"""A material: what the user states, over what its grade gives, over the defaults of its kind."""

from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any

import numpy as np

from tccfem.beam.conforming import conform_fields
from tccfem.beam.materials.grades import GRADES, require_grade
from tccfem.beam.values import Value, require, require_choice, require_finite, require_positive
from tccfem.errors import nearest

KINDS = ("timber", "concrete", "frp", "steel", "glue")
PRODUCTS = ("solid", "glulam", "lvl")
_WORDS = ("name", "grade", "kind", "product")
POISSON_RATIOS = ("nu", "nu12", "nu13", "nu23")
_ISOTROPIC_POISSON = {"concrete": 0.2, "steel": 0.3, "glue": 0.35}


@dataclass(frozen=True)
class Elastic:
    """The nine orthotropic constants. Axis 1 runs along the span, 2 is vertical, 3 across."""

    E: float
    E2: float
    E3: float
    G: float
    G13: float
    G23: float
    nu12: float
    nu13: float
    nu23: float

    def is_positive_definite(self) -> Value:
        nu21 = self.nu12 * self.E2 / self.E
        nu31 = self.nu13 * self.E3 / self.E
        nu32 = self.nu23 * self.E3 / self.E2
        minor = 1 - self.nu12 * nu21
        determinant = minor - self.nu13 * nu31 - self.nu23 * nu32 - 2 * self.nu12 * self.nu23 * nu31
        return (minor > 0) & (determinant > 1e-9)


@dataclass(frozen=True, kw_only=True)
class Material:
    """Give a `grade`, or a `kind` and `E`. Anything else that is given overrides the grade.

    Moduli and strengths are in MPa and densities in kg/m³. The fields hold what was stated;
    `value` also looks in the grade, and `elastic` has all nine constants. A timber's `product`
    is "solid", "glulam" or "lvl", and LVL has a `size_exponent`.
    """

    name: str = ""
    grade: str | None = None
    kind: str | None = None
    E: float | None = None
    nu: float | None = None
    G: float | None = None
    E2: float | None = None
    E3: float | None = None
    G13: float | None = None
    G23: float | None = None
    nu12: float | None = None
    nu13: float | None = None
    nu23: float | None = None
    density: float | None = None
    density_k: float | None = None
    f_mk: float | None = None
    f_tk: float | None = None
    f_ck: float | None = None
    f_c90k: float | None = None
    f_vk: float | None = None
    f_ctm: float | None = None
    f_m_mean: float | None = None
    f_t_mean: float | None = None
    f_c_mean: float | None = None
    f_v_mean: float | None = None
    product: str | None = None
    size_exponent: float | None = None

    def __post_init__(self) -> None:
        conform_fields(self)
        if self.grade is not None:
            object.__setattr__(self, "grade", require_grade(self.grade))
            kind = GRADES[self.grade]["kind"]
            require(self.kind in (None, kind), f"{self.grade} is {kind}", "kind", self.kind)
            object.__setattr__(self, "kind", kind)
        require(self.kind is not None, f"is missing: give a grade, or {', '.join(KINDS)}", "kind")
        if self.kind not in KINDS:
            require(False, f"is unknown; {nearest(str(self.kind), KINDS)}", "kind", self.kind)
        object.__setattr__(self, "name", self.name or self.grade or self.kind)
        require(self.value("E") is not None, "is missing: give it, or a grade", "E")
        for key, value in self.stated.items():
            (require_finite if key in POISSON_RATIOS else require_positive)(**{key: value})
        self._check_poisson_ratios()
        self._check_product()

    def _check_product(self) -> None:
        if self.product is not None:
            require_choice(self.product, PRODUCTS, "product")
            require(self.kind == "timber", "is for timber", "product", self.product)
        if (power := self.size_exponent) is not None:
            require(self.product == "lvl", 'needs product = "lvl"', "size_exponent", power)
            require(power <= 0.5, "must be at most 0.5", "size_exponent", power)

    @property
    def timber_product(self) -> str:
        """As stated; else glulam for a GL grade, and solid timber for any other."""
        return self.product or ("glulam" if (self.grade or "").startswith("GL") else "solid")

    @property
    def lightweight(self) -> Value:
        """EN 1992-1-1:2004, 11.1.1: concrete lighter than 2200 kg/m³ has rules of its own."""
        density = self.value("density")
        return self.kind == "concrete" and density is not None and density < 2200

    def _check_poisson_ratios(self) -> None:
        if self.nu is not None:
            require((self.nu > -1) & (self.nu < 0.5), "must lie between -1 and 0.5", "nu", self.nu)
            if (shear := self.value("G")) is not None:
                agree = abs(2 * (1 + self.nu) * shear / self.value("E") - 1) < 0.02
                advice = "contradicts G: give one of them, or nu12, nu13 and nu23 beside G"
                require(agree, advice, "nu", self.nu)
        elastic = self.elastic
        if not np.all(elastic.is_positive_definite()):
            shown = ("nu12", "nu13", "nu23", "E", "E2", "E3")
            listed = ", ".join(f"{key} = {np.max(getattr(elastic, key)):g}" for key in shown)
            require(
                False,
                f"the elastic constants are not positive definite ({listed}): smaller Poisson's "
                "ratios, each nu_ij well under sqrt(E_i / E_j), or a larger E, are wanted",
            )

    @cached_property
    def stated(self) -> dict[str, Value]:
        """The numbers that the user gave."""
        keys = [field.name for field in fields(self) if field.name not in _WORDS]
        return {key: getattr(self, key) for key in keys if getattr(self, key) is not None}

    def value(self, key: str) -> Any:
        """A property as stated, else from the grade, else None."""
        return self.stated.get(key, GRADES[self.grade].get(key) if self.grade else None)

    @cached_property
    def elastic(self) -> Elastic:
        defaults = self._defaults()
        given = {key: self.value(key) for key in defaults if self.value(key) is not None}
        return Elastic(E=self.value("E"), **(defaults | given))

    @property
    def filled_in(self) -> dict[str, Value]:
        """The constants that neither the user nor the grade gave, with the values taken."""
        if self.nu is not None and self.kind in _ISOTROPIC_POISSON:
            return {}
        if self.kind in _ISOTROPIC_POISSON and self.value("G") is None:
            return {"nu": self.elastic.nu12}
        return {k: v for k, v in self._defaults().items() if self.value(k) is None}

    def _defaults(self) -> dict[str, Value]:
        modulus, across, shear = self.value("E"), self.value("E2"), self.value("G")
        if self.nu is not None or self.kind in _ISOTROPIC_POISSON:
            nu = _ISOTROPIC_POISSON[str(self.kind)] if self.nu is None else self.nu
            usual = (modulus, modulus / (2 * (1 + nu)), 1.0, nu, nu)
        elif self.kind == "timber":
            # The ratios behind EN 338's softwoods; rolling shear is a tenth of G.
            usual = (modulus / 30, modulus / 16, 0.1, 0.4, 0.4)
        else:
            usual = (np.minimum(modulus, 1e4), np.minimum(modulus / 2.6, 5e3), 0.7, 0.3, 0.3)
        across = usual[0] if across is None else across
        shear = usual[1] if shear is None else shear
        rolling, nu_along, nu_across = usual[2:]
        return {
            "E2": across,
            "E3": across,
            "G": shear,
            "G13": shear,
            "G23": shear * rolling,
            "nu12": nu_along,
            "nu13": nu_along,
            "nu23": nu_across,
        }
