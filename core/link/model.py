"""What every kind of link offers. H has MS ports as rows and BS ports as columns."""

from collections.abc import Iterator
from typing import Protocol

from core.link.mutual_information import Information
from core.link.statistics import LinkStatistics
from core.numerics.arrays import Complexes
from core.numerics.sampling import FixedDraws
from core.tables import TableCache
from core.warnings import ResultWarning
from core.work import Work


class Channel(Protocol):
    """A link whose matrices have been computed."""

    @property
    def warnings(self) -> tuple[ResultWarning, ...]: ...

    def information(self, snr: float, waterfilling: bool) -> Information:
        """The deterministic equivalent at a linear SNR."""

    def precoder(self, information: Information) -> Complexes:
        """P of shape (BS ports, streams), with which H P carries the water-filled power of `information`."""

    def draws(self, simulation: FixedDraws) -> Iterator[Complexes]:
        """Chunks of random H, each of shape (realizations, MS ports, BS ports)."""


class Link(Protocol):
    """A link as it was described, before any work."""

    @property
    def bs_ports(self) -> int: ...

    @property
    def ms_ports(self) -> int: ...

    @property
    def most_terms(self) -> int: ...

    def statistics_work(self) -> Work: ...

    def statistics(self, tables: TableCache) -> LinkStatistics: ...

    def work(self, realizations: int) -> Work:
        """Of `channel`, and of that many draws."""

    def information_work(self, waterfilling: bool) -> Work:
        """Of the equivalent at one SNR."""

    def channel(self, tables: TableCache, with_draws: bool) -> Channel: ...
