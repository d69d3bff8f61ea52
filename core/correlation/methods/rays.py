"""This method sums plane waves one by one: Σ power · g(v) · exp(i 2π lag·v)."""

import math
from collections.abc import Iterator

import numpy as np

from core.chunks import chunks
from core.correlation.methods.method import Method, Sums
from core.numerics.angles import unit_vectors
from core.numerics.arrays import Complexes, Floats, Integers
from core.parallel import in_parallel
from core.power.columns import Component, RaySets, SeparableSpectra
from core.tables import TableCache
from core.work import Work

_RAYS_AT_ONCE = 4000
"""The waves of this many rays stay in the processor's cache."""


def ray_count(component: Component) -> int:
    """Return the number of rays in each row of `component`. A density has none, unless both its angles are points."""
    return (
        component.rays
        if isinstance(component, RaySets)
        else int(isinstance(component, SeparableSpectra) and component.point_angles == 2)
    )


def rays_of(component: Component, rows: Integers) -> tuple[Floats, Floats, Floats]:
    """Return the zenith, the azimuth and the power of the rays in `rows`, as arrays that broadcast to (rows, ...)."""
    if isinstance(component, RaySets):
        return component.zenith[rows], component.azimuth[rows], component.power[rows]
    assert isinstance(component, SeparableSpectra)
    return component.zenith.means[rows, None], component.azimuth.means[rows, None], np.ones((len(rows), 1))


class RaySum(Method[Component]):
    """The method that sums rays directly."""

    name = "rays"

    def applies(self) -> bool:
        """Return whether the rows are rays. A truncated series must take a point through its moments instead."""
        component = self.task.component
        return isinstance(component, RaySets) or (ray_count(component) > 0 and not self.task.lag_set.is_truncated)

    def _lags(self, zenith: Floats, azimuth: Floats, weights: Floats, tables: TableCache) -> Complexes:
        lag_set = self.task.lag_set
        if not lag_set.aperture:  # only the powers are wanted
            return np.asarray(np.multiply.outer(weights.sum(axis=2), np.ones(lag_set.shape, complex)))
        return lag_set.sum_rays(unit_vectors(zenith, azimuth).reshape(3, len(weights), -1), weights, tables)

    @property
    def _rays_at_once(self) -> float:
        return _RAYS_AT_ONCE

    def _sum_chunk(self, rows: Integers, tables: TableCache) -> Sums:
        task = self.task
        array = task.array
        zenith, azimuth, power = rays_of(task.component, rows)
        azimuth = azimuth - array.orientation.bearing
        on_pole = array.orientation.reaches_pole(zenith, azimuth)  # there, any array's weights vary
        weights = (array.ray_blocks if on_pole else array.response)(zenith, azimuth, task.cross_polar) * power
        weights = weights.reshape(len(weights), len(rows), -1) * task.component.shares[rows, None]
        lags = self._lags(zenith, azimuth, weights.swapaxes(0, 1), tables)
        errors = np.zeros(len(rows))
        return Sums(rows, lags, errors) if on_pole else task.sums(rows, lags, errors, includes_shares=True)

    def sums(self, rows: Integers, tables: TableCache) -> Iterator[Sums]:
        rows_at_once = self._rays_at_once / (ray_count(self.task.component) + math.sqrt(self.task.lag_set.size))
        return in_parallel(lambda chunk: self._sum_chunk(rows[chunk], tables), chunks(len(rows), rows_at_once))

    # Counts of work

    def work(self) -> Work:
        task = self.task
        rays = ray_count(task.component)
        per_row = (task.lag_set.ray_work + Work(functions=3)).repeated(rays) + Work(entries=20 * task.lag_set.size)
        chunk_count = 1 + len(task.component) * rays / _RAYS_AT_ONCE
        return per_row.repeated(task.channels * len(task.component)) + Work(steps=20 * chunk_count)
