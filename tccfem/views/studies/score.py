"""A method's score on the sample of floors, as tables."""

from tccfem.studies.compare.claims import described
from tccfem.studies.compare.score import Score
from tccfem.views.blocks import Blocks, Table, Text
from tccfem.views.text.words import amount, label, percent, portion, unit

REASONS = 5  # a reason may hold a floor's own numbers, so there may be as many as floors


def score_blocks(score: Score) -> Blocks:
    limit = f"{100 * score.tolerance:g}%"
    yield Text(
        f"{score.method} is within {limit} of fe1d in every quantity on {portion(score.within)} "
        f"of {score.judged:,} floors, and further below it in some on {portion(score.unsafe)}.",
        "bold",
    )
    yield Text(f"Loading: {score.loading}. Connectors: {score.connectors}. Seed: {score.seed}.")
    yield Table(
        "Errors against fe1d; below zero is unsafe",
        ["quantity", "floors", "bias", "scatter", "lowest", "highest", f"within {limit}", "unsafe"],
        (
            [
                label(quantity),
                f"{own.count:,}",
                percent(own.bias),
                f"{own.scatter:.1%}",
                *map(percent, (own.lowest, own.highest)),
                *map(portion, (own.within, own.unsafe)),
            ]
            for quantity, own in score.quantities.items()
        ),
    )
    reasons = list(score.passed_on.items())
    if rest := sum(count for _, count in reasons[REASONS:]):
        reasons[REASONS:] = [("other reasons", rest)]
    yield Table(
        f"It passed on {score.count - score.judged:,} of {score.count:,} floors",
        ["reason", "floors"],
        ([reason, f"{count:,}"] for reason, count in reasons),
    )
    yield Table(
        "The worst floors",
        ["floor", "quantity", score.method, "fe1d", "error"],
        (
            [
                described(miss.beam),
                f"{label(miss.quantity)} ({unit(miss.quantity)})",
                *(amount(miss.quantity, value) for value in (miss.value, miss.reference)),
                percent(miss.error),
            ]
            for miss in score.worst
        ),
        text_columns=2,
    )
