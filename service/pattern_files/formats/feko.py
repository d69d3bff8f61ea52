"""This module reads FEKO far fields (.ffe). Each block has `#` keys, of which the last names the columns, and then its
rows."""

import re
from collections.abc import Sequence

import numpy as np

from service.admission.jobs import Context
from service.pattern_files.samples import PatternSamples, Quantity, from_decibels, from_pairs, power_of, scaled_to
from service.pattern_files.text import NUMBER, FileError, Line, Text, megahertz, number_in, sections, to_number

_MARK = re.compile(r"##\s*File Type:\s*Far ?field|#\s*No\. of Theta PatternSamples", re.I)
_COLUMNS = ["theta", "phi", "re(etheta)", "im(etheta)", "re(ephi)", "im(ephi)"]
_TOTALS: dict[str, Quantity] = {
    "directivity(total)": "directivity",
    "gain(total)": "gain",
    "realisedgain(total)": "realized_gain",
    "realizedgain(total)": "realized_gain",
}
_PLAIN_AXES = {"u-vector": [1, 0, 0], "v-vector": [0, 1, 0]}


def is_ffe(text: Text) -> bool:
    return any(_MARK.match(line.text) for line in text.head)


def _block(text: Text, lines: Sequence[Line]) -> PatternSamples:
    head = [line for line in lines if line.text[0] == "#"]
    rows = [line for line in lines if line.text[0] != "#"]
    keys = {}
    for line in head:
        name, _, value = line.text.strip("# ").lower().partition(":")
        keys[name] = value = value.strip()
        is_rotated = name in _PLAIN_AXES and list(map(to_number, re.findall(NUMBER, value))) != _PLAIN_AXES[name]
        if (
            is_rotated
            or "rcs" in value * (name == "result type")
            or (name == "coordinate system" and value != "spherical")
        ):
            raise FileError(line.number, f"{line.quoted()} is not read; export an antenna's far field in theta and phi")
    names = re.findall(r'"([^"]+)"', head[-1].text.lower().replace(" ", "").replace("'", "").replace('""', '" "'))
    names = [name for name in names if name.strip(" \t,;")]
    if names[:6] != _COLUMNS or any("rcs" in name for name in names):
        raise FileError(head[-1].number, "the columns are not Theta, Phi, Etheta and Ephi; export a far field, whole")
    counts = [number_in(keys.get(f"no. of {angle} samples", "")) for angle in ("theta", "phi")]
    count = (
        round(min(counts[0], 1e9) * min(counts[1], 1e9))
        if counts[0] and counts[1] and counts[0] > 0 < counts[1]
        else None
    )
    table = text.table(rows, len(names), count, head[0].number)
    field = from_pairs(table[:, 2:6])
    total = next((name for name in names if name in _TOTALS), "")
    if total:
        field = scaled_to(field, from_decibels(np.asarray(table[:, names.index(total)])))
    frequency = megahertz(number_in(keys.get("frequency", "")) or 0, "hz")
    return PatternSamples(
        rows, table[:, 0], table[:, 1], _TOTALS.get(total, "volts"), power_of(field), field, frequency
    )


def read_ffe(text: Text, context: Context) -> list[PatternSamples]:
    lines = [line for line in text.lines if not line.text.startswith(("##", "**"))]
    starts = [i for i, line in enumerate(lines) if line.text[0] == "#" and (not i or lines[i - 1].text[0] != "#")]
    if not starts:
        raise FileError(text.end, "the file is cut off before its first block; send the whole file")
    return [_block(text, block) for block in sections(lines, starts)]
