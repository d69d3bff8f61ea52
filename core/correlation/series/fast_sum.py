"""Theorem 1 summed in a cheaper order: the correlation along y from the moments of a product.

sin θ sin φ = (cos(θ - φ) - cos(θ + φ)) / 2, and a Jacobi-Anger expansion of each half gives, with x = 2π distance,

    ρ(x) = Σ J_((k-m)/2)(x/2) J_((k+m)/2)(x/2) t(k) f(m)        over k, m ≥ 0 of the same parity.

Even orders feed the real part, with t = ε Re Θ and f = ± ε Re Φ; odd orders feed the imaginary part, with Im for Re.
ε is 1 for order 0 and otherwise 2, and the sign is (-1)^⌊m/2⌋. Only m up to the band of Φ contributes.
"""

import numpy as np

from core.chunks import chunks
from core.numerics.arrays import Complexes, Floats, Integers, lattice_view
from core.work import Work

_NEGLIGIBLE = 2e-14
"""Of the power. The moments of a named distribution are good to 1e-12."""

_BLOCK = 192
"""Columns of the banded matrix that go into one product."""

_LEAST_GROUP, _MOST_GROUPS = 16, 8
"""Distances share a kernel in groups, since short ones need fewer orders. Smaller groups save nothing."""

_KERNEL_AT_ONCE = 60_000
"""Entries: few enough to stay in the processor's cache."""


def fast_sum(table: Floats, reach: Integers, zenith: Complexes, azimuth: Complexes) -> Complexes:
    """ρ of shape (inputs, distances), for moments Θ and Φ of shape (inputs, orders) and the table J_n(x/2).

    `reach` holds the order, rising, beyond which each column of the table is negligible.
    """
    size, distances = table.shape
    t, f = _real_moments(zenith[:, : 2 * size - 1]), _real_moments(azimuth[:, : 2 * size - 1])
    if len(f) > 1:  # the orders that no input has
        f = f[:, : 1 + np.flatnonzero((np.abs(f) >= _NEGLIGIBLE * np.abs(f[:, :1])).any(axis=0)).max(initial=0)]
    f[:, 2::4] *= -1
    f[:, 3::4] *= -1
    inputs, band = f.shape
    own, shared = size * min(size, band + _BLOCK), band * t.shape[1] / 2 * distances  # entries of a matrix, a kernel
    own_work = Work(steps=6, entries=3 * own, flops=1.6 * own * distances).repeated(inputs)
    if Work(steps=6, entries=1.5 * shared, flops=2 * shared * inputs).operations < own_work.operations:
        groups = chunks(distances, max(_LEAST_GROUP, distances / _MOST_GROUPS))
        return np.hstack([_with_shared_kernel(table[: reach[part][-1] + 1, part], t, f) for part in groups])
    return np.array([_with_own_matrix(table, reach, *pair) for pair in zip(t, f, strict=True)])


def _real_moments(moments: Complexes) -> Floats:
    real = 2 * moments.real
    real[:, 1::2] = 2 * moments.imag[:, 1::2]
    real[:, 0] /= 2
    return real


