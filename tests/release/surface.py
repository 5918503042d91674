"""What a user's program can see of the installed tccfem, as plain data.

`record.py` stores it for a release, and the tests take it again from today's code.
"""

import contextlib
import dataclasses
import inspect
import io
import json
import pkgutil
import re
import shlex
import tomllib
from pathlib import Path

from tccfem.cli import main

PUBLIC = tomllib.loads((Path(__file__).parents[2] / "docs/site/public.toml").read_text("utf-8"))


def public_attributes():
    """By class."""
    listed = PUBLIC["attributes"].items()
    return {pkgutil.resolve_name(f"tccfem.{path}"): names.split() for path, names in listed}


def arguments(function):
    """In order, each as "kind" or "kind = default"."""

    def described(parameter):
        kind, default = parameter.kind.name.lower(), parameter.default
        if default is parameter.empty:
            return kind
        is_plain = isinstance(default, str | int | float | tuple | None)
        return f"{kind} = {repr(default) if is_plain else '...'}"

    parameters = inspect.signature(function).parameters.values()
    internal = PUBLIC["internal"] if inspect.isclass(function) else ()
    return {p.name: described(p) for p in parameters if p.name not in internal and p.name[0] != "_"}


def printed(line):
    """What a command prints, if it has done its work."""
    with contextlib.redirect_stdout(io.StringIO()) as out:
        try:
            main(shlex.split(line))
        except SystemExit as stop:
            status = stop.code
    assert status in (0, 1), line
    return out.getvalue()


def command_names():
    return re.findall(r"(?m)^  (\w+)", printed("--help").partition("Commands:")[2])


def flags(command):
    """From the help: whether each flag takes a value and is required, and its default."""
    options = printed(f"{command} --help").partition("Options:")[2].partition("Commands:")[0]
    found = {}
    for entry in re.split(r"(?m)^  (?=-)", options)[1:]:
        heading, _, text = entry.replace("\n", "  ").partition("  ")
        default = re.search(r"\[default:\s+(.*?)\]", text)
        traits = ["switch" if heading.split()[-1].startswith("-") else "value"]
        traits += [f"default {default[1]}"] if default else []
        traits += ["required"] if "[required]" in text else []
        found |= dict.fromkeys(re.findall(r"(?<!\w)--?[a-z][\w-]*", heading), traits)
    return found


def json_keys(lines):
    """Each key that any of these commands prints, with the types of its values."""
    found = {}
    for line in lines:
        for path, value in _nested(json.loads(printed(f"{line} --json"))):
            kind = "float" if type(value) is int else type(value).__name__
            found.setdefault(path, set()).update([] if value is None else [kind])
    return {path: sorted(kinds) for path, kinds in found.items()}


def _nested(item, path=""):
    if path:
        yield path, item
    # The inputs of a step go by their symbols, which may change.
    if isinstance(item, dict) and not path.endswith("[]/inputs"):
        for key, own in item.items():
            yield from _nested(own, f"{path}/{key}")
    elif isinstance(item, list):
        for own in item:
            yield from _nested(own, f"{path}[]")


def sweep_columns(line):
    return json.loads(printed(f"{line} --out columns.csv --force --json"))["columns"]


def members(items):
    """The objects themselves, or what they hold if they are lists or dictionaries."""
    for item in items:
        if type(item) in (list, tuple, dict):
            yield from members(item.values() if isinstance(item, dict) else item)
        elif item is not None:
            yield item


def stated(item):
    """A beam as nested dictionaries, less the values that are defaults."""
    if dataclasses.is_dataclass(item):
        fields = (f for f in dataclasses.fields(item) if f.name in arguments(type(item)))
        values = ((f, getattr(item, f.name)) for f in fields)
        return {f.name: stated(value) for f, value in values if value != f.default}
    return [stated(own) for own in item] if isinstance(item, list | tuple) else item
