"""The explorer in Chromium."""

import csv
import json
import shutil
import sys
from urllib.parse import quote

import numpy as np
import pytest
from playwright.sync_api import expect, sync_playwright
from scipy.io import loadmat
from scipy.linalg import dft

from harness.calls import BEAM, call, cluster, end, matrix, to_complex, ula
from harness.servers import Service
from service.routes.examples import MSI, PATTERN_FILE
from tests.support.commands import run, strict_mypy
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
    yield page
    context.close()
    assert faults == []


def field(page, path):
    return page.locator(f'[id="{path}"]')


def settled(page):
    expect(page.locator("#plots")).to_have_attribute("aria-busy", "false")


def visit(page, service, **state):
    page.goto(f"{service.url}/#{quote(json.dumps(state))}")
    settled(page)


def plotted(page, figure, trace=0, axis="y"):
    settled(page)
    return page.locator(f"#figure-{figure} .plot").evaluate(f"(plot) => plot.data[{trace}].{axis}")


def saved(page, selector):
    with page.expect_download() as download:
        page.click(selector)
    return download.value.path()


def saved_rows(page, figure):
    with saved(page, f"#figure-{figure} figcaption button").open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


def copied(page, language):
    page.click(f"#show-{language}")
    page.click("#copy")
    expect(page.locator("#request-message")).to_have_text("Copied.")
    return page.evaluate("navigator.clipboard.readText()")


def answer_by_curl(page, cwd=None):
    return json.loads(run("sh", "-c", copied(page, "curl"), cwd=cwd))


def choose_files(page, texts):
    files = [{"name": name, "mimeType": "text/plain", "buffer": text.encode()} for name, text in texts.items()]
    page.set_input_files("#files", files)


def assert_all_drawn(page):
    settled(page)
    assert page.locator(".error:visible").all_inner_texts() == []
    assert page.locator("figure:visible").count() == page.locator("figure:visible .plot-container").count() > 0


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


def test_every_choice_starts_from_a_request_that_is_answered(page, service):
    page.route("**/v1/*", lambda route: route.abort())  # only the settings are wanted of the page
    visit(page, service, view="antenna")
    page.click("#json-editor summary")
    expect(page.locator("#json")).not_to_have_value("")
    paths = "spectrum.distance spectrum.azimuth spectrum.zenith spectrum array.polarization array array.pattern"
    for path in (*paths.split(), "array.coupling"):
        for value in field(page, path).locator("option").evaluate_all("options => options.map((each) => each.value)"):
            field(page, path).select_option(value)
            assert service.answer("correlation", {"bs": json.loads(page.input_value("#json"))})["bs"]["ports"]


@pytest.mark.parametrize(("path", "choice"), [("array.pattern", "cosine"), ("array.polarization", "±45°")])
def test_a_choice_that_dipoles_cannot_have_turns_their_coupling_off(page, service, path, choice):
    visit(page, service, view="antenna", array=ula(2))
    field(page, "array.coupling").select_option("half_wave_dipoles")
    expect(field(page, "array.pattern")).to_have_value("dipole")
    expect(field(page, "array.pattern.length_wavelengths")).to_have_count(0)
    field(page, path).select_option(choice)
    expect(field(page, "array.coupling")).to_have_value("none")
    assert len(plotted(page, "eigenvalues")) >= 2


def test_coupling_that_is_taken_to_a_link_shows_and_outlives_a_choice_at_the_ms(page, service):
    visit(page, service, view="antenna", array=ula(2))
    field(page, "array.coupling").select_option("half_wave_dipoles")
    page.locator("#carry-to").get_by_text("Link").click()
    field(page, "ms.array.polarization").select_option("vertical")
    expect(field(page, "array.coupling")).to_have_value("half_wave_dipoles")
    field(page, "motion.speed_kmh").fill("")
    expect(field(page, "motion.speed_kmh-message")).to_contain_text("missing")


