"""The uplink, MMSE beams, cooperation, power control and the three rates, against a plain simulation and identities."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from core.system.evaluate.joint import link_choice
from harness import random_inputs
from harness.calls import call, codes, ula
from harness.plain_system import PlainSystem

UPLINK = {"direction": "uplink"}
ERGODIC, ESTIMATED = {"rate": "ergodic"}, {"rate": "estimated", **UPLINK}
LOCAL, CENTRAL = ({"cooperation": {"processing": each}, "pilots": 3} for each in ("local", "central"))
MAX_MIN, MAX_PRODUCT = ({"power_control": {"type": each}} for each in ("max_min", "max_product"))
MMSE, PARTIAL, MR = ({"precoder": each} for each in ("mmse", "partial_mmse", "mr"))
PARTS = "signal", "gain_uncertainty", "intra_cell_interference", "inter_cell_interference"


def fractional(exponent):
    return {"power_control": {"type": "fractional", "exponent": exponent}}


def strongest(count, processing):
    return {"cooperation": {"processing": processing, "strongest": count}}


def network(sectors=3, each=2, ports=4, spread=15, los_share=0.4, below_db=(0, 15), **of_users):
    rng = np.random.default_rng(11)
    body = random_inputs.network(rng, sectors, each, ports, spread, los_share, below_db)
    users = [user | {"power": rng.uniform(0.3, 1), **of_users} for user in body["users"]]
    return body | {"users": users, "uplink_gain_db": -5}


def columns(body, standard_error=None):
    result = call(
        "multicell-sinr", body | ({"simulate": {"standard_error_bits": standard_error}} if standard_error else {})
    )
    assert "standard_error_not_reached" not in codes(result)
    return {
        name: np.array([user[name] for user in result["users"]]) for name in result["users"][0] if name != "sinr_db"
    }


@pytest.mark.parametrize(
    "scheme",
    [
        UPLINK | fractional(-0.7) | {"pilot_gain_db": 0},
        UPLINK | MR | MAX_PRODUCT | {"pilots": 1},
        UPLINK | ERGODIC | MMSE,
        ESTIMATED | MMSE | {"pilots": 3},
        ESTIMATED | MAX_MIN | {"pilots": 2, "regularization": 0.4},
        ESTIMATED | CENTRAL | PARTIAL | fractional(-0.5),
        UPLINK | ERGODIC | strongest(2, "central"),
        UPLINK | LOCAL | MMSE,
        UPLINK | LOCAL | ERGODIC | MAX_MIN,
        ERGODIC | {"pilot_gain_db": 0, "beam_scaling": "per_draw"},
        PARTIAL | {"pilots": 1, "beam_scaling": "total"},
        MMSE | MAX_MIN | {"pilot_gain_db": -3},
        fractional(-0.4) | {"pilot_gain_db": 0},
        LOCAL | MR | MAX_PRODUCT,
        LOCAL | ERGODIC | PARTIAL | fractional(0.5) | {"beam_scaling": "per_draw"},
        CENTRAL | MMSE | fractional(-0.5),
        CENTRAL | ERGODIC | MAX_MIN,
    ],
    ids=lambda scheme: " ".join(str(each) for each in scheme.values()),
)
def test_each_scheme_against_a_plain_simulation(scheme):
    body = network() | scheme
    found, expected = columns(body, 0.015), PlainSystem(body).answer(16_000)
    assert_allclose(found["rate_bits"], expected["rate_bits"], atol=0.06)
    assert_allclose(found["sinr"], 2 ** found["rate_bits"] - 1)
    for name in (*PARTS, "transmit_power"):
        assert_allclose(found[name], expected[name], rtol=0.1, atol=0.01)
    assert found["serving_count"].tolist() == expected["serving_count"].tolist()


@pytest.mark.parametrize("scheme", [UPLINK, ERGODIC])
def test_errors_of_csi_against_a_plain_simulation(scheme):
    body = network(csi_error=0.4) | scheme
    found = columns(body, 0.015)
    assert_allclose(found["rate_bits"], PlainSystem(body).answer(16_000)["rate_bits"], atol=0.06)
    assert_allclose(found["estimation_error"], 0.16)


@pytest.mark.parametrize("scheme", [UPLINK, ERGODIC, UPLINK | ERGODIC])
def test_weak_links_that_are_not_drawn_leave_the_rates_as_they_are(scheme, monkeypatch):
    body = network(sectors=6, each=4, ports=3, los_share=0.2, below_db=(8, 28)) | scheme | {"pilot_gain_db": 0}
    marked, strong_links = [], link_choice.strong_links
    monkeypatch.setattr(link_choice, "strong_links", lambda *each: marked.append(strong_links(*each)) or marked[-1])
    monkeypatch.setattr(link_choice, "always_drawn_users", lambda cluster: cluster.known_users)
    gaps = columns(body, 0.02)["rate_bits"] - PlainSystem(body).answer(6000)["rate_bits"]
    assert marked[0].mean() < 0.75
    assert abs(gaps).max() < 0.07
    assert abs(gaps.mean()) < 0.012


@pytest.mark.parametrize("scheme", [UPLINK | fractional(-0.5), UPLINK | MAX_MIN, MAX_PRODUCT])
def test_the_formula_is_exact_for_mr_and_close_for_rzf_on_many_ports(scheme):
    body = network(los_share=0, sectors=2) | scheme | MR | {"pilot_gain_db": 0}
    assert_allclose(columns(body)["rate_bits"], PlainSystem(body).answer(30_000)["rate_bits"], atol=0.03)
    assert call("multicell-sinr", body | {"simulate": {}})["simulation"]["realizations"] == 0
    body = network(ports=32, each=3, spread=40, los_share=0) | scheme | {"pilot_gain_db": -5}
    assert_allclose(columns(body)["rate_bits"], columns(body, 0.015)["rate_bits"], atol=0.07)
    assert "equivalent_biased" not in codes(call("multicell-sinr", body))


@pytest.mark.parametrize("scheme", [UPLINK, UPLINK | MAX_MIN, MAX_PRODUCT])
def test_a_biased_formula_warns(scheme):
    body = network(sectors=1, each=3, spread=1, los_share=0, ports=32) | scheme
    formula, simulated = columns(body)["rate_bits"], columns(body, 0.02)["rate_bits"]
    assert (abs(formula - simulated) > np.minimum(0.2, 0.05 * simulated)).any()
    assert "equivalent_biased" in codes(call("multicell-sinr", body))


@pytest.mark.parametrize("beams", [MR, {"regularization": 0.3}])
def test_the_downlink_reaches_the_sinrs_of_the_uplink_with_the_same_total_power(beams):
    body = network(ports=8) | beams | {"pilot_gain_db": 2}
    uplink = columns(body | UPLINK)
    signal, received = np.zeros(6), np.zeros((6, 6))
    for sender in range(6):  # each beam alone, at the power 1
        alone = columns(body | {"users": [user | {"power": int(k == sender)} for k, user in enumerate(body["users"])]})
        signal[sender], received[:, sender] = alone["signal"][sender], sum(alone[name] for name in PARTS[1:])
    powers = np.linalg.solve(np.diag(signal / uplink["sinr"]) - received, np.ones(6))
    assert powers.min() > 0
    assert powers.sum() == pytest.approx(uplink["transmit_power"].sum(), rel=1e-9)


@pytest.mark.parametrize("scheme", [{"pilots": 3}, CENTRAL, strongest(2, "central") | fractional(-1)])
def test_no_combiner_beats_mmse_under_the_estimated_rate(scheme):
    body = network() | ESTIMATED | scheme
    best = columns(body | MMSE, 0.01)["rate_bits"]
    for other in (MR, {"precoder": "rzf"}, PARTIAL):
        assert (columns(body | other, 0.01)["rate_bits"] < best + 0.03).all()
    assert columns(body | MR, 0.01)["rate_bits"].mean() < best.mean() - 0.3


@pytest.mark.parametrize("scheme", [{}, MMSE, UPLINK, UPLINK | LOCAL, UPLINK | CENTRAL | PARTIAL])
def test_max_min_gives_equal_sinrs_and_fills_one_power_limit(scheme):
    body = network() | MAX_MIN | {"pilot_gain_db": 0} | scheme
    found = columns(body)
    assert_allclose(found["sinr"], found["sinr"][0], rtol=1e-8)
    loads = np.bincount([user["sector"] for user in body["users"]], found["transmit_power"])
    if "direction" in scheme:
        loads = found["transmit_power"] / [10**-0.5 * user["power"] for user in body["users"]]
    assert loads.max() == pytest.approx(1, abs=1e-12)
    assert found["sinr"][0] > columns(body | {"power_control": None})["sinr"].min()


@pytest.mark.parametrize("processing", ["local", "central"])
@pytest.mark.parametrize("scheme", [MMSE | ERGODIC, fractional(-0.5)])
def test_an_uplink_with_one_serving_sector_is_the_cellular_one(processing, scheme):
    body = network(below_db=(2, 15)) | UPLINK | scheme | {"pilots": 2}
    found, cellular = columns(body | strongest(1, processing), 0.01), columns(body, 0.01)
    assert found["serving_count"].tolist() == [1] * 6
    assert_allclose(found["transmit_power"], cellular["transmit_power"])
    assert_allclose(found["rate_bits"], cellular["rate_bits"], atol=0.04)


@pytest.mark.parametrize(
    "scheme", [UPLINK | fractional(-1), MAX_MIN, ESTIMATED | MMSE | MAX_PRODUCT, strongest(2, "central")]
)
def test_a_user_without_gain_or_power_is_silent_and_changes_no_other_rate(scheme):
    body = network(los_share=0) | MR | scheme
    zero = {"sector": 0, "links": [{"sector": 0, "matrix": np.zeros((4, 4)).tolist(), "snr_db": 0}]}
    weak = [link | {"snr_db": -30} for link in body["users"][0]["links"]]
    found = columns(body | {"users": [*body["users"], zero, {"sector": 0, "links": weak, "power": 0}]}, 0.01)
    assert found["rate_bits"][6:].tolist() == found["transmit_power"][6:].tolist() == [0, 0]
    assert_allclose(found["rate_bits"][:6], columns(body, 0.01)["rate_bits"], atol=0.04)


@pytest.mark.parametrize("standard_error", [None, 0.05])
def test_an_optimiser_leaves_out_a_user_whose_estimate_knows_nothing(standard_error):
    body = network() | MAX_MIN
    body["users"][2]["csi_error"] = 1
    found = columns(body, standard_error)
    assert found["sinr"][2] == found["transmit_power"][2] == 0
    assert_allclose(np.delete(found["sinr"], 2), found["sinr"][0])
    assert found["sinr"][0] > 0.5


def test_a_pure_los_channel_has_the_rate_of_its_snr():
    link = {"sector": 0, "snr_db": 10, "spectrum": {"rays": [{"azimuth_deg": 5}]}}
    link["line_of_sight"] = {"k_factor_db": 200, "azimuth_deg": 20}
    body = {"array": ula(4), "users": [{"sector": 0, "links": [link]}], **ESTIMATED}
    assert columns(body)["sinr"] == pytest.approx([40], rel=1e-5)


def test_a_sector_that_is_nobodys_own_may_cooperate_whatever_its_number():
    links = [{"sector": sector, "matrix": [[1]], "snr_db": 0} for sector in (5, 2**31 - 1)]
    found = columns({"users": [{"sector": 5, "links": links}], **UPLINK, **MR, **strongest(2, "local")}, 0.005)
    assert found["serving_count"] == [2]
    assert found["rate_bits"] == pytest.approx([1], abs=0.02)  # the signal is 2, and the gain uncertainty is 1


@pytest.mark.parametrize("snr_db", [60, 90, 110])
@pytest.mark.parametrize("scheme", [UPLINK, MMSE])
def test_zero_forcing_at_a_high_snr_has_its_closed_form(scheme, snr_db):
    user = {"sector": 0, "links": [{"sector": 0, "matrix": np.eye(8).tolist(), "snr_db": snr_db}]}
    found = columns({"users": [user, user], **scheme}, 0.05)
    power = 1 if scheme is UPLINK else 1 / 2
    assert_allclose(found["rate_bits"], np.log2((8 - 2) * power * 10 ** (snr_db / 10)), atol=0.03)
    assert found["gain_uncertainty"].max() < 1e-3


def test_a_pilot_without_a_pilot_gain_warns():
    body = network(pilot=0) | MR
    assert "pilot_ignored" in codes(call("multicell-sinr", body))
    assert "pilot_ignored" not in codes(call("multicell-sinr", body | {"pilot_gain_db": 0}))
