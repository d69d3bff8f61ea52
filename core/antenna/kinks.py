"""This module finds where a pattern has its kinks, in the zeniths and azimuths of the level frame."""

import math

import numpy as np

from core.antenna.array import AntennaArray
from core.antenna.cuts import Floored
from core.lazy import lazy
from core.numerics.angles import angles_of, unit_vectors, wrap
from core.numerics.arrays import Bools, Floats, Integers
from core.numerics.quadrature import find_roots

_SAME_ANGLE = 1e-12
"""Angles within this many radians of each other differ only by rounding."""

_MANY_CIRCLES = 64
"""A pattern with this many circles is a table, whose panels are short without their crossings of the mean azimuth."""


def _distinct(angles: Floats) -> Floats:
    """Return the angles in increasing order, without those that differ only by rounding."""
    ordered = np.sort(angles)
    return ordered[np.diff(ordered, prepend=-np.inf) > _SAME_ANGLE]


def _solve_cosine(amplitude: Floats, phase: Floats, value: Floats) -> tuple[Floats, Bools]:
    """Return both roots of amplitude · cos(angle - phase) = value along the last axis, and whether each exists."""
    with np.errstate(all="ignore"):
        cosine = value / amplitude
    exists = np.abs(cosine) <= 1
    half = np.arccos(np.where(exists, cosine, 1))
    return np.concatenate([phase - half, phase + half], axis=-1), np.concatenate([exists, exists], axis=-1)


class Kinks:
    """The kinks of an array's pattern.

    Each edge of a cut lies on a circle normal · v = cos(radius) of the sphere. Such a circle meets a circle of constant
    zenith in closed form.
    """

    def __init__(self, array: AntennaArray) -> None:
        self.pattern = array.pattern
        self.orientation = array.orientation

    @lazy
    def _circles(self) -> tuple[Floats, Floats]:
        """The circles' normals, of shape (3, circles), and their angular radii.

        The array's poles are always included.
        """
        normal_azimuths = _distinct(np.append(self.pattern.azimuth_edges, [0, math.pi / 2]) % math.pi) + math.pi / 2
        zenith_edges = _distinct(np.append(self.pattern.zenith_edges, [0, math.pi]))
        zenith = np.append(np.full(len(normal_azimuths), math.pi / 2), 0 * zenith_edges)
        normals = self.orientation.to_level_frame @ unit_vectors(zenith, np.append(normal_azimuths, 0 * zenith_edges))
        return normals, np.append(zenith[: len(normal_azimuths)], zenith_edges)

    def _upright_zeniths(self, azimuth: float, offsets: Floats) -> Floats:
        """Return the vertical cut's edges, and where the floor is met at the mean azimuth and at the strongest.

        Between two of these, either every zenith rises above the floor at some azimuth, or none does.
        """
        horizontal = self.pattern.horizontal
        vertical = self.pattern.vertical
        floor = self.pattern.floor
        if horizontal is None or vertical is None or floor is None:
            return self.pattern.zenith_edges
        low, high = azimuth + offsets[0], azimuth + offsets[-1]
        levels = horizontal.level(np.append([azimuth, low, high], horizontal.edges_within(low, high)))
        crossings = [Floored(vertical, floor - level).edges() for level in {float(levels[0]), float(levels.max())}]
        return _distinct(np.concatenate([self.pattern.zenith_edges, *crossings]))

    def zeniths(self, azimuth: float, offsets: Floats) -> Floats:
        """Return the zeniths at which a kink begins or ends, and those at which one crosses a spectrum's mean azimuth.

        `azimuth` is that mean, and `offsets` from it span the spectrum. All angles are in radians.
        """
        if self.orientation.upright:
            return self._upright_zeniths(azimuth, offsets)
        normals, radii = self._circles
        normal_zeniths = angles_of(normals)[0]
        zeniths = [np.abs(normal_zeniths - radii), np.abs(wrap(normal_zeniths + radii))]
        if len(radii) < _MANY_CIRCLES or len(offsets) == 1:  # no spread in azimuth smooths a crossing
            x, y, z = normals
            outwards = x * math.cos(azimuth) + y * math.sin(azimuth)
            crossings, exists = _solve_cosine(np.hypot(outwards, z), np.arctan2(outwards, z), np.cos(radii))
            zeniths.append(wrap(crossings[exists]))
        return _distinct(np.concatenate(zeniths))

    def azimuths(self, zenith: Floats) -> tuple[Floats, Bools]:
        """Return the azimuths of the kinks at each `zenith`, and whether each exists. Both are (zeniths, kinks)."""
        if self.orientation.upright:
            shape = len(zenith), len(self.pattern.azimuth_edges)
            return np.broadcast_to(self.pattern.azimuth_edges, shape), np.ones(shape, bool)
        (x, y, z), radii = self._circles
        column = zenith[:, None]
        return _solve_cosine(np.sin(column) * np.hypot(x, y), np.arctan2(y, x), np.cos(radii) - np.cos(column) * z)

    def _excess(self, zenith: Floats, azimuth: Floats) -> Floats:
        """Return the pattern's level minus its floor, for directions in the level frame."""
        return self.pattern.level(*self.orientation.local_angles(zenith, azimuth)) - (self.pattern.floor or 0.0)

    def split_at_floor(
        self, zenith: Floats, centre: float, low: Floats, high: Floats
    ) -> tuple[Floats, Floats, Integers]:
        """Split intervals of azimuth where the pattern meets its floor, and drop those on which it is zero.

        The result is the two ends of each new interval, and the index of the interval that it came from.

        Args:
            zenith: The zenith of each interval.
            centre: The azimuth from which the ends are measured.
            low: The start of each interval.
            high: The end of each interval.
        """
        parent = np.arange(len(low))
        if self.pattern.floor is None:
            return low, high, parent
        starts_above = self._excess(zenith, centre + low) > 0
        ends_above = self._excess(zenith, centre + high) > 0
        if len(crossed := np.flatnonzero(starts_above != ends_above)):
            crossing = find_roots(
                lambda offset: self._excess(zenith[crossed], centre + offset), low[crossed], high[crossed]
            )
            crossing = np.clip(crossing, low[crossed], high[crossed])
            low = np.append(low, crossing)
            high = np.append(high, high[crossed])
            parent = np.append(parent, crossed)
            high[crossed] = crossing
            starts_above = np.append(starts_above, ends_above[crossed])
        return (
            (low[starts_above], high[starts_above], parent[starts_above])
            if self.pattern.above_floor
            else (low, high, parent)
        )

    def nonzero_fractions(self) -> tuple[float, float]:
        """Return the fractions of all zeniths and of all azimuths at which the pattern is non-zero, for forecasts."""
        if not self.pattern.above_floor:
            return 1.0, 1.0
        nonzero = self._excess(np.linspace(0, math.pi, 37)[:, None], np.linspace(-math.pi, math.pi, 25)) > 0
        zeniths = int(nonzero.any(axis=1).sum()) + 1
        return zeniths / 38, (int(nonzero.sum()) + 2 * zeniths) / (27 * zeniths)
