"""What each unconfirmed rule is about, by the key that overrides it."""

from tccfem.beam.worked import Worked

MEANINGS = {
    "connection.resistance": "in the rule for a connector's resistance",
    "connection.effective_spacing": "the effective spacing of unevenly spaced connectors",
    "connection.stiffness": "in the rule for a connector's slip modulus",
    "design.crack_width": "the widest crack allowed",
    "design.crossing_distance": "the distance between crossed screws, in diameters",
    "design.damping": "the floor's damping ratio",
    "design.effective_width": "the length that sets the effective width",
    "design.fire_psi": "the factor on the leading load in fire",
    "design.interlayer_factor": "the share of a connector's stiffness that an interlayer leaves",
    "design.joisted": "the factor on a joisted floor's velocity",
    "design.k_cr": "the share of the timber's width that carries shear",
    "design.k_e1": "the factor on the frequency of two spans",
    "design.k_sys": "the system factor on the strength of CLT",
    "design.least_slab": "the least thickness of a slab",
    "design.notch_clearance": "the timber in front of a notch, in notch depths",
    "design.notch_uplift": "the share of a notch's force that lifts the slab",
    "design.slab_point_load": "the point load on the slab",
    "design.sustained_share": "the share of the reinforcement's strength for lasting stress",
    "design.vibration_a": "the limit on the deflection under 1 kN",
    "design.vibration_acceleration": "the limit on the floor's acceleration",
    "design.vibration_b": "the base of the limit on the floor's velocity",
    "design.vibration_rules": "one beam's deflection under 1 kN",
    "fire.fall_off": "in the charring of CLT whose layers fall off",
    "fire.gamma_c": "the partial factor for concrete in fire",
    "fire.glue_holds": "the share of a glued joint that is left in fire",
    "fire.steel_factor": "the share of the steel's strength that is left in fire",
    "fire.stiffness_factor": "the share of a joint's stiffness that is left in fire",
    "fire.strength_factor": "the share of a connector that is left in fire",
}


def rule_in_words(step: Worked) -> str:
    """Any other unconfirmed value is a national one."""
    meaning = MEANINGS.get(step.override, "a value of the national annex")
    meaning = "the friction in the joint" if step.symbol == "mu" else meaning
    return f"{step.symbol}, {meaning} (to override: {step.override})"
