"""`check` as blocks."""

from collections.abc import Iterator

from tccfem.beam.fire import FIRE
from tccfem.design.analysis.cracking import Crack
from tccfem.design.checks import Check
from tccfem.methods import METHODS
from tccfem.studies.assess.check import Assessment
from tccfem.views.blocks import Blocks, Bullets, Table, Text, remarks, warnings
from tccfem.views.studies.annex import annex_blocks
from tccfem.views.studies.fire import fire_blocks, fire_outcome
from tccfem.views.studies.floor_assessment import floor_blocks
from tccfem.views.studies.ratios import (
    MARKS,
    demand_and_resistance,
    ratio_cell,
    worst_by_name,
    worst_of,
)
from tccfem.views.studies.working import unconfirmed_blocks
from tccfem.views.text.recalled import rule_in_words
from tccfem.views.text.words import figure, name_of, short_clause, shown

_SHORT_TIMES = {"3-7 years": "3-7y", "construction": "building"}


def headline(assessment: Assessment) -> str:
    governing = assessment.governing
    lacking = len({check.name for check in assessment.checks if check.ratio is None})
    text = {"passes": "PASSES.", "fails": "FAILS.", "incomplete": "INCOMPLETE."}[assessment.status]
    if governing is not None:
        time = "" if governing.timeless else f"{governing.time}, "
        when = (
            " (fire)" * (governing.time == FIRE)
            if governing.detailing
            else f" ({time}by {governing.model})"
        )
        where = f" of beam {governing.beam}" * bool(governing.beam)
        text += f" Governing: {governing.name.label(', ')}{where}{when}, at {governing.ratio:.3f}."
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
    elif crack.depth < 0.5:
        then = "without the concrete where it cracks"
    else:
        then = f"without its lowest {crack.depth:.0f} mm"
    return (
        f'By {crack.model}, "{crack.part}" cracks at the {crack.face}: {crack.tension:.2f} MPa at '
        f"x = {crack.x:.0f} mm is past f_ctd = {crack.strength:.2f} MPa. It was solved again "
        f"{then}; the worse result counts."
    )


def _level_reached(found: dict[str, str | None]) -> str:
    word = "class" if found["rules"] == "austrian" else "level"
    reached = f"{word} {found['reached']}" if found["reached"] else f"no {word}"
    return f"Vibration by {found['model']}: {reached} is reached, and {found['wanted']} is wanted."


def outcome_blocks(assessment: Assessment, *, missed: bool = True) -> Blocks:
    """The headline with its warnings, and each check that the hand method passes wrongly."""
    yield Text(headline(assessment), "bold green" if assessment.ok else "bold red")
    if assessment.governing:
        yield from unconfirmed_blocks(assessment, assessment.governing, "The governing check")
    yield from warnings(assessment.notes)
    if assessment.beam.design.vibration is False:
        yield Text("The vibration checks are switched off.", "bold yellow")
    yield Bullets(map(_level_reached, assessment.vibration))
    yield from fire_outcome(assessment.fire) if assessment.fire else ()
    names = (
        check.name.label(", ") + ("" if check.timeless else f" ({check.time})")
        for check in assessment.missed_by_hand * missed
    )
    yield Bullets(
        f"Passes by hand but FAILS by finite elements: {name}." for name in dict.fromkeys(names)
    )


def assessment_blocks(assessment: Assessment) -> Blocks:
    beam = assessment.beam
    yield from outcome_blocks(assessment)
    header = ["check", "time", "", "demand", "resists", *assessment.models, ""]
    title = f"{name_of(beam)}: demand over resistance"
    title += ", with the worst beam's number in brackets" * bool(beam.floor)
    yield Table(title, header, _ratio_rows(assessment), text_columns=3)
    worst = worst_by_name([check for check in assessment.checks if check.demand is not None])
    header = ["check", "combination", "clause", "x, mm", *["beam"] * bool(beam.floor)]
    places = (_place_row(check)[: len(header)] for check in worst)
    yield Table("Where each check is worst", header, places, text_columns=3)
    yield from floor_blocks(assessment) if beam.floor else ()
    yield from _loads_blocks(assessment, worst)
    yield props_table(assessment)
    yield from fire_blocks(assessment.fire) if assessment.fire else ()
    yield from annex_blocks(beam.design)
    yield from remedies_blocks(assessment)
    yield unconfirmed_rules(assessment)
    yield not_made(assessment)
    yield cracks_and_steel(assessment)
    yield Bullets(remarks(assessment.notes), "Notes")
    yield Bullets(["; ".join(assessment.not_checked) + "."], "Not checked")


