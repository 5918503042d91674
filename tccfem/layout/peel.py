"""Which glue lines can peel, and the closed form for their stresses at a strip's end.

The theory is that of Smith and Teng, "Interfacial stresses in plated beams", Engineering
Structures 23 (2001): the strip and its part are two beams, and the glue is a bed of springs. It is
derived again in the manual, for any strain and curvature that the part has at that end.
"""

from dataclasses import dataclass

import numpy as np

from tccfem.beam.beam import Beam
from tccfem.beam.reinforcement import Placement
from tccfem.beam.shapes.shapes import TOUCH, Box
from tccfem.beam.values import SAME_POINT, Array
from tccfem.layout.layout import layout_of


def glued_side(placed: Placement) -> int:
    """1 for a strip that is glued under its part, -1 on top of it, and 0 for any other."""
    strip, whole = placed.shape, placed.envelope
    if placed.embedded or not (isinstance(strip, Box) and isinstance(whole, Box)):
        return 0
    if whole.width > strip.width + TOUCH:
        return 0
    return int(np.sign(whole.z - strip.z)) if abs(whole.z - strip.z) > TOUCH / 4 else 0


def peeling_ends(beam: Beam, placed: Placement) -> list[float]:
    """The ends of a glued strip that can lift off its part. A support or a clamp holds one."""
    if placed.clamped or not (placed.item.glue and glued_side(placed)):
        return []
    supports, near = layout_of(beam).supports.x, 4 * SAME_POINT * beam.length
    return [end for end in (placed.start, placed.end) if abs(supports - end).min() > near]


def resolved_stretch(placed: Placement) -> tuple[float, float]:
    """Where a solid's peel stress counts. Nearer to an end, the glue's singular corners sway it."""
    margin = (placed.envelope.height - placed.shape.height) / 4
    return placed.start + margin, placed.end - margin


@dataclass(frozen=True)
class Base:
    """The part where a strip ends, and how it would deform without the strip.

    A curvature is positive if it stretches the glued face. Rates are per mm into the strip.
    """

    EA: float
    EI: float
    lever: float  # from its centroid to the glued face
    strain: float  # of its centroid, less the strip's free strain
    curvature: float
    strain_rate: float
    curvature_rate: float


def end_stresses(placed: Placement, base: Base, s: Array) -> tuple[Array, Array]:
    """The glue's shear and peel stress, at distances `s` from the end. Peel is tension."""
    glue, thickness, width = placed.item.glue, placed.item.glue_thickness, placed.perimeter
    assert glue is not None and thickness is not None
    EA, EI = placed.modulus * placed.shape.area, placed.modulus * placed.shape.inertia
    half, along, across = (
        placed.shape.height / 2,
        glue.elastic.G / thickness,
        glue.elastic.E / thickness,
    )

    arm, bending = base.lever + half, base.EI + EI
    decay = np.sqrt(along * width * (arm * (arm + thickness) / bending + 1 / base.EA + 1 / EA))
    steady = along / decay**2 * (base.strain_rate + base.curvature_rate * arm * base.EI / bending)
    # Each end of a short strip relieves the other.
    relief = np.tanh(decay * (placed.end - placed.start) / 2)
    peak = along / decay * (base.strain + base.curvature * base.lever) * relief
    fading = np.exp(-decay * s)

    beta = (across * width / 4 * (1 / base.EI + 1 / EI)) ** 0.25
    turning = across * width * (half / EI - base.lever / base.EI)
    forced = -turning * decay * peak / (4 * beta**4 + decay**4)
    sine = (decay**2 * forced - across * base.curvature) / (2 * beta**2)
    third = across * base.curvature_rate + turning * (peak + steady) + decay**3 * forced
    wave = (third / (2 * beta**3) - sine) * np.cos(beta * s) + sine * np.sin(beta * s)
    return steady + peak * fading, wave * np.exp(-beta * s) + forced * fading
