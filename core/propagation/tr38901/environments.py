"""What differs from scenario to scenario and is no table: the formulas of TR 38.901, and the usual layouts.

Lengths are in metres, frequencies in GHz, and angles in degrees. Arrays have the shape (links,).
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy import exp, log10, maximum

from core.deployment.users import HANDSET_HEIGHT
from core.numerics.arrays import Bools, Floats
from core.propagation.path_loss import MODELS, OFFICE, PathGeometry, PathLossModel

_MACRO_HEIGHTS, _MICRO_HEIGHTS = (10.0, 150.0), (3.0, 25.0)
"""A BS in these ranges gets no warning. The standard states only 25 m and 10 m, but real layouts vary about those."""


class ZenithStatistics(NamedTuple):
    """The law of the zenith spread of departure, and the offset of the mean zenith from the LOS direction."""

    mean_lg_zsd: Floats
    deviation_lg_zsd: Floats
    zod_offset_deg: Floats


class Environment(ABC):
    table: str
    path_loss: PathLossModel
    site_distance: float
    nearest_user: float
    lowest_frequency: float
    """The large-scale parameters of a lower carrier are those at this one."""
    highest_frequency = math.inf
    """The large-scale parameters were fitted up to this carrier. It is set where the path loss reaches further."""
    los_correlation_distance = 50.0
    cluster_correlation_distances: tuple[float, float, float]
    """These are the correlation distances L in metres of the clusters of a LOS, an NLOS and an outdoor-to-indoor link.
    With spatial consistency, the clusters' random numbers at two spots d apart have a correlation of exp(-d / L)."""
    user_height = HANDSET_HEIGHT
    indoor_share = 0.0
    deepest_indoors = 0.0
    has_floors = False
    usual_penetration = "mixed"

    @abstractmethod
    def los_probability(self, distance: Floats, height: Floats) -> Floats:
        """Return the probability of Table 7.4.2-1, at the `distance` that lies outdoors and the user's `height`."""

    @abstractmethod
    def zenith_statistics(self, paths: PathGeometry, los: Bools, indoor: Bools, frequency: float) -> ZenithStatistics:
        """Return the figures of Tables 7.5-7 to 7.5-10."""

    def environment_height(self, paths: PathGeometry, chance: Floats, choice: Floats) -> Floats | float:
        """Return the effective environment height h_E, from two uniform draws."""
        return 1.0

    def breakpoint(self, paths: PathGeometry) -> Floats | float:
        """Return the distance beyond which the shadowing has its second deviation."""
        return math.inf


def _street_los(distance: Floats, decay: float) -> Floats:
    near = 18 / maximum(distance, 18)
    return np.asarray(near + (1 - near) * exp(-distance / decay))


def _above_roofs(distance: Floats, height: Floats) -> Floats:
    """Return the standard's C(d, h), which is 0 up to a height of 13 m and a distance of 18 m."""
    raised = (distance > 18) * (maximum(height - 13, 0) / 10) ** 1.5
    return np.asarray(raised * 1.25 * (distance / 100) ** 3 * exp(-distance / 150))


class _Urban(Environment):
    indoor_share = 0.8
    deepest_indoors = 25.0
    has_floors = True


class UrbanMacro(_Urban):
    table = "uma"
    path_loss = replace(MODELS["tr38901_uma"], heights=(1.5, 22.5), bs_heights=_MACRO_HEIGHTS)
    site_distance, nearest_user = 500.0, 35.0
    cluster_correlation_distances = 40.0, 50.0, 15.0
    lowest_frequency = 6.0

    def los_probability(self, distance: Floats, height: Floats) -> Floats:
        return _street_los(distance, 63) * (1 + _above_roofs(distance, height))

    def zenith_statistics(self, paths: PathGeometry, los: Bools, indoor: Bools, frequency: float) -> ZenithStatistics:
        raised = paths.height - 1.5
        lg_f = math.log10(frequency)
        mean = maximum(-0.5, np.where(los, 0.75, 0.9) - 2.1e-3 * paths.distance - 0.01 * raised)
        exponent = (0.208 * lg_f - 0.782) * log10(maximum(25, paths.distance)) + 2.03 - 0.13 * lg_f - 0.07 * raised
        return ZenithStatistics(mean, np.where(los, 0.4, 0.49), np.where(los, 0, 7.66 * lg_f - 5.96 - 10**exponent))

    def environment_height(self, paths: PathGeometry, chance: Floats, choice: Floats) -> Floats:
        """Return h_E in metres, which is 1 or one of 12, 15, ... up to 1.5 m below both antennas.

        The standard bounds h_E by the user alone, since its BS is 25 m high. Above a lower BS, h_E would make the
        breakpoint distance negative and the loss less than that of free space.
        """
        heights = np.floor((np.minimum(paths.height, paths.bs_height) - 1.5 - 12) / 3) + 1
        stays_low = (heights < 1) | (chance < 1 / (1 + _above_roofs(paths.distance, paths.height)))
        return np.where(stays_low, 1, 12 + 3 * np.floor(choice * heights))


