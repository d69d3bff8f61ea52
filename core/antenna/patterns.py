"""This module defines the power pattern of one element or port, in the array's own frame. Angles are in radians."""

import math
from dataclasses import dataclass, replace

import numpy as np

from core.antenna.cuts import NEPERS_PER_DB, ArrayFactor, Cut, Floored, Parabola, Sampled
from core.antenna.elements import CosinePower
from core.antenna.surface import Surface
from core.lazy import lazy
from core.numerics.arrays import EPSILON, Floats


@dataclass(frozen=True)
class Pattern:
    """The power pattern gain · max(horizontal · vertical, exp(floor)) · subarray.

    A factor that is left out is 1, so the default is isotropic.
    """

    horizontal: Cut | None = None
    vertical: Cut | None = None
    floor: float | None = None
    """The level below which the two cuts together are capped, as a natural logarithm."""
    subarray: Cut | None = None
    gain: float = 1.0
    """The constant linear gain. The rest of the pattern is the *relative gain*."""
    above_floor: bool = False
    """Whether the floor is subtracted, which leaves zero outside the main beam."""
    surface: Surface | None = None
    """A table that gives the whole relative gain. The two cuts are then flat, and only mark its knots."""

    @lazy
    def cuts(self) -> tuple[Cut | None, Cut | None] | None:
        """The horizontal and the vertical factor, or None if the pattern is not their product."""
        if self.subarray is not None or self.surface is not None:
            return None
        horizontal = self.horizontal
        vertical = self.vertical
        floor = self.floor
        if floor is None:
            return horizontal, vertical
        if horizontal is None or vertical is None:
            return horizontal and Floored(horizontal, floor), vertical and Floored(vertical, floor)
        lowest = sum(
            float(cut.level(np.append(cut.edges_within(low, math.pi), [low, math.pi])).min())
            for cut, low in ((horizontal, -math.pi), (vertical, 0.0))
        )
        return (horizontal, vertical) if lowest >= floor else None

    @lazy
    def all_cuts(self) -> list[Cut]:
        return [cut for cut in (self.horizontal, self.vertical, self.subarray) if cut is not None]

    @lazy
    def azimuth_edges(self) -> Floats:
        """The azimuths at which quadrature panels should end."""
        return np.empty(0) if self.horizontal is None else self.horizontal.edges()

    @lazy
    def zenith_edges(self) -> Floats:
        """The zeniths at which quadrature panels should end."""
        edges = [cut.edges_within(0, math.pi) for cut in (self.vertical, self.subarray) if cut is not None]
        return np.concatenate([np.empty(0), *edges])

    @property
    def peak(self) -> float:
        """A bound on the relative gain."""
        return math.exp(sum(max(0.0, cut.highest) for cut in self.all_cuts))

    def steered(self, downtilt: float) -> "Pattern":
        """Return the pattern with another electrical `downtilt`, of its sub-array or else of its vertical beam."""
        if isinstance(self.subarray, ArrayFactor):
            return replace(self, subarray=replace(self.subarray, steering=math.pi / 2 + downtilt))
        if isinstance(self.vertical, Parabola):
            return replace(self, vertical=replace(self.vertical, centre=math.pi / 2 + downtilt))
        raise TypeError("this pattern has no tilt to steer")

    def level(self, zenith: Floats, azimuth: Floats) -> Floats:
        """Return the natural logarithm of horizontal · vertical at `zenith` and `azimuth`, before the floor."""
        horizontal = np.zeros(azimuth.shape) if self.horizontal is None else self.horizontal.level(azimuth)
        return horizontal + (np.zeros(zenith.shape) if self.vertical is None else self.vertical.level(zenith))

    def relative_gain(self, zenith: Floats, azimuth: Floats) -> Floats:
        """Return the linear power gain at `zenith` and `azimuth`, without the factor `gain`."""
        if self.surface is not None:
            return self.surface.gain(zenith, azimuth)
        level = self.level(zenith, azimuth)
        if self.floor is not None:
            np.maximum(level, self.floor, out=level)
        gain = np.exp(level, out=level)
        if self.floor is not None and self.above_floor:
            gain -= np.exp(self.floor)
        if self.subarray is not None:
            gain *= np.exp(self.subarray.level(zenith))
        return gain

    @lazy
    def _steepness(self) -> float:
        return sum(cut.steepness for cut in self.all_cuts)

    def rounding(self, power: Floats) -> Floats:
        """Return how far the rounding of angles can move each mean relative gain in `power`.

        The error is largest on a steep flank or in a null.
        """
        depth = 1 + np.abs(np.log(power))
        error = power * (depth + np.sqrt(depth) * self._steepness)
        for cut in self._with_nulls:
            if (order := cut.edge_order) is None:
                amplitude = cut.bandwidth * math.exp(cut.highest / 2)
                error += amplitude * (np.sqrt(power) + 4 * EPSILON * amplitude)
            elif order:
                error += order * power ** max(0, 1 - 1 / order)
        return np.asarray(4 * EPSILON * (error + (0 if self.surface is None else self.surface.steepest)))

    @lazy
    def _with_nulls(self) -> list[Cut]:
        return [cut for cut in self.all_cuts if cut.bandwidth or cut.edge_order]


