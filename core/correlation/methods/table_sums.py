"""This module holds the two ways to sum rows against a table of the pattern: Σ a_r b_j g(θ_r, φ_j) exp(i 2π lag·v).

`ByMoments` transforms each row on its own, and `ByLowRank` shares most of the work among many rows. Either one sums a
whole table at once. A table that is too large to keep reaches it a band at a time, by `sum_band`, `add` and `finish`.
"""

import math
from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from core.antenna.gain_table import Band, GainTable
from core.chunks import chunks
from core.correlation.methods.method import Task
from core.correlation.methods.table_error import TRUNCATION
from core.correlation.methods.table_grid import significant_zeniths
from core.correlation.methods.table_moments import MAX_ORDERS_BY_MATRIX, MomentTransform
from core.correlation.methods.weighted_waves import ZENITHS_PER_BAND, LowRankWeights, low_rank_work
from core.correlation.series.bessel import order_within
from core.numerics.angles import unit_vectors
from core.numerics.arrays import TINY, Complexes, Floats, Integers
from core.numerics.chebyshev import ChebyshevNodes
from core.numerics.midpoints import midpoints
from core.parallel import for_each_in_parallel, in_parallel
from core.power.columns import SeparableSpectra
from core.tables import TableCache
from core.work import Work

_MOMENTS_AT_ONCE = 1_000_000
"""The number of moments and weights in a chunk of rows, which bounds the memory."""

_AZIMUTH_SUMS_AT_ONCE = 3_000_000
"""The same for the sums over azimuth that some rows collect from the bands of a table."""

_WEIGHTS_AT_ONCE = 5_000_000
"""The same for the weights and the lags of the rows that are summed together."""

_SAMPLES_PER_THREAD = 500_000
"""Rows that sum this many samples between them are worth handing to another thread."""

_LOW_RANK_TRUNCATION = 1e-9
"""The fraction of a row's power by which its weights may change when they are given a low rank."""


class WeightedRows(NamedTuple):
    """The weights of some rows on a table's grid, and the power to which their errors are relative."""

    zenith: Floats
    """The weights a, of shape (rows, zeniths)."""
    azimuth: Floats
    """The weights b, of shape (rows, azimuths)."""
    powers: Floats
    """Each row's approximate power plus its background, of shape (rows,)."""

    def chosen(self, rows: Integers) -> "WeightedRows":
        return self if len(rows) == len(self.powers) else WeightedRows(*(each[rows] for each in self))


class TableSummation(ABC):
    """A way to sum some rows of a task against one table. Its sums have the shape (rows, channels, *lag_set.shape)."""

    band_zeniths = 0
    """The number of zeniths that it wants in a band, if that matters to it."""
    truncation = 0.0
    """The error that it adds, relative to each row's power."""

    def __init__(self, task: Task[SeparableSpectra], table: GainTable) -> None:
        self.task = task
        self.table = table
        self.shape = task.channels, *task.lag_set.shape

    @property
    @abstractmethod
    def rows_at_once(self) -> float: ...

    @abstractmethod
    def sum_table(self, samples: Band, rows: WeightedRows, tables: TableCache) -> Complexes:
        """Return the sums over the whole table."""

    @abstractmethod
    def sum_band(self, band: Band, rows: WeightedRows) -> Complexes:
        """Return what one band gives to `add`. Several threads may call this at once."""

    @abstractmethod
    def add(self, zeniths: slice, of_band: Complexes) -> None:
        """Add the result of the next band, which has this range of `zeniths`."""

    @abstractmethod
    def finish(self, tables: TableCache) -> Complexes:
        """Return the sums over all the bands that were added."""

    @abstractmethod
    def _summing_work(self, rows: int) -> Work: ...

    def work(self, rows: int) -> Work:
        """Return the work of this many `rows`. A table that is not cached is sampled again for each chunk of them."""
        chunk_count = math.ceil(rows / max(1, int(self.rows_at_once)))
        sampling = Work() if self.table.is_cached else self.table.work()
        return (self._summing_work(math.ceil(rows / chunk_count)) + sampling).repeated(chunk_count)


