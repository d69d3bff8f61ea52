"""This module finds the main peak of a pattern."""

import math
from dataclasses import replace

import numpy as np
from scipy.ndimage import maximum_filter

from core.antenna.array import AntennaArray
from core.antenna.orientation import Orientation
from core.numerics.angles import unit_vectors
from core.numerics.arrays import Floats
from core.work import Work

_PEAK_ZENITHS = np.radians(np.arange(181.0))
"""The zeniths among which the peak is sought, in radians."""

_PEAK_AZIMUTHS = np.radians(np.arange(360.0))
"""The azimuths among which the peak is sought. They start at boresight, which a peak on a pole then gets."""

_EQUAL_PEAKS_DB = 0.01
"""Pattern files are rounded to this many dB, so peaks that differ by less are equal."""

_FINE_STEPS = np.radians(np.linspace(-1, 1, 41))
"""A peak's zenith is refined among these offsets from the grid, which are 0.05° apart."""

_ROUNDING = 1e-9
"""Gains that differ by less than this fraction are the same gain."""


def main_peak(gain: Floats, towards_boresight: Floats, equal_within_db: float = 0.0) -> tuple[int, int]:
    """Return the row and the column of the highest peak. Of equal peaks, it is the one nearest the boresight.

    Args:
        gain: The linear gain, of shape (zeniths, azimuths).
        towards_boresight: The cosine of the angle between each direction and the boresight, of the same shape.
        equal_within_db: How far below the highest peak another one still counts as equal.
    """
    lifted = gain * (1 + _ROUNDING)
    is_peak = lifted >= maximum_filter(gain, size=3, mode=("nearest", "wrap"))
    is_highest = lifted >= gain.max() * 10 ** (-equal_within_db / 10)
    row, column = np.unravel_index(np.where(is_peak & is_highest, towards_boresight, -np.inf).argmax(), gain.shape)
    return int(row), int(column)


def peak_direction(array: AntennaArray) -> tuple[Floats, Floats]:
    """Return the zenith and the azimuth of the main peak in the array's own frame, to 1°. Each has the shape (1,).

    In that frame, the equal peaks of an omnidirectional cut are sampled alike.
    """
    gain = replace(array, orientation=Orientation()).relative_gain(_PEAK_ZENITHS[:, None], _PEAK_AZIMUTHS)
    row, column = main_peak(gain, unit_vectors(_PEAK_ZENITHS[:, None], _PEAK_AZIMUTHS)[0], _EQUAL_PEAKS_DB)
    return _PEAK_ZENITHS[[row]], _PEAK_AZIMUTHS[[column]]


def peak_downtilt(array: AntennaArray) -> float:
    """Return how far the main peak lies below the horizon of the array's own frame, in radians."""
    zenith, azimuth = peak_direction(array)
    zeniths = np.clip(zenith + _FINE_STEPS, 0, math.pi)[:, None]
    gain = replace(array, orientation=Orientation()).relative_gain(zeniths, azimuth)
    row, _ = main_peak(gain, np.sin(zeniths))
    return float(zeniths[row, 0]) - math.pi / 2


def peak_work(array: AntennaArray) -> Work:
    """Return the work of finding the main peak."""
    directions = _PEAK_ZENITHS.size * _PEAK_AZIMUTHS.size
    work = Work(steps=30, functions=10 * directions, peak_memory=10 * directions)
    if array.fields is not None:
        work += array.fields.work_at(directions) + Work(peak_memory=1e6 * len(array.fields))
    return work
