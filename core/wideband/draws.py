"""Random channels of a link on a grid of subcarriers and symbols, with the mean and the covariance of `link.py`.

    H(f, t) = A(f, t) + Σ_taps exp(-i 2π f τ) · W_tap(t)

The taps fade independently. A tap of the term l is W(t) = √share · X(t) · (B_l^½)ᵀ, where each column of X is
independent Gaussian fading at the MS, with the space-time covariance M_l(d).
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from core.chunks import chunks
from core.lazy import lazy
from core.link.statistics import LinkStatistics
from core.numerics.arrays import Complexes, Floats, Integers
from core.numerics.band_limited import Sinusoids
from core.numerics.eigen import hermitian_root
from core.numerics.sampling import FixedDraws, complex_normal, generator, uniform_phases
from core.tables import TableCache
from core.warnings import ResultWarning
from core.wideband.fading import FadingFilter
from core.wideband.fading_plans import FadingPlan, fading_plan
from core.wideband.link import TDL_LOS_SHIFT, WidebandLink
from core.wideband.resource_grid import ResourceGrid
from core.wideband.track_samples import TrackSamples

ENTRIES_AT_ONCE = 500_000
"""Realizations, taps and symbols are taken in chunks of about this many complex entries, which bounds the memory."""


class FadingTerm(NamedTuple):
    """One Kronecker product of a link, ready for drawing."""

    ms_filter: FadingFilter
    bs_root: Complexes
    taps: Integers
    """The index of each of the term's taps among those of the whole link."""
    amplitudes: Floats
    """The square root of each tap's share of the term's power."""


class SteadyPath(NamedTuple):
    """A path that does not fade, with its Doppler shift in hertz and its delay in seconds."""

    matrices: Complexes
    """Its value at t = 0 and at the carrier. Shape (realizations or 1, MS ports, BS ports)."""
    shift: float
    delay: float


