"""A scenario as a source of links: their draws by the steps of the standard, and their rays as spectra."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import groupby
from typing import NamedTuple

import numpy as np

from core.antenna.array import AntennaArray
from core.chunks import even_chunks
from core.correlation.batch import CorrelationBatch
from core.correlation.methods.compiled_rays import MIN_COMPILED_RAYS, with_unit_vectors
from core.deployment.sectors import SectorGroup
from core.lazy import lazy
from core.numerics.arrays import Bools, Complexes, Floats, Integers, indices_by_key
from core.parallel import for_each_in_parallel, in_parallel
from core.power.columns import RaySets, Spectra
from core.power.los import los_vectors
from core.propagation.ground import AT_THE_ANTENNA, MOST_LOSS_DB, Candidate, GroundLinks, MeanGains
from core.propagation.path_loss import PathGeometry
from core.propagation.tr38901.clusters import RAYS_PER_CLUSTER, Clusters, clusters_of, los_directions
from core.propagation.tr38901.large_scale import LargeScale, large_scale_of
from core.propagation.tr38901.scenario import LinkEnds, Scenario
from core.propagation.tr38901.steering import (
    FEWEST_STEERINGS,
    differ_only_in_steering,
    through_elements,
    with_isotropic_elements,
)
from core.propagation.tr38901.tables import Condition
from core.system.links import SectorLinks
from core.system.network import Network
from core.tables import TableCache
from core.warnings import ResultWarning, named

_MOST_KEPT_LINKS = 200_000
"""The draws of this many links are kept from pass to pass and from tilt to tilt. More are drawn again each time."""

_MOST_KEPT_RAYS = 3_500_000
"""Up to this many rays are kept too. They take 140 MB, and are enough for 19 sites and 570 users."""

_MIN_HEAVY_RAYS, _MIN_HEAVY_USERS = 80_000, 5000
"""A site with fewer rays and fewer users is not worth a thread of its own."""

_RAYS_AT_ONCE, _USERS_AT_ONCE = 1_000_000, 20_000
"""A site's mean gains are found for at most this many rays and users at a time, which take about 70 MB."""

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


