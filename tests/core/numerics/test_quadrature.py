"""The root finder that tells quadrature where a pattern meets its cap."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from core.errors import BeyondPrecision
from core.numerics.quadrature import find_roots


def test_each_bracket_gives_its_own_root():
    squares = np.array([0.01, 0.5, 3.9])
    roots = find_roots(lambda x: x * x - squares, np.zeros(3), np.full(3, 2.0))
    assert_allclose(roots, np.sqrt(squares), rtol=0, atol=1e-9)


def test_a_search_that_does_not_converge_raises():
    with pytest.raises(BeyondPrecision, match="could not be found"):
        find_roots(lambda x: np.where(x > 0, np.nan, -1.0), np.zeros(1), np.ones(1))
