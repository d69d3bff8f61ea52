"""The paper's Fourier coefficients of the PAS and the PES (its eqs. 29 to 32)."""

import math
from dataclasses import dataclass

import numpy as np

from core.antenna.cuts import Cut
from core.correlation.layouts.terms import padded
from core.correlation.plan import FAINTEST
from core.numerics.arrays import Complexes
from core.power.distributions import Distribution
from core.power.spectra import Cluster
from core.warnings import ResultWarning


@dataclass(frozen=True)
class FourierCoefficients:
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
    """a(m) + i b(m) = ∫ spectrum · cut · exp(i m angle) / π for m below `count`, with angles in radians.

    The zenith's spectrum is its density over sin θ, and it takes the linear `gain`.
    """
    azimuth, zenith = (
        _series(cluster.azimuth, horizontal, count),
        _series(cluster.zenith.without_sine(), vertical, count),
    )
    faint = min(abs(azimuth[0]), abs(zenith).max()) < FAINTEST
    warning = ResultWarning("no_power", "no measurable power of spectrum passes the pattern, so coefficients are zero")
    return FourierCoefficients(azimuth, gain * zenith, (warning,) if faint else ())
