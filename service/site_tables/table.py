"""This module finds the header and the rows of a site table, among the titles and notes that surround them."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

from api_schemas.base import quoted
from core.chunks import checkpoint
from core.warnings import counted
from service.pattern_files.tables.labels import labels_of
from service.pattern_files.text import FileError, Line, Text, csv_rows, number_in, plain_characters
from service.site_tables.labels import TEXTS, UNITS, Quantity, quantity_in, quantity_with_unit_in, words_of

_SEPARATORS = ";\t|, "
"""The header's separator is that of the whole table. Of two that fit it equally well, the first is taken."""

_MOST_COLUMNS = 1000
"""A line with more cells is no header."""

_GEODETIC = Quantity.LATITUDE, Quantity.LONGITUDE
_PLANE = Quantity.X, Quantity.Y


class Row(NamedTuple):
    line: int
    cells: list[str]


class _Header(NamedTuple):
    place: int
    """The index among the lines of the text."""
    separator: str
    labels: list[str]

    @property
    def number_count(self) -> int:
        return len(set(map(quantity_in, self.labels)) - {None, *TEXTS})


def cell_number(cell: str) -> float | None:
    """Return the finite number in a `cell`, or None."""
    return number_in(plain_characters(cell).strip().removesuffix("°"))


def _cells(line: Line, separator: str) -> list[str]:
    return next(csv_rows([line], separator, skip_spaces=True))[1]


def _labels(line: Line, separator: str) -> list[str]:
    labels = labels_of(Line(line.number, line.text.strip())) if separator == " " else _cells(line, separator)
    return [label.strip() for label in labels] if len(labels) <= _MOST_COLUMNS else []


def _find_header(text: Text) -> _Header:
    """Return the line above the first row that names the most numbers. A title may name as many, so the last counts."""
    best, most = None, 1
    for index, line in enumerate(text.head):
        checkpoint()
        if best and sum(cell_number(cell) is not None for cell in _cells(line, best.separator)) > 1:
            break
        headers = [_Header(index, mark, _labels(line, mark)) for mark in _SEPARATORS if mark in line.text]
        header = max(headers, key=lambda each: each.number_count, default=None)
        if header is not None and header.number_count >= max(most, 2):
            best, most = header, header.number_count
    if best is None:
        message = (
            "no header names a position and an azimuth; send a csv with a header such as latitude,longitude,azimuth"
        )
        raise FileError(1, message)
    return best


def _columns(labels: Sequence[str], line: int) -> dict[Quantity, int]:
    """Return the index of the column of each quantity that is read. Latitudes go before plane coordinates."""
    quantities = list(map(quantity_in, labels))
    position = _GEODETIC if set(_GEODETIC) <= set(quantities) or not set(_PLANE) & set(quantities) else _PLANE
    unread = (None, *(_PLANE if position is _GEODETIC else _GEODETIC))
    columns: dict[Quantity, int] = {}
    for index, quantity in enumerate(quantities):
        if quantity is None or quantity in unread:
            continue
        if (first := columns.setdefault(quantity, index)) != index and quantity not in TEXTS:
            both = f"{quoted(labels[first])} and {quoted(labels[index])}"
            raise FileError(line, f"the columns {both} could both be the {quantity}; rename or remove one of them")
    for quantity in position:
        if quantity not in columns:
            hint = "send latitude and longitude, or easting and northing, or x and y"
            raise FileError(line, f"no column gives the {quantity}; {hint}")
    if Quantity.AZIMUTH not in columns:
        hint = "name it azimuth if it counts clockwise from north, or bearing_deg if anticlockwise from +x"
        raise FileError(line, f"no column gives the azimuth; {hint}")
    return columns


def _unit_columns(labels: Sequence[str], columns: Mapping[Quantity, int]) -> dict[int, int]:
    """Return the index of each column such as "Height unit", by the index of the column whose unit it gives."""
    quantities = map(quantity_with_unit_in, labels)
    return {columns[each]: index for index, each in enumerate(quantities) if each is not None and each in columns}


def _one_unit(label: str, cells: Sequence[str], line: int) -> str:
    """Return the unit that all the `cells` of a column of units name."""
    units = {cell.lower() for cell in cells if cell}
    if len(units) > 1 or not units <= UNITS:
        hint = "convert the numbers to one unit, such as m, deg or dBm"
        raise FileError(line, f"the column {quoted(label)} has several units, or one that is not read; {hint}")
    return "".join(units)


def _is_row_of_units(cells: Sequence[str]) -> bool:
    return not re.search(r"\d", "".join(cells)) and any(not UNITS.isdisjoint(words_of(cell)) for cell in cells)


