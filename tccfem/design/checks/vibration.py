"""The rules for a floor's vibration, as functions of its `Response`. They never look at a beam."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from tccfem.beam import Design
from tccfem.beam.along import per_beam
from tccfem.beam.worked import Source, Worked, steps
from tccfem.design.checks.record import Check, compared
from tccfem.design.codes import vibration
from tccfem.design.codes.vibration import AUSTRIAN, DRAFT
from tccfem.design.strengths import choice
from tccfem.result.quantity import Quantity

FREQUENCY = Check(Quantity("floor_frequency"), clause="EN 1995-1-1 7.3.3(1)")
STIFFNESS = Check(Quantity("floor_stiffness"), clause="EN 1995-1-1 Eq. (7.3)")
VELOCITY = Check(Quantity("floor_velocity"), clause="EN 1995-1-1 Eq. (7.4)")
ACCELERATION = Check(Quantity("floor_acceleration"))


class Response(NamedTuple):
    """How a floor answers a step: in Hz, mm under 1 kN, and kg.

    `aspect` is the r of the second generation, which tells how close its modes lie.
    """

    frequency: Worked
    deflection: Worked
    modal_mass: Worked
    aspect: Worked


class Use(NamedTuple):
    """What the defaults go by."""

    home: bool
    joisted: bool


class Rating(NamedTuple):
    """`wanted` is a level or a class. `at` gives the checks of any of the `levels`."""

    checks: list[Check]
    wanted: str
    levels: list[str]
    at: Callable[[str, Design], list[Check]]

    @property
    def reached(self) -> str | None:
        """The best that one floor meets, by the rules' own limits whatever the user's are."""
        usual = Design()
        met = (n for n in self.levels if all(c.status == "passes" for c in self.at(n, usual)))
        return next(met, None)


def second_generation(floor: Response, design: Design, use: Use) -> Rating:
    f_w = walking_frequency(design, use)
    k_imp = vibration.higher_modes.worked(r=floor.aspect)
    eta = (vibration.decay_of_joists if use.joisted else vibration.decay).worked(k_imp=k_imp)
    inputs = {"M_star": floor.modal_mass, "damping": damping_ratio(design, use), "r": floor.aspect}
    a_rms = vibration.acceleration.worked(**inputs)
    v_rms = vibration.velocity.worked(f_1=floor.frequency, f_w=f_w, k_imp=k_imp, eta=eta, **inputs)

    def at(level: str, own: Design) -> list[Check]:
        factor, most = vibration.LEVELS[level]
        R = Worked("R", factor, "", DRAFT, Source.SECOND_HAND, f"level {level}")
        resonant = per_beam(np.maximum(vibration.RESONANT_BELOW, 4 * f_w.value))
        limits = resonant, most, vibration.acceleration_limit.worked(R=R)
        velocity = compared(VELOCITY, v_rms, vibration.rms_velocity_limit.worked(R=R))
        return [*_shared_checks(floor, a_rms, own, DRAFT, *limits), replace(velocity, clause=DRAFT)]

    wanted = design.vibration_level or ("IV" if use.home else "III")
    return Rating(at(wanted, design), wanted, list(vibration.LEVELS), at)


def austrian(floor: Response, design: Design, use: Use) -> Rating:
    a_rms = vibration.austrian_acceleration.worked(
        f_1=floor.frequency, M_star=floor.modal_mass, damping=damping_ratio(design, use)
    )

    def at(name: str, own: Design) -> list[Check]:
        resonant, most, felt = vibration.CLASSES[name]
        a_max = Worked("a_max", felt, "m/s²", AUSTRIAN, Source.SECOND_HAND, f"class {name}")
        a_max = a_max if name == "I" else a_max.recalled("design.vibration_acceleration")
        return _shared_checks(floor, a_rms, own, AUSTRIAN, resonant, most, a_max)

    wanted = design.vibration_class or "I"
    return Rating(at(wanted, design), wanted, list(vibration.CLASSES), at)


def _shared_checks(
    floor: Response,
    a_rms: Worked,
    design: Design,
    clause: str,
    resonant: float,
    most: float,
    a_max: Worked,
) -> list[Check]:
    """A floor below the frequency `resonant` is judged by its acceleration."""

    def limit(symbol: str, value: float, unit: str) -> Worked:
        return Worked(symbol, value, unit, clause, Source.SECOND_HAND)

    w_max = _own_or(design, "vibration_a", limit("w_max", most, "mm/kN"))
    f_lim = _own_or(design, "vibration_frequency", limit("f_lim", resonant, "Hz"))
    lowest = limit("f_min", vibration.LOWEST_FREQUENCY, "Hz")
    found = [reaches(floor.frequency, lowest), compared(STIFFNESS, floor.deflection, w_max)]
    if np.any(slow := floor.frequency.value < f_lim.value):
        a_max = _own_or(design, "vibration_acceleration", a_max)
        working = steps(floor.frequency, f_lim, a_max, a_rms)
        found.append(replace(compared(ACCELERATION, a_rms, a_max), working=working, only=slow))
    return [replace(check, clause=clause) for check in found]


def walking_frequency(design: Design, use: Use) -> Worked:
    usual = vibration.WALKING_AT_HOME if use.home else vibration.WALKING_ELSEWHERE
    proposed = Worked("f_w", usual, "Hz", "a proposal", Source.PAPER)
    return _own_or(design, "walking_frequency", proposed)


def damping_ratio(design: Design, use: Use) -> Worked:
    usual = vibration.DAMPING[use.joisted, design.screed_thickness is not None]
    return _own_or(
        design, "damping", Worked("damping", usual, "", DRAFT).recalled("design.damping")
    )


def _own_or(design: Design, key: str, rule: Worked) -> Worked:
    return choice(design, key, rule.unit).called(rule.symbol) if design.insists(key) else rule


def reaches(f_1: Worked, least: Worked) -> Check:
    """Here the limit is what is demanded, and the floor's own value must reach it."""
    return replace(compared(FREQUENCY, least, f_1), working=steps(least, f_1))
