"""The square layout and the log-distance path loss, against their definitions."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from harness.calls import call, codes, refusal, ula

LOSS = {"path_loss": "log_distance", "log_distance": {"loss_at_1m_db": 30.5, "exponent": 3.67}}
CELL = {"array": ula(1), "spectrum": {"azimuth": {"type": "gaussian", "spread_deg": 15}}, **LOSS}
NETWORK = {**CELL, "precoder": "mr", "shadow_fading_db": 0, "drop": {"users": 5}}


def positions(rows):
    return np.array([complex(row["x_m"], row["y_m"]) for row in rows])


def loss_db(distance, height):
    return 30.5 + 36.7 * np.log10(np.hypot(distance, height - 1.5))


def test_a_grid_goes_row_by_row_from_the_lowest_corner():
    sectors = call("network", {**NETWORK, "square": {"side_m": 300, "sites": 9, "placement": "grid"}})["sectors"]
    assert_allclose(positions(sectors), [complex(x, y) for y in (-100, 0, 100) for x in (-100, 0, 100)], atol=1e-12)
    assert {(sector["bearing_deg"], sector["height_m"]) for sector in sectors} == {(0, 25)}


@pytest.mark.parametrize("wrap_around", [True, False])
def test_a_link_uses_the_nearest_of_nine_images_and_users_keep_their_distance_from_it(wrap_around):
    square = {"side_m": 400, "sites": 3, "seed": 5, "wrap_around": wrap_around}
    found = call("network", {**NETWORK, "square": square, "drop": {"users": 200, "min_distance_m": 90}})
    offsets = positions(found["users"]) - positions(found["sectors"])[:, None]
    if wrap_around:
        offsets -= 400 * np.round(offsets / 400)
    nearest = abs(offsets).min(axis=0)
    assert nearest.min() >= 90
    assert_allclose(found["sweep"][0]["coupling_gain_db"], -loss_db(nearest, 25), atol=1e-6)


def test_sites_and_users_are_even_and_independent_also_with_one_seed():
    body = {"scenario": {"type": "umi", "small_scale": False}, "drop": {"users": 150, "seed": 4, "min_distance_m": 0}}
    found = call("scenario", {**body, "square": {"side_m": 800, "sites": 150, "seed": 4}})
    users, sites = positions(found["users"]), positions(found["sectors"])
    for values in (users.real, users.imag, sites.real, sites.imag):
        assert stats.kstest(values, "uniform", (-400, 800)).pvalue > 0.001
    assert abs(np.corrcoef(users.real, sites.real)[0, 1]) < 0.3


def test_the_log_distance_model_has_no_range():
    found = call("cell", {**CELL, "bs_height_m": 11.5, "users": [{"x_m": 1, "y_m": 0}, {"x_m": 0, "y_m": 9e4}]})
    assert_allclose([user["path_loss_db"] for user in found["users"]], loss_db(np.array([1, 9e4]), 11.5))
    assert not codes(found) & {"outside_model_range", "unit_looks_wrong"}


def test_a_negative_loss_warns():
    body = {**CELL, "log_distance": {"loss_at_1m_db": -30.5, "exponent": 3.67}, "users": [{"x_m": 900, "y_m": 0}]}
    assert "unit_looks_wrong" in codes(call("cell", body))


@pytest.mark.parametrize(
    ("more", "field", "hint"),
    [
        ({"square": {"side_m": 9, "sites": 12, "placement": "grid"}}, "square.sites", "9 or 16"),
        ({"hexagonal": {"rings": 0, "site_distance_m": 9}}, "square", "only one"),
        ({"drop": {"users": 1, "radius_m": 5}}, "drop.radius_m", "leave it out"),
        ({"log_distance": None}, "log_distance", "missing"),
        ({"path_loss": "itu_uma"}, "log_distance", "send path_loss"),
        ({"line_of_sight": True}, "line_of_sight", "leave it out"),
        ({"spectrum": None, "scenario": {"type": "uma"}}, "path_loss", "scenario"),
    ],
)
def test_refusals(more, field, hint):
    found, message = refusal("network", {**NETWORK, "square": {"side_m": 400, "sites": 2}, **more})
    assert found == field
    assert hint in message
