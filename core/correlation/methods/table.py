"""This method sums a capped, tilted or tabulated pattern under independent angles, from a table of the pattern.

For each row of the task it takes these steps:

1. Turn the spectrum into weights on the table's grid (`table_weights`).
2. Estimate the error of the weighted sum (`table_error`).
3. If that meets the tolerance, compute the moments (`table_moments`), from which the lag set gives the correlation.
4. If not, try a finer grid (`table_grid`). Once quadrature would be quicker, leave the row to that fallback.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from core.antenna.gain_table import CELL, Band, GainTable, SampleGrid
from core.chunks import chunks
from core.correlation.methods.method import Method, Sums
from core.correlation.methods.quadrature import typical_quadrature_work
from core.correlation.methods.table_error import TRUNCATION, grid_errors, irreducible_errors
from core.correlation.methods.table_grid import can_use_table, finer_grid, first_grid, significant_zeniths
from core.correlation.methods.table_moments import MAX_ORDERS_BY_MATRIX, MomentTransform
from core.correlation.methods.table_weights import SeparableWeights
from core.correlation.series.bessel import order_within
from core.lazy import lazy
from core.numerics.arrays import TINY, Bools, Complexes, Floats, Integers
from core.power.columns import SeparableSpectra
from core.tables import TableCache
from core.work import Work

_ENTRIES_AT_ONCE = 1_000_000
"""The number of moments and weights in one chunk of rows, which bounds the memory."""

_MAX_GRID_SIZE = 16384
"""The most samples per turn in either angle. Quadrature needs less memory than a finer table."""

_MAX_TABLE_ENTRIES = 40_000_000
"""The most entries in a table, for the same reason."""

_SLOW_QUADRATURE = 2e8
"""A request is not small if the quadrature of one row has a higher operation count than this."""

_EXPECTED_USES = 3
"""The table of a request that is not small is expected to be used this many times, which share its cost."""

_REFINED_FRACTION = 0.25
"""About this fraction of the rows go on to a finer grid, which has about four times the samples."""


class _ErrorCheck(NamedTuple):
    """The errors of some rows on one grid, compared with the tolerance."""

    bounds: Floats
    """The whole error bound, of shape (rows,)."""
    excess: Floats
    """The errors in zenith and in azimuth divided by the allowed error, of shape (2, rows)."""
    is_attainable: Bools
    """This is false where so little power passes the pattern that rounding would defeat any grid."""

    @property
    def meets_tolerance(self) -> Bools:
        return np.asarray(self.is_attainable & (self.excess.sum(axis=0) <= 1))

    @property
    def needs_finer_grid(self) -> Bools:
        return np.asarray(self.is_attainable & (self.excess.sum(axis=0) > 1))


class _Attempt(NamedTuple):
    """The outcome of trying some rows on one grid."""

    sums: Sums | None
    """The sums of the rows that meet the tolerance, if any do."""
    check: _ErrorCheck
    """The errors of all the rows that were tried."""


class TableSum(Method[SeparableSpectra]):
    """The method that sums separable spectra against a table of the pattern."""

    name = "table"
    may_fall_back = True

    def applies(self) -> bool:
        return can_use_table(self.task) and self._beats_quadrature(self._first_table, len(self.task.component))

    def sums(self, rows: Integers, tables: TableCache) -> Iterator[Sums]:
        """Yield the sums of the rows, working from the coarsest grid to the finest."""
        waiting = defaultdict(list, {self._first_table.grid: rows.tolist()})
        while waiting:
            grid = min(waiting, key=math.prod)
            grid_rows = np.array(sorted(waiting.pop(grid)))
            table = GainTable(self.task.array, self.task.cross_polar, grid)
            self._demand[grid] += len(grid_rows)
            if grid != self._first_table.grid and not self._beats_quadrature(table, self._demand[grid]):
                continue
            for chunk in chunks(len(grid_rows), self._rows_at_once(table)):
                chunk_rows = grid_rows[chunk]
                sums, check = self._attempt(chunk_rows, table, tables)
                if sums is not None:
                    yield sums
                for index in np.flatnonzero(check.needs_finer_grid):
                    waiting[finer_grid(grid, check.excess[:, index])].append(chunk_rows[index])

    @lazy
    def _first_table(self) -> GainTable:
        return GainTable(self.task.array, self.task.cross_polar, first_grid(self.task))

    @lazy
    def _demand(self) -> Counter[SampleGrid]:
        """The number of rows that have needed each grid so far. A table is built once they would have repaid it."""
        return Counter()

    @lazy
    def _moment_counts(self) -> tuple[int, int]:
        """The number of orders in zenith, and the number of pairs of orders in azimuth, that the aperture needs."""
        zenith_order, azimuth_order = (order_within(rate, TRUNCATION) for rate in self.task.lag_set.wavenumbers)
        return zenith_order + 1, azimuth_order // 2 + 1

    def _rows_at_once(self, table: GainTable) -> float:
        entries_per_row = self.task.channels * math.prod(self._moment_counts) + sum(table.grid)
        return _ENTRIES_AT_ONCE / entries_per_row if table.is_cached else 1

    def _attempt(self, rows: Integers, table: GainTable, tables: TableCache) -> _Attempt:
        component = self.task.component
        bearing = self.task.array.orientation.bearing
        weights = SeparableWeights.of(component.zenith[rows], component.azimuth[rows], table.grid, bearing)
        if table.is_cached:
            return self._attempt_with_whole_table(rows, table, weights, tables)
        return self._attempt_band_by_band(rows, table, weights, tables)

    def _attempt_with_whole_table(
        self, rows: Integers, table: GainTable, weights: SeparableWeights, tables: TableCache
    ) -> _Attempt:
        """Check the errors of all the rows first, and then compute moments only for those that meet the tolerance."""
        lag_set = self.task.lag_set
        samples = table.whole(tables)
        magnitudes = np.abs(weights.zenith.values) * samples.peaks
        powers = _channel_powers(samples, weights)
        errors = grid_errors(samples, weights, table.grid, lag_set.wavenumbers)
        check = self._check_errors(rows, table.grid, errors, powers, magnitudes.sum(axis=1), weights.error)
        accepted = np.flatnonzero(check.meets_tolerance)
        if not len(accepted):
            return _Attempt(None, check)
        if not lag_set.aperture:  # every lag is zero, so the powers are the answer
            lags = np.multiply.outer(powers[accepted], np.ones(lag_set.shape, complex))
        else:
            zenith_ranges = significant_zeniths(magnitudes[accepted], TRUNCATION * np.abs(powers[accepted]).max(axis=1))
            transform = MomentTransform(table.grid, *self._moment_counts)
            sums = np.empty((len(accepted), self.task.channels, 2, *self._moment_counts), complex)
            for row_sums, index, zeniths in zip(sums, accepted, zenith_ranges, strict=True):
                azimuth_sums = transform.sum_azimuths(
                    samples.response[:, zeniths], weights.zenith.values[index, zeniths], weights.azimuth.values[index]
                )
                row_sums[...] = transform.sum_zeniths(azimuth_sums, zeniths, tables)
            lags = self._lags(transform.correct_phases(sums), tables)
        return _Attempt(self.task.sums(rows[accepted], lags, check.bounds[accepted]), check)

    def _attempt_band_by_band(
        self, row: Integers, table: GainTable, weights: SeparableWeights, tables: TableCache
    ) -> _Attempt:
        """Try one row on a table that is too large to cache. Only the zeniths where it has power are sampled."""
        transform = MomentTransform(table.grid, *self._moment_counts)
        magnitudes = np.abs(weights.zenith.values)
        (needed,) = significant_zeniths(magnitudes, np.array([TRUNCATION]))
        zeniths = slice(needed.start // CELL * CELL, math.ceil(needed.stop / CELL) * CELL)  # whole cells
        azimuth_sums, errors = self._sum_bands(table, zeniths, weights, transform)
        powers = azimuth_sums[None, :, 0, :, 0].real.sum(axis=2)  # the order m = 0
        moments_error = weights.error + 2 * TRUNCATION
        check = self._check_errors(row, table.grid, errors, powers, magnitudes.sum(axis=1), moments_error)
        if not check.meets_tolerance[0]:
            return _Attempt(None, check)
        sums = transform.sum_zeniths(azimuth_sums, zeniths, tables)
        del azimuth_sums  # the largest array is released before the lag set needs its own memory
        lags = self._lags(transform.correct_phases(sums), tables)
        return _Attempt(self.task.sums(row, lags, check.bounds), check)

    def _sum_bands(
        self, table: GainTable, zeniths: slice, weights: SeparableWeights, transform: MomentTransform
    ) -> tuple[Complexes, Floats]:
        """Return one row's `sum_azimuths` and its `grid_errors`, sampling the pattern a band at a time."""
        sums = np.empty((self.task.channels, 2, zeniths.stop - zeniths.start, transform.pairs), complex)
        errors = np.zeros((2, 1))
        for band in table.bands(zeniths):
            errors += grid_errors(band, weights, table.grid, self.task.lag_set.wavenumbers)
            in_sums = slice(band.zeniths.start - zeniths.start, band.zeniths.stop - zeniths.start)
            band_weights = weights.zenith.values[0, band.zeniths]
            sums[:, :, in_sums] = transform.sum_azimuths(band.response, band_weights, weights.azimuth.values[0])
        return sums, errors

    def _check_errors(
        self, rows: Integers, grid: SampleGrid, errors: Floats, powers: Floats, magnitude: Floats, moments_error: Floats
    ) -> _ErrorCheck:
        """Add the `irreducible_errors` to the grid's `errors`, and compare the total with the tolerance.

        `errors` has the shape (2, rows), and `powers` has the shape (rows, channels).
        """
        power = np.maximum(powers[:, 0] + powers[:, -1], 0) / 2 + self.task.background[rows]
        allowed = self.task.tolerance * power
        irreducible = irreducible_errors(self.task, grid, power, magnitude, moments_error)
        return _ErrorCheck(
            bounds=errors.sum(axis=0) + irreducible,
            excess=(errors + irreducible / 2) / (allowed + TINY),
            is_attainable=irreducible <= allowed / 2,
        )

    def _lags(self, moments: Complexes, tables: TableCache) -> Complexes:
        """Return the correlation at every lag, of shape (rows, channels, *lag_set.shape)."""
        lag_set = self.task.lag_set
        return lag_set.sum_moments(moments, tables).reshape(-1, self.task.channels, *lag_set.shape)

    # Counts of work

    def work(self) -> Work:
        component = self.task.component
        table = self._first_table
        azimuth_moments = component.azimuth.moments_work(table.grid.azimuth_size // 2, None)
        zenith_moments = component.zenith.moments_work(table.grid.zenith_count, None)
        on_first_grid = azimuth_moments + zenith_moments + self._row_work(table).repeated(len(component)) + table.work()
        return on_first_grid.repeated(1 + 4 * _REFINED_FRACTION)

    def _row_work(self, table: GainTable) -> Work:
        """Return the work of one typical row, which has power at about two thirds of the zeniths."""
        orders, pairs = self._moment_counts
        grid = table.grid
        channels = self.task.channels
        azimuth_sums = Work(steps=4, entries=(2 if orders > 1 else 0.1) * table.entries + 30 * sum(grid))
        zenith_sums = Work(flops=4 * pairs * grid.zenith_count * min(orders, MAX_ORDERS_BY_MATRIX))
        per_channel = zenith_sums + self.task.lag_set.moments_work(orders, pairs)
        memory = Work(peak_memory=channels * pairs * (4 * grid.zenith_count + 8 * orders) + 3 * orders**2)
        sampling = Work() if table.is_cached else table.work()
        return azimuth_sums + per_channel.repeated(channels) + memory + sampling

    def _beats_quadrature(self, table: GainTable, rows: float) -> bool:
        """Return whether building a table and summing this many rows from it is quicker than their quadrature."""
        if max(table.grid) > _MAX_GRID_SIZE or table.entries > _MAX_TABLE_ENTRIES:
            return False
        quadrature = typical_quadrature_work(self.task).operations
        uses = _EXPECTED_USES if quadrature > _SLOW_QUADRATURE else 1
        building = table.work().operations / uses if table.is_cached else 0.0
        return building + rows * self._row_work(table).operations < rows * quadrature


def _channel_powers(samples: Band, weights: SeparableWeights) -> Floats:
    """Return the power Σ a_r b_j g(θ_r, φ_j) over a whole table, of shape (rows, channels)."""
    (nonzero,) = significant_zeniths(samples.peaks[None], np.zeros(1))
    by_zenith = samples.response[:, nonzero] @ weights.azimuth.values.T
    return np.asarray((by_zenith * weights.zenith.values.T[nonzero]).sum(axis=1).T)
