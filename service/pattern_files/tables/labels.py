"""This module interprets the labels of a table's angles, frequencies, ports and complex fields."""

import math
import re
import unicodedata
from typing import NamedTuple

from core.numerics.arrays import Floats
from service.pattern_files.text import NUMBER, FileError, Line

_NAMES = {
    "theta": ("theta", "θ", "zenith"),
    "phi": ("phi", "φ", "azimuth", "azim", "az"),
    "elevation": ("elevation", "elev", "el"),
}
_ANGLES = {word: name for name, words in _NAMES.items() for word in words}
ANY_ANGLE = "|".join([*_ANGLES, "ϕ"])

# A degree sign that has passed through the wrong code page arrives as ?, as o or as U+FFFD.
_ANGLE = re.compile(rf"({ANY_ANGLE})(?:angle)?(deg(?:rees?|s)?|[°?o\ufffd]|rad(?:ians?)?)?")
_FREQUENCY = re.compile(r"f(?:req(?:uency)?)?([kmgt]?hz)?")
_PORT = re.compile(r"(port|element|antenna)(no|number|index|id)?")
_HFSS_PART = re.compile(r"(re|im|mag|c?angdeg|c?angrad)re(theta|phi)([mu]?v|deg|rad)?")
_PART_NAMES = dict.fromkeys(("re", "real", "r"), "re") | dict.fromkeys(("im", "imag", "imaginary", "i"), "im")
_PART_NAMES |= dict.fromkeys(("mag", "magnitude", "abs", "amp", "amplitude"), "mag")
_PART_NAMES |= dict.fromkeys(("db", "magdb", "magnitudedb", "absdb"), "db")
_PART_NAMES |= dict.fromkeys(("phase", "pha", "arg", "ang", "angle", "deg", "rad"), "phase")
_COMPONENT_NAMES = dict.fromkeys(("theta", "th", "θ", "et"), "theta") | dict.fromkeys(("phi", "ph", "φ", "ep"), "phi")
_CUSTOM_PART = rf"(?P<part>{'|'.join(_PART_NAMES)})"
_CUSTOM_COMPONENT = rf"(?:r?e|f|e?field)?(?P<component>{'|'.join(_COMPONENT_NAMES)})"
_CUSTOM_UNIT = r"(?P<unit>[muμ]?v|deg|°|rad)?(?:m|rees?|ians?|lin|linear)?"
_CUSTOM_LABELS = [
    re.compile(form + _CUSTOM_UNIT) for form in (_CUSTOM_PART + _CUSTOM_COMPONENT, _CUSTOM_COMPONENT + _CUSTOM_PART)
]
"""These match the labels that people's scripts give a field, such as Re(Etheta), Etheta_re or E_phi_phase_deg."""

VOLTS_PER_UNIT = {"v": 1.0, "mv": 1e-3, "uv": 1e-6, "μv": 1e-6, "dbv": 1.0, "dbmv": 1e-3, "dbuv": 1e-6}
"""These are the units of a field, each with its size in volts. For a unit in dB, that is the size of its reference."""

_DEGREES = {"deg": 1.0, "°": 1.0, "rad": 180 / math.pi}
_FIXED_VALUES = re.compile(r" - [^=:]*[=:].*")
_COMMENT_MARK = re.compile(r"^(?:#+|%+|//|!)\s*(?=\S)")
_LONGEST_LABEL = 200

FIXED_ANGLE = re.compile(rf"(theta|phi)='({NUMBER})(deg|rad)?'", re.I | re.ASCII)
"""This matches the angle that an HFSS trace keeps fixed, such as Phi='90deg' in its label."""


def without_comment_mark(line: Line) -> Line:
    """Return the line without a leading comment mark, since NumPy's savetxt writes its header as a comment."""
    return Line(line.number, _COMMENT_MARK.sub("", line.text))


