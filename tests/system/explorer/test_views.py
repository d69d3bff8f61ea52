"""Each view of the explorer shows what the service computes."""

import sys

import numpy as np
import pytest
from playwright.sync_api import expect
from scipy.linalg import dft

from harness.calls import BEAM, cluster, end, matrix, to_complex, ula
from harness.servers import eventually
from tests.support.commands import run
from tests.support.explorer import (
    PAPER,
    SMALL_END,
    SMALL_LINK,
    answer_by_curl,
    assert_all_drawn,
    copied,
    field,
    plotted,
    request_of,
    saved,
    visit,
)
from tests.support.nginx import nginx


def test_a_slider_moved_by_keyboard_changes_the_plots_and_the_link(page, service):
    page.goto(service.url)
    expect(page.locator("#summary")).to_contain_text("0.6110828")
    field(page, "array.pattern.downtilt_deg-slider").focus()
    for _ in range(3):
        page.keyboard.press("ArrowRight")
    expected = abs(matrix(ula(20, pattern={**BEAM, "downtilt_deg": 6.5}), PAPER[1]))
    np.testing.assert_allclose(plotted(page, "matrix", axis="z"), expected, atol=1e-9)
    page.wait_for_url("**downtilt_deg%22%3A6.5*")
    page.reload()
    np.testing.assert_allclose(plotted(page, "distance"), expected[:, 0], atol=1e-9)


@pytest.mark.parametrize("view", ["antenna", "link", "cell"])
def test_every_preset_draws_every_plot_within_a_narrow_window(page, service, view):
    page.set_viewport_size({"width": 360, "height": 740})
    visit(page, service, view=view)
    for preset in page.locator("#presets button").all():
        preset.click()
        assert_all_drawn(page)
        assert page.evaluate("document.documentElement.scrollWidth") <= 360


def test_every_choice_starts_from_a_request_that_is_answered(page, service, proxy):
    proxy.fault = lambda path, body: "hang up"  # only the request is wanted of the page
    visit(page, proxy, view="antenna")
    paths = "spectrum.distance spectrum.azimuth spectrum.zenith spectrum array.polarization array array.pattern"
    for path in (*paths.split(), "array.coupling"):
        for value in field(page, path).locator("option").evaluate_all("options => options.map((each) => each.value)"):
            field(page, path).select_option(value)
            assert service.answer("correlation", {"bs": request_of(page)["bs"]})["bs"]["ports"]


def test_a_steered_beam_gathers_the_ray_that_it_points_at(page, service):
    beams = {"type": "steered", "count": 3, "apart_deg": 30}
    visit(page, service, view="antenna", array=ula(8), spectrum={"rays": [{"azimuth_deg": 30}]}, beams=beams)
    assert plotted(page, "powers")[2] == pytest.approx(10 * np.log10(8))
    assert answer_by_curl(page)["bs"]["ports"] == 3


def test_the_dft_beams_of_a_polarised_panel_are_its_two_dimensional_transform(page, service):
    panel = {"type": "upa", "rows": 2, "columns": 3, "polarization": {"slants_deg": [45, -45]}}
    visit(page, service, view="antenna", array=panel, spectrum=PAPER[1], beams={"type": "dft"})
    weights = np.kron(np.eye(2), np.kron(dft(2, "sqrtn"), dft(3, "sqrtn")))
    expected = abs(weights @ matrix(panel, PAPER[1]) @ weights.conj().T)
    np.testing.assert_allclose(plotted(page, "matrix", axis="z"), expected, atol=1e-8)


@pytest.mark.parametrize(
    ("array", "beams"),
    [
        (ula(4, orientation={"bearing_deg": 150}), {"type": "dft"}),
        (ula(4, axis="z"), {"type": "dft"}),
        ({"type": "upa", "rows": 3, "columns": 3, "orientation": {"downtilt_deg": 30}}, {"type": "dft"}),
        (ula(4, axis="z"), {"type": "steered", "azimuth_deg": 170, "zenith_deg": 130}),
    ],
)
def test_every_beam_of_a_turned_or_vertical_array_shows_its_full_gain(page, service, array, beams):
    visit(page, service, view="antenna", array=array, spectrum=PAPER[1], beams=beams)
    ports, elements = np.shape(request_of(page)["bs"]["array"]["weights"]["real"])
    for figure in ("beams", "beams-zenith"):
        peaks = np.array([max(plotted(page, figure, port)) for port in range(ports)]) - 10 * np.log10(elements)
        assert -1 < peaks.min() <= peaks.max() < 1e-9


def test_a_cut_of_a_beam_is_its_array_factor(page, service):
    beams = {"type": "steered", "azimuth_deg": 110, "zenith_deg": 70}
    visit(page, service, view="antenna", array=ula(5, orientation={"bearing_deg": 90}), spectrum=PAPER[1], beams=beams)
    azimuths = np.radians(plotted(page, "beams", axis="x"))
    offsets = np.sin(np.radians(70)) * (np.cos(azimuths) - np.cos(np.radians(110)))
    factor = abs(np.exp(1j * np.pi * np.outer(offsets, np.arange(5))).sum(axis=1)) ** 2 / 5
    np.testing.assert_allclose(10 ** (np.array(plotted(page, "beams")) / 10), factor, atol=1e-8)


