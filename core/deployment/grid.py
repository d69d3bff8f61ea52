"""The regular grid of a coverage map. Lengths are in metres, and a point on the ground is x + iy."""

import math
from dataclasses import dataclass

import numpy as np

from core.deployment.sectors import Sectors
from core.deployment.users import GroundUsers
from core.lazy import lazy
from core.numerics.arrays import Complexes

_CLEARANCE = 1.0
"""A point within this distance of a mast is evaluated this far east of it. Its foot has no azimuth."""

_ON_THE_EDGE = 1e-9
"""A point that rounding has put this many steps beyond the edge still belongs to the grid."""


@dataclass(frozen=True, eq=False)
class MapGrid:
    """The grid covers the `sectors` and a `margin` around them. It begins at the corner with the lowest x and y."""

    sectors: Sectors
    step: float
    margin: float
    height: float

    @property
    def corner(self) -> complex:
        position = self.sectors.position
        return complex(position.real.min() - self.margin, position.imag.min() - self.margin)

    @property
    def extent(self) -> tuple[float, float]:
        """The lengths of the area along x and along y."""
        position = self.sectors.position
        return float(np.ptp(position.real)) + 2 * self.margin, float(np.ptp(position.imag)) + 2 * self.margin

    @property
    def counts(self) -> tuple[float, float]:
        """The numbers of columns and of rows. They are floats, since a tiny step makes them infinite."""
        columns, rows = (float(np.floor(length / self.step + _ON_THE_EDGE)) + 1 for length in self.extent)
        return columns, rows

    def step_for(self, points: int) -> int:
        """Return a whole step s for at most this many `points`, from (width / s + 1) (depth / s + 1) = points."""
        width, depth = self.extent
        steps = max(points - 1, 1 / 2)
        root = (width + depth + math.sqrt((width + depth) ** 2 + 4 * steps * width * depth)) / (2 * steps)
        return max(1, math.ceil(root))

    @lazy
    def points(self) -> Complexes:
        """The points row by row, so that x runs fastest. Shape (rows · columns,)."""
        along_x, along_y = (self.step * np.arange(count) for count in self.counts)
        return np.asarray((self.corner + (along_x + 1j * along_y[:, None])).ravel())

    def users(self) -> GroundUsers:
        """Return an outdoor user for each of the `points`, clear of the masts."""
        distance, mast = self.sectors.nearest_mast(self.points)
        near = np.flatnonzero(distance <= _CLEARANCE)
        points = self.points.copy()
        points[near] = mast[near]
        while len(near):  # another mast may stand just there
            points[near] += _CLEARANCE
            near = near[self.sectors.nearest_mast(points[near])[0] < _CLEARANCE / 100]
        return GroundUsers(
            points.real, points.imag, np.full(len(points), self.height), np.zeros(len(points), bool), "grid"
        )
