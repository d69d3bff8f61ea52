"""This module gives the cuts of two textbook elements: a thin dipole, and a power of a cosine."""

import math
from dataclasses import dataclass

import numpy as np

from core.antenna.cuts import Cut
from core.lazy import lazy
from core.numerics.arrays import TINY, Floats
from core.numerics.quadrature import gauss

_ZERO_GAIN_LEVEL = -1e4
"""A level whose gain underflows to exactly 0."""


@dataclass(frozen=True)
class Dipole(Cut):
    """The cut of a dipole of L = `length` wavelengths along z, scaled to a mean gain of 1 over the sphere.

    The gain is proportional to ((cos(πL cos θ) - cos πL) / sin θ)².
    """

    length: float

    def _unscaled(self, zenith: Floats) -> Floats:
        """Return the gain up to a constant, written as a product that keeps its digits at the poles and at L = 0."""
        upper, lower = (np.sinc(self.length * half(zenith / 2) ** 2) for half in (np.cos, np.sin))
        return np.asarray((np.sin(zenith) * upper * lower) ** 2)

    @lazy
    def _mean(self) -> float:
        return float(self._unscaled(np.arccos(gauss(24).nodes)) @ gauss(24).weights) / 2

    def level(self, angle: Floats) -> Floats:
        return np.log(self._unscaled(angle) / self._mean + TINY)

    def edges(self) -> Floats:
        return np.array([math.pi / 2])

    @property
    def bandwidth(self) -> float:
        return math.tau * self.length + 2

    @lazy
    def highest(self) -> float:
        return float(self.level(np.array([math.pi / 2]))[0])


@dataclass(frozen=True)
class CosinePower(Cut):
    """The cut cosⁿ(angle - centre), where n is `exponent`. It is zero beyond a quarter turn from the centre."""

    exponent: float
    centre: float

    def level(self, angle: Floats) -> Floats:
        cosine = np.cos(angle - self.centre)
        return np.where(cosine > 0, self.exponent * np.log(np.maximum(cosine, TINY)), _ZERO_GAIN_LEVEL)

    def edges(self) -> Floats:
        side = np.array([3.5, 7.0, 14.0, 39.0]) / math.sqrt(self.exponent + 1e-9)
        side = np.append(side[side < 1.3], math.pi / 2)
        return np.asarray(self.centre + np.concatenate([-side, [0.0], side]))

    @property
    def steepness(self) -> float:
        return 2 * math.sqrt(self.exponent)

    @property
    def edge_order(self) -> float | None:
        return self.exponent

    def kinks(self) -> None:
        return None
