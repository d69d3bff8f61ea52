"""What an evaluator of a network gathers beside the rates: warnings, estimation errors, and the effect of rounding."""

from dataclasses import dataclass, replace

import numpy as np

from core.errors import BeyondPrecision
from core.numerics.arrays import EPSILON, Floats, Integers, diagonal_means
from core.system.evaluate.bias import hardening_bias, los_fades_warnings
from core.system.evaluate.equivalent import LargeSystemLimit
from core.system.evaluate.evaluator import Rates
from core.system.gains import SinrParts
from core.system.network import Network, ServingSector
from core.warnings import ResultWarning, likely_biased

_MOST_WARNINGS = 100
"""This many warnings are kept of one sector's links. An answer shows only the first few."""

_FORMULA_TOLERANCE = 1e-5
"""A formula is refused if rounding may be worth more than this share of a user's interference plus noise."""


@dataclass(frozen=True, eq=False, kw_only=True)
class NetworkRates(Rates):
    """Each array has the shape (users,)."""

    parts: SinrParts | None
    """The parts of the hardening SINR. A simulation of another rate finds them only if it is asked to."""
    estimation_error: Floats
    """The normalised mean squared error of each user's channel estimates. It is valid together with `parts`."""
    transmit_power: Floats
    """The user's uplink power, or the mean power of its beams, over a sector's full power."""
    serving_count: Integers


class NetworkDiagnostics:
    """Each serving sector is added once, in order."""

    def __init__(self, network: Network) -> None:
        self._network = network
        self._warnings: list[ResultWarning] = []
        self._rounding, self._error_traces, self._traces = np.zeros((3, network.users))

    def add_links(self, sector: ServingSector, rounded_traces: Floats) -> None:
        """Add a `sector`. Each of its links has a covariance with this trace that rounding has changed."""
        self._warnings += sector.links.stack.all_warnings[:_MOST_WARNINGS]
        receivers, powers = sector.transmission.direction.received_powers(sector, rounded_traces)
        self._rounding[receivers] += EPSILON * powers

    def add_estimates(self, sector: ServingSector, error_traces: Floats) -> None:
        """Add tr C of each of a `sector`'s served links."""
        self._error_traces[sector.beam_users] += error_traces
        self._traces[sector.beam_users] += sector.links.traces[sector.served_links]

    def check_precision(self, interference_plus_noise: Floats, tolerance: float = _FORMULA_TOLERANCE) -> None:
        if (lost := ~(self._rounding <= tolerance * interference_plus_noise)).any():
            message = "the interference here depends on digits that double precision does not hold; lower the SNR"
            raise BeyondPrecision(message, f"users.{lost.argmax()}")

    def rates_of(self, sinr: Floats, parts: SinrParts | None, transmit_power: Floats) -> NetworkRates:
        nmse = np.divide(self._error_traces, self._traces, out=np.ones(len(sinr)), where=self._traces > 0)
        return NetworkRates(
            sinr=sinr,
            parts=parts,
            estimation_error=nmse,
            transmit_power=transmit_power,
            serving_count=self._network.association.serving_counts,
            warnings=tuple(self._warnings),
        )


class FormulaDiagnostics(NetworkDiagnostics):
    """The diagnostics of a deterministic equivalent also predict its bias."""

    def __init__(self, network: Network) -> None:
        super().__init__(network)
        self._fixed_point = np.zeros(network.users)
        self._free_dimensions = np.ones(network.users)
        self._has_los = np.zeros(network.users, bool)

    def add_sector(self, sector: ServingSector, limit: LargeSystemLimit | None) -> None:
        """Add a `sector` with the `limit` of its beamformer, or with None if none of its users has any power."""
        links, served = sector.links, sector.served_links
        if len(served):
            self.add_estimates(sector, sector.estimation.nmse * links.traces[served])
        rounded = np.zeros(len(links.users))
        if limit is not None:
            self._fixed_point[sector.beam_users] = limit.e
            self._free_dimensions[sector.beam_users] = limit.free_dimensions
            self._has_los[sector.beam_users] = links.has_los[served]
            rounded[:] = links.traces  # of a served user's channel, only the estimation error is a rounded matrix
            rounded[served] = links.ports * diagonal_means(sector.estimation.error_covariances)
        self.add_links(sector, rounded)

    def bias_bits(self, parts: SinrParts) -> Floats:
        """Return how far each rate by formula is likely to be off, if the powers stay as they are."""
        uncertain_share = parts.gain_uncertainty / parts.interference_plus_noise
        return hardening_bias(parts.sinr, uncertain_share, self._fixed_point, self._free_dimensions)

    def formula_rates(self, parts: SinrParts, transmit_power: Floats, bias_bits: Floats) -> NetworkRates:
        """Return the rates by formula, with their warnings."""
        self.check_precision(parts.interference_plus_noise)
        rates = self.rates_of(parts.sinr, parts, transmit_power)
        warnings = rates.warnings + los_fades_warnings(self._has_los)
        return replace(rates, warnings=warnings, biased_users=likely_biased(bias_bits, rates.bits))
