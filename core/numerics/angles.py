"""Directions: x is boresight, z is up, azimuth runs from +x towards +y, zenith from +z."""

import math

import numpy as np

from core.numerics.arrays import Floats
from core.numerics.phasors import cos_sin


def wrap(angle: Floats) -> Floats:
    """The same angle within ±π."""
    return np.asarray(angle - math.tau * np.rint(angle / math.tau))


def unit_vectors(zenith: Floats, azimuth: Floats) -> Floats:
    """Unit vectors, of shape (3, ...) where the two angles broadcast to (...)."""
    cos_zenith, sin_zenith = cos_sin(zenith)
    cos_azimuth, sin_azimuth = cos_sin(azimuth)
    vectors = np.empty((3, *np.broadcast_shapes(zenith.shape, azimuth.shape)))
    vectors[0], vectors[1], vectors[2] = sin_zenith * cos_azimuth, sin_zenith * sin_azimuth, cos_zenith
    return vectors


def angles_of(vectors: Floats) -> tuple[Floats, Floats]:
    """Zenith and azimuth of vectors of shape (3, ...)."""
    x, y, z = vectors
    return np.arctan2(np.sqrt(x * x + y * y), z), np.arctan2(y, x)


def along(axis: Floats, vectors: Floats) -> Floats:
    """The scalar product of one `axis` with vectors of shape (3, ...)."""
    return (axis @ vectors.reshape(3, -1)).reshape(vectors.shape[1:])
