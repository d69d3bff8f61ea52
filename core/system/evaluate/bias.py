"""How far a deterministic SINR is likely to be from the truth.

The equivalents are limits for many effective dimensions and many interferers. Each term below is the variance of a
quantity that the limit takes as constant. Its factor was fitted to simulations; `make bench ARGS=bias` checks them.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from core.numerics.arrays import Floats
from core.warnings import ResultWarning, bias_warnings, listed, named


class SinrTerms(NamedTuple):
    """Each of shape (users,). A ratio is NaN where its user has no channel or no interferer."""

    sinr: Floats
    gain: Floats
    """e = tr(Θ T) / N."""
    interference_share: Floats
    """Of the SINR's denominator."""
    interferers: Floats
    """(Σ u)² / Σ u² over the powers u of the other beams."""
    dimensions: Floats
    """N e² / B_kk: the effective rank of the user's channel."""
    free_dimensions: Floats
    """N e² / E_kk: the same, less what the other users take."""
    power_share: Floats
    """Of the user's beam in the transmit power."""
    csi_error: Floats
    """τ²."""


def rzf_bias(terms: SinrTerms) -> Floats:
    """In bits, for each user."""
    sinr, e, share, interferers, dimensions, free_dimensions, power_share, csi_error = terms
    nulling = e / (1 + e)  # near 1 where RZF forces zeros, and near 0 where it is a matched filter
    parts = (
        0.5 * share**2 / interferers,  # a few interferers fade together
        nulling * (0.13 * nulling + 0.25 * share) / free_dimensions,  # what is left of the channel after nulling
        1.2 / (dimensions * (1 + e) ** 8),  # a matched filter passes the channel's own fading on
        0.55 * csi_error / free_dimensions,  # the error of the estimate
        0.5 * (1 - share) ** 2 * np.nansum(power_share**2 / free_dimensions),  # a few beams set the scale of all
    )
    return np.asarray(sinr / (1 + sinr) * np.nansum(parts, axis=0))


def biased_users_warnings(users: list[int], downtilts_deg: Sequence[float] = ()) -> tuple[ResultWarning, ...]:
    """In a sweep, `downtilts_deg` are those at which any of the users is likely to be off."""
    angles = listed([f"{each:g}°" for each in downtilts_deg])
    where = f"at {'a downtilt' if len(downtilts_deg) == 1 else 'downtilts'} of {angles}, " if downtilts_deg else ""
    why = "the formula is a limit for wide spreads and many interferers"
    return bias_warnings(f"{where}the rate", "user", users, why)


def sweep_bias_warnings(downtilts_deg: Sequence[float], users: Sequence[list[int]]) -> tuple[ResultWarning, ...]:
    """`users` holds those that are likely to be off at each downtilt."""
    affected = [downtilt for downtilt, each in zip(downtilts_deg, users, strict=True) if each]
    return biased_users_warnings(sorted({user for each in users for user in each}), affected if len(users) > 1 else ())


def direct_ray_warnings(users: list[int]) -> tuple[ResultWarning, ...]:
    """For a formula's answer, of the users whose serving link has a direct ray."""
    message = (
        f"the formula takes the direct ray of {named('user', users)} as fading; send simulate, which keeps it steady"
    )
    return (ResultWarning("line_of_sight_fades", message),) if users else ()
