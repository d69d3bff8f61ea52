"""This method serves many rows that are one cluster seen from different directions, as the links of a network are.

Their correlation is a smooth function of the mean direction. So it is computed on a grid of directions, the *nodes*
(`interpolation_nodes`), and each row is interpolated between them. A row that does not meet the tolerance is left to
the fallback.
"""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from core.chunks import chunks
from core.correlation.methods.field_grid import FieldGrid
from core.correlation.methods.interpolation_nodes import STENCIL_WIDTH, InterpolationNodes, RowErrors
from core.correlation.methods.method import Method, Sums
from core.correlation.methods.products import SeparableSum
from core.correlation.methods.table import TableSum
from core.correlation.methods.table_grid import can_use_table
from core.lazy import lazy
from core.numerics.arrays import Bools, Complexes, Floats, Integers
from core.numerics.phasors import plane_waves
from core.parallel import in_parallel
from core.power.columns import SeparableSpectra
from core.tables import TableCache
from core.work import Work

_MIN_ROWS, _MIN_ROWS_OF_POWERS = 200, 50
"""Fewer rows than this never repay the work of the nodes. The second number applies if only the powers are wanted."""

_VALUES_AT_ONCE = 400_000
"""The rows of a chunk have this many values and weights. In larger chunks, more rows share the nodes in the cache."""

_FALLBACK_FRACTION = (0.015, 0.06)
"""The fraction of rows expected to fall back, if both angles have a spread and if one has none to smooth a kink."""

_SHARE_WITH_BACKGROUND = 0.15
"""A row that has a background, as a minor link of a network has, falls back this many times as often."""

_ROWS_GAINED = 4
"""Refining the nodes gains about this many times as many rows as still fall back afterwards."""

_FALLBACK_COST = 2
"""A row that falls back lies on a rough spot, where it takes about this many times the work of a typical row."""


def _probe_lags(lags: Floats) -> Floats:
    """Return the zero lag, and then the few lags whose sums are likely to change the fastest with the direction.

    These are the longest lag, and for each axis the shortest of the lags that reach the furthest along it. A wide
    spread across that axis damps the others. `lags` and the result each have a row of x, y and z for a lag.
    """
    lengths = np.linalg.norm(lags, axis=1)
    by_length = lags[np.argsort(lengths, kind="stable")]
    chosen = {0, len(lags) - 1, *np.abs(by_length).argmax(axis=0).tolist()}
    return np.asarray(by_length[sorted(chosen)])


class _Interpolant(NamedTuple):
    """The final nodes with their values, from which all the rows of a task are interpolated."""

    nodes: InterpolationNodes
    values: Floats
    """The correlations, with real and imaginary parts side by side: shape (zeniths, azimuths, 2 · channels · lags)."""
    errors: Floats
    """The error bound of each row, of shape (rows,)."""
    meets_tolerance: Bools
    """Whether each row may be interpolated, of shape (rows,)."""


