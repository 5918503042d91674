"""Connectors by description: which keys each type takes, and the slip modulus that follows."""

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from tccfem.beam.design import Design
from tccfem.beam.part import Part
from tccfem.beam.values import Value, require, require_choice, require_given, require_positive

if TYPE_CHECKING:
    from tccfem.beam.connectors.connection import Connection

_DOWEL_KEYS = ("diameter", "f_uk", "rows", "penetration")
TYPES = {
    "dowel": _DOWEL_KEYS,
    "bolt": _DOWEL_KEYS,
    "notch": ("depth", "length", "width", "tie_resistance"),
}
MAX_INTERLAYER = 30.0


def check_description(connection: "Connection") -> None:
    kind = connection.type
    if kind is not None:
        require_choice(kind, TYPES, "type")
    for key in (*_DOWEL_KEYS, *TYPES["notch"]):
        if (value := getattr(connection, key)) is not None:
            owner = '"dowel" or "bolt"' if key in _DOWEL_KEYS else '"notch"'
            require(key in TYPES.get(kind or "", ()), f"needs type = {owner}", key, value)
            require_positive(**{key: value})
    if kind == "notch":
        require_given(depth=connection.depth, length=connection.length)
        sizes: dict[str, Value] = {"depth": connection.depth, "length": connection.length}
        for key, least in (("depth", 20), ("length", 150)):
            problem = f"must be at least {least} mm: CEN/TS 19103 has no rule for a smaller notch"
            require(sizes[key] >= least, problem, key, sizes[key])
    elif kind is not None:
        require_given(diameter=connection.diameter)
        diameter: Value = connection.diameter
        problem = (
            "must be from 6 to 30 mm, the range of EN 1995-1-1, 8.5 and 8.6; for any other "
            "fastener leave out type, and give its tested stiffness and resistance"
        )
        require((diameter >= 6) & (diameter <= 30), problem, "diameter", diameter)
        if connection.rows is not None:
            require(connection.rows % 1 == 0, "must be a whole number", "rows", connection.rows)


def dowel_slip_modulus(*, density: Value, diameter: Value, to_concrete: bool) -> Value:
    """EN 1995-1-1:2004, Table 7.1 and 7.1(3): K_ser in N/mm, from the mean density in kg/m³."""
    return (2 if to_concrete else 1) * density**1.5 * diameter / 23


def interlayer_factor(*, diameter: Value, gap: Value) -> Value:
    """The share of K_ser that is left across an interlayer.

    It is the lower of CEN/TS 19103's 0.7 and the loss of a dowel that bends over a length of
    4.34 d + 0.88 gap (Gelfi, Giuriani and Marini, 2002). With 0.7 alone, the longer lever arm
    would make an ordinary floor stiffer for having boards in it.
    """
    bending = (1 + 0.88 * gap / (4.34 * diameter)) ** -3
    return np.where(gap > 0, np.minimum(0.7, bending), 1.0)[()]


def notch_slip_modulus(*, depth: Value, width: Value) -> Value:
    """CEN/TS 19103: 1000 N/mm per mm of width at a depth of 20 mm, and 1500 from 30 mm on."""
    return width * np.interp(depth, (20, 30), (1000, 1500))


def notch_width(connection: "Connection", timber: Part) -> Value:
    return timber.shape.width if connection.width is None else connection.width


def with_stiffness(
    connection: "Connection", upper: Part, lower: Part, design: Design
) -> "Connection":
    """The connection with the K_ser of its description, unless it was given one."""
    if connection.type is None:
        return connection
    _require_fit(connection, upper, lower)
    if (
        connection.stiffness is not None
        and connection.stiffness is not connection.derived_stiffness
    ):
        return connection
    if connection.type == "notch":
        problem = "has no rule with a notch: give the tested stiffness"
        require(connection.gap == 0, problem, "gap", connection.gap)
        stiffness = notch_slip_modulus(depth=connection.depth, width=notch_width(connection, lower))
    else:
        stiffness = _dowel_stiffness(connection, upper, lower, design)
    # Unlike Python's floats, numpy's are still one object after pickling.
    stiffness = np.multiply(stiffness, 1.0)
    return replace(connection, stiffness=stiffness, derived_stiffness=stiffness)


def _require_fit(connection: "Connection", upper: Part, lower: Part) -> None:
    above = ("concrete",) if connection.type == "notch" else ("concrete", "timber")
    fits = upper.material.kind in above and lower.material.kind == "timber"
    problem = (
        f"is for {' or '.join(above)} on timber: for {upper.material.kind} on "
        f"{lower.material.kind} leave it out, and give the tested stiffness and resistance"
    )
    require(fits, problem, "type", connection.type)
    height, width = lower.shape.height, lower.shape.width
    for key, most in (("penetration", height), ("depth", height / 2), ("width", width)):
        if (value := getattr(connection, key)) is not None:
            problem = f'is too large for "{lower.name}": at most {np.min(most):g} mm fits'
            require(value <= most, problem, key, value)
    if connection.type == "notch" and lower.outline is not None:
        require(connection.width is not None, "is missing: a drawn section needs it", "width")


def _dowel_stiffness(connection: "Connection", upper: Part, lower: Part, design: Design) -> Value:
    timbers = [part.material for part in (upper, lower) if part.material.kind == "timber"]
    for timber in timbers:
        problem = f'needs the mean density of "{timber.name}": give it, a grade, or a stiffness'
        require(timber.value("density") is not None, problem, "type", connection.type)
    density = (timbers[0].value("density") * timbers[-1].value("density")) ** 0.5  # Eq. (7.1)
    diameter, gap = connection.diameter, connection.gap
    if design.interlayer_factor is None:
        problem = f"is past the rule's {MAX_INTERLAYER:g} mm: give the stiffness tested with it"
        require(gap <= MAX_INTERLAYER, problem, "gap", gap)
        left = interlayer_factor(diameter=diameter, gap=gap)
    else:
        left = np.where(gap > 0, design.interlayer_factor, 1.0)[()]
    one = dowel_slip_modulus(density=density, diameter=diameter, to_concrete=len(timbers) == 1)
    return one * left * (1 if connection.rows is None else connection.rows)
