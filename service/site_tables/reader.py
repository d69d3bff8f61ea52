"""This module turns a site table into the sectors of a request."""

import math
from typing import Any

import numpy as np

from api_schemas.base import quoted
from api_schemas.layouts import Sector
from api_schemas.site_tables import SiteTableQuery
from core.chunks import checkpoint
from core.numerics.arrays import Floats
from core.warnings import named
from service.admission.jobs import Context
from service.http.parsing import validate
from service.http.problems import Refusal
from service.pattern_files.text import FileError, Text
from service.site_tables.doubts import warn_of_carriers, warn_of_labels, warn_of_split_sites
from service.site_tables.labels import OWN_BEARING, Quantity
from service.site_tables.numbers import check_decimal_marks, degrees, metres, power_dbm, refuse_any
from service.site_tables.positions import filled, positions_of
from service.site_tables.table import SiteTable

_QUANTITY_OF_FIELD = {
    "x_m": Quantity.X,
    "y_m": Quantity.Y,
    "height_m": Quantity.HEIGHT,
    "downtilt_deg": Quantity.TILT,
    "electrical_downtilt_deg": Quantity.ELECTRICAL_TILT,
    "mechanical_downtilt_deg": Quantity.MECHANICAL_TILT,
    "tx_power_dbm": Quantity.POWER,
}

_MOST_AZIMUTH_DEG = 720
"""An azimuth beyond two turns is a placeholder such as 999, or is in tenths of a degree."""

_DECIMALS = 10
"""A converted number is rounded to this many decimals, so that 90° less 33.3° is 56.7°."""


def _bearings_deg(table: SiteTable) -> Floats:
    """Return the bearings, which count anticlockwise from east. A compass azimuth counts clockwise from north."""
    angles = filled(table, Quantity.AZIMUTH, degrees(table, Quantity.AZIMUTH))
    message = f"is beyond ±{_MOST_AZIMUTH_DEG}°; write it in degrees, and write 0 for an omnidirectional antenna"
    refuse_any(table, Quantity.AZIMUTH, np.abs(angles) > _MOST_AZIMUTH_DEG, message)
    is_ours = table.label(Quantity.AZIMUTH).lower().split()[0] == OWN_BEARING
    return np.array([math.remainder(angle if is_ours else 90 - angle, 360) for angle in angles])


def _rest_of_total_tilt(table: SiteTable, tilts: dict[str, Floats]) -> dict[str, Floats]:
    """Return the electrical or the mechanical downtilt that the `tilts` lack, as the total less the other kind."""
    kinds = {"electrical_downtilt_deg", "mechanical_downtilt_deg"}
    if kinds <= tilts.keys():
        return {}
    if not kinds & tilts.keys() or "downtilt_deg" in tilts:
        hint = "name the columns of its parts electrical tilt and mechanical tilt, and send at least one of them"
        label = quoted(table.label(Quantity.TOTAL_TILT))
        raise FileError(table.header_line, f"the column {label} does not tell how much of it is mechanical; {hint}")
    (known,), (missing,) = kinds & tilts.keys(), kinds - tilts.keys()
    return {missing: degrees(table, Quantity.TOTAL_TILT) - np.nan_to_num(tilts[known])}


def _optional_columns(table: SiteTable) -> dict[str, Floats]:
    """Return the table's heights, downtilts and powers by their fields, with NaN for an empty cell."""
    tilts = {field: each for field, each in _QUANTITY_OF_FIELD.items() if "downtilt" in field and each in table.columns}
    columns = {field: degrees(table, quantity) for field, quantity in tilts.items()}
    if Quantity.TOTAL_TILT in table.columns:
        columns |= _rest_of_total_tilt(table, columns)
    if Quantity.HEIGHT in table.columns:
        columns["height_m"] = metres(table, Quantity.HEIGHT)
    if Quantity.POWER in table.columns:
        columns["tx_power_dbm"] = power_dbm(table)
    return columns


def _antenna_indices(table: SiteTable) -> dict[str, int]:
    """Return the index of each distinct antenna, in the order of their first use."""
    if Quantity.ANTENNA not in table.columns:
        return {}
    names = table.cells(Quantity.ANTENNA)
    refuse_any(table, Quantity.ANTENNA, np.array([not name for name in names]), "names no antenna; write its name")
    return {name: index for index, name in enumerate(dict.fromkeys(names))}


def _check_sector(table: SiteTable, row: int, sector: dict[str, Any], context: Context) -> None:
    """Refuse the cell that gives a `sector` a value which a request would not take."""
    try:
        validate(Sector, sector, context.limits)
    except Refusal as refusal:
        field, message = refusal.errors[0]
        quantity = _QUANTITY_OF_FIELD[field] if _QUANTITY_OF_FIELD[field] in table.columns else Quantity.TOTAL_TILT
        raise table.error(row, quantity, f"gives a {field} that {message}") from None


def read_site_table(text: Text, query: SiteTableQuery, context: Context) -> dict[str, Any]:
    """Return the answer of /v1/sites/file for the `text` of a file. Raises FileError if it cannot be read."""
    table = SiteTable.of(text)
    context.require("file", len(table.rows), "sectors", "max_list_length", "send one region at a time")
    check_decimal_marks(table)
    points, origin_deg = positions_of(table, query, context)
    numbers = {"x_m": points.real, "y_m": points.imag, "bearing_deg": _bearings_deg(table)}
    numbers |= _optional_columns(table)
    antennas = _antenna_indices(table)
    warn_of_labels(table, context)
    warn_of_carriers(table, points, numbers["bearing_deg"], context)
    warn_of_split_sites(table, points, context)
    sectors = []
    for row, (_, cells) in enumerate(table.rows):
        checkpoint()
        sector: dict[str, Any] = {
            field: round(float(column[row]), _DECIMALS) + 0.0  # which turns -0.0 into 0.0
            for field, column in numbers.items()
            if not math.isnan(column[row])
        }
        _check_sector(table, row, sector, context)
        if antennas:
            sector["array"] = antennas[cells[table.columns[Quantity.ANTENNA]]]
        if Quantity.NAME in table.columns and (name := cells[table.columns[Quantity.NAME]]):
            sector["name"] = name
        sectors.append(sector)
    if lines := table.ignored_lines:
        message = (
            f"there is no number for a position or an azimuth in {named('line', lines)}, so no sector is read there"
        )
        context.warn("rows_ignored", message)
    result = {
        "sectors": sectors,
        "antennas": list(antennas),
        "read_columns": [{"label": table.label(each), "quantity": each.value} for each in table.columns],
        "ignored_columns": list(table.ignored_labels.values()),
    }
    if origin_deg is None:
        return result
    return {**result, "origin": {"latitude_deg": origin_deg[0], "longitude_deg": origin_deg[1]}}
