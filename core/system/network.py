"""The system model of a network. In the downlink, sector l sends x_l = Σ_i √q_i v_i s_i, and user k receives

    y_k = Σ_l h_lkᴴ x_l + n_k

In the uplink, user i sends √p_i s_i, and sector l detects user k as v_kᴴ y_l from

    y_l = Σ_i √p_i h_li s_i + n_l

The symbols s and the noise n have unit power. A beamformer forms the vectors v from the channel estimates, and the
scales q give each sector a mean transmit power of at most 1.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import accumulate, pairwise
from typing import TYPE_CHECKING, Literal, Protocol

import numpy as np

from core.lazy import lazy
from core.numerics.arrays import TINY, Complexes, Floats, Integers
from core.system.association import WEAKEST_SERVED, Association, index_within_group
from core.system.cooperation import BeamGroup, Cooperation, LocalProcessing
from core.system.directions import DOWNLINK, Direction
from core.system.estimation import ChannelEstimation, imperfect_estimates, mmse_estimates
from core.system.links import NetworkSize, SectorLinks
from core.system.pilots import assign_pilots, shares_pilot_within_sector
from core.system.power_control.schemes import Fractional, PowerControl
from core.tables import TableCache
from core.warnings import ResultWarning

if TYPE_CHECKING:
    from core.system.processors import Processor


class LinkSource(Protocol):
    """A source makes the links of a network, one sector at a time. That bounds the memory."""

    @property
    def size(self) -> NetworkSize: ...

    @property
    def warnings(self) -> tuple[ResultWarning, ...]:
        """The warnings of the propagation model. They are complete once `association` has run."""

    def ports_of(self, sector: int) -> int: ...

    def label_of(self, sector: int) -> str:
        """Return what a message calls a `sector`, after the word "sector"."""

    def association(self, tables: TableCache, with_all_gains: bool = False) -> Association:
        """Return each user's own sector: as the caller chose, or else by the strongest mean gain.

        If `with_all_gains`, the result has the mean gain of every link, and those of weak links are accurate too.
        """

    def sector_links(self, network: "Network") -> Iterator[SectorLinks]:
        """Yield the links of each sector that serves somebody in the `network`."""


class Beamformer(Protocol):
    @property
    def known_users(self) -> Literal["own", "served", "all"]:
        """Whose estimates a beam depends on: those of its own user, of all whom its sectors serve, or of all users."""

    def vectors(self, estimates: Complexes, processor: "Processor") -> Complexes:
        """Return the precoding or combining vectors v, of shape (draws, ports, beams).

        Only their mean power is normalised afterwards. So a length that varies from draw to draw changes the rate, and
        with the scaling `total` the lengths also share the power among the users.

        Args:
            estimates: Draws of the channel estimates Ĥ of the processor's `users`, of shape (draws, ports, users). The
                beams' own users come first. The ports of cooperating sectors are stacked.
            processor: The sectors that form the beams, with the statistics of their links and of their estimates.
        """


@dataclass(frozen=True, eq=False)
class Transmission:
    """How the channels are estimated, the beams formed and the powers set. Each array has the shape (users,)."""

    beamformer: Beamformer
    power_weights: Floats
    """These weights ρ share a sector's power among its users. In the uplink each is a share of a user's full power."""
    csi_error: Floats
    """Each user's τ applies if there are no pilots."""
    scaling: Literal["per_user", "total", "per_draw"] = "per_user"
    pilot_gain: float | None = None
    """This is the pilot length times a user's power, over a sector's power. With None there are no pilots."""
    pilot: Integers | None = None
    """A user's pilot is by default its index among its sector's users."""
    pilot_count: int | None = None
    """If this is set, so many pilots are assigned by the users' mean gains, in place of `pilot`."""
    direction: Direction = DOWNLINK
    uplink_gain: float = 1.0
    """This is a user's full power over a sector's."""
    cooperation: Cooperation | None = None
    power_control: PowerControl = field(default_factory=Fractional)

    @property
    def is_cellular_downlink(self) -> bool:
        return self.direction is DOWNLINK and self.cooperation is None

    @property
    def optimises_power(self) -> bool:
        return not isinstance(self.power_control, Fractional)

    @property
    def sectors_act_alone(self) -> bool:
        """Whether each sector sets its own beams and powers, so that its interference can be summed at once."""
        return self.is_cellular_downlink and not self.optimises_power

    @property
    def uses_mean_gains(self) -> bool:
        """Whether the pilots, the serving sectors or the powers follow from the mean gains β."""
        return not self.is_cellular_downlink or self.pilot_count is not None or self.power_control.exponent != 0

    def pilots_in(self, association: Association) -> Integers:
        """Return each user's pilot."""
        if self.pilot_count is not None:
            return assign_pilots(association.own_sector, association.known_gains, self.pilot_count)
        return index_within_group(association.own_sector) if self.pilot is None else self.pilot


