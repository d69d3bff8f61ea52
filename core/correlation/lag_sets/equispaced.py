"""This module turns moments into weights on an equispaced grid of directions.

A plane wave across the aperture is a trigonometric polynomial in θ and φ, to rounding error. So the grid's weights, an
inverse FFT of the moments, give the same correlation as the spectrum itself, however narrow or kinked that is.
"""

import math
from collections.abc import Iterator

import numpy as np

from core.chunks import chunks
from core.correlation.lag_sets.terms import Mixtures
from core.numerics.angles import unit_vectors
from core.numerics.arrays import Complexes, Floats
from core.numerics.midpoints import grid_angles, grid_weights, midpoints
from core.numerics.phasors import cos_sin

_RAYS_AT_ONCE = 30_000
"""A chunk of this many directions stays in the processor's cache."""

_MIN_ZENITHS_AT_ONCE = 32
"""A chunk of fewer zeniths would spend its time reading the moments."""

_WEIGHTS_AT_ONCE = 2_000_000
"""The most weights in a chunk, which bounds the memory."""


def grid_factors(mixtures: Mixtures, orders: tuple[int, int], folded: bool) -> tuple[Floats, Floats]:
    """Return the weights in zenith and in azimuth of each term, of shape (terms, halves, samples).

    The weight of a direction is the sum of their products over the halves, of which there are two if `folded`.

    Args:
        mixtures: The moments.
        orders: The highest orders in zenith and in azimuth, which set the size of the grid.
        folded: Whether to keep only the zeniths below π. A zenith θ beyond π is moved to the direction (2π - θ, φ + π).
    """
    in_zenith = grid_weights(mixtures.zenith[:, None, : orders[0] + 1], len(grid_angles(orders[0])))
    in_azimuth = grid_weights(mixtures.azimuth[:, None, : orders[1] + 1], len(grid_angles(orders[1])))
    if not folded:
        return in_zenith, in_azimuth
    half = in_zenith.shape[2] // 2
    opposite = np.roll(in_azimuth, in_azimuth.shape[2] // 2, axis=2)
    return np.hstack([in_zenith[..., :half], in_zenith[..., : half - 1 : -1]]), np.hstack([in_azimuth, opposite])


def hemisphere(mixtures: Mixtures, order: int) -> Iterator[tuple[Floats, Floats, Floats]]:
    """Yield the grid's upper half in chunks.

    Each has unit vectors v of shape (3, rays), then the weights of v and those of -v, both of shape (mixtures, rays).
    """
    angles = grid_angles(order)
    size = len(angles)
    by_mixture = (np.split(each, mixtures.starts[1:]) for each in grid_factors(mixtures, (order, order), folded=True))
    factors = [
        (zenith.reshape(-1, size // 2).T, azimuth.reshape(-1, size))
        for zenith, azimuth in zip(*by_mixture, strict=True)
    ]
    for zeniths in chunks(size // 4, min(_RAYS_AT_ONCE, _WEIGHTS_AT_ONCE / len(mixtures)) / size):
        opposite_zeniths = size // 2 - 1 - np.arange(zeniths.start, zeniths.stop)
        upper = np.array([zenith[zeniths] @ azimuth for zenith, azimuth in factors])
        lower = np.roll([zenith[opposite_zeniths] @ azimuth for zenith, azimuth in factors], size // 2, axis=2)
        directions = unit_vectors(angles[zeniths, None], angles).reshape(3, -1)
        yield directions, upper.reshape(len(mixtures), -1), lower.reshape(len(mixtures), -1)


def zenith_waves(orders: int, zeniths: int) -> Floats:
    """Return cos kθ and sin kθ at the midpoints of equal steps from 0 to π, of shape (2, orders, zeniths)."""
    return np.array(cos_sin(np.arange(float(orders))[:, None] * (midpoints(zeniths) / 2)))


class MomentGrid:
    """The coarsest grid of directions on which any moments become weights, by two small matrix products.

    The moments are E[g cos kθ exp(imφ)] for even m, and E[g sin kθ exp(imφ)] for odd m. A plane wave has no other
    terms, since (-θ, φ + π) is the same direction. They have the shape (inputs, parity, orders k, pairs), with m = 2
    pair + parity.
    """

    def __init__(self, orders: int, pairs: int) -> None:
        self.zenith_count = orders + orders % 2
        self.azimuth_count = 4 * pairs
        azimuth = midpoints(self.azimuth_count)
        self._zenith_basis = zenith_waves(orders, self.zenith_count) * (2 / self.zenith_count)
        self._zenith_basis[:, 0] /= 2
        waves = np.array(cos_sin(np.arange(2.0 * pairs)[:, None] * azimuth)) * (2 / self.azimuth_count)
        waves[:, 0] /= 2
        self._azimuth_basis = waves.reshape(2, pairs, 2, -1).transpose(2, 1, 0, 3).reshape(2, 2 * pairs, -1)

    def _directions(self, zeniths: slice = slice(None)) -> Floats:
        """Return the unit vectors at a range of `zeniths`, of shape (3, zeniths, azimuths)."""
        return unit_vectors(midpoints(self.zenith_count)[zeniths, None] / 2, midpoints(self.azimuth_count))

    def _weights(self, moments: Complexes, zeniths: slice = slice(None)) -> Floats:
        """Return the weights at a range of `zeniths`, of shape (inputs, zeniths, azimuths)."""
        by_parity = self._zenith_basis[..., zeniths].mT @ moments.view(float) @ self._azimuth_basis
        return np.asarray(by_parity.sum(axis=1))

    def rays(self, moments: Complexes) -> Iterator[tuple[Floats, Floats]]:
        """Yield the whole grid in chunks, as unit vectors of shape (3, rays) and weights of shape (inputs, rays)."""
        for zeniths in chunks(self.zenith_count, max(_MIN_ZENITHS_AT_ONCE, _RAYS_AT_ONCE / self.azimuth_count)):
            yield self._directions(zeniths).reshape(3, -1), self._weights(moments, zeniths).reshape(len(moments), -1)

    def hemisphere(self, moments: Complexes) -> tuple[Floats, Floats, Floats]:
        """Return the upper half's unit vectors v, of shape (3, rays), and the weights (inputs, rays) of v and of -v."""
        weights = self._weights(moments)
        half = self.zenith_count // 2
        count = len(weights)
        lower = np.roll(weights[:, : half - 1 : -1], self.azimuth_count // 2, axis=2)
        directions = self._directions(slice(half)).reshape(3, -1)
        return directions, weights[:, :half].reshape(count, -1), lower.reshape(count, -1)

    def kernel(self, lags: Floats) -> Floats:
        """Return the matrix that multiplies the moments to give the sums at `lags`, which has the shape (lags, 3).

        Even k gives the real part and odd k the imaginary part. The rows are those of the real part and then those of
        the imaginary part, each in the order of the moments' real view. The columns are the lags.
        """
        waves = cos_sin(np.tensordot(math.tau * lags, self._directions(), axes=1))
        real_and_imag = (
            self._zenith_basis[:, k::2] @ waves[k][:, None] @ self._azimuth_basis.transpose(0, 2, 1) for k in (0, 1)
        )
        return np.concatenate([block.reshape(len(lags), -1).T for block in real_and_imag])
