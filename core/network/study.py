"""A caller's own network: every link is given, by its spectrum or its matrix."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from core.antenna.array import AntennaArray
from core.correlation.batch import CorrelationBatch
from core.correlation.eigen import GivenMatrix, eigen_work
from core.network.model import Precoding, SectorLinks, ServedUsers, held_by_links
from core.network.rates import NetworkRates, draws_memory, network_rates, sector_work
from core.numerics.sampling import Simulation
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

    def _batch(self, links: Sequence[GivenLink]) -> CorrelationBatch | None:
        spectra = [link.source for link in links if isinstance(link.source, Spectrum)]
        return CorrelationBatch(self.array, spectra, self.normalize) if self.array and spectra else None

    def work(self) -> Work:
        sectors, served = (each.tolist() for each in np.unique(self.users.sector, return_counts=True))
        batch = self._batch([link for sector in sectors for link in self.links[sector]])
        each_matrix, parts = eigen_work(self.ports, True) + Work(flops=16 * self.ports**3), []
        for sector, count in zip(sectors, served, strict=True):
            links = self.links[sector]
            dense = sum(isinstance(link.source, GivenMatrix) or link.source.from_fourier_series for link in links)
            held = Work(held=2 * dense * self.ports**2 + (held_by_links(batch, len(links)) if batch else 0))
            parts.append(
                sector_work(self.ports, count, len(links), self.simulation) + each_matrix.repeated(dense) + held
            )
        work = one_at_a_time(parts) + draws_memory(len(self.users.sector), self.simulation)
        return work if batch is None else work + batch.work()

    def rates(self, tables: TableCache) -> NetworkRates:
        def links_of(sector: int) -> SectorLinks:
            links, batch = self.links[sector], self._batch(self.links[sector])
            computed = iter(() if batch is None else batch.correlations(tables))
            found = [
                link.source.eigen() if isinstance(link.source, GivenMatrix) else next(computed).sound()
                for link in links
            ]
            users, gains = np.array([link.user for link in links]), np.array([link.gain for link in links])
            return SectorLinks(users, gains, found, self.ports)

        return network_rates(self.users, self.precoding, links_of, self.simulation)
