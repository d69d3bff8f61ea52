"""How far the equivalent of a sum of products, or of a link with a mean, is likely to be from the truth.

The limit is one of many streams that each fade little. The factors here were fitted to simulations, and
`make bench ARGS=bias` checks them on other links.
"""

import math

from core.link.equivalent import Iterate


def next_order(point: Iterate, variance: float) -> tuple[float, float]:
    """Return the bias of the mean in nats, and the size of the skewness."""
    if variance < 1e-60:
        return 0.0, 0.0
    streams = point.streams
    through_mean = float(point.jacobian.trace()) / variance
    # Weak streams are skewed upwards, as their power is, and strong ones downwards, by their deep fades.
    up, down = 3.1 / point.mean, (1.1 + 0.8 * through_mean) / streams
    return 0.125 * variance**1.6 / streams**0.6, math.sqrt(variance) * math.hypot(up - down, 0.2 * (up + down))
