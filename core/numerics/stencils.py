"""This module interpolates between the nodes of a two-dimensional grid."""

import math
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial.polynomial import polyfromroots
from scipy import fft, sparse

from core.chunks import chunks
from core.kernels.stencils import series_sums
from core.numerics.arrays import Complexes, Floats, Integers
from core.numerics.quadrature import gauss
from core.work import Work


class Stencil(NamedTuple):
    """The nodes and the weights that give each point's value along one axis. Both have the shape (points, width)."""

    nodes: Integers
    weights: Floats


def _node_offsets(width: int) -> Integers:
    """Return the `width` nodes nearest a point, counted from the last node before it."""
    return np.arange(1 - width // 2, 1 + width // 2, dtype=np.int32)


def _nearest_nodes(positions: Floats, count: int, width: int) -> Integers:
    """Return the `width` nodes nearest each position on a circle of `count` nodes, of shape (points, width)."""
    around_each_node = (np.arange(count, dtype=np.int32)[:, None] + _node_offsets(width)) % count
    return around_each_node.take(np.floor(positions).astype(np.intp), axis=0, mode="wrap")


@cache
def _lagrange_polynomials(width: int) -> Floats:
    """Return each node's polynomial in the offset from the middle of the stencil. Shape (powers, nodes)."""
    nodes = _node_offsets(width) - 0.5
    others = [np.delete(nodes, index) for index in range(width)]
    return np.array([polyfromroots(roots) / np.prod(node - roots) for node, roots in zip(nodes, others, strict=True)]).T


def lagrange(positions: Floats, count: int, width: int) -> Stencil:
    """Return the stencils of Lagrange interpolation.

    Args:
        positions: The points, in steps from node 0.
        count: The number of nodes, which wrap around.
        width: The number of nodes that each polynomial passes through.
    """
    powers = np.ones((width, len(positions)))
    offsets = positions - np.floor(positions) - 0.5
    for power in range(1, width):
        powers[power] = powers[power - 1] * offsets
    return Stencil(_nearest_nodes(positions, count, width), powers.T @ _lagrange_polynomials(width))


def stencil_products(values: Floats, first: Stencil, second: Stencil) -> Floats:
    """Return `values` of shape (first axis, second axis, channels) at some points, in the shape (points, channels).

    The stencils along the `first` and the `second` axis form a sparse matrix, which multiplies the values.
    """
    rows, columns, channels = values.shape
    weights = np.einsum("pi,pj->pij", first.weights, second.weights).reshape(len(first.nodes), -1)
    nodes = (first.nodes * columns)[:, :, None] + second.nodes[:, None]
    starts = np.arange(0, weights.size + 1, weights.shape[1], dtype=np.int32)
    matrix = sparse.csr_array((weights.ravel(), nodes.ravel(), starts), (len(weights), rows * columns))
    return np.asarray(matrix @ values.reshape(-1, channels))


def bilinear(values: Floats, first: Floats, second: Floats) -> Floats:
    """Return `values` of shape (channels, first axis, second axis) at some points, in the shape (channels, points).

    The points' positions along the `first` and the `second` axis are in steps from node 0. Both axes wrap around.
    """
    channels, rows, columns = values.shape
    wrapped = np.pad(values, [(0, 0), (0, 1), (0, 1)], "wrap").reshape(channels, -1)
    row = np.floor(first)
    column = np.floor(second)
    corner = row.astype(np.intp) % rows * (columns + 1) + column.astype(np.intp) % columns
    upper, lower = (
        wrapped.take(left, axis=1) * (column + 1 - second) + wrapped.take(left + 1, axis=1) * (second - column)
        for left in (corner, corner + columns + 1)
    )
    return np.asarray(upper * (row + 1 - first) + lower * (first - row))


_WINDOW_WIDTH = 12
"""The width of the window in nodes. Each gains about one digit, on a grid twice as fine as the series needs."""

SERIES_PRECISION = 2e-10
"""The error of `SeriesGrid`, relative to the sum of the magnitudes of the coefficients."""

_STEEPNESS = 2.3 * _WINDOW_WIDTH
"""This is the authors' choice for the window below."""

_MIN_COMPILED_POINTS = 300_000
"""NumPy evaluates fewer points than this before the compiled kernel has loaded."""

_POINTS_AT_ONCE = 2000
"""The stencils of this many points stay in the processor's cache."""


def _window(offsets: Floats) -> Floats:
    """Return the "exponential of semicircle" window at these `offsets` from its centre, in nodes.

    See Barnett, Magland and af Klinteberg, "A parallel non-uniform fast Fourier transform library based on an
    'exponential of semicircle' kernel".
    """
    semicircle = np.sqrt(np.maximum(1 - (2 * offsets / _WINDOW_WIDTH) ** 2, 0))
    return np.asarray(np.exp(_STEEPNESS * (semicircle - 1)))


class SeriesGrid:
    """A non-uniform FFT, which evaluates two-dimensional Fourier series at any points.

    The coefficients are divided by the window's spectrum and summed on a fine grid. Smoothing with the window then
    restores them.
    """

    def __init__(self, series: Complexes) -> None:
        """Prepare `series` of shape (2 K + 1, 2 M + 1, channels), which holds the orders -K to K and -M to M."""
        self.shape = tuple(fft.next_fast_len(2 * max(size, _WINDOW_WIDTH)) for size in series.shape[:2])
        offsets, weights = (_WINDOW_WIDTH / 2 * unscaled for unscaled in (gauss(48).nodes, gauss(48).weights))
        first_orders, second_orders = (np.arange(size) - size // 2 for size in series.shape[:2])
        spectra = (
            np.cos(np.outer(orders * (math.tau / size), offsets)) @ (weights * _window(offsets))
            for orders, size in zip((first_orders, second_orders), self.shape, strict=True)
        )
        grid = np.zeros((*self.shape, series.shape[2]), complex)
        grid[first_orders[:, None], second_orders] = series / np.outer(*spectra)[..., None]
        values = fft.ifft2(grid, axes=(0, 1), norm="forward", overwrite_x=True)
        self._values = np.pad(values, [(0, _WINDOW_WIDTH - 1), (0, _WINDOW_WIDTH - 1), (0, 0)], "wrap").view(float)

    def _smoothed(self, first: Floats, second: Floats) -> Floats:
        """Return what the kernel `series_sums` does, by a sparse matrix."""
        stencils = []
        for positions, size in zip((first, second), self.shape, strict=True):
            offsets = (positions - np.floor(positions))[:, None] - _node_offsets(_WINDOW_WIDTH)
            stencils.append(Stencil(_nearest_nodes(positions, size, _WINDOW_WIDTH), _window(offsets)))
        return stencil_products(self._values, *stencils)

    def at(self, first: Floats, second: Floats, total_points: float = 0) -> Complexes:
        """Return the series at pairs of angles `first` and `second`, in radians. The shape is (points, channels).

        If these points are one chunk of many, `total_points` is the number of all, which sets the quickest method.
        """
        values = np.empty((len(first), self._values.shape[2]))
        for chunk in chunks(len(first), _POINTS_AT_ONCE):
            first_positions = first[chunk] * (self.shape[0] / math.tau)
            second_positions = second[chunk] * (self.shape[1] / math.tau)
            if total_points < _MIN_COMPILED_POINTS:
                values[chunk] = self._smoothed(first_positions, second_positions)
            else:
                values[chunk] = series_sums(self._values, first_positions, second_positions, _WINDOW_WIDTH, _STEEPNESS)
        return values.view(complex)


def series_grid_work(coefficients: int, channels: int, points: float, total_points: float = 0) -> Work:
    """Return the work of a `SeriesGrid` of `channels` series with this many `coefficients` each, at some `points`.

    If those are only a part of the `total_points`, they bear only their share of building the grid.
    """
    total_points = max(points, total_points, 1)
    nodes = 4 * coefficients * channels
    per_point = Work(entries=_WINDOW_WIDTH**2 * (6 + channels), functions=4 * _WINDOW_WIDTH)
    if total_points >= _MIN_COMPILED_POINTS:
        per_point = Work(entries=_WINDOW_WIDTH**2 * (1 + channels / 3))
    building = Work(steps=30, entries=40 * nodes, peak_memory=3 * nodes)
    return per_point.repeated(points) + building.repeated(points / total_points)
