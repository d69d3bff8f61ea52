"""The deterministic equivalent of one sector's effective gains. For MR without LOS components it is exact.

For RZF, the resolvent T, the fixed point e and its Jacobian J are those of `rzf_fixed_point`, with the covariances Φ
of the estimates for Θ. For MR, T = I, e = 0 and J = 0, which stands for v = ĥ / N; the scales q cancel that factor.
Beam i puts the mean power leak_i(D) into a channel of covariance D that is independent of the estimates:

    leak_i(D) = [(I - J)⁻¹ (tr(T Φ_j T D))_j]_i / (N² (1 + e_i)²)

A channel that is contained in the estimate of beam p has the cross-covariance X = E[h ĥ_pᴴ]. From that beam it also
gets the coherent power |c|². RZF suppresses the same part of the channel in all the beams:

    c = tr(Xᴴ T) / (N (1 + e_p))        D = Θ - c X - c̄ Xᴴ + |c|² Φ_p for RZF, and D = Θ for MR

If RZF weights the estimates by the uplink powers, each ĥ_i stands for √p_i ĥ_i, and ζ = 1 / N.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.sparse.linalg import LinearOperator

from core.chunks import checkpoint
from core.errors import errors_at
from core.numerics.arrays import Complexes, Floats, adjoint, diagonal_means, quotient, squared, trace_products
from core.numerics.factors import Factors
from core.parallel import MIN_HEAVY_PORTS, in_parallel
from core.system.beamforming import MaximumRatio, RegularizedZeroForcing
from core.system.evaluate.rzf_fixed_point import fixed_point, rough_fixed_point
from core.system.evaluate.rzf_traces import RzfUsers
from core.system.gains import EffectiveGains, SectorPowers
from core.system.network import Beamformer, Network, ServingSector


class LargeSystemLimit(NamedTuple):
    """What a beamformer becomes for many ports. Vectors have the shape (beams,), and matrices (beams, beams)."""

    resolvent: Complexes
    """The resolvent T has the shape (ports, ports)."""
    e: Floats
    inverse: Floats
    """This is the inverse of I - J."""
    cross_traces: Floats
    """Entry (j, k) is the trace tr(Φ_j T Φ_k T)."""
    mean_gain: Floats
    """This is the mean gain E[ĥ_iᴴ v_i] of each beam along its own estimate."""
    free_dimensions: Floats
    """The effective rank of each user's channel, less what nulling the other users takes."""
    nulls_interference: bool


def has_equivalent(beamformer: Beamformer) -> bool:
    return isinstance(beamformer, MaximumRatio | RegularizedZeroForcing)


def is_exact(sector: ServingSector) -> bool:
    """Return whether the equivalent is the true value, as it is for MR from estimates that are Gaussian."""
    estimates_los = sector.links.has_los[sector.estimation.beam_of_link >= 0].any()
    return isinstance(sector.transmission.beamformer, MaximumRatio) and not estimates_los


def _mr_limit(covariances: Complexes) -> LargeSystemLimit:
    beams, ports, _ = covariances.shape
    identity = np.eye(ports, dtype=complex)
    traces = trace_products(covariances, covariances)
    gain = diagonal_means(covariances)
    return LargeSystemLimit(identity, np.zeros(beams), np.eye(beams), traces, gain, np.full(beams, np.inf), False)


def _rzf_limit(factors: Factors, covariances: Complexes, regularization: float) -> LargeSystemLimit:
    beams, ports, _ = covariances.shape
    users = RzfUsers(factors, snr=np.ones(beams), power=np.ones(beams), csi_error=np.zeros(beams))
    with errors_at("regularization"):
        e, traces, inverse, terms = fixed_point(users, regularization, rough_fixed_point(covariances, regularization))
    load: Complexes = np.tensordot(1 / (ports * (1 + e)), covariances, axes=1)
    load += regularization * np.eye(ports)
    return LargeSystemLimit(np.linalg.inv(load), e, inverse, ports * traces.b, e / (1 + e), terms.free_dimensions, True)


