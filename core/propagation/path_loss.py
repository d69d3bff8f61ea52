"""The path loss in dB by ITU-R M.2135, by Table 7.4.1-1 of 3GPP TR 38.901, and by the log-distance model.

Lengths are in metres and the carrier in GHz. Each standard model has a formula for LOS and one for NLOS.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy import log10

from core.numerics.arrays import Bools, Floats

_WAVELENGTHS_PER_METRE_GHZ = 1e9 / 3e8  # both standards take c as 3e8 m/s
_STREET_WIDTH = 20.0

_ANY = (0, math.inf)
"""This is the range of a quantity that a model does not restrict."""


@dataclass(frozen=True)
class PathGeometry:
    """Each user's `distance` along the ground from a base station, and its `height`. Arrays have the shape (links,)."""

    distance: Floats
    height: Floats
    bs_height: Floats | float
    carrier: float
    environment_height: Floats | float = 1.0
    """The standard calls this h_E."""

    @property
    def distance_3d(self) -> Floats:
        return np.asarray(np.hypot(self.distance, self.bs_height - self.height))

    @property
    def urban_breakpoint(self) -> Floats:
        heights = (self.bs_height - self.environment_height) * (self.height - self.environment_height)
        return np.asarray(4 * heights * self.carrier * _WAVELENGTHS_PER_METRE_GHZ)

    @property
    def rural_breakpoint(self) -> Floats:
        return math.tau * self.bs_height * self.height * self.carrier * _WAVELENGTHS_PER_METRE_GHZ


def _macro_nlos(paths: PathGeometry, distance: Floats, building: float) -> Floats:
    """Return the NLOS loss that the ITU's UMa and 3GPP's RMa share, among buildings of the height `building`."""
    lg_bs = log10(paths.bs_height)
    constant = 161.04 - 7.1 * log10(_STREET_WIDTH) + 7.5 * log10(building) + 20 * log10(paths.carrier)
    height_gain = (24.37 - 3.7 * (building / paths.bs_height) ** 2) * lg_bs
    spreading = (43.42 - 3.1 * lg_bs) * (log10(distance) - 3) - height_gain
    return np.asarray(constant + spreading - (3.2 * log10(11.75 * paths.height) ** 2 - 4.97))


def _itu_uma(paths: PathGeometry, is_los: bool) -> Floats:
    if not is_los:
        return _macro_nlos(paths, paths.distance, 20.0)
    near = 22 * log10(paths.distance) + 28 + 20 * log10(paths.carrier)
    heights = 18 * log10(paths.bs_height - 1) + 18 * log10(paths.height - 1)
    far = 40 * log10(paths.distance) + 7.8 - heights + 2 * log10(paths.carrier)
    return np.asarray(np.where(paths.distance < paths.urban_breakpoint, near, far))


def _urban_los(paths: PathGeometry, constant: float, slope: float) -> Floats:
    """Return a LOS loss that rises by `slope` dB a decade up to the breakpoint, and by 40 from there."""
    corner = np.hypot(paths.urban_breakpoint, paths.bs_height - paths.height)
    far = 40 * log10(paths.distance_3d) - (40 - slope) * log10(corner)
    spreading = np.where(paths.distance <= paths.urban_breakpoint, slope * log10(paths.distance_3d), far)
    return np.asarray(constant + 20 * log10(paths.carrier) + spreading)


def _tr38901_uma(paths: PathGeometry, is_los: bool) -> Floats:
    los = _urban_los(paths, 28, 22)
    nlos = 13.54 + 39.08 * log10(paths.distance_3d) + 20 * log10(paths.carrier) - 0.6 * (paths.height - 1.5)
    return los if is_los else np.maximum(los, nlos)


def _tr38901_umi(paths: PathGeometry, is_los: bool) -> Floats:
    los = _urban_los(paths, 32.4, 21)
    nlos = 22.4 + 35.3 * log10(paths.distance_3d) + 21.3 * log10(paths.carrier) - 0.3 * (paths.height - 1.5)
    return los if is_los else np.maximum(los, nlos)


