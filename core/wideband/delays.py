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
from core.wideband.moments import Moments
from core.work import Work

NANOSECOND = 1e-9

_WAVES_AT_ONCE = 200_000
"""Taps times frequencies in a chunk, which bounds the memory."""


@dataclass(frozen=True, eq=False)
class Taps:
    delays: Floats
    """(taps,)."""
    shares: Floats
    """(taps,): of the power. They sum to 1."""

    @classmethod
    def single(cls, delay: float) -> "Taps":
        return cls(np.array([delay]), np.ones(1))

    @classmethod
    def from_decibels(cls, delays: Floats, powers_db: Sequence[float]) -> "Taps":
        powers = 10 ** ((np.array(powers_db) - max(powers_db)) / 10)
        return cls(delays, powers / powers.sum())

    @property
    def moments(self) -> Moments:
        mean = float(self.shares @ self.delays)
        return Moments(mean, float(self.shares @ (self.delays - mean) ** 2))

    def correlation(self, spacing: float, count: int) -> Complexes:
        """At Δf = k · `spacing`, for k below `count`."""
        total, angles = np.zeros(count, complex), -math.tau * spacing * self.delays
        for some in chunks(len(angles), _WAVES_AT_ONCE / count):
            total += self.shares[some] @ harmonics(angles[some], count)
        return total

    def phase(self, frequency: float) -> float:
        """The mean size of the phases at this Δf, in radians. Their rounding grows with it."""
        return math.tau * abs(frequency) * self.moments.mean

    def work(self, count: int) -> Work:
        each = Work(entries=8 * count, functions=4 * math.sqrt(count))
        return each.repeated(len(self.delays)) + Work(steps=5)


@dataclass(frozen=True)
class Exponential:
    """Power that falls as exp(-τ / spread). It offers what `Taps` does."""

    spread: float

    @property
    def moments(self) -> Moments:
        return Moments(self.spread, self.spread**2)

    def correlation(self, spacing: float, count: int) -> Complexes:
        return np.asarray(1 / (1 + 1j * math.tau * spacing * self.spread * np.arange(count)))

    def phase(self, frequency: float) -> float:
        return 0.0

    def work(self, count: int) -> Work:
        return Work(steps=1, functions=2 * count)


Delays = Taps | Exponential

NO_DELAY = Taps.single(0.0)


class DelayProfile(NamedTuple):
    fading: Delays
    direct_share: float = 0.0
    """Of all the power, in the direct ray of TDL-D or TDL-E. That has the delay 0."""


def tdl_profile(letter: str, spread: float) -> DelayProfile:
    """TDL-A to TDL-E at this delay spread."""
    model = MODELS[letter]
    powers_db = [row[0] for row in model.clusters]
    direct = 0.0 if model.line_of_sight is None else 10 ** (model.line_of_sight[0] / 10)
    total = direct + sum(10 ** (each / 10) for each in powers_db)
    return DelayProfile(Taps.from_decibels(spread * np.array(TDL_DELAYS[letter]), powers_db), direct / total)


def fixed_profile(name: str) -> DelayProfile:
    """One whose delays are not scaled, such as `eva`."""
    delays_ns, powers_db = FIXED_PROFILES[name]
    return DelayProfile(Taps.from_decibels(NANOSECOND * np.array(delays_ns), powers_db))
