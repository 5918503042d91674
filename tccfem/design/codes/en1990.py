"""EN 1990:2002, Annex A1: which imposed loads act together."""

from collections.abc import Iterable, Iterator

# EN 1991-1-1:2002, 3.3.2(1): a roof's imposed load does not act with snow or wind.
ROOF, WEATHER = "H", ("snow", "wind")


def compatible(categories: Iterable[str]) -> Iterator[list[str]]:
    """The largest sets of these categories that can act together."""
    present = list(dict.fromkeys(categories))
    if ROOF in present and set(WEATHER) & set(present):
        yield [name for name in present if name not in WEATHER]
        present.remove(ROOF)
    yield present
