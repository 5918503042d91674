"""A solid model's result: the common interface, and what only a solid can tell."""

from collections.abc import Sequence
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import Any

import numpy as np

from tccfem.beam.values import Array
from tccfem.fe.solid.faces import contact, corners, judged_corners
from tccfem.fe.solid.fields import Fields, Stage
from tccfem.fe.solid.section import XX
from tccfem.fe.solid.solver import Solution
from tccfem.layout.layout import layout_of
from tccfem.note import plain_data
from tccfem.result import Curve, PartResult, Peak, Result
from tccfem.result.quantity import SIGNS, Quantity
from tccfem.result.superposition import curve_sum


@dataclass(frozen=True, eq=False, repr=False)
class SolidResult(Result):
    """The result of `fe2d` or `fe3d`."""

    solution: Solution = field(kw_only=True)  # of the last stage
    # Only where the section is not symmetric, and so bends sideways too.
    corner_stresses: dict[str, list[Curve]] = field(kw_only=True)

    @cached_property
    def fields(self) -> Fields:
        stages = [Stage(own.solution, list(own.parts.values())) for own in self.terms]
        return Fields(self.beam, self.deflection.grid, stages)

    @cached_property
    def peaks(self) -> dict[str, Peak]:
        peaks = dict(super().peaks)
        for name, stresses in self.corner_stresses.items():
            for kind, sign in SIGNS.items():
                key = Quantity(kind, name)
                peaks[key] = max(peaks[key], *((curve * sign).maximum() for curve in stresses))
        return peaks

    @cached_property
    def effective_widths(self) -> dict[str, dict[str, float]]:
        """For each flange, where the beam bends most: `width`, its `share` of the whole, and `x`.

        It is the width that would carry the stress at mid-thickness if all of it had the peak.
        """
        beam, found = self.beam, {}
        x = self.parts[beam.parts[-1].name].moment.peak().x
        for clamp in layout_of(beam).supports.clamps:
            if abs(x - clamp) < beam.depth:  # where the stress at its corners has no limit
                x = clamp + beam.depth * (1 if clamp < beam.length / 2 else -1)
        for index, part in enumerate(beam.parts):
            if (stress := self._across_flange(index, x)) is None:
                continue
            peak = stress[abs(stress).argmax()]
            largest = self.largest_stress(part.name).value
            # A flange that mostly bends has no effective width.
            if abs(peak) > 0.1 * largest and (share := float(stress.mean() / peak)) > 0:
                found[part.name] = {"width": share * part.shape.width, "share": share, "x": x}
        return found

    def _across_flange(self, index: int, x: float) -> Array | None:
        """The stress at mid-thickness, or the mean of its layers', if it is a flange in 3D."""
        beam, section = self.beam, self.solution.model.section
        shape, layup = beam.parts[index].shape, beam.parts[index].layup
        joints = [j for j in (index - 1, index) if 0 <= j < len(beam.connections)]
        held = min((sum(b - a for a, b in contact(beam, j)) for j in joints), default=np.inf)
        y, z = corners(shape)[0].T
        edge = z[y > y.max() - 1e-3]
        across = y.min() + (np.arange(200) + 0.5) / 200 * shape.width
        level = (edge.min() + edge.max()) / 2
        wide = shape.width >= 1.5 * max(held, shape.height)
        wide = wide and not layout_of(beam).parts[index].uneven
        if section.dimensions == 2 or not wide or np.min(shape.depth_of(across, level)) <= 0:
            return None
        stresses = []
        for body, z in zip(
            section.planes(index), [own.shape.z for own in layup] or [level], strict=True
        ):
            probe = self.fields.at(body, np.c_[across, np.full(200, z + beam.undersides[index])])
            stresses.append(
                self.fields.stresses(probe)[abs(self.fields.planes - x).argmin(), :, XX]
            )
        return np.average(stresses, axis=0, weights=beam.parts[index].layers)

    @plain_data
    def to_dict(self, at: Sequence[float] = ()) -> dict[str, Any]:
        data, planes = super().to_dict(at), self.fields.planes
        for name, (low, high) in self._local_stresses.items():
            for end, values, plane in (("min", low, low.argmin()), ("max", high, high.argmax())):
                key = f"local_stress_{end}"
                data["parts"][name][key] = {"value": values[plane], "x": planes[plane]}
                for station in data["stations"]:
                    station["parts"][name][key] = np.interp(station["x"], planes, values)
        return data | {"effective_widths": self.effective_widths}

    @cached_property
    def _local_stresses(self) -> dict[str, tuple[Array, Array]]:
        """The least and the greatest stress along the span in each part, plane by plane."""
        fields, found = self.fields, {}
        for index, part in enumerate(self.beam.parts):
            probes = map(fields.at_nodes, fields.section.planes(index))
            each = [np.where(fields.there(p), fields.stresses(p)[..., XX], np.nan) for p in probes]
            stress = np.concatenate(each, axis=1)
            found[part.name] = np.nanmin(stress, axis=1), np.nanmax(stress, axis=1)
        return found


def _at_edge(plane: PartResult, z: float) -> Curve:
    """Where that height is lost, the nearest one that is left."""
    return plane.stress(np.clip(z, *plane.ply.extent(plane.moment.grid.middle)))


def with_solid_fields(summed: Result) -> SolidResult:
    """The corners' stresses are wanted if the beam bends sideways in any stage."""
    results, found = list(summed.stages.values()), {}
    for part in layout_of(summed.beam).parts if any(r.corner_stresses for r in results) else ():
        by_stage = [
            result.corner_stresses.get(part.name)
            or [
                _at_edge(result.parts[part.name].planes[n], z) for n, (_, z) in judged_corners(part)
            ]
            for result in results
            if part.name in result.parts
        ]
        found[part.name] = [
            curve_sum(own, summed.deflection.grid) for own in zip(*by_stage, strict=True)
        ]
    common = {field.name: getattr(summed, field.name) for field in fields(summed)}
    return SolidResult(**common, solution=results[-1].solution, corner_stresses=found)
