"""The traces that the RZF fixed point needs, for T = (Σ load_j Θ_j + ζ I)⁻¹ and N ports:

    e_k = tr(Θ_k T) / N        v_k = tr(Θ_k T²) / N        B_jk = tr(Θ_j T Θ_k T) / N

`LagTraces` is fast, and never forms a user's matrix. `FactorTraces` takes any matrices and keeps its digits when they
are singular. Both say how far rounding can have moved each trace.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple, Protocol

import numpy as np
from scipy import fft
from scipy.linalg import lapack

from core.chunks import checkpoint, chunks
from core.correlation.eigen import Eigen
from core.correlation.lattice import Lattice
from core.correlation.matrices import Correlation
from core.errors import BeyondPrecision
from core.numerics.arrays import EPSILON, Complexes, Floats


class Traces(NamedTuple):
    e: Floats
    v: Floats
    b: Floats


class TraceSource(Protocol):
    ports: int
    mean_powers: Floats
    """tr(Θ_k) / N."""

    def evaluate(self, loads: Floats, regularization: float) -> tuple[Traces, Traces]:
        """The traces, and estimates of their errors."""


def _cholesky(matrix: Complexes, regularization: float) -> Complexes:
    """Upper U with Uᴴ U = matrix + ζ I."""
    try:
        return np.linalg.cholesky(matrix + regularization * np.eye(len(matrix)), upper=True)
    except np.linalg.LinAlgError:
        raise BeyondPrecision("the resolvent is singular to rounding") from None


def _inverse(upper: Complexes) -> Complexes:
    """SciPy's triangular inverse is the faster, but holds the interpreter: only NumPy's is fit for a large matrix."""
    return np.asarray(lapack.ztrtri(upper)[0] if len(upper) <= 512 else np.linalg.inv(upper))


class LagTraces:
    """For arrays on a full grid, polarised or not.

    A matrix that depends on the lag alone is A diag(w) Aᴴ, where A holds the plane waves of a DFT twice as long as
    the array and w is the real DFT of the lags. With G = Aᴴ T A, again a DFT, e = w · diag(G) and B = w |G|² wᵀ.
    Two slants take three such sets of waves: on the first slant, on the second, and on both.
    """

    def __init__(self, layout: Lattice, users: Sequence[Correlation], gains: Floats) -> None:
        self.layout, self.sides = layout, (layout.grid.rows, layout.grid.columns)
        self.lags = np.array([user.lags for user in users]) * gains[:, None, None, None]
        self.slants = (self.lags.shape[1] + 1) // 2
        self.ports = self.slants * layout.grid.count
        self.mean_powers = self.lags[:, [0, -1], layout.origin[0], layout.origin[1]].real.mean(axis=1)
        self.sizes = (fft.next_fast_len(layout.shape[0]), fft.next_fast_len(layout.shape[1]))
        padded = np.zeros((*self.lags.shape[:2], *self.sizes), complex)
        padded[..., : layout.shape[0], : layout.shape[1]] = self.lags
        spectrum = fft.fft2(np.roll(padded, np.negative(layout.origin), axis=(2, 3)), norm="forward")
        weights = spectrum.real.reshape(len(users), self.lags.shape[1], -1).transpose(1, 0, 2).copy()
        weights[0::2] -= weights[1:2].sum(axis=0)
        self.weights = weights
        self.wave_slants = [(0,)] if self.slants == 1 else [(0,), (0, 1), (1,)]
        # About the Frobenius norm of the rounding error of each Θ_k.
        self.noise = 16 * EPSILON * math.sqrt(self.ports) * np.linalg.norm(self.lags.reshape(len(users), -1), axis=1)

    def _transformed(self, block: Complexes) -> Complexes:
        """Aᴴ block A."""
        result = block.reshape(*self.sides, *self.sides)
        for axis in (0, 1, 2, 3):
            if (size := self.sizes[axis % 2]) > 1:
                result = fft.fft(result, size, axis) if axis < 2 else fft.ifft(result, size, axis, norm="forward")
        return result.reshape(math.prod(self.sizes), -1)

    def evaluate(self, loads: Floats, regularization: float) -> tuple[Traces, Traces]:
        total = Correlation(self.layout, np.tensordot(loads.astype(complex), self.lags, axes=1), 0, 0).matrix()
        half = _inverse(_cholesky(total, regularization))
        resolvent = half @ half.conj().T
        side = self.layout.grid.count
        blocks = resolvent.reshape(self.slants, side, self.slants, side)
        count, waves = len(loads), math.prod(self.sizes)
        e, v, b, b_size = np.zeros(count), np.zeros(count), np.zeros((count, count)), np.zeros((count, count))
        for weights, left in zip(self.weights, self.wave_slants, strict=True):
            for others, right in zip(self.weights, self.wave_slants, strict=True):
                checkpoint()
                gram = self._transformed(np.asarray(sum(blocks[i, :, j] for i in left for j in right)))
                power = gram.real**2 + gram.imag**2
                b += weights @ power @ others.T
                b_size += np.abs(weights) @ power @ np.abs(others).T
                if left == right:
                    e += weights @ gram.diagonal().real
                if len(right) == 1:  # these waves together resolve the identity
                    v += weights @ power.sum(axis=1) / waves
        e, v, b = e / self.ports, v / self.ports, b / self.ports
        size = float(np.linalg.norm(resolvent))
        inversion = EPSILON * (4 + float(np.linalg.norm(total)) * size / math.sqrt(self.ports))
        coupling = np.outer(self.noise, np.abs(v))
        errors = Traces(
            self.noise * size / self.ports + inversion * np.abs(e),
            self.noise * size**2 / self.ports + inversion * np.abs(v),
            coupling + coupling.T + 2 * EPSILON * b_size / self.ports + inversion * np.abs(b),
        )
        return Traces(e, v, b), errors


def stack_factors(users: Sequence[Eigen], gains: Floats) -> Complexes:
    """F_kᵀ with F_k F_kᴴ = Θ_k, padded with zeros to the highest rank: shape (users, rank, ports)."""
    stack = np.zeros((len(users), max(1, *(len(user.values) for user in users)), users[0].ports), complex)
    for target, user, gain in zip(stack, users, gains, strict=True):
        target[: len(user.values)] = math.sqrt(gain) * user.factor().T
    return stack


class FactorTraces:
    """Works on factors of Θ_k and of T, so that every trace is a sum of squares and a null space stays null."""

    def __init__(self, users: Sequence[Eigen], gains: Floats) -> None:
        self.ports = users[0].ports
        self.factors = stack_factors(users, gains)
        self.mean_powers = gains * np.array([user.values.sum() for user in users]) / self.ports
        exact = np.array([user.exact_rank for user in users])
        self.hidden = np.where(exact, 0, gains * np.array([user.doubt for user in users]))
        self.rounding = np.where(exact, EPSILON * self.mean_powers, 0)

    def _resolvent_factor(self, loads: Floats, regularization: float) -> Complexes:
        """W with W Wᴴ the conjugate of T. QR costs more than Cholesky, but does not square the condition number."""
        rows = (self.factors * np.sqrt(loads)[:, None, None]).reshape(-1, self.ports)
        if loads @ self.mean_powers * self.ports < 1e4 * regularization:
            upper = _cholesky(rows.conj().T @ rows, regularization)
        else:
            upper = np.diag(np.full(self.ports, math.sqrt(regularization), complex))
            for part in chunks(len(rows), max(self.ports, min(4096, 5e7 / self.ports**2))):
                upper = np.asarray(np.linalg.qr(np.concatenate([rows[part], upper]), mode="r"))
        return _inverse(upper)

    def evaluate(self, loads: Floats, regularization: float) -> tuple[Traces, Traces]:
        count, ports = len(loads), self.ports
        whitener = self._resolvent_factor(loads, regularization)
        e, v, squares = np.empty(count), np.empty(count), np.empty((count, ports, ports))
        adjoint = whitener.conj().T.copy()
        for user, factor in enumerate(self.factors):
            checkpoint()
            whitened = factor @ whitener
            square = whitened.conj().T @ whitened
            squares[user] = square.real + square.imag  # a real matrix with the inner products of the Hermitian one
            e[user], v[user] = square.trace().real / ports, np.linalg.norm(whitened @ adjoint) ** 2 / ports
        flat = squares.reshape(count, -1)
        b = flat @ flat.T / ports
        # A bound on the norm of T, and a close one when it matters: when ζ alone keeps T finite.
        norm = min(1 / regularization, float(np.linalg.norm(whitener)) ** 2)
        coupling, own = np.outer(self.hidden, v), np.sqrt(b.diagonal())
        errors = Traces(
            (self.hidden / ports + self.rounding) * norm + 2 * EPSILON * e,
            (self.hidden / ports + 16 * EPSILON * self.rounding) * norm**2,
            (coupling + coupling.T) / ports + 2 * EPSILON * np.outer(own, own),
        )
        return Traces(e, v, b), errors
