"""A study's attributes as the plain data of its JSON."""

from dataclasses import asdict, is_dataclass
from typing import Any


def data_of(study: object, *names: str) -> dict[str, Any]:
    return {name: _plain(getattr(study, name)) for name in names}


def _plain(value: Any) -> Any:
    if isinstance(value, list):
        return list(map(_plain, value))
    return asdict(value) if is_dataclass(type(value)) else value
