"""The explorer goes from a site table to a map and to each sector's downtilt."""

import csv

import numpy as np
import pytest
from playwright.sync_api import expect

from harness.calls import call, ula
from service.routes.examples import MSI, PATTERN_FILE
from tests.support.explorer import (
    assert_all_drawn,
    choose_files,
    drop_files,
    field,
    plotted,
    press,
    reload,
    request_of,
    saved,
    visit,
)

NAMES = ["=1+1", '<b>"West"</b>', "East, 3"]
TABLE = (
    "Cell;Easting;Northing;Azimuth;Height (m);Mechanical tilt;Antenna;Owner\n"
    "=1+1;500000;5200000;80;30;1;Panel;us\n"
    '"<b>""West""</b>";500000;5200000;250;30;3;Panel;us\n'
    "East, 3;500450;5200120;265;22;0;vendor/WIDE.msi;us\n"
)
ANTENNAS = {"panel.msi": MSI, "wide.msi": MSI.replace("GAIN 15", "GAIN 12").replace("45 15", "45 9")}
SMOOTH = {"type": "uma", "small_scale": False, "line_of_sight": "never", "shadowing": False}


def coverage(service, tilts, **fields):
    """Ask for the table's network, written out by hand, with these mechanical downtilts."""
    places = [(500000, 5200000, 10, 30, 0), (500000, 5200000, -160, 30, 0), (500450, 5200120, -175, 22, 1)]
    keys = "x_m", "y_m", "bearing_deg", "height_m", "array", "mechanical_downtilt_deg"
    sectors = [dict(zip(keys, (*place, tilt), strict=True)) for place, tilt in zip(places, tilts, strict=True)]
    arrays = [ula(1, pattern=call("patterns/file", text.encode())["pattern"]) for text in ANTENNAS.values()]
    return service.answer(
        "coverage", {"sectors": sectors, "arrays": arrays, "carrier_ghz": 1.8, "tilt": "mechanical", **fields}
    )


def test_a_table_and_its_antennas_give_a_map_a_search_and_a_table_of_downtilts(page, service):
    visit(page, service, view="my-network", grid={"step_m": 50})
    drop_files(page, {"sites.csv": TABLE, **ANTENNAS, "unused.msi": "no pattern", "sheet.pdf": "%PDF"})
    assert_all_drawn(page)
    grid = {"grid": {"step_m": 50, "margin_m": 300}, "scenario": SMOOTH}
    before = coverage(service, [1, 3, 0], **grid)
    assert np.ravel(plotted(page, "coverage", axis="z")) == pytest.approx(before["geometry_db"])
    assert page.locator("#figure-coverage .textpoint").all_text_contents() == NAMES
    expect(page.locator("#controls")).to_contain_text("Not read: “Owner”")
    assert page.inner_text("#warnings") == ""

    press(page, "Find each sector's downtilt")
    field(page, "search.users").fill("200")
    assert_all_drawn(page)
    drop = {"users": 200, "radius_m": 530, "centre_x_m": 500225, "centre_y_m": 5200060}
    search = coverage(
        service, [None] * 3, drop=drop, scenario={"type": "uma"}, optimize={"downtilts_deg": list(range(0, 13, 2))}
    )
    tilts = [sector["mechanical_downtilt_deg"] for sector in search["sectors"]]
    with saved(page, "#save-downtilts").open(encoding="utf-8-sig", newline="") as file:
        _, *rows = csv.reader(file)
    assert [row[0] for row in rows] == ["'=1+1", *NAMES[1:]]
    assert np.array(rows)[:, 3:].astype(float).T.tolist() == [[80, 250, 265], [1, 3, 0], tilts]
    change = np.subtract(coverage(service, tilts, **grid)["geometry_db"], before["geometry_db"])
    assert np.ravel(plotted(page, "change", axis="z")) == pytest.approx(change)
    others = {"drop": {**drop, "first_user": 200}, "scenario": {"type": "uma"}}
    old, new = (coverage(service, each, **others)["fair_rate_bits"] for each in ([1, 3, 0], tilts))
    expect(page.locator("#summary")).to_contain_text(f"from {old:.3f} to {new:.3f} bit/s/Hz")


