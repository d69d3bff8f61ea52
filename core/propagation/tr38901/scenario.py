"""The settings of a scenario, the two ends of its links, and the keys from which each link's random numbers follow."""

from dataclasses import dataclass
from enum import IntEnum, auto
from typing import Literal

import numpy as np

from core.deployment.users import FLOOR_HEIGHT, HANDSET_HEIGHT
from core.numerics.arrays import Bools, Complexes, Floats, Integers, Rows
from core.numerics.keyed import Keys, keys_of
from core.propagation.path_loss import PathGeometry
from core.propagation.tr38901.environments import Environment
from core.propagation.tr38901.tables import Condition, Parameters, parameters_of


class Stream(IntEnum):
    """Each use of random numbers has keys of its own. A new use goes at the end, so that old drops stay the same."""

    BUILDING = auto()
    LINK = auto()
    LOS_FIELD = auto()
    PARAMETER_FIELDS = auto()
    CLUSTERS = auto()
    COUPLINGS = auto()
    BUILDING_FIELDS = auto()
    LINK_FIELDS = auto()
    CLUSTER_FIELDS = auto()
    CLUSTER_CHOICES = auto()
    SMALL_SCALE = auto()
    HEADING = auto()


@dataclass(frozen=True)
class Scenario:
    environment: Environment
    release: int
    penetration: str
    line_of_sight: Literal["drawn", "always", "never"]
    small_scale: bool
    """A link has clusters if this is set, and is otherwise one ray along the LOS direction."""
    seed: int
    carrier_ghz: float
    spatial_consistency: bool = False
    """Whether every draw of a link changes smoothly as its user moves (clause 7.6.3.1)."""
    shadowing: bool = True
    """Whether the links have shadow fading. Every other draw is the same with it and without it."""

    @property
    def parameters(self) -> dict[Condition, Parameters]:
        return parameters_of(self.environment.table, self.release)

    @property
    def frequency(self) -> float:
        """The large-scale parameters are those at this frequency in GHz. The path loss has the carrier itself."""
        return max(self.carrier_ghz, self.environment.lowest_frequency)


def millimetres(metres: Floats) -> Integers:
    return np.rint(metres * 1000).astype(np.int64)


@dataclass(frozen=True, eq=False)
class LinkEnds:
    """The site and the user of some links. Each array has the shape (links,), and points on the ground are x + iy.

    A link's random numbers depend on the seed and on these positions alone, to the millimetre.
    """

    site: Complexes
    bs_height: Floats
    user: Complexes
    height: Floats
    indoor: Bools
    offset: Complexes
    """The way to the user from the site, or from its nearest image under wrap-around."""

    def __getitem__(self, links: Rows) -> "LinkEnds":
        return LinkEnds(*(each[links] for each in vars(self).values()))

    def geometry(self, carrier_ghz: float) -> PathGeometry:
        return PathGeometry(np.abs(self.offset), self.height, self.bs_height, carrier_ghz)

    @property
    def user_to_the_millimetre(self) -> Complexes:
        """The position at which the user's random fields are read."""
        return np.asarray((millimetres(self.user.real) + 1j * millimetres(self.user.imag)) / 1000, complex)

    @property
    def floor(self) -> Integers:
        """The floor that is nearest to the user's height, where 0 is the ground."""
        return np.rint((millimetres(self.height) / 1000 - HANDSET_HEIGHT) / FLOOR_HEIGHT).astype(np.int64)

    def site_keys(self, seed: int, stream: Stream) -> Keys:
        return keys_of(np.int64(seed), stream, millimetres(self.site.real), millimetres(self.site.imag))

    def floor_keys(self, seed: int, stream: Stream) -> Keys:
        """Return a key for each site and floor, which is that of a link's random fields."""
        return keys_of(self.site_keys(seed, stream), self.floor)

    def user_keys(self, seed: int, stream: Stream) -> Keys:
        position = map(millimetres, (self.user.real, self.user.imag, self.height))
        return keys_of(np.int64(seed), stream, *position, self.indoor)

    def link_keys(self, seed: int, stream: Stream) -> Keys:
        return keys_of(self.site_keys(seed, stream), self.user_keys(seed, stream))
