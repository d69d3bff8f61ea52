"""What describes a network: who serves whom, how beams are formed, and the links of one sector."""

import math
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from core.correlation.stack import Stack
from core.lazy import lazy
from core.numerics.arrays import Bools, Complexes, Floats, Integers


@dataclass(frozen=True, eq=False)
class ServedUsers:
    """Each of shape (users,). No two users of one sector have the same pilot."""

    sector: Integers
    pilot: Integers
    power: Floats
    csi_error: Floats


def places_in_sector(sectors: Integers) -> Integers:
    """Each user's place among the users of its sector, from 0: the pilot that it has unless another is named."""
    order = np.argsort(sectors, kind="stable")
    places = np.empty(len(sectors), int)
    places[order] = np.arange(len(sectors)) - np.searchsorted(sectors[order], sectors[order])
    return places


@dataclass(frozen=True)
class Precoding:
    precoder: Literal["rzf", "mr"]
    scaling: Literal["per_user", "total"]
    regularization: float | None
    """ζ. Left out, each sector's users over its ports."""
    pilot_gain: float | None
    """Left out, there are no pilots, and each user's `csi_error` applies."""

    def weights(self, power: Floats, beam_power: Floats) -> Floats:
        """q, which scales beams of the mean power `beam_power` so that their total is 1."""
        if not power.any():
            return power
        share = power / power.max()
        return np.asarray(share / (share.sum() * beam_power if self.scaling == "per_user" else share @ beam_power))


@dataclass(frozen=True, eq=False)
class SectorLinks:
    """Θ = gain · R from one sector to each of `users`, which rise. Any other user has Θ = 0.

    A *place* is an index into these lists.
    """

    sector: int
    users: Integers
    gains: Floats
    stack: Stack
    direct: Complexes | None = None
    """(places, ports): each link's direct ray a, or zero. R holds a aᴴ."""

    @property
    def ports(self) -> int:
        return self.stack.ports

    @lazy
    def traces(self) -> Floats:
        return self.gains * self.stack.traces()

    def matrices(self, places: Integers) -> Complexes:
        return self.gains[places, None, None] * self.stack.matrices(places)

    @lazy
    def has_direct(self) -> Bools:
        return np.zeros(len(self.users), bool) if self.direct is None else np.asarray(self.direct.any(axis=1))

    def direct_rays(self, places: Integers) -> Complexes:
        """With their gains, of shape (places, ports)."""
        if self.direct is None:
            return np.zeros((len(places), self.ports), complex)
        return np.asarray(np.sqrt(self.gains[places, None]) * self.direct[places])

    def gaussian(self, places: Integers) -> Complexes:
        """The covariances of the parts that fade."""
        rays = self.direct_rays(places)
        return self.matrices(places) - rays[:, :, None] * rays[:, None].conj()

    def sum(self, chosen: Bools) -> Complexes:
        """Σ Θ over the places that each row of `chosen` marks."""
        return self.stack.sum(chosen * self.gains)

    def inner(self, probes: Complexes) -> Complexes:
        """tr(Θ P), of shape (places, probes)."""
        return self.gains[:, None] * self.stack.inner(probes)


class OwnPowers(NamedTuple):
    """What the sector's users with a beam receive from it."""

    signal: Floats
    gain_uncertainty: Floats
    interference: Floats


class Powers(NamedTuple):
    """What each user receives, over the noise. Each has the shape (users,)."""

    signal: Floats
    gain_uncertainty: Floats
    intra_cell: Floats
    inter_cell: Floats

    @classmethod
    def none(cls, users: int) -> "Powers":
        return cls(*np.zeros((4, users)))

    def add(self, own_users: Integers, own: OwnPowers, users: Integers, received: Floats) -> None:
        """Of one sector."""
        self.signal[own_users], self.gain_uncertainty[own_users], self.intra_cell[own_users] = own
        self.inter_cell[users] += received

    @property
    def disturbance(self) -> Floats:
        return self.gain_uncertainty + self.intra_cell + self.inter_cell + 1

    @property
    def sinr(self) -> Floats:
        return self.signal / self.disturbance

    @property
    def bits(self) -> Floats:
        return np.log1p(self.sinr) / math.log(2)
