"""The traces that the RZF fixed point needs, for T = (Σ load_j Θ_j + ζ I)⁻¹ and N ports:

    e_k = tr(Θ_k T) / N        v_k = tr(Θ_k T²) / N        B_jk = tr(Θ_j T Θ_k T) / N

`LagTraces` is fast, and never forms a user's matrix. `FactorTraces` takes any matrices and keeps its digits when they
are singular. Both say how far rounding can have moved each trace.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray
from scipy import fft
from scipy.linalg import lapack

from core.chunks import checkpoint, chunks
from core.correlation.layouts.arrangements import Lattice
from core.errors import BeyondPrecision
from core.numerics.arrays import EPSILON, Complexes, Floats, adjoint
from core.numerics.eigen import Eigen
from core.numerics.phasors import cos_sin

_ENTRIES_AT_ONCE = 20_000
"""Of the users' matrices: few enough to stay in the processor's cache."""


class Traces(NamedTuple):
    e: Floats
    v: Floats
    b: Floats


class Errors(NamedTuple):
    """Of the traces. That of B takes as long as B itself, so it is left to whoever needs it."""

    e: Floats
    v: Floats
    b: Callable[[], Floats]


class TraceSource(Protocol):
    ports: int
    mean_powers: Floats
    """tr(Θ_k) / N."""

    def evaluate(self, loads: Floats, regularization: float) -> tuple[Traces, Errors]:
        """The traces, and estimates of their errors."""


def _squared_norms(stack: Complexes) -> Floats:
    flat = stack.reshape(len(stack), -1).view(float)
    return np.asarray(np.vecdot(flat, flat))


def _cholesky(matrix: NDArray[Any], regularization: float) -> NDArray[Any]:
    """Upper U with Uᴴ U = matrix + ζ I."""
    try:
        return np.linalg.cholesky(matrix + regularization * np.eye(len(matrix)), upper=True)
    except np.linalg.LinAlgError:
        raise BeyondPrecision("the resolvent is singular to rounding") from None


def _inverse(upper: NDArray[Any]) -> NDArray[Any]:
    """SciPy's triangular inverse is the faster, but holds the interpreter: only NumPy's is fit for a large matrix."""
    invert = lapack.ztrtri if np.iscomplexobj(upper) else lapack.dtrtri
    return np.asarray(invert(upper)[0] if len(upper) <= 512 else np.linalg.inv(upper))


def _real_waves(rows: int, columns: int) -> Floats:
    """Of shape (sites, waves). Phases are reduced as whole numbers, so that they are exact however long the array."""
    down, across = (
        np.outer(2 * np.arange(n) - n + 1, np.arange(2 * n - 1)) % (4 * n - 2) * (math.pi / (2 * n - 1))
        for n in (rows, columns)
    )
    return np.asarray(np.add(*cos_sin(down[:, None, :, None] + across[:, None]))).reshape(rows * columns, -1)


def _squared_grams(whitened: Sequence[Floats]) -> Iterator[tuple[int, int, Floats]]:
    """G², entry by entry, for each pair of sets of waves."""
    for left, right in np.ndindex(len(whitened), len(whitened)):
        checkpoint()
        gram = whitened[left].T @ whitened[right]
        yield left, right, np.multiply(gram, gram, out=gram)


class LagTraces:
    """For arrays on a full grid, polarised or not.

    A matrix that depends on the lag alone is A diag(w) Aᴴ, where A holds the plane waves of a DFT twice as long as
    the array and w is the real DFT of the lags. With phases counted from the array's centre, a unitary map turns each
    wave into the real vector cos + sin, and no trace changes. With G = Aᵀ T A, e = w · diag(G) and B = w G² wᵀ.
    Two slants take three such sets of waves: on the first slant, on the second, and on both.
    """

    def __init__(self, layout: Lattice, lags: Complexes, gains: Floats) -> None:
        self.lags = lags * gains[:, None, None, None]
        self.slants = (self.lags.shape[1] + 1) // 2
        self.ports = self.slants * layout.grid.count
        self.mean_powers = self.lags[:, [0, -1], layout.origin[0], layout.origin[1]].real.mean(axis=1)
        self.layout, self.waves = layout, _real_waves(layout.grid.rows, layout.grid.columns)
        spectrum = fft.fft2(np.roll(self.lags, np.negative(layout.origin), axis=(2, 3)), norm="forward")
        weights = spectrum.real.reshape(len(lags), self.lags.shape[1], -1).transpose(1, 0, 2).copy()
        weights[0::2] -= weights[1:2].sum(axis=0)
        self.weights = weights
        # About the Frobenius norm of the rounding error of each Θ_k.
        self.noise = 16 * EPSILON * math.sqrt(self.ports) * np.linalg.norm(self.lags.reshape(len(lags), -1), axis=1)

    def evaluate(self, loads: Floats, regularization: float) -> tuple[Traces, Errors]:
        summed = self.layout.matrices(np.tensordot(loads, self.lags.view(float), axes=1).view(complex)[None])[0]
        side, count, waves = len(self.waves), len(loads), self.waves.shape[1]
        total = summed.real + summed.imag.reshape(-1, self.slants, side)[..., ::-1].reshape(summed.shape)
        half = _inverse(_cholesky(total, regularization))
        whitened = [each.T @ self.waves for each in np.split(half, self.slants)]
        if self.slants == 2:
            whitened.insert(1, whitened[0] + whitened[1])
        e = np.einsum("skw,sw->k", self.weights, [np.einsum("pw,pw->w", each, each) for each in whitened])
        v, b = np.zeros(count), np.zeros((count, count))
        for left, right, power in _squared_grams(whitened):
            b += self.weights[left] @ power @ self.weights[right].T
            if right != 1:  # these waves together resolve the identity
                v += self.weights[left] @ power.sum(axis=1) / waves
        e, v, b = e / self.ports, v / self.ports, b / self.ports
        size = float(np.linalg.norm(half @ half.T))
        inversion = EPSILON * (4 + float(np.linalg.norm(total)) * size / math.sqrt(self.ports))

        def b_error() -> Floats:
            coupling, sizes = np.outer(self.noise, np.abs(v)), np.abs(self.weights)
            terms = sum(sizes[left] @ power @ sizes[right].T for left, right, power in _squared_grams(whitened))
            return np.asarray(coupling + coupling.T + 2 * EPSILON * terms / self.ports + inversion * np.abs(b))

        errors = Errors(
            self.noise * size / self.ports + inversion * np.abs(e),
            self.noise * size**2 / self.ports + inversion * np.abs(v),
            b_error,
        )
        return Traces(e, v, b), errors


class Factors(NamedTuple):
    """Each user's R as F Fᴴ."""

    values: Complexes
    """Fᵀ, padded with zeros to the highest rank: shape (users, rank, ports)."""
    doubt: Floats
    """(users,): how much of R's trace the factor may miss. It is 0 where the rank is taken as exact."""

    @classmethod
    def of(cls, users: Sequence[Eigen]) -> "Factors":
        stack = np.zeros((len(users), max(1, *(len(user.values) for user in users)), users[0].ports), complex)
        for target, user in zip(stack, users, strict=True):
            target[: len(user.values)] = user.factor().T
        return cls(stack, np.array([0.0 if user.exact_rank else user.doubt for user in users]))

    def roots(self) -> "Factors":
        """The Hermitian ones, of factors from eigenvectors. Unlike those, they change smoothly with R."""
        sizes = np.linalg.norm(self.values, axis=2, keepdims=True)
        return self._replace(values=adjoint(self.values / np.where(sizes > 0, sizes, 1)) @ self.values)

    def scaled(self, gains: Floats) -> Complexes:
        """The same of Θ = gain · R."""
        return self.values * np.sqrt(gains)[:, None, None]


