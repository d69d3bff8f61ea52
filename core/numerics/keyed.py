"""This module gives random numbers that depend only on a key, and not on what was drawn before.

The hash is SplitMix64, of Steele, Lea and Flood, "Fast splittable pseudorandom number generators".
"""

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import ndtri

from core.numerics.arrays import Floats

Keys = NDArray[np.uint64]

_STEP = np.uint64(0x9E3779B97F4A7C15)
"""The increment of SplitMix64, which is 2⁶⁴ divided by the golden ratio."""


def _mixed(state: Keys) -> Keys:
    state = (state ^ (state >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    state = (state ^ (state >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return np.asarray(state ^ (state >> np.uint64(31)))


def keys_of(*words: ArrayLike) -> Keys:
    """Return a key for each item of `words`, which are whole numbers or earlier keys that broadcast together.

    The result has at least one axis.
    """
    keys = np.zeros(1, np.uint64)
    for word in words:
        keys = _mixed((keys ^ np.asarray(word).astype(np.uint64)) + _STEP)
    return keys


def uniforms(keys: Keys, count: int) -> Floats:
    """Return `count` uniform numbers strictly between 0 and 1 for each of the `keys`, of shape (*keys.shape, count)."""
    bits = _mixed(keys[..., None] + _STEP * np.arange(1, count + 1, dtype=np.uint64)) >> np.uint64(12)
    return np.asarray((bits + 0.5) * 2.0**-52)


def normals(keys: Keys, count: int) -> Floats:
    """Return `count` standard normal numbers for each of the `keys`, of shape (*keys.shape, count)."""
    return np.asarray(ndtri(uniforms(keys, count)))