@dataclass(frozen=True, eq=False)
class ScenarioLinks(GroundLinks):
    """The sectors at one position and height share their links and their rays."""

    scenario: Scenario
    reuses_links: bool = True
    """Whether the links from every site to every user are needed again, once they have given the mean gains."""
    _kept_sites: dict[int, _Site] = field(default_factory=dict)
    _out_of_range: dict[int, list[str]] = field(default_factory=dict)
    """Each site has a sentence for each quantity that lies outside the model's range."""

    @lazy
    def _colocated(self) -> Integers:
        """The index of the first sector at each sector's position and height, which stands for their site.

        Antennas at two heights on one mast have different rays, so in this class they are two sites.
        """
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
        return len(self.users) * self.typical_rays >= _MIN_HEAVY_RAYS or len(self.users) >= _MIN_HEAVY_USERS

    @property
    def users_at_once(self) -> int:
        return min(len(self.users), _USERS_AT_ONCE, _RAYS_AT_ONCE // self.typical_rays)

    @property
    def keeps_links(self) -> bool:
        fits = self.site_count * len(self.users) <= _MOST_KEPT_LINKS and self.users_at_once == len(self.users)
        return self.reuses_links and fits

    @property
    def keeps_rays(self) -> bool:
        return self.keeps_links and self.site_count * len(self.users) * self.typical_rays <= _MOST_KEPT_RAYS

    @property
    def warnings(self) -> tuple[ResultWarning, ...]:
        sites_by_fault = defaultdict(list)
        for site, faults in sorted(self._out_of_range.items()):
            for fault in faults:
                sites_by_fault[fault].append(self.sectors.label(site))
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

    def _site(self, site: int, users: slice) -> _Site:
        """Return the links from a site to a range of the `users` with their rays, and keep what the memory allows."""
        if site in self._kept_sites:
            links, ray_sets = self._kept_sites[site]
            return _Site(links, ray_sets or self._departures(links))
        indices = np.arange(users.start, users.stop)
        links = self.links_between(np.full(len(indices), site), indices)
        at_antenna = links.ends.geometry(self.scenario.carrier_ghz).distance_3d < AT_THE_ANTENNA
        self.users.refuse_any(at_antenna, "the user is at a site's antenna; move it away", users.start)
        message = "the scenario gives no usable path loss here; send a distance, heights and a carrier within its range"
        self.users.refuse_any(~(np.abs(links.large_scale.loss_db) < MOST_LOSS_DB), message, users.start)
        drawn = _Site(links, self._departures(links))
        if self.keeps_links:  # no other thread works on this site, or draws it differently
            self._kept_sites[site] = drawn if self.keeps_rays else _Site(links, [])
        return drawn

    def _departures(self, links: DrawnLinks) -> list[RaySets]:
        ray_sets = links.ray_sets()
        is_compiled = self.scenario.small_scale and self.ray_count >= MIN_COMPILED_RAYS
        return [with_unit_vectors(each) for each in ray_sets] if is_compiled else ray_sets

    def _batch(self, array: AntennaArray, sector: int, site: _Site, users: slice) -> CorrelationBatch:
        def name(link: int) -> str:
            return f"users.{users.start + link} from sector {self.sectors.label(sector)}"

        spectra = Spectra(site.ray_sets, np.ones(users.stop - users.start), name)
        return CorrelationBatch(array.turned(self.sectors.bearing[sector]), spectra, request_rays=self.ray_count)

    def _snr(self, sector: int, links: DrawnLinks) -> Floats:
        budget_db = self.sectors.tx_power_dbm[sector] - self.budget.noise_dbm - self.budget.fixed_loss_db
        return np.asarray(10 ** ((budget_db - links.large_scale.loss_db) / 10))

    def _check_range(self, site: int, distance: Floats, is_los: Bools) -> None:
        """Note what lies outside the model's range, on the paths from a `site` to all the users."""
        geometry = PathGeometry(distance, self.users.height, self.sectors.height[site], self.scenario.carrier_ghz)
        self._out_of_range[site] = self.scenario.environment.path_loss.out_of_range(geometry, is_los)

    def _sector_gains(
        self, arrays: list[AntennaArray], sector: int, site: _Site, users: slice, tables: TableCache
    ) -> Floats:
        """Return the mean gains of a `sector` with each of these `arrays`, over the noise. Shape (arrays, users)."""
        if len(arrays) >= FEWEST_STEERINGS and differ_only_in_steering(arrays):
            turned = arrays[0].turned(self.sectors.bearing[sector])
            site = site._replace(ray_sets=[through_elements(rays, turned) for rays in site.ray_sets])
            arrays = [with_isotropic_elements(array) for array in arrays]
        batches = (self._batch(with_scenario_xpr(array).collapsed(), sector, site, users) for array in arrays)
        snr = self._snr(sector, site.links)
        return np.array([snr * batch.powers(tables)[0] for batch in batches])

    def mean_gains(self, candidates: Sequence[Candidate], tables: TableCache, with_all_gains: bool) -> MeanGains:
        """Return exact sums over the rays. A site's rays are drawn once, for all the candidates that stand there."""
        gains = np.empty((len(candidates), len(self.users)))
        rows_of = indices_by_key(each.sector for each in candidates)
        sectors_at = defaultdict(list)
        for sector in rows_of:
            sectors_at[int(self._colocated[sector])].append(sector)

        def fill_rows_at(site: int) -> None:
            distance, is_los = np.empty(len(self.users)), np.empty(len(self.users), bool)
            for users in even_chunks(len(self.users), self.users_at_once):
                drawn = self._site(site, users)
                distance[users], is_los[users] = np.abs(drawn.links.ends.offset), drawn.links.large_scale.is_los
                for sector in sectors_at[site]:
                    arrays = [candidates[row].array for row in rows_of[sector]]
                    gains[rows_of[sector], users] = self._sector_gains(arrays, sector, drawn, users, tables)
            self._check_range(site, distance, is_los)

        for_each_in_parallel(fill_rows_at, sectors_at, self._is_heavy)
        return MeanGains(gains)

    def group_links(self, group: SectorGroup, network: Network) -> Iterator[SectorLinks]:
        array, users = with_scenario_xpr(group.array), slice(0, len(self.users))
        runs = [(site, list(run)) for site, run in groupby(group.members.tolist(), lambda k: int(self._colocated[k]))]
        sites = in_parallel(partial(self._site, users=users), [site for site, _ in runs], self._is_heavy)

        def links_of(sector_and_site: tuple[int, _Site]) -> SectorLinks:
            sector, site = sector_and_site
            los = site.links.los_components(array, self.sectors.bearing[[sector]])
            stack = self._batch(array, sector, site, users).stack(network.tables)
            return SectorLinks(sector, np.arange(len(self.users)), self._snr(sector, site.links), stack, los)

        by_sector = ((sector, site) for (_, sectors), site in zip(runs, sites, strict=True) for sector in sectors)
        return in_parallel(links_of, by_sector, self._is_heavy)
