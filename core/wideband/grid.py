"""The correlation c(Δf, Δt) over a grid of subcarriers and symbols, averaged over all pairs of ports.

The link's power is split into *paths*, in each of which delay and Doppler shift are independent. So c is a sum over
the paths of a share, times a correlation in frequency, times one in time. A mean counts as a path of unknown phase.
"""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from core.correlation.batch import USUAL
from core.lazy import lazy
from core.link.joint import JointLink
from core.link.kronecker import KroneckerLink
from core.link.statistics import LinkStatistics
from core.numerics.arrays import Complexes, Floats, diagonal_means
from core.tables import TableCache
from core.warnings import ResultWarning
from core.wideband.delays import NO_DELAY, Delays
from core.wideband.doppler import Doppler, Symbols
from core.wideband.link import DIRECT_RAY_SHIFT, EndWithSpectra, WidebandLink
from core.wideband.moments import Moments
from core.work import Work

_PROMISED = 3
"""The error of c is at most so many times the tolerance of the ends."""

_TIGHTER = 4
"""The errors of both ends enter c and its divisor, about ten times in all. A second attempt has this much less room."""

_NO_POWER = 1e-280
"""Below this, underflow takes the digits of a power."""


class Path(NamedTuple):
    power: float
    delays: Delays
    doppler: Doppler


@dataclass(frozen=True, eq=False)
class GridCorrelation:
    """A link with no power has no paths, and everything is zero."""

    link: LinkStatistics
    mean_power: float
    shares: Floats
    """(paths,): of the mean power."""
    in_frequency: Complexes
    """(paths, subcarriers)."""
    in_time: Complexes
    """(paths, symbols)."""
    delay: Moments
    doppler: Moments
    error: float
    warnings: tuple[ResultWarning, ...]

    def frequency(self) -> Complexes:
        """c(k · spacing, 0)."""
        return np.asarray(self.shares @ self.in_frequency)

    def time(self) -> Complexes:
        """c(0, n · period)."""
        return np.asarray(self.shares @ self.in_time)

    def joint(self) -> Complexes:
        """With a row for each n from 1 - symbols to symbols - 1, and a column for each k."""
        both_ways = np.hstack([self.in_time[:, :0:-1].conj(), self.in_time])
        return np.asarray((both_ways.T * self.shares) @ self.in_frequency)

    def space(self) -> tuple[Complexes, Complexes]:
        """E[H[u, s] conj(H[u, s′])] averaged over u, and its twin at the MS, both over the mean power."""
        link, mean, scale = self.link, self.link.mean, 1 / self.mean_power if self.mean_power else 0.0
        bs = np.tensordot(diagonal_means(link.ms), link.bs, axes=1) + mean.T @ mean.conj() / mean.shape[0]
        ms = np.tensordot(diagonal_means(link.bs), link.ms, axes=1) + mean @ mean.conj().T / mean.shape[1]
        return scale / 2 * (bs + bs.conj().T), scale / 2 * (ms + ms.conj().T)


def _tightened(end: Any) -> Any:
    """An end of any kind, with a lower tolerance if it has one."""
    if not isinstance(end, EndWithSpectra):
        return end
    return replace(end, accuracy=end.accuracy._replace(tolerance=end.accuracy.tolerance / _TIGHTER))


