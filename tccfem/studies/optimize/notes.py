"""What a search has left out, and what to heed in its winner."""

from collections.abc import Iterator, Sequence

import numpy as np

from tccfem.beam import Beam
from tccfem.note import is_warning, warning
from tccfem.studies.assess.check import Assessment
from tccfem.studies.optimize.connectors import only_notches, widest_smeared
from tccfem.studies.optimize.judge import Outcome
from tccfem.studies.optimize.optimum import unconfirmed_in

NO_VIBRATION = warning("the vibration checks are switched off.")


def left_out_notes(outcomes: Sequence[Outcome], things: str) -> Iterator[str]:
    """Those that neither pass nor fail."""
    for what, reasons in (
        ("did not fit this beam", [own.refused for own in outcomes if own.refused]),
        ("lacked a check, and so did not pass", [own.lacks for own in outcomes if own.lacks]),
    ):
        if len(reasons) == 1:
            yield f"One of the {things} {what}: {reasons[0]}."
        elif reasons:
            yield f"{len(reasons):,} {things} {what}. For one, {reasons[0]}."


def spacing_notes(beam: Beam) -> Iterator[str]:
    """For a search of the usual spacings."""
    if not only_notches(beam):
        yield (
            f"No spacing over {widest_smeared(beam):.4g} mm, 5% of the span, was tried: "
            "the gamma method may not smear it. To try wider ones, list them with --spacings."
        )


def effective_spacing_notes(beam: Beam) -> Iterator[str]:
    """For a search that lays the connectors out anew."""
    for number, joint in enumerate(beam.connections, 1):
        if joint.effective_spacing:
            yield (
                f"connection.{number}.effective_spacing holds only for the case as given. Every "
                "other layout has its own by the rule, and the winner's case leaves the key out."
            )


def datum_notes(beam: Beam) -> Iterator[str]:
    if beam.staged and beam.design.deflection_from == "composite":
        yield "Deflections count from the finished beam, as design.deflection_from says."
    elif beam.staged:
        yield (
            "Deflections include any sag and earlier stages. To count from the finished beam, set "
            'design.deflection_from = "composite".'
        )


def cautions(beam: Beam, assessment: Assessment | None) -> Iterator[str]:
    """About a winner. It has no assessment if only its deflection was limited."""
    widest = max((np.max(own.spacing_max) for own in beam.connectors if own), default=0.0)
    if widest > widest_smeared(beam):
        yield (
            f"Connectors stand up to {widest:.4g} mm apart, over 5% of the span: too far for the "
            "gamma method. No check bounds the spacing or sees uplift."
        )
    if assessment:
        yield from filter(is_warning, assessment.notes)
        yield from [NO_VIBRATION] * (beam.design.vibration is False)
        yield from _other_recalled(assessment)
        yield "Run tccfem check on the winner for its notes, and for what is not checked."
    else:
        yield (
            "Only the short-term deflection under the loads as listed was limited. Strength, creep "
            "and the least distances were not checked: run tccfem check on the winner."
        )


def _other_recalled(assessment: Assessment) -> Iterator[str]:
    """The headline has those of the governing check, but the winner must pass the others too."""
    named = {rule.symbol for rule in unconfirmed_in(assessment)}
    rules = (rule for line in assessment.checks for rule in assessment.unconfirmed(line))
    if others := dict.fromkeys(rule.symbol for rule in rules if rule.symbol not in named):
        yield f"Checks that do not govern rest on rules from memory: {', '.join(others)}."
