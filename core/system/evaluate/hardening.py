"""The three evaluators of the hardening bound. Each passes over the sectors, and sums what the users receive."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from core.errors import BeyondPrecision, InputError
from core.numerics.arrays import EPSILON, Floats, diagonal_means
from core.numerics.sampling import FixedDraws
from core.numerics.stopping import ErrorTarget
from core.system.evaluate.bias import hardening_bias, los_fades_warnings
from core.system.evaluate.equivalent import SectorEquivalent, has_equivalent
from core.system.evaluate.evaluator import Rates
from core.system.evaluate.monte_carlo import NetworkDraws
from core.system.evaluate.simulation import NetworkSimulation
from core.system.gains import ReceivedPowers, SectorPowers
from core.system.network import Network, ServingSector
from core.warnings import ResultWarning, likely_biased

_TOLERANCE = 1e-5
"""The answer is refused if rounding may be worth more than this share of a user's interference plus noise."""

_MOST_WARNINGS = 100
"""This many warnings are kept of one sector's links. An answer shows only the first few."""

_OnSector = Callable[[ServingSector, SectorPowers], None]


@dataclass(frozen=True, eq=False, kw_only=True)
class HardeningRates(Rates):
    powers: ReceivedPowers
    estimation_error: Floats
    """The normalised mean squared error of each user's channel estimate. Shape (users,)."""


class _NetworkEquivalent:
    """The deterministic equivalent of the whole network, found in one pass over its sectors.

    A simulation needs the same links, so each sector that transmits is also handed to `on_sector`, with its powers.
    Only the equivalent of MR or RZF may be the answer.
    """

    def __init__(self, network: Network, on_sector: _OnSector, is_answer: bool = True) -> None:
        if is_answer and not has_equivalent(network.transmission.beamformer):
            raise InputError("this precoder has no formula; send simulate", "precoder")
        self.powers = ReceivedPowers(network.association)
        self._link_warnings: list[ResultWarning] = []
        users = len(network.association.own_sector)
        self._nmse, self._free_dimensions = np.ones((2, users))
        self._rounding, self._fixed_point = np.zeros((2, users))
        self._has_los = np.zeros(users, bool)
        for sector in network.serving_sectors():
            self._link_warnings += sector.links.stack.all_warnings[:_MOST_WARNINGS]
            if len(sector.served_links):
                self._nmse[sector.links.users[sector.served_links]] = sector.estimation.nmse
            if sector.power.any():
                on_sector(sector, self._add(sector))
        self.check_precision(self.powers)

    def check_precision(self, powers: ReceivedPowers) -> None:
        if (lost := ~(self._rounding <= _TOLERANCE * powers.interference_plus_noise)).any():
            message = "the interference here depends on digits that double precision does not hold; lower the SNR"
            raise BeyondPrecision(message, f"users.{lost.argmax()}")

    def _add(self, sector: ServingSector) -> SectorPowers:
        links = sector.links
        equivalent = SectorEquivalent(sector)
        powers = equivalent.gains().downlink_powers(sector)
        self.powers.add_sector(powers)
        self._fixed_point[powers.served_users] = equivalent.limit.e
        self._free_dimensions[powers.served_users] = equivalent.limit.free_dimensions
        self._has_los[powers.served_users] = links.has_los[sector.served_links]
        rounded = links.traces.copy()  # of a served user's channel, only the estimation error is a rounded matrix
        rounded[sector.served_links] = links.ports * diagonal_means(sector.estimation.error_covariances)
        self._rounding[links.users] += EPSILON * rounded
        return powers

    def rates_of(self, powers: ReceivedPowers) -> HardeningRates:
        warnings = tuple(self._link_warnings)
        return HardeningRates(sinr=powers.sinr, powers=powers, estimation_error=self._nmse, warnings=warnings)

    def formula_rates(self) -> HardeningRates:
        rates = self.rates_of(self.powers)
        uncertain_share = self.powers.gain_uncertainty / self.powers.interference_plus_noise
        bias = hardening_bias(rates.sinr, uncertain_share, self._fixed_point, self._free_dimensions)
        warnings = rates.warnings + los_fades_warnings(self._has_los)
        return replace(rates, warnings=warnings, biased_users=likely_biased(bias, rates.bits))


class HardeningFormula:
    """This evaluator takes the effective gains from their deterministic equivalent."""

    def rates(self, network: Network) -> HardeningRates:
        return _NetworkEquivalent(network, lambda sector, powers: None).formula_rates()


@dataclass(frozen=True)
class HardeningMonteCarlo:
    """This evaluator gives the formula, and beside it three rates from a fixed number of draws of every link."""

    draws: FixedDraws

    def rates(self, network: Network) -> HardeningRates:
        draws = NetworkDraws(len(network.association.own_sector), self.draws)
        equivalent = _NetworkEquivalent(network, lambda sector, _: draws.add_sector(sector))
        return replace(equivalent.formula_rates(), monte_carlo=draws.rates())


@dataclass(frozen=True)
class HardeningSimulation:
    """This evaluator simulates the effective gains to a target.

    The formula runs first. It tells which co-pilot links are weak, it refuses what double precision cannot give, and
    where it is exact it is the answer.
    """

    target: ErrorTarget

    def rates(self, network: Network) -> HardeningRates:
        simulation = NetworkSimulation(network, self.target)
        equivalent = _NetworkEquivalent(network, simulation.add_sector, is_answer=False)
        received, achieved = simulation.run(equivalent.powers)
        if not has_equivalent(network.transmission.beamformer):
            equivalent.check_precision(received)
        return replace(equivalent.rates_of(received), achieved=achieved)
