"""The clustered delay line models of 3GPP TR 38.901, as rays."""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np

from core.numerics.angles import wrap
from core.numerics.arrays import Floats
from core.power.cdl_tables import MODELS, RAY_OFFSETS
from core.power.columns import Bundles
from core.power.spectra import Rays, Spectrum


@dataclass(frozen=True, eq=False)
class _Angles:
    """One angle of every ray: shape (clusters, 20), and the line of sight, with their circular mean and spread."""

    rays: Floats
    direct: Floats
    mean: float
    spread: float

    def scaled(self, mean: float | None, spread: float | None) -> tuple[Floats, Floats]:
        """Clause 7.7.5.1: move the mean and stretch the wrapped offsets from it."""
        centre = self.mean if mean is None else mean
        stretch = 1.0 if spread is None else spread / self.spread
        return centre + stretch * wrap(self.rays - self.mean), centre + stretch * wrap(self.direct - self.mean)


@cache
def _model(name: str, arrival: bool) -> tuple[Floats, float, _Angles, _Angles]:
    """Cluster powers, the power of the line of sight, azimuths and zeniths."""
    model = MODELS[name]
    rows = np.array(model.clusters)
    direct = np.array(model.line_of_sight or (-np.inf, 0, 0, 0, 0))
    power, direct_power = 10 ** (rows[:, 0] / 10), 10 ** (direct[0] / 10)
    total = power.sum() + direct_power
    offsets = np.concatenate([RAY_OFFSETS, np.negative(RAY_OFFSETS)])

    def angles(column: int) -> _Angles:
        rays = np.radians(rows[:, column, None] + model.cluster_spreads[column - 1] * offsets)
        line = np.radians(direct[column : column + 1])
        resultant = (power @ np.exp(1j * rays).mean(axis=1) + direct_power * np.exp(1j * line[0])) / total
        return _Angles(rays, line, float(np.angle(resultant)), math.sqrt(-2 * math.log(abs(resultant))))

    return power / power.sum(), float(direct_power / total), angles(1 + arrival), angles(3 + arrival)


@dataclass(frozen=True)
class CdlEnd:
    """One end of `model` (A to E), with angles in radians. A mean or a spread left out keeps the model's.

    The standard pairs a cluster's 20 azimuth and 20 zenith offsets at random, so the mean correlation is that of
    all 400 pairs at equal power.
    """

    model: str
    arrival: bool
    azimuth_mean: float | None = None
    azimuth_spread: float | None = None
    zenith_mean: float | None = None
    zenith_spread: float | None = None

    @property
    def cross_polar(self) -> float:
        return float(10 ** (-MODELS[self.model].xpr_db / 10))

    @property
    def powers(self) -> tuple[Floats, float]:
        """Each cluster's share of the scattered power, and the line of sight's share of all power."""
        return _model(self.model, self.arrival)[:2]

    def _rays(self) -> tuple[Rays, Rays]:
        """The scattered rays, of shape (clusters, 20, 20), and the line of sight."""
        power, _, azimuths, zeniths = _model(self.model, self.arrival)
        azimuth, direct_azimuth = azimuths.scaled(self.azimuth_mean, self.azimuth_spread)
        zenith, direct_zenith = (
            np.clip(each, 0, math.pi) for each in zeniths.scaled(self.zenith_mean, self.zenith_spread)
        )
        each_ray = power[:, None, None] / (azimuth.shape[1] * zenith.shape[1])
        direct = Rays(np.ones(1), direct_azimuth, direct_zenith, depolarised=False)
        return Rays(each_ray, azimuth[:, None], zenith[..., None]), direct

    def spectrum(self, name: str) -> Spectrum:
        direct_power, (scattered, direct) = self.powers[1], self._rays()
        parts = ((1 - direct_power, scattered), (direct_power, direct))
        return Spectrum(parts if direct_power else parts[:1], self.cross_polar, name)

    def centred_on(self, zeniths: Floats, azimuths: Floats) -> list[Bundles]:
        """With its means in each of these directions, in place of its own."""
        (power, direct_power, own_azimuths, own_zeniths), count = _model(self.model, self.arrival), len(zeniths)
        azimuth, direct_azimuth = (np.add.outer(azimuths, each) for each in own_azimuths.scaled(0, self.azimuth_spread))
        zenith, direct_zenith = (
            np.clip(np.add.outer(zeniths, each), 0, math.pi) for each in own_zeniths.scaled(0, self.zenith_spread)
        )
        each_ray = np.broadcast_to(power[:, None, None] / azimuth.shape[2] ** 2, (count, len(power), 1, 1))
        owners, ones = np.arange(count), np.ones(count)
        scattered = Bundles(
            owners, (1 - direct_power) * ones, self.cross_polar, each_ray, azimuth[:, :, None], zenith[..., None]
        )
        direct = Bundles(
            owners, direct_power * ones, self.cross_polar, ones[:, None], direct_azimuth, direct_zenith, False
        )
        return [scattered, direct] if direct_power else [scattered]

    def cluster_spectra(self, name: str) -> list[Spectrum]:
        """Each cluster on its own, with a power of 1."""
        rays = self._rays()[0]
        share = np.full((1, 1), len(rays.power) / np.broadcast(rays.azimuth, rays.zenith).size)
        angles = zip(rays.azimuth, rays.zenith, strict=True)
        return [Spectrum(((1.0, Rays(share, *each)),), self.cross_polar, name) for each in angles]

    @property
    def line_of_sight(self) -> tuple[float, float]:
        """Its zenith and azimuth."""
        direct = self._rays()[1]
        return float(direct.zenith[0]), float(direct.azimuth[0])
