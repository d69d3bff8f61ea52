"""The three ways to find the `FadingFilter` of each term of a link. Which one applies depends on its MS."""

import math
from dataclasses import dataclass, replace

import numpy as np

from core.correlation.batch import ArrayEnd
from core.lazy import lazy
from core.link.model import Link
from core.link.statistics import LinkStatistics
from core.numerics.angles import unit_vectors
from core.numerics.arrays import TINY, Complexes, Floats, Integers
from core.numerics.band_limited import Sinusoids
from core.numerics.eigen import hermitian_root
from core.power.spectra import Rays, Spectrum
from core.tables import TableCache
from core.wideband.fading import (
    CovarianceFilter,
    FadingFilter,
    JakesFilter,
    RayFilter,
    sinusoids_are_quicker,
)
from core.wideband.link import EndWithSpectra, WidebandLink
from core.wideband.track_samples import TrackSamples

FilteredLink = tuple[LinkStatistics, list[FadingFilter]]
"""The statistics of a link at no lag, and the filter of each of its terms."""


@dataclass(frozen=True, eq=False)
class SeparablePlan:
    """The MS is at rest or has no directions, so its correlation in time is the same for every pair of ports."""

    link: WidebandLink
    samples: TrackSamples

    def filters(self, tables: TableCache) -> FilteredLink:
        statistics = self.link.narrowband.statistics(tables)
        in_time = JakesFilter.of_one_port(self.samples)
        return statistics, [JakesFilter(in_time, hermitian_root(matrix)) for matrix in statistics.ms]


@dataclass(frozen=True, eq=False)
class RayPlan:
    """All the power arrives in rays, and each of them gets an amplitude of its own."""

    link: WidebandLink
    samples: TrackSamples
    ms: EndWithSpectra

    @property
    def _spectra(self) -> list[Spectrum]:
        return [self.ms.spectrum] if isinstance(self.ms, ArrayEnd) else list(self.ms.spectra)

    @property
    def _mixes_components(self) -> bool:
        """Whether the link's one term holds both field components. Those of a joint link are separate terms."""
        return isinstance(self.ms, ArrayEnd) and self.ms.array.polarized

    @lazy
    def most_rays(self) -> float:
        """The most rays that a term has. It is infinite if any spectrum is continuous."""
        counts = (
            sum(len(part.flat[0]) if isinstance(part, Rays) else math.inf for _, part in spectrum.components)
            for spectrum in self._spectra
        )
        return max(counts, default=0) * (1 + self._mixes_components)

    def _rays(self, spectrum: Spectrum, component: int) -> tuple[Complexes, Floats]:
        """Return a term's fields of shape (rays, ports) but for a common factor, and the Doppler shifts over f_D."""
        array = self.ms.array
        fields = [np.zeros((1, array.ports), complex)]  # a blocked user has only this ray
        shifts = [np.zeros(1)]
        for share, rays in spectrum.components:
            assert isinstance(rays, Rays)
            power, azimuth, zenith = rays.flat
            both_fields = array.all_fields(zenith, azimuth) * np.sqrt(share * power)[:, None]
            fields.append(both_fields[component])
            shifts.append(self.link.motion.direction @ unit_vectors(zenith, azimuth))
            if self._mixes_components and rays.depolarised:
                fields.append(math.sqrt(array.cross_polar(spectrum.cross_polar)) * both_fields[1])
                shifts.append(shifts[-1])
        return np.concatenate(fields), np.concatenate(shifts)

    def filters(self, tables: TableCache) -> FilteredLink:
        statistics = self.link.narrowband.statistics(tables)
        spectra = self._spectra
        filters: list[FadingFilter] = []
        for matrix, cluster, component in zip(statistics.ms, *statistics.clusters_and_components(), strict=True):
            fields, shifts = self._rays(spectra[cluster], component)
            # The trace of M holds the cluster's power, and any normalisation of the link.
            fields *= math.sqrt(matrix.trace().real / max(float(np.vdot(fields, fields).real), TINY))
            filters.append(RayFilter(fields, Sinusoids(self.samples.step * shifts, self.samples.count)))
        return statistics, filters


@dataclass(frozen=True, eq=False)
class CovariancePlan:
    """The correlation engine gives M(d) for any spectrum, as blocks of the matrix of the MS and moved copies of it.

    The copies stand on a sparse ruler: at the first s points of the track, and at every s-th point after those. Every
    lag is then the distance between two copies, and about 2 √points copies are enough.
    """

    link: WidebandLink
    samples: TrackSamples

    @property
    def _stride(self) -> int:
        return math.ceil(math.sqrt(self.samples.count))

    @property
    def copy_count(self) -> int:
        return self._stride + math.ceil(self.samples.count / self._stride) - 1

    @lazy
    def link_to_copies(self) -> tuple[Link, Integers]:
        """The link to all the copies, and the ports of each copy in the shape (copies, ports)."""
        stride = self._stride
        close_points = np.arange(1, stride)  # the MS itself is the copy at point 0
        far_points = stride - 1 + stride * np.arange(1, self.copy_count - stride + 1)
        return self.link.with_moved_copies(self.samples.step * np.concatenate([close_points, far_points]))

    def filters(self, tables: TableCache) -> FilteredLink:
        link, ports = self.link_to_copies
        joint = link.statistics(tables)
        strides, rest = np.divmod(np.arange(self.samples.count), self._stride)
        # A lag is some whole strides beyond the last close copy, plus a rest before that copy.
        last_close = self._stride - 1
        after, before = ports[last_close + strides], ports[last_close - rest]
        lags = joint.ms[:, after[:, :, None], before[:, None]]  # (terms, points, ports, ports)
        statistics = replace(joint, mean=joint.mean[ports[0]], ms=lags[:, 0])
        return statistics, [CovarianceFilter.of(of_term) for of_term in lags]


FadingPlan = SeparablePlan | RayPlan | CovariancePlan


def fading_plan(link: WidebandLink, samples: TrackSamples) -> FadingPlan:
    """Return the quickest plan that gives the `link` its exact covariance at these `samples`."""
    if link.arrivals is None or samples.count == 1:
        return SeparablePlan(link, samples)
    rays = RayPlan(link, samples, link.arrivals)
    rows = samples.count * link.narrowband.ms_ports
    return rays if sinusoids_are_quicker(rays.most_rays, rows) else CovariancePlan(link, samples)
