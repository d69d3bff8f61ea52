"""The geometry of a cell: where its users stand, and the spectrum that the base station sees from each."""

import math
from dataclasses import replace

import numpy as np

from core.numerics.arrays import Floats
from core.power.distributions import Distribution, Point, Shaped
from core.power.spectra import Cluster, Spectrum
from core.rates.channels import generator


def drop_users(count: int, min_radius: float, max_radius: float, sector: float, seed: int) -> tuple[Floats, Floats]:
    """x and y of users spread evenly over the area of a ring's sector, which is centred on +x."""
    area, turn = generator(seed, stream=1).random((count, 2)).T
    radius = np.sqrt(min_radius**2 + area * (max_radius**2 - min_radius**2))
    return radius * np.cos(sector * (turn - 0.5)), radius * np.sin(sector * (turn - 0.5))


def lines_of_sight(x: Floats, y: Floats, height: Floats, bs_height: float) -> tuple[Floats, Floats]:
    """Zenith and azimuth of each user from a mast at the origin."""
    return math.pi / 2 + np.arctan2(bs_height - height, np.hypot(x, y)), np.arctan2(y, x)


def _at(distribution: Distribution, mean: float) -> Distribution:
    if not isinstance(distribution, Shaped | Point):
        raise TypeError("only a distribution with a mean can be moved")
    return replace(distribution, mean=mean)


def spectrum_towards(spectrum: Spectrum, zenith: float, azimuth: float) -> Spectrum:
    """Move clusters that are described for a user on boresight to a user in this direction."""
    parts = []
    for power, part in spectrum.parts:
        if not isinstance(part, Cluster):
            raise TypeError("only clusters can be moved")
        zenith_mean = min(max(part.zenith.mean - math.pi / 2 + zenith, 0.0), math.pi)
        parts.append((power, Cluster(_at(part.azimuth, part.azimuth.mean + azimuth), _at(part.zenith, zenith_mean))))
    return replace(spectrum, parts=tuple(parts))
