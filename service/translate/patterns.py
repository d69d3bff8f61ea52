"""This module translates patterns and far fields. Validation has already filled in the defaults of each type."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from api_schemas import patterns as wire
from core.antenna import patterns
from core.antenna.cuts import NEPERS_PER_DB, Sampled
from core.antenna.elements import Dipole
from core.antenna.fields import PortFields, series_of
from service.admission.jobs import Context
from service.http.problems import Refusal
from service.translate.matrices import complex_of
from service.translate.units import linear, radians_or_none, wrapped_radians

_UNDERSAMPLED = 1e-3
"""A port's field counts as undersampled if more than this share of its power is in its two highest orders."""

_STRONGEST_FIELD = 1e5
"""This amplitude is a gain of 100 dBi, which is also the limit for a pattern."""

_CLOSING_COLUMN_TOLERANCE = 0.12
"""A last column that repeats the first azimuth may differ from the first column by this share of the peak."""

_MAX_CUT_DB = 3
"""A relative cut should peak at 0 dB. One that rises above this is probably attenuation, with the wrong sign."""


def _cut(angles: list[float] | None, levels: list[float], horizontal: bool) -> Sampled | None:
    return None if angles is None else Sampled(np.radians(angles), np.array(levels) * NEPERS_PER_DB, horizontal)


def _tabulated(block: Any) -> patterns.Pattern:
    return patterns.Pattern(
        _cut(block.azimuth_deg, block.horizontal_db, horizontal=True),
        _cut(block.zenith_deg, block.vertical_db, horizontal=False),
        None if block.max_attenuation_db is None else -block.max_attenuation_db * NEPERS_PER_DB,
        gain=linear(block.gain_dbi),
    )


_PATTERNS: dict[str, Callable[[Any], patterns.Pattern]] = {
    "isotropic": lambda _: patterns.Pattern(),
    "parabolic": lambda block: patterns.parabolic(
        radians_or_none(block.horizontal_beamwidth_deg),
        radians_or_none(block.vertical_beamwidth_deg),
        math.radians(block.downtilt_deg),
        block.gain_dbi,
        block.max_attenuation_db,
    ),
    "itu_m2135": lambda block: patterns.itu_m2135(math.radians(block.downtilt_deg)),
    "tr38901": lambda block: patterns.tr38901(
        block.subarray_elements, block.subarray_spacing_wavelengths, math.radians(block.downtilt_deg)
    ),
    "tabulated": _tabulated,
    "dipole": lambda block: patterns.Pattern(vertical=Dipole(block.length_wavelengths)),
    "cosine": lambda block: patterns.cosine(block.azimuth_exponent, block.zenith_exponent, linear(block.gain_dbi)),
    "sphere": lambda block: patterns.sphere(
        np.radians(block.zenith_deg), np.radians(block.azimuth_deg), 10 ** (np.array(block.samples_dbi) / 10)
    ),
}


def pattern_of(block: wire.AntennaPattern | None, field: str, context: Context) -> patterns.Pattern:
    if block is None:
        return patterns.Pattern()
    if block.downtilt_deg and not block.steerable:
        context.warn(
            "downtilt_ignored",
            f"{field}.downtilt_deg has nothing to steer without a vertical_beamwidth_deg or several "
            "subarray_elements; for a mechanical tilt, use the array's orientation",
        )
    for name in ("horizontal_db", "vertical_db"):
        if (levels := getattr(block, name)) and max(levels) > _MAX_CUT_DB:
            context.warn(
                "cut_above_zero",
                f"{field}.{name} reaches +{max(levels):g} dB and is taken as gain; if it is attenuation, negate it",
            )
    return _PATTERNS[block.type](block)


def fields_of(blocks: list[wire.PortField], field: str, context: Context) -> PortFields:
    """Return the far fields of the ports as Fourier series."""
    port_series = []
    for index, block in enumerate(blocks):
        name = f"{field}.{index}"
        samples = np.array([complex_of(block.theta), complex_of(block.phi)])
        if (peak := np.abs(samples).max()) > _STRONGEST_FIELD:
            raise Refusal(name, f"reaches {peak:.3g}; scale it so that abs(theta)² + abs(phi)² is the linear gain")
        closing_error = np.abs(samples[..., block.azimuth_count :] - samples[..., :1]).max(initial=0)
        if closing_error > _CLOSING_COLUMN_TOLERANCE * peak:
            raise Refusal(name, "its closing column differs from its first, in the same direction; correct or drop it")
        series, highest = series_of(samples[..., : block.azimuth_count], wrapped_radians(block.azimuth_deg[0]))
        if highest > _UNDERSAMPLED:
            context.warn(
                "pattern_undersampled",
                f"{name} has {highest:.1%} of its power in its two highest orders, so its values between samples are "
                "uncertain; export it in finer steps, over the whole sphere, or with its phase referred to the element",
            )
        port_series.append(series)
    return PortFields(tuple(port_series))
