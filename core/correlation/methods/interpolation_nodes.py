"""This module computes one cluster's correlation on a grid of mean directions, the *nodes* of the interpolation.

A table of the pattern gives all the nodes at once. Moving the cluster in zenith changes its weights, so the sum over
zenith is a matrix product. Moving it in azimuth only shifts its weights, so that sum is a circular convolution.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft
from scipy.linalg import circulant

from core.antenna.gain_table import CELL, EIGHTH_DIFFERENCE, GainTable, SampleGrid
from core.chunks import chunks
from core.correlation.methods.method import Task
from core.correlation.methods.table_error import (
    PATTERN_WAVENUMBER,
    TRUNCATION,
    grid_errors,
    irreducible_errors,
    peak_response,
)
from core.correlation.methods.table_grid import first_grid, significant_zeniths
from core.correlation.methods.table_weights import SeparableWeights
from core.correlation.methods.weighted_waves import sum_over_zeniths
from core.kernels.stencils import stencil_sums
from core.lazy import lazy
from core.numerics.angles import unit_vectors
from core.numerics.arrays import Bools, Complexes, Floats, Integers
from core.numerics.midpoints import midpoints
from core.numerics.stencils import bilinear, lagrange, stencil_products
from core.parallel import for_each_in_parallel, in_parallel
from core.power.columns import SeparableSpectra
from core.tables import TableCache
from core.work import Work

STENCIL_WIDTH = 8
"""The interpolating polynomial passes through this many nodes in each angle."""

_ERROR_PER_DIFFERENCE = 8.0
"""A bound on the polynomial's error divided by the eighth difference. The ratio is 0.3 if smooth, and 4 at a kink."""

_LEBESGUE_CONSTANT = 2.3
"""The factor by which the polynomial can magnify errors at the nodes. It is 1.49 in each of the two angles."""

_SPREAD_ALLOWANCE = 1.6
"""The first nodes are this much further apart than a plane wave would need, since a spread damps the fast waves."""

_MAX_VALUES = 12_000_000
"""The most complex values at the nodes. If all the rows' zeniths would need more, the nodes cover only most rows."""

_MIN_COMPILED_VALUES = 2_000_000
"""If all the rows together have fewer real values than this, NumPy interpolates them before the kernel has loaded."""

_FEW_VALUES = 10_000
"""The differences of fewer real values at each zenith are not worth a second thread."""

_WAVES_AT_ONCE = 100_000
"""The number of plane waves in one chunk, which bounds the memory."""


class RowErrors(NamedTuple):
    """The estimated errors of interpolating each row of a task."""

    by_cause: Floats
    """The errors that each of the three `InterpolationNodes.refinements` would reduce, of shape (3, rows)."""
    meets_tolerance: Bools
    """Whether each row lies among the nodes and has a small enough error."""


def _largest_eighth_differences(values: Complexes) -> Floats:
    """Return the magnitude of the eighth difference in zenith and in azimuth, at its largest over channels and lags.

    `values` has the shape (zeniths, azimuths, channels, lags), and the result (2, zeniths, azimuths). The azimuths wrap
    around. The outermost zeniths get the difference of the nearest zenith that has one.
    """
    zeniths, azimuths = values.shape[:2]
    reals = values.reshape(zeniths, azimuths, -1).view(float)
    margin = len(EIGHTH_DIFFERENCE) // 2

    def at_zenith(index: int) -> Floats:
        centre = min(max(index, margin), zeniths - 1 - margin)
        in_zenith = EIGHTH_DIFFERENCE @ reals[centre - margin : centre + margin + 1].reshape(2 * margin + 1, -1)
        wrapped = np.concatenate([reals[index, -margin:], reals[index], reals[index, :margin]])
        in_azimuth = EIGHTH_DIFFERENCE @ sliding_window_view(wrapped, len(EIGHTH_DIFFERENCE), axis=0).mT
        return np.array(
            [np.abs(each.view(complex)).reshape(azimuths, -1).max(axis=1) for each in (in_zenith, in_azimuth)]
        )

    return np.stack(list(in_parallel(at_zenith, range(zeniths), is_heavy=reals[0].size > _FEW_VALUES)), axis=1)


def _fullest_interval(values: Floats, width: float) -> tuple[float, float]:
    """Return the lowest and the highest value in the interval of this `width` that holds the most `values`."""
    ordered = np.sort(values)
    ends = ordered.searchsorted(ordered + width, "right")
    start = int((ends - np.arange(len(ordered))).argmax())
    return ordered[start], ordered[ends[start] - 1]


