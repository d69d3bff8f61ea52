"""Eigendecompositions of correlation matrices, which are often singular and sometimes rounded."""

import math
from dataclasses import dataclass, replace

import numpy as np

from core.chunks import checkpoint
from core.errors import InputError, errors_at
from core.numerics.arrays import EPSILON, Complexes, Floats, adjoint
from core.warnings import ResultWarning
from core.work import Work

_GAP = 1e6
"""Eigenvalues this many times above the rounding, with none in between, make up an exact rank."""


@dataclass(frozen=True)
class Eigen:
    """The eigenvalues that stand clear of rounding, falling, and their vectors if asked for."""

    ports: int
    values: Floats
    vectors: Complexes
    floor: float
    """Eigenvalues below this cannot be told from zero, and are left out."""
    doubt: float
    """About how much, in all, the eigenvalues near and below `floor` may be off."""
    repair: float = 0.0
    """How far the matrix had to be moved to be Hermitian and positive semidefinite, if that exceeded rounding."""
    warnings: tuple[ResultWarning, ...] = ()

    def repair_warnings(self, name: str) -> tuple[ResultWarning, ...]:
        message = (
            f"{name} was moved by {self.repair:.2g} to make it Hermitian and positive semidefinite; "
            "eigenvalues of that size are not to be trusted, which matters at high SNR"
        )
        return (ResultWarning("matrix_repaired", message),) if self.repair else ()

    @property
    def exact_rank(self) -> bool:
        """Whether a wide gap separates the eigenvalues kept from those left out, which are then taken as truly zero."""
        return len(self.values) < self.ports and self.values.min(initial=math.inf) > _GAP * self.floor

    def factor(self) -> Complexes:
        """F with F Fᴴ = R, of shape (ports, rank)."""
        return self.vectors * np.sqrt(self.values)

    def matrix(self) -> Complexes:
        """R without its negative eigenvalues."""
        return self.factor() @ self.factor().conj().T

    def root(self) -> Complexes:
        """The Hermitian square root, which unlike `factor` does not depend on the phases that LAPACK picks."""
        return self.factor() @ self.vectors.conj().T


def decompose(
    matrix: Complexes, slack: float, with_vectors: bool = True, moved: float = 0.0, computed: bool = True
) -> Eigen:
    """Decompose a Hermitian matrix. Negative eigenvalues down to -`slack` become zero; any beyond are refused.

    `moved` is how far the matrix has been repaired already. One that was `computed` has rounding in every entry.
    """
    checkpoint()
    values, vectors = np.linalg.eigh(matrix) if with_vectors else (np.linalg.eigvalsh(matrix), matrix[:0])
    deficit, largest = max(0.0, -float(values[0])), float(values[-1])
    noise = 1e-11 * len(matrix) * float(np.abs(matrix.diagonal()).max())
    if deficit > max(noise, min(slack, 0.02 * largest)):
        raise InputError(
            f"the matrix is not positive semidefinite: its eigenvalues run from {values[0]:.3g} to {largest:.3g}, "
            "which rounding does not explain"
        )
    # Negative eigenvalues at the level of rounding show how large the false positive ones are.
    floor = max(8 * EPSILON * largest, 2 * deficit if deficit <= noise else 0.0, 1e-280)
    kept = np.flatnonzero(values > floor)[::-1]
    if computed and not ((values > 32 * floor) & (values <= _GAP * floor)).any():
        kept = np.flatnonzero(values > 32 * floor)[::-1]  # under a gap, the rounding of the entries is all there is
    doubt = 2 * EPSILON * largest + 1.5 * float(np.abs(values[np.abs(values) <= floor]).max(initial=0))
    repair = max(moved, deficit)
    return Eigen(len(matrix), values[kept], vectors[:, kept], floor, doubt, repair if repair > noise else 0.0)


def _decompose_given(matrix: Complexes, with_vectors: bool = True) -> Eigen:
    """Decompose a caller's matrix, repairing what printing it to four decimals can do and refusing anything worse."""
    scale = float(np.abs(matrix).max())
    digits = matrix.view(float) * 1e4
    printed = 0.005 < scale < 1 and np.abs(digits - np.rint(digits)).max() < 1e-6
    rounding = 5e-5 * math.sqrt(2) * (1 if printed else scale)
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
    """The Hermitian square roots of matrices that rounding may have left with small negative eigenvalues."""
    values, vectors = np.linalg.eigh(stack)
    return np.asarray((vectors * np.sqrt(np.maximum(values, 0))[:, None]) @ adjoint(vectors))


def eigen_work(ports: int, with_vectors: bool) -> Work:
    return Work(
        steps=10, entries=100 * ports**2, solver_flops=(16 if with_vectors else 5) * ports**3, peak_memory=12 * ports**2
    )


@dataclass(frozen=True, eq=False)
class GivenMatrix:
    """A caller's own correlation matrix."""

    values: Complexes
    name: str

    @property
    def ports(self) -> int:
        return len(self.values)

    def work(self) -> Work:
        return Work(entries=200 * self.ports**2, peak_memory=19 * self.ports**2)

    def eigen(self, with_vectors: bool = True) -> Eigen:
        with errors_at(self.name):
            eigen = _decompose_given(self.values, with_vectors)
        return replace(eigen, warnings=eigen.repair_warnings(self.name))
