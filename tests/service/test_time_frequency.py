"""The wideband fields on the wire: refusals, limits, warnings and files."""

import io

import numpy as np
import pytest
from scipy.io import loadmat

from harness.calls import answered, call, cluster, codes, end, planned, refusal, to_complex, ula
from service.http.problems import Refusal
from service.routes.examples import TIME_FREQUENCY

ENDS = {"bs": end(ula(2)), "ms": end(ula(2))}
PAIR = {"departure": cluster(), "arrival": cluster(100)}
CDL = {"bs_array": ula(2), "ms_array": ula(2), "link": {"cdl": {"model": "A"}}}
MOVING = {"motion": {"max_doppler_hz": 100}}
SYMBOLS = {"symbols": 3, "symbol_period_us": 500}
SUBCARRIERS = {"subcarriers": 3, "subcarrier_spacing_khz": 30}
CUT = {**ENDS, "ms": end(ula(2), series_terms=20), **MOVING}


@pytest.mark.parametrize(
    ("body", "field"),
    [
        ({**CDL, "link": {"clusters": [{**PAIR, "delay_ns": -1}]}}, "link.clusters.0.delay_ns"),
        ({"delay_profile": {"delays_ns": [0, -5], "powers_db": [0, 0]}}, "delay_profile.delays_ns.1"),
        ({"delay_profile": {"delays_ns": [0, 5], "powers_db": [0]}}, "delay_profile.powers_db"),
        ({"delay_profile": {"delays_ns": [0, 5]}}, "delay_profile.powers_db"),
        ({"delay_profile": {"model": "eva", "powers_db": [0]}}, "delay_profile.powers_db"),
        ({"delay_profile": {"model": "tdl_a"}}, "delay_profile.delay_spread_ns"),
        ({"delay_profile": {"model": "eva", "delay_spread_ns": 30}}, "delay_profile.delay_spread_ns"),
        ({**CDL, "delay_profile": {"model": "eva"}}, "delay_profile"),
        ({**CDL, **SUBCARRIERS}, "link.cdl.delay_spread_ns"),
        ({"motion": {"speed_kmh": 30}}, "motion.carrier_ghz"),
        ({"motion": {"speed_kmh": 30, "max_doppler_hz": 5}}, "motion.speed_kmh"),
        ({"subcarriers": 2}, "subcarrier_spacing_khz"),
        ({"symbols": 2}, "symbol_period_us"),
        ({"bs": end(ula(2))}, "ms"),
        ({**CUT, **SYMBOLS}, "ms.series_terms"),
    ],
)
def test_a_refusal_names_its_field(body, field):
    assert refusal("time-frequency", body)[0] == field


@pytest.mark.parametrize(
    ("body", "field"),
    [
        ({**CDL, "lag": {"frequency_khz": -1}}, "link.cdl.delay_spread_ns"),
        ({**CUT, "lag": {"time_us": -1}}, "ms.series_terms"),
        ({**ENDS, **MOVING, "lag": {"time_us": -1e8}}, "lag.time_us"),
    ],
)
def test_a_refusal_at_a_lag_names_its_field(body, field):
    assert refusal("link", body)[0] == field


@pytest.mark.parametrize(
    ("route", "body", "field", "hint"),
    [
        ("", {**SUBCARRIERS, "subcarriers": 10**5, "include": ["space", "frequency_matrix"]}, "include", "frequency_m"),
        ("", {**SYMBOLS, "symbols": 10**5, "include": ["time_matrix", "joint"]}, "include", "leave time_matrix out"),
        ("/npz", {**SUBCARRIERS, "subcarriers": 10**5}, "subcarriers", "leave frequency_matrix out"),
        ("", {**SUBCARRIERS, "subcarriers": 2**31 - 1}, "subcarriers", "fewer subcarriers"),
        ("", {**ENDS, **MOVING, "symbols": 10**6, "symbol_period_us": 1e-6}, "symbols", "fewer symbols"),
        ("", {**ENDS, **SYMBOLS, "symbols": 2**31 - 1}, "symbols", "fewer symbols"),
        ("", {**ENDS, **MOVING, **SYMBOLS, "symbols": 10**5}, "symbols", "leave out motion"),
    ],
)
def test_a_grid_past_a_limit_is_refused_before_any_work(route, body, field, hint):
    with pytest.raises(Refusal) as refused:
        planned(f"time-frequency{route}", body)
    assert refused.value.errors[0][0] == field
    assert hint in refused.value.errors[0][1]


def test_the_forecast_of_a_cdl_link_grows_no_faster_than_its_grid():
    small, large = (
        planned("time-frequency", {**TIME_FREQUENCY, "subcarriers": count, "symbols": count})[1].forecast.seconds
        for count in (10_000, 100_000)
    )
    assert small < large <= 10 * small


