"""The random numbers behind a link's clusters: new at every spot, or spatially consistent (TR 38.901, clause 7.6.3.1).

Both kinds give the clusters the same distribution. Arrays have the shape (links, clusters) unless stated.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import log_ndtr, ndtri

from core.numerics.arrays import Floats, Integers
from core.numerics.keyed import keys_of, uniforms
from core.numerics.lattice_fields import lattice_field_values
from core.propagation.tr38901.scenario import LinkEnds, Scenario, Stream
from core.propagation.tr38901.tables import Condition


class AngleDraws(NamedTuple):
    """The draws for the clusters' angles at one end of the links."""

    coupling: Floats
    """A uniform number, which chooses how the azimuths of a cluster's rays pair with their zeniths."""
    azimuth_side: Floats
    """A uniform number, which chooses the sign X_n of the cluster's offset from the mean azimuth."""
    azimuth_scatter: Floats
    """A standard normal number, which gives the scatter Y_n about that offset."""
    zenith_side: Floats
    zenith_scatter: Floats


class IndependentDraws:
    """Draws that depend on the exact spot of the user, so that a step of a millimetre gives other clusters."""

    keeps_coupling = False
    """Whether a cluster's coupling of rays must stay the same when the cluster is split."""

    def __init__(self, scenario: Scenario, ends: LinkEnds, condition: Condition) -> None:
        # Each cluster has twelve uniform draws: for its delay, for its power, and five for each end.
        keys = keys_of(ends.link_keys(scenario.seed, Stream.CLUSTERS), np.arange(12)[:, None])
        self._uniforms = uniforms(keys, scenario.parameters[condition].clusters)

    def delays(self) -> Floats:
        """Return exponential numbers of mean 1."""
        return np.sort(-np.log(self._uniforms[0]), axis=1)

    def shadowing(self) -> Floats:
        """Return standard normal numbers."""
        return np.asarray(ndtri(self._uniforms[1]))

    def angles(self, arrival: bool, order: Integers) -> AngleDraws:
        """Return the draws at one end, for the clusters in this `order`. Independent draws suit any order."""
        coupling, azimuth_side, azimuth, zenith_side, zenith = self._uniforms[7:] if arrival else self._uniforms[2:7]
        return AngleDraws(coupling, azimuth_side, ndtri(azimuth), zenith_side, ndtri(zenith))


class ConsistentDraws:
    """Draws that change smoothly as the user moves. This class offers what `IndependentDraws` does.

    Each draw belongs to one cluster, and follows it when its delay passes another's. The continuous draws are random
    fields, one set for each site and floor. The discrete ones cannot change smoothly, so they are fixed for the site.
    """

    keeps_coupling = True

    def __init__(self, scenario: Scenario, ends: LinkEnds, condition: Condition) -> None:
        clusters = scenario.parameters[condition].clusters
        distance = scenario.environment.cluster_correlation_distances[condition]
        field_keys = keys_of(ends.floor_keys(scenario.seed, Stream.CLUSTER_FIELDS), condition)
        # Each cluster has six fields: for its delay, for its power, and two for each end.
        fields = lattice_field_values(field_keys, ends.user_to_the_millimetre, distance, 6 * clusters)
        self._normals = fields.reshape(-1, 6, clusters).swapaxes(0, 1)
        # It also has three uniform draws for each end.
        site_keys = keys_of(ends.site_keys(scenario.seed, Stream.CLUSTER_CHOICES), condition)
        distinct_keys, self._site_of_link = np.unique(site_keys, return_inverse=True)
        self._uniforms = uniforms(keys_of(distinct_keys, np.arange(6)[:, None]), clusters)

    def delays(self) -> Floats:
        """Return 0 for cluster 0, and exponential numbers of mean 1 for the others.

        Exponential delays have no memory, so their excesses over the shortest are again exponential. Cluster 0 thus
        stays the first, and keeps the LOS component, unless it is so weak that it is dropped.
        """
        delays = -log_ndtr(self._normals[0])
        delays[:, 0] = 0
        return np.asarray(delays)

    def shadowing(self) -> Floats:
        return np.asarray(self._normals[1])

    def angles(self, arrival: bool, order: Integers) -> AngleDraws:
        choices = self._uniforms[3:] if arrival else self._uniforms[:3]
        scatters = self._normals[4:] if arrival else self._normals[2:4]
        coupling, azimuth_side, zenith_side = choices[:, self._site_of_link[:, None], order]
        azimuth, zenith = np.take_along_axis(scatters, order[None], axis=2)
        return AngleDraws(coupling, azimuth_side, azimuth, zenith_side, zenith)


ClusterDraws = IndependentDraws | ConsistentDraws


def cluster_draws(scenario: Scenario, ends: LinkEnds, condition: Condition) -> ClusterDraws:
    """Return the draws of the links between `ends`, which all have this `condition`."""
    return (ConsistentDraws if scenario.spatial_consistency else IndependentDraws)(scenario, ends, condition)
