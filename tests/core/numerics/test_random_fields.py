"""Gaussian random fields over the ground."""

import numpy as np
from numpy.testing import assert_allclose

from core.numerics.keyed import keys_of
from core.numerics.random_fields import field_values


def test_a_field_falls_off_exponentially():
    positions = 300 + 40j + np.array([0, 5, 20, 60]) * np.exp(0.7j)
    values = np.array([field_values(keys_of([key] * 4), positions, [20, 50]) for key in range(2500)])
    for field, distance in enumerate((20, 50)):
        assert_allclose(
            values[:, 0, field] @ values[..., field] / len(values),
            np.exp(-abs(positions - positions[0]) / distance),
            atol=0.07,
        )
    assert abs(values[:, 0, 0] @ values[:, 0, 1]) / len(values) < 0.07
