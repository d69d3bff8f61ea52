"""The correlation c(Δf, Δt) over a grid of subcarriers and symbols, averaged over all pairs of ports.

The link's power is split into *paths*, in each of which delay and Doppler shift are independent. So c is a sum over
the paths of a share, times a correlation in frequency, times one in time. A mean counts as a path of unknown phase.
"""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from core.correlation.batch import DEFAULT_ACCURACY
from core.lazy import lazy
from core.link.joint import JointLink
from core.link.kronecker import KroneckerLink
from core.link.statistics import NO_POWER, LinkStatistics
from core.numerics.arrays import Complexes, Floats, diagonal_means
from core.tables import TableCache
from core.warnings import ResultWarning
from core.wideband.delays import NO_DELAY, Delays
from core.wideband.doppler import Doppler, Symbols
from core.wideband.link import TDL_LOS_SHIFT, EndWithSpectra, WidebandLink
from core.wideband.moments import MeanAndVariance

_PROMISED = 3
"""The error of c is at most this many times the tolerance of the ends."""

_TIGHTER = 4
"""The errors of both ends enter c and its divisor, about ten times in all. A second attempt has this much less room."""


class Path(NamedTuple):
    power: float
    delays: Delays
    doppler: Doppler


@dataclass(frozen=True, eq=False)
class GridCorrelation:
    """The correlation c as a sum over paths. A link with no power has no paths, and all its values are zero."""

    link: LinkStatistics
    mean_power: float
    shares: Floats
    """Each path's share of the mean power. Shape (paths,)."""
    in_frequency: Complexes
    """Each path's correlation over the subcarriers. Shape (paths, subcarriers)."""
    in_time: Complexes
    """Each path's correlation over the symbols. Shape (paths, symbols)."""
    delay: MeanAndVariance
    doppler: MeanAndVariance
    error: float
    warnings: tuple[ResultWarning, ...]

    def frequency(self) -> Complexes:
        """Return c(k · spacing, 0)."""
        return np.asarray(self.shares @ self.in_frequency)

    def time(self) -> Complexes:
        """Return c(0, n · period)."""
        return np.asarray(self.shares @ self.in_time)

    def joint(self) -> Complexes:
        """Return c with a row for each n from 1 - symbols to symbols - 1, and a column for each k."""
        both_ways = np.hstack([self.in_time[:, :0:-1].conj(), self.in_time])
        return np.asarray((both_ways.T * self.shares) @ self.in_frequency)

    def space(self) -> tuple[Complexes, Complexes]:
        """Return E[H[u, s] conj(H[u, s′])] averaged over u, and the same at the MS, both over the mean power."""
        link, mean = self.link, self.link.mean
        scale = 1 / self.mean_power if self.mean_power else 0.0
        bs = np.tensordot(diagonal_means(link.ms), link.bs, axes=1) + mean.T @ mean.conj() / mean.shape[0]
        ms = np.tensordot(diagonal_means(link.bs), link.ms, axes=1) + mean @ mean.conj().T / mean.shape[1]
        return scale / 2 * (bs + bs.conj().T), scale / 2 * (ms + ms.conj().T)


def _tightened(end: Any) -> Any:
    """Return an end of any kind with a lower tolerance, if it has one."""
    if not isinstance(end, EndWithSpectra):
        return end
    return replace(end, accuracy=end.accuracy._replace(tolerance=end.accuracy.tolerance / _TIGHTER))


