"""Equal steps round a circle, and the weights on them that have given moments."""

import math

import numpy as np
from scipy import fft

from core.numerics.arrays import Complexes, Floats
from core.numerics.phasors import phasor


def midpoints(size: int) -> Floats:
    """Of `size` equal steps around the circle."""
    return math.tau * (np.arange(size) + 0.5) / size


def grid_angles(order: int) -> Floats:
    """A multiple of four midpoints, enough for moments up to `order`."""
    return midpoints(4 * fft.next_fast_len(order // 2 + 1, real=True))


def grid_weights(moments: Complexes | Floats, size: int) -> Floats:
    """Weights on `size` grid angles that have the given moments, a row for each row."""
    return np.fft.irfft(moments.conj() * phasor(np.arange(moments.shape[-1]) * (math.pi / size)), size)


def grid_moments(weights: Floats, order: int) -> Complexes:
    """The inverse of `grid_weights`, up to `order`."""
    shift = phasor(np.arange(order + 1) * (math.pi / weights.shape[-1]))
    return np.fft.rfft(weights)[..., : order + 1].conj() * shift
