"""This method sums a capped, tilted or tabulated pattern under independent angles, from a table of the pattern.

For each row of the task it takes these steps:

1. Turn the spectrum into weights on the table's grid (`table_weights`).
2. Estimate the error of the weighted sum (`table_error`).
3. If that meets the tolerance, do the sum (`table_sums`): for few rows through their moments, and for many together.
4. If not, try a finer grid (`table_grid`). Once quadrature would be quicker, leave the row to that fallback.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from operator import ge
from typing import NamedTuple

import numpy as np

from core.antenna.gain_table import Band, GainTable, SampleGrid
from core.chunks import even_chunks
from core.correlation.methods.method import Method, Sums
from core.correlation.methods.quadrature import typical_quadrature_work
from core.correlation.methods.table_error import (
    TRUNCATION,
    grid_errors,
    irreducible_errors,
    peak_response,
)
from core.correlation.methods.table_grid import can_use_table, finer_grid, first_grid, significant_zeniths
from core.correlation.methods.table_sums import ByLowRank, ByMoments, TableSummation, WeightedRows
from core.correlation.methods.table_weights import SeparableWeights
from core.lazy import lazy
from core.numerics.arrays import TINY, Bools, Complexes, Floats, Integers
from core.parallel import in_parallel
from core.power.columns import SeparableSpectra
from core.tables import TableCache
from core.work import Work

_MAX_GRID_SIZE = 16384
"""The most samples per turn in either angle. Quadrature needs less memory than a finer table."""

_MAX_TABLE_ENTRIES = 40_000_000
"""The most entries in a first table, for the same reason."""

_MAX_FINER_DOUBLES = 3e7
"""No forecast counts the memory of a finer table. So its sums may take only this, or twice that of the first table."""

_CROSSINGS_FACTOR = 3
"""A row that needs a finer table of a tilted, measured pattern lies where its kinks cross. Quadrature bisects its
panels there, and takes about this many times its typical work."""

_MIN_ROWS_TOGETHER = 12
"""Fewer rows than this never repay the plane waves of the whole table."""

_SLOW_QUADRATURE = 2e8
"""A request is not small if the quadrature of one row has a higher operation count than this."""

_EXPECTED_USES = 3
"""The table of a request that is not small is expected to be used this many times, which share its cost."""

_REFINED_FRACTION = 0.25
"""About this fraction of the rows go on to a finer grid, which has about four times the samples."""


class _Survey(NamedTuple):
    """What some rows collect from a band of the table, before any plane wave is summed."""

    powers: Floats
    """The power Σ a_r b_j g(θ_r, φ_j) of each channel, of shape (rows, channels)."""
    errors: Floats
    """The `grid_errors`, of shape (2, rows)."""
    magnitude: Floats
    """The sum over the zeniths of |a_r| times the peak response there, of shape (rows,)."""
    peak_gain: Floats
    """The largest Σ_j b_j g(θ_r, φ_j) at any zenith, of shape (rows,)."""

    @classmethod
    def of_nothing(cls, rows: int) -> "_Survey":
        return cls(np.zeros((rows, 1)), np.zeros((2, rows)), np.zeros(rows), np.zeros(rows))

    def joined(self, other: "_Survey") -> "_Survey":
        """Return the survey of this band and an `other` together."""
        sums = self.powers + other.powers, self.errors + other.errors, self.magnitude + other.magnitude
        return _Survey(*sums, np.maximum(self.peak_gain, other.peak_gain))


class _ErrorCheck(NamedTuple):
    """The errors of some rows on one grid, compared with the tolerance."""

    powers: Floats
    """The mean power plus the background, of shape (rows,)."""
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
        if not can_use_table(self.task) or (table := self._first_table).entries > _MAX_TABLE_ENTRIES:
            return False
        rows = len(self.task.component)
        return self._beats_quadrature(table, ByMoments(self.task, table).work(rows), rows)

    def sums(self, rows: Integers, tables: TableCache) -> Iterator[Sums]:
        """Yield the sums of the rows, working from the coarsest grid to the finest."""
        waiting = defaultdict(list, {self._first_table.grid: rows.tolist()})
        while waiting:
            grid = min(waiting, key=math.prod)
            grid_rows = np.array(sorted(waiting.pop(grid)))
            table = self._table(grid)
            if (finer := self._grid_to_join(table, len(grid_rows), waiting)) is not None:
                waiting[finer] += grid_rows.tolist()
                continue
            self._demand[grid] += len(grid_rows)
            if grid != self._first_table.grid and not self._is_worth_refining_to(table, self._demand[grid]):
                continue
            for chunk in even_chunks(len(grid_rows), self._summation(table, len(grid_rows)).rows_at_once):
                chunk_rows = grid_rows[chunk]
                sums, check = self._attempt(chunk_rows, table, tables)
                self._powers[chunk_rows] = check.powers
                if sums is not None:
                    yield sums
                for index in np.flatnonzero(check.needs_finer_grid):
                    waiting[finer_grid(grid, check.excess[:, index])].append(chunk_rows[index])

    def _table(self, grid: SampleGrid) -> GainTable:
        return GainTable(self.task.array, self.task.cross_polar, grid)

    @lazy
    def _first_table(self) -> GainTable:
        return self._table(first_grid(self.task))

    @lazy
    def _demand(self) -> Counter[SampleGrid]:
        """The number of rows that have needed each grid so far. A table is built once they would have repaid it."""
        return Counter()

    @lazy
    def _powers(self) -> Floats:
        """Each row's power plus background on the last grid that it tried, or else the pattern's peak."""
        return np.full(len(self.task.component), peak_response(self.task))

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
        """Check the errors of all the rows first, and then sum only those that meet the tolerance."""
        lag_set = self.task.lag_set
        samples = table.whole(tables)
        survey = self._survey(samples, weights, table.grid)
        truncation = self._summation(table, len(rows)).truncation * self._power_of(rows, survey)
        check = self._check_errors(rows, table.grid, survey, weights, truncation)
        accepted = np.flatnonzero(check.meets_tolerance)
        if not len(accepted):
            return _Attempt(None, check)
        if not lag_set.aperture:  # every lag is zero, so the powers are the answer
            lags = np.multiply.outer(survey.powers[accepted], np.ones(lag_set.shape, complex))
        else:
            weighted = WeightedRows(weights.zenith.values, weights.azimuth.values, check.powers)
            # Fewer rows may be left than repay a low rank.
            summation = self._summation(table, len(accepted)) if truncation.any() else ByMoments(self.task, table)
            lags = summation.sum_table(samples, weighted.chosen(accepted), tables)
        return _Attempt(self.task.sums(rows[accepted], lags, check.bounds[accepted]), check)

    def _attempt_band_by_band(
        self, rows: Integers, table: GainTable, weights: SeparableWeights, tables: TableCache
    ) -> _Attempt:
        """Try some rows on a table that is too large to cache. Only the zeniths where they have power are sampled."""
        weighted = WeightedRows(weights.zenith.values, weights.azimuth.values, self._powers[rows])
        ranges = significant_zeniths(np.abs(weighted.zenith) * peak_response(self.task), TRUNCATION * weighted.powers)
        zeniths = slice(min(each.start for each in ranges), max(each.stop for each in ranges))
        summation = self._summation(table, len(rows))

        def sample_and_sum(band_zeniths: slice) -> tuple[slice, _Survey, Complexes]:
            band = table.band(band_zeniths)
            return band_zeniths, self._survey(band, weights, table.grid), summation.sum_band(band, weighted)

        survey = _Survey.of_nothing(len(rows))
        for band_zeniths, of_band, sums in in_parallel(
            sample_and_sum, table.band_ranges(zeniths, summation.band_zeniths)
        ):
            survey = survey.joined(of_band)
            summation.add(band_zeniths, sums)
        truncation = (2 * TRUNCATION + summation.truncation) * weighted.powers
        check = self._check_errors(rows, table.grid, survey, weights, truncation)
        accepted = np.flatnonzero(check.meets_tolerance)
        if not len(accepted):
            return _Attempt(None, check)
        return _Attempt(
            self.task.sums(rows[accepted], summation.finish(tables)[accepted], check.bounds[accepted]), check
        )

    def _survey(self, band: Band, weights: SeparableWeights, grid: SampleGrid) -> _Survey:
        (nonzero,) = significant_zeniths(band.peaks[None], np.zeros(1))
        zenith_weights = weights.zenith.values[:, band.zeniths]
        gains = band.response[:, nonzero] @ weights.azimuth.values.T  # (channels, zeniths, rows)
        return _Survey(
            powers=np.einsum("czr,rz->rc", gains, zenith_weights[:, nonzero]),
            errors=grid_errors(band, weights, grid, self.task.lag_set.wavenumbers),
            magnitude=np.abs(zenith_weights) @ band.peaks,
            peak_gain=np.abs(gains).max(axis=(0, 1)),
        )

    def _power_of(self, rows: Integers, survey: _Survey) -> Floats:
        """Return the ports' mean power plus the background, of shape (rows,)."""
        return np.maximum(survey.powers[:, 0] + survey.powers[:, -1], 0) / 2 + self.task.background[rows]

    def _check_errors(
        self, rows: Integers, grid: SampleGrid, survey: _Survey, weights: SeparableWeights, truncation: Floats
    ) -> _ErrorCheck:
        """Add the `irreducible_errors` and those of `truncation` to the grid's, and compare them with the tolerance."""
        powers = self._power_of(rows, survey)
        allowed = self.task.tolerance * powers
        weights_error = weights.zenith.error * survey.peak_gain + weights.azimuth.error * survey.magnitude + truncation
        irreducible = irreducible_errors(self.task, grid, powers, survey.magnitude, weights_error)
        return _ErrorCheck(
            powers=powers,
            bounds=survey.errors.sum(axis=0) + irreducible,
            excess=(survey.errors + irreducible / 2) / (allowed + TINY),
            is_attainable=irreducible <= allowed / 2,
        )

    # Counts of work

    def work(self) -> Work:
        return self.summing_work() + self.building_work()

    def summing_work(self) -> Work:
        """Return the work of summing each row on its own, since the rows may be asked for a few at a time."""
        component = self.task.component
        table = self._first_table
        azimuth_moments = component.azimuth.moments_work(table.grid.azimuth_size // 2, None)
        zenith_moments = component.zenith.moments_work(table.grid.zenith_count, None)
        sums = ByMoments(self.task, table).work(len(component))
        return (azimuth_moments + zenith_moments + sums).repeated(1 + 4 * _REFINED_FRACTION)

    def building_work(self) -> Work:
        return self._first_table.work().repeated(1 + 4 * _REFINED_FRACTION)

    def _summation(self, table: GainTable, rows: int) -> TableSummation:
        """Return the quicker way to sum this many rows.

        `ByLowRank` truncates relative to each row's power, so it needs a cached table or an earlier grid.
        """
        lag_set = self.task.lag_set
        by_moments = ByMoments(self.task, table)
        knows_powers = table.is_cached or table.grid != self._first_table.grid
        if rows < _MIN_ROWS_TOGETHER or not (knows_powers and lag_set.aperture and lag_set.has_plane_waves):
            return by_moments
        return min(by_moments, ByLowRank(self.task, table), key=lambda summation: summation.work(rows).operations)

    def _operations(self, table: GainTable, rows: int) -> float:
        return self._summation(table, rows).work(rows).operations

    def _beats_quadrature(self, table: GainTable, summing: Work, rows: int, factor: float = 1) -> bool:
        """Return whether building a table and `summing` its `rows` is quicker than quadrature.

        The quadrature of each row is taken to be `factor` times its typical work.
        """
        quadrature = factor * typical_quadrature_work(self.task).operations
        uses = _EXPECTED_USES if quadrature > _SLOW_QUADRATURE else 1
        building = table.work().operations / uses if table.is_cached else 0.0
        return max(table.grid) <= _MAX_GRID_SIZE and building + summing.operations < rows * quadrature

    def _is_worth_refining_to(self, table: GainTable, rows: int) -> bool:
        """Return whether this many `rows` should try a finer `table` before they fall back."""
        max_memory = max(_MAX_FINER_DOUBLES, 2 * ByMoments(self.task, self._first_table).work(1).peak_memory)
        if ByMoments(self.task, table).work(1).peak_memory > max_memory:
            return False
        has_crossings = self.task.array.has_tilted_measured_pattern and not self.task.component.point_angles
        summing = self._summation(table, rows).work(rows)
        return self._beats_quadrature(table, summing, rows, _CROSSINGS_FACTOR if has_crossings else 1)

    def _grid_to_join(self, table: GainTable, rows: int, waiting: Mapping[SampleGrid, list[int]]) -> SampleGrid | None:
        """Return a finer grid that other rows wait for, if that is quicker than sampling this table for these rows."""
        for grid, others in waiting.items():
            if not table.is_cached and all(map(ge, grid, table.grid)):
                finer = self._table(grid)
                extra = self._operations(finer, rows + len(others)) - self._operations(finer, len(others))
                if extra < self._operations(table, rows) and self._is_worth_refining_to(finer, rows + len(others)):
                    return grid
        return None
