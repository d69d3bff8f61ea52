"""Moments as weights on an equispaced grid of directions.

A plane wave across the aperture is a trigonometric polynomial in θ and φ to rounding error. So the grid's weights,
an inverse FFT of the moments, give the same correlation as the spectrum itself, however narrow or kinked that is.
"""

import math
from collections.abc import Iterator, Sequence

import numpy as np
from scipy import fft

from core.chunks import chunks
from core.correlation.terms import Mixture, stacked
from core.numerics.angles import unit_vectors
from core.numerics.arrays import Complexes, Floats
from core.numerics.phasors import phasor


def grid_angles(order: int) -> Floats:
    """Midpoints of equal steps around the circle: a multiple of four, and enough for moments up to `order`."""
    size = 4 * fft.next_fast_len(order // 2 + 1, real=True)
    return math.tau * (np.arange(size) + 0.5) / size


def grid_weights(moments: Complexes, size: int) -> Floats:
    """Weights on `size` grid angles that have the given moments, a row for each row."""
    return np.fft.irfft(moments.conj() * phasor(np.arange(moments.shape[-1]) * (math.pi / size)), size)


def grid_moments(weights: Floats, order: int) -> Complexes:
    """The inverse of `grid_weights`, up to `order`."""
    shift = phasor(np.arange(order + 1) * (math.pi / weights.shape[-1]))
    return np.fft.rfft(weights)[..., : order + 1].conj() * shift


def hemisphere(mixtures: Sequence[Mixture], order: int) -> Iterator[tuple[Floats, Floats, Floats]]:
    """The grid's upper half in chunks: unit vectors (3, rays), and weights (mixtures, rays) of v and of -v."""
    angles = grid_angles(order)
    size = len(angles)
    factors = []
    for mixture in mixtures:
        zenith = grid_weights(stacked([product.zenith for product in mixture], order + 1), size)
        azimuth = grid_weights(stacked([product.azimuth for product in mixture], order + 1), size)
        # θ beyond π is the direction (2π - θ, φ + π).
        factors.append(
            (
                np.concatenate([zenith, zenith[:, ::-1]]).T,
                np.concatenate([azimuth, np.roll(azimuth, size // 2, axis=1)]),
            )
        )
    for rings in chunks(size // 4, min(30_000, 2_000_000 / len(mixtures)) / size):
        opposite_rings = size // 2 - 1 - np.arange(rings.start, rings.stop)
        upper = np.array([zenith[rings] @ azimuth for zenith, azimuth in factors])
        lower = np.roll([zenith[opposite_rings] @ azimuth for zenith, azimuth in factors], size // 2, axis=2)
        directions = unit_vectors(angles[rings, None], angles).reshape(3, -1)
        yield directions, upper.reshape(len(mixtures), -1), lower.reshape(len(mixtures), -1)
