"""What one beam costs, in money or in carbon, by the user's own unit values."""

import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from tccfem.beam import Beam, Material
from tccfem.beam.values import require
from tccfem.errors import InputError, given_as, require_among
from tccfem.io.numbers import split_number, tidy
from tccfem.io.units import Dimension, is_unit, read_unit
from tccfem.layout.bond import is_cast_in
from tccfem.layout.doubts import slab_left_out

CONNECTORS = "connectors"
EACH = "each"
# What an amount is measured in, and that unit in mm and kg.
_UNITS = {
    Dimension(length=3): ("m³", 1e9),
    Dimension(mass=1): ("kg", 1),
    Dimension(length=1): ("m", 1e3),
}
_ARITHMETIC = re.compile(r"[kKM]|[-+*x×%].*\d.*|%")  # as in 1.2k or 2x3


class Rate(NamedTuple):
    value: float
    per: str


@dataclass(frozen=True)
class Item:
    """A line of a bill: so much of a member or of a joint's connectors, at that `unit_value`."""

    name: str
    amount: float
    unit: str
    unit_value: float
    total: float


class _Member(NamedTuple):
    name: str
    material: Material
    area: float
    length: float


@dataclass(frozen=True)
class Rates:
    """For each member by its name, and each joint by its index. `unit` is the user's word."""

    members: dict[str, Rate]
    joints: dict[int, Rate]
    unit: str

    @classmethod
    def read(cls, values: Mapping[str, object], beam: Beam, key: str) -> "Rates":
        """A member's own value wins over its material's, and a joint's over that of all."""
        members = list(_members(beam))
        joints = {n: _joint_name(n) for n, laid in enumerate(beam.connectors) if laid}
        names = [own.name for own in members] + [own.material.name for own in members]
        names += [CONNECTORS, *joints.values()] * bool(joints)
        given, units = {}, set()
        for name, text in values.items():
            problem = "names no part, reinforcement, material or connectors of this beam"
            require_among(name, dict.fromkeys(filter(None, names)), problem, f"{key} {name}")
            with given_as(f"{key} {name}", text):
                given[name], unit = _rate(str(text))
            units |= {unit} - {""}
        problem = f"has values in {' and in '.join(sorted(units))}: give them all in one"
        require(len(units) <= 1, problem, key)

        def rate(name: str, group: str, allowed: list[str], example: str) -> Rate:
            used = name if name in given else group
            if used not in given:
                problem = f"is missing: give {example}, or 0 for what is not to count"
                raise InputError(problem, f"{key} {group if group == CONNECTORS else name}")
            own = given[used]
            if own == Rate(0.0, EACH):
                return Rate(0.0, allowed[0])
            require(own.per in allowed, f"{example} is wanted", f"{key} {used}", values[used])
            return own

        found = {}
        for own in members:
            allowed = ["m³", "kg"] + ["m"] * any(own.name == r.name for r in beam.reinforcement)
            example = f"a value per {' or per '.join(allowed)}, as in {own.name}=VALUE/m3"
            found[own.name] = rate(own.name, own.material.name, allowed, example)
            weighed = found[own.name].per != "kg" or own.material.value("density") is not None
            problem = "is missing, and a value per kg needs it"
            require(weighed, problem, f"material.{own.material.name}.density")
        example = f"a value for each one, as in {CONNECTORS}=VALUE"
        each = {n: rate(name, CONNECTORS, [EACH], example) for n, name in joints.items()}
        return cls(found, each, "".join(units))

    def of_members(self, beam: Beam) -> Iterator[Item]:
        for name, material, area, length in _members(beam):
            volume, density = area * length / 1e9, material.value("density") or math.nan
            value, per = self.members[name]
            amount = {"m³": volume, "kg": volume * density, "m": length / 1e3}[per]
            yield Item(name, amount, per, value, amount * value)

    def of_connectors(self, counts: Mapping[int, int]) -> Iterator[Item]:
        for index, count in counts.items():
            name, value = (
                _joint_name(index) if len(counts) > 1 else CONNECTORS,
                self.joints[index].value,
            )
            yield Item(name, count, EACH, value, count * value)


def not_counted(beam: Beam) -> list[str]:
    cast = any(part.material.kind == "concrete" for part in beam.parts)
    listed = any(is_cast_in(beam, placed) for placed in beam.placements)
    topics = {
        f"the slab's steel{', other than what the case lists' * listed}": cast,
        "the concrete that fills a sag or a notch": cast,
        "formwork and props": cast or beam.props,
        "the interlayer": any(joint.gap for joint in beam.connections),
        "a glued or continuous joint": not all(beam.connectors),
        "the reinforcement's glue, grooves and clamps": any(r.glue for r in beam.reinforcement),
        "timber past the supports' centres, waste, finishes, and any labour that the values leave out": True,
    }
    return [topic for topic, applies in topics.items() if applies]


def _joint_name(index: int) -> str:
    return f"connection.{index + 1}"


def _members(beam: Beam) -> Iterator[_Member]:
    """The top part runs from beam to beam, wherever the checks weigh it so."""
    for part in beam.parts:
        beside = slab_left_out(beam) / part.shape.width if part is beam.parts[0] else 0.0
        yield _Member(part.name, part.material, part.shape.area * (1 + beside), beam.length)
    for own in beam.placements:
        yield _Member(own.item.name, own.item.material, own.shape.area, own.end - own.start)


def _rate(text: str) -> tuple[Rate, str]:
    """Reads "900/m3", "900 EUR/m³", "€900/m3", "0.12 kgCO2e/kg" and "2.5", with the user's unit."""
    require(len(text) <= 100, "is too long")
    lead, figures = re.split(r"(?=[-+.,0-9])|$", tidy(text), maxsplit=1)
    number, rest = split_number(figures)
    require(math.isfinite(number) and number < 1e15, "is too large")
    problem = "must not be negative, or the search would seek the most of it: leave credits out"
    require(number >= 0, problem)
    unit, slash, per = (own.strip() for own in rest.replace(" per ", "/").partition("/"))
    unit = " ".join(f"{lead} {unit}".replace("^", "").split())
    problem = f'has "{unit}" after its number: write the value out, since a unit is only shown'
    require(not _ARITHMETIC.fullmatch(unit), problem)
    if not slash or per.casefold() in (EACH, "piece", "pc"):
        return Rate(number, EACH), unit.removesuffix(EACH).strip()
    size, dimension = read_unit(per) if is_unit(per) else (1.0, Dimension())
    require(dimension in _UNITS, "must be per volume, mass or length, as in VALUE/m3 or VALUE/kg")
    name, whole = _UNITS[dimension]
    return Rate(number * (whole / size), name), unit
