"""Cooperation between sectors, as in a cell-free network: which sectors serve a user, and who forms its beams.

See Demir, Björnson and Sanguinetti, "Foundations of User-Centric Cell-Free Massive MIMO".
"""

from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from core.chunks import chunks
from core.numerics.arrays import Bools, Floats, Integers
from core.system.association import Association, is_strongest


class BeamGroup(NamedTuple):
    """Some `sectors` stack their channel estimates, and form one beam for each of the `users`."""

    sectors: Integers
    users: Integers


class Processing(Protocol):
    def beam_groups(self, association: Association) -> list[BeamGroup]:
        """Return which sectors form which users' beams."""


class LocalProcessing:
    """Each sector forms a beam for each of its users from its own estimates, as it does without cooperation."""

    def beam_groups(self, association: Association) -> list[BeamGroup]:
        return [BeamGroup(np.array([sector]), users) for sector, users in association.served_users.items()]


class CentralProcessing:
    """A user has one beam, which spans all its serving sectors and comes from their stacked estimates."""

    def beam_groups(self, association: Association) -> list[BeamGroup]:
        users_by_sectors = defaultdict(list)
        for user, is_serving in enumerate(association.serves.T):
            users_by_sectors[tuple(np.flatnonzero(is_serving).tolist())].append(user)
        return [BeamGroup(np.array(sectors), np.array(users)) for sectors, users in users_by_sectors.items()]


PROCESSINGS: dict[str, Processing] = {"local": LocalProcessing(), "central": CentralProcessing()}


def _strongest_of_each_user(mean_gains: Floats, count: int) -> Bools:
    """Mark each user's `count` largest gains, the first of equals."""
    chosen = np.zeros(mean_gains.shape, bool)
    for _ in chunks(min(count, len(mean_gains)), 1):
        best = is_strongest(np.where(chosen, 0, mean_gains)).argmax(axis=0)
        chosen[best, np.arange(len(best))] = True
    return chosen


def _strongest_on_each_pilot(mean_gains: Floats, pilot: Integers) -> Bools:
    """Mark each sector's largest gain on each pilot, the first of equals."""
    chosen = np.zeros(mean_gains.shape, bool)
    for each in np.unique(pilot):
        users = np.flatnonzero(pilot == each)
        best = is_strongest(mean_gains[:, users], axis=1).argmax(axis=1)
        chosen[np.arange(len(best)), users[best]] = True
    return chosen


@dataclass(frozen=True)
class Cooperation:
    processing: Processing
    strongest: int | None = None
    """This many of a user's strongest sectors serve it. With None, a sector serves its strongest user on each pilot."""

    def extended(self, cellular: Association, pilot: Integers) -> Association:
        """Return the association in which the cooperating sectors have joined each user's own sector."""
        mean_gains = cellular.known_gains
        if self.strongest is None:
            joins = _strongest_on_each_pilot(mean_gains, pilot)
        else:
            joins = _strongest_of_each_user(mean_gains, self.strongest)
        serves = cellular.serves | (joins & (mean_gains > 0))
        served = {sector: np.flatnonzero(row) for sector, row in enumerate(serves) if row.any()}
        return Association(cellular.own_sector, served, mean_gains)
