"""Some links of a scenario, drawn by the steps of the standard, as the spectra that the correlation engine sums."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from core.antenna.array import AntennaArray
from core.lazy import lazy
from core.numerics.arrays import Complexes, Floats, Integers
from core.power.columns import Bundles, Spectra
from core.power.direct_rays import direct_vectors
from core.propagation.tr38901.clusters import RAYS_PER_CLUSTER, Clusters, clusters_of, los_directions
from core.propagation.tr38901.large_scale import LargeScale, large_scale_of
from core.propagation.tr38901.scenario import LinkEnds, Scenario
from core.propagation.tr38901.tables import Condition


def with_scenario_xpr(array: AntennaArray) -> AntennaArray:
    """Return the `array` without a cross-polarisation ratio of its own, so that each link's ratio applies."""
    return replace(array, polarization=array.polarization and replace(array.polarization, cross_polar=None))


def turned_spectra(ray_sets: list[Bundles], bearings: Floats, name: Callable[[int], str]) -> Spectra:
    """Return the links' rays as seen by arrays with these `bearings` in radians. Warnings call a link by `name`."""
    turned = [replace(rays, azimuth=(rays.azimuth.T - bearings[rays.owners]).T) for rays in ray_sets]
    return Spectra(turned, np.ones(len(bearings)), name)


@dataclass(frozen=True, eq=False)
class DrawnLinks:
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
    def _shares(self) -> tuple[Floats, Floats]:
        """Each link's shares of power K / (K + 1) and 1 / (K + 1). Without clusters, a LOS component has it all."""
        is_los = self.large_scale.condition == Condition.LOS
        if not self.scenario.small_scale:
            return 1.0 * is_los, 1.0 - is_los
        rice = is_los * 10 ** (self.large_scale.parameters["K"] / 10)
        return rice / (rice + 1), 1 / (rice + 1)

    def _one_ray(self, links: Integers, shares: Floats, cross_polar: float, arrival: bool) -> Bundles:
        zenith, azimuth = np.radians(los_directions(self.ends[links], arrival))[..., None]
        return Bundles(links, shares[links], cross_polar, np.ones((len(links), 1)), azimuth, zenith, cross_polar > 0)

    def ray_sets(self, arrival: bool = False) -> list[Bundles]:
        """Return the rays of departure or of `arrival`, in the global frame."""
        los_share, nlos_share = self._shares
        ray_sets = []
        for condition in self.conditions:
            links = np.flatnonzero(self.large_scale.condition == condition)
            cross_polar = 10 ** (-self.scenario.parameters[condition].xpr_db / 10)
            if condition == Condition.LOS:
                ray_sets.append(self._one_ray(links, los_share, 0.0, arrival))
            if self.scenario.small_scale:
                zenith, azimuth = map(np.radians, self.clusters[condition].rays(arrival))
                power = self.clusters[condition].powers[..., None] / RAYS_PER_CLUSTER
                ray_sets.append(Bundles(links, nlos_share[links], cross_polar, power, azimuth, zenith))
            elif condition != Condition.LOS:
                ray_sets.append(self._one_ray(links, nlos_share, cross_polar, arrival))
        return ray_sets

    def los_components(self, array: AntennaArray, bearings: Floats) -> Complexes:
        """Return each link's a at the site, whose `array` has these `bearings` in radians. Shape (links, ports)."""
        zenith, azimuth = np.radians(los_directions(self.ends, arrival=False))
        return direct_vectors(array, self._shares[0], zenith, azimuth - bearings)
