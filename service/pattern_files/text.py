"""This module reads the lines and numbers of a text file with any encoding, line end, separator or decimal mark."""

import codecs
import csv
import json
import math
import re
from array import array
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from api_schemas.base import quoted
from core.chunks import checkpoint, chunks
from core.numerics.arrays import Floats
from core.warnings import counted

NUMBER = r"[-+]?(?:\d{1,20}(?:[.,]\d{0,30})?|[.,]\d{1,30})(?:[eE][-+]?\d{1,3})?"

_ODD_CHARACTERS = {"\u2212": "-", "\u2013": "-", "\u200b": "", "\xa0": " ", "\u202f": " ", "∞": "inf"}
"""Word processors and spreadsheets put these characters into numbers."""

_MARKS_AND_LINE_ENDS = {"\ufeff": "", "\x1a": "", "\r\r\n": "\n", "\r\n": "\n", "\r": "\n"}
_BLANKS_BETWEEN = re.compile(r"[\d.] +[-+.\d]")
_LONGEST_LINE = 100_000
"""A file with a longer line is not the text of a pattern or a table."""

_HEAD_LINES = 400
"""A format is detected from this many lines at the start of a file."""

_LINES_AT_ONCE = 2000
_MEGAHERTZ = {"hz": 1e-6, "khz": 1e-3, "mhz": 1.0, "ghz": 1e3, "thz": 1e6}


class FileError(Exception):
    """A file is truncated, ambiguous or of another kind. The message gives the line, the cause and a hint."""

    def __init__(self, line: int, message: str) -> None:
        super().__init__(f"line {line}: {message}")


def _replaced(text: str, replacements: dict[str, str]) -> str:
    for old, new in replacements.items():
        text = text.replace(old, new)
    return text


def plain_characters(text: str) -> str:
    """Return the `text` with plain minus signs and spaces."""
    return _replaced(text, _ODD_CHARACTERS)


class Line(NamedTuple):
    number: int
    text: str

    def quoted(self) -> str:
        return quoted(self.text)

    def cells(self) -> list[str]:
        """Return the cells. The separator is a semicolon, a tab or a bar if the line has one, or else a comma or
        spaces."""
        text = self.text
        separator = next((mark for mark in ";\t|" if mark in text), None)
        if separator is None and "," in text and ('"' in text or not _BLANKS_BETWEEN.search(text)):
            separator = ","
        if '"' in text:
            return [
                cell.strip() for cell in next(csv.reader([text], delimiter=separator or " ", skipinitialspace=True))
            ]
        if separator == "\t":
            return [cell.strip(" ,") for cell in text.split("\t") if cell.strip(" ,")]
        return text.split() if separator is None else [cell.strip() for cell in text.split(separator)]

    def numbers(self) -> list[float] | None:
        """Return the numbers of the line, or None unless every cell is a number."""
        if self.text[0] not in '0123456789+-."':
            return None
        try:
            return [to_number(part) for cell in self.cells() for part in cell.split()]
        except ValueError:
            return None

    def value(self) -> float | None:
        """Return the line as one number, or None if it is anything else."""
        return number_in(self.text.strip('"'))


def csv_rows(lines: Sequence[Line], separator: str, skip_spaces: bool = False) -> Iterator[tuple[int, list[str]]]:
    """Yield the number of the first line of each row, and its cells. A quoted cell may run over several lines.

    With `skip_spaces`, a quotation mark also opens a cell if spaces stand before it.
    """
    reader = csv.reader((f"{line.text}\n" for line in lines), delimiter=separator, skipinitialspace=skip_spaces)
    first = 0
    try:
        for cells in reader:
            checkpoint()
            yield lines[first].number, cells
            first = reader.line_num
    except csv.Error:
        raise FileError(lines[first].number, "a quotation mark opens a cell that never ends; correct the row") from None


def to_number(text: str) -> float:
    """Return a number that may have a decimal comma, or an exponent as Fortran writes it. Raises ValueError
    otherwise."""
    if "_" in text:
        raise ValueError(text)
    try:
        return float(text)
    except ValueError:
        return float(text.replace(",", ".").replace("D", "e").removesuffix("°"))


def number_in(text: str) -> float | None:
    """Return the text as a finite number, or None."""
    try:
        return number if math.isfinite(number := to_number(text)) else None
    except ValueError:
        return None


def no_number_among(cells: Iterable[str]) -> str | None:
    """Return a message about the first cell that is not a number, such as NaN, n/a or #DIV/0!, or None."""
    for cell in cells:
        with suppress(ValueError):
            if not math.isnan(to_number(cell)):
                continue
        return f"{quoted(cell)} is no number" if cell else "an empty cell is no number"
    return None


