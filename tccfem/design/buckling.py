"""Which edges of a beam's timber are free to buckle sideways, and how much that costs them."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from tccfem.beam import Beam, Material, Part, worked
from tccfem.beam.along import per_beam
from tccfem.beam.rows import agreed
from tccfem.beam.values import SAME_POINT, Array, Mask
from tccfem.beam.worked import Source, Worked, mechanics
from tccfem.design.codes import buckling
from tccfem.design.strengths import LacksDataError, setting
from tccfem.layout.layout import layout_of
from tccfem.layout.section import Section, combine
from tccfem.layout.stages import carriers

SAGGING = {"top": 1, "bottom": -1}  # the sign of the moment that compresses each face
RESTRAINED = "the beam counts as restrained sideways, unless design.free_length says otherwise"


def is_slab(part: Part) -> bool:
    """Whether it also spans across, so that its width can stand for the spacing."""
    return part.material.kind == "concrete" or part.crossed


def free_length(beam: Beam, face: str, *, building: bool) -> Worked | None:
    """None where that edge is held. A slab holds the top once it carries."""
    slab = beam.parts[0]
    bare = any(own and slab.name not in own for own in (carriers(beam, x) for x in beam.loads))
    if all(map(is_slab, beam.parts)) or (
        face == "top" and is_slab(slab) and not (building and bare)
    ):
        return None
    keys = ["free_length_building"] * building + ["free_length_underside"] * (face == "bottom")
    given = (key for key in (*keys, "free_length") if getattr(beam.design, key) is not None)
    return next((setting(beam, key, "mm") for key in given), None)


def joist_of(beam: Beam) -> Part:
    part, *others = beam.parts[is_slab(beam.parts[0]) :]
    if others or part.material.kind != "timber" or part.height is None:
        raise LacksDataError("the rule is for one rectangle of timber, alone or under a slab")
    return part


@dataclass(frozen=True, eq=False)
class FreeEdge:
    """One material's edge towards a compressed `face`, at the places `where` it has the modulus `W`.

    Reinforcement adds to W, and is given no share in the stiffness against buckling.
    """

    beam: Beam
    face: str
    length: Worked
    material: Material
    W: float
    area: float
    where: Mask

    def k_crit(self, f_mk: float, *, mean: bool = False) -> Worked:
        """With the least depth that damage leaves. `mean` is for the stiffness of a test."""
        beam, part = self.beam, joist_of(self.beam)
        lost = max((own.depth for own in beam.damage if own.part == part.name), default=0.0)
        b, h = part.shape.width, part.shape.height - lost
        k_l = _moment_shape(beam, self.length.value)
        l_ef = buckling.effective_length.worked(k_l=k_l, l=self.length, h=part.shape.height)
        E_05, G_05 = (_least_modulus(part, key, mean=mean) for key in ("E", "G"))
        if _family(part.material) != "softwood" or part.material.G_05 is not None:
            own = buckling.critical_stress.worked(
                E_05=E_05, G_05=G_05, b=b, h=h, l_ef=l_ef, W=self.W
            )
            return buckling.k_crit(f_mk, own)
        own = buckling.of_softwood.worked(E_05=E_05, b=b, h=h, l_ef=l_ef)
        if not agreed(np.isclose(self.W, b * h**2 / 6)):
            same_moment = mechanics("sigma_crit = sigma_plain * b * h**2 / (6 * W)", "MPa")
            own = same_moment.worked(sigma_plain=own.called("sigma_plain"), b=b, h=h, W=self.W)
        return buckling.k_crit(f_mk, own)

    def k_c(self, f_ck: float, *, mean: bool = False) -> Worked:
        part = joist_of(self.beam)
        return buckling.k_c.worked(
            l=self.length,
            b=part.shape.width,
            f_ck=f_ck,
            E_05=_least_modulus(part, "E", mean=mean),
            beta_c=0.2 if part.product == "solid" else 0.1,
        )


def free_edges(beam: Beam, face: str, length: Worked, x: Array) -> Iterator[FreeEdge]:
    ply = layout_of(beam).plies[joist_of(beam).name]
    modulus = ply.material.elastic.E
    added = (Section.of(p.shape).times(p.modulus / modulus * p.present(x)) for p in ply.bonded)
    area, centroid, inertia = combine([ply.section(x), *added])
    for band in ply.bands(x):
        reach = band.high - centroid if face == "top" else centroid - band.low
        per_moment = ply.ratio(band) * reach / inertia + 0 * x
        left = per_moment > 0
        while agreed(left.any(axis=-1)):  # a stretch for each value, from the least
            own = np.where(left, per_moment, np.inf).min(axis=-1, keepdims=True)
            where = per_moment == own
            least = np.where(where, area, np.inf).min(axis=-1, keepdims=True)
            sizes = per_beam(1 / own), per_beam(least * modulus / band.material.elastic.E)
            yield FreeEdge(beam, face, length, band.material, *sizes, where)
            left = left & ~where


def _moment_shape(beam: Beam, length: float) -> float:
    whole = beam.length * (1 - SAME_POINT)
    uniform = all(
        agreed((end - start > whole) & (rise == 0)) for start, end, _, rise in beam.patches
    )
    simple = beam.simply_supported and not beam.props and agreed(length > whole)
    return buckling.UNIFORM_LOAD if simple and uniform else 1.0


def _family(timber: Material) -> str:
    if timber.timber_product in buckling.FIFTH:
        return timber.timber_product
    return "hardwood" if (timber.grade or "").startswith("D") else "softwood"


def _least_modulus(part: Part, key: str, *, mean: bool) -> Worked:
    """The 5% value of "E" or "G", of the softer of its materials."""

    def of(timber: Material) -> Worked:
        symbol, average = f"{key}_05", getattr(timber.elastic, key)
        if mean:
            return Worked(symbol, average, "MPa", remark="the mean instead")
        if (stated := timber.value(symbol)) is not None:
            return Worked(symbol, stated, "MPa")
        share = buckling.FIFTH[_family(timber)][key == "G"]
        remark = f"{share:.2f} of the mean, as for {_family(timber)}"
        return Worked(symbol, share * average, "MPa", "", Source.MEMORY, remark)

    return worked.least(map(of, part.materials))
