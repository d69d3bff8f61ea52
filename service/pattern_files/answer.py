"""The shared step after every reader: one block of a file as a pattern, a field and a peak."""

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
from service.pattern_files.grid import Grid, grid_of
from service.pattern_files.samples import Samples, TwoCuts, gain_per_square_volt
from service.pattern_files.sphere import Z_TO_X, resampled, whole_sphere
from service.pattern_files.text import FileError

_HIGHEST_MEAN, _HIGHEST_DBI = 1.2, 100
_NOTHING = 1e-19
"""Of the peak. CST writes -200 dB where there is no field."""

_MOST_EMPTY_SHARE = 0.25
"""A file whose zeniths are empty in a larger share than this was most likely computed for one hemisphere."""


def _check_gain(peak_dbi: float, mean: float, line: int, context: Context) -> None:
    if not abs(peak_dbi) <= _HIGHEST_DBI:
        raise FileError(line, f"the gain peaks at {peak_dbi:.4g} dBi; check the units, or send the peak as gain_dbi")
    if mean > _HIGHEST_MEAN:
        context.warn(
            "impossible_gain",
            f"the gain averages {mean:.3g} over the sphere, but a passive antenna has at most 1; check the file's "
            "units, input_power_w and gain_dbi, and that only one port was driven",
        )


def _relative_peak(query: PatternFileQuery, context: Context) -> float:
    if query.gain_dbi is None:
        context.warn(
            "gain_missing", "the file's levels are relative, so they peak at 0 dBi; send gain_dbi if it matters"
        )
    return query.gain_dbi or 0.0


def from_cuts(found: TwoCuts, query: PatternFileQuery, context: Context) -> dict[str, Any]:
    if query.boresight == "z":
        raise Refusal("boresight", "two cuts always face +x; leave it out, and turn the array by its orientation")
    pattern = cuts.tabulated(found, query.horizontal_direction, context)
    if found.gain_dbi is None or query.gain_dbi is not None:
        pattern["gain_dbi"] = _relative_peak(query, context)
    azimuths, zeniths = pattern["azimuth_deg"], pattern["zenith_deg"]
    azimuth, degrees = cuts.downtilt(azimuths, -pattern["horizontal_db"])[1], np.arange(0.25, 360, 0.5)
    tilt = cuts.downtilt(zeniths - 90, -pattern["vertical_db"])[0]
    peak = {"gain_dbi": pattern["gain_dbi"], "azimuth_deg": azimuth, "zenith_deg": 90 + tilt}
    around = np.mean(10 ** (np.interp(degrees, azimuths, pattern["horizontal_db"], period=360) / 10))
    down = np.mean(
        10 ** (np.interp(degrees / 2, zeniths, pattern["vertical_db"]) / 10) * np.sin(np.radians(degrees / 2))
    )
    _check_gain(peak["gain_dbi"], float(np.power(10, peak["gain_dbi"] / 10) * around * down * math.pi / 2), 1, context)
    if query.step_deg is not None:
        steps = round(180 / query.step_deg)
        pattern["zenith_deg"], pattern["azimuth_deg"] = (
            np.linspace(0, 180, steps + 1),
            np.arange(-steps, steps) * 180 / steps,
        )
        pattern["vertical_db"] = np.interp(pattern["zenith_deg"], zeniths, pattern["vertical_db"])
        pattern["horizontal_db"] = np.interp(pattern["azimuth_deg"], azimuths, pattern["horizontal_db"], period=360)
    for name in ("horizontal_db", "vertical_db"):
        pattern[name] = np.maximum(pattern[name], -1000)
    named = {} if found.name is None else {"name": found.name}
    return {**named, "quantity": "relative" if found.gain_dbi is None else "gain", "peak": peak, "pattern": pattern}


def _scaled(grid: Grid, quantity: str, query: PatternFileQuery, context: Context) -> tuple[Grid, str]:
    scale = 1.0
    if quantity == "relative" or query.gain_dbi is not None:
        scale = 10 ** (_relative_peak(query, context) / 10) / grid.gain.max()
        quantity = "relative" if quantity == "volts" else quantity
    elif quantity == "volts" and query.input_power_w is not None:
        scale, quantity = gain_per_square_volt(query.input_power_w), "realized_gain"
    elif quantity == "volts":
        scale, quantity = 1 / max(grid.mean_gain, 1e-12 * grid.gain.max()), "directivity"
    return replace(
        grid, gain=scale * grid.gain, field=None if grid.field is None else scale**0.5 * grid.field
    ), quantity


def _peak(grid: Grid, turned: bool, context: Context) -> dict[str, float]:
    in_file = unit_vectors(np.radians(grid.zeniths[:, None]), np.radians(grid.azimuths))
    directions = np.round(np.tensordot(Z_TO_X.to_level_frame, in_file, axes=1) if turned else in_file, 14) + 0.0
    row, column = main_peak(grid.gain, towards_boresight=directions[0])
    zenith, azimuth = (round(math.degrees(angle[0]), 6) for angle in angles_of(directions[:, row, column, None]))
    if not turned and abs(zenith - 90) >= 60:
        context.warn(
            "peak_off_boresight",
            f"the peak lies {90 - abs(zenith - 90):g}° from the z axis, but arrays here face +x; "
            "for a patch that faces the file's +z, send boresight=z",
        )
    return {"gain_dbi": float(10 * np.log10(grid.gain.max())), "azimuth_deg": azimuth, "zenith_deg": zenith}


def _note_coverage(grid: Grid, context: Context) -> None:
    """Warn if the file leaves out part of the sphere, or fills it with zeros. A single row of zeros is a null."""
    is_empty = grid.gain.max(axis=1) <= _NOTHING * grid.gain.max()
    in_empty_region = binary_opening(is_empty, [True, True])
    lit = grid.zeniths[~is_empty]
    if grid.share < 1 - 1e-9 or in_empty_region.mean() > _MOST_EMPTY_SHARE:
        part = "" if grid.whole_circle else f" and phi {grid.azimuths[0]:g}° to {grid.azimuths[-1]:g}°"
        ringing = "; between samples the field rings at that edge, so some of its power lies beyond it"
        low, high = grid.zenith_span if grid.share < 1 - 1e-9 else (lit[0], lit[-1])
        context.warn(
            "partial_sphere",
            f"the file has power only for theta {low:g}° to {high:g}°{part}, and the rest is taken as zero"
            + (ringing if grid.field is not None else ""),
        )


def from_samples(samples: Samples, query: PatternFileQuery, context: Context) -> dict[str, Any]:
    grid, quantity = _scaled(grid_of(samples), samples.quantity, query, context)
    turned = query.boresight == "z"
    peak = _peak(grid, turned, context)
    _check_gain(peak["gain_dbi"], grid.mean_gain, samples.rows[int(samples.gain.argmax())].number, context)
    _note_coverage(grid, context)
    context.add_warnings(samples.warnings)
    sphere = resampled(grid, turned, query.step_deg) if turned or query.step_deg else whole_sphere(grid)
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
