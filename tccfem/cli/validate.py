from pathlib import Path
from typing import Annotated

import typer

from tccfem.cli import options
from tccfem.io.text import writing
from tccfem.studies.lab.validate import validate
from tccfem.views.studies.validation import show_validation, validation_page


def command(
    out: Annotated[
        Path | None, typer.Option("--out", metavar="FILE", help="Also write it as Markdown.")
    ] = None,
    json: options.Json = False,
) -> None:
    """Compute the published results again, and set them beside the printed ones."""
    validation = validate()
    if out:
        with writing(out) as scratch:
            scratch.write_text(validation_page(validation), encoding="utf-8")
    if json:
        options.print_json(validation.to_dict())
    else:
        show_validation(validation)
    if not validation.ok:
        raise typer.Exit(1)