class UrbanMicro(_Urban):
    table = "umi"
    path_loss = replace(MODELS["tr38901_umi"], bs_heights=_MICRO_HEIGHTS)
    site_distance, nearest_user = 200.0, 10.0
    cluster_correlation_distances = 12.0, 15.0, 15.0
    lowest_frequency = 2.0

    def los_probability(self, distance: Floats, height: Floats) -> Floats:
        return _street_los(distance, 36)

    def zenith_statistics(self, paths: PathGeometry, los: Bools, indoor: Bools, frequency: float) -> ZenithStatistics:
        above = paths.height - paths.bs_height
        los_mean = maximum(-0.21, 0.83 - 14.8e-3 * paths.distance + 0.01 * np.abs(above))
        nlos_mean = maximum(-0.5, 0.2 - 3.1e-3 * paths.distance + 0.01 * maximum(above, 0))
        offset = -(10 ** (3.3 - 1.5 * log10(maximum(10, paths.distance))))
        return ZenithStatistics(np.where(los, los_mean, nlos_mean), np.full(len(los), 0.35), np.where(los, 0, offset))


class RuralMacro(Environment):
    table = "rma"
    path_loss = MODELS["tr38901_rma"]
    site_distance, nearest_user = 1732.0, 35.0
    lowest_frequency, highest_frequency = 0.0, 7.0
    los_correlation_distance = 60.0
    cluster_correlation_distances = 50.0, 60.0, 15.0
    indoor_share, deepest_indoors = 0.5, 10.0
    usual_penetration = "low"

    def los_probability(self, distance: Floats, height: Floats) -> Floats:
        return np.asarray(exp((10 - maximum(distance, 10)) / 1000))

    def zenith_statistics(self, paths: PathGeometry, los: Bools, indoor: Bools, frequency: float) -> ZenithStatistics:
        los = los & ~indoor
        distance = paths.distance
        mean = np.where(los, 0.22 - 0.17e-3 * distance, 0.28 - 0.19e-3 * distance) - 0.01 * (paths.height - 1.5)
        offset = np.degrees(np.arctan2(31.5, distance) - np.arctan2(33.5, distance))
        return ZenithStatistics(maximum(-1, mean), np.where(los, 0.34, 0.3), np.where(los, 0, offset))

    def breakpoint(self, paths: PathGeometry) -> Floats:
        return paths.rural_breakpoint


@dataclass
class IndoorOffice(Environment):
    """The LOS probability is 1 up to `clear`, and then decays over `near_decay`.

    Beyond `far` it starts from `far_probability`, and decays over `far_decay`.
    """

    clear: float
    near_decay: float
    far: float
    far_probability: float
    far_decay: float

    table = "office"
    path_loss = OFFICE
    site_distance, nearest_user = 20.0, 0.0
    lowest_frequency = 6.0
    los_correlation_distance = 10.0
    cluster_correlation_distances = 10.0, 10.0, 10.0
    user_height = 1.0

    def los_probability(self, distance: Floats, height: Floats) -> Floats:
        near = exp((self.clear - maximum(distance, self.clear)) / self.near_decay)
        return np.where(distance <= self.far, near, self.far_probability * exp((self.far - distance) / self.far_decay))

    def zenith_statistics(self, paths: PathGeometry, los: Bools, indoor: Bools, frequency: float) -> ZenithStatistics:
        lg_f = math.log10(1 + frequency)
        mean = np.where(los, 2.228 - 1.43 * lg_f, 1.08)
        return ZenithStatistics(mean, np.where(los, 0.3 + 0.13 * lg_f, 0.36), np.zeros(len(los)))


ENVIRONMENTS: dict[str, Environment] = {
    "uma": UrbanMacro(),
    "umi": UrbanMicro(),
    "rma": RuralMacro(),
    "indoor_open": IndoorOffice(5, 70.8, 49, 0.54, 211.7),
    "indoor_mixed": IndoorOffice(1.2, 4.7, 6.5, 0.32, 32.6),
}
