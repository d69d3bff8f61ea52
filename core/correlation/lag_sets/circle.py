"""This module sums the correlation of an upright uniform circular array.

Ports s and t are a chord 2r sin(π (s - t) / N) apart, at right angles to the azimuth β = π (s + t) / N. So for a
separable spectrum, with x = 2π times the chord and the moments Φ in azimuth,

    R[s, t] = Σ_m E[J_m(x sin θ)] Φ(m) exp(-i m β)
"""

import math

import numpy as np

from core.chunks import checkpoint
from core.correlation.lag_sets.pairs import PairLags
from core.correlation.lag_sets.terms import Mixtures, padded
from core.correlation.series.bessel import bessel_table
from core.numerics.arrays import Complexes, Floats
from core.numerics.midpoints import grid_angles, grid_weights
from core.numerics.phasors import harmonics
from core.tables import TableCache
from core.work import Work

MAX_TABLE_ENTRIES = 8_000_000
"""The most entries in the Bessel table. A wider circle is summed like an array of any shape."""


class Circle(PairLags):
    """The lag set of a circle, which needs one Bessel series for each length of chord."""

    @property
    def table_size(self) -> int:
        return (self.order + 1) * (self.shape[0] // 2 + 1) * len(grid_angles(self.order)) // 4

    def _zenith_weights(self, zenith: Complexes) -> Floats:
        """Return the weights of the zeniths above the horizon, for even and for odd m.

        Each stands for four angles of the grid, at which sin θ has the same magnitude.
        """
        weights = grid_weights(zenith[:, : self.order + 1], len(grid_angles(self.order)))
        first, second, third, fourth = np.split(weights, 4, axis=1)
        positive, negative = first + second[:, ::-1], third + fourth[:, ::-1]
        return np.array([positive + negative, positive - negative])

    def sum_mixtures(self, mixtures: Mixtures, tables: TableCache) -> Complexes:
        ports = self.shape[0]
        orders = self.order + 1
        angles = grid_angles(self.order)
        chords = math.tau * self.aperture * np.sin(np.arange(ports // 2 + 1) * (math.pi / ports))
        # One more argument, the largest possible, makes the table reach the order of the whole aperture.
        arguments = np.append(np.outer(chords, np.sin(angles[: len(angles) // 4])), math.tau * self.aperture)
        table = bessel_table(arguments, tables)[:, :-1].reshape(orders, len(chords), -1)
        rotations = harmonics(np.arange(2 * ports) * (-math.pi / ports), orders).T * 2  # ε_m exp(-imβ)
        rotations[0] /= 2
        s, t = np.indices(self.shape)
        flat_index = np.minimum(abs(s - t), ports - abs(s - t)) * 2 * ports + s + t  # by chord, and then by β
        sign = np.sign(s - t)
        result = np.empty((len(mixtures), *self.shape), complex)
        for target, (zenith, azimuth) in zip(result, mixtures, strict=True):
            checkpoint()
            weights = self._zenith_weights(zenith)
            moments = padded(azimuth, orders)
            even, odd = (
                np.einsum("mcp,pm->cm", table[k::2] @ weights[k].T, moments[:, k::2]) @ rotations[k::2] for k in (0, 1)
            )
            target.real, target.imag = even.real.ravel()[flat_index], sign * odd.imag.ravel()[flat_index]
        return result

    def mixture_work(self, terms: int) -> Work:
        flops = 4 * terms * self.table_size + 8 * self.order * self.shape[0] ** 2
        return Work(steps=10, entries=self.table_size + 20 * self.shape[0] ** 2, flops=flops)
