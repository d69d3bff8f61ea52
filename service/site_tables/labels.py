"""This module tells from the words of its label what a column of a site table holds, and in which unit."""

import math
import re
import unicodedata
from enum import StrEnum


class Quantity(StrEnum):
    """What a column may hold. The value is its name in a message."""

    LATITUDE = "latitude"
    LONGITUDE = "longitude"
    X = "easting or x"
    Y = "northing or y"
    AZIMUTH = "azimuth"
    HEIGHT = "height"
    ELECTRICAL_TILT = "electrical tilt"
    MECHANICAL_TILT = "mechanical tilt"
    TOTAL_TILT = "total tilt"
    TILT = "tilt"
    POWER = "power"
    ANTENNA = "antenna"
    NAME = "name"


TEXTS = Quantity.ANTENNA, Quantity.NAME

OWN_BEARING = "bearing_deg"
"""A column with just this label counts as the API does, anticlockwise from +x. Any other azimuth is a compass's."""

_NUMBER_WORDS = {
    Quantity.ELECTRICAL_TILT: {"etilt", "edt"},
    Quantity.MECHANICAL_TILT: {"mtilt", "mdt"},
    Quantity.TILT: {"tilt"},
    Quantity.AZIMUTH: {"azimuth", "azimut", "azim", "azi", "az", "direction"},
    Quantity.HEIGHT: {"height", "hagl", "agl", "htx"},
    Quantity.POWER: {"power", "pwr"},
    Quantity.LATITUDE: {"latitude", "lat"},
    Quantity.LONGITUDE: {"longitude", "long", "lon", "lng"},
    Quantity.X: {"easting", "eastings", "east"},
    Quantity.Y: {"northing", "northings", "north"},
}
"""The first quantity with a word in the label is taken, so "azimuth from north" is no northing."""

_TILT_KINDS = {
    Quantity.ELECTRICAL_TILT: {"electrical", "electric", "elect", "elec", "el", "e", "ret"},
    Quantity.MECHANICAL_TILT: {"mechanical", "mechanic", "mech", "m"},
}
_WHOLE_TILT = {"total", "overall", "sum", "combined"}
_NOT_A_SET_TILT = {"max", "maximum", "min", "minimum", "range", "digital"}
_AXES = {"x": Quantity.X, "y": Quantity.Y}
_AFTER_AN_AXIS = {"coord", "coordinate", "pos", "position", "utm", "in", "us"}
"""A lone x or y is a position only if nothing but these words or a unit follows. "X-pol" is none."""

_TEXT_WORDS = {Quantity.ANTENNA: {"antenna", "pattern"}, Quantity.NAME: {"name", "cell", "sector"}}
_AFTER_A_TEXT = {"name", "id", "type", "file"}

_NOT_THE_NUMBER = {"beamwidth", "width", "bw", "hpbw", "unit", "units", "type", "class", "name", "up"}
"""With one of these words, a column is not the number itself, as in "azimuth beamwidth" or "long name"."""

_ALTITUDE = {"altitude", "elevation", "amsl", "asl", "msl", "sea", "terrain", "nn", "nhn"}

DEGREES_PER_UNIT = dict.fromkeys(("deg", "degree", "degrees", "°"), 1.0)
DEGREES_PER_UNIT |= dict.fromkeys(("rad", "radian", "radians"), 180 / math.pi)
METRES_PER_UNIT = dict.fromkeys(("m", "metre", "metres", "meter", "meters"), 1.0) | {"km": 1e3}
METRES_PER_UNIT |= {"dm": 1e-1, "cm": 1e-2, "mm": 1e-3} | dict.fromkeys(("ft", "feet", "foot"), 0.3048)
DBM_OF_ZERO_DB = {"dbm": 0.0, "dbw": 30.0}
MILLIWATTS_PER_UNIT = dict.fromkeys(("w", "watt", "watts"), 1e3) | {"mw": 1.0, "kw": 1e6}
UNITS = {*DEGREES_PER_UNIT, *METRES_PER_UNIT, *DBM_OF_ZERO_DB, *MILLIWATTS_PER_UNIT}