def test_the_link_shows_what_its_two_requests_answer(page, service):
    visit(page, service, view="link")
    page.get_by_role("button", name="CDL-C on a 3GPP panel").click()
    expect(page.locator("#summary")).to_contain_text("joint CDL-C link from 64 ports to 4")
    assert plotted(page, "information") == [point["mean_bits"] for point in answer_by_curl(page)["points"]]
    page.select_option("#which-request", "time and frequency")
    found = answer_by_curl(page)
    for name in ("time", "frequency"):
        np.testing.assert_allclose(plotted(page, name), abs(to_complex(found[name])))
    assert float(run(sys.executable, "-c", copied(page, "python")).split()[1]) == found["doppler_spread_hz"]


def test_a_warning_of_bias_has_a_button_that_simulates_the_cell(page, service):
    visit(page, service, view="cell")
    page.get_by_role("button", name="Small cell").click()
    formula = plotted(page, "sweep")
    page.get_by_role("button", name="Simulate the rates").click()
    simulated, sweep = plotted(page, "sweep"), answer_by_curl(page)["sweep"]
    assert all("simulation" in point for point in sweep)
    assert formula != simulated == pytest.approx([point["mean_rate_bits"] for point in sweep], abs=0.1)
    expect(page.locator("#simulate-now")).to_have_count(0)


def test_equal_rates_in_a_cell_are_explained_and_part_as_the_note_says(page, service):
    visit(page, service, view="cell")
    expect(page.locator("#figure-map")).to_contain_text("nearly equal")
    field(page, "tx_power_dbm").fill("-10")
    assert np.ptp(plotted(page, "rates", axis="x")) > 0.1
    expect(page.locator("#figure-map")).not_to_contain_text("nearly equal")


def test_an_old_link_fills_every_view(page, service):
    drop = {"users": 3, "min_radius_m": 50, "max_radius_m": 90}
    visit(page, service, array=ula(6, pattern=BEAM), spectrum=cluster(0), ms=end(ula(2)), drop=drop)
    for view, text in (("antenna", "6 ports"), ("link", "from 6 ports to 2"), ("cell", "3 users")):
        page.click(f"#view-{view}")
        expect(page.locator("#summary")).to_contain_text(text)


def test_a_plot_follows_dark_mode_and_is_exported_as_a_picture(page, service):
    visit(page, service, view="link")
    page.emulate_media(color_scheme="dark")
    expect(page.locator("#figure-joint .main-svg").first).to_have_css("background-color", "rgb(28, 35, 44)")
    page.hover("#figure-joint .plot")
    assert saved(page, "#figure-joint .modebar-btn[data-title^=Download]").read_bytes().startswith(b"\x89PNG")
    assert page.locator(".modebar-btn[data-title^=Share]").count() == 0


@pytest.mark.parametrize("figure", ["matrix", "eigenvalues", "zenith-cut", "body"])
def test_on_a_phone_a_swipe_over_a_plot_scrolls_the_page(phone, service, figure):
    visit(phone, service, view="antenna", **SMALL_END)
    plot = phone.locator(f"#figure-{figure} .plot")
    plot.evaluate("plot => plot.scrollIntoView({block: 'center'})")
    before, box = phone.evaluate("scrollY"), plot.bounding_box()
    touch = phone.context.new_cdp_session(phone)
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    for step, kind in enumerate(["touchStart", *["touchMove"] * 10]):
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": x, "y": y - 12 * step}]})
    touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    eventually(lambda: phone.evaluate("scrollY") > before + 50, seconds=10)


def test_on_a_phone_the_toolbar_is_clear_of_the_legend(phone, service):
    visit(phone, service, view="link", **SMALL_LINK)
    toolbar, legend = (phone.locator(f"#figure-information .{part}").bounding_box() for part in ("modebar", "legend"))
    assert toolbar["y"] + toolbar["height"] < legend["y"]


def test_a_plot_of_very_small_numbers_keeps_to_the_policy_of_the_page(page, service):
    faint = {"rays": [{"azimuth_deg": 10, "power_db": -200}], "absolute_power": True}
    visit(page, service, view="antenna", array=ula(2), spectrum=faint)
    expect(page.locator("#figure-matrix .colorbar")).to_contain_text("e−2")


def test_the_explorer_and_the_reference_work_behind_a_prefix(page, service, tmp_path):
    with nginx(tmp_path, [service], "/mimo/") as proxy:
        page.goto(f"http://127.0.0.1:{proxy.port}/mimo/")
        expect(page.locator("#summary")).to_contain_text("0.6110828")
        page.get_by_role("link", name="API reference").click()
        page.locator(".opblock-summary-path", has_text="/v1/limits").click()
        page.get_by_role("button", name="Try it out").click()
        with page.expect_response("**/mimo/v1/limits") as answer:
            page.get_by_role("button", name="Execute").click()
        assert answer.value.ok
