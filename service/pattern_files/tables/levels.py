"""This module finds from its label what a column of levels holds, and converts its values to linear power."""

import re
from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

from core.numerics.arrays import Floats
from service.pattern_files.samples import DIPOLE_DBI, Quantity, from_decibels
from service.pattern_files.tables.labels import VOLTS_PER_UNIT, plain, squeezed
from service.pattern_files.tables.words import COMPONENTS, UNITS, UNKNOWN, known_words_in, words_in
from service.pattern_files.text import FileError, Line

Kind = Literal["gain", "field", "level", "loss", "other"]
"""The kind `gain` includes directivity. A `level` is a power or an amplitude with an unknown reference, such as dBm."""

_HFSS_LINEAR = re.compile(r"(Gain|Dir)(Total|Theta|Phi|[LR]HCP|L3[XY])\b")
"""HFSS's own names are linear unless they are inside dB()."""

_A_FIGURE = re.compile(r"(?<![\w.])[-+]?\d[\d.,]{0,20} ?dB[id]", re.I)
"""This matches a figure in a title, as in "a 10 dBi horn". Its unit is not that of the table."""

_NO_GAIN = re.compile(r"\b(s\d\d|uncertaint|error|deviation|difference|ripple|ratio\b|efficienc|phase\b)", re.I)
"""These words in a title say that its table holds something other than a gain."""

_NAMES_A_GAIN = re.compile(r"(?<!\ba)gain|directivity", re.I)
"""The word "against" does not count."""

_GAIN_WORDS = {"gain", "realized", "directivity", "dbi", "dbd"}
_LEVEL_WORDS = {"amplitude", "power", "level", "dbm", "watts"}


class Level(NamedTuple):
    """What the label of a column says about its values."""

    label: str
    kind: Kind
    quantity: Quantity = "relative"
    unit: str = ""
    """The unit, which is empty if the label has none."""
    component: str = ""
    """The polarisation component, which is empty for a total."""
    amplitude: bool = False
    """Whether power is the square of what the label names."""
    named: bool = False
    """Whether the label says gain, directivity or dBi. A chamber's `E Total` in dB is a gain that does not say so."""
    in_decibels: bool = False
    """Whether a label that is not understood has a unit in dB, so that it might still be the pattern."""
    guessed: bool = False
    """Whether it is taken as a gain only from its unit or the word gain, although it also has unknown words."""

    @property
    def is_in_dbi_or_dbd(self) -> bool:
        return self.unit in ("dbi", "dbd")

    def not_understood(self) -> "Level":
        """Return a guessed gain as a label that is not understood."""
        return Level(self.label, "other", named=True, in_decibels=True)

    def _checked(self, values: Floats, rows: Sequence[Line]) -> Floats:
        if not self.unit.startswith("db") and values.min() < 0:
            message = f"the column {self.label[:60]} is linear but has a negative value; if it is in dB, say so there"
            raise FileError(rows[int(values.argmin())].number, message)
        if self.kind == "loss" and values.max() <= 0 and values.min() < 0:
            message = f"no loss in {self.label[:60]} is above 0 dB, so it may be a gain; name it gain_db, or negate it"
            raise FileError(rows[0].number, message)
        return values

    def linear(self, values: Floats, rows: Sequence[Line]) -> tuple[Quantity, Floats]:
        """Return the quantity, and the `values` as linear power. `rows` has the line of each value, for messages.

        A gain in plain dB that peaks at exactly 0 is relative.
        """
        values = self._checked(values, rows)
        exponent = 1 + self.amplitude
        if self.unit in ("db10", "db20"):  # HFSS's dB10(x) is 10 log x, whatever x is
            power = from_decibels(values * exponent * 10 / int(self.unit[2:]))
        elif self.unit.startswith("db"):
            power = from_decibels(values + DIPOLE_DBI * (self.unit == "dbd"))
        else:
            power = values**exponent
        power = 1 / power if self.kind == "loss" else power * VOLTS_PER_UNIT.get(self.unit, 1.0) ** 2
        relative = self.kind == "gain" and self.unit == "db" and abs(np.max(values)) < 1e-6
        return "relative" if relative else self.quantity, power


