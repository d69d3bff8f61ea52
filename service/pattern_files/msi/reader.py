"""This module splits the text of a Planet/MSI file into a header and two cuts."""

import re
from dataclasses import dataclass, field

import numpy as np

from core.chunks import checkpoint
from core.warnings import counted
from service.pattern_files.samples import CutSamples
from service.pattern_files.text import NUMBER, FileError, Line, Text, no_number_among, to_number

_NUMBER = re.compile(NUMBER, re.ASCII)
_SECTION = re.compile(r"(HORIZONTAL|VERTICAL)(?:[\s=:;,]+(\d{1,7})(?:[.,]0*)?(?:[\s;,]+[-+\d.,]+)?)?[\s=:;,]*", re.I)
_KEY = re.compile(r"([^\W\d]\w*)[\s=:;,]*(.*)")
_LONGEST_LINE = 2000


@dataclass(frozen=True)
class MsiFile:
    """The content of a Planet/MSI file. The `title` is its first line, unless that begins a cut."""

    title: str | None
    header: dict[str, list[Line]]
    """The lines of each key, by the key in capitals. Each line holds only the value."""
    horizontal: CutSamples
    vertical: CutSamples


@dataclass
class _Section:
    name: str
    line: int
    count: int | None
    rows: list[Line] = field(default_factory=list)


def _lines(text: Text) -> list[Line]:
    """Return the lines without comments, quotes and the empty cells that a spreadsheet pads rows with."""
    lines = []
    for number, raw in text.lines:
        if len(raw) > _LONGEST_LINE:
            raise FileError(number, "this is not the text of a pattern file; send a Planet/MSI file, not zipped")
        if (line := " ".join(raw.replace('"', " ").split()).strip(" ;,")) and not line.startswith(("#", "//")):
            lines.append(Line(number, line))
    return lines


def is_msi(text: Text) -> bool:
    return any(_SECTION.fullmatch(line.text.replace('"', " ").strip()) for line in text.head)


def _cells(row: Line, comma_separated: bool) -> list[str]:
    text = re.split("#|//", row.text)[0].replace("°", " ").strip()
    cells = re.split(r"[ ,]+" if comma_separated else r" ?, |[ ;=|]+", text)
    if len(cells) < 2 or not all(_NUMBER.fullmatch(cell) for cell in cells):
        why = f", since {cause}" if (cause := no_number_among(row.cells()[:2])) else ""
        hint = "correct the row, or send the whole file"
        raise FileError(row.number, f"{row.quoted()} is not an angle and a value{why}; {hint}")
    if comma_separated and len(cells) > 2 and "." not in text:
        raise FileError(row.number, f"commas in {row.quoted()} could be decimal or separators; separate with spaces")
    return cells


def _table(section: _Section, last_line: int | None) -> list[tuple[float, float]]:
    """Return the angle and the value of each row.

    `last_line` is the number of a final line without a line end, which may have been cut off inside a number.
    """
    comma_separated = not any(re.search(r"[\d.°][ ;=|]+[-+.,\d]", row.text) for row in section.rows)
    table = [_cells(row, comma_separated) for row in section.rows]
    for row, cells in zip(section.rows, table, strict=True):
        if len(cells) != len(table[0]):
            raise FileError(
                row.number,
                f"has {counted(len(cells), 'number')} where the first row has {len(table[0])}; correct the row",
            )
        if max(abs(to_number(cell)) for cell in cells[:2]) > 999:
            raise FileError(row.number, f"{row.quoted()} is out of range for degrees and dB; check the decimal mark")
    decimals = [len(cells[1].replace(",", ".").partition(".")[2]) for cells in table]
    if section.rows[-1].number == last_line and len(set(decimals[:-1])) == 1 and decimals[-1] < decimals[0]:
        raise FileError(last_line, "the file is cut off inside its last number; send the whole file")
    return [(to_number(cells[0]), to_number(cells[1])) for cells in table]


def _samples(section: _Section, last_line: int | None) -> CutSamples:
    if not section.rows:
        raise FileError(section.line, f"{section.name} has no rows, so the file is cut off; send the whole file")
    by_angle: dict[float, tuple[float, int]] = {}
    table = _table(section, last_line)
    for row, (angle, value) in zip(section.rows, table, strict=True):
        earlier, line = by_angle.setdefault(round(angle % 360, 5) % 360, (value, row.number))
        if abs(earlier - value) > 0.011:
            raise FileError(
                row.number, f"{angle:g}° has {value:g} here and {earlier:g} on line {line}; keep one of them"
            )
    angles = np.array(sorted(by_angle))
    gaps = np.diff(angles, append=angles[0] + 360)
    rows = len(section.rows)
    end = section.rows[-1].number
    even = len(angles) >= 4 and gaps.max() < 1.02 * gaps.min()
    repeats_start = rows - len(angles) == 1 and abs(np.ptp([angle for angle, _ in table]) - 360) < 1e-6
    if section.count is not None and not even and section.count not in (len(angles), len(angles) + repeats_start):
        raise FileError(
            end,
            f"{section.name} on line {section.line} announces {counted(section.count, 'row')} but has "
            f"{counted(len(angles), 'distinct angle')}, so the file is cut off or rows are lost or repeated; "
            "send the whole file",
        )
    widest = int(gaps.argmax())
    behind = section.name == "VERTICAL" and angles[widest] >= 90 and angles[widest] + gaps[widest] <= 270
    if len(angles) < 3 or (
        gaps[widest] > 1.5 * np.sort(gaps)[-2] and not behind and (section.count is None or gaps[widest] > 45)
    ):
        raise FileError(
            end,
            f"{section.name} has no samples for {gaps[widest]:g}° after {angles[widest]:g}°, so the file is cut off or "
            "covers part of the circle; send the whole circle",
        )
    return CutSamples(
        angles, np.array([by_angle[angle][0] for angle in angles]), [by_angle[angle][1] for angle in angles]
    )


def read_msi(text: Text) -> MsiFile:
    """Return the header and the two cuts of a Planet/MSI file, or raise FileError."""
    lines = _lines(text)
    title = None
    section = None
    header: dict[str, list[Line]] = {}
    sections: dict[str, _Section] = {}
    for line in lines:
        checkpoint()
        if start := _SECTION.fullmatch(line.text):
            name = start[1].upper()
            if name in sections:
                raise FileError(line.number, f"a second {name} section; send one pattern in each file")
            section = sections[name] = _Section(name, line.number, int(start[2]) if start[2] else None)
        elif key := _KEY.fullmatch(line.text):
            if key[1].upper() in ("NAN", "INF") and section is not None:
                section.rows.append(line)
            header.setdefault(key[1].upper(), []).append(Line(line.number, key[2]))
        elif section is not None and re.search(r"\d", line.text):
            section.rows.append(line)
        if line is lines[0] and not start:
            title = line.text
    end = lines[-1].number if lines else 1
    for name in ("HORIZONTAL", "VERTICAL"):
        if name not in sections:
            if section is not None:
                _samples(section, end)
            raise FileError(
                end, f"the file ends with no {name} section, so it is cut off or not Planet/MSI; send the whole file"
            )
    unfinished = None if text.finished else end
    return MsiFile(
        title, header, _samples(sections["HORIZONTAL"], unfinished), _samples(sections["VERTICAL"], unfinished)
    )
