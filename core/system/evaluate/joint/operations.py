"""The cost of one draw of a joint simulation, in operations on one array entry. The most draws follow from it."""

from typing import NamedTuple

import numpy as np

from core.numerics.arrays import Bools
from core.system.network import Network
from core.system.processors import known_users


class DrawSize(NamedTuple):
    """The mean sizes of a network's processors. The factors below were fitted to times, and are good to about two."""

    ports: int
    sectors: float
    """The number of sectors that serve somebody."""
    links: float
    """The number of links of a sector."""
    processors: float
    spanned: float
    """The number of sectors of a processor."""
    beams: float
    """The number of beams of a processor."""
    known: float
    """The number of users whose estimates a processor's beams depend on."""

    @classmethod
    def of(cls, network: Network, is_linked: Bools) -> "DrawSize":
        """Return the sizes of a `network` that has these links, which are marked in the shape (sectors, users)."""
        groups, sectors = network.beam_groups, len(network.association.served_users)
        sizes = [(len(group.sectors), len(group.users), len(known_users(group, network))) for group in groups]
        links = np.count_nonzero(is_linked) / sectors
        return cls(network.source.size.ports, sectors, links, len(groups), *np.mean(sizes, axis=0))

    def estimated(self, estimates_all: bool) -> float:
        """Return about how many links a sector estimates."""
        return self.links if estimates_all else min(self.links, self.known * self.spanned)

    def operations(self, heard: float, of_estimates: bool) -> float:
        """Return the cost of drawing all beams, and their gains with this many `heard` users or their estimates."""
        vectors = self.estimated(of_estimates) + 2 * heard * (not of_estimates)
        sampling = 1000 + vectors * self.ports * (10 + 0.1 * self.ports)
        ports, solved = self.spanned * self.ports, min(self.spanned * self.ports, self.known)
        forming = ports * self.known * (10 + 0.2 * solved) + solved**2 * (10 + 0.1 * solved) + 20 * ports * self.beams
        gains = heard * (ports * (2 + 0.15 * self.beams) + 15 * self.beams)
        return self.sectors * sampling + self.processors * (2000 + forming + gains)
