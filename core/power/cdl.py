"""The clustered delay line models of 3GPP TR 38.901, as rays."""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np

from core.numerics.angles import wrap
from core.numerics.arrays import Floats
from core.power.cdl_tables import MODELS, RAY_OFFSETS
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

    def spectrum(self, name: str) -> Spectrum:
        """The scattered rays, of shape (clusters, 20, 20), and then the line of sight if there is one."""
        power, direct_power, azimuths, zeniths = _model(self.model, self.arrival)
        azimuth, direct_azimuth = azimuths.scaled(self.azimuth_mean, self.azimuth_spread)
        zenith, direct_zenith = (
            np.clip(each, 0, math.pi) for each in zeniths.scaled(self.zenith_mean, self.zenith_spread)
        )
        each_ray = power[:, None, None] / (azimuth.shape[1] * zenith.shape[1])
        parts = [(1 - direct_power, Rays(each_ray, azimuth[:, None], zenith[..., None]))]
        if direct_power:
            parts.append((direct_power, Rays(np.ones(1), direct_azimuth, direct_zenith, depolarised=False)))
        return Spectrum(tuple(parts), 10 ** (-MODELS[self.model].xpr_db / 10), name)
