"""This is the step after every reader. It turns one block of a file into the pattern, field and peak of the answer."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
from scipy.ndimage import binary_opening

from api_schemas.pattern_files import PatternFileQuery
from core.antenna.peaks import main_peak
from core.numerics.angles import angles_of, unit_vectors
from service.admission.jobs import Context
from service.http.encoding import complex_json, real_json
from service.http.problems import Refusal
from service.pattern_files import cuts
from service.pattern_files.grid import DirectionGrid, grid_of
from service.pattern_files.samples import PatternSamples, TwoCuts, gain_per_square_volt
from service.pattern_files.sphere import Z_TO_X, resampled, whole_sphere
from service.pattern_files.text import FileError

_MAX_MEAN_GAIN = 1.2
"""A passive antenna's gain averages at most 1 over the sphere. The rest allows for errors of measurement."""

_MAX_GAIN_DBI = 100
"""A pattern in a request has the same limit."""

_NEGLIGIBLE = 1e-19
"""A gain below this share of the peak counts as zero. CST writes -200 dB where there is no field."""

_MAX_EMPTY_SHARE = 0.25
"""If a larger share of a file's zenith angles has no power, it was most likely computed for one hemisphere."""


def _check_gain(peak_dbi: float, mean: float, line: int, context: Context) -> None:
    if not abs(peak_dbi) <= _MAX_GAIN_DBI:
        raise FileError(line, f"the gain peaks at {peak_dbi:.4g} dBi; check the units, or send the peak as gain_dbi")
    if mean > _MAX_MEAN_GAIN:
        context.warn(
            "impossible_gain",
            f"the gain averages {mean:.3g} over the sphere, but a passive antenna has at most 1; check the file's "
            "units, input_power_w and gain_dbi, and that only one port was driven",
        )


def _relative_peak(query: PatternFileQuery, context: Context) -> float:
    """Return the peak gain in dBi for a file of relative levels, and warn if the query does not give it."""
    if query.gain_dbi is None:
        context.warn(
            "gain_missing", "the file's levels are relative, so they peak at 0 dBi; send gain_dbi if it matters"
        )
    return query.gain_dbi or 0.0


def _mean_relative_gain(pattern: dict[str, Any]) -> float:
    """Return the mean over the sphere of the product of a `tabulated` pattern's two cuts, in linear power."""
    azimuths = np.arange(0.25, 360, 0.5)
    zeniths = azimuths / 2
    horizontal = 10 ** (np.interp(azimuths, pattern["azimuth_deg"], pattern["horizontal_db"], period=360) / 10)
    vertical = 10 ** (np.interp(zeniths, pattern["zenith_deg"], pattern["vertical_db"]) / 10)
    return float(np.mean(horizontal) * np.mean(vertical * np.sin(np.radians(zeniths))) * math.pi / 2)


def from_cuts(two_cuts: TwoCuts, query: PatternFileQuery, context: Context) -> dict[str, Any]:
    """Return the fields of the answer for a file that holds a horizontal and a vertical cut."""
    if query.boresight == "z":
        raise Refusal("boresight", "two cuts always face +x; leave it out, and turn the array by its orientation")
    pattern = cuts.tabulated(two_cuts, query.horizontal_direction, context)
    if two_cuts.gain_dbi is None or query.gain_dbi is not None:
        pattern["gain_dbi"] = _relative_peak(query, context)
    azimuths, zeniths = pattern["azimuth_deg"], pattern["zenith_deg"]
    _, azimuth = cuts.peak_angles(azimuths, -pattern["horizontal_db"])
    tilt, _ = cuts.peak_angles(zeniths - 90, -pattern["vertical_db"])
    peak = {"gain_dbi": pattern["gain_dbi"], "azimuth_deg": azimuth, "zenith_deg": 90 + tilt}
    mean_gain = float(np.power(10, peak["gain_dbi"] / 10) * _mean_relative_gain(pattern))
    _check_gain(peak["gain_dbi"], mean_gain, 1, context)
    if query.step_deg is not None:
        steps = round(180 / query.step_deg)
        pattern["zenith_deg"] = np.linspace(0, 180, steps + 1)
        pattern["azimuth_deg"] = np.arange(-steps, steps) * 180 / steps
        pattern["vertical_db"] = np.interp(pattern["zenith_deg"], zeniths, pattern["vertical_db"])
        pattern["horizontal_db"] = np.interp(pattern["azimuth_deg"], azimuths, pattern["horizontal_db"], period=360)
    for name in ("horizontal_db", "vertical_db"):
        pattern[name] = np.maximum(pattern[name], -1000)
    named = {} if two_cuts.name is None else {"name": two_cuts.name}
    return {**named, "quantity": "relative" if two_cuts.gain_dbi is None else "gain", "peak": peak, "pattern": pattern}


