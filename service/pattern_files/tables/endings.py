"""This module finds where the rows of a matrix end. A test chamber often prints a summary below them, which is
skipped."""

import re
from collections.abc import Sequence

from core.chunks import checkpoint
from service.pattern_files.samples import LARGEST_ANGLE_DEG
from service.pattern_files.tables.labels import frequency_unit_in, labels_of
from service.pattern_files.text import FileError, Line, number_in

_A_NUMBER = re.compile(r"[-+]?[\d.]+|[-+]$")
"""The second form is a number that is cut off after its sign."""


def begins_with_angle(line: Line) -> bool:
    """Return whether the first cell can be an angle. A row of a summary may begin with a larger number, in MHz."""
    angle = number_in(next(iter(line.cells()), ""))
    return angle is not None and abs(angle) <= LARGEST_ANGLE_DEG


def _has_damaged_angle(line: Line, width: int) -> bool:
    """Return whether a line is about as wide as a row, and begins with a damaged number such as l80."""
    cells = line.cells()
    return len(cells) >= width - 1 and re.fullmatch(r"\S*\d\S*", cells[0]) is not None and number_in(cells[0]) is None


def _heads_a_summary(line: Line) -> bool:
    """Return whether the line is the header of a table that has a row for each frequency."""
    labels = labels_of(line)
    return len(labels) > 1 and frequency_unit_in(labels[0]) is not None and number_in(labels[1]) is None


def rows_and_summary(lines: Sequence[Line], width: int) -> tuple[Sequence[Line], Sequence[Line]]:
    """Split the lines below the header of a matrix with `width` columns into its rows and whatever follows them.

    The rows run to the last line that begins with an angle and has that width, or that continues them with a level.
    So a damaged line among them is refused, and never taken for the start of a summary.
    """
    count = 0
    for index, line in enumerate(lines):
        checkpoint()
        if begins_with_angle(line):
            cells = line.cells()
            continues = index == count and (len(cells) == 1 or _A_NUMBER.match(cells[1]))
            count = index + 1 if len(cells) == width or continues else count
        elif _heads_a_summary(line):
            break
        elif index == count and _has_damaged_angle(line, width):
            count += 1
    return lines[:count], lines[count:]


def _outline(line: Line) -> str:
    """Return the line with every number as 0, so that the headers of two frequencies are the same."""
    checkpoint()
    return _A_NUMBER.sub("0", line.text)


def _is_title(line: Line) -> bool:
    labels = labels_of(line)
    return any(frequency_unit_in(label) is not None for label in labels) and number_in(labels[-1]) is None


def check_last_lines(lines: Sequence[Line], openings: Sequence[Line]) -> None:
    """Refuse a file that ends with the start of another matrix.

    Args:
        lines: The lines below the last matrix.
        openings: The titles and the headers of earlier matrices, which those of another would resemble.
    """
    outlines = {_outline(line) for line in openings}
    if lines and all(
        _is_title(line) or any(outline.startswith(_outline(line)) for outline in outlines) for line in lines
    ):
        message = "no matrix follows the last title, so the file is cut off; send the whole file"
        raise FileError(lines[-1].number, message)
