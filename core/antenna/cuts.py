"""This module defines the cuts of a pattern. A *cut* is the relative power gain along one angle, in radians.

Its *level* is the natural logarithm of that gain. A *kink* is an angle at which the slope jumps, and a *knot* is an
angle at which a table gives a value.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from core.lazy import lazy
from core.numerics.angles import wrap
from core.numerics.arrays import TINY, Floats
from core.numerics.faddeeva import Piece
from core.numerics.phasors import cos_sin
from core.numerics.quadrature import find_roots

NEPERS_PER_DB = math.log(10) / 10
"""The change of level for one dB of power."""

_OFF_PEAK = 1e-100
"""This tiny phase, in radians, keeps a ratio of sines from being 0 / 0 and changes no digit of it."""

_DIED_OUT = 38.0
"""A gain whose level is this far below the peak is lost in rounding."""


class Cut(ABC):
    """The gain along one angle. A horizontal cut has the period 2π, and a vertical one is defined from 0 to π."""

    @abstractmethod
    def level(self, angle: Floats) -> Floats:
        """Return the natural logarithm of the gain at each `angle`."""

    @abstractmethod
    def edges(self) -> Floats:
        """Return the angles at which quadrature panels should end, within one period.

        They are every kink and peak, and a few angles that close in on a narrow beam.
        """

    @property
    def edge_count(self) -> int:
        """The approximate number of edges, for forecasts."""
        return 10

    @property
    def knots_per_turn(self) -> float:
        """The number of a table's typical steps that would fill a circle. It is 0 for a formula."""
        return 0.0

    @property
    def steepness(self) -> float:
        """The typical slope of the level per radian, which turns the rounding of an angle into an error of gain."""
        return 0.0

    @property
    def bandwidth(self) -> float:
        """The highest frequency at which the gain oscillates, in radians of phase per radian."""
        return 0.0

    @property
    def highest(self) -> float:
        """The highest level."""
        return 0.0

    @property
    def edge_order(self) -> float | None:
        """The power of the distance with which the gain drops to zero at an edge, or None if it does not."""
        return None

    def multiply(self, pieces: list[Piece], centre: float) -> list[Piece] | None:
        """Return the product with `pieces`, or None if that is no longer piecewise exp(quadratic).

        The variable of the pieces is the offset from the angle `centre`.
        """
        return None

    def kinks(self) -> tuple[Floats, Floats] | None:
        """Return the angles of the kinks in increasing order, and the jump of the level's slope at each.

        The result is None if the cut has anything worse than a kink, such as a jump of the gain.
        """
        return np.empty(0), np.empty(0)

    def edges_within(self, low: float, high: float) -> Floats:
        """Return the edges of all periods that lie between `low` and `high`."""
        turns = np.arange(math.floor(low / math.tau) - 1, math.ceil(high / math.tau) + 2)
        edges = (wrap(self.edges()) + math.tau * turns[:, None]).ravel()
        return edges[(edges >= low) & (edges <= high)]


@dataclass(frozen=True)
class Parabola(Cut):
    """The cut -12 ((angle - centre) / beamwidth)² dB. A horizontal cut wraps the offset to ±π."""

    beamwidth: float
    centre: float
    horizontal: bool

    @property
    def curvature(self) -> float:
        return 12 * NEPERS_PER_DB / self.beamwidth**2

    def level(self, angle: Floats) -> Floats:
        offset = angle - self.centre
        return -self.curvature * (wrap(offset) if self.horizontal else offset) ** 2

    def edges(self) -> Floats:
        side = self.beamwidth * np.array([1.5, 3.0, 6.0, 17.0])  # the gain underflows beyond the last
        side = side[side < 2.5]
        return np.asarray(self.centre + np.concatenate([-side, [0.0], side, [math.pi] if self.horizontal else []]))

    @property
    def steepness(self) -> float:
        return 2 * math.sqrt(self.curvature)

    def band_limit(self) -> int | None:
        """Return the order at which the gain's Fourier series ends, or None if the beam outlasts half a turn."""
        faded = self.curvature * math.pi**2 > _DIED_OUT
        return math.ceil(2 * math.sqrt(_DIED_OUT * self.curvature)) if faded else None

    def kinks(self) -> tuple[Floats, Floats]:
        angles = self.centre + np.array([-math.pi, math.pi] if self.horizontal else [])
        return angles, np.full(len(angles), 2 * math.tau * self.curvature)

    def multiply(self, pieces: list[Piece], centre: float) -> list[Piece]:
        peak = self.centre - centre
        beam = self.curvature
        if not self.horizontal:
            return [Piece(piece.low, piece.high, piece.slope, piece.curvature, beam, peak) for piece in pieces]
        product = []
        for piece in pieces:
            for turn in range(round((piece.low - peak) / math.tau), round((piece.high - peak) / math.tau) + 1):
                image = peak + math.tau * turn
                low, high = max(piece.low, image - math.pi), min(piece.high, image + math.pi)
                if low < high:
                    product.append(Piece(low, high, piece.slope, piece.curvature, beam, image))
        return product


