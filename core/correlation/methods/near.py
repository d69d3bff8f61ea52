"""This method sums sources in the near field, whose waves are spherical: as rays, by quadrature, or from a table."""

from collections.abc import Iterable, Iterator

import numpy as np

from core.correlation.lag_sets.spherical import SphericalWaves
from core.correlation.methods.method import Method, Sums, Task
from core.correlation.methods.quadrature import Quadrature
from core.correlation.methods.table import TableSum
from core.lazy import lazy
from core.numerics.angles import unit_vectors
from core.numerics.arrays import Complexes, Floats, Integers
from core.parallel import MIN_HEAVY_PORTS, in_parallel
from core.power.angles import Angles
from core.power.columns import NearSources, SeparableSpectra
from core.power.distance import centred
from core.power.near_nodes import NODES_ERROR, NearNodes
from core.power.spectra import Cluster, Density, Rays
from core.power.sphere_nodes import NodeBatch, SphereNodes
from core.tables import TableCache
from core.work import Work, sampled_work

_NODES_ERROR_MARGIN = 2
"""This many times `NODES_ERROR` is kept back from the tolerance of a table, as an entry may exceed the mean power."""

_MAX_TABLE_DOUBLES = 4e7
"""A row whose table would take more memory than this is left to quadrature, which needs little."""

_GRIDS_NEEDED = 3
"""Rows at different distances are expected to need this many different tables."""

STEPS_OF_RAYS = 30
"""A row of rays takes at least this many steps in Python, however small the array is."""

STEPS_OF_A_CLUSTER = 500
"""A row with a density takes at least this many steps in Python."""


