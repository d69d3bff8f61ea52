"""A drop for the caller's own simulator: each user's strongest links."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from core.antenna.array import AntennaArray
from core.chunks import chunks
from core.correlation.batch import CorrelationBatch
from core.numerics.arrays import Complexes, Floats, Integers
from core.propagation.serving import Serving, serving_of
from core.propagation.tr38901.links import ScenarioLinks, turned_spectra, with_links_ratio
from core.propagation.tr38901.source import ScenarioPropagation
from core.studies.tilts import TiltSweep
from core.tables import TableCache
from core.work import Work

_LINKS_AT_ONCE = 2000
"""Their rays take about 25 MB."""


@dataclass(frozen=True, eq=False)
class StrongestLinks:
    """Each array has the shape (users, strongest)."""

    serving: Serving
    sectors: Integers
    gain: Floats
    """The coupling gain."""


class LinkMatrices(NamedTuple):
    """Each begins with the axes (users, strongest). R is for a total power of 1, and holds the direct ray."""

    bs: Complexes
    ms: Complexes
    direct: Complexes
    """At the mast."""
    loss_db: Floats


@dataclass(frozen=True, eq=False)
class DropStudy:
    """`tilts` only says how a sector's own downtilt turns `array`; the others keep the array's."""

    propagation: ScenarioPropagation
    array: AntennaArray
    tilts: TiltSweep
    strongest: int

    @property
    def _groups(self) -> list[tuple[AntennaArray, Integers]]:
        return self.tilts.groups(self.array, self.propagation.sectors, self.tilts.downtilts_deg[0])

    @property
    def count(self) -> int:
        """Of the links that are listed."""
        return len(self.propagation.users.x) * self.strongest

    def work(self) -> Work:
        propagation, array = (
            self.propagation,
            max((array for array, _ in self._groups), key=lambda each: not each.orientation.upright),
        )
        sectors, users = len(propagation.sectors), len(propagation.users.x)
        listing = propagation.draws_work(min(sectors, self.count), self.count) + Work(peak_memory=6 * sectors * users)
        return propagation.own_work() + propagation.work(array, np.arange(sectors), 0) + listing

    def matrices_work(self, array: AntennaArray) -> Work:
        at_once = min(self.count, _LINKS_AT_ONCE)
        return self.propagation.sums_work(array, at_once).repeated(self.count / at_once) + array.mapping_work(
            self.count
        )

    def strongest_links(self, tables: TableCache) -> StrongestLinks:
        """The serving sector is that of a network, which settles ties."""
        serving, strengths = serving_of(self.propagation, self._groups, tables)
        is_serving = np.arange(len(strengths))[:, None] == serving.sector
        sectors = np.argsort(-np.where(is_serving, np.inf, strengths), axis=0, kind="stable")[: self.strongest]
        budgets = 10 ** (self.propagation.budgets_db[sectors] / 10)
        return StrongestLinks(serving, sectors.T, (np.take_along_axis(strengths, sectors, axis=0) / budgets).T)

    def parts(self, found: StrongestLinks) -> Iterator[tuple[slice, ScenarioLinks]]:
        """Some users at a time, with their links: user by user, the strongest first."""
        for users in chunks(len(found.sectors), _LINKS_AT_ONCE / self.strongest):
            yield (
                users,
                self.propagation.links_between(
                    found.sectors[users].ravel(), np.arange(users.start, users.stop).repeat(self.strongest)
                ),
            )

    def _at_masts(self, links: ScenarioLinks, sectors: Integers, tables: TableCache) -> tuple[Complexes, Complexes]:
        ports, bearings = self.array.ports, self.propagation.sectors.bearing[sectors]
        matrices, direct = np.empty((len(sectors), ports, ports), complex), np.empty((len(sectors), ports), complex)
        for array, members in self._groups:
            if (chosen := np.isin(sectors, members)).any():
                array, own = (
                    with_links_ratio(array),
                    links if chosen.all() else ScenarioLinks(links.scenario, links.pairs[chosen]),
                )
                spectra = turned_spectra(own.bundles(), bearings[chosen], str)
                matrices[chosen] = CorrelationBatch(array, spectra).stack(tables).matrices()
                direct[chosen] = own.direct_rays(array, bearings[chosen])
        return matrices, direct

    def matrices(self, found: StrongestLinks, ms_array: AntennaArray | None, tables: TableCache) -> LinkMatrices:
        shape, ports, ms_ports = found.sectors.shape, self.array.ports, ms_array.ports if ms_array else 0
        bs, ms = (np.empty((*shape, each, each), complex) for each in (ports, ms_ports))
        direct, loss_db = np.empty((*shape, ports), complex), np.empty(shape)
        for users, links in self.parts(found):
            matrices, rays = self._at_masts(links, found.sectors[users].ravel(), tables)
            bs[users], direct[users] = matrices.reshape(bs[users].shape), rays.reshape(direct[users].shape)
            loss_db[users] = links.large.loss_db.reshape(-1, self.strongest)
            if ms_array is not None:
                spectra = turned_spectra(links.bundles(arrival=True), np.zeros(len(matrices)), str)
                ms[users] = (
                    CorrelationBatch(with_links_ratio(ms_array), spectra)
                    .stack(tables)
                    .matrices()
                    .reshape(ms[users].shape)
                )
        return LinkMatrices(bs, ms, direct, loss_db)
