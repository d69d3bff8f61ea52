"""The moments of many distributions at once. Those of one kind share their NumPy calls."""

import math
from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from scipy import fft

from core.antenna.cuts import Cut, Parabola
from core.chunks import checkpoint
from core.numerics.angles import wrap
from core.numerics.arrays import EPSILON, Complexes, Floats
from core.numerics.phasors import harmonics
from core.power.distributions import Azimuth, Distribution, Zenith

_FORMULA_ERROR = 1e-12
"""Relative to the power: of an elementary formula, its recurrence and its phases."""

_LEAST_SHARE = 1e-2
"""A result this far below the terms that cancel in it is left to the formulas for one distribution."""

_WIDEST_BAND = 512
"""Orders. A narrower beam is cheaper by those formulas too."""


def _kind(distribution: Any) -> tuple[type, type | None, bool]:
    if type(distribution) is Zenith and distribution.divisor is None:
        return Zenith, type(distribution.shape), distribution.solid_angle
    return type(distribution), type(distribution.shape) if type(distribution) is Azimuth else None, False


def _plain(group: Sequence[Any], order: int, turn: float) -> Complexes | None:
    """Of distributions of one kind, with no cut. A row is NaN where that one needs its own formula."""
    kind, shape, with_sine = _kind(group[0])
    if shape is None:
        return None
    shapes, means = [each.shape for each in group], np.array([each.mean for each in group])
    if kind is Azimuth:
        centred = shapes[0].circle_moments_of(shapes, order)
        return None if centred is None else centred * harmonics(wrap(means - turn), centred.shape[1])
    if (values := shapes[0].arc_integrals_of(shapes, means[:, None], order + 1 + with_sine)) is None:
        return None
    mass = whole = values[:, :1].real
    if with_sine:  # sin θ moves each order up and down by one
        mass, shifted = values[:, 1:2].imag, values[:, 1:].copy()
        shifted[:, 1:] -= values[:, :-2]
        shifted[:, 0] = 2j * mass[:, 0]
        return np.asarray(shifted * (-1j * (0.5 / np.where(mass > _LEAST_SHARE * whole, mass, np.nan))))
    return np.asarray(values * (1 / mass))


@lru_cache(maxsize=64)
def _beam_samples(cut: Parabola, size: int) -> Floats:
    """Round the circle, backwards, as an inverse FFT of moments gives its weights."""
    return np.exp(cut.level(cut.centre + wrap(-math.tau * np.arange(size) / size - cut.centre)))


def _together(group: Sequence[Distribution], order: int, cut: Cut | None, turn: float) -> Complexes | None:
    """A smooth beam multiplies the density's weights on a grid that is fine enough for both."""
    if cut is None:
        return _plain(group, order, turn)
    if not isinstance(cut, Parabola) or (band := cut.band_limit()) is None:
        return None
    if band > _WIDEST_BAND or (plain := _plain(group, order + band, turn)) is None:
        return None
    size = fft.next_fast_len(2 * (order + band) + 2, real=True)
    values = np.fft.rfft(np.fft.irfft(plain, size) * _beam_samples(cut, size))[:, : order + 1]
    values[values[:, 0].real < _LEAST_SHARE] = np.nan
    return values


def moments_of(
    distributions: Sequence[Distribution], order: int, cut: Cut | None = None, turn: float = 0.0
) -> tuple[Complexes, Floats]:
    """E[cut · exp(i k (angle - turn))] with a row for each distribution, and a bound on each row's error.

    The columns are the orders from 0. They end before `order` if all the rest are negligible.
    """
    kinds = defaultdict(list)
    for index, distribution in enumerate(distributions):
        kinds[_kind(distribution)].append(index)
    values, errors = np.zeros((len(distributions), order + 1), complex), np.empty(len(distributions))
    width = 1
    for members in kinds.values():
        if (found := _together([distributions[index] for index in members], order, cut, turn)) is not None:
            bounds = _FORMULA_ERROR * found[:, 0].real + 16 * EPSILON
            if len(members) == len(distributions) and math.isfinite(bounds.sum()):
                return found, bounds
            values[members, : found.shape[1]], errors[members], width = found, bounds, max(width, found.shape[1])
            members = [members[place] for place in np.flatnonzero(np.isnan(bounds))]
        for index in members:
            checkpoint()
            own, errors[index] = distributions[index].moments(order, cut, turn)
            values[index, : len(own)], values[index, len(own) :], width = own, 0, max(width, len(own))
    return values[:, :width], errors
