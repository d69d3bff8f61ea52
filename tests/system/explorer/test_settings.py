"""No control of the explorer changes another, and what the page sets aside is said and comes back."""

import pytest
from playwright.sync_api import expect

from harness.calls import BEAM, cluster, ula
from tests.support.explorer import (
    SMALL_CELL,
    SMALL_END,
    SMALL_LINK,
    SMALL_NETWORK,
    assert_all_drawn,
    back,
    field,
    press,
    request_of,
    visit,
)


def remarks(page):
    return page.inner_text("#remarks")


def test_coupling_sets_the_pattern_and_the_polarisation_aside_and_gives_them_back(page, service):
    visit(page, service, view="antenna")
    press(page, "CDL-C on a 3GPP panel")
    before = request_of(page)
    field(page, "array.coupling").select_option("half_wave_dipoles")
    expect(page.locator("#summary")).to_contain_text("32 ports")
    assert "plain half-wave dipoles" in remarks(page)
    for path in ("array.pattern", "array.polarization"):
        expect(field(page, path)).to_be_disabled()
        expect(field(page, f"{path}-reason")).to_contain_text("come back")
    field(page, "array.coupling").select_option("none")
    assert (request_of(page), remarks(page)) == (before, "")


@pytest.mark.parametrize(
    ("view", "settings"),
    [
        (
            "antenna",
            {
                "array": ula(3, axis="y", pattern=BEAM, polarization={"slants_deg": [45, -45], "xpr_db": 7}),
                "spectrum": {**cluster(20), "distance": {"from_wavelengths": 70}},
            },
        ),
        ("link", SMALL_LINK),
        ("cell", SMALL_CELL),
        (
            "network",
            {
                **SMALL_NETWORK,
                "pilots": 4,
                "regularization": 2,
                "shadowing_std_db": 3,
                "direction": "uplink",
                "rate": "estimated",
            },
        ),
    ],
)
def test_a_walk_through_every_option_of_every_list_loses_nothing(page, proxy, view, settings):
    proxy.fault = lambda path, body: "hang up"  # only the request is wanted of the page
    visit(page, proxy, view=view, **settings)
    before = request_of(page)
    lists = page.locator("#controls select:enabled").evaluate_all("all => all.map((each) => each.id)")
    assert len(lists) > 8
    for path in lists:
        chosen = field(page, path).input_value()
        for value in [*field(page, path).evaluate("list => [...list.options].map((each) => each.value)"), chosen]:
            field(page, path).select_option(value)
    defaults = {"precoder": "rzf", "path_loss": "itu_uma"}  # a list that was touched states its default
    assert defaults | request_of(page) == defaults | before


def test_the_near_field_waits_under_another_form_and_its_control_says_why(page, service):
    visit(page, service, view="antenna", array=ula(4), spectrum={**cluster(0), "distance": {"from_wavelengths": 70}})
    field(page, "spectrum").select_option("cdl")
    assert "distance" not in request_of(page)["bs"]["spectrum"]
    assert "near field" in remarks(page)
    expect(field(page, "spectrum.distance-reason")).to_contain_text("only with the form")
    field(page, "spectrum").select_option("azimuth")
    expect(field(page, "spectrum.distance.from_wavelengths")).to_have_value("70")


def test_own_weights_outlast_a_new_shape_and_beams_and_can_be_turned_off(page, service):
    weights = {"real": [[1, 0, 0.5, 0]], "imag": [[0, 1, 0, -0.5]]}
    visit(page, service, view="antenna", array=ula(4, weights=weights), spectrum=cluster(0))
    field(page, "array").select_option("uca")
    expect(field(page, "array.weights-message")).to_contain_text("4 columns")
    field(page, "array.elements").fill("4")
    field(page, "beams").select_option("dft")
    assert "replace your own weights" in remarks(page)
    field(page, "beams").select_option("none")
    field(page, "array.weights").select_option("none")
    expect(page.locator("#summary")).to_contain_text("4 ports")
    field(page, "array.weights").select_option("own")
    assert request_of(page)["bs"]["array"]["weights"] == weights


