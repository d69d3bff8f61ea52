"""Samples in any order and convention, folded onto a grid of zeniths from 0 to 180° and azimuths from 0 to 360°."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import fft
from scipy.interpolate import CubicSpline

from core.numerics.arrays import Complexes, Floats, Integers
from core.warnings import counted
from service.pattern_files.negative_theta import folded_field
from service.pattern_files.samples import LARGEST_ANGLE_DEG, Samples
from service.pattern_files.text import FileError

_SAME_ANGLE = 0.011
"""Degrees: what printing an angle to two decimals can do."""

_WIDEST_STEP = 45
"""Degrees. Samples that lie further apart are a few cuts, and no sphere."""

_REPEAT, _ALIAS = 0.002, 0.12
"""How far two samples of one direction may differ, over the peak's amplitude: under the same angles, and under others,
as in a closing column, which a chamber measures anew."""


class TooLittle(FileError):
    """Sound samples that cover only a few cuts, or a patch."""


@dataclass(frozen=True, eq=False)
class Grid:
    """The part of the sphere that a file covers. The azimuths rise, and over part of a circle may pass 360°."""

    zeniths: Floats
    azimuths: Floats
    gain: Floats
    field: Complexes | None
    whole_circle: bool

    @property
    def zenith_span(self) -> tuple[float, float]:
        """A grid that stops less than a step short of a pole counts as reaching it."""
        first, second, before, last = self.zeniths[[0, 1, -2, -1]].tolist()
        return 0.0 if first < 0.99 * (second - first) else first, 180.0 if 180 - last < 0.99 * (last - before) else last

    @property
    def share(self) -> float:
        """Of the sphere."""
        upper, lower = np.cos(np.radians(self.zenith_span))
        return float((upper - lower) / 2 * (1 if self.whole_circle else np.ptp(self.azimuths) / 360))

    @property
    def mean_gain(self) -> float:
        """Over the sphere, with nothing outside the grid."""
        azimuths, gain, zeniths = self.azimuths, self.gain, np.radians(self.zeniths)
        if self.whole_circle:
            azimuths, gain = np.append(azimuths, azimuths[0] + 360), np.column_stack([gain, gain[:, 0]])
        rings = np.asarray(np.trapezoid(gain, azimuths / 360))
        if np.allclose(zeniths, np.linspace(0, math.pi, len(zeniths))):  # Clenshaw and Curtis: exact for a smooth gain
            series = fft.dct(rings, type=1) / (len(rings) - 1)
            series[[0, -1]] /= 2
            return float(series[::2] @ (1 / (1 - np.arange(0, len(series), 2) ** 2)))
        return float(CubicSpline(zeniths, rings * np.sin(zeniths)).integrate(*np.radians(self.zenith_span))) / 2


def _axis(angles: Floats) -> tuple[Floats, Integers]:
    """The distinct angles, rising, and each sample's place among them."""
    values, which = np.unique(angles, return_inverse=True)
    starts = np.diff(values, prepend=-math.inf) > _SAME_ANGLE
    return values[starts], (np.cumsum(starts) - 1)[which]


def _evened(angles: Floats, step: float) -> Floats:
    even = angles[0] + step * np.arange(len(angles))
    return np.round(even if np.abs(even - angles).max() <= _SAME_ANGLE else angles, 9)


def _refusal(samples: Samples, cause: str, kind: type[FileError] = FileError) -> FileError:
    covered = (
        f"{name} {angles.min():g}° to {angles.max():g}° ({counted(len(_axis(angles)[0]), 'value')})"
        for name, angles in (("theta", samples.theta), ("phi", samples.phi))
    )
    return kind(samples.rows[-1].number, f"the file covers {' and '.join(covered)}: {cause}")


def _check_numbers(samples: Samples) -> None:
    angles = np.abs([samples.theta, samples.phi]).max(axis=0)
    sound = (angles <= LARGEST_ANGLE_DEG) & (samples.gain >= 0) & (samples.gain < 1e100)
    if samples.field is not None:
        sound &= np.isfinite(samples.field).all(axis=0)
    if not sound.all():
        row = samples.rows[int(sound.argmin())]
        if "nan" in row.text.lower():
            raise FileError(row.number, f"in {row.quoted()}, NaN is no number; write a number there")
        raise FileError(row.number, f"{row.quoted()} is out of range; check the units and the decimal marks")
    if not samples.gain.max() > 1e-100:
        raise FileError(samples.rows[0].number, "every sample is zero; export a port that radiates")


