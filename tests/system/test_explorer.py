"""The explorer in Chromium."""

import json
import shutil
import sys
from urllib.parse import quote

import numpy as np
import pytest
from playwright.sync_api import expect, sync_playwright
from scipy.io import loadmat

from harness.calls import BEAM, call, cluster, end, matrix, to_complex, ula
from harness.servers import Service
from service.routes.examples import MSI, PATTERN_FILE
from tests.support.commands import run
from tests.support.known_field import KnownField
from tests.support.nginx import nginx
from tests.support.pattern_writers import cst_text, nec, written

expect.set_options(timeout=60_000)
PAPER = ula(20, pattern=BEAM), cluster(120, 5, 90, 7)
HOSTILE = "<img src=x onerror=alert(1)>'; touch owned; '$(touch owned)\"\\\n true é"


@pytest.fixture(scope="module")
def browser():
    quiet = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"), args=quiet)


@pytest.fixture
def page(browser, service):
    context = browser.new_context(
        viewport={"width": 1366, "height": 768}, permissions=["clipboard-read", "clipboard-write"]
    )
    page, faults = context.new_page(), []
    page.on("pageerror", faults.append)
    page.on(
        "request",
        lambda request: "://" in request.url and "://127.0.0.1:" not in request.url and faults.append(request.url),
    )
    page.goto(service.url)
    expect(page.locator("#summary")).to_contain_text("0.6110828")
    yield page
    context.close()
    assert faults == []


def field(page, path):
    return page.locator(f'[id="{path}"]')


def expect_plotted(page, figure, index, value):
    script = "([at, index, value]) => Math.abs(document.querySelectorAll(at)[index]?.dataset.y / value - 1) < 1e-9"
    for _ in range(600):
        if page.evaluate(script, [f"#figure-{figure} circle", index, value]):
            return
        page.wait_for_timeout(100)
    raise AssertionError(f"{figure} never showed {value}")


def test_a_slider_moved_by_keyboard_changes_the_plots_and_the_link(page, service):
    field(page, "array.pattern.downtilt_deg-slider").focus()
    for _ in range(6):
        page.keyboard.press("ArrowRight")
    bs = end(ula(20, pattern={**BEAM, "downtilt_deg": 8}), PAPER[1])
    rho = abs(to_complex(service.answer("correlation", {"bs": bs})["bs"]["matrix"])[3, 0])
    link = service.answer("mutual-information", {"bs": bs, "ms": end(ula(20), cluster(0, 5, 90, 10)), "snr_db": 0})
    expect_plotted(page, "distance", 3, rho)
    expect_plotted(page, "information", 2, link["points"][0]["mean_bits"])
    page.wait_for_url("**downtilt_deg%22%3A8*")
    shared = page.context.new_page()
    shared.goto(page.url)
    expect_plotted(shared, "distance", 3, rho)


@pytest.mark.parametrize("width", [1366, 360])
def test_every_preset_draws_every_plot_within_the_window(page, width):
    page.set_viewport_size({"width": width, "height": 740})
    for name, ports in (("Paper: cell", 60), ("Paper: MS", 20), ("CDL-C on a 3GPP panel", 64)):
        page.get_by_role("button", name=name).click()
        expect(page.locator("#summary")).to_contain_text(f"{ports} ports")
        expect(page.locator("#figure-tilt .message")).to_contain_text("40 users" if ports == 60 else "One link")
        expect(page.locator("figure:not(.waiting) .frame")).to_have_count(10)
        assert page.evaluate("document.documentElement.scrollWidth") <= width


def test_every_choice_starts_from_a_request_that_is_answered(page):
    for path in ("spectrum.azimuth", "spectrum.zenith", "spectrum", "array.polarization", "array", "array.pattern"):
        for value in field(page, path).locator("option").evaluate_all("options => options.map((each) => each.value)"):
            field(page, path).select_option(value)
            request = page.locator("#json").input_value()
            assert page.request.post(page.url.split("#")[0] + "v1/correlation", data={"bs": json.loads(request)}).ok


