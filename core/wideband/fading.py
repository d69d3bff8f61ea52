"""Gaussian fading at the ports of a moving MS, with the space-time covariance E[x(d + Δd) x(d)ᴴ] = M(Δd).

Each class is a linear filter that turns independent CN(0, 1) inputs into x at uniform points of the track.
"""

import math
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from scipy.special import j0

from core.numerics.arrays import Complexes, adjoint
from core.numerics.band_limited import Sinusoids
from core.numerics.eigen import hermitian_root
from core.wideband.track_samples import TrackSamples

_SINUSOIDS_PER_ROW = 4
"""Sinusoids draw about as quickly as the root of a covariance, if there are this many for each of its rows."""

_CUBED_ROWS_PER_SINUSOID = 100_000
"""Finding the root takes a time that grows as its rows cubed. Each this many allow for one more sinusoid."""


class FadingFilter(Protocol):
    @property
    def inputs(self) -> int:
        """The number of random inputs that one realization takes."""

    def apply(self, white: Complexes) -> Complexes:
        """Return x of shape (points, MS ports, realizations), for `white` inputs of shape (inputs, realizations)."""


def sinusoids_are_quicker(sinusoids: float, rows: float) -> bool:
    """Return whether a sum of this many `sinusoids` is quicker than the root of a covariance with this many `rows`."""
    return sinusoids <= _SINUSOIDS_PER_ROW * rows + rows**3 / _CUBED_ROWS_PER_SINUSOID


@dataclass(frozen=True, eq=False)
class CovarianceFilter:
    """The square root of the covariance of all ports at all points. It suits any M(d), but only a short track."""

    root: Complexes
    ports: int

    @classmethod
    def of(cls, lags: Complexes) -> "CovarianceFilter":
        """Return the filter for M at the `lags` 0, 1, 2, ... points, of shape (points, ports, ports)."""
        points, ports, _ = lags.shape
        both_ways = np.concatenate([lags, adjoint(lags[:0:-1])])  # M(-d) = M(d)ᴴ stands at the index -d
        blocks = both_ways[np.subtract.outer(np.arange(points), np.arange(points))]
        return cls(hermitian_root(blocks.swapaxes(1, 2).reshape(points * ports, -1)), ports)

    @property
    def inputs(self) -> int:
        return len(self.root)

    def apply(self, white: Complexes) -> Complexes:
        return np.asarray((self.root @ white).reshape(-1, self.ports, white.shape[1]))


@dataclass(frozen=True, eq=False)
class RayFilter:
    """A sum of rays with Gaussian amplitudes, each of which turns at its own Doppler shift."""

    fields: Complexes
    """Each ray's field at the ports, times the root of its power. Shape (rays, ports)."""
    doppler: Sinusoids

    @property
    def inputs(self) -> int:
        return len(self.fields)

    def apply(self, white: Complexes) -> Complexes:
        return self.doppler.sums(self.fields[:, :, None] * white[:, None])


def jakes_ray_count(samples: TrackSamples) -> int:
    """Return the number n of rays at equal angles whose correlation is J₀(x) to 1e-10, where x = 2π d.

    Their error is 2 J₂ₙ(x), which falls off quickly once 2n exceeds x by a few times the cube root of x.
    """
    x = math.tau * samples.length
    return math.ceil(x / 2 + 4 * math.cbrt(x) + 4)


@dataclass(frozen=True, eq=False)
class JakesFilter:
    """The model of Clarke and Jakes, M(d) = J₀(2π d) M, for an MS that is known only by its matrix M."""

    in_time: FadingFilter
    """The filter of one port with the power 1."""
    in_space: Complexes
    """The square root of M."""

    @staticmethod
    def of_one_port(samples: TrackSamples) -> FadingFilter:
        """Return the filter whose correlation is J₀(2π d)."""
        rays = jakes_ray_count(samples)
        if not sinusoids_are_quicker(rays, samples.count):
            return CovarianceFilter.of(j0(math.tau * samples.step * np.arange(samples.count))[:, None, None] + 0j)
        shifts = np.cos(math.pi * (np.arange(rays) + 0.5) / rays)
        return RayFilter(np.full((rays, 1), rays**-0.5, complex), Sinusoids(samples.step * shifts, samples.count))

    @property
    def inputs(self) -> int:
        return self.in_time.inputs * len(self.in_space)

    def apply(self, white: Complexes) -> Complexes:
        uncorrelated_ports = self.in_time.apply(white.reshape(self.in_time.inputs, -1))
        return np.asarray(self.in_space @ uncorrelated_ports.reshape(-1, len(self.in_space), white.shape[1]))
