"""Arrays of any shape: R = A diag(w) Aᴴ, with A the steering matrix of some directions."""

import math

import numpy as np

from core.chunks import chunks
from core.correlation.layouts.layout import MatrixLayout
from core.correlation.layouts.terms import SphereMoments
from core.numerics.arrays import Complexes, Floats
from core.numerics.phasors import cos_sin
from core.tables import TableCache
from core.work import Work


class PairLags(MatrixLayout):
    """Every pair of positions is a lag of its own."""

    origin = (0, 0)

    def __init__(self, positions: Floats, aperture: float) -> None:
        self.wavenumbers = math.tau * (positions - positions[0])
        self.shape, self.aperture = (len(positions), len(positions)), aperture

    def _gram(self, directions: Floats, even: Floats, odd: Floats) -> Complexes:
        """Σ even cos(2π lag·v) + i odd sin(2π lag·v), in real arithmetic and exactly Hermitian."""
        real, imag = np.zeros((2, len(even), *self.shape))
        for part in chunks(directions.shape[1], max(512, 60_000 / self.shape[0])):
            cosine, sine = cos_sin(self.wavenumbers @ directions[:, part])
            for channel in range(len(even)):
                real[channel] += (cosine * even[channel, part]) @ cosine.T + (sine * even[channel, part]) @ sine.T
                imag[channel] += (sine * odd[channel, part]) @ cosine.T
        return np.asarray((real + real.transpose(0, 2, 1)) / 2 + 1j * (imag - imag.transpose(0, 2, 1)))

    def sum_rays(self, directions: Floats, weights: Floats, tables: TableCache) -> Complexes:
        return self._gram(directions, weights, weights)

    def _sum_hemisphere(self, directions: Floats, upper: Floats, lower: Floats, tables: TableCache) -> Complexes:
        return self._gram(directions, upper + lower, upper - lower)

    def sum_moments(self, moments: SphereMoments, tables: TableCache) -> Complexes:
        sums = super().sum_moments(moments, tables)
        return np.asarray((sums + sums.conj().transpose(0, 2, 1)) / 2)

    @property
    def lags(self) -> Floats:
        return np.asarray((self.wavenumbers[:, None] - self.wavenumbers) / math.tau)

    def matrix(self, lags: Complexes) -> Complexes:
        return lags

    @property
    def prefers_moments(self) -> bool:
        """A quadrature has several times the nodes of the equispaced grid."""
        return self.shape[0] > 24 and self.order < 500

    @property
    def ray_work(self) -> Work:
        return Work(functions=1.2 * self.shape[0], flops=6 * self.shape[0] ** 2)

    def mixture_work(self, products: int) -> Work:
        return self.ray_work.repeated(1.1 * self.order**2) + Work(steps=30, entries=products * self.order**2)

    def rings_work(self, nodes: float) -> Work:
        if not self.prefers_moments:
            return super().rings_work(nodes)
        return Work(entries=300 * nodes) + self.mixture_work(500).repeated(0.5)
