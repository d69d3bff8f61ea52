"""This module sums spherical waves from the near field: R = Σ w a aᴴ over points in direction and in range."""

import math

import numpy as np

from core.chunks import chunks
from core.correlation.lag_sets.equispaced import MomentGrid
from core.correlation.lag_sets.lag_set import LagSet
from core.numerics.arrays import Complexes, Floats, adjoint
from core.power.distance import spherical_waves
from core.power.near_nodes import NearNodes
from core.tables import TableCache
from core.work import Work

_WAVES_AT_ONCE = 100_000
"""The number of elements times sources in one chunk, which bounds the memory."""

_BRANCH_POINT_ORDERS = 30
"""A branch point at a distance y from the real axis needs 30 / y more orders, for an error of 1e-13."""


class SphericalWaves(LagSet):
    """The pairs of an array's elements, for sources in one range of distances.

    The product of two spherical waves is smooth on the sphere, as a plane wave is. So a table of the pattern can sum it
    through its moments.
    """

    has_plane_waves = False

    def __init__(self, near: NearNodes) -> None:
        self.near = near
        self.shape = (len(near.positions), len(near.positions))
        self.aperture = near.aperture_for(_BRANCH_POINT_ORDERS)

    def sum_sources(self, directions: Floats, weights: Floats, fields: Complexes | None = None) -> Complexes:
        """Return Σ w a aᴴ over every pair of a direction and a range, of shape (channels, elements, elements).

        `weights` has the shape (channels, directions). Any `fields` have the shape (2, elements, directions).
        """
        positions = self.near.positions
        inverse_ranges, range_weights = self.near.ranges()
        count = directions.shape[1]
        with_amplitude = self.near.distance.spherical_amplitude
        total = np.zeros((len(weights), *self.shape), complex)
        for chunk in chunks(count * len(range_weights), max(256, _WAVES_AT_ONCE / len(positions))):
            range_index, ray = np.divmod(np.arange(chunk.start, chunk.stop), count)
            waves = spherical_waves(positions, directions[:, ray], inverse_ranges[range_index], with_amplitude)
            for steering in [waves] if fields is None else fields[..., ray] * waves:
                total += (steering * (weights[:, None, ray] * range_weights[range_index])) @ adjoint(steering)
        return total

    def sum_rays(self, directions: Floats, weights: Floats, tables: TableCache) -> Complexes:
        return self.sum_sources(directions, weights)

    def sum_moments(self, moments: Complexes, tables: TableCache) -> Complexes:
        batches = self.near.fewer_rays(MomentGrid(*moments.shape[2:]).rays(moments))
        return np.asarray(sum(self.sum_sources(*batch) for batch in batches))

    @property
    def lags(self) -> Floats:
        return np.asarray(self.near.positions[:, None] - self.near.positions)

    @property
    def ray_work(self) -> Work:
        per_range = Work(functions=4 * self.shape[0], flops=8 * self.size)
        return per_range.repeated(self.near.range_count)

    def moments_work(self, orders: int, pairs: int) -> Work:
        rays = 4 * orders * pairs
        to_grid = Work(flops=2 * rays * (orders + 4 * pairs), peak_memory=48 * pairs**2)
        if (few := self.near.fewer_ray_count()) is None:
            return to_grid + self.ray_work.repeated(rays)
        to_fewer = Work(functions=6, entries=4 * math.sqrt(few), flops=8 * few).repeated(rays)
        return to_grid + to_fewer + self.ray_work.repeated(few)
