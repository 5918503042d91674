"""The checks' working as numbered sheets. What several checks need is printed once."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

from tccfem.beam.worked import Passage, Source, Topic, Worked, agrees
from tccfem.design.checks import Check
from tccfem.studies.assess.check import Assessment
from tccfem.views.blocks import Text
from tccfem.views.report.document import Line, Sheet
from tccfem.views.report.formulas import line_of
from tccfem.views.text.words import STANDARDS, capitalised, short_clause

_MARKS = {
    Source.PAPER: "P",
    Source.SECOND_HAND: "S",
    Source.MEMORY: "M",
    Source.RECALLED: "R",
    Source.OWN: "O",
}
_GENERAL = (Topic.LOADS, Topic.MODULI, Topic.SECTION)
LEGEND = (
    "Numbers enter in N, mm and MPa (vibration in m and kg, angles in radians), "
    "with powers of ten in threes: 12.6·10³ is 12.6 kN, and "
    "8·10⁶ is 8 kNm. Parts are numbered from the top, and tension is positive. "
    + "".join(f"{short} is {name}. " for name, short in STANDARDS.items())
    + "Each rule is marked with what it rests on: "
    + "; ".join(f"[{mark}] {source}" for source, mark in _MARKS.items())
    + ". A step without a mark is given, or is mechanics."
)


class Sheets:
    """It remembers what it has printed, so that a later sheet refers to an earlier one."""

    def __init__(self) -> None:
        self.of_check: dict[Check, str] = {}
        self._count = 0
        self._passages: dict[Passage, set[str]] = {}
        self._titles: dict[str, str] = {}  # with the model that first had each
        self._steps: dict[tuple[str, ...], str] = {}

    def of_steps(self, title: str, steps: Iterable[Worked], note: str = "") -> Sheet:
        number = self._next()
        return Sheet(f"{number}  {capitalised(title)}", note, self._runs(steps, number))

    def of_checks(self, assessment: Assessment, checks: Sequence[Check]) -> Iterator[Sheet]:
        working = {check: assessment.working(check) for check in checks}
        uses = Counter(passage for own in working.values() for passage in own)
        shared = [
            own
            for own, count in uses.items()
            if own.topic in _GENERAL
            or (count > 1 and own.topic in (Topic.COMBINATION, Topic.FORCES))
        ]
        for passage in sorted(shared, key=lambda own: own.topic != Topic.LOADS):
            if passage not in self._passages:
                user = next(check for check, own in working.items() if passage in own)
                yield from self._of_passage(passage, user)
        for check, passages in working.items():
            number = self.of_check[check] = self._next()
            own = [passage for passage in passages if passage not in self._passages]
            earlier = sorted({n for p in passages for n in self._passages.get(p, ())}, key=_order)
            notes = [_where(check), f"With {', '.join(earlier)}." * bool(earlier)]
            note = " ".join(dict.fromkeys(filter(None, notes + [p.note for p in own])))
            steps = [step for passage in own for step in passage.steps]
            compared = _compared(check, steps)
            self._forget(steps[-1:] + [step for step in compared if not step.formula])
            runs = self._runs(steps, number, compared)
            title = f"{number}  {capitalised(check.name.label(', '))}"
            keys = ", ".join(dict.fromkeys(step.override for step in assessment.unconfirmed(check)))
            caution = f"Rests on unconfirmed rules. To override them: {keys}." * bool(keys)
            yield Sheet(title, note, runs, _outcome(assessment, check), caution)

    def _of_passage(self, passage: Passage, user: Check) -> Iterator[Sheet]:
        """One that has nothing new gets no sheet: those that have its steps stand for it."""
        earlier = {self._steps.get(_identity(step), "") for step in passage.steps}
        if "" not in earlier:
            self._passages[passage] = earlier
            return
        title, number = passage.title, self._next()
        if self._titles.get(title, user.model) != user.model:
            title += f", by {user.model}"
        if title in self._titles:
            title += f", under {user.combination}"
        self._titles[title], self._passages[passage] = user.model, {number}
        recalled = passage.steps if passage.topic == Topic.MODULI else ()
        runs = self._runs(passage.steps, number, recalled)
        yield Sheet(f"{number}  {title}", passage.note, runs)

    def _forget(self, steps: Iterable[Worked]) -> None:
        """An equal number in another check is no source for these."""
        for step in steps:
            self._steps.pop(_identity(step), None)

    def _next(self) -> str:
        self._count += 1
        return f"W{self._count}"

    def _runs(
        self, steps: Iterable[Worked], number: str, recalled: Iterable[Worked] = ()
    ) -> list[list[Line]]:
        """Of an earlier sheet's steps, only the values that enter a formula here or are `recalled`."""
        listed = {_identity(step): step for step in steps}
        new = [own for key, own in listed.items() if self._steps.setdefault(key, number) == number]
        inputs = (own for step in new for own in step.inputs.values() if isinstance(own, Worked))
        wanted = {*map(_identity, (*new, *inputs, *recalled)), *list(listed)[-1:]}
        lines: list[tuple[bool, Line]] = []
        earlier: dict[str, None] = {}
        for key, step in listed.items():
            first = self._steps[key]
            if key not in wanted:
                earlier[first] = None
                continue
            worked = bool(step.formula) and first == number
            mark = f"[{_MARKS[step.source]}]" if step.source in _MARKS else ""
            about = "; ".join(filter(None, [step.remark, short_clause(step.clause)]))
            about = f"{about} {mark}".strip() if first == number else first
            lines.append((worked, Line(line_of(step, worked=worked), about, bool(step.override))))
        others = f"Other values as in {', '.join(sorted(earlier, key=_order))}."
        runs = [[Line([["word", others]], "")]] * bool(earlier)
        for worked, alike in groupby(lines, lambda own: own[0]):
            run = [line for _, line in alike]
            runs += [[line] for line in run] if worked else [run]
        return runs


def _compared(check: Check, steps: Sequence[Worked]) -> list[Worked]:
    """The last step that has the demand, and the last that has the resistance."""
    alike = [step for step in steps[:-1] if step.unit == check.unit]
    sides = (side for side in (check.demand, check.resistance) if side is not None)
    return [step for side in sides for step in [s for s in alike if agrees(s.value, side)][-1:]]


def _order(number: str) -> int:
    return int(number[1:])


def _identity(step: Worked) -> tuple[str, ...]:
    return step.symbol, step.numbers, f"{step.value:.6g}", step.remark


def _where(check: Check) -> str:
    place = "" if check.x is None else f"x = {check.x:.0f} mm"
    place = ", ".join(filter(None, [f"beam {check.beam}" * bool(check.beam), place]))
    told = [f"by {check.model}", short_clause(check.clause), check.time * (not check.timeless)]
    return capitalised("; ".join(filter(None, [*told, check.combination, place]))) + "."


def _outcome(assessment: Assessment, check: Check) -> Text:
    if check.ratio is None:
        return Text(f"Not made: {check.lacks}.", "bold yellow")
    same = (c for c in assessment.checks if (c.name, c.time) == (check.name, check.time))
    others = [c for c in same if c.model != check.model and c.ratio is not None]
    fails = any(c.status == "fails" for c in (check, *others))
    text = f"{check.ratio:.3f} {'> 1: FAILS' if check.status == 'fails' else '≤ 1: passes'}."
    for own in (c for c in others if f"{c.ratio:.3f}" not in text or c.status != check.status):
        text += f" By {own.model} {own.ratio:.3f}{': FAILS' * (own.status == 'fails')}."
    return Text(text, "bold red" if fails else "bold green")
