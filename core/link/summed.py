"""The base of the links whose statistics are computed first, and whose channel follows from those."""

from abc import ABC, abstractmethod

from core.link.model import Channel
from core.link.statistics import LinkStatistics
from core.link.sum_channel import channel_of
from core.tables import TableCache


class SummedLink(ABC):
    @property
    @abstractmethod
    def bs_ports(self) -> int: ...

    @property
    @abstractmethod
    def ms_ports(self) -> int: ...

    @property
    @abstractmethod
    def most_terms(self) -> int: ...

    @abstractmethod
    def statistics(self, tables: TableCache) -> LinkStatistics: ...

    def channel(self, tables: TableCache, with_draws: bool) -> Channel:
        return channel_of(self.statistics(tables), with_draws)
