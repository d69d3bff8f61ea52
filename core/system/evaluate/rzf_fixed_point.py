"""The deterministic equivalent of each user's SINR under regularised zero forcing.

Theorem 2 of Wagner, Couillet, Debbah and Slock, for the precoder G ∝ (Ĥ Ĥᴴ + ζ N I)⁻¹ Ĥ diag(√p). With the traces
e, v and B at loads 1 / (N (1 + e_j)), and J_jk = B_jk / (N (1 + e_k)²):

    Ψ = Σ_j p_j e′_j / (N (1 + e_j)²)             e′ = (I - J)⁻¹ v
    Υ_k = Σ_(j≠k) p_j E_jk / (N (1 + e_j)²)       E = (I - J)⁻¹ B
    SINR_k = p_k (1 - τ_k²) e_k² / (Υ_k (1 + τ_k² e_k (2 + e_k)) + Ψ (1 + e_k)²)
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize_scalar

from core.errors import BeyondPrecision
from core.numerics.arrays import TINY, Floats
from core.system.evaluate.bias import SinrTerms, rzf_bias
from core.system.evaluate.rzf_traces import Traces, TraceSource
from core.system.evaluate.rzf_users import Downlink

TOLERANCE = 1e-6
LOWEST_REGULARIZATION, HIGHEST_REGULARIZATION = 1e-9, 1e9


@dataclass(frozen=True)
class RzfSolution:
    regularization: float
    sinr: Floats
    fixed_point: Floats
    bias: Floats
    """About how far each user's rate is from the ergodic one, in bits."""

    @property
    def rates(self) -> Floats:
        """In bits."""
        return np.log1p(self.sinr) / math.log(2)


class FixedPoint(NamedTuple):
    e: Floats
    traces: Traces
    inverse: Floats
    """(I - J)⁻¹."""
    terms: SinrTerms


def _newton_inverse(e: Floats, b: Floats, ports: int) -> Floats:
    """(I - J)⁻¹. Scaled by 1 + e, that matrix is symmetric, and positive definite from the fixed point up."""
    scale = (1 + e)[:, None]
    symmetric = np.eye(len(e)) - b / scale / scale.T / ports
    try:
        np.linalg.cholesky(symmetric)
        return np.asarray(np.linalg.inv(symmetric) * scale / scale.T)
    except np.linalg.LinAlgError:
        raise BeyondPrecision("the Jacobian is singular to rounding") from None


def _sinr(link: Downlink, e: Floats, traces: Traces, ports: int) -> SinrTerms:
    inverse = _newton_inverse(e, traces.b, ports)
    power = link.power / link.power.max()
    weight = power / (1 + e) ** 2 / ports
    coupling = inverse @ traces.b
    own_coupling = coupling.diagonal().copy()
    np.fill_diagonal(coupling, 0)
    error, gain = link.csi_error**2, traces.e
    interference = weight @ coupling * (1 + error * gain * (2 + gain))
    noise = interference + weight @ inverse @ traces.v * (1 + gain) ** 2
    signal = power * (1 - error) * gain
    sinr = np.divide(signal, noise, out=np.zeros(len(e)), where=signal != 0) * gain
    beam_power = weight * (inverse @ traces.v)
    each_beam = weight[:, None] * coupling
    return SinrTerms(
        sinr,
        gain,
        interference / noise,
        (weight @ coupling) ** 2 / (each_beam**2).sum(axis=0),
        ports * gain**2 / traces.b.diagonal(),
        ports * gain**2 / own_coupling,
        beam_power / beam_power.sum(),
        error,
    )


