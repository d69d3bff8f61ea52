"""The coverage map against the network's own geometry, and the search against every combination of downtilts."""

import itertools
import math

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from core.correlation.methods import compiled_rays
from core.propagation import common_spectrum, paths
from core.propagation.tr38901 import source
from core.studies.tilt_search import TiltChoices
from harness.calls import arrays_of, call, codes, planned, refusal, ula
from tests.support.mixed_network import ARRAYS, MIXED, SECTORS, SPREAD, USERS, mean_gains

LISTS = ("x_m", "y_m", "serving_sectors", "coupling_gain_db", "geometry_db")
DROP = {"users": None, "drop": {"users": 90, "radius_m": 400, "centre_y_m": 150, "seed": 3}}
UMA = {"spectrum": None, "scenario": {"type": "uma", "seed": 5}}
PROPAGATIONS = {
    "spectrum": {"shadowing_std_db": 6, "path_loss": "tr38901_uma"},
    "clusters": UMA,
    "one ray": {"spectrum": None, "scenario": {"type": "umi", "small_scale": False}, "shadow_fading_db": 3},
}
FREE = [{name: value for name, value in each.items() if "downtilt" not in name} for each in SECTORS]
TILTS = [0, 5, 10, 18]


def plain_fair_rate(serving, geometry_db, sectors):
    counted = [(sector, db) for sector, db in zip(serving, geometry_db, strict=True) if db > -300]
    load = [sum(sector == k for sector, _ in counted) for k in range(sectors)]
    rates = [math.log1p(10 ** (db / 10)) / math.log(2) * len(counted) / sectors / load[k] for k, db in counted]
    return math.exp(sum(map(math.log, rates)) / len(rates))


def fair_rate_of(gains):
    serving = gains.argmax(axis=0)
    others = np.where(np.arange(len(gains))[:, None] == serving, 0, gains).sum(axis=0)
    return plain_fair_rate(serving, 10 * np.log10(gains.max(axis=0) / (1 + others)), len(gains))


def test_coverage_against_links_computed_one_by_one():
    found, gains = call("coverage", MIXED), mean_gains()
    assert found["serving_sectors"] == gains.argmax(axis=0).tolist()
    assert_allclose(found["coupling_gain_db"], 10 * np.log10(gains.max(axis=0)) - 46 - 99.47, atol=1e-3)
    assert found["fair_rate_bits"] == pytest.approx(fair_rate_of(gains), rel=1e-4)


@pytest.mark.parametrize("in_small_parts", [False, True])
@pytest.mark.parametrize("propagation", PROPAGATIONS.values(), ids=PROPAGATIONS)
def test_coverage_is_the_networks_geometry_however_its_work_is_cut(monkeypatch, propagation, in_small_parts):
    body = MIXED | DROP | propagation | {"sectors": [*SECTORS, SECTORS[0] | {"bearing_deg": 60, "height_m": 200}]}
    network = call("network", body)
    if in_small_parts:
        monkeypatch.setattr(source, "_USERS_AT_ONCE", 25)
        monkeypatch.setattr(common_spectrum, "GAINS_AT_ONCE", 100)
        monkeypatch.setattr(paths, "_MOST_KEPT_PATHS", 100)
    found, (point,) = call("coverage", body), network["sweep"]
    assert found["x_m"] == [user["x_m"] for user in network["users"]]
    assert found["serving_sectors"] == point["serving_sectors"]
    for name in ("coupling_gain_db", "geometry_db"):
        assert_allclose(found[name], point[name], atol=3e-4)
    assert found["fair_rate_bits"] == pytest.approx(
        plain_fair_rate(point["serving_sectors"], point["geometry_db"], 4), 1e-4
    )
    assert found["warnings"] == [each for each in network["warnings"] if each["code"] == "outside_model_range"] != []