def _with_own_matrix(table: Floats, reach: Integers, t: Floats, f: Floats) -> Complexes:
    """Σ J_p J_q M[p, q] with M[p, q] = t(q + p) f(q - p) + (-1)^p t(q - p) f(q + p) for q ≥ p.

    Each term is a Hankel times a Toeplitz matrix, both strided views. The second stands for negative p.
    """
    size, band = len(table), len(f)
    padded = np.zeros((2, 3 * size))  # order n stands at size + n
    padded[0, size : size + len(t)], padded[1, size : size + band] = t, f
    result = np.zeros(table.shape[1], complex)
    for block in chunks(size, _BLOCK):
        first = max(0, block.start - band) // 2 * 2
        shape = (block.stop - block.start, block.stop - first)  # M transposed: a row for each q
        sums, differences = size + block.start + first, size + block.start - first
        matrix = lattice_view(padded[0], sums, shape, (1, 1)) * lattice_view(padded[1], differences, shape, (1, -1))
        if block.start + first < band:
            corner = (min(shape[0], band), min(shape[1], band // 2 + 1))
            mirrored = lattice_view(padded[0], differences, corner, (1, -1)) * lattice_view(
                padded[1], sums, corner, (1, 1)
            )
            mirrored[:, 1::2] *= -1
            if first == 0:
                mirrored[:, 0] = 0
            matrix[: corner[0], : corner[1]] += mirrored
        _add_block(result, matrix, table, reach, first, block)
    return result


def _add_block(result: Complexes, matrix: Floats, table: Floats, reach: Integers, first: int, block: slice) -> None:
    """Add Σ J_q J_p matrix[q, p] over q in `block` and p from `first`. Both start at an even order."""
    reached = int(np.searchsorted(reach, block.start))
    result, table = result[reached:], table[:, reached:]
    for parity in (0, 1):
        partial = np.ascontiguousarray(matrix[:, parity::2]) @ table[first + parity : block.stop : 2]
        partial *= table[block]
        result.real += partial[parity::2].sum(axis=0)
        result.imag += partial[1 - parity :: 2].sum(axis=0)


def _with_shared_kernel(table: Floats, t: Floats, f: Floats) -> Complexes:
    """One matrix product for all inputs at each order m, against the kernel J_((k-m)/2) J_((k+m)/2)."""
    size, distances = table.shape
    extended = np.zeros((3 * size, distances))  # order n stands in row size + n
    extended[size : 2 * size] = table
    extended[size:0:-1] = table
    extended[size - 1 : 0 : -2] *= -1
    result = np.zeros((len(t), distances), complex)
    for parity, part in enumerate((result.real, result.imag)):
        t_part, f_part = np.ascontiguousarray(t[:, parity : 2 * size - 1 : 2]), f[:, parity : 2 * size - 1 : 2]
        count = t_part.shape[1]
        for block in chunks(f_part.shape[1], _KERNEL_AT_ONCE / (distances * max(count, len(t)))):
            count = min(t_part.shape[1], size - block.start - parity)  # beyond this, J_((k+m)/2) is negligible
            shape = (block.stop - block.start, count, distances)
            lower = lattice_view(extended, (size - block.start) * distances, shape, (-distances, distances, 1))
            upper = lattice_view(extended, (size + block.start + parity) * distances, shape, (distances, distances, 1))
            part += np.einsum("mud,um->ud", t_part[:, :count] @ (lower * upper), f_part[:, block])
    return result


def dense_sum(table: Floats, reach: Integers, moments: Complexes) -> Complexes:
    """The same sum for the moments of `MomentGrid`, which are no product: t(k) f(m) becomes one entry Z[k, m]."""
    (size, distances), (inputs, _, orders, pairs) = table.shape, moments.shape
    signs = np.resize([4.0, -4.0], pairs)
    # Room on both sides of m makes the entries outside the sum zero, so that both terms are strided views of Z.
    size = min(size, max(orders, 2 * pairs))
    width, rows, columns = 3 * size, min(orders, 2 * size), min(pairs, size)
    result = np.zeros((inputs, distances), complex)
    entries = np.zeros((3 * size, width), float)
    for values, sums in zip(moments[:, :, :rows, :columns], result, strict=True):
        z = entries[size : size + rows, size : size + 2 * columns]
        z[0::2, 0::2] = values[0, 0::2].real * signs[:columns]
        z[1::2, 1::2] = values[1, 1::2].imag * signs[:columns]
        z[0] /= 2
        z[:, 0] /= 2
        for block in chunks(size, _BLOCK // 3):
            shape, start = (
                (block.stop - block.start, block.stop),
                (size + block.start) * (width + 1),
            )  # rows q, columns p
            matrix = lattice_view(entries, start, shape, (width + 1, 1 - width)) * np.resize([1.0, -1.0], shape[1])
            matrix[:, 0] = 0
            matrix += lattice_view(entries, start, shape, (width + 1, width - 1))
            _add_block(sums, matrix, table, reach, 0, block)
    return result
