"""The mean and the covariance of a link between (f, t) and (f + Δf, t + Δt).

M(d) is the correlation between the MS's array after it has moved by d, and the same array before. So the engine gets
one array that holds both, and M(d) is a block of its matrix.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import j0

from core.antenna.array import AntennaArray
from core.lazy import lazy
from core.link.joint import JointLink
from core.link.kronecker import KroneckerLink
from core.link.model import Link
from core.link.statistics import LinkStatistics
from core.numerics.arrays import Complexes, Integers
from core.tables import TableCache
from core.wideband.copies import with_moved_copies
from core.wideband.delays import Delays
from core.wideband.link import DIRECT_RAY_SHIFT, WidebandLink
from core.work import Work


@dataclass(frozen=True, eq=False)
class LaggedLink:
    link: WidebandLink
    frequency: float
    time: float

    @property
    def _movement(self) -> float:
        """In wavelengths, along the direction of motion."""
        return self.link.motion.max_doppler * self.time

    @property
    def moves(self) -> bool:
        """Whether an MS with directions has moved."""
        return self.link.arrivals is not None and self._movement != 0

    def _with_copy(self, array: AntennaArray) -> tuple[AntennaArray, Integers]:
        return with_moved_copies(array, self._movement * self.link.motion.direction[None])

    @lazy
    def _doubled(self) -> Link | None:
        """The link to the MS and its moved copy. None if it does not move, or has no directions."""
        link, ms = self.link.narrowband, self.link.arrivals
        if ms is None or not self.moves:
            return None
        assert isinstance(link, JointLink | KroneckerLink)
        array = self._with_copy(ms.array)[0]
        return replace(link, ms=replace(ms, array=array))  # type: ignore[arg-type]  # the end keeps its type

    def work(self) -> Work:
        link = self.link.narrowband
        turning = sum((each.work(2) for each in self.link.delays), Work()).repeated(2)
        entries = link.most_terms * link.ms_ports**2
        return (self._doubled or link).statistics_work() + turning + Work(entries=10 * entries, peak_memory=8 * entries)

    def _moved(self, tables: TableCache) -> tuple[LinkStatistics, Complexes]:
        """The statistics at the lag (0, Δt), and each M at no lag."""
        if self._doubled is None or self.link.arrivals is None:
            found = self.link.narrowband.statistics(tables)
            return replace(found, ms=found.ms * j0(math.tau * self._movement)), found.ms
        found = self._doubled.statistics(tables)
        before, after = self._with_copy(self.link.arrivals.array)[1]
        moved = replace(found, mean=found.mean[after], ms=found.ms[:, after[:, None], before])
        return moved, found.ms[:, before[:, None], before]

    def _turn(self, delays: Delays) -> complex:
        return complex(delays.correlation(self.frequency, 2)[1])

    def statistics(self, tables: TableCache) -> LinkStatistics:
        """The factors of the delays are in each M, which is then not Hermitian."""
        link, (found, at_no_lag) = self.link, self._moved(tables)
        turns = np.array([self._turn(each) for each in link.delays_of_terms(found)])
        ms = (1 - link.direct_share) * turns[:, None, None] * found.ms
        ms += link.direct_share * np.exp(1j * math.tau * DIRECT_RAY_SHIFT * self._movement) * at_no_lag
        mean = found.mean * self._turn(link.sight_delays) if link.known_mean is None else link.known_mean
        rounding, warnings = link.rounding(self.frequency, self.time)
        largest = float(np.abs(at_no_lag).max(axis=(1, 2)) @ np.abs(found.bs).max(axis=(1, 2)))
        return replace(
            found, mean=mean, ms=ms, error=found.error + rounding * largest, warnings=found.warnings + warnings
        )
