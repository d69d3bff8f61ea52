"""Gaussian random fields over the ground that cost only six random numbers for each value.

A field has independent normal draws at the corners of a triangular lattice. Between them it is interpolated linearly,
and scaled back to unit variance. So each value is exactly normal, and depends only on its key and its position.
"""

import math

import numpy as np

from core.numerics.arrays import Complexes, Floats, Integers
from core.numerics.keyed import Keys, keys_of, normals, uniforms

_LATTICES = ((0.4, 0.4), (2.0, 0.6))
"""A field is the sum of a fine and a coarse lattice. These are the side of each, in correlation distances L, and its
share of the variance. They are fitted to the correlation exp(-distance / L), which they give to within 0.06 on average
over the ground. The best single lattice is off by 0.17."""


def _triangles(positions: Complexes, shifts: Floats) -> tuple[Integers, Integers, Floats]:
    """Return the two indices of the corners around some `positions`, and their barycentric weights. Shape (3, ...).

    The lattice has the side 1. It is moved along its two axes by the `shifts`, of shape (..., 2).
    """
    slanted = positions.imag * (2 / math.sqrt(3))
    column, along = np.divmod(positions.real - slanted / 2 + shifts[..., 0], 1)
    row, up = np.divmod(slanted + shifts[..., 1], 1)
    is_upper = along + up > 1  # each rhombus of the lattice is a lower and an upper triangle
    columns = np.array([column + 1, column, column + is_upper], np.int64)
    rows = np.array([row, row + 1, row + is_upper], np.int64)
    weights = np.array([np.where(is_upper, 1 - up, along), np.where(is_upper, 1 - along, up), np.abs(1 - along - up)])
    return columns, rows, weights


def lattice_field_values(keys: Keys, positions: Complexes, distance: float | Floats, count: int) -> Floats:
    """Return the values of `count` independent fields of unit variance for each key, of shape (*keys.shape, count).

    Args:
        keys: The key of each set of fields.
        positions: The points x + iy in metres, which broadcast to the shape of the keys.
        distance: The correlation distance L in metres, which broadcasts likewise.
        count: The number of fields for each key.
    """
    values = np.zeros((*keys.shape, count))
    for index, (side, share) in enumerate(_LATTICES):
        lattice_keys = keys_of(keys, index)
        shifts = uniforms(lattice_keys, 2)  # a random origin makes every point of the ground alike
        columns, rows, weights = _triangles(positions / (side * distance), shifts)
        weights *= np.sqrt(share / (weights**2).sum(axis=0))
        corner_keys, corners = np.unique(keys_of(lattice_keys, columns, rows), return_inverse=True)
        draws = normals(corner_keys, count)  # once for each corner, which nearby positions share
        for corner, weight in zip(corners, weights, strict=True):
            values += weight[..., None] * draws[corner]
    return values
