"""This module says how the lags of an array fill its matrix, and which lag set sums them."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from core.antenna.array import AntennaArray
from core.antenna.geometry import ElementGrid
from core.antenna.orientation import Orientation
from core.correlation.lag_sets.circle import MAX_TABLE_ENTRIES, Circle
from core.correlation.lag_sets.lag_set import LagSet
from core.correlation.lag_sets.line import UniformLine
from core.correlation.lag_sets.pairs import PairLags
from core.correlation.lag_sets.panel import HalfPlane
from core.correlation.lag_sets.theorem1 import LegendreSeries
from core.numerics.arrays import Complexes, adjoint, lattice_view


class Arrangement(ABC):
    """The map from an array's lags to the entries of its matrix.

    Lags have the shape (rows, blocks, *shape). The block of R between the slants a and b is made from block a + b.
    """

    lag_set: LagSet
    shape: tuple[int, int]
    elements: int

    @property
    def size(self) -> int:
        return math.prod(self.shape)

    def ports(self, blocks: int) -> int:
        """Return the number of ports, if the lags have this many `blocks`."""
        return self.elements * (blocks + 1) // 2

    @abstractmethod
    def completed(self, sums: Complexes) -> Complexes:
        """Return all the lags, given the lag set's `sums`. Each block's matrix is then exactly Hermitian."""

    @abstractmethod
    def _blocks(self, lags: NDArray[Any]) -> NDArray[Any]:
        """Return the matrix of each block, of shape (rows, blocks, elements, elements)."""

    def matrices(self, lags: NDArray[Any]) -> NDArray[Any]:
        """Return the matrices that `lags` stand for, of shape (rows, ports, ports)."""
        blocks = self._blocks(lags)
        if blocks.shape[1] == 1:
            return blocks[:, 0]
        return np.block([[blocks[:, 0], blocks[:, 1]], [blocks[:, 1], blocks[:, 2]]])

    def first_columns(self, lags: Complexes) -> Complexes:
        """Return R[:, 0] of each row, with an axis for the slant followed by axes for the elements."""
        return self._blocks(lags[:, :2])[..., 0]

    def folding(self, blocks: int) -> Callable[[Complexes], Complexes]:
        """Return a function that adds up the entries of each Pᵀ that share a lag.

        It maps matrices P of shape (probes, ports, ports) to the shape (blocks · size, probes). The flattened lags
        times its result are tr(R P).
        """
        count = blocks * self.size
        lag = self.matrices(np.arange(count).reshape(1, blocks, *self.shape)).ravel()
        sums = sparse.csc_array((np.ones(len(lag)), lag, np.arange(len(lag) + 1)), (count, len(lag)))
        return lambda probes: np.asarray(sums @ probes.T.reshape(-1, len(probes)))


class Dense(Arrangement):
    """The arrangement in which every pair of elements has a lag of its own."""

    def __init__(self, lag_set: PairLags) -> None:
        self.lag_set = lag_set
        self.elements = lag_set.shape[0]
        self.shape = (self.elements, self.elements)

    @classmethod
    def at_one_point(cls, ports: int) -> "Dense":
        """Return an arrangement for matrices of this many `ports` that have no geometry."""
        return cls(PairLags(np.zeros((ports, 3)), 0.0))

    def completed(self, sums: Complexes) -> Complexes:
        return np.ascontiguousarray((sums + adjoint(sums)) / 2)

    def _blocks(self, lags: NDArray[Any]) -> NDArray[Any]:
        return lags


class Lattice(Arrangement):
    """The arrangement of a uniform line or panel, which has (2 rows - 1) × (2 columns - 1) lags.

    Only half of them are summed, since the others are their conjugates.
    """

    def __init__(self, grid: ElementGrid, orientation: Orientation, series_terms: int | None) -> None:
        self.grid = grid
        self.elements = grid.count
        to_level_frame = orientation.to_level_frame
        self.shape = (2 * grid.rows - 1, 2 * grid.columns - 1)
        self.origin = (grid.rows - 1, grid.columns - 1)
        if series_terms is not None:
            self.lag_set = LegendreSeries(grid.across[1] * np.arange(grid.columns), series_terms)
        elif grid.rows == 1:
            self.lag_set = UniformLine(to_level_frame @ grid.across, grid.columns)
        elif grid.columns == 1:
            self.lag_set = UniformLine(to_level_frame @ grid.up, grid.rows)
        else:
            self.lag_set = HalfPlane(to_level_frame @ grid.across, grid.columns, to_level_frame @ grid.up, grid.rows)

    @property
    def is_full(self) -> bool:
        """Whether there is an element at every point of the grid, in order."""
        return self.grid.indices is None

    def completed(self, sums: Complexes) -> Complexes:
        """Return all the lags. Read row by row, the lag set ends with those from zero on, and the rest mirror them."""
        centre = self.size // 2
        onwards = sums.reshape(*sums.shape[:2], self.lag_set.size)[..., -centre - 1 :]
        lags = np.concatenate([onwards[..., :0:-1].conj(), onwards], axis=2)
        lags.imag[..., centre] = 0
        return lags.reshape(*sums.shape[:2], *self.shape)

    def _blocks(self, lags: NDArray[Any]) -> NDArray[Any]:
        rows = self.grid.rows
        columns = self.grid.columns
        width = self.shape[1]
        indices = self.grid.indices
        flat = np.ascontiguousarray(lags).reshape(-1, self.size)
        if indices is not None:
            offsets = indices // columns * width + indices % columns
            blocks = flat[:, self.size // 2 + offsets[:, None] - offsets]
        elif len(flat):
            shape = (len(flat), rows, columns, rows, columns)
            blocks = lattice_view(flat, self.size // 2, shape, (self.size, width, 1, -width, -1))
        else:
            blocks = flat
        return blocks.reshape(*lags.shape[:2], self.elements, self.elements)

    def first_columns(self, lags: Complexes) -> Complexes:
        return lags[:, :2, self.origin[0] :, self.origin[1] :] if self.is_full else super().first_columns(lags)


_lattice = lru_cache(maxsize=32)(Lattice)


def arrangement_of(array: AntennaArray, series_terms: int | None = None, near: bool = False) -> Arrangement:
    """Return the arrangement that is the cheapest for an array.

    Args:
        array: The array, whose port map is ignored.
        series_terms: The paper's N₀, if an upright line along y is to be summed by Theorem 1.
        near: Whether any source is in the near field. Its waves are curved, so no two pairs of elements share a lag.
    """
    geometry = array.geometry
    if geometry.grid is not None and not (array.has_own_fields or near):
        return _lattice(geometry.grid, array.orientation, series_terms)
    if geometry.is_circle and array.fields is None and array.orientation.upright and not near:
        circle = Circle(geometry.positions, geometry.aperture)
        if circle.table_size <= MAX_TABLE_ENTRIES:
            return Dense(circle)
    return Dense(PairLags(geometry.positions @ array.orientation.to_level_frame.T, geometry.aperture))
