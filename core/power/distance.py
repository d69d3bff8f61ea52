"""This module gives the spherical waves of sources at a distance r from an array's centre.

Lengths are in wavelengths.
"""

import math
from typing import NamedTuple

import numpy as np

from core.numerics.arrays import Complexes, Floats
from core.numerics.phasors import phasor

LEAST_CLEARANCE = 1.2
"""The least ratio of r to the array's radius. A nearer source could touch an element and defeat quadrature."""


class Distance(NamedTuple):
    """The distance r of some sources. It is uniform from `nearest` to `farthest`, and independent of the angles."""

    nearest: float
    farthest: float
    spherical_amplitude: bool = False
    """Whether each element's own distance sets the amplitude of its field, as well as the phase."""


def centred(positions: Floats) -> Floats:
    """Return the `positions` measured from their mean, of shape (elements, 3)."""
    return np.asarray(positions - positions.mean(axis=0))


def radius_of(positions: Floats) -> float:
    """Return the largest distance of any of the `positions` from their mean."""
    return float(np.linalg.norm(centred(positions), axis=1).max())


def spherical_waves(positions: Floats, directions: Floats, inverse_ranges: Floats, with_amplitude: bool) -> Complexes:
    """Return exp(-i 2π (|r v - q| - r)), of shape (elements, sources). No digit is lost at a large r.

    Args:
        positions: The positions q from the array's centre, of shape (elements, 3).
        directions: The unit vectors v, of shape (3, sources).
        inverse_ranges: The values of 1 / r, of shape (sources,).
        with_amplitude: Whether to multiply by r / |r v - q|.
    """
    # The excess is (|r v - q|² - r²) / r.
    excess = np.multiply.outer((positions**2).sum(axis=1), inverse_ranges) - 2 * positions @ directions
    relative = np.sqrt(1 + excess * inverse_ranges)  # |r v - q| / r
    waves = phasor(-math.tau * excess / (1 + relative))
    return waves / relative if with_amplitude else waves


def curvature_between(ms: Floats, bs: Floats, direction: Floats, distance: Distance) -> Complexes:
    """Return the factors that turn the plane wave between two arrays into the spherical wave.

    They have the shape (MS elements, BS elements).

    Args:
        ms: The positions of the MS's elements in the global frame, of shape (elements, 3).
        bs: The same for the BS.
        direction: The unit vector from the BS's centre to the MS's.
        distance: The distance between the centres, which is its `nearest`.
    """
    offsets = centred(ms)[:, None] - centred(bs)
    r = distance.nearest
    along = r + offsets @ direction
    across = np.linalg.norm(np.cross(offsets, direction), axis=2)
    length = np.hypot(along, across)
    waves = np.exp(-1j * math.tau * across**2 / (length + along))
    return np.asarray(waves * r / length if distance.spherical_amplitude else waves)
