"""A material: what the user states, over what its grade gives, over the defaults of its kind."""

import re
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from tccfem.beam.keys import SIGNED, Range, check_fields, key, keys_of, refuse
from tccfem.beam.kinds import DENSITY, RATIO, STRESS, TEXT, WORD
from tccfem.beam.materials import lightweight
from tccfem.beam.materials.grades import FLATWISE, GRADES, concrete_modulus, require_grade
from tccfem.beam.values import Truth, require

KINDS = ("timber", "concrete", "frp", "steel", "glue")
PRODUCTS = ("solid", "glulam", "lvl", "clt")
_NU = Range(-1 + 1e-12, 0.5 - 1e-12, "must lie between -1 and 0.5")
_EXPONENT = Range(0, 0.5, "must be at most 0.5", positive=True)
_DRY = Range(lightweight.LEAST_DENSITY, lightweight.NORMAL_DENSITY)
_LVL = re.compile(r"(?<![a-z])lvl|kerto|baubuche|veneer|furnier", re.IGNORECASE)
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
    G13: float | None = key(STRESS, "The shear modulus in plan, for the solids")
    G23: float | None = key(STRESS, "The rolling shear modulus, for the solids and cross layers")
    nu12: float | None = key(RATIO, "Minus strain 2 over strain 1, under stress 1", within=SIGNED)
    nu13: float | None = key(RATIO, "Minus strain 3 over strain 1, under stress 1", within=SIGNED)
    nu23: float | None = key(RATIO, "Minus strain 3 over strain 2, under stress 2", within=SIGNED)
    E_05: float | None = key(STRESS, "The 5% value of `E`, for buckling; else a share of it")
    G_05: float | None = key(STRESS, "The 5% value of `G`, likewise")
    density: float | None = key(DENSITY, "Mean")
    density_k: float | None = key(DENSITY, "Characteristic")
    density_dry: float | None = key(DENSITY, "Oven-dry, of lightweight concrete", within=_DRY)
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
    veneers: str | None = key(WORD, "How LVL lies in the beam", within=("upright", "flat"))

    def __post_init__(self) -> None:
        check_fields(self)
        if self.grade is not None:
            object.__setattr__(self, "grade", require_grade(self.grade))
            kind = GRADES[self.grade]["kind"]
            require(self.kind in (None, kind), f"{self.grade} is {kind}", "kind", self.kind)
            object.__setattr__(self, "kind", kind)
        require(self.kind is not None, f"is missing: give a grade, or {', '.join(KINDS)}", "kind")
        object.__setattr__(self, "name", self.name or self.grade or self.kind)
        self._check_lightweight()
        require(self.value("E") is not None, "is missing: give it, or a grade", "E")
        self._check_poisson_ratios()
        require(self.kind == "timber" or not self.product, "is for timber", "product", self.product)
        if self.timber_product != "lvl":
            refuse(self, 'needs product = "lvl"', "size_exponent", "veneers")

    @property
    def timber_product(self) -> str:
        """As stated; else by its grade or, without one, by its name; else solid timber."""
        if known := self.product or self.value("product"):
            return known
        if self.grade is None:
            return "lvl" if self.named_like_lvl else "solid"
        return "glulam" if self.grade.startswith("GL") else "solid"

    @property
    def named_like_lvl(self) -> bool:
        return self.kind == "timber" and bool(_LVL.search(self.name))

    @property
    def too_light(self) -> Truth:
        """Whether it is described as normal concrete, and weighs less than any."""
        if self.kind != "concrete" or self.density_dry is not None:
            return False
        density = self.value("density")
        return density is not None and density < lightweight.NORMAL_DENSITY

    @property
    def eta_1(self) -> float:
        """The factor on a concrete's tensile strength, which is 1 unless it is lightweight."""
        return 1.0 if self.density_dry is None else lightweight.tension_factor(rho=self.density_dry)

    def _check_lightweight(self) -> None:
        dry, graded = self.density_dry, (self.grade or "").startswith("LC")
        if dry is None:
            advice = (
                f"is missing: {self.grade} needs a material of its own with the oven-dry density, "
                'such as "1800 kg/m3" for class D1.8'
            )
            require(not graded, advice, "density_dry")
            return
        require(self.kind == "concrete", "is for lightweight concrete", "density_dry", dry)
        advice = f"is for lightweight concrete, and {self.grade} is not: give a grade like LC25/28"
        require(graded or not self.grade, advice, "density_dry", dry)
        require(self.value("f_ck") is not None, "is missing: give it, or an LC grade", "f_ck")
        if self.density is not None:
            require(self.density >= dry, "must not be below density_dry", "density", self.density)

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
        if self.density_dry is not None and key not in self.stated:
            if key == "E" and self.grade:
                normal = concrete_modulus(GRADES[self.grade]["f_ck"])
                return normal * lightweight.modulus_factor(rho=self.density_dry)
            if key == "density":
                return self.density_dry + lightweight.WATER_AND_STEEL
        graded = GRADES[self.grade] if self.grade else {}
        if self.veneers == "flat":
            graded = graded | FLATWISE.get(self.grade or "", {})
        return self.stated.get(key, graded.get(key))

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
