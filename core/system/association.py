"""Which sectors serve which users."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Self

import numpy as np

from core.lazy import lazy
from core.numerics.arrays import Bools, Floats, Integers

TIE = 1e-9
"""Mean gains within this share of each other count as equal."""

WEAKEST_SERVED = 1e-100
"""A serving link with a smaller gain gets no beam, since the square of its power would underflow."""


def index_within_group(groups: Integers) -> Integers:
    """Return each item's index among the items of its own group, such as a user's among those of its sector."""
    order = np.argsort(groups, kind="stable")
    indices = np.empty(len(groups), int)
    indices[order] = np.arange(len(groups)) - np.searchsorted(groups[order], groups[order])
    return indices


def is_strongest(mean_gains: Floats, axis: int = 0) -> Bools:
    """Return which of the `mean_gains` are the largest along an `axis`, or tie with it. Axis 0 is that of sectors."""
    return np.asarray(mean_gains >= mean_gains.max(axis=axis, keepdims=True) * (1 - TIE))


@dataclass(frozen=True, eq=False)
class Association:
    """Each user belongs to one sector's cell, and each sector forms a beam for each of the users that it serves."""

    own_sector: Integers
    """Interference from a user's own sector is intra-cell, and all other is inter-cell. Shape (users,)."""
    served_users: Mapping[int, Integers]
    """The users of each sector, in rising order. A sector that is not listed serves nobody, and is silent."""
    mean_gains: Floats | None = None
    """This is β = tr Θ / N of every link, if the association or a scheme needs it. Shape (sectors, users)."""

    @classmethod
    def cellular(cls, own_sector: Integers, mean_gains: Floats | None = None) -> Self:
        """Return the association in which each user is served by its own sector alone."""
        served = {sector: np.flatnonzero(own_sector == sector) for sector in np.unique(own_sector).tolist()}
        return cls(own_sector, served, mean_gains)

    @classmethod
    def strongest(cls, mean_gains: Floats) -> Self:
        """Return the cellular association in which the strongest sector serves, the first of equals."""
        return cls.cellular(is_strongest(mean_gains).argmax(axis=0), mean_gains)

    @property
    def known_gains(self) -> Floats:
        """The `mean_gains`, for a scheme that has asked for them."""
        assert self.mean_gains is not None
        return self.mean_gains

    @lazy
    def serves(self) -> Bools:
        """Whether each sector serves each user. Shape (sectors, users)."""
        sectors = max(self.served_users) + 1 if self.mean_gains is None else len(self.mean_gains)
        serves = np.zeros((sectors, len(self.own_sector)), bool)
        for sector, users in self.served_users.items():
            serves[sector, users] = True
        return serves

    @property
    def serving_counts(self) -> Integers:
        """The number of sectors that serve each user. Shape (users,)."""
        return np.bincount(np.concatenate(list(self.served_users.values())))