class NearField(Method[NearSources]):
    """The method that sums sources in the near field, one row at a time."""

    name = "near_field"

    def applies(self) -> bool:
        return isinstance(self.task.component, NearSources)

    def sums(self, rows: Integers, tables: TableCache) -> Iterator[Sums]:
        is_heavy = self.task.array.has_tilted_measured_pattern or len(self._positions) >= MIN_HEAVY_PORTS
        return in_parallel(lambda row: self._sum_row(row, tables), rows[:, None], is_heavy)

    def _sum_row(self, row: Integers, tables: TableCache) -> Sums:
        """Return the sums of one row, whose index is given in the shape (1,)."""
        task = self.task
        shares = task.component.shares[row]
        source, distance = task.component.source(int(row[0]))
        near = NearNodes(self._positions, distance)
        if isinstance(source, Rays):
            blocks = self._sum_rays(source, near)
            return Sums(row, shares[0] * blocks[None], shares * self._error_bound(blocks, near, quadrature_error=0.0))
        if (table := self._table_sum(int(row[0]), near)) is not None:
            for _, lags, errors in table.sums(np.zeros(1, int), tables):
                return Sums(row, lags, self._error_bound(lags, near, float(errors[0])))
            tables.count_fallbacks(Quadrature.name, 1)
        channels, error = self._sum_density(source, near, float(task.background[row[0]]))
        return task.sums(row, channels[None], self._error_bound(channels, near, error))

    def _table_sum(self, row: int, near: NearNodes) -> TableSum | None:
        """Return the sum of a row against a table of a measured pattern, whose kinks make quadrature slow.

        The result is None if the row is no cluster with independent angles, or if a table would be no quicker.
        """
        task = self.task
        source, _ = task.component.source(row)
        if not (isinstance(source, Cluster) and any(cut.knots_per_turn for cut in task.array.pattern.all_cuts)):
            return None
        angles = Angles.of([source.azimuth]), Angles.of([source.zenith])
        cluster = SeparableSpectra(np.zeros(1, int), task.component.shares[[row]], task.component.cross_polar, *angles)
        tolerance = task.tolerance / near.max_power_ratio - _NODES_ERROR_MARGIN * NODES_ERROR
        table = TableSum(
            Task(task.array, SphericalWaves(near), cluster, task.cross_polar, tolerance, task.background[[row]])
        )
        if cluster.point_angles or not table.applies():
            return None
        work = self._table_work(table)
        is_cheaper = work.operations < self._direct_work(row).operations and work.peak_memory <= _MAX_TABLE_DOUBLES
        return table if is_cheaper else None

    @lazy
    def _positions(self) -> Floats:
        """The elements' positions from the array's centre in the level frame, of shape (elements, 3)."""
        return centred(self.task.array.geometry.positions) @ self.task.array.orientation.to_level_frame.T

    def _quadrature(self, density: Density, near: NearNodes) -> SphereNodes:
        task = self.task
        fields = task.array.fields
        aperture = near.aperture + (0 if fields is None else max(fields.orders) / np.pi)
        tolerance = task.tolerance / near.max_power_ratio
        return SphereNodes(density, task.array, task.cross_polar, aperture, tolerance)

    def _sum_with_fields(self, near: NearNodes, zenith: Floats, azimuth: Floats, weights: Floats) -> Complexes:
        fields = self.task.array.fields_towards(zenith, azimuth) * np.sqrt([1, self.task.cross_polar])[:, None, None]
        return SphericalWaves(near).sum_sources(unit_vectors(zenith, azimuth), weights[None], fields)

    def _sum_rays(self, rays: Rays, near: NearNodes) -> Complexes:
        """Return the sums of some rays, of shape (blocks, elements, elements)."""
        task = self.task
        power, azimuth, zenith = rays.flat
        azimuth = azimuth - task.array.orientation.bearing
        if task.array.fields is not None:
            return self._sum_with_fields(near, zenith, azimuth, power)
        weights = power * task.array.ray_blocks(zenith, azimuth, task.cross_polar)
        return SphericalWaves(near).sum_sources(unit_vectors(zenith, azimuth), weights)

    def _sum_density(self, density: Density, near: NearNodes, background: float) -> tuple[Complexes, float]:
        """Return the sums of a density, of shape (channels, elements, elements), and the error of the quadrature."""
        task = self.task
        nodes = self._quadrature(density, near)
        if not task.array.has_own_fields:
            bearing = task.array.orientation.bearing
            (directions, weights), error = nodes.integrate(
                lambda batches: near.directions(density, bearing, batches, task.channels), background
            )
            return SphericalWaves(near).sum_sources(directions, weights), error

        def sum_batches(batches: Iterable[NodeBatch]) -> Complexes:
            total = np.zeros((1, *task.lag_set.shape), complex)
            for batch in batches:
                total += self._sum_with_fields(near, *nodes.without_pattern(batch))
            return total

        sums, error = nodes.integrate(sum_batches, background)
        return sums, error * len(self._positions) ** 0.5  # one port may be stronger than their mean

    def _error_bound(self, sums: Complexes, near: NearNodes, quadrature_error: float) -> Floats:
        """Return the errors of the quadrature, of any fields and of the Chebyshev nodes together, of shape (1,)."""
        fields = self.task.array.fields
        peak = float(np.abs(sums).max())
        field_error = 0 if fields is None else 2 * peak**0.5 * fields.error_at(np.inf) * max(1, self.task.cross_polar)
        return np.array([(quadrature_error + field_error) * near.max_power_ratio + NODES_ERROR * peak])

    # Counts of work

    def work(self) -> Work:
        return sampled_work(len(self.task.component), self._row_work)

    def _row_work(self, row: int) -> Work:
        table = self._table_sum(row, NearNodes(self._positions, self.task.component.source(row)[1]))
        return self._direct_work(row) if table is None else self._table_work(table)

    def _table_work(self, table: TableSum) -> Work:
        """Return the work of one row's `table`, with its share of building it. The rows need a few different grids."""
        return table.summing_work() + table.building_work().repeated(min(1, _GRIDS_NEEDED / len(self.task.component)))

    def _direct_work(self, row: int) -> Work:
        """Return the work of a row's rays, or of its quadrature."""
        array = self.task.array
        source, distance = self.task.component.source(row)
        near = NearNodes(self._positions, distance)
        elements = len(self._positions)
        if isinstance(source, Rays):
            nodes = directions = float(len(source.flat[0]))
            work = Work(steps=STEPS_OF_RAYS)
        else:
            nodes = directions = self._quadrature(source, near).expected_count()
            work = Work(steps=STEPS_OF_A_CLUSTER, functions=12 * nodes)
            if not array.has_own_fields:
                work += near.directions_work(source, array.orientation.bearing, nodes).repeated(self.task.channels)
                directions = near.direction_count(source, array.orientation.bearing)
        channels = 2 if array.has_own_fields else array.block_count
        entries = channels * elements**2
        per_range = Work(functions=4 * elements, flops=8 * entries).repeated(directions) + Work(steps=3)
        work += Work(entries=12 * entries, peak_memory=12 * directions + 10 * entries)
        evaluation = Work() if array.fields is None else array.fields.work_at(3 * nodes)
        return work + per_range.repeated(near.range_count) + evaluation