def _merged(samples: Samples, cells: Integers, values: Complexes, size: int) -> Complexes:
    """The mean of the `values` in each cell, or NaN. Their first row is the gain, and any others are the field."""
    counts = np.bincount(cells, minlength=size)
    means = np.array([np.bincount(cells, row.real, size) + 1j * np.bincount(cells, row.imag, size) for row in values])
    order = np.lexsort((samples.phi, samples.theta, cells))
    amplitudes = (np.sqrt(values[:1]) if len(values) == 1 else values[1:])[:, order]
    same = (np.diff(samples.theta[order]) == 0) & (np.diff(samples.phi[order]) == 0)
    allowed = np.where(same, _REPEAT, _ALIAS) * math.sqrt(samples.gain.max())
    if (differs := (np.diff(cells[order]) == 0) & (np.abs(np.diff(amplitudes)).max(axis=0) > allowed)).any():
        first, second = sorted(samples.rows[index].number for index in order[differs.argmax() :][:2])
        hint = "send one port, one frequency and one polarisation in a block, or check vertical_origin if you sent it"
        raise FileError(second, f"this direction has another value on line {first}; {hint}")
    return np.asarray(means / np.where(counts, counts, np.nan))


def _fill_poles(values: Complexes, zeniths: Floats, azimuths: Floats) -> None:
    """A pole is one direction, so a file need not list it for every azimuth."""
    for row, side in ((0, 1), (-1, -1)):
        missing = np.isnan(values[0, row])
        if abs(zeniths[row] - 90) < 90 - _SAME_ANGLE or not missing.any():
            continue
        known = np.flatnonzero(~missing)
        source = known[np.minimum(np.searchsorted(azimuths[known], (azimuths[missing] + 179.9) % 360), len(known) - 1)]
        values[:, row, missing] = values[:, row, source]
        if len(values) > 1:
            turn, (theta, phi) = side * np.radians(azimuths[missing] - azimuths[source]), values[1:, row, source]
            values[1:, row, missing] = np.cos(turn) * [theta, phi] + np.sin(turn) * [phi, -theta]


def grid_of(samples: Samples) -> Grid:
    """A sample at (-θ, φ) lies in the direction (θ, φ + 180°)."""
    _check_numbers(samples)
    theta = np.where(np.abs(samples.theta) > 180 + _SAME_ANGLE, (samples.theta + 180) % 360 - 180, samples.theta)
    folded = theta < -_SAME_ANGLE
    zeniths, row = _axis(np.minimum(np.abs(theta), 180))
    azimuths, column = _axis((samples.phi + 180 * folded + _SAME_ANGLE) % 360 - _SAME_ANGLE)
    gaps, steps = np.diff(azimuths, append=azimuths[0] + 360), np.sort(np.diff(zeniths))
    if min(len(zeniths), len(azimuths)) < 3 or max(steps[-1], np.sort(gaps)[-2]) > _WIDEST_STEP + _SAME_ANGLE:
        raise _refusal(samples, "only a few cuts; export at least a hemisphere, in steps of about 5°", TooLittle)
    if len(zeniths) * len(azimuths) > 2 * len(theta):
        raise _refusal(samples, "the directions lie on no grid; export every phi at every theta")
    field = () if samples.field is None else folded_field(theta, samples.phi, samples.field, 1.0 * folded, _WIDEST_STEP)
    size, values = len(zeniths) * len(azimuths), np.array([samples.gain, *field], complex)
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
        azimuths, values = np.unwrap(np.roll(azimuths, -start), period=360), np.roll(values, -start, axis=2)
    step = 360 / len(azimuths) if whole_circle else float(np.diff(azimuths).mean())
    zeniths, azimuths = _evened(zeniths, float(steps.mean())), _evened(azimuths, step)
    grid = Grid(zeniths, azimuths, values[0].real, values[1:] if len(values) > 1 else None, whole_circle)
    if grid.share < 0.499:
        raise _refusal(samples, f"only {grid.share:.1%} of the sphere; export at least a hemisphere", TooLittle)
    return grid
