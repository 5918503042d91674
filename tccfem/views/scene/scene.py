"""What a picture of the deformed beam holds, whatever draws it."""

import math
from dataclasses import dataclass

import numpy as np

from tccfem.beam.values import Array, require, require_positive
from tccfem.errors import require_among
from tccfem.fe.solid.body import Body, Piece, body_of
from tccfem.fe.solid.result import SolidResult
from tccfem.fe.solid.section import X, Z
from tccfem.result import Result
from tccfem.studies.modes import ModeShape
from tccfem.views.scene.panels import FIELDS, Drawing, Panel
from tccfem.views.text.words import figure


@dataclass(frozen=True)
class Scene:
    """The first panel is the whole beam, and the others are close-ups."""

    title: str
    caption: str
    legend: str
    limits: tuple[float, float]
    colour_map: str
    panels: list[Panel]


def scene_of(
    result: Result, field: str | None = None, *, scale: float | None = None, cut: bool = False
) -> Scene:
    mode = result if isinstance(result, ModeShape) else None
    if field is None:
        field = "deflection" if mode else "stress"
    require_among(field, FIELDS, "is not a field", "field")
    solid = isinstance(result, SolidResult)
    require(field != "vertical_stress" or solid, "needs fe2d or fe3d", "field", field)
    require_positive(scale=scale)
    beam, body = result.beam, body_of(result)
    largest = max(abs(piece.moves).max() for piece in body.pieces)
    scale = scale or _round_number(0.04 * beam.length / largest if largest > 1e-9 else 1)
    drawing = Drawing(body, field, scale)
    hidden = _stretch_to_cut(body) if cut else None
    # A wall at the near end would hide the beam's root.
    azimuth = -24 if beam.clamped[0] and not beam.clamped[1:].any() else 24
    panels = [drawing.panel("", 0, beam.length, hidden, (azimuth, 20))]
    near = min(
        2.2 * max(beam.depth, max(part.shape.width for part in beam.parts) / 3), beam.length / 3
    )
    if not mode and any(joint.slip_max for joint in result.connections):
        panels.append(_slipping_end(body, field, near / 1.5))
    if hidden:
        title = f"Cut open at x = {hidden[0] / 1e3:.3g} m"
        panels.append(
            drawing.panel(
                title, hidden[0] - near / 2, min(hidden[0] + near, hidden[1]), hidden, (-52, 14)
            )
        )

    legend, pick = FIELDS[field]
    # Carbon takes many times the timber's stress, and would leave the rest in one colour.
    values = np.concatenate(
        [pick(piece).ravel() for piece in body.pieces if piece.member.role == "part"]
    )
    # So would the spikes of shear and vertical stress at bearings and the ends of strips.
    spiky = field in ("shear", "vertical_stress")
    low, high = np.percentile(values, (2, 98) if spiky else (0, 100)).tolist()
    if signed := field != "deflection" or mode is not None:
        high = max(high, -low)
        low = -high
    if mode:
        caption = f"Mode {mode.number} at {figure(mode.frequency)} Hz, by {result.model}. "
        caption += "A mode has a shape but no size; "
        if field == "deflection":
            legend = "Deflection over its peak"
        elif legend:
            legend += " per mm of deflection"
    else:
        caption = f"{result.model}; displacements are drawn {scale:g} times their size. "
        caption += f"Largest deflection {figure(result.peaks['deflection'].value, 3)} mm; "
    caption += f"length {beam.length / 1e3:.4g} m."
    if spiky:
        caption += " Local spikes are off the scale."
    if field == "stress" and result.reinforcement and not mode:
        peak = max((item.stress.peak().value for item in result.reinforcement.values()), key=abs)
        caption += f" The reinforcement reaches {figure(peak, 3)} MPa"
        caption += ", off the scale." if abs(peak) > high else "."
    return Scene(
        beam.title,
        caption,
        legend,
        (low, max(high, low + 1e-9)),
        "coolwarm" if signed else "viridis",
        panels,
    )


def _slipping_end(body: Body, field: str, reach: float) -> Panel:
    """The end that slips most, on a scale of its own and without its drop and its turn."""
    result, beam = body.result, body.result.beam
    ends = [(abs(joint.slip(x)), x) for x in (0.0, beam.length) for joint in result.connections]
    slip, x = max(ends, key=lambda end: round(end[0], 6))
    turn, drop = result.deflection.derivative()(x), result.deflection(x)
    scale = _round_number(min(0.09 * beam.depth / max(slip, 1e-9), 0.6 / max(abs(turn), 1e-4)))

    def steadied(piece: Piece) -> Array:
        moves = piece.moves.copy()
        moves[..., X] -= turn * piece.points[:, 1]
        moves[..., Z] += (drop + turn * (body.x - x))[:, None]
        return moves

    largest = max(joint.slip_max for joint in result.connections)
    title = f"Slip at x = {x / 1e3:.4g} m: {figure(slip, 3)} mm, drawn {scale:g} times"
    title += f" (largest: {figure(largest, 3)} mm)" * (largest > 1.05 * slip)
    drawing = Drawing(body, field, scale, [steadied(piece) for piece in body.pieces])
    return drawing.panel(title, x - reach, x + reach, None, (0, 0))


def view_axes(panel: Panel) -> Array:
    """The picture's right, up and towards-the-eye directions, as rows."""
    around, up = math.radians(panel.azimuth), math.radians(panel.elevation)
    eye = np.array(
        [-math.sin(around) * math.cos(up), -math.cos(around) * math.cos(up), math.sin(up)]
    )
    right = np.array([math.cos(around), -math.sin(around), 0])
    return np.array([right, np.cross(eye, right), eye])


def _round_number(value: float) -> float:
    power = 10.0 ** math.floor(math.log10(value))
    return max(step for step in (1, 1.5, 2, 3, 5) if step * power <= value * (1 + 1e-9)) * power


def _stretch_to_cut(body: Body) -> tuple[float, float]:
    """From the middle of the longest reinforcement, or of the beam, on to a plane further right."""
    beam, ends = body.result.beam, body.x[::2]
    _, middle = max(
        ((p.end - p.start, (p.start + p.end) / 2) for p in beam.placements),
        default=(0, beam.length / 2),
    )
    start, end = (float(ends[abs(ends - x).argmin()]) for x in (middle, middle + beam.length / 5))
    return start, end
