"""The units on the wire, and those of `core`: degrees to radians, dB to linear, and multiples to SI units."""

import math

import numpy as np

from core.numerics.arrays import Floats

KILOHERTZ, MICROSECOND = 1e3, 1e-6

SPEED_OF_LIGHT = 299_792_458
"""In metres a second."""


def turn(degrees: float) -> float:
    """An angle of any size in radians within ±π. Wrapping in degrees is exact; wrapping in radians is not."""
    return math.radians(math.remainder(degrees, 360))


def turns(degrees: Floats) -> Floats:
    """Return angles of any size in radians within ±2π. They are wrapped in degrees, as in `turn`."""
    return np.radians(np.fmod(degrees, 360))


def radians_or_none(degrees: float | None) -> float | None:
    return None if degrees is None else math.radians(degrees)


def linear(decibels: float) -> float:
    return float(10 ** (decibels / 10))


def decibels(gain: Floats) -> Floats:
    """No lower than -300, which stands for no power."""
    return np.asarray(10 * np.log10(np.maximum(gain, 1e-30)))
