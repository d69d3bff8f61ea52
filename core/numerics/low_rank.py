"""This module factorises correlation matrices as R ≈ F Fᴴ, so that h = F w has the covariance R for a white w."""

from typing import NamedTuple

import numpy as np

from core.numerics.arrays import Complexes, Floats
from core.numerics.eigen import eigen_work
from core.work import Work

_LARGE_ENTRY = 0.6
"""An eigenvector's phase is set by its first entry that has at least this share of the largest magnitude. The largest
itself would not do: a symmetric array has two of them, and rounding would choose."""


class LowRankFactors(NamedTuple):
    """The factors of some matrices R. The columns of F are the leading eigenvectors, each times √eigenvalue.

    By the theorem of Eckart and Young, F Fᴴ is the nearest matrix of its rank to R.
    """

    values: Complexes
    """The factors F, with the strongest column first. Shape (matrices, ports, rank)."""
    power_share: Floats
    """The share tr(F Fᴴ) / tr R, which is 1 for a zero matrix. Shape (matrices,)."""
    lowest_eigenvalue: Floats
    """The lowest eigenvalue of each R. If it is negative, F Fᴴ has zero in its place. Shape (matrices,)."""


def _with_fixed_phases(vectors: Complexes) -> Complexes:
    """Return columns of eigenvectors with phases that do not depend on LAPACK. Shape (matrices, ports, rank)."""
    magnitudes = np.abs(vectors)
    first_large = (magnitudes >= _LARGE_ENTRY * magnitudes.max(axis=1, keepdims=True)).argmax(axis=1, keepdims=True)
    references = np.take_along_axis(vectors, first_large, axis=1)
    return np.asarray(vectors * (references.conj() / np.abs(references)))


def low_rank_factors(matrices: Complexes, rank: int) -> LowRankFactors:
    """Return factors with `rank` columns, of Hermitian `matrices` of shape (matrices, ports, ports)."""
    eigenvalues, eigenvectors = np.linalg.eigh(matrices)
    kept = np.maximum(eigenvalues[:, ::-1][:, :rank], 0)
    values = _with_fixed_phases(eigenvectors[..., ::-1][..., :rank]) * np.sqrt(kept)[:, None]
    traces = eigenvalues.sum(axis=1)
    power_share = np.divide(kept.sum(axis=1), traces, out=np.ones(len(traces)), where=traces > 0)
    return LowRankFactors(values, np.minimum(power_share, 1), eigenvalues[:, 0])


def factor_work(ports: int) -> Work:
    """Return the work of one factor, among many that are found together."""
    return eigen_work(ports, with_vectors=True)._replace(steps=0.5)
