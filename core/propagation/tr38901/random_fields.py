"""Gaussian random fields over the ground whose correlation is exp(-distance / L).

A field is a sum of plane sinusoids with random phases and directions. Their wavenumbers k follow the distribution
1 - 1 / √(1 + k² L²), which is the Hankel transform of that correlation. A value depends only on its key and its place.
"""

import math
from collections.abc import Sequence

import numpy as np

from core.chunks import chunks
from core.numerics.arrays import Complexes, Floats
from core.numerics.keyed import Keys, keys_of, uniforms

SINUSOIDS = 128
"""One field's own correlation is then within about 0.06 of the wanted one."""

_PLACES_AT_ONCE = 64


def _one_set(key: Keys, places: Complexes, distances: Sequence[float]) -> Floats:
    draws = uniforms(keys_of(key, np.arange(len(distances))), 3 * SINUSOIDS).reshape(len(distances), 3, SINUSOIDS)
    beyond = (np.arange(SINUSOIDS) + draws[:, 0]) / SINUSOIDS  # one wavenumber from each slice of their distribution
    cycles = np.sqrt(beyond**-2 - 1) / (math.tau * np.array(distances)[:, None]) * np.exp(1j * math.tau * draws[:, 1])
    values = np.empty((len(places), len(distances)))
    for part in chunks(len(places), _PLACES_AT_ONCE):
        turns = places.real[part, None, None] * cycles.real + places.imag[part, None, None] * cycles.imag + draws[:, 2]
        # A random value needs no more than single precision, whose cosine is several times quicker.
        values[part] = np.cos((math.tau * (turns - np.rint(turns))).astype(np.float32)).sum(axis=2)
    return values * math.sqrt(2 / SINUSOIDS)


def field_values(keys: Keys, places: Complexes, distances: Sequence[float]) -> Floats:
    """Of shape (places, distances): an independent field of unit variance for each key and each distance L."""
    values = np.empty((len(places), len(distances)))
    for key in np.unique(keys)[:, None]:
        values[keys == key] = _one_set(key, places[keys == key], distances)
    return values
