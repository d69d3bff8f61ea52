"""A sector's estimates of the channels of any users, several of whom may share a pilot.

The model and the symbols are those of `estimation`. With the whitened pilot signal u = W y, where Wᴴ W = Q⁻¹, the
estimate of user i is ĥ_i = Θ_i Wᴴ u.
"""

import numpy as np

from core.lazy import lazy
from core.numerics.arrays import Complexes, Floats, Integers, squared, summed_outer_products
from core.system.estimation import PilotStatistics
from core.system.network import ServingSector


class SectorEstimator:
    """The `sector` estimates the channels of these `users`, as far as it has links to them."""

    def __init__(self, sector: ServingSector, users: Integers) -> None:
        self.sector = sector
        self._users = users
        self._sums: dict[bytes, Complexes] = {}

    @lazy
    def estimated_links(self) -> Integers:
        return np.flatnonzero(np.isin(self.sector.links.users, self._users))

    @lazy
    def pilot_of_link(self) -> Integers:
        """The index of each link's pilot among the pilots that the estimates use, or -1 for another. Shape (links,)."""
        pilot = self.sector.pilot[self.sector.links.users]
        used = np.unique(pilot[self.estimated_links])
        return np.where(np.isin(pilot, used), np.searchsorted(used, pilot), -1)

    @lazy
    def on_pilot(self) -> Floats:
        """Entry (p, i) is 1 if link i is on pilot p, and otherwise 0. Shape (pilots, links)."""
        return np.asarray(np.arange(self.pilot_of_link.max() + 1)[:, None] == self.pilot_of_link, float)

    def pilot_covariances(self, counted: Floats) -> Complexes:
        """Return Σ Θ + I / g of each pilot, over the links that have a 1 in `counted`. Shape (pilots, ports, ports)."""
        links, pilot_gain = self.sector.links, self.sector.transmission.pilot_gain
        assert pilot_gain is not None
        return links.summed_covariances(self.on_pilot * counted) + np.eye(links.ports) / pilot_gain

    @lazy
    def whiteners(self) -> Complexes:
        """Each pilot's W. Shape (pilots, ports, ports)."""
        return PilotStatistics.of(self.pilot_covariances(np.ones(len(self.pilot_of_link)))).whiteners

    @lazy
    def estimate_maps(self) -> Complexes:
        """Each estimated link's (Θ Wᴴ)ᵀ, which maps a row uᵀ to the row ĥᵀ. Shape (links, ports, ports)."""
        links = self.sector.links
        maps = np.empty((len(self.estimated_links), links.ports, links.ports), complex)
        for pilot, whitener in enumerate(self.whiteners):
            on_pilot = self.pilot_of_link[self.estimated_links] == pilot
            maps[on_pilot] = whitener.conj() @ links.covariances(self.estimated_links[on_pilot]).mT
        return maps

    @lazy
    def _error_covariances(self) -> Complexes:
        return self.sector.links.covariances(self.estimated_links) - summed_outer_products(self.estimate_maps)

    def _summed_at_once(self, weights: Floats) -> Complexes:
        """Return Σ p Θ - Σ p Φ for one set of `weights` p, and keep it. This forms no link's own C."""
        if (key := weights.tobytes()) not in self._sums:
            links = self.sector.links
            of_all_links = np.zeros((1, len(links.users)))
            of_all_links[0, self.estimated_links] = weights
            rows = (np.sqrt(weights)[:, None, None] * self.estimate_maps).reshape(-1, links.ports)
            self._sums[key] = links.summed_covariances(of_all_links)[0] - summed_outer_products(rows)
        return self._sums[key]

    def summed_errors(self, power: Floats) -> Complexes:
        """Return Σ p_i C_i over the estimated users, for each `power` p of shape (..., users of the network).

        Without pilots the channels must be known exactly, so that C = 0. The result has the shape (..., ports, ports).
        """
        links = self.sector.links
        weights = power[..., links.users[self.estimated_links]]
        shape = *power.shape[:-1], links.ports, links.ports
        if self.sector.transmission.pilot_gain is None:
            return np.zeros(shape, complex)
        if weights.size == len(self.estimated_links) and self.sector.transmission.cooperation is None:
            return self._summed_at_once(weights.ravel()).reshape(shape)
        return np.asarray(np.tensordot(weights, self._error_covariances.view(float), axes=1)).view(complex)

    def served_powers(self) -> Floats:
        """Return the mean power E‖ĥ‖² = tr Φ of the estimate of each of the sector's `served_links`."""
        if self.sector.transmission.pilot_gain is None:
            return self.sector.links.traces[self.sector.served_links]
        maps = self.estimate_maps[np.searchsorted(self.estimated_links, self.sector.served_links)]
        return np.asarray(squared(maps).sum(axis=(1, 2)))

    def served_errors(self) -> Floats:
        """Return tr C of each of the sector's `served_links`."""
        sector = self.sector
        traces = sector.links.traces[sector.served_links]
        if sector.transmission.pilot_gain is None:
            return traces * sector.transmission.csi_error[sector.beam_users] ** 2
        return np.maximum(traces - self.served_powers(), 0)
