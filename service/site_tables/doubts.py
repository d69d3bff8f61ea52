"""This module warns of a site table that can be read, but that may not mean what the model takes it to mean."""

from collections import Counter

import numpy as np
from scipy.spatial import KDTree

from api_schemas.base import quoted
from core.numerics.arrays import Complexes, Floats
from service.admission.jobs import Context
from service.site_tables.labels import Quantity, words_of
from service.site_tables.table import SiteTable

_OTHER_MEANINGS = {
    Quantity.POWER: (
        "a sector's whole power before the antenna's gain",
        {"eirp", "erp", "radiated", "rs", "epre", "pilot", "cpich", "reference", "per", "port", "branch"},
    ),
    Quantity.HEIGHT: (
        "the antenna's height above the ground",
        {"building", "roof", "rooftop", "tower", "mast", "structure", "site"},
    ),
}
"""What a column is read as, and the words in its label that suggest something else."""

_CARRIER_WORDS = {"band", "carrier", "frequency", "freq", "arfcn", "earfcn", "uarfcn", "nrarfcn"}
_ONE_CARRIER = "all sectors are taken to be on one carrier and to interfere, so send the rows of one carrier at a time"

_SAME_POSITION, _SAME_MAST = 1e-3, 10.0
"""Sectors share their site within the first of these distances in metres. Within the second, they likely should."""


def warn_of_labels(table: SiteTable, context: Context) -> None:
    for quantity, (meaning, other_words) in _OTHER_MEANINGS.items():
        if quantity in table.columns and not other_words.isdisjoint(words_of(label := table.label(quantity))):
            message = f"the column {quoted(label)} is read as {meaning}; if it is not that, convert or remove it"
            context.warn("column_chosen", message)


def warn_of_carriers(table: SiteTable, points: Complexes, bearings_deg: Floats, context: Context) -> None:
    """Warn if a column names several carriers, or else if two rows have the same position and bearing."""
    for label, cells in table.unread_columns():
        if not _CARRIER_WORDS.isdisjoint(words_of(label)) and len(set(cells) - {""}) > 1:
            context.warn("carrier_differs", f"the column {quoted(label)} has several values; {_ONE_CARRIER}")
            return
    aims = list(zip(points.tolist(), (bearings_deg % 360).tolist(), strict=True))
    aim, count = Counter(aims).most_common(1)[0]
    if count > 1:
        first, second, *_ = (row.line for row, each in zip(table.rows, aims, strict=True) if each == aim)
        message = f"the lines {first} and {second} have the same position and azimuth, as two carriers would"
        context.warn("carrier_differs", f"{message}; {_ONE_CARRIER}")


def warn_of_split_sites(table: SiteTable, points: Complexes, context: Context) -> None:
    """Warn of two positions that are nearly the same, since each site has its own shadowing and line of sight."""
    rounded = np.round(np.column_stack([points.real, points.imag]) / _SAME_POSITION) * _SAME_POSITION
    sites, rows = np.unique(rounded, axis=0, return_index=True)
    second_nearest = KDTree(sites).query(sites, [2])  # the nearest is the site itself
    distances, neighbours = np.ravel(second_nearest[0]), np.ravel(second_nearest[1])
    closest = distances.argmin()
    if (distance := distances[closest]) < _SAME_MAST:
        first, second = sorted(table.rows[rows[site]].line for site in (closest, neighbours[closest]))
        context.warn(
            "sites_nearly_coincide",
            f"the sectors of the lines {first} and {second} are {distance:.2g} m apart, so they are two sites, each "
            "with its own shadowing and line of sight; give all the sectors of one mast or roof the same position",
        )
