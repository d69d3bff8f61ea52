"""This module reads TICRA GRASP cuts (.cut). Each has a line of text, seven numbers, and rows of two complex
components."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from core.chunks import checkpoint
from core.numerics.arrays import Complexes, Floats
from service.admission.jobs import Context
from service.pattern_files.samples import PatternSamples, from_pairs, power_of
from service.pattern_files.text import FileError, Line, Text


class _Cut(NamedTuple):
    constant: float
    rows: Sequence[Line]
    theta: Floats
    phi: Floats
    field: Complexes


def _header(line: Line) -> list[float] | None:
    """Return the seven numbers that begin a cut, or None for any other line.

    They are the start, the step, the count, the constant angle, and the codes ICOMP, ICUT and NCOMP.
    """
    numbers = line.numbers() or []
    return numbers if len(numbers) == 7 and all(numbers[i].is_integer() and numbers[i] > 0 for i in (2, 5, 6)) else None


def is_cut(text: Text) -> bool:
    pairs = zip(text.head[:5], text.head[1:], strict=False)
    return any(_header(line) and len(below.numbers() or ()) in (4, 6) for line, below in pairs)


def _cut(text: Text, index: int, header: list[float]) -> _Cut:
    start, step, count, constant, components, kind, width = header
    line = text.lines[index].number
    if components not in (1, 2, 3) or kind not in (1, 2) or width != 2:
        raise FileError(
            line,
            f"ICOMP {components:g} with ICUT {kind:g} and NCOMP {width:g} is not read; "
            "export a far field in theta and phi, circular or Ludwig-3 components",
        )
    rows = text.lines[index + 1 : index + 1 + int(count)]
    first, second = from_pairs(text.table(rows, 4, int(count), line))
    varied = start + step * np.arange(count)
    fixed = np.full(len(rows), constant)
    theta, phi = (varied, fixed) if kind == 1 else (fixed, varied)
    if components == 2:  # convert right and left circular components to Ludwig-3
        first, second = (first + second) / 2**0.5, 1j * (second - first) / 2**0.5
    if components != 1:
        cosine, sine = np.cos(np.radians(phi)), np.sin(np.radians(phi))
        first, second = first * cosine + second * sine, second * cosine - first * sine
    return _Cut(constant, rows, theta, phi, np.array([first, second]))


def read_cut(text: Text, context: Context) -> list[PatternSamples]:
    """Return a block for each set of cuts. A new set, usually another frequency, begins where the constant angle
    returns to its first value."""
    sets: list[list[_Cut]] = []
    index = 0
    end_of_last_cut = 0
    while index < len(text.lines):
        checkpoint()
        line = text.lines[index]
        if (header := _header(line)) is None or any(map(_header, text.lines[index + 1 : index + 2])):
            if sets and (index > end_of_last_cut or index == len(text.lines) - 1):
                raise FileError(
                    line.number, "a cut should begin here, so the file is cut off or has extra rows; correct it"
                )
            index += 1
            continue
        new_cut = _cut(text, index, header)
        if not sets or new_cut.constant == sets[0][0].constant:
            sets.append([])
        sets[-1].append(new_cut)
        index = end_of_last_cut = index + 1 + len(new_cut.rows)
    if not sets or len(sets[-1]) < len(sets[0]):
        raise FileError(text.end, "the last set has fewer cuts than the first, so it is cut off; send the whole file")
    blocks = []
    for cuts in sets:
        theta, phi, field = (np.concatenate([getattr(cut, name) for cut in cuts], axis=-1) for name in _Cut._fields[2:])
        blocks.append(
            PatternSamples([row for cut in cuts for row in cut.rows], theta, phi, "gain", power_of(field), field)
        )
    return blocks
