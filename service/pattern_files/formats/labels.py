"""What the label of a column says, in an HFSS report or in a plain table."""

import math
import re
import unicodedata
from typing import NamedTuple

import numpy as np

from core.numerics.arrays import Floats
from service.pattern_files.samples import DIPOLE_DBI, Quantity, from_decibels

_ANGLE = re.compile(r"(theta|phi|θ|φ|ϕ)(?:angle)?(deg(?:rees?|s)?|°|rad(?:ians?)?)?")
_FREQUENCY = re.compile(r"f(?:req(?:uency)?)?([kmgt]?hz)?")
_PART = re.compile(r"(re|im|mag|c?angdeg|c?angrad)re(theta|phi)([mu]?v|deg|rad)?")
_QUANTITIES: dict[str, Quantity] = {"realizedgain": "realized_gain", "realisedgain": "realized_gain", "gain": "gain"}
_QUANTITIES |= {"dir": "directivity"}
_UNIT = re.compile(r"db[a-z]*|linear")
_NOT_TOTAL = re.compile(r"theta|phi|lhcp|rhcp|l3[xy]|co-?pol|cross|xpol|phase|axial|gain[xyz]")


def _plain(label: str) -> str:
    """Without the values that an HFSS trace holds fixed, and without capitals or wide characters."""
    return unicodedata.normalize("NFKC", label[:200]).split(" - ")[0].lower()


def squeezed(label: str) -> str:
    return re.sub(r"[\s_.()\[\]{}\"'#/]", "", _plain(label))


def angle_in(label: str) -> tuple[str, float] | None:
    """theta or phi, and the degrees in its unit."""
    if (match := _ANGLE.fullmatch(squeezed(label))) is None:
        return None
    return "theta" if match[1] in ("theta", "θ") else "phi", 180 / math.pi if "rad" in (match[2] or "") else 1.0


def frequency_unit_in(label: str) -> str | None:
    match = _FREQUENCY.fullmatch(squeezed(label))
    return None if match is None else match[1] or ""


def field_part_in(label: str) -> tuple[str, float] | None:
    """Such as `re theta` or `ang phi`, and the volts or degrees in its unit."""
    if (match := _PART.fullmatch(squeezed(label))) is None:
        return None
    scale = 180 / math.pi if "rad" in match[1] else {"mv": 1e-3, "uv": 1e-6}.get(match[3], 1.0)
    return f"{'ang' if 'ang' in match[1] else match[1]} {match[2]}", scale


class Level(NamedTuple):
    """A column of total gain. `unit` is empty if the label has none."""

    quantity: Quantity
    unit: str

    def linear(self, values: Floats) -> tuple[Quantity, Floats]:
        """Plain dB that peak at exactly 0 are relative."""
        if self.unit == "linear":
            return self.quantity, values
        relative = self.unit == "db" and abs(np.max(values)) < 1e-6
        return "relative" if relative else self.quantity, from_decibels(values + DIPOLE_DBI * (self.unit == "dbd"))


def level_in(label: str) -> Level | None:
    name = squeezed(label)
    quantity = next((kind for word, kind in _QUANTITIES.items() if word in name), None)
    found = _UNIT.search(_plain(label))
    unit = "" if found is None else found[0]
    unit = "db" if unit.startswith(("dbgain", "dbdir", "dbreal")) else unit
    if _NOT_TOTAL.search(name) or not (quantity or unit):
        return None
    if not unit and (name.endswith("lin") or re.fullmatch(r"(mag|abs)?(realizedgain|gain|dir)total", name)):
        unit = "linear"  # HFSS's own names are linear unless they stand inside dB()
    relative = "norm" in name or "relative" in name or unit not in ("db", "dbi", "dbic", "dbd", "linear", "")
    return Level("relative" if relative else quantity or "gain", unit)
