"""The sectors of a network, and their downtilts. A point on the ground is a complex number x + iy, in metres."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np

from core.antenna.array import AntennaArray
from core.chunks import checkpoint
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


@dataclass(frozen=True)
class TiltSweep:
    """The downtilts of a sweep are in degrees. With the `kind` "fixed", the arrays are left as they are."""

    downtilts_deg: Sequence[float]
    kind: Literal["electrical", "mechanical", "fixed"]

    def _tilted(self, array: AntennaArray, downtilt: float) -> AntennaArray:
        if self.kind == "mechanical":
            return replace(array, orientation=replace(array.orientation, downtilt=downtilt))
        return array if self.kind == "fixed" else replace(array, pattern=array.pattern.steered(downtilt))

    def _steered(self, sectors: Sectors, downtilts_deg: Sequence[float | None]) -> Sectors:
        """Return the sectors, each at its downtilt or unchanged for None. Equal arrays stay one object."""
        listed = list(sectors.listed)
        arrays: dict[tuple[int, float], AntennaArray] = {}
        for index, (sector, downtilt_deg) in enumerate(zip(sectors.listed, downtilts_deg, strict=True)):
            checkpoint()
            if downtilt_deg is not None:
                if (key := (id(sector.array), downtilt_deg)) not in arrays:
                    arrays[key] = self._tilted(sector.array, math.radians(downtilt_deg))
                listed[index] = replace(sector, array=arrays[key])
        return replace(sectors, listed=listed)

    def applied_to(self, sectors: Sectors) -> Iterator[Sectors]:
        """Yield the `sectors` at each downtilt. One with a downtilt of its own is the same object in all of them."""
        own = [sector.downtilt_deg for sector in sectors.listed]
        sectors = self._steered(sectors, own)
        for downtilt_deg in self.downtilts_deg:
            yield self._steered(sectors, [downtilt_deg if each is None else None for each in own])
