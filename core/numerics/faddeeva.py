"""This module gives Fourier integrals of piecewise exp(quadratic) functions: the paper's Appendix B in a stable form.

The paper writes them as exp times a difference of erf, which overflows and cancels. Here each piece is a sum of
tails that run downhill from its ends, plus the whole Gaussian if its peak lies inside. A tail is the height at its
start times the Faddeeva function in the upper half-plane, where that is bounded by 1.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.special import wofz

from core.numerics.arrays import Complexes, Floats
from core.numerics.phasors import phasor
from core.numerics.quadrature import gauss, subdivide

_NEGLIGIBLE = 40.0
"""A term this many nepers below the largest is dropped."""


class Piece(NamedTuple):
    """The function exp(slope t - curvature t² - beam (t - beam_centre)²) for t from `low` to `high`."""

    low: float
    high: float
    slope: float = 0.0
    curvature: float = 0.0
    beam: float = 0.0
    beam_centre: float = 0.0

    def level(self, t: float) -> float:
        """Return the natural logarithm of the function at `t`."""
        return (self.slope - self.curvature * t) * t - self.beam * (t - self.beam_centre) ** 2

    def gradient(self, t: float) -> float:
        """Return the derivative of the level at `t`."""
        return self.slope - 2 * self.curvature * t - 2 * self.beam * (t - self.beam_centre)


class _Term(NamedTuple):
    """A tail that runs downhill from `start`, or a whole Gaussian whose peak is there."""

    level: float
    """The natural logarithm of the height at `start`."""
    start: float
    sign: float
    gradient: float | None
    """The derivative of the level at `start`. It is None for a whole Gaussian."""
    piece: Piece


def _terms(piece: Piece) -> list[_Term]:
    first, last = piece.gradient(piece.low), piece.gradient(piece.high)
    terms = [
        _Term(piece.level(piece.low), piece.low, -1 if first > 0 else 1, first, piece),
        _Term(piece.level(piece.high), piece.high, 1 if last > 0 else -1, last, piece),
    ]
    if first > 0 >= last:
        peak = piece.gradient(0) / (2 * (piece.curvature + piece.beam))
        terms.append(_Term(piece.level(peak), peak, 1, None, piece))
    return terms


@lru_cache(maxsize=16)
def _faddeeva_table(step: float, count: int) -> tuple[Floats, Floats]:
    """Return the exponents -2s and the kernel of a quadrature for the Faddeeva function at x = 0, `step`, ...

    The integral is w(x + iy) = 2/√π ∫ exp(-s² + 2ixs) exp(-2ys) ds over s > 0.
    """
    rule = gauss(24)
    low, high, _ = subdivide(np.array([0, 0.6]), np.array([0.6, 6.1]), rule.widest(2 * step * count + 6))
    nodes, weights = (values.reshape(-1, 1) for values in rule.on_panels(low, high))
    kernel = 2 / math.sqrt(math.pi) * weights * np.exp(-(nodes**2)) * phasor(2 * step * nodes * np.arange(count))
    return -2 * nodes[:, 0], kernel.view(float)


def _faddeeva(step: float, count: int, height: float, recurring: bool) -> Complexes:
    """Return the Faddeeva function w(x + i `height`) at `count` values of x, from 0 in equal steps.

    If the `step` is `recurring`, as it is for all the users of one beam, a shared table is several times faster.
    """
    if recurring and height < 15 and 64 < count < 600 and step * count < 45:
        exponents, kernel = _faddeeva_table(step, count)
        return np.asarray(np.exp(height * exponents) @ kernel).view(complex)
    return wofz(step * np.arange(count) + 1j * height)


def _transform(term: _Term, count: int) -> Complexes | Floats:
    """Return the Fourier integrals of a term about its own start. They end at the order where they have died out."""
    height = term.sign * math.exp(term.level)
    curvature = term.piece.curvature + term.piece.beam
    if term.gradient is None:
        orders = np.arange(min(count, int(2 * math.sqrt(_NEGLIGIBLE * curvature)) + 1.0))
        return height * math.sqrt(math.pi / curvature) * np.exp(orders * orders * (-0.25 / curvature))
    if curvature == 0:
        rightwards: Complexes = np.asarray(height / (abs(term.gradient) - 1j * np.arange(count)), complex)
    else:
        step = 0.5 / math.sqrt(curvature)
        values = _faddeeva(step, count, step * abs(term.gradient), recurring=term.piece.curvature == 0)
        rightwards = (height * math.sqrt(math.pi) * step) * values
    return rightwards.conj() if term.gradient > 0 else rightwards


def fourier_integrals(pieces: list[Piece], count: int) -> tuple[Complexes, float]:
    """Return ∫ f(t) exp(ikt) dt for k below `count`, where f is the sum of `pieces`, and the size of the terms.

    That size is the sum of the terms' magnitudes at k = 0. Rounding errors are proportional to it, so its ratio to the
    result tells how much has cancelled.
    """
    total = np.zeros(count, complex)
    orders = np.arange(float(count))
    size = 0.0
    terms = []
    for piece in pieces:
        if piece.slope == piece.curvature == piece.beam == 0:
            width = piece.high - piece.low
            total += width * np.sinc(orders * (width / math.tau)) * phasor(orders * (piece.low + width / 2))
            size += width
        else:
            terms += _terms(piece)
    highest = max((term.level for term in terms), default=0.0)
    for term in terms:
        if term.level > highest - _NEGLIGIBLE:
            value = _transform(term, count)
            size += abs(value[0])
            total[: len(value)] += value * phasor(orders[: len(value)] * term.start) if term.start else value
    return total, size
