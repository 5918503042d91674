"""Deflection, at first and later."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from tccfem.beam import Beam
from tccfem.beam.along import count_below
from tccfem.beam.rows import agreed
from tccfem.beam.values import Array, picked
from tccfem.beam.worked import Formula, Worked
from tccfem.design import strengths
from tccfem.design.analysis.demands import Demand
from tccfem.design.checks.analysis import Analysis
from tccfem.design.checks.coverage import is_floor
from tccfem.design.checks.record import Check
from tccfem.design.loading.combinations import LASTING, SERVICE
from tccfem.design.loading.states import before_finishing
from tccfem.layout.damage import missed_deflection
from tccfem.layout.ends import NOTICEABLE
from tccfem.layout.layout import layout_of
from tccfem.layout.props import lifts
from tccfem.methods import as_built, run
from tccfem.result import Grid
from tccfem.result.superposition import sag


def demands(analysis: Analysis) -> Iterator[Demand]:
    """w_inst, then w_net,fin with the sag or camber. And w_fin, unless that covers it."""
    beam, x, (first, *later) = analysis.beam, analysis.x, analysis.times
    design, span = beam.design, _span_at(beam, x)

    def limit(key: str) -> Callable[[object], Worked]:
        formula = Formula("w_max = l / n", "mm", "EN 1995-1-1 Table 7.2")
        return lambda _: formula.worked(l=span, n=strengths.setting(beam, key))

    at_first = Demand(
        "deflection",
        "EN 1995-1-1 7.2",
        "mm",
        x,
        lambda samples: [samples["deflection", ""]],
        limit("deflection_instant"),
        either=True,
        state=SERVICE,
        times=[first],
    )
    yield at_first
    final = replace(at_first, resistance=limit("deflection_final"), times=later)
    lasting = design.chosen("deflection_final_under") == "quasi_permanent"
    net = replace(final, state=LASTING) if lasting else final
    shaped = np.any(beam.sag) and design.deflection_from != "composite"
    if shaped:
        net = replace(net, offset=sag(beam, Grid.through(beam.support_x, beam.length))(x))
    yield net
    chosen = design.annex != "EN" or design.states("deflection_total")
    stricter = chosen and agreed(design.deflection_total > design.deflection_final)
    if lasting or stricter or (shaped and agreed(beam.sag < 0)):
        yield replace(final, name="deflection_total", resistance=limit("deflection_total"))


def checks(analysis: Analysis) -> Iterator[Check]:
    beam, found = analysis.beam, analysis.judge_all(demands)
    yield from found
    yield from _beside_cuts(analysis, found)
    if not beam.batch:
        _note_early_deflection(analysis, found)


def _note_early_deflection(analysis: Analysis, found: list[Check]) -> None:
    beam = analysis.beam
    composite = beam.design.deflection_from == "composite"
    if not beam.staged or not (composite or any(c.status == "fails" for c in found)):
        return
    built = as_built(before_finishing(analysis.loaded.loading.rules), analysis.model)[0]
    unstruck = replace(built, loads=[load for load in built.loads if load.carried_by])
    stage = run(unstruck, analysis.model).deflection
    peak = stage.peak().value
    early = abs(peak) + max(beam.sag, 0)
    if early >= 0.5 and composite:
        analysis.notes.append(
            f"The deflection leaves out about {early:.0f} mm that is there "
            'before the beam is finished, since design.deflection_from = "composite".'
        )
    elif early >= 0.5 and (peak > 0 or not lifts(beam)):  # a jack's lift is no fault
        analysis.notes.append(
            f"About {early:.0f} mm of the deflection is there before the beam is "
            "finished, and no connector or strip changes that. Prop the beam; or, if only the finished, "
            'level surface matters, set design.deflection_from = "composite".'
        )


def _beside_cuts(analysis: Analysis, deflections: list[Check]) -> Iterator[Check]:
    """Beam theory is too stiff at a short cut. Twice the rough estimate of that must do no harm."""
    beam = analysis.beam
    if not (deflections and beam.damage) or (share := missed_deflection(beam)) <= NOTICEABLE:
        return
    # Less a camber, the deflection no longer tells how much the loads add.
    cambered = beam.sag < 0 or lifts(beam) or beam.prestresses
    tight = any((own.ratio or 0.0) * (1 + 2 * share) > 1 for own in deflections)
    if tight or cambered or is_floor(beam):
        lacks = (
            f"the steps of the lost depth add roughly {share:.0%} to the deflection, which these "
            "models miss: taper them, or judge deflection and vibration by fe2d"
        )
        yield from analysis.not_made("damage_stiffness", "", lacks)


def _span_at(beam: Beam, x: Array) -> Array:
    """A cantilever counts twice its length. A stub shorter than the beam is deep is no cantilever."""
    supports = layout_of(beam).supports
    lengths = supports.lengths(overhangs=2)
    if supports.x.shape[-1] > 1:
        arms = lengths[..., [0, -1]]
        lengths[..., [0, -1]] = np.where(arms < 2 * beam.depth, beam.length, arms)
    return picked(lengths, count_below(supports.x, x))
