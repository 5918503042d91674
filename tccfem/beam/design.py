"""What a design needs besides the beam itself. National annexes differ, so all can be changed."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from tccfem.beam import kinds
from tccfem.beam.annexes import EN, GIVEN, NAMES, Annex, built_in
from tccfem.beam.keys import POSITIVE, Range, check_fields, key, keys_of
from tccfem.beam.kinds import FLAG, FORCE, LENGTH, POSITION, RATIO, SPAN_SHARE, STRESS, TIME, WORD
from tccfem.beam.values import require
from tccfem.errors import InputError

RULES = ("en1995", "ts19103", "tajnik", "cizmar")
# Each set of rules for vibration, with the keys that only some sets use.
_RATED = ("supported_sides", "k_e1", "joisted", "vibration_acceleration")
VIBRATION_RULES = {
    "en1995": ("vibration_b",),
    "en1995_uk": ("vibration_b",),
    "second_generation": (*_RATED, "vibration_level", "walking_frequency"),
    "austrian": (*_RATED, "vibration_class"),
}
VIBRATION_KEYS = (
    *("vibration_rules", "vibration_frequency", "vibration_a", "damping", "floor_width"),
    *("vibration_mass", "vibration_imposed", "screed_thickness", "transverse_stiffness"),
    *dict.fromkeys(name for own in VIBRATION_RULES.values() for name in own),
)
_COMBINATIONS = ("characteristic", "quasi_permanent")
_LEVELS = ("I", "II", "III", "IV", "V", "VI")
# Wide enough for any annex, and narrow enough to catch a slip of the decimal point.
_FACTOR, _WIDE_FACTOR, _SHARE, _CREEP = Range(1, 3), Range(1, 5), Range(0.3, 1), Range(0, 8)
_LIMIT, _LENGTH, _AGE = Range(50, 5000), Range(10, 1e4), Range(1, 1e5)
_CLASS = Range(1, 3, "must be 1, 2 or 3")
_HUMIDITY = Range(0.4, 1, 'must be from "40 %" to "100 %", the range of EN 1992-1-1, 3.1.4')
_STRAIN = Range(-3e-3, 3e-3, "must be true, false, or a strain within ±0.003, such as -0.0004")
_UNKNOWN_ANNEX = (
    f"is no annex that tccfem has: choose from {', '.join(NAMES)}. A case file may also name an annex "
    'of your own, such as "ours.toml"'
)


class Usual(float):
    """A default. It differs from the same number given by a user, which wins over any rule."""


def _en(name: str) -> Usual:
    return Usual(EN[name])


@dataclass(frozen=True, kw_only=True)
class Design:
    """The `[design]` table, in N, mm, MPa and days. None stands for the standard's own value.

    A national choice that is not given takes the value of the `annex`.
    """

    annex: str | Annex = key(kinds.ANNEX, "Whose national choices apply", "EN")
    service_class: int = key(RATIO, "The timber's climate, by EN 1995-1-1", 1, _CLASS)
    rules: str = key(WORD, "Which rules give the long-term state", "en1995", RULES)

    gamma_G: float = key(RATIO, "On permanent loads", _en("gamma_G"), _FACTOR)
    gamma_G_inf: float = key(RATIO, "On permanent loads that help", _en("gamma_G_inf"), _SHARE)
    gamma_G_dst: float = key(
        RATIO, "On permanent loads that upset equilibrium", _en("gamma_G_dst"), _FACTOR
    )
    gamma_G_stb: float = key(
        RATIO, "On permanent loads that keep equilibrium", _en("gamma_G_stb"), _SHARE
    )
    gamma_Q: float = key(RATIO, "On imposed loads", _en("gamma_Q"), _FACTOR)
    use_6_10ab: bool | None = key(FLAG, "Eqs. (6.10a) and (6.10b) for (6.10); else by the annex")
    xi: float = key(RATIO, "On `gamma_G` in Eq. (6.10b)", _en("xi"), Range(0.7, 1))
    imposed_in_6_10a: bool | None = key(FLAG, "Whether that has imposed loads; else by the annex")
    consequence_class: int | None = key(RATIO, "For the annex's factor on actions", None, _CLASS)
    consequence_factor: float | None = key(
        RATIO, "Instead: that factor; else by the class, or 1", None, Range(0.7, 1.5)
    )
    fire_psi: str | None = key(
        WORD, "On the leading load in a fire; else by the annex", None, ("psi_1", "psi_2")
    )
    gamma_shrinkage: float | None = key(RATIO, "On shrinkage; else by the rules", None, Range(0, 3))
    gamma_P: float = key(RATIO, "On a prestress that harms", 1.2, _FACTOR)
    gamma_P_inf: float = key(RATIO, "On a prestress that helps", 1.0, _SHARE)
    gamma_temperature: float = key(RATIO, "On changes of temperature", 1.35, _FACTOR)
    gamma_moisture: float = key(RATIO, "On changes of moisture", 1.35, _FACTOR)
    gamma_M: float | None = key(RATIO, "For timber; else by its product", None, _FACTOR)
    gamma_connection: float = key(RATIO, "For connectors", _en("gamma_connection"), _FACTOR)
    gamma_c: float = key(RATIO, "For concrete", _en("gamma_c"), _WIDE_FACTOR)
    gamma_s: float = key(RATIO, "For steel", _en("gamma_s"), _WIDE_FACTOR)
    gamma_frp: float = key(RATIO, "For FRP", 1.3, _WIDE_FACTOR)
    alpha_cc: float = key(RATIO, "On the concrete's compressive strength", _en("alpha_cc"), _SHARE)
    alpha_ct: float = key(RATIO, "On the concrete's tensile strength", _en("alpha_ct"), _SHARE)
    alpha_lcc: float = key(
        RATIO, "The most that `alpha_cc` is, in lightweight concrete", _en("alpha_lcc"), _SHARE
    )
    alpha_lct: float = key(RATIO, "The most that `alpha_ct` is, likewise", _en("alpha_lct"), _SHARE)
    k_mod: float | None = key(RATIO, "One k_mod for every combination", None, Range(0.2, 1.1))
    k_h: float | None = key(RATIO, "One size factor for every part", None, Range(0.5, 1.3))
    k_sys: float | None = key(RATIO, "On CLT's strength; else by its width", None, Range(1, 1.2))
    k_cr: float = key(
        RATIO, "The share of the timber's width that carries shear", _en("k_cr.solid"), _SHARE
    )
    k_c90: float = key(RATIO, "On the timber's strength at a bearing", 1.0, Range(1, 1.75))

    slab_between: bool = key(FLAG, "Add the slab between the beams, as weight and mass", True)
    effective_width: float | None = key(
        LENGTH, "Of the slab or CLT flange on top, in the checks; else by rule", None, _LENGTH
    )
    sag_fill: bool = key(FLAG, "Add the concrete that fills the sag", True)
    casting_load: float = key(kinds.AREA_LOAD, "Added during casting", 0.75e-3, Range(0, 0.02))
    least_slab: float = key(LENGTH, "The thinnest slab that passes", 50.0, Range(10, 300))
    slab_across: bool = key(FLAG, "Check the slab's own span between the beams", True)
    slab_mesh: float | None = key(
        kinds.MESH, "Each way, for that span only; else a requirement", None, Range(20, 1e4)
    )
    slab_mesh_depth: float | None = key(
        LENGTH, "Below the top; else half of the slab", None, _LENGTH
    )
    slab_point_load: float | None = key(
        FORCE, "On the slab; else by the category", None, Range(0, 2e5)
    )
    slab_point_size: float | None = key(
        LENGTH, "Its square's side; else by the category", None, _LENGTH
    )
    crack_width: float | None = key(
        LENGTH, "The widest that passes; else by the service class", None, Range(0.05, 1)
    )
    bar_diameter: float = key(LENGTH, "Of top steel that is not listed as bars", 8.0, Range(4, 32))

    k_def: float | None = key(RATIO, "Creep of timber; else by EN 1995-1-1", None, _CREEP)
    k_def_connection: float | None = key(RATIO, "Creep of joints; else twice k_def", None, _CREEP)
    creep_coefficient: float | None = key(RATIO, "The final φ; else by EN 1992-1-1", None, _CREEP)
    shrinkage: float | bool = key(kinds.SHRINKAGE, "The concrete's final strain", True, _STRAIN)
    humidity: float | None = key(RATIO, "Of the air; else by the service class", None, _HUMIDITY)
    age_at_loading: float = key(TIME, "The concrete's age when it is loaded", 28.0, _AGE)
    age_at_drying: float = key(TIME, "The concrete's age when it starts to dry", 7.0, _AGE)
    cement: str = key(WORD, "The cement's class: slow, normal or rapid", "N", ("S", "N", "R"))
    notional_size: float | None = key(LENGTH, "The concrete's h₀; else 2 A / u", None, _LENGTH)

    deflection_instant: float = key(
        SPAN_SHARE, "Limit on instantaneous deflection", _en("deflection_instant"), _LIMIT
    )
    deflection_final: float = key(
        SPAN_SHARE, "Limit on final deflection", _en("deflection_final"), _LIMIT
    )
    deflection_total: float = key(
        SPAN_SHARE, "The same, without a camber", _en("deflection_total"), _LIMIT
    )
    deflection_final_under: str | None = key(
        WORD, "The load for `deflection_final`; else by the annex", None, _COMBINATIONS
    )
    deflection_from: str = key(WORD, "From when deflection counts", "start", ("start", "composite"))
    bearing_length: float | None = key(LENGTH, "Of every support, along the beam", None, _LENGTH)
    bearing_width: float | None = key(
        LENGTH, "Across the beam; else the whole width", None, _LENGTH
    )
    free_length: float | None = key(
        POSITION, "Between the timber's lateral restraints; else it is held", None, POSITIVE
    )
    free_length_underside: float | None = key(
        POSITION, "That of its underside, in hogging; else `free_length`", None, POSITIVE
    )
    free_length_building: float | None = key(
        POSITION, "That under loads with `carried_by`; else as afterwards", None, POSITIVE
    )
    hold_down: float | None = key(FORCE, "A support's design resistance to uplift")
    prop_resistance: float | None = key(FORCE, "A prop's design resistance, for one beam")
    f_yk: float = key(STRESS, "The yield strength of the slab's steel", 500.0, Range(200, 700))
    sustained_share: float | None = key(
        RATIO, "Of prestressed FRP's strength, in service; else by CNR-DT 200", None, Range(0.1, 1)
    )
    debonding_strain: float = key(RATIO, "Limit for bonded reinforcement", 0.006, Range(1e-4, 0.02))
    bond_strength: float | None = key(STRESS, "The bond's characteristic shear strength")
    # Low for softwood, since a strip's end peels as well as shears.
    bond_energy: float = key(kinds.ENERGY, "The bond's fracture energy", 0.2, Range(0.01, 5))
    interlayer_factor: float | None = key(
        RATIO, "Share of K_ser across a gap", None, Range(0.01, 1)
    )
    notch_clearance: float | None = key(
        RATIO, "Timber before a notch, over its depth; else 12.5", None, Range(5, 30)
    )
    notch_uplift: float | None = key(
        RATIO, "A notch's least pull on its tie, over its force; else 0.1", None, Range(0, 1)
    )
    crossing_distance: float | None = key(
        RATIO, "Between screws that cross, in diameters; else 1.5", None, Range(1, 10)
    )
    crushed_length: float = key(LENGTH, "Of concrete that a dowel crushes", 5.0, Range(0, 100))

    vibration: bool | None = key(FLAG, "Whether it is checked; else in a home's or office's floor")
    vibration_rules: str | None = key(
        WORD, "Which rules; else by the annex", None, tuple(VIBRATION_RULES)
    )
    vibration_level: str | None = key(
        WORD, "Wanted, by the second generation; else IV in homes, III elsewhere", None, _LEVELS
    )
    vibration_class: str | None = key(WORD, "Wanted, in Austria; else I", None, _LEVELS[:2])
    vibration_frequency: float = key(
        kinds.FREQUENCY, "Limit on frequency", _en("vibration_frequency"), Range(1, 40)
    )
    vibration_a: float = key(
        kinds.COMPLIANCE, "Limit under a point load", _en("vibration_a"), Range(0.05, 10)
    )
    vibration_b: float = key(
        RATIO, "The b of the limit on velocity", _en("vibration_b"), Range(20, 300)
    )
    vibration_acceleration: float | None = key(
        RATIO, "Limit in m/s²; else by the level or class", None, Range(0.005, 1)
    )
    damping: float = key(RATIO, "The modal damping ratio", _en("damping"), Range(1e-3, 0.2))
    walking_frequency: float | None = key(
        kinds.FREQUENCY, "Of the steps; else 1.5 Hz in homes, 2 Hz elsewhere", None, Range(1, 3)
    )
    joisted: bool | None = key(
        FLAG, "Whether it is joists and boards; else if it has no slab or CLT"
    )
    vibration_mass: float = key(
        kinds.FLOOR_MASS, "Added to what vibrates", _en("vibration_mass"), Range(0, 500)
    )
    vibration_imposed: float = key(RATIO, "Share of imposed load that vibrates", 0.0, Range(0, 1))
    screed_thickness: float | None = key(LENGTH, "Of a floating screed", None, Range(10, 200))
    screed_modulus: float = key(STRESS, "That screed's E", 25000.0, Range(100, 6e4))
    supported_sides: int = key(RATIO, "Of the whole floor", 2, Range(2, 4, "must be 2 or 4"))
    k_e1: float | None = key(
        RATIO, "On two spans' frequency; else by their ratio", None, Range(1, 1.6)
    )
    floor_width: float | None = key(LENGTH, "The whole floor's width, across the beams")
    transverse_stiffness: float | None = key(
        kinds.PLATE_STIFFNESS, "Of the floor, across the beams"
    )

    # What the annex has filled in, so that a copy with another annex gets that one's values.
    filled: frozenset[tuple[str, float]] = field(default=frozenset(), repr=False)

    def __post_init__(self) -> None:
        check_fields(self)
        self._fill_from_annex()
        require(
            self.supported_sides != 3, "must be 2 or 4", "supported_sides", self.supported_sides
        )
        if self.screed_thickness is None:
            require(not self.states("screed_modulus"), "needs screed_thickness", "screed_modulus")

    def _fill_from_annex(self) -> None:
        if isinstance(self.annex, str):
            if (name := self.annex.strip().upper()) not in NAMES:
                raise InputError(_UNKNOWN_ANNEX, "annex", self.annex)
            object.__setattr__(self, "annex", name)
        filled = set()
        for name, own in keys_of(Design).items():
            if isinstance(value := getattr(self, name), Usual):
                if value is own.default or (name, value) in self.filled:
                    value = Usual(self.national[name]) if name in EN.entries else value
                    filled.add((name, float(value)))
                else:  # it was read from another design, and given to this one
                    value = float(value)
                object.__setattr__(self, name, value)
        object.__setattr__(self, "filled", frozenset(filled))

    @property
    def national(self) -> Annex:
        return built_in(self.annex) if isinstance(self.annex, str) else self.annex

    def chosen(self, name: str) -> Any:
        """A word or a flag: the user's, or else the annex's."""
        return self.national[name] if (value := getattr(self, name)) is None else value

    def insists(self, name: str) -> bool:
        """Whether the user gave this key, here or in an annex of their own."""
        entry = self.national.entries.get(name)
        return self.states(name) or bool(entry and entry.sure == GIVEN)

    @property
    def superseded(self) -> set[str]:
        """The keys that are not given, and whose defaults another rule stands in for."""
        found = set(self.idle_vibration_keys)
        if self.annex != "EN":
            found.add("k_cr")
        if self.floor_rules != "en1995":
            found |= {"vibration_a", "vibration_b", "damping"}
        found |= {"vibration_frequency"} if self.rates_vibration else set()
        found |= set() if self.chosen("use_6_10ab") else {"xi"}
        return {name for name in found if not self.insists(name)}

    def states(self, name: str) -> bool:
        """Whether the user gave this key."""
        value, default = getattr(self, name), keys_of(Design)[name].default
        if isinstance(default, Usual):
            return not isinstance(value, Usual)
        return bool(np.count_nonzero(value != default))

    @property
    def floor_rules(self) -> str:
        return self.chosen("vibration_rules")

    @property
    def rates_vibration(self) -> bool:
        """Whether the rules have levels or classes, and judge a slow floor by its acceleration."""
        return self.floor_rules in ("second_generation", "austrian")

    @property
    def idle_vibration_keys(self) -> list[str]:
        every = dict.fromkeys(name for own in VIBRATION_RULES.values() for name in own)
        return [name for name in every if name not in VIBRATION_RULES[self.floor_rules]]

    @property
    def may_buckle(self) -> bool:
        lengths = self.free_length, self.free_length_underside, self.free_length_building
        return any(own is not None for own in lengths)
