"""Where users stand, and the spectrum that a base station sees from each."""

import math
from dataclasses import dataclass, replace

import numpy as np

from core.numerics.arrays import Floats
from core.numerics.sampling import generator
from core.power.distributions import Distribution, Point, Shaped
from core.power.spectra import Cluster, Spectrum

DROPPED_HEIGHT = 1.5
"""Metres: a handset, as both path-loss standards assume."""


@dataclass(frozen=True, eq=False)
class GroundUsers:
    """Positions in metres, each of shape (users,). `dropped` says that they are random, and not the caller's own."""

    x: Floats
    y: Floats
    height: Floats
    dropped: bool = False


def drop_in_sector(count: int, min_radius: float, max_radius: float, sector: float, seed: int) -> GroundUsers:
    """Users spread evenly over the area of a ring's sector, which is centred on +x."""
    area, turn = generator(seed, stream=1).random((count, 2)).T
    radius, azimuth = np.sqrt(min_radius**2 + area * (max_radius**2 - min_radius**2)), sector * (turn - 0.5)
    return GroundUsers(radius * np.cos(azimuth), radius * np.sin(azimuth), np.full(count, DROPPED_HEIGHT), True)


def _at(distribution: Distribution, mean: float) -> Distribution:
    if not isinstance(distribution, Shaped | Point):
        raise TypeError("only a distribution with a mean can be moved")
    return replace(distribution, mean=mean)


def spectrum_towards(spectrum: Spectrum, zenith: float, azimuth: float, name: str) -> Spectrum:
    """Move clusters that are described for a user on boresight to a user in this direction."""
    parts = []
    for power, part in spectrum.parts:
        if not isinstance(part, Cluster):
            raise TypeError("only clusters can be moved")
        zenith_mean = min(max(part.zenith.mean - math.pi / 2 + zenith, 0.0), math.pi)
        parts.append((power, Cluster(_at(part.azimuth, part.azimuth.mean + azimuth), _at(part.zenith, zenith_mean))))
    return replace(spectrum, parts=tuple(parts), name=name)