@dataclass(frozen=True, eq=False)
class ServingSector:
    """A sector that serves somebody. It has a *beam* for each of its `served_users` whose channel is not zero."""

    links: SectorLinks
    served_users: Integers
    transmission: Transmission
    pilot: Integers
    """The pilot of every user of the network. Shape (users,)."""
    uplink_power: Floats
    """The uplink power p of every user of the network. Shape (users,)."""

    @lazy
    def served_links(self) -> Integers:
        """The link index of each beam's user. Shape (beams,)."""
        is_served = np.zeros(len(self.pilot), bool)
        is_served[self.served_users] = True
        return np.flatnonzero(is_served[self.links.users] & (self.links.traces > WEAKEST_SERVED))

    @lazy
    def beam_users(self) -> Integers:
        return self.links.users[self.served_links]

    @lazy
    def power_weights(self) -> Floats:
        """Each beam's weight ρ β^x in the sector's downlink power, up to a common factor. Shape (beams,)."""
        fractions = self.links.traces[self.served_links] ** self.transmission.power_control.exponent
        return np.asarray(self.transmission.power_weights[self.beam_users] * (fractions / fractions.max(initial=0)))

    @property
    def transmits(self) -> bool:
        """Whether any user of a beam has power."""
        return bool(self.power_weights.any())

    @lazy
    def estimation(self) -> ChannelEstimation:
        """The estimates of the beams' users, no two of whom may share a pilot."""
        users = self.links.users
        if self.transmission.pilot_gain is None:
            return imperfect_estimates(self.links, self.served_links, self.transmission.csi_error[users])
        return mmse_estimates(self.links, self.served_links, self.pilot[users], self.transmission.pilot_gain)

    def beam_scales(self, beam_power: Floats) -> Floats:
        """Return the scales q for vectors with the mean power E‖v‖² = `beam_power`. Both have the shape (beams,).

        With the `power_weights` u, q_i = u_i / (E‖v_i‖² Σ u) under `per_user`, and u_i / Σ_j u_j E‖v_j‖² under `total`.
        This is the rule of `directions.Downlink` for a sector that acts alone.
        """
        weights = self.power_weights / self.power_weights.max()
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
    pilot: Integers
    """The pilot of each user. Shape (users,)."""
    transmission: Transmission
    tables: TableCache
    must_simulate: bool = False
    """This is set if the rates will be compared with those of another network that has no formula."""

    @classmethod
    def of(cls, source: LinkSource, transmission: Transmission, tables: TableCache) -> "Network":
        """Return the network after each user has got its own sector, its pilot and its cooperating sectors."""
        association = source.association(tables, transmission.uses_mean_gains)
        pilot = transmission.pilots_in(association)
        if transmission.cooperation is not None:
            association = transmission.cooperation.extended(association, pilot)
        return cls(source, association, pilot, transmission, tables)

    @property
    def users(self) -> int:
        return len(self.pilot)

    @property
    def shares_pilot_within_sector(self) -> bool:
        has_pilots = self.transmission.pilot_gain is not None
        return has_pilots and shares_pilot_within_sector(self.association.own_sector, self.pilot)

    @lazy
    def uplink_power(self) -> Floats:
        """Each user's uplink power p, before any optimiser has changed it. Shape (users,)."""
        return self.transmission.direction.uplink_powers(self)

    @lazy
    def beam_groups(self) -> list[BeamGroup]:
        cooperation = self.transmission.cooperation
        return (cooperation.processing if cooperation else LocalProcessing()).beam_groups(self.association)

    @lazy
    def beam_ranges(self) -> list[slice]:
        """The beams of the network are numbered group by group. This lists the beams of each group."""
        edges = accumulate((len(group.users) for group in self.beam_groups), initial=0)
        return [slice(start, stop) for start, stop in pairwise(edges)]

    @lazy
    def beam_users(self) -> Integers:
        """The user of each beam. Shape (beams,)."""
        return np.concatenate([group.users for group in self.beam_groups])

    @property
    def combines_beams(self) -> bool:
        """Whether some user has beams from several sectors, as with local cooperation."""
        return len(self.beam_users) > self.users

    @property
    def lowest_noise(self) -> float:
        """The lowest noise of the downlink, the uplink and the pilots. A link far below it need not be as exact."""
        return 1 / max(1, self.transmission.uplink_gain, self.transmission.pilot_gain or 0)

    def serving_sectors(self) -> Iterator[ServingSector]:
        """Yield each sector that serves somebody. Its links are computed anew at each call, and not kept."""
        for links in self.source.sector_links(self):
            served = self.association.served_users[links.sector]
            yield ServingSector(links, served, self.transmission, self.pilot, self.uplink_power)
