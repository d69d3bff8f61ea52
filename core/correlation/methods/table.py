"""Sums of a capped, tilted or tabulated pattern under separable spectra, from a table of the pattern.

The table is multiplied by each spectrum's weights. An error arises only where a rough spot of the pattern meets a
rough spot of the spectrum or a fast wave, and the product of the two maps estimates it. A spectrum whose estimate is
too high moves to a finer grid, and in the end to quadrature.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import fft

from core.antenna.array import AntennaArray
from core.chunks import chunks
from core.correlation.layouts.equispaced import zenith_waves
from core.correlation.layouts.lattice import Lattice
from core.correlation.layouts.layout import Layout
from core.correlation.layouts.terms import SphereMoments
from core.correlation.methods.gain_table import CELL, LARGEST_KEPT, Band, GainTable, Grid
from core.correlation.methods.shared_rings import sum_shared
from core.correlation.methods.table_weights import Weights, size_for, weights_of
from core.correlation.series.bessel import order_within
from core.lazy import lazy
from core.numerics.arrays import EPSILON, Complexes, Floats
from core.numerics.phasors import phasor
from core.power.spectra import Density
from core.tables import TableCache
from core.work import Work

LOOSE = 2e-6
"""A tolerance above this is for sums over many links, where no single matrix is published."""

_FINEST = 16384
_LARGEST_STREAMED = 40_000_000
"""Entries of a table that is too large to keep."""

_SLOW_QUADRATURE, _LATER_USES = 2e8, 3
"""Where quadrature takes this many passes, the request is not small, and a table may count on being used again."""

_SAMPLES_IN_CACHE = 50_000

_MATRIX_ORDERS = 400
"""Up to this order in zenith, a matrix product is quicker than a cosine transform."""


def _folded_product(waves: Floats, rings: Complexes, first: int, level: bool) -> Complexes:
    """`zenith_waves` times the rings from `first` on.

    Each wave is even or odd about the horizon, which halves the work. An array that is `level` sees no odd wave.
    """
    half, values, stop = waves.shape[2] // 2, rings.view(float), first + rings.shape[2]
    start = min(first, 2 * half - stop)
    if (rings.shape[2] < 1.3 * (half - start) and not level) or rings.shape[3] < 32:
        return np.asarray((waves[:, :, first:stop] @ values).view(complex))
    whole = np.zeros((*values.shape[:2], 2 * (half - start), values.shape[3]))
    whole[:, :, first - start : stop - start] = values
    upper, lower = whole[:, :, : half - start], whole[:, :, : half - start - 1 : -1]
    moments = np.zeros((len(values), 2, waves.shape[1], values.shape[3]))
    for kind, parity in [(0, 0), (1, 1)] if level else np.ndindex(2, 2):
        folded = (np.add if kind == parity else np.subtract)(upper[:, kind], lower[:, kind])
        moments[:, kind, parity::2] = waves[kind, parity::2, start:half] @ folded
    return moments.view(complex)


class TableSums(NamedTuple):
    members: list[int]
    """Which of the spectra."""
    channels: Complexes
    """Of shape (members, channels, *layout.shape)."""
    errors: Floats


@dataclass(frozen=True, eq=False)
class TableSum:
    """`tolerance` is relative to each spectrum's power."""

    array: AntennaArray
    layout: Layout
    cross_polar: float
    tolerance: float

    @lazy
    def _wavenumbers(self) -> tuple[float, float]:
        return math.tau * self.layout.aperture, math.tau * self.layout.horizontal_aperture

    @lazy
    def _level(self) -> bool:
        return not self.layout.lags[..., 2].any()

    @lazy
    def _orders(self) -> tuple[int, int]:
        """How many orders in zenith, and how many pairs of them in azimuth."""
        down, around = (order_within(each, self._series_error) for each in self._wavenumbers)
        return down + 1, around // 2 + 1

    @property
    def _series_error(self) -> float:
        """Far below the tolerance, so that it adds no false eigenvalues to a matrix."""
        return self.tolerance / 30 if self.tolerance > LOOSE else 1e-13

    @lazy
    def first_grid(self) -> Grid:
        """A vendor's vertical cut has much sharper kinks than its horizontal one."""
        pattern, (down, around) = self.array.pattern, self._wavenumbers
        fine = (11, 2.8) if pattern.surface is None else (5.6, 5.6)
        return Grid(
            size_for(down, [pattern.vertical, pattern.subarray], 2.8 if self.tolerance > LOOSE else fine[0]),
            size_for(around, [pattern.horizontal], 2.8 if self.tolerance > LOOSE else fine[1]),
        )

    def work_each(self, grid: Grid) -> Work:
        """Of one spectrum on one grid, of which it covers about two thirds."""
        table, (orders, pairs) = GainTable(self.array, self.cross_polar, grid), self._orders
        down = Work(flops=4 * pairs * grid.rings * min(orders, _MATRIX_ORDERS)) + self.layout.moments_work(
            orders, pairs
        )
        work = Work(steps=4, entries=(2 if orders > 1 else 0.1) * table.entries + 30 * sum(grid)) + down.repeated(
            table.channels
        )
        held = table.channels * pairs * (4 * grid.rings + 8 * orders) + 3 * orders**2
        return work + Work(held=held) + (table.work() if table.entries > LARGEST_KEPT else Work())

    def affordable(self, grid: Grid, spectra: int, quadrature: Work) -> bool:
        """Whether a grid, built for these spectra alone, takes less than their `quadrature` each.

        What is in the cache does not count, so that a request always gets the same answer.
        """
        table = GainTable(self.array, self.cross_polar, grid)
        if max(grid) > _FINEST or table.entries > _LARGEST_STREAMED:
            return False
        build = table.work().passes if table.entries <= LARGEST_KEPT else 0
        build /= _LATER_USES if quadrature.passes > _SLOW_QUADRATURE else 1
        return build + spectra * self.work_each(grid).passes < spectra * quadrature.passes

    def _errors(self, band: Band, down: Weights, around: Weights, grid: Grid) -> Floats:
        """Of shape (2, spectra): what a finer grid would lessen in zenith, and in azimuth."""
        cells = slice(band.rings.start // CELL, band.rings.stop // CELL)
        size, (in_zenith, in_azimuth) = down.size[:, cells], band.roughness[:2]
        own = ((size @ band.roughness[2:]) * around.size).sum(axis=2)
        zenith = ((down.roughness[:, cells] @ in_zenith) * around.size).sum(axis=1)
        for cell, ring, at_pole in ((0, 0, not band.rings.start), (-1, -1, band.rings.stop == grid.rings)):
            if at_pole:  # mirroring gives the pattern and the wave a kink there
                slope = self._wavenumbers[0] * math.tau / grid.down * band.peaks[ring] + 16 * in_zenith[cell].max()
                zenith += slope * (down.size[:, cell] / 30 + down.roughness[:, cell] / 8)
        return np.asarray(own + np.array([zenith, ((size @ in_azimuth) * around.roughness).sum(axis=1)]))

    def _ring_moments(self, response: Floats, down: Floats, around: Floats) -> Complexes:
        """Of shape (channels, 2, rings, pairs): conjugated, and with azimuths counted from the first sample."""
        pairs, (channels, rings, meridians) = self._orders[1], response.shape
        moments = np.empty((channels, 2, rings, pairs), complex)
        for part in chunks(rings, _SAMPLES_IN_CACHE / (channels * meridians)):
            spectrum = np.fft.rfft(response[:, part] * around)[..., : 2 * pairs].reshape(channels, -1, pairs, 2)
            np.multiply(spectrum.transpose(0, 3, 1, 2), down[part, None], out=moments[:, :, part])
        return moments

    def _moments(self, rings: Complexes, first: int, grid: Grid, tables: TableCache) -> Complexes:
        """From the moments of the rings from `first` on."""
        orders = self._orders[0]
        if orders <= _MATRIX_ORDERS:
            key, work = b"%d %d" % (orders, grid.rings), Work(functions=orders * grid.rings)
            waves = tables.table("zenith", key, work, lambda: zenith_waves(orders, grid.rings).reshape(2 * orders, -1))
            return _folded_product(waves.reshape(2, orders, -1), rings, first, self._level)
        moments = np.zeros((len(rings), 2, orders, rings.shape[3]), complex)
        for pairs in chunks(rings.shape[3], 32):
            whole = np.zeros((len(rings), 2, grid.rings, pairs.stop - pairs.start), complex)
            whole[:, :, first : first + rings.shape[2]] = rings[..., pairs] / 2
            moments[:, 0, :, pairs] = fft.dct(whole[:, 0].view(float), axis=1)[:, :orders].view(complex)
            moments[:, 1, 1:, pairs] = fft.dst(whole[:, 1].view(float), axis=1)[:, : orders - 1].view(complex)
        return moments

    def _lags(self, moments: Complexes, grid: Grid, tables: TableCache) -> Complexes:
        """From `_moments` of shape (spectra, channels, ...)."""
        flat = np.conjugate(moments, out=moments).reshape(-1, *moments.shape[2:])
        flat *= phasor(np.arange(2 * flat.shape[3]) * (math.pi / grid.around)).reshape(-1, 2).T[:, None]
        return self.layout.sum_moments(SphereMoments(flat), tables).reshape(*moments.shape[:2], *self.layout.shape)

    def _lit_rings(self, shares: Floats, negligible: Floats) -> list[slice]:
        """For each row of `shares`, the rings outside which it sums to less than `negligible` on each side."""
        starts = (np.cumsum(shares, axis=1) <= negligible[:, None]).sum(axis=1).tolist()
        stops = (shares.shape[1] - (np.cumsum(shares[:, ::-1], axis=1) <= negligible[:, None]).sum(axis=1)).tolist()
        return [slice(start, stop) if start < stop else slice(0, 1) for start, stop in zip(starts, stops, strict=True)]

    def _from_whole(
        self, table: GainTable, down: Floats, around: Floats, power: Floats, tables: TableCache
    ) -> Complexes:
        """The sums of spectra with these weights, from a table that is kept."""
        whole, allowed = table.whole(tables), self._series_error * power
        lags, left = np.empty((len(down), table.channels, *self.layout.shape), complex), np.arange(len(down))
        if self.tolerance > LOOSE and isinstance(self.layout, Lattice):
            served, lags_served = sum_shared(self.layout, whole.response, table.key, down, around, 4 * allowed, tables)
            lags[served], left = lags_served, left[~served]
        if len(left):
            moments = np.empty((len(left), table.channels, 2, *self._orders), complex)
            lit_rings = self._lit_rings(np.abs(down[left]) * whole.peaks, allowed[left])
            for target, member, lit in zip(moments, left, lit_rings, strict=True):
                rings = self._ring_moments(whole.response[:, lit], down[member, lit], around[member])
                target[...] = self._moments(rings, lit.start, table.grid, tables)
            lags[left] = self._lags(moments, table.grid, tables)
        return lags

    def _attempt(
        self, spectra: Sequence[Density], other_power: Floats, table: GainTable, tables: TableCache
    ) -> tuple[TableSums, Floats]:
        """The sums of those spectra that this table serves, and each one's two errors over what it is allowed.

        Those are NaN where so little power passes that rounding would defeat any grid.
        """
        grid = table.grid
        down, around, moments_error = weights_of(spectra, grid, self.array.orientation.bearing, self._wavenumbers)
        if table.entries <= LARGEST_KEPT:
            whole = table.whole(tables)
            errors, lit = self._errors(whole, down, around, grid), self._lit_rings(whole.peaks[None], np.zeros(1))[0]
            powers = ((whole.response[:, lit] @ around.values.T) * down.values.T[lit]).sum(axis=1).T
            reach = np.abs(down.values) * whole.peaks
        else:
            (lit,) = self._lit_rings(np.abs(down.values), np.array([1e-7 * self.tolerance]))
            errors, reach, first = np.zeros((2, 1)), np.abs(down.values), lit.start // CELL * CELL
            rings = np.empty((table.channels, 2, -(-lit.stop // CELL) * CELL - first, self._orders[1]), complex)
            for band in table.bands(lit):
                errors += self._errors(band, down, around, grid)
                found = self._ring_moments(band.response, down.values[0, band.rings], around.values[0])
                rings[:, :, band.rings.start - first : band.rings.stop - first] = found
            errors += 1e-7 * self.tolerance * self.array.pattern.peak * max(1, self.cross_polar)
            powers = rings[None, :, 0, :, 0].real.sum(axis=2)
        power = np.maximum(powers[:, 0] + powers[:, -1], 0) / 2 + other_power
        fixed = 4 * self._series_error * power + 4 * EPSILON * max(grid) * reach.sum(axis=1)
        fixed += moments_error * self.array.pattern.peak * max(1, self.cross_polar)
        excess = (errors + fixed / 2) / (self.tolerance * power + 1e-300)
        excess[:, fixed > self.tolerance * power / 2] = np.nan
        members = np.flatnonzero(excess.sum(axis=0) <= 1).tolist()
        if not members or not self.layout.aperture:
            lags = powers[members].reshape(len(members), table.channels, *[1] * len(self.layout.shape))
            lags = np.broadcast_to(lags, (*lags.shape[:2], *self.layout.shape)).astype(complex)
        elif table.entries > LARGEST_KEPT:
            moments = self._moments(rings, first, grid, tables)
            del rings
            lags = self._lags(moments[None], grid, tables)
        else:
            lags = self._from_whole(table, down.values[members], around.values[members], power[members], tables)
        return TableSums(members, lags, (errors.sum(axis=0) + fixed)[members]), excess

    def sums(
        self, spectra: Sequence[Density], other_power: Floats, like_them: float, quadrature: Work, tables: TableCache
    ) -> Iterator[TableSums]:
        """Of the spectra that a table can serve. Each stands for `like_them` in the whole request.

        The tolerance also counts each one's `other_power`. `quadrature` is what it would take without a table.
        """
        waiting: dict[Grid, list[int]] = defaultdict(list, {self.first_grid: list(range(len(spectra)))})
        while waiting:
            grid = min(waiting, key=math.prod)
            members, table = waiting.pop(grid), GainTable(self.array, self.cross_polar, grid)
            if not self.affordable(grid, round(len(members) * like_them), quadrature):
                continue
            each = table.channels * math.prod(self._orders) + sum(grid)
            for part in chunks(len(members), 1 if table.entries > LARGEST_KEPT else 1_000_000 / each):
                group = members[part]
                found, excess = self._attempt([spectra[index] for index in group], other_power[group], table, tables)
                yield found._replace(members=[group[place] for place in found.members])
                for place in np.flatnonzero(excess.sum(axis=0) > 1):
                    factors = (1 if over < 0.4 else 2 if over < 12 else 4 for over in excess[:, place])
                    waiting[Grid(*(size * factor for size, factor in zip(grid, factors, strict=True)))].append(
                        group[place]
                    )
