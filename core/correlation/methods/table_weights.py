"""This module turns a spectrum's moments in one angle into weights on a table's grid.

A weighted sum over the grid then equals the integral, for any function that the grid resolves. The moments are tapered
towards the highest order, so that each weight depends only on the density near it.
"""

from typing import NamedTuple

import numpy as np

from core.antenna.gain_table import CELL, SampleGrid, taper
from core.numerics.arrays import Floats
from core.numerics.midpoints import grid_weights
from core.power.angles import Angles


def _cell_magnitudes(values: Floats) -> Floats:
    """Return the sum of the absolute values in each cell, of shape (rows, cells)."""
    return np.abs(values).reshape(len(values), -1, CELL) @ np.ones(CELL)


class GridWeights(NamedTuple):
    """The weights of some distributions along one axis of a grid, with what the error estimate needs to know."""

    values: Floats
    """The weights, of shape (rows, samples)."""
    magnitude: Floats
    """The sum of the absolute weights in each cell, of shape (rows, cells)."""
    curvature: Floats
    """The sum of the absolute second differences of the weights in each cell, of shape (rows, cells)."""
    error: Floats
    """The error bound of the moments that the weights come from, of shape (rows,)."""

    @classmethod
    def of(cls, circle: Floats, count: int, error: Floats) -> "GridWeights":
        """Return the first `count` of the weights `circle`, which cover a whole circle in each row."""
        wrapped = np.concatenate([circle[:, -1:], circle[:, :count], circle[:, count % circle.shape[1], None]], axis=1)
        values = wrapped[:, 1:-1]
        second_differences = wrapped[:, 2:] + wrapped[:, :-2] - 2 * values
        return cls(values, _cell_magnitudes(values), _cell_magnitudes(second_differences), error)


class SeparableWeights(NamedTuple):
    """The weights a in zenith and b in azimuth. The weight of the direction (θ_r, φ_j) is a_r b_j."""

    zenith: GridWeights
    azimuth: GridWeights

    @classmethod
    def of(cls, zenith: Angles, azimuth: Angles, grid: SampleGrid, bearing: float) -> "SeparableWeights":
        """Return the weights of these distributions, with azimuths measured from `bearing`, in radians."""
        return cls(_zenith_weights(zenith, grid), _azimuth_weights(azimuth, grid, bearing))

    @property
    def error(self) -> Floats:
        """The error bound of the moments in both angles together, of shape (rows,)."""
        return self.zenith.error + self.azimuth.error


def _zenith_weights(zenith: Angles, grid: SampleGrid) -> GridWeights:
    """Return the weights in zenith. The density is mirrored at the poles, which leaves the real part of its moments."""
    moments, error = zenith.moments(grid.zenith_count - 1)
    tapered = moments.real * taper(grid.zenith_size)[: moments.shape[1]]
    return GridWeights.of(2 * grid_weights(tapered, grid.zenith_size), grid.zenith_count, error)


def _azimuth_weights(azimuth: Angles, grid: SampleGrid, bearing: float) -> GridWeights:
    moments, error = azimuth.moments(grid.azimuth_size // 2 - 1, None, bearing)
    tapered = moments * taper(grid.azimuth_size)[: moments.shape[1]]
    return GridWeights.of(grid_weights(tapered, grid.azimuth_size), grid.azimuth_size, error)
