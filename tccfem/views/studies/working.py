"""A check's working as text, line by line."""

import re
from collections.abc import Iterator

from tccfem.beam.worked import SUM, Passage, Source, Worked, number, recalled_in_words
from tccfem.design.checks import Check
from tccfem.studies.assess.check import Assessment
from tccfem.views.blocks import Blocks, Bullets, Heading, Text
from tccfem.views.text.words import GREEK, figure, shown

_ALSO_SHOWN = ("N", "N mm", "N mm²")  # as kN, kNm and kNm²


def working_blocks(assessment: Assessment, lines: list[Check]) -> Blocks:
    """A passage that an earlier check has shown is only named."""
    yield Text("Formulas are in N and mm, unless a step has another unit. Angles are in radians.")
    seen: dict[Passage, int] = {}
    for line in lines:
        yield Heading(_outcome(line))
        if line.lacks:
            yield Text(f"Not made: {line.lacks}.", "bold yellow")
        yield from unconfirmed_blocks(assessment, line, "This check")
        passages = assessment.working(line)
        if before := [str(seen[own]) for own in passages if own in seen]:
            yield Text(f"It also uses {', '.join(before)}, above.")
        for passage in (own for own in passages if own not in seen):
            seen[passage] = len(seen) + 1
            title = f"{seen[passage]}. {passage.title}" + f". {passage.note}" * bool(passage.note)
            yield Bullets(map(in_one_line, passage.steps), title)


def unconfirmed_blocks(assessment: Assessment, line: Check, subject: str) -> Iterator[Text]:
    if rules := assessment.unconfirmed(line):
        text = f"UNCONFIRMED: {subject} rests on rules from memory: {recalled_in_words(rules)}."
        yield Text(text, "bold yellow")


def in_one_line(step: Worked) -> str:
    """Its symbol, formula, numbers and value; then what it is, its clause and its source."""
    value = number(step.value).strip("()")
    formula = typeset(SUM.sub(r"Σ(\1)", step.formula), " ")
    sides = dict.fromkeys([typeset(step.symbol), formula, typeset(step.numbers)])
    sides.pop(value, None)
    sides.pop(f"({value})", None)
    text = " = ".join([*filter(None, sides), f"{value} {step.unit.replace('strain', '')}".strip()])
    unit, factor = shown(step.unit)
    if step.unit in _ALSO_SHOWN and abs(step.value * factor) >= 0.1:
        text += f" = {figure(step.value * factor)} {unit}"
    source = "" if step.source is Source.MECHANICS else str(step.source)
    source += f"; to override: {step.override}" * bool(step.override)
    about = "; ".join(filter(None, (step.remark, step.clause, source)))
    return f"{text}  [{about}]" if about else text


def _outcome(line: Check) -> str:
    when = "" if line.timeless else f"{line.time}, "
    when += f"beam {line.beam}, " * bool(line.beam)
    text = f"{line.name.label(', ').upper()} ({when}by {line.model})"
    if line.ratio is None or line.demand is None or line.resistance is None:
        return text
    unit, factor = shown(line.unit)
    sides = (figure(own * factor) for own in (line.demand, line.resistance))
    against = f"{' against '.join(sides)} {unit}".strip()
    return f"{text}: {against}, ratio {line.ratio:.3f}, {line.status}. {line.clause}".strip()


def typeset(text: str, times: str = " × ") -> str:
    text = re.sub(r"\*\*([23])(?![.\d])", lambda power: "²³"[int(power[1]) - 2], text)
    text = re.sub(r"\b[A-Za-z][a-z]+", lambda word: _greek(word[0]), text)
    return text.replace("**", "^").replace(" * ", times)


def _greek(word: str) -> str:
    """A leading d marks a slope along the beam."""
    return GREEK.get(word) or (
        f"d{GREEK[word[1:]]}" if word[0] == "d" and word[1:] in GREEK else word
    )
