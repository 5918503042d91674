"""The columns of a sweep in an engineer's words."""

from tccfem.io.case.schema import LISTS, OPTIONAL, TOP
from tccfem.result.quantity import Quantity

_KEYS = {"at": "position", "from": "start", "to": "end", "first": "first connector"}
_ITEMS = {"connection": "joint", "zones": "zone", "layers": "layer", "positions": "position"}
_RATIOS = {"ratio": "largest ratio", "by_hand": "ratio by hand", "by_elements": "ratio by elements"}
_RESULTS = {
    "camber": "{} camber",
    "frequency": "frequency {}",
    "largest_unclamped": "largest prestress without clamps, {}",
    "prop_force": "force in prop {}",
}


def path_words(path: str) -> str:
    """Such as "spacing of joint 1". A table's heading that is no path stays as it is."""
    table, _, rest = path.partition(".")
    if not rest or table not in TOP:
        return path
    if path == "beam.spacing":
        return "spacing of the beams"
    if table not in (*LISTS, "material"):
        return _key_words(rest) + f" of the {table}" * (table in OPTIONAL)
    item, *steps = rest.split(".")
    if table == "material":  # a grade's name may hold dots
        item, *steps = rest.rsplit(".", 1)
    owners = [f"{_ITEMS.get(table, _key_words(table))} {item}" if item.isdigit() else item]
    for step in steps:
        if step.isdigit():
            owners[-1] = f"{_ITEMS.get(owners[-1], owners[-1])} {step}"
        else:
            owners.append(_key_words(step))
    return " of ".join(reversed(owners))


def result_words(column: str) -> str:
    """Of a column of numbers, "MODEL.QUANTITY", without the model."""
    model, _, name = column.partition(".")
    kind, _, member = name.partition(":")
    if name in _RATIOS:
        return _RATIOS[name]
    if model in ("check", "fire"):
        by, _, name = name.partition(".")
        what = "minutes in fire" if model == "fire" else f"{_label(name, ', ')}: ratio"
        return f"{what} by {by}"
    if model == "capacity":
        time, _, limit = member.partition(":")
        at = f" by {_label(limit)}" * bool(limit)
        return f"{time} {kind}{' capacity' * (kind != 'stiffness')}{at}"
    return _RESULTS[kind].format(member) if kind in _RESULTS else _label(name)


def is_ratio(column: str) -> bool:
    """Whether a beam fails where it exceeds 1."""
    model, _, name = column.partition(".")
    return model == "check" or name in _RATIOS


def _key_words(key: str) -> str:
    """A symbol such as f_uk or gamma_M keeps its underscore."""
    is_symbol = any(len(word) < 3 and word not in ("of", "by") for word in key.split("_"))
    return _KEYS.get(key, key if is_symbol else key.replace("_", " "))


def _label(name: str, link: str = " in ") -> str:
    """A column's name no longer tells that its member is a joint's number."""
    kind, _, member = name.partition(":")
    return Quantity(kind, int(member) if member.isdecimal() else member).label(link)
