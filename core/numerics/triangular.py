"""This module inverts stacks of triangular matrices, for which NumPy has only the inverse of a general matrix."""

import numpy as np

from core.numerics.arrays import Complexes

_LARGEST_BLOCK = 16
"""NumPy's general inverse is the quicker up to this size."""


def inverse_of_lower(lower: Complexes) -> Complexes:
    """Return the inverse of each `lower` triangular matrix, in the shape (..., n, n).

    The inverse of [[A, 0], [B, C]] is [[A⁻¹, 0], [-C⁻¹ B A⁻¹, C⁻¹]], so most of the work is matrix products.
    """
    size = lower.shape[-1]
    if size <= _LARGEST_BLOCK:
        return np.asarray(np.linalg.inv(lower))
    half = size // 2
    inverse = np.zeros_like(lower)
    inverse[..., :half, :half] = inverse_of_lower(lower[..., :half, :half])
    inverse[..., half:, half:] = inverse_of_lower(lower[..., half:, half:])
    inverse[..., half:, :half] = -inverse[..., half:, half:] @ lower[..., half:, :half] @ inverse[..., :half, :half]
    return inverse
