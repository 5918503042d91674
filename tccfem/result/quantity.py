"""The name of a peak, a check or another result, with its unit and its words."""

from typing import Self

# By kind. A design check brings its own unit.
UNITS = {
    **dict.fromkeys(("tension", "compression", "stress", "E_0"), "MPa"),
    **dict.fromkeys(("stress_top", "stress_bottom", "shear_stress_max", "rolling_shear"), "MPa"),
    **dict.fromkeys(("connector_force", "axial_force", "shear_force", "shear"), "N"),
    **dict.fromkeys(("load", "failure_load", "prop_force", "EA", "GA"), "N"),
    **dict.fromkeys(("stiffness", "EI", "EI_ef", "EI_loose", "EI_rigid"), "Nmm2"),
    **dict.fromkeys(("gamma", "omega", "rho", "beta_r", "alpha_L"), ""),
    **dict.fromkeys(("deflection", "camber"), "mm"),
    **dict.fromkeys(("loss_at_release", "loss_by_creep", "largest_unclamped"), "MPa"),
    **dict.fromkeys(("frequency", "hand_frequency"), "Hz"),
    "end_force": "N",
    "mass": "kg/m",
    "slip": "mm",
    "shear_flow": "N/mm",
    "moment": "Nmm",
    "strain": "strain",
    "k": "N/mm/mm",
}
SIGNS = {"tension": 1, "compression": -1}  # the two peaks of each member's stress
_WORDS = {"timber_bending": "axial plus bending", "reinforcement_tension": "tension"}


class Quantity(str):
    """As a string it reads "kind:member", or "kind" alone. A joint's `member` is its number."""

    kind: str
    member: str | int

    def __new__(cls, kind: str, member: str | int = "") -> Self:
        quantity = super().__new__(cls, f"{kind}:{member}" if member else kind)
        quantity.kind, quantity.member = kind, member
        return quantity

    @classmethod
    def of(cls, name: str) -> Self:
        """No kind has a colon, so a member's name may have any."""
        return name if isinstance(name, cls) else cls(*name.split(":", 1))

    @property
    def of_joint(self) -> bool:
        return isinstance(self.member, int)

    @property
    def unit(self) -> str:
        return UNITS.get(self.kind, "")

    def label(self, link: str = " in ") -> str:
        """In words, such as "shear flow in joint 1"."""
        words = _WORDS.get(self.kind, self.kind.replace("_", " "))
        return f"{words}{link}{'joint ' * self.of_joint}{self.member}" if self.member else words