def props_table(assessment: Assessment) -> Table:
    props = (
        [f"{own['x']:.0f}", own["model"], own["combination"], figure(own["design_force"] / 1e3)]
        for own in assessment.props
    )
    header = ["x, mm", "by", "combination", "kN"]
    return Table("The design force of each prop, from one beam", header, props, text_columns=3)


def not_made(assessment: Assessment) -> Bullets:
    lacking = {
        c.name.label(", ") + ", in fire" * (c.time == FIRE): c.lacks
        for c in assessment.checks
        if c.ratio is None
    }
    return Bullets([f"{name}: {lacks}." for name, lacks in lacking.items()], "Not made")


def cracks_and_steel(assessment: Assessment) -> Bullets:
    concrete = [crack_finding(crack) for crack in assessment.cracks]
    concrete += [
        f'"{item["part"]}" needs {item["area_per_metre"]:.0f} mm²/m of steel {item["direction"]}.'
        for item in assessment.steel
    ]
    return Bullets(concrete, "Cracks and steel")


def unconfirmed_rules(assessment: Assessment) -> Bullets:
    return Bullets(_unconfirmed(assessment), "Unconfirmed: checks that rest on rules from memory")


def _unconfirmed(assessment: Assessment) -> Iterator[str]:
    resting: dict[str, dict[str, None]] = {}
    for check in (check for check in assessment.checks if check.ratio is not None):
        for step in assessment.unconfirmed(check):
            resting.setdefault(rule_in_words(step), {})[check.name.label(", ")] = None
    loaded = {
        c.name.label(", ") for c in assessment.checks if c.x is not None and c.ratio and c.load
    }
    for rule, names in resting.items():
        every = len(loaded) > 3 and loaded <= names.keys()
        others = [name for name in names if not every or name not in loaded]
        yield f"{rule}: {'; '.join(['every check under load'] * every + others)}."


def _loads_blocks(assessment: Assessment, worst: list[Check]) -> Blocks:
    yield Table(
        "Every load, unfactored",
        ["", "action", "duration", "carried by", "kN"],
        (
            [
                entry.name,
                entry.action,
                entry.duration if entry.stays else "while building",
                ", ".join(entry.carried_by) or "all",
                figure(entry.force / 1e3),
            ]
            for entry in assessment.loads
        ),
        text_columns=4,
    )
    governing = {(c.combination.removesuffix(", cracked"), c.time) for c in worst}
    rows = (
        (
            own.combination,
            _SHORT_TIMES.get(own.time, own.time),
            own.model,
            figure(own.load / 1e3),
            figure(own.reactions / 1e3),
        )
        for own in assessment.combinations
        if (own.combination, own.time) in governing
    )
    header = ["combination", "time", "by", "loads, kN", "reactions, kN"]
    whose = f", on beam {number}" if (number := getattr(assessment, "governing_beam", 0)) else ""
    yield Table(f"The sum of each of those combinations{whose}", header, dict.fromkeys(rows), 3)


def remedies_blocks(assessment: Assessment) -> Blocks:
    rows = [
        [each.change, each.governing.name.label(", "), f"{each.governing.ratio:.3f}"]
        for each in assessment.remedies
    ]
    header = ["change", "then governs", "ratio"]
    yield Table("What would help, and what would not", header, rows, text_columns=2)
    if rows and (uncured := assessment.remedies[0].uncured):
        names = dict.fromkeys(c.name.label(", ") for c in assessment.checks if c.name in uncured)
        yield Bullets([f"More connectors alone cannot cure: {'; '.join(names)}."])


def _lines(assessment: Assessment) -> list[dict[str, Check]]:
    """Each check at each time, by model. A line that is the same at all times comes once."""
    lines: dict[str, dict[str, dict[str, Check]]] = {}
    for check in assessment.checks:
        time = "" if check.timeless else check.time
        lines.setdefault(check.name, {}).setdefault(time, {})[check.model] = check
    return [line for times in lines.values() for line in times.values()]


def _ratio_rows(assessment: Assessment) -> Iterator[list[str]]:
    previous = ""
    for line in _lines(assessment):
        worst = worst_of(line.values())
        yield [
            "" if worst.name == previous else worst.name.label(", "),
            "" if worst.timeless else _SHORT_TIMES.get(worst.time, worst.time),
            shown(worst.unit)[0],
            *demand_and_resistance(worst),
            *(ratio_cell(line.get(model)) for model in assessment.models),
            MARKS[worst.status],
        ]
        previous = worst.name


def _place_row(check: Check) -> list[str]:
    clause = short_clause(check.clause)
    x = "" if check.x is None else f"{check.x:.0f}"
    return [check.name.label(", "), check.combination, clause, x, str(check.beam or "")]
