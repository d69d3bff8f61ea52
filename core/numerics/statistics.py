"""The statistics of samples that arrive in batches."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from core.numerics.arrays import Floats


class SampleStatistics(NamedTuple):
    """The sample mean, the standard deviation, and the standard error of the mean. Each has the shape (quantities,)."""

    mean: Floats
    deviation: Floats
    standard_error: Floats


def sample_statistics(batches: Iterable[Floats]) -> SampleStatistics:
    """Return the statistics of `batches` of shape (realizations, quantities), without keeping any batch."""
    count = 0
    mean: Floats = np.zeros(1)
    squares: Floats = np.zeros(1)
    for batch in batches:
        shift = batch.mean(axis=0) - mean
        share = len(batch) / (count + len(batch))
        squares = squares + len(batch) * batch.var(axis=0) + count * share * shift**2
        mean = mean + share * shift
        count += len(batch)
    deviation = np.sqrt(squares / (count - 1))
    return SampleStatistics(mean, deviation, deviation / math.sqrt(count))
