"""A power pattern that is given over the whole sphere."""

import math
from dataclasses import dataclass

import numpy as np

from core.lazy import lazy
from core.numerics.arrays import Floats, Integers


def _located(knots: Floats, angles: Floats) -> tuple[Integers, Floats]:
    """The step that each angle lies in, and how far along it."""
    place = np.interp(angles, knots, np.arange(len(knots)))
    index = np.minimum(place.astype(np.intp), len(knots) - 2)
    return index, place - index


def _slope_jumps(knots: Floats, values: Floats, periodic: bool) -> Floats:
    """Along the first axis. Unless periodic, the values hold beyond the ends."""
    slopes = np.diff(values, axis=0) / np.diff(knots)[:, None]
    return np.diff(slopes, axis=0, prepend=slopes[-1:] * periodic, append=slopes[:1] * periodic)


@dataclass(frozen=True, eq=False)
class Surface:
    """Bilinear in linear gain. `gains` has a row for each zenith; the last azimuth is one turn after the first."""

    zeniths: Floats
    azimuths: Floats
    gains: Floats

    @classmethod
    def of(cls, zeniths: Floats, azimuths: Floats, gains: Floats) -> "Surface":
        """From rising angles. The azimuth wraps, and the zenith holds its end values."""
        if azimuths[-1] - azimuths[0] < math.tau - 1e-12:
            azimuths, gains = np.append(azimuths, azimuths[0] + math.tau), np.column_stack([gains, gains[:, 0]])
        if len(zeniths) == 1:
            zeniths, gains = np.array([0, math.pi]), gains.repeat(2, axis=0)
        return cls(zeniths, azimuths, gains)

    def on_circle(self, azimuth: Floats) -> Floats:
        """The same azimuth within the table's turn."""
        return np.asarray(azimuth - math.tau * np.floor((azimuth - self.azimuths[0]) / math.tau))

    def gain(self, zenith: Floats, azimuth: Floats) -> Floats:
        (row, down), (column, across) = _located(self.zeniths, zenith), _located(self.azimuths, self.on_circle(azimuth))
        upper, lower = (
            self.gains[each, column] * (1 - across) + self.gains[each, column + 1] * across for each in (row, row + 1)
        )
        return np.asarray(upper * (1 - down) + lower * down)

    @lazy
    def _jumps(self) -> tuple[Floats, Floats, Floats]:
        in_azimuth = _slope_jumps(self.azimuths, self.gains.T, True).T
        return _slope_jumps(self.zeniths, self.gains, False), in_azimuth, _slope_jumps(self.zeniths, in_azimuth, False)

    def slope_jumps(self, zenith: Floats, azimuth: Floats, parallel: Integers, meridian: Integers) -> list[Floats]:
        """Near each direction: of the slope across a `parallel`, across a `meridian`, and of one across the other."""
        (row, down), (column, across) = _located(self.zeniths, zenith), _located(self.azimuths, azimuth)
        in_zenith, in_azimuth, in_both = self._jumps
        return [
            in_zenith[parallel, column] * (1 - across) + in_zenith[parallel, column + 1] * across,
            in_azimuth[row, meridian] * (1 - down) + in_azimuth[row + 1, meridian] * down,
            in_both[parallel, meridian],
        ]

    @lazy
    def closes(self) -> bool:
        """False if a closing column contradicts the first, which makes a jump."""
        return bool(np.array_equal(self.gains[:, 0], self.gains[:, -1]))

    @lazy
    def steepest(self) -> float:
        """A bound on the gain's slope."""
        return float(self.gains.max() / min(np.diff(self.zeniths).min(), np.diff(self.azimuths).min()))
