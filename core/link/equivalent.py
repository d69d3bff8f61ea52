"""The deterministic equivalent of the mutual information of a mean plus a sum of Kronecker products.

After Dupuy and Loubaton (sums of products), and Hachem, Loubaton and Najim (a mean). With the SNR over the BS's ports
multiplied into C_l = M_l and A Aᴴ, and with D_l = B_lᵀ:

    P = I + Σ δ̃_l C_l        T = (P + A Q⁻¹ Aᴴ)⁻¹        δ_l = tr(C_l T)
    Q = I + Σ δ_l D_l        T̃ = (Q + Aᴴ P⁻¹ A)⁻¹        δ̃_l = tr(D_l T̃)

    mean = -ln det T + ln det Q - Σ δ_l δ̃_l        variance = -ln det(I - J)

Both are in nats, and J is the Jacobian of the map (δ, δ̃) → (δ, δ̃).
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from core.chunks import checkpoint
from core.errors import BeyondPrecision
from core.lazy import lazy
from core.link.mutual_information import TOO_HIGH
from core.numerics.arrays import EPSILON, TINY, Complexes, Floats

_PLAIN_STEPS, _NEWTON_STEPS = 12, 200
_LONGEST_STEP = 3.0
"""A step changes the logarithm of any δ by at most this."""


class Terms(NamedTuple):
    """The mean A, and the stacks of the C_l and of the D_l. No term is zero."""

    mean: Complexes
    ms: Complexes
    bs: Complexes

    def precoded(self, precoder: Complexes) -> "Terms":
        """Return the terms of H times a `precoder` of shape (BS ports, streams)."""
        return Terms(self.mean @ precoder, self.ms, precoder.conj().T @ self.bs @ precoder)


def _weighted(weights: Floats, stack: Complexes) -> Complexes:
    size = stack.shape[1]
    return np.asarray((weights @ stack.view(float).reshape(len(stack), 2 * size**2)).view(complex).reshape(size, size))


def _traces(stack: Complexes, hermitian: Complexes) -> Floats:
    return np.asarray(stack.view(float).reshape(len(stack), 2 * hermitian.size) @ hermitian.view(float).ravel())


def _pair_traces(left: Complexes, right: Complexes) -> Floats:
    """Return Re tr(left_l right_k) for every pair."""
    adjoint = np.conjugate(right.transpose(0, 2, 1), order="C")
    size = 2 * left.shape[1] * left.shape[2]
    return np.asarray(left.view(float).reshape(len(left), size) @ adjoint.view(float).reshape(len(right), size).T)


class _Side(NamedTuple):
    """P or Q is kept as a W with Wᴴ W its inverse, as its ln det, and as how far rounding can move that."""

    whitener: Complexes
    log_det: float
    rounding: float

    @classmethod
    def of(cls, load: Complexes) -> "_Side":
        try:
            lower = np.linalg.cholesky(load + np.eye(len(load)))
        except np.linalg.LinAlgError:
            raise BeyondPrecision(TOO_HIGH) from None
        whitener = np.linalg.inv(lower)
        log_det = float(np.log(np.abs(lower.diagonal()) ** 2).sum())
        size = float(np.linalg.norm(load))
        if size < 1e-3:  # adding the identity has lost the digits of so small a load
            log_det = float(np.log1p(np.linalg.eigvalsh(load)).sum())
        return cls(whitener, log_det, 2 * EPSILON * size * float(np.linalg.norm(whitener.conj().T @ whitener)))

    def resolvent(self, vectors: Complexes, singular_values: Floats) -> Complexes:
        """Return T or T̃, from the singular vectors and values of the whitened mean at this end."""
        shrinking = 1 - (1 + singular_values**2) ** -0.5
        half = self.whitener - (vectors * shrinking) @ (vectors.conj().T @ self.whitener)
        return np.asarray(half.conj().T @ half)


@dataclass(frozen=True, eq=False)
class Iterate:
    """The equations at one guess of (δ, δ̃), which has the shape (2, terms)."""

    terms: Terms
    guess: Floats

    @lazy
    def loads(self) -> tuple[Complexes, Complexes]:
        """The loads are P - I and Q - I."""
        return _weighted(self.guess[1], self.terms.ms), _weighted(self.guess[0], self.terms.bs)

    @lazy
    def sides(self) -> tuple[_Side, _Side]:
        return _Side.of(self.loads[0]), _Side.of(self.loads[1])

    @lazy
    def _whitened_mean(self) -> tuple[Complexes, Floats, Complexes]:
        """The whitened mean has singular vectors at the MS, singular values, and singular vectors at the BS."""
        mean = self.terms.mean
        ms, bs = self.sides
        if not mean.any():
            return mean[:, :0], np.zeros(0), mean.T[:, :0]
        left, values, right = np.linalg.svd(ms.whitener @ mean @ bs.whitener.conj().T, full_matrices=False)
        rank = int((values > 1e-12 * values[0]).sum())
        return left[:, :rank], values[:rank], right[:rank].conj().T

    @lazy
    def resolvents(self) -> tuple[Complexes, Complexes]:
        """The resolvents are T and T̃."""
        left, values, right = self._whitened_mean
        return self.sides[0].resolvent(left, values), self.sides[1].resolvent(right, values)

    @lazy
    def mapped(self) -> Floats:
        """The right-hand sides tr(C_l T) and tr(D_l T̃), in the shape of the guess."""
        traces = [_traces(*pair) for pair in zip(self.terms[1:], self.resolvents, strict=True)]
        return np.maximum(traces, TINY)

    @lazy
    def residual(self) -> Floats:
        return np.asarray(np.log(self.mapped / self.guess).ravel())

    @lazy
    def jacobian(self) -> Floats:
        """The derivative of ln `mapped` by ln `guess`, which at the fixed point has the eigenvalues of J."""
        left, values, right = self._whitened_mean
        squares, through_mean = [], []
        for stack, resolvent, side, vectors in zip(
            self.terms[1:], self.resolvents, self.sides, (left, right), strict=True
        ):
            products = (stack.reshape(-1, len(resolvent)) @ resolvent).reshape(stack.shape)
            squares.append(_pair_traces(products, products))
            coupled = side.whitener.conj().T @ vectors * np.sqrt(values / (1 + values**2))
            through_mean.append(coupled.conj().T @ stack @ coupled)
        cross = _pair_traces(*through_mean)
        jacobian = np.block([[cross, -squares[0]], [-squares[1], cross.T]])
        return np.asarray(jacobian / self.mapped.reshape(-1, 1) * self.guess.ravel())

    @property
    def rounding(self) -> float:
        """How far rounding can move the mean, and about how far each δ in proportion."""
        return self.sides[0].rounding + self.sides[1].rounding

    @property
    def streams(self) -> float:
        """The number of streams above the noise is tr(I - T), which is found without its cancellation."""
        left, values, _ = self._whitened_mean
        of_mean = np.linalg.norm(left.conj().T @ self.sides[0].whitener, axis=1) ** 2 @ (values**2 / (1 + values**2))
        whitener = self.sides[0].whitener
        return float(of_mean + (whitener @ self.loads[0] @ whitener.conj().T).trace().real)

    @property
    def mean(self) -> float:
        of_mean = float(np.log1p(self._whitened_mean[1] ** 2).sum())
        return of_mean + self.sides[0].log_det + self.sides[1].log_det - float(self.guess[0] @ self.guess[1])


def _chord_steps(point: Iterate, inverse: Floats) -> Iterate:
    """Take more steps with the same inverse of I - J, which is the costly part, while each gains a digit."""
    while 1e-10 < np.abs(step := inverse @ point.residual).max() < 0.1:
        moved = Iterate(point.terms, point.guess * np.exp(step.reshape(2, -1)))
        if np.linalg.norm(moved.residual) > np.linalg.norm(point.residual) / 10:
            break
        point = moved
    return point


def _newton_step(point: Iterate) -> Iterate | None:
    """Return a step on the logarithms, shortened until the residual drops, or None if rounding hides any gain."""
    try:
        inverse = np.linalg.inv(np.eye(len(point.residual)) - point.jacobian)
    except np.linalg.LinAlgError:
        return None
    step = (inverse @ point.residual).reshape(2, -1)
    if (longest := float(np.abs(step).max())) < 1e-9:
        return point
    for halvings in range(8):
        moved = Iterate(point.terms, point.guess * np.exp(step * min(1, _LONGEST_STEP / longest) / 2**halvings))
        if np.linalg.norm(moved.residual) < np.linalg.norm(point.residual):
            return _chord_steps(moved, inverse)
    return None


def fixed_point(terms: Terms, start: Floats | None = None) -> Iterate:
    """Solve the equations by a few plain steps, which are cheap, and then by Newton's method."""
    if start is None:
        start = np.maximum([stack.trace(axis1=1, axis2=2).real for stack in terms[1:]], TINY)
        start /= np.sqrt(1 + start[0] @ start[1] / terms.mean.size)
    point = Iterate(terms, start)
    for _ in range(_NEWTON_STEPS if len(terms.ms) else 0):
        for _ in range(_PLAIN_STEPS if np.abs(point.residual).max() > 0.1 else 0):
            checkpoint()
            for side in (0, 1):
                point = Iterate(terms, np.where(np.arange(2)[:, None] == side, point.mapped, point.guess))
            if np.abs(point.residual).max() < 0.02:
                break
        checkpoint()
        if (moved := _newton_step(point)) is point:
            return point
        if moved is None and np.abs(point.residual).max() < 1e-12 + 100 * point.rounding:
            return point
        point = Iterate(terms, np.sqrt(point.mapped) * np.sqrt(point.guess)) if moved is None else moved
    if len(terms.ms):
        raise BeyondPrecision(TOO_HIGH)
    return point
