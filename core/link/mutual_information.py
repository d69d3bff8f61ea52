"""The deterministic equivalent of the mutual information of a Kronecker channel (the paper's eqs. 44 to 46).

After Hachem, Khorunzhiy, Loubaton, Najim and Pastur. With t the SNR, n the BS's ports, and eigenvalues b and m:

    κ = Σ m / (1 + t κ̄ m) / n        κ̄ = Σ b / (1 + t κ b) / n
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq
from scipy.special import ndtri

from core.errors import BeyondPrecision
from core.numerics.arrays import EPSILON, Complexes, Floats
from core.numerics.eigen import Eigen

TOLERANCE = 1e-5
"""The answer is refused if eigenvalues lost to rounding may be worth more than this share of the mean."""

TOO_HIGH = (
    "at this SNR the mutual information depends on digits of R that double precision does not hold; send a lower SNR"
)


@dataclass(frozen=True)
class Information:
    """The mean and the standard deviation of the mutual information in nats, and the fixed point (κ, κ̄)."""

    mean: float
    deviation: float
    kappa: float
    kappa_bar: float
    allocation: Floats | Complexes
    """The channel forms its precoder from this: the power of each eigenvector, or the precoder itself."""
    mean_bias: float = 0.0
    """The mean is likely to be this far from the truth."""
    skewness: float = 0.0
    """The true distribution has about this skewness. The Gaussian limit has none."""

    def outage(self, probabilities: Sequence[float]) -> Floats:
        """Return the rate that the channel fails to carry with each of the `probabilities`, in the Gaussian limit."""
        return np.maximum(0.0, self.mean + self.deviation * ndtri(probabilities))

    def outage_bias(self, probabilities: Sequence[float]) -> Floats:
        """Return about how far each outage rate is off, by the first term of the Cornish-Fisher expansion."""
        shift = self.deviation * self.skewness * (ndtri(probabilities) ** 2 - 1) / 6
        return np.asarray(np.hypot(shift, self.mean_bias))


def _trace(values: Floats, load: float, ports: int) -> float:
    return float((values / (1 + load * values)).sum()) / ports


def _slack(b: Floats, m: Floats) -> tuple[float, float]:
    """Return t²γγ̄ and 1 minus it, each free of cancellation, from the loaded eigenvalues tκb and tκ̄m."""
    x, y = b / (1 + b), m / (1 + m)
    if not (x.sum() and y.sum()):
        return 0.0, 1.0
    product = x @ (x / x.sum()) * (y @ (y / y.sum()))
    x_left = x / x.sum() @ (1 / (1 + b))
    y_left = y / y.sum() @ (1 / (1 + m))
    return float(product), float(x_left + y_left - x_left * y_left)


def _bracket(b: Floats, m: Floats, t: float, n: int) -> tuple[float, float]:
    """Return two logarithms between which that of κ lies, under any allocation of power."""
    return math.log(_trace(m, t * float(b[0]), n)) - 0.1, math.log(float(m.sum()) / n) + 0.1


def _fixed_point(b: Floats, m: Floats, t: float, n: int) -> float:
    """Return κ, by Newton's method on its logarithm, kept inside a shrinking bracket."""
    low, high = _bracket(b, m, t, n)
    guess = (low + high) / 2
    for _ in range(200):
        kappa = math.exp(guess)
        kappa_bar = _trace(b, t * kappa, n)
        residual = math.log(kappa / _trace(m, t * kappa_bar, n))
        step = residual / _slack(t * kappa * b, t * kappa_bar * m)[1]
        if abs(step) < 1e-9 or abs(residual) <= 4 * EPSILON or high - low < 1e-12:
            return kappa * math.exp(-step) if abs(step) < 1e-9 else kappa
        low, high = (low, guess) if residual > 0 else (guess, high)
        guess = guess - step if low < guess - step < high else (low + high) / 2
    raise BeyondPrecision("the fixed point of the mutual information did not converge; send an SNR nearer 0 dB")