def test_a_typed_number_brings_and_takes_the_controls_that_depend_on_it(page, service):
    page.route("**/v1/*", lambda route: route.abort())  # only the controls are wanted of the page
    visit(page, service, view="cell")
    width, mechanical = (
        field(page, "array.pattern.vertical_beamwidth_deg"),
        field(page, "array.orientation.downtilt_deg"),
    )
    width.fill("")
    expect(mechanical).to_have_count(0)
    page.keyboard.type("0,55")
    expect(mechanical).to_be_visible()
    expect(width).to_have_value("0,55")


def test_a_mistyped_number_outlives_edits_that_bring_other_controls(page, service):
    page.route("**/v1/*", lambda route: route.abort())
    visit(page, service, view="cell")
    field(page, "array.elements").fill("8x")
    field(page, "array.pattern.vertical_beamwidth_deg").fill("")
    field(page, "array.pattern").select_option("tr38901")
    expect(field(page, "array.elements")).to_have_value("8x")
    expect(field(page, "array.elements-message")).to_have_text("Type a number.")


def test_a_new_type_keeps_a_mistyped_number_only_where_it_keeps_the_setting(page, service):
    page.route("**/v1/*", lambda route: route.abort())
    visit(page, service, view="antenna")
    for path in ("array.elements", "array.pattern.gain_dbi", "spectrum.azimuth.mean_deg"):
        field(page, path).fill("3O")
    field(page, "array").select_option("uca")
    field(page, "spectrum.azimuth").select_option("gaussian")
    expect(field(page, "array.elements")).not_to_have_value("3O")
    for path in ("array.pattern.gain_dbi", "spectrum.azimuth.mean_deg"):
        expect(field(page, path)).to_have_value("3O")
        expect(field(page, f"{path}-message")).to_have_text("Type a number.")


def test_the_python_text_of_every_view_passes_strict_mypy(page, service, tmp_path):
    for view in ("antenna", "link", "cell", "network"):
        page.goto("about:blank")
        visit(page, service, view=view)
        (tmp_path / f"{view}.py").write_text(copied(page, "python") + "\n")
        assert "request: blocks." in (tmp_path / f"{view}.py").read_text()
    visit(page, service, view="antenna", array=ula(4), spectrum=PAPER[1], beams={"type": "dft"})
    (tmp_path / "beams.py").write_text(copied(page, "python") + "\n")
    assert "weights" in (tmp_path / "beams.py").read_text()
    assert (printed := strict_mypy(tmp_path)).startswith("Success"), printed


def test_a_steered_beam_gathers_the_ray_that_it_points_at(page, service):
    beams = {"type": "steered", "count": 3, "apart_deg": 30}
    visit(page, service, view="antenna", array=ula(8), spectrum={"rays": [{"azimuth_deg": 30}]}, beams=beams)
    assert plotted(page, "powers")[2] == pytest.approx(10 * np.log10(8))
    assert plotted(page, "beams", 0, "x")[np.argmax(plotted(page, "beams", 0))] == -30
    assert answer_by_curl(page)["bs"]["ports"] == 3


def test_the_dft_beams_of_a_polarised_panel_are_its_two_dimensional_transform(page, service):
    panel = {"type": "upa", "rows": 2, "columns": 3, "polarization": {"slants_deg": [45, -45]}}
    visit(page, service, view="antenna", array=panel, spectrum=PAPER[1], beams={"type": "dft"})
    weights = np.kron(np.eye(2), np.kron(dft(2, "sqrtn"), dft(3, "sqrtn")))
    expected = abs(weights @ matrix(panel, PAPER[1]) @ weights.conj().T)
    np.testing.assert_allclose(plotted(page, "matrix", axis="z"), expected, atol=1e-8)


def test_a_comma_is_a_decimal_point_and_a_bad_value_gives_one_message(page, service):
    visit(page, service, view="link")
    tilt, errors = field(page, "array.pattern.downtilt_deg"), page.locator(".error:visible")
    for text, message in (("95", "send 5"), ("2,5,1", "Type a number")):
        tilt.fill(text)
        settled(page)
        expect(field(page, "array.pattern.downtilt_deg-message")).to_contain_text(message)
        assert (errors.count(), page.locator(".plot-container").count()) == (1, 0)
    tilt.fill("")
    tilt.press_sequentially("2,5")
    assert_all_drawn(page)
    assert '"downtilt_deg": 2.5' in page.inner_text("#snippet")
    field(page, "array.pattern.vertical_beamwidth_deg").fill("")
    expect(field(page, "array.pattern.downtilt_deg-message")).to_contain_text("nothing to steer")


