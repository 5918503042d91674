from pathlib import Path
from typing import Annotated

import typer

from tccfem.cli import options
from tccfem.cli.endings import FAILS
from tccfem.cli.options import option
from tccfem.io.text import writing
from tccfem.studies.lab.validate import validate
from tccfem.views.studies.validation import validation_blocks, validation_page


def command(
    out: Annotated[Path | None, option("FILE", "Also write it as Markdown.")] = None,
    json: options.Json = False,
) -> None:
    """Compute the published results again, and set them beside the printed ones."""
    validation = validate()
    if out:
        with writing(out) as scratch:
            scratch.write_text(validation_page(validation), encoding="utf-8")
    options.present(validation.to_dict, validation_blocks(validation), json)
    if not validation.ok:
        raise typer.Exit(FAILS)
