"""The downlink and the uplink: who transmits, at which power, and how a user's beams are weighted.

The symbols are those of `coupling`. The powers here are those of fractional power control with the exponent x, from
which an optimiser starts. A user's `power` in the request is written as ρ. See Demir, Björnson and Sanguinetti,
"Foundations of User-Centric Cell-Free Massive MIMO".
"""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol, TypeVar

import numpy as np
from numpy.typing import NDArray

from core.numerics.arrays import Bools, Complexes, Floats, Integers, adjoint, quotient
from core.system.association import WEAKEST_SERVED
from core.system.coupling import BeamMoments

if TYPE_CHECKING:
    from core.system.network import Network, ServingSector

End = TypeVar("End")


class Allocation(NamedTuple):
    """The `weights` w have the shape (beams,). `transmit_power` and `loads` are those of a `Coupling`."""

    weights: Complexes | Floats
    transmit_power: Floats
    loads: Floats


class Direction(Protocol):
    def uplink_powers(self, network: "Network") -> Floats:
        """Return the power p of each user that the MMSE and RZF beams assume. Shape (users,)."""

    def allocation(self, network: "Network", moments: BeamMoments) -> Allocation:
        """Return the weights of the beams that have these `moments`, and the users' transmit powers."""

    def receiver_first(self, of_beam: End, of_user: End) -> tuple[End, End]:
        """Return two things that belong to the ends of a gain G, with that of the receiving end first."""

    def by_receiver(self, gains: NDArray[Any]) -> NDArray[Any]:
        """Return `gains` of shape (..., beams, users) in the shape (..., receivers, transmitters)."""

    def noise(self, beam_power: Floats) -> Floats:
        """Return the noise power at the receivers of users whose beams have the power Σ |w|² ‖v‖² in a draw."""

    def received_powers(self, sector: "ServingSector", gains: Floats) -> tuple[Integers, Floats]:
        """Return the users whose receivers a `sector`'s links reach, and the power there if the links have `gains`."""

    def marked_links(self, serves: Bools, interference: Floats, mark: Callable[[Floats], Bools]) -> Bools:
        """Return the links of a cellular network that some receiver marks. Shape (sectors, users).

        Args:
            serves: Which sector serves which user, in the same shape.
            interference: The power of each user's data at each user's receiver, as in a `Coupling`.
            mark: Takes the power that each receiver gets over each of its links, and marks some of those links.
        """


def _fractional(gains: Floats, exponent: float) -> Floats:
    """Return each of the mean `gains` to the power `exponent`, but 0 for a gain that is too small for a beam."""
    return np.power(gains, exponent, out=np.zeros(len(gains)), where=gains > WEAKEST_SERVED)


def _largest_among(members: Bools, values: Floats) -> Floats:
    """Return the largest of the `values` that each row of `members` marks, or 0 if it marks none."""
    return np.asarray((members * values).max(axis=1))


class Downlink:
    """The sectors transmit, and each has a mean power of at most 1."""

    def uplink_powers(self, network: "Network") -> Floats:
        return np.full(network.users, network.transmission.uplink_gain)

    def _beam_powers(self, network: "Network", moments: BeamMoments, shares: Floats) -> Floats:
        """Return the mean power of each beam, of which each sector sends its part of `shares`.

        With the beam's mean gain B = Σ β and its largest share ω, that power is

            u_b / max_(l in b) Σ_(c through l) u_c ω_c        u_b = ρ B_b^x / √ω_b

        A beam of one sector has ω = 1, so such beams share their sector's power in proportion to ρ β^x.
        """
        transmission = network.transmission
        largest_share = shares.max(axis=1)
        demand = quotient(
            transmission.power_weights[moments.user] / transmission.power_weights.max(), np.sqrt(largest_share)
        )
        if exponent := transmission.power_control.exponent:
            gains = (moments.spans * network.association.known_gains.T[moments.user]).sum(axis=1)
            demand *= _fractional(gains, exponent)
        if transmission.scaling == "total":
            demand *= moments.beam_power
        return quotient(demand, _largest_among(moments.spans, (demand * largest_share) @ moments.spans))

    def allocation(self, network: "Network", moments: BeamMoments) -> Allocation:
        shares = quotient(moments.sector_power, moments.beam_power[:, None])
        beam_powers = self._beam_powers(network, moments, shares)
        loads = np.zeros((network.users, shares.shape[1]))
        np.add.at(loads, moments.user, beam_powers[:, None] * shares)
        power = loads.sum(axis=1)
        return Allocation(
            np.sqrt(quotient(quotient(beam_powers, power[moments.user]), moments.beam_power)), power, loads.T
        )

    def receiver_first(self, of_beam: End, of_user: End) -> tuple[End, End]:
        return of_user, of_beam

    def by_receiver(self, gains: NDArray[Any]) -> NDArray[Any]:
        return gains.mT

    def noise(self, beam_power: Floats) -> Floats:
        return np.ones_like(beam_power)

    def received_powers(self, sector: "ServingSector", gains: Floats) -> tuple[Integers, Floats]:
        return sector.links.users, gains

    def marked_links(self, serves: Bools, interference: Floats, mark: Callable[[Floats], Bools]) -> Bools:
        return mark(interference @ serves.T).T