def _solve(link: Downlink, source: TraceSource, regularization: float, start: Floats | None) -> FixedPoint:
    """Newton's method from above, where the concave map makes it fall monotonically."""
    ports = source.ports
    e = source.mean_powers / regularization
    if start is not None:
        e = np.minimum(e, start)
    for _ in range(100):
        traces, errors = source.evaluate(1 / (ports * (1 + e)), regularization)
        inverse = _newton_inverse(e, traces.b, ports)
        step, doubt = inverse @ (e - traces.e), np.abs(inverse @ errors.e)
        if (np.abs(step) <= 1e-9 * (1 + e) + doubt).all():
            break
        if (step < 0.5 * e).all():
            e = e - step
        else:  # the same step as a sum of positive terms, since e may fall by many orders of magnitude
            e = np.maximum(inverse @ (traces.b @ (1 / (1 + e) ** 2) / ports + regularization * traces.v), 0)
    else:
        raise BeyondPrecision("Newton's method did not converge")
    terms = _sinr(link, e, traces, ports)
    sinr = terms.sinr
    shaken = _sinr(link, e, Traces(traces.e, traces.v + errors.v, traces.b + errors.b()), ports).sinr
    shaken_v = _sinr(link, e, Traces(traces.e, traces.v + errors.v, traces.b), ports).sinr
    drift = ((np.abs(step) + doubt) / (1 + e)).max() + (errors.e / np.maximum(np.abs(traces.e), TINY)).max()
    moved = np.maximum(np.abs(shaken - sinr), np.abs(shaken_v - sinr))
    if not (moved + drift * sinr <= TOLERANCE * sinr).all() or drift > TOLERANCE:
        raise BeyondPrecision("rounding moves the SINR too far")
    return FixedPoint(e, traces, inverse, terms)


def fixed_point(link: Downlink, regularization: float, start: Floats | None = None) -> FixedPoint:
    """Good enough for each SINR to `TOLERANCE`, or a refusal. `start` is an upper bound on e, if one is known."""
    for source in link.trace_sources():
        try:
            with np.errstate(all="ignore"):
                return _solve(link, source, regularization, start)
        except BeyondPrecision:
            continue
    raise BeyondPrecision(
        f"double precision cannot give the SINR to {TOLERANCE:g} at regularization {regularization:g}: the correlation "
        "matrices are singular or fully loaded and SNR / regularization is too high; raise the regularization or "
        "lower the SNR"
    )


def rzf_sinr(link: Downlink, regularization: float, start: Floats | None = None) -> RzfSolution:
    found = fixed_point(link, regularization, start)
    return RzfSolution(regularization, found.terms.sinr, found.e, rzf_bias(found.terms))


def best_rzf(link: Downlink, typical: float) -> RzfSolution:
    """The regularisation of the highest sum rate: a scan by decades from `typical`, then Brent's method at the best."""
    solved: dict[float, RzfSolution] = {}

    def loss(decade: float) -> float:
        if decade not in solved:
            zeta = 10**decade
            # e falls with ζ while ζ e rises, so every solution found so far bounds this one from above.
            bounds = [1.001 * known.fixed_point * max(1, known.regularization / zeta) for known in solved.values()]
            solved[decade] = rzf_sinr(link, zeta, np.min(bounds, axis=0) if bounds else None)
        return -float(solved[decade].rates.sum())

    low, high = math.log10(LOWEST_REGULARIZATION), math.log10(HIGHEST_REGULARIZATION)
    lowest = math.log10(typical)
    for decade in [*np.arange(lowest + 1, high), high]:
        loss(float(decade))
    loss(lowest)
    while lowest > low and (lowest > math.log10(typical) - 1.5 or min(solved, key=loss) == lowest):
        was_best = min(solved, key=loss) == lowest
        try:
            loss(lowest := max(low, lowest - 1))
        except BeyondPrecision:
            if was_best and abs(loss(min(solved)) / loss(sorted(solved)[1]) - 1) > TOLERANCE:
                raise
            break
    best = min(solved, key=loss)
    span = (max(best - 1, min(solved)), min(best + 1, high))
    minimize_scalar(lambda decade: loss(float(decade)), bounds=span, method="bounded", options={"xatol": 1e-4})
    return solved[min(solved, key=loss)]
