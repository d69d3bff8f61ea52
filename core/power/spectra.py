"""Spectra: how power is spread over the sphere, before any pattern."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, replace

import numpy as np

from core.errors import errors_at
from core.lazy import lazy
from core.numerics.angles import angles_of, unit_vectors
from core.numerics.arrays import Floats
from core.numerics.phasors import cos_sin
from core.power.distance import Distance
from core.power.distributions import Azimuth, Distribution, Zenith
from core.power.shapes import VonMises
from core.work import Work

Draw = tuple[Floats, Floats, float]
"""Random zeniths and azimuths, and the total power that they stand for."""


class Density(ABC):
    """Power spread over the sphere. `zenith` and `azimuth` tell quadrature where it lies and where it has kinks."""

    zenith: Distribution
    azimuth: Distribution
    separable = False
    """Whether the density is simply the product of those two."""

    @property
    def is_polar_ray(self) -> bool:
        """Whether it is one plane wave from straight up or down, whose azimuth says nothing about a pattern."""
        return self.zenith.is_point and self.azimuth.is_point and self.zenith.mean in (0.0, math.pi)

    @abstractmethod
    def joint(self, zenith_offset: Floats, azimuth_offset: Floats) -> Floats:
        """Power per radian of zenith and radian of azimuth."""

    @abstractmethod
    def sample(self, rng: np.random.Generator, count: int) -> Draw:
        """Draw directions."""


@dataclass(frozen=True)
class Cluster(Density):
    """Independent azimuth and zenith."""

    azimuth: Distribution
    zenith: Distribution
    separable = True

    def joint(self, zenith_offset: Floats, azimuth_offset: Floats) -> Floats:
        return self.zenith.density(zenith_offset) * self.azimuth.density(azimuth_offset)

    def sample(self, rng: np.random.Generator, count: int) -> Draw:
        zenith, zenith_power = self.zenith.sample(rng, count)
        azimuth, azimuth_power = self.azimuth.sample(rng, count)
        return zenith, azimuth, zenith_power * azimuth_power


class VonMisesFisher(Density):
    """Density ∝ exp(κ v·v₀) per solid angle."""

    def __init__(self, azimuth: float, zenith: float, kappa: float) -> None:
        self.kappa = max(kappa, 1e-30)
        self.zenith = Zenith(zenith, VonMises(kappa), divisor=-math.tau * math.expm1(-2 * self.kappa) / self.kappa)
        self.azimuth = Azimuth(azimuth, _Fan(kappa * math.sin(zenith) ** 2))

    def joint(self, zenith_offset: Floats, azimuth_offset: Floats) -> Floats:
        ring = self.kappa * math.sin(self.zenith.mean) * np.sin(self.zenith.mean + zenith_offset)
        return np.asarray(self.zenith.density(zenith_offset) * np.exp(-2 * ring * cos_sin(azimuth_offset / 2)[1] ** 2))

    def sample(self, rng: np.random.Generator, count: int) -> Draw:
        drop = -np.log1p(rng.random(count) * math.expm1(-2 * self.kappa)) / self.kappa  # 1 - v·v₀
        x, y, z = unit_vectors(2 * np.arcsin(np.sqrt(np.minimum(drop / 2, 1))), rng.uniform(0, math.tau, count))
        cosine, sine = math.cos(self.zenith.mean), math.sin(self.zenith.mean)
        zenith, azimuth = angles_of(np.array([cosine * x + sine * z, y, cosine * z - sine * x]))
        return zenith, azimuth + self.azimuth.mean, 1.0


class _Fan(VonMises):
    """The edges of a von Mises shape, continued around the whole circle: rings nearer a pole are wider in azimuth."""

    def edges(self) -> Floats:
        return np.union1d(super().edges(), [-math.pi, math.pi])


@dataclass(frozen=True, eq=False)
class Rays:
    """Plane waves. The three arrays have the same number of axes. They broadcast, and the powers then sum to 1."""

    power: Floats
    azimuth: Floats
    zenith: Floats
    depolarised: bool = True
    """False for a line of sight, whose field has no part along φ̂."""

    @lazy
    def flat(self) -> list[Floats]:
        """Power, azimuth and zenith with one entry a ray."""
        return [values.ravel() for values in np.broadcast_arrays(self.power, self.azimuth, self.zenith)]

    def sample(self, rng: np.random.Generator, count: int) -> Draw:
        power, azimuth, zenith = self.flat
        chosen = rng.choice(len(power), count, p=power / power.sum())
        return zenith[chosen], azimuth[chosen], 1.0


@dataclass(frozen=True)
class Near:
    """A part whose sources are at a finite distance, so that their waves are spherical."""

    source: Density | Rays
    distance: Distance


@dataclass(frozen=True)
class Spectrum:
    """A mixture: pairs of a power and a part. The powers sum to 1. A blocked user has no parts."""

    parts: tuple[tuple[float, Density | Rays], ...]
    cross_polar: float = 1.0
    """Power along φ̂ over power along θ̂, unless the array's polarisation states its own."""
    name: str = "spectrum"
    """What warnings and refusals call it."""
    power: float = 1.0
    """What the whole mixture is multiplied by."""
    near_parts: tuple[tuple[float, Near], ...] = ()
    """Beside `parts`, which are far away. The powers of both together sum to 1."""

    def far_away(self) -> "Spectrum":
        """With the same directions, and no distances."""
        moved = tuple((share, part.source) for share, part in self.near_parts)
        return replace(self, parts=self.parts + moved, near_parts=()) if moved else self

    @property
    def from_fourier_series(self) -> bool:
        """Whether it has Fourier coefficients, whose sum need not be a true density."""
        for _, part in self.parts:
            if type(part) is Cluster and (part.azimuth.bandwidth or part.zenith.bandwidth):
                return True
        return False

    def _distributions(self) -> list[Distribution]:
        return [each for _, part in self.parts if isinstance(part, Cluster) for each in (part.azimuth, part.zenith)]

    def check_sampling(self) -> None:
        """Refuse a spectrum from which no paths can be drawn."""
        with errors_at(self.name):
            for distribution in self._distributions():
                distribution.check_sampling()

    def sampling_work(self) -> Work:
        """Of the histograms from which paths are drawn."""
        work = Work()
        for distribution in self._distributions():
            bins = 2e4 + 70 * distribution.bandwidth
            work += Work(functions=5 * bins, entries=bins * distribution.bandwidth, peak_memory=2 * bins)
        return work

    def sample(self, rng: np.random.Generator, count: int) -> tuple[Floats, Floats, Floats]:
        """Zenith, azimuth and power weight of independent paths. The weight is the integral of the density."""
        if not self.parts:
            return np.zeros(count), np.zeros(count), np.zeros(count)
        chosen = rng.choice(len(self.parts), count, p=[power for power, _ in self.parts])
        zenith, azimuth, weight = np.empty((3, count))
        for index, (_, part) in enumerate(self.parts):
            members = np.flatnonzero(chosen == index)
            zenith[members], azimuth[members], weight[members] = part.sample(rng, len(members))
        return zenith, azimuth, self.power * weight
