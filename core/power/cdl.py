"""This module gives the clustered delay line (CDL) models of 3GPP TR 38.901 as rays."""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np

from core.numerics.angles import wrap
from core.numerics.arrays import Floats
from core.power.cdl_tables import MODELS, RAY_OFFSETS
from core.power.columns import RaySets
from core.power.spectra import Rays, Spectrum


@dataclass(frozen=True, eq=False)
class _RayAngles:
    """The azimuths or the zeniths of a model, in radians, with their circular mean and spread."""

    rays: Floats
    """The angles of the scattered rays, of shape (clusters, 20)."""
    los: Floats
    """The angle of the LOS component, of shape (1,)."""
    mean: float
    spread: float

    def scaled(self, mean: float | None, spread: float | None) -> tuple[Floats, Floats]:
        """Return `rays` and `los` with another mean and spread, as in clause 7.7.5.1. None keeps the model's."""
        centre = self.mean if mean is None else mean
        stretch = 1.0 if spread is None else spread / self.spread
        return centre + stretch * wrap(self.rays - self.mean), centre + stretch * wrap(self.los - self.mean)


@cache
def _model(name: str, arrival: bool) -> tuple[Floats, float, _RayAngles, _RayAngles]:
    """Return the clusters' shares of the scattered power, the LOS share of all power, the azimuths and the zeniths."""
    model = MODELS[name]
    rows = np.array(model.clusters)
    los = np.array(model.line_of_sight or (-np.inf, 0, 0, 0, 0))
    power = 10 ** (rows[:, 0] / 10)
    los_power = 10 ** (los[0] / 10)
    total = power.sum() + los_power
    offsets = np.concatenate([RAY_OFFSETS, np.negative(RAY_OFFSETS)])

    def angles(column: int) -> _RayAngles:
        rays = np.radians(rows[:, column, None] + model.cluster_spreads[column - 1] * offsets)
        los_angle = np.radians(los[column : column + 1])
        resultant = (power @ np.exp(1j * rays).mean(axis=1) + los_power * np.exp(1j * los_angle[0])) / total
        return _RayAngles(rays, los_angle, float(np.angle(resultant)), math.sqrt(-2 * math.log(abs(resultant))))

    return power / power.sum(), float(los_power / total), angles(1 + arrival), angles(3 + arrival)


@dataclass(frozen=True)
class CdlEnd:
    """One end of a CDL `model`, A to E. Angles are in radians, and a mean or a spread left out keeps the model's.

    The standard pairs a cluster's 20 azimuth and 20 zenith offsets at random, so the mean correlation is that of
    all 400 pairs at equal power.
    """

    model: str
    arrival: bool
    """Whether this end has the angles of arrival, and not those of departure."""
    azimuth_mean: float | None = None
    azimuth_spread: float | None = None
    zenith_mean: float | None = None
    zenith_spread: float | None = None

    @property
    def cross_polar(self) -> float:
        return float(10 ** (-MODELS[self.model].xpr_db / 10))

    @property
    def powers(self) -> tuple[Floats, float]:
        """Each cluster's share of the scattered power, and the LOS component's share of all power."""
        return _model(self.model, self.arrival)[:2]

    def _rays(self) -> tuple[Rays, Rays]:
        """Return the scattered rays, of shape (clusters, 20, 20), and the LOS component."""
        power, _, azimuths, zeniths = _model(self.model, self.arrival)
        azimuth, los_azimuth = azimuths.scaled(self.azimuth_mean, self.azimuth_spread)
        zenith, los_zenith = (
            np.clip(angles, 0, math.pi) for angles in zeniths.scaled(self.zenith_mean, self.zenith_spread)
        )
        ray_power = power[:, None, None] / (azimuth.shape[1] * zenith.shape[1])
        los = Rays(np.ones(1), los_azimuth, los_zenith, depolarised=False)
        return Rays(ray_power, azimuth[:, None], zenith[..., None]), los

    def spectrum(self, name: str) -> Spectrum:
        """Return the whole model as one spectrum called `name`."""
        los_power = self.powers[1]
        scattered, los = self._rays()
        components = ((1 - los_power, scattered), (los_power, los))
        return Spectrum(components if los_power else components[:1], self.cross_polar, name)

    def centred_on(self, zeniths: Floats, azimuths: Floats) -> list[RaySets]:
        """Return one copy of the model for each direction, with its means moved to `zeniths` and `azimuths`."""
        power, los_power, model_azimuths, model_zeniths = _model(self.model, self.arrival)
        count = len(zeniths)
        azimuth, los_azimuth = (
            np.add.outer(azimuths, offsets) for offsets in model_azimuths.scaled(0, self.azimuth_spread)
        )
        zenith, los_zenith = (
            np.clip(np.add.outer(zeniths, offsets), 0, math.pi)
            for offsets in model_zeniths.scaled(0, self.zenith_spread)
        )
        ray_power = np.broadcast_to(power[:, None, None] / azimuth.shape[2] ** 2, (count, len(power), 1, 1))
        spectrum_indices = np.arange(count)
        ones = np.ones(count)
        scattered = RaySets(
            spectrum_indices,
            (1 - los_power) * ones,
            self.cross_polar,
            ray_power,
            azimuth[:, :, None],
            zenith[..., None],
        )
        los = RaySets(
            spectrum_indices, los_power * ones, self.cross_polar, ones[:, None], los_azimuth, los_zenith, False
        )
        return [scattered, los] if los_power else [scattered]

    def cluster_spectra(self, name: str) -> list[Spectrum]:
        """Return each cluster as a spectrum of its own, with a power of 1. All are called `name`."""
        rays = self._rays()[0]
        share = np.full((1, 1), len(rays.power) / np.broadcast(rays.azimuth, rays.zenith).size)
        angles = zip(rays.azimuth, rays.zenith, strict=True)
        return [Spectrum(((1.0, Rays(share, *cluster)),), self.cross_polar, name) for cluster in angles]

    @property
    def line_of_sight(self) -> tuple[float, float]:
        """The zenith and the azimuth of the LOS component."""
        los = self._rays()[1]
        return float(los.zenith[0]), float(los.azimuth[0])
