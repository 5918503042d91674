"""Pin the installed release in the folder of its version.

Write that folder's `program.py` and `runs.toml` first, starting from the last release's. Then, in a
checkout of the release and with the Python that has it installed:

    python tests/release/record.py

The folder is never changed after that.
"""

import contextlib
import dataclasses
import inspect
import json
import re
import runpy
import shutil
import tempfile
import tomllib
from pathlib import Path

import surface

import tccfem

HERE = Path(__file__).resolve().parent
FOLDER = HERE / tccfem.__version__
MANUAL = (HERE.parents[1] / "docs" / "python.md").read_text(encoding="utf-8")
PUBLIC = {name: getattr(tccfem, name) for name in tccfem.__all__}


def names():
    def described(item):
        if inspect.isclass(item) and issubclass(item, Exception):
            return {"bases": [base.__name__ for base in item.__mro__[1:-1]]}
        # A result is returned, never made by a user.
        return {} if item is tccfem.Result else {"arguments": surface.arguments(item)}

    return {name: described(item) for name, item in PUBLIC.items()}


def promised(kind):
    """An input's fields. Of a result, what the manual, its docstring or a JSON key names.

    A study also keeps all its fields, and whatever has a docstring of its own.
    """
    found = {*getattr(kind, "_fields", ())}
    is_solution = kind.__module__.startswith(("tccfem.fe", "tccfem.result"))
    if dataclasses.is_dataclass(kind) and not is_solution:
        found |= {field.name for field in dataclasses.fields(kind)}
    if not kind.__module__.startswith("tccfem.beam"):
        keys = (FOLDER / "keys.json").read_text(encoding="utf-8")
        found |= {*re.findall(r"[`./](\w+)", MANUAL + keys + (inspect.getdoc(kind) or ""))}
    if kind.__module__.startswith("tccfem.studies"):
        found |= {name for name, member in vars(kind).items() if inspect.getdoc(member)}
    return sorted(name for name in found - surface.INTERNAL if name[0] != "_")


def attributes(items, top=True):
    """A tree of attributes. A method's arguments are under "()"."""
    tree = {}
    for item in {type(own): own for own in surface.members(items)}.values():
        kind = type(item)
        is_described_elsewhere = kind in PUBLIC.values() and not top
        if not kind.__module__.startswith("tccfem") or is_described_elsewhere:
            continue
        for name in promised(kind):
            if not hasattr(item, name):
                continue
            value = getattr(item, name)
            is_method = inspect.ismethod(value)
            tree[name] = (
                {"()": surface.arguments(value)} if is_method else attributes([value], False)
            )
    return tree


class StopError(Exception):
    pass


def write_sweep(arguments, stop_after=None):
    def progress(done, rows):
        if stop_after is not None and done >= stop_after:
            raise StopError

    with contextlib.suppress(StopError):
        tccfem.sweep(**arguments, progress=progress)


def store(name, record):
    """One entry a line."""
    lines = (f"{json.dumps(key)}: {json.dumps(value)}" for key, value in record.items())
    (FOLDER / f"{name}.json").write_bytes(("{\n" + ",\n".join(lines) + "\n}\n").encode())


def main():
    runs = tomllib.loads((FOLDER / "runs.toml").read_text(encoding="utf-8"))
    cases, sweeps = FOLDER / "cases", FOLDER / "sweeps"
    shutil.copytree(tccfem.example("floor").parent, cases)
    beams = {path.relative_to(cases).as_posix(): path for path in sorted(cases.rglob("*.toml"))}
    store("beams", {name: surface.stated(tccfem.load_case(path)) for name, path in beams.items()})
    store("names", names())
    store("flags", {name: surface.flags(name) for name in ["", *surface.command_names()]})
    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
        shutil.copytree(cases, ".", dirs_exist_ok=True)
        store("keys", {name: surface.json_keys(lines) for name, lines in runs["json"].items()})
        store("columns", {line: surface.sweep_columns(line) for line in runs["columns"]})
        made = runpy.run_path(str(FOLDER / "program.py"))
        store("attributes", {name: attributes([made[name]]) for name in runs["objects"]})
    sweeps.mkdir(exist_ok=True)
    with contextlib.chdir(sweeps):
        for arguments in runs["finished"]:
            write_sweep(arguments)
        for arguments in runs["unfinished"]:
            write_sweep(arguments, stop_after=2)


if __name__ == "__main__":
    main()
