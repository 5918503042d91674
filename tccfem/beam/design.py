"""What a design needs besides the beam itself. National annexes differ, so all can be changed."""

from dataclasses import dataclass

from tccfem.beam import kinds
from tccfem.beam.keys import Range, check_fields, key
from tccfem.beam.kinds import FLAG, FORCE, LENGTH, RATIO, SPAN_SHARE, STRESS, TIME, WORD

RULES = ("en1995", "ts19103", "tajnik", "cizmar")
# Wide enough for any annex, and narrow enough to catch a slip of the decimal point.
_FACTOR, _WIDE_FACTOR, _SHARE, _CREEP = Range(1, 3), Range(1, 5), Range(0.3, 1), Range(0, 8)
_LIMIT, _LENGTH, _AGE = Range(50, 5000), Range(10, 1e4), Range(1, 1e5)
_CLASS = Range(1, 3, "must be 1, 2 or 3")
_HUMIDITY = Range(0.4, 1, 'must be from "40 %" to "100 %", the range of EN 1992-1-1, 3.1.4')
_STRAIN = Range(-3e-3, 3e-3, "must be true, false, or a strain within ±0.003, such as -0.0004")


@dataclass(frozen=True, kw_only=True)
class Design:
    """The `[design]` table, in N, mm, MPa and days. None stands for the standard's own value."""

    service_class: int = key(RATIO, "The timber's climate, by EN 1995-1-1", 1, _CLASS)
    rules: str = key(WORD, "Which rules give the long-term state", "en1995", RULES)

    gamma_G: float = key(RATIO, "On permanent loads", 1.35, _FACTOR)
    gamma_G_inf: float = key(RATIO, "On permanent loads that help", 1.0, _SHARE)
    gamma_G_dst: float = key(RATIO, "On permanent loads that upset equilibrium", 1.1, _FACTOR)
    gamma_G_stb: float = key(RATIO, "On permanent loads that keep equilibrium", 0.9, _SHARE)
    gamma_Q: float = key(RATIO, "On imposed loads", 1.5, _FACTOR)
    gamma_shrinkage: float | None = key(RATIO, "On shrinkage; else by the rules", None, Range(0, 3))
    gamma_temperature: float = key(RATIO, "On changes of temperature", 1.35, _FACTOR)
    gamma_moisture: float = key(RATIO, "On changes of moisture", 1.35, _FACTOR)
    gamma_M: float | None = key(RATIO, "For timber; else by its product", None, _FACTOR)
    gamma_connection: float = key(RATIO, "For connectors", 1.3, _FACTOR)
    gamma_c: float = key(RATIO, "For concrete", 1.5, _WIDE_FACTOR)
    gamma_s: float = key(RATIO, "For steel", 1.15, _WIDE_FACTOR)
    gamma_frp: float = key(RATIO, "For FRP", 1.3, _WIDE_FACTOR)
    alpha_cc: float = key(RATIO, "On the concrete's compressive strength", 1.0, _SHARE)
    alpha_ct: float = key(RATIO, "On the concrete's tensile strength", 1.0, _SHARE)
    alpha_lcc: float = key(
        RATIO, "The most that `alpha_cc` is, in lightweight concrete", 0.85, _SHARE
    )
    alpha_lct: float = key(RATIO, "The most that `alpha_ct` is, likewise", 0.85, _SHARE)
    k_mod: float | None = key(RATIO, "One k_mod for every combination", None, Range(0.2, 1.1))
    k_h: float | None = key(RATIO, "One size factor for every part", None, Range(0.5, 1.3))
    k_sys: float | None = key(RATIO, "On CLT's strength; else by its width", None, Range(1, 1.2))
    k_cr: float = key(RATIO, "The share of the timber's width that carries shear", 0.67, _SHARE)
    k_c90: float = key(RATIO, "On the timber's strength at a bearing", 1.0, Range(1, 1.75))

    slab_between: bool = key(FLAG, "Add the slab between the beams, as weight and mass", True)
    effective_width: float | None = key(
        LENGTH, "Of the slab, in the checks; else by EN 1992-1-1", None, _LENGTH
    )
    sag_fill: bool = key(FLAG, "Add the concrete that fills the sag", True)
    casting_load: float = key(kinds.AREA_LOAD, "Added during casting", 0.75e-3, Range(0, 0.02))
    least_slab: float = key(LENGTH, "The thinnest slab that passes", 50.0, Range(10, 300))

    k_def: float | None = key(RATIO, "Creep of timber; else by EN 1995-1-1", None, _CREEP)
    k_def_connection: float | None = key(RATIO, "Creep of joints; else twice k_def", None, _CREEP)
    creep_coefficient: float | None = key(RATIO, "The final φ; else by EN 1992-1-1", None, _CREEP)
    shrinkage: float | bool = key(kinds.SHRINKAGE, "The concrete's final strain", True, _STRAIN)
    humidity: float | None = key(RATIO, "Of the air; else by the service class", None, _HUMIDITY)
    age_at_loading: float = key(TIME, "The concrete's age when it is loaded", 28.0, _AGE)
    age_at_drying: float = key(TIME, "The concrete's age when it starts to dry", 7.0, _AGE)
    cement: str = key(WORD, "The cement's class: slow, normal or rapid", "N", ("S", "N", "R"))
    notional_size: float | None = key(LENGTH, "The concrete's h₀; else 2 A / u", None, _LENGTH)

    deflection_instant: float = key(SPAN_SHARE, "Limit on instantaneous deflection", 300.0, _LIMIT)
    deflection_final: float = key(SPAN_SHARE, "Limit on final deflection", 250.0, _LIMIT)
    deflection_total: float = key(SPAN_SHARE, "The same, without a camber", 150.0, _LIMIT)
    deflection_from: str = key(WORD, "From when deflection counts", "start", ("start", "composite"))
    bearing_length: float | None = key(LENGTH, "Of every support, along the beam", None, _LENGTH)
    bearing_width: float | None = key(
        LENGTH, "Across the beam; else the whole width", None, _LENGTH
    )
    hold_down: float | None = key(FORCE, "A support's design resistance to uplift")
    prop_resistance: float | None = key(FORCE, "A prop's design resistance, for one beam")
    f_yk: float = key(STRESS, "The yield strength of the slab's steel", 500.0, Range(200, 700))
    debonding_strain: float = key(RATIO, "Limit for bonded reinforcement", 0.006, Range(1e-4, 0.02))
    bond_strength: float | None = key(STRESS, "The bond's characteristic shear strength")
    # Low for softwood, since a strip's end peels as well as shears.
    bond_energy: float = key(kinds.ENERGY, "The bond's fracture energy", 0.2, Range(0.01, 5))
    interlayer_factor: float | None = key(
        RATIO, "Share of K_ser across a gap", None, Range(0.01, 1)
    )
    crushed_length: float = key(LENGTH, "Of concrete that a dowel crushes", 5.0, Range(0, 100))

    vibration: bool | None = key(FLAG, "Whether it is checked; else in a home's or office's floor")
    vibration_frequency: float = key(kinds.FREQUENCY, "The lowest that passes", 8.0, Range(1, 40))
    vibration_a: float = key(kinds.COMPLIANCE, "Limit a, under a point load", 1.5, Range(0.05, 10))
    vibration_b: float = key(RATIO, "The b of the limit on velocity", 100.0, Range(20, 300))
    damping: float = key(RATIO, "The modal damping ratio", 0.01, Range(1e-3, 0.2))
    floor_width: float | None = key(LENGTH, "The whole floor's width, across the beams")
    transverse_stiffness: float | None = key(
        kinds.PLATE_STIFFNESS, "Of the floor, across the beams"
    )

    def __post_init__(self) -> None:
        check_fields(self)
