"""How the form arranges and names things. A key or table that is not named here is still shown."""

import re
from typing import Any

from tccfem.io.case.schema import LISTS

STAGES = "Building stages"
SECTIONS = {
    "Span and supports": ("beam", "support", "notched_end"),
    "Section": ("part", "material"),
    "Connectors": ("connection",),
    "Reinforcement": ("reinforcement",),
    "Loads": ("load",),
    STAGES: ("prop",),
    "Design data": ("design",),
    "Fire": ("fire",),
    "Damage": ("damage",),
    "Whole floor": ("floor",),
    "Project": ("project",),
}
ABOUT = {
    "Section": "The parts, from the top down.",
    "Connectors": "There is one joint between each two parts.",
    STAGES: "A slab that is cast on props all along needs nothing here. Otherwise say which parts "
    "carry each load as it comes, and add any prop.",
    "Fire": "Give a duration, such as R60, to check the beam in a fire.",
    "Whole floor": "Give a number of beams to solve the whole floor, and not one beam of it.",
}
OF_STAGES = ("carried_by", "stays")  # keys of a load that stand in that section
# The keys that most jobs need, in their order. Those that are required or given join them.
USUAL = {
    "": ("title",),
    "beam": ("span", "length", "spacing"),
    "support": ("at", "type"),
    "part": ("name", "material", "width", "height"),
    "material": ("grade", "kind", "E"),
    "connection": (
        *("type", "stiffness", "resistance", "diameter", "f_uk", "angle", "penetration"),
        *("embedment", "f_tensk", "depth", "length", "spacing", "rows", "gap"),
    ),
    "zones": ("first", "to", "spacing"),
    "reinforcement": ("name", "part", "material", "width", "height", "diameter", "z", "from", "to"),
    "load": ("name", "type", "value", "at", "action", "category", "carried_by"),
    "prop": ("at", "lift"),
    "damage": ("part", "from", "to", "depth", "strength"),
    "design": ("annex", "service_class", "bearing_length", "floor_width"),
    "floor": ("beams", "edges"),
    "project": ("name", "number", "author", "checker", "date"),
}
_NEEDLESS_WITH = {
    "connection.stiffness": ("type",),
    "connection.resistance": ("type",),
    "connection.spacing": ("zones", "positions"),
    "material.kind": ("grade",),
    "material.E": ("grade",),
    "part.height": ("layers", "outline", "section"),
    "part.width": ("outline", "section"),
}
_LABELS = {
    "at": "Position",
    "value_end": "Value at its end",
    "density_dry": "Dry density",
    "zones.first": "First connector at",
    "zones.to": "Zone ends at",
    "connection.penetration": "Length in lower part",
    "connection.embedment": "Length in upper part",
    "connection.stiffness": "Stiffness K_ser",
    "y": "Across, y",
    "z": "Centroid level z",
    "gap": "Boards between",
    "annex": "National annex",
    "beam.spacing": "Beam spacing",
    "connection.spacing": "Connector spacing",
    "connection.f_uk": "Steel strength f_uk",
    "connection.f_tensk": "Tensile resistance f_tensk",
    "connection.f_axk": "Withdrawal strength f_axk",
    "connection.angle": "Angle to the grain, °",
    "material.E": "Modulus E",
    "floor.beams": "Number of beams",
    "design.use_6_10ab": "Use (6.10a) and (6.10b)",
    "design.imposed_in_6_10a": "Imposed loads in (6.10a)",
    "design.deflection_instant": "Limit on deflection at first",
    "design.deflection_final": "Limit on final deflection",
}
_ITEMS = {
    "connection": "joint",
    "zones": "zone",
    "damage": "damaged length",
    "foschi": "Foschi's law",
}
_GREEK = {"gamma": "γ", "psi": "ψ", "alpha": "α", "xi": "ξ", "nu": "ν"}
NO_CHOICE = {"connection.type": "tested values"}


def is_usual(table: str, key: str, given: dict[str, Any]) -> bool:
    """Whether most jobs need it, in a table that has what is `given`."""
    if (table, key) == ("load", "category"):
        return str(given.get("action")).casefold() == "imposed"
    if (table, key) == ("load", "action") and given.get("type") == "self_weight":
        return False
    needless = any(other in given for other in _NEEDLESS_WITH.get(f"{table}.{key}", ()))
    return key in USUAL.get(table, ()) and not needless


def label(table: str, key: str) -> str:
    """A symbol keeps its underscore, which the page sets as a subscript."""
    if found := _LABELS.get(f"{table}.{key}") or _LABELS.get(key):
        return found
    if symbol := re.fullmatch(rf"({'|'.join(_GREEK)}|[A-Za-z])(?:_(.+)|(\d*))", key):
        below = (symbol[2] or symbol[3]).replace("_", ",")
        return _GREEK.get(symbol[1], symbol[1]) + f"_{below}" * bool(below)
    return key.replace("_", " ").capitalize()


def item_name(table: str) -> str:
    return _ITEMS.get(table, table.replace("_", " "))


def sections(tables: list[str]) -> dict[str, tuple[str, ...]]:
    placed = {table for own in SECTIONS.values() for table in own}
    others = (table for table in (*tables, *LISTS) if table not in placed)
    return SECTIONS | {item_name(table).capitalize(): (table,) for table in others}
