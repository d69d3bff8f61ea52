"""Where the rows of a matrix end. A test chamber often prints a summary below them, which is passed over."""

from collections.abc import Sequence

from core.chunks import checkpoint
from service.pattern_files.tables.labels import angle_in, frequency_unit_in, labels_of
from service.pattern_files.tables.table import is_row
from service.pattern_files.text import FileError, Line, frequency_in, number_in

_LARGEST_ANGLE = 360
"""Degrees. A row of a summary may begin with a number too, but that is a frequency."""

MOST_CELLS_BEFORE_AN_ANGLE = 3
"""A title and a frequency may stand before the angle in the first line of a header."""


def _names_a_frequency(line: Line) -> bool:
    return bool(frequency_in(line.text)) or any(frequency_unit_in(cell) is not None for cell in labels_of(line))


def _fills_a_row(line: Line, width: int) -> bool:
    cells = line.cells()
    return len(cells) == width and sum(number_in(cell) is not None for cell in cells[1:]) > width / 2


def rows_and_summary(lines: Sequence[Line], width: int) -> tuple[Sequence[Line], Sequence[Line]]:
    """Split the lines below the header of a matrix with `width` columns into its rows and whatever follows them.

    A line that fills a row is never passed over if it begins with an angle, or if it comes right below the other rows
    with its angle damaged. It stays among the rows, where it is refused.
    """
    count = next((index for index, line in enumerate(lines) if not is_row(line)), len(lines))
    for index in range(count, len(lines)):
        checkpoint()
        if _fills_a_row(line := lines[index], width):
            angle = number_in(line.cells()[0])
            is_damaged = angle is None and index == count and not _names_a_frequency(line)
            if is_damaged or (angle is not None and abs(angle) <= _LARGEST_ANGLE):
                count = index + 1
    return lines[:count], lines[count:]


def _opens_a_matrix(line: Line) -> bool:
    checkpoint()
    return _names_a_frequency(line) or any(map(angle_in, labels_of(line)[:MOST_CELLS_BEFORE_AN_ANGLE]))


def check_last_lines(lines: Sequence[Line]) -> None:
    """Refuse a file whose last matrix is followed by the title or the header of another, and by no other figures."""
    others = [line for line in lines if not _opens_a_matrix(line)]
    has_figures = any(character.isdigit() for line in others for character in line.text)
    if len(others) < len(lines) and not has_figures:
        message = "no matrix follows the last title, so the file is cut off; send the whole file"
        raise FileError(lines[-1].number, message)
