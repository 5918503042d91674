from pathlib import Path
from typing import Annotated

import typer

from tccfem.cli import options, terminal
from tccfem.cli.options import option
from tccfem.errors import InputError
from tccfem.io.case.examples import PUBLISHED, example, examples
from tccfem.io.guard import note_input, require_free
from tccfem.io.text import writing
from tccfem.views.blocks import Table


def command(
    name: Annotated[
        str | None, typer.Argument(metavar="[EXAMPLE]", help="Which one. Without it, list them.")
    ] = None,
    out: Annotated[Path | None, option("FILE", "By default EXAMPLE.toml.")] = None,
    force: options.Force = False,
) -> None:
    """List the examples, or write one as a commented case file to start from."""
    if name is None and out is None:
        terminal.say("Write one of these with, say, `tccfem new floor`.")
        lists = {"Examples": examples(), "From the papers": examples(PUBLISHED)}
        terminal.show(
            Table(title, ["name", "title"], own.items(), 2) for title, own in lists.items()
        )
        return
    if name is not None and name.endswith(".toml") and out is None:
        # `tccfem new beam.toml` asks for a file of that name.
        out = Path(name)
        name = out.stem if out.stem in examples() | examples(PUBLISHED) else None
    source = example(name or "floor")
    target = out or Path(source.name)
    files, then = {target: source}, f"Edit it, then run: tccfem compare {target}"
    if (readings := source.with_suffix(".csv")).exists():
        table = target.parent / f"{target.stem}.csv"
        if target.suffix.lower() == ".csv":
            raise InputError("is the name of this example's table: end it in .toml", file=str(out))
        files, then = {table: readings, **files}, f"Run: tccfem lab {target} {table}"
    elif "[design]" in source.read_text(encoding="utf-8"):
        then = f"Edit it, then run: tccfem check {target}"
    for path, original in files.items():
        note_input(original)
        require_free(path, force)
    for path, original in files.items():
        with writing(path) as scratch:
            scratch.write_bytes(original.read_bytes())
    terminal.say(f"Wrote {' and '.join(map(str, reversed(files)))}. {then}")
