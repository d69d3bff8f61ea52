"""Path loss and the cell."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from harness.calls import BEAM, call, cluster, codes, refusal, ula

CELL = {"array": ula(16, pattern=BEAM), "spectrum": cluster(0, 5, 90, 3)}
NEAR_TO_FAR = [10, 100, 1000, 5000]


def column(result, name):
    return np.array([user[name] for user in result["users"]])


# Without line of sight, the ITU's values are IMTAphy's test vectors; 3GPP's are those of ns-3's test suite.
@pytest.mark.parametrize(
    ("model", "sight", "carrier", "distances", "expected"),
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
def test_path_loss(model, sight, carrier, distances, expected):
    users = [{"x_m": 0, "y_m": float(distance)} for distance in distances]
    result = call("cell", {**CELL, "users": users, "path_loss": model, "line_of_sight": sight, "carrier_ghz": carrier})
    assert_allclose(column(result, "path_loss_db"), expected, atol=1e-4)
    assert_allclose(column(result, "snr_db"), 46 - np.array(expected) - 6 + 99.47, atol=1e-4)
    assert codes(result) <= {"equivalent_biased"}


@pytest.mark.parametrize("pattern", [BEAM, {"type": "tr38901", "subarray_elements": 4}])
def test_a_cell_is_rzf_with_each_spectrum_moved_to_its_user(pattern):
    places = np.array([[120, 50, 1.5], [60, -90, 9], [-30, 40, 1.5]])
    users = [{"x_m": x, "y_m": y, "height_m": height} for x, y, height in places]
    spectrum = {"clusters": [cluster(10, 9, 92, 4), {"azimuth": cluster(-30)["azimuth"]}]}
    result = call(
        "cell", {"array": ula(16, pattern=pattern), "spectrum": spectrum, "users": users, "downtilts_deg": [2, 11]}
    )
    x, y, height = places.T
    lines = np.degrees([np.arctan2(y, x), np.arctan2(np.hypot(x, y), height - 25)]).T
    moved = [
        {"clusters": [cluster(10 + a, 9, 2 + z, 4), {**cluster(a - 30), "zenith": {"type": "point", "mean_deg": z}}]}
        for a, z in lines
    ]
    served = [{"spectrum": each, "snr_db": snr} for each, snr in zip(moved, column(result, "snr_db"), strict=True)]
    expected = call("rzf-sinr", {"array": ula(16, pattern={**pattern, "downtilt_deg": 11}), "users": served})
    assert_allclose(result["sweep"][1]["rates_bits"], column(expected, "rate_bits"), rtol=1e-7)


def test_a_drop_is_even_over_the_area_of_its_sector():
    drop = {"users": 500, "min_radius_m": 50, "max_radius_m": 300, "sector_deg": 90, "seed": 3}
    result = call("cell", {**CELL, "array": ula(4), "drop": drop})
    area = (column(result, "x_m") ** 2 + column(result, "y_m") ** 2 - 50**2) / (300**2 - 50**2)
    for shares in (area, column(result, "azimuth_deg") / 90 + 0.5):
        assert_allclose(np.sort(shares), np.linspace(0, 1, 500), atol=0.07)


@pytest.mark.parametrize(
    "change",
    [{"users": [{"x_m": 5, "y_m": 0}]}, {"users": [{"x_m": 50, "y_m": 0, "height_m": 14}], "path_loss": "tr38901_uma"}],
)
def test_a_user_outside_the_model_is_flagged(change):
    assert codes(call("cell", {**CELL, **change})) - {"equivalent_biased"} == {"outside_model_range"}


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"array": ula(16), "downtilts_deg": [3]}, "downtilts_deg"),
        ({"array": ula(16, pattern={"type": "tr38901"}), "downtilts_deg": [3]}, "downtilts_deg"),
        ({"spectrum": {"rays": [{"azimuth_deg": 0}]}}, "spectrum"),
        ({"spectrum": {"azimuth": {"type": "fourier", "a": [1]}}}, "spectrum.azimuth.type"),
        ({"users": [{"x_m": 0, "y_m": 0}]}, "users.0.x_m"),
        ({"users": [{"x_m": 90, "y_m": 0, "height_m": 1}], "line_of_sight": True}, "users.0"),
    ],
)
def test_a_cell_without_meaning_is_refused(change, field):
    assert refusal("cell", {**CELL, "users": [{"x_m": 90, "y_m": 0}], **change})[0] == field
