"""The three ways in which tccfem declines to give a number."""

import difflib
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from typing import Any


class InputError(ValueError):
    """A value, key or file that cannot be used. The message says what is wanted."""

    def __init__(self, problem: str, key: str = "", value: object = None, file: str = "") -> None:
        super().__init__(problem)
        self.problem, self.key, self.value, self.file = problem, key, value, file
        # For a batch of beams, where it is known: an array that is true for each one at fault.
        self.faulty: Any = None

    def __str__(self) -> str:
        subject = self.key if self.value is None else f"{self.key} = {_shown(self.value)}"
        return ": ".join(text for text in (self.file, subject, self.problem) if text)


class MiswrittenError(InputError):
    """A key that is not known, or a unit that is missing or wrong. No other value could mend it."""


class WrongTypeError(InputError, TypeError):
    """A Python caller gave another kind of thing than is wanted."""


class NotApplicableError(ValueError):
    """The model's assumptions exclude this beam. The message says which."""


class SolveError(RuntimeError):
    """The equations have no solution that can be trusted."""


@contextmanager
def given_as(key: str, value: object) -> Iterator[None]:
    """Lay any input error at this key and value."""
    try:
        yield
    except InputError as error:
        raise InputError(error.problem, key, value) from None


@contextmanager
def inside(table: str) -> Iterator[None]:
    """Name `table` in the key of any input error that is not about another file."""
    try:
        yield
    except InputError as error:
        if not error.file:
            error.key = ".".join(name for name in (table, error.key) if name)
        raise


def require_among(word: str, choices: Collection[str], problem: str, key: str) -> None:
    if word not in choices:
        raise InputError(f"{problem}; {nearest(str(word), choices)}", key, word)


def nearest(word: str, choices: Iterable[str]) -> str:
    """A hint for a misspelt word: the closest choice, or else all of them."""
    choices = list(choices)
    folded = {choice.casefold(): choice for choice in choices}
    longer = [choice for choice in folded if word and choice.startswith(word.casefold())]
    if close := longer or difflib.get_close_matches(word[:100].casefold(), folded, n=1, cutoff=0.5):
        return f'did you mean "{folded[close[0]]}"?'
    return f"choose from {', '.join(choices)}" if choices else "there is none to choose from"


def _shown(value: object) -> str:
    match value:
        case bool():
            text = str(value).lower()
        case str():
            text = f'"{value}"'
        case float():
            text = f"{value:.10g}"
        case _:
            text = str(value)
    text = "".join(letter if letter.isprintable() else " " for letter in text[:200])
    return text if len(text) <= 80 else text[:77] + "..."
