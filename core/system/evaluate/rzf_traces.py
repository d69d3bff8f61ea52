"""The traces that the RZF fixed point needs, for T = (Σ load_j Θ_j + ζ I)⁻¹ and N ports:

    e_k = tr(Θ_k T) / N        v_k = tr(Θ_k T²) / N        B_jk = tr(Θ_j T Θ_k T) / N

There are two ways to them. `LagTraces` is fast, and never forms a user's matrix. `FactorTraces` takes any matrices
and keeps its digits when they are singular. Both say how far rounding can have moved each trace.
`RzfUsers` chooses between them.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import fft
from scipy.linalg import lapack

from core.chunks import checkpoint, chunks
from core.correlation.lag_sets.arrangements import Lattice
from core.correlation.stack import Stack
from core.errors import BeyondPrecision
from core.lazy import lazy
from core.numerics.arrays import EPSILON, Complexes, Floats, adjoint
from core.numerics.eigen import decompose
from core.numerics.factors import Factors
from core.numerics.phasors import cos_sin
from core.parallel import MIN_HEAVY_PORTS, in_parallel

_ENTRIES_AT_ONCE = 20_000
"""A chunk of the users' matrices has this many entries, and so stays in the processor's cache."""

_LARGEST_FOR_LAPACK = 512
"""SciPy's triangular inverse is the faster, but it holds the interpreter. So a larger matrix goes to NumPy's."""

_WORST_LOAD = 1e4
"""If the load exceeds ζ by more, Cholesky's method would lose too many digits by squaring the condition number."""

_MOST_FACTOR_ENTRIES = 12_000_000
"""If users · ports² is more, the users of a grid are not factorised as a fallback. An entry takes 64 bytes."""

_LEAST_PORTS_TO_REDUCE, _LEAST_USERS_TO_REDUCE = 96, 8
"""Fewer ports or users do not repay the search for a subspace."""


class Traces(NamedTuple):
    """The traces e and v have the shape (users,), and B has the shape (users, users)."""

    e: Floats
    v: Floats
    b: Floats


class TraceErrors(NamedTuple):
    """The rounding errors of the traces. That of B takes as long as B itself, so it is a function."""

    e: Floats
    v: Floats
    b: Callable[[], Floats]


def _squared_norms(stack: Complexes) -> Floats:
    flat = stack.reshape(len(stack), -1).view(float)
    return np.asarray(np.vecdot(flat, flat))


def _cholesky(matrix: NDArray[Any], regularization: float) -> NDArray[Any]:
    """Return the upper triangular U with Uᴴ U = matrix + ζ I."""
    try:
        return np.linalg.cholesky(matrix + regularization * np.eye(len(matrix)), upper=True)
    except np.linalg.LinAlgError:
        raise BeyondPrecision("the resolvent is singular to rounding") from None


def _inverse(upper: NDArray[Any]) -> NDArray[Any]:
    invert = lapack.ztrtri if np.iscomplexobj(upper) else lapack.dtrtri
    return np.asarray(invert(upper)[0] if len(upper) <= _LARGEST_FOR_LAPACK else np.linalg.inv(upper))


def _real_waves(rows: int, columns: int) -> Floats:
    """Return cos + sin of each plane wave's phase, of shape (elements, waves). Whole numbers keep the phases exact."""
    vertical, horizontal = (
        np.outer(2 * np.arange(n) - n + 1, np.arange(2 * n - 1)) % (4 * n - 2) * (math.pi / (2 * n - 1))
        for n in (rows, columns)
    )
    return np.asarray(np.add(*cos_sin(vertical[:, None, :, None] + horizontal[:, None]))).reshape(rows * columns, -1)


def _squared_grams(whitened: Sequence[Floats]) -> Iterator[tuple[int, int, Floats]]:
    """Yield G², entry by entry, for each pair of sets of waves."""
    for left, right in np.ndindex(len(whitened), len(whitened)):
        checkpoint()
        gram = whitened[left].T @ whitened[right]
        yield left, right, np.multiply(gram, gram, out=gram)


