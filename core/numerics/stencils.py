"""Values between the nodes of a two-dimensional grid, as a sparse matrix that multiplies the values at the nodes."""

import math
from typing import NamedTuple

import numpy as np
from scipy import fft, sparse

from core.chunks import chunks
from core.numerics.arrays import Complexes, Floats, Integers
from core.numerics.quadrature import gauss
from core.work import Work


class Stencil(NamedTuple):
    """Along one axis. Both arrays have the shape (points, width)."""

    nodes: Integers
    weights: Floats


def _around(places: Floats, count: int, width: int) -> tuple[Integers, Floats]:
    """The `width` nodes nearest each place on a circle of `count`, and how many steps the place is past each."""
    nodes = np.floor(places).astype(np.int32)[:, None] + np.arange(1 - width // 2, 1 + width // 2, dtype=np.int32)
    return np.asarray(nodes % count, np.int32), places[:, None] - nodes


def lagrange(places: Floats, count: int, width: int) -> Stencil:
    """The polynomial through `width` nodes. `places` count steps from node 0, and the nodes wrap around."""
    nodes, offsets = _around(places, count, width)
    before, after = np.ones((2, *offsets.shape))
    before[:, 1:], after[:, -2::-1] = np.cumprod(offsets[:, :-1], axis=1), np.cumprod(offsets[:, :0:-1], axis=1)
    last = width - 1
    divisors = [(-1) ** (last - node) * math.factorial(node) * math.factorial(last - node) for node in range(width)]
    return Stencil(nodes, before * after / divisors)


def stencil_matrix(down: Stencil, around: Stencil, shape: tuple[int, ...]) -> "sparse.csr_array":
    """With a row for each point, and a column for each node of a grid of this `shape`, counted row by row."""
    weights = np.einsum("pi,pj->pij", down.weights, around.weights).reshape(len(down.nodes), -1)
    nodes = (down.nodes * shape[1])[:, :, None] + around.nodes[:, None]
    starts = np.arange(0, weights.size + 1, weights.shape[1], dtype=np.int32)
    return sparse.csr_array((weights.ravel(), nodes.ravel(), starts), (len(weights), shape[0] * shape[1]))


_BELL_WIDTH = 12
"""Nodes. On a grid twice as fine as the series needs, each node of width gains about one digit."""

SERIES_PRECISION = 2e-10
"""Of `SeriesGrid`, relative to the summed size of the coefficients."""

_POINTS_AT_ONCE = 2000
"""Their stencils then stay in the processor's cache."""


def _bell(offsets: Floats) -> Floats:
    """The kernel of Barnett, Magland and af Klinteberg, "A parallel non-uniform fast Fourier transform library based
    on an 'exponential of semicircle' kernel", with their steepness of 2.3 for each node of width."""
    semicircle = np.sqrt(np.maximum(1 - (2 * offsets / _BELL_WIDTH) ** 2, 0))
    return np.asarray(np.exp(2.3 * _BELL_WIDTH * (semicircle - 1)))


class SeriesGrid:
    """Two-dimensional Fourier series at any points, by a non-uniform FFT.

    The coefficients are divided by a bell's spectrum and summed on a fine grid. Smoothing with that bell restores them.
    """

    def __init__(self, series: Complexes) -> None:
        """`series` has the shape (2 K + 1, 2 M + 1, channels), for the orders -K to K and -M to M."""
        self.shape = tuple(fft.next_fast_len(2 * max(size, _BELL_WIDTH)) for size in series.shape[:2])
        offsets, weights = (_BELL_WIDTH / 2 * each for each in (gauss(48).nodes, gauss(48).weights))
        down, around = (np.arange(size) - size // 2 for size in series.shape[:2])
        spectra = (
            np.cos(np.outer(orders * (math.tau / size), offsets)) @ (weights * _bell(offsets))
            for orders, size in zip((down, around), self.shape, strict=True)
        )
        grid = np.zeros((*self.shape, series.shape[2]), complex)
        grid[down[:, None], around] = series / np.outer(*spectra)[..., None]
        self.values = fft.ifft2(grid, axes=(0, 1), norm="forward", overwrite_x=True).reshape(-1, series.shape[2])

    def at(self, first: Floats, second: Floats) -> Complexes:
        """At these pairs of angles, of shape (points, channels)."""
        found = np.empty((len(first), self.values.shape[1]), complex)
        for part in chunks(len(first), _POINTS_AT_ONCE):
            stencils = []
            for angles, size in zip((first, second), self.shape, strict=True):
                nodes, offsets = _around(angles[part] * (size / math.tau), size, _BELL_WIDTH)
                stencils.append(Stencil(nodes, _bell(offsets)))
            found[part] = (stencil_matrix(stencils[0], stencils[1], self.shape) @ self.values.view(float)).view(complex)
        return found


def series_grid_work(coefficients: int, channels: int, points: float) -> Work:
    """For series that have so many `coefficients` each."""
    nodes = 4 * coefficients * channels
    each = Work(entries=_BELL_WIDTH**2 * (6 + channels), functions=4 * _BELL_WIDTH)
    return each.repeated(points) + Work(steps=30, entries=40 * nodes, peak_memory=3 * nodes)
