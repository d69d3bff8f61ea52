"""A capped, tilted or tabulated pattern under independent angles, from a table of the pattern.

The table is multiplied by each row's weights, and its moments go to the layout. A row whose estimated error is too
high moves to a finer grid, and is left out once quadrature would be quicker.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator

import numpy as np
from scipy import fft

from core.antenna.gain_table import CELL, LEAST_SAMPLES_A_KNOT, GainTable, Grid, size_for
from core.chunks import chunks
from core.correlation.layouts.equispaced import zenith_waves
from core.correlation.methods.method import Method, Sums, Task
from core.correlation.methods.quadrature import typical_quadrature_work
from core.correlation.methods.table_error import table_errors
from core.correlation.methods.table_weights import Weights, azimuth_weights, zenith_weights
from core.correlation.series.bessel import order_within
from core.lazy import lazy
from core.numerics.arrays import EPSILON, TINY, Complexes, Floats, Integers
from core.numerics.phasors import phasor
from core.power.columns import Part, Products
from core.tables import TableCache
from core.work import Work

_TIGHTEST = 1e-7
"""The taper leaves this much, so no table can meet a lower tolerance."""

LEFT_OUT = 1e-13
"""Of a row's power: the orders and rings that are dropped. At any tolerance, more would add false eigenvalues."""

_SAMPLES_A_KNOT = {"cuts": (11.0, 2.8), "sphere": (5.6, 5.6)}
"""In zenith and in azimuth, for a tolerance of 1e-6. A vendor's vertical cut has the sharper kinks."""

_FINEST, _LARGEST = 16384, 40_000_000
"""Samples round a circle, and entries: beyond these, quadrature needs less memory."""

_SLOW_QUADRATURE, _LATER_USES = 2e8, 3
"""Where quadrature takes this many passes, the request is not small, and a table may count on being used again."""

_REFINED_SHARE = 0.25
"""About this share of the rows go on to a finer grid, which has about four times the samples."""

_ENTRIES_AT_ONCE, _SAMPLES_IN_CACHE = 1_000_000, 50_000

_MATRIX_ORDERS = 400
"""Up to this order in zenith, a matrix product is quicker than a cosine transform."""


def suits_table(task: Task[Part]) -> bool:
    """A Fourier series need not be a density, and the estimate of the error takes it to be one."""
    return isinstance(task.part, Products) and not task.part.from_series and task.tolerance >= _TIGHTEST


def first_grid(task: Task[Part]) -> Grid:
    """With its kinks corrected, a table's error goes as the cube of its step."""
    pattern, (down, around) = task.array.pattern, task.layout.wavenumbers
    fineness = min(1.0, math.cbrt(1e-6 / task.tolerance))
    a_parallel, a_meridian = (fineness * each for each in _SAMPLES_A_KNOT["sphere" if pattern.surface else "cuts"])
    return Grid(
        size_for(down, [pattern.vertical, pattern.subarray], max(a_parallel, LEAST_SAMPLES_A_KNOT)),
        size_for(around, [pattern.horizontal], a_meridian),
    )


def lit_rings(shares: Floats, negligible: Floats) -> list[slice]:
    """For each row of `shares`, the rings outside which it sums to less than `negligible` on each side."""
    starts = (np.cumsum(shares, axis=1) <= negligible[:, None]).sum(axis=1).tolist()
    stops = (shares.shape[1] - (np.cumsum(shares[:, ::-1], axis=1) <= negligible[:, None]).sum(axis=1)).tolist()
    return [slice(start, stop) if start < stop else slice(0, 1) for start, stop in zip(starts, stops, strict=True)]


def fixed_errors(task: Task[Part], grid: Grid, power: Floats, reach: Floats, moments_error: Floats) -> Floats:
    """What no finer grid would lessen. `reach` is the sum over the rings of weight times peak."""
    highest = task.array.pattern.peak * max(1, task.cross_polar)
    return np.asarray(4 * LEFT_OUT * power + 4 * EPSILON * max(grid) * reach + (moments_error + 16 * EPSILON) * highest)


def _finer(grid: Grid, excess: Floats) -> Grid:
    """From the two errors over what is allowed. One well within its half stays; halving a step gains about 12 times."""
    return Grid(*(size * (1 if over < 0.4 else 2 if over < 12 else 4) for size, over in zip(grid, excess, strict=True)))


