"""The choice of the evaluator for a network, from its schemes and from what the caller asks for."""

from dataclasses import dataclass

from core.errors import InputError
from core.numerics.sampling import FixedDraws
from core.numerics.stopping import ErrorTarget, MonteCarloOptions
from core.system.beamforming import MaximumRatio
from core.system.evaluate.coupled_formula import CoupledFormula, ExactOrSimulated
from core.system.evaluate.diagnostics import NetworkRates
from core.system.evaluate.equivalent import has_equivalent
from core.system.evaluate.evaluator import Evaluator
from core.system.evaluate.hardening import HardeningFormula, HardeningMonteCarlo, HardeningSimulation
from core.system.evaluate.joint.instantaneous import InstantaneousRate
from core.system.evaluate.joint.simulation import JointSimulation
from core.system.network import Network, Transmission


@dataclass(frozen=True)
class NetworkEvaluator:
    """This evaluator hands each network to the quickest one that applies."""

    options: MonteCarloOptions
    implied_target: ErrorTarget
    """A network that has no formula is simulated to this target, unless the `options` have their own."""
    rate: InstantaneousRate | None = None
    """The rate that is averaged over the draws, or None for the hardening bound."""
    with_parts: bool = True
    """Whether the parts of the hardening SINR are wanted beside another rate."""

    def _has_formula(self, transmission: Transmission, shares_pilots: bool) -> bool:
        has_plain_beams = has_equivalent(transmission.beamformer) and transmission.scaling != "per_draw"
        return has_plain_beams and self.rate is None and transmission.cooperation is None and not shares_pilots

    def chosen(self, transmission: Transmission, shares_pilots: bool, must_simulate: bool) -> Evaluator[NetworkRates]:
        """Return the evaluator for a network.

        Args:
            transmission: The network's schemes.
            shares_pilots: Whether two users of one sector share a pilot.
            must_simulate: Whether to simulate even if there is a formula and the `options` do not ask for it.
        """
        has_formula = self._has_formula(transmission, shares_pilots)
        if isinstance(self.options, FixedDraws):
            if must_simulate or not (has_formula and transmission.sectors_act_alone):
                message = "needs the formula, but two users of a sector share a pilot; send simulate in its place"
                raise InputError(message, "monte_carlo")
            return HardeningMonteCarlo(self.options)
        if has_formula and self.options is None and not must_simulate:
            return HardeningFormula() if transmission.sectors_act_alone else CoupledFormula()
        target = self.options or self.implied_target
        if has_formula and transmission.sectors_act_alone:
            return HardeningSimulation(target)
        simulation = JointSimulation(target, self.rate, self.with_parts)
        may_be_exact = has_formula and isinstance(transmission.beamformer, MaximumRatio)
        return ExactOrSimulated(simulation) if may_be_exact else simulation

    def rates(self, network: Network) -> NetworkRates:
        evaluator = self.chosen(network.transmission, network.shares_pilot_within_sector, network.must_simulate)
        return evaluator.rates(network)