@dataclass(frozen=True, eq=False)
class SiteTable:
    header_line: int
    labels: list[str]
    """The label of each column, with any unit from the line below the header or from a column of units."""
    columns: Mapping[Quantity, int]
    rows: list[Row]
    """The row of each sector. It has a cell for every label."""
    ignored_labels: Mapping[int, str]
    """The label of each column that is not read, by its index."""
    ignored_lines: list[int]
    """The numbers of the lines below the header that hold no sector, such as notes and totals."""

    @classmethod
    def of(cls, text: Text) -> Self:
        index, separator, header = _find_header(text)
        line, labels = text.lines[index].number, header
        columns = _columns(labels, line)
        rows = list(_rows(text, index + 1, separator))
        if rows and len(rows[0].cells) <= len(labels) and _is_row_of_units(units := rows[0].cells):
            labels = [f"{label} {unit}".strip() for label, unit in zip(labels, _padded(units, labels), strict=True)]
            del rows[0]
        needed = [columns[each] for each in (*_GEODETIC, *_PLANE, Quantity.AZIMUTH) if each in columns]
        sectors, ignored_lines = [], []
        for row in rows:
            checkpoint()
            cells = _padded(row.cells, labels)
            if any(cell_number(cells[column]) is not None for column in needed):
                _check_width(row, len(labels), separator, text)
                sectors.append(Row(row.line, cells))
            elif cells[: len(header)] != header:  # tables that were joined repeat their header
                ignored_lines.append(row.line)
        if not sectors:
            raise FileError(line, "no row below this header has a number for its position; send decimal numbers")
        unit_columns = _unit_columns(header, columns)
        labels = list(labels)
        for column, of_unit in unit_columns.items():
            labels[column] += f" {_one_unit(header[of_unit], [row.cells[of_unit] for row in sectors], line)}"
        read = {*columns.values(), *unit_columns.values()}
        ignored = {column: label for column, label in enumerate(header) if label and column not in read}
        return cls(line, labels, columns, sectors, ignored, ignored_lines)

    def unread_columns(self) -> Iterator[tuple[str, list[str]]]:
        """Yield the label and the cells of each column that is not read."""
        for column, label in self.ignored_labels.items():
            checkpoint()
            yield label, [row.cells[column] for row in self.rows]

    def label(self, quantity: Quantity) -> str:
        return self.labels[self.columns[quantity]]

    def cells(self, quantity: Quantity) -> list[str]:
        return [row.cells[self.columns[quantity]] for row in self.rows]

    def error(self, row: int, quantity: Quantity, message: str) -> FileError:
        """Return the error of one cell, which names its line, its column, its content and any name of its sector."""
        line, cells = self.rows[row]
        name = cells[self.columns[Quantity.NAME]] if Quantity.NAME in self.columns else ""
        cell = cells[self.columns[quantity]]
        where = f"the column {quoted(self.label(quantity))}{f' of the sector {quoted(name)}' if name else ''}"
        return FileError(line, f"{quoted(cell) if cell else 'the empty cell'} in {where} {message}")


def _padded(cells: list[str], labels: Sequence[str]) -> list[str]:
    return cells + [""] * (len(labels) - len(cells))


def _swallows_a_row(cell: str, separator: str) -> bool:
    """Return whether a `cell` of several lines holds another row, and is not just a long comment."""
    pieces = (line.split(separator) for line in cell.split("\n"))
    return any(sum(cell_number(piece) is not None for piece in line) > 1 for line in pieces)


def _rows(text: Text, start: int, separator: str) -> Iterator[Row]:
    lines = text.lines[start:]
    if separator == " ":
        lines = [Line(line.number, line.text.strip()) for line in lines]
    for line, cells in csv_rows(lines, separator, skip_spaces=True):
        if any(_swallows_a_row(cell, separator) for cell in cells if "\n" in cell):
            raise FileError(line, "a quotation mark opens a cell that runs into the next rows; correct the row")
        yield Row(line, [cell.strip() for cell in cells])


def _check_width(row: Row, width: int, separator: str, text: Text) -> None:
    """Refuse a row whose cells may stand under the wrong labels. Otherwise a row may omit its last, empty cells."""
    is_short = len(row.cells) < width
    if is_short and row.line == text.end and not text.finished:
        hint = "the file may be cut off, so send the whole file, with a line end after its last row"
    elif any(row.cells[width:]) or (is_short and separator == " "):
        hint = "check the decimal marks, and put quotation marks around a cell that holds the separator"
    else:
        return
    raise FileError(row.line, f"the row has {counted(len(row.cells), 'cell')} but the header has {width}; {hint}")
