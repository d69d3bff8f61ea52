"""This module defines the named shapes of a distribution.

A shape is a function of the offset from the mean, in radians. It is not yet scaled to integrate to 1.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
from scipy.special import ive, poch

from core.numerics.arrays import Bools, Complexes, Floats
from core.numerics.faddeeva import Piece
from core.numerics.phasors import cos_sin, harmonics


def graded(scale: float, steps: tuple[float, ...], limit: float = math.pi) -> Floats:
    """Return edges at 0 and at ± each of the `steps` times `scale`, clipped to ±`limit`."""
    side = np.minimum(scale * np.array(steps), limit)
    return np.unique(np.concatenate([-side, [0.0], side]))


BELL_STEPS = (3.5, 7.0, 14.0, 39.0)
"""The panel edges of a bell curve, in standard deviations. The curve underflows beyond the last."""


_MIN_ROWS_FOR_ARRAYS = 16
"""A recurrence for fewer shapes than this is quicker on plain numbers than on arrays."""

_GAUSSIAN_TAIL = 8.5
"""A normal curve is lost in rounding beyond this many standard deviations."""

_MIN_LAPLACIAN_RATE = 0.3
"""A Laplacian with a lower decay rate per radian has tails that cancel too much of its integral."""


class Shape(ABC):
    """The base of the shapes. A new one needs only `__call__` and `edges`; the closed forms just make it faster."""

    @abstractmethod
    def __call__(self, offset: Floats) -> Floats:
        """Return the height at each `offset` between the first and the last edge."""

    @abstractmethod
    def edges(self) -> Floats:
        """Return increasing offsets: the ends of the support, every kink, and a few that close in on a narrow peak."""

    @property
    def parameter(self) -> float | None:
        """The number that defines the shape, if there is just one. Many such shapes can be stored as a column."""
        first, *others = vars(self).values()
        return None if others or not isinstance(first, float | int) else first

    def circle_moments(self, order: int) -> Floats | None:
        """Return E[cos(m offset)] on the circle for m from 0 to `order`, or None if there is no closed form.

        The result may end sooner, where the moments have died out.
        """
        return None

    @classmethod
    def circle_moments_of(cls, parameters: Floats, order: int) -> Floats | None:
        """Return the `circle_moments` of many shapes of this class, with a row for each of their `parameters`."""
        return None

    @classmethod
    def arc_integrals_of(cls, parameters: Floats, means: Floats, count: int) -> tuple[Complexes, Bools] | None:
        """Return ∫ shape(θ - mean) exp(ikθ) dθ from 0 to π for many shapes, or None if there is no closed form.

        The integrals have a row for each of the `parameters` and `means`, and a column for each k below `count`. The
        second result says for each row whether the formula is accurate.
        """
        return None

    def sine_mass(self, mean: float) -> float | None:
        """Return ∫ shape(θ - `mean`) sin θ dθ from 0 to π, or None if it is not elementary."""
        return None

    def pieces(self) -> list[Piece] | None:
        """Return the shape as pieces of exp(quadratic), or None if it has no such form."""
        return None


@dataclass(frozen=True)
class VonMises(Shape):
    """The shape exp(κ (cos offset - 1))."""

    kappa: float

    def __call__(self, offset: Floats) -> Floats:
        return np.asarray(np.exp(-2 * self.kappa * cos_sin(offset / 2)[1] ** 2))

    def edges(self) -> Floats:
        return graded(1 / math.sqrt(self.kappa + 1e-9), (3.5, 7.0, 14.0, 62.0))

    def circle_moments(self, order: int) -> Floats:
        """Return I_m(κ) / I_0(κ). Scaled Bessel functions give the last ratio, and the downward recurrence the rest."""
        kappa = self.kappa
        top = min(order, int(9 * math.sqrt(kappa)) + 12)
        ratio = float(ive(top + 1, kappa) / ive(top, kappa)) if kappa > 1e-6 else 0.0
        ratios = [1.0] * (top + 1)
        for m in range(top, 0, -1):
            ratios[m] = ratio = kappa / (2 * m + kappa * ratio)
        return np.multiply.accumulate(ratios)

    @classmethod
    def circle_moments_of(cls, parameters: Floats, order: int) -> Floats | None:
        kappa = parameters
        if len(kappa) < _MIN_ROWS_FOR_ARRAYS:
            return cls(float(kappa[0])).circle_moments(order)[None] if len(kappa) == 1 else None
        top = min(order, int(9 * math.sqrt(kappa.max())) + 12)
        last = ive(top + 1, kappa)
        before = ive(top, kappa)
        ratio = np.divide(last, before, out=np.zeros(len(kappa)), where=last > 1e-290)
        ratios = np.ones((top + 1, len(kappa)))
        for m in range(top, 0, -1):
            ratios[m] = ratio = kappa / (2 * m + kappa * ratio)
        return np.multiply.accumulate(ratios).T


@dataclass(frozen=True)
class Gaussian(Shape):
    """A normal curve, which the distribution truncates to its range."""

    spread: float

    def __call__(self, offset: Floats) -> Floats:
        return np.exp(-0.5 * (offset / self.spread) ** 2)

    def edges(self) -> Floats:
        return graded(self.spread, BELL_STEPS)

    def pieces(self) -> list[Piece] | None:
        limit = BELL_STEPS[-1] * self.spread
        return [Piece(-limit, limit, curvature=0.5 / self.spread**2)]

    @classmethod
    def arc_integrals_of(cls, parameters: Floats, means: Floats, count: int) -> tuple[Complexes, Bools]:
        """Return the integrals over the whole line. They are accurate if the tails die out before either pole."""
        spread = parameters[:, None]
        area = spread * math.sqrt(math.tau)
        integrals = area * np.exp(-0.5 * (spread * np.arange(count)) ** 2) * harmonics(means, count)
        return integrals, np.minimum(means, math.pi - means) > _GAUSSIAN_TAIL * parameters


@dataclass(frozen=True)
class WrappedGaussian(Gaussian):
    """A normal curve wrapped around the circle."""

    def __call__(self, offset: Floats) -> Floats:
        if self.spread > 10:  # flat to rounding error
            return np.full(offset.shape, self.spread / math.sqrt(math.tau))
        turns = math.ceil(9 * self.spread / math.tau)
        total = np.zeros(offset.shape)
        for turn in range(-turns, turns + 1):
            total += super().__call__(offset + math.tau * turn)
        return total

    def circle_moments(self, order: int) -> Floats:
        orders = np.arange(int(min(order, 9 / self.spread + 1)) + 1)
        return np.exp(-0.5 * (self.spread * orders) ** 2)

    @classmethod
    def circle_moments_of(cls, parameters: Floats, order: int) -> Floats:
        spread = parameters[:, None]
        return np.asarray(np.exp(-0.5 * (spread * np.arange(int(min(order, 9 / spread.min() + 1)) + 1)) ** 2))

    def pieces(self) -> list[Piece] | None:
        return super().pieces() if self.spread < 1.5 else None


@dataclass(frozen=True)
class Laplacian(Shape):
    """The shape exp(-√2 |offset| / spread), for offsets within ±π."""

    spread: float

    def __call__(self, offset: Floats) -> Floats:
        return np.exp(np.abs(offset) * (-math.sqrt(2) / self.spread))

    def edges(self) -> Floats:
        return graded(self.spread, (6.0, 18.0, 54.0, 162.0, 530.0))

    def sine_mass(self, mean: float) -> float:
        """Return the reciprocal of the paper's A (its eq. 15)."""
        rate = math.sqrt(2) / self.spread
        pole = min(mean, math.pi - mean)
        return (2 * rate * math.sin(pole) + math.exp(-rate * pole) + math.exp(-rate * (math.pi - pole))) / (1 + rate**2)

    def pieces(self) -> list[Piece]:
        rate = math.sqrt(2) / self.spread
        return [Piece(-math.pi, 0.0, rate), Piece(0.0, math.pi, -rate)]

    @classmethod
    def circle_moments_of(cls, parameters: Floats, order: int) -> Floats:
        rate = math.sqrt(2) / parameters[:, None]
        moments = 1 / (1 + (np.arange(order + 1) / rate) ** 2)
        moments[:, 1::2] /= np.tanh(rate * (math.pi / 2))
        return np.asarray(moments)

    @classmethod
    def arc_integrals_of(cls, parameters: Floats, means: Floats, count: int) -> tuple[Complexes, Bools]:
        """Return the whole line's 2r exp(ik mean) / (r² + k²), less the tails beyond the poles.

        Here r = √2 / spread.
        """
        rate = math.sqrt(2) / parameters[:, None]
        means = means[:, None]
        orders = np.arange(float(count))
        upper, lower = np.exp(-rate * means), np.exp(rate * (means - math.pi))
        values = harmonics(means[:, 0], count) * (2 * rate)
        values[:, 0::2] += 1j * (upper - lower) * orders[0::2] - rate * (upper + lower)
        values[:, 1::2] += 1j * (upper + lower) * orders[1::2] - rate * (upper - lower)
        values *= 1 / (rate * rate + orders * orders)
        return values, rate[:, 0] > _MIN_LAPLACIAN_RATE


