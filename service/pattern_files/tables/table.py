"""A table of a file has a header, its rows, and whatever the lines above it say."""

import re
from array import array
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from core.chunks import checkpoint, chunks
from core.lazy import lazy
from core.numerics.arrays import Floats
from service.pattern_files.tables.labels import labels_of, without_comment_mark
from service.pattern_files.tables.levels import Level, level_in
from service.pattern_files.text import FileError, Line, Text, frequency_in, no_number_among, number_in, to_number

_CELLS_AT_ONCE = 20_000
_NUMBER_FIRST = re.compile(r'[",;\s]*[-+]?[.,]?\d')
_MIN_CELLS = 3
"""A row has at least two angles and a level, or one angle and two levels."""


def is_row(line: Line) -> bool:
    return _NUMBER_FIRST.match(line.text) is not None


def _may_be_row(line: Line) -> bool:
    """Return whether a line may be a row, even one that is damaged or that begins with a word."""
    cells = line.cells()
    numbers = sum(number_in(cell) is not None for cell in cells)
    return numbers >= _MIN_CELLS or (is_row(line) and (numbers > 1 or len(cells) >= _MIN_CELLS))


def rows_and_rest(lines: Sequence[Line]) -> tuple[Sequence[Line], Sequence[Line]]:
    """Split the lines below a header into its rows and the titles of whatever comes next."""
    count = len(lines)
    while count and not _may_be_row(lines[count - 1]):
        checkpoint()
        count -= 1
    return lines[:count], lines[count:]


def frequency_above(lines: Sequence[Line]) -> float | None:
    """Return the frequency in MHz that the last of these lines to name one gives, or None."""
    return next(filter(None, (frequency_in(line.text) for line in reversed(lines))), None)


@dataclass(frozen=True, eq=False)
class Table:
    text: Text
    header: Line
    rows: Sequence[Line]
    above: Sequence[Line]
    """The lines between the previous table and this header."""
    frequency_mhz: float | None
    polarization: str
    """The polarisation of all its levels, if the file has a table for each polarisation. Otherwise it is empty."""
    vertical_origin: str | None

    @lazy
    def labels(self) -> list[str]:
        return labels_of(self.header)

    def level(self, label: str, prose: bool = False) -> Level:
        return level_in(f"{self.polarization} {label}", prose)

    @lazy
    def _labels_may_be_split(self) -> bool:
        """Whether only spaces separate the labels, so that `Total Gain` counts as two."""
        return not any(mark in without_comment_mark(self.header).text for mark in ',;\t|"')

    def _misfit(self, row: Line) -> FileError:
        is_last = row.number == self.text.end
        hint = "send the whole file" if is_last else "correct the row or the header, or check the decimal marks"
        return FileError(row.number, f"{row.quoted()} does not fit the {len(self.labels)} columns; {hint}")

    def _cells(self, row: Line, wanted: Sequence[int]) -> list[str]:
        """Return the wanted cells. A row may end early, unless its cells could then be under the wrong labels."""
        cells = row.cells()
        width = len(self.labels)
        if len(cells) > width or (len(cells) < width and (self._labels_may_be_split or "\t\t" in row.text)):
            raise self._misfit(row)
        try:
            return [cells[index] for index in wanted]
        except IndexError:
            raise self._misfit(row) from None

    def _no_number(self, row: Line, wanted: Sequence[int]) -> FileError:
        hint = "write a number there, or -inf for a null in dB"
        if row.number == self.text.end and not self.text.finished:
            hint += ", or send the whole file if it is cut off"
        return FileError(row.number, f"{no_number_among(self._cells(row, wanted))}; {hint}")

    def columns(self, wanted: Sequence[int]) -> Floats:
        """Return the wanted columns, of shape (wanted, rows). Other columns may hold words."""
        values = array("d")
        for chunk in chunks(len(self.rows), _CELLS_AT_ONCE / len(self.labels)):
            for row in self.rows[chunk]:
                try:
                    values.extend(map(to_number, self._cells(row, wanted)))
                except ValueError:
                    raise self._no_number(row, wanted) from None
        if not self.rows:
            message = "no rows follow this header, so the file is cut off; send the whole file"
            raise FileError(self.header.number, message)
        by_row = np.frombuffer(values).reshape(len(self.rows), -1)
        if (has_nan := np.isnan(by_row).any(axis=1)).any():
            raise self._no_number(self.rows[int(has_nan.argmax())], wanted)
        self.text.check_ending(self.rows)
        return by_row.T
