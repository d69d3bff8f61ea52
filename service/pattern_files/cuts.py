"""Two cuts of attenuation as a tabulated pattern, and what they measure: peak, width and tilt."""

from typing import Any

import numpy as np

from core.numerics.arrays import Floats
from service.admission.jobs import Context
from service.pattern_files.samples import TwoCuts

_NULL_DB, _PEAK_DB, _NEAR_DEG = 8, 6, 30
"""A null is this far below both lobes. An omni's two lobes differ by its ripple, and move by its electrical tilt."""

_MOST_REAR_EXCESS_DB = 1.0
"""The front and the rear lobe of an omni differ by its ripple, which is usually less than this."""


def signed(angles: Floats) -> Floats:
    """From -180 up to 180."""
    return np.round((angles + 180) % 360 - 180, 5)


def counts_from_axis(angles: Floats, attenuation: Floats) -> bool:
    """Whether a vertical cut has nulls at 0° and 180°, and peaks near both 90° and 270°, as no real antenna has."""
    below_peak = attenuation - attenuation.min()
    nulls = np.interp([0, 180], angles, below_peak, period=360)
    lobes = [below_peak[np.abs(signed(angles - side)) <= _NEAR_DEG].min(initial=np.inf) for side in (90, 270)]
    return bool(nulls.min() >= _NULL_DB + max(lobes) and max(lobes) <= _PEAK_DB)


def front_half(angles: Floats, attenuation: Floats) -> tuple[Floats, Floats]:
    """Angles below the horizon, rising from -90 to 90, and the attenuation at each."""
    angles = signed(angles)
    front = np.union1d(angles[np.abs(angles) <= 90], [-90.0, 90.0])
    return front, np.interp(front, angles, attenuation, period=360)


def downtilt(angles: Floats, attenuation: Floats) -> tuple[float, float]:
    """The mean of the tied neighbours of least attenuation, nearest the horizon, and the angle of one of them."""
    lowest = np.flatnonzero(attenuation == attenuation.min())
    runs = np.split(lowest, np.flatnonzero(np.diff(lowest) > 1) + 1)
    run = min(runs, key=lambda each: abs(angles[each].mean()))
    return float(angles[run].mean()), float(angles[run[len(run) // 2]])


def beamwidth(angles: Floats, attenuation: Floats, peak: float) -> float | None:
    """The span between the first points on each side of `peak` that are 3 dB down, if there are any."""
    least = float(np.interp(peak, angles, attenuation, period=360))
    width = 0.0
    for side in (1, -1):
        away = (side * (angles - peak)) % 360
        order = np.argsort(away)
        away, levels = np.append(0, away[order]), np.append(least, attenuation[order])
        if not len(beyond := np.flatnonzero(levels >= least + 3)):
            return None
        around = slice(beyond[0] - 1, beyond[0] + 1)
        width += float(np.interp(least + 3, levels[around], away[around]))
    return width


def from_horizon(angles: Floats, attenuation: Floats, origin: str | None, context: Context) -> Floats:
    """The vertical angles, counted downwards from the front horizon."""
    if guessed := origin is None and counts_from_axis(angles, attenuation):
        context.warn(
            "vertical_from_axis",
            "the vertical cut has nulls at 0° and 180° and peaks near 90° and 270°, so its angle is counted from "
            "straight up; send vertical_origin=horizon if the antenna does point up and down",
        )
    return angles - 90 if guessed or origin == "zenith" else angles


def _note_peak_behind(cuts: TwoCuts, front: Floats, context: Context) -> None:
    """`front` holds the attenuations in the front half of the vertical cut, which is the half that is used."""
    rear = cuts.vertical[np.abs(signed(cuts.vertical_angles)) > 90]
    if (excess_db := round(front.min() - rear.min(initial=np.inf), 9)) > _MOST_REAR_EXCESS_DB:
        context.warn(
            "peak_behind",
            f"the vertical cut peaks {excess_db:.3g} dB higher in its rear half than in the front half, which alone is "
            "used, so the pattern's tilt and gain may be wrong; check vertical_origin, or turn the cut so that the "
            "main lobe faces 0°",
        )


def tabulated(cuts: TwoCuts, direction: str, context: Context) -> dict[str, Any]:
    """Each cut peaks at 0 dB. `direction` is the way that the horizontal angle runs, seen from above."""
    azimuths = signed(-cuts.horizontal_angles if direction == "clockwise" else cuts.horizontal_angles)
    order, (below, front) = np.argsort(azimuths), front_half(cuts.vertical_angles, cuts.vertical)
    _note_peak_behind(cuts, front, context)
    return {
        "type": "tabulated",
        "azimuth_deg": azimuths[order] + 0.0,
        "horizontal_db": np.round(cuts.horizontal.min() - cuts.horizontal[order], 10) + 0.0,
        "zenith_deg": np.round(90 + below, 5),
        "vertical_db": np.round(front.min() - front, 10) + 0.0,
        "gain_dbi": round((cuts.gain_dbi or 0.0) - cuts.least, 10),
    }
