"""How power is spread over delay τ, and the correlation E[exp(-i 2π Δf τ)] that follows."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from core.chunks import chunks
from core.numerics.arrays import EPSILON, Complexes, Floats
from core.numerics.phasors import harmonics
from core.numerics.quadrature import gauss
from core.power.cdl_tables import MODELS
from core.wideband.delay_tables import FIXED_PROFILES, TDL_DELAYS
from core.wideband.moments import MeanAndVariance

NANOSECOND = 1e-9

_WAVES_AT_ONCE = 200_000
"""A chunk has this many taps times frequencies, which bounds the memory."""

_SPREADS_KEPT = 25
"""An exponential profile has only 1e-11 of its power beyond this many delay spreads."""

_NODES_PER_PANEL, _CYCLES_PER_PANEL = 32, 8
"""This many nodes of Gauss and Legendre integrate this many cycles of exp(-i 2π Δf τ) to rounding."""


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

    def as_taps(self, spacing: float, count: int) -> "Taps":
        """Return taps with distinct delays that have the same `correlation`. A single subcarrier needs only one."""
        if count == 1:
            return NO_DELAY
        delays, tap = np.unique(self.delays, return_inverse=True)
        return Taps(delays, np.asarray(np.bincount(tap, self.shares), float))

    def most_taps(self, spacing: float, count: int) -> int:
        """Return a bound on the number of taps that `as_taps` gives."""
        return 1 if count == 1 else len(self.delays)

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

    def _longest_delay(self, spacing: float) -> float:
        """Return the delay at which the profile is cut.

        Delays that differ by 1 / spacing look alike on the subcarriers, and folding them leaves an exponential.
        """
        return min(_SPREADS_KEPT * self.spread, 1 / spacing)

    def as_taps(self, spacing: float, count: int) -> Taps:
        """Return the nodes of a Gauss-Legendre quadrature over the delay, as taps."""
        if (taps := self.most_taps(spacing, count)) == 1:
            return NO_DELAY
        edges = np.linspace(0, self._longest_delay(spacing), taps // _NODES_PER_PANEL + 1)
        delays, weights = map(np.ravel, gauss(_NODES_PER_PANEL).on_panels(edges[:-1], edges[1:]))
        powers = weights * np.exp(-delays / self.spread)
        return Taps(delays, powers / powers.sum())

    def most_taps(self, spacing: float, count: int) -> int:
        cycles = (count - 1) * spacing * self._longest_delay(spacing) if count > 1 else 0
        return _NODES_PER_PANEL * math.ceil(cycles / _CYCLES_PER_PANEL) if cycles > EPSILON else 1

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
