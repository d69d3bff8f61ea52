"""The rates of any scheme, simulated to a target standard error.

A run has two passes with independent draws. The first finds the mean gains, and from them the weights, the powers and
the hardening bound. The second averages an instantaneous rate. A pass that the answer does not need is left out.
"""

from dataclasses import dataclass, replace

import numpy as np

from core.numerics.arrays import Bools, Complexes, Floats, Integers, quotient
from core.numerics.stopping import ErrorTarget, simulate_parts
from core.system.directions import UPLINK
from core.system.evaluate.joint.instantaneous import InstantaneousRate, Settings, variants_of
from core.system.evaluate.joint.moments import jackknife_variance
from core.system.evaluate.joint.network_clusters import NetworkClusters
from core.system.evaluate.joint.operations import DrawSize
from core.system.evaluate.joint.passes import InstantaneousPass, MeanGainPass
from core.system.evaluate.joint.weak_links import always_drawn_users, strong_links
from core.system.evaluate.review import NetworkRates, NetworkReview
from core.system.evaluate.simulation import FEWEST_HARDENING_DRAWS
from core.system.gains import rate_bits, sinr_of
from core.system.network import Network, Transmission
from core.system.operating_point import OperatingPoint
from core.system.processors import known_users

_SURVEY_DRAWS = 64
"""This many draws give the rough mean gains that tell which links are weak."""

_INSTANTANEOUS_MARGIN = 1.4
"""A logarithm has light tails, so the first run tells its variance well, and the draws need less of a margin."""

_TOLERANCE = 1e-3
"""The answer is refused if rounding may be worth more than this share of a user's interference plus noise."""


@dataclass(frozen=True)
class JointSimulation:
    target: ErrorTarget
    rate: InstantaneousRate | None
    """The rate that is averaged over the draws, or None for the hardening bound."""
    with_parts: bool
    """Whether the parts of the hardening SINR are wanted beside another rate."""

    @property
    def of_estimates(self) -> bool:
        return self.rate is not None and self.rate.of_estimates

    def needs_hardening(self, transmission: Transmission) -> bool:
        """Return whether the answer depends on the hardening SINRs, and so on all the mean gains."""
        return self.rate is None or self.with_parts or transmission.optimises_power

    def rates(self, network: Network) -> NetworkRates:
        return _Runs(network, self).rates()


