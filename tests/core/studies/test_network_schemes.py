"""The schemes on /v1/network: with scenarios, real antennas and sweeps, and the combinations that are refused."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from harness import random_inputs
from harness.calls import call, codes, refusal, ula, upa
from harness.plain_system import PlainSystem

UPLINK = {"direction": "uplink"}
LOCAL, CENTRAL = ({"cooperation": {"processing": each, "strongest": 2}} for each in ("local", "central"))
MMSE, MAX_MIN = {"precoder": "mmse"}, {"power_control": {"type": "max_min"}}
SQUARE = {
    "array": ula(3),
    "spectrum": {"azimuth": {"type": "gaussian", "spread_deg": 15}},
    "square": {"side_m": 500, "sites": 4, "seed": 2, "wrap_around": False},
    "drop": {"users": 5, "seed": 1},
    "path_loss": "log_distance",
    "log_distance": {"loss_at_1m_db": 30.5, "exponent": 3.67},
    "tx_power_dbm": 23,
    "ms_tx_power_dbm": 20,
}
SECTOR = upa(2, 2, pattern={"type": "tr38901", "subarray_elements": 3, "downtilt_deg": 8})
UMA = {"array": SECTOR, "scenario": {"type": "uma"}, "hexagonal": {"rings": 1, "site_distance_m": 400}}


def as_given_links(found):
    """Return the users of an answer to `SQUARE`, as /v1/multicell-sinr takes them."""
    users = [{"sector": sector, "links": []} for sector in found["sweep"][0]["serving_sectors"]]
    cell = {name: SQUARE[name] for name in ("array", "spectrum", "path_loss", "log_distance", "tx_power_dbm")}
    for sector, site in enumerate(found["sectors"]):
        places = [{"x_m": user["x_m"] - site["x_m"], "y_m": user["y_m"] - site["y_m"]} for user in found["users"]]
        for user, seen in zip(users, call("cell", {**cell, "users": places})["users"], strict=True):
            azimuth = SQUARE["spectrum"]["azimuth"] | {"mean_deg": seen["azimuth_deg"]}
            spectrum = {"azimuth": azimuth, "zenith": {"type": "point", "mean_deg": seen["zenith_deg"]}}
            user["links"].append({"sector": sector, "spectrum": spectrum, "snr_db": seen["snr_db"]})
    return users


@pytest.mark.parametrize(
    "scheme",
    [
        UPLINK | MMSE | {"rate": "estimated", "cooperation": {"processing": "central"}},
        UPLINK | LOCAL | {"rate": "ergodic"},
        CENTRAL | {"rate": "ergodic", "power_control": {"type": "fractional", "exponent": -0.5}},
    ],
)
def test_a_square_network_against_a_plain_simulation_of_its_links(scheme):
    found = call("network", SQUARE | scheme | {"pilots": 2, "simulate": {"standard_error_bits": 0.015}})
    body = {"array": ula(3), "users": as_given_links(found), "uplink_gain_db": -3, "pilots": 2, **scheme}
    (point,), expected = found["sweep"], PlainSystem(body).answer(16_000)
    assert_allclose(point["rates_bits"], expected["rate_bits"], atol=0.06)
    assert_allclose(point["transmit_powers"], expected["transmit_power"], rtol=0.05)
    assert point["serving_counts"] == expected["serving_count"].tolist()


@pytest.mark.parametrize(
    "array",
    [
        SECTOR | {"weights": {"real": [[0.7, 0.7, 0, 0], [0, 0, 0.7, 0]], "imag": [[0, 0, 0, 0], [0, 0, 0, 0.7]]}},
        ula(3, pattern=random_inputs.vendor_pattern(np.random.default_rng(0)), orientation={"downtilt_deg": 4}),
    ],
    ids=["weights", "vendor"],
)
def test_the_ergodic_rate_of_a_scenario_is_that_of_monte_carlo(array):
    body = UMA | {"array": array, "drop": {"users": 30}, "pilot_gain_db": -10, "regularization": 1000}
    expected = call("network", body | {"monte_carlo": {"realizations": 2000}})["sweep"][0]["monte_carlo"]
    found = call("network", body | {"rate": "ergodic", "simulate": {"standard_error_bits": 0.03}})
    assert found["sweep"][0]["mean_rate_bits"] == pytest.approx(expected["ergodic_rate_bits"], abs=0.02)
    assert not codes(found) & {"equivalent_biased", "line_of_sight_fades", "standard_error_not_reached"}


def test_cooperation_raises_every_uplink_rate_of_a_scenario_at_each_tilt():
    body = UMA | UPLINK | MMSE | {"rate": "estimated", "pilots": 4, "drop": {"users": 8}, "downtilts_deg": [4, 12]}
    alone, together = (call("network", body | more)["sweep"] for more in ({}, CENTRAL))
    gains = np.subtract(*([point["rates_bits"] for point in sweep] for sweep in (together, alone)))
    assert gains.min() > -0.1
    assert gains.mean(axis=1).min() > 0.1
    assert alone[0]["rates_bits"] != alone[1]["rates_bits"]


def test_a_scheme_without_a_formula_implies_simulate_and_a_default_counts_as_not_sent():
    body = SQUARE | MMSE
    assert call("network", body) == call("network", body | {"simulate": {}})
    defaults = {"direction": "downlink", "rate": "hardening", "beam_scaling": "per_user", "monte_carlo": {}}
    (point,) = call("network", SQUARE | defaults)["sweep"]
    assert "simulation" not in point
    assert_allclose(np.bincount(point["serving_sectors"], point["transmit_powers"])[point["serving_sectors"]], 1)


def test_if_one_tilt_shares_a_pilot_within_a_sector_all_tilts_are_simulated():
    array = ula(4, pattern={"type": "parabolic", "vertical_beamwidth_deg": 6})
    sectors = [{"x_m": 0, "y_m": 0, "downtilt_deg": 5}, {"x_m": 600, "y_m": 0}]
    body = SQUARE | {"array": array, "square": None, "sectors": sectors, "drop": None, "pilots": 1}
    body["users"] = [{"x_m": 250, "y_m": 0}, {"x_m": 350, "y_m": 0}]
    assert "simulation" not in call("network", body | {"downtilts_deg": [5]})["sweep"][0]
    sweep = call("network", body | {"downtilts_deg": [5, 30]})["sweep"]
    assert [point["serving_sectors"] for point in sweep] == [[0, 1], [0, 0]]
    assert all(point["simulation"]["realizations"] for point in sweep)
    assert refusal("network", body | {"downtilts_deg": [5, 30], "monte_carlo": {}})[0] == "monte_carlo"


def test_a_sector_that_cooperates_is_not_silent():
    body = SQUARE | {"drop": {"users": 2}, "precoder": "mr"}
    assert "silent_sectors" in codes(call("network", body))
    assert "silent_sectors" not in codes(
        call("network", body | {"cooperation": {"processing": "local", "strongest": 4}})
    )


SHARED_REFUSALS = [
    (MMSE | {"regularization": 1}, "regularization"),
    *((each | {"beam_scaling": "total"}, "beam_scaling") for each in (UPLINK, LOCAL, MAX_MIN)),
    *((each | {"beam_scaling": "per_draw"}, "beam_scaling") for each in (UPLINK, CENTRAL)),
    *((each | {"rate": "estimated"}, "rate") for each in ({}, UPLINK | LOCAL)),
    *(
        (each | {"monte_carlo": {}}, "monte_carlo")
        for each in (UPLINK, MMSE, LOCAL, MAX_MIN, {"beam_scaling": "per_draw"}, {"rate": "ergodic"}, {"pilots": 1})
    ),
    ({"cooperation": {"processing": "local"}}, "cooperation.strongest"),
    ({"power_control": {"type": "fractional"}}, "power_control.exponent"),
    ({"power_control": {"type": "max_min", "exponent": 0}}, "power_control.exponent"),
    ({"power_control": {"type": "fractional", "exponent": 1.5}}, "power_control.exponent"),
]
USER = {"sector": 0, "links": [{"sector": 0, "matrix": [[1]], "snr_db": 0}]}


@pytest.mark.parametrize(("more", "field"), SHARED_REFUSALS)
def test_both_routes_refuse_a_combination_at_its_field(more, field):
    assert refusal("network", SQUARE | more)[0] == field
    assert refusal("multicell-sinr", {"users": [USER, USER], **more})[0] == field


@pytest.mark.parametrize("more", [{"pilots": 2}, MMSE, LOCAL, UPLINK | {"rate": "estimated"}])
def test_an_error_of_csi_and_a_sectors_own_power_are_refused_beside_some_schemes(more):
    assert refusal("network", SQUARE | more | {"csi_error": 0.1})[0] == "csi_error"
    assert refusal("multicell-sinr", {"users": [USER, USER | {"csi_error": 0.1}], **more})[0] == "users.1.csi_error"
    listed = SQUARE | more | {"square": None, "drop": {"users": 2, "radius_m": 200}}
    assert (
        refusal("network", listed | {"sectors": [{"x_m": 0, "y_m": 0, "tx_power_dbm": 30}]})[0]
        == "sectors.0.tx_power_dbm"
    )
    assert call("network", listed | {"sectors": [{"x_m": 0, "y_m": 0, "tx_power_dbm": 23}]})["sweep"]


@pytest.mark.parametrize(
    ("user", "more", "field"),
    [
        ({"power": 1.1}, UPLINK, "users.0.power"),
        ({"pilot": 0}, {"pilots": 2}, "pilots"),
        (
            {"links": [{"sector": 0, "matrix": [[1]], "snr_db": 160}]},
            UPLINK | {"rate": "estimated", "pilots": 1, "uplink_gain_db": 40},
            "users.0",
        ),
    ],
)
def test_a_users_own_fields_are_refused_where_they_do_not_fit(user, more, field):
    assert refusal("multicell-sinr", {"users": [USER | user], **more})[0] == field


@pytest.mark.parametrize("seed", [0, 3])
def test_the_error_that_an_optimiser_passes_between_cells_reaches_the_target(seed):
    body = SQUARE | UPLINK | {"array": ula(32), "square": {"side_m": 500, "sites": 9}, "bs_height_m": 11.5}
    body |= {"drop": {"users": 40, "min_distance_m": 0}, "shadow_fading_db": 0, "noise_dbm": -94, "pilots": 12}
    body |= {"ms_tx_power_dbm": 23, "power_control": {"type": "max_product"}, "simulate": {"seed": seed}}
    assert call("network", body)["sweep"][0]["simulation"]["standard_error_bits"] <= 0.05


@pytest.mark.parametrize(
    ("more", "hint"),
    [
        ({"uplink_gain_db": 0}, "send ms_tx_power_dbm"),
        ({"combiner": "mr"}, "send precoder"),
        ({"cooperation": "central"}, '{"processing": "central"}'),
        ({"power_control": {}}, '{"type": "max_min"}'),
        ({"rate": "estimated"}, "send the direction uplink"),
    ],
)
def test_a_likely_mistake_gets_its_cure(more, hint):
    field, message = refusal("network", SQUARE | more)
    assert (field, hint in message) == (next(iter(more)), True)