def test_refusals_and_warnings_stand_beside_their_field(page):
    field(page, "array.pattern.downtilt_deg").fill("95")
    expect(field(page, "array.pattern.downtilt_deg-message")).to_contain_text("send 5")
    expect(page.locator("figure:visible .frame")).to_have_count(0)
    field(page, "array.pattern.downtilt_deg").fill("4")
    field(page, "array.pattern.vertical_beamwidth_deg").fill("")
    expect(field(page, "array.pattern.downtilt_deg-message")).to_contain_text("nothing to steer")


def test_a_slow_answer_shows_progress_and_never_overwrites_a_newer_one(page):
    held = []
    page.route(
        "**/v1/correlation",
        lambda route: held.append(route) if '"elements":7' in route.request.post_data else route.continue_(),
    )
    page.evaluate(
        "() => { const real = fetch; window.fetch = (url, { signal, ...rest }) => real(url, rest); }"
    )  # too late to abort
    field(page, "array.elements").fill("7")
    expect(page.locator("#figure-matrix progress")).to_be_visible()
    field(page, "array.elements").fill("9")
    expect(page.locator("#summary")).to_contain_text("9 ports")
    with page.expect_response(lambda reply: '"elements":7' in (reply.request.post_data or "")):
        held[0].continue_()
    page.wait_for_timeout(500)
    assert page.locator("#summary").inner_text().startswith("9 ports")


def test_a_dropped_file_becomes_the_pattern_and_its_name_stays_text(page):
    script = (
        "(text) => { const data = new DataTransfer(); data.items.add(new File([text], '<img src=x>')); return data; }"
    )
    page.dispatch_event("body", "drop", {"dataTransfer": page.evaluate_handle(script, MSI)})
    expect(page.locator("#files-message")).to_contain_text("<img src=x>: 15 dBi")
    expect(page.locator("#figure-azimuth")).to_contain_text("peak 15.0 dBi")
    page.set_input_files("#files", {"name": "b.msi", "mimeType": "text/plain", "buffer": MSI[:60].encode()})
    expect(page.locator("#files-message")).to_contain_text("b.msi: file: line")
    assert page.locator("img").count() == 0


def test_an_elevation_and_a_block_are_chosen_beside_the_file(page):
    rows = [
        f"{port},{up},{around},{-port - abs(up - 30) / 10}"
        for port in (1, 2)
        for up in range(-90, 91, 30)
        for around in range(0, 360, 30)
    ]
    text = "\n".join(["port,elevation,azimuth,gain_dbi", *rows, ""])
    page.set_input_files("#files", {"name": "a.csv", "mimeType": "text/plain", "buffer": text.encode()})
    expect(page.locator("#files-message")).to_contain_text("vertical_origin")
    page.select_option("#vertical-origin", "horizon")
    expect(page.locator("#files-message")).to_contain_text("-1 dBi at azimuth 0°, zenith 60°")
    page.fill("#block", "2")
    page.locator("#block").blur()
    expect(page.locator("#files-message")).to_contain_text("-2 dBi at azimuth 0°, zenith 60°")


def test_several_files_become_the_ports_of_one_array(page, service):
    texts = [written(writer, KnownField(seed)).encode() for seed, writer in enumerate((cst_text, nec))]
    page.set_input_files(
        "#files", [{"name": f"port{i}", "mimeType": "text/plain", "buffer": t} for i, t in enumerate(texts)]
    )
    array = {"type": "custom", "fields": [call("patterns/file", text)["field"] for text in texts]}
    found = service.answer("correlation", {"bs": end(array, PAPER[1]), "include": "envelope_correlation"})["bs"]
    expect(page.locator("#figure-envelope")).to_contain_text(f"{found['envelope_correlation'][0][1]:#.3g}")
    expect(page.locator("#figure-sphere")).to_contain_text("The mean power of the ports")
    page.set_input_files("#files", {"name": "gain.csv", "mimeType": "text/plain", "buffer": PATTERN_FILE.encode()})
    expect(page.locator("#figure-zenith")).to_contain_text("peak 2.1 dBi")


def test_the_cdl_preset_shows_the_joint_link(page, service):
    page.get_by_role("button", name="CDL-C on a 3GPP panel").click()
    expect(page.locator("#figure-information")).to_contain_text("joint CDL-C link")
    arrays = {
        "bs_array": json.loads(page.input_value("#json"))["array"],
        "ms_array": ula(2, polarization={"slants_deg": [0, 90]}),
    }
    link = service.answer("mutual-information", {**arrays, "link": {"cdl": {"model": "C"}}, "snr_db": 0})
    expect_plotted(page, "information", 2, link["points"][0]["mean_bits"])


