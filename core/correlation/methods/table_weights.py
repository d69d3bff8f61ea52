"""A spectrum's moments in one angle as weights on a table's grid, exact for whatever the grid resolves.

They are tapered towards the highest order, so that a weight depends only on the density near it.
"""

from typing import NamedTuple

import numpy as np

from core.antenna.gain_table import CELL, Grid, taper
from core.numerics.arrays import Floats, Rows
from core.numerics.midpoints import grid_weights
from core.power.angles import Angles


class Weights(NamedTuple):
    """Of some distributions on one axis of a grid."""

    values: Floats
    """(rows, samples)."""
    size: Floats
    """(rows, cells): the sum of their magnitudes."""
    bends: Floats
    """(rows, cells): the same of their second differences."""
    error: Floats
    """(rows,): of the moments that they come from."""

    @classmethod
    def of(cls, circle: Floats, count: int, error: Floats) -> "Weights":
        """From weights round a whole circle, of which the first `count` are wanted."""
        wrapped = np.concatenate([circle[:, -1:], circle[:, :count], circle[:, count % circle.shape[1], None]], axis=1)
        values = wrapped[:, 1:-1]
        size, bends = (
            np.abs(each).reshape(len(values), -1, CELL) @ np.ones(CELL)
            for each in (values, wrapped[:, 2:] + wrapped[:, :-2] - 2 * values)
        )
        return cls(values, size, bends, error)

    def of_rows(self, rows: Rows) -> "Weights":
        return Weights(*(each[rows] for each in self))


def zenith_weights(zenith: Angles, grid: Grid) -> Weights:
    """The density is mirrored at the poles, which leaves the real part of its moments."""
    moments, error = zenith.moments(grid.rings - 1)
    return Weights.of(
        2 * grid_weights(moments.real * taper(grid.down)[: moments.shape[1]], grid.down), grid.rings, error
    )


def azimuth_weights(azimuth: Angles, grid: Grid, bearing: float) -> Weights:
    moments, error = azimuth.moments(grid.around // 2 - 1, None, bearing)
    return Weights.of(grid_weights(moments * taper(grid.around)[: moments.shape[1]], grid.around), grid.around, error)