class Interpolation(Method[SeparableSpectra]):
    """The method that interpolates between mean directions."""

    name = "interpolation"
    may_fall_back = True

    _interpolant: _Interpolant | None = None
    """The interpolant is built when the first rows are asked for, because only then is the cache at hand."""

    def applies(self) -> bool:
        component = self.task.component
        min_rows = _MIN_ROWS if self.task.lag_set.size > 1 else _MIN_ROWS_OF_POWERS
        if len(component) < min_rows or not can_use_table(self.task) or component.point_angles == 2:
            return False
        if not self.task.lag_set.has_plane_waves or self.task.array.has_own_fields:
            return False
        if not (component.azimuth.differ_only_in_mean and component.zenith.differ_only_in_mean):
            return False
        if not (self._first_nodes.table.is_cached and self._first_nodes.covers.any()):
            return False
        return self.work().operations < len(component) * self._fallback_row_work.operations

    def sums(self, rows: Integers, tables: TableCache) -> Iterator[Sums]:
        if self._interpolant is None:
            self._interpolant = self._build_interpolant(tables)
        nodes, values, errors, meets_tolerance = self._interpolant
        accepted = rows[meets_tolerance[rows]]

        def interpolate(chunk: slice) -> Sums:
            some = accepted[chunk]
            lags = nodes.interpolate(values, some).view(complex)
            return self.task.sums(some, lags.reshape(len(some), -1, *self.task.lag_set.shape), errors[some])

        return in_parallel(interpolate, chunks(len(accepted), _VALUES_AT_ONCE / (values.shape[2] + STENCIL_WIDTH**2)))

    @lazy
    def _first_nodes(self) -> InterpolationNodes:
        return InterpolationNodes.coarsest(self.task)

    def _build_interpolant(self, tables: TableCache) -> _Interpolant:
        """Choose the nodes by a few lags, but estimate their errors by all, since no one lag is always the worst."""
        lag_set = self.task.lag_set
        nodes, values, errors = self._choose_nodes(_probe_lags(lag_set.lags.reshape(-1, 3)), tables)
        if lag_set.size > 1 and not self._is_worth_building(nodes, rows_gained=int(errors.meets_tolerance.sum())):
            errors.meets_tolerance[:] = False  # so few rows pass that all are left to the fallback
        elif lag_set.size > 1:
            values = nodes.correlations(lag_set.waves, lag_set.size, tables)
            errors = nodes.row_errors(values, lag_set.origin, tables)
        by_node = values.view(float).reshape(*values.shape[:2], -1)
        return _Interpolant(nodes, by_node, errors.by_cause.sum(axis=0), errors.meets_tolerance)

    def _choose_nodes(self, probe_lags: Floats, tables: TableCache) -> tuple[InterpolationNodes, Complexes, RowErrors]:
        """Refine the nodes against the commonest cause of error, for as long as that is quicker than the fallback.

        The result also holds the final nodes' correlations at the `probe_lags`, and the errors that those show.
        """
        nodes = self._first_nodes
        while True:
            values = nodes.correlations(partial(plane_waves, probe_lags), len(probe_lags), tables)
            errors = nodes.row_errors(values, 0, tables)
            inaccurate = nodes.covers & ~errors.meets_tolerance
            rows_by_cause = np.bincount(errors.by_cause[:, inaccurate].argmax(axis=0), minlength=3)
            finer = nodes.refinements()[int(rows_by_cause.argmax())]
            rows_uncovered = nodes.covers.sum() - finer.covers.sum()
            if not self._is_worth_building(finer, rows_gained=int(rows_by_cause.max() - rows_uncovered)):
                return nodes, values, errors
            nodes = finer

    # Counts of work

    def work(self) -> Work:
        task = self.task
        per_row = Work(entries=STENCIL_WIDTH**2 * (6 + task.channels * task.lag_set.size))
        uncovered = len(task.component) - int(self._first_nodes.covers.sum())
        fallback = self._fallback_row_work.repeated(uncovered + _FALLBACK_COST * self._inaccurate_rows)
        return self._first_nodes.work().repeated(self._node_sets) + per_row.repeated(len(task.component)) + fallback

    def building_work(self) -> Work:
        return self._first_nodes.table.work().repeated(self._node_sets)

    @lazy
    def _inaccurate_rows(self) -> float:
        """The number of rows that are expected to miss the tolerance."""
        rows = np.where(self.task.background > 0, _SHARE_WITH_BACKGROUND, 1).sum()
        return _FALLBACK_FRACTION[self.task.component.point_angles] * float(rows)

    @lazy
    def _node_sets(self) -> int:
        """The nodes are expected to be refined once, unless the rows are too few to repay that."""
        return 1 + self._is_worth_building(self._first_nodes, _ROWS_GAINED * self._inaccurate_rows)

    @lazy
    def _fallback_row_work(self) -> Work:
        """The work of one typical row that is not interpolated."""
        candidates = FieldGrid(self.task), SeparableSum(self.task)
        fallback = next((method for method in candidates if method.applies()), TableSum(self.task))
        return fallback.work().repeated(1 / len(self.task.component))

    def _is_worth_building(self, nodes: InterpolationNodes, rows_gained: float) -> bool:
        """Return whether these nodes take no more work than the fallback of the rows that they would gain."""
        saving = _FALLBACK_COST * rows_gained * self._fallback_row_work.operations
        return nodes.table.is_cached and saving >= nodes.work().operations
