"""A model's answer for a whole floor, and a floor's modes."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np

from tccfem.beam import Beam
from tccfem.beam.values import Array
from tccfem.layout.floor import centres, continuous, floor_width, pressures, spacing_of
from tccfem.note import gathered, plain_data
from tccfem.result.curve import Peak
from tccfem.result.result import Result

# From places along the span and places across it, to a table with a row for each of the first.
Field = Callable[[Array, Array], Array]
_EQUAL = 1e-7  # beams that differ by less are alike, and the first of them is named
_OF_EACH_BEAM = ("reactions", "props", "connections", "parts", "reinforcement", "peaks")


class Spot(NamedTuple):
    value: float
    x: float
    y: float


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class FloorResult(Result):
    """`beams` has the result of each beam, from the lowest y, with one spacing of the slab.

    Its own curves and reactions are those of `beams[taken]`, which deflects most. Its `peaks` are
    the worst of any beam. `surface(x, y)` is the slab's deflection, and `slab_moment(x, y)` the
    top part's moment across the beams, in N mm per mm. `edge_reactions` are totals, in N.
    """

    beams: list[Result]
    taken: int
    surface: Field
    slab_moment: Field | None
    edge_reactions: tuple[float, float]
    slab_stress: Field | None = None  # along the span in the top part: the mean over its thickness

    @classmethod
    def of(
        cls,
        model: str,
        beam: Beam,
        beams: list[Result],
        *,
        surface: Field,
        slab_moment: Field | None = None,
        edge_reactions: tuple[float, float] = (0.0, 0.0),
        unknowns: int | None = None,
        notes: Sequence[str] = (),
        **more: Any,
    ) -> Self:
        taken = first_largest([abs(own.deflection.peak().value) for own in beams])
        given = {field.name: getattr(beams[taken], field.name) for field in fields(Result)}
        given |= {"model": model, "beam": beam, "unknowns": unknowns}
        given["notes"] = gathered(notes, beams[taken].notes)
        slab: dict[str, Any] = {"surface": surface, "slab_moment": slab_moment}
        return cls(**given | more, beams=beams, taken=taken, edge_reactions=edge_reactions, **slab)

    @cached_property
    def peak_beams(self) -> dict[str, int]:
        """The place in `beams` of the one that has each peak."""
        return {
            quantity: first_largest([own.peaks[quantity].value for own in self.beams])
            for quantity in self.beams[0].peaks
        }

    @cached_property
    def peaks(self) -> dict[str, Peak]:
        return {name: self.beams[index].peaks[name] for name, index in self.peak_beams.items()}

    @cached_property
    def slab_peaks(self) -> dict[str, Spot]:
        """The slab's largest deflection, and its largest moments across the beams, each way."""
        x, y = plan_points(self.beam)
        deflection = self.surface(x, y)
        upward = -deflection.min() > deflection.max()
        found = {"deflection": _spot(deflection, x, y, -1 if upward else 1)}
        if self.slab_moment is not None:
            moments = self.slab_moment(x, y)
            found |= {"sagging": _spot(moments, x, y, 1), "hogging": _spot(moments, x, y, -1)}
        return found

    @cached_property
    def effective_widths(self) -> dict[str, dict[str, float]]:
        """Of the slab over the beam taken, where that bends most: `width`, its `share`, and `x`.

        It is the width that would carry the force on one spacing, if all of it had the peak stress.
        """
        (slab, *others), spacing = self.beam.parts, spacing_of(self.beam)
        if self.slab_stress is None or not others or continuous(self.beam) != [0]:
            return {}
        x = self.parts[others[-1].name].moment.peak().x
        y = centres(self.beam)[self.taken] + spacing * ((np.arange(60) + 0.5) / 60 - 0.5)
        stress = self.slab_stress(np.array([x]), y)[0]
        peak = stress[abs(stress).argmax()]
        # A flange that mostly bends has no effective width.
        if abs(peak) <= 0.1 * self.largest_stress(slab.name).value or stress.mean() / peak <= 0:
            return {}
        share = float(stress.mean() / peak)
        return {slab.name: {"width": share * spacing, "share": share, "x": x}}

    @plain_data
    def to_dict(self, at: Sequence[float] = ()) -> dict[str, Any]:
        """What `solve --json` prints. Beams are numbered from 1."""
        at = list(at) or [self.peaks["deflection"].x]
        each, places = [own.to_dict(at) for own in self.beams], centres(self.beam).tolist()
        data: dict[str, Any] = each[self.taken] | {"model": self.model, "notes": self.notes}
        data["peaks"] = {
            name: peak._asdict() | {"beam": self.peak_beams[name] + 1}
            for name, peak in self.peaks.items()
        }
        data["stations"] = [
            station
            | {"beams": [_at(y, own["stations"][n]) for y, own in zip(places, each, strict=True)]}
            for n, station in enumerate(data["stations"])
        ]
        data["beams"] = [
            {"y": y} | {key: own[key] for key in _OF_EACH_BEAM}
            for y, own in zip(places, each, strict=True)
        ]
        data["floor"] = {
            "beam_taken": self.taken + 1,
            "edge_reactions": list(self.edge_reactions),
            "slab": {name: spot._asdict() for name, spot in self.slab_peaks.items()},
        }
        data.pop("unknowns", None)
        return data if self.unknowns is None else data | {"unknowns": self.unknowns}


@dataclass(frozen=True, eq=False, repr=False)
class FloorModes:
    """Those that are mainly vertical, from the lowest. `frequencies` are in Hz.

    Each of the `shapes` has a largest deflection of 1, and with that its modal mass in kg.
    """

    frequencies: list[float]
    masses: list[float]
    shapes: list[Field]
    results: Sequence[Callable[[], FloorResult]] = ()  # if the model has them, to be worked out


def plan_points(beam: Beam) -> tuple[Array, Array]:
    """Where a field's peaks are sought: all over, under the loads, and at the beams' faces."""
    loads, half, y = pressures(beam), floor_width(beam) / 2, centres(beam)
    along = [*beam.support_x, *((own.start + own.end) / 2 for own in loads)]
    faces = (y + side * part.shape.width / 2 for part in beam.parts[1:] for side in (-1, 1))
    across = [np.linspace(-half, half, round(32 * half / spacing_of(beam)) + 1), *faces]
    across.append(np.array([(own.low + own.high) / 2 for own in loads]))
    return (
        np.union1d(np.linspace(0, beam.length, 121), along),
        np.unique(np.clip(np.concatenate(across), -half, half)),
    )


def _spot(values: Array, x: Array, y: Array, sign: int) -> Spot:
    row, column = np.unravel_index(first_largest(sign * values.ravel()), values.shape)
    return Spot(
        sign * max(float(sign * values[row, column]), 0.0) + 0.0, float(x[row]), float(y[column])
    )


def first_largest(values: Sequence[float] | Array) -> int:
    largest = np.max(values)
    return int(np.argmax(np.asarray(values) >= largest - _EQUAL * abs(largest)))


def _at(y: float, station: dict[str, Any]) -> dict[str, Any]:
    return {"y": y} | {key: value for key, value in station.items() if key != "x"}
