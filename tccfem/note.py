"""What a reader is told beside the numbers. Plain text serves wherever a remark is wanted."""

from collections.abc import Callable, Iterable
from functools import wraps
from typing import Any, Literal, ParamSpec, Self

Arguments = ParamSpec("Arguments")
Data = dict[str, Any]


class Note(str):
    """As a string it reads "WARNING: subject: text", less the parts that it does not have."""

    severity: Literal["warning", "remark"]
    subject: str  # a file or a layout, where there are several
    text: str

    def __new__(cls, text: str, subject: str = "", *, warning: bool = False) -> Self:
        note = super().__new__(cls, "WARNING: " * warning + f"{subject}: " * bool(subject) + text)
        note.severity, note.subject, note.text = "warning" if warning else "remark", subject, text
        return note


def warning(text: str, subject: str = "") -> Note:
    """A note that must be seen before any result."""
    return Note(text, subject, warning=True)


def is_warning(note: str) -> bool:
    return isinstance(note, Note) and note.severity == "warning"


def about(subject: str, note: str) -> Note:
    return Note(note.text if isinstance(note, Note) else note, subject, warning=is_warning(note))


def gathered(*groups: Iterable[str]) -> list[str]:
    """Each note once, in their order."""
    return list(dict.fromkeys(note for group in groups for note in group))


def plain_data(make: Callable[Arguments, Data]) -> Callable[Arguments, Data]:
    """For a `to_dict`: notes and quantities become plain strings, which any serialiser takes."""
    return wraps(make)(lambda *given, **named: _plain(make(*given, **named)))


def _plain(data: Any) -> Any:
    if isinstance(data, dict):
        return {_plain(key): _plain(value) for key, value in data.items()}
    if isinstance(data, list):
        return [_plain(item) for item in data]
    return str(data) if isinstance(data, str) else data
