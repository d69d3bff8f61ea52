"""The explorer reads an antenna's files, and each keeps its own options."""

import re
import shutil
import sys

import pytest
from playwright.sync_api import expect

from harness.calls import call, cluster, matrix, ula
from service.routes.examples import MSI, PATTERN_FILE
from tests.support.commands import run
from tests.support.explorer import (
    SMALL_LINK,
    answer_by_curl,
    assert_all_drawn,
    choose_files,
    copied,
    drop_files,
    field,
    plotted,
    press,
    reload,
    request_of,
    saved,
    saved_rows,
    settled,
    visit,
)
from tests.support.known_field import KnownField
from tests.support.pattern_writers import cst_text, hfss_ffd, nec, written

UNIFORM_FIELD = {"azimuth": {"type": "uniform"}, "zenith": {"type": "uniform"}}
PORTS = {f"port{seed}.ffd": written(hfss_ffd, KnownField(seed, efficiency=0.1)) for seed in (1, 2)}
FIRST_PORT, SECOND_PORT = ({name: text} for name, text in PORTS.items())
ELEVATIONS = "\n".join(
    [
        "port,elevation,azimuth,gain_dbi",
        *(
            f"{port},{up},{around},{-port - abs(up - 30) / 10}"
            for port in (1, 2)
            for up in range(-90, 91, 30)
            for around in range(0, 360, 30)
        ),
        "",
    ]
)


def option(page, name, antenna=0):
    return field(page, f"antennas.{antenna}.options.{name}")


def line(page, name):
    return page.locator(".file", has=page.get_by_text(name, exact=True))


def test_a_dropped_file_of_a_sector_has_a_user_in_front_and_its_name_stays_text(page, service):
    visit(page, service, view="link", **SMALL_LINK)
    drop_files(page, {"<img src=x>": MSI})
    expect(line(page, "<img src=x>")).to_contain_text("peak gain of 15 dBi")
    expect(field(page, "antennas.0.surroundings")).to_have_value("front")
    assert plotted(page, "powers")[0] == pytest.approx(15, abs=1)
    assert page.locator("img").count() == 0


def test_a_bad_drop_and_a_reload_leave_the_good_file_and_its_options_at_work(page, service):
    visit(page, service, view="files")
    choose_files(page, {"a.msi": MSI})
    choose_files(page, {"b.msi": MSI[:60]})
    reload(page)
    expect(line(page, "b.msi").locator(".error")).to_contain_text("Line")
    expect(page.locator("#remarks")).to_contain_text("“b.msi” cannot be read. The plots show “a.msi”")
    option(page, "gain_dbi").fill("9")
    expect(line(page, "a.msi")).to_contain_text("peak gain of 9 dBi")
    assert plotted(page, "powers")[0] == pytest.approx(9, abs=1)
    option(page, "gain_dbi").fill("900")
    expect(option(page, "gain_dbi")).to_have_attribute("aria-invalid", "true")
    assert page.locator(".plot-container").count() == 0


def test_an_option_mends_a_file_and_does_not_reach_the_next(page, service):
    visit(page, service, view="files")
    choose_files(page, {"a.csv": ELEVATIONS})
    expect(line(page, "a.csv")).to_contain_text("set “Elevation 0° is” to “At the horizon” if")
    option(page, "vertical_origin").select_option("horizon")
    expect(line(page, "a.csv")).to_contain_text("-1 dBi at azimuth 0°, zenith 60°")
    option(page, "block").fill("2")
    expect(line(page, "a.csv")).to_contain_text("-2 dBi at azimuth 0°, zenith 60°")
    option(page, "vertical_origin").select_option("zenith")
    choose_files(page, {"b.msi": MSI})
    expect(line(page, "b.msi")).to_contain_text("15 dBi at azimuth 0°, zenith 90°")
    expect(option(page, "vertical_origin", 1)).to_have_value("unstated")


