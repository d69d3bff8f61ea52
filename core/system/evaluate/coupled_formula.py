"""The deterministic equivalent of the gains between all pairs of users, which the uplink and the optimisers need."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from core.numerics.arrays import Floats
from core.numerics.stopping import EXACT
from core.system.coupling import BeamMoments
from core.system.evaluate.diagnostics import FormulaDiagnostics, NetworkRates
from core.system.evaluate.equivalent import is_exact, sector_formulas
from core.system.evaluate.evaluator import Evaluator
from core.system.gains import EffectiveGains, rate_bits
from core.system.network import Network, ServingSector
from core.system.operating_point import PowerAllocation

_SMALL_CHANGE = 1e-3
"""This share of the bias is passed through the power control, which is right only for small changes."""


class _PairwiseEquivalent:
    """Without cooperation each user has one beam, so the beams go by the indices of their users."""

    def __init__(self, network: Network) -> None:
        self._network = network
        self.diagnostics = FormulaDiagnostics(network)
        self.is_exact = True
        spans = network.association.serves.T
        mean, variance = np.zeros((network.users, network.users), complex), np.zeros((network.users, network.users))
        moments = BeamMoments(np.arange(network.users), spans, np.zeros(spans.shape), mean, variance)
        for sector, gains, limit, _ in sector_formulas(network):
            self.diagnostics.add_sector(sector, limit)
            if gains is not None:
                self._fill_in(moments, sector, gains)
                self.is_exact &= is_exact(sector)
        self._allocation = PowerAllocation(network, moments)
        self.coupling = self._allocation.point.coupling
        self.parts = self.coupling.parts(network.association.own_sector)

    @staticmethod
    def _fill_in(moments: BeamMoments, sector: ServingSector, gains: EffectiveGains) -> None:
        """Write a sector's gains into `moments`. No other beam adds to a gain, so only an own gain needs its mean."""
        beams = sector.beam_users
        moments.sector_power[beams, sector.links.sector] = gains.beam_power
        moments.variance[np.ix_(beams, sector.links.users)] = np.asarray(gains.interference).T
        moments.variance[beams, beams] = gains.gain_variance
        moments.mean[beams, beams] = gains.mean_gain

    def bias_bits(self) -> Floats:
        """Return each rate's likely bias. An optimiser passes the bias of one user's SINR on to the others."""
        sinr, start = self.parts.sinr, self._allocation.start
        own_bias = np.nan_to_num(self.diagnostics.bias_bits(self.parts) * (1 + sinr) / sinr)  # of log₂ SINR
        moved = self._allocation.controlled(start._replace(signal=start.signal * 2 ** (_SMALL_CHANGE * own_bias)))
        return np.asarray(np.abs(rate_bits(moved.sinr) - rate_bits(sinr)) / _SMALL_CHANGE)


class CoupledFormula:
    """This evaluator gives the hardening bound by formula, in either direction and under any power control."""

    def rates(self, network: Network) -> NetworkRates:
        equivalent = _PairwiseEquivalent(network)
        return equivalent.diagnostics.formula_rates(
            equivalent.parts, equivalent.coupling.transmit_power, equivalent.bias_bits()
        )


class ExactOrSimulated(NamedTuple):
    """This evaluator gives the formula where it is exact, as for MR without LOS components, and else simulates."""

    simulation: Evaluator[NetworkRates]

    def rates(self, network: Network) -> NetworkRates:
        equivalent = _PairwiseEquivalent(network)
        if not equivalent.is_exact:
            return self.simulation.rates(network)
        diagnostics, parts = equivalent.diagnostics, equivalent.parts
        diagnostics.check_precision(parts.interference_plus_noise)
        return replace(diagnostics.rates_of(parts.sinr, parts, equivalent.coupling.transmit_power), achieved=EXACT)
