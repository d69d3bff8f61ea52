"""This module decomposes correlation matrices, which are often singular and sometimes rounded."""

import math
from dataclasses import dataclass, replace

import numpy as np

from core.chunks import checkpoint
from core.errors import InputError, errors_at
from core.numerics.arrays import EPSILON, Complexes, Floats, adjoint
from core.warnings import ResultWarning
from core.work import Work

_GAP = 1e6
"""The rank counts as exact if the eigenvalues are this many times above rounding, with none in between."""


_ENTRY_NOISE = 1e-11
"""The error that a computed entry may have, relative to the largest diagonal entry, without counting as a repair."""

_MAX_NEGATIVE_FRACTION = 0.02
"""A negative eigenvalue beyond this fraction of the largest is refused, whatever slack the caller allows."""

_MIN_FLOOR = 1e-280
"""Eigenvalues below this are too close to underflow to be used."""

_FLOOR_MARGIN = 32
"""The rounding of a computed matrix's entries can make false eigenvalues of up to this many times the floor."""


@dataclass(frozen=True)
class Eigen:
    """The eigenvalues of a matrix R that are clearly above rounding, in decreasing order."""

    ports: int
    values: Floats
    vectors: Complexes
    """The eigenvectors, of shape (ports, rank). The array is empty if they were not asked for."""
    floor: float
    """The level below which an eigenvalue cannot be told from zero, and is left out."""
    error_bound: float
    """An estimate of the total error of the eigenvalues near and below `floor`."""
    repair: float = 0.0
    """The distance that the matrix was moved to make it Hermitian and positive semidefinite, if above rounding."""
    warnings: tuple[ResultWarning, ...] = ()

    def repair_warnings(self, name: str) -> tuple[ResultWarning, ...]:
        """Return the warning that the matrix called `name` was repaired, or nothing if it was not."""
        message = (
            f"{name} was moved by {self.repair:.2g} to make it Hermitian and positive semidefinite; "
            "eigenvalues of that size are not to be trusted, which matters at high SNR"
        )
        return (ResultWarning("matrix_repaired", message),) if self.repair else ()

    @property
    def exact_rank(self) -> bool:
        """Whether a wide gap separates these eigenvalues from those left out, which are then taken as truly zero."""
        return len(self.values) < self.ports and self.values.min(initial=math.inf) > _GAP * self.floor

    def factor(self) -> Complexes:
        """Return F with F Fᴴ = R, of shape (ports, rank)."""
        return self.vectors * np.sqrt(self.values)

    def matrix(self) -> Complexes:
        """Return R without its negative and negligible eigenvalues."""
        return self.factor() @ self.factor().conj().T

    def root(self) -> Complexes:
        """Return the Hermitian square root of R.

        Unlike `factor`, it does not depend on the phases that LAPACK picks.
        """
        return self.factor() @ self.vectors.conj().T


def decompose(
    matrix: Complexes, slack: float, with_vectors: bool = True, prior_repair: float = 0.0, computed: bool = True
) -> Eigen:
    """Return the eigendecomposition of a Hermitian matrix, or refuse one that is not positive semidefinite.

    Args:
        matrix: The matrix, of shape (ports, ports).
        slack: Negative eigenvalues down to minus this are set to zero.
        with_vectors: Whether to compute the eigenvectors too.
        prior_repair: The distance that the matrix has been moved already.
        computed: Whether the matrix was computed here, so that every entry has a rounding error.
    """
    checkpoint()
    values, vectors = np.linalg.eigh(matrix) if with_vectors else (np.linalg.eigvalsh(matrix), matrix[:0])
    deficit = max(0.0, -float(values[0]))
    largest = float(values[-1])
    noise = _ENTRY_NOISE * len(matrix) * float(np.abs(matrix.diagonal()).max())
    if deficit > max(noise, min(slack, _MAX_NEGATIVE_FRACTION * largest)):
        raise InputError(
            f"the matrix is not positive semidefinite: its eigenvalues run from {values[0]:.3g} to {largest:.3g}, "
            "which rounding does not explain"
        )
    # Negative eigenvalues at the level of rounding show how large the false positive ones are.
    floor = max(8 * EPSILON * largest, 2 * deficit if deficit <= noise else 0.0, _MIN_FLOOR)
    significant = np.flatnonzero(values > floor)[::-1]
    if computed and not ((values > _FLOOR_MARGIN * floor) & (values <= _GAP * floor)).any():
        # What lies below such a gap comes only from the rounding of the entries.
        significant = np.flatnonzero(values > _FLOOR_MARGIN * floor)[::-1]
    error_bound = 2 * EPSILON * largest + 1.5 * float(np.abs(values[np.abs(values) <= floor]).max(initial=0))
    repair = max(prior_repair, deficit)
    return Eigen(
        len(matrix), values[significant], vectors[:, significant], floor, error_bound, repair if repair > noise else 0.0
    )


def _decompose_given(matrix: Complexes, with_vectors: bool = True) -> Eigen:
    """Decompose a caller's matrix, repairing what printing it to four decimals can do and refusing anything worse."""
    scale = float(np.abs(matrix).max())
    digits = matrix.view(float) * 1e4
    is_printed = 0.005 < scale < 1 and np.abs(digits - np.rint(digits)).max() < 1e-6
    rounding = 5e-5 * math.sqrt(2) * (1 if is_printed else scale)
    skew = np.abs(matrix - matrix.conj().T)
    if skew.max() > 2.001 * rounding:
        row, column = np.unravel_index(skew.argmax(), skew.shape)
        raise InputError(
            f"the matrix is not Hermitian: entry [{row}][{column}] differs from the conjugate of [{column}][{row}] by "
            f"{skew.max():.3g}; send a symmetric real part and an antisymmetric imag part"
        )
    slack = rounding * min(len(matrix), 8 * math.sqrt(len(matrix)))
    try:
        return decompose((matrix + matrix.conj().T) / 2, slack, with_vectors, float(skew.max()) / 2, computed=False)
    except InputError as error:
        raise InputError(f"{error}; send a correlation matrix, with more decimals if it was printed") from None


def clipped_roots(stack: Complexes) -> Complexes:
    """Return the Hermitian square roots of a `stack` of matrices, with negative eigenvalues set to zero."""
    values, vectors = np.linalg.eigh(stack)
    return np.asarray((vectors * np.sqrt(np.maximum(values, 0))[:, None]) @ adjoint(vectors))


def hermitian_root(covariance: Complexes) -> Complexes:
    """Return the Hermitian square root of a `covariance`, with any negative eigenvalues taken as zero."""
    return decompose(covariance, math.inf).root()


def eigen_work(ports: int, with_vectors: bool) -> Work:
    """Return the work of decomposing a matrix of this many `ports`, with its eigenvectors if `with_vectors`."""
    return Work(
        steps=10, entries=100 * ports**2, solver_flops=(16 if with_vectors else 5) * ports**3, peak_memory=12 * ports**2
    )


@dataclass(frozen=True, eq=False)
class GivenMatrix:
    """A correlation matrix that the caller sent, with the `name` that warnings and errors use for it."""

    values: Complexes
    name: str

    @property
    def ports(self) -> int:
        return len(self.values)

    def work(self) -> Work:
        return Work(entries=200 * self.ports**2, peak_memory=19 * self.ports**2)

    def eigen(self, with_vectors: bool = True) -> Eigen:
        """Return the eigenvalues, and the eigenvectors if `with_vectors`. Errors from printing are repaired."""
        with errors_at(self.name):
            eigen = _decompose_given(self.values, with_vectors)
        return replace(eigen, warnings=eigen.repair_warnings(self.name))
