"""This module reads a test chamber's matrices, one for each polarisation and frequency. Each has a two-line header.

    Total,Frequency (MHz)
    ,2400,Phi Angle (deg),0,30,60
    ,,Theta Angle (deg),Gain (dBi),Gain (dBi),Gain (dBi)
    ,,0,-2.0,-2.0,-2.0

The first line is a title, which applies until the next title.
"""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from core.chunks import checkpoint
from service.pattern_files.samples import PatternSamples
from service.pattern_files.tables.endings import check_last_lines, rows_and_summary
from service.pattern_files.tables.labels import Angle, angle_in, frequency_unit_in, labels_of
from service.pattern_files.tables.levels import level_in, polarization_in
from service.pattern_files.tables.matrix import LevelMatrix, samples_of_matrix
from service.pattern_files.tables.table import Table, frequency_above, is_row, rows_and_rest
from service.pattern_files.tables.totals import LevelSamples, totals
from service.pattern_files.text import FileError, Line, Text, megahertz, number_in, sections

_PADDING = re.compile(r'^(?:[,;|\s]|"")+')
_MAX_CELLS_BEFORE = 3
"""A title and a frequency may come before the angle in the first line of a header."""


class _Header(NamedTuple):
    """The two lines above a matrix."""

    before: list[str]
    """The cells before the name of the angle in the first line, such as a title and a frequency."""
    column_angle: Angle
    angles: list[float]
    row_angle: Angle
    labels: list[str]
    """The label below each of the `angles`, which says what the values are."""


def _unpadded(lines: Sequence[Line]) -> list[Line]:
    """Return the lines without their leading empty cells."""
    return [Line(line.number, text) if (text := _PADDING.sub("", line.text)) else line for line in lines]


def _header(upper: Line, lower: Line) -> _Header | None:
    if is_row(lower):
        return None
    side, *labels = labels_of(lower) or [""]
    if (
        (row_angle := angle_in(side)) is None
        or len(labels) < 2
        or number_in(labels[-1]) is not None
        or angle_in(labels[0])
    ):
        return None
    cells = labels_of(upper)
    for index, cell in enumerate(cells[:_MAX_CELLS_BEFORE]):
        if (column_angle := angle_in(cell)) is not None:
            angles = [angle for heading in cells[index + 1 :] if (angle := number_in(heading)) is not None]
            is_whole = len(angles) == len(cells) - index - 1 > 1
            return _Header(cells[:index], column_angle, angles, row_angle, labels) if is_whole else None
    return None


def _headers(lines: Sequence[Line]) -> Iterator[tuple[int, _Header]]:
    for index in range(len(lines) - 1):
        checkpoint()
        if (header := _header(lines[index], lines[index + 1])) is not None:
            yield index, header


def is_chamber(text: Text) -> bool:
    return any(_headers(_unpadded(text.head)))


def _title(above: Sequence[Line], title: str, unit: str) -> tuple[str, str]:
    """Return the title of the next matrix and the unit of its frequency. Each changes only if a line `above` has
    one."""
    for line in above:
        checkpoint()
        cells = labels_of(line)
        if units := [cell_unit for cell in cells if (cell_unit := frequency_unit_in(cell)) is not None]:
            words = [cell for cell in cells if frequency_unit_in(cell) is None and number_in(cell) is None]
            title = " ".join(words).strip() or title
            unit = units[0]
        elif polarization_in(line.text):
            title = line.text
    return title, unit


def _level_samples(text: Text, vertical_origin: str | None) -> Iterator[LevelSamples]:
    headers = dict(_headers(text.lines))
    above: Sequence[Line] = text.lines[: min(headers)]
    openings: list[Line] = []
    title = unit = ""
    frequency = None
    for header, section in zip(headers.values(), sections(text.lines, list(headers)), strict=True):
        line = section[0].number
        title, unit = _title(above, title, unit)
        if len(section) < 2 or len(header.labels) != len(header.angles) or len(set(header.labels)) > 1:
            raise FileError(line, "each angle of this header needs the same label below it; send the file as exported")
        frequency = frequency_above(above) or frequency
        for cell in filter(None, header.before):
            if (value := number_in(cell)) is None:
                title = cell
            else:
                frequency = megahertz(value, unit)
        rows = rows_and_rest(rows_and_summary(section[2:], width=1 + len(header.angles))[0])[0]
        table = Table(text, section[1], rows, above, frequency, "", vertical_origin)
        level = level_in(f"{title} {header.labels[0]}")
        angles = dict(enumerate(header.angles, start=1))
        yield samples_of_matrix(table, LevelMatrix(level, frequency, 0, header.row_angle, header.column_angle, angles))
        openings += [*above[-1:], *section[:2]]
        above = section[2 + len(rows) :]
    check_last_lines(above, openings)


def read_chamber(text: Text, vertical_origin: str | None) -> list[PatternSamples]:
    return totals(_level_samples(Text(_unpadded(text.lines), text.finished), vertical_origin))
