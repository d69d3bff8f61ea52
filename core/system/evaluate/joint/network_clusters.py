"""The clusters of a whole network, and the passes over them."""

from collections.abc import Iterator

from core.system.evaluate.joint.cluster import Cluster
from core.system.links import NetworkSize
from core.system.network import Network

_MOST_KEPT = 3e7
"""The links are kept from pass to pass if they take at most this many doubles. Otherwise they are computed anew."""


def kept_links_memory(size: NetworkSize) -> float:
    """Return the doubles that the links of all sectors take, or 0 if they are too many to keep."""
    doubles = sum(2 * sectors * links * (lags + size.ports) for sectors, _, links, lags, _ in size.sectors)
    return doubles if doubles <= _MOST_KEPT else 0


class NetworkClusters:
    """Cooperating sectors are one cluster. Otherwise each sector's cluster is made anew in each pass, to save memory.

    `estimates_all` is passed on to each `Cluster`.
    """

    def __init__(self, network: Network, estimates_all: bool) -> None:
        self.network = network
        self._estimates_all = estimates_all
        cooperates = network.transmission.cooperation is not None
        keeps_links = cooperates or kept_links_memory(network.source.size)
        self._sectors = list(network.serving_sectors()) if keeps_links else []
        groups = dict(enumerate(network.beam_groups))
        self._cooperating = Cluster(network, self._sectors, groups, estimates_all) if cooperates else None

    def __iter__(self) -> Iterator[Cluster]:
        if self._cooperating is not None:
            yield self._cooperating
            return
        groups = self.network.beam_groups
        index_of = {int(group.sectors[0]): index for index, group in enumerate(groups)}
        for sector in self._sectors or self.network.serving_sectors():
            index = index_of[sector.links.sector]
            yield Cluster(self.network, [sector], {index: groups[index]}, self._estimates_all)
