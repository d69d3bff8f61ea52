"""This module reads a table in the long format, which has a row for each direction."""

from collections.abc import Iterator

import numpy as np

from api_schemas.base import quoted
from core.chunks import checkpoint
from core.numerics.arrays import Complexes, Floats, Integers
from core.warnings import ResultWarning
from service.pattern_files.samples import PatternSamples, power_of
from service.pattern_files.tables.field import field_in, with_field
from service.pattern_files.tables.labels import angle_columns, angle_in, frequency_unit_in, is_port
from service.pattern_files.tables.levels import Level
from service.pattern_files.tables.table import Table
from service.pattern_files.tables.totals import LevelSamples, best_choices
from service.pattern_files.tables.words import name_several_patterns
from service.pattern_files.text import FileError, megahertz, number_in


def _set_columns(table: Table) -> dict[str, int]:
    """Return the columns that tell one set of rows from another: `frequency`, and `port` if it holds numbers."""
    columns = {}
    first_row = table.rows[0].cells() if table.rows else []
    for index, label in enumerate(table.labels):
        if frequency_unit_in(label) is not None:
            columns["frequency"] = index
        elif is_port(label) and index < len(first_row) and number_in(first_row[index]) is not None:
            columns["port"] = index
    return columns


def _sets(table: Table, set_columns: dict[str, int], values: Floats) -> Iterator[tuple[float | None, Integers]]:
    """Yield the frequency and the row indices of each set. `values` has a row for each of the `set_columns`."""
    columns = dict(zip(set_columns, values, strict=True))
    same = np.zeros(len(table.rows))
    frequencies, ports = columns.get("frequency", same), columns.get("port", same)
    unit = frequency_unit_in(table.labels[set_columns["frequency"]]) if "frequency" in set_columns else ""
    if not unit and (frequencies != frequencies[0]).any():
        message = "the frequencies have no unit; name it in the header, such as frequency_mhz"
        raise FileError(table.header.number, message)
    order = np.lexsort((ports, frequencies))
    for members in np.split(order, 1 + np.flatnonzero(np.diff([frequencies[order], ports[order]]).any(axis=0))):
        checkpoint()
        yield megahertz(float(frequencies[members[0]]), unit or "") or table.frequency_mhz, members


def _is_constant(table: Table, column: int, set_columns: dict[str, int]) -> bool:
    """Return whether a column has one value for all the directions of each frequency and port."""
    first_cells: dict[tuple[str | None, ...], str | None] = {}
    for row in table.rows:
        checkpoint()
        cells = dict(enumerate(row.cells()))
        if first_cells.setdefault(tuple(map(cells.get, set_columns.values())), cells.get(column)) != cells.get(column):
            return False
    return True


def _levels(table: Table, set_columns: dict[str, int]) -> list[Level]:
    """Return what each column holds.

    If there are other levels, a guessed gain that is the same in every direction is not a pattern. It may be the gain
    of the probe.
    """
    levels = [
        Level("", "other") if angle_in(label) or index in set_columns.values() else table.level(label)
        for index, label in enumerate(table.labels)
    ]
    if sum(bool(level.label) for level in levels) == 1:
        return levels
    return [
        level.not_understood() if level.guessed and _is_constant(table, index, set_columns) else level
        for index, level in enumerate(levels)
    ]


def _wanted(table: Table, levels: list[Level], has_field: bool) -> list[int]:
    """Return the columns of the total gain, or else those of components whose partners may be in another table."""
    choices = best_choices(levels)
    if has_field and not (choices and levels[choices[0][0]].kind == "gain"):
        return []
    if len(choices) > 1:
        first, second = (choice[0] + 1 for choice in choices[:2])
        raise FileError(table.header.number, f"columns {first} and {second} could both be the gain; keep one")
    if name_several_patterns([level.label for level in levels if level.kind != "other" and not level.guessed]):
        hint = "send a file for each, or give the rows a column `port` or `frequency_mhz`"
        raise FileError(table.header.number, f"the columns are of several ports or frequencies; {hint}")
    if choices:
        return list(choices[0])
    return [index for index, level in enumerate(levels) if level.component or level.guessed]


def _field_or_warning(table: Table, levels: list[Level]) -> tuple[Complexes | None, tuple[ResultWarning, ...]]:
    """Return the table's complex field. One that cannot be read is only warned of, if the table has a pattern too."""
    try:
        return field_in(table), ()
    except FileError as error:
        if not any(levels[choice[0]].unit for choice in best_choices(levels)):
            raise
        return None, (
            ResultWarning("field_not_read", f"only the pattern is read, and not the field, because of {error}"),
        )


def _guess_warnings(levels: list[Level], wanted: list[int]) -> tuple[ResultWarning, ...]:
    """Warn if a guessed gain is read in place of a column that we understand."""
    others = [level for index, level in enumerate(levels) if level.kind != "other" and index not in wanted]
    if len(wanted) != 1 or not levels[wanted[0]].guessed or all(level.guessed or level.component for level in others):
        return ()
    label = quoted(levels[wanted[0]].label)
    return (
        ResultWarning(
            "column_chosen", f"the column {label} is read as the gain; if it is something else, leave it out"
        ),
    )


def samples_of_long_table(table: Table) -> Iterator[LevelSamples]:
    """Yield the samples of each level that is read, for each frequency and port in the table."""
    line = table.header.number
    set_columns = _set_columns(table)
    levels = _levels(table, set_columns)
    field, warnings = _field_or_warning(table, levels)
    wanted = _wanted(table, levels, field is not None)
    warnings += _guess_warnings(levels, wanted)
    (theta_column, theta_angle), (phi_column, phi_angle) = (angle_columns(table.labels)[n] for n in ("theta", "phi"))
    values = table.columns([theta_column, phi_column, *wanted, *set_columns.values()])
    theta = theta_angle.along_axis(values[0], table.vertical_origin, line)
    phi = phi_angle.along_axis(values[1], table.vertical_origin, line)
    for frequency, members in _sets(table, set_columns, values[2 + len(wanted) :]):
        rows = [table.rows[index] for index in members.tolist()]
        level_samples = []
        positions = rows, theta[members], phi[members]
        for index, column in zip(wanted, values[2:], strict=False):
            level = levels[index]
            samples = None
            if level.unit:
                samples = PatternSamples(*positions, *level.linear(column[members], rows), None, frequency, warnings)
            level_samples.append(LevelSamples(level, line, frequency, samples))
        if field is not None:
            in_volts = PatternSamples(*positions, "volts", power_of(field[:, members]), field[:, members], frequency)
            yield with_field(level_samples, in_volts, line)
        elif level_samples:
            yield from level_samples
        else:
            yield from (LevelSamples(level, line, frequency, None) for level in levels)
            return
