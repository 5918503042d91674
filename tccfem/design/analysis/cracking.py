"""Concrete past its design tensile strength, and the simple rules for it by hand."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from tccfem.beam import Beam, Material, Part
from tccfem.beam.losses import Loss
from tccfem.beam.materials.grades import concrete_tensile_strength
from tccfem.beam.materials.strengths import stated_cracking_strength
from tccfem.beam.values import Array, Mask
from tccfem.beam.worked import Worked
from tccfem.design.analysis.demands import Demand, Worst, worst_of
from tccfem.design.analysis.loaded import Loaded
from tccfem.design.codes import en1992, en1992_lightweight
from tccfem.design.loading.creep import concrete_strength
from tccfem.layout.layout import layout_of
from tccfem.result.samples import Samples

FACES = ("bottom", "top")
THINNEST = 0.25  # of the slab's depth; thinner than that it hardly changes the beam
SETTLED = 1e-3  # of the slab's depth
MAX_PASSES = 12
HOGGING_SHARE = 0.15  # of each span beside a support: EN 1994-1-1:2004, 5.4.2.3(3)


@dataclass(frozen=True)
class Crack:
    """`tension` is that of the whole section, `depth` what is left out there, `steel` in mm²."""

    part: str
    model: str
    face: str
    tension: float
    strength: float
    x: float
    time: str
    combination: str
    depth: float
    steel: float


def mean_tensile_strength(concrete: Material) -> Worked:
    given = stated_cracking_strength(concrete)
    if given is not None:
        return Worked("f_ctm", given, "MPa")
    normal = concrete_tensile_strength(concrete_strength(concrete))
    if concrete.density_dry is None:
        return normal
    return en1992_lightweight.tensile_strength.worked(f_ctm=normal, rho=concrete.density_dry)


def design_tensile_strength(beam: Beam, concrete: Material) -> float:
    f_ctm, design = mean_tensile_strength(concrete), beam.design
    alpha = (
        design.alpha_ct if concrete.density_dry is None else min(design.alpha_ct, design.alpha_lct)
    )
    return en1992.tensile_strength(f_ctm=f_ctm, alpha_ct=alpha, gamma_c=design.gamma_c)


def concrete_parts(beam: Beam) -> list[Part]:
    return [part for part in beam.parts if part.material.kind == "concrete"]


def cracked_faces(loaded: Loaded) -> Iterator[tuple[Part, str, list[Worst]]]:
    """Each face that an ultimate combination takes past f_ctd, with its tension at each time."""
    for part in concrete_parts(loaded.beam):
        for face in FACES:
            tension = loaded.tension(part.name, face)
            if worst_of(tension).ratio > design_tensile_strength(loaded.beam, part.material):
                yield part, face, tension


def tension_share(near: Array, far: Array) -> Array:
    """The share of the depth that is in tension, from the near face."""
    return np.clip(near / np.maximum(near - np.minimum(far, 0), 1e-30), 0, 1)


def crack_by_hand(loaded: Loaded) -> tuple[list[Loss], Samples | None]:
    """What is left of the concrete, and the load cases on that, if it cracks.

    From below, a slab is thinned to its compressed depth along the whole beam. From above, it is
    left out where it cracks.
    """
    beam, x, samples = loaded.beam, loaded.x, None
    losses: dict[str, Loss] = {}
    # The top comes first, so that the thinning sees the moment which that sheds.
    for part, face, tension in sorted(cracked_faces(loaded), key=lambda found: found[1] != "top"):
        height = part.shape.height
        if face == "top":
            stress = np.max([own.envelope.ratio for own in tension], axis=0)
            out = _hogging(beam, x, stress > design_tensile_strength(beam, part.material))
            steps = np.flatnonzero(np.diff(out))
            edges = np.array([0, *(x[steps] + x[steps + 1]) / 2, beam.length])
            top = height * ~out[[0, *steps + 1]]
            losses[part.name], samples = Loss(part.name, edges, 0 * top, top, top == 0), None
        else:
            whole = np.array([0, beam.length]), np.zeros(1), np.array([height]), np.zeros(1, bool)
            losses.setdefault(part.name, Loss(part.name, *whole))
            samples = _thin(loaded, part, worst_of(tension), losses)
    if losses and samples is None:
        samples = loaded.solver.solve(loaded.loading.cases.all, list(losses.values()))
    return list(losses.values()), samples


def _hogging(beam: Beam, x: Array, cracked: Mask) -> Mask:
    """Where the top cracks, and some way into each span beside a support where it does."""
    out = cracked.copy()
    for left, right in pairwise(layout_of(beam).supports.borders):
        inside = np.flatnonzero((x > left) & (x < right))
        for end, station in zip((left, right), (inside[:1], inside[-1:]), strict=True):
            if end in beam.support_x and cracked[station].any():
                out[inside] |= abs(x[inside] - end) <= HOGGING_SHARE * (right - left) * (1 + 1e-9)
    return out


def _thin(loaded: Loaded, part: Part, tension: Worst, losses: dict[str, Loss]) -> Samples:
    """Leave out more, in `losses`, until the section that is compressed most has no tension."""
    name, height, before = part.name, part.shape.height, losses[part.name]

    def in_tension(worst: Worst, place: int, samples: Samples, depth: float) -> float:
        factors = loaded.factors([worst.combination(place)])[0]
        bottom, top = (factors @ samples[face, name][:, place] for face in FACES)
        return float((height - depth) * tension_share(bottom, top))

    squeezed = Demand("", "", "", loaded.x, lambda samples: [-samples["top", name]])
    pulled = replace(squeezed, effects=lambda samples: [samples["bottom", name]])
    station, most = worst_of(list(loaded.worst(squeezed).values())).place, (1 - THINNEST) * height
    deeper = in_tension(tension, tension.place, loaded.samples, 0.0)
    for _ in range(MAX_PASSES):
        depth = min(deeper, most)
        bottom = np.minimum(depth, before.top)
        losses[name] = Loss(name, before.edges, bottom, before.top, before.opened)
        samples = loaded.solver.solve(loaded.loading.cases.all, list(losses.values()))
        left = loaded.worst(pulled, samples)
        worst = max(left.values(), key=lambda own: own.envelope.ratio[station])
        deeper = depth + in_tension(worst, station, samples, depth)
        if min(deeper, most) - depth < SETTLED * height:
            break
    return samples
