"""Arrays on a grid, whose matrices repeat a few distinct lags."""

import math
from collections.abc import Iterable

import numpy as np

from core.antenna.geometry import Grid
from core.chunks import chunks
from core.correlation.layouts.equispaced import grid_angles, grid_moments, grid_weights
from core.correlation.layouts.layout import Layout, MatrixLayout
from core.correlation.layouts.line import UniformLine
from core.correlation.layouts.terms import Mixtures, Rings, SphereMoments
from core.correlation.layouts.theorem1 import LegendreSeries
from core.numerics.arrays import Complexes, Floats, lattice_view
from core.numerics.phasors import cos_sin, phasor, powers
from core.tables import TableCache
from core.work import Work


class HalfPlane(Layout):
    """Lags r · `up` + c · `across` of a panel, for r from 0 and c of either sign."""

    def __init__(self, across: Floats, columns: int, up: Floats, rows: int) -> None:
        self.row, self.column = UniformLine(across, columns), UniformLine(up, rows)
        self.shape, self.origin = (rows, 2 * columns - 1), (0, columns - 1)
        self.aperture = math.hypot(self.row.aperture, self.column.aperture)
        self.upright = self.row.horizontal and self.column.vertical

    @property
    def lags(self) -> Floats:
        rows, columns = np.indices(self.shape)[..., None]
        return np.asarray(rows * self.column.step + (columns - self.origin[1]) * self.row.step)

    @property
    def horizontal_aperture(self) -> float:
        across, up = (line.aperture * line.direction[:2] for line in (self.row, self.column))
        return max(math.hypot(*(across + up)), math.hypot(*(across - up)))

    def sum_rays(self, directions: Floats, weights: Floats, tables: TableCache) -> Complexes:
        rows, columns = self.shape[0], self.origin[1] + 1
        total = np.zeros((len(weights), 2 * rows, columns), complex)
        for part in chunks(directions.shape[1], max(256, 30_000 / (rows * len(weights) + columns))):
            across = powers(phasor(math.tau * self.row.step @ directions[:, part]), columns)
            up = powers(phasor(math.tau * self.column.step @ directions[:, part]), rows) * weights[:, None, part]
            total += np.concatenate([up, up.conj()], axis=1) @ across.T
        return np.concatenate([total[:, rows:, :0:-1].conj(), total[:, :rows]], axis=2)

    def sum_mixtures(self, mixtures: Mixtures, tables: TableCache) -> Complexes:
        if self.upright:
            return mixtures.added(self._sum_products(mixtures, tables))
        return super().sum_mixtures(mixtures, tables)

    def _sum_products(self, products: Mixtures, tables: TableCache) -> Complexes:
        """A vertical lag z multiplies the zenith's density by cos and sin of 2πz cos θ: two inputs to the fast sum."""
        angles = grid_angles(self.order)
        rows, order = self.shape[0], self.row.order
        waves = np.concatenate(cos_sin(np.arange(rows)[:, None] * (math.tau * self.column.step[2] * np.cos(angles))))
        result = np.empty((len(products.zenith), *self.shape), complex)
        for part in chunks(len(result), 500_000 / waves.size):
            weights = grid_weights(products.zenith[part], len(angles))
            zenith = grid_moments(weights[:, None] * waves, order).reshape(-1, order + 1)
            azimuth = products.azimuth[part, : order + 1].repeat(2 * rows, axis=0)
            sums = self.row.horizontal_sum(zenith, azimuth, tables).reshape(len(weights), 2 * rows, -1)
            sums = np.concatenate([sums[..., :0:-1].conj(), sums], axis=2)
            result[part] = sums[:, :rows] + 1j * sums[:, rows:]
        return result

    @property
    def ray_work(self) -> Work:
        return Work(functions=3, entries=3 * sum(self.shape), flops=8 * math.prod(self.shape))

    def mixture_work(self, products: int) -> Work:
        if not self.upright:
            return super().mixture_work(products)
        each_row = self.row.mixture_work(products)._replace(steps=products / 2) + Work(
            entries=60 * products * self.order
        )
        return each_row.repeated(2 * self.shape[0])

    @property
    def table_size(self) -> int:
        return self.row.table_size + 8 * self.order * self.shape[0]