def megahertz(value: float, unit: str) -> float | None:
    """Return a frequency in MHz, or None if the `unit` is unknown or the `value` is not a plausible frequency."""
    mhz = round(value * _MEGAHERTZ.get(unit.lower(), 0), 9)
    return mhz if 0 < mhz < 1e12 else None


def frequency_in(text: str) -> float | None:
    """Return the frequency in MHz that a text such as `Frequency=866(MHz)` or `Freq='77GHz'` gives, or None."""
    match = re.search(rf"freq\w{{0,9}}[\s=:;,'\"]{{0,9}}({NUMBER})[\s(\[,;]{{0,3}}([kmgt]?hz)", text, re.I | re.ASCII)
    return None if match is None else megahertz(to_number(match[1]), match[2])


def _decode(data: bytes) -> str:
    """Return the text in the encoding that its byte-order mark or zero bytes show, or else UTF-8, or else
    Windows-1252."""
    if (encoding := json.detect_encoding(data[:4])) != "utf-8":
        return data.decode(encoding, errors="replace")
    try:
        return codecs.getincrementaldecoder("utf-8")().decode(data)
    except UnicodeDecodeError:
        return data.decode("cp1252", errors="replace")


def _decimals_format(cell: str) -> str:
    """Return what follows a number's decimal mark, with every digit replaced by 0."""
    return re.sub(r"\d", "0", cell.replace(",", ".").replace("+", "-").partition(".")[2])


@dataclass(frozen=True)
class Text:
    """The non-blank lines of a file, without the empty cells that a spreadsheet pads them with."""

    lines: list[Line]
    finished: bool
    """Whether the last line has its line end. If not, it may have been cut in the middle of a number."""

    @classmethod
    def of(cls, data: bytes, verbatim: bool = False) -> Self:
        """Return the text of a file. If `verbatim`, a line keeps its characters and its empty cells, as names need."""
        text = _decode(data).rstrip("\0")
        text = _replaced(text if verbatim else plain_characters(text), _MARKS_AND_LINE_ENDS)
        rows = text.split("\n")
        lines = []
        for chunk in chunks(len(rows), _LINES_AT_ONCE):
            for number, raw in enumerate(rows[chunk], chunk.start + 1):
                if "\0" in raw or len(raw) > _LONGEST_LINE:
                    raise FileError(
                        number, "this is not the text of a file; send the text itself, not a zip or a workbook"
                    )
                if (line := raw.strip().rstrip(",;\t| ")).strip('",;\t '):
                    lines.append(Line(number, raw if verbatim else line))
        return cls(lines, text[-1:].isspace())

    @property
    def head(self) -> list[Line]:
        """The first lines, which are enough to detect the format."""
        return self.lines[:_HEAD_LINES]

    @property
    def end(self) -> int:
        """The number of the last line."""
        return self.lines[-1].number if self.lines else 1

    def check_ending(self, rows: Sequence[Line]) -> None:
        """Refuse a file whose last number has fewer decimals than those above it in `rows`, since it was cut off."""
        if self.finished or len(rows) < 4 or rows[-1] is not self.lines[-1]:
            return
        if rows[-1].text.lower().rstrip('"').endswith(("inf", "infinity")):  # a null, which has no digits to lose
            return
        *above, last = (
            _decimals_format(row.text if row.value() is not None else row.cells()[-1]) for row in rows[-30:]
        )
        if len(set(above)) == 1 and len(last) < len(above[0]):
            raise FileError(self.end, "the file is cut off inside its last number; send the whole file")

    def table(self, rows: Sequence[Line], width: int, count: int | None = None, header: int = 0) -> Floats:
        """Return the numbers of the `rows`, of shape (rows, `width`), or raise FileError.

        If `count` is given, it is the number of rows that line number `header` announces.
        """
        values = array("d")
        for chunk in chunks(len(rows), _LINES_AT_ONCE):
            for row in rows[chunk]:
                if (numbers := row.numbers()) is None or len(numbers) != width:
                    hint = "the file is cut off, so send the whole file" if row is self.lines[-1] else "correct the row"
                    why = f", since {cause}" if (cause := no_number_among(row.cells())) else ""
                    raise FileError(row.number, f"{row.quoted()} is not {width} numbers{why}; {hint}")
                values.extend(numbers)
        if not rows or count not in (None, len(rows)):
            announced = "" if count is None else f" of the {count} that line {header} announces"
            raise FileError(
                rows[-1].number if rows else header,
                f"the table has {counted(len(rows), 'row')}{announced}, so the file is cut off or rows are lost or "
                "repeated; send the whole file",
            )
        self.check_ending(rows)
        return np.frombuffer(values).reshape(-1, width)


def sections(lines: Sequence[Line], starts: Sequence[int]) -> list[Sequence[Line]]:
    """Return the lines from each index in `starts` up to the next one, or up to the end."""
    return [lines[start:stop] for start, stop in zip(starts, [*starts[1:], len(lines)], strict=False)]