class ByMoments(TableSummation):
    """Each row's moments come from an FFT at each zenith (`table_moments`), and the lag set turns them into sums."""

    def __init__(self, task: Task[SeparableSpectra], table: GainTable) -> None:
        super().__init__(task, table)
        zenith_order, azimuth_order = (order_within(rate, TRUNCATION) for rate in task.lag_set.wavenumbers)
        self._transform = MomentTransform(table.grid, zenith_order + 1, azimuth_order // 2 + 1)
        self._azimuth_sums: Complexes | None = None
        self._zeniths = slice(0, 0)

    @property
    def rows_at_once(self) -> float:
        grid, orders, pairs = self._transform
        if self.table.is_cached:
            return _MOMENTS_AT_ONCE / (self.task.channels * orders * pairs + sum(grid))
        return _AZIMUTH_SUMS_AT_ONCE / (self.task.channels * grid.zenith_size * pairs + 2 * sum(grid))

    def _lags(self, sums: Complexes, tables: TableCache) -> Complexes:
        moments = self._transform.correct_phases(sums)
        return self.task.lag_set.sum_moments(moments, tables).reshape(-1, *self.shape)

    def sum_table(self, samples: Band, rows: WeightedRows, tables: TableCache) -> Complexes:
        transform = self._transform
        ranges = significant_zeniths(np.abs(rows.zenith) * samples.peaks, TRUNCATION * rows.powers)
        sums = np.empty((len(ranges), self.task.channels, 2, transform.orders, transform.pairs), complex)

        def fill(chunk: slice) -> None:
            for row, zeniths in enumerate(ranges[chunk], chunk.start):
                weights = rows.zenith[row, zeniths], rows.azimuth[row]
                azimuth_sums = transform.sum_azimuths(samples.response[:, zeniths], *weights)
                sums[row] = transform.sum_zeniths(azimuth_sums, zeniths, tables)

        for_each_in_parallel(fill, chunks(len(ranges), _SAMPLES_PER_THREAD / self.table.entries))
        return self._lags(sums, tables)

    def sum_band(self, band: Band, rows: WeightedRows) -> Complexes:
        """Return `sum_azimuths` of the rows, of shape (rows · channels, parity, zeniths, pairs)."""
        weights = zip(rows.zenith[:, band.zeniths], rows.azimuth, strict=True)
        return np.concatenate([self._transform.sum_azimuths(band.response, *each) for each in weights])

    def add(self, zeniths: slice, of_band: Complexes) -> None:
        if self._azimuth_sums is None:
            self._azimuth_sums = np.empty((len(of_band), 2, self.table.grid.zenith_count, of_band.shape[3]), complex)
            self._zeniths = zeniths
        self._azimuth_sums[:, :, zeniths] = of_band
        self._zeniths = slice(self._zeniths.start, zeniths.stop)

    def finish(self, tables: TableCache) -> Complexes:
        assert self._azimuth_sums is not None
        sums = self._transform.sum_zeniths(self._azimuth_sums[:, :, self._zeniths], self._zeniths, tables)
        self._azimuth_sums = None  # the largest array is released before the lag set needs its own memory
        return self._lags(sums, tables)

    def _summing_work(self, rows: int) -> Work:
        """Return the work of typical rows, which have power at about two thirds of the zeniths."""
        grid, orders, pairs = self._transform
        channels = self.task.channels
        azimuth_sums = Work(steps=4, entries=(2 if orders > 1 else 0.1) * self.table.entries + 30 * sum(grid))
        zenith_sums = Work(flops=4 * pairs * grid.zenith_count * min(orders, MAX_ORDERS_BY_MATRIX))
        per_channel = zenith_sums + self.task.lag_set.moments_work(orders, pairs)
        memory = Work(peak_memory=channels * pairs * (4 * grid.zenith_count + 8 * orders) + 3 * orders**2)
        return (azimuth_sums + per_channel.repeated(channels) + memory).repeated(rows)


class ByLowRank(TableSummation):
    """The rows share the sums over zenith, since their weights there have a low rank (`weighted_waves`)."""

    band_zeniths = ZENITHS_PER_BAND
    truncation = _LOW_RANK_TRUNCATION
    _total: Complexes | float = 0.0

    @property
    def rows_at_once(self) -> float:
        grid = self.table.grid
        return _WEIGHTS_AT_ONCE / (grid.zenith_count + grid.azimuth_size + 4 * math.prod(self.shape))

    def _wave_nodes(self, zeniths: Floats) -> ChebyshevNodes | None:
        """Return the nodes from which the waves at these `zeniths` can be interpolated, if they are far fewer."""
        nodes = ChebyshevNodes.enough(zeniths[0], zeniths[-1], self.task.lag_set.wavenumber, math.inf, TRUNCATION)
        return nodes if 2 * nodes.size < len(zeniths) else None

    def _sum_zeniths(self, response: Floats, zeniths: slice, rows: WeightedRows) -> Complexes:
        """Return the sums over a range of `zeniths`, at which the table has this `response`."""
        grid = self.table.grid
        lag_set = self.task.lag_set
        peak_gains = np.abs(rows.azimuth) @ np.abs(response).max(axis=(0, 1))  # what a change of a weight a can do
        negligible = self.truncation * response.shape[1] / grid.zenith_count * rows.powers / (peak_gains + TINY)
        weights = LowRankWeights.of(rows.zenith[:, zeniths], negligible)
        zenith = midpoints(grid.zenith_size)[zeniths]
        azimuth = midpoints(grid.azimuth_size)
        to_nodes = None
        if (nodes := self._wave_nodes(zenith)) is not None:
            to_nodes = nodes.weights(nodes.polynomials(zenith)).T
            zenith = nodes.points

        def terms(azimuths: slice) -> tuple[Floats, Complexes]:
            return response[..., azimuths], lag_set.waves(unit_vectors(zenith, azimuth[azimuths, None]))

        return weights.sum(rows.azimuth, terms, (len(response), lag_set.size), to_nodes).reshape(-1, *self.shape)

    def sum_table(self, samples: Band, rows: WeightedRows, tables: TableCache) -> Complexes:
        bands = chunks(self.table.grid.zenith_count, ZENITHS_PER_BAND)
        return np.asarray(
            sum(in_parallel(lambda band: self._sum_zeniths(samples.response[:, band], band, rows), bands))
        )

    def sum_band(self, band: Band, rows: WeightedRows) -> Complexes:
        return self._sum_zeniths(band.response, band.zeniths, rows)

    def add(self, zeniths: slice, of_band: Complexes) -> None:
        self._total = self._total + of_band

    def finish(self, tables: TableCache) -> Complexes:
        return np.asarray(self._total)

    def _summing_work(self, rows: int) -> Work:
        grid = self.table.grid
        peak_zeniths = float(np.ptp(self.task.component.zenith.means)) / math.tau * grid.zenith_size
        band = midpoints(grid.zenith_size)[: min(ZENITHS_PER_BAND, grid.zenith_count)]
        nodes = (self._wave_nodes(band) or band).size
        size = grid.zenith_count, grid.azimuth_size
        return low_rank_work(rows, size, peak_zeniths, nodes, self.task.channels, self.task.lag_set.size)
