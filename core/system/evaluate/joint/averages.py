"""The mean of each user's instantaneous rate r over its draws, with a control variate.

Most of a rate's variance comes from the fading of the user's own channel. The power of its estimate has a known mean,
so c = ‖ĥ‖² / E‖ĥ‖² - 1 has the mean 0. The mean of r - b c is then that of r, and with b = Cov(r, c) / Var c it
typically has a third of the variance.
"""

import numpy as np

from core.numerics.arrays import Floats, Integers, quotient
from core.numerics.stopping import DRAW_GROUPS
from core.system.evaluate.joint.instantaneous import SinrDraws
from core.system.evaluate.joint.moments import jackknife_variance
from core.system.gains import rate_bits

_LEAST_CONTROL_VARIANCE = 1e-6
"""This is added to Var c. The power of a pure LOS channel varies only by rounding, which must not move the rate."""


class RateAverage:
    """Each array has the shape (users,). Rates are in bits."""

    def __init__(self, users: int) -> None:
        self._draws = np.zeros(users)
        self._sums = np.zeros((5, users))  # of r, c, r², c² and r c
        self._replicate_shifts = np.zeros((DRAW_GROUPS, users))

    def add(self, sinr: SinrDraws, draws: Integers) -> None:
        """Add the first `draws` of each user, which are whole rounds."""
        counts = np.arange(len(sinr.control))[:, None, None] < draws // DRAW_GROUPS
        variants = counts * rate_bits(quotient(sinr.signal, sinr.denominator))
        bits, control = variants[0], counts * sinr.control
        self._draws += draws
        self._sums += [each.sum(axis=(0, 1)) for each in (bits, control, bits**2, control**2, bits * control)]
        self._replicate_shifts += (variants[-1] - bits).sum(axis=0)

    def mean_and_variance(self) -> tuple[Floats, Floats]:
        """Return the mean rate, and the variance that the draws leave in it."""
        bits, control, squared_bits, squared_control, product = quotient(self._sums, self._draws)
        covariance = product - bits * control
        slope = covariance / (squared_control - control**2 + _LEAST_CONTROL_VARIANCE)
        residual_variance = np.maximum(squared_bits - bits**2 - slope * covariance, 0)
        return np.maximum(bits - slope * control, 0), residual_variance / np.maximum(self._draws - 2, 1)

    def variance_from_settings(self) -> Floats:
        """Return the variance that the errors of the weights and of the powers add."""
        return jackknife_variance(quotient(DRAW_GROUPS * self._replicate_shifts, self._draws))
