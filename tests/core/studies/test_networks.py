"""Networks on the ground: against their own links, and their sweeps, warnings and refusals."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from harness.calls import call, codes, matrix, planned, refusal, to_block, ula, upa

SECTOR = upa(2, 4, pattern={"type": "tr38901", "subarray_elements": 3, "downtilt_deg": 5})
SPREAD = {"azimuth": {"type": "laplacian", "spread_deg": 15}, "zenith": {"type": "laplacian", "spread_deg": 4}}
GRID = {"array": SECTOR, "spectrum": SPREAD, "hexagonal": {"rings": 1, "site_distance_m": 400}, "drop": {"users": 12}}
TWO = {
    "array": SECTOR,
    "spectrum": SPREAD,
    "sectors": [{"x_m": 0, "y_m": 0}, {"x_m": 500, "y_m": 9, "bearing_deg": 170}],
}


def column(rows, name):
    return np.array([row[name] for row in rows])


@pytest.mark.parametrize("more", [{"pilot_gain_db": -8}, {"csi_error": 0.2, "tilt": "mechanical"}])
def test_a_network_is_the_multicell_route_on_its_own_links(more):
    study = {**TWO, "drop": {"users": 70, "radius_m": 600}, "downtilts_deg": [9], "tx_power_dbm": 30, **more}
    found = call("network", study)
    (point,) = found["sweep"]
    mechanical = {**SECTOR, "orientation": {"downtilt_deg": 9}}
    array = mechanical if "tilt" in more else {**SECTOR, "pattern": {**SECTOR["pattern"], "downtilt_deg": 9}}
    users = [{"sector": each, "links": [], "csi_error": more.get("csi_error", 0)} for each in point["serving_sectors"]]
    mean_gains = []
    for sector, site in enumerate(found["sectors"]):
        places = [{"x_m": user["x_m"] - site["x_m"], "y_m": user["y_m"] - site["y_m"]} for user in found["users"]]
        seen = call("cell", {"array": ula(1), "spectrum": SPREAD, "users": places, "tx_power_dbm": 30})["users"]
        for user, each in zip(users, seen, strict=True):
            means = {"azimuth": each["azimuth_deg"] - site["bearing_deg"], "zenith": each["zenith_deg"]}
            r = matrix(array, {name: {**SPREAD[name], "mean_deg": mean} for name, mean in means.items()})
            user["links"].append({"sector": sector, "matrix": to_block(r), "snr_db": each["snr_db"]})
            mean_gains.append(10 ** (each["snr_db"] / 10) * r[0, 0].real)
    expected = call("multicell-sinr", {"users": users, "pilot_gain_db": more.get("pilot_gain_db")})
    assert_allclose(point["rates_bits"], column(expected["users"], "rate_bits"), rtol=1e-5, atol=1e-6)
    mean_gains = np.reshape(mean_gains, (2, -1))
    assert point["serving_sectors"] == mean_gains.argmax(axis=0).tolist()
    assert_allclose(
        point["geometry_db"], 10 * np.log10(mean_gains.max(axis=0) / (1 + mean_gains.min(axis=0))), atol=1e-3
    )
    assert point["edge_rate_bits"] == pytest.approx(np.percentile(point["rates_bits"], 5))


def test_wrap_around_makes_every_site_alike():
    sites = 400 * np.append(0, np.exp(1j * np.pi / 3 * np.arange(6)))
    users = [{"x_m": place.real, "y_m": place.imag} for place in sites + 120 + 45j]
    (point,) = call("network", {**GRID, "drop": None, "users": users, "pilot_gain_db": 0})["sweep"]
    assert point["serving_sectors"] == list(range(0, 21, 3))
    assert_allclose(point["rates_bits"], point["rates_bits"][0], rtol=1e-4)


def test_a_drop_is_even_over_the_hexagons():
    found = call("network", {**GRID, "array": ula(1), "precoder": "mr", "drop": {"users": 700, "min_distance_m": 60}})
    users, sites = (column(found[name], "x_m") + 1j * column(found[name], "y_m") for name in ("users", "sectors"))
    distances = abs(users[:, None] - sites[::3])
    assert 60 <= distances.min() < distances.min(axis=1).max() < 400 / 3**0.5
    assert_allclose(np.bincount(distances.argmin(axis=1)), 100, atol=30)
    inner = np.pi * (150**2 - 60**2) / (3**0.5 / 2 * 400**2 - np.pi * 60**2)
    assert (distances.min(axis=1) < 150).mean() == pytest.approx(inner, abs=0.05)


def test_shadowing_is_one_draw_for_a_site_at_every_tilt_and_a_sector_keeps_its_own_tilt():
    sectors = [{"x_m": 0, "y_m": 0, "downtilt_deg": 7}, {"x_m": 0, "y_m": 0, "downtilt_deg": 7, "tx_power_dbm": 43}]
    study = {
        **TWO,
        "sectors": sectors,
        "drop": {"users": 200, "radius_m": 300},
        "downtilts_deg": [0, 12],
        "precoder": "mr",
    }

    def geometry(**more):
        return column(call("network", {**study, **more})["sweep"], "geometry_db")

    assert_allclose(geometry(shadowing_std_db=8, noise_dbm=-200), 3, atol=1e-3)
    shadow = geometry(shadowing_std_db=8, noise_dbm=50) - geometry(noise_dbm=50)
    assert_allclose(shadow[0], shadow[1])
    assert shadow.std() == pytest.approx(8, abs=1)


@pytest.mark.parametrize(
    ("spectrum", "moved"),
    [
        ({"cdl": {"model": "B", "side": "departure"}}, lambda a, z: {"azimuth_mean_deg": a, "zenith_mean_deg": z}),
        (
            {"cdl": {"model": "B", "side": "departure", "azimuth_mean_deg": 5, "zenith_mean_deg": 92}},
            lambda a, z: {"azimuth_mean_deg": a + 5, "zenith_mean_deg": z + 2},
        ),
        (
            {"von_mises_fisher": {"azimuth_deg": 5, "zenith_deg": 92, "kappa": 40}},
            lambda a, z: {"azimuth_deg": a + 5, "zenith_deg": z + 2},
        ),
    ],
)
def test_a_cell_moves_cdl_and_round_clusters_and_tilts_any_pattern(spectrum, moved):
    array, ((form, block),) = ula(8, pattern={"type": "tr38901"}), spectrum.items()
    study = {"array": array, "spectrum": spectrum, "users": [{"x_m": 90, "y_m": 40}, {"x_m": 150, "y_m": -60}]}
    study |= {"tilt": "mechanical", "downtilts_deg": [11]}
    found = call("cell", study)
    users = [
        {"spectrum": {form: block | moved(u["azimuth_deg"], u["zenith_deg"])}, "snr_db": u["snr_db"]}
        for u in found["users"]
    ]
    expected = call("rzf-sinr", {"array": {**array, "orientation": {"downtilt_deg": 11}}, "users": users})
    assert_allclose(found["sweep"][0]["rates_bits"], column(expected["users"], "rate_bits"), rtol=1e-6)
    alone = call("network", {**study, "sectors": [{"x_m": 0, "y_m": 0}], "beam_scaling": "total"})
    assert_allclose(alone["sweep"][0]["rates_bits"], found["sweep"][0]["rates_bits"], rtol=0.01)


@pytest.mark.parametrize(
    ("body", "field"),
    [
        ({**TWO, "users": [{"x_m": 9, "y_m": 9}, {"x_m": 500, "y_m": 9}]}, "users.1"),
        ({**TWO, "drop": {"users": 3}}, "drop.radius_m"),
        ({**GRID, "drop": {"users": 3, "min_distance_m": 300}}, "drop.min_distance_m"),
        ({**GRID, "pilot_gain_db": 0, "csi_error": 0.1}, "csi_error"),
        ({**GRID, "array": ula(4), "downtilts_deg": [3]}, "downtilts_deg"),
        ({**GRID, "drop": {"users": 1000}, "downtilts_deg": list(range(60)) * 10}, "downtilts_deg"),
        ({**GRID, "hexagonal": {"rings": 50, "site_distance_m": 400}, "drop": {"users": 1000}}, "drop.users"),
    ],
)
def test_a_network_without_meaning_or_past_a_limit_is_refused(body, field):
    assert refusal("network", body)[0] == field


@pytest.mark.parametrize("route", ["cell", "network"])
@pytest.mark.parametrize(
    ("tilts", "uncertain"), [([50, 40, 60], True), ([-20, -30, -40], True), ([-40, 8, 55], False), ([50, 60], False)]
)
def test_a_best_downtilt_at_the_end_of_the_sweep_is_warned_of(route, tilts, uncertain):
    array = ula(4, pattern={"type": "parabolic", "vertical_beamwidth_deg": 30})
    study = {"array": array, "spectrum": SPREAD, "users": [{"x_m": 170, "y_m": 20}], "downtilts_deg": tilts}
    study |= {"sectors": [{"x_m": 0, "y_m": 0}]} if route == "network" else {}
    assert ("best_downtilt_uncertain" in codes(call(route, study))) == uncertain


def test_downtilts_that_change_nothing_are_warned_of():
    study = {"array": ula(4), "spectrum": SPREAD, "users": [{"x_m": 170, "y_m": 20}], "tilt": "mechanical"}
    assert "every downtilt gives the same" in str(call("cell", {**study, "downtilts_deg": [5, 0, 10]})["warnings"])


def test_silent_and_tied_sectors_are_warned_of():
    site = {**GRID, "hexagonal": {"rings": 0, "site_distance_m": 400}, "drop": {"users": 30}}
    assert not codes(call("network", site)) & {"silent_sectors", "sectors_tie"}
    tied = call("network", {**site, "array": ula(4)})
    assert (set(tied["sweep"][0]["serving_sectors"]), "sectors_tie" in codes(tied)) == ({0}, True)
    assert "2 of the 3 sectors serve nobody" in str(tied["warnings"])
    pair = call("network", {**site, "drop": None, "users": [{"x_m": -50, "y_m": 90}, {"x_m": -50, "y_m": -90}]})
    assert "1 of the 3 sectors serves nobody" in str(pair["warnings"])


def test_a_near_tie_is_settled_exactly_at_a_loose_tolerance():
    """The two sectors mirror each other about the azimuth 60°, and the users stand a hair to either side."""
    places = 200 * np.exp(1j * np.radians([60 - 1e-3, 60 + 1e-3]))
    users = [{"x_m": each.real, "y_m": each.imag} for each in places]
    site = {**GRID, "hexagonal": {"rings": 0, "site_distance_m": 400}, "drop": None, "users": users, "tolerance": 1e-2}
    assert call("network", site)["sweep"][0]["serving_sectors"] == [0, 1]


def test_the_path_loss_is_forecast_once_for_a_whole_sweep():
    array = ula(16, pattern={"type": "itu_m2135"})
    spectrum = {**SPREAD, "zenith": {"type": "laplacian", "spread_deg": 3}}
    study = {"array": array, "spectrum": spectrum, "hexagonal": {"rings": 10, "site_distance_m": 500}}
    _, job = planned("network", {**study, "drop": {"users": 168}, "downtilts_deg": list(range(12))})
    assert job.forecast.seconds < 60
