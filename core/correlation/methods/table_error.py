"""This module estimates how far a sum over a table of the pattern is from the integral.

The grid is exact for whatever it resolves. An error arises only where a rough spot of the pattern meets a rough spot
of the spectrum or a fast wave, so it is estimated as a product of two maps of roughness. The factors are estimates,
not proofs: `make bench ARGS=estimates` checks that they are high enough.
"""

import math

import numpy as np

from core.antenna.gain_table import CELL, Band, SampleGrid
from core.correlation.methods.method import Task
from core.correlation.methods.table_weights import GridWeights, SeparableWeights
from core.numerics.arrays import EPSILON, Floats
from core.power.columns import Component

TRUNCATION = 1e-13
"""The fraction of a row's power that dropped orders and zeniths may hold. More would add false eigenvalues to R."""

PATTERN_WAVENUMBER = 25.0
"""Next to a kink, a pattern changes about as fast as a wave whose phase turns by this many radians per radian."""

_TRANSFORM_ROUNDINGS = 64
"""The FFTs between the moments and the sums leave at most this many ulps of the largest term."""

_FAST_WAVE_FACTOR = 0.25
"""A wave that turns by p radians per step gives a weight w the curvature p² w. All but this fraction cancels."""

_POLE_MAGNITUDE_FACTOR = 1 / 30
"""The error at a pole for smooth weights, in units of s h times the weight of the cell.

Where the slope s turns into -s, a sum over midpoints h apart is off by s h / 12 of one sample's weight. That is
s h / 48 of a cell's weight, and the factor is rounded up.
"""

_POLE_ROUGHNESS_FACTOR = 1 / 8
"""A narrow peak on a pole has an error of about s h / 4, and a curvature of 2 or more. This is their ratio."""


def _roughness(weights: GridWeights, wavenumber: float, grid_size: int) -> Floats:
    """Return the curvature of the weights times the fastest wave, of shape (rows, cells)."""
    phase_step = math.hypot(wavenumber, PATTERN_WAVENUMBER) * math.tau / grid_size
    return np.asarray(weights.curvature + _FAST_WAVE_FACTOR * phase_step**2 * weights.magnitude)


def _pole_errors(band: Band, weights: GridWeights, roughness: Floats, wavenumber: float, grid: SampleGrid) -> Floats:
    """Return the error from the kinks that mirroring at the poles gives the wave and the pattern, of shape (rows,)."""
    errors = np.zeros(len(weights.magnitude))
    for end, at_pole in ((0, band.zeniths.start == 0), (-1, band.zeniths.stop == grid.zenith_count)):
        if at_pole:
            wave_kink = wavenumber * math.tau / grid.zenith_size * band.peaks[end]
            # A kink of the size s h has a roughness of s h / 4 in all, and so of s h / (4 CELL) in its cell.
            pattern_kink = 4 * CELL * band.maps.in_zenith[end].max()
            weight = _POLE_MAGNITUDE_FACTOR * weights.magnitude[:, end] + _POLE_ROUGHNESS_FACTOR * roughness[:, end]
            errors += (wave_kink + pattern_kink) * weight
    return errors


def grid_errors(
    band: Band, weights: SeparableWeights, grid: SampleGrid, wavenumbers: tuple[float, float], every_pair: bool = False
) -> Floats:
    """Return the errors that a finer grid would reduce, in zenith and in azimuth, of shape (2, rows).

    Args:
        band: The zenith samples of the table that are summed.
        weights: The weights of the spectra on the whole grid.
        grid: The grid of the table.
        wavenumbers: The rate of the fastest wave in zenith and in azimuth, in radians of phase per radian.
        every_pair: Whether to combine every row of the zenith weights with every row of the azimuth weights. The
            result then has the shape (2, zenith rows, azimuth rows).
    """
    zenith, azimuth = weights
    zenith_roughness = _roughness(zenith, wavenumbers[0], grid.zenith_size)
    azimuth_roughness = _roughness(azimuth, wavenumbers[1], grid.azimuth_size)
    cells = slice(band.zeniths.start // CELL, band.zeniths.stop // CELL)
    magnitude = zenith.magnitude[:, cells]
    maps = band.maps

    def sum_over_azimuth(errors: Floats, factors: Floats) -> Floats:
        return np.asarray(errors @ factors.T if every_pair else (errors * factors).sum(axis=1))

    at_poles = _pole_errors(band, zenith, zenith_roughness, wavenumbers[0], grid)[:, None]
    by_azimuth = zenith_roughness[:, cells] @ maps.in_zenith + magnitude @ maps.zenith_sample_error + at_poles
    in_zenith = sum_over_azimuth(by_azimuth, azimuth.magnitude)
    in_azimuth = (
        sum_over_azimuth(magnitude @ maps.in_azimuth, azimuth_roughness)
        + sum_over_azimuth(magnitude @ maps.azimuth_sample_error, azimuth.magnitude)
        + sum_over_azimuth(magnitude @ maps.smoothing_loss, azimuth.curvature)
    )
    return np.array([in_zenith, in_azimuth])


def irreducible_errors(
    task: Task[Component], grid: SampleGrid, power: Floats, magnitude: Floats, weights_error: Floats
) -> Floats:
    """Return the errors that no finer grid would reduce: truncation, rounding, and the error of the weights.

    Args:
        task: The task, which gives the pattern's peak.
        grid: The grid of the table.
        power: The mean power of each row.
        magnitude: The sum over the zenith samples of the absolute weight times the peak response.
        weights_error: What the errors of the weights do to a sum.
    """
    of_angles = 4 * EPSILON * max(grid) * power  # a rounded angle moves the gain by up to an ulp for each sample
    of_transforms = _TRANSFORM_ROUNDINGS * EPSILON * magnitude + 16 * EPSILON * peak_response(task)
    return np.asarray(4 * TRUNCATION * power + of_angles + of_transforms + weights_error)


def peak_response(task: Task[Component]) -> float:
    """Return a bound on any entry in the table of a task."""
    fields = task.array.fields
    return (task.array.pattern.peak if fields is None else fields.peak**2) * max(1, task.cross_polar)
