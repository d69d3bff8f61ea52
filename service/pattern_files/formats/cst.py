"""This module reads CST's far-field text export, and its far-field source (.ffs)."""

import re

import numpy as np

from api_schemas.base import quoted
from service.admission.jobs import Context
from service.pattern_files.samples import (
    PatternSamples,
    Quantity,
    from_decibels,
    from_pairs,
    gain_per_square_volt,
    power_of,
    scaled_to,
    with_phase,
)
from service.pattern_files.text import FileError, Line, Text, megahertz, sections

_HEADER = re.compile(r"\W{0,9}Theta\s*\[[^]]*]\W{0,40}Phi\s*\[[^]]*]\W{0,40}Abs\s*\(", re.I)
_OTHER_POLE = re.compile(r"\W{0,9}(?:(?:Elev|Azim|Alpha|Epsil)[a-z.]{0,9}\s*\[[^]]*]\W{0,40}){2}Abs\s*\(", re.I)
_LABEL = re.compile(r"([A-Za-z][\w. ()/]{0,40})\[([^]]{0,20})]")
_QUANTITIES: dict[str, Quantity] = {"dir.": "directivity", "gain": "gain", "grlz": "realized_gain"}
_SOURCE = re.compile(r"//\s*(CST Farfield Source|>>\s*Phi\W{1,4}Theta|#Frequencies)", re.I)


def is_export(text: Text) -> bool:
    return any(_HEADER.match(line.text) or _OTHER_POLE.match(line.text) for line in text.head)


def read_export(text: Text, context: Context) -> list[PatternSamples]:
    """Read a text export. Its columns are theta, phi, the total, each component's magnitude and phase, and the axial
    ratio."""
    for line in text.head:
        if _OTHER_POLE.match(line.text):
            raise FileError(line.number, "these angles have their pole off the z axis; export theta and phi from CST")
    header, *rows = text.lines[next(index for index, line in enumerate(text.head) if _HEADER.match(line.text)) :]
    names, units = zip(*_LABEL.findall(header.text.lower().replace(" ", "")) or [("", "")], strict=True)
    total = names[min(2, len(names) - 1)][4:-1]
    if total not in (*_QUANTITIES, "e", "v") or not all(unit.startswith("deg") for unit in units[:2]):
        raise FileError(header.number, f"CST's {quoted(total)} is not read; export directivity or gain, in degrees")
    rows = [row for row in rows if row.text.strip('-"')]
    table = text.table(rows, len(names), header=header.number)

    def power(column: int) -> np.ndarray:
        return from_decibels(table[:, column]) if "db" in units[column] else table[:, column] ** (1 + (total in "ev"))

    gain = power(2)
    field = None
    if names[3:7] == ("abs(theta)", "phase(theta)", "abs(phi)", "phase(phi)") and units[4].startswith("deg"):
        field = with_phase(np.sqrt([power(3), power(5)]).T, table[:, [4, 6]])
        if (gap := np.abs(power_of(field) - gain)).max() > 0.05 * gain.max():
            raise FileError(rows[gap.argmax()].number, "the components do not add up to the total; export them again")
        field = scaled_to(field, gain)
    elif len(names) > 3:
        message = f"the components begin with {quoted(names[3])}, whose reference direction the file does not give"
        context.warn("field_not_read", f"{message}; for a field, export them as Theta and Phi")
    return [PatternSamples(rows, table[:, 0], table[:, 1], _QUANTITIES.get(total, "volts"), gain, field)]


def is_source(text: Text) -> bool:
    return any(_SOURCE.search(line.text[:80]) for line in text.head)


def _labelled(lines: list[Line]) -> list[tuple[str, Line, list[Line]]]:
    """Return each `//` label, reduced to lower-case letters and digits, with its line and the lines below it."""
    starts = [index for index, line in enumerate(lines) if line.text.lstrip('"').startswith("//")]
    return [(re.sub(r"\W", "", label.text.lower()), label, rows) for label, *rows in sections(lines, starts)]


def read_source(text: Text, context: Context) -> list[PatternSamples]:
    """Read a far-field source. It begins with three powers and a frequency for each block.

    Each row of a block is phi, theta and two complex components.
    """
    powers: list[float] = []
    blocks: list[PatternSamples] = []
    count = None
    count_line = 0
    for name, label, rows in _labelled(text.lines):
        if name in ("zaxis", "xaxis") and rows and rows[0].numbers() != [name == "xaxis", 0, name == "zaxis"]:
            raise FileError(rows[0].number, "a turned frame is not read; export the far field in the global axes")
        if name == "datatype" and rows and "farfield" not in rows[0].text.lower():
            raise FileError(rows[0].number, f"the data type {rows[0].quoted()} is not read; export a far field")
        if "power" in name or (name.startswith("frequency") and powers):
            powers += [row.value() or 0.0 for row in rows]
        elif "samples" in name:
            count = round(float(np.clip(text.table(rows, 2, 1, label.number), 0, 1e9).prod()))
            count_line = rows[0].number
        elif name.startswith("phitheta"):
            table = text.table(rows, 6, count, count_line or label.number)
            if len(group := powers[4 * len(blocks) : 4 * len(blocks) + 4]) < 4:
                raise FileError(label.number, "this block has no powers and frequency above it; send the whole file")
            stated = min(group[:3]) > 0 and len(set(group[:3])) > 1  # else they are placeholders
            field = from_pairs(table[:, 2:]) * (gain_per_square_volt(group[2]) ** 0.5 if stated else 1)
            quantity: Quantity = "realized_gain" if stated else "volts"
            blocks.append(
                PatternSamples(
                    rows, table[:, 1], table[:, 0], quantity, power_of(field), field, megahertz(group[3], "hz")
                )
            )
    if not blocks or 4 * len(blocks) != len(powers):
        raise FileError(text.end, "the file is cut off before its last frequency; send the whole file")
    return blocks