class _Runs:
    """The state of one network's simulation."""

    def __init__(self, network: Network, simulation: JointSimulation) -> None:
        self._network, self._simulation = network, simulation
        self._transmission = transmission = network.transmission
        self._clusters = NetworkClusters(network, simulation.of_estimates)
        self._review = NetworkReview(network)
        self._is_linked, self._is_known, self._is_strong = np.zeros((3, *network.association.serves.shape), bool)
        self._look_at_links()
        needs_hardening = simulation.needs_hardening(transmission)
        if (self._is_linked & ~self._is_strong).any() and (needs_hardening or not simulation.of_estimates):
            self._survey()
        # An instantaneous rate has its own draws of the strong links, so they matter here only to the hardening SINRs.
        self._first_links = self._is_strong if needs_hardening or transmission.cooperation else self._is_known
        self._second_links = self._is_linked if simulation.of_estimates else self._is_strong
        self._is_weak = self._is_linked & ~self._second_links
        # Otherwise an uplink receiver has one beam, whose scale cancels in its SINR.
        self._is_coupled = (
            transmission.direction is not UPLINK or transmission.optimises_power or network.combines_beams
        )
        self._rate_needs_means = self._is_coupled or self._is_weak.any()
        needs_means = needs_hardening or self._rate_needs_means
        self._means = MeanGainPass(self._clusters, self._first_links) if needs_means else None
        rate = simulation.rate
        self._instantaneous = None if rate is None else InstantaneousPass(self._clusters, self._second_links, rate)

    def _look_at_links(self) -> None:
        """Review every sector, and mark the links that it has, that its beams depend on, and that are always drawn."""
        for cluster in self._clusters:
            for sector, estimator in cluster.estimators.items():
                self._review.add_links(estimator.sector, estimator.sector.links.traces)
                if self._simulation.with_parts:
                    self._review.add_estimates(estimator.sector, estimator.served_errors())
                self._is_linked[sector, cluster.users] = True
                self._is_known[sector, cluster.known_users] = True
                self._is_strong[sector, always_drawn_users(cluster)] = True

    def _survey(self) -> None:
        """Mark the other links that are strong, by a few draws."""
        target = self._simulation.target
        draws = np.full(len(self._network.beam_groups), _SURVEY_DRAWS)
        rough = MeanGainPass(self._clusters, self._is_strong).run(draws, target.run_seed(_SURVEY_DRAWS))
        self._is_strong = self._is_strong | strong_links(self._network, rough.coupling, target.standard_error)

    def _operations(self) -> float:
        """Return the cost of one draw of the passes."""
        groups = self._network.beam_groups
        sectors = len(self._network.association.served_users)

        def per_sector(is_drawn: Bools) -> float:
            return np.count_nonzero(is_drawn & self._is_linked) / sectors

        sizes = [(len(each.sectors), len(each.users), len(known_users(each, self._network))) for each in groups]
        ports = self._network.source.size.ports
        size = DrawSize(ports, sectors, per_sector(self._is_linked), len(groups), *np.mean(sizes, axis=0))
        first = size.operations(per_sector(self._first_links), of_estimates=False)
        second = size.operations(per_sector(self._second_links), self._simulation.of_estimates)
        return first * bool(self._means) + second * bool(self._instantaneous)

    def _hardening_variances(self, means: MeanGainPass) -> Floats:
        """Return the variance of each hardening rate, in bit².

        An optimiser's powers are estimates too. The rate must be close to that of the exact optimum, and also to the
        one that these powers really give. So the larger of the two variances counts.
        """
        power = means.allocation.point.coupling.power

        def rates_of(point: OperatingPoint) -> Floats:
            at_fixed_power = point.coupling.scaled(quotient(power, point.coupling.power))
            return rate_bits(np.array([point.coupling.sinr, at_fixed_power.sinr]))

        return np.asarray(jackknife_variance(np.array(means.replicates(rates_of))).max(axis=0))

    def _settings(self) -> Settings:
        """Return the weights and the powers for the second pass, with their replicates if they are estimates."""
        network = self._network
        if self._means is None or not self._rate_needs_means:
            ones = np.ones(network.users)
            return Settings(variants_of(ones), variants_of(network.uplink_power), variants_of(0 * ones), True)
        is_weak = self._transmission.direction.by_receiver(self._is_weak[network.association.own_sector])

        def settings_of(point: OperatingPoint) -> tuple[Complexes | Floats, Floats, Floats]:
            return point.weights, point.coupling.power, np.vecdot(point.coupling.interference, is_weak)

        replicates = zip(*self._means.replicates(settings_of), strict=True)
        weights, power, weak = map(variants_of, settings_of(self._means.allocation.point), replicates)
        return Settings(weights, power, weak, self._transmission.scaling == "per_draw")

    def _run(self, draws_of_parts: Integers, seed: int) -> tuple[None, Floats]:
        """Do one run of `simulate_parts`. The parts are the processors, or the whole network if it is coupled."""
        draws = np.broadcast_to(draws_of_parts, len(self._network.beam_groups))
        denominators: Floats = np.ones(self._network.users)
        if self._means is not None:
            denominators = self._means.run(draws, seed).coupling.interference_plus_noise
        self._review.check_precision(denominators, _TOLERANCE)
        if self._instantaneous is not None:
            self._instantaneous.run(self._settings(), draws, seed)
            variances = self._instantaneous.variance
        else:
            assert self._means is not None
            variances = self._hardening_variances(self._means)
        if self._is_coupled:
            return None, variances[None]
        return None, variances * (np.arange(len(draws))[:, None] == self._network.group_of_user)

    def rates(self) -> NetworkRates:
        target = self._simulation.target
        if self._instantaneous is not None:
            target = target._replace(margin=_INSTANTANEOUS_MARGIN)
        part_count = 1 if self._is_coupled else len(self._network.beam_groups)
        operations = np.full(part_count, self._operations() / part_count)
        fewest = FEWEST_HARDENING_DRAWS if self._simulation.needs_hardening(self._transmission) else 0
        _, achieved = simulate_parts(target, operations, self._run, fewest=fewest)
        parts, power = None, self._network.uplink_power
        if self._means is not None:
            coupling = self._means.allocation.point.coupling
            parts, power = coupling.parts(self._network.association.own_sector), coupling.power
        sinr = sinr_of(self._instantaneous.bits) if self._instantaneous else coupling.sinr
        return replace(self._review.rates_of(sinr, parts, power), achieved=achieved)
