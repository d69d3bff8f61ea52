"""Random numbers that follow from a seed."""

import math
from typing import NamedTuple

import numpy as np

from core.numerics.arrays import Complexes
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


def single_phases(rng: np.random.Generator, *shape: int) -> Complexes:
    """Return what `uniform_phases` does, in single precision."""
    angles = rng.random(shape, np.float32) * np.float32(math.tau)
    phases = np.empty(shape, np.complex64)
    np.cos(angles, out=phases.real)
    np.sin(angles, out=phases.imag)
    return phases


def single_complex_normal(rng: np.random.Generator, *shape: int) -> Complexes:
    """Return what `complex_normal` does, in single precision and three times as fast.

    This is the method of Box and Muller: an exponential power with a uniform phase. Its uniform numbers have 24 bits,
    so any probability is off by less than 1e-7.
    """
    amplitudes = np.sqrt(-np.log(1 - rng.random(shape, np.float32)))
    return np.asarray(amplitudes * single_phases(rng, *shape))
