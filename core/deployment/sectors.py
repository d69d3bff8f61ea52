"""Where the sectors of a network stand. Points on the ground are complex numbers x + iy, in metres."""

import cmath
import math
from dataclasses import dataclass, field

import numpy as np

from core.lazy import lazy
from core.numerics.arrays import Complexes, Floats, Integers

_SIXTH_TURN = cmath.exp(1j * math.pi / 3)


@dataclass(frozen=True, eq=False)
class Sectors:
    """Each array has shape (sectors,)."""

    position: Complexes
    bearing_deg: Floats
    height: Floats
    tx_power_dbm: Floats
    downtilt_deg: Floats
    """NaN where the sector follows the sweep."""
    images: Complexes = field(default_factory=lambda: np.zeros(1, complex))
    """The shifts of the whole layout under wrap-around, beginning with none."""

    def __len__(self) -> int:
        return len(self.position)

    @lazy
    def site(self) -> Integers:
        """For each sector, the first one at the same place."""
        _, first, which = np.unique(self.position, return_index=True, return_inverse=True)
        return np.asarray(first[which])

    @lazy
    def bearing(self) -> Floats:
        """In radians. Wrapping in degrees is exact."""
        return np.radians(np.fmod(self.bearing_deg, 360))

    def offsets(self, sector: int | Integers, users: Complexes) -> Complexes:
        """To each user from the nearest image of the sector, or of its own sector; the first of equals."""
        offsets = users - (self.position[sector] + self.images[:, None])
        distances = np.abs(offsets)
        nearest = (distances <= distances.min(axis=0) * (1 + 1e-12)).argmax(axis=0)
        return np.asarray(offsets[nearest, range(len(users))])


@dataclass(frozen=True)
class HexagonalGrid:
    rings: int
    site_distance: float

    @lazy
    def sites(self) -> Complexes:
        """The centre, and then each ring counterclockwise from +x."""
        sides = _SIXTH_TURN ** np.arange(6)[:, None]
        rings = [(sides * (ring + np.arange(ring) * _SIXTH_TURN**2)).ravel() for ring in range(1, self.rings + 1)]
        return np.asarray(self.site_distance * np.concatenate([[0j], *rings]))

    def sectors(self, at_each_site: int, wrap_around: bool, height: float, tx_power_dbm: float) -> Sectors:
        shift = self.site_distance * (self.rings + 1 + self.rings * _SIXTH_TURN)
        images = np.append(0j, shift * _SIXTH_TURN ** np.arange(6 * wrap_around))
        bearings = np.tile(360 * np.arange(at_each_site) / at_each_site, len(self.sites))
        height_, power, tilt = (np.full(len(bearings), each) for each in (height, tx_power_dbm, math.nan))
        return Sectors(self.sites.repeat(at_each_site), bearings, height_, power, tilt, images)

    def points(self, rng: np.random.Generator, count: int) -> Complexes:
        """Even over the sites' hexagons, each of which is three rhombuses."""
        corner = self.site_distance / math.sqrt(3) * 1j * _SIXTH_TURN ** (2 * rng.integers(3, size=count))
        return np.asarray(rng.choice(self.sites, count) + corner * (rng.random((count, 2)) @ [1, _SIXTH_TURN**2]))
