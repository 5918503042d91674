"""The supports: their bearing, and any that lift."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from tccfem.beam import Beam
from tccfem.beam.along import per_beam
from tccfem.beam.rows import agreed
from tccfem.beam.values import Value, highest, lowest, otherwise
from tccfem.beam.worked import Worked
from tccfem.design import strengths
from tccfem.design.analysis.demands import Demand
from tccfem.design.checks.analysis import Analysis
from tccfem.design.checks.record import Check
from tccfem.design.checks.timber import POINTED
from tccfem.design.codes import en1995
from tccfem.design.loading.combinations import EQUILIBRIUM
from tccfem.design.strengths import LacksDataError, needed
from tccfem.design.wording import worded


def demands(analysis: Analysis) -> Iterator[Demand]:
    beam, x = analysis.beam, analysis.beam.support_x

    def bearing(k_mod: Worked | Value) -> Worked:
        inputs = _bearing_inputs(beam, k_mod)
        length = needed(beam.design.bearing_length, "give design.bearing_length")
        room = {"a_1": x - length / 2, "a_2": beam.length - x - length / 2}
        for cut in (own for own in beam.cuts if own.notch.face == "bottom"):
            room["a_2" if cut.side == "left" else "a_1"][..., cut.index, None] = (
                cut.notch.distance - length / 2
            )
        if beam.unburnt:  # the underside beside the bearing has burnt away
            room = {side: 0 * own for side, own in room.items()}
        l_ef = en1995.bearing_length.worked(l=length, **room)
        return en1995.bearing_resistance.worked(l_ef=l_ef, **inputs)

    advice = "a support lifts: give design.hold_down, its design resistance"
    yield Demand("bearing", "EN 1995-1-1 6.1.5", "N", x, lambda s: [s["reaction", ""]], bearing)
    pull = Demand(
        "hold_down",
        "EN 1990 Table A1.2(B)",
        "N",
        x,
        lambda samples: [-samples["reaction", ""] * ~beam.clamped],
        lambda _: needed(beam.design.hold_down, advice),
    )
    yield replace(pull, name="uplift", clause="EN 1990 Table A1.2(A)", state=EQUILIBRIUM)
    yield pull


def checks(analysis: Analysis) -> Iterator[Check]:
    """An anchor is needed only where equilibrium asks for one. It must then be strong enough too."""
    bearing, uplift, anchor = analysis.demands[demands]
    pressed = list(analysis.judge(bearing))
    yield from _with_length_wanted(analysis, bearing, pressed)
    least = 1e-6 * highest(1e3, *(otherwise(check.demand, 0.0) for check in pressed))
    if np.any(lifts := _pull(analysis, uplift) > least):
        held = [anchor] * (analysis.beam.design.hold_down is not None)
        for check in (check for demand in (uplift, *held) for check in analysis.judge(demand)):
            yield replace(check, only=check.only & lifts)
    elif not analysis.beam.batch and (pull := _pull(analysis, anchor)) > least:
        analysis.notes.append(
            f"No support lifts with the factors for equilibrium, but with those for strength one "
            f"pulls by {pull / 1e3:.2g} kN, by {analysis.model}. Fix the beam to it."
        )


def _pull(analysis: Analysis, demand: Demand) -> float:
    return highest(*(own.peak for own in analysis.worst(demand).values()))


def _bearing_inputs(beam: Beam, k_mod: Worked | Value) -> dict[str, Worked | float]:
    design, part = beam.design, beam.parts[-1]
    if part.material.kind != "timber":
        raise LacksDataError(f"there is no rule for a bearing on {part.material.kind}")
    strength = strengths.of_timber(beam, part, "f_c90k", k_mod)
    width = per_beam(part.shape.cut(0.0)[0])
    if design.bearing_width is not None:
        width = lowest(design.bearing_width, part.shape.width)
    elif agreed(width < POINTED * part.shape.width):
        raise LacksDataError("give design.bearing_width, since the underside is not flat")
    return {"k_c90": strengths.setting(beam, "k_c90"), "f_c90d": strength, "b": width}


def _with_length_wanted(analysis: Analysis, bearing: Demand, found: list[Check]) -> list[Check]:
    beam = analysis.beam
    if beam.design.bearing_length is not None:
        return found
    per_mm = partial(en1995.bearing_resistance, l_ef=1.0)
    per_length = replace(bearing, resistance=lambda k_mod: per_mm(**_bearing_inputs(beam, k_mod)))
    lengths = list(analysis.worst(per_length).values())
    if lengths[0].lacks:
        return found
    enough = np.maximum(np.ceil(highest(*(own.ratio for own in lengths)) / 10) * 10, 10)
    lacks = worded(lambda length: f"{found[0].lacks}; {length:.0f} mm is enough", enough)
    return [replace(check, lacks=lacks) for check in found]
