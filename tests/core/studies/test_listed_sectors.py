"""Sectors with their own arrays, downtilts and names, on every route that takes them."""

import json

import numpy as np
import pytest
from numpy.testing import assert_allclose

from harness import random_inputs
from harness.calls import NoCache, answered, arrays_of, call, codes, planned, refusal, to_block, ula, warnings_of
from harness.plain_system import PlainSystem
from tests.support.mixed_network import ARRAYS, MIXED, SECTORS, SPREAD, USERS, covariances, mean_gains, tilted_array

UMA = {"arrays": ARRAYS, "sectors": SECTORS, "users": USERS, "scenario": {"type": "uma", "seed": 4}}
EQUAL = {**UMA, "arrays": [ARRAYS[0], {**ARRAYS[1], "columns": 2}]}
CUT = {"type": "tabulated", "zenith_deg": [0, 80, 94.5, 110, 180], "vertical_db": [-30, -20, 0, -20, -30]}
HOSTILE = '=cmd|"<b>{0}%s\r\n\\ – Zürich 北'


def with_sector(index, **fields):
    return [each | fields if k == index else each for k, each in enumerate(SECTORS)]


def as_given_links(serving):
    """Return the users of /v1/multicell-sinr. A smaller array gets dead ports, which change no beam and no rate."""
    padded = [[np.pad(theta, (0, 4 - len(theta))) for theta in row] for row in covariances()]
    return [
        {
            "sector": own,
            "links": [{"sector": k, "matrix": to_block(row[user]), "snr_db": 0} for k, row in enumerate(padded)],
        }
        for user, own in enumerate(serving)
    ]


def test_each_sector_has_its_own_ports_in_the_geometry_and_in_the_choice_of_the_serving_sector():
    sectors = with_sector(2, tx_power_dbm=41)
    (point,) = call("network", MIXED | {"sectors": sectors})["sweep"]
    gains = mean_gains(sectors)
    assert point["serving_sectors"] == gains.argmax(axis=0).tolist()
    assert set(point["serving_sectors"]) == {0, 1, 2}
    assert_allclose(point["geometry_db"], 10 * np.log10(gains.max(0) / (1 + gains.sum(0) - gains.max(0))), atol=1e-3)
    assert point["downtilt_deg"] == 3


@pytest.mark.parametrize(
    "scheme",
    [
        {"pilot_gain_db": -10},
        {"precoder": "mr", "direction": "uplink", "pilot_gain_db": -10},
        {"power_control": {"type": "max_min"}, "pilot_gain_db": -10},
    ],
)
def test_the_formula_with_unequal_ports_is_that_of_the_same_links_with_dead_ports(scheme):
    (point,) = call("network", MIXED | scheme)["sweep"]
    given = call("multicell-sinr", {"users": as_given_links(point["serving_sectors"]), "uplink_gain_db": -23, **scheme})
    assert_allclose(point["rates_bits"], [user["rate_bits"] for user in given["users"]], rtol=2e-4, atol=1e-5)


@pytest.mark.parametrize(
    "scheme",
    [
        {},
        {"precoder": "mmse", "rate": "ergodic"},
        {"precoder": "partial_mmse", "direction": "uplink", "rate": "estimated"},
        {"direction": "uplink", "rate": "ergodic"},
    ],
)
def test_simulations_with_unequal_ports_against_a_plain_simulation(scheme):
    scheme = scheme | {"pilot_gain_db": -10}
    (point,) = call("network", MIXED | scheme | {"simulate": {"standard_error_bits": 0.015}})["sweep"]
    plain = PlainSystem({"users": as_given_links(point["serving_sectors"]), "uplink_gain_db": -23, **scheme})
    assert_allclose(point["rates_bits"], plain.answer(16_000)["rate_bits"], atol=0.07)


@pytest.mark.parametrize("kind", ["electrical", "mechanical"])
def test_the_swept_tilt_holds_and_the_other_applies_at_every_point(kind):
    sweep = call("network", MIXED | {"tilt": kind, "downtilts_deg": [0, 11]})["sweep"]
    for point in sweep:
        gains = mean_gains([{f"{kind}_downtilt_deg": point["downtilt_deg"]} | each for each in SECTORS])
        assert_allclose(point["coupling_gain_db"], 10 * np.log10(gains.max(axis=0)) - 46 - 99.47, atol=1e-3)


@pytest.mark.parametrize("route", ["network", "scenario", "coverage"])
def test_an_answers_sectors_can_be_sent_back_to_every_route(route):
    sectors = with_sector(2, name=HOSTILE, downtilt_deg=9, tx_power_dbm=40)
    returned = call(route, UMA | {"sectors": sectors})["sectors"]
    assert [{name: each[name] for name in sent} for each, sent in zip(returned, sectors, strict=True)] == sectors
    for other in ("network", "scenario", "coverage"):
        assert call(other, UMA | {"sectors": returned}) == call(other, UMA | {"sectors": sectors})


