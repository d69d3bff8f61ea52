"""The two passes of a run over a network's clusters: one for the mean gains, and one for an instantaneous rate.

Both draw the gains of the links that `is_drawn` marks, in the shape (sectors, users). `draws` has an entry for each
processor. A processor with 0 draws keeps its results from an earlier run.
"""

from collections.abc import Callable
from functools import partial
from typing import TypeVar

import numpy as np

from core.chunks import chunks
from core.numerics.arrays import Bools, Floats, Integers
from core.numerics.stopping import DRAW_GROUPS
from core.parallel import in_parallel
from core.system.evaluate.joint.cluster import Cluster
from core.system.evaluate.joint.instantaneous import (
    ClusterReceivers,
    InstantaneousRate,
    RateAverage,
    Settings,
    SinrDraws,
)
from core.system.evaluate.joint.moments import ProcessorMoments, cluster_moments, network_moments
from core.system.evaluate.joint.network_clusters import NetworkClusters
from core.system.operating_point import OperatingPoint, PowerAllocation

Result = TypeVar("Result")

RATES_AT_ONCE = 1.5e6
"""The instantaneous rates are found in blocks of draws, which have about this many rates."""

_MIN_HEAVY_USERS = 150
"""With fewer users, a replicate of the jackknife spends most of its time in Python, and is not worth a thread."""


class MeanGainPass:
    allocation: PowerAllocation
    """The weights and the powers that follow from the latest run."""

    def __init__(self, clusters: NetworkClusters, is_drawn: Bools) -> None:
        self._clusters, self._is_drawn = clusters, is_drawn
        self._network = clusters.network
        self._moments: dict[int, ProcessorMoments] = {}

    def run(self, draws: Integers, seed: int) -> OperatingPoint:
        def moments_of(cluster: Cluster) -> dict[int, ProcessorMoments]:
            return cluster_moments(cluster, cluster.marked_users(self._is_drawn), draws, seed)

        for moments in self._clusters.map(moments_of, draws):
            self._moments.update(moments)
        self.allocation = PowerAllocation(self._network, network_moments(self._network, self._moments, None))
        return self.allocation.point

    def replicates(self, summary: Callable[[OperatingPoint], Result]) -> list[Result]:
        """Return the `summary` of the operating point that the draws give without each of their groups in turn."""

        def without(group: int) -> Result:
            return summary(self.allocation.nearby_point(network_moments(self._network, self._moments, group)))

        return list(in_parallel(without, range(DRAW_GROUPS), self._network.users >= _MIN_HEAVY_USERS))


class InstantaneousPass:
    def __init__(self, clusters: NetworkClusters, is_drawn: Bools, rate: InstantaneousRate) -> None:
        self._clusters, self._is_drawn, self._rate = clusters, is_drawn, rate
        self._network = clusters.network
        self.bits: Floats = np.zeros(self._network.users)
        self.variance: Floats = np.zeros(self._network.users)

    def _cluster_draws(
        self, settings: Settings, draws: Integers, seed: int, stream: int, cluster: Cluster
    ) -> SinrDraws:
        receivers = ClusterReceivers(cluster, cluster.marked_users(self._is_drawn), self._rate, settings)
        return receivers.draw(draws, seed, stream)

    def run(self, settings: Settings, draws: Integers, seed: int) -> None:
        """Update each user's mean rate in `bits`, and the `variance` of that mean."""
        users, group_of_user = self._network.users, self._network.group_of_user
        average = RateAverage(users)
        at_once = DRAW_GROUPS * max(1, int(RATES_AT_ONCE / (DRAW_GROUPS * users)))
        for stream, block in enumerate(chunks(draws.max(), at_once), start=1):
            in_block = np.clip(draws, block.start, block.stop) - block.start
            total = SinrDraws(np.arange(users), len(settings.power), block.stop - block.start)
            for sinr in self._clusters.map(partial(self._cluster_draws, settings, in_block, seed, stream), in_block):
                total.add(sinr)
            average.add(total, in_block[group_of_user])
        is_new = draws[group_of_user] > 0
        self.bits[is_new], self.variance[is_new] = average.bits[is_new], average.variance[is_new]
