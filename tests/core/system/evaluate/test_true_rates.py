"""`simulate` and LOS components, against plain simulations that draw every channel, and against closed forms."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.special import exp1

from api_schemas.status import LimitValues
from harness import brute_force, random_inputs
from harness.calls import BEAM, NoCache, call, cluster, codes, matrix, planned, refusal, to_block, ula, upa
from service.admission.jobs import Context

PARTS = ("signal", "gain_uncertainty", "intra_cell_interference", "inter_cell_interference")
SINGLE = {"preset": {"level": "low", "bs_ports": 1, "ms_ports": 1}}
LOS = {"k_factor_db": 7, "azimuth_deg": 33, "zenith_deg": 99}
NARROW = {"azimuth": {"type": "gaussian", "spread_deg": 3}, "zenith": {"type": "gaussian", "spread_deg": 1}}
CELL = {
    "array": ula(8, pattern=BEAM),
    "spectrum": NARROW,
    "drop": {"users": 4, "min_radius_m": 90, "max_radius_m": 300},
}
GRID = {**CELL, "hexagonal": {"rings": 0, "site_distance_m": 400, "sectors": 1}, "drop": {"users": 4}}


def column(rows, name):
    return np.array([row[name] for row in rows])


def one_cell(direct, **more):
    rng = np.random.default_rng(4)
    users = [random_inputs.channel(rng, 8 + 4 * k, 5, direct) | {"power": 1 + k, **more} for k in range(3)]
    return {"array": ula(6), "users": users}


@pytest.mark.parametrize(("direct", "csi_error"), [(0, 0), (1, 0), (0.7, 0.3)])
def test_rzf_against_a_plain_simulation(direct, csi_error):
    body = one_cell(direct, csi_error=csi_error)
    expected = brute_force.rzf_rates(body, 60_000)
    found = call("rzf-sinr", {**body, "simulate": {"standard_error_bits": 0.01}})
    assert found["simulation"]["standard_error_bits"] <= 0.01
    assert_allclose(column(found["users"], "rate_bits"), expected, atol=0.03)
    assert_allclose(column(found["users"], "sinr"), 2 ** column(found["users"], "rate_bits") - 1)
    assert not codes(found)
    beside = call("rzf-sinr", {**body, "monte_carlo": {"realizations": 30_000}})
    assert_allclose(column(column(beside["users"], "monte_carlo"), "rate_bits"), expected, atol=0.035)
    assert ("line_of_sight_fades" in codes(beside)) == bool(direct)


@pytest.mark.parametrize(
    ("direct", "more"),
    [
        (0, {"pilot_gain_db": -3}),
        (0.6, {"pilot_gain_db": 2, "beam_scaling": "total"}),
        (0.6, {"pilot_gain_db": 0, "precoder": "mr"}),
        (0, {}),
        (0.6, {}),
    ],
)
def test_a_network_against_a_plain_simulation(direct, more):
    body = {**random_inputs.network(np.random.default_rng(7), 3, 2, 6, 12, direct), **more}
    if not more:
        body["users"][1]["csi_error"] = body["users"][3]["csi_error"] = 0.3
    powers = brute_force.network_powers(body, 40_000)
    found = call("multicell-sinr", {**body, "simulate": {"standard_error_bits": 0.01}})
    assert found["simulation"]["standard_error_bits"] <= 0.01
    assert_allclose([column(found["users"], name) for name in PARTS], powers, rtol=0.08, atol=0.01)
    assert_allclose(column(found["users"], "rate_bits"), brute_force.hardening_bits(powers), atol=0.04)
    beside = call("multicell-sinr", {**body, "monte_carlo": {"realizations": 20_000}})["users"]
    assert_allclose(column(column(beside, "monte_carlo"), "rate_bits"), brute_force.hardening_bits(powers), atol=0.05)


def test_weak_links_of_a_crowded_network_against_a_plain_simulation():
    body = {**random_inputs.network(np.random.default_rng(8), 12, 2, 4, 25, 0.2, (12, 30)), "pilot_gain_db": 5}
    found = call("multicell-sinr", {**body, "simulate": {"standard_error_bits": 0.02}})
    gaps = column(found["users"], "rate_bits") - brute_force.hardening_bits(brute_force.network_powers(body, 12_000))
    assert abs(gaps).max() < 0.06
    assert abs(gaps.mean()) < 0.012


@pytest.mark.parametrize("more", [{"pilot_gain_db": 0}, {"beam_scaling": "total"}])
def test_a_networks_standard_error_is_the_spread_between_seeds(more, monkeypatch):
    monkeypatch.setattr("core.numerics.stopping._FIRST_RUN_OPERATIONS", 0)
    body = {**random_inputs.network(np.random.default_rng(9), 2, 2, 6, 25, 0.3), **more}
    runs = [call("multicell-sinr", {**body, "simulate": {"seed": seed}}) for seed in range(40)]
    spread = np.std([column(run["users"], "rate_bits") for run in runs], axis=0).max()
    assert spread == pytest.approx(column(column(runs, "simulation"), "standard_error_bits").mean(), rel=0.3)


def test_maximum_ratio_without_los_components_takes_no_draws():
    body = {**random_inputs.network(np.random.default_rng(7), 2, 2, 6, 12), "precoder": "mr", "pilot_gain_db": 0}
    found = call("multicell-sinr", {**body, "simulate": {}})
    assert found.pop("simulation") == {"standard_error_bits": 0, "realizations": 0}
    assert found == call("multicell-sinr", body)


@pytest.mark.parametrize("normalize", [False, True])
def test_a_los_component_alone_is_steady_through_a_turned_polarised_pattern(normalize):
    slants = {"slants_deg": [45, -20], "xpr_db": 5}
    array = upa(2, 2, pattern={"type": "tr38901"}, orientation={"bearing_deg": 9, "roll_deg": 20}, polarization=slants)
    alone = {**array, "polarization": {**slants, "xpr_db": 300}}
    power = matrix(alone, {"rays": [{"azimuth_deg": 33, "zenith_deg": 99}]}, normalize=normalize).trace().real
    link = {"spectrum": cluster(), "snr_db": 3, "line_of_sight": {**LOS, "k_factor_db": 120}}
    for route, user in (("rzf-sinr", link), ("multicell-sinr", {"sector": 0, "links": [{"sector": 0, **link}]})):
        found = call(route, {"array": array, "users": [user], "normalize": normalize, "simulate": {}})
        assert found["users"][0]["sinr"] == pytest.approx(10**0.3 * power, rel=1e-4)


def test_one_rayleigh_port_against_its_closed_forms():
    body = {**SINGLE, "snr_db": [10, 0], "outage_probabilities": [0.02, 0.5], "simulate": {"standard_error_bits": 0.01}}
    found = call("mutual-information", body)
    for point, snr in zip(found["points"], (10, 1), strict=True):
        assert point["mean_bits"] == pytest.approx(np.exp(1 / snr) * exp1(1 / snr) / np.log(2), abs=0.025)
        assert_allclose(point["outage_bits"], np.log2(1 - snr * np.log([0.98, 0.5])), atol=0.025)
        assert point["nats_per_bs_port"] == pytest.approx(point["mean_bits"] * np.log(2))
        assert point["simulation"]["standard_error_bits"] <= found["simulation"]["standard_error_bits"] <= 0.01
    assert not codes(found)
    assert found == call("mutual-information", body)


def with_little_work(route, body):
    context = Context(LimitValues(max_work_seconds=0.5))
    planned(route, body, context=context)[1].answer(NoCache(), context)
    return {each["code"]: each["message"] for each in context.warnings.shown}


@pytest.mark.parametrize(
    ("route", "body"),
    [
        ("mutual-information", {**SINGLE, "snr_db": [10]}),
        ("rzf-sinr", one_cell(0)),
        ("cell", CELL),
        ("multicell-sinr", random_inputs.network(np.random.default_rng(7), 2, 2, 6, 12)),
        ("network", GRID),
    ],
)
def test_a_target_out_of_reach_is_warned_of_and_a_bad_one_refused(route, body):
    for target in (1e-5, 5e-324):
        assert "standard_error_not_reached" in with_little_work(
            route, {**body, "simulate": {"standard_error_bits": target}}
        )
    assert refusal(route, {**body, "simulate": {"standard_error_bits": 0}})[0] == "simulate.standard_error_bits"
    assert refusal(route, {**body, "simulate": {}, "monte_carlo": {}})[0] == "simulate"


def test_an_outage_rate_out_of_reach_stays_the_formulas_and_says_so():
    body = {
        "preset": {"level": "low", "bs_ports": 4, "ms_ports": 4},
        "snr_db": [20],
        "outage_probabilities": [1e-9, 0.1],
    }
    formula, found = call("mutual-information", body), call("mutual-information", {**body, "simulate": {}})
    same = np.equal(found["points"][0]["outage_bits"], formula["points"][0]["outage_bits"])
    assert (same.tolist(), codes(found)) == ([True, False], {"standard_error_not_reached"})


@pytest.mark.parametrize(("route", "body"), [("cell", CELL), ("network", GRID)])
def test_a_sweep_uses_the_same_draws_at_every_tilt_and_takes_its_best_from_them(route, body):
    found = call(route, {**body, "downtilts_deg": [6, 6.01, 30], "simulate": {}})
    first, second, _ = found["sweep"]
    assert_allclose(
        first["rates_bits"], second["rates_bits"], atol=0.3 * first["simulation"]["standard_error_bits"] + 0.003
    )
    assert found["best_downtilt_deg"] == max(found["sweep"], key=lambda point: point["mean_rate_bits"])["downtilt_deg"]
    assert first["mean_rate_bits"] == pytest.approx(np.mean(first["rates_bits"]))
    assert not codes(found) & {"equivalent_biased", "small_system"}
    assert "send simulate" in str(call(route, body)["warnings"])


def test_a_network_that_is_too_large_to_keep_gives_the_same(monkeypatch):
    body = {**GRID, "hexagonal": {"rings": 1, "site_distance_m": 400, "sectors": 1}, "pilot_gain_db": 0, "simulate": {}}
    kept = call("network", body)
    monkeypatch.setattr("core.system.evaluate.simulation._MOST_KEPT", 0)
    assert call("network", body) == kept


@pytest.mark.parametrize(
    "source", [{"matrix": to_block(np.eye(2))}, {"spectrum": {"rays": [{"azimuth_deg": 0}], "absolute_power": True}}]
)
def test_a_los_component_needs_a_spectrum_of_unit_power(source):
    link = {**source, "snr_db": 0, "line_of_sight": LOS}
    assert refusal("rzf-sinr", {"array": ula(2), "users": [link]})[0] == "users.0.line_of_sight"
    user = {"sector": 0, "links": [{"sector": 0, **link}]}
    assert refusal("multicell-sinr", {"array": ula(2), "users": [user]})[0] == "users.0.links.0.line_of_sight"


def test_draws_to_a_target_never_cause_a_refusal_for_their_work():
    slants = {"slants_deg": [45, -45]}
    link = {"bs_array": ula(32, polarization=slants), "ms_array": ula(8, polarization=slants)}
    body = {**link, "link": {"cdl": {"model": "C"}}, "snr_db": [10], "simulate": {"standard_error_bits": 1e-6}}
    assert planned("mutual-information", body)[1].forecast.seconds < 0.5 * LimitValues().max_work_seconds
