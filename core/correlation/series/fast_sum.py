"""This module sums the paper's Theorem 1 in a cheaper order, to give the correlation along the y axis.

Write sin θ sin φ = (cos(θ - φ) - cos(θ + φ)) / 2, and expand each half by the Jacobi-Anger formula. With x = 2π times
the distance in wavelengths, and the moments Θ(k) in zenith and Φ(m) in azimuth,

    ρ(x) = Σ J_p(x/2) J_q(x/2) t(k) f(m)        over k, m ≥ 0 of the same parity, p = (k - m)/2, q = (k + m)/2.

Even orders give the real part of ρ, with the *zenith terms* t = ε Re Θ and the *azimuth terms* f = ± ε Re Φ. Odd orders
give the imaginary part, with Im in place of Re. Here ε is 1 for order 0 and otherwise 2, and the sign is (-1)^⌊m/2⌋.

The sum can be grouped in two ways. For few inputs, each is a quadratic form Jᵀ M J in the Bessel functions. For many
inputs, the products J_p J_q are formed once, as a kernel that all of them share.
"""

import numpy as np

from core.chunks import chunks
from core.numerics.arrays import Complexes, Floats, Integers, lattice_view
from core.work import Work

_NEGLIGIBLE = 2e-14
"""Azimuth terms below this fraction of the power are dropped. A named distribution's moments are good to 1e-12."""

_BLOCK = 192
"""The number of orders q in one matrix product. Blocks let the sum skip the zeros outside the band of M."""

_MIN_GROUP_SIZE = 16
"""Distances share a kernel in groups, since short ones need fewer orders. Smaller groups than this save nothing."""

_MAX_GROUPS = 8
"""More groups than this save nothing either."""

_KERNEL_AT_ONCE = 100_000
"""A chunk of this many entries of the kernel stays in the processor's cache."""


def fast_sum(bessel: Floats, last_orders: Integers, zenith: Complexes, azimuth: Complexes) -> Complexes:
    """Return ρ for separable moments W(k, m) = Θ(k) Φ(m), of shape (inputs, distances).

    Args:
        bessel: The table J_n(x/2), of shape (orders, distances), for increasing distances.
        last_orders: The order beyond which each column of the table is negligible, of shape (distances,).
        zenith: The moments Θ from order 0, of shape (inputs, orders).
        azimuth: The moments Φ from order 0, of shape (inputs, orders).
    """
    moment_count = 2 * len(bessel) - 1
    zenith_terms = _real_terms(zenith[:, :moment_count])
    azimuth_terms = _azimuth_terms(azimuth[:, :moment_count])
    if _shared_kernel_is_quicker(bessel, zenith_terms, azimuth_terms):
        distances = bessel.shape[1]
        groups = chunks(distances, max(_MIN_GROUP_SIZE, distances / _MAX_GROUPS))
        group_tables = (bessel[: last_orders[group][-1] + 1, group] for group in groups)
        return np.hstack([_sum_by_shared_kernel(table, zenith_terms, azimuth_terms) for table in group_tables])
    inputs = zip(zenith_terms, azimuth_terms, strict=True)
    return np.array([_sum_by_quadratic_form(bessel, last_orders, *terms) for terms in inputs])


def _real_terms(moments: Complexes) -> Floats:
    """Return ε times the real part of each even moment, and ε times the imaginary part of each odd one."""
    terms = 2 * moments.real
    terms[:, 1::2] = 2 * moments.imag[:, 1::2]
    terms[:, 0] /= 2
    return terms


def _azimuth_terms(moments: Complexes) -> Floats:
    """Return f(m) with its sign. For several inputs, the high orders that are negligible in all are dropped."""
    terms = _real_terms(moments)
    if len(terms) > 1:
        is_significant = (np.abs(terms) >= _NEGLIGIBLE * np.abs(terms[:, :1])).any(axis=0)
        terms = terms[:, : 1 + np.flatnonzero(is_significant).max(initial=0)]
    terms[:, 2::4] *= -1
    terms[:, 3::4] *= -1
    return terms


# One input at a time, as a quadratic form