@dataclass(frozen=True, eq=False)
class GridStudy:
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
        return max(stated, default=USUAL.tolerance)

    @lazy
    def _in_time(self) -> Symbols:
        return Symbols(self.link, self.period, self.symbols)

    @property
    def most_paths(self) -> int:
        """The terms, a direct ray and a mean."""
        return self.link.narrowband.most_terms + 2

    def space_work(self) -> Work:
        return self.link.narrowband.statistics_work()

    def time_work(self) -> Work:
        return self._in_time.work() + Work(peak_memory=4 * self.most_paths * self.symbols)

    def frequency_work(self) -> Work:
        each = (self.link.delays or [NO_DELAY])[0].work(self.subcarriers)  # the clusters have as many taps each
        return each.repeated(self.most_paths) + Work(peak_memory=4 * self.most_paths * self.subcarriers)

    def _paths(self, found: LinkStatistics, tables: TableCache) -> list[Path]:
        link, in_time = self.link, self._in_time
        powers = diagonal_means(found.ms) * diagonal_means(found.bs)
        fading = (1 - link.direct_share) * powers
        paths = list(map(Path, fading.tolist(), link.delays_of_terms(found), in_time.of_terms(found, tables)))
        paths.append(Path(link.direct_share * float(powers.sum()), NO_DELAY, in_time.steady(DIRECT_RAY_SHIFT)))
        paths.append(Path(float(np.mean(np.abs(found.mean) ** 2)), link.sight_delays, in_time.steady(link.sight_shift)))
        return [path for path in paths if path.power > 0]

    def _without_power(self, found: LinkStatistics) -> GridCorrelation:
        warnings = found.warnings
        if all(warning.code != "no_power" for warning in warnings):
            warnings += (ResultWarning("no_power", "the link has no measurable power, so its correlations are zero"),)
        in_frequency, in_time = (np.zeros((0, count), complex) for count in (self.subcarriers, self.symbols))
        return GridCorrelation(found, 0.0, np.zeros(0), in_frequency, in_time, Moments(0), Moments(0), 0.0, warnings)

    def _error(self, found: LinkStatistics, shares: Floats, paths: list[Path]) -> float:
        """The power of a single Kronecker product cancels from c, and so does the error of that power."""
        one_product = isinstance(self.link.narrowband, KroneckerLink) and self.link.known_mean is None
        of_shares = 0.0 if one_product else 2 * found.error / found.entry_power
        return of_shares + float(shares @ [path.doppler.error for path in paths])

    def _attempt(self, tables: TableCache) -> GridCorrelation:
        """With the ends' own tolerances. Its error leaves out the rounding of the phases."""
        found = self.link.narrowband.statistics(tables)
        if self.link.known_mean is not None:
            found = replace(found, mean=self.link.known_mean)
        if not found.entry_power > _NO_POWER:
            return self._without_power(found)
        paths = self._paths(found, tables)
        shares = np.array([path.power for path in paths]) / sum(path.power for path in paths)
        shift, max_doppler = (
            Moments.of_mixture(shares, [path.doppler.shift for path in paths]),
            self.link.motion.max_doppler,
        )
        return GridCorrelation(
            link=found,
            mean_power=found.entry_power,
            shares=shares,
            in_frequency=np.array([path.delays.correlation(self.spacing, self.subcarriers) for path in paths]),
            in_time=np.array([path.doppler.correlation for path in paths]),
            delay=Moments.of_mixture(shares, [path.delays.moments for path in paths]),
            doppler=Moments(max_doppler * shift.mean, max_doppler**2 * shift.variance),
            error=self._error(found, shares, paths),
            warnings=found.warnings,
        )

    def correlation(self, tables: TableCache) -> GridCorrelation:
        """The engine mostly does far better than its tolerance, so a second, tighter attempt is rare."""
        found, link, promised = self._attempt(tables), self.link.narrowband, _PROMISED * self._tolerance
        if found.error > promised and isinstance(link, JointLink | KroneckerLink):
            tighter = replace(link, bs=_tightened(link.bs), ms=_tightened(link.ms))
            found = replace(self, link=replace(self.link, narrowband=tighter))._attempt(tables)
        rounding, warnings = self.link.rounding(self.spacing * (self.subcarriers - 1), self.period * (self.symbols - 1))
        if found.error > promised:
            message = (
                f"the error of the correlation in time and frequency may reach {found.error:.1g}, more than usual: "
                "little power passes both patterns and polarisations, or a matrix or a series is not exact"
            )
            warnings += (ResultWarning("accuracy_reduced", message),)
        return replace(found, error=found.error + rounding, warnings=found.warnings + warnings)
