"""A case's text as blocks of lines, so that an item comes and goes with its own comments."""

import re
from typing import Any, NamedTuple

from tccfem.io.case.schema import TOP

_HEADER = re.compile(r"[ \t]*\[\[?[ \t]*([a-z_]+)[ \t]*(\.[^\]]*)?\]\]?[ \t]*(#.*)?")


class Block(NamedTuple):
    """A table with its inner tables, and with the comments that stand right above it."""

    table: str
    lines: list[str]


def with_item(text: str, table: str, index: int, item: dict[str, Any]) -> str:
    import tomlkit

    blocks = _blocks(text)
    own = [n for n, block in enumerate(blocks) if block.table == table]
    for block in (blocks[n] for n in own):  # the reader takes [part] for [[part]]
        block.lines[:] = [re.sub(rf"^\s*\[\s*{table}\s*\]", f"[[{table}]]", x) for x in block.lines]
    earlier = TOP[: TOP.index(table) + 1]
    before = [n for n, block in enumerate(blocks) if block.table in earlier]
    place = own[index] if index < len(own) else (own or before or [0])[-1] + 1
    gap = [""] * any(line.strip() for line in blocks[place - 1].lines[-1:])
    lines = [*gap, f"[[{table}]]", *tomlkit.dumps(item).split("\n")]
    blocks.insert(place, Block(table, lines))
    return _joined(blocks)


def without_item(text: str, table: str, index: int) -> str:
    blocks = _blocks(text)
    own = [n for n, block in enumerate(blocks) if block.table == table]
    return _joined([block for n, block in enumerate(blocks) if n not in own[index : index + 1]])


def with_key_renamed(text: str, table: str, old: str, new: str) -> str:
    blocks = _blocks(text)
    for block in (own for own in blocks if own.table == table):
        block.lines[:] = [re.sub(rf"^(\s*){old}(?=\s*=)", rf"\1{new}", x) for x in block.lines]
    return _joined(blocks)


def _blocks(text: str) -> list[Block]:
    blocks = [Block("", [])]
    for line in text.split("\n"):
        header = _HEADER.fullmatch(line)
        if header and not (header[2] and header[1] == blocks[-1].table):
            above, own = blocks[-1].lines, list[str]()
            start = len(above)
            while start and above[start - 1].lstrip().startswith("#"):
                start -= 1
            if start and not above[start - 1].strip():
                own, above[start:] = above[start:], []
            blocks.append(Block(header[1], own))
        blocks[-1].lines.append(line)
    return blocks


def _joined(blocks: list[Block]) -> str:
    return "\n".join(line for block in blocks for line in block.lines)
