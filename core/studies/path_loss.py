"""Path loss in dB by ITU-R M.2135 and 3GPP TR 38.901. Lengths are in metres and the carrier in GHz."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy import log10

from core.numerics.arrays import Floats

_WAVELENGTHS_PER_METRE_GHZ = 1e9 / 3e8  # both standards take c as 3e8 m/s
_STREET_WIDTH = 20.0


@dataclass(frozen=True)
class GroundPaths:
    """Users at a horizontal `distance` and a `height` from a base station."""

    distance: Floats
    height: Floats
    bs_height: float
    carrier: float

    @property
    def slant(self) -> Floats:
        return np.asarray(np.hypot(self.distance, self.bs_height - self.height))

    @property
    def urban_breakpoint(self) -> Floats:
        """With heights above an environment of 1 m."""
        return 4 * (self.bs_height - 1) * (self.height - 1) * self.carrier * _WAVELENGTHS_PER_METRE_GHZ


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
    building = 5.0
    knee = math.tau * paths.bs_height * paths.height * paths.carrier * _WAVELENGTHS_PER_METRE_GHZ
    near = np.where(paths.distance <= knee, paths.slant, knee)
    clutter = 0.03 * building**1.72 * log10(near) - 0.044 * building**1.72 + 0.002 * near * log10(building)
    direct = 20 * log10(40 * math.pi * near * paths.carrier / 3) + clutter + 40 * log10(paths.slant / near)
    return np.asarray(direct if line_of_sight else np.maximum(direct, _among_buildings(paths, paths.slant, building)))


@dataclass(frozen=True)
class PathLossModel:
    """A formula, the usual height of its mast, and the ranges in which it was fitted."""

    formula: Callable[[GroundPaths, bool], Floats]
    bs_height: float
    bs_heights: tuple[float, float]
    heights: tuple[float, float]
    carriers: tuple[float, float]
    farthest_in_sight: float = 5000.0

    def loss(self, paths: GroundPaths, line_of_sight: bool) -> Floats:
        """Not finite where the formula has no value."""
        with np.errstate(all="ignore"):
            return self.formula(paths, line_of_sight)

    def departures(self, paths: GroundPaths, line_of_sight: bool) -> list[str]:
        """A sentence for each quantity that lies outside the model's range."""
        ranges = {
            "distance": (paths.distance, (10.0, self.farthest_in_sight if line_of_sight else 5000.0), "m"),
            "user height": (paths.height, self.heights, "m"),
            "BS height": (np.array(paths.bs_height), self.bs_heights, "m"),
            "carrier": (np.array(paths.carrier), self.carriers, "GHz"),
        }
        found = []
        for name, (values, (low, high), unit) in ranges.items():
            if len(outside := np.flatnonzero((values < low) | (values > high))):
                who = f" for {len(outside)} of the users, first user {outside[0]}" if values.ndim else ""
                found.append(f"the {name} is outside the model's {low:g} to {high:g} {unit}{who}")
        return found


# Above 13 m TR 38.901's UMa draws the height of the environment at random; here it stays 1 m, so the range ends there.
MODELS = {
    "itu_uma": PathLossModel(_itu_uma, 25, (10, 150), (1, 10), (2, 6)),
    "tr38901_uma": PathLossModel(_tr38901_uma, 25, (25, 25), (1.5, 13), (0.5, 100)),
    "tr38901_umi": PathLossModel(_tr38901_umi, 10, (10, 10), (1.5, 22.5), (0.5, 100)),
    "tr38901_rma": PathLossModel(_tr38901_rma, 35, (10, 150), (1, 10), (0.5, 30), 10_000),
}
