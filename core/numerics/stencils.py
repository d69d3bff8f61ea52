"""This module interpolates between the nodes of a two-dimensional grid, by multiplying with a sparse matrix."""

import math
from typing import NamedTuple

import numpy as np
from scipy import fft, sparse

from core.chunks import chunks
from core.numerics.arrays import Complexes, Floats, Integers
from core.numerics.quadrature import gauss
from core.work import Work


class Stencil(NamedTuple):
    """The nodes and the weights that give each point's value along one axis. Both have the shape (points, width)."""

    nodes: Integers
    weights: Floats


def _nearest_nodes(positions: Floats, count: int, width: int) -> tuple[Integers, Floats]:
    """Return the `width` nodes nearest each position on a circle of `count`, and the position's offset from each."""
    nodes = np.floor(positions).astype(np.int32)[:, None] + np.arange(1 - width // 2, 1 + width // 2, dtype=np.int32)
    return np.asarray(nodes % count, np.int32), positions[:, None] - nodes


def lagrange(positions: Floats, count: int, width: int) -> Stencil:
    """Return the stencils of Lagrange interpolation.

    Args:
        positions: The points, in steps from node 0.
        count: The number of nodes, which wrap around.
        width: The number of nodes that each polynomial passes through.
    """
    nodes, offsets = _nearest_nodes(positions, count, width)
    before, after = np.ones((2, *offsets.shape))
    before[:, 1:] = np.cumprod(offsets[:, :-1], axis=1)
    after[:, -2::-1] = np.cumprod(offsets[:, :0:-1], axis=1)
    last = width - 1
    divisors = [(-1) ** (last - node) * math.factorial(node) * math.factorial(last - node) for node in range(width)]
    return Stencil(nodes, before * after / divisors)


def stencil_matrix(first: Stencil, second: Stencil, shape: tuple[int, ...]) -> "sparse.csr_array":
    """Return the matrix of shape (points, nodes) that applies the stencils along the `first` and `second` axes.

    The grid has this `shape`, and its nodes are counted row by row.
    """
    weights = np.einsum("pi,pj->pij", first.weights, second.weights).reshape(len(first.nodes), -1)
    nodes = (first.nodes * shape[1])[:, :, None] + second.nodes[:, None]
    starts = np.arange(0, weights.size + 1, weights.shape[1], dtype=np.int32)
    return sparse.csr_array((weights.ravel(), nodes.ravel(), starts), (len(weights), shape[0] * shape[1]))


_KERNEL_WIDTH = 12
"""The width of the kernel in nodes. Each gains about one digit, on a grid twice as fine as the series needs."""

SERIES_PRECISION = 2e-10
"""The error of `SeriesGrid`, relative to the sum of the magnitudes of the coefficients."""

_POINTS_AT_ONCE = 2000
"""The stencils of this many points stay in the processor's cache."""


def _kernel(offsets: Floats) -> Floats:
    """Return the "exponential of semicircle" kernel, with the authors' steepness of 2.3 for each node of width.

    See Barnett, Magland and af Klinteberg, "A parallel non-uniform fast Fourier transform library based on an
    'exponential of semicircle' kernel".
    """
    semicircle = np.sqrt(np.maximum(1 - (2 * offsets / _KERNEL_WIDTH) ** 2, 0))
    return np.asarray(np.exp(2.3 * _KERNEL_WIDTH * (semicircle - 1)))


class SeriesGrid:
    """A non-uniform FFT, which evaluates two-dimensional Fourier series at any points.

    The coefficients are divided by the kernel's spectrum and summed on a fine grid. Smoothing with the kernel then
    restores them.
    """

    def __init__(self, series: Complexes) -> None:
        """Prepare `series` of shape (2 K + 1, 2 M + 1, channels), which holds the orders -K to K and -M to M."""
        self.shape = tuple(fft.next_fast_len(2 * max(size, _KERNEL_WIDTH)) for size in series.shape[:2])
        offsets, weights = (_KERNEL_WIDTH / 2 * unscaled for unscaled in (gauss(48).nodes, gauss(48).weights))
        first_orders, second_orders = (np.arange(size) - size // 2 for size in series.shape[:2])
        spectra = (
            np.cos(np.outer(orders * (math.tau / size), offsets)) @ (weights * _kernel(offsets))
            for orders, size in zip((first_orders, second_orders), self.shape, strict=True)
        )
        grid = np.zeros((*self.shape, series.shape[2]), complex)
        grid[first_orders[:, None], second_orders] = series / np.outer(*spectra)[..., None]
        self.values = fft.ifft2(grid, axes=(0, 1), norm="forward", overwrite_x=True).reshape(-1, series.shape[2])

    def at(self, first: Floats, second: Floats) -> Complexes:
        """Return the series at pairs of angles `first` and `second`, in radians. The shape is (points, channels)."""
        values = np.empty((len(first), self.values.shape[1]), complex)
        for chunk in chunks(len(first), _POINTS_AT_ONCE):
            stencils = []
            for angles, size in zip((first, second), self.shape, strict=True):
                nodes, offsets = _nearest_nodes(angles[chunk] * (size / math.tau), size, _KERNEL_WIDTH)
                stencils.append(Stencil(nodes, _kernel(offsets)))
            values[chunk] = (stencil_matrix(stencils[0], stencils[1], self.shape) @ self.values.view(float)).view(
                complex
            )
        return values


def series_grid_work(coefficients: int, channels: int, points: float) -> Work:
    """Return the work of a `SeriesGrid` of `channels` series with this many `coefficients` each, at some `points`."""
    nodes = 4 * coefficients * channels
    per_point = Work(entries=_KERNEL_WIDTH**2 * (6 + channels), functions=4 * _KERNEL_WIDTH)
    return per_point.repeated(points) + Work(steps=30, entries=40 * nodes, peak_memory=3 * nodes)
