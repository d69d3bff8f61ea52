"""What describes a scenario, and the keys from which a link's draws follow."""

from dataclasses import dataclass
from enum import IntEnum, auto
from typing import Literal

import numpy as np

from core.numerics.arrays import Bools, Complexes, Floats, Integers, Rows
from core.numerics.keyed import Keys, keys_of
from core.propagation.tr38901.environments import Environment
from core.propagation.tr38901.tables import Row, State, rows_of


class Draw(IntEnum):
    """Each use of random numbers has keys of its own. A new use goes at the end, so that old drops stay the same."""

    BUILDING = auto()
    LINK = auto()
    SIGHT_FIELD = auto()
    PARAMETER_FIELDS = auto()
    CLUSTERS = auto()
    PAIRINGS = auto()


@dataclass(frozen=True)
class Scenario:
    environment: Environment
    release: int
    penetration: str
    line_of_sight: Literal["drawn", "always", "never"]
    small_scale: bool
    seed: int
    carrier_ghz: float

    @property
    def rows(self) -> dict[State, Row]:
        return rows_of(self.environment.table, self.release)

    @property
    def frequency(self) -> float:
        """In GHz, for the large-scale parameters. The path loss has the carrier itself."""
        return max(self.carrier_ghz, self.environment.lowest_frequency)


def millimetres(metres: Floats) -> Integers:
    return np.rint(metres * 1000).astype(np.int64)


@dataclass(frozen=True, eq=False)
class Pairs:
    """Of a mast and a user. Each array has the shape (links,), and points on the ground are x + iy."""

    site: Complexes
    """The mast's own place."""
    bs_height: Floats
    user: Complexes
    height: Floats
    indoor: Bools
    offset: Complexes
    """To the user, from the mast or from its nearest image."""

    def __getitem__(self, links: Rows) -> "Pairs":
        return Pairs(*(each[links] for each in vars(self).values()))

    def site_keys(self, seed: int, use: Draw) -> Keys:
        return keys_of(np.int64(seed), use, millimetres(self.site.real), millimetres(self.site.imag))

    def user_keys(self, seed: int, use: Draw) -> Keys:
        return keys_of(
            np.int64(seed), use, *map(millimetres, (self.user.real, self.user.imag, self.height)), self.indoor
        )

    def keys(self, seed: int, use: Draw) -> Keys:
        return keys_of(self.site_keys(seed, use), self.user_keys(seed, use))
