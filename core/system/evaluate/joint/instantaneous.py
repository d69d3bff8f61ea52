"""The rates that average log₂(1 + SINR) over the draws, for a receiver that knows the gains or its estimates of them.

With the gains G of `core.system.coupling`, and the noise n_k = Σ |w|² ‖v‖² in the uplink and 1 in the downlink,

    SINR_k = P_k |G_kk|² / (Σ_(i≠k) P_i |G between k and i|² + n_k)

The weights and the powers may themselves be estimates. So each draw can be evaluated in two *variants*: with those
estimates, and with the jackknife's replicate of them for the draw's group. Arrays of draws have the leading axes
(variants, rounds, groups), where a round has one draw of each group.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import chain
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from core.numerics.arrays import Complexes, Floats, Integers, quotient, squared
from core.numerics.stopping import DRAW_GROUPS
from core.system.evaluate.joint.cluster import BeamDraws, Cluster, ClusterSampler

ErrorPowers = Callable[[Sequence[int], Complexes], Floats | float]
"""Such a function takes a processor's sectors and its beams' directions, and gives the power of unknown errors."""


class InstantaneousRate(Protocol):
    @property
    def of_estimates(self) -> bool:
        """Whether the gains are those of the estimates ĥ, in place of the channels h."""

    def error_powers(self, cluster: Cluster, power: Floats) -> ErrorPowers:
        """Return what the errors of a `cluster`'s estimates add to the noise, if the users send with this `power`."""


class ErgodicRate:
    """The receiver knows every gain. System-level simulators report this rate, and the books call it genie-aided."""

    of_estimates = False

    def error_powers(self, cluster: Cluster, power: Floats) -> ErrorPowers:
        return lambda sectors, directions: 0.0


class EstimatedRate:
    """An uplink receiver knows its estimates, and takes their errors as noise of the power vᴴ (Σ_i P_i C_i) v."""

    of_estimates = True

    def error_powers(self, cluster: Cluster, power: Floats) -> ErrorPowers:
        covariances = {sector: estimator.summed_errors(power) for sector, estimator in cluster.estimators.items()}

        def powers(sectors: Sequence[int], directions: Complexes) -> Floats:
            stacked = np.stack([covariances[sector] for sector in sectors], axis=-3)
            by_sector = directions.swapaxes(-2, -3).astype(complex)  # (rounds, groups, sectors, beams, ports)
            return np.asarray(np.maximum(np.vecdot(by_sector, by_sector @ stacked.mT).real.sum(axis=-2), 0))

        return powers


INSTANTANEOUS_RATES: dict[str, InstantaneousRate] = {"ergodic": ErgodicRate(), "estimated": EstimatedRate()}


class Settings(NamedTuple):
    """What a draw is evaluated with. Each array has the shape (variants, 1, groups or 1, beams or users)."""

    weights: Complexes | Floats
    transmit_power: Floats
    weak_interference: Floats
    """The mean power that each user's receiver gets over the links that are not drawn, relative to its noise."""
    has_unit_beams: bool
    """Whether each beam has the length 1 in every draw, before it is weighted."""


def variants_of(estimate: NDArray[Any], replicates: Sequence[NDArray[Any]] = ()) -> NDArray[Any]:
    """Return an array for `Settings`, from the `estimate` of a vector and any `replicates` of it."""
    return np.array([[estimate] * DRAW_GROUPS, replicates] if replicates else [[estimate]])[:, None]


def _in_rounds(draws: NDArray[Any]) -> NDArray[Any]:
    return draws.reshape(-1, DRAW_GROUPS, *draws.shape[1:])


class _Reception(NamedTuple):
    """Some draws of the weighted beams that carry the data of these `users`. The last axis runs over those users."""

    users: Integers
    gains: Complexes
    """The gains G have a further last axis, for the heard users."""
    beam_power: Floats
    """This is Σ |w|² ‖v‖²."""
    error_power: Floats
    estimate_power: Floats
    """This is Σ ‖ĥ‖² of the user's own estimates. It has no axis for the variants."""


def _combined(receptions: Iterator[_Reception], users: int) -> _Reception:
    """Return each user's sum over its beams from several sectors, in a network of this many `users`."""
    first = next(receptions)
    *draws, _, heard_users = first.gains.shape
    gains = np.zeros((*draws, users, heard_users), first.gains.dtype)
    beam_power, error_power = np.zeros((2, *draws, users))
    estimate_power = np.zeros(beam_power.shape[1:])
    for reception in chain([first], receptions):
        gains[..., reception.users, :] += reception.gains
        beam_power[..., reception.users] += reception.beam_power
        error_power[..., reception.users] += reception.error_power
        estimate_power[..., reception.users] += reception.estimate_power
    return _Reception(np.arange(users), gains, beam_power, error_power, estimate_power)


