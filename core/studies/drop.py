"""A drop of a 3GPP scenario for the caller's own simulator: each user's strongest links, and their matrices."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from core.antenna.array import AntennaArray
from core.chunks import chunks
from core.correlation.batch import CorrelationBatch
from core.numerics.arrays import Complexes, Floats, Integers
from core.propagation.tr38901.source import DrawnLinks, ScenarioLinks, turned_spectra, with_scenario_xpr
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


class LinkMatrices(NamedTuple):
    """Each array begins with the axes (users, strongest). R is for a total power of 1, with the LOS component."""

    bs: Complexes
    ms: Complexes
    bs_los: Complexes
    """The LOS component a at the base station."""
    loss_db: Floats


@dataclass(frozen=True, eq=False)
class DropStudy:
    source: ScenarioLinks
    strongest: int
    """This many links are listed for each user."""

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
        gains = association.mean_gains
        assert gains is not None
        is_own = np.arange(len(gains))[:, None] == association.own_sector
        sectors = np.argsort(-np.where(is_own, np.inf, gains), axis=0, kind="stable")[: self.strongest]
        coupling_gain = np.take_along_axis(gains, sectors, axis=0) / self.source.transmit_snr[sectors]
        geometry = UserGeometry.of(association.own_sector, gains)
        return StrongestLinks(sectors.T, coupling_gain.T, geometry, self.source.warnings + tie_warnings([geometry]))

    def drawn_links(self, strongest: StrongestLinks) -> Iterator[tuple[slice, DrawnLinks]]:
        """Yield some users at a time with their links, user by user and the strongest first."""
        for users in chunks(len(strongest.sectors), LINKS_AT_ONCE / self.strongest):
            user_of_link = np.arange(users.start, users.stop).repeat(self.strongest)
            yield users, self.source.links_between(strongest.sectors[users].ravel(), user_of_link)

    def _matrices(
        self, array: AntennaArray, links: DrawnLinks, bearings: Floats, arrival: bool, tables: TableCache
    ) -> Complexes:
        spectra = turned_spectra(links.ray_sets(arrival), bearings, str)
        return CorrelationBatch(with_scenario_xpr(array), spectra, request_rays=self.ray_count).stack(tables).matrices()

    def matrices(self, strongest: StrongestLinks, ms_array: AntennaArray | None, tables: TableCache) -> LinkMatrices:
        """Return the matrices of the `strongest` links. Those of the MS are empty without an `ms_array`."""
        ports = self.source.size.ports
        bs, ms = (np.empty((self.link_count, n, n), complex) for n in (ports, ms_array.ports if ms_array else 0))
        bs_los = np.empty((self.link_count, ports), complex)
        loss_db = np.empty(self.link_count)
        for users, links in self.drawn_links(strongest):
            rows = np.arange(users.start * self.strongest, users.stop * self.strongest)
            sectors = strongest.sectors[users].ravel()
            loss_db[rows] = links.large_scale.loss_db
            for array, members in self.source.sectors.groups(np.unique(sectors).tolist()):
                chosen = np.isin(sectors, members)
                some = links if chosen.all() else DrawnLinks(links.scenario, links.ends[chosen])
                bearings = self.source.sectors.bearing[sectors[chosen]]
                bs[rows[chosen]] = self._matrices(array, some, bearings, False, tables)
                bs_los[rows[chosen]] = some.los_components(array, bearings)
            if ms_array is not None:
                ms[rows] = self._matrices(ms_array, links, np.zeros(len(rows)), True, tables)
        shape = strongest.sectors.shape
        return LinkMatrices._make(each.reshape(*shape, *each.shape[1:]) for each in (bs, ms, bs_los, loss_db))
