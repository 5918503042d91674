"""A span table as blocks."""

import math
import re
from collections.abc import Iterator

from tccfem.beam.worked import recalled_in_words
from tccfem.studies.spans.table import Reach, SpanRow, SpanTable
from tccfem.views.blocks import Blocks, Bullets, Table, Text, remarks, warnings
from tccfem.views.text.words import label, name_of, so_many

_MARKS = {
    "*": "UNCONFIRMED: it rests on a rule from memory",
    "!": "tccfem check warns of it",
    "+": "no longer span was tried",
}


def span_blocks(table: SpanTable) -> Blocks:
    steps, reaches = table.steps, [own for row in table.rows for own in row.by.values()]
    digits = next((n for n in (1, 2) if all(own % 10 ** (3 - n) == 0 for own in steps)), 3)

    slab = _common_slab(table)

    def metres(span: float) -> str:
        """Never rounded up."""
        return f"{math.floor(span / 10 ** (3 - digits) + 1e-9) / 10**digits:.{digits}f}"

    def reach(own: Reach) -> str:
        if own.span is None or own.shortest is None:
            return "none"
        return (
            f"{metres(own.shortest)} to " * (own.shortest > steps[0])
            + metres(own.span)
            + _marks(own)
        )

    def cells(row: SpanRow) -> list[str]:
        checks = " / ".join(dict.fromkeys(map(_governs, row.by.values())))
        section = row.section.removesuffix(f", {slab}")
        return [section, *[row.load] * bool(table.load), checks, *map(reach, row.by.values())]

    tried = f"from {metres(steps[0])} to {metres(steps[-1])} m"
    if table.ok:
        yield Text(f"{name_of(table.beam)}: the longest spans that pass, in m.", "bold")
    else:
        yield Text(
            f"NOTHING PASSES: no row has a span {tried} that passes tccfem check.", "bold red"
        )
    if rules := [rule for own in reaches for rule in own.unconfirmed]:
        text = f"Spans with * rest on rules from memory: {recalled_in_words(rules)}."
        yield Text(f"UNCONFIRMED: {text}", "bold yellow")
    yield from warnings(table.notes)
    yield from warnings(_one_of_each([note for own in reaches for note in own.warnings]))
    yield from _disagreement(table)
    header = ["section", *[table.load] * bool(table.load), "governs", *table.models]
    yield from [] if slab else [Text()]
    title, texts = f"With {slab}" * bool(slab), len(header) - len(table.models)
    yield Table(title, header, map(cells, table.rows), text_columns=texts)
    used = {mark for own in reaches for mark in _marks(own)}
    yield from (Text(f"{mark} {meaning}.") for mark, meaning in _MARKS.items() if mark in used)
    steps_note = (
        f"Spans were tried {tried}, in steps of {steps[1] - steps[0]:g} mm. Every step up to the one "
        "shown passes, from the first or from the one named. Spans between the steps were not checked."
    )
    lines = [steps_note, *_row_notes(table), *remarks(table.notes)]
    yield Bullets(lines, "Notes")
    yield Bullets(["; ".join(table.not_checked) + "."], "Not checked")


def _common_slab(table: SpanTable) -> str:
    """Its words, if every row has the same. The rows then have room without them."""
    top, *below = table.beam.parts
    same = below and f"part.{top.name}.height" not in table.rows[0].sizes
    return f"{top.name} {top.shape.height:.6g} mm" if same else ""


def _marks(own: Reach) -> str:
    applies = (own.unconfirmed, own.warnings, own.end_of_range)
    return "".join(mark for mark, holds in zip(_MARKS, applies, strict=True) if holds)


def _governs(own: Reach) -> str:
    if own.governing is None:
        return "refused"
    return label(own.governing, ", ") + " (not made)" * bool(own.reason)


def _one_of_each(notes: list[str]) -> list[str]:
    """Of those that differ only in their numbers, the first."""
    return list({re.sub(r"[\d.]+", "", note): note for note in reversed(notes)}.values())[::-1]


def _disagreement(table: SpanTable) -> Blocks:
    if len(table.models) == 1:
        return
    pairs = ([own.span or 0.0 for own in row.by.values()] for row in table.rows)
    if over := [(by_hand, by_elements) for by_hand, by_elements in pairs if by_hand > by_elements]:
        longer = [by_hand - by_elements for by_hand, by_elements in over if by_elements]
        how_far = f", up to {max(longer):g} mm longer. Take the shorter one" if longer else ""
        none = len(over) - len(longer)
        yield Text(
            f"In {len(over):,} of {so_many(len(table.rows), 'row')} the hand method passes a span "
            f"that FAILS by finite elements{how_far}."
            + f" In {none:,} of them the elements pass no span at all."
            * bool(none),
            "bold yellow",
        )


def _row_notes(table: SpanTable) -> Iterator[str]:
    reasons, again = [], []
    for row in table.rows:
        name = ", ".join(filter(None, (row.section, row.load)))
        for model, own in row.by.items():
            if own.reason:
                what = "the next step" if own.span else "it"
                reasons.append(f"For {name}, {what} could not be checked: {own.reason}.")
            if own.passes_again:
                again.append(f"{name} at {own.passes_again:g} mm by {model}")
    yield from _one_of_each(reasons)
    if again:
        yield f"Some pass again beyond a span that fails, and that is not offered: for one, {again[0]}."
