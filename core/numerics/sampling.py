"""Seeded random numbers, and the statistics of samples that arrive in batches."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from core.numerics.arrays import Complexes, Floats
from core.numerics.phasors import phasor

ENTRIES_AT_ONCE = 200_000
"""A chunk has about this many random entries: enough to hide Python's overhead, and few enough to stay in cache."""


class FixedDraws(NamedTuple):
    """A Monte Carlo run has a fixed number of realizations, and a seed."""

    realizations: int
    seed: int


def generator(seed: int, stream: int = 0) -> np.random.Generator:
    """Return a generator for any 64-bit `seed`, signed or not. Each `stream` of a seed is independent of the others."""
    return np.random.default_rng([seed % 2**64, stream])


def complex_normal(rng: np.random.Generator, *shape: int) -> Complexes:
    """Return an array of that shape with independent CN(0, 1) entries."""
    return (rng.standard_normal((*shape, 2)) * math.sqrt(0.5)).view(complex)[..., 0]


def uniform_phases(rng: np.random.Generator, *shape: int) -> Complexes:
    """Return an array of that shape with independent entries exp(iφ), where φ is uniform."""
    return phasor(rng.uniform(0, math.tau, shape))


class SampleStatistics(NamedTuple):
    """The sample mean, the standard deviation, and the standard error of the mean. Each has the shape (quantities,)."""

    mean: Floats
    deviation: Floats
    standard_error: Floats


def sample_statistics(batches: Iterable[Floats]) -> SampleStatistics:
    """Return the statistics of `batches` of shape (realizations, quantities), without keeping any batch."""
    count = 0
    mean: Floats = np.zeros(1)
    squares: Floats = np.zeros(1)
    for batch in batches:
        shift = batch.mean(axis=0) - mean
        share = len(batch) / (count + len(batch))
        squares = squares + len(batch) * batch.var(axis=0) + count * share * shift**2
        mean = mean + share * shift
        count += len(batch)
    deviation = np.sqrt(squares / (count - 1))
    return SampleStatistics(mean, deviation, deviation / math.sqrt(count))
