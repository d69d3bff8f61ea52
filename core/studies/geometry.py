"""What the mean gains say about each user, before any beam is formed."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from core.numerics.arrays import Bools, Floats, Integers
from core.system.association import Association, is_strongest
from core.warnings import ResultWarning, named


class UserGeometry(NamedTuple):
    """Each array has the shape (users,). The gains are β = tr Θ / N, over the noise."""

    own_sector: Integers
    own_gain: Floats
    other_gains: Floats
    """The sum over all other sectors, silent ones included."""
    is_tied: Bools
    """Whether the user's two strongest sectors are equal."""
    active_sectors: int
    """The number of sectors that serve somebody."""

    @classmethod
    def of(cls, association: Association) -> "UserGeometry":
        own_sector, mean_gains = association.own_sector, association.known_gains
        is_own = np.arange(len(mean_gains))[:, None] == own_sector
        own_gain = mean_gains.sum(axis=0, where=is_own)
        is_tied = (is_strongest(mean_gains).sum(axis=0) > 1) & (own_gain > 0)
        return cls(own_sector, own_gain, mean_gains.sum(axis=0, where=~is_own), is_tied, len(association.served_users))

    @property
    def sinr(self) -> Floats:
        """The wideband SINR, which 3GPP calls the geometry."""
        return self.own_gain / (self.other_gains + 1)


def tie_warnings(geometries: Sequence[UserGeometry]) -> tuple[ResultWarning, ...]:
    """Return the warning that some users' strongest sectors are equal, in a network at one or more downtilts."""
    tied = np.flatnonzero(np.any([each.is_tied for each in geometries], axis=0)).tolist()
    message = (
        f"the two strongest sectors of {named('user', tied)} are equal, and the first of them serves; "
        "the sectors of one site need a pattern that tells their bearings apart"
    )
    return (ResultWarning("sectors_tie", message),) if tied else ()


def silence_warnings(geometries: Sequence[UserGeometry], sectors: int) -> tuple[ResultWarning, ...]:
    """Return the warning that some of the `sectors` serve nobody, in a network at one or more downtilts."""
    silent = max((sectors - each.active_sectors for each in geometries), default=0)
    message = (
        f"{'up to ' if len(geometries) > 1 else ''}{silent} of the {sectors} sectors "
        f"{'serves' if silent == 1 else 'serve'} nobody. A sector with no user sends nothing, "
        "so its neighbours' users see less interference than geometry_db counts; for a loaded network, send more users"
    )
    return (ResultWarning("silent_sectors", message),) if silent else ()
