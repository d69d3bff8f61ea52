"""This module turns a spectrum's moments in one angle into weights on a table's grid.

A weighted sum over the grid then equals the integral, for any function that the grid resolves. The moments are tapered
towards the highest order, so that each weight depends only on the density near it.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from core.antenna.gain_table import CELL, SampleGrid, taper
from core.chunks import chunks
from core.numerics.arrays import EPSILON, Complexes, Floats
from core.numerics.midpoints import grid_weights
from core.parallel import in_parallel
from core.power.angles import Angles

_WEIGHTS_AT_ONCE = 200_000
"""The moments behind this many weights take a few megabytes."""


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

    @classmethod
    def joined(cls, parts: Sequence["GridWeights"]) -> "GridWeights":
        """Return the rows of several `parts`, one after the other."""
        return cls._make(map(np.concatenate, zip(*parts, strict=True)))


class SeparableWeights(NamedTuple):
    """The weights a in zenith and b in azimuth. The weight of the direction (θ_r, φ_j) is a_r b_j."""

    zenith: GridWeights
    azimuth: GridWeights

    @classmethod
    def of(cls, zenith: Angles, azimuth: Angles, grid: SampleGrid, bearing: float) -> "SeparableWeights":
        """Return the weights of these distributions, with azimuths measured from `bearing`, in radians."""

        def of_rows(rows: slice) -> tuple[GridWeights, GridWeights]:
            return _zenith_weights(zenith[rows], grid), _azimuth_weights(azimuth[rows], grid, bearing)

        if len(zenith) != len(azimuth) or len(zenith) * sum(grid) <= _WEIGHTS_AT_ONCE:
            return cls(*of_rows(slice(None)))
        parts = in_parallel(of_rows, chunks(len(zenith), _WEIGHTS_AT_ONCE / sum(grid)))
        return cls._make(map(GridWeights.joined, zip(*parts, strict=True)))

    @property
    def error(self) -> Floats:
        """The error bound of the moments in both angles together, of shape (rows,)."""
        return self.zenith.error + self.azimuth.error


def _phase_rounding(moments: Complexes) -> Floats:
    """Return the largest error of each row's moments from the rounding of their phases, which grows with the order."""
    return np.asarray(4 * EPSILON * (np.abs(moments) * np.arange(moments.shape[1])).max(axis=1))


def _zenith_weights(zenith: Angles, grid: SampleGrid) -> GridWeights:
    """Return the weights in zenith. The density is mirrored at the poles, which leaves the real part of its moments."""
    moments, error = zenith.moments(grid.zenith_count - 1)
    tapered = moments.real * taper(grid.zenith_size)[: moments.shape[1]]
    return GridWeights.of(
        2 * grid_weights(tapered, grid.zenith_size), grid.zenith_count, error + _phase_rounding(moments)
    )


def _azimuth_weights(azimuth: Angles, grid: SampleGrid, bearing: float) -> GridWeights:
    moments, error = azimuth.moments(grid.azimuth_size // 2 - 1, None, bearing)
    tapered = moments * taper(grid.azimuth_size)[: moments.shape[1]]
    return GridWeights.of(grid_weights(tapered, grid.azimuth_size), grid.azimuth_size, error + _phase_rounding(moments))
