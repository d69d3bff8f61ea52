"""The sectors of a network. A point on the ground is a complex number x + iy, in metres."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from core.antenna.array import AntennaArray
from core.lazy import lazy
from core.numerics.arrays import Complexes, Floats, Integers


@dataclass(frozen=True, eq=False)
class Sector:
    array: AntennaArray
    """The sector's antennas, before its bearing turns them."""
    height: float
    tx_power_dbm: float
    position: complex = 0j
    bearing_deg: float = 0.0
    """The bearing counts anticlockwise from +x."""
    downtilt_deg: float | None = None
    """A sector with a downtilt of its own keeps it through a sweep."""


class SectorGroup(NamedTuple):
    """Some sectors that have the same array, and so share its tables. `members` are their indices."""

    array: AntennaArray
    members: Integers


@dataclass(frozen=True, eq=False)
class Sectors:
    """All the sectors. The properties give one field of every sector, in the shape (sectors,)."""

    listed: Sequence[Sector]
    images: Sequence[complex] = (0j,)
    """Under wrap-around the whole layout is repeated at each of these shifts, beginning with none."""

    def __len__(self) -> int:
        return len(self.listed)

    @lazy
    def position(self) -> Complexes:
        return np.array([sector.position for sector in self.listed])

    @lazy
    def height(self) -> Floats:
        return np.array([sector.height for sector in self.listed], float)

    @lazy
    def tx_power_dbm(self) -> Floats:
        return np.array([sector.tx_power_dbm for sector in self.listed], float)

    @lazy
    def bearing(self) -> Floats:
        """The bearing in radians. It is wrapped in degrees, where that is exact."""
        return np.radians(np.fmod([sector.bearing_deg for sector in self.listed], 360))

    @lazy
    def site(self) -> Integers:
        """A site goes by the index of the first sector at its position."""
        _, first, which = np.unique(self.position, return_index=True, return_inverse=True)
        return np.asarray(first[which])

    def groups(self, indices: Iterable[int] | None = None) -> list[SectorGroup]:
        """Return the sectors with these indices, or all of them, grouped by their array."""
        members = defaultdict(list)
        for index in range(len(self)) if indices is None else indices:
            members[id(self.listed[index].array)].append(index)
        return [SectorGroup(self.listed[each[0]].array, np.array(each)) for each in members.values()]

    def offsets(self, sector: int | Integers, users: Complexes) -> Complexes:
        """Return the way to each of the `users` from the nearest image of a `sector`, or of one sector for each."""
        offsets = users - (self.position[sector] + np.array(self.images)[:, None])
        distances = np.abs(offsets)
        nearest = (distances <= distances.min(axis=0) * (1 + 1e-12)).argmax(axis=0)  # the first of equals
        return np.asarray(offsets[nearest, range(len(users))])
