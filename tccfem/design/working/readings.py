"""What a demand reads from a model's samples, and the steps from that to its effect."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import Any

import numpy as np

from tccfem.beam import Beam
from tccfem.beam.values import Array
from tccfem.beam.worked import Input, Passage, Source, Worked, agrees, mechanics, value_of
from tccfem.design.analysis.envelope import first_largest
from tccfem.design.checks.analysis import Origin
from tccfem.design.working.following import followed
from tccfem.layout.layout import layout_of
from tccfem.layout.section import Ply
from tccfem.result.samples import Key, Samples

# By the kind of a sample: its symbol, its unit, and what it is of its member.
KINDS = {
    "top": ("sigma_t", "MPa", "at the top of {}"),
    "bottom": ("sigma_b", "MPa", "at the bottom of {}"),
    "axial": ("sigma_0", "MPa", "the mean in {}"),
    "axial_force": ("N", "N", "in {}"),
    "moment": ("M", "N mm", "in {}"),
    "whole_force": ("N", "N", "in {} with its reinforcement"),
    "whole_moment": ("M", "N mm", "in {} with its reinforcement"),
    "shear": ("V", "N", "in {}"),
    "shear_force": ("V", "N", "in {}"),
    "axial_rate": ("dN", "N/mm", "the slope of the axial force in {}"),
    "moment_rate": ("dM", "N", "the slope of the moment in {}"),
    "flow": ("t", "N/mm", "the shear flow at {}"),
    "force": ("F", "N", "in a connector under {}"),
    "rolling_shear": ("tau_R", "MPa", "in {}"),
    "deflection": ("w", "mm", "the deflection"),
    "reaction": ("R", "N", "the reaction"),
    "prop": ("P", "N", "in the prop"),
    "prestress": ("sigma_p", "MPa", "the prestress of {} before its release"),
}
_FEW = 12  # places; a demand with no more may read any station


def ply_of(beam: Beam, key: str) -> Ply | None:
    """None if that member is not there yet."""
    layout = layout_of(beam)
    return next((p for p in (*layout.plies.values(), *layout.planes) if p.key == key), None)


def edge_of(ply: Ply, face: str, x: float) -> tuple[float, float]:
    """The height at which a stress is read, and the modulus there over the ply's."""
    if ply.loss:
        low, high = (float(ply.loss.at(own, x)) for own in (ply.loss.bottom, ply.loss.top))
        return high if face == "top" else low, float(high > low)
    z = float(ply.extent(x)[face == "top"])
    return z, float(ply.ratio_at(z, x)) if ply.uneven else 1.0