@pytest.mark.parametrize(("route", "name"), [("scenario/npz", "R_BS"), ("scenario/channels/npz", "H")])
def test_a_file_holds_each_link_with_the_array_of_its_own_sector(route, name):
    equal = EQUAL | {"strongest": 3}
    together = arrays_of(route, equal)
    for index, sector in enumerate(SECTORS):
        array = tilted_array(sector) | ({"columns": 2} if sector.get("array") else {})
        plain = {field: sector[field] for field in ("x_m", "y_m", "bearing_deg", "height_m")}
        alone = arrays_of(route, equal | {"arrays": None, "array": array, "sectors": [plain], "strongest": 1})
        assert_allclose(together[name][together["sector"] == index], alone[name][:, 0], atol=1e-9)


def test_sectors_that_share_an_antenna_and_a_tilt_share_its_table():
    keys = set()

    class Counting(NoCache):
        def table(self, name, key, work, build):
            keys.update([key] * (name == "gain"))
            return build()

    vendor = ula(2, pattern=random_inputs.vendor_pattern(np.random.default_rng(1)))
    sectors = [{"x_m": 300 * k, "y_m": 0, "bearing_deg": 50 * k, "mechanical_downtilt_deg": 4} for k in range(6)]
    body = {"arrays": [vendor, vendor], "spectrum": SPREAD, "drop": {"users": 60, "radius_m": 900}, "tolerance": 1e-2}
    answered("coverage", body | {"sectors": sectors}, tables=Counting())
    of_one_array = set(keys)
    answered(
        "coverage", body | {"sectors": [each | {"array": k % 2} for k, each in enumerate(sectors)]}, tables=Counting()
    )
    assert 0 < len(of_one_array) == len(keys) < len(sectors)


@pytest.mark.parametrize("route", ["network", "scenario", "coverage"])
@pytest.mark.parametrize(("downtilt_deg", "warns"), [(5.5, False), (3.5, False), (3.4, True), (5.6, True)])
def test_a_vendors_pattern_ignores_an_electrical_tilt_and_warns_if_it_is_not_its_own(route, downtilt_deg, warns):
    body = UMA | {"arrays": [ARRAYS[0], ula(2, pattern=CUT, orientation={"downtilt_deg": 20})]}
    sent, left_out = (body | {"sectors": with_sector(1, electrical_downtilt_deg=each)} for each in (downtilt_deg, None))
    ignored = {"sectors": None, "warnings": None}
    assert call(route, sent) | ignored == call(route, left_out) | ignored
    assert ("at a downtilt of 4.5°" in warnings_of(route, sent).get("downtilt_ignored", "")) == warns


@pytest.mark.parametrize("route", ["network", "scenario", "coverage"])
def test_a_drop_has_a_centre_and_warns_if_no_sector_is_near_it(route):
    body = UMA | {"users": None, "sectors": [{"x_m": 590_000, "y_m": -2000}]}
    drop = {"users": 30, "radius_m": 500, "centre_y_m": -2000}
    near, far = (call(route, body | {"drop": drop | {"centre_x_m": x}}) for x in (590_999, 591_001))
    assert ("drop_far_from_sectors" in codes(near), "drop_far_from_sectors" in codes(far)) == (False, True)
    x, y = ([user[name] for user in near["users"]] if "users" in near else near[name] for name in ("x_m", "y_m"))
    assert 400 < np.hypot(np.subtract(x, 590_999), np.add(y, 2000)).max() <= 500


@pytest.mark.parametrize(("users", "warns"), [(2, False), (3, True)])
def test_more_users_than_ports_warn_on_every_route_with_rates(users, warns):
    array, places = ula(2), [{"x_m": 100, "y_m": 30 * k} for k in range(users)]
    given = {"spectrum": SPREAD, "snr_db": 10}
    for route, body, sector in [
        ("rzf-sinr", {"users": [given] * users}, "0"),
        ("multicell-sinr", {"users": [{"sector": 7, "links": [given | {"sector": 7}]}] * users}, "7"),
        ("cell", {"spectrum": SPREAD, "users": places}, "0"),
        ("network", {"spectrum": SPREAD, "users": places, "sectors": [{"x_m": 0, "y_m": 0, "name": "A"}]}, '0 ("A")'),
    ]:
        message = warnings_of(route, body | {"array": array}).get("sector_overloaded", "")
        assert message.startswith(f"sector {sector} has more users") == warns
    assert "sector_overloaded" not in codes(
        call(route, body | {"array": array, "cooperation": {"processing": "local", "strongest": 1}})
    )


