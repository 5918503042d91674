from pathlib import Path
from typing import Annotated

from tccfem.cli import options
from tccfem.cli.options import option
from tccfem.studies.schedule import schedule
from tccfem.views.blocks import Text
from tccfem.views.studies.schedule import schedule_blocks
from tccfem.views.text.words import name_of


def command(
    case: options.Case,
    out: Annotated[Path | None, option("FILE", "Save it as a .csv file.")] = None,
    settings: options.Set = None,
    drawing: options.Plot = None,
    json: options.Json = False,
) -> None:
    """List and draw where each connector goes, for the builder."""
    with options.opened(case, settings) as beam:
        found = schedule(beam)
    blocks = [Text(name_of(beam), "bold"), *schedule_blocks(found)]
    if out:
        found.write(out)
        blocks.append(Text(f"\nWrote {out}."))
    options.present(found.to_dict, blocks, json, drawing)
