"""Interpolation and sums of sinusoids, against the plain sums."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from core.numerics.band_limited import HALF_WINDOW, SAMPLES_PER_CYCLE, Sinusoids, interpolated


def test_every_frequency_of_the_band_is_interpolated():
    frequencies = np.linspace(-1, 1, 41) / SAMPLES_PER_CYCLE
    positions = HALF_WINDOW + np.linspace(0, 5, 77)
    samples = np.exp(2j * np.pi * np.outer(np.arange(2 * HALF_WINDOW + 6), frequencies))
    assert_allclose(interpolated(samples, positions), np.exp(2j * np.pi * np.outer(positions, frequencies)), atol=3e-8)


@pytest.mark.parametrize(("sinusoids", "count"), [(3, 500), (500, 1), (150, 101), (120, 1000)])
def test_each_sinusoid_of_a_sum_is_right(sinusoids, count):
    frequencies = np.append(np.random.default_rng(0).uniform(-3, 3, sinusoids - 2), [0, -1e-18])
    found = Sinusoids(frequencies, count).sums(np.eye(sinusoids).reshape(sinusoids, 1, -1) * (0.6 - 0.8j))
    assert_allclose(found[:, 0], (0.6 - 0.8j) * np.exp(2j * np.pi * np.outer(np.arange(count), frequencies)), atol=3e-8)
