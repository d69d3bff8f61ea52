"""The scenarios' own sites, and their random users."""

from dataclasses import replace

import numpy as np

from core.deployment.sectors import Sectors
from core.deployment.users import GroundUsers
from core.numerics.arrays import Complexes
from core.numerics.sampling import generator
from core.propagation.tr38901.environments import Environment, Office
from core.propagation.tr38901.large_scale import FLOOR_HEIGHT, GROUND_FLOOR

RINGS, SECTORS_A_SITE = 2, 3
"""Outdoors: 19 sites, with wrap-around."""

_ROOM = 120 + 50j
"""Metres: the corner of the office that is opposite to the origin."""

_OFFICE_SITES = np.add.outer(np.arange(10, 120, 20), [15j, 35j]).ravel()
_OFFICE_BEARINGS_DEG = (30.0, 150.0, 270.0)
_OFFICE_USER_HEIGHT = 1.0

_FEWEST_FLOORS, _MOST_FLOORS = 4, 8
"""Of a building, as in TR 36.873."""


def office_sectors(height: float, tx_power_dbm: float) -> Sectors:
    bearings = np.tile(_OFFICE_BEARINGS_DEG, len(_OFFICE_SITES))
    heights, powers, tilts = (np.full(len(bearings), each) for each in (height, tx_power_dbm, np.nan))
    return Sectors(_OFFICE_SITES.repeat(len(_OFFICE_BEARINGS_DEG)), bearings, heights, powers, tilts)


def in_office(rng: np.random.Generator, count: int) -> Complexes:
    return np.asarray(rng.random((count, 2)) @ [_ROOM.real, 1j * _ROOM.imag])


def housed(users: GroundUsers, environment: Environment, indoor_share: float, seed: int) -> GroundUsers:
    """Dropped users, each put indoors or not. A building has a random number of floors, and each is as likely."""
    if isinstance(environment, Office):
        return replace(users, height=np.full(len(users.x), _OFFICE_USER_HEIGHT))
    chance, building, floor = generator(seed, stream=2).random((len(users.x), 3)).T
    indoor, floors = chance < indoor_share, _FEWEST_FLOORS + np.floor(building * (_MOST_FLOORS - _FEWEST_FLOORS + 1))
    raised = (indoor & environment.has_floors) * FLOOR_HEIGHT * np.floor(floor * floors)
    return replace(users, height=GROUND_FLOOR + raised, indoor=indoor)
