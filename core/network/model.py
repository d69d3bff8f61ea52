"""What describes a network: who serves whom, how beams are formed, and the links of one sector."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from core.chunks import chunks
from core.correlation.batch import CorrelationBatch
from core.correlation.eigen import Eigen
from core.correlation.matrices import Correlation
from core.numerics.arrays import Complexes, Floats, Integers

_ENTRIES_AT_ONCE = 100_000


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

    users: Integers
    gains: Floats
    correlations: Sequence[Correlation | Eigen]
    ports: int

    def theta(self, place: int) -> Complexes:
        return np.asarray(self.gains[place] * self.correlations[place].matrix())

    def stacks(self, places: Integers) -> Iterator[tuple[Integers, Complexes]]:
        """A few places at a time, with their Θ."""
        for part in chunks(len(places), _ENTRIES_AT_ONCE / self.ports**2):
            stack = np.array([self.correlations[place].matrix() for place in places[part].tolist()])
            stack *= self.gains[places[part], None, None]
            yield places[part], stack


def held_by_links(batch: CorrelationBatch, count: float) -> float:
    """Doubles in that many correlations of this array, kept as their lags."""
    return count * (2 * batch.array.block_count * math.prod(batch.layout.shape) + 250)
