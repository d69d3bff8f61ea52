"""Many rows that are one cluster seen from different directions, as the links of a network are.

Their sums are a smooth function of the direction. So a table of the pattern gives the sums for a grid of directions,
the *nodes*, in one matrix product and one circular convolution, and each row is interpolated between them.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft, sparse
from scipy.linalg import circulant

from core.antenna.gain_table import CELL, EIGHTH_DIFFERENCE, GainTable, Grid
from core.chunks import chunks
from core.correlation.methods.method import Method, Sums, Task
from core.correlation.methods.products import ProductSum
from core.correlation.methods.table import LEFT_OUT, TableSum, first_grid, fixed_errors, lit_rings, suits_table
from core.correlation.methods.table_error import OWN_WAVENUMBER, table_errors
from core.correlation.methods.table_weights import Weights, azimuth_weights, zenith_weights
from core.lazy import lazy
from core.numerics.angles import unit_vectors
from core.numerics.arrays import Bools, Complexes, Floats, Integers
from core.numerics.midpoints import midpoints
from core.numerics.phasors import phasor
from core.numerics.stencils import lagrange, stencil_matrix
from core.power.columns import Products
from core.tables import TableCache
from core.work import Work

_WIDTH = 8
"""Nodes in each angle, through which a polynomial is laid."""

_DOUBT = 8.0
"""The error of that polynomial over the nodes' eighth difference. It is 0.3 where they are smooth and 4 at a kink."""

_LEBESGUE = 2.3
"""How far the polynomial can magnify errors at the nodes: 1.49 in each angle."""

_DAMPED = 1.6
"""The first nodes are this much further apart than a plane wave would need, since a spread damps the fast waves."""

_MISSED_SHARE = (0.015, 0.06)
"""Of the rows, for the forecast: with a spread in both angles, and with a point in one, which smooths no kink."""

_MISSED_ROW = 2
"""A row that the nodes miss lies on a rough spot, where it takes about this many times the work of a typical one."""

_LEAST_ROWS = 200
"""Fewer never repay the nodes."""

_MOST_VALUES = 12_000_000
"""Complex sums at the nodes. If all the rows' zeniths would need more, the nodes span those of most rows."""

_ENTRIES_AT_ONCE = 100_000


def _largest_eighth_differences(values: Complexes) -> Floats:
    """Return the magnitude of the eighth difference in zenith and in azimuth, at its largest over channels and lags.

    `values` has the shape (zeniths, azimuths, channels, lags), and the result (2, zeniths, azimuths). The azimuths wrap
    around. The outermost zeniths get the difference of the nearest zenith that has one.
    """
    zeniths, azimuths = values.shape[:2]
    parts, margin = values.reshape(zeniths, azimuths, -1).view(float), len(EIGHTH_DIFFERENCE) // 2
    largest = np.empty((2, zeniths, azimuths))
    for row in (each.start for each in chunks(zeniths, 1)):
        centre = min(max(row, margin), zeniths - 1 - margin)
        in_zenith = np.tensordot(EIGHTH_DIFFERENCE, parts[centre - margin : centre + margin + 1], axes=1)
        wrapped = np.concatenate([parts[row, -margin:], parts[row], parts[row, :margin]])
        in_azimuth = EIGHTH_DIFFERENCE @ sliding_window_view(wrapped, len(EIGHTH_DIFFERENCE), axis=0).mT
        largest[:, row] = [np.abs(each.view(complex)).max(axis=1) for each in (in_zenith, in_azimuth)]
    return largest


def _probe_lags(lags: Floats) -> Floats:
    """Return the lag of zero, and then the few lags whose sums are likely to change the fastest with the direction.

    These are the longest lag, and for each axis the shortest of the lags that reach the furthest along it. A wide
    spread across that axis damps the others. `lags` and the result each have a row of x, y and z for a lag.
    """
    lengths = np.linalg.norm(lags, axis=1)
    by_length = lags[np.argsort(lengths, kind="stable")]
    chosen = {0, len(lags) - 1, *np.abs(by_length).argmax(axis=0).tolist()}
    return np.asarray(by_length[sorted(chosen)])


