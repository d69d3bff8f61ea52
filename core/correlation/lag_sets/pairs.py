"""This module sums an array of any shape as R = A diag(w) Aᴴ, where A is the steering matrix of some directions."""

import math

import numpy as np

from core.chunks import chunks
from core.correlation.lag_sets.lag_set import LagSet
from core.numerics.arrays import Complexes, Floats
from core.numerics.phasors import cos_sin
from core.tables import TableCache
from core.work import Work

_WAVES_AT_ONCE = 60_000
"""A chunk of this many entries of A stays in the processor's cache."""

_MANY_PORTS = 24
"""An array with more ports is summed more cheaply through moments, as quadrature has several times the nodes."""

_HIGH_ORDER = 500
"""That saving ends at this order, where the equispaced grid of the moments becomes too large."""


class PairLags(LagSet):
    """The lag set in which every pair of positions has a lag of its own."""

    def __init__(self, positions: Floats, aperture: float) -> None:
        self._phases = math.tau * (positions - positions[0])  # (ports, 3)
        self.shape = (len(positions), len(positions))
        self.aperture = aperture
        self.prefers_moments = len(positions) > _MANY_PORTS and self.order < _HIGH_ORDER

    def _gram(self, directions: Floats, even: Floats, odd: Floats) -> Complexes:
        """Return Σ even · cos(2π lag·v) + i Σ odd · sin(2π lag·v), computed in real arithmetic."""
        real, imag = np.zeros((2, *even.shape[:-1], *self.shape))
        for chunk in chunks(directions.shape[-1], max(512, _WAVES_AT_ONCE / self.shape[0])):
            cosine, sine = cos_sin(self._phases @ np.moveaxis(directions[..., chunk], 0, -2))
            for channel in range(even.shape[-2]):
                evens = even[..., channel, None, chunk]
                odds = odd[..., channel, None, chunk]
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

    def mixture_work(self, terms: int) -> Work:
        return self.ray_work.repeated(1.1 * self.order**2) + Work(steps=30, entries=terms * self.order**2)

    def nodes_work(self, nodes: float) -> Work:
        if not self.prefers_moments:
            return super().nodes_work(nodes)
        return Work(entries=300 * nodes) + self.mixture_work(_HIGH_ORDER).repeated(0.5)
