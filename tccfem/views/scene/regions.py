"""The part of a beam that the options leave, and the close-ups that go with the whole."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from tccfem.beam import Beam
from tccfem.beam.positions import require_on_beam
from tccfem.beam.reinforcement import Placement
from tccfem.beam.values import Array, require
from tccfem.errors import require_among
from tccfem.fe.solid.body import Piece
from tccfem.fe.solid.section import X, Z
from tccfem.result.floor import FloorResult
from tccfem.views.scene.camera import Eye, chosen_eye
from tccfem.views.scene.items import Panel
from tccfem.views.scene.options import ViewOptions
from tccfem.views.scene.panels import panel_of
from tccfem.views.scene.placing import Placing, whole_width
from tccfem.views.scene.scales import round_number
from tccfem.views.scene.subject import Subject
from tccfem.views.scene.surface import Cut, Region
from tccfem.views.text.words import figure

_SMALL = 0.45  # the share of the picture's width that a close-up takes
_MOST_DETAILS = 4
_BARE = ("loads", "undeformed", "peaks")


def region_of(beam: Beam, options: ViewOptions, eye: Eye) -> Region:
    """A cut takes away the side that is towards the eye."""
    named = options.close_up if isinstance(options.close_up, str) else None
    around = None if named is None else _around_end(beam, named)
    start, end = (around.start, around.end) if around else _stretch(beam, options.close_up)
    cuts = around.cuts if around else ()
    towards, opening = eye.axes[2], None
    if (x := options.cut_across) is not None:
        problem = f"must lie between {start:g} and {end:g} mm"
        require(start < x < end, problem, "cut_across", x)
        # With `cut`, some of the reinforcement is left to stand out of the face.
        stub = options.cut * min(1.5 * beam.depth, x - start, end - x)
        opening = (x, x + stub) if towards[0] > 1e-9 else (x - stub, x)
        start, end = (start, opening[1]) if towards[0] > 1e-9 else (opening[0], end)
    elif options.cut:
        middle = _middle(beam) if options.close_up is None else (start + end) / 2
        half = min((end - start) / 10, middle - start, end - middle)
        opening = middle - half, middle + half
    if (y := options.cut_along) is not None:
        half = whole_width(beam) / 2
        require(abs(y) < half, f"must lie between {-half:g} and {half:g} mm", "cut_along", y)
        cuts += (Cut(0, y, -1 if towards[1] > 1e-9 else 1),)
    return Region(start, end, opening, cuts)


def _around_end(beam: Beam, name: str) -> Region:
    """The left end of a reinforcement, in a layer of the beam."""
    placements = {placed.item.name: placed for placed in beam.placements}
    require_among(name, placements, "is neither two places nor a reinforcement", "close_up")
    placed = placements[name]
    x, z = placed.start, beam.undersides[placed.part] + placed.shape.z
    reach = placed.envelope.height / 2 + beam.depth / 8
    cuts = Cut(1, z - reach, 1), Cut(1, z + reach, -1)
    return Region(max(x - 0.2 * beam.depth, 0), min(x + 0.6 * beam.depth, beam.length), None, cuts)


def _stretch(beam: Beam, close_up: object) -> tuple[float, float]:
    if not isinstance(close_up, tuple):
        return 0.0, beam.length
    for x in close_up:
        require_on_beam(x, beam.length, "close_up")
    require(close_up[1] - close_up[0] >= 1, "must be at least 1 mm long", "close_up")
    return max(close_up[0], 0.0), min(close_up[1], beam.length)


def _middle(beam: Beam) -> float:
    """Of the longest reinforcement, or else of the beam."""
    lengths = ((placed.end - placed.start, placed.start) for placed in beam.placements)
    length, start = max(lengths, default=(beam.length, 0))
    return start + length / 2


def details(subjects: Sequence[Subject], field: str, options: ViewOptions) -> Iterator[Panel]:
    """The end that slips most, and the reinforcement. Of several beams, only what is inside each.

    Of one floor, they are those of the beam that deflects most.
    """
    if not any(own.beam.floor for own in subjects):
        yield from _details(subjects, field, options, ())
    elif len(subjects) == 1 and isinstance(floor := subjects[0].result, FloorResult):
        alone = replace(subjects[0], body=subjects[0].body.bays[floor.taken])
        # From the side, the slab's bending across the floor would look like a gap.
        half = floor.beam.parts[-1].shape.width / 2 + 1
        for panel in _details([alone], field, options, (Cut(0, -half, 1), Cut(0, half, -1))):
            yield replace(panel, title=f"Beam {floor.taken + 1}. {panel.title}")


def _details(
    subjects: Sequence[Subject], field: str, options: ViewOptions, cuts: tuple[Cut, ...]
) -> Iterator[Panel]:
    bare = replace(options, hide=(*options.hide, *_BARE))
    if len(subjects) > 1:
        for subject in subjects if len(subjects) <= _MOST_DETAILS else ():
            if _shown(subject.beam, options, embedded=True):
                yield replace(_cut_open(subject, field, bare), title=subject.name)
        return
    subject, beam = subjects[0], subjects[0].beam
    if any(joint.slip_max for joint in subject.result.connections):
        yield _slipping_end(subject, field, bare, cuts)
    if _shown(beam, options, embedded=True):
        yield _cut_open(subject, field, bare)
    elif short := [placed for placed in _shown(beam, options, embedded=False) if placed.start > 0]:
        name = short[0].item.name
        eye = chosen_eye(beam, ViewOptions(close_up=name))
        title = f'The end of "{name}", at x = {short[0].start / 1e3:.3g} m'
        yield panel_of(Placing(subject, _around_end(beam, name), bare), field, 0, eye, title)


def _shown(beam: Beam, options: ViewOptions, *, embedded: bool) -> list[Placement]:
    placements = (own for own in beam.placements if own.item.name not in options.hide)
    return [placed for placed in placements if placed.embedded == embedded]


def _cut_open(subject: Subject, field: str, options: ViewOptions) -> Panel:
    beam, x = subject.beam, _middle(subject.beam)
    reach = min(0.6 * beam.depth, beam.length / 4)
    region = Region(max(x - reach, 0), min(x + reach, beam.length), (x - reach - 1, x))
    placing = Placing(subject, region, options, share=_SMALL)
    return panel_of(placing, field, 0, Eye(52, 16), f"Cut open at x = {x / 1e3:.3g} m")


def _slipping_end(
    subject: Subject, field: str, options: ViewOptions, cuts: tuple[Cut, ...]
) -> Panel:
    """On a scale of its own, and without its drop and its turn."""
    body, result, beam = subject.body, subject.result, subject.beam
    ends = [(abs(joint.slip(x)), x) for x in (0.0, beam.length) for joint in result.connections]
    slip, x = max(ends, key=lambda end: (round(end[0], 6), -end[1]))
    turn, drop = result.deflection.derivative()(x), result.deflection(x)
    scale = round_number(min(0.09 * beam.depth / max(slip, 1e-9), 0.6 / max(abs(turn), 1e-4)))

    def steadied(piece: Piece) -> Array:
        moves = piece.moves.copy()
        moves[..., X] -= turn * piece.points[:, 1]
        moves[..., Z] += (drop + turn * (body.x - x))[:, None]
        return moves

    largest = max(joint.slip_max for joint in result.connections)
    title = f"Slip at x = {x / 1e3:.4g} m: {figure(slip, 3)} mm, drawn × {scale:g}"
    title += f" (largest: {figure(largest, 3)} mm)" * (largest > 1.05 * slip)
    nearest = [np.sort(abs(own.x - x))[0] for own in beam.connectors if own is not None]
    reach = min(max([2.4 * beam.depth, *(1.5 * own for own in nearest)]), beam.length / 3)
    region = Region(max(x - reach, 0), min(x + reach, beam.length), cuts=cuts)
    return panel_of(
        Placing(subject, region, options, steadied, _SMALL), field, scale, Eye(0, 0), title
    )
