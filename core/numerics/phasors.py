"""Complex exponentials in bulk."""

import math

import numpy as np

from core.chunks import chunks
from core.numerics.arrays import Complexes, Floats
from core.work import Work


def cos_sin(angle: Floats) -> tuple[Floats, Floats]:
    """Cosine and sine to a few ulps of 1, through tan(angle / 2): NumPy vectorises tan, but not cos and sin."""
    tangent = np.tan(0.5 * angle)
    scale = 2 / (1 + tangent * tangent)
    return scale - 1, scale * tangent


def phasor(angle: Floats) -> Complexes:
    """exp(i angle)."""
    if angle.size < 200:
        return np.asarray(np.exp(1j * angle))
    result = np.empty(angle.shape, complex)
    result.real, result.imag = cos_sin(angle)
    return result


def harmonics(angles: Floats, count: int) -> Complexes:
    """exp(i k angle) for k below `count`, a row for each angle. Many come as products of two short tables."""
    if len(angles) * count < 4000:
        return phasor(angles[:, None] * np.arange(count))
    side = math.isqrt(count) + 1
    steps = angles[:, None] * np.arange(side)
    return (phasor(side * steps)[:, :, None] * phasor(steps)[:, None]).reshape(len(angles), -1)[:, :count]


def powers(base: Complexes, count: int) -> Complexes:
    """Rows base**0 to base**(count - 1)."""
    result = np.empty((count, *base.shape), complex)
    result[0] = 1
    for row in range(1, count):
        np.multiply(result[row - 1], base, out=result[row])
    return result


def power_products(left: Complexes, weights: Floats, right: Complexes) -> Complexes:
    """Σ_j weights[..., c, j] left[a, ..., j] right[b, ..., j], of shape (..., channels, a, b)."""
    weighted = np.moveaxis(left, 0, -2)[..., None, :, :] * weights[..., None, :]
    flat = weighted.reshape(*weighted.shape[:-3], -1, weighted.shape[-1]) @ np.moveaxis(right, 0, -1)
    return np.asarray(flat.reshape(*weighted.shape[:-1], -1))


def fourier_sums(angles: Floats, weights: Floats, order: int) -> Complexes:
    """Σ_j weights[..., c, j] exp(i k angles[..., j]) for k from 0 to `order`, of shape (..., channels, order + 1).

    Writing k = a * side + b turns the sums into one matrix product of two tables of about √order rows.
    """
    side = math.isqrt(order) + 1
    rows = order // side + 1
    total = np.zeros((*weights.shape[:-1], rows, side), complex)
    for part in chunks(angles.shape[-1], max(512, 30_000 // side)):
        fine = powers(phasor(angles[..., part]), side)
        coarse = powers(phasor(side * angles[..., part]), rows)
        total += power_products(coarse, weights[..., part], fine)
    return total.reshape(*weights.shape[:-1], -1)[..., : order + 1]


def fourier_sums_work(order: float) -> Work:
    """Of one angle and one channel in `fourier_sums`."""
    return Work(functions=3, entries=4 * math.sqrt(order), flops=8 * order)