_UNREAD_UNITS = {"mi", "mile", "miles", "yd", "yard", "yards", "gon", "grad", "mil", "mils", "dms", "tenth", "tenths"}
_SCALED_UNIT = re.compile(r"(?<![\d.,])0[.,]0*[15](?!\d)|(?<!\d)1 ?/ ?10|[x×*] ?10+(?!\d)")
"""This matches a unit such as 0.1°, 1/10 dB or ×10."""

_GLUED = re.compile(
    r"latitude|longitude|eastings?|northings?|azimuth?|direction|height|hagl|(?<![a-z])[em]tilt|tilt|power|pwr|dbm|dbw"
    r"|electrical|mechanical|antenna|pattern|sector|cell|site|name|°",
    re.IGNORECASE,
)
"""These words are found even with no gap around them, as in TXPOWERDBM or celllat."""

_SHORT_WORDS = UNITS.union(*_NUMBER_WORDS.values(), *_TILT_KINDS.values(), _AFTER_A_TEXT)
_CAMEL_CASE = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])")
_LONGEST_LABEL = 200


def words_of(label: str) -> list[str]:
    """Return the words of a `label` in lower case. A number is a word of its own."""
    text = unicodedata.normalize("NFKC", label[:_LONGEST_LABEL].replace("º", "°"))
    words = []
    for piece in re.findall(r"[^\W\d_]+|\d+|°", _GLUED.sub(r" \g<0> ", text)):
        is_whole = piece.lower() in _SHORT_WORDS or _GLUED.fullmatch(piece)
        words += [piece] if is_whole else _CAMEL_CASE.split(piece)
    return [word.lower() for word in words]


def _is_altitude(words: list[str]) -> bool:
    return not _ALTITUDE.isdisjoint(words) or ("ground" in words and {"above", "over", "from"}.isdisjoint(words))


def _axis_in(words: list[str]) -> Quantity | None:
    for word in reversed(words):
        if word not in _AFTER_AN_AXIS and word not in UNITS:
            return _AXES.get(word)
    return None


def _tilt_in(words: list[str]) -> Quantity:
    kinds = [kind for kind, known in _TILT_KINDS.items() if not known.isdisjoint(words)]
    if len(kinds) == 1:
        return kinds[0]
    return Quantity.TOTAL_TILT if kinds or not _WHOLE_TILT.isdisjoint(words) else Quantity.TILT


def _number_in(words: list[str]) -> Quantity | None:
    quantity = next((each for each, known in _NUMBER_WORDS.items() if not known.isdisjoint(words)), None)
    if quantity in (Quantity.TILT, *_TILT_KINDS) and not _NOT_A_SET_TILT.isdisjoint(words):
        return None
    if quantity is Quantity.TILT:
        return _tilt_in(words)
    if quantity is Quantity.HEIGHT and _is_altitude(words):
        return None
    return quantity or _axis_in(words)


def _text_in(words: list[str]) -> Quantity | None:
    for quantity, known in _TEXT_WORDS.items():
        for word, following in zip(words, [*words[1:], None], strict=False):
            if word in known and (following is None or following in _AFTER_A_TEXT):
                return quantity
    return None


def quantity_in(label: str) -> Quantity | None:
    """Return what the column with this `label` holds, or None if it is not read. Numbers are matched before texts."""
    if label.strip().lower() == OWN_BEARING:
        return Quantity.AZIMUTH
    words = words_of(label)
    return (_number_in(words) if _NOT_THE_NUMBER.isdisjoint(words) else None) or _text_in(words)


def quantity_with_unit_in(label: str) -> Quantity | None:
    """Return the quantity whose unit a column such as "Height unit" gives, or None for any other `label`."""
    words = words_of(label)
    return _number_in(words[:-1]) if words[-1:] in (["unit"], ["units"]) else None


def has_unread_unit(label: str) -> bool:
    """Return whether a `label` names a unit that is not converted, or a fraction of a unit."""
    return not _UNREAD_UNITS.isdisjoint(words_of(label)) or bool(_SCALED_UNIT.search(label[:_LONGEST_LABEL]))


def unit_in(label: str, units: dict[str, float]) -> float | None:
    """Return the value in `units` of the last word of a `label` that is one of them, or None."""
    return next((units[word] for word in reversed(words_of(label)) if word in units), None)
