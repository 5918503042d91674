"""EN 1990:2002, Annex A1: the factors of imposed loads, and their combinations."""

from collections.abc import Iterable, Iterator

# Table A1.1: psi_0 and psi_2. Snow is that of sites below 1000 m.
PSI = {
    "A": (0.7, 0.3),
    "B": (0.7, 0.3),
    "C": (0.7, 0.6),
    "D": (0.7, 0.6),
    "E": (1.0, 0.8),
    "F": (0.7, 0.6),
    "G": (0.7, 0.3),
    "H": (0.0, 0.0),
    "snow": (0.5, 0.0),
    "wind": (0.6, 0.0),
}
# EN 1991-1-1:2002, 3.3.2(1): a roof's imposed load does not act with snow or wind.
ROOF, WEATHER = "H", ("snow", "wind")


def compatible(categories: Iterable[str]) -> Iterator[list[str]]:
    """The largest sets of these categories that can act together."""
    present = list(dict.fromkeys(categories))
    if ROOF in present and set(WEATHER) & set(present):
        yield [name for name in present if name not in WEATHER]
        present.remove(ROOF)
    yield present
