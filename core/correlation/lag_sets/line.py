"""This module holds the lag sets whose lags all lie along one direction."""

import math
from collections.abc import Iterable

import numpy as np

from core.correlation.lag_sets.lag_set import LagLattice, LagSet
from core.correlation.lag_sets.terms import Mixtures
from core.correlation.series.bessel import bessel_table, orders_for
from core.correlation.series.fast_sum import dense_sum, fast_sum
from core.lazy import lazy
from core.numerics.angles import along
from core.numerics.arrays import Complexes, Floats, Integers
from core.numerics.phasors import fourier_sums, fourier_sums_work, phasor
from core.power.sphere_nodes import NodeBatch
from core.tables import TableCache
from core.work import Work

_SHORT_LINE = 4.0
"""A line shorter than this many wavelengths sums general moments faster by a kernel than by Bessel functions."""


class Line(LagSet):
    """The lags `distances` · `direction`, for a unit vector and for distances in wavelengths that increase from 0."""

    def __init__(self, direction: Floats, distances: Floats) -> None:
        self.direction = direction
        self.distances = distances
        self.shape = distances.shape
        self.aperture = float(distances.max())
        self.horizontal = bool(direction[2] == 0)
        self.vertical = bool(direction[0] == direction[1] == 0)

    @lazy
    def _last_orders(self) -> Integers:
        """The order beyond which the fast sum's Bessel functions are negligible, for each distance."""
        return orders_for(math.pi * self.distances)

    def horizontal_sum(self, zenith: Complexes, azimuth: Complexes, tables: TableCache) -> Complexes:
        """Return the fast sum of the moments `zenith` and `azimuth`, in a frame where this line lies along y."""
        if turn := math.atan2(self.direction[0], self.direction[1]):
            azimuth = azimuth * phasor(turn * np.arange(azimuth.shape[1]))
        return fast_sum(bessel_table(math.pi * self.distances, tables), self._last_orders, zenith, azimuth)

    def _from_chebyshev(self, moments: Floats, tables: TableCache) -> Complexes:
        """Return the Jacobi-Anger series ρ(x) = Σ ε_k i^k J_k(x) E[g cos kγ], where γ is the angle from the line."""
        table = bessel_table(math.tau * self.distances, tables)[: moments.shape[-1]]
        signed = moments * np.resize([2, 2, -2, -2], moments.shape[-1])
        signed[..., 0] /= 2
        return np.asarray(signed[..., 0::2].copy() @ table[0::2] + 1j * (signed[..., 1::2].copy() @ table[1::2]))

    def _chebyshev_moments(self, directions: Floats, weights: Floats) -> Floats:
        """Return Σ weights · cos kγ for every order k, where γ is each direction's angle from the line."""
        return fourier_sums(np.arccos(np.clip(along(self.direction, directions), -1, 1)), weights, self.order).real

    @property
    def lags(self) -> Floats:
        return self.distances[:, None] * self.direction

    @property
    def horizontal_aperture(self) -> float:
        return self.aperture * math.hypot(*self.direction[:2])

    def sum_mixtures(self, mixtures: Mixtures, tables: TableCache) -> Complexes:
        if self.horizontal:
            return mixtures.added(self.horizontal_sum(mixtures.zenith, mixtures.azimuth, tables))
        if not self.vertical:
            return super().sum_mixtures(mixtures, tables)
        lags = self._from_chebyshev(mixtures.zenith.real * mixtures.azimuth[:, :1].real, tables)
        return mixtures.added(lags if self.direction[2] > 0 else lags.conj())

    def sum_moments(self, moments: Complexes, tables: TableCache) -> Complexes:
        if not self.horizontal or self.aperture < _SHORT_LINE:
            return super().sum_moments(moments, tables)
        if turn := math.atan2(self.direction[0], self.direction[1]):
            moments = moments * phasor(turn * np.arange(2 * moments.shape[3])).reshape(-1, 2).T[:, None]
        return dense_sum(bessel_table(math.pi * self.distances, tables), self._last_orders, moments)

    def moments_work(self, orders: int, pairs: int) -> Work:
        if not self.horizontal or self.aperture < _SHORT_LINE:
            return super().moments_work(orders, pairs)
        return Work(entries=3 * orders**2, flops=orders**2 * len(self.distances))

    def sum_rays(self, directions: Floats, weights: Floats, tables: TableCache) -> Complexes:
        return self._from_chebyshev(self._chebyshev_moments(directions, weights), tables)

    def sum_batches(self, batches: Iterable[tuple[Floats, Floats]], tables: TableCache) -> Complexes:
        """Return the total of `sum_rays` over batches of directions and weights, with one product by the table."""
        return self._from_chebyshev(np.asarray(sum(self._chebyshev_moments(*batch) for batch in batches)), tables)

    def sum_nodes(self, batches: Iterable[NodeBatch], tables: TableCache) -> Complexes:
        return self.sum_batches((batch.rays() for batch in batches), tables)

    @property
    def ray_work(self) -> Work:
        return fourier_sums_work(self.order)

    def mixture_work(self, terms: int) -> Work:
        if self.vertical:
            return Work(flops=4 * terms * self.table_size)
        if self.horizontal:
            entries = terms * self.order**2
            return Work(steps=3 * terms, entries=entries / 2, flops=entries * len(self.distances) / 3)
        return super().mixture_work(terms)

    @property
    def table_size(self) -> int:
        return self.order * len(self.distances)


class UniformLine(Line):
    """The `count` lags 0, `step`, 2 `step` and so on, where `step` is a vector in wavelengths."""

    def __init__(self, step: Floats, count: int) -> None:
        length = math.hypot(*step)
        super().__init__(step / length if length else np.array([0.0, 1, 0]), length * np.arange(count))
        self.step = step
        self.lattice = LagLattice(np.zeros(3), step, 1, count)

    def sum_rays(self, directions: Floats, weights: Floats, tables: TableCache) -> Complexes:
        return fourier_sums(along(math.tau * self.step, directions), weights, len(self.distances) - 1)

    def sum_batches(self, batches: Iterable[tuple[Floats, Floats]], tables: TableCache) -> Complexes:
        return np.asarray(sum(self.sum_rays(*batch, tables) for batch in batches))

    @property
    def ray_work(self) -> Work:
        return fourier_sums_work(len(self.distances))
