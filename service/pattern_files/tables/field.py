"""The complex field of a table that has a row for each direction, from four of its columns."""

from dataclasses import replace

import numpy as np

from core.notices import Notice
from core.numerics.arrays import Complexes
from service.pattern_files.samples import Samples, from_pairs, power_of, scaled_to, with_phase
from service.pattern_files.tables.labels import field_part_in
from service.pattern_files.tables.levels import Level
from service.pattern_files.tables.table import Table
from service.pattern_files.tables.totals import Part, total_of
from service.pattern_files.text import FileError

_CARTESIAN, _POLAR = ("re", "im"), ("mag", "phase")
_BARE_FIELD = Level("rE", "field", "volts", "v")

_MOST_MISMATCH = 0.05
"""Of the peak gain. The field's power and a column of gain differ by less, if they differ only by their rounding."""

_MISMATCH = Notice(
    "field_not_read",
    "the power of the field's columns does not follow the column of gain, so only that is read; "
    "to read the field, leave out the gain",
)


def _columns(table: Table, form: tuple[str, str]) -> dict[int, float | None]:
    """Return the columns of both parts of E_θ and then of E_φ with their scales, or none if one is missing."""
    parts = ((index, field_part_in(label)) for index, label in enumerate(table.labels))
    found = {(each.part, each.component): (index, each.scale) for index, each in parts if each is not None}
    needed = [(part, component) for component in ("theta", "phi") for part in form]
    return dict(found[each] for each in needed) if found.keys() >= set(needed) else {}


def field_in(table: Table) -> Complexes | None:
    """Return E_θ and E_φ in volts, of shape (2, rows), or None unless the table has both as complex numbers."""
    if columns := _columns(table, _CARTESIAN):
        return from_pairs(table.columns(list(columns)).T * np.array(list(columns.values())))
    if not (columns := _columns(table, _POLAR)) or None in columns.values():
        return None
    values = table.columns(list(columns)).T * np.array(list(columns.values()))
    if (is_negative := (values[:, 0::2] < 0).any(axis=1)).any():
        message = "a magnitude is negative; write the field's magnitudes as linear values, and not in dB"
        raise FileError(table.rows[int(is_negative.argmax())].number, message)
    return with_phase(values[:, 0::2], values[:, 1::2])


def refuse_phase_without_unit(table: Table) -> None:
    if None in _columns(table, _POLAR).values():
        cure = "name the unit in the header, such as Etheta_phase_deg"
        raise FileError(table.header.number, f"the phases could be in degrees or in radians; {cure}")


def with_field(gain_parts: list[Part], bare: Samples, line: int) -> Part:
    """Return a bare field as a part, at the level of the table's gain if it has one."""
    assert bare.field is not None
    if not gain_parts:
        return Part(_BARE_FIELD, line, bare.frequency_mhz, bare)
    total = total_of(gain_parts)
    field = scaled_to(bare.field, total.gain)
    if np.abs(power_of(field) - total.gain).max() > _MOST_MISMATCH * total.gain.max():
        samples = replace(total, notices=(_MISMATCH,))
    else:
        samples = replace(total, gain=power_of(field), field=field)
    return Part(gain_parts[0].level._replace(component=""), line, bare.frequency_mhz, samples)
