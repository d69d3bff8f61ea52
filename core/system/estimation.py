"""A sector's estimates ĥ of the channels of the users that it serves.

With pilots they are linear MMSE estimates. The sector receives y = Σ h_k + noise from all the users k on one pilot,
its own user i and the *co-pilot users* of other sectors. With the pilot gain g:

    pilot covariance       Q = E[y yᴴ] = Σ Θ_k + I / g
    estimate               ĥ_i = Θ_i Q⁻¹ y,    with the covariance Φ_i = Θ_i Q⁻¹ Θ_i
    error covariance       C_i = Θ_i - Φ_i

See Björnson, Hoydis and Sanguinetti, "Massive MIMO Networks". Without pilots the model is that of Wagner, Couillet,
Debbah and Slock: Φ_i = Θ_i and h_i = √(1 - τ²) ĥ_i + an independent error with C_i = τ² Θ_i.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from core.errors import BeyondPrecision
from core.numerics.arrays import EPSILON, Complexes, Floats, Integers, adjoint, diagonal_means
from core.numerics.eigen import decompose
from core.numerics.factors import Factors
from core.numerics.triangular import inverse_of_lower
from core.system.links import SectorLinks

_WORST_CONDITION = 1e-4 / EPSILON
"""If Q has a higher condition number than this for each port, the estimates keep fewer than four digits."""


class PilotStatistics(NamedTuple):
    """Each beam's pilot covariance Q, and a whitener W with Wᴴ W = Q⁻¹. Both have the shape (beams, ports, ports)."""

    covariances: Complexes
    whiteners: Complexes

    @classmethod
    def of(cls, covariances: Complexes) -> "PilotStatistics":
        try:
            whiteners = inverse_of_lower(np.linalg.cholesky(covariances))
        except np.linalg.LinAlgError:
            whiteners = np.full_like(covariances, math.inf)
        condition = np.linalg.norm(covariances, axis=(1, 2)) * np.linalg.norm(whiteners, axis=(1, 2)) ** 2
        if not (condition < _WORST_CONDITION * covariances.shape[1]).all():
            cause = "the pilots are received so strongly that double precision cannot give the estimates"
            hint = "lower pilot_gain_db, or leave it out for perfect knowledge"
            raise BeyondPrecision(f"{cause}; {hint}", "pilot_gain_db")
        return cls(covariances, whiteners)


@dataclass(frozen=True, eq=False)
class ChannelEstimation:
    """The statistics of one estimate for each beam. The user's channel is `csi_quality` · ĥ plus an error."""

    served_links: Integers
    """The link index of each beam's user. Shape (beams,)."""
    beam_of_link: Integers
    """The beam whose estimate contains each link's channel, or -1 for none. Shape (links,)."""
    roots: Complexes
    """Each Φ has a square root, so that ĥ = root · u for a white u. Shape (beams, ports, ports)."""
    factors: Factors
    """Each Φ also has a factor, with no more columns than its rank if that is known."""
    csi_quality: Floats
    """The quality is 1 with pilots, and √(1 - τ²) without. Shape (beams,)."""
    error_covariances: Complexes
    """The covariance C of each estimate's error has the shape (beams, ports, ports)."""
    nmse: Floats
    """The normalised mean squared error, tr C / tr Θ. Shape (beams,)."""
    pilots: PilotStatistics | None = None
    filters: Complexes | None = None
    """Each beam's MMSE filter Θ Q⁻¹ turns its received pilot y into the estimate ĥ = Θ Q⁻¹ y. The filters have the
    shape (beams, ports, ports), and are None without pilots."""

    @property
    def copilot_links(self) -> Integers:
        """The indices of the links to other sectors' users who share a pilot with a served user."""
        is_copilot = self.beam_of_link >= 0
        is_copilot[self.served_links] = False
        return np.flatnonzero(is_copilot)


def mmse_estimates(links: SectorLinks, served: Integers, pilot: Integers, pilot_gain: float) -> ChannelEstimation:
    """Return the estimates of the links with the indices `served`. `pilot` holds the pilot of every link's user."""
    own = links.covariances(served)
    on_pilot = pilot[served, None] == pilot  # (beams, links)
    beam_of_link = np.where(on_pilot.any(axis=0), on_pilot.argmax(axis=0), -1)
    on_pilot[:, served] = False
    contamination = links.summed_covariances(on_pilot) + np.eye(links.ports) / pilot_gain
    pilots = PilotStatistics.of(own + contamination)
    roots = own @ adjoint(pilots.whiteners)
    filters = roots @ pilots.whiteners
    errors = filters @ contamination  # Θ - Φ, without a subtraction that could cancel
    shares = np.clip(diagonal_means(errors) / diagonal_means(own), 0, 1)
    errors = (errors + adjoint(errors)) / 2
    factors = Factors(np.ascontiguousarray(roots.mT), np.zeros(len(served)))
    return ChannelEstimation(
        served, beam_of_link, roots, factors, np.ones(len(served)), errors, shares, pilots, filters
    )


def imperfect_estimates(links: SectorLinks, served: Integers, csi_error: Floats) -> ChannelEstimation:
    """Return the estimates of the links with the indices `served`. `csi_error` holds τ of every link's user."""
    own = links.covariances(served)
    eigens = [decompose(covariance, math.inf) for covariance in own]
    beam_of_link = np.full(len(links.users), -1)
    beam_of_link[served] = np.arange(len(served))
    roots = np.array([eigen.root() for eigen in eigens])
    shares = csi_error[served] ** 2
    errors = shares[:, None, None] * own
    return ChannelEstimation(served, beam_of_link, roots, Factors.of(eigens), np.sqrt(1 - shares), errors, shares)