def water_fill(gains: Floats, total: float) -> Floats:
    """Return the powers (μ - 1 / gain)⁺ that sum to `total`, for `gains` in descending order."""
    floors = (gains[0] / gains - 1) / gains[0]
    levels = (total + np.cumsum(floors)) / np.arange(1, len(gains) + 1)
    return np.asarray(np.maximum(levels[np.flatnonzero(levels > floors)[-1]] - floors, 0))


def _best_allocation(b: Floats, m: Floats, t: float, n: int) -> Floats:
    def allocation(log_kappa: float) -> Floats:
        return water_fill(t * math.exp(log_kappa) * b, n)

    def residual(log_kappa: float) -> float:
        kappa_bar = _trace(allocation(log_kappa) * b, t * math.exp(log_kappa), n)
        return log_kappa - math.log(_trace(m, t * kappa_bar, n))

    return allocation(brentq(residual, *_bracket(b, m, t, n), xtol=1e-13, maxiter=500))


def _rounding_effect(end: Eigen, load: float) -> float:
    """Return what the rounding of an end's eigenvalues could add to the mean."""
    if end.exact_rank:
        return load * EPSILON * float(end.values.sum()) / end.ports
    smallest = float(end.values[-1]) if len(end.values) == end.ports else 0.0
    return end.error_bound * load / (1 + load * smallest)


def _next_order(b: Floats, m: Floats, slack: float, variance: float) -> tuple[float, float]:
    """Return the bias of the mean and the skewness, the first terms that the limit leaves out.

    They come from the cubic and quartic terms of the expansion about the fixed point, as in Moustakas, Simon and
    Sengupta. Sums of powers of x = b / (1 + b) and y = m / (1 + m) are taken over Σ x = Σ y.
    """
    x, y = b / (1 + b), m / (1 + m)
    if variance < 1e-60:
        return 0.0, 0.0
    (x2, x3, x4), (y2, y3, y4) = ([float(each**power @ (each / each.sum())) for power in (1, 2, 3)] for each in (x, y))
    quartic = (x4 * y2**2 + y4 * x2**2) / slack**2
    cubic = (x3**2 * y2**3 + y3**2 * x2**3) / slack**3
    mixed = x3 * y3 / slack**3
    streams = float(x.sum())
    mean = -(quartic / 4 + cubic / 6 - mixed / 3) / streams
    third_cumulant = -(3 * quartic + 4 * cubic - mixed * (6 * x2 * y2 + 2)) / streams
    return abs(mean), third_cumulant / variance**1.5


def mutual_information(bs: Eigen, ms: Eigen, snr: float, waterfilling: bool = False) -> Information:
    """Return the large-system mean and deviation of ln det(I + snr H Hᴴ / n), from the eigenvalues of both ends."""
    n = bs.ports
    allocation: Floats = np.ones(len(bs.values))
    if not (len(bs.values) and len(ms.values)):
        return Information(0.0, 0.0, float(ms.values.sum()) / n, float(bs.values.sum()) / n, allocation)
    # Only the product of the SNR and the two scales matters, which keeps weak and strong inputs in range.
    b_scale, m_scale = float(bs.values[0]), float(ms.values[0])
    b, m = bs.values / b_scale, ms.values / m_scale
    t = snr * b_scale * m_scale
    if waterfilling:
        allocation = _best_allocation(b, m, max(t, 1e-200), n)
        b = allocation * b
    kappa = _fixed_point(b, m, t, n)
    kappa_bar = _trace(b, t * kappa, n)
    loaded_b, loaded_m = t * kappa * b, t * kappa_bar * m
    mean = float(np.log1p(loaded_b).sum() + np.log1p(loaded_m).sum()) - n * t * kappa * kappa_bar
    product, slack = _slack(loaded_b, loaded_m)
    kappa, kappa_bar = kappa * m_scale, kappa_bar * b_scale
    rounding = _rounding_effect(ms, snr * kappa_bar) + (_rounding_effect(bs, snr * kappa) if allocation.all() else 0.0)
    if slack < 1e-8 or rounding > TOLERANCE * mean:
        raise BeyondPrecision(TOO_HIGH)
    variance = -math.log1p(-product) if product < 0.5 else -math.log(slack)
    return Information(
        mean, math.sqrt(variance), kappa, kappa_bar, allocation, *_next_order(loaded_b, loaded_m, slack, variance)
    )
