"""A ray that does not fade, beside a spectrum: h = exp(iφ) a + a Gaussian part of covariance Θ - a aᴴ."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from core.antenna.array import AntennaArray
from core.numerics.arrays import Complexes, Floats
from core.power.spectra import Rays, Spectrum


class DirectRay(NamedTuple):
    rice: float
    """K: its power over that of the spectrum."""
    zenith: float
    azimuth: float

    @property
    def share(self) -> float:
        return self.rice / (self.rice + 1)

    def added_to(self, spectrum: Spectrum) -> Spectrum:
        """The spectrum of Θ. One with no parts leaves the ray alone."""
        ray = Rays(np.ones(1), np.array([self.azimuth]), np.array([self.zenith]), depolarised=False)
        scattered = ((share / (self.rice + 1), part) for share, part in spectrum.parts)
        near = tuple((share / (self.rice + 1), part) for share, part in spectrum.near_parts)
        return replace(spectrum, parts=(*scattered, (self.share, ray)), near_parts=near, power=1.0)


def direct_vectors(array: AntennaArray, shares: Floats, zenith: Floats, azimuth: Floats) -> Complexes:
    """Each a, of shape (rays, ports): the field along θ̂, for a share of the power that may be 0."""
    vectors, lit = np.zeros((len(shares), array.ports), complex), shares > 0
    if lit.any():
        vectors[lit] = np.sqrt(shares[lit, None]) * array.all_fields(zenith[lit], azimuth[lit])[0]
    return vectors


def listed_vectors(array: AntennaArray, rays: Sequence[DirectRay | None], divisors: Floats | None) -> Complexes:
    """The same for a list with gaps. `divisors` are the mean powers by which the matrices were normalised."""
    shares, zenith, azimuth = np.array([(ray.share, ray.zenith, ray.azimuth) if ray else (0, 0, 0) for ray in rays]).T
    return direct_vectors(
        array, shares if divisors is None else shares / np.where(shares > 0, divisors, 1), zenith, azimuth
    )