def _unit(label: str, words: set[str]) -> str | None:
    """Return the unit that a label names, which is empty if there is none. Return None if it names two that
    conflict."""
    units = words & UNITS
    if len(units) == 2 and "db" in units:  # such as dB(rETotal) [mV], or Gain dB [dBi]
        (other,) = units - {"db"}
        return other if other.startswith("db") else f"db{other}" if other in VOLTS_PER_UNIT else None
    if not units and (_HFSS_LINEAR.search(label) or re.fullmatch(r"(realizedgain|gain|dir)total", squeezed(label))):
        return "linear"
    return None if len(units) > 1 else "".join(units)


def _kind(words: set[str], unit: str) -> Kind:
    is_gain = bool(words & _GAIN_WORDS)
    is_field = "field" in words or unit in VOLTS_PER_UNIT
    if "loss" in words:
        return "loss" if not (is_gain or is_field) and unit in ("db", "linear", "") else "other"
    if is_gain:
        return "other" if unit in VOLTS_PER_UNIT else "level" if unit in ("dbm", "watts") else "gain"
    if "power" in words or unit in ("dbm", "watts"):
        return "level"
    if is_field or ("e" in words and unit == "linear"):
        return "field"
    if words & _LEVEL_WORDS and "e" not in words:  # a linear "level" could be a power or an amplitude
        return "level" if unit != "linear" or "amplitude" in words else "other"
    return "gain" if unit or "total" in words else "other"


def _is_usable(words: set[str]) -> bool:
    """Return whether all words are known, and name either a total or one component.

    A normalised component is not usable, since components that are each scaled to their own peak cannot be added.
    """
    components = words & COMPONENTS
    stray_polarization = "polarization" in words and not (components or "total" in words)
    return not (UNKNOWN in words or stray_polarization or len(components) > ("normalized" not in words))


def level_in(label: str, prose: bool = False) -> Level:
    """Return what a label says of its values.

    A label with unknown words is at best a guessed gain. But unknown words are normal in `prose`, such as a title, so
    there the unit dBi or dBd makes it a gain for certain.
    """
    words = words_in(label)
    without_figures = _A_FIGURE.sub("", label)
    if prose and words_in(without_figures) & {"dbi", "dbd"} and not _NO_GAIN.search(label):
        words.discard(UNKNOWN)
    if UNKNOWN in words and (known := known_words_in(without_figures)) is not None:
        guess = _level(label, known)._replace(guessed=True)
        if guess.kind == "gain" and guess.unit and (guess.is_in_dbi_or_dbd or _NAMES_A_GAIN.search(label)):
            return guess
    return _level(label, words)


def _level(label: str, words: set[str]) -> Level:
    shown = plain(label).strip()
    unit = _unit(label, words)
    if unit is None or not _is_usable(words) or (kind := _kind(words, unit)) == "other":
        return Level(shown, "other", named=bool(words & _GAIN_WORDS), in_decibels="db" in shown.lower())
    quantity: Quantity = "relative"
    if kind == "field" and "normalized" not in words:
        quantity = "volts"
    elif kind == "gain" and "normalized" not in words:
        quantity = "realized_gain" if "realized" in words else "directivity" if "directivity" in words else "gain"
    amplitude = kind == "field" or (kind == "level" and "amplitude" in words and not words & {"power", "watts"})
    named = bool(words & _GAIN_WORDS) and len(squeezed(label)) > 1
    return Level(shown, kind, quantity, unit, "".join(words & COMPONENTS), amplitude, named)


def polarization_in(title: str) -> str | None:
    """Return the component that a title names, or `total`. Return None if it names neither, or has unknown words."""
    words = words_in(title)
    named = words & COMPONENTS or words & {"total"}
    return named.pop() if len(named) == 1 and UNKNOWN not in words else None