class SinrDraws:
    """The numerator and the denominator of the SINR of some `users`, in a range of `draws` of each variant.

    `control` holds the control variate of `averages`, and has no axis for the variants.
    """

    def __init__(self, users: Integers, variants: int, draws: slice) -> None:
        self.users, self.draws = users, draws
        shape = (draws.stop - draws.start) // DRAW_GROUPS, DRAW_GROUPS, len(users)
        self.signal, self.denominator = np.zeros((2, variants, *shape))
        self.control = np.zeros(shape)

    def place(self, draws: slice, users: Integers) -> tuple[Any, ...]:
        """Return the index of some of these `draws` of some of these `users`."""
        first, last = ((each - self.draws.start) // DRAW_GROUPS for each in (draws.start, draws.stop))
        return ..., slice(first, last), slice(None), np.searchsorted(self.users, users)

    def add(self, other: "SinrDraws") -> None:
        """Add what some of the users receive from one cluster in some of the draws."""
        place = self.place(other.draws, other.users)
        self.signal[place] += other.signal
        self.denominator[place] += other.denominator
        self.control[place] += other.control


class ClusterReceivers:
    """The receivers that a `cluster`'s beams reach. The gains of those beams with the `heard_users` are drawn."""

    def __init__(self, cluster: Cluster, heard_users: Integers, rate: InstantaneousRate, settings: Settings) -> None:
        self._cluster, self._heard_users, self._settings = cluster, heard_users, settings
        self._network = cluster.network
        self._direction = self._network.transmission.direction
        self._error_powers = rate.error_powers(cluster, settings.transmit_power)
        self._sampler = ClusterSampler(cluster, heard_users, rate.of_estimates, settings.has_unit_beams)
        self._mean_estimate_power = np.zeros(self._network.users)
        for estimator in cluster.estimators.values():
            self._mean_estimate_power[estimator.sector.beam_users] += estimator.served_powers()

    def _reception(self, index: int, beams: BeamDraws) -> _Reception:
        """Return the `beams` of the processor with this `index`, once they are weighted."""
        processor = self._cluster.processors[index]
        amplitudes = self._settings.weights[..., self._network.beam_ranges[index]] * _in_rounds(beams.lengths)
        gains = amplitudes[..., None].astype(beams.unit_gains.dtype) * _in_rounds(beams.unit_gains)
        beam_power = squared(amplitudes)
        error_power = beam_power * self._error_powers(processor.sectors, _in_rounds(beams.directions))
        return _Reception(processor.beam_users, gains, beam_power, error_power, _in_rounds(beams.estimate_power))

    def _add(self, total: SinrDraws, first_draw: int, reception: _Reception) -> None:
        draws = slice(first_draw, first_draw + DRAW_GROUPS * len(reception.estimate_power))
        power, received = self._settings.transmit_power, squared(reception.gains)
        beams, columns = np.nonzero(reception.users[:, None] == self._heard_users)  # where the own gains are
        users = reception.users[beams]
        own = total.place(draws, users)
        total.signal[own] = power[..., users] * received[..., beams, columns]
        total.control[own] = quotient(reception.estimate_power[..., beams], self._mean_estimate_power[users]) - 1
        noise = self._direction.noise(reception.beam_power[..., beams]) * (
            1 + self._settings.weak_interference[..., users]
        )
        total.denominator[own] += noise + reception.error_power[..., beams]
        received[..., beams, columns] = 0
        receivers, transmitters = self._direction.receiver_first(reception.users, self._heard_users)
        interference = self._direction.by_receiver(received) @ power[..., transmitters, None]
        total.denominator[total.place(draws, receivers)] += interference[..., 0]

    def draw(self, first_draw: int, draws: Integers, seed: int) -> SinrDraws:
        """Return what the cluster adds to the SINRs, in each processor's number of `draws` from the `first_draw` on."""
        processors = self._cluster.processors
        served = np.unique(np.concatenate([processor.beam_users for processor in processors.values()]))
        receivers, _ = self._direction.receiver_first(served, self._heard_users)
        all_draws = slice(first_draw, first_draw + draws[list(processors)].max())
        total = SinrDraws(receivers, len(self._settings.transmit_power), all_draws)
        for chunk, receptions in self._sampler.measured(self._reception, draws, seed, stream=1 + first_draw):
            if self._network.combines_beams:
                receptions = iter([_combined(receptions, self._network.users)])
            for reception in receptions:
                self._add(total, first_draw + chunk.start, reception)
        return total
