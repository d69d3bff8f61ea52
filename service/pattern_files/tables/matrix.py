"""This module reads a table in the matrix format, in which one angle runs down a column and the other along the
header."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from core.chunks import checkpoint
from service.pattern_files.samples import PatternSamples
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
from service.pattern_files.tables.totals import LevelSamples
from service.pattern_files.text import FileError, frequency_in, number_in, to_number

CORNER = re.compile(rf"({ANY_ANGLE})\W{{0,9}}(?:deg\w*\W{{0,9}})?[\\/]\W{{0,3}}({ANY_ANGLE})(.*)", re.I)
"""This matches a corner cell such as `theta/phi`, which names the angle of the rows and then that of the columns."""

_UNIT = re.compile(r"\bdB[a-z]{0,2}\b|linear", re.I)
_DEGREES = re.compile(r"^\W*deg[a-z]*", re.I)


class LevelMatrix(NamedTuple):
    """The columns of a table that hold one level as a matrix."""

    level: Level
    frequency_mhz: float | None
    row_angle_column: int
    """The index of the column that holds each row's angle."""
    row_angle: Angle
    column_angle: Angle
    angles: dict[int, float]
    """The angle of each column of values, by the column's index."""


def samples_of_matrix(table: Table, matrix: LevelMatrix) -> LevelSamples:
    """Return the samples of one matrix of a table."""
    level = matrix.level
    line = table.header.number
    frequency = matrix.frequency_mhz
    if not level.unit:
        return LevelSamples(level, line, frequency, None)
    if matrix.row_angle.axis == matrix.column_angle.axis:
        raise FileError(line, "the same angle runs down and across; name one theta and the other phi")
    values = table.columns([matrix.row_angle_column, *matrix.angles])
    rows = list(table.rows) * len(matrix.angles)
    row_angles = matrix.row_angle.along_axis(values[0], table.vertical_origin, line)
    column_angles = matrix.column_angle.along_axis(np.array([*matrix.angles.values()]), table.vertical_origin, line)
    pair = np.tile(row_angles, len(column_angles)), np.repeat(column_angles, len(row_angles))
    theta, phi = pair if matrix.row_angle.axis == "theta" else pair[::-1]
    return LevelSamples(
        level,
        line,
        frequency,
        PatternSamples(rows, theta, phi, *level.linear(values[1:].ravel(), rows), None, frequency),
    )


def _traces(table: Table) -> Iterator[LevelMatrix]:
    """Yield the matrices of an HFSS report. Traces whose labels differ only in their fixed angle form one matrix."""
    row_angle_column, row_angle = next(iter(angle_columns(table.labels).values()))
    if any(frequency_unit_in(label) is not None for label in table.labels):
        raise FileError(table.header.number, "frequency runs down beside the angle; export one row for each direction")
    angles: dict[tuple[str, str], dict[int, float]] = defaultdict(dict)
    for index, label in enumerate(table.labels):
        if fixed := FIXED_ANGLE.search(label):
            degrees = to_number(fixed[2]) * (180 / math.pi if fixed[3] == "rad" else 1)
            angles[FIXED_ANGLE.sub("angle=", label), fixed[1].lower()][index] = degrees
    for (label, fixed_name), column_angles in angles.items():
        checkpoint()
        frequency = frequency_in(label) or table.frequency_mhz
        yield LevelMatrix(
            table.level(label), frequency, row_angle_column, row_angle, Angle(fixed_name, 1), column_angles
        )


def _stated_level(table: Table, label: str) -> Level:
    """Return the level that the header's `label` states. If that has no unit, the nearest title with one is added."""
    title = next((line.text for line in reversed(table.above) if _UNIT.search(line.text)), "")
    stated = table.level(label)
    return stated if stated.unit or _UNIT.search(label) or not title else table.level(f"{label} {title}", prose=True)


def _headings(table: Table) -> LevelMatrix:
    """Return the matrix of a table whose header is a row of angles.

    A Satimo chamber joins its first angle, in radians, to the name of the level.
    """
    first, second, *others = table.labels
    name, _, heading = second.rpartition("=")
    corner = CORNER.match(first)
    row_angle = angle_in(corner[1] if corner else first)
    angles = [number_in(label) for label in (heading, *others)]
    if row_angle is None or None in angles:
        raise FileError(
            table.header.number, "the header is neither theta, phi and gain nor a row of angles; correct it"
        )
    known = [angle or 0.0 for angle in angles]
    if name and len(known) > 2 and abs(math.degrees(known[0]) - 2 * known[1] + known[2]) < 0.01:
        known[0] = round(math.degrees(known[0]), 4)
    column_angle = (corner and angle_in(corner[2])) or Angle("theta" if row_angle.axis == "phi" else "phi", 1)
    if corner is None and re.match(r"\W*az", first, re.I):  # the partner of an azimuth may be counted either way
        column_angle = Angle("elevation", 1)
    level = _stated_level(table, name or (_DEGREES.sub("", corner[3]) if corner else ""))
    return LevelMatrix(level, table.frequency_mhz, 0, row_angle, column_angle, dict(enumerate(known, start=1)))


def samples_of_matrices(table: Table) -> list[LevelSamples]:
    """Return the samples of each matrix in a table."""
    is_report = any(map(FIXED_ANGLE.search, table.labels)) and angle_columns(table.labels)
    return [samples_of_matrix(table, matrix) for matrix in (_traces(table) if is_report else [_headings(table)])]
