"""A material: what the user states, over what its grade gives, over the defaults of its kind."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from tccfem.beam.keys import SIGNED, Range, check_fields, key, keys_of
from tccfem.beam.kinds import DENSITY, RATIO, STRESS, TEXT, WORD
from tccfem.beam.materials.grades import CLT, GRADES, require_grade
from tccfem.beam.values import Truth, require

KINDS = ("timber", "concrete", "frp", "steel", "glue")
PRODUCTS = ("solid", "glulam", "lvl", "clt")
_NU = Range(-1 + 1e-12, 0.5 - 1e-12, "must lie between -1 and 0.5")
_EXPONENT = Range(0, 0.5, "must be at most 0.5", positive=True)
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

    def is_positive_definite(self) -> Truth:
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
    `value` also looks in the grade, and `elastic` has all nine constants.
    """

    name: str = key(TEXT, "What results call it; else the table's NAME", "")
    grade: str | None = key(TEXT, "Supplies the values that are left out")
    kind: str | None = key(WORD, "What it is; a grade supplies it", within=KINDS)
    E: float | None = key(STRESS, "The mean modulus along the span")
    nu: float | None = key(RATIO, "Poisson's ratio; instead of `G`, if isotropic", within=_NU)
    G: float | None = key(STRESS, "The shear modulus G12, in the plane of bending")
    E2: float | None = key(STRESS, "The vertical modulus, for the solids")
    E3: float | None = key(STRESS, "The modulus across, for the solids and cross layers")
    G13: float | None = key(STRESS, "The shear modulus in plan, likewise")
    G23: float | None = key(STRESS, "The rolling shear modulus, likewise")
    nu12: float | None = key(RATIO, "Minus strain 2 over strain 1, under stress 1", within=SIGNED)
    nu13: float | None = key(RATIO, "Minus strain 3 over strain 1, under stress 1", within=SIGNED)
    nu23: float | None = key(RATIO, "Minus strain 3 over strain 2, under stress 2", within=SIGNED)
    density: float | None = key(DENSITY, "Mean")
    density_k: float | None = key(DENSITY, "Characteristic")
    f_mk: float | None = key(STRESS, "Characteristic strength in bending")
    f_tk: float | None = key(STRESS, "Characteristic strength in tension")
    f_ck: float | None = key(STRESS, "Characteristic strength in compression")
    f_c90k: float | None = key(STRESS, "Characteristic strength in compression across the grain")
    f_vk: float | None = key(STRESS, "Characteristic strength in shear")
    f_rk: float | None = key(STRESS, "Characteristic strength in rolling shear")
    f_ctm: float | None = key(STRESS, "Concrete's mean tensile strength; else from `f_ck`")
    f_m_mean: float | None = key(STRESS, "Mean strength in bending, for a load to failure")
    f_t_mean: float | None = key(STRESS, "Mean strength in tension, likewise")
    f_c_mean: float | None = key(STRESS, "Mean strength in compression, likewise")
    f_v_mean: float | None = key(STRESS, "Mean strength in shear, likewise")
    f_r_mean: float | None = key(STRESS, "Mean strength in rolling shear, likewise")
    product: str | None = key(WORD, "Sets a timber's γ_M and size factor", within=PRODUCTS)
    size_exponent: float | None = key(RATIO, "LVL's s in k_h = (300 / h)^s", within=_EXPONENT)

    def __post_init__(self) -> None:
        check_fields(self)
        if self.grade is not None:
            object.__setattr__(self, "grade", require_grade(self.grade))
            kind = GRADES[self.grade]["kind"]
            require(self.kind in (None, kind), f"{self.grade} is {kind}", "kind", self.kind)
            object.__setattr__(self, "kind", kind)
        require(self.kind is not None, f"is missing: give a grade, or {', '.join(KINDS)}", "kind")
        object.__setattr__(self, "name", self.name or self.grade or self.kind)
        require(self.value("E") is not None, "is missing: give it, or a grade", "E")
        self._check_poisson_ratios()
        require(self.kind == "timber" or not self.product, "is for timber", "product", self.product)
        if (power := self.size_exponent) is not None:
            require(self.product == "lvl", 'needs product = "lvl"', "size_exponent", power)

    @property
    def timber_product(self) -> str:
        """As stated; else glulam for a GL grade, CLT for a CL one, and solid timber for any other."""
        if self.product is None and self.grade in CLT:
            return "clt"
        return self.product or ("glulam" if (self.grade or "").startswith("GL") else "solid")

    @property
    def lightweight(self) -> Truth:
        """EN 1992-1-1:2004, 11.1.1: concrete lighter than 2200 kg/m³ has rules of its own."""
        density = self.value("density")
        return self.kind == "concrete" and density is not None and density < 2200

    def _check_poisson_ratios(self) -> None:
        if self.nu is not None and (shear := self.value("G")) is not None:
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
    def stated(self) -> dict[str, float]:
        """The numbers that the user gave."""
        keys = [name for name, own in keys_of(Material).items() if own.kind.unit is not None]
        return {key: getattr(self, key) for key in keys if getattr(self, key) is not None}

    def value(self, key: str) -> Any:
        """A property as stated, else from the grade, else None."""
        return self.stated.get(key, GRADES[self.grade].get(key) if self.grade else None)

    @cached_property
    def elastic(self) -> Elastic:
        defaults = self._defaults()
        given = {key: self.value(key) for key in defaults if self.value(key) is not None}
        return Elastic(E=self.value("E"), **(defaults | given))

    @cached_property
    def turned(self) -> "Material":
        """A quarter turn about the vertical, as in a cross layer. It has no strengths."""
        own = self.elastic
        return Material(
            name=self.name,
            kind=self.kind,
            E=own.E3,
            E2=own.E2,
            E3=own.E,
            G=own.G23,
            G13=own.G13,
            G23=own.G,
            nu12=own.nu23 * own.E3 / own.E2,
            nu13=own.nu13 * own.E3 / own.E,
            nu23=own.nu12 * own.E2 / own.E,
        )

    @property
    def filled_in(self) -> dict[str, float]:
        """The constants that neither the user nor the grade gave, with the values taken."""
        if self.nu is not None and self.kind in _ISOTROPIC_POISSON:
            return {}
        if self.kind in _ISOTROPIC_POISSON and self.value("G") is None:
            return {"nu": self.elastic.nu12}
        return {k: v for k, v in self._defaults().items() if self.value(k) is None}

    def _defaults(self) -> dict[str, float]:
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
