"""This module defines distributions of one angle, in radians.

They work in offsets from the mean, to keep narrow ones precise.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from core.antenna.cuts import Cut
from core.errors import InputError
from core.lazy import lazy
from core.numerics.arrays import EPSILON, Complexes, Floats
from core.numerics.faddeeva import Piece, fourier_integrals
from core.numerics.phasors import cos_sin, fourier_sums, phasor
from core.numerics.quadrature import merge_edges, resolve, subdivide
from core.power.shapes import Shape
from core.work import Work

_FADDEEVA_ERROR = 1e-13
"""The relative error of the Faddeeva function."""

_MAX_CANCELLATION = 100
"""Quadrature replaces a closed form whose terms are more than this many times their sum."""


_QUADRATURE_TOLERANCE = 1e-13
"""The relative error of moments that come from quadrature, which is about the best that rounding allows."""

_CIRCLE_MOMENTS_ERROR = 1e-12
"""The error of a shape's closed form on the circle, including its recurrence."""


class Moments(NamedTuple):
    """The moments E[gain · exp(ik angle)] from k = 0, and their error bound. Orders left off the end are negligible."""

    values: Complexes
    error: float


class Distribution(ABC):
    """The density of an azimuth or of a zenith."""

    mean: float
    is_point = False

    @abstractmethod
    def edges(self) -> Floats:
        """Return increasing offsets that span the support. The density is smooth between them."""

    @abstractmethod
    def density(self, offset: Floats) -> Floats:
        """Return the power per radian at each `offset` from the mean."""

    @property
    def bandwidth(self) -> float:
        """The highest frequency at which the density itself oscillates."""
        return 0.0

    @property
    def noise(self) -> float:
        """The absolute rounding error of the density, where that is not simply relative to its value."""
        return 0.0

    def closed_form(self, order: int, cut: Cut | None, centre: float) -> Moments | None:
        """Return the moments of the offset up to `order`, or None if no stable formula gives them.

        The density is multiplied by any `cut`, in whose frame the mean is at `centre`.
        """
        return None

    def at(self, mean: float) -> "Distribution":
        """Return the same distribution around another `mean`."""
        raise TypeError("only a distribution with a mean can be moved")

    def without_sine(self) -> "Distribution":
        """Return the paper's p(θ) = f(θ) / sin θ of a zenith distribution.

        Its moments are π times the Fourier coefficients of the power elevation spectrum (PES).
        """
        raise InputError("this distribution has no power elevation spectrum; send a zenith distribution")

    def moments(self, order: int, cut: Cut | None = None, turn: float = 0.0) -> Moments:
        """Return the moments E[cut · exp(ik (angle - turn))].

        Args:
            order: The highest k.
            cut: The pattern's gain along this angle, if it is not flat.
            turn: The angle from which the frame of the cut measures, such as the array's bearing.
        """
        centre = math.remainder(self.mean - turn, math.tau)
        values, error = self.closed_form(order, cut, centre) or self._by_quadrature(order, cut, centre)
        return Moments(values * phasor(centre * np.arange(len(values))), error)

    def moments_work(self, order: int, cut: Cut | None) -> Work:
        """Return the work of `moments` up to `order` under `cut`."""
        if self._likely_closed(cut):
            return Work(steps=3, functions=20 * order)
        nodes = 24 * (len(self.edges()) + (0 if cut is None else cut.edge_count)) + 3 * (order + self.bandwidth)
        return Work(steps=40, functions=10 * nodes, entries=nodes * self.bandwidth, flops=8 * nodes * order)

    def _likely_closed(self, cut: Cut | None) -> bool:
        """Return whether `closed_form` is expected to give the moments, for forecasts."""
        return self.is_point

    def _by_quadrature(self, order: int, cut: Cut | None, centre: float) -> Moments:
        edges = self.edges()
        frequency = order + self.bandwidth
        tolerance = _QUADRATURE_TOLERANCE
        if cut is not None:
            edges = merge_edges(edges, cut.edges_within(centre + edges[0], centre + edges[-1]) - centre)
            frequency += cut.bandwidth
            tolerance += 20 * EPSILON * cut.steepness

        def integrand(offset: Floats) -> Floats:
            return self.density(offset) if cut is None else self.density(offset) * np.exp(cut.level(centre + offset))

        noise = self.noise * math.tau * (1.0 if cut is None else math.exp(cut.highest))
        panels = resolve(integrand, edges, frequency, tolerance, noise / tolerance)
        values = fourier_sums(panels.nodes.ravel(), panels.weights.reshape(1, -1), order)[0]
        return Moments(values, float(panels.error.sum() + _QUADRATURE_TOLERANCE * np.abs(panels.weights).sum()) + noise)

    def histogram(self) -> tuple[Floats, Floats]:
        """Return the edges of bins so fine that the density is flat in each, as offsets, and each bin's power."""
        edges = self.edges()
        widest = np.minimum(np.diff(edges) / max(4, 16384 // len(edges)), 0.1 / (self.bandwidth + 1))
        low, high, _ = subdivide(edges[:-1], edges[1:], widest)
        return np.append(low, high[-1]), self.density((low + high) / 2) * (high - low)

    def sampling_histogram(self) -> tuple[Floats, Floats]:
        """Return the `histogram`, or raise an input error if it is not that of a probability."""
        return self.histogram()

    @lazy
    def _cumulative(self) -> tuple[Floats, Floats]:
        edges, power = self.sampling_histogram()
        return edges, np.concatenate([[0.0], np.cumsum(power)])

    def check_sampling(self) -> None:
        """Refuse a distribution from which no angles can be drawn."""
        _ = self._cumulative

    def sample(self, rng: np.random.Generator, count: int) -> tuple[Floats, float]:
        """Return `count` random angles from the generator `rng`, and the total power that they stand for."""
        edges, cumulative = self._cumulative
        return self.mean + np.interp(rng.random(count) * cumulative[-1], cumulative, edges), float(cumulative[-1])


@dataclass(frozen=True)
class Point(Distribution):
    """A distribution that has all its `power` at one angle."""

    mean: float
    power: float = 1.0
    is_point = True

    def edges(self) -> Floats:
        return np.zeros(1)

    def density(self, offset: Floats) -> Floats:
        return np.full(offset.shape, self.power)

    def closed_form(self, order: int, cut: Cut | None, centre: float) -> Moments:
        gain = 1.0 if cut is None else math.exp(cut.level(np.array([centre]))[0])
        return Moments(np.full(order + 1, self.power * gain, complex), 0.0)

    def at(self, mean: float) -> "Point":
        return Point(mean, self.power)

    def without_sine(self) -> "Point":
        if self.mean in (0.0, math.pi):
            raise InputError("a point at a pole has no finite Fourier coefficients; move it or give it a spread")
        return Point(self.mean, 1 / math.sin(self.mean))

    def histogram(self) -> tuple[Floats, Floats]:
        return np.zeros(2), np.array([self.power])


def _times_cut(pieces: list[Piece] | None, cut: Cut | None, centre: float) -> list[Piece] | None:
    return pieces if pieces is None or cut is None else cut.multiply(pieces, centre)


def _if_stable(values: Complexes, size: float, mass: float) -> Moments | None:
    """Return the integrals `values` divided by `mass`, or None if terms of this total `size` have cancelled too far."""
    if not size <= _MAX_CANCELLATION * abs(values[0]):
        return None
    return Moments(values / mass, _FADDEEVA_ERROR * 2 * size / mass)


@dataclass(frozen=True)
class Shaped(Distribution):
    """A shape around `mean`."""

    mean: float
    shape: Shape

    def _likely_closed(self, cut: Cut | None) -> bool:
        if cut is None and type(self.shape).circle_moments is not Shape.circle_moments:
            return True
        return self.shape.pieces() is not None and (cut is None or cut.multiply([], 0.0) is not None)


@dataclass(frozen=True)
class Azimuth(Shaped):
    """A shape around `mean` on the circle."""

    def at(self, mean: float) -> "Azimuth":
        return Azimuth(mean, self.shape)

    @lazy
    def _mass(self) -> float:
        if (pieces := self.shape.pieces()) is not None:
            values, size = fourier_integrals(pieces, 1)
            if size < 4 * values[0].real:
                return float(values[0].real)
        return float(resolve(self.shape, self.shape.edges(), 0).weights.sum())

    def edges(self) -> Floats:
        return self.shape.edges()

    def density(self, offset: Floats) -> Floats:
        return self.shape(offset) / self._mass

    def closed_form(self, order: int, cut: Cut | None, centre: float) -> Moments | None:
        if cut is None and (values := self.shape.circle_moments(order)) is not None:
            return Moments(values.astype(complex), _CIRCLE_MOMENTS_ERROR)
        if (pieces := _times_cut(self.shape.pieces(), cut, centre)) is None:
            return None
        return _if_stable(*fourier_integrals(pieces, order + 1), self._mass)


@dataclass(frozen=True)
class Zenith(Shaped):
    """A shape around `mean`, truncated to the range from 0 to π."""

    solid_angle: bool = True
    """Whether the shape is a power per solid angle, so that the density is the shape times sin θ."""
    divisor: float | None = None
    """The number by which the shape is divided. None means whatever makes the density integrate to 1."""

    def at(self, mean: float) -> "Zenith":
        return Zenith(mean, self.shape, self.solid_angle)

    def _unscaled(self, offset: Floats) -> Floats:
        if not self.solid_angle:
            return self.shape(offset)
        cosine, sine = cos_sin(offset)
        return self.shape(offset) * np.abs(self._sine * cosine + math.cos(self.mean) * sine)

    @property
    def _sine(self) -> float:
        return math.sin(min(self.mean, math.pi - self.mean))

    def _pieces(self) -> list[Piece] | None:
        if (pieces := self.shape.pieces()) is None:
            return None
        low, high = -self.mean, math.pi - self.mean
        clipped = [Piece(max(p.low, low), min(p.high, high), p.slope, p.curvature) for p in pieces]
        return [piece for piece in clipped if piece.low < piece.high]

    def _integrals(self, pieces: list[Piece], order: int) -> tuple[Complexes, float]:
        values, size = fourier_integrals(pieces, order + 2)
        if not self.solid_angle:
            return values[:-1], size
        upwards = complex(self._sine, -math.cos(self.mean)) / 2  # sin θ = upwards exp(i offset) + its conjugate
        below = np.concatenate([values[1:2].conj(), values[:-2]])
        return upwards * values[1:] + upwards.conjugate() * below, size

    @lazy
    def _mass(self) -> float:
        if self.divisor is not None:
            return self.divisor
        if self.solid_angle and (mass := self.shape.sine_mass(self.mean)) is not None:
            return mass
        if (pieces := self._pieces()) is not None:
            values, size = self._integrals(pieces, 0)
            if size < 4 * values[0].real:
                return float(values[0].real)
        return float(resolve(self._unscaled, self.edges(), 1).weights.sum())

    def edges(self) -> Floats:
        return np.unique(np.clip(self.shape.edges(), -self.mean, math.pi - self.mean))

    def density(self, offset: Floats) -> Floats:
        return self._unscaled(offset) / self._mass

    def closed_form(self, order: int, cut: Cut | None, centre: float) -> Moments | None:
        if (pieces := _times_cut(self._pieces(), cut, centre)) is None:
            return None
        return _if_stable(*self._integrals(pieces, order), self._mass)

    def without_sine(self) -> "Zenith":
        return replace(self, solid_angle=False, divisor=self._mass)
