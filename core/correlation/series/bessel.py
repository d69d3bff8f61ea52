"""This module makes Bessel tables, which depend on the geometry alone, and finds where their series may stop."""

import math
from functools import lru_cache

import numpy as np
from scipy import fft
from scipy.special import jv

from core.chunks import chunks
from core.numerics.arrays import Floats, Integers
from core.numerics.phasors import cos_sin
from core.tables import TableCache
from core.work import Work

_SAMPLES_AT_ONCE = 100_000
"""The number of samples in one chunk of FFTs, which bounds the memory."""


def order_for(argument: float, margin: float = 11) -> int:
    """Return the order beyond which the J_n(`argument`) sum to about 1e-15, or to 1e-11 with a `margin` of 9.

    Past n = x they decay like an Airy function, over a width proportional to the cube root of x.
    """
    return math.ceil(argument + margin * math.cbrt(argument) + 8)


def orders_for(arguments: Floats) -> Integers:
    """Return `order_for` each of many `arguments`."""
    return np.array(arguments + 11 * np.cbrt(arguments) + 9, int)


@lru_cache(maxsize=256)
def order_within(argument: float, tolerance: float) -> int:
    """Return the order beyond which the J_n(`argument`) sum to less than `tolerance`."""
    orders = np.arange(int(argument), order_for(argument) + 1)
    tails = 2 * np.cumsum(np.abs(jv(orders, argument))[::-1])[::-1]
    return max(0, int(orders[min(len(orders) - 1, int(np.count_nonzero(tails > tolerance)))]) - 1)


def bessel_table(arguments: Floats, tables: TableCache) -> Floats:
    """Return J_n(x) from the cache `tables`, of shape (orders, arguments), for increasing `arguments` x.

    The orders run from 0 to the one that the largest x needs.
    """
    work = Work(functions=3 * len(arguments) * float(arguments[-1]))
    return tables.table("bessel", arguments.tobytes(), work, lambda: _by_fft(arguments))


def _by_fft(arguments: Floats) -> Floats:
    """Return the table from exp(i x sin t) = Σ J_n(x) exp(i n t), whose cosine has the even orders and sine the odd."""
    order = order_for(float(arguments.max()))
    size = fft.next_fast_len(2 * order + 2, real=True)
    sine = np.sin(math.tau * np.arange(size) / size)
    table = np.empty((order + 1, len(arguments)))
    for chunk in chunks(len(arguments), _SAMPLES_AT_ONCE / size):
        spectrum = np.fft.rfft(np.add(*cos_sin(arguments[chunk, None] * sine)), norm="forward")[:, : order + 1]
        table[0::2, chunk] = spectrum.real[:, 0::2].T
        table[1::2, chunk] = -spectrum.imag[:, 1::2].T
    return table
