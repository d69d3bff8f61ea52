"""This module gives the paper's Fourier coefficients (eqs. 29 to 32) of the power azimuth and elevation spectra."""

import math
from dataclasses import dataclass

import numpy as np

from core.antenna.cuts import Cut
from core.correlation.lag_sets.terms import padded
from core.correlation.plan import NEGLIGIBLE_POWER
from core.numerics.arrays import Complexes
from core.power.distributions import Distribution
from core.power.spectra import Cluster
from core.warnings import ResultWarning


@dataclass(frozen=True)
class FourierCoefficients:
    """The coefficients a(m) + i b(m) in each angle, from m = 0."""

    azimuth: Complexes
    zenith: Complexes
    warnings: tuple[ResultWarning, ...]


def _series(spectrum: Distribution, cut: Cut | None, count: int) -> Complexes:
    coefficients = padded(spectrum.moments(count - 1, cut).values[None], count)[0] / math.pi
    coefficients.imag[0] = 0
    return np.asarray(coefficients)


def fourier_coefficients(
    cluster: Cluster, horizontal: Cut | None, vertical: Cut | None, gain: float, count: int
) -> FourierCoefficients:
    """Return a(m) + i b(m) = (1/π) ∫ spectrum · cut · exp(i m angle) d angle in both angles.

    Args:
        cluster: The distributions. The spectrum in zenith is the density divided by sin θ.
        horizontal: The pattern's cut in azimuth, or None if it is flat.
        vertical: The pattern's cut in zenith, or None if it is flat.
        gain: The pattern's linear gain, which is multiplied into the zenith's coefficients.
        count: The number of orders m, from 0.
    """
    azimuth, zenith = (
        _series(cluster.azimuth, horizontal, count),
        _series(cluster.zenith.without_sine(), vertical, count),
    )
    is_negligible = min(abs(azimuth[0]), abs(zenith).max()) < NEGLIGIBLE_POWER
    warning = ResultWarning("no_power", "no measurable power of spectrum passes the pattern, so coefficients are zero")
    return FourierCoefficients(azimuth, gain * zenith, (warning,) if is_negligible else ())
