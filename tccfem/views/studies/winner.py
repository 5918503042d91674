"""What every optimisation says of its winner."""

from tccfem.beam.worked import recalled_in_words
from tccfem.studies.optimize.optimum import Candidate, Optimum
from tccfem.views.blocks import Blocks, Text, warnings
from tccfem.views.text.words import figure, label


def aim_of(optimum: Optimum) -> str:
    return "every design check" if optimum.limit is None else f"the limit of {optimum.limit:.4g} mm"


def governs(own: Candidate) -> str:
    return label(own.governing or "", ", ")


def ratio_of(own: Candidate) -> str:
    return "not made" if own.ratio is None else f"{own.ratio:.3f}"


def caution_blocks(optimum: Optimum) -> Blocks:
    """What must be seen with the headline."""
    if optimum.winner and (rules := optimum.winner.unconfirmed):
        text = f"The governing check rests on rules from memory: {recalled_in_words(rules)}."
        yield Text(f"UNCONFIRMED: {text}", "bold yellow")
    yield from warnings(optimum.notes)


def confirmation(optimum: Optimum) -> str:
    if optimum.winner is None:
        return f"The closest is {optimum.closest.layout}. tccfem check says what else would help."
    by = " and ".join(f"{figure(w)} mm by {model}" for model, w in optimum.confirmed.items())
    checked = "it passes tccfem check. On" if optimum.limit is None else "and on"
    return f"Read back from its case file, {checked} a finer mesh, it deflects {by}."