def _sum_by_quadratic_form(
    bessel: Floats, last_orders: Integers, zenith_terms: Floats, azimuth_terms: Floats
) -> Complexes:
    """Return one input's ρ = Σ J_q J_p M[q, p] over q ≥ p ≥ 0, of shape (distances,).

    M[q, p] = t(q + p) f(q - p) + (-1)^p t(q - p) f(q + p). The second term stands for the order -p, so it is absent
    for p = 0. M is banded, since f ends at its last significant order.
    """
    orders = len(bessel)
    band = len(azimuth_terms)
    padded = np.zeros((2, 3 * orders))  # t and f with zeros on both sides; order n has the index orders + n
    padded[0, orders : orders + len(zenith_terms)] = zenith_terms
    padded[1, orders : orders + band] = azimuth_terms
    correlation = np.zeros(bessel.shape[1], complex)
    for q_range in chunks(orders, _BLOCK):
        first_p = max(0, q_range.start - band) // 2 * 2
        block = _separable_block(padded, band, q_range, first_p)
        _add_quadratic_form(correlation, block, bessel, last_orders, q_range, first_p)
    return correlation


def _separable_block(padded: Floats, band: int, q_range: slice, first_p: int) -> Floats:
    """Return M[q, p] for q in `q_range`, and for p from `first_p` to the end of that range.

    A function of q + p is a Hankel matrix and a function of q - p is a Toeplitz matrix, so both are strided views.
    """
    t, f = padded
    order_zero = len(t) // 3
    first_sum = order_zero + q_range.start + first_p
    first_difference = order_zero + q_range.start - first_p
    shape = (q_range.stop - q_range.start, q_range.stop - first_p)
    block: Floats = lattice_view(t, first_sum, shape, (1, 1)) * lattice_view(f, first_difference, shape, (1, -1))
    if q_range.start + first_p < band:  # elsewhere f(q + p) is zero
        corner = (min(shape[0], band), min(shape[1], band // 2 + 1))
        negative_p = lattice_view(t, first_difference, corner, (1, -1)) * lattice_view(f, first_sum, corner, (1, 1))
        negative_p[:, 1::2] *= -1
        if first_p == 0:
            negative_p[:, 0] = 0
        block[: corner[0], : corner[1]] += negative_p
    return block


def _add_quadratic_form(
    correlation: Complexes, block: Floats, bessel: Floats, last_orders: Integers, q_range: slice, first_p: int
) -> None:
    """Add Σ J_q J_p block[q, p] to `correlation`: to its real part for even q - p, and to its imaginary part for odd.

    Both q and p must start at an even order. Distances that are too short to need these orders are skipped.
    """
    first_distance = int(np.searchsorted(last_orders, q_range.start))
    correlation = correlation[first_distance:]
    bessel = bessel[:, first_distance:]
    for parity in (0, 1):  # of p
        by_q = np.ascontiguousarray(block[:, parity::2]) @ bessel[first_p + parity : q_range.stop : 2]
        by_q *= bessel[q_range]
        correlation.real += by_q[parity::2].sum(axis=0)
        correlation.imag += by_q[1 - parity :: 2].sum(axis=0)


# Many inputs at once, with a shared kernel


def _with_negative_orders(bessel: Floats) -> Floats:
    """Return the table extended by J_-n = (-1)^n J_n, and by zeros above. Order n is in row `len(bessel)` + n."""
    orders, distances = bessel.shape
    extended = np.zeros((3 * orders, distances))
    extended[orders : 2 * orders] = bessel
    extended[orders:0:-1] = bessel
    extended[orders - 1 : 0 : -2] *= -1
    return extended


def _kernel(extended: Floats, parity: int, m_range: slice, k_count: int) -> Floats:
    """Return J_((k-m)/2) J_((k+m)/2), of shape (k, m, distances). Both axes count only the orders of one `parity`."""
    order_zero = len(extended) // 3
    distances = extended.shape[1]
    shape = (k_count, m_range.stop - m_range.start, distances)
    j_p = lattice_view(extended, (order_zero - m_range.start) * distances, shape, (distances, -distances, 1))
    j_q = lattice_view(extended, (order_zero + m_range.start + parity) * distances, shape, (distances, distances, 1))
    return np.asarray(j_p * j_q)


def _sum_by_shared_kernel(bessel: Floats, zenith_terms: Floats, azimuth_terms: Floats) -> Complexes:
    """Return ρ, of shape (inputs, distances). One matrix product sums over k for all the inputs and many m."""
    orders, distances = bessel.shape
    inputs = len(zenith_terms)
    extended = _with_negative_orders(bessel)
    correlation = np.zeros((inputs, distances), complex)
    for parity, real_or_imag in enumerate((correlation.real, correlation.imag)):
        t = np.ascontiguousarray(zenith_terms[:, parity : 2 * orders - 1 : 2])
        f = azimuth_terms[:, parity : 2 * orders - 1 : 2]
        for m_range in chunks(f.shape[1], _KERNEL_AT_ONCE / (distances * max(t.shape[1], inputs))):
            k_count = min(t.shape[1], orders - m_range.start - parity)  # beyond this, J_((k+m)/2) is negligible
            kernel = _kernel(extended, parity, m_range, k_count)
            by_m = t[:, :k_count] @ kernel.reshape(k_count, kernel.shape[1] * distances)
            real_or_imag += (f[:, None, m_range] @ by_m.reshape(inputs, -1, distances))[:, 0]
    return correlation


# Moments that are not separable


def dense_sum(bessel: Floats, last_orders: Integers, moments: Complexes) -> Complexes:
    """Return ρ for moments that are not separable, of shape (inputs, distances). One term Z[k, m] replaces t(k) f(m).

    Args:
        bessel: The table J_n(x/2), of shape (orders, distances), for increasing distances.
        last_orders: The order beyond which each column of the table is negligible, of shape (distances,).
        moments: The moments as `MomentGrid` defines them, of shape (inputs, parity, orders k, pairs of orders m).
    """
    inputs, _, k_count, pairs = moments.shape
    orders = min(len(bessel), max(k_count, 2 * pairs))
    k_count = min(k_count, 2 * orders)
    pairs = min(pairs, orders)
    padded = np.zeros((3 * orders, 3 * orders))  # Z with zeros on all sides; order n has the index orders + n
    terms = padded[orders : orders + k_count, orders : orders + 2 * pairs]
    correlations = np.zeros((inputs, bessel.shape[1]), complex)
    for input_moments, correlation in zip(moments[:, :, :k_count, :pairs], correlations, strict=True):
        _write_joint_terms(terms, input_moments)
        for q_range in chunks(orders, _BLOCK // 3):
            _add_quadratic_form(correlation, _joint_block(padded, q_range), bessel, last_orders, q_range, 0)
    return correlations


def _write_joint_terms(terms: Floats, moments: Complexes) -> None:
    """Write Z[k, m] into `terms`, with the factors ε and the signs of t and f. Entries of mixed parity stay zero."""
    factors = np.full(moments.shape[2], 4.0)
    factors[1::2] = -4.0
    terms[0::2, 0::2] = moments[0, 0::2].real * factors
    terms[1::2, 1::2] = moments[1, 1::2].imag * factors
    terms[0] /= 2
    terms[:, 0] /= 2


def _joint_block(padded: Floats, q_range: slice) -> Floats:
    """Return M[q, p] = Z[q + p, q - p] + (-1)^p Z[q - p, q + p] for q in `q_range`, and p from 0 to its end."""
    width = len(padded)
    shape = (q_range.stop - q_range.start, q_range.stop)
    start = (width // 3 + q_range.start) * (width + 1)  # the flat index of Z[q, q] for the first q
    block: Floats = lattice_view(padded, start, shape, (width + 1, 1 - width)) * np.resize([1.0, -1.0], shape[1])
    block[:, 0] = 0  # p = 0 has no negative twin
    block += lattice_view(padded, start, shape, (width + 1, width - 1))
    return block


# Counts of work


def _shared_kernel_is_quicker(bessel: Floats, zenith_terms: Floats, azimuth_terms: Floats) -> bool:
    orders, distances = bessel.shape
    inputs, band = azimuth_terms.shape
    matrix_entries = orders * min(orders, band + _BLOCK)
    kernel_entries = band * zenith_terms.shape[1] / 2 * distances
    by_matrix = Work(steps=6, entries=3 * matrix_entries, flops=1.6 * matrix_entries * distances).repeated(inputs)
    by_kernel = Work(steps=6, entries=1.5 * kernel_entries, flops=2 * kernel_entries * inputs)
    return by_kernel.operations < by_matrix.operations
