"""Steps 2 to 4 of TR 38.901's clause 7.5: each link's state, its path loss and its large-scale parameters."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri

from core.numerics.arrays import Bools, Floats, Integers
from core.numerics.keyed import Keys, keys_of, uniforms
from core.propagation.path_loss import GroundPaths
from core.propagation.tr38901.model import Draw, Pairs, Scenario, millimetres
from core.propagation.tr38901.random_fields import field_values
from core.propagation.tr38901.tables import PARAMETERS, Row, State

_CAPS_DEG = {"ASD": 104.0, "ASA": 104.0, "ZSD": 52.0, "ZSA": 52.0}

FLOOR_HEIGHT, GROUND_FLOOR = 3.0, 1.5
"""Metres: between floors, and of a user on the lowest."""

_DB_A_METRE_INDOORS, _LEGACY_WALL_DB = 0.5, 20.0
_WALL_DEVIATIONS_DB = 4.4, 6.5
"""Of the buildings with low and with high loss."""


@dataclass(frozen=True, eq=False)
class LargeScale:
    """Each array has the shape (links,)."""

    pairs: Pairs
    in_sight: Bools
    """Outside the building."""
    state: Integers
    path_loss_db: Floats
    """With the penetration."""
    parameters: dict[str, Floats]
    """By their names in `PARAMETERS`: SF and K in dB, DS in ns, angles in degrees. K is 0 without a direct ray."""
    cluster_zsd_deg: Floats
    zod_offset_deg: Floats

    @property
    def loss_db(self) -> Floats:
        return self.path_loss_db - self.parameters["SF"]


def _wall_losses_db(carrier_ghz: float, release: int) -> tuple[float, float]:
    """Table 7.4.3-2: low and high. A wall is part glass and part concrete, and 5 dB stand for oblique incidence."""
    glass, concrete = 2 + 0.2 * carrier_ghz, 5 + 4 * carrier_ghz
    coated = 23 + 0.3 * carrier_ghz if release == 16 else 25.4 + 0.11 * carrier_ghz

    def wall(window_db: float, share: float) -> float:
        return 5 + window_db - 10 * math.log10(share + (1 - share) * 10 ** ((window_db - concrete) / 10))

    return wall(glass, 0.3), wall(coated, 0.7)


def _penetration(scenario: Scenario, pairs: Pairs, own_draw: Floats) -> tuple[Floats, Floats]:
    """The distance indoors, and the loss in dB. But for the legacy model, they are the same on all links of a user."""
    deepest = scenario.environment.deepest_indoors
    if scenario.penetration == "legacy":
        depth, wall = deepest * own_draw, np.full(len(own_draw), _LEGACY_WALL_DB)
    else:
        first, second, kind, spread = uniforms(pairs.user_keys(scenario.seed, Draw.BUILDING), 4).T
        high = (kind < {"low": 0, "mixed": 0.5, "high": 1}[scenario.penetration]).astype(int)
        walls, depth = _wall_losses_db(scenario.carrier_ghz, scenario.release), deepest * np.minimum(first, second)
        wall = np.take(walls, high) + np.take(_WALL_DEVIATIONS_DB, high) * ndtri(spread)
    return pairs.indoor * depth, pairs.indoor * (wall + _DB_A_METRE_INDOORS * depth)


def _field_keys(scenario: Scenario, pairs: Pairs, use: Draw) -> Keys:
    """There is a field for each site and floor."""
    floors = np.rint((millimetres(pairs.height) / 1000 - GROUND_FLOOR) / FLOOR_HEIGHT).astype(np.int64)
    return keys_of(pairs.site_keys(scenario.seed, use), floors)


def _unmixed_fields(keys: Keys, pairs: Pairs, distances: list[float]) -> Floats:
    places = np.asarray(millimetres(pairs.user.real) + 1j * millimetres(pairs.user.imag), complex) / 1000
    return field_values(keys, places, distances)


def _in_sight(scenario: Scenario, pairs: Pairs, outdoors: Floats) -> Bools:
    if scenario.line_of_sight != "drawn":
        return np.full(len(outdoors), scenario.line_of_sight == "always")
    keys, environment = _field_keys(scenario, pairs, Draw.SIGHT_FIELD), scenario.environment
    draws = ndtr(_unmixed_fields(keys, pairs, [environment.sight_distance])[:, 0])
    return np.asarray(draws <= environment.sight_probability(outdoors, pairs.height))


def _normal_parameters(scenario: Scenario, pairs: Pairs, state: State, row: Row) -> dict[str, Floats]:
    """Of unit variance, with the row's cross-correlations."""
    keys = keys_of(_field_keys(scenario, pairs, Draw.PARAMETER_FIELDS), state)
    unmixed = _unmixed_fields(keys, pairs, list(row.distances.values()))
    # No matrix product, whose last digits would depend on how many links there are.
    return dict(zip(row.distances, (unmixed[:, None] * row.mixing).sum(axis=2).T, strict=True))


def ground_paths(scenario: Scenario, pairs: Pairs) -> GroundPaths:
    return GroundPaths(np.abs(pairs.offset), pairs.height, pairs.bs_height, scenario.carrier_ghz)


def large_scale(scenario: Scenario, pairs: Pairs) -> LargeScale:
    environment, paths = scenario.environment, ground_paths(scenario, pairs)
    depth_draw, *clutter_draws = uniforms(pairs.keys(scenario.seed, Draw.LINK), 3).T
    depth, penetration_db = _penetration(scenario, pairs, depth_draw)
    in_sight = _in_sight(scenario, pairs, np.maximum(paths.distance - depth, 0))
    loss = environment.path_loss.loss(paths.among(environment.clutter_height(paths, *clutter_draws)), in_sight)
    states = np.where(pairs.indoor, State.O2I, np.where(in_sight, State.LOS, State.NLOS))
    zsd_mean, zsd_deviation, zod_offset = environment.zenith(paths, in_sight, pairs.indoor, scenario.frequency)
    beyond = paths.distance > environment.breakpoint(paths)
    drawn: dict[str, Floats] = {name: np.zeros(len(states)) for name in PARAMETERS}
    for state, row in scenario.rows.items():
        if (chosen := states == state).any():
            normal = _normal_parameters(scenario, pairs[chosen], state, row)
            drawn["SF"][chosen] = np.take(row.shadowing, beyond[chosen].astype(int)) * normal["SF"]
            drawn["ZSD"][chosen] = zsd_mean[chosen] + zsd_deviation[chosen] * normal["ZSD"]
            for name, (mean, deviation) in row.laws.items():
                drawn[name][chosen] = mean.at(scenario.frequency) + deviation.at(scenario.frequency) * normal[name]
    drawn |= {name: np.minimum(10 ** drawn[name], cap) for name, cap in _CAPS_DEG.items()} | {
        "DS": 1e9 * 10 ** drawn["DS"]
    }
    return LargeScale(pairs, in_sight, states, loss + penetration_db, drawn, 3 / 8 * 10**zsd_mean, zod_offset)
