"""A link whose mean the caller knows: H = A + W, with A given and W the fading of another link."""

from dataclasses import dataclass

import numpy as np

from core.link.model import Link
from core.link.statistics import LinkStatistics
from core.link.summed import SummedLink
from core.numerics.arrays import Complexes, diagonal_means
from core.tables import TableCache
from core.work import Work

_NO_POWER = 1e-280
"""A term below this is left out: the deterministic equivalent takes the logarithm of each."""


@dataclass(frozen=True, eq=False)
class KnownMeanLink(SummedLink):
    fading: Link
    """Its own mean is zero."""
    mean: Complexes
    """A, of MS ports by BS ports."""

    @property
    def bs_ports(self) -> int:
        return self.fading.bs_ports

    @property
    def ms_ports(self) -> int:
        return self.fading.ms_ports

    @property
    def most_terms(self) -> int:
        return self.fading.most_terms

    def statistics_work(self) -> Work:
        return self.fading.statistics_work() + super().statistics_work()

    def statistics(self, tables: TableCache) -> LinkStatistics:
        found = self.fading.statistics(tables)
        kept = diagonal_means(found.ms) * diagonal_means(found.bs) > _NO_POWER
        ms, bs = np.ascontiguousarray(found.ms[kept]), np.ascontiguousarray(found.bs[kept])
        return LinkStatistics(self.mean, ms, bs, found.error, found.warnings)
