"""Degrees to radians, and dB to linear."""

import math

import numpy as np

from core.numerics.arrays import Floats


def turn(degrees: float) -> float:
    """An angle of any size in radians within ±π. Wrapping in degrees is exact; wrapping in radians is not."""
    return math.radians(math.remainder(degrees, 360))


def radians_or_none(degrees: float | None) -> float | None:
    return None if degrees is None else math.radians(degrees)


def linear(decibels: float) -> float:
    return float(10 ** (decibels / 10))


def decibels(gain: Floats) -> Floats:
    """No lower than -300, which stands for no power."""
    return np.asarray(10 * np.log10(np.maximum(gain, 1e-30)))