def test_what_does_not_count_is_not_needed():
    found = call("time-frequency", {**CDL, **MOVING, **SYMBOLS})
    assert {"mean_delay_ns", "delay_spread_ns"}.isdisjoint(found)
    assert found["doppler_spread_hz"] > 10
    cut, exact = (call("time-frequency", {**link, **SUBCARRIERS}) for link in (CUT, {**ENDS, **MOVING}))
    assert cut["mean_doppler_hz"] == pytest.approx(exact["mean_doppler_hz"])


@pytest.mark.parametrize(
    ("route", "more"), [("link", {}), ("mutual-information", {"snr_db": [10]}), ("channels", {"realizations": 2})]
)
def test_narrowband_answers_do_not_change(route, more):
    wideband = {**MOVING, "delay_profile": {"model": "tdl_d", "delay_spread_ns": 50}}
    found = call(route, {**ENDS, **wideband, **more})
    codes = [warning["code"] for warning in found["warnings"]]
    plain = call(route, {**ENDS, **more})
    assert found | {"warnings": plain["warnings"]} == plain
    assert codes == ["motion_ignored"] * (route == "channels") + [warning["code"] for warning in plain["warnings"]]


@pytest.mark.parametrize("ms", [{"ms": end(ula(2), {"rays": []})}, {"ms_matrix": {"real": [[0, 0], [0, 0]]}}])
def test_a_link_with_no_power_gives_zeros(ms):
    found = call("time-frequency", {"bs": ENDS["bs"], **ms, **MOVING, **SYMBOLS, "include": ["joint", "space"]})
    assert codes(found) == {"no_power"}
    assert (found["mean_power"], found["doppler_spread_hz"], np.shape(found["joint"]["real"])) == (0, 0, (5, 1))
    assert not any(to_complex(found[name]).any() for name in ("frequency", "time", "joint", "bs", "ms"))


def test_warnings():
    series = {"azimuth": {"type": "fourier", "a": (0.5 ** np.arange(30) / np.pi).tolist()}}
    link = {**ENDS, "ms": end(ula(1), series), **MOVING, "symbols": 2}
    assert codes(call("time-frequency", {**link, "symbol_period_us": 1})) == set()
    assert codes(call("time-frequency", {**link, "symbol_period_us": 1e5})) == {"coefficients_truncated"}
    late = {"delay_profile": {"delays_ns": [1e9], "powers_db": [0]}, "subcarriers": 2, "subcarrier_spacing_khz": 1e6}
    assert codes(call("time-frequency", late)) == {"accuracy_reduced", "unit_looks_wrong"}
    handset = {"type": "custom", "positions_m": [{"x": 0}], "carrier_ghz": 2}
    body = {**CDL, "ms_array": handset, "motion": {"speed_kmh": 3, "carrier_ghz": 3.5}}
    assert codes(call("time-frequency", body)) == {"carrier_differs"}


def test_files_hold_the_matrices_of_the_json():
    found = call("time-frequency", {**TIME_FREQUENCY, "include": ["frequency_matrix", "time_matrix", "space"]})
    lagged = {**ENDS, **MOVING, "delay_profile": {"model": "etu"}, "lag": {"frequency_khz": 90, "time_us": 700}}
    names = {"R_frequency": "frequency_matrix", "R_time": "time_matrix", "R_BS": "bs", "R_MS": "ms"}
    for form, load in (("npz", np.load), ("mat", loadmat)):
        file = load(io.BytesIO(answered(f"time-frequency/{form}", TIME_FREQUENCY)))
        for variable, name in names.items():
            np.testing.assert_array_equal(file[variable], to_complex(found[name]))
        file = load(io.BytesIO(answered(f"link/{form}", lagged)))
        np.testing.assert_array_equal(file["R"], to_complex(call("link", lagged)["covariance"]))


@pytest.mark.parametrize(("form", "load"), [("npz", np.load), ("mat", loadmat)])
def test_a_files_mean_power_restores_the_links_own_covariance(form, load):
    ends = {"bs": end(ula(3, pattern={"type": "tr38901"})), "ms": end(ula(1))}
    file = load(io.BytesIO(answered(f"time-frequency/{form}", ends)))
    expected = to_complex(call("correlation", ends)["bs"]["matrix"])
    assert (file["mean_power"].dtype, file["mean_power"].size) == (float, 1)
    assert abs(file["mean_power"] - 1) > 0.5
    np.testing.assert_allclose(file["mean_power"] * file["R_BS"], expected, atol=1e-5)
