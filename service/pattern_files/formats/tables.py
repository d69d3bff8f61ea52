"""Tables of gain: HFSS reports and plain csv files, with a row for each direction or as a matrix."""

import math
import re
from array import array
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from core.chunks import checkpoint, chunks
from core.numerics.arrays import Complexes, Floats
from service.admission.jobs import Context
from service.pattern_files.formats.labels import Level, angle_in, field_part_in, frequency_unit_in, level_in
from service.pattern_files.samples import Quantity, Samples, from_pairs, power_of, scaled_to, with_phase
from service.pattern_files.text import (
    NUMBER,
    FileError,
    Line,
    Text,
    frequency_in,
    megahertz,
    number_in,
    sections,
    to_number,
)

_FIXED_ANGLE = re.compile(rf"(theta|phi)='({NUMBER})(deg|rad)?'", re.I | re.ASCII)
_CORNER = re.compile(r"(theta|phi)\W{0,9}(?:deg\w*\W{0,9})?[\\/]\W{0,3}(theta|phi)(.*)", re.I)
_UNIT = "name the unit in the header, such as gain_dbi or gain_linear"
_BEST_FIRST = ("realized_gain", "gain", "directivity", "relative")

Traces = dict[int, tuple[float, Level | None, float | None]]
"""By column: its fixed angle, its level and its frequency."""


def _labels(line: Line) -> list[str]:
    """A blank before a bracket is part of a label."""
    return Line(line.number, re.sub(r"(?<=\w) (?=[\[(])", "", line.text)).cells()


def _is_header(line: Line) -> bool:
    if line.text[0] in "0123456789+-." or not re.search("theta|phi|θ|φ", line.text[:2000], re.I):
        return False
    labels = _labels(line)
    return (
        len(labels) > 2
        and bool(any(map(angle_in, labels[:40])) or _CORNER.match(labels[0]))
        and _has_both(labels, line)
    )


def _has_both(labels: list[str], line: Line) -> bool:
    angles = {angle[0] for label in labels[:40] if (angle := angle_in(label))}
    return len(angles) == 2 or bool(_FIXED_ANGLE.search(line.text)) or number_in(labels[-1]) is not None


def is_report(text: Text) -> bool:
    return any(_is_header(line) and re.search(r"(Gain|Dir)Total|rE(Theta|Phi)", line.text, re.I) for line in text.head)


def is_table(text: Text) -> bool:
    return any(map(_is_header, text.head))


def _columns(text: Text, header: Line, rows: Sequence[Line], wanted: Sequence[int]) -> Floats:
    """Of shape (wanted, rows). Other columns may hold words."""
    values, width = array("d"), len(_labels(header))
    for part in chunks(len(rows), 20_000 / width):
        for row in rows[part]:
            try:
                if not max(wanted) < len(cells := row.cells()) <= width:
                    raise ValueError
                values.extend([to_number(cells[index]) for index in wanted])
            except ValueError:
                cure = "send the whole file" if row is text.lines[-1] else "mend the row, or check its decimal marks"
                raise FileError(row.number, f"{row.quoted()} does not fit the {width} columns; {cure}") from None
    if not rows:
        raise FileError(header.number, "no rows follow this header, so the file is cut off; send the whole file")
    text.check_ending(rows)
    return np.frombuffer(values).reshape(len(rows), -1).T


def _field(parts: dict[str, Floats]) -> Complexes | None:
    pairs, polar = ([f"{a} {b}" for b in ("theta", "phi") for a in kinds] for kinds in (("re", "im"), ("mag", "ang")))
    if parts.keys() >= set(pairs):
        return from_pairs(np.array([parts[name] for name in pairs]).T)
    table = np.array([parts[name] for name in polar]).T if parts.keys() >= set(polar) else None
    return None if table is None else with_phase(table[:, 0::2], table[:, 1::2])


def _best_level(header: Line, levels: dict[int, Level]) -> int | None:
    """The column of realised gain before that of gain, and so on. Two alike are ambiguous."""
    ranks = {index: (not each.unit, _BEST_FIRST.index(each.quantity), each.unit) for index, each in levels.items()}
    best = sorted(ranks, key=ranks.__getitem__)
    if best and not levels[best[0]].unit:
        raise FileError(header.number, f"the gain could be in dB or linear; {_UNIT}")
    if len(best) > 1 and ranks[best[0]] == ranks[best[1]]:
        raise FileError(header.number, f"columns {best[0] + 1} and {best[1] + 1} could both be the gain; keep one")
    return best[0] if best else None


