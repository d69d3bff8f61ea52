"""This module reads HFSS far-field data (.ffd): the ranges of theta and phi, and then fields in volts, with phi running
fastest."""

import re

import numpy as np

from core.warnings import counted
from service.admission.jobs import Context
from service.pattern_files.samples import PatternSamples, from_pairs, power_of
from service.pattern_files.text import NUMBER, FileError, Line, Text, megahertz, sections, to_number

_KEY = re.compile(rf'"?(freq(?:uency|uencies)?)[\s,;="]+({NUMBER})"?', re.I | re.ASCII)


def _data(lines: list[Line]) -> list[Line]:
    return [line for line in lines if not line.text.startswith(("#", "//", "!"))]


def _range(line: Line) -> tuple[float, float, int] | None:
    """Return the start, the stop and the count of a range of angles, or None for any other line."""
    numbers = line.numbers() or []
    fits = len(numbers) == 3 and 1 <= numbers[2] < 1e9 and numbers[2].is_integer()
    return (numbers[0], numbers[1], int(numbers[2])) if fits else None


def _start(lines: list[Line]) -> int | None:
    """Return the index of the line with the first range, or None. A title may come before it."""
    first = next((index for index, line in enumerate(lines[:6]) if line.numbers()), len(lines))
    if len(lines) < first + 3 or not (_range(lines[first]) and _range(lines[first + 1])):
        return None
    return first if _KEY.fullmatch(lines[first + 2].text) or len(lines[first + 2].numbers() or ()) == 4 else None


def is_ffd(text: Text) -> bool:
    return _start(_data(text.head)) is not None


def read_ffd(text: Text, context: Context) -> list[PatternSamples]:
    lines = _data(text.lines)
    first, second, *lines = lines[_start(lines) :]
    theta, phi = _range(first), _range(second)
    assert theta is not None
    assert phi is not None
    keys = {
        index: key for index, line in enumerate(lines) if line.text[0] in 'Ff"' and (key := _KEY.fullmatch(line.text))
    }
    if 0 in keys and (keys[0][1].lower() == "frequencies" or 1 in keys) and to_number(keys.pop(0)[2]) != len(keys):
        raise FileError(
            text.end,
            f"the file has {counted(len(keys), 'frequency', 'frequencies')} "
            f"where line {lines[0].number} has {lines[0].quoted()}, so the file is "
            "cut off; send the whole file",
        )
    if min(keys, default=0) > 1 or (keys and lines[0].numbers()):
        raise FileError(lines[0].number, "these rows belong to no frequency; send the file as it was exported")
    blocks = [block[1:] for block in sections(lines, list(keys))] or [lines]
    frequencies = [megahertz(to_number(key[2]), "hz") for key in keys.values()] or [None]
    samples = []
    for rows, frequency in zip(blocks, frequencies, strict=True):
        field = from_pairs(text.table(rows, 4, theta[2] * phi[2], first.number))
        angles = np.linspace(*theta).repeat(phi[2]), np.tile(np.linspace(*phi), theta[2])
        samples.append(PatternSamples(rows, *angles, "volts", power_of(field), field, frequency))
    return samples
