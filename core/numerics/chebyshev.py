"""Few nodes in place of many, for an integrand that is smooth while its weights are not.

A smooth function on an interval is close to the polynomial through its values at the Chebyshev nodes. So any weighted
sum of it is a sum over those nodes, whose weights follow from the Chebyshev moments of the first weights.
"""

import math
from typing import NamedTuple, Self

import numpy as np
from scipy import fft

from core.numerics.arrays import Floats
from core.numerics.phasors import fourier_sums

_HEIGHTS = 0.7 * np.geomspace(1e-4, 1, 60)
"""Of the ellipses that are tried, over the distance to the nearest singularity."""


class Nodes(NamedTuple):
    middle: float
    half_width: float
    size: int

    @classmethod
    def enough(cls, low: float, high: float, rate: float, reach: float, error: float) -> Self:
        """For a function of size 1 that grows as exp(rate · sinh y) at y off the real axis, with poles beyond `reach`.

        On an ellipse with the axes cosh a and sinh a, in half widths, the error is 4 exp(-n a) / (1 - exp(-a)) times
        the function's size there. See Trefethen, "Approximation Theory and Approximation Practice", chapter 8.
        """
        middle, half_width = (low + high) / 2, (high - low) / 2
        if not half_width > 0:
            return cls(middle, 0.0, 1)
        heights = _HEIGHTS * min(reach, 4)
        a = np.arcsinh(heights / half_width)
        size = rate * np.sinh(heights) - 2 * np.log(-np.expm1(heights - reach))  # with a double pole
        return cls(middle, half_width, math.ceil(((size + np.log(-4 / error / np.expm1(-a))) / a).min()))

    @property
    def places(self) -> Floats:
        return self.middle + self.half_width * np.cos(math.pi * (np.arange(self.size) + 0.5) / self.size)

    def _angles(self, places: Floats) -> Floats:
        return np.asarray(np.arccos(np.clip((places - self.middle) / (self.half_width or 1), -1, 1)))

    def polynomials(self, places: Floats) -> Floats:
        """Of shape (places, size)."""
        return np.cos(np.multiply.outer(self._angles(places), np.arange(self.size)))

    def moments(self, places: Floats, weights: Floats) -> Floats:
        """Of shape (..., channels, size), from `places` of shape (..., n) and `weights` of shape (..., channels, n)."""
        return fourier_sums(self._angles(places), weights, self.size - 1).real

    def weights(self, moments: Floats, axis: int = -1) -> Floats:
        """At the nodes. Some may be negative."""
        return np.asarray(fft.dct(moments, 3, axis=axis) / self.size)