def test_a_grid_runs_along_x_and_keeps_a_metre_from_the_masts_and_their_images():
    body = {"array": ARRAYS[0], "spectrum": SPREAD, "hexagonal": {"rings": 0, "site_distance_m": 200}}
    found = call("coverage", body | {"grid": {"step_m": 100, "margin_m": 200, "height_m": 4}})
    assert (found["grid_columns"], found["grid_rows"]) == (5, 5)
    assert list(zip(found["y_m"], found["x_m"], strict=True)) == list(
        itertools.product(range(-200, 201, 100), repeat=2)
    )
    users = [
        {"x_m": x + (y == 0 and x % 200 == 0), "y_m": y, "height_m": 4}
        for x, y in zip(found["x_m"], found["y_m"], strict=True)
    ]
    assert_allclose(
        found["geometry_db"], call("network", body | {"users": users})["sweep"][0]["geometry_db"], atol=1e-3
    )


def test_a_grid_keeps_its_last_point_through_rounding_and_steps_past_a_second_mast():
    sectors = [{"x_m": x, "y_m": 0} for x in (0, 1, 3.3)]
    found = call(
        "coverage", {"array": ula(1), "spectrum": SPREAD, "sectors": sectors, "grid": {"step_m": 1.1, "margin_m": 0}}
    )
    assert (found["grid_columns"], found["grid_rows"]) == (4, 1)


@pytest.mark.parametrize("form", ["npz", "mat"])
def test_the_files_hold_the_five_lists(form):
    body = MIXED | {"users": None, "grid": {"step_m": 300}}
    found, arrays = call("coverage", body), arrays_of(f"coverage/{form}", body)
    assert {name for name in arrays if not name.startswith("__")} == set(LISTS)
    for name in LISTS:
        assert_array_equal(arrays[name].ravel(), found[name])


def test_points_with_no_power_stay_in_the_lists_and_out_of_the_fair_rate():
    array = ula(1, pattern={"type": "cosine", "azimuth_exponent": 2, "zenith_exponent": 0})
    users = [{"x_m": x, "y_m": 20} for x in (-100, 100, 200, 350)]
    scenario = {"type": "uma", "small_scale": False}
    body = {
        "array": array,
        "scenario": scenario,
        "sectors": [{"x_m": 0, "y_m": 0}, {"x_m": 300, "y_m": 0}],
        "users": users,
    }
    found = call("coverage", body)
    assert (found["geometry_db"][0], found["coupling_gain_db"][0], "no_power" in codes(found)) == (-300, -300, True)
    assert found["fair_rate_bits"] == pytest.approx(call("coverage", body | {"users": users[1:]})["fair_rate_bits"])
    dark = call("coverage", body | {"users": users[:1], "tilt": "mechanical", "optimize": {"downtilts_deg": [0, 1]}})
    assert (dark["fair_rate_bits"], dark["optimization"]["gain"], dark["optimization"]["checked_gain"]) == (0, 1, 1)


@pytest.mark.parametrize("small_scale", [True, False])
def test_a_scenario_without_shadowing_changes_nothing_else(small_scale):
    def drop(shadowing):
        scenario = {"type": "uma", "small_scale": small_scale, "shadowing": shadowing}
        return {"scenario": scenario, "sectors": [{"x_m": 0, "y_m": 0}], "drop": {"users": 20, "radius_m": 300}}

    shadowed, smooth = ([user["links"][0] for user in call("scenario", drop(each))["users"]] for each in (True, False))
    for before, after in zip(shadowed, smooth, strict=True):
        assert before["shadowing_db"] != 0
        assert after == before | {
            "shadowing_db": 0,
            "gain_db": pytest.approx(before["gain_db"] - before["shadowing_db"]),
        }
    gains_db = [link["gain_db"] for link in smooth]
    assert_allclose(call("coverage", drop(False) | {"array": ula(1)})["coupling_gain_db"], gains_db)
    assert_allclose(call("network", drop(False) | {"array": ula(1)})["sweep"][0]["coupling_gain_db"], gains_db)


