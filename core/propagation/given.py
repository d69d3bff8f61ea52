"""Links that the caller gives one by one, each by its spectrum or by its matrix."""

from collections.abc import Container, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from core.antenna.array import AntennaArray
from core.correlation.batch import CorrelationBatch
from core.correlation.plan import Accuracy
from core.lazy import lazy
from core.numerics.arrays import Integers
from core.numerics.eigen import GivenMatrix
from core.power.columns import Spectra
from core.power.los import LosComponent, los_vectors_of_links
from core.power.spectra import Spectrum
from core.system.association import Association
from core.system.links import NetworkSize, SectorLinks, SectorSize, lag_counts
from core.system.network import Network
from core.tables import TableCache


class GivenLink(NamedTuple):
    """The link to a user has Θ = snr · R. R is a matrix, or follows from a spectrum that includes any LOS component."""

    user: int
    snr: float
    correlation: Spectrum | GivenMatrix
    los: LosComponent | None = None

    @property
    def needs_repair(self) -> bool:
        return isinstance(self.correlation, GivenMatrix) or self.correlation.from_fourier_series


@dataclass(frozen=True, eq=False)
class GivenLinks:
    own_sector: Integers
    """The sector that serves each user. Shape (users,)."""
    by_sector: Mapping[int, Sequence[GivenLink]]
    """The links of each sector that may serve somebody, in the order of their users. The sectors count from 0."""
    numbers: Sequence[int]
    """The caller's own number for each of those sectors."""
    ports: int
    array: AntennaArray | None
    """Every sector has this array. It is needed if any link has a spectrum."""
    normalize: bool
    accuracy: Accuracy

    warnings = ()

    @lazy
    def batch(self) -> CorrelationBatch | None:
        """The engine computes all the links that have a spectrum as one batch, sector by sector."""
        correlations = (link.correlation for links in self.by_sector.values() for link in links)
        spectra = [each for each in correlations if isinstance(each, Spectrum)]
        if self.array is None or not spectra:
            return None
        return CorrelationBatch(self.array, Spectra.of(spectra), self.normalize, self.accuracy)

    @lazy
    def size(self) -> NetworkSize:
        sizes = []
        for sector, links in self.by_sector.items():
            lags = self.ports**2, 0
            if self.batch and not any(link.needs_repair for link in links):
                lags = lag_counts(self.batch.array, self.batch.arrangement)
            sizes.append(SectorSize(1, int(np.count_nonzero(self.own_sector == sector)), len(links), *lags))
        return NetworkSize(self.ports, len(self.own_sector), sizes, len(sizes))

    def ports_of(self, sector: int) -> int:
        return self.ports

    def label_of(self, sector: int) -> str:
        return str(self.numbers[sector])

    def association(self, tables: TableCache, with_all_gains: bool = False) -> Association:
        if not with_all_gains:
            return Association.cellular(self.own_sector)
        mean_gains = np.zeros((len(self.by_sector), len(self.own_sector)))
        for links in self._links_of(self.by_sector, tables):
            mean_gains[links.sector, links.users] = np.maximum(links.traces, 0) / self.ports
        return Association.cellular(self.own_sector, mean_gains)

    def sector_links(self, network: Network) -> Iterator[SectorLinks]:
        return self._links_of(network.association.served_users, network.tables)

    def _links_of(self, sectors: Container[int], tables: TableCache) -> Iterator[SectorLinks]:
        rows = slice(0, 0)
        for sector, links in self.by_sector.items():
            given = {k: link.correlation for k, link in enumerate(links) if isinstance(link.correlation, GivenMatrix)}
            rows = slice(rows.stop, rows.stop + len(links) - len(given))
            if sector not in sectors:
                continue
            computed = self.batch.stack(tables, rows) if self.batch and rows.start < rows.stop else None
            los = None
            if self.array and computed and any(link.los for link in links):
                powers = np.ones(len(links))
                powers[[k not in given for k in range(len(links))]] = computed.powers
                los = los_vectors_of_links(self.array, [link.los for link in links], powers if self.normalize else None)
            users = np.array([link.user for link in links])
            yield SectorLinks(sector, users, np.array([link.snr for link in links]), computed, los, given)
