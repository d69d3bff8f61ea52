"""How the lags of an array fill its matrix, and which layout sums them."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from core.antenna.array import AntennaArray
from core.antenna.geometry import Grid
from core.antenna.orientation import Orientation
from core.correlation.layouts.circle import LARGEST_TABLE, Circle
from core.correlation.layouts.layout import Layout
from core.correlation.layouts.line import UniformLine
from core.correlation.layouts.pairs import PairLags
from core.correlation.layouts.panel import HalfPlane
from core.correlation.layouts.theorem1 import LegendreSeries
from core.numerics.arrays import Complexes, adjoint, lattice_view


class Arrangement(ABC):
    """Lags have the shape (rows, blocks, *shape). Of two slants a and b, block a + b holds that part of R."""

    layout: Layout
    shape: tuple[int, int]
    elements: int

    @property
    def size(self) -> int:
        return math.prod(self.shape)

    def ports(self, blocks: int) -> int:
        return self.elements * (blocks + 1) // 2

    @abstractmethod
    def completed(self, sums: Complexes) -> Complexes:
        """All the lags, from the layout's sums. Each block's matrix is then exactly Hermitian."""

    @abstractmethod
    def _blocks(self, lags: NDArray[Any]) -> NDArray[Any]:
        """Of shape (rows, blocks, elements, elements)."""

    def matrices(self, lags: NDArray[Any]) -> NDArray[Any]:
        blocks = self._blocks(lags)
        if blocks.shape[1] == 1:
            return blocks[:, 0]
        return np.block([[blocks[:, 0], blocks[:, 1]], [blocks[:, 1], blocks[:, 2]]])

    def first_columns(self, lags: Complexes) -> Complexes:
        """Of each block in the first column, so that the last axes hold the elements."""
        return self._blocks(lags[:, :2])[..., 0]

    def folding(self, blocks: int) -> Callable[[Complexes], Complexes]:
        """Sums the entries of each Pᵀ over each lag, to the shape (blocks · size, probes). Lags times it is tr(R P)."""
        count = blocks * self.size
        lag = self.matrices(np.arange(count).reshape(1, blocks, *self.shape)).ravel()
        sums = sparse.csr_array((np.ones(len(lag)), (lag, np.arange(len(lag)))), (count, len(lag)))
        return lambda probes: np.asarray(sums @ probes.T.reshape(-1, len(probes)))


class Dense(Arrangement):
    """Every pair of positions is a lag of its own."""

    def __init__(self, layout: PairLags) -> None:
        self.layout, self.elements = layout, layout.shape[0]
        self.shape = (self.elements, self.elements)

    @classmethod
    def at_one_point(cls, ports: int) -> "Dense":
        return cls(PairLags(np.zeros((ports, 3)), 0.0))

    def completed(self, sums: Complexes) -> Complexes:
        return np.ascontiguousarray((sums + adjoint(sums)) / 2)

    def _blocks(self, lags: NDArray[Any]) -> NDArray[Any]:
        return lags


class Lattice(Arrangement):
    """All (2 rows - 1, 2 columns - 1) lags of a grid. Half of them are summed; the rest are their conjugates."""

    def __init__(self, grid: Grid, orientation: Orientation, series_terms: int | None) -> None:
        self.grid, self.elements, lean = grid, grid.count, orientation.lean
        self.shape, self.origin = (2 * grid.rows - 1, 2 * grid.columns - 1), (grid.rows - 1, grid.columns - 1)
        if series_terms is not None:
            self.layout = LegendreSeries(grid.across[1] * np.arange(grid.columns), series_terms)
        elif grid.rows == 1:
            self.layout = UniformLine(lean @ grid.across, grid.columns)
        elif grid.columns == 1:
            self.layout = UniformLine(lean @ grid.up, grid.rows)
        else:
            self.layout = HalfPlane(lean @ grid.across, grid.columns, lean @ grid.up, grid.rows)

    @property
    def is_full(self) -> bool:
        """Whether the elements are all the sites of the grid, in order."""
        return self.grid.sites is None

    def completed(self, sums: Complexes) -> Complexes:
        """Read row by row, the lags from zero onwards end the layout's, and those before zero mirror them."""
        centre = self.size // 2
        onwards = sums.reshape(*sums.shape[:2], self.layout.size)[..., -centre - 1 :]
        lags = np.concatenate([onwards[..., :0:-1].conj(), onwards], axis=2)
        lags.imag[..., centre] = 0
        return lags.reshape(*sums.shape[:2], *self.shape)

    def _blocks(self, lags: NDArray[Any]) -> NDArray[Any]:
        rows, columns, width, sites = self.grid.rows, self.grid.columns, self.shape[1], self.grid.sites
        flat = np.ascontiguousarray(lags).reshape(-1, self.size)
        if sites is not None:
            place = sites // columns * width + sites % columns
            blocks = flat[:, self.size // 2 + place[:, None] - place]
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
    """The cheapest for an array. With `series_terms`, an upright line along y is summed by Theorem 1.

    Waves from a source that is `near` are curved, so no two pairs of elements share their correlation.
    """
    geometry = array.geometry
    if geometry.grid is not None and not (array.has_own_fields or near):
        return _lattice(geometry.grid, array.orientation, series_terms)
    if geometry.is_circle and array.fields is None and array.orientation.upright and not near:
        circle = Circle(geometry.positions, geometry.aperture)
        if circle.table_size <= LARGEST_TABLE:
            return Dense(circle)
    return Dense(PairLags(geometry.positions @ array.orientation.lean.T, geometry.aperture))