def _long(text: Text, header: Line, rows: Sequence[Line], frequency: float | None) -> list[Samples]:
    labels = _labels(header)
    named = {
        part[0]: (i, part[1]) for i, label in enumerate(labels) if (part := angle_in(label) or field_part_in(label))
    }
    levels = {index: level for index, label in enumerate(labels) if (level := level_in(label))}
    unit = ""
    if (best := _best_level(header, levels)) is not None:
        named["level"] = best, 1.0
    for index, label in enumerate(labels):
        if (found := frequency_unit_in(label)) is not None:
            named["frequency"], unit = (index, 1.0), found
    table = _columns(text, header, rows, [index for index, _ in named.values()])
    columns = {name: values * scale for (name, (_, scale)), values in zip(named.items(), table, strict=True)}
    if (field := _field(columns)) is None and best is None:
        raise FileError(header.number, f"no column holds the total gain, or both parts of rE; add it, and {_UNIT}")
    values, which = np.unique(columns.get("frequency", np.zeros(len(rows))), return_inverse=True)
    if len(values) > 1 and not unit:
        raise FileError(header.number, "the frequencies have no unit; name it in the header, such as frequency_mhz")
    blocks = []
    groups = np.split(np.argsort(which, kind="stable"), np.cumsum(np.bincount(which))[:-1])
    for value, members in zip(values.tolist(), groups, strict=True):
        checkpoint()
        own = None if field is None else field[:, members]
        quantity: Quantity = "volts"
        if best is not None:
            quantity, gain = levels[best].linear(columns["level"][members])
            own = None if own is None else scaled_to(own, gain)
        lines, theta, phi = (
            [rows[index] for index in members.tolist()],
            columns["theta"][members],
            columns["phi"][members],
        )
        stated = megahertz(value, unit) or frequency
        blocks.append(Samples(lines, theta, phi, quantity, gain if own is None else power_of(own), own, stated))
    return blocks


def _traces(labels: list[str]) -> Traces:
    """Of an HFSS report in wide form."""
    return {
        index: (to_number(fixed[2]) * (180 / math.pi if fixed[3] == "rad" else 1), level_in(label), frequency_in(label))
        for index, label in enumerate(labels)
        if (fixed := _FIXED_ANGLE.search(label)) and level_in(label)
    }


def _headings(header: Line, labels: list[str], above: str) -> Traces:
    """Of a matrix. A Satimo chamber joins its first angle, in radians, to the name of the level."""
    name, _, first = labels[1].rpartition("=")
    angles = [number_in(label) for label in (first, *labels[2:])]
    if None in angles:
        raise FileError(header.number, "the header is neither theta, phi and gain nor a row of angles; mend it")
    known = [angle or 0.0 for angle in angles]
    if name and len(known) > 2 and abs(math.degrees(known[0]) - 2 * known[1] + known[2]) < 0.01:
        known[0] = round(math.degrees(known[0]), 4)
    corner = _CORNER.match(labels[0])
    level = level_in(name or (corner[3] if corner else "")) or level_in(above)
    return {index: (angle, level, None) for index, angle in enumerate(known, start=1)}


def _wide(text: Text, header: Line, rows: Sequence[Line], above: str, frequency: float | None) -> list[Samples]:
    """One angle runs down a column, and the other along the header."""
    labels = _labels(header)
    corner = _CORNER.match(labels[0])
    side, (down, scale) = next(
        (i, a) for i, label in enumerate([corner[1]] if corner else labels) if (a := angle_in(label))
    )
    traces = _traces(labels) if _FIXED_ANGLE.search(header.text) else _headings(header, labels, above)
    level, *others = {level for _, level, _ in traces.values()} or {None}
    if (
        level is None
        or not level.unit
        or others
        or any(frequency_unit_in(label) is not None for label in labels[:side])
    ):
        raise FileError(header.number, f"the columns do not hold one kind of total gain; keep one, and {_UNIT}")
    table, by_frequency, blocks = _columns(text, header, rows, [side, *traces]), defaultdict(list), []
    for place, (angle, _, own) in enumerate(traces.values(), start=1):
        by_frequency[own or frequency].append((place, angle))
    for own, members in by_frequency.items():
        places, across = zip(*members, strict=True)
        pair = np.tile(table[0] * scale, len(places)), np.repeat(across, len(rows))
        theta, phi = pair if down == "theta" else pair[::-1]
        quantity, gain = level.linear(table[list(places)].ravel())
        blocks.append(Samples(list(rows) * len(places), theta, phi, quantity, gain, None, own))
    return blocks


def _with_units(header: Line, rest: list[Line]) -> tuple[Line, list[Line]]:
    """A row of units below the header becomes part of it."""
    labels, units = _labels(header), rest[0].cells() if rest else []
    if len(units) != len(labels) or any(re.search(r"\d", unit) for unit in units):
        return header, rest
    joined = ";".join(f"{label} {unit.strip('-')}" for label, unit in zip(labels, units, strict=True))
    return Line(header.number, joined), rest[1:]


def read_table(text: Text, context: Context) -> list[Samples]:
    """Each header opens a block. The lines of words above it may give its frequency and its unit."""
    lines, blocks = text.lines, []
    starts = [index for index, line in enumerate(lines) if _is_header(line)]
    above = lines[: starts[0]]
    for header, *rest in sections(lines, starts):
        rest = [line for line in rest if not line.text.startswith(("#", "//")) or frequency_in(line.text)]
        header, rest = _with_units(header, rest)
        count = len(rest)
        while (
            count and header.number != lines[starts[-1]].number and len(rest[count - 1].cells()) < 3
        ):  # the next block's title
            count -= 1
        frequency = next(filter(None, (frequency_in(line.text) for line in reversed(above))), None)
        if len({angle[0] for label in _labels(header) if (angle := angle_in(label))}) == 2:
            blocks += _long(text, header, rest[:count], frequency)
        else:
            unit = next(
                (line.text for line in reversed(above) if re.search(r"\bdB[id]?\b|linear", line.text, re.I)), ""
            )
            blocks += _wide(text, header, rest[:count], unit, frequency)
        above = rest[count:]
    return blocks
