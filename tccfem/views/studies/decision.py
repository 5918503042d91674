"""The decision as blocks: whether the hand method changes it, and the margin to keep."""

import math
from collections.abc import Iterator

from tccfem.beam import Beam
from tccfem.methods import METHODS
from tccfem.studies.assess.decision import Decision, Ratios
from tccfem.views.blocks import STYLES, Blocks, Bullets, Table, Text
from tccfem.views.text.words import capitalised, label

SHOWN_FROM = 0.005  # the least effect on a ratio that is worth a row


def decision_blocks(decision: Decision, tolerance: float, beam: Beam) -> Blocks:
    yield Text(headline(decision, beam), STYLES.get(decision.status, "bold"))
    yield Bullets(_findings(decision, tolerance))


def headline(decision: Decision, beam: Beam) -> str:
    method, it = METHODS[decision.model].label, "the floor" if beam.floor else "the beam"
    if decision.status == "unknown":
        return "No design decision yet."
    # What is not checked must not look like a pass.
    passes = "passes the checks that were made" if decision.lacks else "passes"
    return {
        "holds": f"{method} is good enough here: {it} passes by hand and by finite elements.",
        "flips": f"{method} is UNSAFE here: {it} passes by hand, and fails by finite elements.",
        "cautious": f"{method} is too cautious here: {it} fails by hand, and {passes} by elements.",
        "fails": f"{method} does not change the decision: {it} fails by hand and by finite elements.",
    }[decision.status]


def effects_table(decision: Decision) -> Table:
    return Table(
        f"What the errors of {decision.model} do to the design checks",
        ["check", "by hand", "by fe1d", "hidden", "margin"],
        (
            [
                _name(own),
                f"{own.by_hand:.3f}",
                f"{own.by_elements:.3f}",
                f"{own.effect:+.3f}",
                _limit(own),
            ]
            for own in decision.checks
            if abs(own.effect) >= SHOWN_FROM
        ),
    )


def _findings(decision: Decision, tolerance: float) -> Iterator[str]:
    model, closest, governing = decision.model, decision.closest, decision.governing
    if decision.status == "fails" and governing:
        yield from (f"Fails: {_both(own)}." for own in dict.fromkeys(governing))
    for own in decision.missed:
        yield f"Passes by hand and fails by elements: {_both(own)}. {_margin(model, own)}"
    if decision.status in ("holds", "unknown") and closest:
        yield f"Closest to a wrong pass: {_both(closest)}. {_margin(model, closest)}"
    elif decision.status == "holds":
        yield "No check is lower by hand than by elements, so no margin is needed."
    if decision.unconfirmed:
        yield f"UNCONFIRMED: the governing check rests on rules from memory: {decision.unconfirmed}."
    if fire := decision.fire:
        yield (
            f"The decision includes the fire, where the largest ratio is {fire.by_hand:.3f} by hand "
            f"and {fire.by_elements:.3f} by elements."
        )
    wasted = decision.status == "holds" and decision.waste > tolerance
    if governing and (wasted or decision.status == "cautious"):
        by_hand, by_elements = governing
        yield (
            f"It wastes material: its governing ratio is {by_hand.by_hand:.3f} ({_name(by_hand)}), "
            f"and that of the elements only {by_elements.by_elements:.3f} ({_name(by_elements)})."
        )
    for name, ratio in decision.instead.items():
        yield f"{METHODS[name].label} gives a governing ratio of {ratio:.3f}: check --model {name}."
    lead = "" if decision.status == "unknown" else "not checked yet: "
    yield from (f"{capitalised(lead + lack)}." for lack in decision.lacks)


def _name(own: Ratios) -> str:
    return label(own.name, ", ")


def _both(own: Ratios) -> str:
    if own.borrowed:
        return (
            f"{_name(own)}, at {own.by_elements:.3f} by elements. No hand formula fits this beam, "
            "so that counts for both"
        )
    return f"{_name(own)}, at {own.by_hand:.3f} by hand and {own.by_elements:.3f} by elements"


def _margin(model: str, own: Ratios) -> str:
    if own.margin < 0.5:
        return f"No margin on {model} covers that."
    return f"For this check and this mix of loads, keep the ratio by hand under {_limit(own)}."


def _limit(own: Ratios) -> str:
    return f"{math.floor(100 * own.margin) / 100:.2f}" if own.margin < 1 else "-"
