"""This module adds an LOS component, which does not fade, to a spectrum.

The channel is h = exp(iψ) a + w, where ψ is a random phase and a is the LOS vector. If Θ is the correlation of h, the
Gaussian vector w has the covariance Θ - a aᴴ.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from core.antenna.array import AntennaArray
from core.numerics.arrays import Complexes, Floats
from core.power.spectra import Rays, Spectrum


class LosComponent(NamedTuple):
    """An LOS component, from a direction of the global frame in radians."""

    k_factor: float
    """The Rician K-factor: the linear ratio of the LOS power to the power of the spectrum."""
    zenith: float
    azimuth: float

    @property
    def share(self) -> float:
        """The LOS share of all power, K / (K + 1)."""
        return self.k_factor / (self.k_factor + 1)

    def added_to(self, spectrum: Spectrum) -> Spectrum:
        """Return the spectrum of Θ, given the scattered `spectrum`.

        If that is empty, only the LOS component is left.
        """
        ray = Rays(np.ones(1), np.array([self.azimuth]), np.array([self.zenith]), depolarised=False)
        scattered = ((share / (self.k_factor + 1), term) for share, term in spectrum.components)
        near = tuple((share / (self.k_factor + 1), term) for share, term in spectrum.near_components)
        return replace(spectrum, components=(*scattered, (self.share, ray)), near_components=near, power=1.0)


def los_vectors(array: AntennaArray, shares: Floats, zenith: Floats, azimuth: Floats) -> Complexes:
    """Return the LOS vectors a = √share · F^θ, of shape (links, ports).

    Args:
        array: The array.
        shares: Each link's LOS share of the power, which may be 0.
        zenith: The zenith of each LOS component, in radians.
        azimuth: Its azimuth in the global frame, in radians.
    """
    vectors = np.zeros((len(shares), array.ports), complex)
    nonzero = shares > 0
    if nonzero.any():
        vectors[nonzero] = np.sqrt(shares[nonzero, None]) * array.all_fields(zenith[nonzero], azimuth[nonzero])[0]
    return vectors


def los_vectors_of_links(
    array: AntennaArray, rays: Sequence[LosComponent | None], divisors: Floats | None
) -> Complexes:
    """Return the LOS vectors of a list of links, of shape (links, ports).

    Args:
        array: The array.
        rays: Each link's LOS component, or None if it has none. Its vector is then zero.
        divisors: The mean powers by which the links' matrices were normalised, or None if they were not.
    """
    shares, zenith, azimuth = np.array([(ray.share, ray.zenith, ray.azimuth) if ray else (0, 0, 0) for ray in rays]).T
    return los_vectors(
        array, shares if divisors is None else shares / np.where(shares > 0, divisors, 1), zenith, azimuth
    )
