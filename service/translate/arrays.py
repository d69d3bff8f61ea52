"""Arrays. A table has a row for each type; validation has filled in the fields that the row reads."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from api_schemas import arrays as wire
from core.antenna import geometry
from core.antenna.array import AntennaArray, Polarization
from core.antenna.orientation import Orientation
from service.admission.jobs import Context
from service.translate.apertures import with_coupling, with_weights
from service.translate.patterns import fields_of, pattern_of
from service.translate.unit_slips import note_carrier
from service.translate.units import SPEED_OF_LIGHT, linear, turn

_UNTURNED = Orientation()


def _listed(block: wire.AntennaArray) -> geometry.Geometry:
    if not (listed := block.positions_wavelengths or block.positions_m):
        return replace(geometry.arbitrary(np.zeros((block.ports, 3))), is_placed=False)
    positions = np.array([(p.x, p.y, p.z) for p in listed])
    return geometry.arbitrary(
        positions * (block.carrier_ghz * 1e9 / SPEED_OF_LIGHT) if block.carrier_ghz else positions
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


def array_of(block: wire.AntennaArray, field: str, context: Context) -> AntennaArray:
    """The array, unless it is past a limit."""
    note_carrier(block.carrier_ghz, f"{field}.carrier_ghz", context)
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
    if block.polarized:
        slanted = block.polarization or wire.Polarization()
        cross_polar = None if slanted.xpr_db is None else linear(-slanted.xpr_db)
        polarization = Polarization(tuple(map(turn, slanted.slants_deg or [0])), cross_polar)
    pattern = pattern_of(block.pattern, f"{field}.pattern", context)
    fields = None if block.fields is None else fields_of(block.fields, f"{field}.fields", context)
    elements = AntennaArray(positions, pattern, orientation, polarization, fields)
    coupled = with_coupling(elements, block.coupling, f"{field}.coupling", context)
    return with_weights(coupled, block.weights, f"{field}.weights", context)
