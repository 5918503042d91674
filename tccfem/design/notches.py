"""A joint's notches. Each is given the least favourable of the distances between any two."""

import numpy as np

from tccfem.beam import Beam
from tccfem.beam.connectors.notch import notch_width
from tccfem.beam.values import Array, Value
from tccfem.design import strengths
from tccfem.design.codes import ts19103
from tccfem.result.worked import Worked

MODES = tuple(ts19103.NOTCH_MODES)


def room(beam: Beam, joint: int) -> tuple[Array, float]:
    """The distances from connector to connector, and the least to an end of the timber.

    The timber reaches at least to the far edge of each bearing.
    """
    connectors, half = beam.connectors[joint], (beam.design.bearing_length or 0.0) / 2
    assert connectors is not None
    left, right = min(0.0, beam.support_x[0] - half), max(beam.length, beam.support_x[-1] + half)
    pitches = np.diff(connectors.x) if len(connectors.x) > 1 else np.array([beam.length])
    return pitches, float(min(connectors.x[0] - left, right - connectors.x[-1]))


class Notches:
    """`angles` are those of the struts, and `ahead` is the timber in front of a notch."""

    def __init__(self, beam: Beam, joint: int) -> None:
        connection, (slab, timber) = beam.connections[joint], beam.parts[joint : joint + 2]
        depth, length, (pitches, end) = connection.depth, connection.length, room(beam, joint)
        assert depth is not None and length is not None
        self.beam, self.joint, self.depth, self.length = beam, joint, depth, length
        self.width = notch_width(connection, timber)
        self.angles = ts19103.notch_strut_angle.worked(
            h_c=slab.shape.height, h_n=depth, l_n=length, s=np.maximum(pitches, length)
        )
        self.ahead = max(min(end - length / 2, pitches.min() - length), 1.0)

    def resistance(self, mode: str, k_mod: Worked | Value) -> Worked:
        """The design force of one notch, in one of `MODES`."""
        beam, (slab, timber) = self.beam, self.beam.parts[self.joint : self.joint + 2]
        inputs: dict[str, Worked | float] = {"h_n": self.depth, "l_n": self.length}
        match mode:
            case "concrete_crushing":
                inputs["f_cd"] = strengths.concrete(beam, slab)
            case "concrete_shear":
                struts = strengths.struts(beam, slab, theta=self.angles)
                inputs["v_Rd"] = struts.at(np.argmin(struts.value), np.shape(struts.value))
            case "timber_crushing":
                inputs["f_cd"] = strengths.of_timber(beam, timber, "f_ck", k_mod)
            case _:
                inputs["f_vd"] = strengths.of_timber(beam, timber, "f_vk", k_mod)
                inputs["k_cr"] = strengths.setting(beam, "k_cr")
        return ts19103.NOTCH_MODES[mode].worked(b_n=self.width, l_v=self.ahead, **inputs)
