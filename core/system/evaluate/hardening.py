"""The three evaluators of the hardening bound in a downlink whose sectors act alone, under MR or RZF.

Each passes over the sectors, and sums what the users receive. None needs the gains between all pairs of users.
"""

from dataclasses import dataclass, replace

from core.numerics.sampling import FixedDraws
from core.numerics.stopping import ErrorTarget
from core.parallel import in_parallel
from core.system.evaluate.diagnostics import FormulaDiagnostics, NetworkRates
from core.system.evaluate.equivalent import SectorFormula, sector_formulas
from core.system.evaluate.monte_carlo import NetworkDraws, SectorDraws, sector_draws
from core.system.evaluate.simulation import NetworkSimulation
from core.system.gains import ReceivedPowers
from core.system.network import Network, ServingSector


class _SummedEquivalent:
    """The deterministic equivalent of the whole network, to which its sectors are added in order."""

    def __init__(self, network: Network) -> None:
        self.powers = ReceivedPowers(network.association)
        self.diagnostics = FormulaDiagnostics(network)

    def add_sector(self, formula: SectorFormula) -> None:
        self.diagnostics.add_sector(formula.sector, formula.limit)
        if formula.powers is not None:
            self.powers.add_sector(formula.powers)

    def formula_rates(self) -> NetworkRates:
        return self.diagnostics.formula_rates(
            self.powers, self.powers.transmit_power, self.diagnostics.bias_bits(self.powers)
        )


class HardeningFormula:
    """This evaluator takes the effective gains from their deterministic equivalent."""

    def rates(self, network: Network) -> NetworkRates:
        equivalent = _SummedEquivalent(network)
        for formula in sector_formulas(network):
            equivalent.add_sector(formula)
        return equivalent.formula_rates()


@dataclass(frozen=True)
class HardeningMonteCarlo:
    """This evaluator gives the formula, and beside it three rates from a fixed number of draws of every link."""

    draws: FixedDraws

    def _evaluate(self, sector: ServingSector) -> tuple[SectorFormula, SectorDraws | None]:
        return SectorFormula.of(sector), sector_draws(sector, self.draws) if sector.transmits else None

    def rates(self, network: Network) -> NetworkRates:
        equivalent = _SummedEquivalent(network)
        draws = NetworkDraws(network.users, self.draws.realizations)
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

    def rates(self, network: Network) -> NetworkRates:
        simulation = NetworkSimulation(network, self.target)
        equivalent = _SummedEquivalent(network)
        for formula in sector_formulas(network):
            equivalent.add_sector(formula)
            if formula.powers is not None:
                simulation.add_sector(formula.sector, formula.powers)
        equivalent.diagnostics.check_precision(equivalent.powers.interference_plus_noise)
        received, achieved = simulation.run(equivalent.powers)
        return replace(
            equivalent.diagnostics.rates_of(received.sinr, received, received.transmit_power), achieved=achieved
        )
