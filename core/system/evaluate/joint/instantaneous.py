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
from core.system.evaluate.joint.moments import jackknife_variance
from core.system.gains import rate_bits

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
    power: Floats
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
    """Some draws of the weighted beams that carry the data of these `users`."""

    users: Integers
    gains: Complexes
    """The gains G have the last axes (users, heard users)."""
    beam_power: Floats
    """Each Σ |w|² ‖v‖² has the last axis (users,)."""
    error_power: Floats | float


def _combined(receptions: Iterator[_Reception], users: int) -> _Reception:
    """Return each user's sum over its beams from several sectors, in a network of this many `users`."""
    first = next(receptions)
    *draws, _, heard_users = first.gains.shape
    gains = np.zeros((*draws, users, heard_users), first.gains.dtype)
    beam_power = np.zeros((*draws, users))
    for reception in chain([first], receptions):
        gains[..., reception.users, :] += reception.gains
        beam_power[..., reception.users] += reception.beam_power
    return _Reception(np.arange(users), gains, beam_power, 0.0)


class SinrDraws:
    """The numerator and the denominator of the SINR of some `users`, in this many `draws` of each variant."""

    def __init__(self, users: Integers, variants: int, draws: int) -> None:
        self.users = users
        self.signal, self.denominator = np.zeros((2, variants, draws // DRAW_GROUPS, DRAW_GROUPS, len(users)))

    def add(self, other: "SinrDraws") -> None:
        """Add what some of the users receive from another cluster, which may have fewer draws."""
        place = np.s_[:, : other.signal.shape[1], :, np.searchsorted(self.users, other.users)]
        self.signal[place] += other.signal
        self.denominator[place] += other.denominator


class ClusterReceivers:
    """The receivers that a `cluster`'s beams reach. The gains of those beams with the `heard_users` are drawn."""

    def __init__(self, cluster: Cluster, heard_users: Integers, rate: InstantaneousRate, settings: Settings) -> None:
        self._cluster, self._heard_users, self._settings = cluster, heard_users, settings
        self._network = cluster.network
        self._direction = self._network.transmission.direction
        self._error_powers = rate.error_powers(cluster, settings.power)
        self._sampler = ClusterSampler(cluster, heard_users, rate.of_estimates, settings.has_unit_beams)

    def _reception(self, index: int, beams: BeamDraws) -> _Reception:
        """Return the `beams` of the processor with this `index`, once they are weighted."""
        processor = self._cluster.processors[index]
        lengths, directions, unit_gains = map(_in_rounds, (beams.lengths, beams.directions, beams.unit_gains))
        amplitudes = self._settings.weights[..., self._network.beam_ranges[index]] * lengths
        gains = amplitudes[..., None].astype(unit_gains.dtype) * unit_gains
        beam_power = squared(amplitudes)
        error_power = beam_power * self._error_powers(processor.sectors, directions)
        return _Reception(processor.beam_users, gains, beam_power, error_power)

    def _add(self, total: SinrDraws, first_round: int, reception: _Reception) -> None:
        users, gains, beam_power, error_power = reception
        power, weak_interference = self._settings.power, self._settings.weak_interference
        rounds = slice(first_round, first_round + gains.shape[1])
        received = squared(gains)
        own = np.s_[..., np.arange(len(users)), np.searchsorted(self._heard_users, users)]
        served = np.s_[:, rounds, :, np.searchsorted(total.users, users)]
        total.signal[served] = power[..., users] * received[own]
        total.denominator[served] += (
            self._direction.noise(beam_power) * (1 + weak_interference[..., users]) + error_power
        )
        received[own] = 0
        receivers, transmitters = self._direction.receiver_first(users, self._heard_users)
        interference = self._direction.by_receiver(received) @ power[..., transmitters, None]
        total.denominator[:, rounds, :, np.searchsorted(total.users, receivers)] += interference[..., 0]

    def draw(self, draws: Integers, seed: int, stream: int) -> SinrDraws:
        """Return what the cluster adds to the SINRs. The arguments are those of `ClusterSampler.measured`."""
        processors = self._cluster.processors
        served = np.concatenate([processor.beam_users for processor in processors.values()])
        receivers, _ = self._direction.receiver_first(np.unique(served), self._heard_users)
        total = SinrDraws(receivers, len(self._settings.power), draws[list(processors)].max())
        for chunk, receptions in self._sampler.measured(self._reception, draws, seed, stream):
            if self._network.combines_beams:
                receptions = iter([_combined(receptions, self._network.users)])
            for reception in receptions:
                self._add(total, chunk.start // DRAW_GROUPS, reception)
        return total


class RateAverage:
    """The mean of each user's rate over its draws, in bits, with the variance of that mean."""

    def __init__(self, users: int) -> None:
        self._draws, self._sums, self._squares = np.zeros((3, users))
        self._replicate_shifts = np.zeros((DRAW_GROUPS, users))

    def add(self, sinr: SinrDraws, draws: Integers) -> None:
        """Add the first `draws` of each user. Any later draw has no signal."""
        bits = rate_bits(quotient(sinr.signal, sinr.denominator))
        self._draws += draws
        self._sums += bits[0].sum(axis=(0, 1))
        self._squares += (bits[0] ** 2).sum(axis=(0, 1))
        self._replicate_shifts += (bits[-1] - bits[0]).sum(axis=0)

    @property
    def bits(self) -> Floats:
        return quotient(self._sums, self._draws)

    @property
    def variance(self) -> Floats:
        """This includes the error of the weights and the powers, which come from independent draws."""
        of_one_draw = np.maximum(quotient(self._squares, self._draws) - self.bits**2, 0)
        of_settings = jackknife_variance(quotient(DRAW_GROUPS * self._replicate_shifts, self._draws))
        return quotient(of_one_draw, self._draws - 1) + of_settings
