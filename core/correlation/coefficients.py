"""The paper's Fourier coefficients of the PAS and the PES (its eqs. 29 to 32)."""

import math

import numpy as np

from core.antenna.cuts import Cut
from core.correlation.terms import stacked
from core.numerics.arrays import Complexes
from core.power.distributions import Distribution


def fourier_coefficients(spectrum: Distribution, cut: Cut | None, count: int) -> Complexes:
    """a + ib of `spectrum` times `cut`, for orders 0 to count - 1. For a PES, pass the zenith `without_sine`."""
    coefficients = stacked([spectrum.moments(count - 1, cut).values], count)[0] / math.pi
    coefficients.imag[0] = 0
    return np.asarray(coefficients)
