"""This module folds samples in any order and convention onto a grid of zenith angles and azimuths.

The zenith angles run from 0 to 180°, and the azimuths from 0 to 360°. All angles are in degrees.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import fft
from scipy.interpolate import CubicSpline

from core.numerics.arrays import Complexes, Floats, Integers
from core.warnings import counted
from service.pattern_files.negative_theta import folded_field
from service.pattern_files.samples import LARGEST_ANGLE_DEG, PatternSamples
from service.pattern_files.text import FileError

_SAME_ANGLE = 0.011
"""Angles that differ by less than this are the same. It allows for printing them with two decimals."""

_WIDEST_STEP = 45
"""Samples that are further apart than this are only a few cuts, and do not describe a sphere."""

_REPEAT_TOLERANCE = 0.002
"""Two samples with the same angles may differ by this share of the peak amplitude."""

_ALIAS_TOLERANCE = 0.12
"""Two samples of one direction under different angles, such as 0° and 360°, may differ by this share of the peak
amplitude. A test chamber measures them separately."""


class InsufficientCoverage(FileError):
    """The samples are valid, but cover only a few cuts or a small region of the sphere."""


@dataclass(frozen=True, eq=False)
class DirectionGrid:
    """The samples of a file on a grid, over the region of the sphere that the file covers."""

    zeniths: Floats
    azimuths: Floats
    """The azimuths are in increasing order. If they cover only part of the circle, they may exceed 360°."""
    gain: Floats
    """The linear gain, of shape (zeniths, azimuths)."""
    field: Complexes | None
    """The θ and φ components of the field, of shape (2, zeniths, azimuths), if the file has them."""
    whole_circle: bool

    @property
    def zenith_span(self) -> tuple[float, float]:
        """The first and the last zenith angle. A grid that stops less than a step short of a pole reaches it."""
        first, second, before, last = self.zeniths[[0, 1, -2, -1]].tolist()
        start = 0.0 if first < 0.99 * (second - first) else first
        stop = 180.0 if 180 - last < 0.99 * (last - before) else last
        return start, stop

    @property
    def coverage(self) -> float:
        """The share of the sphere's area that the grid covers."""
        upper, lower = np.cos(np.radians(self.zenith_span))
        return float((upper - lower) / 2 * (1 if self.whole_circle else np.ptp(self.azimuths) / 360))

    @property
    def mean_gain(self) -> float:
        """The mean of the gain over the whole sphere, where the gain outside the grid is zero."""
        azimuths, gain = self.azimuths, self.gain
        zeniths = np.radians(self.zeniths)
        if self.whole_circle:
            azimuths = np.append(azimuths, azimuths[0] + 360)
            gain = np.column_stack([gain, gain[:, 0]])
        azimuth_integrals = np.asarray(np.trapezoid(gain, azimuths / 360))
        # Clenshaw-Curtis quadrature is exact for a smooth gain.
        if np.allclose(zeniths, np.linspace(0, math.pi, len(zeniths))):
            series = fft.dct(azimuth_integrals, type=1) / (len(azimuth_integrals) - 1)
            series[[0, -1]] /= 2
            return float(series[::2] @ (1 / (1 - np.arange(0, len(series), 2) ** 2)))
        return (
            float(CubicSpline(zeniths, azimuth_integrals * np.sin(zeniths)).integrate(*np.radians(self.zenith_span)))
            / 2
        )


def _axis(angles: Floats) -> tuple[Floats, Integers]:
    """Return the distinct angles in increasing order, and the index of each sample among them."""
    values, indices = np.unique(angles, return_inverse=True)
    starts = np.diff(values, prepend=-math.inf) > _SAME_ANGLE
    return values[starts], (np.cumsum(starts) - 1)[indices]


def _evened(angles: Floats, step: float) -> Floats:
    """Return the angles in exactly equal steps, if they are within rounding of that."""
    even = angles[0] + step * np.arange(len(angles))
    return np.round(even if np.abs(even - angles).max() <= _SAME_ANGLE else angles, 9)


def _refusal(samples: PatternSamples, cause: str, kind: type[FileError] = FileError) -> FileError:
    covered = (
        f"{name} {angles.min():g}° to {angles.max():g}° ({counted(len(_axis(angles)[0]), 'value')})"
        for name, angles in (("theta", samples.theta), ("phi", samples.phi))
    )
    return kind(samples.rows[-1].number, f"the file covers {' and '.join(covered)}: {cause}")


def _check_numbers(samples: PatternSamples) -> None:
    angles = np.abs([samples.theta, samples.phi]).max(axis=0)
    is_valid = (angles <= LARGEST_ANGLE_DEG) & (samples.gain >= 0) & (samples.gain < 1e100)
    if samples.field is not None:
        is_valid &= np.isfinite(samples.field).all(axis=0)
    if not is_valid.all():
        row = samples.rows[int(is_valid.argmin())]
        if "nan" in row.text.lower():
            raise FileError(row.number, f"in {row.quoted()}, NaN is no number; write a number there")
        raise FileError(row.number, f"{row.quoted()} is out of range; check the units and the decimal marks")
    if not samples.gain.max() > 1e-100:
        raise FileError(samples.rows[0].number, "every sample is zero; export a port that radiates")


