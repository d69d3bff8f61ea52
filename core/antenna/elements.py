"""The cuts of two textbook elements: a thin dipole, and powers of a cosine."""

import math
from dataclasses import dataclass

import numpy as np

from core.antenna.cuts import Cut
from core.lazy import lazy
from core.numerics.arrays import TINY, Floats
from core.numerics.quadrature import gauss

_NOTHING = -1e4
"""A level whose gain underflows to exactly 0."""


@dataclass(frozen=True)
class Dipole(Cut):
    """∝ ((cos(πL cos θ) - cos πL) / sin θ)² for a length of L wavelengths along z, with a mean of 1 over the sphere."""

    length: float

    def _unscaled(self, zenith: Floats) -> Floats:
        """As a product, which keeps its digits at the poles and at L = 0."""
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
    """cosⁿ of the angle from `centre`, and nothing beyond a quarter turn from it."""

    exponent: float
    centre: float

    def level(self, angle: Floats) -> Floats:
        cosine = np.cos(angle - self.centre)
        return np.where(cosine > 0, self.exponent * np.log(np.maximum(cosine, TINY)), _NOTHING)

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
