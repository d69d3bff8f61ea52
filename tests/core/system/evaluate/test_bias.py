"""An equivalent that simulation shows to be off gets a warning that names it, and a sound one gets none."""

import numpy as np
import pytest

from harness.calls import call, end, ula


def gaussian(mean, spread):
    return {"azimuth": {"type": "gaussian", "mean_deg": mean, "spread_deg": spread}}


def messages(result):
    return [each["message"] for each in result["warnings"] if each["code"] == "equivalent_biased"]


def errors(result):
    return np.array([user["monte_carlo"]["rate_bits"] - user["rate_bits"] for user in result["users"]])


def test_narrow_neighbours_are_named_and_a_distant_wide_user_is_not():
    users = [{"spectrum": gaussian(mean, 2), "snr_db": 30, "csi_error": 0.3} for mean in (40, 44, 48, 52)]
    users.append({"spectrum": gaussian(-35, 15), "snr_db": 10})
    result = call("rzf-sinr", {"array": ula(32), "users": users, "monte_carlo": {}})
    assert (abs(errors(result)) > 0.2).tolist() == [True] * 4 + [False]
    (message,) = messages(result)
    assert "users 0, 1, 2, 3 may" in message
    assert "send simulate" in message


def test_many_wide_users_are_sound():
    users = [{"spectrum": gaussian(mean, 40), "snr_db": 10} for mean in range(-60, 60, 5)]
    result = call("rzf-sinr", {"array": ula(64), "users": users, "monte_carlo": {}})
    assert abs(errors(result)).max() < 0.1
    assert not messages(result)


def test_a_cell_warns_once_for_its_whole_sweep():
    request = {
        "array": ula(32, pattern={"type": "parabolic", "vertical_beamwidth_deg": 15}),
        "spectrum": gaussian(0, 1),
        "users": [{"x_m": 150, "y_m": y} for y in (0, 4, 9)],
        "downtilts_deg": [6, 9],
        "monte_carlo": {},
    }
    result = call("cell", request)
    assert all(point["monte_carlo"]["rate_bits"] > point["mean_rate_bits"] + 0.2 for point in result["sweep"])
    (message,) = messages(result)
    assert message.startswith("at downtilts of 6°, 9°, the rates of users 0, 1, 2 may")


@pytest.mark.parametrize(("ports", "biased"), [(1, True), (8, False)])
def test_the_mean_of_an_uncorrelated_link(ports, biased):
    identity = {"real": np.eye(ports).tolist()}
    request = {
        "bs_matrix": identity,
        "ms_matrix": identity,
        "snr_db": [-20, 20],
        "monte_carlo": {"realizations": 20_000},
    }
    result = call("mutual-information", request)
    point = result["points"][1]
    assert (abs(point["monte_carlo"]["mean_bits"] - point["mean_bits"]) > 0.2) == biased
    assert ["mean rate of point 1 may" in message for message in messages(result)] == [True] * biased


def test_the_outage_rate_of_a_narrow_beam():
    request = {
        "bs": end(ula(32), gaussian(5, 1)),
        "ms_matrix": {"real": 1},
        "snr_db": 30,
        "outage_probabilities": 0.001,
    }
    assert "outage rate of point 0" in messages(call("mutual-information", request))[-1]
