"""How far the equivalent of the hardening bound is likely to be from the bound itself. For maximum ratio it is exact.

The factors were fitted to simulations, and `make bench ARGS=bias` checks them on other networks.
"""

import numpy as np

from core.numerics.arrays import Floats


def bound_bias(sinr: Floats, uncertain_share: Floats, e: Floats, free_dimensions: Floats) -> Floats:
    """In bits. `uncertain_share` is that of the gain's variance in the SINR's denominator."""
    nulling = e / (1 + e)  # near 1 where RZF forces zeros, and near 0 where it is a matched filter
    left_over = nulling / free_dimensions  # the variance of what nulling leaves of the channel
    return np.asarray(sinr / (1 + sinr) * left_over * (0.19 + 0.05 * left_over + 1.1 * uncertain_share / (1 + e)))