@dataclass(frozen=True, eq=False)
class Sampled(Cut):
    """A cut whose level is interpolated linearly between increasing angles.

    A horizontal cut wraps around, and a vertical one keeps its end values beyond the table.
    """

    angles: Floats
    levels: Floats
    horizontal: bool

    @lazy
    def _knots(self) -> tuple[Floats, Floats]:
        if self.horizontal and self.angles[-1] - self.angles[0] < math.tau - 1e-12:
            return np.append(self.angles, self.angles[0] + math.tau), np.append(self.levels, self.levels[0])
        return self.angles, self.levels

    def level(self, angle: Floats) -> Floats:
        if self.horizontal:
            angle = angle - math.tau * np.floor((angle - self.angles[0]) / math.tau)
        return np.interp(angle, *self._knots)

    def edges(self) -> Floats:
        return self.angles

    def kinks(self) -> tuple[Floats, Floats] | None:
        angles, levels = self._knots
        slopes = np.diff(levels) / np.diff(angles)
        if not self.horizontal:
            return angles, np.diff(slopes, prepend=0, append=0)
        if levels[0] != levels[-1]:  # a closing sample that contradicts the first is a jump
            return None
        turns = math.tau * np.arange(-3, 4)[:, None]
        return (angles[:-1] + turns).ravel(), np.tile(slopes - np.roll(slopes, 1), len(turns))

    @property
    def edge_count(self) -> int:
        return len(self.angles)

    @lazy
    def knots_per_turn(self) -> float:
        steps = np.sort(np.diff(self.angles))
        return math.tau / float(steps[len(steps) // 4]) if len(steps) else 0.0

    @lazy
    def steepness(self) -> float:
        angles, levels = self._knots
        return float(np.abs(np.diff(levels) / np.diff(angles)).max(initial=0))

    @property
    def highest(self) -> float:
        return float(self.levels.max())


@dataclass(frozen=True)
class ArrayFactor(Cut):
    """The cut |Σ_m exp(i 2π m spacing (cos θ - cos steering))|² / elements of a vertical sub-array behind one port."""

    elements: int
    spacing: float
    steering: float

    def level(self, angle: Floats) -> Floats:
        """Return the level. Each sin² is written as t² / (1 + t²), because NumPy vectorises the tangent t."""
        cycles = self.spacing * (cos_sin(angle)[0] - math.cos(self.steering))
        half_phase = math.pi * (cycles - np.rint(cycles)) + _OFF_PEAK
        of_array = np.tan(self.elements * half_phase) ** 2
        of_element = np.tan(half_phase) ** 2
        return np.asarray(np.log(of_array / of_element * ((1 + of_element) / (self.elements * (1 + of_array))) + TINY))

    def edges(self) -> Floats:
        return np.array([self.steering])

    @property
    def bandwidth(self) -> float:
        return math.tau * self.spacing * self.elements

    @property
    def highest(self) -> float:
        return math.log(self.elements)


@dataclass(frozen=True)
class Floored(Cut):
    """A cut that never drops below the level `floor`."""

    cut: Cut
    floor: float

    def level(self, angle: Floats) -> Floats:
        return np.maximum(self.cut.level(angle), self.floor)

    def edges(self) -> Floats:
        return self._edges

    @lazy
    def _edges(self) -> Floats:
        edges = np.union1d(self.cut.edges_within(-math.pi, math.pi), [-math.pi, math.pi])
        above = self.cut.level(edges) > self.floor
        crossed = np.flatnonzero(above[:-1] != above[1:])
        if not len(crossed):
            return edges
        roots = find_roots(lambda angle: self.cut.level(angle) - self.floor, edges[crossed], edges[crossed + 1])
        return np.concatenate([edges, roots])

    @property
    def edge_count(self) -> int:
        return self.cut.edge_count

    @property
    def steepness(self) -> float:
        return self.cut.steepness

    @property
    def highest(self) -> float:
        return max(self.cut.highest, self.floor)
