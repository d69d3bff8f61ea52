"""This module computes many complex exponentials quickly."""

import math

import numpy as np

from core.chunks import chunks
from core.numerics.arrays import Complexes, Floats
from core.work import Work

_FEW_ANGLES = 200
"""NumPy's own complex exponential is quicker for fewer angles than this, since it is a single call."""

_FEW_HARMONICS = 4000
"""Fewer harmonics than this are quicker to compute directly than as products of two tables."""

_POWERS_AT_ONCE = 30_000
"""The number of entries in one table of powers, which bounds the memory."""


def cos_sin(angle: Floats) -> tuple[Floats, Floats]:
    """Return the cosine and the sine of `angle`, to a few ulps of 1.

    They come from tan(angle / 2), because NumPy vectorises tan but not cos and sin.
    """
    tangent = np.tan(0.5 * angle)
    scale = 2 / (1 + tangent * tangent)
    return scale - 1, scale * tangent


def phasor(angle: Floats) -> Complexes:
    """Return exp(i `angle`)."""
    if angle.size < _FEW_ANGLES:
        return np.asarray(np.exp(1j * angle))
    result = np.empty(angle.shape, complex)
    result.real, result.imag = cos_sin(angle)
    return result


def plane_waves(lags: Floats, directions: Floats) -> Complexes:
    """Return exp(i 2π lag·v) of shape (..., lags), for `lags` (lags, 3) and unit vectors v (3, ...)."""
    return phasor(np.moveaxis(directions, 0, -1) @ (math.tau * lags.T))


def harmonics(angles: Floats, count: int) -> Complexes:
    """Return exp(ik angle) for each of the `angles` and for k below `count`, of shape (angles, count)."""
    if len(angles) * count < _FEW_HARMONICS:
        return phasor(angles[:, None] * np.arange(count))
    side = math.isqrt(count) + 1
    steps = angles[:, None] * np.arange(side)
    return (phasor(side * steps)[:, :, None] * phasor(steps)[:, None]).reshape(len(angles), -1)[:, :count]


def powers(base: Complexes, count: int) -> Complexes:
    """Return `base` to the powers 0 to `count` - 1, of shape (count, *base.shape)."""
    result = np.empty((count, *base.shape), complex)
    result[0] = 1
    for row in range(1, count):
        np.multiply(result[row - 1], base, out=result[row])
    return result


def power_products(left: Complexes, weights: Floats, right: Complexes) -> Complexes:
    """Return Σ_j weights[..., c, j] left[a, ..., j] right[b, ..., j], of shape (..., channels, a, b)."""
    weighted = np.moveaxis(left, 0, -2)[..., None, :, :] * weights[..., None, :]
    flat = weighted.reshape(*weighted.shape[:-3], -1, weighted.shape[-1]) @ np.moveaxis(right, 0, -1)
    return np.asarray(flat.reshape(*weighted.shape[:-1], -1))


def fourier_sums(angles: Floats, weights: Floats, order: int) -> Complexes:
    """Return Σ_j weights[..., c, j] exp(ik angles[..., j]) for k up to `order`, of shape (..., channels, order + 1).

    Writing k = a · side + b turns the sums into one matrix product of two tables of about √order rows.
    """
    side = math.isqrt(order) + 1
    rows = order // side + 1
    total = np.zeros((*weights.shape[:-1], rows, side), complex)
    for chunk in chunks(angles.shape[-1], max(512, _POWERS_AT_ONCE // side)):
        fine = powers(phasor(angles[..., chunk]), side)
        coarse = powers(phasor(side * angles[..., chunk]), rows)
        total += power_products(coarse, weights[..., chunk], fine)
    return total.reshape(*weights.shape[:-1], -1)[..., : order + 1]


def fourier_sums_work(order: float) -> Work:
    """Return the work of one angle and one channel in `fourier_sums` up to `order`."""
    return Work(functions=3, entries=4 * math.sqrt(order), flops=8 * order)
