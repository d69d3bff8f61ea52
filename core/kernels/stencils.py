"""These kernels interpolate between the nodes of a two-dimensional grid, with a stencil along each of its axes."""

import math

import numpy as np

from core.kernels.compiler import Cube, IndexMatrix, Kernel, Matrix, Vector, subroutine
from core.kernels.elementary import exp
from core.numerics.arrays import Floats, Integers


@subroutine
def _add_stencil(total: Floats, values: Floats, nodes: Integers, weights: Floats) -> None:
    """Add Σ weights[n] · values[nodes[n]] to `total`. Four terms at a time save loading and storing it for each."""
    for n in range(0, len(nodes), 4):
        a, b, c, d = values[nodes[n]], values[nodes[n + 1]], values[nodes[n + 2]], values[nodes[n + 3]]
        wa, wb, wc, wd = weights[n], weights[n + 1], weights[n + 2], weights[n + 3]
        for channel in range(len(total)):
            total[channel] += wa * a[channel] + wb * b[channel] + wc * c[channel] + wd * d[channel]


@Kernel
def stencil_sums(
    values: Cube, first_nodes: IndexMatrix, first_weights: Matrix, second_nodes: IndexMatrix, second_weights: Matrix
) -> Floats:
    """Return Σ_ij first_weights[p, i] · second_weights[p, j] · values[first_nodes[p, i], second_nodes[p, j]].

    `values` has the shape (first axis, second axis, channels), and the result (points p, channels). The nodes and the
    weights have the shape (points, width). The width along the second axis must be a multiple of four.
    """
    sums = np.zeros((len(first_nodes), values.shape[2]))
    weights = np.empty(second_weights.shape[1])
    for point in np.argsort(second_nodes[:, 0], kind="mergesort"):  # neighbours find their nodes in the cache
        for i in range(first_nodes.shape[1]):
            for j in range(len(weights)):
                weights[j] = first_weights[point, i] * second_weights[point, j]
            _add_stencil(sums[point], values[first_nodes[point, i]], second_nodes[point], weights)
    return sums


@subroutine
def _window(positions: Floats, width: int, steepness: float) -> Floats:
    """Return exp(steepness (√(1 - z²) - 1)) at the `width` nodes nearest each position: shape (width, points)."""
    weights = np.empty((width, len(positions)))
    for node in range(width):
        for point in range(len(positions)):
            z = (positions[point] - np.floor(positions[point]) + (width // 2 - 1 - node)) * (2 / width)
            weights[node, point] = exp(steepness * (math.sqrt(max(1 - z * z, 0.0)) - 1))
    return weights


@Kernel
def series_sums(values: Cube, first: Vector, second: Vector, width: int, steepness: float) -> Floats:
    """Return the last step of a non-uniform FFT: `values` smoothed with an "exponential of semicircle" window.

    Args:
        values: The fine grid, of shape (first axis, second axis, channels). Along each axis, `width` - 1 further nodes
            repeat the first ones, so that no stencil has to wrap around.
        first: The position of each point along the first axis, in steps from node 0. Shape (points,).
        second: The same along the second axis.
        width: The width of the window in nodes, a multiple of four.
        steepness: The factor in the window's exponent.

    The result has the shape (points, channels).
    """
    channels = values.shape[2]
    lines = values.reshape(len(values), -1)
    first_weights = _window(first, width, steepness)
    second_weights = _window(second, width, steepness)
    sums = np.zeros((len(first), channels))
    strip = np.empty(width * channels)  # the sums along the first axis, at each node of the second
    for point in range(len(first)):
        top = (math.floor(first[point]) + 1 - width // 2) % (values.shape[0] + 1 - width)
        left = (math.floor(second[point]) + 1 - width // 2) % (values.shape[1] + 1 - width) * channels
        strip[:] = 0
        for i in range(0, width, 4):
            a, b = lines[top + i, left:], lines[top + i + 1, left:]
            c, d = lines[top + i + 2, left:], lines[top + i + 3, left:]
            wa, wb = first_weights[i, point], first_weights[i + 1, point]
            wc, wd = first_weights[i + 2, point], first_weights[i + 3, point]
            for k in range(len(strip)):
                strip[k] += wa * a[k] + wb * b[k] + wc * c[k] + wd * d[k]
        for channel in range(channels):
            total = 0.0
            for j in range(width):
                total += second_weights[j, point] * strip[j * channels + channel]
            sums[point, channel] = total
    return sums
