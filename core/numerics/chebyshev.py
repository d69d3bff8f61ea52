"""This module replaces many quadrature nodes by few, for an integrand that is smooth while its weights are not.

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
"""The heights of the ellipses that are tried, relative to the distance to the nearest singularity."""


class ChebyshevNodes(NamedTuple):
    """The `size` Chebyshev nodes of the first kind on an interval."""

    middle: float
    half_width: float
    size: int

    @classmethod
    def enough(cls, low: float, high: float, rate: float, pole_distance: float, error: float) -> Self:
        """Return the fewest nodes that interpolate a function of size 1 to within `error`.

        On an ellipse with the axes cosh a and sinh a, in half widths, the error of n nodes is 4 exp(-n a) / (1 -
        exp(-a)) times the function's size there. See Trefethen, "Approximation Theory and Approximation Practice",
        chapter 8.

        Args:
            low: The start of the interval.
            high: The end of the interval.
            rate: The function grows like exp(rate · sinh y) at a distance y from the real axis.
            pole_distance: The distance from the real axis to its nearest singularity.
            error: The allowed error.
        """
        middle = (low + high) / 2
        half_width = (high - low) / 2
        if not half_width > 0:
            return cls(middle, 0.0, 1)
        heights = _HEIGHTS * min(pole_distance, 4)
        a = np.arcsinh(heights / half_width)
        log_size = rate * np.sinh(heights) - 2 * np.log(-np.expm1(heights - pole_distance))  # with a double pole
        return cls(middle, half_width, math.ceil(((log_size + np.log(-4 / error / np.expm1(-a))) / a).min()))

    @property
    def points(self) -> Floats:
        return self.middle + self.half_width * np.cos(math.pi * (np.arange(self.size) + 0.5) / self.size)

    def _angles(self, points: Floats) -> Floats:
        return np.asarray(np.arccos(np.clip((points - self.middle) / (self.half_width or 1), -1, 1)))

    def polynomials(self, points: Floats) -> Floats:
        """Return the Chebyshev polynomials at `points`, of shape (points, size)."""
        return np.cos(np.multiply.outer(self._angles(points), np.arange(self.size)))

    def moments(self, points: Floats, weights: Floats) -> Floats:
        """Return the Chebyshev moments Σ weights · T_k(points), of shape (..., channels, size).

        `points` has the shape (..., n), and `weights` has the shape (..., channels, n).
        """
        return fourier_sums(self._angles(points), weights, self.size - 1).real

    def weights(self, moments: Floats, axis: int = -1) -> Floats:
        """Return the weights at the nodes that have these `moments` along `axis`. Some may be negative."""
        return np.asarray(fft.dct(moments, 3, axis=axis) / self.size)
