"""The powers that maximise the product of the hardening SINRs.

With x = ln f for the factors f, the problem is convex:

    maximise Σ_k ln SINR_k(x)        subject to ln load_l(x) ≤ 0 for each transmitter l

It is solved by the primal-dual interior-point method of Boyd and Vandenberghe, "Convex Optimization". Each limit has
the slack s = -ln load and a multiplier λ, and the steps aim at λ s = μ for a falling barrier μ.
"""

from typing import NamedTuple

import numpy as np
from scipy.linalg import lu_factor, lu_solve

from core.chunks import checkpoint
from core.errors import BeyondPrecision
from core.numerics.arrays import Floats
from core.system.coupling import Coupling

_LAST_BARRIER = 1e-10
"""The sum of ln SINR ends within about this much of its maximum for each transmitter."""

_BARRIER_FALL = 10.0
"""The barrier falls by this factor each time that the steps have come close to its optimum."""

_MOST_STEPS, _MOST_HALVINGS = 300, 40
"""A search that takes more steps is refused. A step that is halved this often no longer moves the factors."""

_LARGEST_STEP = 3.0
"""No step changes x by more, since the objective is nearly linear for a user who interferes little."""

_TO_BOUNDARY = 0.99
"""A step may use up this share of a multiplier, which must stay positive."""


class _Point(NamedTuple):
    """The factors of one step, with the derivatives by x that follow from them."""

    factors: Floats
    interference_shares: Floats
    """Entry (k, i) is user i's share in the denominator of user k's SINR."""
    load_shares: Floats
    """Entry (l, i) is user i's share in the load of transmitter l, and so the derivative of ln load_l."""
    slack: Floats

    @classmethod
    def of(cls, coupling: Coupling, factors: Floats) -> "_Point":
        scaled = coupling.scaled(factors)
        loads = scaled.loads.sum(axis=1)
        interference_shares = scaled.interference / scaled.interference_plus_noise[:, None]
        return cls(factors, interference_shares, scaled.loads / loads[:, None], -np.log(loads))

    def gradient(self, multipliers: Floats) -> Floats:
        """Return the gradient of the Lagrangian Σ ln SINR + λᵀ s."""
        return np.asarray(1 - self.interference_shares.sum(axis=0) - multipliers @ self.load_shares)

    def newton_matrix(self, multipliers: Floats) -> Floats:
        """Return minus the Hessian of the Lagrangian, plus the curvature of the barrier."""
        of_limits = (self.load_shares.T * (multipliers / self.slack - multipliers)) @ self.load_shares
        of_sinrs = self.interference_shares.T @ self.interference_shares
        return np.asarray(np.diag(1 - self.gradient(multipliers)) - of_sinrs + of_limits)

    def merit(self, barrier: float, coupling: Coupling) -> float:
        """Return Σ ln SINR + μ Σ ln s, which a step must not lower."""
        if not (self.slack > 0).all():
            return -np.inf
        return float(np.log(coupling.scaled(self.factors).sinr).sum() + barrier * np.log(self.slack).sum())


def _line_search(coupling: Coupling, start: _Point, step: Floats, barrier: float) -> tuple[_Point, float]:
    """Return the farthest point along the `step` that keeps the limits and the merit, and its share of the step."""
    length = _LARGEST_STEP / np.abs(step).max(initial=_LARGEST_STEP)
    least_merit = start.merit(barrier, coupling) - _LAST_BARRIER
    for _ in range(_MOST_HALVINGS):
        point = _Point.of(coupling, start.factors * np.exp(length * step))
        if point.merit(barrier, coupling) >= least_merit:
            return point, length
        length /= 2
    return start, 0.0


class MaxProductOptimum:
    def __init__(self, coupling: Coupling) -> None:
        users_per_limit = np.count_nonzero(coupling.loads, axis=1)
        factors = 0.5 / (coupling.loads * users_per_limit[:, None]).max(axis=0)  # no load is above a half
        self._point = _Point.of(coupling, factors)
        self._multipliers = 1 / self._point.slack
        barrier = 1.0
        for _ in range(_MOST_STEPS):
            checkpoint()
            self._newton_matrix = lu_factor(self._point.newton_matrix(self._multipliers))
            gradient = self._point.gradient(barrier / self._point.slack)
            if gradient @ lu_solve(self._newton_matrix, gradient) <= barrier:  # the Newton decrement is small
                if barrier <= _LAST_BARRIER:
                    return
                barrier /= _BARRIER_FALL
            self._advance(coupling, barrier)
        message = "the powers of max_product cannot be found in double precision; lower the SNR"
        raise BeyondPrecision(message, "power_control")

    def _advance(self, coupling: Coupling, barrier: float) -> None:
        """Take one damped Newton step towards the optimum of this `barrier`."""
        point, multipliers = self._point, self._multipliers
        step = lu_solve(self._newton_matrix, point.gradient(barrier / point.slack))
        change = (barrier + multipliers * (point.load_shares @ step)) / point.slack - multipliers
        self._point, length = _line_search(coupling, point, step, barrier)
        self._multipliers = np.maximum(multipliers + length * change, (1 - _TO_BOUNDARY) * multipliers)

    def factors(self, coupling: Coupling) -> Floats:
        nearby = _Point.of(coupling, self._point.factors)
        change = nearby.gradient(self._multipliers) - self._point.gradient(self._multipliers)
        change += (self._multipliers * (nearby.slack / self._point.slack - 1)) @ self._point.load_shares
        step = np.clip(lu_solve(self._newton_matrix, change), -_LARGEST_STEP, _LARGEST_STEP)
        return np.asarray(self._point.factors * np.exp(step))
