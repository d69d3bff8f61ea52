"""This module turns two cuts of attenuation into a tabulated pattern, and measures their peak, beamwidth and tilt.

Angles are in degrees, and attenuations in dB.
"""

from typing import Any

import numpy as np

from core.numerics.arrays import Floats
from service.admission.jobs import Context
from service.pattern_files.samples import TwoCuts

_NULL_DB = 8
"""A null is at least this far below both lobes."""

_PEAK_DB = 6
"""The two lobes of an omnidirectional antenna differ by its ripple, so each is at most this far below the peak."""

_NEAR_DEG = 30
"""Electrical tilt moves the lobes of an omnidirectional antenna by at most this angle."""

_MAX_REAR_EXCESS_DB = 1.0
"""The front and rear lobes of an omnidirectional antenna differ by its ripple, which is usually less than this."""


def wrapped(angles: Floats) -> Floats:
    """Return the angles wrapped to the range from -180 up to 180."""
    return np.round((angles + 180) % 360 - 180, 5)


def counts_from_axis(angles: Floats, attenuation: Floats) -> bool:
    """Return whether a vertical cut has nulls at 0° and 180°, and peaks near both 90° and 270°.

    No real antenna has that pattern if 0° is the horizon, so the angle must count from straight up.
    """
    below_peak = attenuation - attenuation.min()
    nulls = np.interp([0, 180], angles, below_peak, period=360)
    lobes = [below_peak[np.abs(wrapped(angles - side)) <= _NEAR_DEG].min(initial=np.inf) for side in (90, 270)]
    return bool(nulls.min() >= _NULL_DB + max(lobes) and max(lobes) <= _PEAK_DB)


def front_half(angles: Floats, attenuation: Floats) -> tuple[Floats, Floats]:
    """Return the angles below the horizon from -90 to 90, in increasing order, and the attenuation at each."""
    angles = wrapped(angles)
    front = np.union1d(angles[np.abs(angles) <= 90], [-90.0, 90.0])
    return front, np.interp(front, angles, attenuation, period=360)


def peak_angles(angles: Floats, attenuation: Floats) -> tuple[float, float]:
    """Return the centre of a cut's peak, and the angle of the sample in its middle.

    The peak is a run of neighbouring samples with the least attenuation. Of several, the one nearest to 0° is taken.
    """
    lowest = np.flatnonzero(attenuation == attenuation.min())
    runs = np.split(lowest, np.flatnonzero(np.diff(lowest) > 1) + 1)
    run = min(runs, key=lambda indices: abs(angles[indices].mean()))
    return float(angles[run].mean()), float(angles[run[len(run) // 2]])


def beamwidth(angles: Floats, attenuation: Floats, peak: float) -> float | None:
    """Return the angle between the first points on each side of `peak` that are 3 dB down, or None if there are
    none."""
    min_attenuation = float(np.interp(peak, angles, attenuation, period=360))
    width = 0.0
    for side in (1, -1):
        offsets = (side * (angles - peak)) % 360
        order = np.argsort(offsets)
        offsets = np.append(0, offsets[order])
        levels = np.append(min_attenuation, attenuation[order])
        if not len(beyond := np.flatnonzero(levels >= min_attenuation + 3)):
            return None
        crossing = slice(beyond[0] - 1, beyond[0] + 1)
        width += float(np.interp(min_attenuation + 3, levels[crossing], offsets[crossing]))
    return width


def from_horizon(angles: Floats, attenuation: Floats, origin: str | None, context: Context) -> Floats:
    """Return the vertical angles counted downwards from the front horizon. An `origin` of None is guessed from the
    cut."""
    if guessed := origin is None and counts_from_axis(angles, attenuation):
        context.warn(
            "vertical_from_axis",
            "the vertical cut has nulls at 0° and 180° and peaks near 90° and 270°, so its angle is counted from "
            "straight up; send vertical_origin=horizon if the antenna does point up and down",
        )
    return angles - 90 if guessed or origin == "zenith" else angles


def _warn_of_peak_behind(cuts: TwoCuts, front: Floats, context: Context) -> None:
    """Warn if the vertical cut peaks in its rear half. `front` is the attenuation in the front half, which is used."""
    rear = cuts.vertical[np.abs(wrapped(cuts.vertical_angles)) > 90]
    if (excess_db := round(front.min() - rear.min(initial=np.inf), 9)) > _MAX_REAR_EXCESS_DB:
        context.warn(
            "peak_behind",
            f"the vertical cut peaks {excess_db:.3g} dB higher in its rear half than in the front half, which alone is "
            "used, so the pattern's tilt and gain may be wrong; check vertical_origin, or turn the cut so that the "
            "main lobe faces 0°",
        )


def tabulated(cuts: TwoCuts, direction: str, context: Context) -> dict[str, Any]:
    """Return a `tabulated` pattern in which each cut peaks at 0 dB.

    `direction` is the way in which the file's horizontal angle increases, as seen from above.
    """
    azimuths = wrapped(-cuts.horizontal_angles if direction == "clockwise" else cuts.horizontal_angles)
    order = np.argsort(azimuths)
    below, front = front_half(cuts.vertical_angles, cuts.vertical)
    _warn_of_peak_behind(cuts, front, context)
    return {
        "type": "tabulated",
        "azimuth_deg": azimuths[order] + 0.0,
        "horizontal_db": np.round(cuts.horizontal.min() - cuts.horizontal[order], 10) + 0.0,
        "zenith_deg": np.round(90 + below, 5),
        "vertical_db": np.round(front.min() - front, 10) + 0.0,
        "gain_dbi": round((cuts.gain_dbi or 0.0) - cuts.min_attenuation, 10),
    }
