"""A caller's own network: every link is given, by its spectrum or its matrix."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from core.antenna.array import AntennaArray
from core.correlation.batch import CorrelationBatch
from core.correlation.plan import Accuracy
from core.correlation.stack import Stack
from core.lazy import lazy
from core.numerics.eigen import GivenMatrix, eigen_work
from core.numerics.stopping import MonteCarloOptions
from core.power.columns import Spectra
from core.power.direct_rays import DirectRay, listed_vectors
from core.power.spectra import Spectrum
from core.system.evaluate.hardening import NetworkRates, network_rates
from core.system.forecast import MATRICES_A_USER, NetworkEffort, SectorSize
from core.system.links import Precoding, SectorLinks, ServedUsers
from core.tables import TableCache
from core.work import Work


class GivenLink(NamedTuple):
    user: int
    gain: float
    source: Spectrum | GivenMatrix
    direct: DirectRay | None = None
    """A spectrum holds this ray already."""


@dataclass(frozen=True, eq=False)
class MulticellStudy:
    """`links` holds those of each sector, by rising user. Every sector has `array`, if any link has a spectrum."""

    array: AntennaArray | None
    normalize: bool
    ports: int
    users: ServedUsers
    links: Mapping[int, Sequence[GivenLink]]
    precoding: Precoding
    drawing: MonteCarloOptions
    accuracy: Accuracy

    @lazy
    def _served(self) -> dict[int, int]:
        """How many users each sector has, of those that have any."""
        return dict(zip(*(each.tolist() for each in np.unique(self.users.sector, return_counts=True)), strict=True))

    @lazy
    def _batch(self) -> CorrelationBatch | None:
        """Of the links that have a spectrum, sector by sector."""
        sources = (link.source for sector in self._served for link in self.links[sector])
        spectra = Spectra.of([source for source in sources if isinstance(source, Spectrum)])
        return (
            CorrelationBatch(self.array, spectra, self.normalize, self.accuracy)
            if self.array and len(spectra)
            else None
        )

    def _checked(self, sector: int) -> int:
        """How many of its links have a matrix that must be checked, and perhaps repaired."""
        return sum(
            isinstance(link.source, GivenMatrix) or link.source.from_fourier_series for link in self.links[sector]
        )

    @lazy
    def _effort(self) -> NetworkEffort:
        batch, sizes = self._batch, []
        for sector, served in self._served.items():
            lags = (
                self.ports**2
                if self._checked(sector) or not batch
                else batch.array.block_count * batch.arrangement.size
            )
            sizes.append(SectorSize(1, served, len(self.links[sector]), lags))
        return NetworkEffort(self.ports, len(self.users.sector), sizes, self.drawing)

    def work(self) -> Work:
        checking = (eigen_work(self.ports, True) + Work(flops=16 * self.ports**3)).repeated(
            sum(map(self._checked, self._served))
        )
        stacks = checking + Work(peak_memory=4 * max(each.lags * each.links for each in self._effort.sectors))
        stacks += Work() if self._batch is None else self._batch.sums_work()
        stacks += self.array.mapping_work(MATRICES_A_USER * len(self.users.sector)) if self.array else Work()
        return self._effort.work() + stacks.repeated(self._effort.operations)

    def _dense(self, links: Sequence[GivenLink], computed: Stack | None) -> Stack:
        matrices, warnings, row = np.empty((len(links), self.ports, self.ports), complex), {}, 0
        for place, link in enumerate(links):
            if isinstance(link.source, GivenMatrix):
                eigen = link.source.eigen()
                matrices[place], warnings[place] = eigen.matrix(), eigen.warnings
            elif computed is not None:
                (matrices[place], _, warnings[place]), row = computed.sound(row), row + 1
        return Stack.of_matrices(matrices, warnings)

    def _all_links(self, tables: TableCache) -> Iterator[SectorLinks]:
        which = slice(0, 0)
        for sector in self._served:
            links = self.links[sector]
            which = slice(which.stop, which.stop + sum(isinstance(link.source, Spectrum) for link in links))
            stack = self._batch.stack(tables, which) if self._batch and which.start < which.stop else None
            direct = None
            if self.array and stack and any(rays := [link.direct for link in links]):
                powers = np.ones(len(links))
                powers[[isinstance(link.source, Spectrum) for link in links]] = stack.powers
                direct = listed_vectors(self.array, rays, powers if self.normalize else None)
            if stack is None or self._checked(sector):
                stack = self._dense(links, stack)
            users, gains = np.array([link.user for link in links]), np.array([link.gain for link in links])
            yield SectorLinks(sector, users, gains, stack, direct)

    def rates(self, tables: TableCache) -> NetworkRates:
        return network_rates(
            self.users, self.precoding, lambda: self._all_links(tables), self.drawing, self._effort.keeps_sectors
        )