@dataclass(frozen=True, eq=False)
class InterpolationNodes:
    """A grid of mean directions. It has an azimuth at each edge between the table's azimuth steps."""

    task: Task[SeparableSpectra]
    grid: SampleGrid
    """The grid on which the pattern is tabulated."""
    zenith_step: float
    """The distance between the nodes in zenith, in radians."""

    @classmethod
    def coarsest(cls, task: Task[SeparableSpectra]) -> "InterpolationNodes":
        """Return the nodes to try first. A wave that turns by p radians per step has the eighth difference (p / 2)⁸."""
        phase_step = 2 * (task.tolerance / _ERROR_PER_DIFFERENCE) ** (1 / STENCIL_WIDTH) * _SPREAD_ALLOWANCE
        zenith_rate, azimuth_rate = (math.hypot(rate, PATTERN_WAVENUMBER) for rate in task.lag_set.wavenumbers)
        zenith_size, azimuth_size = first_grid(task)
        while azimuth_rate * math.tau / azimuth_size > phase_step:  # the sizes alternate between 2ⁿ and 3 · 2ⁿ
            azimuth_size = azimuth_size * 3 // 2 if azimuth_size % 3 else azimuth_size * 4 // 3
        return cls(task, SampleGrid(zenith_size, azimuth_size), phase_step / zenith_rate)

    def refinements(self) -> list["InterpolationNodes"]:
        """Return three finer choices: twice the table's zeniths, twice its azimuths, or half the `zenith_step`."""
        zenith_size, azimuth_size = self.grid
        return [
            replace(self, grid=SampleGrid(2 * zenith_size, azimuth_size)),
            replace(self, grid=SampleGrid(zenith_size, 2 * azimuth_size)),
            replace(self, zenith_step=self.zenith_step / 2),
        ]

    @lazy
    def table(self) -> GainTable:
        return GainTable(self.task.array, self.task.cross_polar, self.grid)

    @lazy
    def zeniths(self) -> Floats:
        """The zeniths of the nodes. They extend past the rows, for the stencils and the eighth differences."""
        values_per_zenith = self.grid.azimuth_size * self.task.channels * self.task.lag_set.size
        max_steps = max(_MAX_VALUES // values_per_zenith - 2 * STENCIL_WIDTH, 0)
        low, high = _fullest_interval(self.task.component.zenith.means, max_steps * self.zenith_step)
        steps = np.arange(-STENCIL_WIDTH // 2 - 1, (high - low) / self.zenith_step + STENCIL_WIDTH // 2 + 2)
        zeniths = low + self.zenith_step * steps
        return np.asarray(zeniths[(zeniths >= 0) & (zeniths <= math.pi)])

    @lazy
    def _zenith_positions(self) -> Floats:
        """The mean zenith of each row, in steps from the first node."""
        return np.asarray((self.task.component.zenith.means - self.zeniths[0]) / self.zenith_step)

    @lazy
    def _azimuth_positions(self) -> Floats:
        """The mean azimuth of each row, in steps from the array's bearing."""
        turns = (self.task.component.azimuth.means - self.task.array.orientation.bearing) / math.tau % 1
        return np.asarray(turns * self.grid.azimuth_size)

    @lazy
    def covers(self) -> Bools:
        """Whether each row has enough nodes on both sides for its stencil, of shape (rows,)."""
        margin = STENCIL_WIDTH // 2
        return (self._zenith_positions >= margin) & (self._zenith_positions < len(self.zeniths) - margin - 1)

    def interpolate(self, values: Floats, rows: Integers) -> Floats:
        """Return `values` of shape (zeniths, azimuths, channels) at the mean directions of `rows`: (rows, channels)."""
        in_zenith = lagrange(self._zenith_positions[rows], len(self.zeniths), STENCIL_WIDTH)
        in_azimuth = lagrange(self._azimuth_positions[rows], self.grid.azimuth_size, STENCIL_WIDTH)
        if len(self.task.component) * values.shape[2] >= _MIN_COMPILED_VALUES:
            return stencil_sums(values, *in_zenith, *in_azimuth)
        return stencil_products(values, in_zenith, in_azimuth)

    @lazy
    def _weights(self) -> SeparableWeights:
        """The cluster's zenith weights for every zenith of the nodes, and its azimuth weights for the azimuth 0."""
        cluster = self.task.component
        return SeparableWeights.of(cluster.zenith.at(self.zeniths), cluster.azimuth.at(np.zeros(1)), self.grid, 0)

    def correlations(self, waves: Callable[[Floats], Complexes], lags: int, tables: TableCache) -> Complexes:
        """Return E[g exp(i 2π lag·v)] at every node, of shape (zeniths, azimuths, channels, lags).

        `waves` gives the plane waves of this many `lags`, as `LagSet.waves` does.
        """
        values = np.empty((len(self.zeniths), self.grid.azimuth_size, self.task.channels, lags), complex)
        self._sum_zeniths(values, waves, tables)
        self._convolve_azimuths(values)
        return values

    def _sum_zeniths(self, values: Complexes, waves: Callable[[Floats], Complexes], tables: TableCache) -> None:
        """Fill `values` with Σ_r a_r g(θ_r, φ_j) exp(i 2π lag·v), for each node's weights a and each azimuth φ_j."""
        weights = self._weights.zenith.values
        (needed,) = significant_zeniths(np.abs(weights).max(axis=0, keepdims=True), np.array([TRUNCATION]))
        response = self.table.whole(tables).response[:, needed]
        zeniths = midpoints(self.grid.zenith_size)[needed]
        azimuths = midpoints(self.grid.azimuth_size)

        def fill(chunk: slice) -> None:
            directions = unit_vectors(zeniths, azimuths[chunk, None])
            values[:, chunk] = sum_over_zeniths(weights[:, needed], response[..., chunk], waves(directions)).swapaxes(
                0, 1
            )

        per_azimuth = len(zeniths) * max(values.shape[3], len(weights) * len(response) / 2)
        for_each_in_parallel(fill, chunks(len(azimuths), _WAVES_AT_ONCE / per_azimuth))

    def _convolve_azimuths(self, values: Complexes) -> None:
        """Replace `values` by their sums against every circular shift of the azimuth weights."""
        kernel = fft.fft(self._weights.azimuth.values[0]).conj()[:, None, None]

        def convolve(chunk: slice) -> None:
            values[chunk] = fft.ifft(fft.fft(values[chunk], axis=1) * kernel, axis=1, overwrite_x=True)

        for_each_in_parallel(convolve, chunks(len(values), _WAVES_AT_ONCE / values[0].size))

    def row_errors(self, values: Complexes, origin: int, tables: TableCache) -> RowErrors:
        """Return the error of interpolating each row, at the worst of the lags in `values`.

        `values` are these nodes' `correlations`, and `origin` is the index of the zero lag among them.
        """
        power = np.maximum(values[:, :, 0, origin].real + values[:, :, -1, origin].real, 0) / 2
        polynomial_in_zenith, polynomial_in_azimuth = _ERROR_PER_DIFFERENCE * _largest_eighth_differences(values)
        table_in_zenith, table_in_azimuth = _LEBESGUE_CONSTANT * self._table_errors(power, tables)
        at_nodes = np.array([table_in_zenith, table_in_azimuth + polynomial_in_azimuth, polynomial_in_zenith, power])
        at_rows = bilinear(at_nodes, self._zenith_positions, self._azimuth_positions)
        errors = at_rows[:3]
        allowed = self.task.tolerance * (at_rows[3] + self.task.background)
        return RowErrors(errors, self.covers & (errors.sum(axis=0) <= allowed))

    def _table_errors(self, power: Floats, tables: TableCache) -> Floats:
        """Return the errors of the values at the nodes, in zenith and in azimuth, of shape (2, zeniths, azimuths)."""
        samples = self.table.whole(tables)
        zenith, azimuth = self._weights
        # Moving the weights by a whole cell only rolls their maps. The nodes in between count as the worse neighbour.
        shifted = azimuth._replace(
            magnitude=circulant(azimuth.magnitude[0]).T, curvature=circulant(azimuth.curvature[0]).T
        )
        wavenumbers = self.task.lag_set.wavenumbers
        by_cell = grid_errors(samples, SeparableWeights(zenith, shifted), self.grid, wavenumbers, every_pair=True)
        by_node = np.maximum(by_cell, np.roll(by_cell, -1, axis=2)).repeat(CELL, axis=2)
        magnitude = np.abs(zenith.values) @ samples.peaks
        weights_error = (self._weights.error + 2 * TRUNCATION) * peak_response(self.task)
        irreducible = irreducible_errors(self.task, self.grid, power, magnitude[:, None], weights_error[:, None])
        return np.asarray(by_node + irreducible / 2)

    # Counts of work

    def work(self) -> Work:
        """Return the work of the table and of the `correlations` at all lags."""
        task = self.task
        waves = self.grid.zenith_count * self.grid.azimuth_size * task.lag_set.size
        values = len(self.zeniths) * self.grid.azimuth_size * task.channels * task.lag_set.size
        zenith_sums = Work(entries=2 * waves, flops=4 * len(self.zeniths) * waves).repeated(task.channels)
        waves_and_convolution = Work(steps=300, functions=2 * waves, entries=30 * values, peak_memory=2 * values)
        return self.table.work() + zenith_sums + waves_and_convolution
