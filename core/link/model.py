"""The interfaces of a link and of its channel. H has the MS's ports as rows and the BS's ports as columns."""

from collections.abc import Iterator
from typing import Protocol

from core.link.mutual_information import Information
from core.link.statistics import LinkStatistics
from core.numerics.arrays import Complexes
from core.numerics.sampling import FixedDraws
from core.tables import TableCache
from core.warnings import ResultWarning


class Channel(Protocol):
    """A channel is a link whose matrices have been computed."""

    @property
    def warnings(self) -> tuple[ResultWarning, ...]: ...

    def information(self, snr: float, waterfilling: bool) -> Information:
        """Return the deterministic equivalent at a linear `snr`, with equal power or with `waterfilling`."""

    def precoder(self, information: Information) -> Complexes:
        """Return P of shape (BS ports, streams), with which H P carries the water-filled power of `information`."""

    def draws(self, draws: FixedDraws) -> Iterator[Complexes]:
        """Yield chunks of random H, each of shape (realizations, MS ports, BS ports)."""


class Link(Protocol):
    """A link is the description of a channel, before any work."""

    @property
    def bs_ports(self) -> int: ...

    @property
    def ms_ports(self) -> int: ...

    @property
    def most_terms(self) -> int:
        """The covariance is a sum of at most this many Kronecker products."""

    def statistics(self, tables: TableCache) -> LinkStatistics:
        """Return the mean and the covariance. `tables` is the cache of the antennas."""

    def channel(self, tables: TableCache, with_draws: bool) -> Channel:
        """Return the channel. Only `with_draws` can it give draws and precoders, which need eigenvectors."""
