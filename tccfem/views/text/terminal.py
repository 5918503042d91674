"""The blocks of `show_inputs`, which hands them over one by one."""

from collections.abc import Callable
from contextvars import ContextVar
from typing import Any

from tccfem.views.blocks import Block, Table, Text

_BLOCKS: ContextVar[list[Block]] = ContextVar("blocks")


def collected(show: Callable[..., None], *arguments: object, **options: object) -> list[Block]:
    _BLOCKS.set([])
    show(*arguments, **options)
    return _BLOCKS.get()


def say(text: str) -> None:
    _BLOCKS.get().append(Text(text))


def table(*arguments: Any, **options: Any) -> None:
    _BLOCKS.get().append(Table(*arguments, **options))
