"""The fire's part of `check`, as blocks."""

from collections.abc import Iterator

from tccfem.beam import Beam
from tccfem.beam.fire import FIRE
from tccfem.beam.values import require
from tccfem.beam.worked import Source, steps
from tccfem.design.checks.fire import section_steps
from tccfem.design.fire.burning import Burning
from tccfem.studies.assess.fire import Endurance, FireAssessment
from tccfem.views.blocks import Blocks, Bullets, Picture, Table, Text
from tccfem.views.plots.fire import draw_residual_section
from tccfem.views.text.words import label, short_clause

_SURE = {
    Source.MEMORY: "unconfirmed",
    Source.RECALLED: "unconfirmed",
    Source.OWN: "our own",
    Source.SECOND_HAND: "second-hand",
}
# The steps of a check that only a fire has.
_OF_FIRE = ("k_fi", "eta_F", "k_kept", "gamma_cfi", "k_steel")
_RULES = {
    "t_fall": "layers that fall off",
    "k_fi": "k_fi",
    "x": "the connectors' cover",
    "K_fi": "the joint's stiffness",
    "eta_F": "the joint's strength",
    "k_kept": "the earlier stages",
    "gamma_cfi": "the concrete's partial factor",
    "k_steel": "heated steel",
}


def fire_outcome(fire: FireAssessment) -> Blocks:
    """The verdict in fire, the time at which the beam fails, and how sure the rules behind it are."""
    verdict, worst = fire.status.upper(), fire.governing
    text = f"In {fire.burning.fire.duration:g} min of {FIRE}: {verdict}."
    if worst is not None:
        text += f" Governing: {worst.name.label(', ')}, at {worst.ratio:.3f}."
    yield Text(text, "bold")
    yield Bullets([*map(_endurance, fire.endurance), *_slab(fire), *_unconfirmed(fire)])


def _endurance(own: Endurance) -> str:
    made = "" if own.complete else ", in the checks that were made"
    if own.fails is None:
        return f"By {own.model} the beam holds for at least {own.minutes} min{made}."
    end = "no rule fits it" if own.fails == "burnt_beam" else f"it fails: {label(own.fails, ', ')}"
    return f"By {own.model} the beam holds for {own.minutes} min{made}. Then {end}."


def _slab(fire: FireAssessment) -> Iterator[str]:
    if (minutes := fire.slab_minutes) is not None:
        reached = f"REI {minutes}" if minutes else "no class of fire"
        if any(check.name.kind == "slab_cover" for check in fire.checks):
            yield f"The slab's sizes reach {reached}."
        else:
            yield f"The slab's thickness reaches {reached}. Its steel's cover was not checked."


def _unconfirmed(fire: FireAssessment) -> Iterator[str]:
    working = fire.governing.working if fire.governing else ()
    unsure = (
        step for step in working if step.source in (Source.MEMORY, Source.RECALLED, Source.OWN)
    )
    rules = (_RULES.get(step.symbol.rstrip("0123456789")) for step in unsure)
    if named := dict.fromkeys(filter(None, rules)):
        yield f"That governing check rests on unconfirmed rules for {'; '.join(named)}."


def fire_blocks(fire: FireAssessment) -> Blocks:
    """How the burnt beam follows from the unburnt one."""
    factors = (s for c in fire.checks for s in c.working if s.symbol in _OF_FIRE)
    rows = (
        [
            step.symbol,
            step.remark,
            short_clause(step.clause),
            _SURE.get(step.source, ""),
            f"{step.value:.5g} {step.unit}".strip(),
        ]
        for step in steps(*section_steps(fire.burning), *factors)
    )
    yield Table("What the fire leaves", ["", "", "clause", "source", "value"], rows, text_columns=4)


def fire_picture(beam: Beam) -> Picture:
    require(beam.fire is not None, "is missing: there is no burnt section to draw", "fire")
    require(not beam.unburnt, "the beam is burnt already: draw its section")
    return Picture(
        lambda figure: draw_residual_section(figure.add_subplot(), Burning(beam)), (8, 4)
    )
