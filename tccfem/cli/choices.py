"""The options that list what `optimize` and `spans` choose from."""

from typing import Annotated, Any

from tccfem.cli.options import option


def choices(example: str) -> Any:
    return option("A,B,...", f"To choose from, as in {example}.")


Depths = Annotated[str, option("A,B,...", "Of the joist: 240mm,280mm or 200mm:400mm:40mm.")]
Widths = Annotated[str, option("A,B,...", "Of the joist, likewise.")]
Thicknesses = Annotated[str, option("A,B,...", "Of the slab, likewise.")]


def listed(text: str) -> list[str]:
    return [item.strip() for item in text.split(";" if ";" in text else ",") if item.strip()]
