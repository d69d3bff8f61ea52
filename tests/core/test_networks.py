"""Many sectors: against a plain simulation, against one sector, and a layout against its own links."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from harness.calls import call, cluster, codes, matrix, refusal, to_block, ula, upa

PARTS = ("signal", "gain_uncertainty", "intra_cell_interference", "inter_cell_interference")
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


def two_cells(ports=24, each=3):
    rng = np.random.default_rng(1)

    def link(sector, own):
        spectrum = cluster(rng.uniform(-50, 50), rng.uniform(1, 4))
        return {"sector": sector, "spectrum": spectrum, "snr_db": rng.uniform(5, 15) - 8 * (sector != own)}

    users = [
        {"sector": own, "power": rng.uniform(1, 3), "links": [link(0, own), link(1, own)]} for own in (0, 1) * each
    ]
    return {"array": ula(ports), "users": users}


def plain_simulation(body, draws=6000):
    """The bound's four powers and the three rates, from channels, pilot noise and precoders as a textbook has them."""
    rng, users, ports = np.random.default_rng(2), body["users"], body["array"]["elements"]
    count, power = len(users), column(users, "power")

    def noise(*shape):
        return (rng.normal(size=shape) + 1j * rng.normal(size=shape)) / 2**0.5

    gains, unit_gains = np.zeros((2, draws, count, count), complex)
    for sector in (0, 1):
        own = np.arange(sector, count, 2)
        thetas = [
            10 ** (u["links"][sector]["snr_db"] / 10) * matrix(body["array"], u["links"][sector]["spectrum"])
            for u in users
        ]
        roots = [np.linalg.cholesky(theta + 1e-9 * np.eye(ports)) for theta in thetas]
        h, known = np.stack([noise(draws, ports) @ root.T for root in roots], axis=2), []
        for user in own:
            if "pilot_gain_db" in body:
                pilot, floor = [user // 2 * 2, user // 2 * 2 + 1], 10 ** (-body["pilot_gain_db"] / 10)
                heard = h[..., pilot].sum(axis=2) + floor**0.5 * noise(draws, ports)
                known.append(
                    heard @ (thetas[user] @ np.linalg.inv(sum(thetas[k] for k in pilot) + floor * np.eye(ports))).T
                )
            else:
                error = users[user].get("csi_error", 0)
                known.append((1 - error**2) ** 0.5 * h[..., user] + error * noise(draws, ports) @ roots[user].T)
        beams = np.stack(known, axis=2)
        if body.get("precoder") != "mr":
            beams = np.linalg.solve(beams @ beams.conj().transpose(0, 2, 1) + len(own) * np.eye(ports), beams)
        norms = (abs(beams) ** 2).sum(axis=1)
        shares = power[own] * (norms.mean(axis=0) if body.get("beam_scaling") == "total" else 1)
        received = h.conj().transpose(0, 2, 1) @ beams * (shares / shares.sum()) ** 0.5
        gains[..., own], unit_gains[..., own] = received / norms.mean(axis=0) ** 0.5, received / norms[:, None] ** 0.5
    same = np.add.outer(range(count), range(count)) % 2 == 0
    own_gain, powers = gains.diagonal(axis1=1, axis2=2), abs(gains) ** 2 * (1 - np.eye(count))
    parts = abs(own_gain.mean(0)) ** 2, own_gain.var(0), (powers * same).mean(0).sum(1), (powers * ~same).mean(0).sum(1)
    unit = abs(unit_gains.diagonal(axis1=1, axis2=2).mean(0)) ** 2
    return parts, {
        "rate_bits": np.log2(1 + parts[0] / (1 + sum(parts[1:]))),
        "ergodic_rate_bits": np.log2(1 + abs(own_gain) ** 2 / (1 + powers.sum(2))).mean(0),
        "unit_beam_rate_bits": np.log2(1 + unit / (1 + (abs(unit_gains) ** 2).sum(2).mean(0) - unit)),
    }


@pytest.mark.parametrize(
    "more",
    [{}, {"pilot_gain_db": -3}, {"pilot_gain_db": 5, "beam_scaling": "total"}, {"pilot_gain_db": 0, "precoder": "mr"}],
)
def test_against_a_plain_simulation(more):
    body = {**two_cells(), **more}
    if not more:
        body["users"][1]["csi_error"] = body["users"][2]["csi_error"] = 0.4
    users = call("multicell-sinr", {**body, "monte_carlo": {"realizations": 6000}})["users"]
    parts, rates = plain_simulation(body)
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


@pytest.mark.parametrize("more", [{"pilot_gain_db": -8}, {"csi_error": 0.2, "tilt": "mechanical"}])
def test_a_network_is_the_multicell_route_on_its_own_links(more):
    study = {**TWO, "drop": {"users": 70, "radius_m": 600}, "downtilts_deg": [9], "tx_power_dbm": 30, **more}
    found = call("network", study)
    (point,) = found["sweep"]
    mechanical = {**SECTOR, "orientation": {"downtilt_deg": 9}}
    array = mechanical if "tilt" in more else {**SECTOR, "pattern": {**SECTOR["pattern"], "downtilt_deg": 9}}
    users = [{"sector": each, "links": [], "csi_error": more.get("csi_error", 0)} for each in point["serving_sectors"]]
    strengths = []
    for sector, mast in enumerate(found["sectors"]):
        places = [{"x_m": user["x_m"] - mast["x_m"], "y_m": user["y_m"] - mast["y_m"]} for user in found["users"]]
        seen = call("cell", {"array": ula(1), "spectrum": SPREAD, "users": places, "tx_power_dbm": 30})["users"]
        for user, each in zip(users, seen, strict=True):
            means = {"azimuth": each["azimuth_deg"] - mast["bearing_deg"], "zenith": each["zenith_deg"]}
            r = matrix(array, {name: {**SPREAD[name], "mean_deg": mean} for name, mean in means.items()})
            user["links"].append({"sector": sector, "matrix": to_block(r), "snr_db": each["snr_db"]})
            strengths.append(10 ** (each["snr_db"] / 10) * r[0, 0].real)
    expected = call("multicell-sinr", {"users": users, "pilot_gain_db": more.get("pilot_gain_db")})
    assert_allclose(point["rates_bits"], column(expected["users"], "rate_bits"), rtol=1e-5, atol=1e-6)
    strengths = np.reshape(strengths, (2, -1))
    assert point["serving_sectors"] == strengths.argmax(axis=0).tolist()
    assert_allclose(point["geometry_db"], 10 * np.log10(strengths.max(axis=0) / (1 + strengths.min(axis=0))), atol=1e-3)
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
    ("tilts", "doubtful"), [([50, 40, 60], True), ([-20, -30, -40], True), ([-40, 8, 55], False), ([50, 60], False)]
)
def test_a_best_downtilt_at_the_end_of_the_sweep_is_warned_of(route, tilts, doubtful):
    array = ula(4, pattern={"type": "parabolic", "vertical_beamwidth_deg": 30})
    study = {"array": array, "spectrum": SPREAD, "users": [{"x_m": 170, "y_m": 20}], "downtilts_deg": tilts}
    study |= {"sectors": [{"x_m": 0, "y_m": 0}]} if route == "network" else {}
    assert ("best_downtilt_uncertain" in codes(call(route, study))) == doubtful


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
