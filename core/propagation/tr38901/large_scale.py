"""Steps 2 to 4 of TR 38.901's clause 7.5: each link's condition, its path loss and its large-scale parameters."""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtr, ndtri

from core.deployment.users import FLOOR_HEIGHT, HANDSET_HEIGHT
from core.numerics.arrays import Bools, Floats, Integers
from core.numerics.keyed import Keys, keys_of, uniforms
from core.numerics.random_fields import field_values
from core.propagation.tr38901.environments import ZenithStatistics
from core.propagation.tr38901.scenario import LinkEnds, Scenario, Stream, millimetres
from core.propagation.tr38901.tables import LARGE_SCALE_NAMES, Condition

_WIDEST_SPREADS_DEG = {"ASD": 104.0, "ASA": 104.0, "ZSD": 52.0, "ZSA": 52.0}

_INDOOR_DB_PER_METRE = 0.5
_LEGACY_WALL_DB = 20.0
_WALL_DEVIATIONS_DB = 4.4, 6.5
"""These are the deviations of the low-loss and of the high-loss model."""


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
        first, second, kind, spread = uniforms(ends.user_keys(scenario.seed, Stream.BUILDING), 4).T
        depth = deepest * np.minimum(first, second)
        is_high = (kind < {"low": 0, "mixed": 0.5, "high": 1}[scenario.penetration]).astype(int)
        walls = _wall_losses_db(scenario.carrier_ghz, scenario.release)
        wall = np.take(walls, is_high) + np.take(_WALL_DEVIATIONS_DB, is_high) * ndtri(spread)
    return ends.indoor * depth, ends.indoor * (wall + _INDOOR_DB_PER_METRE * depth)


def _field_keys(scenario: Scenario, ends: LinkEnds, stream: Stream) -> Keys:
    """Return the key of each link's random field. There is a field for each site and floor."""
    floors = np.rint((millimetres(ends.height) / 1000 - HANDSET_HEIGHT) / FLOOR_HEIGHT).astype(np.int64)
    return keys_of(ends.site_keys(scenario.seed, stream), floors)


def _independent_fields(keys: Keys, ends: LinkEnds, distances: list[float]) -> Floats:
    positions = np.asarray(millimetres(ends.user.real) + 1j * millimetres(ends.user.imag), complex) / 1000
    return field_values(keys, positions, distances)


def _line_of_sight(scenario: Scenario, ends: LinkEnds, outdoor_distance: Floats) -> Bools:
    """Return which links are LOS (step 2). Users who stand close together tend to share that."""
    if scenario.line_of_sight != "drawn":
        return np.full(len(outdoor_distance), scenario.line_of_sight == "always")
    keys = _field_keys(scenario, ends, Stream.LOS_FIELD)
    draws = ndtr(_independent_fields(keys, ends, [scenario.environment.los_correlation_distance])[:, 0])
    return np.asarray(draws <= scenario.environment.los_probability(outdoor_distance, ends.height))


def _correlated_normals(scenario: Scenario, ends: LinkEnds, condition: Condition) -> dict[str, Floats]:
    """Return a normal value of unit variance for each large-scale parameter, with the table's cross-correlations."""
    table = scenario.parameters[condition]
    keys = keys_of(_field_keys(scenario, ends, Stream.PARAMETER_FIELDS), condition)
    independent = _independent_fields(keys, ends, list(table.distances.values()))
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
    depth_draw, *height_draws = uniforms(ends.link_keys(scenario.seed, Stream.LINK), 3).T
    depth, penetration_db = _penetration(scenario, ends, depth_draw)
    is_los = _line_of_sight(scenario, ends, np.maximum(geometry.distance - depth, 0))
    conditions = np.where(ends.indoor, Condition.O2I, np.where(is_los, Condition.LOS, Condition.NLOS))
    geometry = replace(geometry, environment_height=environment.environment_height(geometry, *height_draws))
    path_loss_db = environment.path_loss.loss(geometry, is_los) + penetration_db  # step 3
    zenith = environment.zenith_statistics(geometry, is_los, ends.indoor, scenario.frequency)
    return LargeScale(is_los, conditions, path_loss_db, _spreads(scenario, ends, conditions, zenith), zenith)
