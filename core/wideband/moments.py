"""The mean and the variance of a delay or of a Doppler shift, weighted by power."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from core.numerics.arrays import Floats


class MeanAndVariance(NamedTuple):
    mean: float
    variance: float = 0.0

    @classmethod
    def of_mixture(cls, shares: Floats, parts: Sequence["MeanAndVariance"]) -> "MeanAndVariance":
        """Return the moments of a mixture of some `parts`, whose `shares` sum to 1."""
        means, variances = np.array(parts).T
        mean = float(shares @ means)
        return cls(mean, float(shares @ (variances + (means - mean) ** 2)))
