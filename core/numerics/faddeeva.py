"""Fourier integrals of piecewise exp(quadratic) functions: the paper's Appendix B in a stable form.

The paper writes them as exp times a difference of erf, which overflows and cancels. Here each piece is a sum of
tails that run downhill from its ends, plus the whole Gaussian if its peak lies inside. A tail is the height at its
start times the Faddeeva function in the upper half-plane, where that is bounded by 1.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import wofz

from core.numerics.arrays import Complexes, Floats
from core.numerics.phasors import phasor

_NEGLIGIBLE = 40.0
"""A term this many nepers below the largest is dropped."""


class Piece(NamedTuple):
    """exp(slope t - curvature t² - beam (t - beam_centre)²) on [low, high]."""

    low: float
    high: float
    slope: float = 0.0
    curvature: float = 0.0
    beam: float = 0.0
    beam_centre: float = 0.0

    def level(self, t: float) -> float:
        return (self.slope - self.curvature * t) * t - self.beam * (t - self.beam_centre) ** 2

    def gradient(self, t: float) -> float:
        return self.slope - 2 * self.curvature * t - 2 * self.beam * (t - self.beam_centre)


class _Term(NamedTuple):
    level: float  # natural logarithm of the height at `start`
    start: float
    sign: float
    gradient: float | None  # at `start`; None for a whole Gaussian
    leftwards: bool
    curvature: float


def _terms(piece: Piece) -> list[_Term]:
    curvature = piece.curvature + piece.beam
    first, last = piece.gradient(piece.low), piece.gradient(piece.high)
    terms = [
        _Term(piece.level(piece.low), piece.low, -1 if first > 0 else 1, abs(first), first > 0, curvature),
        _Term(piece.level(piece.high), piece.high, 1 if last > 0 else -1, abs(last), last > 0, curvature),
    ]
    if first > 0 >= last:
        peak = piece.gradient(0) / (2 * curvature)
        terms.append(_Term(piece.level(peak), peak, 1, None, False, curvature))
    return terms


def _transform(term: _Term, orders: Floats) -> Complexes | Floats:
    """The integral of a term of unit height, about its own start. It stops at the order where it has died out."""
    if term.gradient is None:
        orders = orders[: int(2 * math.sqrt(_NEGLIGIBLE * term.curvature)) + 1]
        return math.sqrt(math.pi / term.curvature) * np.exp(orders * orders * (-0.25 / term.curvature))
    argument = (-orders if term.leftwards else orders) + 1j * term.gradient
    if term.curvature == 0:
        return 1j / argument
    scale = 0.5 / math.sqrt(term.curvature)
    return (math.sqrt(math.pi) * scale) * wofz(scale * argument)


def fourier_integrals(pieces: list[Piece], orders: Floats) -> tuple[Complexes, float]:
    """∫ f(t) exp(i k t) dt for each of the whole `orders`, which rise from 0, and the summed size of the terms.

    Rounding errors are proportional to that size, so its ratio to the result tells how much has cancelled.
    """
    total = np.zeros(len(orders), complex)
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
            value = (term.sign * math.exp(term.level)) * _transform(term, orders)
            size += abs(value[0])
            total[: len(value)] += value * phasor(orders[: len(value)] * term.start) if term.start else value
    return total, size
