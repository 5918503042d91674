"""The options that list what `optimize` and `spans` choose from."""

from typing import Annotated, Any

from tccfem.cli.options import option


def choices(example: str) -> Any:
    return option("A,B,...", f"To choose from, as in {example}.")


Depths = Annotated[
    list[str] | None, option("A,B,...", "Of the joist: 240mm,280mm or 200mm:400mm:40mm.")
]
Widths = Annotated[list[str] | None, option("A,B,...", "Of the joist, likewise.")]
Thicknesses = Annotated[list[str] | None, option("A,B,...", "Of the slab, likewise.")]


def listed(given: list[str] | None) -> list[str]:
    """The items of an option, however often it is given."""
    items = (
        item.strip() for text in given or () for item in text.split(";" if ";" in text else ",")
    )
    return list(filter(None, items))
