"""The rates of any scheme, simulated to a target standard error.

A run has two passes with independent draws. The first finds the mean gains, and from them the weights, the powers and
the hardening bound. The second averages an instantaneous rate. A pass that the answer does not need is left out.

The parts of `core.numerics.stopping` are the processors of the first pass, and then the users of the second.
"""

from dataclasses import dataclass, replace

import numpy as np

from core.lazy import lazy
from core.numerics.arrays import Bools, Complexes, Floats, Integers, quotient, squared
from core.numerics.stopping import ErrorTarget, simulate_parts
from core.system.coupling import Coupling
from core.system.directions import UPLINK
from core.system.evaluate.diagnostics import NetworkDiagnostics, NetworkRates
from core.system.evaluate.joint.attribution import beam_shares, in_proportion, sinr_terms, variances_from_scales
from core.system.evaluate.joint.instantaneous import InstantaneousRate, Settings, variants_of
from core.system.evaluate.joint.link_choice import chosen_links
from core.system.evaluate.joint.moments import jackknife_variance
from core.system.evaluate.joint.network_clusters import NetworkClusters
from core.system.evaluate.joint.operations import DrawSize
from core.system.evaluate.joint.passes import InstantaneousPass, MeanGainPass
from core.system.evaluate.simulation import FEWEST_HARDENING_DRAWS
from core.system.gains import rate_bits, sinr_of
from core.system.network import Network, Transmission
from core.system.operating_point import OperatingPoint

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
        if self.rate is None:
            return _HardeningRuns(network, self).rates()
        return _InstantaneousRuns(network, self, self.rate).rates()


class _Runs:
    """What the runs of every kind of rate share: the clusters, their links and their diagnostics."""

    def __init__(self, network: Network, simulation: JointSimulation) -> None:
        self._network, self._simulation = network, simulation
        self._transmission = network.transmission
        self._clusters = NetworkClusters(network, simulation.of_estimates)
        self._diagnostics = NetworkDiagnostics(network)
        for cluster in self._clusters:
            for estimator in cluster.estimators.values():
                self._diagnostics.add_links(estimator.sector, estimator.sector.links.traces)
                if simulation.with_parts:
                    self._diagnostics.add_estimates(estimator.sector, estimator.served_errors())
        allows_weak = simulation.needs_hardening(self._transmission) or not simulation.of_estimates
        self._links = chosen_links(self._clusters, simulation.target, allows_weak)
        self._size = DrawSize.of(network, self._links.linked)
        self._is_uplink = self._transmission.direction is UPLINK
        self._beam_shares = beam_shares(network)

    def _operations(self, is_drawn: Bools, of_estimates: bool, parts: int) -> Floats:
        """Return the cost of one draw of a pass, spread evenly over its `parts`."""
        heard = np.count_nonzero(is_drawn) / self._size.sectors
        return np.full(parts, self._size.operations(heard, of_estimates) / parts)


class _HardeningRuns(_Runs):
    def __init__(self, network: Network, simulation: JointSimulation) -> None:
        super().__init__(network, simulation)
        self._means = MeanGainPass(self._clusters, self._links.strong)

    def _variances_at_fixed_powers(self, coupling: Coupling) -> Floats:
        """Return each processor's part in the variance of each rate. Shape (processors, users)."""

        def summary(point: OperatingPoint) -> tuple[Floats, Floats]:
            terms = np.zeros(1) if self._is_uplink else self._beam_shares @ sinr_terms(coupling, point.coupling)
            return rate_bits(point.coupling.sinr), terms

        rates, terms = map(np.array, zip(*self._means.replicates(summary), strict=True))
        return in_proportion(terms.var(axis=0), self._beam_shares) * jackknife_variance(rates)

    def _variances_under_optimiser(self, coupling: Coupling) -> Floats:
        """Return the variance of each rate, to which any processor may add through the powers. Shape (1, users).

        Those powers are estimates too. A rate must be close to that of the exact optimum, and also to the one that
        these powers really give. So the larger of the two variances counts.
        """

        def both_rates(point: OperatingPoint) -> Floats:
            at_these_powers = point.coupling.scaled(quotient(coupling.transmit_power, point.coupling.transmit_power))
            return rate_bits(np.array([point.coupling.sinr, at_these_powers.sinr]))

        return np.asarray(jackknife_variance(np.array(self._means.replicates(both_rates))).max(axis=0, keepdims=True))

    def _run(self, draws: Integers, seed: int) -> tuple[Coupling, Floats]:
        """Do one run of `simulate_parts`. Under an optimiser, all the processors are one part."""
        coupling = self._means.run(draws, seed).coupling
        self._diagnostics.check_precision(coupling.interference_plus_noise, _TOLERANCE)
        if self._transmission.optimises_power:
            return coupling, self._variances_under_optimiser(coupling)
        return coupling, self._variances_at_fixed_powers(coupling)

    def rates(self) -> NetworkRates:
        groups = self._network.beam_groups
        part_count = 1 if self._transmission.optimises_power else len(groups)
        operations = self._operations(self._links.strong, False, part_count)
        is_shared = any(len(group.sectors) > 1 for group in groups)
        target = self._simulation.target
        coupling, achieved = simulate_parts(
            target, operations, self._run, fewest=FEWEST_HARDENING_DRAWS, is_shared=is_shared
        )
        parts = coupling.parts(self._network.association.own_sector)
        return replace(self._diagnostics.rates_of(coupling.sinr, parts, coupling.transmit_power), achieved=achieved)


