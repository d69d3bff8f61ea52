"""What the links share whose statistics come first, and their channel from those."""

from abc import ABC, abstractmethod

from core.link.model import Channel
from core.link.statistics import LinkStatistics
from core.link.sum_channel import channel_of, draws_work, equivalent_work
from core.tables import TableCache
from core.work import Work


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

    def statistics_work(self) -> Work:
        entries = self.most_terms * (self.bs_ports**2 + self.ms_ports**2)
        return Work(entries=20 * entries, peak_memory=12 * entries + 16 * self.most_terms**2)

    def work(self, realizations: int) -> Work:
        return self.statistics_work() + draws_work(self.most_terms, self.bs_ports, self.ms_ports, realizations)

    def information_work(self, waterfilling: bool) -> Work:
        return equivalent_work(self.most_terms, self.bs_ports, self.ms_ports, waterfilling)

    def channel(self, tables: TableCache, with_draws: bool) -> Channel:
        return channel_of(self.statistics(tables), with_draws)