def test_a_slow_answer_shows_progress_and_never_overwrites_a_newer_one(page, service):
    visit(page, service, view="antenna")
    held = []
    page.route(
        "**/v1/correlation",
        lambda route: held.append(route) if '"elements":7' in route.request.post_data else route.continue_(),
    )
    page.evaluate(
        "() => { const real = fetch; window.fetch = (url, { signal, ...rest }) => real(url, rest); }"
    )  # too late to abort
    field(page, "array.elements").fill("7")
    expect(page.locator("#progress")).to_be_visible()
    field(page, "array.elements").fill("9")
    expect(page.locator("#summary")).to_contain_text("9 ports")
    with page.expect_response(lambda reply: '"elements":7' in (reply.request.post_data or "")):
        held[0].continue_()
    settled(page)
    assert page.locator("#summary").inner_text().startswith("9 ports")


def test_a_dropped_file_of_a_sector_has_a_user_in_front_and_its_name_stays_text(page, service):
    visit(page, service, view="link")
    script = (
        "(text) => { const data = new DataTransfer(); data.items.add(new File([text], '<img src=x>')); return data; }"
    )
    page.dispatch_event("body", "drop", {"dataTransfer": page.evaluate_handle(script, MSI)})
    expect(page.locator("#files-message")).to_contain_text("<img src=x>: 15 dBi")
    expect(field(page, "files.surroundings")).to_have_value("front")
    assert plotted(page, "powers")[0] == pytest.approx(15, abs=1)
    page.set_input_files("#files", {"name": "b.msi", "mimeType": "text/plain", "buffer": MSI[:60].encode()})
    expect(page.locator("#files-message")).to_contain_text("b.msi: file: line")
    assert page.locator("img").count() == 0


def test_an_elevation_and_a_block_are_chosen_beside_the_file(page, service):
    visit(page, service, view="files")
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


def test_several_files_open_in_the_uniform_field_and_take_positions(page, service, tmp_path):
    visit(page, service, view="files")
    texts = {"=1+1": written(cst_text, KnownField(0)), 'b<b>"x"</b>&lt;': written(nec, KnownField(1))}
    choose_files(page, texts)
    array = {"type": "custom", "fields": [call("patterns/file", text.encode())["field"] for text in texts.values()]}

    def ecc(**more):
        found = matrix({**array, **more}, {"azimuth": {"type": "uniform"}, "zenith": {"type": "uniform"}})
        return abs(found[0, 1]) ** 2 / (found[0, 0] * found[1, 1]).real

    expect(page.locator("#summary")).to_contain_text("2 ports")
    assert_all_drawn(page)
    assert page.locator("#figure-envelope .xtick text").all_text_contents() == list(texts)
    head, first, _ = saved_rows(page, "envelope")
    assert head == ["ECC", "'=1+1", 'b<b>"x"</b>&lt;']
    assert float(first[2]) == pytest.approx(ecc())

    field(page, "files.origin").select_option("own")
    field(page, "array.carrier_ghz").fill("0,9")
    field(page, "array.positions_m.1.y").fill("80")
    placed = ecc(positions_m=[{}, {"y": 0.08}], carrier_ghz=0.9)
    assert plotted(page, "envelope", axis="z")[0][1] == pytest.approx(placed)

    expect(page.locator("#request-message")).to_contain_text("too large for a command")
    shutil.copy(saved(page, "#save-request"), tmp_path / "request.json")
    assert answer_by_curl(page, tmp_path)["bs"]["ports"] == 2
    assert run(sys.executable, "-c", copied(page, "python") + "\nprint(R.shape)", cwd=tmp_path) == "(2, 2)\n"

    choose_files(page, {"dipole.csv": PATTERN_FILE})
    expect(page.locator("#figure-zenith-cut")).to_contain_text("highest plotted gain is 2.15 dBi")
    expect(field(page, "files.surroundings")).to_have_value("uniform")
    page.locator("#carry-to").get_by_role("button", name="Link").click()
    expect(page.locator("#summary")).to_contain_text("from 2 ports to 20")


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