class LagTraces:
    """The traces of an array on a full grid, polarised or not, follow from the lags alone.

    A matrix that depends on the lag alone is A diag(w) Aᴴ, where A holds the plane waves of a DFT twice as long as
    the array and w is the real DFT of the lags. With phases counted from the array's centre, a unitary map turns each
    wave into the real vector cos + sin, and no trace changes. With G = Aᵀ T A, e = w · diag(G) and B = w G² wᵀ.
    Two slants take three such sets of waves: on the first slant, on the second, and on both.
    """

    def __init__(self, lattice: Lattice, lags: Complexes, snr: Floats) -> None:
        self.lags = lags * snr[:, None, None, None]
        self.slants = (self.lags.shape[1] + 1) // 2
        self.ports = self.slants * lattice.grid.count
        self.mean_powers = self.lags[:, [0, -1], lattice.origin[0], lattice.origin[1]].real.mean(axis=1)
        self.lattice = lattice
        self.waves = _real_waves(lattice.grid.rows, lattice.grid.columns)
        spectrum = fft.fft2(np.roll(self.lags, np.negative(lattice.origin), axis=(2, 3)), norm="forward")
        weights = spectrum.real.reshape(len(lags), self.lags.shape[1], -1).transpose(1, 0, 2).copy()
        weights[0::2] -= weights[1:2].sum(axis=0)
        self.weights = weights
        # About the Frobenius norm of the rounding error of each Θ_k.
        self.rounding = 16 * EPSILON * math.sqrt(self.ports) * np.linalg.norm(self.lags.reshape(len(lags), -1), axis=1)

    def evaluate(self, loads: Floats, regularization: float) -> tuple[Traces, TraceErrors]:
        summed = self.lattice.matrices(np.tensordot(loads, self.lags.view(float), axes=1).view(complex)[None])[0]
        elements, waves = self.waves.shape
        total = summed.real + summed.imag.reshape(-1, self.slants, elements)[..., ::-1].reshape(summed.shape)
        half = _inverse(_cholesky(total, regularization))
        whitened = [each.T @ self.waves for each in np.split(half, self.slants)]
        if self.slants == 2:
            whitened.insert(1, whitened[0] + whitened[1])
        e = np.einsum("skw,sw->k", self.weights, [np.einsum("pw,pw->w", each, each) for each in whitened])
        v = np.zeros(len(loads))
        b = np.zeros((len(loads), len(loads)))
        for left, right, power in _squared_grams(whitened):
            b += self.weights[left] @ power @ self.weights[right].T
            if right != 1:  # these waves together resolve the identity
                v += self.weights[left] @ power.sum(axis=1) / waves
        e, v, b = e / self.ports, v / self.ports, b / self.ports
        size = float(np.linalg.norm(half @ half.T))
        inversion = EPSILON * (4 + float(np.linalg.norm(total)) * size / math.sqrt(self.ports))

        def b_error() -> Floats:
            coupling = np.outer(self.rounding, np.abs(v))
            sizes = np.abs(self.weights)
            terms = sum(sizes[left] @ power @ sizes[right].T for left, right, power in _squared_grams(whitened))
            return np.asarray(coupling + coupling.T + 2 * EPSILON * terms / self.ports + inversion * np.abs(b))

        e_error = self.rounding * size / self.ports + inversion * np.abs(e)
        v_error = self.rounding * size**2 / self.ports + inversion * np.abs(v)
        return Traces(e, v, b), TraceErrors(e_error, v_error, b_error)


