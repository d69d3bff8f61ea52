"""Seeded random numbers, and statistics of samples that arrive in batches."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from core.numerics.arrays import Complexes, Floats
from core.numerics.phasors import phasor

ENTRIES_AT_ONCE = 200_000
"""Random entries in a chunk: enough to hide Python's overhead, and few enough to stay in the processor's cache."""


class FixedDraws(NamedTuple):
    realizations: int
    seed: int


def generator(seed: int, stream: int = 0) -> np.random.Generator:
    """A generator for any 64-bit seed, signed or not. Different streams of one seed are independent."""
    return np.random.default_rng([seed % 2**64, stream])


def complex_normal(rng: np.random.Generator, *shape: int) -> Complexes:
    """Independent CN(0, 1) entries."""
    return (rng.standard_normal((*shape, 2)) * math.sqrt(0.5)).view(complex)[..., 0]


def uniform_phases(rng: np.random.Generator, *shape: int) -> Complexes:
    """Independent exp(iφ)."""
    return phasor(rng.uniform(0, math.tau, shape))


class SampleStatistics(NamedTuple):
    """Sample statistics of several quantities."""

    mean: Floats
    deviation: Floats
    standard_error: Floats


def estimate(batches: Iterable[Floats]) -> SampleStatistics:
    """Statistics of batches of shape (realizations, quantities), merged so that none is kept."""
    count = 0
    mean: Floats = np.zeros(1)
    squares: Floats = np.zeros(1)
    for batch in batches:
        shift, share = batch.mean(axis=0) - mean, len(batch) / (count + len(batch))
        squares = squares + len(batch) * batch.var(axis=0) + count * share * shift**2
        mean, count = mean + share * shift, count + len(batch)
    deviation = np.sqrt(squares / (count - 1))
    return SampleStatistics(mean, deviation, deviation / math.sqrt(count))