class TableSum(Method[Products]):
    name, may_miss = "table", True

    @lazy
    def _orders(self) -> tuple[int, int]:
        """How many orders in zenith, and how many pairs of them in azimuth."""
        down, around = (order_within(each, LEFT_OUT) for each in self.task.layout.wavenumbers)
        return down + 1, around // 2 + 1

    @lazy
    def _demand(self) -> Counter[Grid]:
        """How many rows have asked for each grid so far. It is built once they would have paid for it."""
        return Counter()

    @lazy
    def _first(self) -> GainTable:
        return GainTable(self.task.array, self.task.cross_polar, first_grid(self.task))

    def _row_work(self, table: GainTable) -> Work:
        """Of one row, which covers about two thirds of the rings."""
        (orders, pairs), grid, channels = self._orders, table.grid, self.task.channels
        down = Work(flops=4 * pairs * grid.rings * min(orders, _MATRIX_ORDERS))
        work = Work(steps=4, entries=(2 if orders > 1 else 0.1) * table.entries + 30 * sum(grid))
        work += (down + self.task.layout.moments_work(orders, pairs)).repeated(channels)
        held = channels * pairs * (4 * grid.rings + 8 * orders) + 3 * orders**2
        return work + Work(peak_memory=held) + (Work() if table.is_kept else table.work())

    def _pays(self, table: GainTable, rows: float) -> bool:
        """Whether a table, built for so many rows alone, takes less than their quadrature."""
        if max(table.grid) > _FINEST or table.entries > _LARGEST:
            return False
        quadrature = typical_quadrature_work(self.task).operations
        build = table.is_kept * table.work().operations / (_LATER_USES if quadrature > _SLOW_QUADRATURE else 1)
        return build + rows * self._row_work(table).operations < rows * quadrature

    def applies(self) -> bool:
        return suits_table(self.task) and self._pays(self._first, len(self.task.part))

    def work(self) -> Work:
        part, table = self.task.part, self._first
        work = part.azimuth.moments_work(table.grid.around // 2, None) + part.zenith.moments_work(
            table.grid.rings, None
        )
        return (work + self._row_work(table).repeated(len(part)) + table.work()).repeated(1 + 4 * _REFINED_SHARE)

    def _ring_moments(self, response: Floats, down: Floats, around: Floats) -> Complexes:
        """Of shape (channels, parity, rings, pairs): conjugated, and with azimuths counted from the first sample."""
        pairs, (channels, rings, meridians) = self._orders[1], response.shape
        moments = np.empty((channels, 2, rings, pairs), complex)
        for part in chunks(rings, _SAMPLES_IN_CACHE / (channels * meridians)):
            spectrum = np.fft.rfft(response[:, part] * around)[..., : 2 * pairs].reshape(channels, -1, pairs, 2)
            np.multiply(spectrum.transpose(0, 3, 1, 2), down[part, None], out=moments[:, :, part])
        return moments

    def _moments(self, rings: Complexes, first: int, grid: Grid, tables: TableCache) -> Complexes:
        """Of shape (channels, parity, orders, pairs), from the moments of the rings from `first` on."""
        orders, lit = self._orders[0], slice(first, first + rings.shape[2])
        if orders <= _MATRIX_ORDERS:
            key, work = b"%d %d" % (orders, grid.rings), Work(functions=orders * grid.rings)
            waves = tables.table("zenith", key, work, lambda: zenith_waves(orders, grid.rings).reshape(2 * orders, -1))
            return np.asarray(waves.reshape(2, orders, -1)[..., lit] @ rings.view(float)).view(complex)
        moments = np.zeros((len(rings), 2, orders, rings.shape[3]), complex)
        for pairs in chunks(rings.shape[3], 2 * _SAMPLES_IN_CACHE / grid.rings):
            whole = np.zeros((len(rings), 2, grid.rings, pairs.stop - pairs.start), complex)
            whole[:, :, lit] = rings[..., pairs] / 2
            moments[:, 0, :, pairs] = fft.dct(whole[:, 0].view(float), axis=1)[:, :orders].view(complex)
            moments[:, 1, 1:, pairs] = fft.dst(whole[:, 1].view(float), axis=1)[:, : orders - 1].view(complex)
        return moments

    def _lags(self, moments: Complexes, grid: Grid, tables: TableCache) -> Complexes:
        """Of shape (rows, channels, *layout.shape), from the `_moments` of each row."""
        flat, layout = np.conjugate(moments, out=moments).reshape(-1, *moments.shape[2:]), self.task.layout
        flat *= phasor(np.arange(2 * flat.shape[3]) * (math.pi / grid.around)).reshape(-1, 2).T[:, None]
        return layout.sum_moments(flat, tables).reshape(*moments.shape[:2], *layout.shape)

    def _judged(
        self, rows: Integers, grid: Grid, errors: Floats, powers: Floats, reach: Floats, moments_error: Floats
    ) -> tuple[Floats, Floats]:
        """Each row's whole error, and its two `errors` over what it is allowed. `powers` is (rows, channels).

        Those two are NaN where so little power passes that rounding would defeat any grid.
        """
        power = np.maximum(powers[:, 0] + powers[:, -1], 0) / 2 + self.task.background[rows]
        fixed, allowed = fixed_errors(self.task, grid, power, reach, moments_error), self.task.tolerance * power
        return errors.sum(axis=0) + fixed, np.where(
            fixed > allowed / 2, np.nan, (errors + fixed / 2) / (allowed + TINY)
        )

    def _from_kept(
        self, rows: Integers, table: GainTable, down: Weights, around: Weights, tables: TableCache
    ) -> tuple[Sums | None, Floats]:
        """The sums of the rows that this table serves, and the excess of all, as in `_judged`."""
        whole, grid, layout = table.whole(tables), table.grid, self.task.layout
        (lit,), reach = lit_rings(whole.peaks[None], np.zeros(1)), np.abs(down.values) * whole.peaks
        powers = ((whole.response[:, lit] @ around.values.T) * down.values.T[lit]).sum(axis=1).T
        errors = table_errors(whole, down, around, grid, layout.wavenumbers)
        errors, excess = self._judged(rows, grid, errors, powers, reach.sum(axis=1), down.error + around.error)
        if not len(served := np.flatnonzero(excess.sum(axis=0) <= 1)):
            return None, excess
        if not layout.aperture:
            lags = np.multiply.outer(powers[served], np.ones(layout.shape, complex))
            return self.task.sums(rows[served], lags, errors[served]), excess
        moments = np.empty((len(served), self.task.channels, 2, *self._orders), complex)
        all_lit = lit_rings(reach[served], LEFT_OUT * np.abs(powers[served]).max(axis=1))
        for target, place, lit in zip(moments, served, all_lit, strict=True):
            rings = self._ring_moments(whole.response[:, lit], down.values[place, lit], around.values[place])
            target[...] = self._moments(rings, lit.start, grid, tables)
        return self.task.sums(rows[served], self._lags(moments, grid, tables), errors[served]), excess

    def _from_bands(
        self, rows: Integers, table: GainTable, down: Weights, around: Weights, tables: TableCache
    ) -> tuple[Sums | None, Floats]:
        """The same for one row and a table that is not kept. Only the rings that the row reaches are made."""
        grid, reach, errors = table.grid, np.abs(down.values), np.zeros((2, 1))
        (lit,) = lit_rings(reach, np.array([LEFT_OUT]))
        first, last = lit.start // CELL * CELL, math.ceil(lit.stop / CELL) * CELL
        rings = np.empty((self.task.channels, 2, last - first, self._orders[1]), complex)
        for band in table.bands(lit):
            errors += table_errors(band, down, around, grid, self.task.layout.wavenumbers)
            found = self._ring_moments(band.response, down.values[0, band.rings], around.values[0])
            rings[:, :, band.rings.start - first : band.rings.stop - first] = found
        powers, moments_error = rings[None, :, 0, :, 0].real.sum(axis=2), down.error + around.error + 2 * LEFT_OUT
        total, excess = self._judged(rows, grid, errors, powers, reach.sum(axis=1), moments_error)
        if not excess.sum() <= 1:
            return None, excess
        rings = self._moments(rings, first, grid, tables)  # under the same name, which lets the larger array go
        return self.task.sums(rows, self._lags(rings[None], grid, tables), total), excess

    def sums(self, rows: Integers, tables: TableCache) -> Iterator[Sums]:
        task, waiting = self.task, defaultdict(list, {self._first.grid: rows.tolist()})
        while waiting:
            grid = min(waiting, key=math.prod)
            members, table = np.array(sorted(waiting.pop(grid))), GainTable(task.array, task.cross_polar, grid)
            self._demand[grid] += len(members)
            if grid != self._first.grid and not self._pays(table, self._demand[grid]):
                continue
            each = task.channels * math.prod(self._orders) + sum(grid)
            for chunk in chunks(len(members), _ENTRIES_AT_ONCE / each if table.is_kept else 1):
                some, attempt = members[chunk], self._from_kept if table.is_kept else self._from_bands
                around = azimuth_weights(task.part.azimuth[some], grid, task.array.orientation.bearing)
                found, excess = attempt(some, table, zenith_weights(task.part.zenith[some], grid), around, tables)
                if found is not None:
                    yield found
                for place in np.flatnonzero(excess.sum(axis=0) > 1):
                    waiting[_finer(grid, excess[:, place])].append(some[place])
