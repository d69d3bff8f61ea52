"""What a sector knows of its users' channels. For user i, with Φ the covariance of the estimate and X = E[h_k ĥ_iᴴ]:

pilots:       Q = Σ Θ_k + I / gain over i's pilot        Φ = Θ_i Q⁻¹ Θ_i        X = Θ_k Q⁻¹ Θ_i for those k
csi_error:    Φ = Θ_i                                    X = √(1 - τ²) Θ_i for k = i alone
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from core.errors import BeyondPrecision
from core.numerics.arrays import EPSILON, Complexes, Floats, Integers, adjoint, diagonal_means
from core.numerics.eigen import decompose
from core.system.evaluate.rzf_traces import Factors
from core.system.links import SectorLinks, ServedUsers

_FAINTEST = 1e-100
"""A serving link with less power counts as none: the square of its power would be lost to underflow."""

_WORST_CONDITION = 1e-4 / EPSILON
"""Of Q, for each port. Beyond it the estimates keep fewer than four digits."""


class Pilots(NamedTuple):
    """Each of shape (beams, ports, ports)."""

    heard: Complexes
    """Q."""
    whiteners: Complexes
    """W with Wᴴ W = Q⁻¹. A channel on the pilot holds Θ_k Wᴴ u."""


@dataclass(frozen=True, eq=False)
class Estimates:
    """One for each beam: ĥ = `roots` u for white u. The user's own channel is `fidelity` ĥ plus an independent rest."""

    places: Integers
    """(beams,): of the users."""
    beam_of: Integers
    """(places,): the beam whose estimate a link's channel enters, or -1 for none."""
    roots: Complexes
    """(beams, ports, ports)."""
    factors: Factors
    """Of Φ, with no more columns than its rank."""
    fidelity: Floats
    """(beams,)."""
    rests: Complexes
    """(beams, ports, ports): the covariance of what the estimate misses."""
    missed_shares: Floats
    """(beams,): its trace over that of Θ."""
    pilots: Pilots | None

    @property
    def sharers(self) -> Integers:
        """The places of other sectors' users on these pilots."""
        return np.setdiff1d(np.flatnonzero(self.beam_of >= 0), self.places)


def whiteners_of(heard: Complexes) -> Complexes:
    """W with Wᴴ W = Q⁻¹, for a stack of Q."""
    try:
        whiteners = np.linalg.inv(np.linalg.cholesky(heard))
    except np.linalg.LinAlgError:
        whiteners = np.full_like(heard, math.inf)
    condition = np.linalg.norm(heard, axis=(1, 2)) * np.linalg.norm(whiteners, axis=(1, 2)) ** 2
    if not (condition < _WORST_CONDITION * heard.shape[1]).all():
        raise BeyondPrecision(
            "the pilots are heard so strongly that double precision cannot give the estimates; "
            "lower pilot_gain_db, or leave it out for perfect knowledge",
            "pilot_gain_db",
        )
    return whiteners


def _from_pilots(links: SectorLinks, places: Integers, own: Complexes, pilots: Integers, gain: float) -> Estimates:
    on_pilot = pilots[places, None] == pilots
    beam_of = np.where(on_pilot.any(axis=0), on_pilot.argmax(axis=0), -1)
    on_pilot[:, places] = False
    others = links.sum(on_pilot) + np.eye(links.ports) / gain
    whiteners = whiteners_of(own + others)
    roots = own @ adjoint(whiteners)
    rests = roots @ whiteners @ others  # Θ - Φ, without the subtraction
    missed = np.clip(diagonal_means(rests) / diagonal_means(own), 0, 1)
    factors = Factors(np.ascontiguousarray(roots.mT), np.zeros(len(places)))
    return Estimates(
        places,
        beam_of,
        roots,
        factors,
        np.ones(len(places)),
        (rests + adjoint(rests)) / 2,
        missed,
        Pilots(own + others, whiteners),
    )


def _with_errors(links: SectorLinks, places: Integers, own: Complexes, errors: Floats) -> Estimates:
    eigens, beam_of = [decompose(each, math.inf) for each in own], np.full(len(links.users), -1)
    beam_of[places], missed = np.arange(len(places)), errors**2
    roots, rests = np.array([each.root() for each in eigens]), missed[:, None, None] * own
    return Estimates(places, beam_of, roots, Factors.of(eigens), np.sqrt(1 - missed), rests, missed, None)


def estimates_of(links: SectorLinks, users: ServedUsers, gain: float | None) -> Estimates | None:
    """Of the sector's users that it reaches, if there are any."""
    places = np.flatnonzero((users.sector[links.users] == links.sector) & (links.traces > _FAINTEST))
    if not len(places):
        return None
    own = links.matrices(places)
    if gain is None:
        return _with_errors(links, places, own, users.csi_error[links.users[places]])
    return _from_pilots(links, places, own, users.pilot[links.users], gain)
