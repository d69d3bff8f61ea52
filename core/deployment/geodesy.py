"""Positions on the WGS 84 ellipsoid, and on the plane that touches it. Angles are in radians and lengths in metres."""

import math
from typing import NamedTuple

import numpy as np

from core.numerics.angles import wrap
from core.numerics.arrays import Complexes, Floats

_SEMI_MAJOR_AXIS = 6_378_137.0
_FLATTENING = 1 / 298.257223563
_SQUARED_ECCENTRICITY = _FLATTENING * (2 - _FLATTENING)

_DIRECTIONS = 90
"""Points are measured across in this many directions. The widest is then short of their span by under 0.02%."""


class Geodetic(NamedTuple):
    """Some points on the ellipsoid. Each array has the shape (points,), or (1,) for one point."""

    latitude: Floats
    longitude: Floats

    def mean(self) -> "Geodetic":
        """Return the mean latitude and longitude. Longitudes count from the first, so they may span the date line."""
        longitude = self.longitude[:1] + wrap(self.longitude - self.longitude[0]).mean()
        return Geodetic(self.latitude.mean(keepdims=True), wrap(longitude))

    def earth_centred(self) -> Floats:
        """Return the Cartesian coordinates, with z towards the north pole. Shape (3, points)."""
        sine, cosine = np.sin(self.latitude), np.cos(self.latitude)
        normal = _SEMI_MAJOR_AXIS / np.sqrt(1 - _SQUARED_ECCENTRICITY * sine**2)  # the prime vertical radius
        x, y = cosine * np.cos(self.longitude), cosine * np.sin(self.longitude)
        return np.asarray(normal * np.array([x, y, (1 - _SQUARED_ECCENTRICITY) * sine]))

    def east_and_north(self) -> tuple[Floats, Floats]:
        """Return the unit vectors towards the east and the north at each point. Each has the shape (3, points)."""
        sine, cosine = np.sin(self.longitude), np.cos(self.longitude)
        east = np.array([-sine, cosine, np.zeros_like(sine)])
        return east, np.array([-np.sin(self.latitude) * cosine, -np.sin(self.latitude) * sine, np.cos(self.latitude)])

    def distance_from(self, origin: "Geodetic") -> Floats:
        """Return the straight distance of each point from one `origin`."""
        return np.asarray(np.linalg.norm(self.earth_centred() - origin.earth_centred(), axis=0))

    def on_tangent_plane(self, origin: "Geodetic") -> Complexes:
        """Return the points as x + iy, with x east and y north on the plane that touches the ellipsoid at `origin`."""
        return origin.components_of(self.earth_centred() - origin.earth_centred())

    def components_of(self, vectors: Floats) -> Complexes:
        """Return the east and the north components x + iy of `vectors` of shape (3, n), at this one point."""
        east, north = self.east_and_north()
        return np.asarray((east[:, 0] + 1j * north[:, 0]) @ vectors)

    def meridian_convergence(self, origin: "Geodetic") -> Floats:
        """Return the angle from the y axis of the tangent plane at `origin` to true north at each point."""
        return np.asarray(np.angle(origin.components_of(self.east_and_north()[1]) / 1j))


def farthest_pair(points: Complexes) -> tuple[int, int]:
    """Return the indices of the two `points` x + iy that lie the farthest apart, in rising order."""
    along = ((points * np.exp(1j * math.pi * k / _DIRECTIONS)).real for k in range(_DIRECTIONS))
    widest = max(along, key=np.ptp)
    first, second = sorted((int(widest.argmin()), int(widest.argmax())))
    return first, second