def test_a_patch_is_told_which_control_turns_it(page, service):
    visit(page, service, view="files")
    rows = (f"{theta},{phi},{5 - theta / 6}\n" for theta in range(0, 181, 30) for phi in range(0, 360, 30))
    choose_files(page, {"patch.csv": "theta,phi,gain_dbi\n" + "".join(rows)})
    expect(line(page, "patch.csv")).to_contain_text("set “The antenna faces” to “+z (a patch)”")
    option(page, "boresight").select_option("z")
    expect(line(page, "patch.csv")).to_contain_text("azimuth 0°, zenith 90°")


def test_a_bare_field_is_called_directivity_until_it_has_an_input_power(page, service):
    visit(page, service, view="files")
    choose_files(page, PORTS)
    assert plotted(page, "powers") == pytest.approx([0, 0], abs=0.1)
    expect(page.locator("#figure-powers")).to_contain_text("this is not the efficiency")
    assert saved_rows(page, "zenith-cut")[0][1] == "directivity (dBi)"
    option(page, "input_power_w").fill("1")
    assert plotted(page, "powers") == pytest.approx([-10, -10], abs=0.1)
    expect(page.locator("#figure-powers")).to_contain_text("it is the efficiency")
    assert saved_rows(page, "zenith-cut")[0][1] == "realised gain (dBi)"


def test_another_frequency_and_the_same_files_again_keep_the_spectrum_and_the_positions(page, service):
    visit(page, service, view="files")
    choose_files(page, PORTS)
    field(page, "antennas.0.spectrum.azimuth.width_deg").fill("100")
    expect(field(page, "antennas.0.surroundings")).to_have_value("own")
    field(page, "antennas.0.origin").select_option("own")
    field(page, "antennas.0.files.1.position.y").fill("80")
    option(page, "frequency_mhz").fill("1800")
    choose_files(page, PORTS)
    end = request_of(page)["bs"]
    assert end["spectrum"]["azimuth"]["width_deg"] == 100
    assert (end["array"]["positions_m"], end["array"]["carrier_ghz"]) == ([{}, {"y": 0.08}], 1.8)


def test_a_second_port_dropped_alone_can_be_added_and_another_frequency_is_remarked(page, service):
    visit(page, service, view="files")
    choose_files(page, FIRST_PORT)
    choose_files(page, {"port2.ffd": re.sub(r"Frequency \d", "Frequency 7", PORTS["port2.ffd"])})
    press(page, "Add “port2.ffd” to “port1.ffd” as a port")
    settled(page)
    assert saved_rows(page, "envelope")[0] == ["ECC", *PORTS]
    for place in ("#warnings", "#figure-envelope"):
        expect(page.locator(place)).to_contain_text("different frequencies")
    choose_files(page, SECOND_PORT)
    assert "different frequencies" not in page.inner_text("main")


def test_several_files_open_in_the_uniform_field_and_take_positions(page, service, tmp_path):
    visit(page, service, view="files")
    texts = {"=1+1": written(cst_text, KnownField(0)), 'b<b>"x"</b>&lt;': written(nec, KnownField(1))}
    choose_files(page, texts)
    array = {"type": "custom", "fields": [call("patterns/file", text.encode())["field"] for text in texts.values()]}

    def ecc(**more):
        found = matrix({**array, **more}, UNIFORM_FIELD)
        return abs(found[0, 1]) ** 2 / (found[0, 0] * found[1, 1]).real

    expect(page.locator("#summary")).to_contain_text("2 ports")
    assert_all_drawn(page)
    assert page.locator("#figure-envelope .xtick text").all_text_contents() == list(texts)
    head, first, _ = saved_rows(page, "envelope")
    assert head == ["ECC", "'=1+1", 'b<b>"x"</b>&lt;']
    assert float(first[2]) == pytest.approx(ecc())

    field(page, "antennas.0.origin").select_option("own")
    field(page, "antennas.0.carrier_ghz").fill("0,9")
    field(page, "antennas.0.files.1.position.y").fill("80")
    placed = ecc(positions_m=[{}, {"y": 0.08}], carrier_ghz=0.9)
    assert plotted(page, "envelope", axis="z")[0][1] == pytest.approx(placed)

    expect(page.locator("#request-message")).to_contain_text("too large for a command")
    shutil.copy(saved(page, "#save-request"), tmp_path / "request.json")
    assert answer_by_curl(page, tmp_path)["bs"]["ports"] == 2
    assert run(sys.executable, "-c", copied(page, "python") + "\nprint(R.shape)", cwd=tmp_path) == "(2, 2)\n"

    choose_files(page, {"dipole.csv": PATTERN_FILE})
    expect(page.locator("#figure-zenith-cut")).to_contain_text("highest plotted gain is 2.15 dBi")
    expect(field(page, "antennas.1.surroundings")).to_have_value("uniform")
    page.locator("#carry-to").get_by_role("button", name="Link").click()
    expect(page.locator("#summary")).to_contain_text("from 2 ports to 20")


