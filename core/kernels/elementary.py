"""This module gives the kernels their elementary functions, to an ulp or two.

A loop that calls the C library handles one number at a time. These functions are a reduction of the argument and a
Taylor polynomial, with no branch that the compiler cannot remove. So a loop over them uses vector instructions.
"""

import math

import numpy as np

from core.kernels.compiler import subroutine
from core.numerics.arrays import TINY, Floats

# The Taylor coefficients of cos x, sin(x) / x and arctan(x) / x in powers of x². The terms left out are below 1e-17.
_COSINE = np.array([(-1) ** n / math.factorial(2 * n) for n in range(10)])
_SINE = np.array([(-1) ** n / math.factorial(2 * n + 1) for n in range(10)])
_ARCTANGENT_LOW = np.array([(-1) ** n / (2 * n + 1) for n in range(10)])
_ARCTANGENT_HIGH = np.array([(-1) ** n / (2 * n + 1) for n in range(10, 20)])

_LN_2 = math.log(2)
_TAN_PI_8 = math.tan(math.pi / 8)

_LOWEST_EXPONENT = -700.0
"""The exponential of anything lower is taken as 0, since it would soon underflow."""

_EXPONENT_BIAS = 1023
_FRACTION_BITS = 52
"""The double 2ⁿ consists of n plus that bias, followed by this many bits of zero."""


@subroutine
def _polynomial(c: Floats, x: float) -> float:
    """Return Σ c[n] xⁿ over ten terms. It is written out, since a loop here would keep the caller's loop scalar."""
    high = c[5] + x * (c[6] + x * (c[7] + x * (c[8] + x * c[9])))
    return float(c[0] + x * (c[1] + x * (c[2] + x * (c[3] + x * (c[4] + x * high)))))


@subroutine
def cos_sin_of_turns(turns: float) -> tuple[float, float]:
    """Return the cosine and the sine of 2π `turns`. Whole quarter turns are removed without rounding."""
    quarters = np.rint(4 * turns)
    angle = math.tau * (turns - quarters / 4)
    cosine = _polynomial(_COSINE, angle * angle)
    sine = angle * _polynomial(_SINE, angle * angle)
    quadrant = quarters - 4 * np.floor(quarters / 4)
    if quadrant == 1 or quadrant == 3:
        cosine, sine = -sine, cosine
    return (-cosine, -sine) if quadrant >= 2 else (cosine, sine)


@subroutine
def exp(x: float) -> float:
    """Return exp(x) = 2ⁿ exp(x - n ln 2), for an `x` below 700. Its error is that of rounding `x` itself."""
    n = np.rint(max(x, _LOWEST_EXPONENT) / _LN_2)
    power_of_two = np.int64((np.int64(np.int32(n)) + _EXPONENT_BIAS) << _FRACTION_BITS).view(np.float64)
    rest = x - n * _LN_2
    cosh_plus_sinh = _polynomial(_COSINE, -rest * rest) + rest * _polynomial(_SINE, -rest * rest)
    return float(power_of_two * cosh_plus_sinh) if x > _LOWEST_EXPONENT else 0.0


@subroutine
def angle_from_axis(along: float, across: float) -> float:
    """Return arctan2(|across|, along), which is the angle from 0 to π between a vector and an axis."""
    small = min(abs(along), abs(across))
    large = max(abs(along), abs(across), TINY)
    is_steep = small > _TAN_PI_8 * large  # then the angle is measured from the diagonal
    tangent = (small - large if is_steep else small) / (small + large if is_steep else large)
    square = tangent * tangent
    series = _polynomial(_ARCTANGENT_LOW, square) + square**10 * _polynomial(_ARCTANGENT_HIGH, square)
    angle = tangent * series + (math.pi / 4 if is_steep else 0.0)
    if abs(across) > abs(along):
        angle = math.pi / 2 - angle
    return math.pi - angle if along < 0 else angle
