"""Steps 5 to 8 of TR 38.901's clause 7.5: the clusters of links that are in one state, and their rays."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial.polynomial import polyval
from scipy.special import ndtri

from core.numerics.arrays import Bools, Floats, Integers
from core.numerics.keyed import keys_of, uniforms
from core.power.cdl_tables import RAY_OFFSETS
from core.propagation.tr38901.large_scale import LargeScale
from core.propagation.tr38901.model import Draw, Pairs, Scenario
from core.propagation.tr38901.tables import State

OFFSETS = np.outer(RAY_OFFSETS, [1, -1]).ravel()
"""Of a cluster's 20 rays, in its own spreads, and in the standard's order."""

_THIRD_OF_RAY = np.array([0] * 8 + [1] * 4 + [2] * 4 + [1] * 2 + [0] * 2)
_THIRD_DELAYS = (0.0, 1.28, 2.56)
"""Table 7.5-5: the two strongest clusters become three each, this many of their own delay spreads apart."""

_SPLIT = 2
_WEAKEST = 10 ** (-25 / 10)
_LEAST_CLUSTER_DS_NS = 0.25

_DELAY_DIVISOR = (0.7705, -0.0433, 0.0002, 0.000017)
_AZIMUTH_FACTOR = (1.1035, -0.028, -0.002, 0.0001)
_ZENITH_FACTOR = (1.3086, 0.0339, -0.0077, 0.0002)
"""Polynomials in K, in dB, that keep the spreads right beside a direct ray."""

_LOWEST_K_DB = -9.0
"""In the zenith's factor, which reaches zero just below it."""

_PAIRINGS = 4096
"""A cluster takes one of so many random pairings, which is far quicker than a shuffle of its own."""


@cache
def _pairings() -> Integers:
    """Of shape (2, pairings, rays): the zenith offset of each ray, shuffled over all, and within each third."""
    draws = uniforms(keys_of(Draw.PAIRINGS, np.arange(_PAIRINGS)), len(OFFSETS))
    by_third = np.empty(draws.shape, int)
    by_third[:, np.argsort(_THIRD_OF_RAY, kind="stable")] = np.argsort(_THIRD_OF_RAY + draws, axis=1)
    return np.array([np.argsort(draws, axis=1), by_third])


class Directions(NamedTuple):
    """In degrees, in the global frame."""

    zenith: Floats
    azimuth: Floats


def direct_path(pairs: Pairs, arrival: bool) -> Directions:
    """Of shape (links,), pointing away from the mast or from the user."""
    offset, rise = (
        (-pairs.offset, pairs.bs_height - pairs.height) if arrival else (pairs.offset, pairs.height - pairs.bs_height)
    )
    return Directions(np.degrees(np.arctan2(np.abs(offset), rise)), np.degrees(np.angle(offset)))


class _End(NamedTuple):
    centres: Directions
    """(links, clusters)."""
    spreads: Directions
    """Within a cluster; each broadcasts to (links,)."""
    pairing: Integers
    """(links, clusters)."""


class SubCluster(NamedTuple):
    cluster: int
    rays: Integers
    power: float
    delay_ns: float


@dataclass(frozen=True, eq=False)
class Clusters:
    """Arrays have the shape (links, clusters), by rising delay. Dropped clusters come last, with no power."""

    links: Integers
    """(links,): their places among those of the large-scale draw."""
    powers: Floats
    """They sum to 1, without the direct ray."""
    delays_ns: Floats
    is_split: Bools
    cluster_ds_ns: float
    ends: tuple[_End, _End]

    def rays(self, arrival: bool) -> Directions:
        """Of shape (links, clusters, rays). A zenith beyond a pole is reflected there."""
        centres, spreads, pairing = self.ends[arrival]
        offsets = OFFSETS[_pairings()][self.is_split.astype(int), pairing]
        zenith = centres.zenith[..., None] + spreads.zenith[:, None, None] * offsets
        zenith = np.abs(zenith - 360 * np.rint(zenith / 360))
        return Directions(zenith, centres.azimuth[..., None] + spreads.azimuth[:, None, None] * OFFSETS)

    def sub_clusters(self, link: int) -> Iterator[SubCluster]:
        for cluster in np.flatnonzero(self.powers[link]).tolist():
            third_of_ray = _THIRD_OF_RAY * self.is_split[link, cluster]
            power, delay = float(self.powers[link, cluster]), float(self.delays_ns[link, cluster])
            for third in range(third_of_ray.max() + 1):
                rays = np.flatnonzero(third_of_ray == third)
                later = _THIRD_DELAYS[third] * self.cluster_ds_ns
                yield SubCluster(cluster, rays, power * len(rays) / len(OFFSETS), delay + later)


