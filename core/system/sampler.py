"""One sector's estimates and channels as linear maps of independent random sources, which both simulations draw.

Beam i has a vector x_i of white Gaussian entries, followed by a uniform phase for each direct ray that its estimate
holds. Then ĥ_i = A_i x_i, and a channel that enters that estimate is h = K x_i plus a Gaussian rest of covariance C,
which is independent of every beam.

With pilots, the direct rays are taken off the pilot signal y, so that the rest follows from the Gaussian covariances
G = Θ - a aᴴ alone. The estimate still uses the whole Q, since the sector does not know the phases.
"""

from dataclasses import dataclass

import numpy as np

from core.lazy import lazy
from core.numerics.arrays import Complexes, Integers, adjoint
from core.numerics.eigen import clipped_roots
from core.numerics.sampling import complex_normal, uniform_phases
from core.system.estimation import Estimates, whiteners_of
from core.system.links import SectorLinks, places_in_sector


@dataclass(frozen=True, eq=False)
class Sources:
    links: SectorLinks
    estimates: Estimates

    @lazy
    def _rays(self) -> tuple[Integers, Complexes]:
        """Each place's column among the phases of its beam, or -1; and the rays, of shape (beams, ports, phases)."""
        links, beam_of = self.links, self.estimates.beam_of
        places, column = np.flatnonzero(links.has_direct & (beam_of >= 0)), np.full(len(beam_of), -1)
        column[places] = places_in_sector(beam_of[places])
        rays = np.zeros((len(self.estimates.places), links.ports, column.max() + 1), complex)
        rays[beam_of[places], :, column[places]] = links.direct_rays(places)
        return column, rays

    @property
    def phases(self) -> int:
        return int(self._rays[1].shape[2])

    @lazy
    def _gaussian_pilots(self) -> tuple[Complexes, Complexes]:
        """The Gaussian part of each Q, and its whitener."""
        assert self.estimates.pilots is not None
        (heard, whiteners), rays = self.estimates.pilots, self._rays[1]
        return (gaussian := heard - rays @ adjoint(rays), whiteners_of(gaussian)) if self.phases else (heard, whiteners)

    @lazy
    def to_pilot(self) -> Complexes | None:
        """With pilots, the map from x_i to z_i = Q⁻¹ y_i, of shape (beams, ports, sources)."""
        if self.estimates.pilots is None:
            return None
        back = adjoint(self.estimates.pilots.whiteners)
        return back @ self._to_whitened_pilot if self.phases else back

    @lazy
    def _to_whitened_pilot(self) -> Complexes:
        assert self.estimates.pilots is not None
        gaussian, whiteners = self._gaussian_pilots
        to_heard = np.concatenate([gaussian @ adjoint(whiteners), self._rays[1]], axis=2)
        return np.asarray(self.estimates.pilots.whiteners @ to_heard)

    @lazy
    def _without_pilots(self) -> tuple[Complexes, Complexes]:
        """The maps to each user's own channel and to the error of its estimate, which has sources of its own."""
        roots, own = self.estimates.roots, clipped_roots(self.links.gaussian(self.estimates.places))
        errors = np.sqrt(self.estimates.missed_shares)[:, None, None] * roots
        errors = errors if errors.any() else errors[:, :, :0]
        rays = self._rays[1]
        return np.concatenate([own, 0 * errors, rays], axis=2), np.concatenate([0 * own, errors, 0 * rays], axis=2)

    @lazy
    def to_estimate(self) -> Complexes:
        """A, of shape (beams, ports, sources)."""
        if not self.phases:
            return self.estimates.roots
        if self.estimates.pilots is not None:
            return self.estimates.roots @ self._to_whitened_pilot
        channel, error = self._without_pilots
        return np.asarray(self.estimates.fidelity[:, None, None] * channel + error)

    def draw(self, rng: np.random.Generator, count: int) -> Complexes:
        """x, of shape (beams, sources, count)."""
        beams, _, sources = self.to_estimate.shape
        white = complex_normal(rng, beams, sources - self.phases, count)
        return np.concatenate([white, uniform_phases(rng, beams, self.phases, count)], axis=1) if self.phases else white

    def channels(self, places: Integers) -> tuple[Complexes, Complexes]:
        """K and C of some links. One that enters no estimate has K = 0, and its direct ray is in neither."""
        estimates, (column, rays) = self.estimates, self._rays
        beam, rests = estimates.beam_of[places], self.links.gaussian(places)
        known = np.zeros((len(places), *self.to_estimate.shape[1:]), complex)
        own, ports = (beam >= 0) & (estimates.places[beam] == places), self.links.ports
        if estimates.pilots is not None:
            known[beam >= 0, :, :ports] = rests[beam >= 0] @ adjoint(self._gaussian_pilots[1][beam[beam >= 0]])
            rests -= known @ adjoint(known)
            direct = np.flatnonzero(column[places] >= 0)
            known[direct, :, ports + column[places[direct]]] = rays[beam[direct], :, column[places[direct]]]
        if not self.phases:  # the estimates hold these without any subtraction
            known[own], rests[own] = (
                (estimates.fidelity[:, None, None] * estimates.roots)[beam[own]],
                estimates.rests[beam[own]],
            )
        elif estimates.pilots is None:
            known[own], rests[own] = self._without_pilots[0][beam[own]], 0
        return known, rests
