"""The floor criteria as a family of design checks. It is here since it needs the modes."""

from collections.abc import Iterator
from dataclasses import replace

from tccfem.beam import Beam
from tccfem.beam.loads import GRAVITY
from tccfem.design.checks import Analysis, Check
from tccfem.design.codes.vibration import STANDING_MASS
from tccfem.design.loading.rules import Rules
from tccfem.design.notes import is_floor
from tccfem.layout.mass import mean_mass
from tccfem.layout.stages import plain_beam
from tccfem.result.worked import Formula, Source
from tccfem.studies.assess.floor_vibration import Criterion, floor_span, floor_vibration


def checks(analysis: Analysis) -> Iterator[Check]:
    beam, design = analysis.beam, analysis.beam.design
    if not is_floor(beam):
        return
    floor = _vibrating(analysis.loaded.loading.rules)
    frequency, stiffness, velocity = floor_vibration(
        floor, analysis.model, analysis.loaded.solver.refine
    )
    if design.floor_width is None:
        velocity = _for_any_width(floor, velocity)
    if frequency.ratio is not None:
        # Here the limit is what is demanded, and the floor's own value must reach it.
        frequency = replace(frequency, value=frequency.limit, limit=frequency.value)
        analysis.notes.append(
            f"The floor vibrates uncracked, with K_ser and {frequency.note.removeprefix('with ')}. "
            "One beam carries all of the 1 kN."
        )
    if (frequency.ratio or 0) > 1:
        analysis.notes.append(
            f"Below {design.vibration_frequency:g} Hz EN 1995-1-1 asks for a special investigation. "
            "If you make one, or this is no floor, set design.vibration = false."
        )
    for own in (frequency, stiffness, velocity):
        name, clause = own.name, own.clause
        if own.ratio is None:
            lacks = f"{own.note}; if this is no floor, set design.vibration = false"
            yield from analysis.not_made(name, clause, lacks)
        else:
            line = Check(
                name, analysis.model, "", own.value, own.limit, own.ratio, own.unit, clause
            )
            yield from analysis.at_all_times(replace(line, working=own.working))


def _vibrating(rules: Rules) -> Beam:
    """The finished beam under its weights: the permanent loads that press down.

    A slab stands for the spacing, and one beam's width for the floor's, if they are not given.
    """
    beam, slab = rules.beam, rules.beam.parts[0]
    spacing = beam.spacing or (slab.shape.width if slab.material.kind == "concrete" else None)
    weights = [own for own in rules.loads if not own.imposed and own.force(beam.length) > 0]
    # The mass of the loads that the checks add also comes on top of an added mass.
    added = sum(own.force(beam.length) for own in rules.added if not own.imposed)
    return replace(
        plain_beam(beam, [load for action in weights for load in action.loads]),
        spacing=spacing,
        added_mass=beam.added_mass and beam.added_mass + 1e3 * added / beam.length / GRAVITY,
        design=replace(beam.design, floor_width=beam.design.floor_width or spacing),
    )


def _for_any_width(floor: Beam, narrowest: Criterion) -> Criterion:
    """n_40 and the mass both grow with the width, so without its 200 kg Eq. (7.6) only falls."""
    if narrowest.value is None or narrowest.limit is None:
        return narrowest
    bound = Formula(f"v_any = v * (1 + {STANDING_MASS:g} / m)", narrowest.unit, source=Source.OWN)
    most = bound.worked(v=narrowest.working[-1], m=floor_span(floor) * mean_mass(floor))
    if most.value > narrowest.limit:
        return replace(narrowest, ratio=None, note="needs design.floor_width")
    working = (*narrowest.working, most)
    return replace(narrowest, value=most.value, ratio=most.value / narrowest.limit, working=working)
