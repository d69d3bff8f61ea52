"""Where the elements are, in wavelengths, in the array's own frame."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.spatial.distance import cdist

from core.chunks import chunks
from core.numerics.arrays import EPSILON, Floats, Integers

AXES = {"x": np.array([1.0, 0, 0]), "y": np.array([0, 1.0, 0]), "z": np.array([0, 0, 1.0])}

_ROWS_AT_ONCE = 256
"""Rows of the table of distances between elements. They take a few milliseconds for the largest array."""


@dataclass(frozen=True, eq=False)
class Grid:
    """Sites row · `up` + column · `across`, numbered row by row. The two steps are perpendicular."""

    across: Floats
    columns: int
    up: Floats
    rows: int = 1
    sites: Integers | None = None
    """The site of each element; if left out, every site in order."""

    @property
    def count(self) -> int:
        return self.rows * self.columns if self.sites is None else len(self.sites)

    @property
    def aperture(self) -> float:
        """A bound on the distance between two elements."""
        return math.hypot(math.hypot(*self.across) * (self.columns - 1), math.hypot(*self.up) * (self.rows - 1))


@dataclass(frozen=True, eq=False)
class Geometry:
    """Positions of shape (elements, 3), and the grid that they lie on, if any."""

    positions: Floats
    aperture: float
    grid: Grid | None = None
    structure: str = "hermitian"
    is_circle: bool = False
    is_placed: bool = True
    """False if the positions are only stand-ins, since the phases of the array's fields hold the true ones."""


def _filled(grid: Grid, structure: str) -> Geometry:
    row, column = np.divmod(np.arange(grid.count)[:, None], grid.columns)
    return Geometry(row * grid.up + column * grid.across, grid.aperture, grid, structure)


@lru_cache(maxsize=32)
def linear(elements: int, spacing: float, axis: str = "y") -> Geometry:
    """A uniform linear array from the origin along an axis."""
    return _filled(Grid(spacing * AXES[axis], elements, np.zeros(3)), "toeplitz")


@lru_cache(maxsize=32)
def planar(rows: int, columns: int, horizontal_spacing: float, vertical_spacing: float) -> Geometry:
    """A uniform panel: y grows with the column and z with the row."""
    return _filled(Grid(horizontal_spacing * AXES["y"], columns, vertical_spacing * AXES["z"], rows), "block_toeplitz")


def circular(elements: int, radius: float) -> Geometry:
    """A uniform circle in the x-y plane, starting on +x."""
    azimuth = math.tau * np.arange(elements) / elements
    return Geometry(
        radius * np.stack([np.cos(azimuth), np.sin(azimuth), 0 * azimuth], axis=1), 2 * radius, is_circle=True
    )


def arbitrary(positions: Floats) -> Geometry:
    """Any positions. Those on a grid along the axes are recognised, since they share lags."""
    aperture = max(float(cdist(positions[some], positions).max()) for some in chunks(len(positions), _ROWS_AT_ONCE))
    return Geometry(positions, aperture, _grid_under(positions - positions.min(axis=0), aperture))


def _grid_under(positions: Floats, aperture: float) -> Grid | None:
    steps = []
    for name, values in zip(AXES, positions.T, strict=True):
        if (extent := float(values.max())) == 0:
            continue
        gap = float(np.diff(np.unique(values)).min())
        if extent > 4096 * gap:
            return None
        step = extent / round(extent / gap)
        index = np.rint(values / step).astype(int)
        if np.abs(index * step - values).max() > 2 * EPSILON * aperture:
            return None
        steps.append((step * AXES[name], index))
    if len(steps) == 3:
        return None
    (across, column), (up, row) = (steps + [(np.zeros(3), np.zeros(len(positions), int))] * 2)[:2]
    rows, columns = int(row.max()) + 1, int(column.max()) + 1
    if rows * columns > max(64, 4 * len(positions)):
        return None
    sites = row * columns + column
    return Grid(across, columns, up, rows, None if np.array_equal(sites, np.arange(rows * columns)) else sites)
