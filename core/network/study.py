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
from core.network.model import Precoding, SectorLinks, ServedUsers
from core.network.rates import NetworkRates, draws_memory, network_rates, sector_work
from core.numerics.eigen import GivenMatrix, eigen_work
from core.numerics.sampling import Simulation
from core.power.columns import Spectra
from core.power.spectra import Spectrum
from core.tables import TableCache
from core.work import Work, one_at_a_time


class GivenLink(NamedTuple):
    user: int
    gain: float
    source: Spectrum | GivenMatrix


@dataclass(frozen=True, eq=False)
class MulticellStudy:
    """`links` holds those of each sector, by rising user. Every sector has `array`, if any link has a spectrum."""

    array: AntennaArray | None
    normalize: bool
    ports: int
    users: ServedUsers
    links: Mapping[int, Sequence[GivenLink]]
    precoding: Precoding
    simulation: Simulation | None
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

    def work(self) -> Work:
        batch, squares, parts = self._batch, self.ports**2, []
        for sector, served in self._served.items():
            links = self.links[sector]
            checked = sum(isinstance(link.source, GivenMatrix) or link.source.from_fourier_series for link in links)
            lags = squares if checked or batch is None else batch.array.block_count * batch.arrangement.size
            checking = (eigen_work(self.ports, True) + Work(flops=16 * self.ports**3)).repeated(checked)
            work = sector_work(self.ports, served, len(links), lags, self.simulation)
            parts.append(work + checking + Work(held=4 * lags * len(links)))
        work = one_at_a_time(parts) + draws_memory(len(self.users.sector), self.simulation)
        return work if batch is None else work + batch.work()

    def _dense(self, links: Sequence[GivenLink], computed: Stack | None) -> Stack:
        """For a sector with a matrix that must be checked, and perhaps repaired."""
        matrices, notices, row = np.empty((len(links), self.ports, self.ports), complex), {}, 0
        for place, link in enumerate(links):
            if isinstance(link.source, GivenMatrix):
                eigen = link.source.eigen()
                matrices[place], notices[place] = eigen.matrix(), eigen.notices
            elif computed is not None:
                (matrices[place], _, notices[place]), row = computed.sound(row), row + 1
        return Stack.of_matrices(matrices, notices)

    def _all_links(self, tables: TableCache) -> Iterator[SectorLinks]:
        which = slice(0, 0)
        for sector in self._served:
            links = self.links[sector]
            which = slice(which.stop, which.stop + sum(isinstance(link.source, Spectrum) for link in links))
            stack = self._batch.stack(tables, which) if self._batch and which.start < which.stop else None
            if stack is None or len(stack) < len(links) or stack.from_series.any():
                stack = self._dense(links, stack)
            yield SectorLinks(
                sector, np.array([link.user for link in links]), np.array([link.gain for link in links]), stack
            )

    def rates(self, tables: TableCache) -> NetworkRates:
        return network_rates(self.users, self.precoding, lambda: self._all_links(tables), self.simulation)
