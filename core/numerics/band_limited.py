"""This module interpolates band-limited signals, and sums many complex sinusoids on a uniform grid.

Both use a sinc function under a Kaiser window, on samples at twice the Nyquist rate. The error is about 1e-8.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import fft
from scipy.sparse import csr_array
from scipy.special import i0

from core.lazy import lazy
from core.numerics.arrays import Complexes, Floats
from core.numerics.phasors import phasor
from core.work import Work

SAMPLES_PER_CYCLE = 4
"""A signal must have at least this many samples in a cycle of its highest frequency."""

HALF_WINDOW = 12
"""A value is interpolated from this many samples on each side."""

_KAISER_BETA = math.pi * HALF_WINDOW * (1 - 2 / SAMPLES_PER_CYCLE)
"""With this shape, the window's main lobe just fills the gap between a spectrum and its first alias."""

_DIRECT_TERMS = 100
"""Sinusoids are summed directly if there are at most this many, or this many values. An FFT is then no quicker."""


def _interpolation_matrix(positions: Floats, samples: int) -> csr_array:
    """Return the matrix from the `samples` of a periodic signal to its values at `positions`, counted in samples."""
    neighbours = np.floor(positions)[:, None] + np.arange(1 - HALF_WINDOW, 1 + HALF_WINDOW)
    offsets = positions[:, None] - neighbours
    window = i0(_KAISER_BETA * np.sqrt(1 - (offsets / HALF_WINDOW) ** 2)) / i0(_KAISER_BETA)
    rows = np.arange(len(positions)).repeat(2 * HALF_WINDOW)
    columns = neighbours.astype(np.int64).ravel() % samples
    return csr_array(((np.sinc(offsets) * window).ravel(), (rows, columns)), shape=(len(positions), samples))


def _real_product(matrix: csr_array, values: Complexes) -> Complexes:
    """Return a real sparse `matrix` times complex `values`, along their first axis."""
    parts = np.ascontiguousarray(values).reshape(len(values), -1).view(float)
    return np.asarray(matrix @ parts).view(complex).reshape(-1, *values.shape[1:])


def interpolated(samples: Complexes, positions: Floats) -> Complexes:
    """Return signals at some `positions`, from their `samples` along the first axis.

    The positions are counted in samples, and each needs `HALF_WINDOW` samples on both sides.
    """
    return _real_product(_interpolation_matrix(positions, len(samples)), samples)


def interpolation_work(positions: float, signals: float) -> Work:
    """Return the work of `interpolated`, for this many `positions` and `signals`."""
    return Work(functions=10, entries=signals).repeated(2 * HALF_WINDOW * positions) + Work(steps=30)


@dataclass(frozen=True, eq=False)
class Sinusoids:
    """The sums Σ_j a_j exp(i 2π f_j n) for n below `count`. Their time grows only linearly with both sizes."""

    frequencies: Floats
    """The frequencies f_j, in cycles for each step of n. Shape (sinusoids,)."""
    count: int

    @lazy
    def _phasors(self) -> Complexes:
        return phasor(math.tau * np.outer(np.arange(self.count), self.frequencies))

    @lazy
    def _to_bins(self) -> csr_array:
        """The matrix that spreads each sinusoid over the nearest bins of an FFT.

        With n counted from its middle, exp(i 2π f n) is a band-limited function of f. So it can be interpolated.
        """
        bins = fft.next_fast_len(SAMPLES_PER_CYCLE * (self.count // 2 + 1))
        assert bins is not None
        return csr_array(_interpolation_matrix(self.frequencies % 1 * bins, bins).T)

    def sums(self, amplitudes: Complexes) -> Complexes:
        """Return the sums of shape (count, ...), for `amplitudes` a_j of shape (sinusoids, ...)."""
        columns = amplitudes.reshape(len(amplitudes), -1)
        if min(self.count, len(self.frequencies)) <= _DIRECT_TERMS:
            sums = self._phasors @ columns
        else:
            middle = self.count // 2
            at_middle = columns * phasor(math.tau * middle * self.frequencies)[:, None]
            periodic = fft.ifft(_real_product(self._to_bins, at_middle), axis=0, norm="forward", overwrite_x=True)
            sums = periodic[np.arange(self.count) - middle]
        return np.asarray(sums.reshape(self.count, *amplitudes.shape[1:]))


def sinusoids_work(sinusoids: float, count: float, columns: float) -> Work:
    """Return the work of `Sinusoids.sums`, for this many `columns` of amplitudes. Its memory is that of its tables."""
    if min(count, sinusoids) <= _DIRECT_TERMS:
        terms = count * sinusoids
        return Work(functions=2 * terms, entries=4 * count * columns, flops=8 * terms * columns, peak_memory=2 * terms)
    weights = 2 * HALF_WINDOW * sinusoids
    per_column = Work(entries=weights + 5 * count * math.log2(count))
    return per_column.repeated(columns) + Work(functions=10 * weights, peak_memory=6 * weights)
