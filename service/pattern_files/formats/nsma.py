"""This module reads NSMA and TIA-804 files (.adf), which have lines of `KEY:,value` and cuts of angle and level.

Their vertical angles are counted upwards.
"""

import re
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from core.numerics.arrays import Floats
from service.admission.jobs import Context
from service.pattern_files.samples import DIPOLE_DBI, TwoCuts
from service.pattern_files.text import FileError, Line, Text, megahertz, no_number_among, number_in, sections

_KEY = re.compile(r'"?([A-Z]{5}[A-Z\d]):"?[,;\t ]*(.*)', re.I)
_SPLIT_DECIMAL = re.compile(r"[-+]?\d+,[-+]?\d+,\d+")
_PLANES = {"H": "H", "AZ": "H", "V": "V", "EL": "V"}


CutLevels = tuple[Floats, Floats]
"""A cut is its angles in increasing order, and the level at each."""


def _keys(lines: Sequence[Line]) -> dict[str, Line]:
    matches = ((line.number, _KEY.match(line.text)) for line in lines)
    return {key[1].upper(): Line(number, key[2].strip('" ').upper()) for number, key in matches if key}


def _sections_from(lines: Sequence[Line], key: str) -> list[Sequence[Line]]:
    return sections(lines, [index for index, line in enumerate(lines) if line.text.lstrip('"')[:6].upper() == key])


def is_adf(text: Text) -> bool:
    return bool(_keys(text.head).keys() & {"REVNUM", "GUNITS", "PATCUT"})


def _angles_and_levels(text: Text, rows: Sequence[Line], header: int) -> Floats:
    """Return the angles and the levels, of shape (2, rows). A third number in a row is the phase, which is not used."""
    has_phase = bool(rows) and len(rows[0].numbers() or ()) == 3
    table = text.table(rows, 2 + has_phase, header=header)
    if has_phase and table[:, 2].any() and all(_SPLIT_DECIMAL.fullmatch(row.text) for row in rows):
        raise FileError(rows[0].number, "the third number could be a phase or decimals; write decimal points")
    return table.T[:2]


def _cut(text: Text, lines: Sequence[Line], plane: str, context: Context) -> CutLevels:
    rows = [line for line in lines if not _KEY.match(line.text)]
    keys = _keys(lines)
    angles, levels = _angles_and_levels(text, rows, lines[0].number)
    if (out_of_range := ~(np.abs([angles, levels]).max(axis=0) <= 999)).any():
        row = rows[out_of_range.argmax()]
        why = no_number_among(row.cells()) or "this is out of range for degrees and dB"
        raise FileError(row.number, f"{why}; correct the row, or check the decimal mark")
    distinct, first, indices = np.unique(np.round(angles % 360, 5) % 360, return_index=True, return_inverse=True)
    if (differs := np.abs(levels - levels[first][indices]) > 1).any():
        raise FileError(rows[differs.argmax()].number, "this angle appears twice, with two levels; keep one of them")
    gaps = np.diff(distinct, append=distinct[0] + 360)
    gaps[(plane == "V") & (distinct >= 90) & (distinct + gaps <= 270)] = 0  # the back half is not used
    if len(gaps) < 3 or gaps.max() > max(10, 1.5 * np.sort(gaps)[-2]):
        raise FileError(rows[-1].number, f"the cut lacks {gaps.max():g}° of its circle; send the whole circle")
    if (count := keys.get("NUPOIN")) is not None and number_in(count.text) != len(rows):
        context.warn(
            "header_mismatch", f"line {count.number} gives NUPOIN as {count.quoted()}, but {len(rows)} rows follow"
        )
    return distinct, levels[first]


def _co_polar_cuts(text: Text, lines: Sequence[Line], context: Context) -> list[tuple[CutLevels, CutLevels]]:
    """Return the horizontal and the vertical cut of each port. Cuts of one polarisation are paired in the file's
    order."""
    by_plane: dict[str, dict[str, list[CutLevels]]] = {"H": defaultdict(list), "V": defaultdict(list)}
    for cut in _sections_from(lines, "PATCUT"):
        keys = _keys(cut)
        name = keys.get("PATCUT", cut[0])
        polarisations = keys.get("POLARI", Line(0, "")).text.split("/")
        if (plane := _PLANES.get(name.text)) is None:
            raise FileError(name.number, f"the cut {name.quoted()} is not read; send cuts named H and V, or AZ and EL")
        if len(set(polarisations)) == 1:
            by_plane[plane][polarisations[0]].append(_cut(text, cut, plane, context))
    if not all(by_plane.values()):
        raise FileError(lines[-1].number, "a horizontal or a vertical co-polar cut is missing; send both")
    pairs = [
        pair for name, cuts in by_plane["H"].items() for pair in zip(cuts, by_plane["V"].get(name, ()), strict=False)
    ]
    if len(pairs) < (max_cuts := max(sum(map(len, plane.values())) for plane in by_plane.values())) and max_cuts > 1:
        context.warn("polarization_chosen", "a co-polar cut has no partner in the other plane, and is not read")
    horizontal, vertical = (next(iter(plane.values()))[0] for plane in by_plane.values())
    return pairs or [(horizontal, vertical)]


def read_adf(text: Text, block: int | None, context: Context) -> list[TwoCuts]:
    """Return the two cuts of each port at each frequency. `block` is the one that the caller chose, if any."""
    keys = _keys(text.lines)
    if "ENDFIL" not in keys:
        raise FileError(text.end, "there is no ENDFIL, so the file is cut off; send the whole file")
    units = keys.get("GUNITS", Line(1, ""))
    gain_unit, _, row_unit = units.text.partition("/")
    if gain_unit not in ("DBI", "DBD") or row_unit not in ("DBR", "DBI", "DBD", "LIN"):
        raise FileError(units.number, f"the GUNITS {units.quoted()} are not read; write them like DBI/DBR")
    stated = number_in(keys.get("MDGAIN", Line(0, "")).text)
    gain = None if stated is None or abs(stated) > 90 else stated + DIPOLE_DBI * (gain_unit == "DBD")
    blocks = []
    groups = _sections_from(text.lines, "PATFRE") or [text.lines]
    ports = [(lines, cuts) for lines in groups for cuts in _co_polar_cuts(text, lines, context)]
    if len(ports) > len(groups) and block is None:
        context.warn("polarization_chosen", "the file has several co-polar cuts in one plane; the first is read")
    for lines, ((azimuths, horizontal), (upwards, vertical)) in ports:
        if row_unit == "LIN":
            horizontal, vertical = (20 * np.log10(np.maximum(cut, 1e-15)) for cut in (horizontal, vertical))
        peak = float(max(horizontal.max(), vertical.max()))
        unit = row_unit
        if unit in ("DBR", "LIN") and peak > 0.5:
            if stated is None or abs(peak - stated) > 0.5:
                raise FileError(units.number, f"the rows should be relative, but reach +{peak:g} dB; correct GUNITS")
            context.warn("header_mismatch", "GUNITS says relative rows, but they peak at MDGAIN; they are read as gain")
            unit = gain_unit
        level = {"DBI": 0.0, "DBD": DIPOLE_DBI}.get(unit, gain)
        frequency = megahertz(number_in(_keys(lines[:1]).get("PATFRE", Line(0, "")).text) or 0, "mhz")
        blocks.append(TwoCuts(azimuths, -horizontal, -upwards, -vertical, level, frequency))
    return blocks
