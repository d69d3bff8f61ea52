"""Steps 2 to 4 of TR 38.901's clause 7.5: each link's condition, its path loss and its large-scale parameters."""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtr, ndtri

from core.numerics.arrays import Bools, Floats, Integers
from core.numerics.keyed import Keys, keys_of, uniforms
from core.numerics.lattice_fields import lattice_field_values
from core.numerics.random_fields import field_values
from core.propagation.tr38901.environments import ZenithStatistics
from core.propagation.tr38901.scenario import LinkEnds, Scenario, Stream
from core.propagation.tr38901.tables import LARGE_SCALE_NAMES, Condition

_WIDEST_SPREADS_DEG = {"ASD": 104.0, "ASA": 104.0, "ZSD": 52.0, "ZSA": 52.0}

_INDOOR_DB_PER_METRE = 0.5
_LEGACY_WALL_DB = 20.0
_WALL_DEVIATIONS_DB = 4.4, 6.5
"""These are the deviations of the low-loss and of the high-loss model."""

_DEPTH_DISTANCE, _WALL_DISTANCE, _STEP_DISTANCE = 25.0, 10.0, 50.0
"""With spatial consistency, these are the correlation distances in metres of the depth indoors, of a wall's random
loss, and of the two quantities that change in steps: the kind of building and the environment height h_E."""


@dataclass(frozen=True, eq=False)
class LargeScale:
    """Each array has the shape (links,)."""

    is_los: Bools
    """Whether the path has a line of sight outside the user's building."""
    condition: Integers
    path_loss_db: Floats
    """The path loss includes the penetration loss."""
    parameters: dict[str, Floats]
    """The keys are `LARGE_SCALE_NAMES`. SF and K are in dB, DS in ns, and angles in degrees. K is 0 unless LOS."""
    zenith: ZenithStatistics

    @property
    def loss_db(self) -> Floats:
        return self.path_loss_db - self.parameters["SF"]


def _uniform_fields(keys: Keys, ends: LinkEnds, distances: list[float]) -> Floats:
    """Return a uniform random field at each user, for each of the correlation `distances`. Shape (distances, links)."""
    field_keys = keys_of(keys, np.arange(len(distances))[:, None])
    normals = lattice_field_values(field_keys, ends.user_to_the_millimetre, np.array(distances)[:, None], 1)
    return np.asarray(ndtr(normals[..., 0]))


def _building_draws(scenario: Scenario, ends: LinkEnds) -> Floats:
    """Return each user's uniform draws: two for its depth indoors, then for its kind of building and its wall's loss.

    They are the same for every site. The shape is (4, links).
    """
    if not scenario.spatial_consistency:
        return uniforms(ends.user_keys(scenario.seed, Stream.BUILDING), 4).T
    keys = keys_of(np.int64(scenario.seed), Stream.BUILDING_FIELDS, ends.floor)
    return _uniform_fields(keys, ends, [_DEPTH_DISTANCE, _DEPTH_DISTANCE, _STEP_DISTANCE, _WALL_DISTANCE])


def _link_draws(scenario: Scenario, ends: LinkEnds) -> Floats:
    """Return each link's uniform draws: one for the legacy model's depth indoors, and two for h_E. Shape (3, links)."""
    if not scenario.spatial_consistency:
        return uniforms(ends.link_keys(scenario.seed, Stream.LINK), 3).T
    keys = ends.floor_keys(scenario.seed, Stream.LINK_FIELDS)
    return _uniform_fields(keys, ends, [_DEPTH_DISTANCE, _STEP_DISTANCE, _STEP_DISTANCE])


def _wall_losses_db(carrier_ghz: float, release: int) -> tuple[float, float]:
    """Return the low and the high loss of Table 7.4.3-2. A wall is glass and concrete, and 5 dB are for obliqueness."""
    concrete = 5 + 4 * carrier_ghz
    coated_glass = 23 + 0.3 * carrier_ghz if release == 16 else 25.4 + 0.11 * carrier_ghz

    def wall(window_db: float, share: float) -> float:
        return 5 + window_db - 10 * math.log10(share + (1 - share) * 10 ** ((window_db - concrete) / 10))

    return wall(2 + 0.2 * carrier_ghz, 0.3), wall(coated_glass, 0.7)


