"""The table of checks, as plain data for the page."""

from typing import Any

from tccfem.beam.fire import FIRE
from tccfem.design.checks import Check
from tccfem.methods import METHODS
from tccfem.studies.assess.check import Assessment
from tccfem.views.studies.ratios import demand_and_resistance, ratio_cell, severity
from tccfem.views.text.words import capitalised, shown


def utilisation(assessment: Assessment) -> dict[str, Any]:
    """A row for each check and for each in fire, the worst first. Each model is at its worst time."""
    rows: dict[tuple[str, bool], list[Check]] = {}
    for own in assessment.checks:
        rows.setdefault((own.name, own.time == FIRE), []).append(own)
    return {
        "models": [
            f"By {'elements' if METHODS[name].by_elements else 'hand'} ({name})"
            for name in assessment.models
        ],
        "of_floor": bool(assessment.beam.floor),
        "rows": [
            _row(assessment, lines) for lines in sorted(rows.values(), key=_rank, reverse=True)
        ],
    }


def _rank(lines: list[Check]) -> tuple[object, ...]:
    status, ratio = severity(worst := max(lines, key=severity))
    return status, not worst.detailing, ratio


def _row(assessment: Assessment, lines: list[Check]) -> dict[str, Any]:
    worst = max(lines, key=severity)
    return {
        "label": capitalised(worst.name.label(", ")) + ", in fire" * (worst.time == FIRE),
        "status": worst.status,
        "unconfirmed": bool(assessment.unconfirmed(worst)),
        "detailing": worst.detailing,
        "amounts": _amounts(worst),
        "cells": [_cell([c for c in lines if c.model == model]) for model in assessment.models],
    }


def _amounts(own: Check) -> str:
    """A check without a unit would only repeat its ratio."""
    if own.demand is None or own.resistance is None or not own.unit:
        return ""
    return f"{' / '.join(demand_and_resistance(own))} {shown(own.unit)[0]}"


def _cell(lines: list[Check]) -> dict[str, Any] | None:
    if not lines:
        return None
    own = max(lines, key=severity)
    which = {"name": str(own.name), "model": own.model, "time": own.time}
    text = "not made" if own.ratio is None else ratio_cell(own)
    return {"which": which, "ratio": own.ratio, "text": text, "status": own.status}
