"""The taps of a link. A tap is a cluster, or one of the three sub-clusters of a strong cluster (Table 7.5-5)."""

from dataclasses import dataclass

import numpy as np

from core.numerics.arrays import Floats, Integers
from core.propagation.tr38901.clusters import (
    RAYS_PER_CLUSTER,
    SPLIT_CLUSTERS,
    SUB_CLUSTER_DELAYS,
    SUB_CLUSTER_OF_RAY,
    Clusters,
    Directions,
)
from core.propagation.tr38901.scenario import Scenario
from core.propagation.tr38901.source import DrawnLinks

EXTRA_TAPS = SPLIT_CLUSTERS * (len(SUB_CLUSTER_DELAYS) - 1)
"""Splitting the strongest clusters gives a link this many more taps than clusters."""


def tap_count(scenario: Scenario) -> int:
    """Return the most taps that any link of a `scenario` can have."""
    return max(table.clusters for table in scenario.parameters.values()) + EXTRA_TAPS


@dataclass(frozen=True, eq=False)
class Taps:
    """The taps of some links, by rising delay. Unused taps come last, with no power and the delay 0."""

    delays_ns: Floats
    """The delay of each tap after the link's first, in nanoseconds. Shape (links, taps)."""
    ray_powers: Floats
    """Each ray's share of the link's power, or 0 if it is in another sub-cluster. Shape (links, taps, rays)."""
    departure: Directions
    """The directions of the rays of each tap's cluster. Shape (links, taps, rays)."""
    arrival: Directions


def _sorted_taps(clusters: Clusters) -> tuple[Integers, Floats, Floats]:
    """Return each tap's cluster and its delay in ns, of shape (links, taps), and the powers of its rays."""
    links, count = clusters.powers.shape
    sub_clusters = np.arange(len(SUB_CLUSTER_DELAYS))
    is_used = (clusters.powers[..., None] > 0) & ((sub_clusters == 0) | clusters.is_split[..., None])
    delays_ns = clusters.delays_ns[..., None] + clusters.cluster_ds_ns * np.array(SUB_CLUSTER_DELAYS)
    delays_ns = np.where(is_used, delays_ns, np.inf).reshape(links, -1)
    order = np.argsort(delays_ns, axis=1, kind="stable")[:, : count + EXTRA_TAPS]
    cluster, sub_cluster = np.divmod(order, len(sub_clusters))
    link = np.arange(links)[:, None]
    is_member = SUB_CLUSTER_OF_RAY * clusters.is_split[link, cluster, None] == sub_cluster[..., None]
    ray_powers = is_member * clusters.powers[link, cluster, None] / RAYS_PER_CLUSTER
    return cluster, np.nan_to_num(delays_ns[link, order], posinf=0), ray_powers


def taps_of(links: DrawnLinks) -> Taps:
    """Return the taps of some `links`, without their LOS components."""
    shape = len(links.large_scale.condition), tap_count(links.scenario)
    delays_ns = np.zeros(shape)
    ray_powers, *angles = np.zeros((5, *shape, RAYS_PER_CLUSTER))
    _, nlos_share = links.power_shares
    for clusters in links.clusters.values():
        cluster, delays, powers = _sorted_taps(clusters)
        taps = clusters.links, slice(cluster.shape[1])
        delays_ns[taps] = delays
        ray_powers[taps] = powers * nlos_share[clusters.links, None, None]
        for of_taps, of_clusters in zip(angles, (*clusters.rays(False), *clusters.rays(True)), strict=True):
            of_taps[taps] = np.take_along_axis(of_clusters, cluster[..., None], axis=1)
    return Taps(delays_ns, ray_powers, Directions(*angles[:2]), Directions(*angles[2:]))
