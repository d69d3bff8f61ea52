"""The deterministic equivalent of each user's SINR under regularised zero forcing.

It is Theorem 2 of Wagner, Couillet, Debbah and Slock, for N ports and the precoder G ∝ (Ĥ Ĥᴴ + ζ N I)⁻¹ Ĥ diag(√p).
The vector e solves the fixed point

    e_k = tr(Θ_k T) / N        T = (Σ_j Θ_j / (N (1 + e_j)) + ζ I)⁻¹

With the traces v and B of `rzf_traces`, its Jacobian is J_jk = B_jk / (N (1 + e_k)²), and

    Ψ = Σ_j p_j e′_j / (N (1 + e_j)²)             e′ = (I - J)⁻¹ v
    Υ_k = Σ_(j≠k) p_j E_jk / (N (1 + e_j)²)       E = (I - J)⁻¹ B
    SINR_k = p_k (1 - τ_k²) e_k² / (Υ_k (1 + τ_k² e_k (2 + e_k)) + Ψ (1 + e_k)²)
"""

import math
from contextlib import suppress
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize_scalar

from core.errors import BeyondPrecision
from core.numerics.arrays import TINY, Complexes, Floats, diagonal_means, trace_products
from core.system.evaluate.bias import SinrTerms
from core.system.evaluate.rzf_traces import RzfUsers, TraceErrors, Traces, TraceSource
from core.system.gains import rate_bits

_TOLERANCE = 1e-6
"""The answer is refused if rounding may move a SINR by more than this share."""

_MOST_STEPS = 100

_MOST_ROUGH_STEPS = 20
"""A rough start is given up after this many steps, since the exact search does not need one."""

_LAST_ROUGH_STEP = 1e-6
"""Newton's method squares the error, so after a relative step this small the next is lost in rounding."""

_LOWEST_DECADE, _HIGHEST_DECADE = -9.0, 9.0
"""The best ζ is looked for between these powers of ten, which are the API's bounds."""


class FixedPoint(NamedTuple):
    e: Floats
    traces: Traces
    inverse: Floats
    """The matrix (I - J)⁻¹."""
    terms: SinrTerms


def _newton_inverse(e: Floats, b: Floats, ports: int) -> Floats:
    """Return (I - J)⁻¹. Scaled by 1 + e, that matrix is symmetric, and positive definite from the fixed point up."""
    scale = (1 + e)[:, None]
    symmetric = np.eye(len(e)) - b / scale / scale.T / ports
    try:
        np.linalg.cholesky(symmetric)
        return np.asarray(np.linalg.inv(symmetric) * scale / scale.T)
    except np.linalg.LinAlgError:
        raise BeyondPrecision("the Jacobian is singular to rounding") from None


def _sinr_terms(users: RzfUsers, e: Floats, traces: Traces, ports: int) -> SinrTerms:
    inverse = _newton_inverse(e, traces.b, ports)
    power = users.power / users.power.max()
    weight = power / (1 + e) ** 2 / ports
    coupling = inverse @ traces.b  # E
    own_coupling = coupling.diagonal().copy()
    np.fill_diagonal(coupling, 0)
    beam_power = weight * (inverse @ traces.v)  # Ψ is their sum
    error, gain = users.csi_error**2, traces.e
    interference = weight @ coupling * (1 + error * gain * (2 + gain))
    denominator = interference + beam_power.sum() * (1 + gain) ** 2
    signal = power * (1 - error) * gain
    return SinrTerms(
        sinr=np.divide(signal, denominator, out=np.zeros(len(e)), where=signal != 0) * gain,
        e=gain,
        interference_share=interference / denominator,
        interferers=(weight @ coupling) ** 2 / ((weight[:, None] * coupling) ** 2).sum(axis=0),
        dimensions=ports * gain**2 / traces.b.diagonal(),
        free_dimensions=ports * gain**2 / own_coupling,
        power_share=beam_power / beam_power.sum(),
        error_share=error,
    )


def _check_rounding(users: RzfUsers, point: FixedPoint, errors: TraceErrors, ports: int) -> None:
    """Refuse a fixed point whose SINRs move by more than the tolerance when the traces move by their errors."""
    e, traces, inverse, terms = point
    with_v = traces._replace(v=traces.v + errors.v)
    shaken = [_sinr_terms(users, e, each, ports).sinr for each in (with_v, with_v._replace(b=traces.b + errors.b()))]
    moved = np.abs(shaken - terms.sinr).max(axis=0)
    error_of_e = np.abs(inverse @ (e - traces.e)) + np.abs(inverse @ errors.e)
    drift = (error_of_e / (1 + e)).max() + (errors.e / np.maximum(np.abs(traces.e), TINY)).max()
    if not (moved + drift * terms.sinr <= _TOLERANCE * terms.sinr).all() or drift > _TOLERANCE:
        raise BeyondPrecision("rounding moves the SINR too far")


