"""Arrays and patterns. A table has a row for each type; validation has filled in the fields that the row reads."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from api_schemas import arrays as wire
from core.antenna import geometry, patterns
from core.antenna.array import AntennaArray, Polarization
from core.antenna.cuts import NEPERS_PER_DB, Sampled
from core.antenna.orientation import Orientation
from service.admission.jobs import Context
from service.translate.units import linear, radians_or_none, turn

_UNTURNED = Orientation()
_SPEED_OF_LIGHT = 299_792_458


def _tabulated(block: Any) -> patterns.Pattern:
    return patterns.Pattern(
        Sampled(np.radians(block.azimuth_deg), np.array(block.horizontal_db) * NEPERS_PER_DB, horizontal=True),
        Sampled(np.radians(block.zenith_deg), np.array(block.vertical_db) * NEPERS_PER_DB, horizontal=False),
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
}


def _listed(block: wire.AntennaArray) -> geometry.Geometry:
    positions = np.array([(p.x, p.y, p.z) for p in block.positions_wavelengths or block.positions_m or ()])
    return geometry.arbitrary(
        positions * (block.carrier_ghz * 1e9 / _SPEED_OF_LIGHT) if block.carrier_ghz else positions
    )


# The geometry, and the fields that a refusal of its count or of its aperture names.
_GEOMETRIES: dict[str, tuple[Callable[[Any], geometry.Geometry], str, str]] = {
    "ula": (
        lambda block: geometry.linear(block.elements, block.spacing_wavelengths, block.axis),
        "elements",
        "spacing_wavelengths",
    ),
    "upa": (
        lambda block: geometry.planar(
            block.rows, block.columns, block.horizontal_spacing_wavelengths, block.vertical_spacing_wavelengths
        ),
        "rows",
        "horizontal_spacing_wavelengths",
    ),
    "uca": (
        lambda block: geometry.circular(block.elements, block.radius_wavelengths),
        "elements",
        "radius_wavelengths",
    ),
    "custom": (_listed, "positions_wavelengths", "positions_wavelengths"),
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
        if (levels := getattr(block, name)) and max(levels) > 3:
            context.warn(
                "cut_above_zero",
                f"{field}.{name} reaches +{max(levels):g} dB and is taken as gain; if it is attenuation, negate it",
            )
    return _PATTERNS[block.type](block)


def array_of(block: wire.AntennaArray, field: str, context: Context) -> AntennaArray:
    """The array, unless it is past a limit."""
    build, count, extent = _GEOMETRIES[block.type]
    if block.positions_m is not None:
        count = extent = "positions_m"
    if block.rows and block.columns:
        count = "columns" if block.columns > block.rows else count
        height = (block.rows - 1) * (block.vertical_spacing_wavelengths or 0)
        if height > (block.columns - 1) * (block.horizontal_spacing_wavelengths or 0):
            extent = "vertical_spacing_wavelengths"
    context.require(f"{field}.{count}", block.ports, "ports", "max_ports", "send a smaller array, or split it in parts")
    positions = build(block)
    context.require(
        f"{field}.{extent}",
        positions.aperture,
        "wavelengths of aperture",
        "max_aperture_wavelengths",
        "check the unit of the lengths, or split the array in parts",
    )
    orientation, polarization = _UNTURNED, None
    if (turned := block.orientation) is not None:
        orientation = Orientation(turn(turned.bearing_deg), turn(turned.downtilt_deg), turn(turned.roll_deg))
    if (slanted := block.polarization) is not None:
        cross_polar = None if slanted.xpr_db is None else linear(-slanted.xpr_db)
        polarization = Polarization(tuple(map(turn, slanted.slants_deg)), cross_polar)
    return AntennaArray(positions, pattern_of(block.pattern, f"{field}.pattern", context), orientation, polarization)