@dataclass(frozen=True, eq=False)
class GridStudy:
    """A link is seen on `subcarriers` with a `spacing` in hertz, and on `symbols` with a `period` in seconds."""

    link: WidebandLink
    subcarriers: int
    spacing: float
    symbols: int
    period: float

    @property
    def _tolerance(self) -> float:
        link = self.link.narrowband
        ends = (link.bs, link.ms) if isinstance(link, JointLink | KroneckerLink) else ()
        stated = (end.accuracy.tolerance for end in ends if isinstance(end, EndWithSpectra))
        return max(stated, default=DEFAULT_ACCURACY.tolerance)

    @lazy
    def in_time(self) -> Symbols:
        return Symbols(self.link, self.period, self.symbols)

    @property
    def most_paths(self) -> int:
        """The paths are the terms, the LOS component of a TDL model, and the mean."""
        return self.link.narrowband.most_terms + 2

    def _paths(self, statistics: LinkStatistics, tables: TableCache) -> list[Path]:
        link, in_time = self.link, self.in_time
        powers = diagonal_means(statistics.ms) * diagonal_means(statistics.bs)
        fading = (1 - link.los_share) * powers
        dopplers = in_time.of_terms(statistics, tables)
        paths = list(map(Path, fading.tolist(), link.delays_of_terms(statistics), dopplers))
        paths.append(Path(link.los_share * float(powers.sum()), NO_DELAY, in_time.steady(TDL_LOS_SHIFT)))
        mean_power = float(np.mean(np.abs(statistics.mean) ** 2))
        paths.append(Path(mean_power, link.los_delays, in_time.steady(link.los_shift)))
        return [path for path in paths if path.power > 0]

    def _without_power(self, statistics: LinkStatistics) -> GridCorrelation:
        warnings = statistics.warnings
        if all(warning.code != "no_power" for warning in warnings):
            warnings += (ResultWarning("no_power", "the link has no measurable power, so its correlations are zero"),)
        in_frequency, in_time = (np.zeros((0, count), complex) for count in (self.subcarriers, self.symbols))
        return GridCorrelation(
            statistics, 0.0, np.zeros(0), in_frequency, in_time, MeanAndVariance(0), MeanAndVariance(0), 0.0, warnings
        )

    def _error(self, statistics: LinkStatistics, shares: Floats, paths: list[Path]) -> float:
        """Return the error of c. The power of a single Kronecker product cancels from c, and so does its error."""
        one_product = isinstance(self.link.narrowband, KroneckerLink) and self.link.known_mean is None
        of_shares = 0.0 if one_product else 2 * statistics.error / statistics.entry_power
        return of_shares + float(shares @ [path.doppler.error for path in paths])

    def _attempt(self, tables: TableCache) -> GridCorrelation:
        """Return c at the ends' own tolerances. Its error leaves out the rounding of the phases."""
        statistics = self.link.narrowband.statistics(tables)
        if self.link.known_mean is not None:
            statistics = replace(statistics, mean=self.link.known_mean)
        if not statistics.entry_power > NO_POWER:
            return self._without_power(statistics)
        paths = self._paths(statistics, tables)
        shares = np.array([path.power for path in paths]) / sum(path.power for path in paths)
        shift = MeanAndVariance.of_mixture(shares, [path.doppler.shift for path in paths])
        max_doppler = self.link.motion.max_doppler
        return GridCorrelation(
            link=statistics,
            mean_power=statistics.entry_power,
            shares=shares,
            in_frequency=np.array([path.delays.correlation(self.spacing, self.subcarriers) for path in paths]),
            in_time=np.array([path.doppler.correlation for path in paths]),
            delay=MeanAndVariance.of_mixture(shares, [path.delays.moments for path in paths]),
            doppler=MeanAndVariance(max_doppler * shift.mean, max_doppler**2 * shift.variance),
            error=self._error(statistics, shares, paths),
            warnings=statistics.warnings,
        )

    def correlation(self, tables: TableCache) -> GridCorrelation:
        """Return c. The engine mostly does far better than its tolerance, so a second, tighter attempt is rare."""
        result = self._attempt(tables)
        link = self.link.narrowband
        promised = _PROMISED * self._tolerance
        if result.error > promised and isinstance(link, JointLink | KroneckerLink):
            tighter = replace(link, bs=_tightened(link.bs), ms=_tightened(link.ms))
            result = replace(self, link=replace(self.link, narrowband=tighter))._attempt(tables)
        rounding, warnings = self.link.rounding(self.spacing * (self.subcarriers - 1), self.period * (self.symbols - 1))
        if result.error > promised:
            message = (
                f"the error of the correlation in time and frequency may reach {result.error:.1g}, more than usual: "
                "little power passes both patterns and polarisations, or a matrix or a series is not exact"
            )
            warnings += (ResultWarning("accuracy_reduced", message),)
        return replace(result, error=result.error + rounding, warnings=result.warnings + warnings)
