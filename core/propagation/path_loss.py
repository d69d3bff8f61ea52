"""Path loss in dB by ITU-R M.2135 and 3GPP TR 38.901. Lengths are in metres and the carrier in GHz."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy import log10

from core.numerics.arrays import Bools, Floats

_WAVELENGTHS_PER_METRE_GHZ = 1e9 / 3e8  # both standards take c as 3e8 m/s
_STREET_WIDTH = 20.0


@dataclass(frozen=True)
class GroundPaths:
    """Users at a horizontal `distance` and a `height` from a base station."""

    distance: Floats
    height: Floats
    bs_height: Floats | float
    carrier: float
    clutter: Floats | float = 1.0
    """The height of the environment, h_E."""

    def among(self, clutter: Floats | float) -> "GroundPaths":
        return replace(self, clutter=clutter)

    @property
    def slant(self) -> Floats:
        return np.asarray(np.hypot(self.distance, self.bs_height - self.height))

    @property
    def urban_breakpoint(self) -> Floats:
        heights = (self.bs_height - self.clutter) * (self.height - self.clutter)
        return np.asarray(4 * heights * self.carrier * _WAVELENGTHS_PER_METRE_GHZ)

    @property
    def rural_breakpoint(self) -> Floats:
        return math.tau * self.bs_height * self.height * self.carrier * _WAVELENGTHS_PER_METRE_GHZ


def _among_buildings(paths: GroundPaths, distance: Floats, building: float) -> Floats:
    """The term without line of sight that the ITU's macro cell and 3GPP's rural cell share."""
    lg_bs = log10(paths.bs_height)
    constant = 161.04 - 7.1 * log10(_STREET_WIDTH) + 7.5 * log10(building) + 20 * log10(paths.carrier)
    mast = (43.42 - 3.1 * lg_bs) * (log10(distance) - 3) - (24.37 - 3.7 * (building / paths.bs_height) ** 2) * lg_bs
    return np.asarray(constant + mast - (3.2 * log10(11.75 * paths.height) ** 2 - 4.97))


def _itu_uma(paths: GroundPaths, line_of_sight: bool) -> Floats:
    if not line_of_sight:
        return _among_buildings(paths, paths.distance, 20.0)
    near = 22 * log10(paths.distance) + 28 + 20 * log10(paths.carrier)
    heights = 18 * log10(paths.bs_height - 1) + 18 * log10(paths.height - 1)
    far = 40 * log10(paths.distance) + 7.8 - heights + 2 * log10(paths.carrier)
    return np.asarray(np.where(paths.distance < paths.urban_breakpoint, near, far))


def _urban_in_sight(paths: GroundPaths, constant: float, slope: float) -> Floats:
    """`slope` dB a decade up to the breakpoint, and 40 from there."""
    knee = np.hypot(paths.urban_breakpoint, paths.bs_height - paths.height)
    far = 40 * log10(paths.slant) - (40 - slope) * log10(knee)
    spreading = np.where(paths.distance <= paths.urban_breakpoint, slope * log10(paths.slant), far)
    return np.asarray(constant + 20 * log10(paths.carrier) + spreading)


def _tr38901_uma(paths: GroundPaths, line_of_sight: bool) -> Floats:
    direct = _urban_in_sight(paths, 28, 22)
    blocked = 13.54 + 39.08 * log10(paths.slant) + 20 * log10(paths.carrier) - 0.6 * (paths.height - 1.5)
    return direct if line_of_sight else np.maximum(direct, blocked)


def _tr38901_umi(paths: GroundPaths, line_of_sight: bool) -> Floats:
    direct = _urban_in_sight(paths, 32.4, 21)
    blocked = 22.4 + 35.3 * log10(paths.slant) + 21.3 * log10(paths.carrier) - 0.3 * (paths.height - 1.5)
    return direct if line_of_sight else np.maximum(direct, blocked)


def _tr38901_rma(paths: GroundPaths, line_of_sight: bool) -> Floats:
    building, knee = 5.0, paths.rural_breakpoint
    near = np.where(paths.distance <= knee, paths.slant, knee)
    clutter = 0.03 * building**1.72 * log10(near) - 0.044 * building**1.72 + 0.002 * near * log10(building)
    direct = 20 * log10(40 * math.pi * near * paths.carrier / 3) + clutter + 40 * log10(paths.slant / near)
    return np.asarray(direct if line_of_sight else np.maximum(direct, _among_buildings(paths, paths.slant, building)))


def _tr38901_office(paths: GroundPaths, line_of_sight: bool) -> Floats:
    direct = 32.4 + 17.3 * log10(paths.slant) + 20 * log10(paths.carrier)
    blocked = 17.3 + 38.3 * log10(paths.slant) + 24.9 * log10(paths.carrier)
    return np.asarray(direct if line_of_sight else np.maximum(direct, blocked))


@dataclass(frozen=True)
class PathLossModel:
    """A formula, the usual height of its mast, and the ranges in which it was fitted."""

    formula: Callable[[GroundPaths, bool], Floats]
    bs_height: float
    bs_heights: tuple[float, float]
    heights: tuple[float, float]
    carriers: tuple[float, float]
    farthest_in_sight: float = 5000.0
    slant_distances: tuple[float, float] | None = None
    """If given, the range is of the distance in three dimensions, and not of that along the ground."""

    def loss(self, paths: GroundPaths, line_of_sight: bool | Bools) -> Floats:
        """Not finite where the formula has no value."""
        with np.errstate(all="ignore"):
            return np.where(line_of_sight, self.formula(paths, True), self.formula(paths, False))

    def departures(self, paths: GroundPaths, line_of_sight: bool | Bools) -> list[str]:
        """A sentence for each quantity that lies outside the model's range."""
        distances = paths.distance, (10.0, np.where(line_of_sight, self.farthest_in_sight, 5000.0)), "m"
        ranges = {
            "distance": distances if self.slant_distances is None else (paths.slant, self.slant_distances, "m"),
            "user height": (paths.height, self.heights, "m"),
            "BS height": (np.max(paths.bs_height), self.bs_heights, "m"),
            "carrier": (np.array(paths.carrier), self.carriers, "GHz"),
        }
        found = []
        for name, (values, (low, high), unit) in ranges.items():
            if len(outside := np.flatnonzero((values < low) | (values > high))):
                who = f" for {len(outside)} of the users, first user {outside[0]}" if values.ndim else ""
                highest = np.broadcast_to(high, values.shape).flat[outside[0]]
                found.append(f"the {name} is outside the model's {low:g} to {highest:g} {unit}{who}")
        return found


# Above 13 m TR 38.901's UMa draws the height of the environment at random; outside a scenario it stays 1 m.
MODELS = {
    "itu_uma": PathLossModel(_itu_uma, 25, (10, 150), (1, 10), (2, 6)),
    "tr38901_uma": PathLossModel(_tr38901_uma, 25, (25, 25), (1.5, 13), (0.5, 100)),
    "tr38901_umi": PathLossModel(_tr38901_umi, 10, (10, 10), (1.5, 22.5), (0.5, 100)),
    "tr38901_rma": PathLossModel(_tr38901_rma, 35, (10, 150), (1, 10), (0.5, 30), 10_000),
}
OFFICE = PathLossModel(_tr38901_office, 3, (0, math.inf), (0, math.inf), (0.5, 100), slant_distances=(1, 150))