def test_only_the_sector_with_too_few_ports_is_overloaded():
    users = [{"x_m": x, "y_m": y} for x in (-150, 170) for y in (40, 50, 60)]
    assert warnings_of("network", MIXED | {"users": users})["sector_overloaded"].startswith("sector 1 has")


def test_a_sweep_that_no_sector_follows_warns():
    sectors = [each | {"electrical_downtilt_deg": 5} for each in SECTORS]
    found = warnings_of("network", MIXED | {"sectors": sectors, "downtilts_deg": [2, 8]})
    assert "none follows" in found["best_downtilt_uncertain"]
    assert "best_downtilt_uncertain" not in warnings_of("network", MIXED | {"downtilts_deg": [2, 8]})


@pytest.mark.parametrize("propagation", [MIXED, UMA])
def test_a_name_stays_text_in_messages_and_headers_and_makes_no_new_kind_of_warning(service, propagation):
    sectors = [{"x_m": 0, "y_m": 9 * k, "height_m": 200, "name": f"{HOSTILE} {chr(65 + k)}"} for k in range(20)]
    reply = service.post("coverage/npz", propagation | {"sectors": sectors})
    message = json.loads(reply.headers["mimocorr-messages"])["outside_model_range"]
    assert f"0 ({json.dumps(sectors[0]['name'], ensure_ascii=False)})" in message
    assert len(call("coverage", propagation | {"sectors": sectors})["warnings"]) <= 6


@pytest.mark.parametrize(
    ("route", "body", "field", "words"),
    [
        ("network", MIXED | {"array": ula(2)}, "arrays", "cannot go with array"),
        ("network", MIXED | {"arrays": None}, "sectors.1.array", "send arrays"),
        ("coverage", MIXED | {"arrays": None, "sectors": SECTORS[:1]}, "array", "missing"),
        ("scenario", UMA | {"sectors": with_sector(2, array=2)}, "sectors.2.array", '"North"'),
        ("scenario", UMA | {"sectors": None}, "arrays", "needs listed sectors"),
        ("network", MIXED | {"sectors": with_sector(0, name=7)}, "sectors.0.name", "in quotes"),
        ("network", MIXED | {"sectors": with_sector(0, name="\ud800")}, "sectors.0.name", "Unicode"),
        ("network", MIXED | {"sectors": with_sector(1, downtilt_deg=1)}, "sectors.1.electrical_downtilt_deg", "same"),
        ("scenario", UMA | {"sectors": with_sector(1, downtilt_deg=1)}, "sectors.1.electrical_downtilt_deg", "same"),
        (
            "network",
            MIXED | {"sectors": with_sector(0, downtilt_deg=1), "tilt": "mechanical"},
            "sectors.0.mechanical_downtilt_deg",
            "same tilt",
        ),
        ("network", MIXED | {"arrays": [ula(2), ARRAYS[1]], "downtilts_deg": [1]}, "downtilts_deg", '0 ("West")'),
        ("network", MIXED | {"cooperation": {"processing": "local", "strongest": 2}}, "arrays.1", "cooperation"),
        ("scenario/npz", UMA, "arrays.1", "has 2 ports but arrays.0 has 4"),
        ("scenario/channels/mat", UMA, "arrays.1", "one size"),
        ("network", MIXED | {"arrays": [ARRAYS[0], ula(5000)]}, "arrays.1.elements", "max_ports"),
        ("network", MIXED | {"arrays": [ula(1)] * 1001}, "arrays", "max_arrays"),
        ("scenario", {"scenario": {"type": "uma"}, "drop": {"users": 1, "centre_y_m": 1}}, "drop.centre_y_m", "only"),
    ],
)
def test_refusals(route, body, field, words):
    found, message = refusal(route, body)
    assert (found, words in message) == (field, True), message


def test_what_generated_clients_send_where_it_does_not_apply_is_accepted():
    drop = {"users": 2, "centre_x_m": 0, "centre_y_m": 0}
    assert call("scenario", {"scenario": {"type": "umi"}, "drop": drop})["users"]
    assert call(
        "scenario", {"scenario": {"type": "umi"}, "users": USERS, "sectors": [{"x_m": 0, "y_m": 0, "array": 0}]}
    )


def test_equal_ports_from_different_arrays_can_cooperate():
    (point,) = call("network", EQUAL | {"cooperation": {"processing": "central", "strongest": 2}})["sweep"]
    assert point["serving_counts"] == [2] * len(USERS)


@pytest.mark.parametrize("propagation", [{"spectrum": SPREAD}, {"scenario": {"type": "uma"}}])
def test_150_sectors_with_30_vendor_patterns_are_admitted_at_the_default_limits(propagation):
    body = random_inputs.real_network(np.random.default_rng(0))
    body = body | propagation | {"drop": {"users": 1500, "radius_m": 2200}}
    assert 1 < planned("network", body)[1].forecast.seconds < 60
