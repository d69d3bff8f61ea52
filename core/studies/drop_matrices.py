"""The correlation matrices of the links of a drop, at the sector and at the user."""

from dataclasses import dataclass

import numpy as np

from core.antenna.array import AntennaArray
from core.correlation.batch import CorrelationBatch
from core.correlation.stack import Stack
from core.deployment.users import Handsets
from core.numerics.arrays import Complexes, Floats
from core.power.columns import RaySets
from core.propagation.tr38901.source import DrawnLinks, turned_spectra, with_scenario_xpr
from core.studies.drop import LINKS_AT_ONCE, DropStudy, ListedLinks
from core.tables import TableCache

_ENTRIES_AT_ONCE = 4_000_000
"""The matrices of one chunk of links have at most this many entries, which take 64 MB."""


@dataclass(frozen=True, eq=False)
class DropMatrices:
    """Each R is for a total power of 1. It is that of a vertical antenna at the other end of the link."""

    study: DropStudy
    handsets: Handsets | None

    @property
    def arrays(self) -> list[AntennaArray]:
        """Each link has a matrix of the size of each of these: the largest array of a sector, and any handset's."""
        return [self.study.largest_bs_array, *([self.handsets.array] if self.handsets else [])]

    @property
    def links_at_once(self) -> int:
        ports = max(array.ports for array in self.arrays)
        return max(1, min(self.study.link_count, LINKS_AT_ONCE, _ENTRIES_AT_ONCE // ports**2))

    def _summed(self, array: AntennaArray, rays: list[RaySets], bearings: Floats, tables: TableCache) -> Stack:
        spectra = turned_spectra(rays, bearings, str)
        return CorrelationBatch(with_scenario_xpr(array), spectra, request_rays=self.study.ray_count).stack(tables)

    def at_sector(self, links: ListedLinks, with_los: bool, tables: TableCache) -> tuple[Stack, Complexes]:
        """Return R_BS of some `links`, and their LOS components a of shape (links, ports).

        Unless `with_los` is set, the matrices are R_BS - a aᴴ, which is the covariance of the part that fades.
        """
        ports = self.study.source.size.ports
        matrices = np.empty((len(links.sectors), ports, ports), complex)
        los_components = np.empty((len(links.sectors), ports), complex)
        for array, chosen in self.study.by_array(links.sectors):
            draws = links.draws if chosen.all() else DrawnLinks(links.draws.scenario, links.draws.ends[chosen])
            bearings = self.study.source.sectors.bearing[links.sectors[chosen]]
            matrices[chosen] = self._summed(array, draws.ray_sets(with_los=with_los), bearings, tables).matrices()
            los_components[chosen] = draws.los_components(array, bearings)
        return Stack.of_matrices(matrices, {}), los_components

    def at_user(self, links: ListedLinks, tables: TableCache) -> Stack:
        """Return R_MS of some `links`, with the LOS component."""
        assert self.handsets is not None
        rays = links.draws.ray_sets(arrival=True)
        return self._summed(self.handsets.array, rays, self.handsets.bearing[links.users], tables)
