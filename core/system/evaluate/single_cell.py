"""The three evaluators of the ergodic rate E[log₂(1 + SINR)] in a network of one sector, under RZF.

Each user knows its gains in every draw, and the whole precoding matrix is scaled to unit power in every draw. This is
the model of Nadeem, Kammoun, Debbah and Alouini, eqs. 47 and 51.
"""

from dataclasses import dataclass, replace

import numpy as np

from core.chunks import chunks
from core.errors import errors_at
from core.numerics.arrays import TINY, Complexes, Floats, adjoint
from core.numerics.eigen import clipped_roots
from core.numerics.factors import Factors
from core.numerics.sampling import ENTRIES_AT_ONCE, FixedDraws, complex_normal, generator, uniform_phases
from core.numerics.statistics import SampleStatistics, sample_statistics
from core.numerics.stopping import ErrorTarget, simulate_whole
from core.system.beamforming import RegularizedZeroForcing, rzf_vectors
from core.system.evaluate.bias import ergodic_bias, los_fades_warnings, small_system_warnings
from core.system.evaluate.evaluator import Rates
from core.system.evaluate.rzf_fixed_point import best_regularization, fixed_point
from core.system.evaluate.rzf_traces import RzfUsers
from core.system.evaluate.simulation import sector_operations
from core.system.gains import rate_bits, sinr_of
from core.system.network import Network
from core.warnings import likely_biased


@dataclass(frozen=True, eq=False, kw_only=True)
class CellRates(Rates):
    regularization: float
    """The ζ that was used."""


class _Cell:
    """The one sector of a network, with the fixed point of its users."""

    def __init__(self, network: Network, optimize: bool) -> None:
        (sector,) = network.serving_sectors()
        transmission = network.transmission
        assert isinstance(transmission.beamformer, RegularizedZeroForcing)
        self.links = links = sector.links
        eigens = links.eigens() if links.needs_repair else []
        self.warnings = tuple(w for eigen in eigens for w in eigen.warnings) if eigens else links.stack.all_warnings
        correlations = Factors.of(eigens) if eigens else links.stack
        self.users = RzfUsers(correlations, links.snr, transmission.power_weights, transmission.csi_error)
        zeta = transmission.beamformer.regularization_in(sector)
        assert zeta is not None
        self.zeta = zeta
        with errors_at("regularization"):
            if optimize:
                self.zeta, self.terms = best_regularization(self.users, self.zeta)
            else:
                self.terms = fixed_point(self.users, self.zeta).terms

    def formula_rates(self) -> CellRates:
        warnings = small_system_warnings(self.links.ports) + self.warnings + los_fades_warnings(self.links.has_los)
        biased = likely_biased(ergodic_bias(self.terms), rate_bits(self.terms.sinr))
        return CellRates(sinr=self.terms.sinr, regularization=self.zeta, warnings=warnings, biased_users=biased)


class _CellDraws:
    """Draws of the users' channels and of their rates. `factors` are those of the users' R."""

    def __init__(self, cell: _Cell, factors: Factors) -> None:
        self.cell = cell
        self._whole = self._fading = factors.scaled(cell.links.snr)  # (users, rank, ports)
        self._los = cell.links.los_components(np.arange(len(self._whole)))[:, None]
        if cell.links.los is not None:
            self._fading = clipped_roots(adjoint(self._whole) @ self._whole - adjoint(self._los) @ self._los)

    def _channels(self, rng: np.random.Generator, draws: int) -> tuple[Complexes, Complexes]:
        """Return h and its estimate ĥ = √(1 - τ²) h + τ · an independent channel. Shape (users, draws, ports)."""
        users, rank, _ = self._fading.shape
        channels = complex_normal(rng, users, draws, rank) @ self._fading
        if self.cell.links.los is not None:
            channels += uniform_phases(rng, users, draws, 1) * self._los
        error = self.cell.users.csi_error[:, None, None]
        if not error.any():
            return channels, channels
        independent = complex_normal(rng, users, draws, self._whole.shape[1]) @ self._whole
        return channels, np.sqrt(1 - error**2) * channels + error * independent

    def _rates(self, rng: np.random.Generator, draws: int) -> Floats:
        """Return each user's rate in bits, and then their mean. Shape (draws, users + 1)."""
        channels, estimates = self._channels(rng, draws)
        power = self.cell.users.power
        loading = self.cell.zeta * self.cell.links.ports
        precoder = rzf_vectors(np.ascontiguousarray(estimates.transpose(1, 2, 0)), loading)
        precoder *= np.sqrt(power / power.max())
        precoder /= np.maximum(np.linalg.norm(precoder, axis=(1, 2), keepdims=True), TINY)
        received = np.abs(np.ascontiguousarray(channels.conj().transpose(1, 0, 2)) @ precoder) ** 2
        signal = received.diagonal(axis1=1, axis2=2).copy()
        received[:, range(len(power)), range(len(power))] = 0
        bits = rate_bits(signal / (received.sum(axis=2) + 1))
        return np.column_stack([bits, bits.mean(axis=1)])

    def statistics(self, draws: FixedDraws, nested: bool = False) -> SampleStatistics:
        """Return the statistics of the rates. If `nested`, a longer run begins with the draws of a shorter one."""
        users, _, ports = self._whole.shape
        rng = generator(draws.seed)
        at_once = max(1, ENTRIES_AT_ONCE // (users * max(ports, users)))
        counts = (chunk.stop - chunk.start for chunk in chunks(draws.realizations, at_once))
        return sample_statistics(self._rates(rng, at_once if nested else count)[:count] for count in counts)


@dataclass(frozen=True, kw_only=True)
class CellFormula:
    """This evaluator gives the deterministic equivalent of the SINR."""

    optimize: bool = False
    """Whether ζ is replaced by the one that gives the highest sum rate by formula."""

    def rates(self, network: Network) -> CellRates:
        return _Cell(network, self.optimize).formula_rates()


@dataclass(frozen=True)
class CellMonteCarlo(CellFormula):
    """This evaluator gives the formula, and beside it the mean rates of a fixed number of draws."""

    draws: FixedDraws

    def rates(self, network: Network) -> CellRates:
        cell = _Cell(network, self.optimize)
        rates = _CellDraws(cell, cell.users.factors).statistics(self.draws)
        simulated = {"rate_bits": rates.mean, "standard_error_bits": rates.standard_error}
        return replace(cell.formula_rates(), monte_carlo=simulated)


@dataclass(frozen=True)
class CellSimulation(CellFormula):
    """This evaluator simulates the mean rates to a target. Its SINR is the one that gives the mean rate."""

    target: ErrorTarget

    def rates(self, network: Network) -> CellRates:
        cell = _Cell(network, self.optimize)
        # With Hermitian roots, the same random numbers give nearly the same channels at every downtilt.
        cell_draws = _CellDraws(cell, cell.users.factors.hermitian())

        def run(draws: FixedDraws) -> tuple[Floats, Floats]:
            rates = cell_draws.statistics(draws, nested=True)
            return rates.mean[:-1], rates.standard_error

        operations = sector_operations(cell.links.ports, len(cell.links.users), strong_links=0)
        bits, achieved = simulate_whole(self.target, operations, run)
        return CellRates(sinr=sinr_of(bits), regularization=cell.zeta, warnings=cell.warnings, achieved=achieved)
