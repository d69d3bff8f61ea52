"""This module reads a file of tables, each of which has a header of one line."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from core.chunks import checkpoint
from service.pattern_files.samples import PatternSamples
from service.pattern_files.tables.endings import begins_with_angle, check_last_lines, rows_and_summary
from service.pattern_files.tables.labels import ANY_ANGLE, FIXED_ANGLE, angle_columns, angle_in, labels_of
from service.pattern_files.tables.levels import polarization_in
from service.pattern_files.tables.long import samples_of_long_table
from service.pattern_files.tables.matrix import CORNER, samples_of_matrices
from service.pattern_files.tables.table import Table, frequency_above, rows_and_rest
from service.pattern_files.tables.totals import totals
from service.pattern_files.text import Line, Text, frequency_in, number_in, sections

_NAMES_AN_ANGLE = re.compile(ANY_ANGLE, re.I)
_REPORT = re.compile(r"(Gain|Dir)(Total|Theta|Phi)|\brE(Total|Theta|Phi)", re.I)
_COMMENT_MARKS = ("#", "//")

# The angles of a header are looked for only among its first labels and characters.
_FIRST_LABELS = 40
_FIRST_CHARACTERS = 2000


def _is_long(labels: list[str]) -> bool:
    return len(angle_columns(labels[:_FIRST_LABELS])) == 2


def _is_header(line: Line) -> bool:
    if line.text[0] in "0123456789+-." or not _NAMES_AN_ANGLE.search(line.text[:_FIRST_CHARACTERS]):
        return False
    checkpoint()
    if len(labels := labels_of(line)) < 3:
        return False
    has_traces = bool(angle_columns(labels[:_FIRST_LABELS]) and FIXED_ANGLE.search(line.text))
    has_headings = bool(angle_in(labels[0]) or CORNER.match(labels[0])) and number_in(labels[-1]) is not None
    return _is_long(labels) or has_traces or has_headings


def is_report(text: Text) -> bool:
    return any(_is_header(line) and _REPORT.search(line.text) for line in text.head)


def is_table(text: Text) -> bool:
    return any(map(_is_header, text.head))


def has_rows(text: Text) -> bool:
    """Return whether some header has a row of three or more numbers right below it."""
    return any(_is_header(line) and len(below.numbers() or ()) > 2 for line, below in pairwise(text.head))


def _starts(lines: Sequence[Line]) -> list[int]:
    """Return the index of each header. A title may look like a header, but has no rows before the next one."""
    starts = [index for index, line in enumerate(lines) if _is_header(line)]
    pairs = zip(starts, sections(lines, starts), strict=True)
    return [start for start, section in pairs if start == starts[-1] or rows_and_rest(section[1:])[0]]


def _with_units(header: Line, rest: list[Line]) -> tuple[Line, list[Line]]:
    """Return the header and the lines below it, after joining any row of units to the header."""
    labels = labels_of(header)
    units = rest[0].cells() if rest else []
    if len(units) != len(labels) or any(re.search(r"\d", unit) for unit in units):
        return header, rest
    joined = ";".join(f"{label} [{unit.strip('-[]()')}]" for label, unit in zip(labels, units, strict=True))
    return Line(header.number, joined), rest[1:]


def _tables(text: Text, vertical_origin: str | None) -> Iterator[Table]:
    """Yield each table. A frequency or a polarisation in the lines above a table applies until another is named."""
    starts = _starts(text.lines)
    above: Sequence[Line] = text.lines[: starts[0]]
    frequency = None
    polarization = ""
    for header, *lines in sections(text.lines, starts):
        checkpoint()
        is_last = header is text.lines[starts[-1]]
        header, lines = _with_units(header, lines)
        rows, rest = (lines, []) if is_last else rows_and_rest(lines)
        rows = [row for row in rows if not row.text.startswith(_COMMENT_MARKS) or frequency_in(row.text)]
        if not _is_long(labels := labels_of(header)) and rows and begins_with_angle(rows[0]):
            rows, summary = rows_and_summary(rows, len(labels))
            rest = [*summary, *rest]
            if is_last:
                check_last_lines(summary, openings=[*above[-1:], header])
        frequency = frequency_above(above) or frequency
        polarization = next(filter(None, (polarization_in(line.text) for line in reversed(above))), polarization)
        yield Table(text, header, rows, above, frequency, polarization, vertical_origin)
        above = rest


def read_tables(text: Text, vertical_origin: str | None) -> list[PatternSamples]:
    tables = list(_tables(text, vertical_origin))
    if len({table.polarization for table in tables}) == 1:  # then it describes the antenna, and not one component
        tables = [replace(table, polarization="") for table in tables]
    return totals(
        samples
        for table in tables
        for samples in (samples_of_long_table if _is_long(table.labels) else samples_of_matrices)(table)
    )
