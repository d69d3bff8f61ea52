"""How far single precision can move a sector's simulated powers, and which sectors therefore need double precision.

A sector sends with a total power of 1. So rounding its vectors and channels by ε moves the amplitude at a drawn link by
about δ = ε √(tr Θ), and a power P there by 2 δ √P + δ². A power that comes from the beams' covariance, tr(C M), moves
by about ε tr C. A rate keeps its result from single precision only if these errors move it by less than a tenth of
its own standard error.
"""

from typing import NamedTuple

import numpy as np

from core.numerics.arrays import Bools, Floats, Integers
from core.system.gains import EffectiveGains, SectorPowers
from core.system.network import ServingSector

_ROUNDING = 2 * float(np.finfo(np.float32).eps)
"""This is ε, which is four times the rounding of one operation. The errors of a long sum mostly cancel, and in networks
of 57 sectors the rates moved by a thirtieth of the estimate or less."""

_LEAST_POWER = 1e-25
"""The squares that make up a smaller mean power may have underflowed in single precision."""

_SHARE_OF_STANDARD_ERROR = 0.1


class RoundingErrors(NamedTuple):
    """Estimates of what rounding does to the powers that one sector's links receive. Each has the shape (links,)."""

    signal: Floats
    interference: Floats
    """This includes the gain uncertainty."""


def is_in_range(gains: EffectiveGains) -> bool:
    """Return whether gains from single precision have neither overflowed nor come close to underflowing."""
    smallest = min(gains.beam_power.min(), np.abs(gains.mean_gain).min() ** 2)
    total = (
        gains.beam_power.sum() + gains.gain_variance.sum() + np.sum(gains.interference @ np.ones(len(gains.mean_gain)))
    )
    return bool(smallest > _LEAST_POWER and np.isfinite(total))


def rounding_errors(sector: ServingSector, powers: SectorPowers, drawn: Integers, residuals: Floats) -> RoundingErrors:
    """Return the estimates for a `sector`. `drawn` are the indices of the drawn links, and `residuals` their tr C."""
    traces = sector.links.traces
    signal = np.zeros(len(traces))
    signal[sector.served_links] = np.abs(powers.amplitude) ** 2
    interference = powers.interference.copy()
    interference[sector.served_links] += powers.gain_uncertainty
    amplitude_error = _ROUNDING * np.sqrt(np.maximum(traces, 0))
    undrawn = traces.copy()
    undrawn[drawn] = residuals
    return RoundingErrors(
        signal=amplitude_error * 2 * np.sqrt(signal),
        interference=amplitude_error * (2 * np.sqrt(interference) + amplitude_error) + _ROUNDING * np.abs(undrawn),
    )


def sectors_needing_double(rate_errors: Floats, variances: Floats) -> Bools:
    """Return which sectors must draw again in double precision.

    For each rate whose rounding exceeds a tenth of its standard error, these are the sectors that add at least half
    as much of it as the worst one.

    Both arguments have the shape (sectors, users). They are each sector's estimate of the rounding of each rate in
    bits, and its part of that rate's variance.
    """
    too_large = rate_errors[:, rate_errors.sum(axis=0) > _SHARE_OF_STANDARD_ERROR * np.sqrt(variances.sum(axis=0))]
    return np.asarray((too_large >= too_large.max(axis=0, initial=0) / 2).any(axis=1))
