"""Steps 2 to 4 of TR 38.901's clause 7.5: each link's condition, its path loss and its large-scale parameters."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtr, ndtri

from core.lazy import lazy
from core.numerics.arrays import Bools, Floats, Integers
from core.numerics.keyed import Keys, keys_of, uniforms
from core.numerics.lattice_fields import lattice_field_values
from core.numerics.random_fields import field_values
from core.propagation.tr38901.environments import ZenithStatistics
from core.propagation.tr38901.scenario import LinkEnds, Scenario, Stream
from core.propagation.tr38901.tables import LARGE_SCALE_NAMES, Condition, Parameters

_WIDEST_SPREADS_DEG = {"ASD": 104.0, "ASA": 104.0, "ZSD": 52.0, "ZSA": 52.0}

_INDOOR_DB_PER_METRE = 0.5
_LEGACY_WALL_DB = 20.0
_WALL_DEVIATIONS_DB = 4.4, 6.5
"""These are the deviations of the low-loss and of the high-loss model."""

_DEPTH_DISTANCE, _WALL_DISTANCE, _STEP_DISTANCE = 25.0, 10.0, 50.0
"""With spatial consistency, these are the correlation distances in metres of the depth indoors, of a wall's random
loss, and of the two quantities that change in steps: the kind of building and the environment height h_E."""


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


def _correlated_normals(scenario: Scenario, ends: LinkEnds, condition: Condition, count: int) -> dict[str, Floats]:
    """Return a normal value of unit variance for each of the first `count` large-scale parameters.

    They have the table's cross-correlations. Its Cholesky factor is triangular, so none depends on a later one.
    """
    table = scenario.parameters[condition]
    names, distances = list(table.distances)[:count], list(table.distances.values())[:count]
    keys = keys_of(ends.floor_keys(scenario.seed, Stream.PARAMETER_FIELDS), condition)
    independent = field_values(keys, ends.user_to_the_millimetre, distances)
    # This is no matrix product, whose last digits would depend on how many links there are.
    return dict(zip(names, (independent[:, None] * table.mixing[:count, :count]).sum(axis=2).T, strict=True))


@dataclass(frozen=True, eq=False)
class LargeScale:
    """The large-scale parameters are drawn when they are first needed. Each array has the shape (links,)."""

    scenario: Scenario
    ends: LinkEnds
    is_los: Bools
    """Whether the path has a line of sight outside the user's building."""
    path_loss_db: Floats
    """The path loss includes the penetration loss."""

    @lazy
    def condition(self) -> Integers:
        return np.where(self.ends.indoor, Condition.O2I, np.where(self.is_los, Condition.LOS, Condition.NLOS))

    @lazy
    def zenith(self) -> ZenithStatistics:
        scenario = self.scenario
        geometry = self.ends.geometry(scenario.carrier_ghz)
        return scenario.environment.zenith_statistics(geometry, self.is_los, self.ends.indoor, scenario.frequency)

    def _normals(self, count: int) -> Iterator[tuple[Bools, Parameters, dict[str, Floats]]]:
        """Yield the links of each condition, with its column of the table and their `_correlated_normals`."""
        for condition, table in self.scenario.parameters.items():
            if (chosen := self.condition == condition).any():
                yield chosen, table, _correlated_normals(self.scenario, self.ends[chosen], condition, count)

    @lazy
    def _all_normals(self) -> list[tuple[Bools, Parameters, dict[str, Floats]]]:
        return list(self._normals(len(LARGE_SCALE_NAMES)))

    @lazy
    def shadowing_db(self) -> Floats:
        """The shadow fading SF, which is positive for more power. A link without clusters needs no other parameter."""
        shadowing_db = np.zeros(len(self.is_los))
        if self.scenario.shadowing:
            geometry = self.ends.geometry(self.scenario.carrier_ghz)
            past_breakpoint = (geometry.distance > self.scenario.environment.breakpoint(geometry)).astype(int)
            for chosen, table, normal in self._all_normals if self.scenario.small_scale else self._normals(1):
                shadowing_db[chosen] = np.take(table.shadowing, past_breakpoint[chosen]) * normal["SF"]
        return shadowing_db

    @lazy
    def parameters(self) -> dict[str, Floats]:
        """The Rice factor K in dB, which is 0 unless LOS, the delay spread DS in ns, and four spreads in degrees."""
        frequency, zenith = self.scenario.frequency, self.zenith
        drawn: dict[str, Floats] = {name: np.zeros(len(self.is_los)) for name in LARGE_SCALE_NAMES if name != "SF"}
        for chosen, table, normal in self._all_normals:
            drawn["ZSD"][chosen] = zenith.mean_lg_zsd[chosen] + zenith.deviation_lg_zsd[chosen] * normal["ZSD"]
            for name, (mean, deviation) in table.laws.items():
                drawn[name][chosen] = mean.at(frequency) + deviation.at(frequency) * normal[name]
        spreads = {name: np.minimum(10 ** drawn[name], widest) for name, widest in _WIDEST_SPREADS_DEG.items()}
        return drawn | spreads | {"DS": 1e9 * 10 ** drawn["DS"]}

    @property
    def loss_db(self) -> Floats:
        return self.path_loss_db - self.shadowing_db


def large_scale_of(scenario: Scenario, ends: LinkEnds) -> LargeScale:
    environment = scenario.environment
    geometry = ends.geometry(scenario.carrier_ghz)
    depth_draw, *height_draws = _link_draws(scenario, ends)
    depth, penetration_db = _penetration(scenario, ends, depth_draw)
    is_los = _line_of_sight(scenario, ends, np.maximum(geometry.distance - depth, 0))
    geometry = replace(geometry, environment_height=environment.environment_height(geometry, *height_draws))
    path_loss_db = environment.path_loss.loss(geometry, is_los) + penetration_db  # step 3
    return LargeScale(scenario, ends, is_los, path_loss_db)
