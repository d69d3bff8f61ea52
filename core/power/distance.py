"""Sources at a finite distance r from an array's centre, and their spherical waves. Lengths are in wavelengths."""

import math
from typing import NamedTuple

import numpy as np

from core.numerics.arrays import Complexes, Floats
from core.numerics.phasors import phasor

LEAST_CLEARANCE = 1.2
"""The least r over the array's radius. Nearer, a source could touch an element, and no quadrature would converge."""


class Distance(NamedTuple):
    """r is uniform between the two, and independent of the angles."""

    nearest: float
    farthest: float
    spherical_amplitude: bool = False
    """Whether the field falls with each element's own distance, and not only its phase turns."""


def centred(positions: Floats) -> Floats:
    """q, of shape (elements, 3)."""
    return np.asarray(positions - positions.mean(axis=0))


def radius_of(positions: Floats) -> float:
    """The largest |q|."""
    return float(np.linalg.norm(centred(positions), axis=1).max())


def spherical_waves(places: Floats, directions: Floats, inverse: Floats, with_amplitude: bool) -> Complexes:
    """exp(-i 2π (|r v - q| - r)), perhaps times r / |r v - q|, of shape (elements, sources).

    `places` are q, `directions` are v of shape (3, sources), and `inverse` is 1 / r. No digit is lost at a large r.
    """
    excess = np.multiply.outer((places**2).sum(axis=1), inverse) - 2 * places @ directions  # (|r v - q|² - r²) / r
    relative = np.sqrt(1 + excess * inverse)  # |r v - q| / r
    waves = phasor(-math.tau * excess / (1 + relative))
    return waves / relative if with_amplitude else waves


def curvature_between(ms: Floats, bs: Floats, direction: Floats, distance: Distance) -> Complexes:
    """What turns the plane wave between two arrays into the spherical one, of shape (MS elements, BS elements).

    `ms` and `bs` are positions in the global frame, and `direction` points from the BS's centre to the MS's.
    """
    offsets, r = centred(ms)[:, None] - centred(bs), distance.nearest
    along = r + offsets @ direction
    across = np.linalg.norm(np.cross(offsets, direction), axis=2)
    length = np.hypot(along, across)
    waves = np.exp(-1j * math.tau * across**2 / (length + along))
    return np.asarray(waves * r / length if distance.spherical_amplitude else waves)
