"""This module converts between angles and unit vectors.

The x axis is boresight and z is up. Azimuth runs from +x towards +y, and zenith from +z. Angles are in radians.
"""

import math

import numpy as np

from core.numerics.arrays import Floats
from core.numerics.phasors import cos_sin


def wrap(angle: Floats) -> Floats:
    """Return the same `angle` between -π and π."""
    return np.asarray(angle - math.tau * np.rint(angle / math.tau))


def unit_vectors(zenith: Floats, azimuth: Floats) -> Floats:
    """Return unit vectors of shape (3, ...), where `zenith` and `azimuth` broadcast to the shape (...)."""
    cos_zenith, sin_zenith = cos_sin(zenith)
    cos_azimuth, sin_azimuth = cos_sin(azimuth)
    vectors = np.empty((3, *np.broadcast_shapes(zenith.shape, azimuth.shape)))
    vectors[0] = sin_zenith * cos_azimuth
    vectors[1] = sin_zenith * sin_azimuth
    vectors[2] = cos_zenith
    return vectors


def angles_of(vectors: Floats) -> tuple[Floats, Floats]:
    """Return the zenith and the azimuth of `vectors` of shape (3, ...)."""
    x, y, z = vectors
    return np.arctan2(np.sqrt(x * x + y * y), z), np.arctan2(y, x)


def along(axis: Floats, vectors: Floats) -> Floats:
    """Return the scalar product of one `axis` with `vectors` of shape (3, ...)."""
    return (axis @ vectors.reshape(3, -1)).reshape(vectors.shape[1:])
