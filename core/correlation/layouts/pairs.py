"""Arrays of any shape: R = A diag(w) Aᴴ, with A the steering matrix of some directions."""

import math

import numpy as np

from core.chunks import chunks
from core.correlation.layouts.layout import Layout
from core.numerics.arrays import Complexes, Floats
from core.numerics.phasors import cos_sin
from core.tables import TableCache
from core.work import Work

_WAVES_AT_ONCE = 60_000
"""Entries of a chunk: few enough to stay in the processor's cache."""

_MANY_PORTS, _HIGH_ORDER = 24, 500
"""With more ports and a lower order, the equispaced grid is the cheaper: quadrature has several times its nodes."""


class PairLags(Layout):
    """Every pair of positions is a lag of its own."""

    def __init__(self, positions: Floats, aperture: float) -> None:
        self._phases = math.tau * (positions - positions[0])  # (ports, 3)
        self.shape, self.aperture = (len(positions), len(positions)), aperture
        self.prefers_moments = len(positions) > _MANY_PORTS and self.order < _HIGH_ORDER

    def _gram(self, directions: Floats, even: Floats, odd: Floats) -> Complexes:
        """Σ even cos(2π lag·v) + i odd sin(2π lag·v), in real arithmetic."""
        real, imag = np.zeros((2, *even.shape[:-1], *self.shape))
        for part in chunks(directions.shape[-1], max(512, _WAVES_AT_ONCE / self.shape[0])):
            cosine, sine = cos_sin(self._phases @ np.moveaxis(directions[..., part], 0, -2))
            for channel in range(even.shape[-2]):
                evens, odds = even[..., channel, None, part], odd[..., channel, None, part]
                real[..., channel, :, :] += (cosine * evens) @ cosine.mT + (sine * evens) @ sine.mT
                imag[..., channel, :, :] += (sine * odds) @ cosine.mT
        return np.asarray(real + 1j * (imag - imag.mT))

    def sum_rays(self, directions: Floats, weights: Floats, tables: TableCache) -> Complexes:
        return self._gram(directions, weights, weights)

    def _sum_hemisphere(self, directions: Floats, upper: Floats, lower: Floats, tables: TableCache) -> Complexes:
        return self._gram(directions, upper + lower, upper - lower)

    @property
    def lags(self) -> Floats:
        return np.asarray((self._phases[:, None] - self._phases) / math.tau)

    @property
    def ray_work(self) -> Work:
        return Work(functions=1.2 * self.shape[0], flops=6 * self.shape[0] ** 2)

    def mixture_work(self, products: int) -> Work:
        return self.ray_work.repeated(1.1 * self.order**2) + Work(steps=30, entries=products * self.order**2)

    def rings_work(self, nodes: float) -> Work:
        if not self.prefers_moments:
            return super().rings_work(nodes)
        return Work(entries=300 * nodes) + self.mixture_work(_HIGH_ORDER).repeated(0.5)