@dataclass(frozen=True, eq=False)
class _Nodes:
    """Zeniths `step` apart, by azimuths on the edges of the table's steps."""

    task: Task[Products]
    grid: Grid
    step: float

    @lazy
    def table(self) -> GainTable:
        return GainTable(self.task.array, self.task.cross_polar, self.grid)

    @lazy
    def zeniths(self) -> Floats:
        """They reach past the rows by half a stencil and by the nodes that its eighth differences need."""
        most = _MOST_VALUES // (self.grid.around * self.task.channels * self.task.layout.size) - 2 * _WIDTH
        means = np.sort(self.task.part.zenith.means)
        ends = means.searchsorted(means + max(most, 0) * self.step, "right")
        best = int((ends - np.arange(len(means))).argmax())
        steps = np.arange(-_WIDTH // 2 - 1, (means[ends[best] - 1] - means[best]) / self.step + _WIDTH // 2 + 2)
        zeniths = means[best] + self.step * steps
        return np.asarray(zeniths[(zeniths >= 0) & (zeniths <= math.pi)])

    @lazy
    def _places(self) -> tuple[Floats, Floats]:
        """Of each row, in steps from the first node."""
        part, bearing = self.task.part, self.task.array.orientation.bearing
        turns = (part.azimuth.means - bearing) / math.tau % 1
        return (part.zenith.means - self.zeniths[0]) / self.step, turns * self.grid.around

    @lazy
    def inside(self) -> Bools:
        """(rows,): which have nodes all round them."""
        return (self._places[0] >= _WIDTH // 2) & (self._places[0] < len(self.zeniths) - _WIDTH // 2 - 1)

    def stencils(self, rows: Integers, width: int = _WIDTH) -> "sparse.csr_array":
        shape = len(self.zeniths), self.grid.around
        down, around = (lagrange(places[rows], size, width) for places, size in zip(self._places, shape, strict=True))
        return stencil_matrix(down, around, shape)

    @lazy
    def _weights(self) -> tuple[Weights, Weights]:
        """In zenith for each node, and in azimuth for the first."""
        part = self.task.part
        return zenith_weights(part.zenith.at(self.zeniths), self.grid), azimuth_weights(
            part.azimuth.at(np.zeros(1)), self.grid, 0
        )

    def sums(self, lags: Floats, tables: TableCache) -> Complexes:
        """Of shape (zeniths, azimuths, channels, lags), for `lags` of shape (lags, 3)."""
        whole, (down, around) = self.table.whole(tables), self._weights
        (lit,) = lit_rings(np.abs(down.values).max(axis=0, keepdims=True), np.array([LEFT_OUT]))
        rings, meridians, response = (
            midpoints(self.grid.down)[lit, None],
            midpoints(self.grid.around),
            whole.response[:, lit],
        )
        values = np.empty((len(self.zeniths), len(meridians), len(response), len(lags)), complex)
        for some in chunks(len(meridians), _ENTRIES_AT_ONCE / (len(rings) * len(lags))):
            waves = phasor(np.moveaxis(unit_vectors(rings, meridians[some]), 0, -1) @ (math.tau * lags.T))
            for channel, gains in enumerate(response[..., some, None]):
                summed = down.values[:, lit] @ (gains * waves.view(float)).reshape(len(rings), -1)
                values[:, some, channel] = summed.view(complex).reshape(len(values), -1, len(lags))
        kernel = fft.fft(around.values[0]).conj()[:, None, None]
        for some in chunks(len(values), 1):
            values[some] = fft.ifft(fft.fft(values[some], axis=1) * kernel, axis=1, overwrite_x=True)
        return values

    def _table_errors(self, power: Floats, tables: TableCache) -> Floats:
        """Of shape (2, zeniths, azimuths), as `table_errors` gives them."""
        whole, (down, around) = self.table.whole(tables), self._weights
        # Moving the weights by a whole cell only rolls their maps; the nodes between count as the worse neighbour.
        moved = around._replace(size=circulant(around.size[0]).T, bends=circulant(around.bends[0]).T)
        errors = table_errors(whole, down, moved, self.grid, self.task.layout.wavenumbers, every_pair=True)
        errors = np.maximum(errors, np.roll(errors, -1, axis=2)).repeat(CELL, axis=2)
        reach, moments_error = np.abs(down.values) @ whole.peaks, down.error + around.error + 2 * LEFT_OUT
        return np.asarray(
            errors + fixed_errors(self.task, self.grid, power, reach[:, None], moments_error[:, None]) / 2
        )

    def judged(self, values: Complexes, origin: int, tables: TableCache) -> tuple[Floats, Bools]:
        """Return each row's errors, of shape (3, rows), and which rows have nodes all round but miss the tolerance.

        The three errors are those that more rings, more meridians and closer zeniths would lessen. They hold for the
        lags in `values`, which are these nodes' `sums`. The lag of zero is number `origin` among them.
        """
        power = np.maximum(values[:, :, 0, origin].real + values[:, :, -1, origin].real, 0) / 2
        down, around = _DOUBT * _largest_eighth_differences(values)
        rings, meridians = _LEBESGUE * self._table_errors(power, tables)
        maps = np.array([rings, meridians + around, down, power]).reshape(4, -1).T
        at_rows = (self.stencils(np.arange(len(self.task.part)), 2) @ maps).T
        errors, allowed = at_rows[:3], self.task.tolerance * (at_rows[3] + self.task.background)
        return errors, self.inside & ~(errors.sum(axis=0) <= allowed)

    def work(self) -> Work:
        """Of the sums at all lags."""
        waves, nodes = self.grid.rings * self.grid.around * self.task.layout.size, len(self.zeniths)
        values = nodes * self.grid.around * self.task.channels * self.task.layout.size
        each_channel = Work(entries=2 * waves, flops=4 * nodes * waves).repeated(self.task.channels)
        return (
            self.table.work()
            + each_channel
            + Work(steps=300, functions=2 * waves, entries=30 * values, peak_memory=2 * values)
        )

    def finer(self) -> list["_Nodes"]:
        """With twice the rings, twice the meridians, or half the step."""
        down, around = self.grid
        grids = Grid(2 * down, around), Grid(down, 2 * around)
        return [*(replace(self, grid=grid) for grid in grids), replace(self, step=self.step / 2)]


@dataclass(frozen=True, eq=False)
class Interpolation(Method[Products]):
    name, may_miss = "interpolation", True

    _solved: list[tuple[_Nodes, Floats, Floats]] = field(default_factory=list)
    """Once the first rows are asked for: the nodes, their sums, and each row's error, which is NaN if too high."""

    @lazy
    def _first(self) -> _Nodes:
        """The eighth difference of a wave that turns by p radians a step is (p / 2)⁸."""
        phase_step = 2 * (self.task.tolerance / _DOUBT) ** (1 / _WIDTH) * _DAMPED
        grid, (down, around) = first_grid(self.task), self.task.layout.wavenumbers
        while math.hypot(around, OWN_WAVENUMBER) * math.tau / grid.around > phase_step:
            grid = Grid(grid.down, grid.around * 3 // 2 if grid.around % 3 else grid.around * 4 // 3)
        return _Nodes(self.task, grid, phase_step / math.hypot(down, OWN_WAVENUMBER))

    @lazy
    def _otherwise(self) -> Work:
        """Of a row that is left out."""
        other = products if (products := ProductSum(self.task)).applies() else TableSum(self.task)
        return other.work().repeated(1 / len(self.task.part))

    def applies(self) -> bool:
        part = self.task.part
        if len(part) < _LEAST_ROWS or not suits_table(self.task) or part.points == 2:
            return False
        if not (part.azimuth.differ_only_in_mean and part.zenith.differ_only_in_mean and self._first.table.is_kept):
            return False
        return bool(self._first.inside.any()) and self.work().operations < len(part) * self._otherwise.operations

    def work(self) -> Work:
        """The nodes are refined about once."""
        rows, nodes = len(self.task.part), self._first
        each = Work(entries=_WIDTH**2 * (6 + self.task.channels * self.task.layout.size))
        missed = rows - int(nodes.inside.sum()) + _MISSED_ROW * _MISSED_SHARE[self.task.part.points] * rows
        return nodes.work().repeated(2) + each.repeated(rows) + self._otherwise.repeated(missed)

    def _refined(self, lags: Floats, tables: TableCache) -> _Nodes:
        """Return the final nodes. They are refined while that is quicker than summing the missed rows another way."""
        nodes, probes = self._first, _probe_lags(lags)
        while True:
            errors, missed = nodes.judged(nodes.sums(probes, tables), 0, tables)
            blame = np.bincount(errors[:, missed].argmax(axis=0), minlength=3)
            finer = nodes.finer()[int(blame.argmax())]
            won = blame.max() - (nodes.inside.sum() - finer.inside.sum())
            if not finer.table.is_kept or _MISSED_ROW * won * self._otherwise.operations < finer.work().operations:
                return nodes
            nodes = finer

    def _solve(self, tables: TableCache) -> tuple[_Nodes, Floats, Floats]:
        """Choose the nodes by a few lags, and judge their errors by all: no one lag is the worst in every direction."""
        lags = self.task.layout.lags.reshape(-1, 3)
        nodes = self._refined(lags, tables)
        values = nodes.sums(lags, tables)
        errors, missed = nodes.judged(values, self.task.layout.origin, tables)
        by_node = values.view(float).reshape(math.prod(values.shape[:2]), -1)
        return nodes, by_node, np.where(nodes.inside & ~missed, errors.sum(axis=0), np.nan)

    def sums(self, rows: Integers, tables: TableCache) -> Iterator[Sums]:
        if not self._solved:
            self._solved.append(self._solve(tables))
        nodes, values, errors = self._solved[0]
        if len(served := rows[~np.isnan(errors[rows])]):
            lags = (nodes.stencils(served) @ values).view(complex).reshape(len(served), -1, *self.task.layout.shape)
            yield self.task.sums(served, lags, errors[served])