def labels_of(line: Line) -> list[str]:
    """Return the labels of a header. A space before a bracket does not end a label."""
    return Line(line.number, re.sub(r"(?<=\w) +(?=[\[(])", "", without_comment_mark(line).text)).cells()


def plain(label: str) -> str:
    """Return the label in normal characters, and without the values that an HFSS trace keeps fixed."""
    return _FIXED_VALUES.sub("", unicodedata.normalize("NFKC", label[:_LONGEST_LABEL]))


def squeezed(label: str) -> str:
    """Return the label in lower case, without spaces, brackets and most punctuation."""
    return re.sub(r"[\s_.()\[\]{}\"'#/]", "", plain(label).lower())


class Angle(NamedTuple):
    name: str
    """The name is theta, phi or elevation."""
    degrees: float
    """The number of degrees in one unit of the angle."""

    @property
    def axis(self) -> str:
        return "phi" if self.name == "phi" else "theta"

    def along_axis(self, values: Floats, vertical_origin: str | None, line: int) -> Floats:
        """Return the `values` as theta or phi in degrees. An elevation needs the `vertical_origin`."""
        if self.name != "elevation" or vertical_origin == "zenith":
            return values * self.degrees
        if vertical_origin is None:
            raise FileError(
                line,
                "makers count elevation in different ways; send vertical_origin=horizon if 0° is the horizon and "
                "up is positive, or vertical_origin=zenith if 0° is straight up",
            )
        return 90 - values * self.degrees


def angle_in(label: str) -> Angle | None:
    if (match := _ANGLE.fullmatch(squeezed(label))) is None:
        return None
    return Angle(_ANGLES[match[1]], 180 / math.pi if "rad" in (match[2] or "") else 1.0)


def angle_columns(labels: list[str]) -> dict[str, tuple[int, Angle]]:
    """Return the first column of each axis, theta and phi. A column of theta or zenith is preferred to an elevation."""
    columns: dict[str, tuple[int, Angle]] = {}
    angles = [(index, angle) for index, label in enumerate(labels) if (angle := angle_in(label))]
    for index, angle in sorted(angles, key=lambda pair: pair[1].name == "elevation"):
        columns.setdefault(angle.axis, (index, angle))
    return columns


def frequency_unit_in(label: str) -> str | None:
    """Return the unit of a frequency's label, which is empty if it names none. Return None for any other label."""
    match = _FREQUENCY.fullmatch(squeezed(label))
    return None if match is None else match[1] or ""


def is_port(label: str) -> bool:
    return _PORT.fullmatch(squeezed(label)) is not None


class FieldPart(NamedTuple):
    """The meaning of one column of a complex field."""

    part: str
    """The part of the complex number: re, im, mag, db for a magnitude in dB, or phase."""
    component: str
    """The polarisation component, which is theta or phi."""
    scale: float | None
    """The number of volts or degrees in the column's unit. It is None for a phase that has no unit."""


def field_part_in(label: str) -> FieldPart | None:
    """Return the part of a complex field that a label names, in HFSS's words or in a script's, or None."""
    text = squeezed(label)
    if hfss := _HFSS_PART.fullmatch(text):
        if "ang" in hfss[1]:
            return FieldPart("phase", hfss[2], _DEGREES[hfss[1][-3:]])
        return FieldPart(hfss[1], hfss[2], VOLTS_PER_UNIT.get(hfss[3], 1.0))
    custom = next(filter(None, (form.fullmatch(text.replace("-", "")) for form in _CUSTOM_LABELS)), None)
    if custom is None or angle_in(label):
        return None
    part, component = _PART_NAMES[custom["part"]], _COMPONENT_NAMES[custom["component"]]
    if part == "phase":
        return FieldPart(part, component, _DEGREES.get(custom["unit"] or custom["part"]))
    return (
        None if part == "db" and custom["unit"] else FieldPart(part, component, VOLTS_PER_UNIT.get(custom["unit"], 1.0))
    )
