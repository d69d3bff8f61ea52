"""A reader returns either samples over the sphere or two cuts. Their angles are the file's own, in degrees."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from core.numerics.arrays import Complexes, Floats
from core.warnings import ResultWarning
from service.pattern_files.text import Line

DIPOLE_DBI = 2.15
"""This is the gain of a half-wave dipole, so it converts dBd to dBi."""

LARGEST_ANGLE_DEG = 720
"""No sample of a file has an angle of more than two full circles."""

Quantity = Literal["directivity", "gain", "realized_gain", "relative", "volts"]
"""The quantity `volts` is a far field r·E in peak volts, for which the file does not state the input power."""

_FREE_SPACE_OHMS = 376.730313


def gain_per_square_volt(watts: float) -> float:
    """Return the factor from |r·E|² in peak volts to the gain, for an input power of this many `watts`."""
    return math.tau / (_FREE_SPACE_OHMS * watts)


def from_decibels(levels: Floats) -> Floats:
    return 10 ** (levels / 10)


def with_phase(amplitudes: Floats, degrees: Floats) -> Complexes:
    """Return a complex field of shape (components, samples) from amplitudes and phases of shape (samples,
    components)."""
    return np.asarray(amplitudes * np.exp(1j * np.radians(degrees)), complex).T


def from_pairs(columns: Floats) -> Complexes:
    """Return a complex field of shape (components, samples) from columns that alternate real and imaginary parts."""
    return np.array(columns[:, 0::2] + 1j * columns[:, 1::2], complex).T


def power_of(field: Complexes) -> Floats:
    return np.asarray((np.abs(field) ** 2).sum(axis=0))


def scaled_to(field: Complexes, gain: Floats) -> Complexes:
    """Return the field scaled so that its power, summed over the samples, equals the sum of `gain`."""
    return field * math.sqrt(abs(gain.sum()) / (power_of(field).sum() or 1))


@dataclass(frozen=True, eq=False)
class PatternSamples:
    """The pattern of one port at one frequency. The arrays have one entry for each direction, in any order."""

    rows: Sequence[Line]
    """The line of the file that each sample came from."""
    theta: Floats
    phi: Floats
    quantity: Quantity
    gain: Floats
    """The linear power of each sample, in the unit of `quantity`."""
    field: Complexes | None = None
    """The components along θ̂ and φ̂, of shape (2, directions). Their summed power is `gain`."""
    frequency_mhz: float | None = None
    warnings: tuple[ResultWarning, ...] = ()
    """The warnings that the caller gets if this block is the one that is read."""


@dataclass(frozen=True)
class CutSamples:
    """A cut as the file has it: angles from 0 to 360° in increasing order, with the value and the line of each."""

    angles: Floats
    values: Floats
    lines: list[int]


@dataclass(frozen=True, eq=False)
class TwoCuts:
    """A horizontal and a vertical cut, as attenuations in dB below `gain_dbi`, which is None for relative levels.

    The vertical angles are counted downwards from the horizon.
    """

    horizontal_angles: Floats
    horizontal: Floats
    vertical_angles: Floats
    vertical: Floats
    gain_dbi: float | None
    frequency_mhz: float | None
    name: str | None = None

    @property
    def min_attenuation(self) -> float:
        return float(min(self.horizontal.min(), self.vertical.min()))