def test_the_distance_between_sites_follows_the_scenario_only_while_its_box_is_empty(page, service):
    visit(page, service, view="network", **SMALL_NETWORK)
    for typed, distances in (("", [1732, 500]), ("350", [350, 350])):
        field(page, "hexagonal.site_distance_m").fill(typed)
        for scenario, metres in zip(("rma", "none"), distances, strict=True):
            field(page, "scenario").select_option(scenario)
            assert request_of(page)["hexagonal"]["site_distance_m"] == metres
            assert ("1732 m apart" in remarks(page)) == (metres == 1732)


def test_a_links_own_sectors_outlast_a_scenario_and_another_layout(page, service):
    sectors = [{"x_m": 0, "y_m": 0}, {"x_m": 300, "y_m": 40, "bearing_deg": 170}]
    visit(page, service, view="network", **SMALL_END, sectors=sectors, drop={"users": 4, "radius_m": 300})
    for path, option, count in (("scenario", "uma", 2), ("layout", "square", 16), ("layout", "sectors", 2)):
        field(page, path).select_option(option)
        assert_all_drawn(page)
        expect(page.locator("#summary")).to_contain_text(f"{count} sectors")
    assert request_of(page)["sectors"] == sectors


def test_a_downtilt_with_nothing_to_steer_raises_no_warning_in_a_sweep(page, service):
    visit(page, service, view="cell", **{**SMALL_CELL, "array": ula(4, pattern=BEAM)})
    electrical, mechanical = (field(page, f"array.{block}.downtilt_deg") for block in ("pattern", "orientation"))
    width = field(page, "array.pattern.vertical_beamwidth_deg")
    width.fill("")
    assert "downtilt_deg" not in request_of(page)["array"]["pattern"]
    assert "steer" not in page.inner_text("#warnings")
    expect(mechanical).to_be_disabled()
    width.press_sequentially("0,55")
    expect(mechanical).to_be_enabled()
    expect(width).to_have_value("0,55")
    field(page, "sweep").select_option("off")
    expect(electrical).to_be_enabled()
    assert request_of(page)["array"]["pattern"]["downtilt_deg"] == BEAM["downtilt_deg"]


def test_coupling_that_is_taken_to_a_link_shows_and_outlives_a_choice_at_the_ms(page, service):
    visit(page, service, view="antenna", array=ula(2))
    field(page, "array.coupling").select_option("half_wave_dipoles")
    page.locator("#carry-to").get_by_text("Link").click()
    field(page, "ms.array.polarization").select_option("vertical")
    expect(field(page, "array.coupling")).to_have_value("half_wave_dipoles")
    field(page, "motion.speed_kmh").fill("")
    expect(field(page, "motion.speed_kmh-message")).to_contain_text("missing")


def test_a_mistyped_number_outlives_edits_that_bring_other_controls(page, service):
    visit(page, service, view="cell", **{**SMALL_CELL, "array": ula(4, pattern=BEAM)})
    field(page, "array.elements").fill("8x")
    field(page, "array.pattern.vertical_beamwidth_deg").fill("")
    field(page, "array.pattern").select_option("tr38901")
    expect(field(page, "array.elements")).to_have_value("8x")
    expect(field(page, "array.elements-message")).to_have_text("Type a number.")


def test_a_new_type_keeps_a_mistyped_number_only_where_it_keeps_the_setting(page, service):
    visit(page, service, view="antenna")
    for path in ("array.elements", "array.pattern.gain_dbi", "spectrum.azimuth.mean_deg"):
        field(page, path).fill("3O")
    field(page, "array").select_option("uca")
    field(page, "spectrum.azimuth").select_option("gaussian")
    expect(field(page, "array.elements")).not_to_have_value("3O")
    for path in ("array.pattern.gain_dbi", "spectrum.azimuth.mean_deg"):
        expect(field(page, path)).to_have_value("3O")
        expect(field(page, f"{path}-message")).to_have_text("Type a number.")


def test_an_array_that_is_taken_to_a_cell_faces_its_users_and_back_undoes_it(page, service):
    visit(page, service, view="cell", **SMALL_CELL)
    before = request_of(page)
    turned = ula(6, pattern={"type": "itu_m2135"}, orientation={"bearing_deg": 160})
    visit(page, service, view="antenna", array=turned, spectrum=cluster(160))
    page.locator("#carry-to").get_by_text("Cell").click()
    expect(page.locator("#notice")).to_contain_text("faces the users")
    assert request_of(page)["array"] == {**turned, "orientation": {"bearing_deg": 0}}
    back(page)
    assert request_of(page) == before
