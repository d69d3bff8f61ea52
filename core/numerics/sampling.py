"""Random numbers that follow from a seed."""

import math
from typing import NamedTuple

import numpy as np

from core.numerics.arrays import Bools, Complexes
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


def single_precision_variates(rng: np.random.Generator, draws: int, is_gaussian: Bools) -> Complexes:
    """Return independent variates in single precision, of shape (draws, *is_gaussian.shape).

    A variate is CN(0, 1) where `is_gaussian`, and elsewhere a uniform phase. The method is that of Box and Muller, an
    exponential power with a uniform phase. Its uniform numbers have 24 bits, so any probability is right to 1e-7. Two
    calls in turn give the same draws as one longer call.
    """
    uniforms = rng.random((draws, 2, *is_gaussian.shape), np.float32)
    amplitudes = np.sqrt(-np.log(1 - uniforms[:, 0]))
    amplitudes[:, ~is_gaussian] = 1
    angles = uniforms[:, 1] * np.float32(math.tau)
    variates = np.empty(angles.shape, np.complex64)
    variates.real = amplitudes * np.cos(angles)
    variates.imag = amplitudes * np.sin(angles)
    return variates
