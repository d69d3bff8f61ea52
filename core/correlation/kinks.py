"""Where a turned pattern has its kinks, as seen along the rings and meridians of the level frame."""

import math
from functools import cached_property

import numpy as np

from core.antenna.array import AntennaArray
from core.numerics.angles import angles_of, unit_vectors, wrap
from core.numerics.arrays import Floats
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

    @cached_property
    def _circles(self) -> tuple[Floats, Floats]:
        """Normals of shape (3, circles) and angular radii. The array's poles, being singular, are always marked."""
        meridians = _distinct(np.append(self.pattern.meridians, [0, math.pi / 2]) % math.pi) + math.pi / 2
        parallels = _distinct(np.append(self.pattern.parallels, [0, math.pi]))
        zenith = np.append(np.full(len(meridians), math.pi / 2), 0 * parallels)
        normals = self.orientation.lean @ unit_vectors(zenith, np.append(meridians, 0 * parallels))
        return normals, np.append(zenith[: len(meridians)], parallels)

    def zeniths(self, azimuth: float) -> Floats:
        """Where a ring first touches a circle, and where the meridian of a spectrum's mean `azimuth` crosses one."""
        if self.orientation.upright:
            return self.pattern.parallels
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

    def at_floor(self, zenith: Floats, low: Floats, high: Floats) -> Floats:
        """For stretches of rings between two azimuths: where the pattern meets its floor, or NaN."""
        found = np.full(len(low), np.nan)
        if (floor := self.pattern.floor) is None:
            return found

        def excess(ring: Floats, azimuth: Floats) -> Floats:
            return self.pattern.level(*self.orientation.local_angles(ring, azimuth)) - floor

        crossed = np.flatnonzero(excess(zenith, low) * excess(zenith, high) < 0)
        if len(crossed):
            found[crossed] = find_roots(lambda azimuth: excess(zenith[crossed], azimuth), low[crossed], high[crossed])
        return found
