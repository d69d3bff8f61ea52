"""The proportional-fair rate of a network, which needs only the mean gains at some points on the ground."""

import numpy as np

from core.numerics.arrays import Bools, Floats, Integers
from core.system.gains import rate_bits

_NO_POWER = 1e-30
"""A point whose geometry is no higher than this has no power. An answer gives it as -300 dB."""


def has_power(geometry: Floats) -> Bools:
    return geometry > _NO_POWER


def fair_rate_bits(own_sector: Integers, geometry: Floats, sectors: int) -> float:
    """Return the geometric mean over the points of log₂(1 + geometry) · (P / S) / P_s, in bit/s/Hz.

    The S `sectors` serve P points, and P_s of them have the same sector as the point in question. Each sector shares
    its time evenly among its points. The factor P / S makes the result independent of the number of points.

    Args:
        own_sector: The sector that serves each point. Shape (points,).
        geometry: The linear wideband SINR of each point. Shape (points,). Points with no power are not counted.
        sectors: The number of all sectors, including any that serve no point.
    """
    if not (counted := has_power(geometry)).any():
        return 0.0
    own_sector, geometry = own_sector[counted], geometry[counted]
    time_share = len(own_sector) / sectors / np.bincount(own_sector)[own_sector]
    return float(np.exp(np.log(time_share * rate_bits(geometry)).mean()))
