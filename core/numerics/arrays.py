"""This module names NumPy's array types, and gives small helpers for stacks of matrices."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Complexes = NDArray[np.complexfloating[Any, Any]]
Integers = NDArray[np.integer[Any]]
Bools = NDArray[np.bool_]
Objects = NDArray[np.object_]
Rows = slice | Integers | Bools
"""An index that picks some items along the first axis."""

EPSILON = float(np.finfo(float).eps)

TINY = 1e-300
"""A positive number far below any power. It keeps a quotient or a logarithm finite where the power is zero."""


def objects(items: Sequence[object]) -> Objects:
    """Return `items` as an array of shape (items,), so that they can be indexed like numbers."""
    return np.fromiter(items, object, len(items))


def indices_by_key(keys: Iterable[int]) -> dict[int, list[int]]:
    """Return the indices at which each distinct one of the `keys` stands, in the order of their first use."""
    indices: dict[int, list[int]] = {}
    for index, key in enumerate(keys):
        indices.setdefault(key, []).append(index)
    return indices


def adjoint(matrices: Complexes) -> Complexes:
    """Return the conjugate transpose of each of the `matrices` in a stack."""
    return matrices.conj().swapaxes(-1, -2)


def squared(values: Complexes | Floats) -> Floats:
    """Return the squared magnitude of each of the `values`."""
    return np.asarray(values.real**2 + values.imag**2)


def quotient(numerator: Floats | float, denominator: Floats | float | np.floating[Any]) -> Floats:
    """Return the quotient of each pair of entries, but 0 where the `denominator` is 0."""
    result = np.zeros(np.broadcast_shapes(np.shape(numerator), np.shape(denominator)))
    return np.asarray(np.divide(numerator, denominator, out=result, where=denominator != 0))


def lattice_view(values: NDArray[Any], start: int, shape: tuple[int, ...], steps: tuple[int, ...]) -> NDArray[Any]:
    """Return a view of this `shape` with `view[i, j, ...] = values.flat[start + i * steps[0] + j * steps[1] + ...]`.

    Steps of (1, 1) give a Hankel matrix, and (1, -1) a Toeplitz matrix. `values` must be contiguous. NumPy checks the
    bounds.
    """
    size = values.itemsize
    return np.ndarray(shape, values.dtype, values, start * size, tuple(step * size for step in steps))


def diagonal_means(matrices: Complexes) -> Floats:
    """Return the mean diagonal of Hermitian `matrices` of shape (rows, n, n)."""
    return np.asarray(matrices.diagonal(axis1=1, axis2=2).real.mean(axis=1))


def summed_outer_products(rows: Complexes) -> Complexes:
    """Return Σ x xᴴ over the `rows` x, which have the shape (..., rows, n).

    NumPy computes only one half of a real product Xᵀ X, so this takes half the operations of the complex product.
    """
    parts = np.ascontiguousarray(rows, complex).view(float)
    products = parts.mT @ parts
    sums = np.empty((*rows.shape[:-2], rows.shape[-1], rows.shape[-1]), complex)
    np.add(products[..., ::2, ::2], products[..., 1::2, 1::2], out=sums.real)
    np.subtract(products[..., 1::2, ::2], products[..., ::2, 1::2], out=sums.imag)
    return sums


def trace_products(left: Complexes, right: Complexes) -> Floats:
    """Return tr(A_i B_j) for two stacks of Hermitian matrices, `left` and `right`, in the shape (i, j)."""
    rows, columns = (np.ascontiguousarray(stack).view(float).reshape(len(stack), -1) for stack in (left, right))
    return np.asarray(np.dot(rows, columns.T))  # unlike @, this lets other threads run even for a small result
