"""`check` as blocks."""

from collections.abc import Iterator

from tccfem.design.analysis.cracking import Crack
from tccfem.design.checks import Check
from tccfem.methods import METHODS
from tccfem.studies.assess.check import Assessment
from tccfem.views.blocks import Blocks, Bullets, Table, Text, remarks, warnings
from tccfem.views.text.words import figure, label, shown

_SHORT_TIMES = {"3-7 years": "3-7y", "construction": "building"}


def check_label(name: str) -> str:
    return label(name, ", ")


def headline(assessment: Assessment) -> str:
    governing = assessment.governing
    lacking = len({check.name for check in assessment.checks if check.ratio is None})
    text = {"passes": "PASSES.", "fails": "FAILS.", "incomplete": "INCOMPLETE."}[assessment.status]
    if governing is not None:
        when = "" if governing.detailing else f" ({_when(governing)}by {governing.model})"
        text += f" Governing: {check_label(governing.name)}{when}, at {governing.ratio:.3f}."
    if assessment.ok and assessment.steel:
        text += " The concrete needs the steel that is listed."
    if lacking:
        text += f" {lacking} {'check was' if lacking == 1 else 'checks were'} not made."
    elif assessment.status == "incomplete":
        text += f" The rules {assessment.beam.design.rules} never give an ok."
    return text


def crack_finding(crack: Crack) -> str:
    if METHODS[crack.model].by_elements:
        then = f"without tension, which cracks it up to {crack.depth:.0f} mm deep there"
    elif crack.face == "top":
        then = "without the concrete where it cracks, and over 15% of a span beside such a support"
    else:
        then = f"without its lowest {crack.depth:.0f} mm"
    return (
        f'By {crack.model}, "{crack.part}" cracks at the {crack.face}: {crack.tension:.2f} MPa at '
        f"x = {crack.x:.0f} mm is past f_ctd = {crack.strength:.2f} MPa. It was solved again "
        f"{then}; the worse result counts."
    )


def outcome_blocks(assessment: Assessment) -> Blocks:
    """The headline with its warnings, and each check that the hand method passes wrongly."""
    yield Text(headline(assessment), "bold green" if assessment.ok else "bold red")
    yield from warnings(assessment.notes)
    if assessment.beam.design.vibration is False:
        yield Text("The vibration checks are switched off.", "bold yellow")
    missed = (
        check_label(check.name) + ("" if check.timeless else f" ({check.time})")
        for check in assessment.missed_by_hand
    )
    yield Bullets(
        f"Passes by hand but FAILS by finite elements: {name}." for name in dict.fromkeys(missed)
    )


def assessment_blocks(assessment: Assessment) -> Blocks:
    beam = assessment.beam
    yield from outcome_blocks(assessment)
    lines = _lines(assessment)
    header = ["check", "time", "", "demand", "resists", *assessment.models, ""]
    title = f"{beam.title or 'The beam'}: demand over resistance"
    yield Table(title, header, _ratio_rows(assessment, lines), text_columns=3)
    yield Table(
        "Where each check is worst",
        ["check", "combination", "clause", "x, mm"],
        _place_rows(assessment),
        text_columns=3,
    )
    yield from _loads_blocks(assessment)
    yield from _remedies_blocks(assessment)
    lacking = {check_label(c.name): c.lacks for c in assessment.checks if c.ratio is None}
    yield Bullets([f"{name}: {lacks}." for name, lacks in lacking.items()], "Not made")
    concrete = [crack_finding(crack) for crack in assessment.cracks]
    concrete += [
        f'"{item["part"]}" needs {item["area_per_metre"]:.0f} mm²/m of steel {item["direction"]}.'
        for item in assessment.steel
    ]
    yield Bullets(concrete, "Cracks and steel")
    yield Bullets(remarks(assessment.notes), "Notes")
    yield Bullets(["; ".join(assessment.not_checked) + "."], "Not checked")


def _when(check: Check) -> str:
    return "" if check.timeless else f"{check.time}, "


def _loads_blocks(assessment: Assessment) -> Blocks:
    yield Table(
        "Every load, unfactored",
        ["", "action", "duration", "carried by", "kN"],
        (
            [
                entry.source,
                entry.action,
                entry.duration if entry.stays else "while building",
                ", ".join(entry.carried_by) or "all",
                figure(entry.force / 1e3),
            ]
            for entry in assessment.loads
        ),
        text_columns=4,
    )
    governing = {
        (c.combination.removesuffix(", cracked"), c.time) for c in _worst_of_each(assessment)
    }
    rows = (
        (
            own.combination,
            _SHORT_TIMES.get(own.time, own.time),
            figure(own.load / 1e3),
            figure(own.reactions / 1e3),
        )
        for own in assessment.combinations
        if (own.combination, own.time) in governing
    )
    header = ["combination", "time", "loads, kN", "reactions, kN"]
    yield Table("The sum of each of those combinations", header, dict.fromkeys(rows), 2)


def _remedies_blocks(assessment: Assessment) -> Blocks:
    rows = [
        [each.change, check_label(each.governing.name), f"{each.governing.ratio:.3f}"]
        for each in assessment.remedies
    ]
    yield Table(
        "What would help, and what would not",
        ["change", "then governs", "ratio"],
        rows,
        text_columns=2,
    )
    if rows and (uncured := assessment.remedies[0].uncured):
        names = dict.fromkeys(check_label(c.name) for c in assessment.checks if c.name in uncured)
        yield Bullets([f"More connectors alone cannot cure: {'; '.join(names)}."])


def _lines(assessment: Assessment) -> list[dict[str, Check]]:
    """Each check at each time, by model. A line that is the same at all times comes once."""
    lines: dict[str, dict[str, dict[str, Check]]] = {}
    for check in assessment.checks:
        time = "" if check.timeless else check.time
        lines.setdefault(check.name, {}).setdefault(time, {})[check.model] = check
    return [line for times in lines.values() for line in times.values()]


def _severity(check: Check) -> float:
    return check.ratio or check.demand or 0.0


def _ratio_rows(assessment: Assessment, lines: list[dict[str, Check]]) -> Iterator[list[str]]:
    previous = ""
    for line in lines:
        worst = max(line.values(), key=_severity)
        unit, factor = shown(worst.unit)
        ratios = [line[model].ratio if model in line else None for model in assessment.models]
        yield [
            "" if worst.name == previous else check_label(worst.name),
            "" if worst.timeless else _SHORT_TIMES.get(worst.time, worst.time),
            unit,
            *(
                "-" if v is None else figure(v * factor, 3)
                for v in (worst.demand, worst.resistance)
            ),
            *("-" if ratio is None else f"{ratio:.3f}" for ratio in ratios),
            {"passes": "", "fails": "FAILS", "not made": "not made"}[worst.status],
        ]
        previous = worst.name


def _short(clause: str) -> str:
    return clause.replace("EN 1995-1-1", "EC5").replace("EN 1992-1-1", "EC2")


def _worst_of_each(assessment: Assessment) -> Iterator[Check]:
    for name in dict.fromkeys(check.name for check in assessment.checks):
        yield max((check for check in assessment.checks if check.name == name), key=_severity)


def _place_rows(assessment: Assessment) -> Iterator[list[str]]:
    for worst in _worst_of_each(assessment):
        if worst.demand is not None:
            x = "" if worst.x is None else f"{worst.x:.0f}"
            yield [check_label(worst.name), worst.combination, _short(worst.clause), x]