@pytest.mark.parametrize("title", ["Antenna", "Link"])
def test_a_sector_that_is_taken_to_another_view_keeps_its_user_its_name_and_its_frequency(page, service, title):
    visit(page, service, view="files")
    choose_files(page, {"a.msi": MSI})
    before = request_of(page)["bs"]
    page.locator("#carry-to").get_by_role("button", name=title).click()
    assert request_of(page)["bs"] == before
    expect(page.locator("#remarks")).to_contain_text("“a.msi”, at 1800 MHz")
    page.locator("#carry-to").get_by_role("button", name="Cell").click()
    expect(field(page, "carrier_ghz")).to_have_value("1.8")
    assert_all_drawn(page)


def test_a_link_shows_a_colleague_the_antenna_and_asks_for_its_file_only_for_other_options(page, other_page, service):
    visit(page, service, view="files")
    choose_files(page, {"secret.csv": PATTERN_FILE})
    choose_files(page, {"a.msi": MSI})
    assert "secret" not in page.url
    other_page.goto(page.url)
    assert plotted(other_page, "powers") == plotted(page, "powers")
    option(other_page, "gain_dbi").fill("9")
    expect(other_page.locator("#status")).to_contain_text("drop it again")


def test_the_spectrum_and_the_bearing_of_one_antenna_do_not_reach_the_next(page, service):
    visit(page, service, view="files")
    choose_files(page, {"a.msi": MSI})
    field(page, "antennas.0.spectrum.azimuth.mean_deg").fill("40")
    field(page, "antennas.0.array.orientation.bearing_deg").fill("120")
    first = request_of(page)
    choose_files(page, PORTS)
    end = request_of(page)["bs"]
    assert (end["spectrum"], end["array"].get("orientation")) == (UNIFORM_FIELD, None)
    line(page, "a.msi").get_by_text("Show").click()
    assert request_of(page) == first
    field(page, "antennas.1.line.elements").fill("0")
    expect(field(page, "antennas.1.line.elements")).to_have_attribute("aria-invalid", "true")


def test_some_ports_of_another_design_are_not_mixed_with_known_ones(page, service):
    visit(page, service, view="files")
    choose_files(page, {**PORTS, "port3.ffd": written(hfss_ffd, KnownField(3))})
    choose_files(page, PORTS)
    assert saved_rows(page, "envelope")[0] == ["ECC", *PORTS]
    expect(page.locator("#add-port")).to_have_count(0)
    option(page, "gain_dbi", 1).fill("3")
    expect(option(page, "input_power_w", 1)).to_be_disabled()
    expect(page.locator("#remarks")).to_contain_text("each port to the same peak")


def test_links_of_release_1_2_to_files_still_open_with_their_controls(page, service):
    sector = ula(3, pattern=call("patterns/file", MSI.encode())["pattern"], orientation={"downtilt_deg": 4})
    ports = {"type": "custom", "fields": [KnownField(seed).block(30) for seed in (0, 1)]}
    ports |= {"positions_m": [{}, {"y": 0.08}], "carrier_ghz": 0.9, "polarization": {"xpr_db": 5}}
    for array, names in ((sector, ["a.msi"]), (ports, ["left", "right"])):
        visit(page, service, view="files", array=array, spectrum=cluster(), files={"names": names})
        expect(line(page, names[0])).to_be_visible()
        assert request_of(page) == {"bs": {"array": array, "spectrum": cluster()}}
    assert saved_rows(page, "matrix")[0][1:] == ["left", "right"]
    expect(field(page, "antennas.0.files.1.position.y")).to_have_value("80")
