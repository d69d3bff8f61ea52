"""Which sector serves each user: the one whose tr Θ is largest."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from core.antenna.array import AntennaArray
from core.numerics.arrays import Bools, Floats, Integers
from core.propagation.ground import Propagation
from core.tables import TableCache
from core.warnings import ResultWarning, named

_EQUAL = 1e-9
"""Strengths within this share of each other tie, and the first sector serves."""


class Serving(NamedTuple):
    """Each of shape (users,)."""

    sector: Integers
    own: Floats
    """Its tr Θ / N."""
    others: Floats
    """The sum of that over all other sectors."""
    tied: Bools

    @property
    def geometry(self) -> Floats:
        return self.own / (self.others + 1)


def tie_warnings(servings: Sequence[Serving]) -> tuple[ResultWarning, ...]:
    """Of one network, at one or more downtilts."""
    tied = np.flatnonzero(np.any([each.tied for each in servings], axis=0)).tolist()
    message = (
        f"the two strongest sectors of {named('user', tied)} are equal, and the first of them serves; "
        "sectors on one mast need a pattern that tells their bearings apart"
    )
    return (ResultWarning("sectors_tie", message),) if tied else ()


def serving_of(
    propagation: Propagation, groups: Sequence[tuple[AntennaArray, Integers]], tables: TableCache
) -> tuple[Serving, Floats]:
    """Also returns each tr Θ / N, of shape (sectors, users). Those too close to call are found again, more exactly.

    `groups` holds the sectors that have each array.
    """
    strengths, errors = np.empty((2, len(propagation.sectors), len(propagation.users.x)))
    for array, members in groups:
        strengths[members], errors[members] = propagation.strengths(array, members, tables)
    rivals = (strengths + errors >= (strengths - errors).max(axis=0) * (1 - _EQUAL)) & (strengths > 0)
    rivals &= rivals.sum(axis=0) > 1
    for array, members in groups:
        places, users = np.nonzero(rivals[members] & (errors[members] > 0))
        if len(users):
            strengths[members[places], users] = propagation.exact_strengths(array, members[places], users, tables)
    strongest = strengths >= strengths.max(axis=0) * (1 - _EQUAL)
    sector = strongest.argmax(axis=0)
    is_serving = np.arange(len(strengths))[:, None] == sector
    own, others = (strengths.sum(axis=0, where=each) for each in (is_serving, ~is_serving))
    return Serving(sector, own, others, (strongest.sum(axis=0) > 1) & (own > 0)), strengths
