"""The sectors of a network. A point on the ground is a complex number x + iy, in metres."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from core.antenna.array import AntennaArray
from core.lazy import lazy
from core.numerics.arrays import Complexes, Floats, Integers


@dataclass(frozen=True, eq=False)
class Sector:
    array: AntennaArray
    """The sector's antennas, with its downtilts, before its bearing turns them."""
    height: float
    tx_power_dbm: float
    position: complex = 0j
    bearing_deg: float = 0.0
    """The bearing counts anticlockwise from +x."""
    keeps_tilt: bool = False
    """Whether the sector has a downtilt of its own, which it keeps through a sweep."""
    quoted_name: str = ""
    """The sector's name as a message shows it, if it has one."""


class SectorGroup(NamedTuple):
    """Some sectors that have the same array, and so share its tables. `members` are their indices."""

    array: AntennaArray
    members: Integers


@dataclass(frozen=True, eq=False)
class Sectors:
    """The sectors of a network are listed in order. Each property gives one field of all, in the shape (sectors,)."""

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

    def label(self, index: int) -> str:
        """Return what a message calls a sector after the word "sector": its index, and any name in brackets."""
        name = self.listed[index].quoted_name
        return f"{index} ({name})" if name else str(index)

    def groups(self, indices: Iterable[int] | None = None) -> list[SectorGroup]:
        """Return the sectors with these indices, or all of them, grouped by their array."""
        members = defaultdict(list)
        for index in range(len(self)) if indices is None else indices:
            members[id(self.listed[index].array)].append(index)
        return [SectorGroup(self.listed[each[0]].array, np.array(each)) for each in members.values()]

    @lazy
    def _masts(self) -> KDTree:
        masts = np.add.outer(self.images, self.position).ravel()
        return KDTree(np.column_stack([masts.real, masts.imag]))

    def nearest_mast(self, points: Complexes) -> tuple[Floats, Complexes]:
        """Return the distance from each of the `points` to the nearest site or image of one, and that position."""
        distances, nearest = self._masts.query(np.column_stack([points.real, points.imag]))
        return np.asarray(distances), self._masts.data[nearest] @ np.array([1, 1j])

    def offsets(self, sector: int | Integers, users: Complexes) -> Complexes:
        """Return the way to each of the `users` from the nearest image of a `sector`, or of one sector for each."""
        offsets = users - (self.position[sector] + np.array(self.images)[:, None])
        distances = np.abs(offsets)
        nearest = (distances <= distances.min(axis=0) * (1 + 1e-12)).argmax(axis=0)  # the first of equals
        return np.asarray(offsets[nearest, range(len(users))])