class FactorTraces:
    """The traces follow from factors of Θ_k and of T. Each is then a sum of squares, and a null space stays null.

    The users may be given in the coordinates of a subspace that holds them all, with fewer dimensions than `ports`.
    """

    def __init__(self, users: Factors, snr: Floats, ports: int) -> None:
        self.ports = ports
        self.size = users.values.shape[2]
        self.factors = users.scaled(snr)
        self.mean_powers: Floats = _squared_norms(self.factors) / self.ports
        self.lacking = snr * users.error_bound
        self.rounding = np.where(users.error_bound > 0, 0, EPSILON * self.mean_powers)

    def _resolvent_factor(self, loads: Floats, regularization: float) -> Complexes:
        """Return W with W Wᴴ the conjugate of T, by Cholesky's method or else by the dearer QR."""
        rows = (self.factors * np.sqrt(loads)[:, None, None]).reshape(-1, self.size)
        if loads @ self.mean_powers * self.ports < _WORST_LOAD * regularization:
            upper = _cholesky(rows.conj().T @ rows, regularization)
        else:
            upper = np.diag(np.full(self.size, math.sqrt(regularization), complex))
            for part in chunks(len(rows), max(self.size, min(4096, 5e7 / self.size**2))):
                upper = np.asarray(np.linalg.qr(np.concatenate([rows[part], upper]), mode="r"))
        return _inverse(upper)

    def evaluate(self, loads: Floats, regularization: float) -> tuple[Traces, TraceErrors]:
        count, ports = len(loads), self.ports
        whitener = self._resolvent_factor(loads, regularization)
        e, v = np.empty((2, count))
        squares = np.empty((count, self.size, self.size))
        back = adjoint(whitener).copy()
        for some in chunks(count, _ENTRIES_AT_ONCE / self.size**2):
            whitened = self.factors[some] @ whitener
            square = adjoint(whitened) @ whitened
            squares[some] = square.real + square.imag  # a real matrix with the inner products of the Hermitian one
            e[some] = _squared_norms(whitened) / ports
            v[some] = _squared_norms(whitened @ back) / ports
        flat = squares.reshape(count, -1)
        b = flat @ flat.T / ports
        # A bound on the norm of T, and a close one when it matters: when ζ alone keeps T finite.
        norm = min(1 / regularization, float(np.linalg.norm(whitener)) ** 2)
        coupling = np.outer(self.lacking, v) / ports
        own = np.sqrt(b.diagonal())
        e_error = (self.lacking / ports + self.rounding) * norm + 2 * EPSILON * e
        v_error = (self.lacking / ports + 16 * EPSILON * self.rounding) * norm**2
        errors = TraceErrors(e_error, v_error, lambda: coupling + coupling.T + 2 * EPSILON * np.outer(own, own))
        return Traces(e, v, b), errors


TraceSource = LagTraces | FactorTraces
"""Both have the `ports`, each user's `mean_powers` tr Θ / N, and `evaluate` for the traces and their errors."""


@dataclass(frozen=True, eq=False)
class RzfUsers:
    """User k has Θ_k = snr_k R_k, the power weight p_k and the CSI error τ_k. Each array has the shape (users,)."""

    correlations: Stack | Factors
    snr: Floats
    power: Floats
    csi_error: Floats

    @lazy
    def factors(self) -> Factors:
        stack = self.correlations
        if isinstance(stack, Factors):
            return stack
        return Factors.of(list(in_parallel(stack.eigen, range(len(stack)), stack.ports >= MIN_HEAVY_PORTS)))

    def _in_subspace(self, stack: Stack) -> FactorTraces | None:
        """Return the traces in the subspace that the users span, if it is small, as it is for closely spaced ports."""
        if len(stack) < _LEAST_USERS_TO_REDUCE or stack.ports < _LEAST_PORTS_TO_REDUCE or not stack.powers.all():
            return None
        peaks = stack.lags.real.max(axis=(1, 2, 3))
        span = decompose(stack.sum(1 / peaks[None])[0], math.inf)
        if len(span.values) > span.ports / 2:
            return None
        projection = span.vectors.conj().T.copy()
        reduced = []
        for row, peak in enumerate(peaks.tolist()):
            eigen = decompose(projection @ stack.matrix(row) @ span.vectors, math.inf)
            reduced.append(replace(eigen, floor=math.inf, error_bound=eigen.error_bound + 32 * span.floor * peak))
        return FactorTraces(Factors.of(reduced), self.snr, span.ports)

    @lazy
    def _shortcut(self) -> TraceSource | None:
        stack = self.correlations
        if isinstance(stack, Factors):
            return None
        if isinstance(stack.arrangement, Lattice) and stack.arrangement.is_full:
            return LagTraces(stack.arrangement, stack.lags, self.snr)
        return self._in_subspace(stack)

    @lazy
    def _by_factors(self) -> FactorTraces:
        return FactorTraces(self.factors, self.snr, self.factors.values.shape[2])

    def trace_sources(self) -> Iterator[TraceSource]:
        """Yield the ways to the traces, the fastest first."""
        shortcut = self._shortcut
        if shortcut is not None:
            yield shortcut
        if not isinstance(shortcut, LagTraces) or len(self.snr) * shortcut.ports**2 <= _MOST_FACTOR_ENTRIES:
            yield self._by_factors