@dataclass(frozen=True, eq=False)
class GridChannel:
    """A link whose matrices and square roots have been computed, so that channels can be drawn from it."""

    link: WidebandLink
    grid: ResourceGrid
    samples: TrackSamples
    statistics: LinkStatistics
    terms: list[FadingTerm]
    frequency_response: Sinusoids
    """The sum over the link's taps, at each subcarrier."""

    @property
    def warnings(self) -> tuple[ResultWarning, ...]:
        return self.statistics.warnings + self.link.rounding(self.grid.bandwidth, self.grid.duration)[1]

    @property
    def _tap_count(self) -> int:
        return len(self.frequency_response.frequencies)

    def _fading_taps(self, rng: np.random.Generator, realizations: int) -> Complexes:
        """Return the taps at the track's samples, of shape (samples, taps, realizations, MS ports, BS ports)."""
        ms_ports, bs_ports = self.statistics.mean.shape
        taps = np.zeros((self.samples.count, self._tap_count, realizations, ms_ports, bs_ports), complex)
        for term in self.terms:
            inputs = term.ms_filter.inputs
            per_tap = max(inputs, self.samples.count * ms_ports) * realizations * bs_ports
            for some in chunks(len(term.taps), ENTRIES_AT_ONCE / per_tap):
                white = complex_normal(rng, inputs * (some.stop - some.start) * realizations, bs_ports)
                fading = term.ms_filter.apply((white @ term.bs_root.T).reshape(inputs, -1))
                fading = fading.reshape(self.samples.count, ms_ports, -1, realizations, bs_ports)
                taps[:, term.taps[some]] += term.amplitudes[some, None, None, None] * np.moveaxis(fading, 1, 3)
        return taps

    @lazy
    def _tdl_los_roots(self) -> tuple[Complexes, ...]:
        """The Hermitian root of the covariance. That of a single Kronecker product is kept as its two factors."""
        statistics = self.statistics
        if len(statistics.ms) == 1:
            return hermitian_root(statistics.ms[0]), hermitian_root(statistics.bs[0])
        return (hermitian_root(statistics.covariance()),)

    def _tdl_los(self, rng: np.random.Generator, realizations: int) -> Complexes:
        """Return the LOS tap of TDL-D or TDL-E, which is the root of its covariance times independent phase factors."""
        ms_ports, bs_ports = self.statistics.mean.shape
        phases = math.sqrt(self.link.los_share) * uniform_phases(rng, realizations, bs_ports, ms_ports)
        if len(roots := self._tdl_los_roots) == 2:
            return np.asarray(roots[0] @ phases.mT @ roots[1].T)
        return np.asarray((phases.reshape(realizations, -1) @ roots[0].T).reshape(phases.shape).mT)

    def _steady_paths(self, rng: np.random.Generator, realizations: int) -> list[SteadyPath]:
        link = self.link
        max_doppler = link.motion.max_doppler
        paths = []
        if link.known_mean is not None:
            paths.append(SteadyPath(link.known_mean[None], 0.0, 0.0))
        if self.statistics.mean.any():
            paths.append(
                SteadyPath(self.statistics.mean[None], link.los_shift * max_doppler, link.los_delays.moments.mean)
            )
        if link.los_share:
            paths.append(SteadyPath(self._tdl_los(rng, realizations), TDL_LOS_SHIFT * max_doppler, 0.0))
        return paths

    def _on_grid(self, taps: Complexes, steady_paths: list[SteadyPath], symbols: slice) -> Complexes:
        """Return H at some `symbols`, of shape (realizations, symbols, subcarriers, MS ports, BS ports)."""
        by_tap = self.samples.at_symbols(taps, symbols).swapaxes(0, 1)
        channels = self.frequency_response.sums(by_tap)  # (subcarriers, symbols, realizations, ...)
        for path in steady_paths:
            in_time = self.grid.doppler_phasors(np.array([path.shift]), symbols)
            in_frequency = self.grid.delay_phasors(np.array([path.delay]), slice(0, self.grid.subcarriers))
            channels += (in_frequency * in_time.T)[..., None, None, None] * path.matrices
        return channels.swapaxes(0, 2)

    def draws(self, draws: FixedDraws) -> Iterator[Complexes]:
        """Yield consecutive blocks of an array of shape (realizations, symbols, subcarriers, MS ports, BS ports)."""
        rng = generator(draws.seed)
        per_symbol = (self._tap_count + self.grid.subcarriers) * self.statistics.mean.size
        most_inputs = max((term.ms_filter.inputs for term in self.terms), default=0)
        per_realization = max(self.grid.symbols * per_symbol, most_inputs * self.statistics.mean.size)
        for some in chunks(draws.realizations, ENTRIES_AT_ONCE / per_realization):
            taps = self._fading_taps(rng, some.stop - some.start)
            steady_paths = self._steady_paths(rng, some.stop - some.start)
            for symbols in chunks(self.grid.symbols, ENTRIES_AT_ONCE / per_symbol):
                yield self._on_grid(taps, steady_paths, symbols)


@dataclass(frozen=True, eq=False)
class GridLink:
    """A link on a grid, before any work."""

    link: WidebandLink
    grid: ResourceGrid

    @lazy
    def samples(self) -> TrackSamples:
        return TrackSamples.of(self.grid.symbols, self.link.motion.max_doppler * self.grid.period)

    @lazy
    def plan(self) -> FadingPlan:
        return fading_plan(self.link, self.samples)

    def channel(self, tables: TableCache) -> GridChannel:
        statistics, ms_filters = self.plan.filters(tables)
        profiles = [
            each.as_taps(self.grid.spacing, self.grid.subcarriers) for each in self.link.delays_of_terms(statistics)
        ]
        delays = np.unique(np.concatenate([profile.delays for profile in profiles] or [np.zeros(1)]))
        terms = [
            FadingTerm(
                ms_filter,
                hermitian_root(bs),
                delays.searchsorted(profile.delays),
                np.sqrt((1 - self.link.los_share) * profile.shares),
            )
            for ms_filter, bs, profile in zip(ms_filters, statistics.bs, profiles, strict=True)
        ]
        frequency_response = Sinusoids(-self.grid.spacing * delays, self.grid.subcarriers)
        return GridChannel(self.link, self.grid, self.samples, statistics, terms, frequency_response)
