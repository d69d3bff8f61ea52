"""This module chooses the grid on which a pattern is tabulated, and the zenith samples that a sum needs."""

import math

import numpy as np

from core.antenna.gain_table import MIN_SAMPLES_PER_KNOT, SampleGrid, grid_size_for
from core.correlation.methods.method import Task
from core.numerics.arrays import Floats
from core.power.columns import Component, SeparableSpectra

_MIN_TOLERANCE = 1e-7
"""The taper of the weights leaves an error of this size, so no table can meet a lower tolerance."""

_REFERENCE_TOLERANCE = 1e-6
"""The tolerance for which `_SAMPLES_PER_KNOT` is chosen."""

_SAMPLES_PER_KNOT = {"cuts": (11.0, 2.8), "sphere": (5.6, 5.6)}
"""The samples in zenith and in azimuth for each step of a measured pattern. Vertical cuts have the sharper kinks."""

_AIMED_EXCESS = 0.8
"""The step in the angle with the larger error is halved until this fraction of the allowed error is expected."""

_MAX_REFINEMENT = 4
"""A step is divided by at most this before the errors are estimated again."""

_GAIN_OF_HALVING = 12
"""Halving a step divides its error by about this factor."""


def can_use_table(task: Task[Component]) -> bool:
    """Return whether a table of the pattern can serve the task.

    Fourier coefficients are ruled out: their series can be negative, and the error estimate assumes a true density.
    """
    return (
        isinstance(task.component, SeparableSpectra)
        and not task.component.from_series
        and task.tolerance >= _MIN_TOLERANCE
    )


def first_grid(task: Task[Component]) -> SampleGrid:
    """Return the grid to try first. Once the kinks are corrected, the error is proportional to the cube of the step."""
    pattern = task.array.pattern
    zenith_wavenumber, azimuth_wavenumber = task.lag_set.wavenumbers
    if (fields := task.array.fields) is not None:  # their power has twice their orders, and tilting mixes the angles
        orders = fields.orders if task.array.orientation.upright else (max(fields.orders),) * 2
        zenith_wavenumber += 2 * orders[0]
        azimuth_wavenumber += 2 * orders[1]
    fineness = min(1.0, math.cbrt(_REFERENCE_TOLERANCE / task.tolerance))
    per_zenith_knot, per_azimuth_knot = _SAMPLES_PER_KNOT["sphere" if pattern.surface else "cuts"]
    vertical_cuts = [pattern.vertical, pattern.subarray]
    return SampleGrid(
        grid_size_for(zenith_wavenumber, vertical_cuts, max(fineness * per_zenith_knot, MIN_SAMPLES_PER_KNOT)),
        grid_size_for(azimuth_wavenumber, [pattern.horizontal], fineness * per_azimuth_knot),
    )


def finer_grid(grid: SampleGrid, excess: Floats) -> SampleGrid:
    """Return the grid to try next. `excess` holds the errors in zenith and in azimuth, divided by the allowed error."""
    expected = excess.tolist()
    factors = [1, 1]
    while sum(expected) > _AIMED_EXCESS and factors[worse := int(expected[1] > expected[0])] < _MAX_REFINEMENT:
        factors[worse] *= 2
        expected[worse] /= _GAIN_OF_HALVING
    return SampleGrid(grid.zenith_size * factors[0], grid.azimuth_size * factors[1])


def significant_zeniths(magnitudes: Floats, negligible: Floats) -> list[slice]:
    """Return, for each row, the range of zenith samples that a sum must include. It has at least one sample.

    Args:
        magnitudes: The size of each sample's term, of shape (rows, zeniths).
        negligible: The most that the terms dropped at either end may add up to, of shape (rows,).
    """
    dropped_first = (np.cumsum(magnitudes, axis=1) <= negligible[:, None]).sum(axis=1)
    dropped_last = (np.cumsum(magnitudes[:, ::-1], axis=1) <= negligible[:, None]).sum(axis=1)
    ranges = zip(dropped_first.tolist(), (magnitudes.shape[1] - dropped_last).tolist(), strict=True)
    return [slice(start, stop) if start < stop else slice(0, 1) for start, stop in ranges]
