"""The sines and cosines of a row of elements of any lengths.

With two Gauss points, quadratic elements have exact counterparts of them: at those points each
sine's slope is its wave number times its cosine, and each cosine's is minus that times its sine.
This is Gauss collocation of z' = i k z, which keeps |z| and turns z through a known angle in each
element. A wave is any k that turns it through a multiple of pi over the whole row.
"""

from dataclasses import dataclass

import numpy as np

from tccfem.beam.values import Array

OUTWARD = np.array([-1.0, 1.0])  # at the left end and the right


@dataclass(frozen=True)
class Waves:
    """Wave number n has n + 1 half waves. At the Gauss points, each one's square integrates to 1.

    The last is a ripple that is zero at every Gauss point and has no sine. It stands for an
    infinite wave number, and it is the square of its slope that integrates to 1.
    """

    numbers: Array  # per mm
    cosines: Array  # (wave, element, plane)
    sines: Array
    long: int  # how many of them, the first ones, the elements follow well
    # (end, element, plane): 1 at that end and 0 at the other, with no share of any long sine.
    # A straight line would do in theory. Taking long sines out of it later would cost six digits,
    # and so would taking short ones out now.
    end_shapes: Array


def waves_of(sizes: Array) -> Waves:
    numbers = _wave_numbers(sizes)
    steps = numbers[:, None] * sizes
    halves, squares = _half_turn(steps), steps**2 / 4 + (1 - steps**2 / 12) ** 2
    middles = 2 * np.cumsum(halves, axis=1) - halves
    shapes = np.exp(1j * (middles[..., None] + halves[..., None] * np.array([-1, 0, 1])))
    shapes[..., 1] *= (3 / np.sqrt(squares) - np.cos(halves)) / 2
    shapes /= np.sqrt((1 + steps**2 / 12) / squares @ sizes / 2)[:, None, None]
    ripple = np.tile([1, -0.5, 1], (1, len(sizes), 1)) / np.sqrt(np.sum(12 / sizes))
    x = (np.cumsum(sizes)[:, None] - np.outer(sizes, [1, 0.5, 0])) / sizes.sum()
    # A true cosine starts at sqrt(2 / length). Short waves hide from the Gauss points, and grow.
    long = int(np.argmax(np.append(shapes.real[:, 0, 0] ** 2 * sizes.sum() > 8, True)))
    shares = OUTWARD * shapes.real[:long, [0, -1], [0, 2]] / numbers[:long, None]
    end_shapes = np.array([1 - x, x]) + np.tensordot(shares, shapes.imag[:long], (0, 0))
    shapes = np.concatenate([shapes, ripple])
    return Waves(
        np.append(numbers, np.inf), shapes.real.copy(), shapes.imag.copy(), long, end_shapes
    )


def _half_turn(steps: Array) -> Array:
    """Half the angle that a wave turns through in an element, from its number times the length."""
    return np.arctan2(steps / 2, 1 - steps**2 / 12)


def _wave_numbers(sizes: Array) -> Array:
    """By bisection, all at once: the angle rises steadily from nothing to 2 pi an element."""
    lengths, counts = np.unique(sizes, return_counts=True)
    wanted = np.pi / 2 * np.arange(1, 2 * len(sizes))
    # An element turns a wave by less than k h, and by more than 2 pi - 18 / (k h) once k h > 6.
    low, high = wanted / sizes.sum(), np.full(len(wanted), 6 * np.sum(1 / sizes))
    for _ in range(60):
        middle = np.sqrt(low * high)
        short = _half_turn(middle[:, None] * lengths) @ counts < wanted
        low, high = np.where(short, middle, low), np.where(short, high, middle)
    return high
