"""This module defines spectra, which say how power is spread over the sphere before any pattern.

Angles are in radians.
"""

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
"""The zeniths and the azimuths of some random directions, and the total power that they stand for."""


class Density(ABC):
    """A power density over the sphere. `zenith` and `azimuth` tell quadrature where it lies and where it has kinks."""

    zenith: Distribution
    azimuth: Distribution
    separable = False
    """Whether the density is simply the product of those two distributions."""

    @property
    def is_polar_ray(self) -> bool:
        """Whether it is one plane wave from straight up or down, whose azimuth says nothing about a pattern."""
        return self.zenith.is_point and self.azimuth.is_point and self.zenith.mean in (0.0, math.pi)

    @abstractmethod
    def joint(self, zenith_offset: Floats, azimuth_offset: Floats) -> Floats:
        """Return the power per radian of zenith and per radian of azimuth, at these offsets from the means."""

    @abstractmethod
    def sample(self, rng: np.random.Generator, count: int) -> Draw:
        """Draw `count` directions from the generator `rng`."""


@dataclass(frozen=True)
class Cluster(Density):
    """A density whose azimuth and zenith are independent."""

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
    """The density proportional to exp(κ v·v₀) per solid angle, where v₀ has this `azimuth` and `zenith`."""

    def __init__(self, azimuth: float, zenith: float, kappa: float) -> None:
        self.kappa = max(kappa, 1e-30)
        self.zenith = Zenith(zenith, VonMises(kappa), divisor=-math.tau * math.expm1(-2 * self.kappa) / self.kappa)
        self.azimuth = Azimuth(azimuth, _FullCircleVonMises(kappa * math.sin(zenith) ** 2))

    def joint(self, zenith_offset: Floats, azimuth_offset: Floats) -> Floats:
        azimuth_kappa = self.kappa * math.sin(self.zenith.mean) * np.sin(self.zenith.mean + zenith_offset)
        return np.asarray(
            self.zenith.density(zenith_offset) * np.exp(-2 * azimuth_kappa * cos_sin(azimuth_offset / 2)[1] ** 2)
        )

    def sample(self, rng: np.random.Generator, count: int) -> Draw:
        drop = -np.log1p(rng.random(count) * math.expm1(-2 * self.kappa)) / self.kappa  # 1 - v·v₀
        x, y, z = unit_vectors(2 * np.arcsin(np.sqrt(np.minimum(drop / 2, 1))), rng.uniform(0, math.tau, count))
        cosine, sine = math.cos(self.zenith.mean), math.sin(self.zenith.mean)
        zenith, azimuth = angles_of(np.array([cosine * x + sine * z, y, cosine * z - sine * x]))
        return zenith, azimuth + self.azimuth.mean, 1.0


class _FullCircleVonMises(VonMises):
    """A von Mises shape whose edges span the whole circle, since a cluster is wider in azimuth near a pole."""

    def edges(self) -> Floats:
        return np.union1d(super().edges(), [-math.pi, math.pi])


@dataclass(frozen=True, eq=False)
class Rays:
    """Some plane waves. The three arrays have the same number of axes and broadcast, and the powers then sum to 1."""

    power: Floats
    azimuth: Floats
    zenith: Floats
    depolarised: bool = True
    """This is false for an LOS component, whose field lies entirely along θ̂."""

    @lazy
    def flat(self) -> list[Floats]:
        """The power, the azimuth and the zenith, each of shape (rays,)."""
        return [values.ravel() for values in np.broadcast_arrays(self.power, self.azimuth, self.zenith)]

    def sample(self, rng: np.random.Generator, count: int) -> Draw:
        """Draw `count` of the rays from the generator `rng`, in proportion to their powers."""
        power, azimuth, zenith = self.flat
        chosen = rng.choice(len(power), count, p=power / power.sum())
        return zenith[chosen], azimuth[chosen], 1.0


@dataclass(frozen=True)
class Near:
    """A density or some rays whose sources are at a finite distance, so that their waves are spherical."""

    source: Density | Rays
    distance: Distance


@dataclass(frozen=True)
class Spectrum:
    """A mixture of densities and rays."""

    components: tuple[tuple[float, Density | Rays], ...]
    """The components in the far field, each after its share of the power. A blocked user has none."""
    cross_polar: float = 1.0
    """The power along φ̂ divided by the power along θ̂, unless the array's polarisation states its own."""
    name: str = "spectrum"
    """The name of the spectrum in warnings and errors."""
    power: float = 1.0
    """The factor on the whole mixture."""
    near_components: tuple[tuple[float, Near], ...] = ()
    """The components in the near field. Their shares and those of the far components together sum to 1."""

    def in_far_field(self) -> "Spectrum":
        """Return the spectrum with the same directions, but with every source in the far field."""
        sources = tuple((share, component.source) for share, component in self.near_components)
        return replace(self, components=self.components + sources, near_components=()) if sources else self

    @property
    def from_fourier_series(self) -> bool:
        """Whether the spectrum has Fourier coefficients, whose series need not be a true density."""
        for _, component in self.components:
            if type(component) is Cluster and (component.azimuth.bandwidth or component.zenith.bandwidth):
                return True
        return False

    def _distributions(self) -> list[Distribution]:
        return [
            angle
            for _, component in self.components
            if isinstance(component, Cluster)
            for angle in (component.azimuth, component.zenith)
        ]

    def check_sampling(self) -> None:
        """Refuse a spectrum from which no paths can be drawn."""
        with errors_at(self.name):
            for distribution in self._distributions():
                distribution.check_sampling()

    def sampling_work(self) -> Work:
        """Return the work of the histograms from which paths are drawn."""
        work = Work()
        for distribution in self._distributions():
            bins = 2e4 + 70 * distribution.bandwidth
            work += Work(functions=5 * bins, entries=bins * distribution.bandwidth, peak_memory=2 * bins)
        return work

    def sample(self, rng: np.random.Generator, count: int) -> tuple[Floats, Floats, Floats]:
        """Return the zenith, the azimuth and the power weight of `count` independent paths, drawn from `rng`.

        A path's weight is the integral of the density that it was drawn from, times `power`.
        """
        if not self.components:
            return np.zeros(count), np.zeros(count), np.zeros(count)
        chosen = rng.choice(len(self.components), count, p=[power for power, _ in self.components])
        zenith, azimuth, weight = np.empty((3, count))
        for index, (_, component) in enumerate(self.components):
            members = np.flatnonzero(chosen == index)
            zenith[members], azimuth[members], weight[members] = component.sample(rng, len(members))
        return zenith, azimuth, self.power * weight