class FactorTraces:
    """Works on factors of Θ_k and of T, so that every trace is a sum of squares and a null space stays null.

    The users may be given in the coordinates of a subspace that holds them all, with fewer dimensions than `ports`.
    """

    def __init__(self, users: Factors, gains: Floats, ports: int) -> None:
        self.ports, self.size = ports, users.values.shape[2]
        self.factors = users.scaled(gains)
        self.mean_powers: Floats = _squared_norms(self.factors) / self.ports
        self.hidden, self.rounding = gains * users.doubt, np.where(users.doubt > 0, 0, EPSILON * self.mean_powers)

    def _resolvent_factor(self, loads: Floats, regularization: float) -> Complexes:
        """W with W Wᴴ the conjugate of T. QR costs more than Cholesky, but does not square the condition number."""
        rows = (self.factors * np.sqrt(loads)[:, None, None]).reshape(-1, self.size)
        if loads @ self.mean_powers * self.ports < 1e4 * regularization:
            upper = _cholesky(rows.conj().T @ rows, regularization)
        else:
            upper = np.diag(np.full(self.size, math.sqrt(regularization), complex))
            for part in chunks(len(rows), max(self.size, min(4096, 5e7 / self.size**2))):
                upper = np.asarray(np.linalg.qr(np.concatenate([rows[part], upper]), mode="r"))
        return _inverse(upper)

    def evaluate(self, loads: Floats, regularization: float) -> tuple[Traces, Errors]:
        count, ports = len(loads), self.ports
        whitener = self._resolvent_factor(loads, regularization)
        e, v, squares = np.empty(count), np.empty(count), np.empty((count, self.size, self.size))
        back = adjoint(whitener).copy()
        for some in chunks(count, _ENTRIES_AT_ONCE / self.size**2):
            whitened = self.factors[some] @ whitener
            square = adjoint(whitened) @ whitened
            squares[some] = square.real + square.imag  # a real matrix with the inner products of the Hermitian one
            e[some], v[some] = _squared_norms(whitened) / ports, _squared_norms(whitened @ back) / ports
        flat = squares.reshape(count, -1)
        b = flat @ flat.T / ports
        # A bound on the norm of T, and a close one when it matters: when ζ alone keeps T finite.
        norm = min(1 / regularization, float(np.linalg.norm(whitener)) ** 2)
        coupling, own = np.outer(self.hidden, v), np.sqrt(b.diagonal())
        errors = Errors(
            (self.hidden / ports + self.rounding) * norm + 2 * EPSILON * e,
            (self.hidden / ports + 16 * EPSILON * self.rounding) * norm**2,
            lambda: (coupling + coupling.T) / ports + 2 * EPSILON * np.outer(own, own),
        )
        return Traces(e, v, b), errors