class SectorEquivalent:
    """The equivalent of a `sector` whose beamformer is MR or RZF."""

    def __init__(self, sector: ServingSector) -> None:
        self.links = sector.links
        self.estimation = sector.estimation
        beamformer = sector.transmission.beamformer
        weights: Floats = np.ones(len(sector.beam_users))
        regularization = None
        if isinstance(beamformer, RegularizedZeroForcing):
            regularization = beamformer.regularization_in(sector)
            if regularization is None:
                weights, regularization = sector.uplink_power[sector.beam_users], 1 / self.links.ports
        self._amplitudes = np.sqrt(weights)
        self._quality = quotient(self.estimation.csi_quality, self._amplitudes)  # h = quality · ĥ + an error
        weighted = Factors(self.estimation.factors.scaled(weights), weights * self.estimation.factors.error_bound)
        factors = weighted.values.mT
        self._covariances = factors @ adjoint(factors)  # each Φ
        if regularization is None:
            self.limit = _mr_limit(self._covariances)
        else:
            self.limit = _rzf_limit(weighted, self._covariances, regularization)
        halves = self.limit.resolvent @ factors
        self._filtered = halves @ adjoint(halves)  # each T Φ T, from factors, so that a null space stays null
        # leak_i(D) is row i of this matrix times the traces tr(T Φ_j T D).
        self._leak_weights = self.limit.inverse / (self.links.ports * (1 + self.limit.e[:, None])) ** 2

    def gains(self, as_matrix: bool = False) -> EffectiveGains:
        """Return the effective gains. Their `interference` is an operator, unless `as_matrix` is set."""
        among_served = self._leaks_to_served_users()
        variance = among_served.diagonal().copy()
        np.fill_diagonal(among_served, 0)

        def interference(scales: Floats) -> Floats:
            powers = self._powers_at_other_users(scales)
            powers[self.estimation.served_links] = among_served @ scales
            return powers

        shape = len(self.links.users), len(variance)
        operator = LinearOperator(shape, lambda scales: interference(scales.reshape(-1, 1)), dtype=float)
        beam_power = self._leak_weights @ self._filtered.trace(axis1=1, axis2=2).real
        own = beam_power, self._quality * self.limit.mean_gain, variance
        return EffectiveGains(*own, interference(np.eye(len(variance))) if as_matrix else operator)

    def _leaks_to_served_users(self) -> Floats:
        """Return leak_i(D_k), with the users k as rows. Their D is C + quality² Φ / (1 + e)², where nothing cancels."""
        of_errors = np.maximum(trace_products(self._filtered, self.estimation.error_covariances), 0)
        of_estimates = self.limit.cross_traces * (self._quality / (1 + self.limit.e)) ** 2
        return np.asarray(self._leak_weights @ (of_errors + of_estimates)).T

    def _powers_at_other_users(self, scales: Floats) -> Floats:
        """Return the power at each link for each column of `scales` q. Shape (links, columns).

        Σ q_i leak_i(D) is tr(M D), with one matrix M for each column.
        """
        radiated = np.tensordot(scales.T @ self._leak_weights, self._filtered, axes=1)  # each M
        leak = self.links.powers_from(radiated)
        coherent = np.zeros(leak.shape)
        copilot = self.estimation.copilot_links
        if self.estimation.filters is not None and len(copilot):
            beam = self.estimation.beam_of_link[copilot]
            filters = self._amplitudes[:, None, None] * adjoint(self.estimation.filters)  # Q⁻¹ Θ_p, so X = Θ · filter
            c = self._copilot_traces(filters, self.limit.resolvent).conj()
            c /= self.links.ports * (1 + self.limit.e[beam])
            coherent[copilot] = scales[beam] * squared(c)[:, None]
            if self.limit.nulls_interference:
                of_estimate = trace_products(self._covariances, radiated)[beam]
                cross = np.column_stack([self._copilot_traces(filters, each) for each in radiated])
                leak[copilot] += squared(c)[:, None] * of_estimate - 2 * (c[:, None] * cross).real
        return coherent + np.maximum(leak, 0)

    def _copilot_traces(self, filters: Complexes, matrix: Complexes) -> Complexes:
        """Return tr(X · `matrix`) of each co-pilot link."""
        checkpoint()
        copilot = self.estimation.copilot_links
        return self.links.traces_with(filters @ matrix)[copilot, self.estimation.beam_of_link[copilot]]


class SectorFormula(NamedTuple):
    """One sector with its deterministic equivalent. For a sector that sends nothing, the other fields are None."""

    sector: ServingSector
    gains: EffectiveGains | None = None
    limit: LargeSystemLimit | None = None
    powers: SectorPowers | None = None
    """If the sectors act alone, this is what the users receive. It takes the place of `gains`."""

    @classmethod
    def of(cls, sector: ServingSector) -> "SectorFormula":
        if not sector.transmits:
            return cls(sector)
        equivalent = SectorEquivalent(sector)
        if sector.transmission.sectors_act_alone:
            return cls(sector, None, equivalent.limit, equivalent.gains().downlink_powers(sector))
        return cls(sector, equivalent.gains(as_matrix=True), equivalent.limit)


def sector_formulas(network: Network) -> Iterator[SectorFormula]:
    return in_parallel(SectorFormula.of, network.serving_sectors(), network.source.size.ports >= MIN_HEAVY_PORTS)
