"""A joint's notches. Each is given the least favourable of the distances between any two."""

from dataclasses import dataclass

import numpy as np

from tccfem.beam import Beam
from tccfem.beam.connectors.fasteners import notch_width
from tccfem.beam.values import Array, Value
from tccfem.design import strengths
from tccfem.design.codes import en1992, ts19103

MODES = ("concrete_crushing", "concrete_shear", "timber_crushing", "timber_shear")


def room(beam: Beam, joint: int) -> tuple[Array, float]:
    """The distances from connector to connector, and the least to an end of the timber.

    The timber reaches at least to the far edge of each bearing.
    """
    connectors, half = beam.connectors[joint], (beam.design.bearing_length or 0.0) / 2
    assert connectors is not None
    left, right = min(0.0, beam.support_x[0] - half), max(beam.length, beam.support_x[-1] + half)
    pitches = np.diff(connectors.x) if len(connectors.x) > 1 else np.array([beam.length])
    return pitches, float(min(connectors.x[0] - left, right - connectors.x[-1]))


@dataclass(frozen=True)
class Notches:
    beam: Beam
    joint: int
    depth: float
    length: float
    width: float
    angles: Array  # of the struts
    ahead: float  # the timber in front of a notch

    @classmethod
    def of(cls, beam: Beam, joint: int) -> "Notches":
        connection, (slab, timber) = beam.connections[joint], beam.parts[joint : joint + 2]
        depth, length, (pitches, end) = connection.depth, connection.length, room(beam, joint)
        assert depth is not None and length is not None
        angles = ts19103.notch_strut_angle(
            slab=slab.shape.height, depth=depth, length=length, pitch=np.maximum(pitches, length)
        )
        ahead = max(min(end - length / 2, pitches.min() - length), 1.0)
        return cls(beam, joint, depth, length, notch_width(connection, timber), angles, ahead)

    def resistance(self, mode: str, k_mod: Value) -> Value:
        """The design force of one notch, in one of `MODES`."""
        beam, (slab, timber) = self.beam, self.beam.parts[self.joint : self.joint + 2]
        match mode:
            case "concrete_crushing":
                strength, length = strengths.concrete(beam, slab), self.depth
            case "concrete_shear":
                f_ck, f_cd = strengths.given(slab.material, "f_ck"), strengths.concrete(beam, slab)
                strength = en1992.strut_strength(f_ck=f_ck, f_cd=f_cd, angle=self.angles).min()
                length = self.length
            case "timber_crushing":
                strength, length = k_mod * strengths.timber(beam, timber, "f_ck"), self.depth
            case _:
                strength = k_mod * beam.design.k_cr * strengths.timber(beam, timber, "f_vk")
                length = min(self.ahead, ts19103.NOTCH_SHEAR_LENGTH * self.depth)
        return strength * length * self.width
