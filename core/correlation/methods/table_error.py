"""How far a sum over a table of the pattern may be from the integral.

The grid is exact for whatever it resolves. An error arises only where a rough spot of the pattern meets a rough spot
of the spectrum or a fast wave, so it is estimated as a product of two maps of roughness. The factors are estimates,
not proofs: `make bench ARGS=estimates` checks that they are high enough.
"""

import math

import numpy as np

from core.antenna.gain_table import CELL, Band, Grid
from core.correlation.methods.table_weights import Weights
from core.numerics.arrays import Floats

OWN_WAVENUMBER = 25.0
"""Beside a kink the pattern itself changes about as fast as a wave of this many radians a radian."""

_FAST_WAVE = 0.25
"""A wave that turns by p radians a step bends the weights by p² of their size. Its error mostly cancels, to this."""

_POLE_SMOOTH, _POLE_ROUGH = 1 / 30, 1 / 8
"""At a kink where the slope s turns into -s, a sum over midpoints h apart is off by s h / 12 of one sample's weight.
That is s h / 48 of a cell's, rounded up. A narrow peak on the kink is off by about s h / 4, and bends by 2 or more."""


def _roughness(weights: Weights, wavenumber: float, samples: int) -> Floats:
    """Of the weights times the fastest wave, of shape (rows, cells)."""
    phase_step = math.hypot(wavenumber, OWN_WAVENUMBER) * math.tau / samples
    return np.asarray(weights.bends + _FAST_WAVE * phase_step**2 * weights.size)


def _pole_errors(band: Band, down: Weights, rough_down: Floats, wavenumber: float, grid: Grid) -> Floats:
    """Of shape (rows,). The table is mirrored at the poles, which gives the wave and the pattern a kink there."""
    errors = np.zeros(len(down.size))
    for end, at_pole in ((0, not band.rings.start), (-1, band.rings.stop == grid.rings)):
        if at_pole:  # a kink of the size s h has a roughness of s h / 4 in all, and so of s h / (4 CELL) in its cell
            slope = wavenumber * math.tau / grid.down * band.peaks[end] + 4 * CELL * band.maps.in_zenith[end].max()
            errors += slope * (_POLE_SMOOTH * down.size[:, end] + _POLE_ROUGH * rough_down[:, end])
    return errors


def table_errors(
    band: Band, down: Weights, around: Weights, grid: Grid, wavenumbers: tuple[float, float], every_pair: bool = False
) -> Floats:
    """Of shape (2, rows): what a finer grid would lessen in zenith, and in azimuth.

    With `every_pair` of a row of `down` and a row of `around`, the shape is (2, rows down, rows around).
    """
    rough_down, rough_around = (
        _roughness(down, wavenumbers[0], grid.down),
        _roughness(around, wavenumbers[1], grid.around),
    )
    cells, maps = slice(band.rings.start // CELL, band.rings.stop // CELL), band.maps
    size = down.size[:, cells]

    def paired(by_meridian: Floats, weights: Floats) -> Floats:
        return np.asarray(by_meridian @ weights.T if every_pair else (by_meridian * weights).sum(axis=1))

    at_poles = _pole_errors(band, down, rough_down, wavenumbers[0], grid)[:, None]
    zenith = paired(rough_down[:, cells] @ maps.in_zenith + size @ maps.zenith_doubt + at_poles, around.size)
    azimuth = paired(size @ maps.in_azimuth, rough_around) + paired(size @ maps.azimuth_doubt, around.size)
    return np.array([zenith, azimuth + paired(size @ maps.smoothed_away, around.bends)])
