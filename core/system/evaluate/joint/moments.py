"""The first two moments of the beams' gains, from draws.

The draws are dealt into groups. Leaving out one group at a time gives the jackknife's estimate of the standard error
of anything that follows from the moments, such as the powers of an optimiser.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from core.lazy import lazy
from core.numerics.arrays import Complexes, Floats, Integers, squared
from core.numerics.stopping import DRAW_GROUPS, group_sums
from core.system.coupling import BeamMoments
from core.system.evaluate.joint.cluster import BeamDraws, Cluster, ClusterSampler
from core.system.evaluate.joint.weak_links import WeakLinkPowers
from core.system.network import Network
from core.system.processors import Processor

_STREAM = 0
"""The moments take this stream of a run's seed. The instantaneous rates take the later ones."""


def jackknife_variance(replicates: Floats) -> Floats:
    """Return the variance of an estimate, from its `replicates` without each group in turn along the first axis."""
    return np.asarray((DRAW_GROUPS - 1) * replicates.var(axis=0))


class _GroupedMean:
    """The mean of samples of some `shape`, over all draws or without one group."""

    def __init__(self, *shape: int, dtype: type = float) -> None:
        self._sums: NDArray[Any] = np.zeros((DRAW_GROUPS, *shape), dtype)
        self._draws = 0

    def add(self, samples: Floats | Complexes) -> None:
        self._sums += group_sums(samples)
        self._draws += len(samples)

    @lazy
    def _total(self) -> NDArray[Any]:
        return np.asarray(self._sums.sum(axis=0))

    def without(self, group: int | None) -> NDArray[Any]:
        if group is None:
            return np.asarray(self._total / self._draws)
        return np.asarray((self._total - self._sums[group]) / (self._draws - self._draws // DRAW_GROUPS))


class ProcessorMoments:
    """The moments of a `processor`'s gains with the `heard_users`. Any other link of it is weak."""

    def __init__(self, processor: Processor, heard_users: Integers) -> None:
        self._heard_users = heard_users
        beams = processor.beam_users
        self._power = _GroupedMean(len(beams), len(processor.sectors))
        self._square = _GroupedMean(len(beams), len(heard_users))
        # A gain has a mean only if the channel is part of the estimate of the beam's own user.
        transmission, pilot = processor.transmission, processor.first_sector.pilot
        self._has_mean = pilot[beams, None] == pilot[heard_users]
        if transmission.pilot_gain is None:
            self._has_mean = (beams[:, None] == heard_users) & (transmission.csi_error[heard_users] < 1)
        self._mean = _GroupedMean(int(self._has_mean.sum()), dtype=complex)
        self._weak_users = heard_users[:0]
        self._weak_shares: Floats = np.zeros((len(beams), 0))

    def add(self, beams: BeamDraws) -> None:
        lengths = beams.lengths[..., None]
        self._power.add(lengths**2 * np.vecdot(beams.directions, beams.directions).real)
        with_mean = beams.lengths[:, self._has_mean.nonzero()[0]] * beams.unit_gains[:, self._has_mean]
        squares = lengths**2 * squared(beams.unit_gains)
        squares[:, self._has_mean] = squared(with_mean)  # in double precision, since the mean will be subtracted
        self._mean.add(with_mean)
        self._square.add(squares)

    def add_weak_links(self, weak: WeakLinkPowers) -> None:
        """Add the weak links after the last draw. From group to group, their powers follow that of the beam."""
        self._weak_users = weak.users
        self._weak_shares = weak.relative_powers()

    def fill_in(self, moments: BeamMoments, beams: slice, sectors: Integers, left_out: int | None) -> None:
        """Write these `beams` of the `moments`, from all draws but those of the group `left_out`."""
        power = self._power.without(left_out)
        mean = np.zeros(self._has_mean.shape, complex)
        mean[self._has_mean] = self._mean.without(left_out)
        moments.spans[beams, sectors] = True
        moments.sector_power[beams, sectors] = power
        moments.mean[beams, self._heard_users] = mean
        moments.variance[beams, self._heard_users] = np.maximum(self._square.without(left_out) - squared(mean), 0)
        moments.variance[beams, self._weak_users] = self._weak_shares * power.sum(axis=1, keepdims=True)


def cluster_moments(cluster: Cluster, heard_users: Integers, draws: Integers, seed: int) -> dict[int, ProcessorMoments]:
    """Return the moments of each processor of a `cluster` that has any `draws`, by its index."""
    processors = {index: processor for index, processor in cluster.processors.items() if draws[index]}
    if not processors:
        return {}
    moments = {index: ProcessorMoments(processor, heard_users) for index, processor in processors.items()}
    has_weak_links = not np.isin(cluster.users, heard_users).all()
    weak = {index: WeakLinkPowers(processor, heard_users) for index, processor in processors.items() if has_weak_links}

    def add(index: int, beams: BeamDraws) -> None:
        moments[index].add(beams)
        if has_weak_links:
            weak[index].add(beams)

    per_draw = cluster.network.transmission.scaling == "per_draw"
    sampler = ClusterSampler(cluster, heard_users, of_estimates=False, unit_length=per_draw)
    for _, results in sampler.measured(add, draws, seed, _STREAM):
        list(results)
    for index, powers in weak.items():
        moments[index].add_weak_links(powers)
    return moments


def network_moments(
    network: Network, by_processor: Mapping[int, ProcessorMoments], left_out: int | None
) -> BeamMoments:
    """Return the moments of all beams, from all draws but those of the group `left_out`."""
    user = network.beam_users
    by_sector, by_user = (len(user), len(network.association.serves)), (len(user), network.users)
    moments = BeamMoments(
        user, np.zeros(by_sector, bool), np.zeros(by_sector), np.zeros(by_user, complex), np.zeros(by_user)
    )
    for index, (group, beams) in enumerate(zip(network.beam_groups, network.beam_ranges, strict=True)):
        by_processor[index].fill_in(moments, beams, group.sectors, left_out)
    return moments
