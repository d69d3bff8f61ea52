"""What differs from scenario to scenario and is no table: the formulas of TR 38.901, and the usual layouts.

Lengths are in metres, frequencies in GHz, and angles in degrees.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, replace

import numpy as np
from numpy import exp, log10, maximum

from core.numerics.arrays import Bools, Floats
from core.propagation.path_loss import MODELS, OFFICE, GroundPaths, PathLossModel

_MASTS, _LAMP_POSTS = (10.0, 150.0), (3.0, 25.0)
"""Heights of a BS that get no warning. The standard states only 25 m and 10 m, but real layouts vary about those."""

Zenith = tuple[Floats, Floats, Floats]
"""At the mast: the mean and the deviation of lg ZSD, and the offset of the mean zenith from the direct path."""


class Environment(ABC):
    table: str
    path_loss: PathLossModel
    site_distance: float
    nearest_user: float
    lowest_frequency: float
    """The large-scale parameters of a lower carrier are those at this one."""
    highest_frequency = math.inf
    """The large-scale parameters were fitted up to this carrier. It is set where the path loss reaches further."""
    sight_distance: float
    """The correlation distance of the line of sight."""
    indoor_share = 0.0
    deepest_indoors = 0.0
    has_floors = False
    usual_penetration = "mixed"

    @abstractmethod
    def sight_probability(self, outdoors: Floats, height: Floats) -> Floats:
        """Table 7.4.2-1, at the part of the distance that lies `outdoors`."""

    @abstractmethod
    def zenith(self, paths: GroundPaths, in_sight: Bools, indoor: Bools, frequency: float) -> Zenith:
        """Tables 7.5-7 to 7.5-10."""

    def clutter_height(self, paths: GroundPaths, chance: Floats, choice: Floats) -> Floats | float:
        """h_E, from two uniform draws."""
        return 1.0

    def breakpoint(self, paths: GroundPaths) -> Floats | float:
        """Beyond it the shadowing has its second deviation."""
        return math.inf


def _street_sight(outdoors: Floats, reach: float) -> Floats:
    near = 18 / maximum(outdoors, 18)
    return np.asarray(near + (1 - near) * exp(-outdoors / reach))


def _above_roofs(distance: Floats, height: Floats) -> Floats:
    """The standard's C(d, h), which is 0 up to a height of 13 m and a distance of 18 m."""
    return np.asarray(
        (distance > 18) * (maximum(height - 13, 0) / 10) ** 1.5 * 1.25 * (distance / 100) ** 3 * exp(-distance / 150)
    )


class UrbanMacro(Environment):
    table, path_loss = "uma", replace(MODELS["tr38901_uma"], heights=(1.5, 22.5), bs_heights=_MASTS)
    site_distance, nearest_user, lowest_frequency, sight_distance = 500.0, 35.0, 6.0, 50.0
    indoor_share, deepest_indoors, has_floors = 0.8, 25.0, True

    def sight_probability(self, outdoors: Floats, height: Floats) -> Floats:
        return _street_sight(outdoors, 63) * (1 + _above_roofs(outdoors, height))

    def zenith(self, paths: GroundPaths, in_sight: Bools, indoor: Bools, frequency: float) -> Zenith:
        raised, lg_f = paths.height - 1.5, math.log10(frequency)
        mean = maximum(-0.5, np.where(in_sight, 0.75, 0.9) - 2.1e-3 * paths.distance - 0.01 * raised)
        exponent = (0.208 * lg_f - 0.782) * log10(maximum(25, paths.distance)) + 2.03 - 0.13 * lg_f - 0.07 * raised
        return mean, np.where(in_sight, 0.4, 0.49), np.where(in_sight, 0, 7.66 * lg_f - 5.96 - 10**exponent)

    def clutter_height(self, paths: GroundPaths, chance: Floats, choice: Floats) -> Floats:
        """Return h_E in metres, which is 1 or one of 12, 15, ... up to 1.5 m below both antennas.

        The standard bounds h_E by the user alone, since its mast is 25 m high. Above a lower mast, h_E would make the
        breakpoint distance negative and the loss less than that of free space.
        """
        heights = np.floor((np.minimum(paths.height, paths.bs_height) - 1.5 - 12) / 3) + 1
        stays_low = (heights < 1) | (chance < 1 / (1 + _above_roofs(paths.distance, paths.height)))
        return np.where(stays_low, 1, 12 + 3 * np.floor(choice * heights))


