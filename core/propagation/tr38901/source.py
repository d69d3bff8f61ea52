"""A scenario as a source of links: their draws by the steps of the standard, and their rays as spectra."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from itertools import groupby
from typing import NamedTuple

import numpy as np

from core.antenna.array import AntennaArray
from core.correlation.batch import CorrelationBatch
from core.correlation.methods.compiled_rays import MIN_COMPILED_RAYS, with_unit_vectors
from core.deployment.sectors import SectorGroup
from core.lazy import lazy
from core.numerics.arrays import Complexes, Floats, Integers
from core.parallel import in_parallel
from core.power.columns import RaySets, Spectra
from core.power.los import los_vectors
from core.propagation.ground import AT_THE_ANTENNA, MOST_LOSS_DB, GroundLinks
from core.propagation.tr38901.clusters import RAYS_PER_CLUSTER, Clusters, clusters_of, los_directions
from core.propagation.tr38901.large_scale import LargeScale, large_scale_of
from core.propagation.tr38901.scenario import LinkEnds, Scenario
from core.propagation.tr38901.tables import Condition
from core.system.links import SectorLinks
from core.system.network import Network
from core.tables import TableCache
from core.warnings import ResultWarning, named

MOST_KEPT_LINKS = 200_000
"""The draws of this many links are kept from pass to pass and from tilt to tilt. More are drawn again each time."""

_MOST_KEPT_RAYS = 3_500_000
"""Up to this many rays are kept too. They take 140 MB, and are enough for 19 sites and 570 users."""

_MIN_HEAVY_RAYS = 80_000
"""A site with fewer rays is not worth a thread of its own."""

_HIGHEST_LEGACY_GHZ = 6.0


def with_scenario_xpr(array: AntennaArray) -> AntennaArray:
    """Return the `array` without a cross-polarisation ratio of its own, so that each link's ratio applies."""
    return replace(array, polarization=array.polarization and replace(array.polarization, cross_polar=None))


def turned_spectra(ray_sets: list[RaySets], bearings: Floats, name: Callable[[int], str]) -> Spectra:
    """Return the links' rays as seen by arrays with these `bearings` in radians. Warnings call a link by `name`."""
    turned = [replace(rays, azimuth=(rays.azimuth.T - bearings[rays.spectrum_indices]).T) for rays in ray_sets]
    return Spectra(turned, np.ones(len(bearings)), name)


@dataclass(frozen=True, eq=False)
class DrawnLinks:
    """The links between some `ends`. Each step of the standard is drawn when it is first needed."""

    scenario: Scenario
    ends: LinkEnds

    @lazy
    def large_scale(self) -> LargeScale:
        return large_scale_of(self.scenario, self.ends)

    @lazy
    def conditions(self) -> list[Condition]:
        """The conditions that any link has."""
        return [Condition(each) for each in np.unique(self.large_scale.condition)]

    @lazy
    def clusters(self) -> dict[Condition, Clusters]:
        return {each: clusters_of(self.scenario, self.ends, self.large_scale, each) for each in self.conditions}

    @lazy
    def power_shares(self) -> tuple[Floats, Floats]:
        """Each link's shares of power K / (K + 1) and 1 / (K + 1). Without clusters, a LOS component has it all."""
        is_los = self.large_scale.condition == Condition.LOS
        if not self.scenario.small_scale:
            return 1.0 * is_los, 1.0 - is_los
        rice = is_los * 10 ** (self.large_scale.parameters["K"] / 10)
        return rice / (rice + 1), 1 / (rice + 1)

    def _one_ray(self, links: Integers, shares: Floats, cross_polar: float, arrival: bool) -> RaySets:
        zenith, azimuth = np.radians(los_directions(self.ends[links], arrival))[..., None]
        return RaySets(links, shares[links], cross_polar, np.ones((len(links), 1)), azimuth, zenith, cross_polar > 0)

    def ray_sets(self, arrival: bool = False, with_los: bool = True) -> list[RaySets]:
        """Return the rays of departure or of `arrival` in the global frame, with or without the LOS components."""
        los_share, nlos_share = self.power_shares
        ray_sets = []
        for condition in self.conditions:
            links = np.flatnonzero(self.large_scale.condition == condition)
            cross_polar = 10 ** (-self.scenario.parameters[condition].xpr_db / 10)
            if condition == Condition.LOS and with_los:
                ray_sets.append(self._one_ray(links, los_share, 0.0, arrival))
            if self.scenario.small_scale:
                zenith, azimuth = map(np.radians, self.clusters[condition].rays(arrival))
                power = self.clusters[condition].powers[..., None] / RAYS_PER_CLUSTER
                ray_sets.append(RaySets(links, nlos_share[links], cross_polar, power, azimuth, zenith))
            elif condition != Condition.LOS:
                ray_sets.append(self._one_ray(links, nlos_share, cross_polar, arrival))
        return ray_sets

    def los_components(self, array: AntennaArray, bearings: Floats) -> Complexes:
        """Return each link's a at the site, whose `array` has these `bearings` in radians. Shape (links, ports)."""
        zenith, azimuth = np.radians(los_directions(self.ends, arrival=False))
        return los_vectors(array, self.power_shares[0], zenith, azimuth - bearings)


