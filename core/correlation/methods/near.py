"""This method sums spherical waves from the near field: R = Σ w a aᴴ over points in direction and in range."""

from collections.abc import Iterable, Iterator

import numpy as np

from core.chunks import chunks
from core.correlation.methods.method import Method, Sums
from core.lazy import lazy
from core.numerics.angles import unit_vectors
from core.numerics.arrays import Complexes, Floats, Integers, adjoint
from core.power.columns import NearSources
from core.power.distance import centred, spherical_waves
from core.power.near_nodes import NODES_ERROR, NearNodes
from core.power.spectra import Density, Rays
from core.power.sphere_nodes import NodeBatch, SphereNodes
from core.tables import TableCache
from core.work import Work, sampled_work

_WAVES_AT_ONCE = 100_000
"""The number of elements times sources in one chunk, which bounds the memory."""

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
        task = self.task
        for row in rows[:, None]:
            source, distance = task.component.source(int(row[0]))
            near = NearNodes(self._positions, distance)
            if isinstance(source, Rays):
                blocks = self._sum_rays(source, near)
                errors = self._error_bound(blocks, near, quadrature_error=0.0)
                yield Sums(row, task.component.shares[row[0]] * blocks[None], task.component.shares[row] * errors)
            else:
                channels, error = self._sum_density(source, near, float(task.background[row[0]]))
                yield task.sums(row, channels[None], self._error_bound(channels, near, error))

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

    def _sum_sources(self, near: NearNodes, directions: Floats, weights: Floats, fields: Complexes | None) -> Complexes:
        """Return Σ w a aᴴ over every pair of a direction and a range, of shape (channels, elements, elements).

        `weights` has the shape (channels, directions). Any `fields` have the shape (2, elements, directions).
        """
        inverse_ranges, range_weights = near.ranges()
        count = directions.shape[1]
        with_amplitude = near.distance.spherical_amplitude
        total = np.zeros((len(weights), *self.task.lag_set.shape), complex)
        for chunk in chunks(count * len(range_weights), max(256, _WAVES_AT_ONCE / len(self._positions))):
            range_index, ray = np.divmod(np.arange(chunk.start, chunk.stop), count)
            waves = spherical_waves(self._positions, directions[:, ray], inverse_ranges[range_index], with_amplitude)
            for steering in [waves] if fields is None else fields[..., ray] * waves:
                total += (steering * (weights[:, None, ray] * range_weights[range_index])) @ adjoint(steering)
        return total

    def _sum_with_fields(self, near: NearNodes, zenith: Floats, azimuth: Floats, weights: Floats) -> Complexes:
        fields = self.task.array.fields_towards(zenith, azimuth) * np.sqrt([1, self.task.cross_polar])[:, None, None]
        return self._sum_sources(near, unit_vectors(zenith, azimuth), weights[None], fields)

    def _sum_rays(self, rays: Rays, near: NearNodes) -> Complexes:
        """Return the sums of some rays, of shape (blocks, elements, elements)."""
        task = self.task
        power, azimuth, zenith = rays.flat
        azimuth = azimuth - task.array.orientation.bearing
        if task.array.fields is not None:
            return self._sum_with_fields(near, zenith, azimuth, power)
        weights = power * task.array.ray_blocks(zenith, azimuth, task.cross_polar)
        return self._sum_sources(near, unit_vectors(zenith, azimuth), weights, None)

    def _sum_density(self, density: Density, near: NearNodes, background: float) -> tuple[Complexes, float]:
        """Return the sums of a density, of shape (channels, elements, elements), and the error of the quadrature."""
        task = self.task
        nodes = self._quadrature(density, near)
        if not task.array.has_own_fields:
            bearing = task.array.orientation.bearing
            (directions, weights), error = nodes.integrate(
                lambda batches: near.directions(density, bearing, batches, task.channels), background
            )
            return self._sum_sources(near, directions, weights, None), error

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
