"""The sines and cosines of a row of elements of any lengths.

With two Gauss points, quadratic elements have exact counterparts of them: at those points each
sine's slope is its wave number times its cosine, and each cosine's is minus that times its sine.
This is Gauss collocation of z' = i k z, which keeps |z| and turns z through a known angle in each
element. A wave is any k that turns it through a multiple of pi over the whole row.
"""

from functools import cached_property

import numpy as np

from tccfem.beam.values import Array, Indices

OUTWARD = np.array([-1.0, 1.0])  # at the left end and the right
BLOCK = 128  # waves whose shapes are held at a time: all would grow with the square of the length


class Waves:
    """Wave number n has n + 1 half waves. At the Gauss points, each one's square integrates to 1.

    The last is a ripple that is zero at every Gauss point and has no sine. It stands for an
    infinite wave number, and it is the square of its slope that integrates to 1.
    """

    def __init__(self, sizes: Array) -> None:
        self._sizes = sizes
        lengths, self._kinds, counts = np.unique(sizes, return_inverse=True, return_counts=True)
        numbers = _wave_numbers(lengths, counts)
        steps = numbers[:, None] * lengths
        halves, squares = _half_turn(steps), steps**2 / 4 + (1 - steps**2 / 12) ** 2
        starts = ((1 + steps**2 / 12) / squares @ (lengths * counts) / 2) ** -0.5
        middles = np.exp(1j * halves) * (3 / np.sqrt(squares) - np.cos(halves)) / 2
        # (wave, length of element): z in its middle and at its right end, if it starts as 1.
        self._middles = np.pad(middles, ((0, 1), (0, 0)), constant_values=-0.5)
        self._turns = np.pad(np.exp(2j * halves), ((0, 1), (0, 0)), constant_values=1)
        self.numbers = np.append(numbers, np.inf)  # per mm
        self._starts = np.append(starts, np.sum(12 / sizes) ** -0.5)
        signs = (-1) ** np.arange(1, len(self.numbers) + 1)
        # (wave, end): each cosine there, times the outward direction.
        self.at_ends = OUTWARD * np.c_[self._starts, self._starts * signs]
        # How many of them, the first ones, the elements follow well. A true cosine starts at
        # sqrt(2 / length). Short waves hide from the Gauss points, and grow.
        self.long = int(np.argmax(np.append(starts**2 * sizes.sum() > 8, True)))

    def shapes(self, which: range) -> tuple[Array, Array]:
        """Some cosines and sines, of shape (wave, element, plane)."""
        turns = np.c_[self._starts[which], self._turns[which][:, self._kinds]]
        ends = np.cumprod(turns, axis=1)
        planes = ends[:, :-1], ends[:, :-1] * self._middles[which][:, self._kinds], ends[:, 1:]
        return np.stack([z.real for z in planes], -1), np.stack([z.imag for z in planes], -1)

    @cached_property
    def end_shapes(self) -> Array:
        """(end, element, plane): 1 at that end and 0 at the other, with no share of any long sine.

        A straight line would do in theory. Taking long sines out of it later would cost six
        digits, and so would taking short ones out now.
        """
        sizes = self._sizes
        x = (np.cumsum(sizes)[:, None] - np.outer(sizes, [1, 0.5, 0])) / sizes.sum()
        found = np.array([1 - x, x])
        for block in in_groups(range(self.long), BLOCK):
            shares = self.at_ends[block] / self.numbers[block, None]
            found += np.tensordot(shares, self.shapes(block)[1], (0, 0))
        return found


def in_groups(waves: range, size: int) -> list[range]:
    return [waves[first : first + size] for first in range(0, len(waves), size)]


def _half_turn(steps: Array) -> Array:
    """Half the angle that a wave turns through in an element, from its number times the length."""
    return np.arctan2(steps / 2, 1 - steps**2 / 12)


def _wave_numbers(lengths: Array, counts: Indices) -> Array:
    """By bisection, all at once: the angle rises steadily from nothing to 2 pi an element."""
    wanted = np.pi / 2 * np.arange(1, 2 * counts.sum())
    # An element turns a wave by less than k h, and by more than 2 pi - 18 / (k h) once k h > 6.
    low, high = wanted / (lengths @ counts), np.full(len(wanted), 6 * np.sum(counts / lengths))
    for _ in range(60):
        middle = np.sqrt(low * high)
        short = _half_turn(middle[:, None] * lengths) @ counts < wanted
        low, high = np.where(short, middle, low), np.where(short, high, middle)
    return high
