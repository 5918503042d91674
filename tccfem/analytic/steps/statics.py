"""The reactions, the moment and the shear force under loads whose sizes are steps of the working."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from math import inf
from typing import NamedTuple

from tccfem.analytic.steps.continuity import clamped_only_at_ends, support_moments
from tccfem.beam import Beam
from tccfem.beam.loads import Patch
from tccfem.beam.worked import Input, Source, Worked, mechanics, total
from tccfem.result import Result

_NEAR = 1e-6  # of the length
Stretch = tuple[float, float]


class Force(NamedTuple):
    """Its `patches` times its `size`: a load per length, a point load, or a bare factor."""

    size: Worked
    patches: tuple[Patch, ...]


class Sums(NamedTuple):
    """Terms of a formula, with their inputs."""

    terms: list[str]
    inputs: dict[str, Input]


# By the unit of a force's size: that size, what it is multiplied by, and the arm.
_TERMS = {"N/mm": ("q", "c", "a_q"), "N": ("P", "", "a_P"), "": ("f", "F_k", "a_F")}


def resultants(patch: Patch, low: float, high: float) -> Iterator[tuple[float, float]]:
    """The force of what lies between two places, if any does, and its centroid."""
    start, end, force, rise = patch
    if start == end:
        yield from [(force, start)] * (low <= start < high)
    elif (size := (right := min(end, high)) - (left := max(start, low))) > 0:
        slope, middle = rise / (end - start), (left + right) / 2
        if mean := force / (end - start) + slope * (middle - (start + end) / 2):
            yield mean * size, middle + slope * size**2 / (12 * mean)


@dataclass(frozen=True, eq=False)
class Statics:
    """`solved` are a model's reactions, and `held` gives its moment, for what a clamp takes.

    With `taken`, even reactions that statics could give are the model's. `by_hand` is a result
    with an EI_ef, from which the moments over inner supports can be worked. `whose` goes before
    the remark of each reaction, M and V.
    """

    beam: Beam
    forces: Sequence[Force]
    solved: Sequence[float]
    held: Callable[[float], float]
    taken: bool = False
    by_hand: Result | None = None
    whose: str = ""

    def _called(self, step: Worked, symbol: str, remark: str = "") -> Worked:
        return step.called(symbol, ", ".join(filter(None, (self.whose, remark))))

    @cached_property
    def uniform(self) -> Worked | None:
        """The load, if it is just one, all along a simple span."""
        if len(self.forces) != 1 or not self.beam.simply_supported or self.taken:
            return None
        size, ((start, end, *_), *_) = self.forces[0]
        return (
            size if size.unit == "N/mm" and end - start > self.beam.length * (1 - _NEAR) else None
        )

    @cached_property
    def reactions(self) -> list[Worked]:
        x, length, found = self.beam.support_x.tolist(), self.beam.length, []
        for index, value in enumerate(self.solved):
            symbol, where = f"R_{index + 1}", f"at x = {x[index]:.0f} mm"
            if self.uniform:
                step = mechanics("R = q * L / 2", "N").worked(q=self.uniform.value, L=length)
            elif len(x) == 2 and not (self.beam.clamped.any() or self.taken):
                other = x[1 - index]
                terms, inputs = self._sums(arm=lambda at: (other - at) * (1 - 2 * index))  # noqa: B023
                step = mechanics(f"R = ({' + '.join(terms) or 0}) / L", "N").worked(
                    L=x[1] - x[0], **inputs
                )
                where += ", with arms to the other support"
            elif len(x) == 1 and not self.taken:
                terms, inputs = self._sums()
                step = mechanics(f"R = {' + '.join(terms) or 0}", "N").worked(**inputs)
            elif self.by_hand and clamped_only_at_ends(self.beam):
                step = self._beside(index)
                where += ": each span's lever rule, and the moments at its ends"
            else:
                step = Worked("R", value, "N", source=Source.MECHANICS)
                where += ", from the model" if self.taken else ", by the force method"
            found.append(self._called(step, symbol, where))
        return found

    @cached_property
    def _over_supports(self) -> list[Worked]:
        assert self.by_hand is not None
        return support_moments(self.by_hand)

    def _beside(self, index: int) -> Worked:
        """A reaction, from the shear force on each side of its support."""
        x, moments, sides = self.beam.support_x.tolist(), self._over_supports, []
        for side, other in (("l", index - 1), ("r", index + 1)):
            if not 0 <= other < len(x):
                terms, inputs = self._sums((-1.0, x[0]) if other < 0 else (x[-1], inf))
                text = " + ".join(terms)
            else:
                low, high = sorted((x[index], x[other]))
                terms, inputs = self._sums((low, high), partial(_distance, x[other]))
                ends = [(sign, moments[n]) for sign, n in ((" + ", other), (" - ", index))]
                ends = [(sign, own) for sign, own in ends if own.value]
                inputs |= {own.symbol: own for _, own in ends} | {"L": high - low}
                text = (" + ".join(terms) or "0") + "".join(sign + own.symbol for sign, own in ends)
                text = f"({text}) / L"
            if text:
                sides.append(mechanics(f"R_{index + 1}{side} = {text}", "N").worked(**inputs))
        return sides[0] if len(sides) == 1 else total("R", sides)

    def balance(self) -> list[Worked]:
        terms, inputs = self._sums()
        down = mechanics(f"F_sum = {' + '.join(terms) or 0}", "N").worked(**inputs)
        up = total("R_sum", self.reactions)
        return [*self.reactions, up, down.called("F_sum", "the loads"), difference("R", up, down)]

    def moment(self, x: float) -> Worked:
        if self.uniform:
            step = mechanics("M = q * x * (L - x) / 2", "N mm")
            return self._called(step.worked(q=self.uniform.value, x=x, L=self.beam.length), "M")
        side, within, supports = self._nearer_end(x)
        terms, inputs = self._sums(within, lambda at: abs(x - at))
        held = []
        for index, at in supports:
            inputs |= {(R := self.reactions[index]).symbol: R, f"a_{index + 1}": abs(x - at)}
            held.append(f"{R.symbol} * a_{index + 1}")
            if self.beam.clamped[index]:
                clamp = self._clamp(f"M_{index + 1}", index)
                inputs[clamp.symbol] = clamp
                held.append(clamp.symbol)
        step = mechanics(f"M = {' - '.join([' + '.join(held) or '0', *terms])}", "N mm")
        return self._called(
            step.worked(**inputs), "M", f"of all that is {side} of x, with the arms a"
        )

    def shear(self, x: float) -> Worked:
        if self.uniform:
            step = mechanics("V = q * (L / 2 - x)", "N")
            x = round(x, 3)  # a station lies just beside its support
            return self._called(step.worked(q=self.uniform.value, x=x, L=self.beam.length), "V")
        side, within, supports = self._nearer_end(x)
        terms, inputs = self._sums(within)
        held = {(R := self.reactions[index]).symbol: R for index, _ in supports}
        up, down = (list(held), terms) if side == "left" else (terms, list(held))
        step = mechanics(f"V = {' - '.join([' + '.join(up) or '0', *down])}", "N")
        return self._called(step.worked(**held, **inputs), "V", f"of all that is {side} of x")

    def _nearer_end(self, x: float) -> tuple[str, Stretch, list[tuple[int, float]]]:
        """The side with fewer terms, which cancel less; its stretch, and the supports there."""
        right = x > 0.501 * self.beam.length and not self.beam.clamped.any()
        low, high = within = (x, inf) if right else (-1.0, x)
        supports = enumerate(self.beam.support_x.tolist())
        return (
            "right" if right else "left",
            within,
            [own for own in supports if low <= own[1] < high],
        )

    def _clamp(self, symbol: str, index: int) -> Worked:
        at = float(self.beam.support_x[index])
        if len(self.solved) == 1 and not self.taken:
            terms, inputs = self._sums(arm=lambda own: at - own)
            step = mechanics(f"{symbol} = {' + '.join(terms) or 0}", "N mm").worked(**inputs)
            return step.called(symbol, "what the clamp takes, with arms to the left of it")
        if self.by_hand and clamped_only_at_ends(self.beam) and not index:
            return self._over_supports[0]
        near = 1e-8 * self.beam.length
        value = self.held(at + near) - (self.held(at - near) if at > near else 0.0)
        return Worked(symbol, value, "N mm", "", Source.MECHANICS, "what the clamp takes")

    def _sums(
        self, within: Stretch = (-1.0, inf), arm: Callable[[float], float] | None = None
    ) -> Sums:
        found = Sums([], {})
        for unit, names in _TERMS.items():
            rows = [
                (force.size.value * (amount if unit == "N" else 1), amount, arm(at) if arm else 0.0)
                for force in self.forces
                if force.size.unit == unit
                for amount, at in self._pieces(force, *within)
            ]
            if rows:
                used = [name for name in names[: 3 if arm else 2] if name]
                found.terms.append(f"sum({' * '.join(used)})")
                found.inputs.update(zip(names, map(list, zip(*rows, strict=True)), strict=True))
        found.inputs.pop("", None)
        return found

    def _pieces(self, force: Force, low: float, high: float) -> list[tuple[float, float]]:
        """A load that lies wholly between there is one force."""
        near, patches = _NEAR * self.beam.length, force.patches
        counted = (
            p for p in patches if p.start == p.end or min(high - p.start, p.end - low) > near
        )
        found = [piece for patch in counted for piece in resultants(patch, low, high)]
        whole = sum(amount for amount, _ in found)
        if (
            found[1:]
            and whole
            and all(low - near < p.start and p.end < high + near for p in patches)
        ):
            return [(whole, sum(amount * at for amount, at in found) / whole)]
        return found


def _distance(one: float, other: float) -> float:
    return abs(one - other)


def difference(of: str, one: Worked, other: Worked) -> Worked:
    """What two sides of a balance differ by. Less than their rounding is nothing."""
    step = mechanics(f"Delta_{of} = {one.symbol} - {other.symbol}", one.unit)
    value = one.value - other.value
    value *= abs(value) > 1e-6 * abs(one.value)
    inputs = {own.symbol: own.value for own in (one, other)}
    return step.explaining(value, **inputs).called(f"Delta_{of}", "out of balance")
