"""Gaussian random fields over the ground whose correlation is exp(-distance / L).

A field is a sum of plane sinusoids with random phases and directions. Their wavenumbers k follow the distribution
1 - 1 / √(1 + k² L²), which is the Hankel transform of that correlation. A value depends only on key and position.
"""

import math
from collections.abc import Sequence

import numpy as np

from core.chunks import chunks
from core.numerics.arrays import Complexes, Floats
from core.numerics.keyed import Keys, keys_of, uniforms

_SINUSOIDS = 128
"""A field has this many sinusoids. Its own correlation is then within about 0.06 of the wanted one."""

_POSITIONS_AT_ONCE = 64


def _fields_of_key(key: Keys, positions: Complexes, distances: Sequence[float]) -> Floats:
    draws = uniforms(keys_of(key, np.arange(len(distances))), 3 * _SINUSOIDS).reshape(len(distances), 3, _SINUSOIDS)
    tail = (np.arange(_SINUSOIDS) + draws[:, 0]) / _SINUSOIDS  # one wavenumber from each slice of their distribution
    cycles = np.sqrt(tail**-2 - 1) / (math.tau * np.array(distances)[:, None]) * np.exp(1j * math.tau * draws[:, 1])
    values = np.empty((len(positions), len(distances)))
    for chunk in chunks(len(positions), _POSITIONS_AT_ONCE):
        position = positions[chunk, None, None]
        turns = position.real * cycles.real + position.imag * cycles.imag + draws[:, 2]
        # A random value needs no more than single precision, whose cosine is several times quicker.
        values[chunk] = np.cos((math.tau * (turns - np.rint(turns))).astype(np.float32)).sum(axis=2)
    return values * math.sqrt(2 / _SINUSOIDS)


def field_values(keys: Keys, positions: Complexes, distances: Sequence[float]) -> Floats:
    """Return the value at each of the `positions` x + iy of the field with that position's key.

    There is an independent field of unit variance for each key and each of the correlation `distances` L, in metres.
    The shape is (positions, distances).
    """
    values = np.empty((len(positions), len(distances)))
    for key in np.unique(keys)[:, None]:
        values[keys == key] = _fields_of_key(key, positions[keys == key], distances)
    return values
