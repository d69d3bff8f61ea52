"""The 3GPP scenarios: against plain sums over their own rays, and against the standard's figures."""

import io

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.io import loadmat

from harness.calls import answered, call, codes, refusal, to_block, to_complex, ula, upa
from tests.support import direct

SITE = [{"x_m": 0, "y_m": 0}]
SLANTS = {"slants_deg": [45, -30], "xpr_db": 25}
PANEL = upa(2, 2, pattern={"type": "tr38901"}, orientation={"bearing_deg": 5, "downtilt_deg": 8}, polarization=SLANTS)
HANDSET = ula(2, orientation={"roll_deg": 30}, polarization={"slants_deg": [0]})
PEOPLE = [{"x_m": 22, "y_m": 9}, {"x_m": -90, "y_m": 310}, {"x_m": 150, "y_m": -60, "height_m": 13.5, "indoor": True}]
UMA = {"scenario": {"type": "uma", "seed": 3}, "users": PEOPLE, "carrier_ghz": 3.5}


def column(rows, name):
    return np.array([row[name] for row in rows])


def files(body):
    return np.load(io.BytesIO(answered("scenario/npz", body)))


def ring(kind, distance, count=2000, state="drawn", more=None, **user):
    """Links at one distance from a site, over many seeds."""
    body = {"scenario": {"type": kind, "line_of_sight": state, **(more or {})}, "carrier_ghz": 6, "sectors": SITE}
    spots = distance * np.exp(2j * np.pi * np.arange(40) / 40)
    users = [{"x_m": spot.real, "y_m": spot.imag, **user} for spot in spots]
    bodies = ({**body, "users": users, "scenario": {**body["scenario"], "seed": seed}} for seed in range(count // 40))
    return [each["links"][0] for body in bodies for each in call("scenario", body)["users"]]


def plain_sum(array, link, side):
    """R and a, ray by ray."""
    array = {**array, "polarization": {**array["polarization"], "xpr_db": link["xpr_db"]}}

    def summed(rays, power):
        angles = (np.radians(column(rays, name)) for name in ("zenith_deg", "azimuth_deg"))
        return direct.from_rays(array, *angles, power / len(rays))

    fading = sum(summed(each[side]["rays"], each["power"]) for each in link["clusters"])
    if (los := link.get("line_of_sight")) is None:
        return fading, 0 * fading
    rice, array["polarization"]["xpr_db"] = 10 ** (los["k_factor_db"] / 10), 300
    steady = summed([los[side]], rice / (rice + 1))
    return fading / (rice + 1) + steady, steady


def test_each_matrix_is_the_plain_sum_over_its_returned_rays():
    body = {**UMA, "array": PANEL, "ms_array": HANDSET, "strongest": 3, "include": ["clusters"]}
    found, arrays, mat = call("scenario", body), files(body), loadmat(io.BytesIO(answered("scenario/mat", body)))
    assert {"k_factor_db" in link for user in found["users"] for link in user["links"]} == {True, False}
    for user, rank in np.ndindex(3, 3):
        link = found["users"][user]["links"][rank]
        bearing = 5 + found["sectors"][link["sector"]]["bearing_deg"]
        turned = {**PANEL, "orientation": {**PANEL["orientation"], "bearing_deg": bearing}}
        (r, steady), a = plain_sum(turned, link["link"], "departure"), arrays["direct_BS"][user, rank]
        assert_allclose(arrays["R_BS"][user, rank], r, atol=1e-10)
        assert_allclose(np.outer(a, a.conj()), steady, atol=1e-10)
        assert_allclose(arrays["R_MS"][user, rank], plain_sum(HANDSET, link["link"], "arrival")[0], atol=1e-10)
        assert (arrays["sector"][user, rank], arrays["loss_db"][user, rank]) == (
            link["sector"],
            link["path_loss_db"] - link["shadowing_db"],
        )
        assert link["gain_db"] == pytest.approx(10 * np.log10(r.diagonal().real.mean()) - arrays["loss_db"][user, rank])
        assert np.array_equal(mat["R_BS"][:, :, rank, user], arrays["R_BS"][user, rank])
    assert (np.diff([column(user["links"], "gain_db") for user in found["users"]]) <= 0).all()


def test_a_returned_link_goes_into_the_link_routes():
    body = {
        **UMA,
        "scenario": {"type": "umi", "line_of_sight": "always"},
        "sectors": SITE,
        "array": ula(3),
        "include": ["clusters"],
    }
    link, arrays = call("scenario", body)["users"][0]["links"][0]["link"], files(body)
    found = call("link", {"bs_array": ula(3), "ms_array": ula(1), "link": link})
    mean = to_complex(found["mean"])[0]
    assert_allclose(mean, arrays["direct_BS"][0, 0], atol=1e-12)
    assert_allclose(to_complex(found["covariance"]) + np.outer(mean, mean.conj()), arrays["R_BS"][0, 0], atol=1e-12)


def test_the_clusters_follow_the_standards_steps():
    body = {**UMA, "scenario": {"type": "uma", "line_of_sight": "always"}, "sectors": SITE, "include": ["clusters"]}
    for link in (user["links"][0]["link"] for user in call("scenario", body)["users"]):
        clusters, sizes = link["clusters"], [len(each["departure"]["rays"]) for each in link["clusters"]]
        assert sorted(sizes)[:6] == [4, 4, 6, 6, 10, 10]
        assert (column(clusters, "power").sum(), clusters[0]["delay_ns"]) == (pytest.approx(1), 0)
        each_ray = column(clusters, "power") / sizes
        assert each_ray.min() >= 10**-2.5 * each_ray.max()
        assert each_ray[np.less(sizes, 20)].min() >= each_ray[np.equal(sizes, 20)].max()
        first, cluster_ds = sizes.index(10), 6.5622 - 3.4084 * np.log10(6) if "line_of_sight" in link else 11
        assert_allclose(np.diff(column(clusters[first : first + 3], "delay_ns")), 1.28 * cluster_ds)
        if los := link.get("line_of_sight"):
            for name in ("azimuth_deg", "zenith_deg"):
                assert column(clusters[0]["departure"]["rays"], name).mean() == pytest.approx(los["departure"][name])


LG_6 = np.log10(6)


@pytest.mark.parametrize(
    ("kind", "distance", "state", "more", "expected"),
    [
        (
            "uma",
            400,
            "never",
            {},
            {"shadowing_db": (0, 6), "delay_spread_ns": (2.72 - 0.204 * LG_6, 0.39), "zsd_deg": (0.06, 0.49)},
        ),
        ("uma", 400, "never", {"release": 19}, {"asd_deg": (1.09, 0.44)}),
        (
            "umi",
            150,
            "always",
            {},
            {"k_factor_db": (9, 5), "asd_deg": (1.21 - 0.05 * np.log10(7), 0.41), "zsd_deg": (-0.21, 0.35)},
        ),
        ("rma", 7000, "always", {}, {"shadowing_db": (0, 6), "zsa_deg": (0.47, 0.4)}),
    ],
)
def test_the_moments_are_those_of_the_tables(kind, distance, state, more, expected):
    links = ring(kind, distance, 1600, state, more)
    for name, (mean, deviation) in expected.items():
        values = column(links, name) if name.endswith("_db") else np.log10(column(links, name))
        assert (values.mean(), values.std()) == (
            pytest.approx(mean, abs=0.12 * deviation),
            pytest.approx(deviation, rel=0.09),
        )
    if state == "never":
        assert np.corrcoef(column(links, "shadowing_db"), np.log(column(links, "asd_deg")))[0, 1] == pytest.approx(
            -0.6, abs=0.07
        )


@pytest.mark.parametrize(
    ("kind", "distance", "chance"),
    [
        ("uma", 100, 0.18 + 0.82 * np.exp(-100 / 63)),
        ("umi", 200, 0.09 + 0.91 * np.exp(-200 / 36)),
        ("rma", 900, np.exp(-0.89)),
        ("indoor_open", 60, 0.54 * np.exp(-11 / 211.7)),
        ("indoor_mixed", 40, 0.32 * np.exp(-33.5 / 32.6)),
    ],
)
def test_the_share_of_los_links(kind, distance, chance):
    assert column(ring(kind, distance), "line_of_sight").mean() == pytest.approx(chance, abs=0.05)


def test_path_loss_and_penetration_against_the_formulas():
    outside = 13.54 + 39.08 * np.log10(np.hypot(300, 23.5)) + 20 * LG_6
    assert_allclose(column(ring("uma", 300, 40, "never"), "path_loss_db"), outside)
    office = 17.3 + 38.3 * np.log10(np.hypot(30, 2)) + 24.9 * LG_6
    assert_allclose(column(ring("indoor_open", 30, 40, "never", height_m=1), "path_loss_db"), office)
    low = 5 - 10 * np.log10(0.3 * 10**-0.32 + 0.7 * 10**-2.9)
    high = 5 - 10 * np.log10(0.7 * 10**-2.48 + 0.3 * 10**-2.9)
    for name, mean, variance in (
        ("low", low + 25 / 6, 4.4**2 + 625 / 72),
        ("high", high + 25 / 6, 6.5**2 + 625 / 72),
        ("legacy", 26.25, 625 / 48),
    ):
        extra = column(ring("uma", 300, 800, "never", {"penetration": name}, indoor=True), "path_loss_db") - outside
        assert (extra.mean(), extra.var()) == (pytest.approx(mean, abs=0.7), pytest.approx(variance, rel=0.15))


def test_a_drop_has_the_standards_floors_and_no_warning_for_them():
    found = call(
        "scenario",
        {"scenario": {"type": "uma", "small_scale": False}, "sectors": SITE, "drop": {"users": 2000, "radius_m": 900}},
    )
    indoor, heights = column(found["users"], "indoor"), column(found["users"], "height_m")
    assert (indoor.mean(), set(heights[~indoor]), codes(found)) == (pytest.approx(0.8, abs=0.03), {1.5}, set())
    shares = np.bincount(((heights[indoor] - 1.5) / 3).astype(int)) / indoor.sum()
    assert_allclose(shares, [0.177] * 4 + [0.127, 0.087, 0.054, 0.025], atol=0.025)
    office = call("scenario", {"scenario": {"type": "indoor_mixed"}, "drop": {"users": 50}})
    assert (len(office["sectors"]), office["sectors"][-1]["site"], set(column(office["users"], "height_m"))) == (
        36,
        11,
        {1},
    )


def test_adding_reordering_and_splitting_users_changes_no_link():
    def links(users):
        found = call("scenario", {**UMA, "users": users, "strongest": 4, "include": ["clusters"]})["users"]
        return [[{**link, "gain_db": round(link["gain_db"], 9)} for link in user["links"]] for user in found]

    first = links(PEOPLE)
    assert links([{"x_m": 23, "y_m": 9}, *PEOPLE[::-1], PEOPLE[0]])[1:] == [*first[::-1], first[0]]
    assert links(PEOPLE[2:]) == first[2:]


@pytest.mark.parametrize("small_scale", [True, False])
def test_a_network_is_the_multicell_route_on_the_scenarios_matrices(small_scale):
    array = ula(4, pattern={"type": "tr38901", "subarray_elements": 2, "downtilt_deg": 9})
    world = {
        "scenario": {"type": "umi", "small_scale": small_scale},
        "hexagonal": {"rings": 0, "site_distance_m": 200},
        "drop": {"users": 9},
    }
    world |= {"array": array, "tx_power_dbm": 20}
    found = call("network", {**world, "pilot_gain_db": 0, "downtilts_deg": [2, 9]})
    drop, arrays, point = call("scenario", world), files({**world, "strongest": 3}), found["sweep"][1]
    assert found["users"] == [
        {name: user[name] for name in ("x_m", "y_m", "height_m", "indoor")} for user in drop["users"]
    ]
    assert_allclose(point["geometry_db"], column(drop["users"], "geometry_db"))
    assert_allclose(point["coupling_gain_db"], [user["links"][0]["gain_db"] for user in drop["users"]])
    users = [
        {
            "sector": sectors[0],
            "links": [
                {"sector": s, "matrix": to_block(r), "snr_db": 119.47 - loss}
                for s, r, loss in zip(sectors, *rest, strict=True)
            ],
        }
        for sectors, *rest in zip(arrays["sector"].tolist(), arrays["R_BS"], arrays["loss_db"], strict=True)
    ]
    expected = call("multicell-sinr", {"users": users, "pilot_gain_db": 0})["users"]
    assert_allclose(point["rates_bits"], column(expected, "rate_bits"), rtol=1e-6, atol=1e-9)


def test_a_los_component_stays_steady_in_a_simulated_network():
    world = {"scenario": {"type": "uma", "line_of_sight": "always", "small_scale": False}, "sectors": SITE}
    world |= {"users": PEOPLE[1:2], "array": ula(4), "tx_power_dbm": 10}
    assert "line_of_sight_fades" in codes(call("network", world))
    found = call("network", {**world, "simulate": {}})
    (point,) = found["sweep"]
    assert (point["rates_bits"], codes(found)) == (
        [pytest.approx(np.log2(1 + 4 * 10 ** (point["geometry_db"][0] / 10)))],
        set(),
    )


@pytest.mark.parametrize("route", ["scenario", "network"])
def test_only_a_position_outside_the_range_is_warned_of_and_a_user_may_stand_below_a_site(route):
    for user, outside in (
        ({"x_m": 0, "y_m": 0}, True),
        ({"x_m": 90, "y_m": 0, "height_m": 30}, True),
        ({"x_m": 90, "y_m": 0, "height_m": 22.5}, False),
    ):
        assert (
            "outside_model_range" in codes(call(route, {**UMA, "array": ula(2), "sectors": SITE, "users": [user]}))
        ) == outside


@pytest.mark.parametrize("route", ["scenario", "network"])
@pytest.mark.parametrize(
    ("more", "field"),
    [
        ({"users": [PEOPLE[0], {"x_m": 0, "y_m": 0, "height_m": 25}]}, "users.1"),
        ({"scenario": {"type": "indoor_open"}}, "users.2.indoor"),
        ({"scenario": {"type": "uma", "indoor_share": 1.2}}, "scenario.indoor_share"),
        ({"scenario": {"type": "uma", "indoor_share": 0.2}}, "scenario.indoor_share"),
        ({"scenario": {"type": "indoor_open", "penetration": "low"}}, "scenario.penetration"),
        ({"scenario": {"type": "rma", "penetration": "high"}}, "scenario.penetration"),
        ({"scenario": {"type": "uma", "release": 17}}, "scenario.release"),
        ({"sectors": SITE, "hexagonal": {"rings": 0, "site_distance_m": 9}}, "sectors"),
        ({"users": None, "drop": {"users": 2000}, "hexagonal": {"rings": 50, "site_distance_m": 500}}, "drop.users"),
    ],
)
def test_a_scenario_without_meaning_or_past_a_limit_is_refused(route, more, field):
    assert refusal(route, {**UMA, "array": ula(2), **more})[0] == field


@pytest.mark.parametrize(
    ("route", "more", "field"),
    [
        ("scenario", {"strongest": 58}, "strongest"),
        ("network", {"spectrum": {"azimuth": {"type": "point"}}}, "spectrum"),
        ("network", {"path_loss": "tr38901_uma"}, "path_loss"),
        ("network", {"shadowing_std_db": 4}, "shadowing_std_db"),
        ("network", {"scenario": None, "spectrum": {"azimuth": {"type": "point"}}, "sectors": SITE}, "users.2.indoor"),
        ("cell", {"scenario": None, "spectrum": {"azimuth": {"type": "point"}}}, "users.2.indoor"),
    ],
)
def test_fields_that_do_not_go_together_are_refused(route, more, field):
    body = {name: value for name, value in {**UMA, "array": ula(2), **more}.items() if value is not None}
    assert refusal(route, body)[0] == field


def test_sectors_that_tie_and_a_site_out_of_range_are_warned_of_once():
    found = call("scenario", {"scenario": {"type": "uma"}, "users": [{"x_m": 90, "y_m": 20}], "bs_height_m": 4})
    assert sorted(each["code"] for each in found["warnings"]) == ["outside_model_range", "sectors_tie"]
    assert "BS height" in found["warnings"][0]["message"]


@pytest.mark.parametrize(("site", "clutter_heights"), [(10, {1}), (14, {1, 12}), (25, {1, 12, 15, 18, 21})])
def test_the_height_of_the_environment_stays_below_the_site(site, clutter_heights):
    """The carrier is low, so that the user is past the breakpoint and the loss shows which height was drawn."""
    distance, height, carrier = 450, 22.5, 0.5
    spots = distance * np.exp(2j * np.pi * np.arange(400) / 400)
    body = {"scenario": {"type": "uma", "line_of_sight": "always"}, "sectors": SITE, "carrier_ghz": carrier}
    users = [{"x_m": spot.real, "y_m": spot.imag, "height_m": height} for spot in spots]
    found = call("scenario", {**body, "bs_height_m": site, "users": users})["users"]

    def table_7_4_1_1(clutter):
        slant, knee = np.hypot(distance, site - height), 4 * (site - clutter) * (height - clutter) * carrier / 0.3
        far = 40 * np.log10(slant) - 9 * np.log10(knee**2 + (site - height) ** 2)
        return 28 + 20 * np.log10(carrier) + (22 * np.log10(slant) if distance <= knee else far)

    losses = {round(user["links"][0]["path_loss_db"], 6) for user in found}
    assert losses == {round(table_7_4_1_1(each), 6) for each in clutter_heights}


@pytest.mark.parametrize("route", ["scenario", "network"])
@pytest.mark.parametrize(("kind", "carrier", "warned"), [("rma", 7, False), ("rma", 18.645, True), ("uma", 28, False)])
def test_the_rural_scenario_is_warned_of_above_7_ghz(route, kind, carrier, warned):
    body = {"scenario": {"type": kind}, "sectors": SITE, "users": [{"x_m": 500, "y_m": 0}], "array": ula(2)}
    assert ("outside_model_range" in codes(call(route, {**body, "carrier_ghz": carrier}))) == warned
