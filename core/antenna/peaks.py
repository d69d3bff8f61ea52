"""This module finds the main peak of a pattern that is sampled over the sphere."""

import numpy as np
from scipy.ndimage import maximum_filter

from core.numerics.arrays import Floats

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