def test_a_link_has_the_same_shadowing_with_clusters_and_without():
    bodies = ({"scenario": {"type": "rma", "small_scale": each}, "drop": {"users": 9}} for each in (True, False))
    losses = [arrays_of("scenario/npz", body | {"strongest": 57})["loss_db"] for body in bodies]
    assert_array_equal(*np.sort(losses))


@pytest.mark.parametrize("kind", ["electrical", "mechanical"])
@pytest.mark.parametrize("propagation", PROPAGATIONS.values(), ids=PROPAGATIONS)
def test_the_search_against_every_combination_on_three_sectors(propagation, kind):
    body, field = MIXED | DROP | propagation | {"tilt": kind, "sectors": FREE}, f"{kind}_downtilt_deg"

    def gains(sector, tilt):
        alone = call("coverage", body | {"sectors": [sector | {field: tilt}]})
        return 10 ** (np.array(alone["geometry_db"]) / 10)

    body |= {"shadowing_std_db": 0, "drop": body["drop"] | {"min_distance_m": 0}}  # the same users for one sector
    table = np.array([[gains(sector, tilt) for sector in FREE] for tilt in TILTS])
    choices = list(itertools.product(range(len(TILTS)), repeat=3))

    def rates(points):
        return {choice: fair_rate_of(table[choice, range(3), points]) for choice in choices}

    def best_of(rate):
        return max(choices, key=rate.get), max((each for each in choices if len(set(each)) == 1), key=rate.get)

    on_all, on_even, on_odd = (rates(slice(*each)) for each in ((None,), (0, None, 2), (1, None, 2)))
    (best, common), (even_best, even_common) = best_of(on_all), best_of(on_even)
    found = call("coverage", body | {"optimize": {"downtilts_deg": TILTS}})
    assert [each[field] for each in found["sectors"]] == [TILTS[k] for k in best]
    assert found["optimization"] == pytest.approx(
        {
            "common_downtilt_deg": TILTS[common[0]],
            "common_fair_rate_bits": on_all[common],
            "gain": on_all[best] / on_all[common],
            "checked_gain": on_odd[even_best] / on_odd[even_common],
        },
        rel=1e-4,
    )
    gain, checked = (found["optimization"][name] - 1 for name in ("gain", "checked_gain"))
    assert ("too_few_points" in codes(found)) == (checked < gain / 2)
    again = call("coverage", body | {"sectors": found["sectors"]})
    assert again["serving_sectors"] == found["serving_sectors"]
    assert_allclose(again["geometry_db"], found["geometry_db"], atol=3e-4)


@pytest.mark.parametrize("seed", range(8))
def test_no_change_of_one_sector_helps_where_the_search_ends(seed):
    rng = np.random.default_rng(seed)
    gains = 10 ** rng.normal(0, 1 + seed, (4, 6, 50))
    gains[:, 4] = gains[:, 1]  # ties
    candidate_of = np.arange(24).reshape(4, 6)
    candidate_of[:, 5] = 5  # a sector that keeps its tilt
    choices = TiltChoices(gains.reshape(24, 50), candidate_of)
    best = choices.best()
    rate = fair_rate_of(choices.gains[choices.rows(best)])
    assert rate > max(choices.common_rates)
    for sector, tilt in itertools.product(range(6), range(4)):
        other = np.where(np.arange(6) == sector, tilt, best)
        assert fair_rate_of(choices.gains[choices.rows(other)]) <= rate * (1 + 1e-9)