def _tr38901_rma(paths: PathGeometry, is_los: bool) -> Floats:
    building = 5.0
    near = np.where(paths.distance <= paths.rural_breakpoint, paths.distance_3d, paths.rural_breakpoint)
    clutter = 0.03 * building**1.72 * log10(near) - 0.044 * building**1.72 + 0.002 * near * log10(building)
    los = 20 * log10(40 * math.pi * near * paths.carrier / 3) + clutter + 40 * log10(paths.distance_3d / near)
    return np.asarray(los if is_los else np.maximum(los, _macro_nlos(paths, paths.distance_3d, building)))


def _tr38901_office(paths: PathGeometry, is_los: bool) -> Floats:
    los = 32.4 + 17.3 * log10(paths.distance_3d) + 20 * log10(paths.carrier)
    nlos = 17.3 + 38.3 * log10(paths.distance_3d) + 24.9 * log10(paths.carrier)
    return np.asarray(los if is_los else np.maximum(los, nlos))


@dataclass(frozen=True)
class PathLossModel:
    """A formula, the usual height of its base station, and the ranges in which it was fitted."""

    formula: Callable[[PathGeometry, bool], Floats]
    bs_height: float
    bs_heights: tuple[float, float]
    heights: tuple[float, float]
    carriers: tuple[float, float]
    farthest_los: float = 5000.0
    distances_3d: tuple[float, float] | None = None
    """This range replaces that of the distance along the ground."""

    def loss(self, paths: PathGeometry, is_los: bool | Bools) -> Floats:
        """Return the loss in dB of each of the `paths`, which is not finite where the formula has no value."""
        with np.errstate(all="ignore"):
            return np.where(is_los, self.formula(paths, True), self.formula(paths, False))

    def out_of_range(self, paths: PathGeometry, is_los: bool | Bools) -> list[str]:
        """Return a sentence for each quantity of the `paths` that lies outside the model's range."""
        distances = paths.distance, (10.0, np.where(is_los, self.farthest_los, 5000.0)), "m"
        ranges = {
            "distance": distances if self.distances_3d is None else (paths.distance_3d, self.distances_3d, "m"),
            "user height": (paths.height, self.heights, "m"),
            "BS height": (np.max(paths.bs_height), self.bs_heights, "m"),
            "carrier": (np.array(paths.carrier), self.carriers, "GHz"),
        }
        faults = []
        for name, (values, (low, high), unit) in ranges.items():
            if len(outside := np.flatnonzero((values < low) | (values > high))):
                who = f" for {len(outside)} of the users, first user {outside[0]}" if values.ndim else ""
                highest = np.broadcast_to(high, values.shape).flat[outside[0]]
                faults.append(f"the {name} is outside the model's {low:g} to {highest:g} {unit}{who}")
        return faults


# Above 13 m TR 38.901's UMa draws the height of the environment at random; outside a scenario it stays 1 m.
MODELS = {
    "itu_uma": PathLossModel(_itu_uma, 25, (10, 150), (1, 10), (2, 6)),
    "tr38901_uma": PathLossModel(_tr38901_uma, 25, (25, 25), (1.5, 13), (0.5, 100)),
    "tr38901_umi": PathLossModel(_tr38901_umi, 10, (10, 10), (1.5, 22.5), (0.5, 100)),
    "tr38901_rma": PathLossModel(_tr38901_rma, 35, (10, 150), (1, 10), (0.5, 30), 10_000),
}
OFFICE = PathLossModel(_tr38901_office, 3, _ANY, _ANY, (0.5, 100), distances_3d=(1, 150))


def log_distance_model(loss_at_1m_db: float, exponent: float) -> PathLossModel:
    """Return the model whose loss is `loss_at_1m_db` + 10 · `exponent` · lg(the distance in 3D), at any distance."""

    def formula(paths: PathGeometry, is_los: bool) -> Floats:
        return np.asarray(loss_at_1m_db + 10 * exponent * log10(paths.distance_3d))

    return PathLossModel(formula, 25, _ANY, _ANY, _ANY, distances_3d=_ANY)