def _profile(ratio: float, shadowing_db: float, delay_draws: Floats, power_draws: Floats) -> tuple[Floats, Floats]:
    """Delays over the delay spread, and powers."""
    delays = np.sort(-ratio * np.log(delay_draws), axis=1)
    powers = np.exp(-delays * (ratio - 1) / ratio) * 10 ** (-shadowing_db * ndtri(power_draws) / 10)
    powers[powers < _WEAKEST * powers.max(axis=1, keepdims=True)] = 0
    kept_first = np.argsort(powers == 0, axis=1, kind="stable")
    delays, powers = (np.take_along_axis(each, kept_first, axis=1) for each in (delays, powers))
    return delays - delays[:, :1], powers / powers.sum(axis=1, keepdims=True)


def clusters_of(scenario: Scenario, large: LargeScale, state: State) -> Clusters:
    row, links, has_direct = scenario.rows[state], np.flatnonzero(large.state == state), state == State.LOS
    pairs, drawn = large.pairs[links], {name: values[links, None] for name, values in large.parameters.items()}
    # For each cluster: its delay and its power; then at each end, a pairing and each angle's side and scatter.
    draws = iter(uniforms(keys_of(pairs.keys(scenario.seed, Draw.CLUSTERS), np.arange(12)[:, None]), row.clusters))
    delays, powers = _profile(row.delay_ratio, row.cluster_shadowing, next(draws), next(draws))
    delays, with_direct = delays * drawn["DS"], powers.copy()
    azimuth_scale, zenith_scale = np.full((2, len(links), 1), [[[row.azimuth_scale]], [[row.zenith_scale]]])
    if has_direct:
        with_direct[:, :1] += 10 ** (drawn["K"] / 10)
        delays /= polyval(drawn["K"], _DELAY_DIVISOR)
        azimuth_scale *= polyval(drawn["K"], _AZIMUTH_FACTOR)
        zenith_scale *= polyval(np.maximum(drawn["K"], _LOWEST_K_DB), _ZENITH_FACTOR)
    nepers = -np.log(np.where(powers > 0, with_direct / with_direct.max(axis=1, keepdims=True), 1))

    def scattered(spread: Floats, distance: Floats) -> Floats:
        """About the mean, to either side by `distance` spreads, with a normal scatter of a seventh of the spread."""
        offsets = spread * (np.where(next(draws) < 0.5, -distance, distance) + ndtri(next(draws)) / 7)
        return np.asarray(offsets - offsets[:, :1] if has_direct else offsets)

    def end(arrival: bool, mean_zenith: Floats, spreads: Directions) -> _End:
        pairing = (next(draws) * _PAIRINGS).astype(int)
        across = scattered(drawn["ASA" if arrival else "ASD"], 2 / 1.4 * np.sqrt(nepers) / azimuth_scale)  # eq. 7.5-9
        down = scattered(drawn["ZSA" if arrival else "ZSD"], nepers / zenith_scale)  # eq. 7.5-14
        centres = Directions(mean_zenith[:, None] + down, direct_path(pairs, arrival).azimuth[:, None] + across)
        return _End(centres, spreads, pairing)

    at_mast = Directions(large.cluster_zsd_deg[links], np.array([row.cluster_asd]))
    departure = end(False, direct_path(pairs, False).zenith + large.zod_offset_deg[links], at_mast)
    arriving = np.full(len(links), 90.0) if state == State.O2I else direct_path(pairs, True).zenith
    arrival = end(True, arriving, Directions(np.array([row.cluster_zsa]), np.array([row.cluster_asa])))
    is_split = (powers >= np.sort(powers, axis=1)[:, -_SPLIT, None]) & (powers > 0)
    cluster_ds = max(_LEAST_CLUSTER_DS_NS, row.cluster_ds.at(scenario.frequency))
    return Clusters(links, powers, delays, is_split, cluster_ds, (departure, arrival))
