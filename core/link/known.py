"""A link whose mean the caller knows: H = A + W, with A given and W the fading of another link."""

from dataclasses import dataclass

import numpy as np

from core.link.model import Link
from core.link.statistics import NO_POWER, LinkStatistics
from core.link.summed import SummedLink
from core.numerics.arrays import Complexes, diagonal_means
from core.tables import TableCache


@dataclass(frozen=True, eq=False)
class KnownMeanLink(SummedLink):
    fading: Link
    """This link gives W, and its own mean is zero."""
    mean: Complexes
    """The mean A has the shape (MS ports, BS ports)."""

    @property
    def bs_ports(self) -> int:
        return self.fading.bs_ports

    @property
    def ms_ports(self) -> int:
        return self.fading.ms_ports

    @property
    def most_terms(self) -> int:
        return self.fading.most_terms

    def statistics(self, tables: TableCache) -> LinkStatistics:
        fading = self.fading.statistics(tables)
        has_power = diagonal_means(fading.ms) * diagonal_means(fading.bs) > NO_POWER
        ms, bs = (np.ascontiguousarray(terms[has_power]) for terms in (fading.ms, fading.bs))
        return LinkStatistics(self.mean, ms, bs, fading.error, fading.warnings)