class _InstantaneousRuns(_Runs):
    def __init__(self, network: Network, simulation: JointSimulation, rate: InstantaneousRate) -> None:
        super().__init__(network, simulation)
        self._rate = rate
        self._means = MeanGainPass(self._clusters, self._first_links)
        self._instantaneous = InstantaneousPass(self._clusters, self._second_links, rate)
        self._user_draws: Integers = np.zeros(network.users, int)

    @lazy
    def _first_links(self) -> Bools:
        """The links that the first pass draws. For the beams' powers and the weak links alone, it needs none."""
        needs_channels = self._simulation.needs_hardening(self._transmission) or self._links.survey is None
        return self._links.strong if needs_channels else np.zeros_like(self._links.strong)

    @property
    def _second_links(self) -> Bools:
        """The links that the second pass draws. A rate of the estimates has no weak links."""
        return self._links.linked if self._rate.of_estimates else self._links.strong

    @property
    def _weak_links(self) -> Bools:
        return self._links.linked & ~self._second_links

    @property
    def _is_tied(self) -> bool:
        """Whether an optimiser, or the weights of several beams, tie each user's settings to many processors."""
        return self._transmission.optimises_power or self._network.combines_beams

    @property
    def _has_estimated_settings(self) -> bool:
        """Whether the second pass needs the first. In the uplink, the scale of a user's only beam cancels."""
        return not self._is_uplink or self._is_tied or bool(self._weak_links.any())

    @lazy
    def _first_parts(self) -> int:
        """The first pass has no parts if it is left out, one if its processors are tied, and else one for each."""
        if not (self._has_estimated_settings or self._simulation.needs_hardening(self._transmission)):
            return 0
        return 1 if self._is_tied else len(self._network.beam_groups)

    def _settings(self) -> Settings:
        """Return the weights and the powers for the second pass, with their replicates if they are estimates."""
        network = self._network
        if not self._has_estimated_settings:
            ones = np.ones(network.users)
            return Settings(variants_of(ones), variants_of(network.uplink_power), variants_of(0 * ones), True)
        is_weak = self._transmission.direction.by_receiver(self._weak_links[network.association.own_sector])

        def settings_of(point: OperatingPoint) -> tuple[Complexes | Floats, Floats, Floats]:
            return point.weights, point.coupling.transmit_power, np.vecdot(point.coupling.interference, is_weak)

        replicates = zip(*self._means.replicates(settings_of), strict=True)
        weights, power, weak = map(variants_of, settings_of(self._means.allocation.point), replicates)
        return Settings(weights, power, weak, self._transmission.scaling == "per_draw")

    def _shares_of_first_parts(self, settings: Settings) -> Floats:
        """Return the shares of the first pass's parts in the variance that the `settings` give each rate."""
        if self._is_tied or not self._first_parts:
            return np.ones((self._first_parts, self._network.users))
        if self._is_uplink:
            return self._beam_shares
        scales = (
            squared(settings.weights[:, 0])[..., np.argsort(self._network.beam_users)] * settings.transmit_power[:, 0]
        )
        coupling = self._links.survey or self._means.allocation.point.coupling
        by_user = variances_from_scales(coupling, quotient(scales[1], scales[0]).var(axis=0))
        return in_proportion(self._beam_shares @ by_user, self._beam_shares)

    def _run_first_pass(self, draws: Integers, seed: int) -> None:
        denominators: Floats = np.ones(self._network.users)
        if self._first_parts:
            point = self._means.run(draws, seed)
            denominators = (self._links.survey or point.coupling).interference_plus_noise
        self._diagnostics.check_precision(denominators, _TOLERANCE)

    def _run(self, draws: Integers, seed: int) -> tuple[None, Floats]:
        """Do one run of `simulate_parts`. A user whose settings are improved draws again, even if it needs no more."""
        first, second = np.split(draws, [self._first_parts])
        if self._simulation.with_parts:  # the parts of the SINR get as many draws as the least sure rate
            first = np.maximum(first, second.max()) * (first > 0)
        self._run_first_pass(first, seed)
        self._user_draws = np.maximum(self._user_draws, second)
        rates = self._instantaneous
        is_unmet = rates.sampling_variance + rates.settings_variance > self._simulation.target.standard_error**2
        is_outdated = first.any() & (is_unmet | self._transmission.optimises_power)
        settings = self._settings()
        rates.run(settings, self._user_draws * ((second > 0) | is_outdated), seed)
        of_first_parts = self._shares_of_first_parts(settings) * rates.settings_variance
        return None, np.vstack([of_first_parts, np.diag(rates.sampling_variance)])

    def rates(self) -> NetworkRates:
        network, simulation = self._network, self._simulation
        operations = self._operations(self._second_links, simulation.of_estimates, network.users)
        if self._first_parts:
            operations = np.append(self._operations(self._first_links, False, self._first_parts), operations)
        _, achieved = simulate_parts(simulation.target, operations, self._run, is_shared=True)
        parts, power = None, network.uplink_power
        if self._first_parts:
            coupling = self._means.allocation.point.coupling
            power = coupling.transmit_power
            parts = coupling.parts(network.association.own_sector) if simulation.with_parts else None
        return replace(self._diagnostics.rates_of(sinr_of(self._instantaneous.bits), parts, power), achieved=achieved)
