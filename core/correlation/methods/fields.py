"""These methods serve an array whose ports are given by complex far fields.

With the cross-polar ratio c, the correlation is

    R = E[F^θ F^θᴴ + c F^φ F^φᴴ]

where F includes the phase of each port's position. Every method replaces the expectation by a weighted sum over
directions. They differ in the directions: rays, the nodes of a quadrature, or an equispaced grid (`field_grid`).
"""

import math
from collections.abc import Iterable, Iterator

import numpy as np

from core.antenna.fields import PortFields
from core.chunks import chunks
from core.correlation.methods.compiled_rays import lattice_sums, lattice_work, suits_kernel, vectors_of
from core.correlation.methods.method import Method, P, Sums
from core.correlation.methods.rays import ray_count, rays_of
from core.numerics.angles import unit_vectors
from core.numerics.arrays import Complexes, Floats, Integers, squared
from core.numerics.phasors import phasor
from core.parallel import in_parallel
from core.power.columns import Component, Densities, RaySets
from core.power.sphere_nodes import NodeBatch, SphereNodes
from core.tables import TableCache
from core.work import Work

FIELD_VALUES_AT_ONCE = 100_000
"""The number of field values in one chunk, which bounds the memory."""


class FieldMethod(Method[P]):
    """The base of the methods for fields. If each port has its own field, the lag set is the whole matrix."""

    @property
    def _fields(self) -> PortFields:
        assert self.task.array.fields is not None
        return self.task.array.fields

    def _peak_gains(self, values: Complexes) -> Floats:
        """Return the strongest port's |F^θ|² + c |F^φ|², for `values` of shape (2, fields, ...)."""
        gains = np.tensordot([1, self.task.cross_polar], squared(values), axes=1)
        return np.asarray(gains.max(axis=0))

    def _fields_of_ports(self, values: Complexes, directions: Floats) -> Complexes:
        """Return F^θ and √c F^φ, each times exp(i 2π p·v), with each position p measured from the first port."""
        array = self.task.array
        values = np.array([values[0], math.sqrt(self.task.cross_polar) * values[1]])
        if not self.task.lag_set.aperture:
            return values
        positions = (array.geometry.positions - array.geometry.positions[0]) @ array.orientation.to_level_frame.T
        return values * phasor(math.tau * np.tensordot(positions, directions, axes=1))

    def _sum_directions(self, values: Complexes, directions: Floats, weights: Floats, tables: TableCache) -> Complexes:
        """Return the weighted sums over some directions, of shape (rows, *lag_set.shape).

        Args:
            values: F^θ and F^φ without the phases of the positions, of shape (2, fields, directions).
            directions: The unit vectors in the level frame, of shape (3, directions).
            weights: The weights, of shape (rows, directions).
            tables: The cache of tables.
        """
        if len(self._fields) == 1:  # a field that all ports share acts as a power pattern
            return self.task.lag_set.sum_rays(directions, self._peak_gains(values) * weights, tables)
        return self.task.lag_set.sum_fields(self._fields_of_ports(values, directions), directions, weights, tables)

    def _sum_rays(
        self, zenith: Floats, azimuth: Floats, weights: Floats, tables: TableCache
    ) -> tuple[Complexes, float]:
        """Return one row's sum over directions of the level frame, and the error bound from evaluating the fields."""
        total = np.zeros(self.task.lag_set.shape, complex)
        amplitude = 0.0
        for chunk in chunks(len(weights), FIELD_VALUES_AT_ONCE / len(self._fields)):
            values = self.task.array.fields_towards(zenith[chunk], azimuth[chunk], len(weights))
            directions = unit_vectors(zenith[chunk], azimuth[chunk])
            total += self._sum_directions(values, directions, weights[None, chunk], tables)[0]
            amplitude += float(np.abs(weights[chunk]) @ np.sqrt(self._peak_gains(values)))
        return total, 2 * amplitude * self._fields.error_at(len(weights)) * max(1, self.task.cross_polar)

    # Counts of work

    def _summing_work(self, directions: float, rows: int = 1) -> Work:
        """Return the work of `_sum_directions`."""
        fields = len(self._fields)
        per_row = self.task.lag_set.ray_work if fields == 1 else self.task.lag_set.fields_work(fields)
        return (per_row + Work(entries=10)).repeated(rows * directions) + Work(steps=10 * rows)

    def _evaluation_work(self, directions: float, total_directions: float = 0) -> Work:
        """Return the work of evaluating the fields in this many scattered `directions`, out of `total_directions`."""
        rotation = Work(steps=40, functions=(10 + 2 * len(self._fields)) * directions)
        return self._fields.work_at(directions, total_directions) + rotation


