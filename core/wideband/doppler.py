"""How each part of a link changes in time: its correlation from symbol to symbol, and its Doppler shifts."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy.special import j0

from core.correlation.batch import USUAL
from core.lazy import lazy
from core.link.statistics import LinkStatistics
from core.numerics.arrays import Complexes
from core.tables import TableCache
from core.wideband.link import WidebandLink
from core.wideband.moments import Moments
from core.wideband.track import Track
from core.work import Work, one_at_a_time

_STEPS, _PHASE_STEP = 8, 0.4
"""The moments of a shift are derivatives of the correlation at d = 0. Central differences over so many steps to each
side, in which the fastest wave turns by so many radians, give them to 2e-12."""

_LEAST_VARIANCE = 1e-10
"""Of a shift over f_D. Less is the rounding of those differences, and counts as none."""


class Doppler(NamedTuple):
    correlation: Complexes
    """(symbols,), from 1 at no lag."""
    shift: Moments
    """Over f_D."""
    error: float = 0.0
    """Of the correlation."""


def _shift_moments(correlation: Complexes) -> Moments:
    """Of μ, from E[exp(i n `_PHASE_STEP` μ)] for n from 0 to `_STEPS`."""
    steps = np.arange(1, _STEPS + 1)
    weights = -2 * np.cumprod((steps - 1 - _STEPS) / (steps + _STEPS)) / (steps * _PHASE_STEP)
    mean = float(weights @ correlation[1:].imag)
    variance = float(2 * weights / (steps * _PHASE_STEP) @ (1 - correlation[1:].real)) - mean**2
    return Moments(mean, variance if variance > _LEAST_VARIANCE else 0.0)


@dataclass(frozen=True, eq=False)
class Symbols:
    """`count` instants of a link, `period` apart."""

    link: WidebandLink
    period: float
    count: int

    @property
    def _step(self) -> float:
        """The wavelengths that the MS moves in one period."""
        return self.link.motion.max_doppler * self.period

    def steady(self, shift: float) -> Doppler:
        """Of one ray, whose Doppler shift is this share of f_D."""
        return Doppler(np.exp(1j * math.tau * shift * self._step * np.arange(self.count)), Moments(shift))

    @lazy
    def _tracks(self) -> tuple[Track, Track] | None:
        """One through the symbols, and a short one for the moments, whose accuracy a tolerance does not lower."""
        ms, motion = self.link.arrivals, self.link.motion
        if ms is None or not motion.max_doppler or not self.link.delays:
            return None
        exact = replace(ms, accuracy=min(ms.accuracy, USUAL))
        return (
            Track(ms, motion.direction, self._step, self.count),
            Track(exact, motion.direction, _PHASE_STEP / math.tau, _STEPS + 1),
        )

    def work(self) -> Work:
        own = Work(functions=20 * self.count, steps=5 * self.link.narrowband.most_terms)
        return own if self._tracks is None else own + one_at_a_time([track.work() for track in self._tracks])

    def of_terms(self, found: LinkStatistics, tables: TableCache) -> list[Doppler]:
        if self._tracks is None:  # Clarke and Jakes: the shift is f_D cos φ, with a uniform φ
            return [Doppler(j0(math.tau * self._step * np.arange(self.count)) + 0j, Moments(0.0, 0.5))] * len(found.ms)
        (correlations, errors), (near, _) = (track.correlations(tables) for track in self._tracks)
        return [
            Doppler(correlations[term], _shift_moments(near[term]), float(errors[term]))
            for term in zip(*found.clusters_and_components(), strict=True)
        ]