def _decoding_weights(moments: BeamMoments, power: Floats) -> Complexes:
    """Return the weights of optimal large-scale fading decoding, which maximise each user's hardening SINR.

    With g_i the vector of the gains of user k's beams with user i, the weights are the conjugate of

        (Σ_i p_i E[g_i g_iᴴ] - p_k E[g_k] E[g_k]ᴴ + diag E‖v‖²)⁻¹ E[g_k]

    The users transmit with this `power` p. The weights are scaled so that Σ |w|² E‖v‖² = 1.
    """
    unit_scale = quotient(1.0, np.sqrt(moments.beam_power))
    weights = unit_scale.astype(complex)
    for user in np.flatnonzero(np.bincount(moments.user) > 1):
        beams = np.flatnonzero(moments.user == user)
        means = unit_scale[beams, None] * moments.mean[beams]
        own_mean = means[:, user].copy()
        means[:, user] = 0
        incoherent = unit_scale[beams] ** 2 * (moments.variance[beams] @ power) + 1
        combiner = np.linalg.solve((means * power) @ adjoint(means) + np.diag(incoherent), own_mean)
        weights[beams] *= combiner.conj() * quotient(1.0, np.linalg.norm(combiner))
    return weights


class Uplink:
    """The users transmit, and power control can only lower a user's power."""

    def uplink_powers(self, network: "Network") -> Floats:
        """Return p_k = gain · ρ_k B_k^x / max B_i^x, over the users i who share a serving sector with user k.

        B_k is the sum of β over the user's serving sectors.
        """
        transmission, serves = network.transmission, network.association.serves
        gains = (serves * network.association.known_gains).sum(axis=0)
        fractions = (transmission.power_weights > 0) * _fractional(gains, transmission.power_control.exponent)
        largest = _largest_among(serves.T, _largest_among(serves, fractions))
        return transmission.uplink_gain * transmission.power_weights * quotient(fractions, largest)

    def allocation(self, network: "Network", moments: BeamMoments) -> Allocation:
        power = network.uplink_power
        return Allocation(_decoding_weights(moments, power), power, np.eye(network.users))

    def receiver_first(self, of_beam: End, of_user: End) -> tuple[End, End]:
        return of_beam, of_user

    def by_receiver(self, gains: NDArray[Any]) -> NDArray[Any]:
        return gains

    def noise(self, beam_power: Floats) -> Floats:
        return beam_power

    def received_powers(self, sector: "ServingSector", gains: Floats) -> tuple[Integers, Floats]:
        return sector.served_users, gains @ sector.uplink_power[sector.links.users]

    def marked_links(self, serves: Bools, interference: Floats, mark: Callable[[Floats], Bools]) -> Bools:
        return np.asarray(serves.astype(float) @ mark(interference) > 0)


DOWNLINK, UPLINK = Downlink(), Uplink()
DIRECTIONS: dict[str, Direction] = {"downlink": DOWNLINK, "uplink": UPLINK}
