"""This module interpolates a power pattern that is tabulated over the whole sphere."""

import math
from dataclasses import dataclass

import numpy as np

from core.lazy import lazy
from core.numerics.arrays import Floats, Integers


def _located(knots: Floats, angles: Floats) -> tuple[Integers, Floats]:
    """Return the index of the step that each angle lies in, and the fraction of that step that it has passed."""
    position = np.interp(angles, knots, np.arange(len(knots)))
    index = np.minimum(position.astype(np.intp), len(knots) - 2)
    return index, position - index


def _slope_jumps(knots: Floats, values: Floats, periodic: bool) -> Floats:
    """Return the jump of the slope at each knot, along the first axis.

    Unless `periodic`, it is flat beyond the ends.
    """
    slopes = np.diff(values, axis=0) / np.diff(knots)[:, None]
    return np.diff(slopes, axis=0, prepend=slopes[-1:] * periodic, append=slopes[:1] * periodic)


@dataclass(frozen=True, eq=False)
class Surface:
    """A table of linear gains, of shape (zeniths, azimuths), which is interpolated bilinearly.

    The last azimuth is one turn after the first.
    """

    zeniths: Floats
    azimuths: Floats
    gains: Floats

    @classmethod
    def of(cls, zeniths: Floats, azimuths: Floats, gains: Floats) -> "Surface":
        """Return the surface through `gains` at increasing angles.

        It wraps in azimuth, and keeps its end values in zenith.
        """
        if azimuths[-1] - azimuths[0] < math.tau - 1e-12:
            azimuths = np.append(azimuths, azimuths[0] + math.tau)
            gains = np.column_stack([gains, gains[:, 0]])
        if len(zeniths) == 1:
            zeniths = np.array([0, math.pi])
            gains = gains.repeat(2, axis=0)
        return cls(zeniths, azimuths, gains)

    def on_circle(self, azimuth: Floats) -> Floats:
        """Return the same `azimuth` within the turn that the table covers."""
        return np.asarray(azimuth - math.tau * np.floor((azimuth - self.azimuths[0]) / math.tau))

    def gain(self, zenith: Floats, azimuth: Floats) -> Floats:
        row, row_fraction = _located(self.zeniths, zenith)
        column, column_fraction = _located(self.azimuths, self.on_circle(azimuth))
        upper, lower = (
            self.gains[index, column] * (1 - column_fraction) + self.gains[index, column + 1] * column_fraction
            for index in (row, row + 1)
        )
        return np.asarray(upper * (1 - row_fraction) + lower * row_fraction)

    @lazy
    def _jumps(self) -> tuple[Floats, Floats, Floats]:
        in_azimuth = _slope_jumps(self.azimuths, self.gains.T, True).T
        return _slope_jumps(self.zeniths, self.gains, False), in_azimuth, _slope_jumps(self.zeniths, in_azimuth, False)

    def slope_jumps(
        self, zenith: Floats, azimuth: Floats, zenith_knot: Integers, azimuth_knot: Integers
    ) -> list[Floats]:
        """Return three jumps near each direction, whose nearest knots are `zenith_knot` and `azimuth_knot`.

        They are the jumps of the slope in zenith, of the slope in azimuth, and of the mixed derivative.
        """
        row, row_fraction = _located(self.zeniths, zenith)
        column, column_fraction = _located(self.azimuths, azimuth)
        in_zenith, in_azimuth, in_both = self._jumps
        return [
            in_zenith[zenith_knot, column] * (1 - column_fraction)
            + in_zenith[zenith_knot, column + 1] * column_fraction,
            in_azimuth[row, azimuth_knot] * (1 - row_fraction) + in_azimuth[row + 1, azimuth_knot] * row_fraction,
            in_both[zenith_knot, azimuth_knot],
        ]

    @lazy
    def closes(self) -> bool:
        """Whether the last column equals the first. If it does not, the gain has a jump there."""
        return bool(np.array_equal(self.gains[:, 0], self.gains[:, -1]))

    @lazy
    def steepest(self) -> float:
        """A bound on the gain's slope."""
        return float(self.gains.max() / min(np.diff(self.zeniths).min(), np.diff(self.azimuths).min()))