class FieldRays(FieldMethod[Component]):
    """The method that sums rays. Short rows are summed many at a time."""

    name = "field_rays"

    def applies(self) -> bool:
        return self.task.array.fields is not None and ray_count(self.task.component) > 0

    def sums(self, rows: Integers, tables: TableCache) -> Iterator[Sums]:
        ranges = chunks(len(rows), self._rows_at_once)
        return in_parallel(lambda chunk: self._sum_rows(rows[chunk], tables), ranges)

    @property
    def _rows_at_once(self) -> float:
        per_row = len(self._fields) * ray_count(self.task.component) + self.task.lag_set.size
        return FIELD_VALUES_AT_ONCE / 2 / per_row

    def _sum_rows(self, rows: Integers, tables: TableCache) -> Sums:
        task = self.task
        columns = np.broadcast_arrays(*rays_of(task.component, rows))
        zenith, azimuth, power = (each.reshape(len(rows), -1) for each in columns)
        azimuth = azimuth - task.array.orientation.bearing
        if self._rows_at_once < 1:
            row_lags, error = self._sum_rays(zenith[0], azimuth[0], power[0], tables)
            return task.sums(rows, row_lags[None, None], np.array([error]))
        values = task.array.fields_towards(zenith.ravel(), azimuth.ravel(), task.request_rays).reshape(
            2, -1, *power.shape
        )
        gains = self._peak_gains(values)
        if len(self._fields) > 1:
            directions = unit_vectors(zenith, azimuth)
            fields = self._fields_of_ports(values, directions)
            by_row = (
                task.lag_set.sum_fields(fields[:, :, k], directions[:, k], power[k, None], tables)
                for k in range(len(rows))
            )
            lags = np.array(list(by_row))
        elif suits_kernel(task) and isinstance(task.component, RaySets):
            lags = lattice_sums(task, vectors_of(task.component, rows), gains * power)
        else:
            lags = task.lag_set.sum_rays(unit_vectors(zenith, azimuth), (gains * power)[:, None], tables)
        amplitudes = (np.abs(power) * np.sqrt(gains)).sum(axis=1)
        return task.sums(
            rows, lags, 2 * amplitudes * self._fields.error_at(task.request_rays) * max(1, task.cross_polar)
        )

    # Counts of work

    def work(self) -> Work:
        task = self.task
        rows = len(task.component)
        rays = rows * ray_count(task.component)
        is_compiled = len(self._fields) == 1 and suits_kernel(task)
        summing = lattice_work(task).repeated(rays) if is_compiled else self._summing_work(rays)
        steps = 50 * rows / max(1, self._rows_at_once) + 2 * rows * (len(self._fields) > 1)
        return summing + self._evaluation_work(rays, task.request_rays) + Work(steps=steps)


class FieldQuadrature(FieldMethod[Densities]):
    """The method that integrates a density by adaptive quadrature. It is the fallback of `FieldGrid`."""

    name = "field_quadrature"

    def applies(self) -> bool:
        return self.task.array.fields is not None

    def sums(self, rows: Integers, tables: TableCache) -> Iterator[Sums]:
        results = in_parallel(lambda row: self._integrate(row, tables), rows.tolist())
        for row, (lags, error) in zip(rows.tolist(), results, strict=True):
            yield self.task.sums(np.array([row]), lags[None, None], np.array([error]))

    def _nodes(self, row: int) -> SphereNodes:
        """Return nodes that resolve the plane wave, and also the product of two fields."""
        task = self.task
        field_aperture = 2 * max(self._fields.orders) / math.tau
        aperture = task.lag_set.aperture + field_aperture
        return SphereNodes(task.component.density(row), task.array, task.cross_polar, aperture, task.tolerance)

    def _integrate(self, row: int, tables: TableCache) -> tuple[Complexes, float]:
        """Return one row's sums and their error bound."""
        nodes = self._nodes(row)

        def sum_batches(batches: Iterable[NodeBatch]) -> tuple[Complexes, float]:
            total = np.zeros(self.task.lag_set.shape, complex)
            total_error = 0.0
            for batch in batches:
                lags, error = self._sum_rays(*nodes.without_pattern(batch), tables)
                total += lags
                total_error += error
            return total, total_error

        (lags, field_error), quadrature_error = nodes.integrate(sum_batches, float(self.task.background[row]))
        # The quadrature follows the ports' mean power, and one port may be stronger than that mean.
        return lags, field_error + quadrature_error * math.sqrt(len(self._fields))

    # Counts of work

    def work(self) -> Work:
        nodes = self._nodes(0).expected_count()
        return (self._evaluation_work(3 * nodes) + self._summing_work(nodes)).repeated(len(self.task.component))