def test_files_may_come_one_by_one_and_a_missing_antenna_is_named(page, service):
    visit(page, service, view="my-network", grid={"step_m": 100})
    choose_files(page, {"panel.msi": MSI})
    expect(page.locator("#summary")).to_contain_text("no site table")
    choose_files(page, {"sites.csv": TABLE})
    expect(page.locator("#status")).to_contain_text("“vendor/WIDE.msi”, which has no file")
    page.get_by_label("An antenna with no file").select_option("standard")
    assert_all_drawn(page)
    expect(page.locator("#remarks")).to_contain_text("3GPP antenna")
    reload(page)
    choose_files(page, {"wide.msi": ANTENNAS["wide.msi"]})
    assert [array["pattern"]["gain_dbi"] for array in request_of(page)["arrays"]] == [15, 12]
    assert "3GPP antenna" not in page.inner_text("#remarks")


def test_a_bad_table_is_explained_and_the_good_one_stays(page, service):
    visit(page, service, view="my-network", grid={"step_m": 100})
    choose_files(page, {"sites.csv": TABLE, **ANTENNAS})
    choose_files(page, {"new.csv": TABLE.replace(";265;", ";west;")})
    expect(page.locator(".file .error")).to_contain_text("Line 4")
    expect(page.locator("#remarks")).to_contain_text("The maps show “sites.csv”")
    expect(page.locator("#summary")).to_contain_text("3 sectors")


def test_a_name_that_fits_two_files_is_not_guessed(page, service):
    visit(page, service, view="my-network", grid={"step_m": 100})
    choose_files(page, {"sites.csv": TABLE, **ANTENNAS, "panel.pln": MSI})
    expect(page.locator("#status")).to_contain_text("could be any of “panel.msi”, “panel.pln”")
    page.locator(".file", has=page.get_by_text("panel.pln", exact=True)).get_by_text("Remove").click()
    assert_all_drawn(page)


def test_a_table_with_a_plain_tilt_and_no_antenna_says_what_is_assumed(page, service):
    visit(page, service, view="my-network", grid={"step_m": 100}, carrier_ghz=3.5)
    choose_files(page, {"sites.csv": "x,y,azimuth,tilt\n0,0,90,4\n400,0,270,6\n", "panel.msi": MSI})
    for assumed in ("taken as mechanical", "every sector has “panel.msi”"):
        expect(page.locator("#remarks")).to_contain_text(assumed)
    expect(page.locator("#warnings")).to_contain_text("for 1.8 GHz, but the carrier is 3.5 GHz")
    for kind in ("mechanical", "electrical"):
        page.get_by_label("The table's tilt is").select_option(kind)
        assert [sector[f"{kind}_downtilt_deg"] for sector in request_of(page)["sectors"]] == [4, 6]


def test_a_dropped_folder_brings_the_files_below_it(page, service, tmp_path):
    (tmp_path / "vendor").mkdir()
    (tmp_path / "sites.csv").write_text(TABLE)
    for name, text in ANTENNAS.items():
        (tmp_path / "vendor" / name).write_text(text)
    (tmp_path / "wide.msi").write_text(MSI)  # the table names the one in vendor
    visit(page, service, view="my-network", grid={"step_m": 100})
    pointer, data = page.context.new_cdp_session(page), {"items": [], "files": [str(tmp_path)], "dragOperationsMask": 1}
    for kind in ("dragEnter", "dragOver", "drop"):
        pointer.send("Input.dispatchDragEvent", {"type": kind, "x": 700, "y": 200, "data": data})
    expect(page.locator("#summary")).to_contain_text("3 sectors")
    assert [array["pattern"]["gain_dbi"] for array in request_of(page)["arrays"]] == [15, 12]


