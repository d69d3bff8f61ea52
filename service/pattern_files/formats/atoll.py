"""This module reads Atoll's tables of antennas. Each row is one antenna, with both cuts in the cell `Pattern`.

That cell is a list of numbers. The first says how many co-polar cuts follow. Each cut has its plane (0 is horizontal
and 1 vertical), the angle of that plane, the number of samples, and then pairs of an angle and an attenuation in dB.
Cross-polar cuts come last, and are not read. Angles and attenuations have the same meaning as in Planet/MSI.
"""

import re
from dataclasses import dataclass, replace
from typing import NamedTuple

from api_schemas.base import quoted
from api_schemas.msi import MsiQuery
from service.admission.jobs import Context
from service.pattern_files.msi.header import megahertz_in
from service.pattern_files.msi.pattern import two_cuts
from service.pattern_files.msi.reader import read_msi
from service.pattern_files.samples import TwoCuts
from service.pattern_files.tables.labels import angle_columns, frequency_unit_in, squeezed
from service.pattern_files.text import FileError, Line, Text, csv_rows, no_number_among, number_in, to_number

_GAIN = re.compile(r"gain(db[id]?)?")
_CUTS = re.compile(r"(?:\d [-+]?[\d.,]{0,20}){12}")
"""Only a Pattern cell has this many numbers with blanks between them."""

_PLANES = ("HORIZONTAL", "VERTICAL")
_NUMBERS_BEFORE_A_CUT = 3


class _Header(NamedTuple):
    """The separator of the cells, and the columns that are read."""

    separator: str
    pattern: int
    gain: int
    gain_unit: str
    name: int | None
    frequency: int | None
    frequency_unit: str


def _header(line: Line) -> _Header | None:
    separator = next((mark for mark in "\t;|," if mark in line.text), None)
    if separator is None or "pattern" not in line.text.lower():
        return None
    labels = [squeezed(cell) for cell in line.text.split(separator)]
    gain = next((index for index, label in enumerate(labels) if _GAIN.fullmatch(label)), None)
    if "pattern" not in labels or gain is None or angle_columns(labels):
        return None
    frequency = next((index for index, label in enumerate(labels) if frequency_unit_in(label) is not None), None)
    return _Header(
        separator=separator,
        pattern=labels.index("pattern"),
        gain=gain,
        gain_unit="dBd" if labels[gain].endswith("dbd") else "dBi",
        name=labels.index("name") if "name" in labels else None,
        frequency=frequency,
        frequency_unit="" if frequency is None else frequency_unit_in(labels[frequency]) or "mhz",
    )


def is_atoll(text: Text) -> bool:
    return any(map(_header, text.head)) and any(_CUTS.search(line.text) for line in text.head)


def _co_polar_cuts(cell: str, line: int) -> dict[int, list[str]]:
    """Return the samples of each plane, as "angle attenuation". Of several cuts in one plane, that at 0° is taken."""
    words = cell.split()
    cuts: dict[int, list[str]] = {}
    start = 1
    if (why := no_number_among(words)) is not None:
        raise FileError(line, f"in the Pattern cell, {why}; correct it")
    for _ in range(int(number_in(words[0]) or 0) if words else 0):
        head = [number_in(word) or 0.0 for word in words[start : start + _NUMBERS_BEFORE_A_CUT]]
        start += _NUMBERS_BEFORE_A_CUT
        if len(head) < _NUMBERS_BEFORE_A_CUT or head[0] not in (0, 1) or not 0 <= 2 * head[2] <= len(words) - start:
            raise FileError(line, "the Pattern cell does not hold the cuts that it announces; send the whole cell")
        plane, plane_angle = int(head[0]), head[1]
        stop = start + 2 * int(head[2])
        if plane not in cuts or plane_angle == 0:
            cuts[plane] = [f"{words[index]} {words[index + 1]}" for index in range(start, stop, 2)]
        start = stop
    if len(cuts) < len(_PLANES):
        raise FileError(line, "the Pattern cell lacks a horizontal or a vertical cut; send both")
    return cuts


@dataclass(frozen=True)
class AtollAntenna:
    """One row of the table. A table may have thousands, so the cuts of a row are read only if it is chosen."""

    line: int
    cells: list[str]
    header: _Header

    def _cell(self, column: int | None) -> str:
        return self.cells[column].strip() if column is not None and column < len(self.cells) else ""

    @property
    def has_cuts(self) -> bool:
        return bool(self._cell(self.header.pattern))

    @property
    def frequency_mhz(self) -> float | None:
        return megahertz_in(self._cell(self.header.frequency), self.header.frequency_unit)

    def cuts(self, query: MsiQuery, context: Context) -> TwoCuts:
        """Return the row's cuts, which pass the checks of a Planet/MSI file with the same samples."""
        gain = self._cell(self.header.gain)
        if gain and number_in(gain) is None:
            raise FileError(self.line, f"the gain {quoted(gain)} is no number; write one, or leave the cell empty")
        as_msi = [f"GAIN {to_number(gain)} {self.header.gain_unit}"] if gain else []
        for plane, samples in _co_polar_cuts(self._cell(self.header.pattern), self.line).items():
            as_msi += [f"{_PLANES[plane]} {len(samples)}", *samples]
        file = read_msi(Text([Line(self.line, text) for text in as_msi], finished=True))
        pair = two_cuts(file, query, context)[0]
        return replace(pair, frequency_mhz=self.frequency_mhz, name=self._cell(self.header.name) or None)


def _antenna(line: int, cells: list[str], header: _Header) -> AtollAntenna:
    """Return a row, with the empty cells put back that a line loses if it begins with tabs."""
    pattern_column = next((index for index, cell in enumerate(cells) if _CUTS.search(cell)), header.pattern)
    if any("\n" in cell and _CUTS.search(cell) and re.search("[a-df-z]", cell, re.I) for cell in cells):
        raise FileError(line, "a quotation mark opens a cell that runs into the next rows; correct the row")
    lost = header.pattern - pattern_column if header.separator == "\t" else 0
    return AtollAntenna(line, [""] * lost + cells, header)


def read_atoll(text: Text) -> list[AtollAntenna]:
    """Return the rows up to the last one that has a Pattern cell. Any below it are notes or totals."""
    start, header = next((index, parsed) for index, line in enumerate(text.head) if (parsed := _header(line)))
    antennas = [_antenna(line, cells, header) for line, cells in csv_rows(text.lines[start + 1 :], header.separator)]
    while antennas and not antennas[-1].has_cuts:
        antennas.pop()
    if not antennas:
        raise FileError(text.head[start].number, "no row below this header has a Pattern cell; send the whole table")
    return antennas