def _solve(users: RzfUsers, source: TraceSource, regularization: float, start: Floats | float) -> FixedPoint:
    """Run Newton's method from above, where the concave map makes it descend monotonically.

    From just below the fixed point, the first step lands above it.
    """
    ports = source.ports
    e = np.minimum(source.mean_powers / regularization, start)
    for _ in range(_MOST_STEPS):
        traces, errors = source.evaluate(1 / (ports * (1 + e)), regularization)
        inverse = _newton_inverse(e, traces.b, ports)
        step = inverse @ (e - traces.e)
        if (np.abs(step) <= 1e-9 * (1 + e) + np.abs(inverse @ errors.e)).all():
            point = FixedPoint(e, traces, inverse, _sinr_terms(users, e, traces, ports))
            _check_rounding(users, point, errors, ports)
            return point
        if (step < 0.5 * e).all():
            e = e - step
        else:  # the same step as a sum of positive terms, since e may drop by many orders of magnitude
            e = np.maximum(inverse @ (traces.b @ (1 / (1 + e) ** 2) / ports + regularization * traces.v), 0)
    raise BeyondPrecision("Newton's method did not converge")


def rough_fixed_point(covariances: Complexes, regularization: float) -> Floats | float:
    """Return nearly the fixed point e, from Newton's method on the matrices Θ of shape (users, ports, ports).

    A step is several times quicker than one from factors, but nothing bounds its rounding. So the result is only
    a start for `fixed_point`. It is infinite if the steps do not converge.
    """
    users, ports, _ = covariances.shape
    flat = covariances.reshape(users, -1)
    loading = regularization * np.eye(ports)
    e = diagonal_means(covariances) / regularization
    with suppress(np.linalg.LinAlgError), np.errstate(all="ignore"):
        in_single = covariances.reshape(-1, ports).astype(np.complex64)  # the Jacobian only sets the speed of descent
        for _ in range(_MOST_ROUGH_STEPS):
            loads = 1 / (ports * (1 + e))
            resolvent = np.linalg.inv((loads @ flat).reshape(ports, ports) + loading)
            products = (in_single @ resolvent.astype(np.complex64)).reshape(covariances.shape)  # each Θ T
            b = np.dot(products.reshape(users, -1), products.mT.reshape(users, -1).T).real / ports
            step = np.linalg.solve(
                np.eye(users) - b * (ports * loads**2), e - trace_products(covariances, resolvent[None])[:, 0] / ports
            )
            e = e - step
            if not (e >= 0).all():
                break
            if (np.abs(step) <= _LAST_ROUGH_STEP * (1 + e)).all():
                return np.asarray(e)
    return math.inf


def fixed_point(users: RzfUsers, regularization: float, start: Floats | float = math.inf) -> FixedPoint:
    """Return the fixed point at ζ = `regularization`, by the quickest way that keeps the tolerance.

    A `start` for e shortens the search. It must lie above the fixed point, or so close that one step leads there.
    """
    for source in users.trace_sources():
        try:
            with np.errstate(all="ignore"):
                return _solve(users, source, regularization, start)
        except BeyondPrecision:
            continue
    raise BeyondPrecision(
        f"double precision cannot give the SINR to {_TOLERANCE:g} at regularization {regularization:g}: the "
        "correlation matrices are singular or fully loaded and SNR / regularization is too high; raise the "
        "regularization or lower the SNR"
    )


def best_regularization(users: RzfUsers, typical: float) -> tuple[float, SinrTerms]:
    """Return the ζ of the highest sum rate, and the SINRs there: a scan by decades, then Brent's method at the best."""
    solved: dict[float, tuple[Floats, SinrTerms]] = {}

    def loss(decade: float) -> float:
        if decade not in solved:
            # e sinks as ζ grows while ζ e rises, so every solution found so far bounds this one from above.
            bounds = [1.001 * e * max(1, 10**known / 10**decade) for known, (e, _) in solved.items()]
            point = fixed_point(users, 10**decade, np.min(bounds, axis=0) if bounds else math.inf)
            solved[decade] = point.e, point.terms
        return -float(rate_bits(solved[decade][1].sinr).sum())

    start = lowest = math.log10(typical)
    for decade in [*np.arange(start + 1, _HIGHEST_DECADE).tolist(), _HIGHEST_DECADE, start]:
        loss(decade)
    # Go two decades below the start, and further for as long as the lowest ζ is the best.
    while lowest > _LOWEST_DECADE and ((was_best := min(solved, key=loss) == lowest) or lowest > start - 1.5):
        try:
            loss(lowest := max(_LOWEST_DECADE, lowest - 1))
        except BeyondPrecision:
            if was_best and abs(loss(min(solved)) / loss(sorted(solved)[1]) - 1) > _TOLERANCE:
                raise
            break
    best = min(solved, key=loss)
    span = (max(best - 1, min(solved)), min(best + 1, _HIGHEST_DECADE))
    minimize_scalar(lambda decade: loss(float(decade)), bounds=span, method="bounded", options={"xatol": 1e-4})
    best = min(solved, key=loss)
    return 10**best, solved[best][1]
