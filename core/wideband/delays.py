"""How power is spread over delay τ, and the correlation E[exp(-i 2π Δf τ)] that follows."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from core.chunks import chunks
from core.numerics.arrays import Complexes, Floats
from core.numerics.phasors import harmonics
from core.power.cdl_tables import MODELS
from core.wideband.delay_tables import FIXED_PROFILES, TDL_DELAYS
from core.wideband.moments import MeanAndVariance

NANOSECOND = 1e-9

_WAVES_AT_ONCE = 200_000
"""A chunk has this many taps times frequencies, which bounds the memory."""


@dataclass(frozen=True, eq=False)
class Taps:
    """Each tap has a delay in seconds, and a share of the power. The shares sum to 1. Shape (taps,)."""

    delays: Floats
    shares: Floats

    @classmethod
    def single(cls, delay: float) -> "Taps":
        return cls(np.array([delay]), np.ones(1))

    @classmethod
    def from_decibels(cls, delays: Floats, powers_db: Sequence[float]) -> "Taps":
        powers = 10 ** ((np.array(powers_db) - max(powers_db)) / 10)
        return cls(delays, powers / powers.sum())

    @property
    def moments(self) -> MeanAndVariance:
        mean = float(self.shares @ self.delays)
        return MeanAndVariance(mean, float(self.shares @ (self.delays - mean) ** 2))

    def correlation(self, spacing: float, count: int) -> Complexes:
        """Return the correlation at Δf = k · `spacing`, for k below `count`."""
        total = np.zeros(count, complex)
        angles = -math.tau * spacing * self.delays
        for some in chunks(len(angles), _WAVES_AT_ONCE / count):
            total += self.shares[some] @ harmonics(angles[some], count)
        return total

    def phase(self, frequency: float) -> float:
        """Return the mean size of the phases at Δf = `frequency`, in radians. Their rounding grows with it."""
        return math.tau * abs(frequency) * self.moments.mean


@dataclass(frozen=True)
class Exponential:
    """The power decays as exp(-τ / spread). This class offers what `Taps` does."""

    spread: float

    @property
    def moments(self) -> MeanAndVariance:
        return MeanAndVariance(self.spread, self.spread**2)

    def correlation(self, spacing: float, count: int) -> Complexes:
        return np.asarray(1 / (1 + 1j * math.tau * spacing * self.spread * np.arange(count)))

    def phase(self, frequency: float) -> float:
        return 0.0


Delays = Taps | Exponential

NO_DELAY = Taps.single(0.0)


class DelayProfile(NamedTuple):
    fading: Delays
    los_share: float = 0.0
    """The LOS component of TDL-D or TDL-E has this share of all the power, at the delay 0."""


def tdl_profile(letter: str, spread: float) -> DelayProfile:
    """Return the model TDL-A to TDL-E with this `letter`, at a delay `spread` in seconds."""
    model = MODELS[letter]
    powers_db = [row[0] for row in model.clusters]
    los = 0.0 if model.line_of_sight is None else 10 ** (model.line_of_sight[0] / 10)
    total = los + sum(10 ** (each / 10) for each in powers_db)
    return DelayProfile(Taps.from_decibels(spread * np.array(TDL_DELAYS[letter]), powers_db), los / total)


def fixed_profile(name: str) -> DelayProfile:
    """Return the profile with this `name`, such as `eva`, whose delays are not scaled."""
    delays_ns, powers_db = FIXED_PROFILES[name]
    return DelayProfile(Taps.from_decibels(NANOSECOND * np.array(delays_ns), powers_db))
