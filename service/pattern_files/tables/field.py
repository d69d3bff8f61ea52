"""This module reads the complex field from four columns of a table that has a row for each direction."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from core.numerics.arrays import Complexes
from core.warnings import ResultWarning
from service.pattern_files.samples import PatternSamples, from_pairs, power_of, scaled_to, with_phase
from service.pattern_files.tables.labels import field_part_in
from service.pattern_files.tables.levels import Level
from service.pattern_files.tables.table import Table
from service.pattern_files.tables.totals import LevelSamples, total_of
from service.pattern_files.text import FileError

_CARTESIAN = "re", "im"
_POLAR = "mag", "phase"
_POLAR_IN_DB = "db", "phase"
_FORMS = _CARTESIAN, _POLAR, _POLAR_IN_DB
"""Each form names the two columns that give one component as a complex number."""

_FIELD_IN_VOLTS = Level("rE", "field", "volts", "v")

_MAX_MISMATCH = 0.05
"""The field's power may differ from a column of gain by this share of the peak, which covers their rounding."""

_MISMATCH = ResultWarning(
    "field_not_read",
    "the power of the field's columns does not follow the column of gain, so only that is read; "
    "to read the field, leave out the gain",
)


def _field_of(table: Table, form: tuple[str, str], columns: list[tuple[int, float | None]]) -> Complexes:
    """Return the field from the columns of both parts of E_θ and then of E_φ, each with its scale."""
    indices, scales = zip(*columns, strict=True)
    if None in scales:
        hint = "name the unit in the header, such as Etheta_phase_deg"
        raise FileError(table.header.number, f"the phases could be in degrees or in radians; {hint}")
    values = table.columns(indices).T * scales
    if form == _CARTESIAN:
        return from_pairs(values)
    magnitudes = 10 ** (values[:, 0::2] / 20) if form == _POLAR_IN_DB else values[:, 0::2]
    if (is_negative := (magnitudes < 0).any(axis=1)).any():
        message = "a magnitude is negative; if it is in dB, say so in the header, such as Etheta_mag_db"
        raise FileError(table.rows[int(is_negative.argmax())].number, message)
    return with_phase(magnitudes, values[:, 1::2])


def field_in(table: Table) -> Complexes | None:
    """Return E_θ and E_φ in volts, of shape (2, rows), or None if the table has no complex field."""
    columns: dict[tuple[str, str], list[tuple[int, float | None]]] = defaultdict(list)
    for index, label in enumerate(table.labels):
        if (named := field_part_in(label)) is not None:
            columns[named.part, named.component].append((index, named.scale))
    for form in _FORMS:
        candidates = [columns.get((part, component), []) for component in ("theta", "phi") for part in form]
        if all(candidates):
            if max(map(len, candidates)) > 1:
                hint = "send a file for each port and frequency, or give the rows a column `port` or `frequency_mhz`"
                raise FileError(table.header.number, f"the field's columns appear more than once; {hint}")
            return _field_of(table, form, [matches[0] for matches in candidates])
    if any(part == "im" for part, _ in columns):
        hint = "send Etheta_re, Etheta_im, Ephi_re and Ephi_im, with zeros for a component that the antenna lacks"
        raise FileError(table.header.number, f"a column of the complex field is missing; {hint}")
    return None


def with_field(gains: list[LevelSamples], in_volts: PatternSamples, line: int) -> LevelSamples:
    """Return the samples of a field in volts. If the table has `gains`, the field is scaled to match their total."""
    assert in_volts.field is not None
    if not gains:
        return LevelSamples(_FIELD_IN_VOLTS, line, in_volts.frequency_mhz, in_volts)
    total = total_of(gains)
    field = scaled_to(in_volts.field, total.gain)
    if np.abs(power_of(field) - total.gain).max() > _MAX_MISMATCH * total.gain.max():
        samples = replace(total, warnings=(*total.warnings, _MISMATCH))
    else:
        samples = replace(total, gain=power_of(field), field=field)
    return LevelSamples(gains[0].level._replace(component=""), line, in_volts.frequency_mhz, samples)
