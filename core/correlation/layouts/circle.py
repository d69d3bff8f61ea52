"""An upright uniform circle. Ports s and t are a chord 2r sin(π (s - t) / N) apart, at right angles to the azimuth
β = π (s + t) / N. So for a product, with x = 2π chord and the azimuth's moments Φ,

    R[s, t] = Σ_m E[J_m(x sin θ)] Φ(m) exp(-i m β)
"""

import math

import numpy as np

from core.chunks import checkpoint
from core.correlation.layouts.pairs import PairLags
from core.correlation.layouts.terms import Mixtures, padded
from core.correlation.series.bessel import bessel_table
from core.numerics.arrays import Complexes, Floats
from core.numerics.midpoints import grid_angles, grid_weights
from core.numerics.phasors import harmonics
from core.tables import TableCache
from core.work import Work

LARGEST_TABLE = 8_000_000
"""Entries. A wider circle is summed as any other positions are."""


class Circle(PairLags):
    @property
    def table_size(self) -> int:
        return (self.order + 1) * (self.shape[0] // 2 + 1) * len(grid_angles(self.order)) // 4

    def _ring_weights(self, zenith: Complexes) -> Floats:
        """On the rings above the horizon, for even and for odd m: sin θ has the same size at four grid angles."""
        weights = grid_weights(zenith[:, : self.order + 1], len(grid_angles(self.order)))
        first, second, third, fourth = np.split(weights, 4, axis=1)
        positive, negative = first + second[:, ::-1], third + fourth[:, ::-1]
        return np.array([positive + negative, positive - negative])

    def sum_mixtures(self, mixtures: Mixtures, tables: TableCache) -> Complexes:
        ports, orders, angles = self.shape[0], self.order + 1, grid_angles(self.order)
        chords = math.tau * self.aperture * np.sin(np.arange(ports // 2 + 1) * (math.pi / ports))
        arguments = np.append(np.outer(chords, np.sin(angles[: len(angles) // 4])), math.tau * self.aperture)
        table = bessel_table(arguments, tables)[:, :-1].reshape(orders, len(chords), -1)
        turns = harmonics(np.arange(2 * ports) * (-math.pi / ports), orders).T * 2
        turns[0] /= 2
        s, t = np.indices(self.shape)
        place, side = np.minimum(abs(s - t), ports - abs(s - t)) * 2 * ports + s + t, np.sign(s - t)
        result = np.empty((len(mixtures), *self.shape), complex)
        for target, (zenith, azimuth) in zip(result, mixtures, strict=True):
            checkpoint()
            weights, moments = self._ring_weights(zenith), padded(azimuth, orders)
            even, odd = (
                np.einsum("mcp,pm->cm", table[k::2] @ weights[k].T, moments[:, k::2]) @ turns[k::2] for k in (0, 1)
            )
            target.real, target.imag = even.real.ravel()[place], side * odd.imag.ravel()[place]
        return result

    def mixture_work(self, products: int) -> Work:
        flops = 4 * products * self.table_size + 8 * self.order * self.shape[0] ** 2
        return Work(steps=10, entries=self.table_size + 20 * self.shape[0] ** 2, flops=flops)