def sphere(zeniths: Floats, azimuths: Floats, gains: Floats) -> Pattern:
    """Return the pattern that interpolates linear `gains` of shape (zeniths, azimuths), at increasing angles."""
    peak = float(gains.max())
    horizontal, vertical = Sampled(azimuths, 0 * azimuths, True), Sampled(zeniths, 0 * zeniths, False)
    return Pattern(horizontal, vertical, gain=peak, surface=Surface.of(zeniths, azimuths, gains / peak))


def cosine(azimuth_exponent: float, zenith_exponent: float, gain: float) -> Pattern:
    """Return the pattern `gain` · cosᵐ φ · sinⁿ θ in front of the array, and zero behind it.

    The exponents m and n are `azimuth_exponent` and `zenith_exponent`, and `gain` is linear.
    """
    vertical = CosinePower(zenith_exponent, math.pi / 2) if zenith_exponent else None
    return Pattern(CosinePower(azimuth_exponent, 0.0), vertical, gain=gain)


def parabolic(
    horizontal_beamwidth: float | None,
    vertical_beamwidth: float | None,
    downtilt: float = 0.0,
    gain_dbi: float = 0.0,
    max_attenuation_db: float | None = None,
    subarray: Cut | None = None,
) -> Pattern:
    """Return the pattern of the paper's eq. 4 or, without a cap, of its eqs. 6 and 7.

    Args:
        horizontal_beamwidth: The half-power beamwidth in azimuth, or None for a flat cut.
        vertical_beamwidth: The half-power beamwidth in zenith, or None for a flat cut.
        downtilt: The electrical tilt of the vertical beam below the horizon.
        gain_dbi: The peak gain, without the sub-array.
        max_attenuation_db: The cap on the attenuation of both cuts together, if any.
        subarray: A further factor in zenith, which the cap does not limit.
    """
    return Pattern(
        None if horizontal_beamwidth is None else Parabola(horizontal_beamwidth, 0.0, horizontal=True),
        None if vertical_beamwidth is None else Parabola(vertical_beamwidth, math.pi / 2 + downtilt, horizontal=False),
        None if max_attenuation_db is None else -max_attenuation_db * NEPERS_PER_DB,
        subarray,
        10 ** (gain_dbi / 10),
    )


def itu_m2135(downtilt: float) -> Pattern:
    """Return the sector antenna of ITU-R M.2135, with this electrical `downtilt`."""
    return parabolic(math.radians(70), math.radians(15), downtilt, 17, 20)


def tr38901(elements: int, spacing: float, downtilt: float) -> Pattern:
    """Return the element of 3GPP TR 38.901, Table 7.3-1, in a vertical sub-array.

    Args:
        elements: The number of elements in the sub-array.
        spacing: The distance between them, in wavelengths.
        downtilt: The angle below the horizon to which the sub-array is steered.
    """
    subarray = ArrayFactor(elements, spacing, math.pi / 2 + downtilt) if elements > 1 else None
    return parabolic(math.radians(65), math.radians(65), 0.0, 8, 30, subarray)
