"""Max-min fairness, which gives every user the same hardening SINR, the highest possible.

At the optimum some transmitter is at its limit. If the noise is multiplied by the largest load of any transmitter, the
SINRs no longer depend on the common scale of the factors f. Newton's method then solves

    ln SINR_k(x) = the same for all k,        x = ln f

Each -ln SINR_k is convex in x, which makes this a policy iteration that converges from any start.
"""

import numpy as np
from scipy.linalg import lu_factor, lu_solve

from core.chunks import checkpoint
from core.errors import BeyondPrecision
from core.numerics.arrays import Floats
from core.system.coupling import Coupling

_TOLERANCE = 1e-9
"""The search ends when the SINRs are equal to within this share."""

_MOST_STEPS = 200
"""A search that takes more steps is taken to be stalled by rounding, and is refused."""

_LARGEST_STEP = 5.0
"""No step changes ln f by more. Users who hardly hear each other could ask for steps that overflow."""

_LEAST_NOISE_SHARE = 1e-13
"""Newton's matrix takes the noise as at least this share of a denominator, which keeps it from being singular."""


def _at_full_power(coupling: Coupling, factors: Floats) -> Floats:
    return np.asarray(factors / (coupling.loads @ factors).max())


class MaxMinOptimum:
    def __init__(self, coupling: Coupling) -> None:
        self._factors = _at_full_power(coupling, 1 / coupling.signal)
        for _ in range(_MOST_STEPS):
            checkpoint()
            scaled = coupling.scaled(self._factors)
            self._newton_matrix = lu_factor(self._jacobian(scaled), check_finite=False)
            if np.ptp(np.log(scaled.sinr)) <= _TOLERANCE:
                return
            self._factors = self.factors(coupling)
        raise BeyondPrecision("the max-min powers cannot be found in double precision; lower the SNR", "power_control")

    @staticmethod
    def _jacobian(scaled: Coupling) -> Floats:
        """Return the derivatives of ln SINR by x, plus a term that fixes the common scale of the factors."""
        fullest = scaled.loads[scaled.loads.sum(axis=1).argmax()]
        denominators = scaled.interference_plus_noise[:, None]
        noise_shares = np.maximum(1 / denominators, _LEAST_NOISE_SHARE)
        return np.asarray(np.eye(len(fullest)) - scaled.interference / denominators + (1 - noise_shares) * fullest)

    def factors(self, coupling: Coupling) -> Floats:
        log_sinr = np.log(coupling.scaled(_at_full_power(coupling, self._factors)).sinr)
        step = lu_solve(self._newton_matrix, log_sinr.mean() - log_sinr, check_finite=False)
        step -= step.max()
        return _at_full_power(coupling, self._factors * np.exp(step / max(1, -step.min() / _LARGEST_STEP)))
