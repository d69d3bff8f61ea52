"""Steps 5 to 8 of TR 38.901's clause 7.5: the clusters and the rays of the links that have one condition."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, partial
from typing import Any, NamedTuple

import numpy as np
from numpy.polynomial.polynomial import polyval

from core.numerics.arrays import Bools, Floats, Integers
from core.numerics.keyed import keys_of, uniforms
from core.power.cdl_tables import RAY_OFFSETS
from core.propagation.tr38901.cluster_draws import AngleDraws, ClusterDraws, cluster_draws
from core.propagation.tr38901.large_scale import LargeScale
from core.propagation.tr38901.scenario import LinkEnds, Scenario, Stream
from core.propagation.tr38901.tables import Condition, Parameters

_OFFSETS = np.outer(RAY_OFFSETS, [1, -1]).ravel()
"""The offset of each ray from the centre of its cluster, in the cluster's own spreads and in the standard's order."""

RAYS_PER_CLUSTER = len(_OFFSETS)

SPLIT_CLUSTERS = 2
SUB_CLUSTER_OF_RAY = np.array([0] * 8 + [1] * 4 + [2] * 4 + [1] * 2 + [0] * 2)
SUB_CLUSTER_DELAYS = (0.0, 1.28, 2.56)
"""Table 7.5-5 splits the two strongest clusters into three each, this many of their own delay spreads apart."""

_WEAKEST_CLUSTER = 10 ** (-25 / 10)
_LEAST_CLUSTER_DS_NS = 0.25

_LOS_DELAY_DIVISOR = (0.7705, -0.0433, 0.0002, 0.000017)
_LOS_AZIMUTH_FACTOR = (1.1035, -0.028, -0.002, 0.0001)
_LOS_ZENITH_FACTOR = (1.3086, 0.0339, -0.0077, 0.0002)
"""These polynomials in K, in dB, keep the spreads right beside a LOS component."""

_LOWEST_K_DB = -9.0
"""The zenith's factor takes no lower K than this, since it reaches zero just below."""

_COUPLINGS = 4096
"""A cluster takes one of this many random couplings of its rays, which is far quicker than a shuffle of its own."""


class Directions(NamedTuple):
    """The angles are in degrees, in the global frame."""

    zenith: Floats
    azimuth: Floats

    def at(self, index: Any) -> "Directions":
        """Return both angles at an `index` of NumPy."""
        return Directions(self.zenith[index], self.azimuth[index])


def los_directions(ends: LinkEnds, arrival: bool) -> Directions:
    """Return the direction from each site to its user or, for the `arrival`, the other way. Shape (links,)."""
    offset = -ends.offset if arrival else ends.offset
    rise = ends.bs_height - ends.height if arrival else ends.height - ends.bs_height
    return Directions(np.degrees(np.arctan2(np.abs(offset), rise)), np.degrees(np.angle(offset)))


@cache
def _couplings() -> Integers:
    """Return each ray's zenith offset under each coupling with the azimuths (step 8). Shape (2 · couplings, rays).

    The first half of the couplings shuffle a whole cluster, and the second half shuffle within each sub-cluster.
    """
    draws = uniforms(keys_of(Stream.COUPLINGS, np.arange(_COUPLINGS)), RAYS_PER_CLUSTER)
    within = np.empty(draws.shape, int)
    within[:, np.argsort(SUB_CLUSTER_OF_RAY, kind="stable")] = np.argsort(SUB_CLUSTER_OF_RAY + draws, axis=1)
    return np.concatenate([np.argsort(draws, axis=1), within])


class _ClusterAngles(NamedTuple):
    """The clusters at one end: their centres and couplings, of shape (links, clusters), and the spreads within them."""

    centres: Directions
    spreads: Directions
    coupling: Integers
    """The index of each cluster's coupling, among the rows of `_couplings`."""


class SubCluster(NamedTuple):
    cluster: int
    rays: Integers
    power: float
    delay_ns: float


@dataclass(frozen=True, eq=False)
class Clusters:
    """Arrays have the shape (links, clusters), by rising delay. Removed clusters come last, with no power."""

    links: Integers
    """The index of each link among those of the `LargeScale`. Shape (links,)."""
    powers: Floats
    """The powers sum to 1, without the LOS component."""
    delays_ns: Floats
    is_split: Bools
    cluster_ds_ns: float
    departure: _ClusterAngles
    arrival: _ClusterAngles

    def rays(self, arrival: bool) -> Directions:
        """Return the rays at one end, of shape (links, clusters, rays). A zenith beyond a pole is reflected there."""
        centres, spreads, coupling = self.arrival if arrival else self.departure
        offsets = _OFFSETS[_couplings()][coupling]
        zenith = centres.zenith[..., None] + spreads.zenith[:, None, None] * offsets
        zenith = np.abs(zenith - 360 * np.rint(zenith / 360))
        return Directions(zenith, centres.azimuth[..., None] + spreads.azimuth[:, None, None] * _OFFSETS)

    def sub_clusters(self, link: int) -> Iterator[SubCluster]:
        """Yield the clusters of the link in this row, with each split cluster as three."""
        for cluster in np.flatnonzero(self.powers[link]).tolist():
            sub_cluster_of_ray = SUB_CLUSTER_OF_RAY * self.is_split[link, cluster]
            for index in range(sub_cluster_of_ray.max() + 1):
                rays = np.flatnonzero(sub_cluster_of_ray == index)
                power = float(self.powers[link, cluster]) * len(rays) / RAYS_PER_CLUSTER
                delay_ns = float(self.delays_ns[link, cluster]) + SUB_CLUSTER_DELAYS[index] * self.cluster_ds_ns
                yield SubCluster(cluster, rays, power, delay_ns)