class _Site(NamedTuple):
    """What the sectors of one site share, at every downtilt."""

    links: DrawnLinks
    ray_sets: list[RaySets]
    """The rays of departure. The list is empty in a site that is kept without them."""
    out_of_range: list[str]
    """There is a sentence for each quantity that lies outside the model's range."""


@dataclass(frozen=True, eq=False)
class ScenarioLinks(GroundLinks):
    """The sectors at one position and height share their links and their rays."""

    scenario: Scenario
    reuses_rays: bool = True
    """Whether the rays from every site to every user are needed again, once they have given the mean gains."""
    _kept_sites: dict[int, _Site] = field(default_factory=dict)
    _out_of_range: dict[int, list[str]] = field(default_factory=dict)

    @lazy
    def _colocated(self) -> Integers:
        """The index of the first sector at each sector's position and height, which stands for their site."""
        positions = np.column_stack([self.sectors.site, self.sectors.height])
        _, first, which = np.unique(positions, axis=0, return_index=True, return_inverse=True)
        return np.asarray(first[which.ravel()])

    @lazy
    def site_count(self) -> int:
        return len(np.unique(self._colocated))

    @lazy
    def typical_rays(self) -> int:
        """The mean number of rays of an NLOS or O2I link to these users."""
        tables = self.scenario.parameters
        indoor, outdoor = tables.get(Condition.O2I, tables[Condition.NLOS]).clusters, tables[Condition.NLOS].clusters
        clusters = np.where(self.users.indoor, indoor, outdoor).mean()
        return round(clusters * RAYS_PER_CLUSTER) if self.scenario.small_scale else 1

    @property
    def ray_count(self) -> int:
        """The approximate number of rays from all the sectors to all the users."""
        return len(self.sectors) * len(self.users) * self.typical_rays

    @property
    def _is_heavy(self) -> bool:
        return len(self.users) * self.typical_rays >= _MIN_HEAVY_RAYS

    @property
    def keeps_rays(self) -> bool:
        return self.reuses_rays and self.site_count * len(self.users) * self.typical_rays <= _MOST_KEPT_RAYS

    @property
    def warnings(self) -> tuple[ResultWarning, ...]:
        sites_by_fault = defaultdict(list)
        for site, faults in self._out_of_range.items():
            for fault in faults:
                sites_by_fault[fault].append(site)
        faults = [f"from {named('sector', sites)}, {fault}" for fault, sites in sites_by_fault.items()]
        if self.scenario.penetration == "legacy" and self.scenario.carrier_ghz > _HIGHEST_LEGACY_GHZ:
            faults.append(f"the legacy penetration is for carriers below {_HIGHEST_LEGACY_GHZ:g} GHz")
        if self.scenario.carrier_ghz > (highest := self.scenario.environment.highest_frequency):
            faults.append(f"this scenario's spreads and clusters are for carriers up to {highest:g} GHz")
        return tuple(ResultWarning("outside_model_range", f"{f}; the formulas are used all the same") for f in faults)

    def links_between(self, sectors: Integers, users: Integers) -> DrawnLinks:
        """Return the links of pairs of a sector and a user, by their indices."""
        positions = self.users.position[users]
        ends = LinkEnds(
            site=self.sectors.position[sectors],
            bs_height=self.sectors.height[sectors],
            user=positions,
            height=self.users.height[users],
            indoor=self.users.indoor[users],
            offset=self.sectors.offsets(sectors, positions),
        )
        return DrawnLinks(self.scenario, ends)

    def _draw_site(self, site: int) -> _Site:
        """Return the links from a site to all the users, with their rays."""
        if site in self._kept_sites:
            links, ray_sets, out_of_range = self._kept_sites[site]
            return _Site(links, ray_sets or self._departures(links), out_of_range)
        links = self.links_between(np.full(len(self.users), site), np.arange(len(self.users)))
        geometry = links.ends.geometry(self.scenario.carrier_ghz)
        self.users.refuse_any(geometry.distance_3d < AT_THE_ANTENNA, "the user is at a site's antenna; move it away")
        message = "the scenario gives no usable path loss here; send a distance, heights and a carrier within its range"
        self.users.refuse_any(~(np.abs(links.large_scale.loss_db) < MOST_LOSS_DB), message)
        out_of_range = self.scenario.environment.path_loss.out_of_range(geometry, links.large_scale.is_los)
        return _Site(links, self._departures(links), out_of_range)

    def _departures(self, links: DrawnLinks) -> list[RaySets]:
        ray_sets = links.ray_sets()
        return [with_unit_vectors(each) for each in ray_sets] if self.ray_count >= MIN_COMPILED_RAYS else ray_sets

    def _by_sector(self, members: Integers) -> Iterator[tuple[int, _Site]]:
        """Yield each sector with the links and the rays of its site, and keep what the memory allows."""
        runs = [(site, list(run)) for site, run in groupby(members.tolist(), lambda k: int(self._colocated[k]))]
        sites = in_parallel(self._draw_site, [site for site, _ in runs], self._is_heavy)
        for (site, sectors), drawn in zip(runs, sites, strict=True):
            self._out_of_range[site] = drawn.out_of_range
            if self.site_count * len(self.users) <= MOST_KEPT_LINKS:
                self._kept_sites[site] = drawn if self.keeps_rays else drawn._replace(ray_sets=[])
            for sector in sectors:
                yield sector, drawn

    def _batch(self, array: AntennaArray, sector: int, site: _Site) -> CorrelationBatch:
        spectra = Spectra(site.ray_sets, np.ones(len(self.users)), f"users.{{}} from sector {sector}".format)
        return CorrelationBatch(array.turned(self.sectors.bearing[sector]), spectra, request_rays=self.ray_count)

    def _snr(self, sectors: Integers | int, links: DrawnLinks) -> Floats:
        budget_db = self.sectors.tx_power_dbm[sectors] - self.budget.noise_dbm - self.budget.fixed_loss_db
        return np.asarray(10 ** ((budget_db - links.large_scale.loss_db) / 10))

    def mean_gains(self, group: SectorGroup, tables: TableCache, with_all_gains: bool) -> tuple[Floats, Floats]:
        array = with_scenario_xpr(group.array).collapsed()

        def gains_of(sector_and_site: tuple[int, _Site]) -> Floats:
            sector, site = sector_and_site
            return self._snr(sector, site.links) * self._batch(array, sector, site).powers(tables)[0]

        gains = np.array(list(in_parallel(gains_of, self._by_sector(group.members), self._is_heavy)))
        return gains, np.zeros_like(gains)  # a sum over rays is exact

    def group_links(self, group: SectorGroup, network: Network) -> Iterator[SectorLinks]:
        array = with_scenario_xpr(group.array)

        def links_of(sector_and_site: tuple[int, _Site]) -> SectorLinks:
            sector, site = sector_and_site
            los = site.links.los_components(array, self.sectors.bearing[[sector]])
            stack = self._batch(array, sector, site).stack(network.tables)
            return SectorLinks(sector, np.arange(len(self.users)), self._snr(sector, site.links), stack, los)

        return in_parallel(links_of, self._by_sector(group.members), self._is_heavy)
