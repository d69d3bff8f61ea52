"""This module sums the paper's Theorem 1 as it is written, truncated at a given N₀, for distances along y.

The paper is Nadeem, Kammoun, Debbah and Alouini, "A Generalized Spatial Correlation Model for 3D MIMO Channels based on
the Fourier Coefficients of Power Spectrums".
"""

import math

import numpy as np
from scipy.linalg.blas import dspmv
from scipy.special import spherical_jn

from core.chunks import chunks
from core.correlation.lag_sets.line import Line
from core.correlation.lag_sets.terms import Mixtures, padded
from core.correlation.series.bessel import order_for
from core.correlation.series.legendre import legendre_table
from core.numerics.arrays import Complexes, Floats
from core.tables import TableCache
from core.work import Work


class LegendreSeries(Line):
    """The series ρ(x) = Σ iⁿ (2n + 1) jₙ(x) E[g Pₙ(sin θ sin φ)] over n ≤ 2 N₀, where N₀ is `terms`."""

    is_truncated = True

    def __init__(self, distances: Floats, terms: int) -> None:
        super().__init__(np.array([0.0, 1, 0]), distances)
        self.terms = terms

    @property
    def order(self) -> int:
        return 2 * self.terms

    def sum_mixtures(self, mixtures: Mixtures, tables: TableCache) -> Complexes:
        return mixtures.added(self._series(mixtures, tables))

    def _series(self, mixtures: Mixtures, tables: TableCache) -> Complexes:
        key = str(self.terms).encode()
        table = tables.table("legendre", key, self._legendre_work, lambda: legendre_table(self.terms))
        work = Work(functions=20 * self.order * len(self.distances))
        bessel = tables.table("spherical", key + b":" + self.distances.tobytes(), work, self._spherical_bessel)
        # Re Θ(2k) = π (b(2k+1) - b(2k-1)) / 2 and Im Θ(2k-1) = π (a(2k-2) - a(2k)) / 2 are the paper's brackets.
        zenith, azimuth = padded(mixtures.zenith, self.order + 1), padded(mixtures.azimuth, self.order + 1)
        by_parity = [(zenith.real[:, 0::2], azimuth.real[:, 0::2]), (zenith.imag[:, 1::2], azimuth.imag[:, 1::2])]
        degrees = np.empty((len(zenith), self.order + 1), complex)
        start = 0
        for n in range(self.order + 1):
            side = n // 2 + 1
            packed = table[start : start + side * (side + 1) // 2]
            start += len(packed)
            degrees[:, n] = [
                f[:side] @ dspmv(side, 1.0, packed, t[:side]) for t, f in zip(*by_parity[n % 2], strict=True)
            ]
        degrees *= np.resize([1, 1j, -1, -1j], self.order + 1)
        return np.asarray(degrees.real.copy() @ bessel + 1j * (degrees.imag.copy() @ bessel))

    def _spherical_bessel(self) -> Floats:
        degrees = np.arange(self.order + 1)[:, None]
        x = math.tau * self.distances
        x = np.where(x < 1e-100, 0, x)
        return np.hstack([spherical_jn(degrees, x[chunk]) for chunk in chunks(len(x), 64)])

    @property
    def _legendre_work(self) -> Work:
        return Work(steps=5 * self.terms, entries=30 * self.terms**3)

    def mixture_work(self, terms: int) -> Work:
        tables = self._legendre_work.repeated(2) + Work(steps=200, entries=2 * self.order**2 * len(self.distances))
        return tables + Work(steps=self.terms, entries=self.terms**3 / 3).repeated(terms)

    @property
    def table_size(self) -> int:
        return self.terms**3 // 3 + self.order * len(self.distances)


def truncation(aperture: float, terms: int, tolerance: float) -> tuple[float, int]:
    """Return the bound of the paper's Remark 1 on the degrees left out, and the N₀ that would meet `tolerance`.

    The bound is Σ (2n + 1) |jₙ(x)| over n > 2 `terms`, at x = 2π `aperture`. It and the tolerance are relative to ρ(0).
    """
    x = max(math.tau * aperture, 1e-30)
    degrees = np.arange(max(order_for(1.02 * x), 2 * terms) + 24)
    bessel = np.nan_to_num(spherical_jn(degrees, x))
    tail = np.cumsum(((2 * degrees + 1) * np.abs(bessel))[::-1])[::-1]
    return float(tail[2 * terms + 1]), max(1, int(np.argmax(tail[1::2] <= tolerance)))
