"""The explorer loses no work to Back, a reload, a failure, a key or Cancel."""

import json
from urllib.parse import quote

import numpy as np
import pytest
from playwright.sync_api import expect

from harness.calls import cluster, ula
from harness.servers import Service
from service.routes.examples import MSI
from tests.support.explorer import (
    SMALL_CELL,
    SMALL_END,
    SMALL_LINK,
    answer_by_curl,
    as_a_step,
    assert_all_drawn,
    back,
    drop_files,
    field,
    plotted,
    press,
    reload,
    saved_rows,
    visit,
)


def test_back_undoes_a_view_a_preset_and_an_edit_and_keeps_the_work_in_other_views(page, service):
    visit(page, service, view="antenna", **SMALL_END)
    field(page, "array.elements").fill("")
    field(page, "array.elements").press_sequentially("12")
    press(page, "Coupled dipoles")
    page.click("#view-link")
    field(page, "array.elements").fill("3")
    page.click("#view-antenna")
    field(page, "array.elements").fill("5")
    for text in (
        "4 ports, hermitian",
        "from 3 ports",
        "from 20 ports",
        "4 ports, hermitian",
        "12 ports",
        "4 ports, toeplitz",
    ):
        back(page)
        expect(page.locator("#summary")).to_contain_text(text)
    as_a_step(page, lambda: page.evaluate("history.forward()"))
    expect(field(page, "array.elements")).to_have_value("12")
    page.click("#view-link")
    field(page, "array.elements").fill("6")
    as_a_step(page, lambda: page.evaluate("history.go(-2)"))
    expect(page.locator("#summary")).to_contain_text("12 ports")
    page.click("#view-link")
    expect(field(page, "array.elements")).to_have_value("6")


def test_a_reload_keeps_every_view_and_the_options_that_were_left(page, service):
    visit(page, service, view="link", **SMALL_LINK)
    field(page, "array").select_option("uca")
    page.click("#view-antenna")
    field(page, "array.elements").fill("7")
    reload(page)
    expect(page.locator("#summary")).to_contain_text("7 ports")
    page.click("#view-link")
    field(page, "array").select_option("ula")
    expect(page.locator("#summary")).to_contain_text("from 4 ports to 2")


@pytest.mark.parametrize(
    ("fault", "message"), [("hang up", "cannot be reached"), ("bad gateway", "502"), ("cut off", "cut off")]
)
def test_a_run_and_a_drop_can_be_tried_again_after_a_failure(page, proxy, fault, message):
    for act, summary in (
        (lambda: visit(page, proxy, view="antenna", **SMALL_END), "4 ports"),
        (lambda: drop_files(page, {"a.msi": MSI}), "2 ports"),
    ):
        proxy.fault = lambda path, body: fault
        act()
        expect(page.locator("#status")).to_contain_text(message)
        proxy.mend()
        press(page, "Try again")
        assert_all_drawn(page)
        expect(page.locator("#summary")).to_contain_text(summary)


def test_a_drop_waits_for_the_key_and_a_curly_quote_is_only_a_wrong_key(page):
    with Service(api_keys="open-sesame") as guarded:
        visit(page, guarded, view="files")
        drop_files(page, {"a.msi": MSI})
        for key, place, text in (
            ("wrong", "#key-message", "refused"),
            ("“open-sesame”", "#key-message", "the character “"),
            ("open-sesame", "#summary", "2 ports"),
        ):
            page.fill("#key", key)
            page.keyboard.press("Enter")
            expect(page.locator(place)).to_contain_text(text)
        assert "$MIMOCORR_KEY" in page.inner_text("#snippet")
        assert "sesame" not in page.inner_text("#snippet") + page.url


@pytest.mark.parametrize("device", ["page", "phone"])
@pytest.mark.parametrize(
    "twice",
    [lambda cancel: cancel.dblclick(), lambda cancel: [cancel.press("Enter"), cancel.page.keyboard.press("Enter")]],
)
def test_cancel_pressed_twice_stays_cancelled(request, proxy, device, twice):
    page = request.getfixturevalue(device)
    proxy.hold("downtilts_deg")
    page.goto(f"{proxy.url}/#{quote(json.dumps({'view': 'cell', **SMALL_CELL}))}")
    expect(page.locator("#cancel")).to_be_visible()
    twice(page.locator("#cancel"))
    assert page.get_attribute("#plots", "aria-busy") == "false"
    assert page.inner_text("#status").startswith("Cancelled")


def test_an_old_link_to_a_network_shows_progress_and_can_be_cancelled(page, proxy):
    proxy.hold("[6]")
    network = {"view": "on", "rings": 0, "site_distance_m": 400, "users": 12, "precoder": "mr"}
    page.goto(f"{proxy.url}/#{quote(json.dumps({'network': network, 'spectrum': cluster(0)}))}")
    expect(page.locator("#progress-text")).to_have_text("2 of 8 downtilts")
    page.click("#cancel")
    assert plotted(page, "sweep", axis="x") == [0, 3]
    proxy.mend()
    page.click("#resume")
    means, found = plotted(page, "sweep"), answer_by_curl(page)
    assert means == pytest.approx([point["mean_rate_bits"] for point in found["sweep"]])
    best = f"MR, perfect channel knowledge, hardening bound; the best downtilt is {found['best_downtilt_deg']:g}°"
    expect(page.locator("#summary")).to_contain_text(best)
    rates = [float(row[3]) for row in saved_rows(page, "map") if row[0] == "user"]
    assert rates == pytest.approx(found["sweep"][np.argmax(means)]["rates_bits"])


def test_a_link_opened_just_after_an_edit_is_not_overwritten(page, service):
    visit(page, service, view="antenna")
    script = """(link) => {
        setTimeout(() => (location.hash = link), 1);
        document.querySelector("#presets button").click();
        for (const until = performance.now() + 400; performance.now() < until; ); // now both timers are due
    }"""
    page.evaluate(script, quote(json.dumps({"array": ula(7)})))
    expect(page.locator("#summary")).to_contain_text("7 ports")


@pytest.mark.parametrize("settings", [{"view": "files", "antennas": [5]}, {"view": "my-network", "files": 1}])
def test_a_link_of_the_wrong_form_is_refused_and_takes_nothing_away(page, service, settings):
    visit(page, service, view="antenna", **SMALL_END)
    visit(page, service, **settings)
    expect(page.locator("#notice")).to_contain_text("cannot be read")
    expect(page.locator("#summary")).to_contain_text("4 ports")


def test_unfinished_json_outlasts_other_edits_until_it_is_discarded(page, service):
    visit(page, service, view="antenna", **SMALL_END)
    page.click("#json-editor summary")
    expect(page.locator("#json")).not_to_have_value("")
    page.fill("#json", '{"array": {"ty')
    field(page, "array.elements").fill("6")
    expect(page.locator("#summary")).to_contain_text("6 ports")
    assert page.input_value("#json") == '{"array": {"ty'
    press(page, "Discard this text")
    assert json.loads(page.input_value("#json"))["array"]["elements"] == 6
