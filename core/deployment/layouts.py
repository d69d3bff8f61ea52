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
from core.numerics.sampling import generator

_SIXTH_TURN = cmath.exp(1j * math.pi / 3)

_SITE_STREAM = 3
"""Random sites have a stream that no drop uses, so the same seed does not put the users at the sites."""


def _at_sites(sector: Sector, sites: Iterable[complex], bearings_deg: Sequence[float]) -> list[Sector]:
    """Return a copy of the `sector` for each bearing at each site."""
    listed = []
    for site in sites:
        checkpoint()
        listed += [replace(sector, position=site, bearing_deg=bearing) for bearing in bearings_deg]
    return listed


@dataclass(frozen=True)
class ListedSectors:
    """The caller's own sectors. Their area is a disc with a `radius` in metres, about a `centre` x + iy."""

    sectors: Sectors
    radius: float
    centre: complex = 0j

    def points(self, rng: np.random.Generator, count: int) -> Complexes:
        distance = self.radius * np.sqrt(rng.random(count))
        return np.asarray(self.centre + distance * np.exp(1j * math.tau * rng.random(count)))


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
class SquareArea:
    """A square about the origin, whose sites have one sector each. They stand at random, or on a grid of n × n."""

    sector: Sector
    side: float
    site_count: int
    on_grid: bool
    seed: int
    wrap_around: bool

    @lazy
    def sites(self) -> Complexes:
        """A grid goes row by row, from the corner with the lowest x and y."""
        if not self.on_grid:
            return self.points(generator(self.seed, _SITE_STREAM), self.site_count)
        per_row = math.isqrt(self.site_count)
        centres = self.side * ((np.arange(per_row) + 0.5) / per_row - 0.5)
        return np.asarray((centres + 1j * centres[:, None]).ravel())

    @lazy
    def sectors(self) -> Sectors:
        shifts = (0, -self.side, self.side) if self.wrap_around else (0,)
        images = [complex(x, y) for y in shifts for x in shifts]
        return Sectors(_at_sites(self.sector, self.sites.tolist(), [0.0]), images)

    def points(self, rng: np.random.Generator, count: int) -> Complexes:
        return np.asarray(self.side * (rng.random((count, 2)) - 0.5) @ [1, 1j])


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


Layout = ListedSectors | HexagonalGrid | SquareArea | OfficeFloor
"""Each has its `sectors`, and its method `points` draws points x + iy that are even over its area."""
