"""The base class of the sources of links whose sectors and users have positions on the ground."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from core.antenna.array import AntennaArray
from core.correlation.lag_sets.arrangements import arrangement_of
from core.deployment.sectors import Sector, SectorGroup, Sectors
from core.deployment.users import GroundUsers
from core.lazy import lazy
from core.numerics.arrays import Floats, Integers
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


class Candidate(NamedTuple):
    """The index of a sector, and an array that it has or may get, such as its own at another downtilt."""

    sector: int
    array: AntennaArray


class MeanGains(NamedTuple):
    """The mean gains β = tr Θ / N over the noise, and a bound on their errors. Shape (candidates, users)."""

    values: Floats
    errors: Floats | None = None
    """This is None if the gains are exact."""

    def of_rows(self, rows: Integers) -> "MeanGains":
        return MeanGains(self.values[rows], None if self.errors is None else self.errors[rows])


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
    def mean_gains(self, candidates: Sequence[Candidate], tables: TableCache, with_all_gains: bool) -> MeanGains:
        """Return the mean gain from each of the `candidates` to each user. A sector may have several candidates.

        A gain far below its user's interference plus noise may be rough, unless `with_all_gains` is set. That
        interference is the lowest that any choice among these candidates would give.
        """

    @abstractmethod
    def group_links(self, group: SectorGroup, network: Network) -> Iterator[SectorLinks]:
        """Do as `LinkSource.sector_links`, for the sectors of one group."""

    @property
    def transmit_snr(self) -> Floats:
        """Each sector's transmit power over the noise. A mean gain over this is a coupling gain. Shape (sectors,)."""
        return 10 ** ((self.sectors.tx_power_dbm - self.budget.noise_dbm) / 10)

    def ports_of(self, sector: int) -> int:
        return self.sectors.listed[sector].array.ports

    def label_of(self, sector: int) -> str:
        return self.sectors.label(sector)

    @lazy
    def size(self) -> NetworkSize:
        """The sizes if every sector had the array with the most ports."""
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
        for keeps_tilt in (True, False):  # gains that last through a sweep must not rely on the others' interference
            new = [k for k, each in enumerate(listed) if each.keeps_tilt == keeps_tilt and each not in self._kept_gains]
            if new:
                gains, errors = self.mean_gains([Candidate(k, listed[k].array) for k in new], tables, with_all_gains)
                by_sector = np.stack([gains, np.zeros_like(gains) if errors is None else errors], axis=1)
                self._kept_gains.update(zip((listed[k] for k in new), by_sector, strict=True))
        kept = MeanGains(*np.stack([self._kept_gains[sector] for sector in listed], axis=1))
        return Association.strongest(self.settled(kept, tables))

    def settled(self, gains: MeanGains, tables: TableCache) -> Floats:
        """Return the `gains` of all the sectors, exact enough to tell each user's strongest. They may be changed."""
        return gains.values

    def sector_links(self, network: Network) -> Iterator[SectorLinks]:
        for group in self.sectors.groups(network.association.served_users):
            for links in self.group_links(group, network):
                yield links.without_idle_warnings(network.association.served_users[links.sector])
