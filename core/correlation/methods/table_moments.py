"""This module turns a table of the pattern g, and a spectrum's weights a and b on its grid, into moments.

    W(k, m) = Σ_r Σ_j a_r b_j g(θ_r, φ_j) exp(i k θ_r) exp(i m φ_j)

The sum over j is an FFT at each zenith. The sum over r uses cos kθ for even m and sin kθ for odd m, as `MomentGrid`
explains. The order m is stored as two indices, with m = 2 pair + parity.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy import fft

from core.antenna.gain_table import SampleGrid
from core.chunks import chunks
from core.correlation.lag_sets.equispaced import zenith_waves
from core.numerics.arrays import Complexes, Floats
from core.numerics.phasors import phasor
from core.tables import TableCache
from core.work import Work

MAX_ORDERS_BY_MATRIX = 400
"""A matrix product is quicker than a cosine transform for up to this many orders in zenith."""

_SAMPLES_AT_ONCE = 50_000
"""A chunk of this many samples stays in the processor's cache."""


class MomentTransform(NamedTuple):
    """The three steps from samples on a grid to moments: `sum_azimuths`, `sum_zeniths` and `correct_phases`."""

    grid: SampleGrid
    orders: int
    """The number of orders k in zenith."""
    pairs: int
    """The number of pairs of orders m in azimuth."""

    def sum_azimuths(self, response: Floats, zenith_weights: Floats, azimuth_weights: Floats) -> Complexes:
        """Return a_r Σ_j b_j g(θ_r, φ_j) exp(-i m (φ_j - φ_0)), of shape (channels, parity, zeniths, pairs).

        `response` is g, of shape (channels, zeniths, azimuths). The weights belong to those zeniths and azimuths.
        """
        channels, zeniths, azimuths = response.shape
        sums = np.empty((channels, 2, zeniths, self.pairs), complex)
        for chunk in chunks(zeniths, _SAMPLES_AT_ONCE / (channels * azimuths)):
            dft = np.fft.rfft(response[:, chunk] * azimuth_weights)[..., : 2 * self.pairs]
            by_parity = dft.reshape(channels, -1, self.pairs, 2).transpose(0, 3, 1, 2)
            np.multiply(by_parity, zenith_weights[chunk, None], out=sums[:, :, chunk])
        return sums

    def sum_zeniths(self, azimuth_sums: Complexes, zeniths: slice, tables: TableCache) -> Complexes:
        """Return `azimuth_sums` summed over their range of `zeniths`: shape (channels, parity, orders, pairs)."""
        if self.orders <= MAX_ORDERS_BY_MATRIX:
            return np.asarray(self._zenith_waves(tables)[..., zeniths] @ azimuth_sums.view(float)).view(complex)
        return self._sum_zeniths_by_transform(azimuth_sums, zeniths)

    def correct_phases(self, sums: Complexes) -> Complexes:
        """Return the moments, of shape (inputs, parity, orders, pairs), by overwriting results of `sum_zeniths`.

        The FFT used the opposite sign of the exponent, and counted azimuths from the first sample at half a step.
        """
        moments = np.conjugate(sums, out=sums).reshape(-1, 2, self.orders, self.pairs)
        half_step = math.pi / self.grid.azimuth_size
        moments *= phasor(np.arange(2 * self.pairs) * half_step).reshape(-1, 2).T[:, None]
        return moments

    def _zenith_waves(self, tables: TableCache) -> Floats:
        """Return cos kθ and sin kθ from the cache, of shape (2, orders, zeniths)."""
        orders = self.orders
        zeniths = self.grid.zenith_count
        key = b"%d %d" % (orders, zeniths)
        work = Work(functions=orders * zeniths)
        waves = tables.table("zenith", key, work, lambda: zenith_waves(orders, zeniths).reshape(2 * orders, -1))
        return waves.reshape(2, orders, -1)

    def _sum_zeniths_by_transform(self, azimuth_sums: Complexes, zeniths: slice) -> Complexes:
        """Return the result of `sum_zeniths` by a cosine transform for even m and a sine transform for odd m."""
        channels = len(azimuth_sums)
        sums = np.zeros((channels, 2, self.orders, self.pairs), complex)
        for pairs in chunks(self.pairs, 2 * _SAMPLES_AT_ONCE / self.grid.zenith_count):
            padded = np.zeros((channels, 2, self.grid.zenith_count, pairs.stop - pairs.start), complex)
            padded[:, :, zeniths] = azimuth_sums[..., pairs] / 2  # SciPy's transforms include a factor of 2
            sums[:, 0, :, pairs] = fft.dct(padded[:, 0].view(float), axis=1)[:, : self.orders].view(complex)
            sums[:, 1, 1:, pairs] = fft.dst(padded[:, 1].view(float), axis=1)[:, : self.orders - 1].view(complex)
        return sums
