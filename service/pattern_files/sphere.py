"""A file's grid on the whole sphere, in equal steps: filled with zeros, turned to our boresight, and resampled."""

from dataclasses import dataclass

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.ndimage import map_coordinates

from core.antenna.orientation import Orientation
from core.numerics.arrays import Complexes, Floats
from service.pattern_files.grid import Grid

Z_TO_X = Orientation(downtilt=np.pi / 2)
"""Turns the file's +z to our +x, and keeps its +y."""

_SLACK = 1e-6


@dataclass(frozen=True, eq=False)
class Sphere:
    """Zeniths from 0 to 180°, and azimuths round the circle. `values` holds the gain and then any field's two parts."""

    zeniths: Floats
    azimuths: Floats
    values: Complexes


def _count(angles: Floats, span: float) -> int:
    """Steps in `span` that are as long as the typical one of `angles`, but not many more than it has."""
    return max(2, min(round(span / float(np.median(np.diff(angles)))), 4 * len(angles)))


def _along(angles: Floats, values: Complexes, axis: int, wanted: Floats, span: tuple[float, float]) -> Complexes:
    """The samples themselves where they are the wanted ones, else a spline through them; zero outside `span`."""
    inside = (wanted >= span[0] - _SLACK) & (wanted <= span[1] + _SLACK)
    nearest = np.rint(np.interp(wanted, angles, np.arange(len(angles)))).astype(int)
    exact = np.abs(angles[nearest] - wanted)[inside].max(initial=0) < _SLACK
    found = values.take(nearest, axis) if exact else CubicSpline(angles, values, axis)(wanted)
    return np.asarray(found * (inside[:, None] if axis == 1 else inside))


def whole_sphere(grid: Grid, azimuth_count: int | None = None) -> Sphere:
    values, own = np.array([grid.gain, *(() if grid.field is None else grid.field)], complex), grid.azimuths
    zeniths = np.linspace(0, 180, _count(grid.zeniths, 180) + 1)
    count = azimuth_count or _count(own, 360)
    azimuths = (own[0] + _SLACK) % (360 / count) - _SLACK + 360 * np.arange(count) / count
    if grid.whole_circle:
        own, values = (
            np.concatenate([own[-3:] - 360, own, own[:3] + 360]),
            np.dstack([values[..., -3:], values, values[..., :3]]),
        )
    wanted = (azimuths - grid.azimuths[0] + _SLACK) % 360 - _SLACK + grid.azimuths[0]
    values = _along(grid.zeniths, _along(own, values, 2, wanted, (own[0], own[-1])), 1, zeniths, grid.zenith_span)
    values[0] = np.maximum(values[0].real, 0)
    return Sphere(zeniths, np.round(azimuths, 9) + 0.0, values)


def _towards(sphere: Sphere, zenith: Floats, azimuth: Floats) -> Complexes:
    """By splines on the torus that the sphere makes when it is continued over its poles. Takes an even count."""
    rings, count = sphere.values.shape[1:]
    beyond = np.roll(sphere.values[:, -2:0:-1], count // 2, axis=2)
    beyond[1:] *= -1
    torus = np.concatenate([sphere.values, beyond], axis=1)
    places = np.array([zenith * (rings - 1) / 180, (azimuth - sphere.azimuths[0]) * count / 360])
    values = np.array([map_coordinates(each, places, order=5, mode="grid-wrap") for each in torus])
    straight = map_coordinates(torus[0].real, places, order=1, mode="grid-wrap")
    values[0] = np.clip(values[0].real, straight / 4, 4 * straight)  # a spline overshoots in a null
    return np.asarray(values * (straight > 1e-19 * torus[0].real.max()))


def resampled(grid: Grid, turned: bool, step: float | None) -> Sphere:
    """In steps of about `step`, or of the file's finer one. `turned` takes its +z to our +x."""
    count = _count(grid.azimuths, 360)
    source = whole_sphere(grid, count * (1 + count % 2))
    most = round(np.sqrt(2 * source.values[0].size))
    steps = round(180 / step) if step else min(max(len(source.zeniths) - 1, (count + 1) // 2), most)
    zeniths, azimuths = np.linspace(0, 180, steps + 1), np.arange(2 * steps) * 180 / steps
    zenith, azimuth = np.meshgrid(zeniths, azimuths, indexing="ij")
    if not turned:
        return Sphere(zeniths, azimuths, _towards(source, zenith, azimuth))
    ours = np.radians(zenith), np.radians(azimuth)
    values = _towards(source, *np.degrees(Z_TO_X.ray_angles(*ours)))
    if len(values) > 1:
        (cosine, sine), (theta, phi) = Z_TO_X.field_rotation(*ours), values[1:]
        values[1:] = cosine * theta - sine * phi, sine * theta + cosine * phi
    return Sphere(zeniths, azimuths, values)