class Lattice(MatrixLayout):
    """All (2 rows - 1, 2 columns - 1) lags of a grid. Half of them are computed; the rest are their conjugates."""

    def __init__(self, grid: Grid, lean: Floats, series_terms: int | None = None) -> None:
        self.grid = grid
        self.shape, self.origin = (2 * grid.rows - 1, 2 * grid.columns - 1), (grid.rows - 1, grid.columns - 1)
        self.aperture = grid.aperture
        self.half: Layout
        if series_terms is not None:
            self.half = LegendreSeries(grid.across[1] * np.arange(grid.columns), series_terms)
        elif grid.rows == 1:
            self.half = UniformLine(lean @ grid.across, grid.columns)
        elif grid.columns == 1:
            self.half = UniformLine(lean @ grid.up, grid.rows)
        else:
            self.half = HalfPlane(lean @ grid.across, grid.columns, lean @ grid.up, grid.rows)

    @property
    def is_full(self) -> bool:
        """Whether the elements are all the sites of the grid, in order."""
        return self.grid.sites is None

    @property
    def order(self) -> int:
        return self.half.order

    def completed(self, half: Complexes) -> Complexes:
        """Read row by row, the lags from zero onwards end `half`, and those before zero mirror them."""
        centre = math.prod(self.shape) // 2
        onwards = half.reshape(len(half), math.prod(half.shape[1:]))[:, -centre - 1 :]
        lags = np.concatenate([onwards[:, :0:-1].conj(), onwards], axis=1)
        lags.imag[:, centre] = 0
        return lags.reshape(len(half), *self.shape)

    def sum_rays(self, directions: Floats, weights: Floats, tables: TableCache) -> Complexes:
        return self.completed(self.half.sum_rays(directions, weights, tables))

    def sum_mixtures(self, mixtures: Mixtures, tables: TableCache) -> Complexes:
        return self.completed(self.half.sum_mixtures(mixtures, tables))

    def sum_moments(self, moments: SphereMoments, tables: TableCache) -> Complexes:
        return self.completed(self.half.sum_moments(moments, tables))

    def moments_work(self, orders: int, pairs: int) -> Work:
        return self.half.moments_work(orders, pairs)

    @property
    def lags(self) -> Floats:
        half = self.half.lags.reshape(-1, 3)[-(math.prod(self.shape) // 2) - 1 :]
        return np.concatenate([-half[:0:-1], half]).reshape(*self.shape, 3)

    @property
    def horizontal_aperture(self) -> float:
        return self.half.horizontal_aperture

    def sum_rings(self, batches: Iterable[Rings], tables: TableCache) -> Complexes:
        return self.completed(self.half.sum_rings(batches, tables))

    def matrix(self, lags: Complexes) -> Complexes:
        rows, columns, width = self.grid.rows, self.grid.columns, self.shape[1]
        if self.grid.sites is not None:
            place = self.grid.sites // columns * width + self.grid.sites % columns
            return np.asarray(lags.ravel()[lags.size // 2 + place[:, None] - place])
        view = lattice_view(np.ascontiguousarray(lags), lags.size // 2, (rows, columns) * 2, (width, 1, -width, -1))
        return view.reshape(rows * columns, -1)

    def first_column(self, lags: Complexes) -> Complexes:
        if self.grid.sites is not None:
            return super().first_column(lags)
        return lags[self.origin[0] :, self.origin[1] :].ravel()

    @property
    def ray_work(self) -> Work:
        return self.half.ray_work

    def mixture_work(self, products: int) -> Work:
        return self.half.mixture_work(products)

    @property
    def table_size(self) -> int:
        return self.half.table_size