def _merged(samples: PatternSamples, cells: Integers, values: Complexes, size: int) -> Complexes:
    """Return the mean of the `values` in each of the `size` cells of the grid, or NaN for a cell with no sample.

    The first row of `values` is the gain, and any others are the field. `cells` has the cell index of each sample.
    """
    counts = np.bincount(cells, minlength=size)
    means = np.array([np.bincount(cells, row.real, size) + 1j * np.bincount(cells, row.imag, size) for row in values])
    order = np.lexsort((samples.phi, samples.theta, cells))
    amplitudes = (np.sqrt(values[:1]) if len(values) == 1 else values[1:])[:, order]
    same = (np.diff(samples.theta[order]) == 0) & (np.diff(samples.phi[order]) == 0)
    allowed = np.where(same, _REPEAT_TOLERANCE, _ALIAS_TOLERANCE) * math.sqrt(samples.gain.max())
    if (differs := (np.diff(cells[order]) == 0) & (np.abs(np.diff(amplitudes)).max(axis=0) > allowed)).any():
        first, second = sorted(samples.rows[index].number for index in order[differs.argmax() :][:2])
        hint = "send one port, one frequency and one polarisation in a block, or check vertical_origin if you sent it"
        raise FileError(second, f"this direction has another value on line {first}; {hint}")
    return np.asarray(means / np.where(counts, counts, np.nan))


def _fill_poles(values: Complexes, zeniths: Floats, azimuths: Floats) -> None:
    """Fill in the missing azimuths at the poles. A pole is one direction, so a file need not list it for each."""
    for row, side in ((0, 1), (-1, -1)):
        missing = np.isnan(values[0, row])
        if abs(zeniths[row] - 90) < 90 - _SAME_ANGLE or not missing.any():
            continue
        known = np.flatnonzero(~missing)
        source = known[np.minimum(np.searchsorted(azimuths[known], (azimuths[missing] + 179.9) % 360), len(known) - 1)]
        values[:, row, missing] = values[:, row, source]
        if len(values) > 1:
            rotation = side * np.radians(azimuths[missing] - azimuths[source])
            theta, phi = values[1:, row, source]
            values[1:, row, missing] = np.cos(rotation) * [theta, phi] + np.sin(rotation) * [phi, -theta]


def grid_of(samples: PatternSamples) -> DirectionGrid:
    """Return the samples on a grid, or raise FileError. A sample at (-θ, φ) lies in the direction (θ, φ + 180°)."""
    _check_numbers(samples)
    theta = np.where(np.abs(samples.theta) > 180 + _SAME_ANGLE, (samples.theta + 180) % 360 - 180, samples.theta)
    folded = theta < -_SAME_ANGLE
    zeniths, row = _axis(np.minimum(np.abs(theta), 180))
    azimuths, column = _axis((samples.phi + 180 * folded + _SAME_ANGLE) % 360 - _SAME_ANGLE)
    gaps = np.diff(azimuths, append=azimuths[0] + 360)
    steps = np.sort(np.diff(zeniths))
    if min(len(zeniths), len(azimuths)) < 3 or max(steps[-1], np.sort(gaps)[-2]) > _WIDEST_STEP + _SAME_ANGLE:
        raise _refusal(
            samples, "only a few cuts; export at least a hemisphere, in steps of about 5°", InsufficientCoverage
        )
    if len(zeniths) * len(azimuths) > 2 * len(theta):
        raise _refusal(samples, "the directions lie on no grid; export every phi at every theta")
    field = () if samples.field is None else folded_field(theta, samples.phi, samples.field, 1.0 * folded, _WIDEST_STEP)
    size = len(zeniths) * len(azimuths)
    values = np.array([samples.gain, *field], complex)
    values = _merged(samples, row * len(azimuths) + column, values, size).reshape(-1, len(zeniths), len(azimuths))
    _fill_poles(values, zeniths, azimuths)
    whole_circle = bool(gaps.max() <= min(1.5 * np.sort(gaps)[-2], _WIDEST_STEP + _SAME_ANGLE))
    if len(holes := np.argwhere(np.isnan(values[0]))):
        where = f"theta {zeniths[holes[0, 0]]:g}°, phi {azimuths[holes[0, 1]]:g}°"
        raise _refusal(samples, f"{where} is missing, so it is cut off or rows are lost; send the whole file")
    if steps[-1] > 1.5 * steps[-2] or (not whole_circle and gaps.max() < 2.5 * np.sort(gaps)[-2]):
        raise _refusal(samples, "a whole cut is missing, so it is cut off or rows are lost; send the whole file")
    if not whole_circle:
        start = int(gaps.argmax()) + 1
        azimuths = np.unwrap(np.roll(azimuths, -start), period=360)
        values = np.roll(values, -start, axis=2)
    step = 360 / len(azimuths) if whole_circle else float(np.diff(azimuths).mean())
    zeniths = _evened(zeniths, float(steps.mean()))
    azimuths = _evened(azimuths, step)
    grid = DirectionGrid(zeniths, azimuths, values[0].real, values[1:] if len(values) > 1 else None, whole_circle)
    if grid.coverage < 0.499:
        raise _refusal(
            samples, f"only {grid.coverage:.1%} of the sphere; export at least a hemisphere", InsufficientCoverage
        )
    return grid