def test_the_network_view_draws_as_its_answers_arrive_and_the_page_stays_usable(page, service):
    held = []
    page.route(
        "**/v1/network", lambda route: held.append(route) if "[6]" in route.request.post_data else route.continue_()
    )
    page.get_by_role("button", name="Network of 21 sectors").click()
    expect(page.locator("#figure-sweep")).to_contain_text("2 of 8 downtilts")
    expect(page.locator("#figure-sweep progress")).to_have_attribute("value", "0.25")
    expect(page.locator("#figure-map .sector")).to_have_count(21)
    while not held:
        page.wait_for_timeout(50)
    point = service.answer("network", {**held[0].request.post_data_json, "downtilts_deg": [3]})["sweep"][0]
    expect_plotted(page, "sweep", 1, point["mean_rate_bits"])
    expect_plotted(page, "map", 7, point["rates_bits"][7])
    page.unroute("**/v1/network")
    field(page, "network.rings").fill("0")
    field(page, "network.users").fill("12")
    expect(page.locator("#figure-sweep")).to_contain_text("3 sectors, 12 users; 8 of 8")
    expect(page.locator("#figure-sweep progress")).to_be_hidden()


def copied(page, language):
    page.click(f"#show-{language}")
    page.click("#copy")
    expect(page.locator("#request-message")).to_have_text("Copied.")
    return page.evaluate("navigator.clipboard.readText()")


def test_the_copied_commands_and_the_downloads_give_the_matrix(page):
    expected = matrix(*PAPER)
    np.testing.assert_array_equal(
        to_complex(json.loads(run("sh", "-c", copied(page, "curl")))["bs"]["matrix"]), expected
    )
    assert complex(run(sys.executable, "-c", copied(page, "python") + "\nprint(R[1, 0])")) == expected[1, 0]
    for form, load in (("mat", loadmat), ("npz", np.load)):
        with page.expect_download() as download:
            page.click(f"#download-{form}")
        with download.value.path().open("rb") as file:
            np.testing.assert_array_equal(load(file)["R_BS"], expected)


def test_text_from_the_url_stays_text_on_the_page_and_in_commands(page, service, tmp_path):
    array = {"type": HOSTILE, HOSTILE: True}
    page.goto(f"{service.url}/#{quote(json.dumps({'array': array}))}")
    expect(field(page, "array-message")).to_contain_text("<img src=x")
    assert page.locator("img").count() == 0
    shell = 'curl() { for last; do :; done; printf %s "$last"; }\n' + copied(page, "curl")
    python = copied(page, "python").split("reply =")[0] + "import json; print(json.dumps(request))"
    matlab = copied(page, "matlab").split("options =")[0] + "puts(request);"
    for command in (("sh", "-c", shell), (sys.executable, "-c", python), ("octave-cli", "--eval", matlab)):
        assert json.loads(run(*command, cwd=tmp_path))["bs"]["array"] == array
    assert not list(tmp_path.iterdir())
    page.goto(f"{service.url}/#%7Bbroken")
    expect(page.locator("#notice")).to_contain_text("cannot be read")


def test_a_link_opened_just_after_an_edit_is_not_overwritten(page):
    script = """(link) => {
        setTimeout(() => (location.hash = link), 1);
        document.querySelector("#presets button").click();
        for (const until = performance.now() + 400; performance.now() < until; ); // now both timers are due
    }"""
    page.evaluate(script, quote(json.dumps({"array": ula(7)})))
    expect(page.locator("#summary")).to_contain_text("7 ports")


def test_it_asks_for_the_key_and_keeps_it_out_of_link_and_commands(page):
    with Service(api_keys="open-sesame") as guarded:
        page.goto(guarded.url)
        for key, place, text in (("wrong", "#key-message", "refused"), ("open-sesame", "#summary", "20 ports")):
            page.fill("#key", key)
            page.keyboard.press("Enter")
            expect(page.locator(place)).to_contain_text(text)
        assert "$MIMOCORR_KEY" in page.inner_text("#snippet")
        assert "sesame" not in page.inner_text("#snippet") + page.url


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
