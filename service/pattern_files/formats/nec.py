"""This module reads the printed output of NEC-2, in which each table of a radiation pattern follows its frequency."""

import re
from collections.abc import Sequence

import numpy as np

from service.admission.jobs import Context
from service.pattern_files.samples import PatternSamples, Quantity, from_decibels, power_of, scaled_to, with_phase
from service.pattern_files.text import FileError, Line, Text, frequency_in

_SENSE = re.compile(r"LINEAR|RIGHT|LEFT")
_ROW = re.compile(r"[-+]?\d*[.,]\d")
_TOUCHING = re.compile(r"(?<=\d)-")
"""Fortran's columns may leave no blank before a minus sign."""

_HEADING_LINES = 9
"""The rows of a table begin within this many lines of its title."""


def is_nec(text: Text) -> bool:
    return any(
        "NUMERICAL ELECTROMAGNETICS CODE" in line.text or "- RADIATION PATTERNS -" in line.text for line in text.head
    )


def _table(text: Text, title: int, frequency: float | None) -> tuple[PatternSamples, int]:
    """Return the table whose title is the line with the index `title`, and the index of the line after it."""
    lines = text.lines
    start = next((i for i in range(title, min(len(lines), title + _HEADING_LINES)) if _ROW.match(lines[i].text)), title)
    stop = next((i for i in range(start, len(lines)) if not _ROW.match(lines[i].text)), None)
    heading = " ".join(line.text for line in lines[title:start])
    if stop is None or "GAINS" not in heading:
        cause = "is cut off inside its radiation pattern" if stop is None or start == title else "has no gains here"
        raise FileError(lines[stop or -1].number, f"the file {cause}; send the whole output of a far-field run")
    rows: Sequence[Line] = [Line(n, _TOUCHING.sub(" -", _SENSE.sub(" ", row))) for n, row in lines[start:stop]]
    table = text.table(rows, 11)
    field = scaled_to(with_phase(table[:, [7, 9]], table[:, [8, 10]]), from_decibels(np.asarray(table[:, 4])))
    quantity: Quantity = "directivity" if "DIRECTIVE" in heading else "gain"
    return PatternSamples(rows, table[:, 0], table[:, 1], quantity, power_of(field), field, frequency), stop


def read_nec(text: Text, context: Context) -> list[PatternSamples]:
    """Return a block for each table. The polarisation comes from the columns of E, since those of gain may refer to the
    axes of the polarisation ellipse."""
    for number, banner in text.head:
        if "MINI-NUMERICAL ELECTROMAGNETICS CODE" in banner:
            hint = "save the rows of its pattern alone, under the header zenith azimuth vert_dbi hori_dbi total_dbi"
            raise FileError(number, f"this is the output of MININEC, which is not read as a whole; {hint}")
    blocks = []
    frequency = None
    index = 0
    while index < len(text.lines):
        line = text.lines[index].text
        if line.startswith("FREQUENCY"):
            frequency = frequency_in(line) or frequency
        if line.strip("- ") == "RADIATION PATTERNS":
            samples, index = _table(text, index, frequency)
            blocks.append(samples)
        else:
            index += 1
    if not blocks:
        raise FileError(text.end, "this NEC output has no RADIATION PATTERNS; add an RP card, or send the whole file")
    return blocks
