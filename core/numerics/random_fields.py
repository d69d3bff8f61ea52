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

_TERMS_AT_ONCE = 60_000
"""This many values of sinusoids stay in the processor's cache."""

_KEYS_AT_ONCE = 16
"""The sinusoids of this many keys are drawn together, which is enough for all the floors seen from one site."""


def _sinusoids(keys: Keys, distances: Sequence[float]) -> tuple[Complexes, Floats]:
    """Return each sinusoid's wave vector in cycles per metre, and its phase in turns: (keys, distances, sinusoids)."""
    draws = uniforms(keys_of(keys[:, None], np.arange(len(distances))), 3 * _SINUSOIDS)
    lengths, directions, phases = np.split(draws, 3, axis=2)
    tail = (np.arange(_SINUSOIDS) + lengths) / _SINUSOIDS  # one wavenumber from each slice of their distribution
    cycles = np.sqrt(tail**-2 - 1) / (math.tau * np.array(distances)[:, None]) * np.exp(1j * math.tau * directions)
    return cycles, phases


def _sum_sinusoids(cycles: Complexes, phases: Floats, positions: Complexes) -> Floats:
    """Return the values of one key's fields, of shape (positions, distances)."""
    along_x = cycles.real.copy()
    along_y = cycles.imag.copy()
    values = np.empty((len(positions), len(cycles)))
    for chunk in chunks(len(positions), _TERMS_AT_ONCE / cycles.size):
        position = positions[chunk, None, None]
        turns = position.real * along_x + position.imag * along_y + phases
        # A random value needs no more than single precision, whose cosine is several times quicker.
        values[chunk] = np.cos((math.tau * (turns - np.rint(turns))).astype(np.float32)).sum(axis=2)
    return values * math.sqrt(2 / _SINUSOIDS)


def field_values(keys: Keys, positions: Complexes, distances: Sequence[float]) -> Floats:
    """Return the value at each of the `positions` x + iy of the field with that position's key.

    There is an independent field of unit variance for each key and each of the correlation `distances` L, in metres.
    The shape is (positions, distances).
    """
    values = np.empty((len(positions), len(distances)))
    distinct = np.unique(keys)
    for some in chunks(len(distinct), _KEYS_AT_ONCE):
        for key, cycles, phases in zip(distinct[some], *_sinusoids(distinct[some], distances), strict=True):
            values[keys == key] = _sum_sinusoids(cycles, phases, positions[keys == key])
    return values
