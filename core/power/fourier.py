"""This module defines distributions by the paper's Fourier coefficients c = a + ib, which are taken as they are."""

import math
from dataclasses import dataclass, replace

import numpy as np

from core.antenna.cuts import Cut
from core.chunks import chunks
from core.errors import InputError
from core.numerics.arrays import EPSILON, Complexes, Floats
from core.numerics.phasors import phasor
from core.power.distributions import Distribution, Moments

_ANGLES_AT_ONCE = 8192
"""The number of angles in one chunk, each of which Horner's rule runs through once for every coefficient."""


@dataclass(frozen=True, eq=False)
class FourierAzimuth(Distribution):
    """The density a(0)/2 + Σ (a(m) cos mφ + b(m) sin mφ)."""

    coefficients: Complexes
    mean = 0.0

    def edges(self) -> Floats:
        return np.array([-math.pi, 0.0, math.pi])

    @property
    def bandwidth(self) -> float:
        return 2.0 * len(self.coefficients)  # twice over, so that panels resolve the series without bisection

    @property
    def noise(self) -> float:
        return 4 * EPSILON * float(np.abs(self.coefficients) @ np.sqrt(np.arange(len(self.coefficients)) + 1))

    def series(self, angle: Floats) -> Floats:
        """Return the sum of the series at each `angle`, by Horner's rule."""
        flat = angle.ravel()
        result = np.empty(len(flat))
        for chunk in chunks(len(flat), _ANGLES_AT_ONCE):
            base = phasor(-flat[chunk])
            total = np.zeros(len(base), complex)
            for coefficient in self.coefficients[:0:-1]:
                total += coefficient
                total *= base
            result[chunk] = total.real + self.coefficients[0].real / 2
        return result.reshape(angle.shape)

    def density(self, offset: Floats) -> Floats:
        return self.series(offset)

    def _likely_closed(self, cut: Cut | None) -> bool:
        return cut is None

    def _as_moments(self) -> Complexes:
        return math.pi * self.coefficients

    def closed_form(self, order: int, cut: Cut | None, centre: float) -> Moments | None:
        if cut is not None:
            return None
        values = self._as_moments()[: order + 1]
        size = math.pi * float(np.abs(self.coefficients[: order + 2]).sum())
        return Moments(values, 8 * EPSILON * size)

    def sampling_histogram(self) -> tuple[Floats, Floats]:
        edges, power = self.histogram()
        lost = abs(math.fsum(power) - self._as_moments()[0].real)
        if lost > 1e-4 * power.sum() or -power[power < 0].sum() > 1e-7 * power.sum() or power.sum() <= 0:
            raise InputError(
                "the Fourier coefficients sum to a density that goes negative, so no angles can be sampled from it; "
                "send more orders or a named distribution, or leave out paths"
            )
        return edges, np.maximum(power, 0)


@dataclass(frozen=True, eq=False)
class FourierZenith(FourierAzimuth):
    """The same series as a power elevation spectrum (PES), so that the density is the series times sin θ.

    Without a pattern, the series is integrated over its whole period, as in Theorem 1. With one, it is integrated from
    0 to π, since a pattern has no value beyond and a PES is zero there.
    """

    with_sine: bool = True

    def edges(self) -> Floats:
        return np.array([0.0, math.pi / 2, math.pi])

    def density(self, offset: Floats) -> Floats:
        return self.series(offset) * np.sin(offset) if self.with_sine else self.series(offset)

    def _as_moments(self) -> Complexes:
        if not self.with_sine:
            return super()._as_moments()
        padded = np.concatenate([self.coefficients, np.zeros(2)])
        below = np.concatenate([padded[1:2].conj(), padded[:-2]])
        return np.asarray(math.pi * (padded[1:] - below) / 2j, complex)

    def without_sine(self) -> "FourierZenith":
        return replace(self, with_sine=False)
