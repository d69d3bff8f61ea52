"""This module converts between the units of the API and those of `core`, which are radians, linear power and SI."""

import math

import numpy as np

from core.numerics.arrays import Floats

KILOHERTZ = 1e3
MICROSECOND = 1e-6

KILOMETRE_PER_HOUR = 1 / 3.6
"""One km/h is this many metres per second."""

SPEED_OF_LIGHT = 299_792_458
"""This is in metres per second."""


def max_doppler_hz(speed_kmh: float, carrier_ghz: float) -> float:
    """Return the Doppler shift f_D = v f / c of a wave from straight ahead."""
    return speed_kmh * KILOMETRE_PER_HOUR * carrier_ghz * 1e9 / SPEED_OF_LIGHT


def wrapped_radians(degrees: float) -> float:
    """Return an angle of any size in radians within ±π. It is wrapped in degrees, since only that is exact."""
    return math.radians(math.remainder(degrees, 360))


def wrapped_radians_array(degrees: Floats) -> Floats:
    """Return angles of any size in radians within ±2π. They are wrapped in degrees, as in `wrapped_radians`."""
    return np.radians(np.fmod(degrees, 360))


def radians_or_none(degrees: float | None) -> float | None:
    return None if degrees is None else math.radians(degrees)


def linear(decibels: float) -> float:
    """Return the linear power ratio of a value in dB."""
    return float(10 ** (decibels / 10))


def decibels(gain: Floats) -> Floats:
    """Return linear power ratios in dB. The result is no lower than -300, which stands for zero power."""
    return np.asarray(10 * np.log10(np.maximum(gain, 1e-30)))
