"""What describes a network: who serves whom, how beams are formed, and the links of one sector."""

from dataclasses import dataclass
from typing import Literal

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

    @property
    def ports(self) -> int:
        return self.stack.ports

    @lazy
    def traces(self) -> Floats:
        return self.gains * self.stack.traces()

    def matrices(self, places: Integers) -> Complexes:
        return self.gains[places, None, None] * self.stack.matrices(places)

    def sum(self, chosen: Bools) -> Complexes:
        """Σ Θ over the places that each row of `chosen` marks."""
        return self.stack.sum(chosen * self.gains)

    def inner(self, probes: Complexes) -> Complexes:
        """tr(Θ P), of shape (places, probes)."""
        return self.gains[:, None] * self.stack.inner(probes)