def _penetration(scenario: Scenario, ends: LinkEnds, link_draw: Floats) -> tuple[Floats, Floats]:
    """Return the distance indoors and the loss in dB. Only the legacy model draws them for each link of a user."""
    deepest = scenario.environment.deepest_indoors
    if scenario.penetration == "legacy":
        depth = deepest * link_draw
        wall = np.full(len(depth), _LEGACY_WALL_DB)
    else:
        first, second, kind, spread = _building_draws(scenario, ends)
        depth = deepest * np.minimum(first, second)
        is_high = (kind < {"low": 0, "mixed": 0.5, "high": 1}[scenario.penetration]).astype(int)
        walls = _wall_losses_db(scenario.carrier_ghz, scenario.release)
        wall = np.take(walls, is_high) + np.take(_WALL_DEVIATIONS_DB, is_high) * ndtri(spread)
    return ends.indoor * depth, ends.indoor * (wall + _INDOOR_DB_PER_METRE * depth)


def _line_of_sight(scenario: Scenario, ends: LinkEnds, outdoor_distance: Floats) -> Bools:
    """Return which links are LOS (step 2). Users who stand close together tend to share that."""
    if scenario.line_of_sight != "drawn":
        return np.full(len(outdoor_distance), scenario.line_of_sight == "always")
    keys = ends.floor_keys(scenario.seed, Stream.LOS_FIELD)
    draws = ndtr(field_values(keys, ends.user_to_the_millimetre, [scenario.environment.los_correlation_distance])[:, 0])
    return np.asarray(draws <= scenario.environment.los_probability(outdoor_distance, ends.height))


def _correlated_normals(scenario: Scenario, ends: LinkEnds, condition: Condition) -> dict[str, Floats]:
    """Return a normal value of unit variance for each large-scale parameter, with the table's cross-correlations."""
    table = scenario.parameters[condition]
    keys = keys_of(ends.floor_keys(scenario.seed, Stream.PARAMETER_FIELDS), condition)
    independent = field_values(keys, ends.user_to_the_millimetre, list(table.distances.values()))
    # This is no matrix product, whose last digits would depend on how many links there are.
    return dict(zip(table.distances, (independent[:, None] * table.mixing).sum(axis=2).T, strict=True))


def _spreads(scenario: Scenario, ends: LinkEnds, conditions: Integers, zenith: ZenithStatistics) -> dict[str, Floats]:
    """Return the large-scale parameters, which are the five spreads, SF and K (step 4)."""
    geometry = ends.geometry(scenario.carrier_ghz)
    past_breakpoint = (geometry.distance > scenario.environment.breakpoint(geometry)).astype(int)
    drawn: dict[str, Floats] = {name: np.zeros(len(conditions)) for name in LARGE_SCALE_NAMES}
    for condition, table in scenario.parameters.items():
        if (chosen := conditions == condition).any():
            normal = _correlated_normals(scenario, ends[chosen], condition)
            drawn["SF"][chosen] = np.take(table.shadowing, past_breakpoint[chosen]) * normal["SF"]
            drawn["ZSD"][chosen] = zenith.mean_lg_zsd[chosen] + zenith.deviation_lg_zsd[chosen] * normal["ZSD"]
            for name, (mean, deviation) in table.laws.items():
                drawn[name][chosen] = mean.at(scenario.frequency) + deviation.at(scenario.frequency) * normal[name]
    spreads = {name: np.minimum(10 ** drawn[name], widest) for name, widest in _WIDEST_SPREADS_DEG.items()}
    return drawn | spreads | {"DS": 1e9 * 10 ** drawn["DS"]}


def large_scale_of(scenario: Scenario, ends: LinkEnds) -> LargeScale:
    environment = scenario.environment
    geometry = ends.geometry(scenario.carrier_ghz)
    depth_draw, *height_draws = _link_draws(scenario, ends)
    depth, penetration_db = _penetration(scenario, ends, depth_draw)
    is_los = _line_of_sight(scenario, ends, np.maximum(geometry.distance - depth, 0))
    conditions = np.where(ends.indoor, Condition.O2I, np.where(is_los, Condition.LOS, Condition.NLOS))
    geometry = replace(geometry, environment_height=environment.environment_height(geometry, *height_draws))
    path_loss_db = environment.path_loss.loss(geometry, is_los) + penetration_db  # step 3
    zenith = environment.zenith_statistics(geometry, is_los, ends.indoor, scenario.frequency)
    return LargeScale(is_los, conditions, path_loss_db, _spreads(scenario, ends, conditions, zenith), zenith)
