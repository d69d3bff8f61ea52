"""A table in which one angle runs down a column, and the other along the header."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from core.chunks import checkpoint
from service.pattern_files.samples import Samples
from service.pattern_files.tables.labels import (
    ANY_ANGLE,
    FIXED_ANGLE,
    Angle,
    angle_columns,
    angle_in,
    frequency_unit_in,
)
from service.pattern_files.tables.levels import Level
from service.pattern_files.tables.table import Table
from service.pattern_files.tables.totals import Part
from service.pattern_files.text import FileError, frequency_in, number_in, to_number

CORNER = re.compile(rf"({ANY_ANGLE})\W{{0,9}}(?:deg\w*\W{{0,9}})?[\\/]\W{{0,3}}({ANY_ANGLE})(.*)", re.I)
"""Such as `theta/phi`: the angle that runs down, and the one that runs across."""

_UNIT = re.compile(r"\bdB[a-z]{0,2}\b|linear", re.I)
_DEGREES = re.compile(r"^\W*deg[a-z]*", re.I)


class Matrix(NamedTuple):
    """The layout of one level."""

    level: Level
    frequency_mhz: float | None
    side: int
    """The column of the angle that runs `down`."""
    down: Angle
    across: Angle
    angles: dict[int, float]
    """Of `across`, by column."""


def matrix_part(table: Table, matrix: Matrix) -> Part:
    level, line, frequency = matrix.level, table.header.number, matrix.frequency_mhz
    if not level.unit:
        return Part(level, line, frequency, None)
    if matrix.down.axis == matrix.across.axis:
        raise FileError(line, "the same angle runs down and across; name one theta and the other phi")
    values, rows = table.columns([matrix.side, *matrix.angles]), list(table.rows) * len(matrix.angles)
    down = matrix.down.along_axis(values[0], table.vertical_origin, line)
    across = matrix.across.along_axis(np.array([*matrix.angles.values()]), table.vertical_origin, line)
    pair = np.tile(down, len(across)), np.repeat(across, len(down))
    theta, phi = pair if matrix.down.axis == "theta" else pair[::-1]
    return Part(
        level, line, frequency, Samples(rows, theta, phi, *level.linear(values[1:].ravel(), rows), None, frequency)
    )


def _traces(table: Table) -> Iterator[Matrix]:
    """Of an HFSS report. Traces whose labels differ only in their fixed angle make one matrix."""
    side, down = next(iter(angle_columns(table.labels).values()))
    if any(frequency_unit_in(label) is not None for label in table.labels):
        raise FileError(table.header.number, "frequency runs down beside the angle; export one row for each direction")
    angles: dict[tuple[str, str], dict[int, float]] = defaultdict(dict)
    for index, label in enumerate(table.labels):
        if fixed := FIXED_ANGLE.search(label):
            degrees = to_number(fixed[2]) * (180 / math.pi if fixed[3] == "rad" else 1)
            angles[FIXED_ANGLE.sub("angle=", label), fixed[1].lower()][index] = degrees
    for (label, across), own in angles.items():
        checkpoint()
        yield Matrix(table.level(label), frequency_in(label) or table.frequency_mhz, side, down, Angle(across, 1), own)


def _stated_level(table: Table, label: str) -> Level:
    """That of the header's own `label`. If that gives no unit, that of the nearest line above that does."""
    title = next((line.text for line in reversed(table.above) if _UNIT.search(line.text)), "")
    own = table.level(label)
    return own if own.unit or _UNIT.search(label) or not title else table.level(f"{label} {title}", prose=True)


def _headings(table: Table) -> Matrix:
    """A Satimo chamber joins its first angle, in radians, to the name of the level."""
    first, second, *others = table.labels
    name, _, heading = second.rpartition("=")
    corner = CORNER.match(first)
    down, angles = angle_in(corner[1] if corner else first), [number_in(label) for label in (heading, *others)]
    if down is None or None in angles:
        raise FileError(table.header.number, "the header is neither theta, phi and gain nor a row of angles; mend it")
    known = [angle or 0.0 for angle in angles]
    if name and len(known) > 2 and abs(math.degrees(known[0]) - 2 * known[1] + known[2]) < 0.01:
        known[0] = round(math.degrees(known[0]), 4)
    across = (corner and angle_in(corner[2])) or Angle("theta" if down.axis == "phi" else "phi", 1)
    if corner is None and re.match(r"\W*az", first, re.I):  # the partner of an azimuth may be counted either way
        across = Angle("elevation", 1)
    level = _stated_level(table, name or (_DEGREES.sub("", corner[3]) if corner else ""))
    return Matrix(level, table.frequency_mhz, 0, down, across, dict(enumerate(known, start=1)))


def matrix_parts(table: Table) -> list[Part]:
    is_report = any(map(FIXED_ANGLE.search, table.labels)) and angle_columns(table.labels)
    return [matrix_part(table, each) for each in (_traces(table) if is_report else [_headings(table)])]
