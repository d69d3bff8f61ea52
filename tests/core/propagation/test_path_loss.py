"""The path-loss formulas, against the test vectors of other programs."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from harness.calls import BEAM, call, cluster, codes, ula

CELL = {"array": ula(16, pattern=BEAM), "spectrum": cluster(0, 5, 90, 3)}
NEAR_TO_FAR = [10, 100, 1000, 5000]


def column(result, name):
    return np.array([user[name] for user in result["users"]])


# Without line of los, the ITU's values are IMTAphy's test vectors; 3GPP's are those of ns-3's test suite.
@pytest.mark.parametrize(
    ("model", "los", "carrier", "distances", "expected"),
    [
        (
            "itu_uma",
            False,
            2,
            np.sqrt(2) * np.array([51, 100, 350, 1050]),
            [92.191131, 103.621156, 124.886810, 143.535755],
        ),
        ("itu_uma", True, 2, [100, 1000, 5000], [78.0206, 108.9768, 136.9356]),
        ("tr38901_uma", True, 5, NEAR_TO_FAR, [72.9380, 86.2362, 109.7252, 137.6794]),
        ("tr38901_uma", False, 5, NEAR_TO_FAR, [82.5131, 106.1356, 144.7641, 172.0753]),
        ("tr38901_umi", True, 5, NEAR_TO_FAR, [69.8591, 88.4122, 119.3114, 147.2696]),
        ("tr38901_umi", False, 5, NEAR_TO_FAR, [76.7563, 107.9432, 143.1886, 167.8617]),
        ("tr38901_rma", True, 5, [10, 100, 1000, 10_000], [77.3784, 87.2965, 108.5577, 140.3896]),
        ("tr38901_rma", False, 5, NEAR_TO_FAR, [77.3784, 95.7718, 133.5223, 160.5169]),
    ],
)
def test_path_loss(model, los, carrier, distances, expected):
    users = [{"x_m": 0, "y_m": float(distance)} for distance in distances]
    result = call("cell", {**CELL, "users": users, "path_loss": model, "line_of_sight": los, "carrier_ghz": carrier})
    assert_allclose(column(result, "path_loss_db"), expected, atol=1e-4)
    assert_allclose(column(result, "snr_db"), 46 - np.array(expected) - 6 + 99.47, atol=1e-4)
    assert codes(result) <= {"equivalent_biased"}
