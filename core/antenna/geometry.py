"""This module gives the positions of the elements, in wavelengths, in the array's own frame."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.spatial.distance import cdist

from core.chunks import chunks
from core.numerics.arrays import EPSILON, Complexes, Floats, Integers
from core.numerics.phasors import phasor, powers

AXES = {"x": np.array([1.0, 0, 0]), "y": np.array([0, 1.0, 0]), "z": np.array([0, 0, 1.0])}

_ROWS_AT_ONCE = 256
"""This many rows of the table of distances between elements take a few milliseconds for the largest array."""


_MAX_GRID_STEPS = 4096
"""Positions that span more than this many of their smallest gap are not treated as a grid."""


@dataclass(frozen=True, eq=False)
class ElementGrid:
    """The points row · `up` + column · `across`, numbered row by row. The two steps are perpendicular vectors."""

    across: Floats
    columns: int
    up: Floats
    rows: int = 1
    indices: Integers | None = None
    """The number of the point at which each element lies. None means an element at every point, in order."""

    @property
    def count(self) -> int:
        """The number of elements."""
        return self.rows * self.columns if self.indices is None else len(self.indices)

    @property
    def aperture(self) -> float:
        """A bound on the distance between two elements."""
        return math.hypot(math.hypot(*self.across) * (self.columns - 1), math.hypot(*self.up) * (self.rows - 1))


@dataclass(frozen=True, eq=False)
class Geometry:
    """The positions of the elements, with the structure that makes their correlation cheaper."""

    positions: Floats
    """The positions, of shape (elements, 3)."""
    aperture: float
    """A bound on the distance between two elements."""
    grid: ElementGrid | None = None
    """The grid that the elements lie on, if there is one."""
    structure: str = "hermitian"
    """The structure of R that an answer reports."""
    is_circle: bool = False
    is_placed: bool = True
    """This is false if the positions are only stand-ins, because the phases of the fields hold the true ones."""

    def steering_vectors(self, directions: Floats, amplitudes: Floats) -> Complexes:
        """Return amplitude · exp(i 2π p·v) of shape (directions, elements), for unit vectors v (directions, 3).

        That of a panel is the Kronecker product of the vectors of its first column and its first row.
        """
        if self.structure != "block_toeplitz" or self.grid is None:
            return np.asarray(amplitudes[:, None] * phasor(directions @ (math.tau * self.positions.T)))
        vertical = amplitudes * powers(phasor(directions @ (math.tau * self.grid.up)), self.grid.rows)
        horizontal = powers(phasor(directions @ (math.tau * self.grid.across)), self.grid.columns)
        products = np.multiply(vertical.T[:, :, None], horizontal.T[:, None], order="C")
        return products.reshape(len(directions), self.grid.count)


def _filled(grid: ElementGrid, structure: str) -> Geometry:
    row, column = np.divmod(np.arange(grid.count)[:, None], grid.columns)
    return Geometry(row * grid.up + column * grid.across, grid.aperture, grid, structure)


@lru_cache(maxsize=32)
def linear(elements: int, spacing: float, axis: str = "y") -> Geometry:
    """Return a uniform linear array of this many `elements`, `spacing` apart, from the origin along `axis`."""
    return _filled(ElementGrid(spacing * AXES[axis], elements, np.zeros(3)), "toeplitz")


@lru_cache(maxsize=32)
def planar(rows: int, columns: int, horizontal_spacing: float, vertical_spacing: float) -> Geometry:
    """Return a uniform panel of `rows` by `columns`, in which y grows with the column and z with the row.

    The columns are `horizontal_spacing` apart, and the rows are `vertical_spacing` apart.
    """
    return _filled(
        ElementGrid(horizontal_spacing * AXES["y"], columns, vertical_spacing * AXES["z"], rows), "block_toeplitz"
    )


def circular(elements: int, radius: float) -> Geometry:
    """Return a uniform circle of this many `elements` and this `radius` in the x-y plane, starting on +x."""
    azimuth = math.tau * np.arange(elements) / elements
    return Geometry(
        radius * np.stack([np.cos(azimuth), np.sin(azimuth), 0 * azimuth], axis=1), 2 * radius, is_circle=True
    )


def arbitrary(positions: Floats) -> Geometry:
    """Return an array at any `positions` of shape (elements, 3).

    A grid along the axes is recognised, as it shares lags.
    """
    aperture = max(float(cdist(positions[chunk], positions).max()) for chunk in chunks(len(positions), _ROWS_AT_ONCE))
    return Geometry(positions, aperture, _grid_under(positions - positions.min(axis=0), aperture))


def _axis_steps(coordinates: Floats, aperture: float) -> tuple[float, Integers] | None:
    """Return the step of which all the `coordinates` are multiples, and those multiples, or None if there is none."""
    extent = float(coordinates.max())
    gap = float(np.diff(np.unique(coordinates)).min())
    if extent > _MAX_GRID_STEPS * gap:
        return None
    step = extent / round(extent / gap)
    multiples = np.rint(coordinates / step).astype(int)
    return None if np.abs(multiples * step - coordinates).max() > 2 * EPSILON * aperture else (step, multiples)


def _grid_under(positions: Floats, aperture: float) -> ElementGrid | None:
    """Return the line or plane of grid points that the positions lie on, unless there is none or it is mostly empty."""
    axes = []
    for direction, coordinates in zip(AXES.values(), positions.T, strict=True):
        if coordinates.max() == 0:
            continue
        if (steps := _axis_steps(coordinates, aperture)) is None:
            return None
        step, multiples = steps
        axes.append((step * direction, multiples))
    if len(axes) == 3:
        return None
    unused_axis = np.zeros(3), np.zeros(len(positions), int)
    (across, column), (up, row) = [*axes, unused_axis, unused_axis][:2]
    rows, columns = int(row.max()) + 1, int(column.max()) + 1
    if rows * columns > max(64, 4 * len(positions)):
        return None
    indices = row * columns + column
    is_full = np.array_equal(indices, np.arange(rows * columns))
    return ElementGrid(across, columns, up, rows, None if is_full else indices)
