"""The layouts of sites. Lengths are in metres."""

import cmath
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from core.chunks import checkpoint
from core.deployment.sectors import Sector, Sectors
from core.lazy import lazy
from core.numerics.arrays import Complexes

_SIXTH_TURN = cmath.exp(1j * math.pi / 3)


def _at_sites(sector: Sector, sites: Iterable[complex], bearings_deg: Sequence[float]) -> list[Sector]:
    """Return a copy of the `sector` for each bearing at each site."""
    listed = []
    for site in sites:
        checkpoint()
        listed += [replace(sector, position=site, bearing_deg=bearing) for bearing in bearings_deg]
    return listed


@dataclass(frozen=True)
class ListedSectors:
    """The caller's own sectors. Their area is a disc about the origin, with a `radius` in metres."""

    sectors: Sectors
    radius: float

    def points(self, rng: np.random.Generator, count: int) -> Complexes:
        return np.asarray(self.radius * np.sqrt(rng.random(count)) * np.exp(1j * math.tau * rng.random(count)))


@dataclass(frozen=True)
class HexagonalGrid:
    """A centre site and `rings` rings around it, `site_distance` metres apart. The defaults are those of TR 38.901."""

    sector: Sector
    site_distance: float
    rings: int = 2
    sectors_per_site: int = 3
    wrap_around: bool = True

    @lazy
    def sites(self) -> Complexes:
        """The centre comes first, and then each ring anticlockwise from +x."""
        sides = _SIXTH_TURN ** np.arange(6)[:, None]
        rings = [(sides * (ring + np.arange(ring) * _SIXTH_TURN**2)).ravel() for ring in range(1, self.rings + 1)]
        return np.asarray(self.site_distance * np.concatenate([[0j], *rings]))

    @lazy
    def sectors(self) -> Sectors:
        shift = self.site_distance * (self.rings + 1 + self.rings * _SIXTH_TURN)
        images = [0j, *shift * _SIXTH_TURN ** np.arange(6 * self.wrap_around)]
        bearings = [360 * index / self.sectors_per_site for index in range(self.sectors_per_site)]
        return Sectors(_at_sites(self.sector, self.sites.tolist(), bearings), images)

    def points(self, rng: np.random.Generator, count: int) -> Complexes:
        """Each site's hexagon is three rhombuses."""
        corner = self.site_distance / math.sqrt(3) * 1j * _SIXTH_TURN ** (2 * rng.integers(3, size=count))
        return np.asarray(rng.choice(self.sites, count) + corner * (rng.random((count, 2)) @ [1, _SIXTH_TURN**2]))


@dataclass(frozen=True)
class OfficeFloor:
    """The indoor office of TR 38.901 measures 120 m × 50 m from the origin. It has twelve sites of three sectors."""

    sector: Sector

    @lazy
    def sectors(self) -> Sectors:
        sites = [complex(x, y) for x in range(10, 120, 20) for y in (15, 35)]
        return Sectors(_at_sites(self.sector, sites, (30.0, 150.0, 270.0)))

    def points(self, rng: np.random.Generator, count: int) -> Complexes:
        return np.asarray(rng.random((count, 2)) @ [120, 50j])


Layout = ListedSectors | HexagonalGrid | OfficeFloor
"""Each has its `sectors`, and its method `points` draws points x + iy that are even over its area."""
