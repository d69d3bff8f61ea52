"""This module interprets the header of a Planet/MSI file."""

import re

from service.pattern_files.msi.reader import MsiFile
from service.pattern_files.samples import DIPOLE_DBI
from service.pattern_files.text import NUMBER, FileError, megahertz, to_number

_KEYS = {"NAME", "MAKE", "FREQUENCY", "GAIN", "H_WIDTH", "V_WIDTH", "FRONT_TO_BACK", "TILT", "ELECTRICAL_TILT"}
_KEYS |= {"POLARIZATION", "COMMENT"}
_UNIT = r"[\s;,=:]*[(\[]?(dBi|dBd|dB)?[)\]]?[\s;,=:]*"
_GAIN = re.compile(rf"{_UNIT}({NUMBER}){_UNIT}(?:(?:#|//).*)?", re.I | re.ASCII)


def name_of(file: MsiFile) -> str | None:
    """Return the value of NAME, or else the first line if that does not begin with a known key."""
    if named := [line.text for line in file.header.get("NAME", []) if line.text]:
        return named[-1]
    if file.title is not None and re.split(r"\W", file.title)[0].upper() not in _KEYS:
        return file.title
    return None


def gain_dbi(file: MsiFile) -> float | None:
    """Return the value of GAIN in dBi, or None. In the file it is in dBd, unless it is marked as dBi."""
    stated = [(line, key[5:]) for key in ("GAIN", "GAIN_DBI", "GAIN_DBD") for line in file.header.get(key, [])]
    gain = None
    for line, key_unit in stated:
        match = _GAIN.fullmatch(line.text)
        if match is None and len(stated) > 1 and file.title is not None and file.title.endswith(line.text):
            continue  # a title that begins with the word
        if match is None or abs(to_number(match[2])) > 90:
            raise FileError(line.number, f"the gain {line.quoted()} cannot be read; write it like GAIN 15.5 dBi")
        value = to_number(match[2]) + (0 if (match[1] or match[3] or key_unit).lower() == "dbi" else DIPOLE_DBI)
        if gain is not None and abs(value - gain) > 0.06:
            raise FileError(line.number, f"a second GAIN, {line.quoted()}, contradicts the first; keep one of them")
        gain = value if gain is None else gain
    return gain


def megahertz_in(text: str, default_unit: str = "mhz") -> float | None:
    """Return a frequency in MHz, or None for a range, a word, or 1,800 MHz, whose mark may be for thousands."""
    if match := re.fullmatch(rf"({NUMBER})[ ;]?([kmg]?hz)?", text, re.I | re.ASCII):
        unit = (match[2] or default_unit).lower()
        is_ambiguous = unit == "mhz" and re.fullmatch(r"\d\d?[.,]\d{3}", match[1])
        if not is_ambiguous and (value := megahertz(to_number(match[1]), unit)) and value < 1e7:
            return value
    return None


def frequency_mhz(file: MsiFile) -> float | None:
    return next(filter(None, (megahertz_in(line.text) for line in file.header.get("FREQUENCY", []))), None)


def degrees(file: MsiFile, *keys: str) -> float | None:
    """Return the value of the first of `keys` that is one number of degrees. A mechanical tilt does not count."""
    for line in (line for key in keys for line in file.header.get(key, [])):
        if match := re.fullmatch(rf"(?:electrical[ ;]?)?({NUMBER}) ?(?:°|deg\w*)?(?: electrical)?", line.text, re.I):
            return to_number(match[1])
    return None
