"""Spherical waves from sources at a finite distance: R = Σ w a aᴴ over points in direction and in range."""

from collections.abc import Iterator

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
from core.power.sphere_nodes import SphereNodes
from core.tables import TableCache
from core.work import Work, sampled_work

_WAVES_AT_ONCE = 100_000
"""Elements times sources in a chunk."""

STEPS_OF_RAYS, STEPS_OF_A_CLUSTER = 30, 500
"""Each row takes at least so many steps in Python, however small the array is."""


class NearField(Method[NearSources]):
    name = "near_field"

    def applies(self) -> bool:
        return isinstance(self.task.part, NearSources)

    @lazy
    def _places(self) -> Floats:
        return centred(self.task.array.geometry.positions) @ self.task.array.orientation.lean.T

    def _quadrature(self, density: Density, near: NearNodes) -> SphereNodes:
        task, fields = self.task, self.task.array.fields
        aperture = near.aperture + (0 if fields is None else max(fields.orders) / np.pi)
        tolerance = task.tolerance / near.most_amplitude
        return SphereNodes(density, task.array, task.cross_polar, aperture, tolerance)

    def _row_work(self, row: int) -> Work:
        task, (source, distance), bearing = self.task, self.task.part.source(row), self.task.array.orientation.bearing
        near, elements, fields = NearNodes(self._places, distance), len(self._places), task.array.fields
        if isinstance(source, Rays):
            work, nodes = Work(steps=STEPS_OF_RAYS), float(len(source.flat[0]))
            points = nodes
        else:
            nodes = points = self._quadrature(source, near).expected_count()
            work = Work(steps=STEPS_OF_A_CLUSTER, functions=12 * nodes)
            if not task.array.has_own_fields:
                work += near.moving_work(source, bearing, nodes).repeated(task.channels)
                points = near.direction_count(source, bearing)
        channels = 2 if task.array.has_own_fields else task.array.block_count if task.array.polarized else 1
        each = Work(functions=4 * elements, flops=8 * channels * elements**2).repeated(points) + Work(steps=3)
        work += Work(entries=12 * channels * elements**2, peak_memory=12 * points + 10 * channels * elements**2)
        return work + each.repeated(near.range_count) + (Work() if fields is None else fields.work_at(3 * nodes))

    def work(self) -> Work:
        return sampled_work(len(self.task.part), self._row_work)

    def _summed(self, near: NearNodes, directions: Floats, weights: Floats, fields: Complexes | None) -> Complexes:
        """Of shape (channels, elements, elements). `fields` has the shape (2, elements, directions)."""
        (inverses, shares), count = near.ranges(), directions.shape[1]
        total = np.zeros((len(weights), *self.task.layout.shape), complex)
        for some in chunks(count * len(shares), max(256, _WAVES_AT_ONCE / len(self._places))):
            step, ray = np.divmod(np.arange(some.start, some.stop), count)
            waves = spherical_waves(self._places, directions[:, ray], inverses[step], near.distance.spherical_amplitude)
            for each in [waves] if fields is None else fields[..., ray] * waves:
                total += (each * (weights[:, None, ray] * shares[step])) @ adjoint(each)
        return total

    def _with_fields(self, near: NearNodes, zenith: Floats, azimuth: Floats, weights: Floats) -> Complexes:
        fields = self.task.array.fields_towards(zenith, azimuth) * np.sqrt([1, self.task.cross_polar])[:, None, None]
        return self._summed(near, unit_vectors(zenith, azimuth), weights[None], fields)

    def _of_rays(self, rays: Rays, near: NearNodes) -> Complexes:
        """Of shape (blocks, elements, elements)."""
        task, (power, azimuth, zenith) = self.task, rays.flat
        azimuth = azimuth - task.array.orientation.bearing
        if task.array.fields is not None:
            return self._with_fields(near, zenith, azimuth, power)
        weights = power * task.array.ray_blocks(zenith, azimuth, task.cross_polar)
        return self._summed(near, unit_vectors(zenith, azimuth), weights, None)

    def _of_density(self, density: Density, near: NearNodes, background: float) -> tuple[Complexes, float]:
        """Of shape (channels, elements, elements), with the error of the quadrature."""
        task, array, nodes = self.task, self.task.array, self._quadrature(density, near)
        if not array.has_own_fields:
            found = near.directions(density, array.orientation.bearing, nodes.batches(background), task.channels)
            return self._summed(near, *found, None), nodes.error
        total = np.zeros((1, *task.layout.shape), complex)
        for zenith, azimuth, weights in nodes.without_pattern(background):
            total += self._with_fields(near, zenith, azimuth, weights)
        return total, nodes.error * len(self._places) ** 0.5

    def sums(self, rows: Integers, tables: TableCache) -> Iterator[Sums]:
        task, fields = self.task, self.task.array.fields
        for row in rows[:, None]:
            source, distance = task.part.source(int(row[0]))
            near = NearNodes(self._places, distance)
            if isinstance(source, Rays):
                lags, error = self._of_rays(source, near), 0.0
            else:
                lags, error = self._of_density(source, near, float(task.background[row[0]]))
            peak = float(np.abs(lags).max())
            error += 0 if fields is None else 2 * peak**0.5 * fields.error_at(np.inf) * max(1, task.cross_polar)
            errors = np.array([error * near.most_amplitude + NODES_ERROR * peak])
            if isinstance(source, Rays):
                yield Sums(row, task.part.shares[row[0]] * lags[None], task.part.shares[row] * errors)
            else:
                yield task.sums(row, lags[None], errors)
