"""The simple rules for concrete that cracks, which go with the hand methods."""

from dataclasses import dataclass, replace
from functools import reduce
from itertools import pairwise

import numpy as np

from tccfem.beam import Beam, Part
from tccfem.beam.along import distinct
from tccfem.beam.losses import Loss
from tccfem.beam.rows import rows_of
from tccfem.beam.values import Along, Array, Indices, Mask, Truth, entries, picked, row
from tccfem.design.analysis.cracking import (
    FACES,
    cracked_faces,
    design_tensile_strength,
    tension_share,
)
from tccfem.design.analysis.demands import Demand, Worst, worst_of
from tccfem.design.analysis.effects import Solver
from tccfem.design.analysis.loaded import Loaded
from tccfem.design.loading.combinations import ULTIMATE
from tccfem.layout.disturbed import free_end_zones
from tccfem.layout.layout import layout_of
from tccfem.result import Result
from tccfem.result.samples import Samples, face_stresses

THINNEST = 0.25  # of the slab's depth; thinner than that it hardly changes the beam
SETTLED = 1e-3  # of the slab's depth
MAX_PASSES = 12
HOGGING_SHARE = 0.15  # of each span beside a support: EN 1994-1-1:2004, 5.4.2.3(3)


def crack_by_hand(loaded: Loaded) -> tuple[list[Loss], Samples | None]:
    """What is left of the concrete, and the load cases on that, if it cracks.

    From below, a slab is thinned to its compressed depth along the whole beam. From above, it is
    left out where it cracks. A beam that does not crack loses nothing, whatever its batch does.
    """
    beam, losses = loaded.beam, dict[str, Loss]()
    # The top comes first, so that the thinning sees the moment which that sheds.
    for part, face, tension in sorted(cracked_faces(loaded), key=lambda found: found[1] != "top"):
        strength = design_tensile_strength(beam, part.material)
        if face == "top":
            cracked = reduce(np.maximum, (own.envelope.ratio for own in tension)) > strength
            losses[part.name] = _left_out(beam, part, loaded.x, _hogging(beam, loaded.x, cracked))
        else:
            whole = row(0.0, beam.length), np.zeros(1), row(part.shape.height), np.zeros(1, bool)
            losses.setdefault(part.name, Loss(part.name, *whole))
            worst = worst_of(tension)
            _thin(loaded, part, worst, worst.ratio > strength, losses)
    found = list(losses.values())
    return found, loaded.solver.solve(loaded.loading.cases.all, found) if found else None


def _hogging(beam: Beam, x: Along, cracked: Mask) -> Mask:
    """Where the top cracks, and some way into each span beside a support where it does."""
    out = cracked.copy()
    for left, right in pairwise(entries(layout_of(beam).supports.borders)):
        inside = (x > left) & (x < right)
        first, from_last = (
            own.argmax(axis=-1, keepdims=True) for own in (inside, inside[..., ::-1])
        )
        for end, station in ((left, first), (right, x.shape[-1] - 1 - from_last)):
            starts = (end == beam.support_x).any(axis=-1, keepdims=True) & picked(cracked, station)
            out |= starts & inside & (abs(x - end) <= HOGGING_SHARE * (right - left) * (1 + 1e-9))
    return out


def _left_out(beam: Beam, part: Part, x: Along, out: Mask) -> Loss:
    """From halfway to the stations before those that are `out`, to halfway to those after them."""
    edges = distinct(row(0.0, (x[..., 1:] + x[..., :-1]) / 2 * np.diff(out), beam.length))
    opened = out[..., :1] ^ (np.arange(edges.shape[-1] - 1) % 2 == 1)
    top = part.shape.height * ~opened
    return Loss(part.name, edges, 0 * top, top, opened)


@dataclass(frozen=True, eq=False)
class _Faces(Solver):
    """It samples nothing but the stresses on the faces of the parts of concrete."""

    def sample(self, result: Result) -> Samples:
        own = [name for name, part in result.parts.items() if part.ply.material.kind == "concrete"]
        return face_stresses(result, own, self.x)


def _looking_at(loaded: Loaded, station: Indices | int) -> Solver:
    """Its first place is that station. Near an end, a stress may be that at one of the others."""
    whole, x = loaded.solver, loaded.x
    zones = free_end_zones(whole.beam) if whole.discrete else ()
    edges = (abs(x - inner).argmin(axis=-1, keepdims=True) for _, inner in zones)
    solver = _Faces(whole.beam, whole.model, memory=whole.memory)
    vars(solver)["x"] = picked(x, row(station, *edges).astype(int))
    return solver


def _thin(
    loaded: Loaded, part: Part, tension: Worst, cracks: Truth, losses: dict[str, Loss]
) -> None:
    """Leave out more, in `losses`, until the section that is compressed most has no tension."""
    name, height, before = part.name, part.shape.height, losses[part.name]

    def in_tension(worst: Worst, place: Indices | int, samples: Samples, depth: Array) -> Array:
        factors, place = np.moveaxis(worst.factors_at(place), -1, 0), np.reshape(place, (1, *shape))
        at_faces = (np.take_along_axis(samples[face, name], place, -1) for face in FACES)
        bottom, top = ((own * factors[: len(own), ..., None]).sum(axis=0) for own in at_faces)
        return (height - depth) * tension_share(bottom, top)

    shape, most = (*loaded.beam.batch, 1), (1 - THINNEST) * height
    squeezed = Demand("", "", "", loaded.x, lambda samples: [-samples["top", name]])
    solver = _looking_at(loaded, worst_of(list(loaded.worst(squeezed).values())).place)
    pulled = Demand("", "", "", solver.x, lambda samples: [samples["bottom", name]])
    options = (loaded.loading.options(ULTIMATE, time) for time in loaded.loading.times(ULTIMATE))
    cases = tuple(loaded.loading.cases.all[: max(own.cases.stop for own in options)])

    depth, moving, first = np.zeros(shape), np.broadcast_to(cracks, shape), np.zeros(shape, int)
    deeper = in_tension(tension, tension.place, loaded.samples, depth)
    samples: Samples = {(f, name): np.zeros((len(cases), *solver.x.shape)) for f in FACES}
    for _ in range(MAX_PASSES):
        depth = np.where(moving, np.minimum(deeper, most), depth)
        losses[name] = replace(before, bottom=np.minimum(depth, before.top))
        some = np.flatnonzero(moving)
        lost = [loss.rows(some) for loss in losses.values()]
        found = solver.part(some).solve(rows_of(cases, some), lost)
        for key, values in samples.items():
            values[:, some if loaded.beam.batch else slice(None)] = found[key]
        left = list(loaded.worst(pulled, samples).values())
        worst = worst_of(left, [own.envelope.ratio[..., :1] for own in left])
        deeper = depth + in_tension(worst, first, samples, depth)
        moving = moving & (np.minimum(deeper, most) - depth >= SETTLED * height)
        if not moving.any():
            break
