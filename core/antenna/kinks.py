"""Where a turned pattern has its kinks, as seen along the rings and meridians of the level frame."""

import math

import numpy as np

from core.antenna.array import AntennaArray
from core.antenna.cuts import Floored
from core.lazy import lazy
from core.numerics.angles import angles_of, unit_vectors, wrap
from core.numerics.arrays import Floats, Integers
from core.numerics.quadrature import find_roots


def _distinct(angles: Floats) -> Floats:
    """Sorted, without those that only rounding tells apart."""
    ordered = np.sort(angles[np.isfinite(angles)])
    return ordered[np.diff(ordered, prepend=-np.inf) > 1e-12]


def _solve_cosine(amplitude: Floats, phase: Floats, value: Floats) -> Floats:
    """Both roots of amplitude cos(angle - phase) = value, side by side; NaN where there are none."""
    with np.errstate(all="ignore"):
        half = np.arccos(value / amplitude)
    return np.concatenate([phase - half, phase + half], axis=-1)


class Kinks:
    """The pattern's meridians and parallels are circles normal · v = height, which meet a ring in closed form."""

    def __init__(self, array: AntennaArray) -> None:
        self.pattern, self.orientation = array.pattern, array.orientation

    @lazy
    def _circles(self) -> tuple[Floats, Floats]:
        """Normals of shape (3, circles) and angular radii. The array's poles, being singular, are always marked."""
        meridians = _distinct(np.append(self.pattern.meridians, [0, math.pi / 2]) % math.pi) + math.pi / 2
        parallels = _distinct(np.append(self.pattern.parallels, [0, math.pi]))
        zenith = np.append(np.full(len(meridians), math.pi / 2), 0 * parallels)
        normals = self.orientation.lean @ unit_vectors(zenith, np.append(meridians, 0 * parallels))
        return normals, np.append(zenith[: len(meridians)], parallels)

    def _upright_zeniths(self, azimuth: float, offsets: Floats) -> Floats:
        """The parallels, and where the floor is met at the mean azimuth and at the best one.

        Between two of these a band of rings is either all above the floor somewhere, or nowhere.
        """
        horizontal, vertical, floor = self.pattern.horizontal, self.pattern.vertical, self.pattern.floor
        if horizontal is None or vertical is None or floor is None:
            return self.pattern.parallels
        low, high = azimuth + offsets[0], azimuth + offsets[-1]
        levels = horizontal.level(np.append([azimuth, low, high], horizontal.edges_within(low, high)))
        met = [Floored(vertical, floor - level).edges() for level in {float(levels[0]), float(levels.max())}]
        return _distinct(np.concatenate([self.pattern.parallels, *met]))

    def zeniths(self, azimuth: float, offsets: Floats) -> Floats:
        """Where a ring first touches a kink, and where the meridian of a spectrum's mean `azimuth` crosses one.

        `offsets` span the spectrum's azimuths.
        """
        if self.orientation.upright:
            return self._upright_zeniths(azimuth, offsets)
        (x, y, z), radii = self._circles
        axis = angles_of(self._circles[0])[0]
        found = [np.abs(axis - radii), np.abs(wrap(axis + radii))]
        if len(radii) < 64:
            outwards = x * math.cos(azimuth) + y * math.sin(azimuth)
            found.append(wrap(_solve_cosine(np.hypot(outwards, z), np.arctan2(outwards, z), np.cos(radii))))
        return _distinct(np.concatenate(found))

    def azimuths(self, zenith: Floats) -> Floats:
        """Where each ring crosses the circles, of shape (rings, crossings), with NaN for none."""
        if self.orientation.upright:
            return np.broadcast_to(self.pattern.meridians, (len(zenith), len(self.pattern.meridians)))
        (x, y, z), radii = self._circles
        ring = zenith[:, None]
        return _solve_cosine(np.sin(ring) * np.hypot(x, y), np.arctan2(y, x), np.cos(radii) - np.cos(ring) * z)

    def _excess(self, zenith: Floats, azimuth: Floats) -> Floats:
        return self.pattern.level(*self.orientation.local_angles(zenith, azimuth)) - (self.pattern.floor or 0.0)

    def split_at_floor(
        self, zenith: Floats, centre: float, low: Floats, high: Floats
    ) -> tuple[Floats, Floats, Integers]:
        """Cut stretches of rings, between offsets from `centre`, where the pattern meets its floor.

        Stretches on which the pattern is zero are dropped. Also returns the stretch that each part came from.
        """
        parent = np.arange(len(low))
        if self.pattern.floor is None:
            return low, high, parent
        starts, ends = self._excess(zenith, centre + low) > 0, self._excess(zenith, centre + high) > 0
        if len(crossed := np.flatnonzero(starts != ends)):
            corner = find_roots(
                lambda offset: self._excess(zenith[crossed], centre + offset), low[crossed], high[crossed]
            )
            corner = np.clip(corner, low[crossed], high[crossed])
            low, high, parent = np.append(low, corner), np.append(high, high[crossed]), np.append(parent, crossed)
            high[crossed], starts = corner, np.append(starts, ends[crossed])
        return (low[starts], high[starts], parent[starts]) if self.pattern.above_floor else (low, high, parent)

    def lit_shares(self) -> tuple[float, float]:
        """The shares of all zeniths and of all azimuths within which the pattern is not zero, for forecasts."""
        if not self.pattern.above_floor:
            return 1.0, 1.0
        lit = self._excess(np.linspace(0, math.pi, 37)[:, None], np.linspace(-math.pi, math.pi, 25)) > 0
        rings = int(lit.any(axis=1).sum()) + 1
        return rings / 38, (int(lit.sum()) + 2 * rings) / (27 * rings)
