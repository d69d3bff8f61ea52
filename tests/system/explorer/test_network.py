"""The explorer's network has every scheme, and keeps a curve to compare."""

import numpy as np
import pytest
from playwright.sync_api import expect

from harness.calls import cluster, ula
from tests.support.explorer import (
    SMALL_END,
    SMALL_NETWORK,
    assert_all_drawn,
    field,
    plotted,
    press,
    reload,
    request_of,
    saved_rows,
    settled,
    visit,
)


def test_every_scenario_is_drawn(page, service):
    layout = {"hexagonal": {"rings": 0, "site_distance_m": 500}, "drop": {"users": 6}, "sweep": {}}
    visit(page, service, view="network", array=ula(2), spectrum=cluster(0), **layout)
    for name, sectors in (("uma", 3), ("umi", 3), ("rma", 3), ("indoor_open", 36), ("indoor_mixed", 36)):
        field(page, "scenario").select_option(name)
        assert_all_drawn(page)
        expect(page.locator("#summary")).to_contain_text(f"{sectors} sectors")
        assert f'"type": "{name}"' in page.inner_text("#snippet")
    expect(page.locator("#summary")).to_contain_text("an end of the sweep")


def test_each_control_of_the_scheme_gives_the_rates_of_the_request_that_it_stands_for(page, service):
    settings = {**SMALL_END, "hexagonal": {"rings": 0, "site_distance_m": 400}, "drop": {"users": 5}, "pilots": 5}
    visit(page, service, view="network", **settings)
    for path, option, fields in (
        ("direction", "uplink", {"direction": "uplink"}),
        ("power_control", "fractional", {"power_control": {"type": "fractional", "exponent": -0.5}}),
        ("precoder", "mmse", {"precoder": "mmse"}),
        ("cooperation", "central", {"cooperation": {"processing": "central"}}),
        ("rate", "estimated", {"rate": "estimated"}),
        ("power_control", "max_min", {"power_control": {"type": "max_min"}}),
    ):
        settings |= fields
        field(page, path).select_option(option)
        (point,) = service.answer("network", settings)["sweep"]
        assert plotted(page, "rates", axis="x") == pytest.approx(sorted(point["rates_bits"]))
        assert ("simulated" in page.inner_text("#summary")) == ("simulation" in point)
        assert field(page, "simulate").is_disabled() == ("simulation" in point)


def test_a_standard_error_for_a_scheme_with_no_formula_does_not_choose_the_simulation(page, service):
    visit(page, service, view="network", **SMALL_NETWORK, precoder="mmse")
    field(page, "standard_error_bits").fill("0.2")
    assert request_of(page)["simulate"] == {"standard_error_bits": 0.2}
    field(page, "precoder").select_option("rzf")
    expect(page.locator("#summary")).to_contain_text("by formula")


def test_a_rate_that_the_downlink_lacks_is_replaced_with_a_word_and_comes_back(page, service):
    visit(page, service, view="network", **SMALL_NETWORK, direction="uplink", rate="estimated")
    field(page, "direction").select_option("downlink")
    assert request_of(page)["rate"] == "hardening"
    expect(page.locator("#remarks")).to_contain_text("the hardening bound is used")
    expect(field(page, "rate")).to_have_value("estimated")
    field(page, "direction").select_option("uplink")
    assert request_of(page)["rate"] == "estimated"


def test_a_shared_pilot_is_said_to_be_simulated(page, service):
    visit(page, service, view="network", **SMALL_NETWORK, pilots=1)
    expect(page.locator("#warnings")).to_contain_text("share a pilot")
    assert request_of(page)["simulate"] == {}


def test_a_kept_curve_outlasts_edits_a_reload_and_the_cell_free_preset(page, service):
    visit(page, service, view="network", **{**SMALL_NETWORK, "sweep": {"to_deg": 6, "step_deg": 6}})
    means, rates = plotted(page, "sweep"), plotted(page, "rates", axis="x")
    press(page, "Keep this curve to compare")
    field(page, "precoder").select_option("mr")
    reload(page)
    assert plotted(page, "sweep", 2) == means != plotted(page, "sweep")
    press(page, "Cell-free uplink")
    assert_all_drawn(page)
    expect(page.locator("#summary")).to_contain_text("100 sectors, 40 users, uplink")
    expect(page.locator("#figure-rates")).to_contain_text("Kept: 3 sectors, 6 users, downlink, RZF")
    assert [float(row[1]) for row in saved_rows(page, "rates") if row[0] == "kept"] == rates
    press(page, "Forget the kept curve")
    settled(page)
    assert {row[0] for row in saved_rows(page, "rates")[1:]} == {"users"}


def test_the_map_turns_each_sector_by_the_bearing_of_the_array(page, service):
    turned = {**SMALL_END["array"], "orientation": {"bearing_deg": 30}}
    visit(page, service, view="network", **{**SMALL_NETWORK, "array": turned})
    x, y = (np.array(plotted(page, "map", 1, axis)[1::3]) for axis in "xy")
    np.testing.assert_allclose(np.degrees(np.arctan2(y, x)), [30, 150, -90])
