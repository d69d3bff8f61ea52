"""What a reader hands on: samples over the sphere, or two cuts. Angles are the file's own, in degrees."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from core.numerics.arrays import Complexes, Floats
from core.warnings import ResultWarning
from service.pattern_files.text import Line

DIPOLE_DBI = 2.15

LARGEST_ANGLE_DEG = 720
"""No sample of a file has a larger angle than two turns."""

Quantity = Literal["directivity", "gain", "realized_gain", "relative", "volts"]
"""`volts` is a bare field, r·E in peak volts, whose power the file does not state."""

_FREE_SPACE_OHMS = 376.730313


def gain_per_square_volt(watts: float) -> float:
    return math.tau / (_FREE_SPACE_OHMS * watts)


def from_decibels(levels: Floats) -> Floats:
    return 10 ** (levels / 10)


def with_phase(amplitudes: Floats, degrees: Floats) -> Complexes:
    """From a column for each component, a row for each."""
    return np.asarray(amplitudes * np.exp(1j * np.radians(degrees)), complex).T


def from_pairs(columns: Floats) -> Complexes:
    """From the real and the imaginary column of each component, a row for each."""
    return np.array(columns[:, 0::2] + 1j * columns[:, 1::2], complex).T


def power_of(field: Complexes) -> Floats:
    return np.asarray((np.abs(field) ** 2).sum(axis=0))


def scaled_to(field: Complexes, gain: Floats) -> Complexes:
    """So that its power sums to that of `gain`."""
    return field * math.sqrt(abs(gain.sum()) / (power_of(field).sum() or 1))


@dataclass(frozen=True, eq=False)
class Samples:
    """One frequency of one port. The arrays have an entry for each direction, in any order."""

    rows: Sequence[Line]
    """The line that each came from."""
    theta: Floats
    phi: Floats
    quantity: Quantity
    gain: Floats
    """Linear."""
    field: Complexes | None = None
    """The parts along θ̂ and φ̂, of shape (2, directions). Its power is `gain`."""
    frequency_mhz: float | None = None
    warnings: tuple[ResultWarning, ...] = ()
    """What the caller must be told if this block is the one that is read."""


@dataclass(frozen=True)
class CutSamples:
    """A cut as the file has it: rising angles within 0-360°, and the value at each."""

    angles: Floats
    values: Floats
    lines: list[int]


@dataclass(frozen=True, eq=False)
class TwoCuts:
    """Attenuations in dB below `gain_dbi`, or None if relative. Vertical angles run down from the horizon."""

    horizontal_angles: Floats
    horizontal: Floats
    vertical_angles: Floats
    vertical: Floats
    gain_dbi: float | None
    frequency_mhz: float | None
    name: str | None = None

    @property
    def least(self) -> float:
        return float(min(self.horizontal.min(), self.vertical.min()))