def _delays_and_powers(table: Parameters, draws: ClusterDraws) -> tuple[Floats, Floats, Integers]:
    """Return the delays over the delay spread (step 5) and the powers (step 6), in the order of `Clusters`.

    The weakest clusters are removed. The last result is the index that each cluster had among the `draws`.
    """
    delays = table.delay_ratio * draws.delays()
    shadowing = 10 ** (-table.cluster_shadowing * draws.shadowing() / 10)
    powers = np.exp(-delays * (table.delay_ratio - 1) / table.delay_ratio) * shadowing
    powers[powers < _WEAKEST_CLUSTER * powers.max(axis=1, keepdims=True)] = 0
    order = np.argsort(np.where(powers > 0, delays, np.inf), axis=1, kind="stable")
    delays, powers = (np.take_along_axis(each, order, axis=1) for each in (delays, powers))
    return delays - delays[:, :1], powers / powers.sum(axis=1, keepdims=True), order


def _angular_distances(table: Parameters, powers: Floats, k_db: Floats | None) -> Directions:
    """Return how many spreads each cluster lies from the mean direction (step 7, eqs. 7.5-9 and 7.5-14)."""
    with_los, azimuth_scale, zenith_scale = powers.copy(), np.array(table.azimuth_scale), np.array(table.zenith_scale)
    if k_db is not None:
        with_los[:, :1] += 10 ** (k_db / 10)
        azimuth_scale = azimuth_scale * polyval(k_db, _LOS_AZIMUTH_FACTOR)
        zenith_scale = zenith_scale * polyval(np.maximum(k_db, _LOWEST_K_DB), _LOS_ZENITH_FACTOR)
    nepers = -np.log(np.where(powers > 0, with_los / with_los.max(axis=1, keepdims=True), 1))
    return Directions(nepers / zenith_scale, 2 / 1.4 * np.sqrt(nepers) / azimuth_scale)


def _cluster_centres(
    mean: Floats, spread: Floats, distance: Floats, side: Floats, scatter: Floats, is_los: bool
) -> Floats:
    """Return one angle of each cluster: to a random `side` of the mean, with a `scatter` of a seventh of the spread.

    With a LOS component, the first cluster is moved onto the mean.
    """
    offsets = spread * (np.where(side < 0.5, -distance, distance) + scatter / 7)
    return np.asarray(mean[:, None] + (offsets - offsets[:, :1] if is_los else offsets))


def _cluster_angles(
    mean: Directions,
    spread: Directions,
    within: Directions,
    distance: Directions,
    draws: AngleDraws,
    is_los: bool,
    by_sub_cluster: Bools,
) -> _ClusterAngles:
    """Return the clusters at one end. Those that `by_sub_cluster` marks couple their rays within each sub-cluster."""
    azimuth = _cluster_centres(
        mean.azimuth, spread.azimuth, distance.azimuth, draws.azimuth_side, draws.azimuth_scatter, is_los
    )
    zenith = _cluster_centres(
        mean.zenith, spread.zenith, distance.zenith, draws.zenith_side, draws.zenith_scatter, is_los
    )
    coupling = (draws.coupling * _COUPLINGS).astype(int) + _COUPLINGS * by_sub_cluster
    return _ClusterAngles(Directions(zenith, azimuth), within, coupling)


def clusters_of(scenario: Scenario, ends: LinkEnds, large_scale: LargeScale, condition: Condition) -> Clusters:
    """Return the clusters of those links between `ends` that have this `condition`."""
    table = scenario.parameters[condition]
    is_los = condition == Condition.LOS
    links = np.flatnonzero(large_scale.condition == condition)
    ends = ends[links]
    drawn = {name: values[links, None] for name, values in large_scale.parameters.items()}
    draws = cluster_draws(scenario, ends, condition)

    delays, powers, order = _delays_and_powers(table, draws)
    delays_ns = delays * drawn["DS"] / (polyval(drawn["K"], _LOS_DELAY_DIVISOR) if is_los else 1)
    is_split = (powers >= np.sort(powers, axis=1)[:, -SPLIT_CLUSTERS, None]) & (powers > 0)
    distance = _angular_distances(table, powers, drawn["K"] if is_los else None)
    angles_at_end = partial(
        _cluster_angles, distance=distance, is_los=is_los, by_sub_cluster=is_split | draws.keeps_coupling
    )

    zenith, azimuth = los_directions(ends, arrival=False)
    mean = Directions(zenith + large_scale.zenith.zod_offset_deg[links], azimuth)
    within = Directions(3 / 8 * 10 ** large_scale.zenith.mean_lg_zsd[links], np.array([table.cluster_asd]))
    departure = angles_at_end(mean, Directions(drawn["ZSD"], drawn["ASD"]), within, draws=draws.angles(False, order))

    zenith, azimuth = los_directions(ends, arrival=True)
    mean = Directions(np.full(len(links), 90.0) if condition == Condition.O2I else zenith, azimuth)
    within = Directions(np.array([table.cluster_zsa]), np.array([table.cluster_asa]))
    arrival = angles_at_end(mean, Directions(drawn["ZSA"], drawn["ASA"]), within, draws=draws.angles(True, order))

    cluster_ds_ns = max(_LEAST_CLUSTER_DS_NS, table.cluster_ds.at(scenario.frequency))
    return Clusters(links, powers, delays_ns, is_split, cluster_ds_ns, departure, arrival)
