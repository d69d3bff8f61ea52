"""A spectrum's moments in one angle as weights on a table's grid, exact for whatever the grid resolves.

They are tapered towards the highest order, so that a weight depends only on the density near it.
"""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.special import erfc

from core.antenna.cuts import Cut
from core.correlation.layouts.equispaced import grid_weights
from core.correlation.methods.gain_table import CELL, Grid
from core.numerics.arrays import EPSILON, Floats
from core.power.moments import moments_of
from core.power.spectra import Density

_COARSEST = 256

_ROUGH_SPECTRUM, _FAST_WAVE = 1.0, 0.25
"""The error for each unit of roughness. `make bench ARGS=estimates` checks that they are high enough."""

_OWN_WAVENUMBER = 25.0
"""Beside a kink the pattern itself changes about as fast as a wave of this many radians a radian."""


def _taper_width(size: int) -> float:
    return min(size / 30, 100)


@lru_cache(maxsize=32)
def _taper(size: int) -> Floats:
    """Falls from 1 to 1e-7 over the last eight widths below the highest order."""
    return np.asarray(erfc((np.arange(size // 2) - size / 2) / _taper_width(size) + 3.7) / 2)


def size_for(wavenumber: float, cuts: Sequence[Cut | None], samples_a_knot: float) -> int:
    """The fewest samples round a circle that leave the waves untapered, and that follow the cuts."""
    order, least = wavenumber + 3 * math.cbrt(wavenumber), float(_COARSEST)
    for cut in filter(None, cuts):
        least = max(least, min(4096, max(cut.knots_a_turn * samples_a_knot, 8 * cut.bandwidth)))
    size = _COARSEST
    while size < least or size / 2 - 7.9 * _taper_width(size) < order:
        size = size * 3 // 2 if size & (size - 1) == 0 else size * 4 // 3
    return size


class Weights(NamedTuple):
    """Of each spectrum on one axis of a grid, and their size and roughness by cell."""

    values: Floats
    size: Floats
    roughness: Floats

    @classmethod
    def of(cls, circle: Floats, count: int, wavenumber: float) -> "Weights":
        """From weights round a whole circle, of which the first `count` are wanted."""
        wrapped = np.concatenate([circle[:, -1:], circle[:, :count], circle[:, count % circle.shape[1], None]], axis=1)
        values, add = wrapped[:, 1:-1], np.ones(CELL)
        size = np.abs(values).reshape(len(values), -1, CELL) @ add
        bends = np.abs(wrapped[:, 2:] + wrapped[:, :-2] - 2 * values).reshape(len(values), -1, CELL) @ add
        phase_step = math.hypot(wavenumber, _OWN_WAVENUMBER) * math.tau / circle.shape[1]
        return cls(values, size, _ROUGH_SPECTRUM * bends + _FAST_WAVE * phase_step**2 * size)


def weights_of(
    spectra: Sequence[Density], grid: Grid, bearing: float, wavenumbers: tuple[float, float]
) -> tuple[Weights, Weights, Floats]:
    """In zenith and in azimuth, and the error of the moments that they come from."""
    zenith, zenith_error = moments_of([each.zenith for each in spectra], grid.rings - 1)
    azimuth, azimuth_error = moments_of([each.azimuth for each in spectra], grid.around // 2 - 1, None, bearing)
    down = 2 * grid_weights(zenith.real * _taper(grid.down)[: zenith.shape[1]], grid.down)  # mirrored at the poles
    around = grid_weights(azimuth * _taper(grid.around)[: azimuth.shape[1]], grid.around)
    error = zenith_error + azimuth_error + 16 * EPSILON
    return Weights.of(down, grid.rings, wavenumbers[0]), Weights.of(around, grid.around, wavenumbers[1]), error
