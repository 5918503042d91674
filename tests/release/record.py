"""Pin this tree's release in a folder that has its version for a name.

First write the folder `next`, with what is new since the last release: `program.py`, `runs.toml`,
and in `cases/keys` the keys that no example has. Then run this, which puts the record in its place:

    python tests/release/record.py

The record is never changed after that.
"""

import contextlib
import inspect
import json
import runpy
import shutil
import tempfile
import tomllib
from pathlib import Path

import surface

import tccfem

HERE = Path(__file__).resolve().parent
DRAFT, FOLDER = HERE / "next", HERE / tccfem.__version__
PUBLIC = {name: getattr(tccfem, name) for name in tccfem.__all__}
ATTRIBUTES = surface.public_attributes()


def names():
    def described(item):
        if inspect.isclass(item) and issubclass(item, Exception):
            return {"bases": [base.__name__ for base in item.__mro__[1:-1]]}
        # A result is returned, never made by a user.
        return {} if item is tccfem.Result else {"arguments": surface.arguments(item)}

    return {name: described(item) for name, item in PUBLIC.items()}


def promised(kind):
    found = {name for base in kind.__mro__ for name in ATTRIBUTES.get(base, ())}
    if kind in PUBLIC.values() and kind is not tccfem.Result:
        found |= {*surface.arguments(kind)}
    return sorted(found)


def attributes(items, above=()):
    """A tree of attributes. A method's arguments are under "()"."""
    tree = {}
    for kind, item in {type(own): own for own in surface.members(items)}.items():
        is_described_elsewhere = kind in above or (above and kind in PUBLIC.values())
        for name in () if is_described_elsewhere else promised(kind):
            value = getattr(item, name)
            if inspect.ismethod(value):
                tree[name] = {"()": surface.arguments(value)}
            else:
                tree[name] = attributes([value], (*above, kind))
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
    shutil.copytree(DRAFT, FOLDER)
    runs = tomllib.loads((FOLDER / "runs.toml").read_text(encoding="utf-8"))
    cases, sweeps = FOLDER / "cases", FOLDER / "sweeps"
    shutil.copytree(tccfem.example("floor").parent, cases, dirs_exist_ok=True)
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
    shutil.rmtree(DRAFT)


if __name__ == "__main__":
    main()
