"""Where the users stand: as the caller lists them, or in a random drop."""

import math
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np

from core.antenna.array import AntennaArray
from core.chunks import chunks
from core.deployment.layouts import Layout
from core.errors import InputError
from core.lazy import lazy
from core.numerics.arrays import Bools, Complexes, Floats
from core.numerics.sampling import generator

HANDSET_HEIGHT = 1.5
FLOOR_HEIGHT = 3.0
"""The standards put a user 1.5 m above the ground or the floor, and floors 3 m apart."""

_FEWEST_FLOORS, _MOST_FLOORS = 4, 8
"""A building has this many floors, as in TR 36.873."""

_DRAWN_AT_ONCE, _MOST_ROUNDS = 4096, 200
"""A drop tries this many points for each `_DRAWN_AT_ONCE` users, in rounds. If they give too few users, the sites leave
next to no room."""


@dataclass(frozen=True, eq=False)
class GroundUsers:
    """Each user's position and height in metres, and whether it is indoors. Each array has the shape (users,)."""

    x: Floats
    y: Floats
    height: Floats
    indoor: Bools
    placed_by: Literal["users", "drop", "grid"] = "users"
    """The field of the request that has placed the users, which a refusal names."""

    @classmethod
    def dropped(cls, x: Floats, y: Floats, height: float = HANDSET_HEIGHT) -> "GroundUsers":
        return cls(x, y, np.full(len(x), height), np.zeros(len(x), bool), placed_by="drop")

    def __len__(self) -> int:
        return len(self.x)

    def starting_at(self, first: int) -> "GroundUsers":
        """Return the users from the index `first` on."""
        return GroundUsers(self.x[first:], self.y[first:], self.height[first:], self.indoor[first:], self.placed_by)

    @lazy
    def position(self) -> Complexes:
        return np.asarray(self.x + 1j * self.y)

    def refuse_any(self, faulty: Bools, message: str, first: int = 0) -> None:
        """Raise an input error at the first user that `faulty` marks, if any. It begins with the user `first`."""
        if faulty.any():
            is_listed = self.placed_by == "users"
            raise InputError(message, f"users.{first + faulty.argmax()}" if is_listed else self.placed_by)


class Handsets(NamedTuple):
    """Every user has the same `array`, which is turned about the vertical by the user's own bearing."""

    array: AntennaArray
    bearing: Floats
    """The bearings in radians. Shape (users,)."""


class UserMotion(NamedTuple):
    """How the users move along the ground. Each array has the shape (users,)."""

    max_doppler: Floats
    """The maximum Doppler shift f_D in hertz."""
    heading: Floats
    """The direction of motion in radians, from +x towards +y."""
    has_heading: Bools
    """Whether the caller has given the heading. Otherwise it is drawn at random."""


def drop_in_sector(count: int, min_radius: float, max_radius: float, width: float, seed: int) -> GroundUsers:
    """Return `count` users, even over the area between two radii in metres and within a `width` in radians about +x."""
    area, turn = generator(seed, stream=1).random((count, 2)).T
    radius = np.sqrt(min_radius**2 + area * (max_radius**2 - min_radius**2))
    azimuth = width * (turn - 0.5)
    return GroundUsers.dropped(radius * np.cos(azimuth), radius * np.sin(azimuth))


def drop_in_layout(count: int, layout: Layout, min_distance: float, height: float, seed: int) -> GroundUsers:
    """Return the first `count` points of a `layout` that keep `min_distance` metres from its sites and their images."""
    rng = generator(seed, stream=1)
    rounds = []
    found = 0
    for _ in chunks(_MOST_ROUNDS * math.ceil(count / _DRAWN_AT_ONCE), 1):
        points = layout.points(rng, _DRAWN_AT_ONCE)
        distances, _ = layout.sectors.nearest_mast(points)
        rounds.append(points[distances >= min_distance])
        found += len(rounds[-1])
        if found >= count:
            accepted = np.concatenate(rounds)[:count]
            return GroundUsers.dropped(accepted.real, accepted.imag, height)
        if not found:
            break
    raise InputError("leaves next to no room for users; send a shorter distance", "drop.min_distance_m")


def move_indoors(users: GroundUsers, indoor_share: float, has_floors: bool, seed: int) -> GroundUsers:
    """Return the `users` with a random share of them indoors, each on a random floor if the buildings have floors."""
    chance, building, floor = generator(seed, stream=2).random((len(users), 3)).T
    indoor = chance < indoor_share
    floors = _FEWEST_FLOORS + np.floor(building * (_MOST_FLOORS - _FEWEST_FLOORS + 1))
    raised = (indoor & has_floors) * FLOOR_HEIGHT * np.floor(floor * floors)
    return replace(users, height=users.height + raised, indoor=indoor)
