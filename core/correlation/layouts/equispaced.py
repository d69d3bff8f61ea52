"""Moments as weights on an equispaced grid of directions.

A plane wave across the aperture is a trigonometric polynomial in θ and φ to rounding error. So the grid's weights,
an inverse FFT of the moments, give the same correlation as the spectrum itself, however narrow or kinked that is.
"""

import math
from collections.abc import Iterator

import numpy as np

from core.chunks import chunks
from core.correlation.layouts.terms import Mixtures
from core.numerics.angles import unit_vectors
from core.numerics.arrays import Complexes, Floats
from core.numerics.midpoints import grid_angles, grid_weights, midpoints
from core.numerics.phasors import cos_sin

_RAYS_AT_ONCE, _WEIGHTS_AT_ONCE = 30_000, 2_000_000
"""In a chunk of the grid: few enough to stay in the processor's cache, and to bound the memory."""


def grid_factors(mixtures: Mixtures, orders: tuple[int, int], folded: bool) -> list[tuple[Floats, Floats]]:
    """For each mixture two matrices, whose product is its weights on the grid's zeniths by its azimuths.

    If `folded`, only on the zeniths below π: θ beyond π is the direction (2π - θ, φ + π).
    """
    factors = []
    for mixture in mixtures:
        pairs = zip(mixture, orders, strict=True)
        down, around = (grid_weights(each[:, : order + 1], len(grid_angles(order))) for each, order in pairs)
        if folded:
            down = np.vstack([down, down[:, ::-1]])[:, : down.shape[1] // 2]
            around = np.vstack([around, np.roll(around, around.shape[1] // 2, axis=1)])
        factors.append((down.T, around))
    return factors


def hemisphere(mixtures: Mixtures, order: int) -> Iterator[tuple[Floats, Floats, Floats]]:
    """The grid's upper half in chunks: unit vectors (3, rays), and weights (mixtures, rays) of v and of -v."""
    angles, factors = grid_angles(order), grid_factors(mixtures, (order, order), folded=True)
    size = len(angles)
    for rings in chunks(size // 4, min(_RAYS_AT_ONCE, _WEIGHTS_AT_ONCE / len(mixtures)) / size):
        opposite_rings = size // 2 - 1 - np.arange(rings.start, rings.stop)
        upper = np.array([zenith[rings] @ azimuth for zenith, azimuth in factors])
        lower = np.roll([zenith[opposite_rings] @ azimuth for zenith, azimuth in factors], size // 2, axis=2)
        directions = unit_vectors(angles[rings, None], angles).reshape(3, -1)
        yield directions, upper.reshape(len(mixtures), -1), lower.reshape(len(mixtures), -1)


def zenith_waves(orders: int, rings: int) -> Floats:
    """cos kθ and sin kθ at the midpoints of equal steps over 0-π, of shape (2, orders, rings)."""
    return np.array(cos_sin(np.arange(float(orders))[:, None] * (midpoints(rings) / 2)))


class MomentGrid:
    """The coarsest grid of directions on which moments of any input are weights, by two small products.

    Those are E[g cos kθ exp(imφ)] for even m, and E[g sin kθ exp(imφ)] for odd m. A plane wave has no other terms,
    since (-θ, φ + π) is the same direction. They have the shape (inputs, parity, orders k, pairs), where m is
    2 pair + parity.
    """

    def __init__(self, orders: int, pairs: int) -> None:
        self.rings, self.meridians = orders + orders % 2, 4 * pairs
        azimuth = midpoints(self.meridians)
        self._down = zenith_waves(orders, self.rings) * (2 / self.rings)
        self._down[:, 0] /= 2
        around = np.array(cos_sin(np.arange(2.0 * pairs)[:, None] * azimuth)) * (2 / self.meridians)
        around[:, 0] /= 2
        self._around = around.reshape(2, pairs, 2, -1).transpose(2, 1, 0, 3).reshape(2, 2 * pairs, -1)
        self.directions = unit_vectors(midpoints(self.rings)[:, None] / 2, azimuth)

    def hemisphere(self, moments: Complexes) -> tuple[Floats, Floats, Floats]:
        """The upper half: unit vectors (3, rays), and weights (inputs, rays) of v and of -v."""
        weights = (self._down.transpose(0, 2, 1) @ moments.view(float) @ self._around).sum(axis=1)
        half, count = self.rings // 2, len(weights)
        lower = np.roll(weights[:, : half - 1 : -1], self.meridians // 2, axis=2)
        return self.directions[:, :half].reshape(3, -1), weights[:, :half].reshape(count, -1), lower.reshape(count, -1)

    def kernel(self, lags: Floats) -> Floats:
        """What multiplies the moments to give the sums at `lags`, which has the shape (count, 3).

        Even k feeds the real part and odd k the imaginary part. The rows are those of the real part and then of the
        imaginary part, each in the order of the moments' real view; the columns are the lags.
        """
        waves = cos_sin(np.tensordot(math.tau * lags, self.directions, axes=1))
        parts = (self._down[:, k::2] @ waves[k][:, None] @ self._around.transpose(0, 2, 1) for k in (0, 1))
        return np.concatenate([part.reshape(len(lags), -1).T for part in parts])
