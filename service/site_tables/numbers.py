"""This module reads the columns of numbers of a site table, in the units of the API. An empty cell gives NaN."""

import math
import re

import numpy as np

from api_schemas.base import quoted
from core.chunks import checkpoint
from core.numerics.arrays import Bools, Floats
from service.pattern_files.text import FileError
from service.site_tables.labels import (
    DBM_OF_ZERO_DB,
    DEGREES_PER_UNIT,
    METRES_PER_UNIT,
    MILLIWATTS_PER_UNIT,
    TEXTS,
    Quantity,
    has_unread_unit,
    unit_in,
)
from service.site_tables.table import SiteTable, cell_number

_MAY_BE_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}")
"""A number such as 590,175 has either a decimal mark or a thousands separator."""

_LARGEST = 1e15
"""No column holds a larger number in any unit. Below this, no conversion overflows."""


def refuse_any(table: SiteTable, quantity: Quantity, faulty: Bools, message: str) -> None:
    """Raise the error of the first cell of a column that `faulty` marks, if there is one."""
    if faulty.any():
        raise table.error(int(faulty.argmax()), quantity, message)


def _numbers(table: SiteTable, quantity: Quantity, hint: str) -> Floats:
    if has_unread_unit(label := table.label(quantity)):
        message = f"the column {quoted(label)} has a unit that is not read; convert it to degrees, metres or dBm"
        raise FileError(table.header_line, message)
    values = np.full(len(table.rows), math.nan)
    for row, cell in enumerate(table.cells(quantity)):
        checkpoint()
        if cell:
            if (number := cell_number(cell)) is None or abs(number) > _LARGEST:
                raise table.error(row, quantity, f"cannot be read as a number; {hint}")
            values[row] = number
    return values


def _may_reach_thousands(table: SiteTable, quantity: Quantity) -> bool:
    is_linear_power = quantity is Quantity.POWER and unit_in(table.label(quantity), DBM_OF_ZERO_DB) is None
    return is_linear_power or quantity in (Quantity.X, Quantity.Y)


def check_decimal_marks(table: SiteTable) -> None:
    """Refuse a number whose mark may separate thousands, unless the table's other numbers show that it is decimal."""
    decimal_marks: set[str] = set()
    unclear = {}
    for quantity in table.columns.keys() - TEXTS:
        may_reach_thousands = _may_reach_thousands(table, quantity)
        for row, cell in enumerate(table.cells(quantity)):
            if may_reach_thousands and (match := _MAY_BE_THOUSANDS.fullmatch(cell)):
                unclear[row, quantity] = match[1]
            elif cell_number(cell) is not None:
                decimal_marks |= {".", ","} & set(cell)
        checkpoint()
    for (row, quantity), mark in sorted(unclear.items()):
        if mark not in (decimal_marks or {"."}):
            hint = "write it with no thousands separator, and with the decimal mark of the other numbers"
            raise table.error(row, quantity, f"may have a decimal mark or a thousands separator; {hint}")


def degrees(table: SiteTable, quantity: Quantity) -> Floats:
    scale = unit_in(table.label(quantity), DEGREES_PER_UNIT) or 1.0
    return scale * _numbers(table, quantity, "write it in decimal degrees, such as -28.54")


def metres(table: SiteTable, quantity: Quantity) -> Floats:
    label = table.label(quantity)
    if unit_in(label, DEGREES_PER_UNIT):
        hint = "send it in metres, or name the columns of a position in degrees latitude and longitude"
        raise FileError(table.header_line, f"the column {quoted(label)} is an angle, not the {quantity}; {hint}")
    scale = unit_in(label, METRES_PER_UNIT) or 1.0
    return scale * _numbers(table, quantity, "write one plain number, and put its unit in the column's label")


def power_dbm(table: SiteTable) -> Floats:
    label = table.label(Quantity.POWER)
    zero_db, milliwatts = unit_in(label, DBM_OF_ZERO_DB), unit_in(label, MILLIWATTS_PER_UNIT)
    if (zero_db is None) == (milliwatts is None):
        hint = 'name it "power (dBm)" or "power (W)"'
        raise FileError(table.header_line, f"the column {quoted(label)} does not tell the unit of the power; {hint}")
    values = _numbers(table, Quantity.POWER, "write one plain number, in the unit of the column's label")
    if milliwatts is None:
        return values + (zero_db or 0.0)
    refuse_any(table, Quantity.POWER, values <= 0, "is no power; remove the row if the sector is switched off")
    return np.asarray(10 * np.log10(milliwatts * values))