class Reader(ABC):
    """The samples of one check's combination, as steps."""

    def __init__(self, origin: Origin) -> None:
        self.analysis, self.demand, self.worst = origin
        self.beam, self.x = self.analysis.beam, float(self.demand.x[self.worst.place])
        self._read: dict[tuple[Key, int], Worked] = {}

    @abstractmethod
    def _find(self, key: Key, station: int, known: Worked) -> Worked:
        """The steps to the `known` value, with its symbol and remark."""

    @abstractmethod
    def passages(self) -> Iterator[Passage]:
        """Those that lead to what has been read."""

    def values(self, key: Key) -> Array:
        return np.asarray(self.worst.factors @ self.worst.view.samples[key])

    def place_of(self, key: Key, station: int) -> float:
        return float(self._places(key)[station])

    def _places(self, key: Key) -> Array:
        if key[0] == "reaction":
            return np.asarray(self.beam.support_x)
        if key[0] == "prop":
            return np.array([prop.at for prop in self.beam.props])
        if key[0] == "force" and self.analysis.loaded.solver.discrete:
            return np.asarray(self.beam.connectors[self.beam.part_index(key[1])].x)  # type: ignore[union-attr]
        return self.analysis.x

    def station(self, key: Key, x: float) -> int:
        places = self._places(key)
        if x == self.x and np.array_equal(places, self.demand.x):
            return self.worst.place  # connectors may share a place
        return int(abs(places - x).argmin())

    def __call__(self, key: Key, x: float | None = None) -> Worked:
        return self.at(key, self.station(key, self.x if x is None else x))

    def at(self, key: Key, station: int) -> Worked:
        if (key, station) not in self._read:
            symbol, unit, words = KINDS.get(key[0], ("E", "", f"{key[0]} of {{}}"))
            count = sum(KINDS.get(own[0], "E")[0] == symbol for own, _ in self._read)
            ply, x = ply_of(self.beam, key[1]), self.place_of(key, station)
            remark = words.format(ply.label if ply else "the whole section")
            if key[0] == "flow" and ply and not ply.placed:
                remark = f"the shear flow under {ply.label}"
            remark += f", at x = {x:.0f} mm" * (abs(x - self.x) > 0.5)
            value = float(self.values(key)[station])
            known = Worked(
                symbol + str(count + 1) * bool(count), value, unit, "", Source.MECHANICS, remark
            )
            self._read[key, station] = self._find(key, station, known)
        return self._read[key, station]

    def effects(self, k_mod: float) -> list[Worked]:
        """The one effect that governs, with its sign, or the two of an interaction."""
        demand, worst = self.demand, self.worst
        totals = _Noting(
            {key: (worst.factors @ own)[None] for key, own in worst.view.samples.items()}
        )
        each = np.array([np.asarray(own)[..., 0, worst.place] for own in demand.effects(totals)])
        if used := demand.interaction:
            sizes = np.array([value_of(used(one, other, k_mod)) for one, other in each.tolist()])
        else:
            sizes = each + np.broadcast_to(demand.offset, demand.x.shape)[worst.place]
            sizes = abs(sizes) if demand.either else sizes
        number = int(first_largest(sizes))
        values = np.ravel(each[number]).tolist()
        if demand.written:
            found = demand.written(self, self.x, number)
            scale = float(abs(each).max())
            return [
                followed(value, own, scale=scale) for own, value in zip(found, values, strict=True)
            ]
        weights = self._weights(list(totals.read), number)
        return [
            self._sum({at: own[n] for at, own in weights.items()}, v) for n, v in enumerate(values)
        ]

    def _weights(self, keys: list[Key], number: int) -> dict[tuple[Key, int], list[float]]:
        """An effect is linear, so a unit sample shows what each adds to it."""
        samples, few = self.worst.view.samples, len(self.demand.x) <= _FEW
        tried = [
            (key, station)
            for key in keys
            for station in (range(samples[key].shape[1]) if few else [self.station(key, self.x)])
        ]
        units: dict[Key, Any] = {key: np.zeros((len(tried), samples[key].shape[1])) for key in keys}
        for row, (key, station) in enumerate(tried):
            units[key][row, station] = 1
        effect = np.asarray(list(self.demand.effects(units))[number])[..., self.worst.place]
        return dict(zip(tried, np.atleast_2d(effect).T.tolist(), strict=True))

    def _sum(self, weights: dict[tuple[Key, int], float], value: float) -> Worked:
        terms, inputs, unit = [], dict[str, Input](), self.demand.unit
        for at, weight in sorted(weights.items(), key=lambda own: own[1] < 0):
            if not weight:
                continue
            own = self.at(*at)
            inputs[own.symbol] = own
            if agrees(abs(weight), 1):
                terms.append("-" * (weight < 0) + own.symbol)
                unit = own.unit
            else:
                remark = f"what the section's sizes make of a unit of {own.symbol}"
                symbol = f"c_{own.symbol}"
                inputs[symbol] = Worked(symbol, weight, "", "", Source.MECHANICS, remark)
                terms.append(f"{symbol} * {own.symbol}")
                unit = unit or "MPa"
        if len(terms) == 1 and terms == list(inputs):
            return self.at(*next(at for at, weight in weights.items() if weight))
        step = mechanics(f"E = {' + '.join(terms).replace('+ -', '- ') or 0}", unit).worked(
            **inputs
        )
        return followed(
            value, step, scale=max([0.0, *(abs(value_of(v)) for v in inputs.values())]) * 1e-3
        )


class _Noting(dict[Key, Array]):
    """Samples that note which of them are `read`."""

    def __init__(self, samples: Samples) -> None:
        super().__init__(samples)
        self.read: dict[Key, None] = {}

    def __getitem__(self, key: Key) -> Array:
        self.read[key] = None
        return super().__getitem__(key)
