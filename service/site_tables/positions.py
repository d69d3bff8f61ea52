"""This module reads the positions of a site table's sectors, as points x + iy on a plane in metres."""

import math
from typing import NamedTuple

import numpy as np

from api_schemas.base import quoted
from api_schemas.site_tables import SiteTableQuery
from core.deployment.geodesy import Geodetic, farthest_pair
from core.numerics.arrays import Complexes, Floats
from service.admission.jobs import Context
from service.http.problems import Refusal
from service.pattern_files.text import FileError
from service.site_tables.labels import Quantity, words_of
from service.site_tables.numbers import degrees, metres, refuse_any
from service.site_tables.table import SiteTable

_WIDEST_NETWORK = 500e3
"""Sites more than this many metres apart are a mistake. At half of it from the origin, the plane is 0.1% short."""

_MOST_CONVERGENCE_DEG = 1.0
"""An azimuth that is this far off moves the gain at the edge of a sector of 65° by a third of a dB."""

_NARROWEST_NETWORK = 2.0
"""Several sites within this many metres of each other more likely have their positions in degrees."""

_OTHER_HEMISPHERE = {Quantity.LATITUDE: {"s", "south"}, Quantity.LONGITUDE: {"w", "west"}}
_HEMISPHERE_LABELS = {"ns", "sn", "ew", "we", "hemisphere"}
_SWAPPED = "check whether the two columns of the position are swapped"


class Positions(NamedTuple):
    points: Complexes
    """The position of each row. Shape (rows,)."""
    origin_deg: tuple[float, float] | None
    """The latitude and the longitude of the point 0, if the table has latitudes."""


def filled(table: SiteTable, quantity: Quantity, values: Floats) -> Floats:
    """Return the `values` of a column, after refusing an empty cell."""
    refuse_any(table, quantity, np.isnan(values), f"leaves the sector with no {quantity}; write one, or remove the row")
    return values


def _check_distance(table: SiteTable, rows: tuple[int, int], distance: float) -> None:
    if distance > _WIDEST_NETWORK:
        first, second = (table.rows[row].line for row in rows)
        raise FileError(
            second,
            f"this site is {distance / 1e3:.0f} km from that of line {first}, but a network may span only "
            f"{_WIDEST_NETWORK / 1e3:g} km; {_SWAPPED} in one of these rows, or send one region at a time",
        )


def _checked_span(table: SiteTable, points: Complexes) -> float:
    """Return the largest distance between two of the `points`, after refusing one that is too large."""
    first, second = farthest_pair(points)
    _check_distance(table, (first, second), span := abs(points[first] - points[second]))
    return float(span)


def _angles(table: SiteTable, quantity: Quantity, largest_deg: float) -> Floats:
    """Return the latitudes or the longitudes in radians."""
    words = set(words_of(label := table.label(quantity)))
    if words & _OTHER_HEMISPHERE[quantity] and not words & {"n", "north", "e", "east"}:
        hint = f"write south and west as negative numbers, and name it {quantity}"
        raise FileError(table.header_line, f"the column {quoted(label)} may count the other way; {hint}")
    values = filled(table, quantity, degrees(table, quantity))
    for other, cells in table.unread_columns():
        if "".join(words_of(other)) in _HEMISPHERE_LABELS:
            is_other = np.array([cell.lower() in _OTHER_HEMISPHERE[quantity] for cell in cells])
            message = f"lacks the sign that the column {quoted(other)} gives it; write it as a negative number"
            refuse_any(table, quantity, is_other & (values > 0), message)
    message = f"is a {quantity} beyond ±{largest_deg:g}°; write decimal degrees, and {_SWAPPED}"
    refuse_any(table, quantity, np.abs(values) > largest_deg, message)
    return np.radians(values)


def _warn_of_convergence(sites: Geodetic, origin: Geodetic, context: Context) -> None:
    if (angle_deg := math.degrees(np.abs(sites.meridian_convergence(origin)).max())) > _MOST_CONVERGENCE_DEG:
        context.warn(
            "outside_model_range",
            f"the azimuths are taken to count from +y, but true north is up to {angle_deg:.2g}° from it at the "
            "farthest sites; send a smaller region, with the origin in its middle",
        )


def _geodetic_positions(table: SiteTable, query: SiteTableQuery, context: Context) -> Positions:
    sites = Geodetic(_angles(table, Quantity.LATITUDE, 90), _angles(table, Quantity.LONGITUDE, 360))
    from_first = sites.distance_from(Geodetic(sites.latitude[:1], sites.longitude[:1]))
    _check_distance(table, (0, int(from_first.argmax())), from_first.max())  # the plane would hide the far side
    latitude_deg, longitude_deg = query.origin_latitude_deg, query.origin_longitude_deg
    if latitude_deg is None or longitude_deg is None:
        latitude_deg, longitude_deg = (round(math.degrees(angle[0]), 12) for angle in sites.mean())
    origin = Geodetic(np.radians([latitude_deg]), np.radians([longitude_deg]))
    points = sites.on_tangent_plane(origin)
    _checked_span(table, points)
    if (distance := sites.distance_from(origin).max()) > _WIDEST_NETWORK:
        message = f"the origin is {distance / 1e3:.0f} km from a site; {_SWAPPED}, or send an origin among the sites"
        raise Refusal("origin_latitude_deg", message)
    _warn_of_convergence(sites, origin, context)
    return Positions(points, (latitude_deg, longitude_deg))


def positions_of(table: SiteTable, query: SiteTableQuery, context: Context) -> Positions:
    if Quantity.LATITUDE in table.columns:
        return _geodetic_positions(table, query, context)
    if query.origin_latitude_deg is not None:
        raise Refusal("origin_latitude_deg", "goes only with a table of latitudes and longitudes; leave it out")
    x, y = (filled(table, axis, metres(table, axis)) for axis in (Quantity.X, Quantity.Y))
    if 0 < (span := _checked_span(table, x + 1j * y)) < _NARROWEST_NETWORK:
        hint = "if x and y are in degrees, name them longitude and latitude"
        context.warn("unit_looks_wrong", f"all the sites lie within {span:.2g} m of each other; {hint}")
    return Positions(x + 1j * y, None)
