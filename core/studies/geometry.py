"""What the mean gains say about each user, before any beam is formed."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from core.numerics.arrays import Bools, Floats, Integers
from core.system.association import is_strongest
from core.warnings import ResultWarning, named


class UserGeometry(NamedTuple):
    """Each array has the shape (users,). The gains are β = tr Θ / N, over the noise."""

    own_sector: Integers
    own_gain: Floats
    other_gains: Floats
    """The sum over all other sectors, silent ones included."""
    is_tied: Bools
    """Whether the user's two strongest sectors are equal."""

    @classmethod
    def of(cls, mean_gains: Floats) -> "UserGeometry":
        """Return the geometry of `mean_gains` of shape (sectors, users). The strongest serves, the first of equals."""
        strongest = is_strongest(mean_gains)
        own_sector = strongest.argmax(axis=0)
        is_own = np.arange(len(mean_gains))[:, None] == own_sector
        own_gain = mean_gains.sum(axis=0, where=is_own)
        is_tied = (strongest.sum(axis=0) > 1) & (own_gain > 0)
        return cls(own_sector, own_gain, mean_gains.sum(axis=0, where=~is_own), is_tied)

    @property
    def sinr(self) -> Floats:
        """The wideband SINR, which 3GPP calls the geometry."""
        return self.own_gain / (self.other_gains + 1)

    def coupling_gain(self, transmit_snr: Floats) -> Floats:
        """Return the linear coupling gain of each user's own link, given each sector's power over the noise."""
        return self.own_gain / transmit_snr[self.own_sector]


def tie_warnings(geometries: Sequence[UserGeometry]) -> tuple[ResultWarning, ...]:
    """Return the warning that some users' strongest sectors are equal, in a network at one or more downtilts."""
    tied = np.flatnonzero(np.any([each.is_tied for each in geometries], axis=0)).tolist()
    message = (
        f"the two strongest sectors of {named('user', tied)} are equal, and the first of them serves; "
        "the sectors of one site need a pattern that tells their bearings apart"
    )
    return (ResultWarning("sectors_tie", message),) if tied else ()


def silence_warnings(active_counts: Sequence[int], sectors: int) -> tuple[ResultWarning, ...]:
    """Return the warning that some of the `sectors` serve nobody, given how many do serve at each downtilt."""
    silent = sectors - min(active_counts)
    message = (
        f"{'up to ' if len(active_counts) > 1 else ''}{silent} of the {sectors} sectors "
        f"{'serves' if silent == 1 else 'serve'} nobody. A sector with no user sends nothing, "
        "so its neighbours' users see less interference than geometry_db counts; for a loaded network, send more users"
    )
    return (ResultWarning("silent_sectors", message),) if silent else ()
