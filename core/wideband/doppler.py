"""How each part of a link changes in time: its correlation from symbol to symbol, and its Doppler shifts."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy.special import j0

from core.correlation.batch import DEFAULT_ACCURACY
from core.lazy import lazy
from core.link.statistics import LinkStatistics
from core.numerics.arrays import Complexes
from core.tables import TableCache
from core.wideband.link import WidebandLink
from core.wideband.moments import MeanAndVariance
from core.wideband.track import Track

_STEPS, _PHASE_STEP = 8, 0.4
"""The moments of a shift are derivatives of the correlation at d = 0. Central differences over this many steps to each
side, in which the fastest wave turns by this many radians, give them to 2e-12."""

_LEAST_VARIANCE = 1e-10
"""A smaller variance of a shift over f_D is the rounding of those differences, and counts as none."""


class Doppler(NamedTuple):
    correlation: Complexes
    """The correlation starts from 1 at no lag. Shape (symbols,)."""
    shift: MeanAndVariance
    """These are the moments of the Doppler shift over f_D."""
    error: float = 0.0
    """This bounds the error of the correlation."""


def _shift_moments(correlation: Complexes) -> MeanAndVariance:
    """Return the moments of a shift μ, from E[exp(i n `_PHASE_STEP` μ)] for n from 0 to `_STEPS`."""
    steps = np.arange(1, _STEPS + 1)
    weights = -2 * np.cumprod((steps - 1 - _STEPS) / (steps + _STEPS)) / (steps * _PHASE_STEP)
    mean = float(weights @ correlation[1:].imag)
    variance = float(2 * weights / (steps * _PHASE_STEP) @ (1 - correlation[1:].real)) - mean**2
    return MeanAndVariance(mean, variance if variance > _LEAST_VARIANCE else 0.0)


@dataclass(frozen=True, eq=False)
class Symbols:
    """A link is seen at `count` instants, which are `period` seconds apart."""

    link: WidebandLink
    period: float
    count: int

    @property
    def _step(self) -> float:
        """The wavelengths that the MS moves in one period."""
        return self.link.motion.max_doppler * self.period

    def steady(self, shift: float) -> Doppler:
        """Return the Doppler of one ray, whose `shift` is given over f_D."""
        return Doppler(np.exp(1j * math.tau * shift * self._step * np.arange(self.count)), MeanAndVariance(shift))

    @lazy
    def tracks(self) -> tuple[Track, Track] | None:
        """One track runs through the symbols. A short one gives the moments, and a tolerance does not loosen it."""
        ms = self.link.arrivals
        motion = self.link.motion
        if ms is None or not motion.max_doppler or not self.link.delays:
            return None
        exact = replace(ms, accuracy=min(ms.accuracy, DEFAULT_ACCURACY))
        return (
            Track(ms, motion.direction, self._step, self.count),
            Track(exact, motion.direction, _PHASE_STEP / math.tau, _STEPS + 1),
        )

    def of_terms(self, statistics: LinkStatistics, tables: TableCache) -> list[Doppler]:
        if self.tracks is None:  # Clarke and Jakes: the shift is f_D cos φ, with a uniform φ
            jakes = Doppler(j0(math.tau * self._step * np.arange(self.count)) + 0j, MeanAndVariance(0.0, 0.5))
            return [jakes] * len(statistics.ms)
        (correlations, errors), (short, _) = (track.correlations(tables) for track in self.tracks)
        return [
            Doppler(correlations[term], _shift_moments(short[term]), float(errors[term]))
            for term in zip(*statistics.clusters_and_components(), strict=True)
        ]
