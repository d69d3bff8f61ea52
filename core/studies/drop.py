"""A drop of a 3GPP scenario for the caller's own simulator: each user's strongest links."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from core.antenna.array import AntennaArray
from core.chunks import chunks
from core.lazy import lazy
from core.numerics.arrays import Bools, Floats, Integers
from core.propagation.tr38901.source import DrawnLinks, ScenarioLinks
from core.studies.geometry import UserGeometry, tie_warnings
from core.tables import TableCache
from core.warnings import ResultWarning

LINKS_AT_ONCE = 2000
"""The rays of this many links take about 25 MB."""


class StrongestLinks(NamedTuple):
    """The sectors of each user's strongest links, and their linear coupling gains. Shape (users, strongest)."""

    sectors: Integers
    coupling_gain: Floats
    geometry: UserGeometry
    warnings: tuple[ResultWarning, ...]


class ListedLinks(NamedTuple):
    """Some consecutive links of a drop, with the index of each link's sector and user. Shape (links,)."""

    sectors: Integers
    users: Integers
    draws: DrawnLinks


@dataclass(frozen=True, eq=False)
class DropStudy:
    source: ScenarioLinks
    strongest: int
    """This many links are listed for each user."""

    @lazy
    def bs_arrays(self) -> list[AntennaArray]:
        """The distinct arrays of the sectors. Those of a file all have the same number of ports."""
        return [group.array for group in self.source.sectors.groups()]

    @property
    def largest_bs_array(self) -> AntennaArray:
        """The array with the most elements, by which the time and the memory are bounded."""
        return max(self.bs_arrays, key=lambda array: array.unmapped().ports)

    @property
    def link_count(self) -> int:
        return len(self.source.users) * self.strongest

    @property
    def ray_count(self) -> int:
        """The approximate number of rays at one end of all the listed links."""
        return self.link_count * self.source.typical_rays

    def strongest_links(self, tables: TableCache) -> StrongestLinks:
        """Return each user's links by falling mean gain. The first is from the sector that would serve in a network."""
        association = self.source.association(tables)
        gains = association.known_gains
        is_own = np.arange(len(gains))[:, None] == association.own_sector
        sectors = np.argsort(-np.where(is_own, np.inf, gains), axis=0, kind="stable")[: self.strongest]
        coupling_gain = np.take_along_axis(gains, sectors, axis=0) / self.source.transmit_snr[sectors]
        geometry = UserGeometry.of(gains)
        return StrongestLinks(sectors.T, coupling_gain.T, geometry, self.source.warnings + tie_warnings([geometry]))

    def listed_links(self, strongest: StrongestLinks, at_once: float = LINKS_AT_ONCE) -> Iterator[ListedLinks]:
        """Yield the `strongest` links in chunks of `at_once`, user by user and each user's strongest first."""
        sector_of_link = strongest.sectors.ravel()
        for links in chunks(self.link_count, at_once):
            sectors = sector_of_link[links]
            users = np.arange(links.start, links.stop) // self.strongest
            yield ListedLinks(sectors, users, self.source.links_between(sectors, users))

    def by_array(self, sectors: Integers) -> Iterator[tuple[AntennaArray, Bools]]:
        """Yield each distinct array of some `sectors`, before their bearings, and which of them have it."""
        for array, members in self.source.sectors.groups(np.unique(sectors).tolist()):
            yield array, np.isin(sectors, members)