def _scaled(grid: DirectionGrid, quantity: str, query: PatternFileQuery, context: Context) -> tuple[DirectionGrid, str]:
    """Return the grid scaled to a gain, if it is relative or in volts, and the quantity that it then holds."""
    scale = 1.0
    if quantity == "relative" or query.gain_dbi is not None:
        scale = 10 ** (_relative_peak(query, context) / 10) / grid.gain.max()
        quantity = "relative" if quantity == "volts" else quantity
    elif quantity == "volts" and query.input_power_w is not None:
        scale = gain_per_square_volt(query.input_power_w)
        quantity = "realized_gain"
    elif quantity == "volts":
        scale = 1 / max(grid.mean_gain, 1e-12 * grid.gain.max())
        quantity = "directivity"
    field = None if grid.field is None else scale**0.5 * grid.field
    return replace(grid, gain=scale * grid.gain, field=field), quantity


def _peak(grid: DirectionGrid, z_to_x: bool, context: Context) -> dict[str, float]:
    in_file = unit_vectors(np.radians(grid.zeniths[:, None]), np.radians(grid.azimuths))
    directions = np.round(np.tensordot(Z_TO_X.to_level_frame, in_file, axes=1) if z_to_x else in_file, 14) + 0.0
    row, column = main_peak(grid.gain, towards_boresight=directions[0])
    zenith, azimuth = (round(math.degrees(angle[0]), 6) for angle in angles_of(directions[:, row, column, None]))
    if not z_to_x and abs(zenith - 90) >= 60:
        context.warn(
            "peak_off_boresight",
            f"the peak lies {90 - abs(zenith - 90):g}° from the z axis, but arrays here face +x; "
            "for a patch that faces the file's +z, send boresight=z",
        )
    return {"gain_dbi": float(10 * np.log10(grid.gain.max())), "azimuth_deg": azimuth, "zenith_deg": zenith}


def _warn_of_partial_sphere(grid: DirectionGrid, context: Context) -> None:
    """Warn if the file leaves out part of the sphere, or fills it with zeros. A single row of zeros is a null."""
    is_empty = grid.gain.max(axis=1) <= _NEGLIGIBLE * grid.gain.max()
    in_empty_region = binary_opening(is_empty, [True, True])
    non_zero_zeniths = grid.zeniths[~is_empty]
    if grid.coverage < 1 - 1e-9 or in_empty_region.mean() > _MAX_EMPTY_SHARE:
        azimuth_range = "" if grid.whole_circle else f" and phi {grid.azimuths[0]:g}° to {grid.azimuths[-1]:g}°"
        ringing = "; between samples the field rings at that edge, so some of its power lies beyond it"
        low, high = grid.zenith_span if grid.coverage < 1 - 1e-9 else (non_zero_zeniths[0], non_zero_zeniths[-1])
        context.warn(
            "partial_sphere",
            f"the file has power only for theta {low:g}° to {high:g}°{azimuth_range}, and the rest is taken as zero"
            + (ringing if grid.field is not None else ""),
        )


def from_samples(samples: PatternSamples, query: PatternFileQuery, context: Context) -> dict[str, Any]:
    """Return the fields of the answer for a file that holds samples over the sphere."""
    grid, quantity = _scaled(grid_of(samples), samples.quantity, query, context)
    z_to_x = query.boresight == "z"
    peak = _peak(grid, z_to_x, context)
    _check_gain(peak["gain_dbi"], grid.mean_gain, samples.rows[int(samples.gain.argmax())].number, context)
    _warn_of_partial_sphere(grid, context)
    context.add_warnings(samples.warnings)
    sphere = resampled(grid, z_to_x, query.step_deg) if z_to_x or query.step_deg else whole_sphere(grid)
    angles = {"azimuth_deg": sphere.azimuths, "zenith_deg": sphere.zeniths}
    levels = np.round(10 * np.log10(np.clip(sphere.values[0].real, 1e-30, 1e10)), 7)
    result = {
        "quantity": quantity,
        "peak": peak,
        "pattern": {"type": "sphere", **angles, "samples_dbi": real_json(levels)},
    }
    if grid.field is not None:
        theta, phi = np.round(sphere.values[1:], 10 - math.floor(peak["gain_dbi"] / 20)) + 0.0
        result["field"] = {**angles, "theta": complex_json(theta), "phi": complex_json(phi)}
    return result
