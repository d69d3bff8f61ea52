"""Warnings of units, long lists of warnings, and the grammar of a single item."""

import pytest

from harness.calls import call, cluster, codes, end, example_of, ula

GRID = {"subcarriers": 3, "subcarrier_spacing_khz": 30, "symbols": 2, "symbol_period_us": 35.7}
ARRAYS = {"bs_array": ula(2), "ms_array": ula(1)}
SIGHT = {"departure": {"azimuth_deg": 0}, "arrival": {"azimuth_deg": 180}}


def messages(result, code):
    return [each["message"] for each in result["warnings"] if each["code"] == code]


def clusters(*delays_ns):
    return {"clusters": [{"departure": cluster(), "arrival": cluster(), "delay_ns": each} for each in delays_ns]}


def metres(carrier):
    return {"from_m": 50, "carrier_ghz": carrier}


DELAYS = {
    "delay_profile.delays_ns": lambda x: {"delay_profile": {"delays_ns": [0, 1e-7, x], "powers_db": [0, -3, -6]}},
    "delay_profile.delay_spread_ns": lambda x: {"delay_profile": {"model": "tdl_a", "delay_spread_ns": x}},
    "link.cdl.delay_spread_ns": lambda x: {**ARRAYS, "link": {"cdl": {"model": "A", "delay_spread_ns": x}}},
    "link.clusters.1.delay_ns": lambda x: {**ARRAYS, "link": clusters(1e-8, x)},
    "link.line_of_sight.delay_ns": lambda x: {**ARRAYS, "link": {"line_of_sight": {**SIGHT, "delay_ns": x}}},
}
CARRIERS = [
    ("time-frequency", "motion.", lambda x: {"motion": {"speed_kmh": 3, "carrier_ghz": x}}),
    ("profiles", "array.", lambda x: end({"type": "custom", "positions_m": [{}], "carrier_ghz": x})),
    ("correlation", "ms.spectrum.distance.", lambda x: {"ms": end(ula(2), {**cluster(), "distance": metres(x)})}),
    (
        "link",
        "link.line_of_sight.distance.",
        lambda x: {**ARRAYS, "link": {"line_of_sight": {**SIGHT, "distance": metres(x)}}},
    ),
    *(
        (route, "", lambda x, route=route: {**example_of(route), "carrier_ghz": x})
        for route in ("cell", "network", "scenario")
    ),
]


@pytest.mark.parametrize(
    ("route", "field", "body_with", "slip", "sound"),
    [
        *(("time-frequency", field, body_with, 9e-4, 1e-3) for field, body_with in DELAYS.items()),
        *((route, f"{path}carrier_ghz", body_with, 400, 399) for route, path, body_with in CARRIERS),
        ("time-frequency", "symbol_period_us", lambda x: {**GRID, "symbol_period_us": x}, 0.009, 0.01),
        ("time-frequency", "subcarrier_spacing_khz", lambda x: {**GRID, "subcarrier_spacing_khz": x}, 15_000, 14_999),
        ("link", "link.clusters.0.delay_ns", lambda x: {**ARRAYS, "link": clusters(x)}, 3e-7, 0),
    ],
)
def test_a_value_in_another_unit_is_warned_of_by_its_field(route, field, body_with, slip, sound):
    assert [each.split()[0] for each in messages(call(route, body_with(slip)), "unit_looks_wrong")] == [field]
    assert "unit_looks_wrong" not in codes(call(route, body_with(sound)))


def test_a_long_list_keeps_every_kind_and_counts_what_it_leaves_out():
    blocked, in_a_null = {"rays": []}, {"rays": [{"azimuth_deg": 180}]}
    array = ula(2, pattern={"type": "cosine", "azimuth_exponent": 1, "zenith_exponent": 1})
    found = messages(call("correlation/batch", {"array": array, "spectra": [blocked] * 9 + [in_a_null]}), "no_power")
    assert found[3:] == [
        "spectra.3 has no power, so R is zero",
        "spectra.4 has no power, so R is zero (and 4 more like this)",
        "no measurable power of spectra.9 passes the pattern, so R is zero",
    ]


def test_a_carrier_out_of_range_is_not_hidden_by_many_users_out_of_range():
    sectors = [{"x_m": 6000 + 10 * index, "y_m": 0} for index in range(8)]
    body = {"array": ula(2), "spectrum": cluster(), "sectors": sectors, "users": [{"x_m": 0, "y_m": 0}]}
    found = messages(call("network", {**body, "carrier_ghz": 28}), "outside_model_range")
    assert [sum(f"the {name} is outside" in each for each in found) for name in ("distance", "carrier")] == [5, 5]


@pytest.mark.parametrize(("count", "words"), [(1, "LOS component of user 0 as"), (2, "LOS component of users 0, 1 as")])
def test_one_item_is_named_in_the_singular(count, words):
    user = {"spectrum": cluster(), "snr_db": 10, "line_of_sight": {"k_factor_db": 3, "azimuth_deg": 0}}
    found = call("rzf-sinr", {"array": ula(1), "users": [user] * count})
    assert words in messages(found, "line_of_sight_fades")[0]
    assert "with 1 port," in messages(found, "small_system")[0]
