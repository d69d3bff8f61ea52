"""The hardening bound of given links: against a plain simulation, and against one sector."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from harness import brute_force
from harness.calls import call, cluster, codes, to_block, ula

PARTS = ("signal", "gain_uncertainty", "intra_cell_interference", "inter_cell_interference")


def column(rows, name):
    return np.array([row[name] for row in rows])


def two_cells(ports=24, each=3):
    rng = np.random.default_rng(1)

    def link(sector, own):
        spectrum = cluster(rng.uniform(-50, 50), rng.uniform(1, 4))
        return {"sector": sector, "spectrum": spectrum, "snr_db": rng.uniform(5, 15) - 8 * (sector != own)}

    users = [
        {"sector": own, "power": rng.uniform(1, 3), "links": [link(0, own), link(1, own)]} for own in (0, 1) * each
    ]
    return {"array": ula(ports), "users": users}


@pytest.mark.parametrize(
    "more",
    [{}, {"pilot_gain_db": -3}, {"pilot_gain_db": 5, "beam_scaling": "total"}, {"pilot_gain_db": 0, "precoder": "mr"}],
)
def test_against_a_plain_simulation(more):
    body = {**two_cells(), **more}
    if not more:
        body["users"][1]["csi_error"] = body["users"][2]["csi_error"] = 0.4
    users = call("multicell-sinr", {**body, "monte_carlo": {"realizations": 6000}})["users"]
    parts, rates = brute_force.network_powers(body, 8000), brute_force.network_rates(body, 6000)
    for name, expected in zip(PARTS, parts, strict=True):
        assert_allclose(column(users, name), expected, rtol=0.07 if "precoder" in more else 0.15, atol=0.03)
    assert_allclose(column(users, "rate_bits"), rates["rate_bits"], atol=0.1)
    for name, expected in rates.items():
        assert_allclose(column(column(users, "monte_carlo"), name), expected, atol=0.08)


@pytest.mark.parametrize("more", [{"pilot_gain_db": 0}, {"beam_scaling": "total"}, {"precoder": "mr"}])
def test_the_standard_error_is_the_spread_between_seeds(more):
    bodies = ({**two_cells(6, 2), **more, "monte_carlo": {"realizations": 200, "seed": seed}} for seed in range(60))
    runs = [column(call("multicell-sinr", body)["users"], "monte_carlo") for body in bodies]
    rates, errors = (np.array([column(run, name) for run in runs]) for name in ("rate_bits", "standard_error_bits"))
    assert_allclose(errors.mean(axis=0), rates.std(axis=0), rtol=0.3)


@pytest.mark.parametrize(("ports", "snr_db"), [(16, 10), (16, 70), (3, 20)])
def test_one_sector_is_the_rzf_route(ports, snr_db):
    users = [{"spectrum": cluster(a, 8), "snr_db": snr_db + a / 9} for a in (-40, -5, 10, 30, 55)]
    more = [{"power": 1 + index, "csi_error": index / 10} for index in range(5)]
    expected = call("rzf-sinr", {"array": ula(ports), "users": [a | b for a, b in zip(users, more, strict=True)]})
    served = [{"sector": 7, "links": [{"sector": 7, **a}], **b} for a, b in zip(users, more, strict=True)]
    found = call("multicell-sinr", {"array": ula(ports), "users": served, "beam_scaling": "total"})["users"]
    sinr = column(found, "signal") / (column(found, "intra_cell_interference") + 1)
    assert_allclose(sinr, column(expected["users"], "sinr"), rtol=1e-6)


def test_a_user_out_of_reach_takes_no_power_and_a_sector_without_users_is_silent():
    def user(r, *others):
        return {"sector": 0, "links": [{"sector": 0, "matrix": to_block(r), "snr_db": 10}, *others]}

    loud = {"sector": 5, "matrix": to_block(np.eye(4)), "snr_db": 60}
    body = {"users": [user(np.eye(4), loud), user(np.zeros((4, 4)))], "precoder": "mr", "monte_carlo": {}}
    reached, blocked = call("multicell-sinr", body)["users"]
    assert reached["sinr"] == pytest.approx(40 / 11)
    assert (blocked["rate_bits"], blocked["estimation_error"], blocked["monte_carlo"]["rate_bits"]) == (0, 1, 0)


def test_narrow_spreads_are_warned_of_but_not_under_maximum_ratio():
    links = [[{"sector": 0, "spectrum": cluster(a, 900), "snr_db": 20}] for a in (40, 44, 48)]
    body = {"array": ula(32), "users": [{"sector": 0, "links": each} for each in links]}
    assert codes(call("multicell-sinr", body)) == {"equivalent_biased"}
    assert not codes(call("multicell-sinr", {**body, "precoder": "mr"}))
