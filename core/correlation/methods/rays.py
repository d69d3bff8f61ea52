"""Plane waves, summed one by one."""

import math
from collections.abc import Iterator

import numpy as np

from core.chunks import chunks
from core.correlation.methods.method import Method, Sums
from core.numerics.angles import unit_vectors
from core.numerics.arrays import Complexes, Floats, Integers
from core.power.columns import Bundles, Part, Products
from core.tables import TableCache
from core.work import Work

_RAYS_AT_ONCE = 4000
"""Their waves then stay in the processor's cache."""


def ray_count(part: Part) -> int:
    """In each row. It is 0 if the part is not rays; a point in both angles is one."""
    return part.rays if isinstance(part, Bundles) else int(isinstance(part, Products) and part.points == 2)


def rays_of(part: Part, rows: Integers) -> tuple[Floats, Floats, Floats]:
    """Zenith, azimuth and power, which broadcast to (rows, ...)."""
    if isinstance(part, Bundles):
        return part.zenith[rows], part.azimuth[rows], part.power[rows]
    assert isinstance(part, Products)
    return part.zenith.means[rows, None], part.azimuth.means[rows, None], np.ones((len(rows), 1))


class RaySum(Method[Part]):
    name = "rays"

    def applies(self) -> bool:
        """A series that the caller has cut takes a point through its moments."""
        part = self.task.part
        return isinstance(part, Bundles) or (ray_count(part) > 0 and not self.task.layout.is_cut)

    def work(self) -> Work:
        task, rays = self.task, ray_count(self.task.part)
        row = (task.layout.ray_work + Work(functions=3)).repeated(rays) + Work(entries=20 * task.layout.size)
        return row.repeated(task.channels * len(task.part)) + Work(
            steps=20 * (1 + len(task.part) * rays / _RAYS_AT_ONCE)
        )

    def _lags(self, zenith: Floats, azimuth: Floats, weights: Floats, tables: TableCache) -> Complexes:
        layout = self.task.layout
        if not layout.aperture:  # only the powers are wanted
            return np.asarray(np.multiply.outer(weights.sum(axis=2), np.ones(layout.shape, complex)))
        return layout.sum_rays(unit_vectors(zenith, azimuth).reshape(3, len(weights), -1), weights, tables)

    def sums(self, rows: Integers, tables: TableCache) -> Iterator[Sums]:
        task, array = self.task, self.task.array
        for chunk in chunks(len(rows), _RAYS_AT_ONCE / (ray_count(task.part) + math.sqrt(task.layout.size))):
            some = rows[chunk]
            zenith, azimuth, power = rays_of(task.part, some)
            azimuth = azimuth - array.orientation.bearing
            on_pole = array.orientation.reaches_pole(zenith, azimuth)  # there, any array's weights vary
            weights = (array.ray_blocks if on_pole else array.response)(zenith, azimuth, task.cross_polar) * power
            weights = weights.reshape(len(weights), len(some), -1) * task.part.shares[some, None]
            lags, errors = self._lags(zenith, azimuth, weights.swapaxes(0, 1), tables), np.zeros(len(some))
            yield Sums(some, lags, errors) if on_pole else task.sums(some, lags, errors, shared=True)
