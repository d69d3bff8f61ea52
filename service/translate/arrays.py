"""This module translates antenna arrays. Validation has already filled in the defaults of each type."""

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
from service.translate.unit_warnings import warn_of_carrier_unit
from service.translate.units import SPEED_OF_LIGHT, linear, wrapped_radians

_NO_ROTATION = Orientation()


def _listed(block: wire.AntennaArray) -> geometry.Geometry:
    if not (listed := block.positions_wavelengths or block.positions_m):
        return replace(geometry.arbitrary(np.zeros((block.ports, 3))), is_placed=False)
    positions = np.array([(p.x, p.y, p.z) for p in listed])
    return geometry.arbitrary(
        positions * (block.carrier_ghz * 1e9 / SPEED_OF_LIGHT) if block.carrier_ghz else positions
    )


# Each type has a function that builds its geometry, the field that a refusal of too many ports names, and the field
# that a refusal of too large an aperture names.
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
    """Return the array that `block` describes, or refuse it if it is past a limit."""
    warn_of_carrier_unit(block.carrier_ghz, f"{field}.carrier_ghz", context)
    build, count_field, aperture_field = _GEOMETRIES[block.type]
    if block.positions_m is not None:
        count_field = aperture_field = "positions_m"
    if block.rows and block.columns:
        count_field = "columns" if block.columns > block.rows else count_field
        height = (block.rows - 1) * (block.vertical_spacing_wavelengths or 0)
        if height > (block.columns - 1) * (block.horizontal_spacing_wavelengths or 0):
            aperture_field = "vertical_spacing_wavelengths"
    context.require(
        f"{field}.{count_field}", block.ports, "ports", "max_ports", "send a smaller array, or split it in parts"
    )
    positions = build(block)
    context.require(
        f"{field}.{aperture_field}",
        positions.aperture,
        "wavelengths of aperture",
        "max_aperture_wavelengths",
        "check the unit of the lengths, or split the array in parts",
    )
    orientation = _NO_ROTATION
    if (rotation := block.orientation) is not None:
        orientation = Orientation(
            wrapped_radians(rotation.bearing_deg),
            wrapped_radians(rotation.downtilt_deg),
            wrapped_radians(rotation.roll_deg),
        )
    polarization = None
    if block.polarized:
        polarization_block = block.polarization or wire.Polarization()
        cross_polar = None if polarization_block.xpr_db is None else linear(-polarization_block.xpr_db)
        polarization = Polarization(tuple(map(wrapped_radians, polarization_block.slants_deg or [0])), cross_polar)
    pattern = pattern_of(block.pattern, f"{field}.pattern", context)
    fields = None if block.fields is None else fields_of(block.fields, f"{field}.fields", context)
    elements = AntennaArray(positions, pattern, orientation, polarization, fields)
    coupled = with_coupling(elements, block.coupling, f"{field}.coupling", context)
    return with_weights(coupled, block.weights, f"{field}.weights", context)
