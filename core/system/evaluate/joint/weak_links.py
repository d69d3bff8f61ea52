"""Without cooperation, the many weak links of a large network enter only by their mean power, and are not drawn.

A weak link is in no estimate that the beams use, and adds little to its pilot. So its mean power with beam b is

    E|v_bᴴ h|² = tr(Θ E[v_b v_bᴴ]) + |tr(Θ Q⁻¹ E[y v_bᴴ])|²

The second term is pilot contamination, and holds only for the beams on the link's own pilot.
"""

from functools import partial

import numpy as np

from core.numerics.arrays import Bools, Complexes, Floats, Integers, adjoint, quotient, squared
from core.system.coupling import Coupling
from core.system.evaluate.joint.cluster import BeamDraws, Cluster
from core.system.evaluate.simulation import ALWAYS_DRAWN
from core.system.network import Network
from core.system.processors import Processor

_VARIANCE_PER_BIT = 0.25
"""A receiver's weak links have the mean powers w. They may fade by Σ w² ≤ this · target · D (1 + Σ w), where D is the
mean interference plus noise. Leaving that fading out lowers an ergodic rate by about a tenth of the target or less."""

_LOOSEST_TARGET = 0.05
"""A looser target makes no more links weak, since the fewest draws may already do much better than it."""

_MOST_DRAWS = 512
"""The weak links are a small part of any SINR, so this many draws give their powers well enough."""


def always_drawn_users(cluster: Cluster) -> Integers:
    """Return the users that are never weak: those whom the beams depend on, the strongest, or all under cooperation."""
    if cluster.network.transmission.cooperation is not None:
        return cluster.users
    (estimator,) = cluster.estimators.values()
    links = estimator.sector.links
    others = np.flatnonzero(~np.isin(links.users, cluster.known_users))
    strongest = others[np.argsort(-links.traces[others], kind="stable")[:ALWAYS_DRAWN]]
    return np.union1d(cluster.known_users, links.users[strongest])


def _strong_among(powers: Floats, target_bits: float) -> Bools:
    """Mark the strong ones of the independent `powers` that each receiver gets. Shape (receivers, links)."""
    order = np.argsort(powers, axis=1)
    rising = np.take_along_axis(powers, order, axis=1)
    floors = 1 + rising.cumsum(axis=1)
    too_large = (rising**2).cumsum(axis=1) > _VARIANCE_PER_BIT * target_bits * floors * floors[:, -1:]
    is_strong = np.empty(powers.shape, bool)
    np.put_along_axis(is_strong, order, np.logical_or.accumulate(too_large, axis=1), axis=1)
    return is_strong


def strong_links(network: Network, coupling: Coupling, target_bits: float) -> Bools:
    """Return which links must be drawn, by a rough `coupling` of the network. Shape (sectors, users)."""
    interference = coupling.interference - np.diag(coupling.interference.diagonal())
    is_strong = partial(_strong_among, target_bits=min(target_bits, _LOOSEST_TARGET))
    return network.transmission.direction.marked_links(network.association.serves, interference, is_strong)


class WeakLinkPowers:
    """The mean gain powers of a `processor` of one sector with the users who are not among the `heard_users`."""

    def __init__(self, processor: Processor, heard_users: Integers) -> None:
        (self._estimator,) = processor.estimators
        links = processor.first_sector.links
        self._weak = np.flatnonzero(~np.isin(links.users, heard_users))
        self.users = links.users[self._weak]
        self._beam_pilot = self._estimator.pilot_of_link[np.searchsorted(links.users, processor.beam_users)]
        shape = len(processor.beam_users), links.ports, links.ports
        self._covariances: Complexes = np.zeros(shape, complex)  # Σ v vᴴ
        self._with_pilots: Complexes = np.zeros(shape, complex)  # Σ u vᴴ, where u = W y
        self._draws = 0

    def add(self, beams: BeamDraws) -> None:
        if self._draws >= _MOST_DRAWS:
            return
        vectors: Complexes = (beams.lengths[..., None] * beams.directions[:, :, 0]).swapaxes(0, 1)
        conjugates = vectors.conj()  # (beams, draws, ports)
        self._covariances += vectors.mT @ conjugates
        if len(beams.whitened_pilots):
            self._with_pilots += beams.whitened_pilots[self._beam_pilot].mT @ conjugates
        self._draws += len(beams.lengths)

    def relative_powers(self) -> Floats:
        """Return E|vᴴ h|² / E‖v‖² in the shape (beams, users)."""
        estimator = self._estimator
        links = estimator.sector.links
        powers = np.maximum(links.powers_from(self._covariances), 0)
        if estimator.sector.transmission.pilot_gain is not None:
            cross = links.traces_with(adjoint(estimator.whiteners[self._beam_pilot]) @ self._with_pilots)
            powers += (estimator.pilot_of_link[:, None] == self._beam_pilot) * squared(cross) / self._draws
        return quotient(powers[self._weak], self._covariances.trace(axis1=1, axis2=2).real).T