class UrbanMicro(Environment):
    table, path_loss = "umi", replace(MODELS["tr38901_umi"], bs_heights=_LAMP_POSTS)
    site_distance, nearest_user, lowest_frequency, sight_distance = 200.0, 10.0, 2.0, 50.0
    indoor_share, deepest_indoors, has_floors = 0.8, 25.0, True

    def sight_probability(self, outdoors: Floats, height: Floats) -> Floats:
        return _street_sight(outdoors, 36)

    def zenith(self, paths: GroundPaths, in_sight: Bools, indoor: Bools, frequency: float) -> Zenith:
        above = paths.height - paths.bs_height
        seen = maximum(-0.21, 0.83 - 14.8e-3 * paths.distance + 0.01 * np.abs(above))
        hidden = maximum(-0.5, 0.2 - 3.1e-3 * paths.distance + 0.01 * maximum(above, 0))
        offset = -(10 ** (3.3 - 1.5 * log10(maximum(10, paths.distance))))
        return np.where(in_sight, seen, hidden), np.full(len(above), 0.35), np.where(in_sight, 0, offset)


class RuralMacro(Environment):
    table, path_loss = "rma", MODELS["tr38901_rma"]
    highest_frequency = 7.0
    site_distance, nearest_user, lowest_frequency, sight_distance = 1732.0, 35.0, 0.0, 60.0
    indoor_share, deepest_indoors, usual_penetration = 0.5, 10.0, "low"

    def sight_probability(self, outdoors: Floats, height: Floats) -> Floats:
        return np.asarray(exp((10 - maximum(outdoors, 10)) / 1000))

    def zenith(self, paths: GroundPaths, in_sight: Bools, indoor: Bools, frequency: float) -> Zenith:
        direct, distance = in_sight & ~indoor, paths.distance
        mean = np.where(direct, 0.22 - 0.17e-3 * distance, 0.28 - 0.19e-3 * distance) - 0.01 * (paths.height - 1.5)
        offset = np.degrees(np.arctan2(31.5, distance) - np.arctan2(33.5, distance))
        return maximum(-1, mean), np.where(direct, 0.34, 0.3), np.where(direct, 0, offset)

    def breakpoint(self, paths: GroundPaths) -> Floats:
        return paths.rural_breakpoint


@dataclass
class Office(Environment):
    """The chance of a line of sight is 1 up to `clear`. It falls over `near_decay` until `far`, and from
    `far_chance` on over `far_decay`."""

    clear: float
    near_decay: float
    far: float
    far_chance: float
    far_decay: float

    table, path_loss = "office", OFFICE
    site_distance, nearest_user, lowest_frequency, sight_distance = 20.0, 0.0, 6.0, 10.0

    def sight_probability(self, outdoors: Floats, height: Floats) -> Floats:
        near = exp((self.clear - maximum(outdoors, self.clear)) / self.near_decay)
        return np.where(outdoors <= self.far, near, self.far_chance * exp((self.far - outdoors) / self.far_decay))

    def zenith(self, paths: GroundPaths, in_sight: Bools, indoor: Bools, frequency: float) -> Zenith:
        lg_f = math.log10(1 + frequency)
        return (
            np.where(in_sight, 2.228 - 1.43 * lg_f, 1.08),
            np.where(in_sight, 0.3 + 0.13 * lg_f, 0.36),
            0 * paths.distance,
        )


ENVIRONMENTS: dict[str, Environment] = {
    "uma": UrbanMacro(),
    "umi": UrbanMicro(),
    "rma": RuralMacro(),
    "indoor_open": Office(5, 70.8, 49, 0.54, 211.7),
    "indoor_mixed": Office(1.2, 4.7, 6.5, 0.32, 32.6),
}
