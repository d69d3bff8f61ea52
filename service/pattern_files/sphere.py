"""This module extends a file's grid to the whole sphere in equal steps, rotates it to boresight +x, and resamples
it."""

from dataclasses import dataclass

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.ndimage import map_coordinates

from core.antenna.orientation import Orientation
from core.numerics.arrays import Complexes, Floats
from service.pattern_files.grid import DirectionGrid

Z_TO_X = Orientation(downtilt=np.pi / 2)
"""This rotation takes the file's +z to our +x, and keeps its +y."""

_SLACK = 1e-6
"""Angles that differ by less than this many degrees are equal."""


@dataclass(frozen=True, eq=False)
class SphereSamples:
    """Samples at zenith angles from 0 to 180°, and at azimuths around the whole circle."""

    zeniths: Floats
    azimuths: Floats
    values: Complexes
    """The gain, followed by any field's θ and φ components. The shape is (1 or 3, zeniths, azimuths)."""


def _step_count(angles: Floats, span: float) -> int:
    """Return how many of the typical steps of `angles` fit into `span`, but at most four for each of the angles."""
    return max(2, min(round(span / float(np.median(np.diff(angles)))), 4 * len(angles)))


def _resampled_axis(
    angles: Floats, values: Complexes, axis: int, wanted: Floats, span: tuple[float, float]
) -> Complexes:
    """Return the `values` at the `wanted` angles along one axis, and zero outside `span`.

    If the file has samples at those angles they are used as they are. Otherwise a spline interpolates them.
    """
    inside = (wanted >= span[0] - _SLACK) & (wanted <= span[1] + _SLACK)
    nearest = np.rint(np.interp(wanted, angles, np.arange(len(angles)))).astype(int)
    exact = np.abs(angles[nearest] - wanted)[inside].max(initial=0) < _SLACK
    result = values.take(nearest, axis) if exact else CubicSpline(angles, values, axis)(wanted)
    return np.asarray(result * (inside[:, None] if axis == 1 else inside))


def whole_sphere(grid: DirectionGrid, azimuth_count: int | None = None) -> SphereSamples:
    """Return the grid in equal steps over the whole sphere, with zeros where the file has no samples."""
    values = np.array([grid.gain, *(() if grid.field is None else grid.field)], complex)
    file_azimuths = grid.azimuths
    zeniths = np.linspace(0, 180, _step_count(grid.zeniths, 180) + 1)
    count = azimuth_count or _step_count(file_azimuths, 360)
    azimuths = (file_azimuths[0] + _SLACK) % (360 / count) - _SLACK + 360 * np.arange(count) / count
    if grid.whole_circle:
        file_azimuths = np.concatenate([file_azimuths[-3:] - 360, file_azimuths, file_azimuths[:3] + 360])
        values = np.dstack([values[..., -3:], values, values[..., :3]])
    wanted = (azimuths - grid.azimuths[0] + _SLACK) % 360 - _SLACK + grid.azimuths[0]
    values = _resampled_axis(file_azimuths, values, 2, wanted, (file_azimuths[0], file_azimuths[-1]))
    values = _resampled_axis(grid.zeniths, values, 1, zeniths, grid.zenith_span)
    values[0] = np.maximum(values[0].real, 0)
    return SphereSamples(zeniths, np.round(azimuths, 9) + 0.0, values)


def _interpolated(sphere: SphereSamples, zenith: Floats, azimuth: Floats) -> Complexes:
    """Return the values in the given directions. The sphere must have an even number of azimuths.

    Continued over its poles, the sphere is periodic in both angles, so periodic splines can interpolate it.
    """
    zenith_count, count = sphere.values.shape[1:]
    beyond = np.roll(sphere.values[:, -2:0:-1], count // 2, axis=2)
    beyond[1:] *= -1
    torus = np.concatenate([sphere.values, beyond], axis=1)
    coordinates = np.array([zenith * (zenith_count - 1) / 180, (azimuth - sphere.azimuths[0]) * count / 360])
    values = np.array([map_coordinates(quantity, coordinates, order=5, mode="grid-wrap") for quantity in torus])
    bilinear = map_coordinates(torus[0].real, coordinates, order=1, mode="grid-wrap")
    values[0] = np.clip(values[0].real, bilinear / 4, 4 * bilinear)  # a spline overshoots in a null
    return np.asarray(values * (bilinear > 1e-19 * torus[0].real.max()))


def resampled(grid: DirectionGrid, z_to_x: bool, step: float | None) -> SphereSamples:
    """Return the grid resampled in steps of about `step` degrees, or by default in the finer of the file's two steps.

    With `z_to_x`, the file's +z is rotated to our +x.
    """
    count = _step_count(grid.azimuths, 360)
    source = whole_sphere(grid, count * (1 + count % 2))
    max_steps = round(np.sqrt(2 * source.values[0].size))
    steps = round(180 / step) if step else min(max(len(source.zeniths) - 1, (count + 1) // 2), max_steps)
    zeniths = np.linspace(0, 180, steps + 1)
    azimuths = np.arange(2 * steps) * 180 / steps
    zenith, azimuth = np.meshgrid(zeniths, azimuths, indexing="ij")
    if not z_to_x:
        return SphereSamples(zeniths, azimuths, _interpolated(source, zenith, azimuth))
    directions = np.radians(zenith), np.radians(azimuth)
    values = _interpolated(source, *np.degrees(Z_TO_X.ray_angles(*directions)))
    if len(values) > 1:
        cosine, sine = Z_TO_X.field_rotation(*directions)
        theta, phi = values[1:]
        values[1:] = cosine * theta - sine * phi, sine * theta + cosine * phi
    return SphereSamples(zeniths, azimuths, values)
