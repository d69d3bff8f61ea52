"""Statistics of samples in batches."""

import numpy as np
from numpy.testing import assert_allclose

from core.numerics.statistics import sample_statistics


def test_merged_statistics_are_those_of_the_whole_sample():
    sample = np.random.default_rng(0).normal(1e6, 2, (100, 3))
    found = sample_statistics(np.split(sample, [1, 40]))
    assert_allclose(
        found, [sample.mean(axis=0), sample.std(axis=0, ddof=1), sample.std(axis=0, ddof=1) / 10], rtol=1e-9
    )
