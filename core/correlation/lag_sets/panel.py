"""This module holds the lag set of a uniform panel, whose matrix repeats a few distinct lags."""

import math

import numpy as np

from core.chunks import chunks
from core.correlation.lag_sets.lag_set import LagLattice, LagSet
from core.correlation.lag_sets.line import UniformLine
from core.correlation.lag_sets.terms import Mixtures
from core.numerics.angles import along
from core.numerics.arrays import Complexes, Floats
from core.numerics.midpoints import grid_angles, grid_moments, grid_weights
from core.numerics.phasors import cos_sin, phasor, power_products, powers
from core.tables import TableCache
from core.work import Work

_WAVES_AT_ONCE = 60_000
"""A chunk of this many plane waves stays in the processor's cache."""

_WEIGHTS_AT_ONCE = 500_000
"""The most weights in a chunk of separable terms, for the same reason."""


class HalfPlane(LagSet):
    """The lags r · `up` + c · `across` of a panel, for r ≥ 0 and for c of either sign."""

    def __init__(self, across: Floats, columns: int, up: Floats, rows: int) -> None:
        self.row = UniformLine(across, columns)
        self.column = UniformLine(up, rows)
        self.shape = (rows, 2 * columns - 1)
        self.origin = columns - 1
        self.lattice = LagLattice(up, across, rows, columns)
        self.aperture = math.hypot(self.row.aperture, self.column.aperture)
        self.upright = self.row.horizontal and self.column.vertical

    @property
    def lags(self) -> Floats:
        rows, columns = np.indices(self.shape)[..., None]
        return np.asarray(rows * self.column.step + (columns - self.origin) * self.row.step)

    @property
    def horizontal_aperture(self) -> float:
        across, up = (line.aperture * line.direction[:2] for line in (self.row, self.column))
        return max(math.hypot(*(across + up)), math.hypot(*(across - up)))

    def waves(self, directions: Floats) -> Complexes:
        """Return the plane waves as products of those along a column and a row, which is quicker than exponentials."""
        flat = directions.reshape(3, -1)
        across = powers(phasor(along(math.tau * self.row.step, flat)), self.origin + 1)
        up = powers(phasor(along(math.tau * self.column.step, flat)), self.shape[0])
        waves = up[:, None] * np.concatenate([across[:0:-1].conj(), across])
        return np.ascontiguousarray(waves.reshape(self.size, -1).T).reshape(*directions.shape[1:], -1)

    def sum_rays(self, directions: Floats, weights: Floats, tables: TableCache) -> Complexes:
        rows, columns = self.shape[0], self.origin + 1
        total = np.zeros((*weights.shape[:-1], 2 * rows - 1, columns), complex)  # every r, and c from 0
        for chunk in chunks(directions.shape[-1], max(256, _WAVES_AT_ONCE / (2 * rows * weights.shape[-2] + columns))):
            across = powers(phasor(along(math.tau * self.row.step, directions[..., chunk])), columns)
            up = powers(phasor(along(math.tau * self.column.step, directions[..., chunk])), rows)
            total += power_products(np.concatenate([up[:0:-1].conj(), up]), weights[..., chunk], across)
        return np.concatenate([total[..., rows - 1 :: -1, :0:-1].conj(), total[..., rows - 1 :, :]], axis=-1)

    def sum_mixtures(self, mixtures: Mixtures, tables: TableCache) -> Complexes:
        if self.upright:
            return mixtures.added(self._sum_terms(mixtures, tables))
        return super().sum_mixtures(mixtures, tables)

    def _sum_terms(self, mixtures: Mixtures, tables: TableCache) -> Complexes:
        """Return the sums of each separable term on an upright panel.

        A vertical lag z multiplies the density in zenith by the cosine and the sine of 2πz cos θ. That makes two inputs
        to the fast sum along a row.
        """
        angles = grid_angles(self.order)
        rows = self.shape[0]
        order = self.row.order
        waves = np.concatenate(cos_sin(np.arange(rows)[:, None] * (math.tau * self.column.step[2] * np.cos(angles))))
        result = np.empty((len(mixtures.zenith), *self.shape), complex)
        for chunk in chunks(len(result), _WEIGHTS_AT_ONCE / waves.size):
            weights = grid_weights(mixtures.zenith[chunk], len(angles))
            zenith = grid_moments(weights[:, None] * waves, order).reshape(-1, order + 1)
            azimuth = mixtures.azimuth[chunk, : order + 1].repeat(2 * rows, axis=0)
            sums = self.row.horizontal_sum(zenith, azimuth, tables).reshape(len(weights), 2 * rows, -1)
            sums = np.concatenate([sums[..., :0:-1].conj(), sums], axis=2)
            result[chunk] = sums[:, :rows] + 1j * sums[:, rows:]
        return result

    @property
    def ray_work(self) -> Work:
        return Work(functions=3, entries=3 * sum(self.shape), flops=8 * self.size)

    def mixture_work(self, terms: int) -> Work:
        if not self.upright:
            return super().mixture_work(terms)
        per_row = self.row.mixture_work(terms)._replace(steps=terms / 2) + Work(entries=60 * terms * self.order)
        return per_row.repeated(2 * self.shape[0])

    @property
    def table_size(self) -> int:
        return self.row.table_size + 8 * self.order * self.shape[0]
