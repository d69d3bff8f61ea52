"""The two passes of a run over a network's clusters: one for the mean gains, and one for an instantaneous rate.

Both draw the gains of the links that `is_drawn` marks, in the shape (sectors, users). A processor or a
user that gets 0 draws in a run keeps its results from an earlier one.
"""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import chain
from typing import TypeVar

import numpy as np

from core.chunks import chunks
from core.numerics.arrays import Bools, Integers
from core.numerics.stopping import DRAW_GROUPS
from core.parallel import in_parallel
from core.system.directions import UPLINK
from core.system.evaluate.joint.averages import RateAverage
from core.system.evaluate.joint.cluster import Cluster
from core.system.evaluate.joint.instantaneous import (
    ClusterReceivers,
    InstantaneousRate,
    Settings,
    SinrDraws,
)
from core.system.evaluate.joint.moments import ProcessorMoments, cluster_moments, network_moments
from core.system.evaluate.joint.network_clusters import NetworkClusters
from core.system.operating_point import OperatingPoint, PowerAllocation

Result = TypeVar("Result")

RATES_AT_ONCE = 1.5e6
"""The instantaneous rates are found in blocks of draws, which have about this many rates."""

_DONE_AFTER_A_STAGE = 2 / 3
"""A downlink stops drawing the channels of users who have all their draws, each time that this share of them has."""

_MIN_HEAVY_USERS = 150
"""With fewer users, a replicate of the jackknife spends most of its time in Python, and is not worth a thread."""


class MeanGainPass:
    allocation: PowerAllocation
    """The weights and the powers that follow from the latest run."""

    def __init__(self, clusters: NetworkClusters, is_drawn: Bools) -> None:
        self._clusters, self._is_drawn = clusters, is_drawn
        self._network = clusters.network
        self._moments: dict[int, ProcessorMoments] = {}

    def run(self, new_draws: Integers | int, seed: int) -> OperatingPoint:
        """Return the operating point after some `new_draws`: one number for all the processors, or one for each."""
        draws = np.broadcast_to(new_draws, len(self._network.beam_groups))

        def moments_of(cluster: Cluster) -> dict[int, ProcessorMoments]:
            return cluster_moments(cluster, cluster.marked_users(self._is_drawn), draws, seed)

        self._moments = {index: each for index, each in self._moments.items() if not draws[index]}  # to save memory
        for moments in in_parallel(moments_of, self._clusters):
            self._moments.update(moments)
        self.allocation = PowerAllocation(self._network, network_moments(self._network, self._moments, None))
        return self.allocation.point

    def replicates(self, summary: Callable[[OperatingPoint], Result]) -> list[Result]:
        """Return the `summary` of the operating point that the draws give without each of their groups in turn."""

        def without(group: int) -> Result:
            return summary(self.allocation.nearby_point(network_moments(self._network, self._moments, group)))

        return list(in_parallel(without, range(DRAW_GROUPS), self._network.users >= _MIN_HEAVY_USERS))


class InstantaneousPass:
    """Each user has its own number of draws. The results have the shape (users,), and are in bits and bit²."""

    def __init__(self, clusters: NetworkClusters, is_drawn: Bools, rate: InstantaneousRate) -> None:
        self._clusters, self._is_drawn, self._rate = clusters, is_drawn, rate
        self._network = clusters.network
        self.bits, self.sampling_variance, self.settings_variance = np.zeros((3, self._network.users))

    def _stages(self, cluster: Cluster, first: int, last_draws: Integers) -> Iterator[tuple[Integers, int, Integers]]:
        """Yield the heard users, the first draw and each processor's number of draws, for the stages of a `cluster`.

        Each user needs the draws from the `first` up to its entry of `last_draws`.
        """
        groups, heard = self._network.beam_groups, cluster.marked_users(self._is_drawn)
        if self._network.transmission.direction is UPLINK:  # a receiver needs its own beams, and all the channels
            draws = np.zeros(len(groups), int)
            draws[list(cluster.processors)] = [last_draws[groups[k].users].max() - first for k in cluster.processors]
            if draws.any():
                yield heard, first, np.full_like(draws, draws.max()) if self._network.combines_beams else draws
            return
        while len(heard := heard[last_draws[heard] > first]):  # a receiver needs all the beams, and its own channels
            last = int(np.quantile(last_draws[heard], _DONE_AFTER_A_STAGE, method="higher"))
            yield heard, first, np.full(len(groups), last - first)
            first = last

    def _cluster_draws(
        self, settings: Settings, first: int, last_draws: Integers, seed: int, cluster: Cluster
    ) -> list[SinrDraws]:
        return [
            ClusterReceivers(cluster, heard, self._rate, settings).draw(start, draws, seed)
            for heard, start, draws in self._stages(cluster, first, last_draws)
        ]

    def run(self, settings: Settings, draws: Integers, seed: int) -> None:
        """Update the results of the users who get any `draws`."""
        users = self._network.users
        average = RateAverage(users)
        for block in chunks(draws.max(), DRAW_GROUPS * max(1, int(RATES_AT_ONCE / (DRAW_GROUPS * users)))):
            last_draws = np.clip(draws, block.start, block.stop)
            total = SinrDraws(np.arange(users), len(settings.transmit_power), block)
            of_cluster = partial(self._cluster_draws, settings, block.start, last_draws, seed)
            for sinr in chain.from_iterable(in_parallel(of_cluster, self._clusters)):
                total.add(sinr)
            average.add(total, last_draws - block.start)
        is_new = draws > 0
        bits, variance = average.mean_and_variance()
        self.bits[is_new], self.sampling_variance[is_new] = bits[is_new], variance[is_new]
        self.settings_variance[is_new] = average.variance_from_settings()[is_new]
