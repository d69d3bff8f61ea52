"""How far a deterministic equivalent is likely to be from the simulated rate, and the warnings that say so.

The equivalents are limits for many effective dimensions and many interferers. Each term below is the variance of a
quantity that the limit takes as constant. Its factor was fitted to simulations; `make bench ARGS=bias` checks them.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from core.numerics.arrays import Bools, Floats
from core.warnings import ResultWarning, bias_warnings, counted, listed, named

_SMALL_SYSTEM = 16
"""The SINR by formula is typically off by 9% at this many ports."""


class SinrTerms(NamedTuple):
    """Each user's SINR under RZF, and what its bias depends on. Each has the shape (users,).

    The symbols are those of `rzf_fixed_point`. A ratio is 0 / 0 where its user has no channel or no interferer.
    """

    sinr: Floats
    e: Floats
    interference_share: Floats
    """The interference over the interference plus noise."""
    interferers: Floats
    """The effective number of interferers is (Σ u)² / Σ u², over the powers u from the other beams."""
    dimensions: Floats
    """The effective rank of the user's channel is N e² / B_kk."""
    free_dimensions: Floats
    """That rank, less what nulling the other users takes, is N e² / E_kk."""
    power_share: Floats
    """The share of the user's beam in the transmit power."""
    error_share: Floats
    """The share τ² of the estimate that is error."""


def ergodic_bias(terms: SinrTerms) -> Floats:
    """Return how far each user's rate by formula is likely to be from its ergodic rate, in bits."""
    sinr, e, share, interferers, dimensions, free_dimensions, power_share, error_share = terms
    nulling = e / (1 + e)  # near 1 where RZF forces zeros, and near 0 where it is a matched filter
    variances = (
        0.5 * share**2 / interferers,  # a few interferers fade together
        nulling * (0.13 * nulling + 0.25 * share) / free_dimensions,  # what is left of the channel after nulling
        1.2 / (dimensions * (1 + e) ** 8),  # a matched filter passes the channel's own fading on
        0.55 * error_share / free_dimensions,  # the error of the estimate
        0.5 * (1 - share) ** 2 * np.nansum(power_share**2 / free_dimensions),  # a few beams set the scale of all
    )
    return np.asarray(sinr / (1 + sinr) * np.nansum(variances, axis=0))


def hardening_bias(sinr: Floats, uncertain_share: Floats, e: Floats, free_dimensions: Floats) -> Floats:
    """Return the same for the hardening bound. `uncertain_share` is that of the gain uncertainty in the denominator."""
    left_over = e / (1 + e) / free_dimensions  # the variance of what nulling leaves of the channel, which is 0 for MR
    return np.asarray(sinr / (1 + sinr) * left_over * (0.19 + 0.05 * left_over + 1.1 * uncertain_share / (1 + e)))


def biased_users_warnings(users: Sequence[int], downtilts_deg: Sequence[float] = ()) -> tuple[ResultWarning, ...]:
    """Return the warning that the rates of these `users` may be off, in a sweep at any of `downtilts_deg`."""
    angles = listed([f"{each:g}°" for each in downtilts_deg])
    where = f"at {'a downtilt' if len(downtilts_deg) == 1 else 'downtilts'} of {angles}, " if downtilts_deg else ""
    why = "the formula is a limit for wide spreads and many interferers"
    return bias_warnings(f"{where}the rate", "user", users, why)


def los_fades_warnings(has_los: Bools) -> tuple[ResultWarning, ...]:
    """Return the warning that a formula takes LOS components as fading. `has_los` has an entry for each user."""
    users = named("user", np.flatnonzero(has_los).tolist())
    message = f"the formula takes the LOS component of {users} as fading; send simulate, which keeps it steady"
    return (ResultWarning("line_of_sight_fades", message),) if has_los.any() else ()


def small_system_warnings(ports: int) -> tuple[ResultWarning, ...]:
    message = f"the SINR is a limit for many ports; with {counted(ports, 'port')}, send simulate for the finite system"
    return (ResultWarning("small_system", message),) if ports < _SMALL_SYSTEM else ()