@pytest.mark.parametrize("compiled_from", [0, math.inf])
@pytest.mark.parametrize("orientation", [{"bearing_deg": 9}, {"bearing_deg": 9, "downtilt_deg": 5, "roll_deg": -12}])
def test_steerings_that_share_their_elements_gain_equal_each_on_its_own(monkeypatch, orientation, compiled_from):
    monkeypatch.setattr(compiled_rays, "MIN_COMPILED_RAYS", compiled_from)
    array = ARRAYS[1] | {"orientation": orientation, "polarization": {"slants_deg": [45, -30]}}
    below_a_mast = {"x_m": SECTORS[0]["x_m"], "y_m": SECTORS[0]["y_m"]}
    body = MIXED | UMA | {"arrays": [array, array | {"weights": [[1, 0.5, 0, -1]]}], "users": [*USERS, below_a_mast]}
    found = call("coverage", body | {"sectors": FREE, "optimize": {"downtilts_deg": [0, 3, 6, 9, 12, 15]}})
    again = call("coverage", body | {"sectors": found["sectors"]})
    for name in LISTS:
        assert_allclose(found[name], again[name], atol=1e-9)


def test_only_the_free_sectors_get_a_downtilt_and_a_layout_gets_one_for_each():
    found = call("coverage", MIXED | {"optimize": {"downtilts_deg": [7.5, 7.5]}})
    assert [each["electrical_downtilt_deg"] for each in found["sectors"]] == [7.5, 2, 7.5]
    assert (found["sectors"][0]["mechanical_downtilt_deg"], found["optimization"]["gain"]) == (4, 1)
    grid = {"array": ARRAYS[0], "hexagonal": {"rings": 0, "site_distance_m": 500}, "drop": {"users": 30}, **UMA}
    sectors = call("coverage", grid | {"optimize": {"downtilts_deg": TILTS}})["sectors"]
    assert all(each["electrical_downtilt_deg"] in TILTS for each in sectors)


def test_the_step_that_a_refusal_offers_fits_the_limit():
    body = MIXED | PROPAGATIONS["one ray"] | {"users": None}
    field, message = refusal("coverage", body | {"grid": {"step_m": 1e-300, "margin_m": 9000}})
    assert (field, "max_points" in message, "a step of 37 m or more" in message) == ("grid.step_m", True, True)
    assert planned("coverage", body | {"grid": {"step_m": 37, "margin_m": 9000}})
    assert refusal("coverage", body | {"grid": {"step_m": 36, "margin_m": 9000}})[0] == "grid.step_m"


@pytest.mark.parametrize("form", ["users", "drop"])
def test_a_map_may_have_more_points_than_a_network_has_users(form):
    points = {"users": [{"x_m": 50, "y_m": k} for k in range(3000)], "drop": {"users": 3000, "radius_m": 500}}
    body = MIXED | PROPAGATIONS["one ray"] | {"users": None, form: points[form]}
    assert len(call("coverage", body)["geometry_db"]) == 3000
    assert "max_users" in refusal("network", body)[1]


@pytest.mark.parametrize(
    ("changes", "field", "words"),
    [
        ({"grid": {"step_m": 50}}, "grid", "cannot go with users"),
        ({"users": None}, "users", "users, drop, grid"),
        ({"users": None, "drop": {"users": 250_001, "radius_m": 9}}, "drop.users", "max_points"),
        ({"precoder": "mr"}, "precoder", "/v1/network"),
        ({"downtilts_deg": [3]}, "downtilts_deg", "optimize.downtilts_deg"),
        ({"sectors": SECTORS[1:2], "optimize": {"downtilts_deg": TILTS}}, "optimize", "none is free"),
        ({"arrays": [ula(1), ula(1)], "optimize": {"downtilts_deg": TILTS}}, "optimize.downtilts_deg", "mechanical"),
        ({"users": None, "grid": {"step_m": 50, "height_m": 1}, "line_of_sight": True}, "grid", "no usable path loss"),
        (
            UMA | {"users": None, "grid": {"step_m": 4}, "optimize": {"downtilts_deg": list(range(20))}},
            "grid.step_m",
            "small_scale false",
        ),
    ],
)
def test_refusals(changes, field, words):
    found, message = refusal("coverage", MIXED | changes)
    assert (found, words in message) == (field, True), message