def test_an_old_link_to_a_network_shows_progress_and_can_be_cancelled(page, service):
    page.route("**/v1/network", lambda route: None if "[6]" in route.request.post_data else route.continue_())
    network = {"view": "on", "rings": 0, "site_distance_m": 400, "users": 12, "precoder": "mr"}
    page.goto(f"{service.url}/#{quote(json.dumps({'network': network, 'spectrum': cluster(0)}))}")
    expect(page.locator("#progress-text")).to_have_text("2 of 8 downtilts")
    page.click("#cancel")
    assert plotted(page, "sweep", axis="x") == [0, 3]
    page.unroute("**/v1/network")
    page.click("#resume")
    means, found = plotted(page, "sweep"), answer_by_curl(page)
    assert means == pytest.approx([point["mean_rate_bits"] for point in found["sweep"]])
    best = f"3 sectors, 12 users; the best downtilt is {found['best_downtilt_deg']:g}°"
    expect(page.locator("#summary")).to_contain_text(best)
    rates = [float(row[3]) for row in saved_rows(page, "map") if row[0] == "user"]
    assert rates == pytest.approx(found["sweep"][np.argmax(means)]["rates_bits"])


def test_every_scenario_is_drawn(page, service):
    layout = {"hexagonal": {"rings": 0, "site_distance_m": 500}, "drop": {"users": 6}, "sweep": {}}
    visit(page, service, view="network", array=ula(2), spectrum=cluster(0), **layout)
    for name, sectors in (("uma", 3), ("umi", 3), ("rma", 3), ("indoor_open", 36), ("indoor_mixed", 36)):
        field(page, "scenario").select_option(name)
        assert_all_drawn(page)
        expect(page.locator("#summary")).to_contain_text(f"{sectors} sectors")
        assert f'"type": "{name}"' in page.inner_text("#snippet")
    expect(page.locator("#summary")).to_contain_text("an end of the sweep")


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


def test_the_copied_commands_and_the_downloads_give_the_matrix(page, service):
    visit(page, service, view="antenna")
    expected = matrix(*PAPER)
    np.testing.assert_array_equal(to_complex(answer_by_curl(page)["bs"]["matrix"]), expected)
    assert complex(run(sys.executable, "-c", copied(page, "python") + "\nprint(R[1, 0])")) == expected[1, 0]
    for form, load in (("mat", loadmat), ("npz", np.load)):
        with saved(page, f"#download-{form}").open("rb") as file:
            np.testing.assert_array_equal(load(file)["R_BS"], expected)


def test_text_from_the_url_stays_text_on_the_page_and_in_commands(page, service, tmp_path):
    array = {"type": HOSTILE, HOSTILE: True}
    page.goto(f"{service.url}/#{quote(json.dumps({'array': array}))}")
    expect(field(page, "array-message")).to_contain_text("<img src=x")
    assert page.locator("img").count() == 0
    shell = 'curl() { for last; do :; done; printf %s "$last"; }\n' + copied(page, "curl")
    python = copied(page, "python").split("client =")[0] + "import json; print(json.dumps(request))"
    matlab = copied(page, "matlab").split("options =")[0] + "puts(request);"
    for command in (("sh", "-c", shell), (sys.executable, "-c", python), ("octave-cli", "--eval", matlab)):
        assert json.loads(run(*command, cwd=tmp_path))["bs"]["array"] == array
    assert not list(tmp_path.iterdir())
    page.goto(f"{service.url}/#%7Bbroken")
    expect(page.locator("#notice")).to_contain_text("cannot be read")


def test_a_link_opened_just_after_an_edit_is_not_overwritten(page, service):
    visit(page, service, view="antenna")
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