def test_a_bad_edit_of_the_table_leaves_the_good_one_and_a_second_table_is_named(page, service):
    bad = TABLE.replace(";265;", ";NE;")
    visit(page, service, view="my-network", grid={"step_m": 100})
    choose_files(page, {"sites.csv": bad, **ANTENNAS})
    expect(page.locator("#status")).to_contain_text("Line 4")
    for text in (TABLE, bad):
        choose_files(page, {"sites.csv": text})
        expect(page.locator("#summary")).to_contain_text("3 sectors")
    expect(page.locator("#remarks")).to_contain_text("The maps show the earlier “sites.csv”")
    choose_files(page, {"sites.csv": TABLE, "west.csv": TABLE[: TABLE.index("East, 3")]})
    expect(page.locator("#remarks")).to_contain_text("The maps show “west.csv”, and not “sites.csv”")
    press(page, "Show")
    expect(page.locator("#summary")).to_contain_text("3 sectors")


def test_one_file_does_not_stand_for_the_same_name_in_two_folders(page, service):
    visit(page, service, view="my-network", grid={"step_m": 100})
    table = "x,y,azimuth,antenna\n0,0,90,800/a.msi\n400,0,270,2100/a.msi\n"
    drop_files(page, {"sites.csv": table, "800/a.msi": MSI})
    expect(page.locator("#status")).to_contain_text("“2100/a.msi”, which has no file")


def test_an_option_belongs_to_one_file_and_the_table_is_explained_in_the_words_of_the_page(page, service):
    visit(page, service, view="my-network", grid={"step_m": 100})
    table = "cell,x,y,azimuth,antenna,band,electrical tilt\nA,0,0,90,bare,800,0\nB,400,0,270,panel,800,8\n"
    choose_files(page, {"sites.csv": table, "bare.msi": MSI.replace("GAIN 15 dBi\n", ""), "panel.msi": MSI})
    expect(page.locator("#remarks")).to_contain_text("not taken from the table's “band”")
    for words in ('The electrical downtilt of sector "B"', "“bare.msi”", "“Peak gain”"):
        expect(page.locator("#warnings")).to_contain_text(words)
    page.get_by_label("Peak gain (dBi)").fill("12")
    assert [array["pattern"]["gain_dbi"] for array in request_of(page)["arrays"]] == [12, 15]


def test_the_search_covers_the_downtilts_of_the_table_and_says_if_it_finds_nothing_better(page, service):
    visit(page, service, view="my-network", grid={"step_m": 200}, search={"users": 100, "small_scale": False})
    choose_files(page, {"sites.csv": "x,y,azimuth,mechanical tilt\n0,0,90,-3\n3000,0,270,13\n", "panel.msi": MSI})
    page.select_option("#which-request", "the search")
    assert request_of(page)["optimize"]["downtilts_deg"] == list(range(-4, 15, 2))
    for name in ("from_deg", "to_deg"):
        field(page, f"search.{name}").fill("60")
    expect(page.locator("#warnings")).to_contain_text("no better than the table's")


def test_the_antenna_that_stands_in_for_the_preset_does_not_for_the_next_table(page, service):
    visit(page, service, view="my-network")
    press(page, "A made-up village")
    choose_files(page, {"sites.csv": TABLE})
    expect(page.locator("#status")).to_contain_text("has no file")


def test_a_large_search_says_that_it_leaves_the_clusters_out(page, proxy):
    proxy.fault = lambda path, body: "hang up" if "optimize" in body else None  # only its request is wanted
    visit(page, proxy, view="my-network", grid={"step_m": 200}, search={"users": 100_000})
    choose_files(page, {"sites.csv": TABLE, **ANTENNAS})
    page.select_option("#which-request", "the search")
    assert request_of(page)["scenario"]["small_scale"] is False
    expect(page.locator("#remarks")).to_contain_text("no angular spread")
    field(page, "search.small_scale").select_option("true")
    assert request_of(page)["scenario"]["small_scale"] is True


def test_beside_a_table_with_no_antennas_a_csv_is_the_pattern_or_is_refused_once(page, service):
    visit(page, service, view="my-network", grid={"step_m": 100})
    choose_files(page, {"a.csv": "x,y,azimuth\n0,0,90\n", "dipole.csv": PATTERN_FILE, "notes.csv": "to,do\n"})
    expect(page.locator("#remarks")).to_contain_text("every sector has “dipole.csv”")
    expect(page.locator("#remarks")).to_contain_text("“notes.csv” cannot be read as a site table")
    expect(page.locator("#summary")).to_contain_text("1 sector;")
