"""The cell: its users, its spectra and its refusals."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from harness.calls import BEAM, call, cluster, codes, refusal, ula

CELL = {"array": ula(16, pattern=BEAM), "spectrum": cluster(0, 5, 90, 3)}


def column(result, name):
    return np.array([user[name] for user in result["users"]])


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
