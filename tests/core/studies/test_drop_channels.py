"""The channels of a whole drop: their moments against /v1/link, and their sameness however they are asked for."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.stats import kstest

from api_schemas.scenario import ScenarioChannelsRequest
from api_schemas.status import LimitValues
from core.studies import drop_channels
from harness.calls import NoCache, arrays_of, call, dipole_fields, refusal, to_block, ula, upa, warnings_of
from service.admission.jobs import Context
from service.translate.drop_channels import drop_channels_of
from tests.support.channel_moments import exact_moments, largest_gap

ROUTE = "scenario/channels/npz"
PANEL = upa(1, 2, pattern={"type": "tr38901"}, polarization={"slants_deg": [45, -30]}, orientation={"downtilt_deg": 8})
HANDSET = ula(2, polarization={"slants_deg": [20]}, orientation={"bearing_deg": 10, "roll_deg": 30})
BEAMS = {**PANEL, "weights": to_block(np.exp(1j * np.arange(12).reshape(3, 4) ** 2) / 4)}
COUPLED = ula(2, spacing_wavelengths=0.3, pattern={"type": "dipole"}, coupling={"model": "half_wave_dipoles"})
MEASURED = {"type": "custom", "fields": dipole_fields(2, 30), "orientation": {"downtilt_deg": 20}}
USERS = [
    {"x_m": 60, "y_m": 25, "heading_deg": 130, "bearing_deg": -70},
    {"x_m": 45, "y_m": -30, "heading_deg": -20, "speed_kmh": 40, "indoor": True, "height_m": 7.5},
]
SECTORS = [{"x_m": 0, "y_m": 0, "bearing_deg": 15}, {"x_m": 0, "y_m": 0, "bearing_deg": -40, "downtilt_deg": 14}]
DROP = {"scenario": {"type": "umi", "seed": 5, "line_of_sight": "always"}, "carrier_ghz": 3.5, "strongest": 2}
DROP |= {"sectors": SECTORS, "users": USERS, "array": PANEL, "ms_array": HANDSET}
TIMES = {"speed_kmh": 90, "symbols": 2, "symbol_period_us": 900}
GRID = {**TIMES, "subcarriers": 2, "subcarrier_spacing_khz": 2400}


def over_channel_seeds(request, seeds):
    """Return H of shape (seeds, links, ...). The geometry is drawn only once, which is quicker than the route."""
    channels = drop_channels_of(ScenarioChannelsRequest.model_validate(request), Context(LimitValues()))
    (links,) = channels.study.listed_links(channels.study.strongest_links(NoCache()))
    seeded = (replace(channels, seed=seed) for seed in range(seeds))
    return np.array([np.concatenate(list(each.channels(each.fading(links)))) for each in seeded])


@pytest.mark.parametrize(("bs", "ms"), [(PANEL, HANDSET), (BEAMS, MEASURED), (MEASURED, COUPLED)])
def test_the_moments_over_the_seed_are_those_of_the_link(bs, ms):
    drop = {**DROP, "array": bs, "ms_array": ms}
    draws = over_channel_seeds(drop | GRID, 500)
    assert_array_equal(draws[7], arrays_of(ROUTE, {**drop, **GRID, "channel_seed": 7})["H"].reshape(draws[7].shape))
    described = call("scenario", {**drop, "include": ["clusters"]})["users"]
    for index, (user, rank) in enumerate(np.ndindex(2, 2)):
        link = described[user]["links"][rank]
        turned = {"bearing_deg": USERS[user].get("bearing_deg", 0) + ms.get("orientation", {}).get("bearing_deg", 0)}
        of_sector = {name: value for name, value in SECTORS[link["sector"]].items() if name.endswith("deg")}
        request = {
            "bs_array": {**bs, "orientation": bs["orientation"] | of_sector},
            "ms_array": {**ms, "orientation": ms.get("orientation", {}) | turned},
            "link": link["link"],
            "motion": {
                "speed_kmh": USERS[user].get("speed_kmh", 90),
                "carrier_ghz": 3.5,
                "azimuth_deg": USERS[user]["heading_deg"],
            },
        }
        for symbol, subcarrier in np.ndindex(2, 2):
            exact = exact_moments(request, 2400 * subcarrier, 900 * symbol)
            assert largest_gap(draws[:, index, symbol, subcarrier], draws[:, index, 0, 0], exact) < 4


def test_the_taps_are_the_listed_clusters_and_sum_to_the_channel():
    file = arrays_of(ROUTE, {**DROP, **TIMES, "domain": "delay"})
    assert (list(file), file["taps"].shape) == (["taps", "delays_ns", "loss_db", "sector"], (2, 2, 2, 19 + 4, 2, 4))
    described = call("scenario", {**DROP, "include": ["clusters"]})["users"]
    for user, rank in np.ndindex(2, 2):
        delays = sorted(each["delay_ns"] for each in described[user]["links"][rank]["link"]["clusters"])
        assert_allclose(file["delays_ns"][user, rank], delays + [0] * (23 - len(delays)))
        assert file["taps"][user, rank].any(axis=(0, 2, 3)).tolist() == [tap < len(delays) for tap in range(23)]
    phases = np.exp(-2j * np.pi * 2400e-6 * np.arange(2)[:, None] * file["delays_ns"][:, :, None])
    assert_allclose(
        np.einsum("ulntab,ulkt->ulnkab", file["taps"], phases), arrays_of(ROUTE, DROP | GRID)["H"], atol=1e-12
    )
    matrices = arrays_of("scenario/npz", DROP)
    for name in ("loss_db", "sector"):
        assert_array_equal(file[name], matrices[name])


@pytest.mark.parametrize(("name", "more"), [("H", GRID), ("taps", {**TIMES, "domain": "delay"})])
def test_a_mat_file_has_the_ports_first_and_the_users_last(name, more):
    npz, mat = (arrays_of(f"scenario/channels/{form}", DROP | more | {"symbols": 3}) for form in ("npz", "mat"))
    for variable, array in npz.items():
        assert_array_equal(mat[variable], array.transpose(4, 5, 3, 2, 1, 0) if variable == name else array)


@pytest.mark.parametrize("consistent", [False, True])
def test_split_drops_and_continued_times_give_one_channel(consistent):
    request = {"scenario": {"type": "uma", "spatial_consistency": consistent}, "array": PANEL, "strongest": 2, **GRID}
    request["hexagonal"] = {"rings": 1, "site_distance_m": 500}
    whole = arrays_of(ROUTE, {**request, "drop": {"users": 7}, "symbols": 5})["H"]
    part = {**request, "drop": {"users": 3, "first_user": 4}, "start_us": 2700}
    assert_allclose(arrays_of(ROUTE, part)["H"], whole[4:, :, 3:], atol=1e-12)
    found = call("scenario", {name: part[name] for name in ("scenario", "hexagonal", "drop")})["users"]
    users = [{name: user[name] for name in ("x_m", "y_m", "height_m", "indoor")} for user in found[::-1]]
    assert_allclose(arrays_of(ROUTE, {**part, "drop": None, "users": users})["H"], whole[:3:-1, :, 3:], atol=1e-12)
    assert np.abs(arrays_of(ROUTE, {**part, "channel_seed": -1})["H"] - whole[4:, :, 3:]).min() > 0


@pytest.mark.parametrize("entries", [100, 7000])
@pytest.mark.parametrize("more", [{**GRID, "subcarriers": 9}, {**TIMES, "domain": "delay"}])
def test_the_size_of_the_blocks_changes_nothing(monkeypatch, entries, more):
    request = {**DROP, **more, "symbols": 7}
    expected = dict(arrays_of(ROUTE, request))
    monkeypatch.setattr(drop_channels, "ENTRIES_AT_ONCE", entries)
    for name, array in arrays_of(ROUTE, request).items():
        assert_allclose(array, expected[name], atol=1e-12)


def test_the_sectors_of_a_site_share_the_rays_and_their_phases():
    h = arrays_of(ROUTE, {**DROP, **GRID, "array": None})["H"]
    assert_allclose(h[:, 0], h[:, 1], atol=1e-12)


def test_a_users_bearing_turns_its_array_in_the_channels_and_in_the_matrix():
    by_user = {**DROP, "users": USERS[:1]}
    by_array = {**DROP, "users": [{**USERS[0], "bearing_deg": None}]}
    by_array["ms_array"] = {**HANDSET, "orientation": HANDSET["orientation"] | {"bearing_deg": -60}}
    for route, name in ((ROUTE, "H"), ("scenario/npz", "R_MS")):
        assert_allclose(arrays_of(route, by_user)[name], arrays_of(route, by_array)[name], atol=1e-12)


def test_a_heading_that_is_left_out_is_uniform_and_the_same_for_every_link():
    request = {
        **DROP,
        "users": None,
        "drop": {"users": 500, "radius_m": 200},
        "sectors": [SECTORS[0], {"x_m": 99, "y_m": 0}],
    }
    channels = drop_channels_of(ScenarioChannelsRequest.model_validate(request), Context(LimitValues()))
    (links,) = channels.study.listed_links(channels.study.strongest_links(NoCache()))
    first, second = channels.fading(links).heading.reshape(-1, 2).T
    assert_array_equal(first, second)
    assert kstest(first / (2 * np.pi), "uniform").pvalue > 0.001


@pytest.mark.parametrize(
    ("more", "field", "words"),
    [
        ({"speed_kmh": -3}, "speed_kmh", "at least 0"),
        ({"users": [USERS[0], {**USERS[1], "speed_kmh": -1}]}, "users.1.speed_kmh", "at least 0"),
        ({"domain": "delay", "subcarrier_spacing_khz": 30}, "subcarrier_spacing_khz", "domain frequency"),
        ({"domain": "delay", "subcarriers": 2}, "subcarriers", "domain frequency"),
        ({"subcarriers": 2}, "subcarrier_spacing_khz", "missing"),
        ({"symbols": 2}, "symbol_period_us", "missing"),
        ({"factor": {}}, "factor", "ask /v1/scenario/npz"),
        ({"seed": 4}, "seed", "send channel_seed"),
        ({"scenario": {"type": "umi", "small_scale": False}}, "scenario.small_scale", "leave it out"),
        ({**GRID, "symbols": 2**31 - 1, "subcarriers": 2**30}, "symbols", "split the symbols over several requests"),
        ({**GRID, "subcarriers": 10**8}, "subcarriers", "max_response_bytes"),
        ({"users": None, "drop": {"users": 5000, "radius_m": 500}}, "drop.users", "drop.first_user"),
    ],
)
def test_refusals(more, field, words):
    refused_field, message = refusal(ROUTE, DROP | more)
    assert (refused_field, words in message) == (field, True)


@pytest.mark.parametrize(
    ("more", "code", "words"),
    [
        ({"start_us": 1e6}, "outside_model_range", "a user moves 25 m"),
        ({"scenario": {"type": "uma"}, "start_us": 1.5e6}, "outside_model_range", "a user moves 16.7 m"),  # indoors
        ({"array": ula(2, weights=[[0, 0]])}, "no_power", "array.weights"),
        ({"ms_array": ula(2, weights=[[0, 0]])}, "no_power", "ms_array.weights"),
        ({"subcarriers": 200}, "outside_model_range", "span 14% of the carrier"),
        ({"symbol_period_us": 5e-4}, "unit_looks_wrong", "symbol_period_us"),
        ({"ms_array": ula(2, orientation={"roll_deg": 90})}, "polarization_ignored", "ms_array"),
        ({"ms_array": {"type": "custom", "positions_m": [{"x": 0}], "carrier_ghz": 2}}, "carrier_differs", "ms_array"),
    ],
)
def test_warnings(more, code, words):
    assert warnings_of(ROUTE, DROP | GRID) == {}
    assert words in warnings_of(ROUTE, DROP | GRID | more)[code]


def test_other_routes_ignore_how_a_user_is_turned_and_moves():
    still = [{"x_m": 60, "y_m": 25}]
    moving = [{**still[0], "bearing_deg": 40, "speed_kmh": 3, "heading_deg": 5}]
    for route, request in (
        ("scenario", DROP),
        ("network", {"scenario": DROP["scenario"], "sectors": SECTORS[:1], "array": PANEL}),
        ("cell", {"array": PANEL, "spectrum": {"azimuth": {"type": "gaussian", "spread_deg": 9}}}),
    ):
        assert call(route, {**request, "users": moving}) == call(route, {**request, "users": still})
