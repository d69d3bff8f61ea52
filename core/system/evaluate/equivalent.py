"""The mean power that one sector's beams put into each user's channel, as a deterministic equivalent.

T, e and J are those of `core.system.evaluate.rzf_fixed_point` with Φ for Θ. For maximum ratio T = I, e = 0 and J = 0, and all is exact.

    leak_i(D) = [(I - J)⁻¹ (tr(T Φ_j T D))_j]_i / (N² (1 + e_i)²)        c = tr(Xᴴ T) / (N (1 + e_i))

Beam i has the weight q_i. A user with an X gets the coherent power q_i |c|² from it, and Σ_j q_j leak_j(D) from all
beams, where D = Θ - c X - c̄ Xᴴ + |c|² Φ_i under RZF, and otherwise D = Θ. That sum is tr(M D) for one matrix M.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from core.lazy import lazy
from core.numerics.arrays import Complexes, Floats, adjoint, diagonal_means
from core.system.estimation import Estimates
from core.system.evaluate.rzf_draws import rzf_precoder
from core.system.evaluate.rzf_fixed_point import fixed_point
from core.system.evaluate.rzf_users import Downlink
from core.system.links import OwnPowers, Precoding, SectorLinks
from core.system.sampler import Sources


def _flat(stack: Complexes) -> Floats:
    """Rows whose inner products are the traces of the products of these Hermitian matrices."""
    return np.ascontiguousarray(stack).view(float).reshape(len(stack), -1)


class _Solution(NamedTuple):
    resolvent: Complexes
    e: Floats
    inverse: Floats
    """(I - J)⁻¹."""
    b: Floats
    """tr(Φ_j T Φ_k T)."""
    free_dimensions: Floats


@dataclass(frozen=True, eq=False)
class Beams:
    """`power` has an entry for each estimate. `regularization` is None for maximum ratio."""

    links: SectorLinks
    estimates: Estimates
    power: Floats
    precoding: Precoding
    regularization: float | None

    @lazy
    def sources(self) -> Sources:
        return Sources(self.links, self.estimates)

    def precoders(self, x: Complexes) -> Complexes:
        """The real beams for some draws of the `sources`, not yet scaled, of shape (draws, ports, beams)."""
        known = np.ascontiguousarray((self.sources.to_estimate @ x).T)
        return known if self.regularization is None else rzf_precoder(known, self.regularization * self.links.ports)

    @lazy
    def _phis(self) -> Complexes:
        factors = self.estimates.factors.values
        return factors.mT @ factors.conj()

    @lazy
    def solution(self) -> _Solution:
        count, ports = len(self.power), self.links.ports
        identity, zeros = np.eye(ports) + 0j, np.zeros(count)
        if self.regularization is None:
            return _Solution(identity, zeros, np.eye(count), _flat(self._phis) @ _flat(self._phis).T, zeros + np.inf)
        users = Downlink(self.estimates.factors, zeros + 1, zeros + 1, zeros)
        found = fixed_point(users, self.regularization)
        load = np.tensordot(1 / (ports * (1 + found.e)), self._phis, axes=1) + self.regularization * identity
        resolvent, b = np.linalg.inv(load), ports * found.traces.b
        return _Solution(resolvent, found.e, found.inverse, b, found.terms.free_dimensions)

    @lazy
    def _shapes(self) -> Complexes:
        """Each T Φ_j T, from factors, so that a null space stays null."""
        halves = self.solution.resolvent @ self.estimates.factors.values.mT
        return halves @ adjoint(halves)

    @lazy
    def _unweighted(self) -> Floats:
        """The matrix that turns the traces tr(T Φ_j T D) into each leak_i(D)."""
        return np.asarray(self.solution.inverse / (self.links.ports * (1 + self.solution.e[:, None])) ** 2)

    @lazy
    def weights(self) -> Floats:
        """q."""
        return self.precoding.weights(self.power, self._unweighted @ self._shapes.trace(axis1=1, axis2=2).real)

    @lazy
    def _leaks(self) -> Floats:
        return self.weights[:, None] * self._unweighted

    @lazy
    def _radiated(self) -> Complexes:
        """M."""
        return np.tensordot(self._leaks.sum(axis=0), self._shapes, axes=1)

    def own_powers(self) -> OwnPowers:
        """Under RZF, D is the estimate's rest plus Φ fidelity² / (1 + e)², in which nothing cancels."""
        e, known = self.solution.e, self.estimates.fidelity**2
        rests = _flat(self._shapes) @ _flat(self.estimates.rests).T
        received = self._leaks @ (np.maximum(rests, 0) + self.solution.b * known / (1 + e) ** 2)
        gain = diagonal_means(self._phis) if self.regularization is None else e / (1 + e)
        signal = self.weights * known * gain**2
        uncertainty = received.diagonal().copy()
        np.fill_diagonal(received, 0)
        return OwnPowers(signal, uncertainty, received.sum(axis=0))

    @lazy
    def other_powers(self) -> Floats:
        """What each place receives. It is 0 at the places of `own_powers`."""
        links, estimates, radiated = self.links, self.estimates, self._radiated
        leak, coherent = links.inner(radiated[None])[:, 0].real, np.zeros(len(links.users))
        if estimates.pilots is not None and len(sharers := estimates.sharers):
            beam, gathers = (
                estimates.beam_of[sharers],
                adjoint(estimates.roots @ estimates.pilots.whiteners),
            )  # X = Θ_k gather
            c = links.inner(gathers @ self.solution.resolvent)[sharers, beam].conj()
            c /= links.ports * (1 + self.solution.e[beam])
            coherent[sharers] = self.weights[beam] * np.abs(c) ** 2
            if self.regularization is not None:
                own_leak = _flat(self._phis) @ radiated.view(float).ravel()
                cross = links.inner(gathers @ radiated)[sharers, beam]
                leak[sharers] += np.abs(c) ** 2 * own_leak[beam] - 2 * (c * cross).real
        leak[estimates.places] = 0
        return coherent + np.maximum(leak, 0)
