"""What the samples of a Planet/MSI file say: attenuation, peak, width and tilt."""

import numpy as np

from core.numerics.arrays import Floats
from service.pattern_files.msi.reader import MsiError, MsiFile

_NULL_DB, _PEAK_DB, _NEAR_DEG = 8, 6, 30
"""A null is this far below both lobes. An omni's two lobes differ by its ripple, and move by its electrical tilt."""


def attenuations(file: MsiFile) -> tuple[Floats, Floats]:
    """The two cuts in dB below GAIN. A file without any positive value holds relative gain instead."""
    cuts = (file.horizontal, file.vertical)
    if max(cut.values.max() for cut in cuts) <= 0:
        return -file.horizontal.values, -file.vertical.values
    for cut in cuts:
        if cut.values.min() < -1:
            raise MsiError(
                cut.lines[int(cut.values.argmin())],
                f"{cut.values.min():g} is negative while other values are positive, so they could be gain or "
                "attenuation; write all of them as dB below GAIN",
            )
    return file.horizontal.values, file.vertical.values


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
