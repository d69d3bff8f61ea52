"""What a sector knows of its users' channels. For user i, with Φ the covariance of the estimate and X = E[h_k ĥ_iᴴ]:

pilots:       Q = Σ Θ_k + I / gain over i's pilot        Φ = Θ_i Q⁻¹ Θ_i        X = Θ_k Q⁻¹ Θ_i for those k
csi_error:    Φ = Θ_i                                    X = √(1 - τ²) Θ_i for k = i alone
"""

import math
from dataclasses import dataclass

import numpy as np

from core.correlation.eigen import Eigen, decompose
from core.errors import BeyondPrecision
from core.network.model import SectorLinks, ServedUsers
from core.numerics.arrays import EPSILON, Complexes, Integers

_FAINTEST = 1e-100
"""A serving link with less power counts as none: the square of its power would be lost to underflow."""


@dataclass(frozen=True, eq=False)
class ChannelEstimate:
    """ĥ = `factor` u for white u. The user's own channel is `fidelity` ĥ plus an independent rest."""

    user: int
    place: int
    eigen: Eigen
    """Of Φ."""
    factor: Complexes
    fidelity: float
    rest: Complexes
    """The covariance of what the estimate misses."""
    missed_share: float
    sharers: Integers
    """The places of the other users on the pilot."""
    whitener: Complexes
    """W with Wᴴ W = Q⁻¹. A sharer's channel holds Θ_k Wᴴ u."""


def _from_pilots(links: SectorLinks, place: int, sharers: Integers, gain: float) -> ChannelEstimate:
    own, others = links.theta(place), np.eye(links.ports, dtype=complex) / gain
    for _, stack in links.stacks(sharers):
        others += stack.sum(axis=0)
    try:
        whitener = np.linalg.inv(np.linalg.cholesky(own + others))
    except np.linalg.LinAlgError:
        whitener = np.full_like(own, math.inf)
    if not EPSILON * np.linalg.norm(own + others) * np.linalg.norm(whitener) ** 2 < 1e-4 * links.ports:
        raise BeyondPrecision(
            "the pilots are heard so strongly that double precision cannot give the estimates; "
            "lower pilot_gain_db, or leave it out for perfect knowledge",
            "pilot_gain_db",
        )
    factor = own @ whitener.conj().T
    rest = factor @ whitener @ others  # Θ - Φ, without the subtraction
    rest, eigen = (rest + rest.conj().T) / 2, decompose(factor @ factor.conj().T, math.inf)
    missed = min(1.0, max(0.0, float(rest.trace().real / own.trace().real)))
    return ChannelEstimate(int(links.users[place]), place, eigen, factor, 1.0, rest, missed, sharers, whitener)


def _with_error(links: SectorLinks, place: int, error: float) -> ChannelEstimate:
    own = links.theta(place)
    eigen, nobody = decompose(own, math.inf), np.zeros(0, int)
    user, fidelity = int(links.users[place]), math.sqrt(1 - error**2)
    return ChannelEstimate(user, place, eigen, eigen.root(), fidelity, error**2 * own, error**2, nobody, own[:0])


def estimates_of(sector: int, links: SectorLinks, users: ServedUsers, gain: float | None) -> list[ChannelEstimate]:
    """Of the sector's users that it reaches."""
    estimates, pilots, is_own = [], users.pilot[links.users], users.sector[links.users] == sector
    for place in np.flatnonzero(is_own).tolist():
        if not links.theta(place).trace().real > _FAINTEST:
            continue
        if gain is None:
            estimates.append(_with_error(links, place, float(users.csi_error[links.users[place]])))
        else:
            estimates.append(_from_pilots(links, place, np.flatnonzero((pilots == pilots[place]) & ~is_own), gain))
    return [each for each in estimates if len(each.eigen.values)]
