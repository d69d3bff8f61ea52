"""The explorer's messages name its controls, and stand at the right one."""

import re

import pytest
from playwright.sync_api import expect

from harness.calls import ula
from tests.support.explorer import (
    PAPER,
    SMALL_CELL,
    SMALL_END,
    SMALL_LINK,
    SMALL_NETWORK,
    assert_all_drawn,
    field,
    press,
    settled,
    visit,
)

API_WORDS = re.compile(r"\b[a-z]+_[a-z_0-9]+\b|\bsend\b|\w=\w|\b(?:points?|users?) \d|/v1/")


def marked(page):
    settled(page)
    return page.locator("[aria-invalid]").evaluate_all("all => all.map((each) => each.id)")


@pytest.mark.parametrize(
    ("view", "settings"),
    [
        ("antenna", {**SMALL_END, "beams": {"type": "steered"}}),
        ("link", SMALL_LINK),
        ("cell", SMALL_CELL),
        (
            "network",
            {**SMALL_NETWORK, "path_loss": "log_distance", "power_control": {"type": "fractional", "exponent": 0}},
        ),
    ],
)
def test_a_number_far_out_of_range_is_marked_at_its_own_box_in_the_words_of_the_page(page, service, view, settings):
    visit(page, service, view=view, **settings)
    boxes = page.locator("#controls .number:enabled").evaluate_all("all => all.map((each) => each.id)")
    any_value = re.compile(
        r"seed|bearing|roll|azimuth[._](mean_)?deg|apart|factor|channels"
    )  # or is only for a download
    for path in (path for path in boxes if not any_value.search(path)):
        before = field(page, path).input_value()
        field(page, path).fill("-1200")
        assert marked(page) == [path]
        assert field(page, path).get_attribute("aria-label").split(" (")[0] in page.inner_text("#status")
        assert not API_WORDS.search(page.inner_text("#status"))
        field(page, path).fill(before)


@pytest.mark.parametrize(
    ("view", "settings", "path", "text", "cure"),
    [
        ("cell", SMALL_CELL, "sweep.from_deg", "-120", "from −90° to 90°"),
        ("cell", SMALL_CELL, "bs_height_m", "0", "type at least 0.01"),
        ("antenna", {**SMALL_END, "beams": {"type": "steered"}}, "beams.zenith_deg", "200", "to 180°"),
        ("network", SMALL_NETWORK, "hexagonal.site_distance_m", "50", "type a larger value"),
        ("link", SMALL_LINK, "grid.subcarrier_spacing_khz", "", "fill it in"),
    ],
)
def test_the_status_line_leads_to_a_marked_field_that_is_out_of_sight(phone, service, view, settings, path, text, cure):
    visit(phone, service, view=view, **settings)
    field(phone, path).fill(text)
    assert marked(phone) == [path]
    expect(field(phone, f"{path}-message")).to_contain_text(cure)
    phone.locator("aside").evaluate("aside => aside.scrollTo(0, aside.scrollTop > 400 ? 0 : aside.scrollHeight)")
    expect(field(phone, path)).not_to_be_in_viewport()
    press(phone, "Show me")
    expect(field(phone, path)).to_be_in_viewport()
    expect(field(phone, path)).to_be_focused()


def test_a_comma_is_a_decimal_point_and_a_bad_value_empties_the_plots(page, service):
    visit(page, service, view="link", **{**SMALL_LINK, "array": PAPER[0]})
    tilt, errors = field(page, "array.pattern.downtilt_deg"), page.locator(".error:visible")
    for text, message in (("95", "type 5"), ("2,5,1", "Type a number")):
        tilt.fill(text)
        settled(page)
        expect(field(page, "array.pattern.downtilt_deg-message")).to_contain_text(message)
        assert (errors.count(), page.locator(".plot-container").count()) == (2, 0)  # at the box, and in the status line
    tilt.fill("")
    tilt.press_sequentially("2,5")
    assert_all_drawn(page)
    assert '"downtilt_deg": 2.5' in page.inner_text("#snippet")
    field(page, "array.pattern.vertical_beamwidth_deg").fill("")
    expect(field(page, "array.pattern.downtilt_deg-message")).to_contain_text("nothing to steer")


def test_every_kind_of_warning_is_shown_once_though_they_share_a_code(page, service):
    visit(
        page,
        service,
        view="network",
        **{**SMALL_NETWORK, "hexagonal": {"rings": 1}, "sweep": {"to_deg": 1}},
        carrier_ghz=30,
        bs_height_m=200,
    )
    lines = page.locator("#warnings p").all_inner_texts()
    for cause in ("the carrier is outside", "the BS height is outside"):
        (line,) = (line for line in lines if cause in line)
        assert line.startswith("From 21 sectors, ITU urban macro:")
    assert not API_WORDS.search("\n".join(lines))


def test_a_warning_at_another_downtilt_stands_under_the_sweep_and_is_not_the_links_own(page, service):
    narrow = {"type": "parabolic", "vertical_beamwidth_deg": 6}
    ray = {"azimuth": {"type": "uniform"}, "zenith": {"type": "point", "mean_deg": 90}}
    visit(page, service, view="link", **{**SMALL_LINK, "array": ula(4, pattern=narrow), "spectrum": ray})
    assert "face away" not in page.inner_text("#warnings")
    # 12 (tilt / 6°)² dB is above 20 dB from 7.7° on.
    expect(page.locator("#figure-tilt")).to_contain_text("At downtilts of 9°, 12°, 15°, 18°, 21°, the paths")
    assert "dB of SNR may be off" in page.inner_text("#warnings")
    assert not API_WORDS.search(page.inner_text("#warnings") + page.inner_text("#figure-tilt"))


def test_a_warning_about_a_turned_array_names_the_control_that_cures_it(page, service):
    visit(page, service, view="link", **{**SMALL_LINK, "array": ula(4, orientation={"roll_deg": 45})})
    expect(page.locator("#warnings")).to_contain_text("The BS's array is rolled")
    expect(page.locator("#warnings")).to_contain_text("choose a “Polarisation” at both ends")


def test_no_list_shows_a_name_of_the_api(page, proxy):
    proxy.fault = lambda path, body: "hang up"  # only the lists are wanted of the page
    shown = set()
    for view in ("antenna", "link", "cell", "network"):
        visit(page, proxy, view=view)
        for preset in page.locator("#presets button").all():
            preset.click()
            shown |= set(page.locator("#controls option").all_text_contents())
    assert {"Uniform line", "ITU-R M.2135"} <= shown
    assert {name for name in shown if name[0].islower() or "_" in name} == {"x", "y", "z"}
