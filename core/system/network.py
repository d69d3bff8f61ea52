"""The downlink of a network. Sector l sends x_l = Σ_i √q_i v_i s_i over its users i, and user k receives

    y_k = Σ_l h_lkᴴ x_l + n_k

The symbols s and the noise n have unit power. A beamformer forms the vectors v from the channel estimates, and the
scales q give each sector a mean transmit power of 1.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, Protocol

import numpy as np

from core.lazy import lazy
from core.numerics.arrays import TINY, Complexes, Floats, Integers
from core.system.association import Association, index_within_group
from core.system.estimation import ChannelEstimation, imperfect_estimates, mmse_estimates
from core.system.links import NetworkSize, SectorLinks
from core.tables import TableCache
from core.warnings import ResultWarning

_WEAKEST_SERVED = 1e-100
"""A serving link with a smaller tr Θ gets no beam, since the square of its power would underflow."""


class LinkSource(Protocol):
    """A source makes the links of a network, one sector at a time. That bounds the memory."""

    @property
    def size(self) -> NetworkSize: ...

    @property
    def warnings(self) -> tuple[ResultWarning, ...]:
        """The warnings of the propagation model. They are complete once `association` has run."""

    def association(self, tables: TableCache) -> Association:
        """Return which sectors serve which users: as the caller chose, or else by the strongest mean gain."""

    def sector_links(self, network: "Network") -> Iterator[SectorLinks]:
        """Yield the links of each sector that serves somebody in the `network`."""


class Beamformer(Protocol):
    def vectors(self, estimates: Complexes, sector: "ServingSector") -> Complexes:
        """Return the precoding vectors v, in the shape of `estimates`.

        The scales q set only their mean power. So a length that varies from draw to draw changes the rate, and with
        the scaling `total` the lengths also share the power among the users.

        Args:
            estimates: Draws of the channel estimates Ĥ, of shape (draws, ports, beams).
            sector: The sector that sends, with the statistics of its links and of its estimates.
        """


@dataclass(frozen=True, eq=False)
class Transmission:
    """How the sectors estimate the channels and form their beams. Each array has the shape (users,)."""

    beamformer: Beamformer
    power: Floats
    """A sector shares its power among its users in proportion to these weights p."""
    csi_error: Floats
    """Each user's τ applies if there are no pilots."""
    scaling: Literal["per_user", "total"] = "per_user"
    pilot_gain: float | None = None
    """This is the pilot length times a user's power, over a sector's power. With None there are no pilots."""
    pilot: Integers | None = None
    """A user's pilot is by default its index among its sector's users. No two users of a sector share one."""


@dataclass(frozen=True, eq=False)
class ServingSector:
    """A sector that serves somebody. It has a *beam* for each of its `served_users` whose channel is not zero."""

    links: SectorLinks
    served_users: Integers
    transmission: Transmission
    pilot: Integers
    """The pilot of every user of the network. Shape (users,)."""

    @lazy
    def served_links(self) -> Integers:
        """The link index of each beam's user. Shape (beams,)."""
        is_served = np.zeros(len(self.pilot), bool)
        is_served[self.served_users] = True
        return np.flatnonzero(is_served[self.links.users] & (self.links.traces > _WEAKEST_SERVED))

    @lazy
    def power(self) -> Floats:
        """The weight p of each beam. Shape (beams,)."""
        return self.transmission.power[self.links.users[self.served_links]]

    @lazy
    def estimation(self) -> ChannelEstimation:
        users = self.links.users
        if self.transmission.pilot_gain is None:
            return imperfect_estimates(self.links, self.served_links, self.transmission.csi_error[users])
        return mmse_estimates(self.links, self.served_links, self.pilot[users], self.transmission.pilot_gain)

    def beam_scales(self, beam_power: Floats) -> Floats:
        """Return the scales q for vectors with the mean power E‖v‖² = `beam_power`. Both have the shape (beams,).

        With `per_user`, q_i = p_i / (E‖v_i‖² Σ p). With `total`, q_i = p_i / Σ_j p_j E‖v_j‖².
        """
        weights = self.power / self.power.max()
        total = weights.sum() * beam_power if self.transmission.scaling == "per_user" else weights @ beam_power
        return np.asarray(weights / np.maximum(total, TINY))  # a vector that is always zero sends nothing

    def scale_errors(self, beam_powers: Floats) -> Floats:
        """Return the first-order relative change of each q, if E‖v‖² came from one sample and not from their mean.

        Both `beam_powers` and the result have the shape (samples, beams).
        """
        mean = beam_powers.mean(axis=0)
        errors: Floats = 1 - beam_powers / np.maximum(mean, TINY)
        if self.transmission.scaling == "total":
            errors[:] = (errors @ (self.beam_scales(mean) * mean))[:, None]
        return errors


@dataclass(frozen=True, eq=False)
class Network:
    """The whole system model, which an evaluator turns into rates."""

    source: LinkSource
    association: Association
    transmission: Transmission
    tables: TableCache

    @property
    def lowest_noise(self) -> float:
        """The noise of the data or of the pilots, whichever is lower. A link far below it need not be as exact."""
        return 1 / max(1, self.transmission.pilot_gain or 0)

    def serving_sectors(self) -> Iterator[ServingSector]:
        """Yield each sector that serves somebody. Its links are computed anew at each call, and not kept."""
        pilot = self.transmission.pilot
        if pilot is None:
            pilot = index_within_group(self.association.own_sector)
        for links in self.source.sector_links(self):
            yield ServingSector(links, self.association.served_users[links.sector], self.transmission, pilot)
