"""Some links of a scenario, as the spectra that the correlation engine sums."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from core.antenna.array import AntennaArray
from core.lazy import lazy
from core.numerics.arrays import Complexes, Floats, Integers
from core.power.columns import Bundles, Spectra
from core.power.direct_rays import direct_vectors
from core.propagation.tr38901.clusters import OFFSETS, Clusters, clusters_of, direct_path
from core.propagation.tr38901.large_scale import LargeScale, large_scale
from core.propagation.tr38901.model import Pairs, Scenario
from core.propagation.tr38901.tables import State


def with_links_ratio(array: AntennaArray) -> AntennaArray:
    """Each link's own X replaces the array's."""
    return replace(array, polarization=array.polarization and replace(array.polarization, cross_polar=None))


@dataclass(frozen=True, eq=False)
class ScenarioLinks:
    scenario: Scenario
    pairs: Pairs

    @lazy
    def large(self) -> LargeScale:
        return large_scale(self.scenario, self.pairs)

    @lazy
    def clusters(self) -> dict[State, Clusters]:
        """Of each state that some link is in."""
        return {
            state: clusters_of(self.scenario, self.large, state) for state in map(State, np.unique(self.large.state))
        }

    @lazy
    def _shares(self) -> tuple[Floats, Floats]:
        """(links,): of the direct ray in the power, and of the rest. Without clusters a direct ray has it all."""
        direct = self.large.state == State.LOS
        if not self.scenario.small_scale:
            return 1.0 * direct, 1.0 - direct
        rice = direct * 10 ** (self.large.parameters["K"] / 10)
        return rice / (rice + 1), 1 / (rice + 1)

    def _one_ray(self, links: Integers, shares: Floats, cross_polar: float, arrival: bool) -> Bundles:
        zenith, azimuth = np.radians(direct_path(self.pairs[links], arrival))[..., None]
        return Bundles(links, shares[links], cross_polar, np.ones((len(links), 1)), azimuth, zenith, cross_polar > 0)

    def bundles(self, arrival: bool = False) -> list[Bundles]:
        """In the global frame."""
        (direct, fading), parts = self._shares, []
        for state in map(State, np.unique(self.large.state)):
            links, cross_polar = (
                np.flatnonzero(self.large.state == state),
                10 ** (-self.scenario.rows[state].xpr_db / 10),
            )
            if state == State.LOS:
                parts.append(self._one_ray(links, direct, 0.0, arrival))
            if self.scenario.small_scale:
                zenith, azimuth = map(np.radians, self.clusters[state].rays(arrival))
                power = self.clusters[state].powers[..., None] / len(OFFSETS)
                parts.append(Bundles(links, fading[links], cross_polar, power, azimuth, zenith))
            elif state != State.LOS:
                parts.append(self._one_ray(links, fading, cross_polar, arrival))
        return parts

    def direct_rays(self, array: AntennaArray, bearings: Floats) -> Complexes:
        """Each link's a at the mast, of shape (links, ports), for an array that is turned by each link's bearing."""
        zenith, azimuth = np.radians(direct_path(self.pairs, False))
        return direct_vectors(array, self._shares[0], zenith, azimuth - bearings)


def turned_spectra(bundles: list[Bundles], bearings: Floats, name: Callable[[int], str]) -> Spectra:
    """As an array sees them that is turned by each link's bearing, in radians."""
    turned = [replace(each, azimuth=(each.azimuth.T - bearings[each.owners]).T) for each in bundles]
    return Spectra(turned, np.ones(len(bearings)), name)
