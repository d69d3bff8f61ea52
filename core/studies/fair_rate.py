"""The proportional-fair rate of a network, which needs only the mean gains at some points on the ground."""

import numpy as np

from core.numerics.arrays import Bools, Floats, Integers
from core.system.gains import rate_bits

_NO_POWER = 1e-30
"""A point whose geometry is no higher than this has no power. An answer gives it as -300 dB."""


def has_power(sinr: Floats) -> Bools:
    return sinr > _NO_POWER


def fair_rate_bits(own_sector: Integers, sinr: Floats, sector_count: int) -> float:
    """Return the geometric mean over the points of log₂(1 + SINR_k) · (K / L) / K_k, in bit/s/Hz.

    The L sectors serve K points, and K_k of them have the same sector as point k. Each sector shares its time evenly,
    so point k has the share 1 / K_k. The factor K / L makes the result independent of the number of points.

    Args:
        own_sector: The sector that serves each point. Shape (points,).
        sinr: The geometry of each point, which is linear. Shape (points,). Points with no power are not counted.
        sector_count: The number L of all sectors, including any that serve no point.
    """
    if not (counted := has_power(sinr)).any():
        return 0.0
    own_sector, sinr = own_sector[counted], sinr[counted]
    time_share = 1 / np.bincount(own_sector)[own_sector]
    return len(sinr) / sector_count * float(np.exp(np.log(time_share * rate_bits(sinr)).mean()))
