"""This module gives equispaced angles on a circle, and the weights on them that have given moments."""

import math

import numpy as np
from scipy import fft

from core.numerics.arrays import Complexes, Floats
from core.numerics.phasors import phasor


def midpoints(size: int) -> Floats:
    """Return the midpoints of `size` equal steps from 0 to 2π."""
    return math.tau * (np.arange(size) + 0.5) / size


def grid_angles(order: int) -> Floats:
    """Return enough `midpoints` for moments up to `order`. Their number is a multiple of four."""
    return midpoints(4 * fft.next_fast_len(order // 2 + 1, real=True))


def grid_weights(moments: Complexes | Floats, size: int) -> Floats:
    """Return weights w on `size` midpoints such that Σ w exp(ik angle) equals `moments`[..., k]."""
    return np.fft.irfft(moments.conj() * phasor(np.arange(moments.shape[-1]) * (math.pi / size)), size)


def grid_moments(weights: Floats, order: int) -> Complexes:
    """Return the moments up to `order` of `weights` on midpoints. This is the inverse of `grid_weights`."""
    shift = phasor(np.arange(order + 1) * (math.pi / weights.shape[-1]))
    return np.fft.rfft(weights)[..., : order + 1].conj() * shift
