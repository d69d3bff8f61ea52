"""The three evaluators of the hardening bound. Each passes over the sectors, and sums what the users receive."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from core.errors import BeyondPrecision, InputError
from core.numerics.arrays import EPSILON, Floats, diagonal_means
from core.numerics.sampling import FixedDraws
from core.numerics.stopping import ErrorTarget
from core.parallel import MIN_HEAVY_PORTS, in_parallel
from core.system.evaluate.bias import hardening_bias, los_fades_warnings
from core.system.evaluate.equivalent import LargeSystemLimit, SectorEquivalent, has_equivalent
from core.system.evaluate.evaluator import Rates
from core.system.evaluate.monte_carlo import NetworkDraws, SectorDraws, sector_draws
from core.system.evaluate.simulation import NetworkSimulation
from core.system.gains import ReceivedPowers, SectorPowers
from core.system.network import Network, ServingSector
from core.warnings import ResultWarning, likely_biased

_TOLERANCE = 1e-5
"""The answer is refused if rounding may be worth more than this share of a user's interference plus noise."""

_MOST_WARNINGS = 100
"""This many warnings are kept of one sector's links. An answer shows only the first few."""


@dataclass(frozen=True, eq=False, kw_only=True)
class HardeningRates(Rates):
    powers: ReceivedPowers
    estimation_error: Floats
    """The normalised mean squared error of each user's channel estimate. Shape (users,)."""


class _SectorFormula(NamedTuple):
    """One sector with its deterministic equivalent. A sector that sends nothing has no `powers` and no `limit`."""

    sector: ServingSector
    nmse: Floats
    """The normalised mean squared error of each estimate. Shape (beams,)."""
    powers: SectorPowers | None = None
    limit: LargeSystemLimit | None = None

    @classmethod
    def of(cls, sector: ServingSector) -> "_SectorFormula":
        nmse = sector.estimation.nmse if len(sector.served_links) else np.zeros(0)
        if not sector.power.any():
            return cls(sector, nmse)
        equivalent = SectorEquivalent(sector)
        return cls(sector, nmse, equivalent.gains().downlink_powers(sector), equivalent.limit)


def _sector_formulas(network: Network) -> Iterator[_SectorFormula]:
    return in_parallel(_SectorFormula.of, network.serving_sectors(), network.source.size.ports >= MIN_HEAVY_PORTS)


class _NetworkEquivalent:
    """The deterministic equivalent of the whole network, to which its sectors are added in order.

    Only the equivalent of MR or RZF may be the answer.
    """

    def __init__(self, network: Network, is_answer: bool = True) -> None:
        if is_answer and not has_equivalent(network.transmission.beamformer):
            raise InputError("this precoder has no formula; send simulate", "precoder")
        self.powers = ReceivedPowers(network.association)
        self._link_warnings: list[ResultWarning] = []
        users = len(network.association.own_sector)
        self._nmse, self._free_dimensions = np.ones((2, users))
        self._rounding, self._fixed_point = np.zeros((2, users))
        self._has_los = np.zeros(users, bool)

    def add_sector(self, formula: _SectorFormula) -> None:
        sector, nmse, powers, limit = formula
        links = sector.links
        self._link_warnings += links.stack.all_warnings[:_MOST_WARNINGS]
        self._nmse[links.users[sector.served_links]] = nmse
        if powers is None or limit is None:
            return
        self.powers.add_sector(powers)
        self._fixed_point[powers.served_users] = limit.e
        self._free_dimensions[powers.served_users] = limit.free_dimensions
        self._has_los[powers.served_users] = links.has_los[sector.served_links]
        rounded = links.traces.copy()  # of a served user's channel, only the estimation error is a rounded matrix
        rounded[sector.served_links] = links.ports * diagonal_means(sector.estimation.error_covariances)
        self._rounding[links.users] += EPSILON * rounded

    def check_precision(self, powers: ReceivedPowers) -> None:
        if (lost := ~(self._rounding <= _TOLERANCE * powers.interference_plus_noise)).any():
            message = "the interference here depends on digits that double precision does not hold; lower the SNR"
            raise BeyondPrecision(message, f"users.{lost.argmax()}")

    def rates_of(self, powers: ReceivedPowers) -> HardeningRates:
        warnings = tuple(self._link_warnings)
        return HardeningRates(sinr=powers.sinr, powers=powers, estimation_error=self._nmse, warnings=warnings)

    def formula_rates(self) -> HardeningRates:
        self.check_precision(self.powers)
        rates = self.rates_of(self.powers)
        uncertain_share = self.powers.gain_uncertainty / self.powers.interference_plus_noise
        bias = hardening_bias(rates.sinr, uncertain_share, self._fixed_point, self._free_dimensions)
        warnings = rates.warnings + los_fades_warnings(self._has_los)
        return replace(rates, warnings=warnings, biased_users=likely_biased(bias, rates.bits))


class HardeningFormula:
    """This evaluator takes the effective gains from their deterministic equivalent."""

    def rates(self, network: Network) -> HardeningRates:
        equivalent = _NetworkEquivalent(network)
        for formula in _sector_formulas(network):
            equivalent.add_sector(formula)
        return equivalent.formula_rates()


@dataclass(frozen=True)
class HardeningMonteCarlo:
    """This evaluator gives the formula, and beside it three rates from a fixed number of draws of every link."""

    draws: FixedDraws

    def _evaluate(self, sector: ServingSector) -> tuple[_SectorFormula, SectorDraws | None]:
        return _SectorFormula.of(sector), sector_draws(sector, self.draws) if sector.power.any() else None

    def rates(self, network: Network) -> HardeningRates:
        equivalent = _NetworkEquivalent(network)
        draws = NetworkDraws(len(network.association.own_sector), self.draws.realizations)
        for formula, drawn in in_parallel(self._evaluate, network.serving_sectors()):
            equivalent.add_sector(formula)
            if drawn is not None:
                draws.add_sector(drawn)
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
        equivalent = _NetworkEquivalent(network, is_answer=False)
        for formula in _sector_formulas(network):
            equivalent.add_sector(formula)
            if formula.powers is not None:
                simulation.add_sector(formula.sector, formula.powers)
        equivalent.check_precision(equivalent.powers)
        received, achieved = simulation.run(equivalent.powers)
        if not has_equivalent(network.transmission.beamformer):
            equivalent.check_precision(received)
        return replace(equivalent.rates_of(received), achieved=achieved)
