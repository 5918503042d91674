"""Concrete past its design tensile strength, and how much of its depth is in tension."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from tccfem.beam import Beam, Material, Part
from tccfem.beam.materials.grades import concrete_tensile_strength
from tccfem.beam.materials.strengths import stated_cracking_strength
from tccfem.beam.values import Array
from tccfem.beam.worked import Worked
from tccfem.design.analysis.demands import Worst, worst_of
from tccfem.design.analysis.loaded import Loaded
from tccfem.design.codes import en1992, en1992_lightweight
from tccfem.design.loading.creep import concrete_strength

FACES = ("bottom", "top")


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
    """Each face that an ultimate combination takes past f_ctd in any beam, with its tensions."""
    for part in concrete_parts(loaded.beam):
        for face in FACES:
            tension = loaded.tension(part.name, face)
            if np.any(
                worst_of(tension).ratio > design_tensile_strength(loaded.beam, part.material)
            ):
                yield part, face, tension


def tension_share(near: Array, far: Array) -> Array:
    """The share of the depth that is in tension, from the near face."""
    return np.clip(near / np.maximum(near - np.minimum(far, 0), 1e-30), 0, 1)
