"""Whether an end of a link looks away from its paths, which gives a rate that is right and far too low."""

import math

import numpy as np

from core.antenna.array import AntennaArray
from core.antenna.fields import PortFields
from core.antenna.patterns import Pattern
from core.chunks import chunks
from core.warnings import ResultWarning

_FACING_AWAY = 10 ** (-20 / 10) * (1 + 1e-5)
"""An end faces away at 20 dB below its peak. The margin includes a pattern that is capped at exactly that."""

_SUBARRAY_ZENITHS = np.linspace(0, math.pi, 721)
_SAMPLES_PER_ORDER, _LEAST_STEPS = 2, 18
"""A field's peak is looked for on a grid this fine, which meets its lobes within a fraction of a dB."""


def _pattern_peak(pattern: Pattern) -> float:
    if pattern.subarray is not None:  # steered away from its element's peak, it has less than their product
        zeniths = np.append(_SUBARRAY_ZENITHS, pattern.zenith_edges)
        return pattern.gain * float(pattern.relative_gain(zeniths, np.zeros(len(zeniths))).max())
    level = sum(cut.highest for cut in pattern.all_cuts)
    return pattern.gain * math.exp(level if pattern.floor is None else max(level, pattern.floor))


def _fields_peak(fields: PortFields) -> float:
    """Return the peak of the ports' mean power."""
    zenith_steps, azimuth_steps = (max(_LEAST_STEPS, _SAMPLES_PER_ORDER * order) for order in fields.orders)
    grid = np.linspace(0, math.pi, zenith_steps + 1), np.arange(2 * azimuth_steps) * math.pi / azimuth_steps
    ports = (PortFields(fields.series[port]).on_grid(*grid) for port in chunks(len(fields), 1))
    return float(np.max(sum((np.abs(port) ** 2).sum(axis=(0, 1)) for port in ports))) / len(fields)


def facing_warnings(end: str, array: AntennaArray, received: float, arriving: float) -> tuple[ResultWarning, ...]:
    """Return the warning that an `end` faces away, or nothing.

    `received` is a port's mean power in both polarisations, and `arriving` is what an isotropic port would get.
    """
    if array.fields is None and not array.pattern.all_cuts:  # isotropic
        return ()
    peak = _pattern_peak(array.pattern) if array.fields is None else _fields_peak(array.fields)
    if not peak * arriving > 0 or (share := received / (peak * arriving)) > _FACING_AWAY:
        return ()
    amount = f"{-10 * math.log10(share):.0f} dB" if share > 1e-30 else "over 300 dB"
    message = (
        f"the paths at the {end} meet its pattern {amount} below the peak, so it may face away from them; check the "
        "orientation of its array and the tilt of its pattern. At the MS, CDL-D and CDL-E need a bearing_deg of 180"
    )
    return (ResultWarning("facing_away", message),)
