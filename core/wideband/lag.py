"""The mean and the covariance of a link between (f, t) and (f + Δf, t + Δt).

M(d) is the correlation between the MS's array after it has moved by d, and the same array before. So the engine gets
one array that holds both, and M(d) is a block of its matrix.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import j0

from core.lazy import lazy
from core.link.model import Link
from core.link.statistics import LinkStatistics
from core.numerics.arrays import Complexes, Integers
from core.tables import TableCache
from core.wideband.delays import Delays
from core.wideband.link import TDL_LOS_SHIFT, WidebandLink


@dataclass(frozen=True, eq=False)
class LaggedLink:
    """A link is seen at the lag Δf = `frequency` in hertz and Δt = `time` in seconds."""

    link: WidebandLink
    frequency: float
    time: float

    @property
    def _movement(self) -> float:
        """The MS has moved this many wavelengths along its direction of motion."""
        return self.link.motion.max_doppler * self.time

    @property
    def moves(self) -> bool:
        """Whether an MS with directions has moved."""
        return self.link.arrivals is not None and self._movement != 0

    @lazy
    def doubled(self) -> tuple[Link, Integers] | None:
        """The link to the MS and its moved copy, with the ports of both. It is None unless the MS `moves`."""
        return self.link.with_moved_copies(np.array([self._movement])) if self.moves else None

    def _moved(self, tables: TableCache) -> tuple[LinkStatistics, Complexes]:
        """Return the statistics at the lag (0, Δt), and each M at no lag."""
        if self.doubled is None:
            statistics = self.link.narrowband.statistics(tables)
            return replace(statistics, ms=statistics.ms * j0(math.tau * self._movement)), statistics.ms
        doubled, (before, after) = self.doubled
        statistics = doubled.statistics(tables)
        moved = replace(statistics, mean=statistics.mean[after], ms=statistics.ms[:, after[:, None], before])
        return moved, statistics.ms[:, before[:, None], before]

    def _delay_factor(self, delays: Delays) -> complex:
        return complex(delays.correlation(self.frequency, 2)[1])

    def statistics(self, tables: TableCache) -> LinkStatistics:
        """Return the statistics at the lag. The factors of the delays are in each M, which is then not Hermitian."""
        link = self.link
        statistics, at_no_lag = self._moved(tables)
        factors = np.array([self._delay_factor(each) for each in link.delays_of_terms(statistics)])
        ms = (1 - link.los_share) * factors[:, None, None] * statistics.ms
        ms += link.los_share * np.exp(1j * math.tau * TDL_LOS_SHIFT * self._movement) * at_no_lag
        mean = statistics.mean * self._delay_factor(link.los_delays) if link.known_mean is None else link.known_mean
        rounding, warnings = link.rounding(self.frequency, self.time)
        largest = float(np.abs(at_no_lag).max(axis=(1, 2)) @ np.abs(statistics.bs).max(axis=(1, 2)))
        error = statistics.error + rounding * largest
        return replace(statistics, mean=mean, ms=ms, error=error, warnings=statistics.warnings + warnings)