@dataclass(frozen=True)
class Uniform(Shape):
    """A shape that is flat over the full `width`."""

    width: float

    def __call__(self, offset: Floats) -> Floats:
        return np.ones(offset.shape)

    def edges(self) -> Floats:
        return np.array([-self.width / 2, self.width / 2])

    def pieces(self) -> list[Piece]:
        return [Piece(-self.width / 2, self.width / 2)]

    @classmethod
    def circle_moments_of(cls, parameters: Floats, order: int) -> Floats:
        return np.asarray(np.sinc(parameters[:, None] / math.tau * np.arange(order + 1)))


@dataclass(frozen=True)
class Cosine(Shape):
    """The shape cosⁿ(offset) for offsets within ±π/2, where n is `exponent`."""

    exponent: float

    def __call__(self, offset: Floats) -> Floats:
        return np.asarray(np.exp(-0.5 * self.exponent * np.log1p(np.tan(offset) ** 2)))

    def edges(self) -> Floats:
        return graded(1 / math.sqrt(self.exponent + 1e-9), BELL_STEPS, math.pi / 2)

    def circle_moments(self, order: int) -> Floats:
        """Return ratios of gamma functions, by the recurrence c(m + 2) = c(m) (n - m) / (n + m + 2)."""
        n = self.exponent
        m = np.arange(order + 2)
        ratios = (n - m + 2) / np.maximum(n + m, 1)
        ratios[:2] = 1, poch((n + 1) / 2, 0.5) ** 2 * 2 / (n + 1)
        for parity in (0, 1):
            ratios[parity::2] = np.cumprod(ratios[parity::2])
        return np.asarray(ratios[: order + 1])


@dataclass(frozen=True, eq=False)
class Polyline(Shape):
    """A shape of straight lines through `heights` at increasing `offsets`. It is zero outside them."""

    offsets: Floats
    heights: Floats

    @classmethod
    def around_circle(cls, offsets: Floats, heights: Floats) -> "Polyline":
        """Return the polyline through `heights` at `offsets`, closed around the circle if its ends nearly meet.

        They do so if the gap between them is no wider than the widest step.
        """
        gap = offsets[0] + math.tau - offsets[-1]
        if 1e-12 < gap <= np.diff(offsets).max() * (1 + 1e-9):
            return cls(np.append(offsets, offsets[0] + math.tau), np.append(heights, heights[0]))
        return cls(offsets, heights)

    def __call__(self, offset: Floats) -> Floats:
        return np.interp(offset, self.offsets, self.heights)

    def edges(self) -> Floats:
        return self.offsets
