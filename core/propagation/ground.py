"""The base class of the sources of links whose sectors and users have positions on the ground."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from core.correlation.lag_sets.arrangements import arrangement_of
from core.deployment.sectors import Sector, SectorGroup, Sectors
from core.deployment.users import GroundUsers
from core.lazy import lazy
from core.numerics.arrays import Floats
from core.system.association import Association
from core.system.links import NetworkSize, SectorLinks, SectorSize, lag_counts
from core.system.network import Network
from core.tables import TableCache
from core.warnings import ResultWarning

AT_THE_ANTENNA = 7e-4
"""A user within this many metres of a sector's antenna has no direction and no path loss."""

MOST_LOSS_DB = 400
"""Beyond this loss or SNR, either way, the products that RZF forms would leave the range of a double."""

_CROWDING = 8
"""The fullest sector may serve this many times the mean number of users."""


class LinkBudget(NamedTuple):
    """The SNR in dB is transmit power - path loss + shadowing - `fixed_loss_db` - `noise_dbm`. R holds the gain."""

    fixed_loss_db: float
    noise_dbm: float


@dataclass(frozen=True, eq=False)
class GroundLinks(ABC):
    """Every sector has a link to every user, and the strongest serves.

    A sweep makes copies whose `sectors` have other arrays. They share all that does not depend on the arrays, so
    nothing else may be replaced in a copy.
    """

    sectors: Sectors
    users: GroundUsers
    budget: LinkBudget
    _kept_gains: WeakKeyDictionary[Sector, Floats] = field(default_factory=WeakKeyDictionary, kw_only=True)
    """The mean gains of each sector and their errors, for as long as the sector keeps its array."""

    @property
    @abstractmethod
    def warnings(self) -> tuple[ResultWarning, ...]: ...

    @abstractmethod
    def mean_gains(self, group: SectorGroup, tables: TableCache, with_all_gains: bool) -> tuple[Floats, Floats]:
        """Return β = tr Θ / N from each of a group's sectors to each user, and its error. Shape (members, users).

        A gain far below its user's interference plus noise may be rough, unless `with_all_gains` is set.
        """

    @abstractmethod
    def group_links(self, group: SectorGroup, network: Network) -> Iterator[SectorLinks]:
        """Do as `LinkSource.sector_links`, for the sectors of one group."""

    @property
    def transmit_snr(self) -> Floats:
        """Each sector's transmit power over the noise. A mean gain over this is a coupling gain. Shape (sectors,)."""
        return 10 ** ((self.sectors.tx_power_dbm - self.budget.noise_dbm) / 10)

    @lazy
    def size(self) -> NetworkSize:
        array = max((group.array for group in self.sectors.groups()), key=lambda each: each.ports)
        users, lags = len(self.users), lag_counts(array, arrangement_of(array))
        serving = min(users, len(self.sectors))
        fullest = SectorSize(0, min(users, _CROWDING * users / serving), users, *lags)  # counted for its memory alone
        return NetworkSize(
            array.ports, users, [SectorSize(serving, users / serving, users, *lags), fullest], len(self.sectors)
        )

    def association(self, tables: TableCache, with_all_gains: bool = False) -> Association:
        """Return the association by the strongest mean gain."""
        listed = self.sectors.listed
        for group in self.sectors.groups(k for k, sector in enumerate(listed) if sector not in self._kept_gains):
            by_sector = np.stack(self.mean_gains(group, tables, with_all_gains), axis=1)
            self._kept_gains.update(zip((listed[k] for k in group.members), by_sector, strict=True))
        gains, errors = np.stack([self._kept_gains[sector] for sector in listed], axis=1)
        return Association.strongest(self._settled(gains, errors, tables))

    def _settled(self, gains: Floats, errors: Floats, tables: TableCache) -> Floats:
        """Return mean gains that are exact enough to tell each user's strongest sector. Exact ones already are."""
        return gains

    def sector_links(self, network: Network) -> Iterator[SectorLinks]:
        for group in self.sectors.groups(network.association.served_users):
            for links in self.group_links(group, network):
                yield links.without_idle_warnings(network.association.served_users[links.sector])
