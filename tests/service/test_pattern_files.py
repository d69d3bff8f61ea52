"""One antenna in every format and as people save it, and files that are cut off, ambiguous or broken at random."""

import contextlib
import re

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.spatial.transform import Rotation

from harness.calls import call, cluster, codes, matrix, ula
from service.http.problems import Refusal
from service.routes import examples
from tests.support import pattern_writers as writers
from tests.support.known_field import KnownField
from tests.support.pattern_reading import FIELD, check, read, refused
from tests.support.pattern_writers import ADF, ANT, WITH_PHASE, WRITERS, written

LAYOUTS = {
    "plain": (range(0, 181, 15), range(0, 360, 15)),
    "closing column": (range(0, 181, 15), range(-180, 181, 15)),
    "signed theta": (range(-180, 181, 15), range(0, 180, 15)),
    "covered twice": (range(-180, 181, 15), range(0, 361, 15)),
}
FILES = [*(written(writer, FIELD) for writer in WRITERS), ADF, ANT]


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("writer", WRITERS)
def test_every_format_and_layout_gives_the_known_field(writer, layout):
    found = read(written(writer, FIELD, *LAYOUTS[layout]))
    check(found)
    assert found["pattern"]["azimuth_deg"] == list(range(0, 360, 15))
    assert ("field" in found, found.get("frequency_mhz", 900)) == (writer in WITH_PHASE, 900)
    formats = {"chamber_matrix": "csv", "chamber_blocks": "csv", "savetxt": "csv", "hfss_traces": "hfss_csv"}
    assert (found["format"], found["blocks"]) == (formats.get(writer.__name__, writer.__name__), 1)
    assert codes(found) - {"peak_off_boresight"} == (
        {"frequency_chosen"} if len(found["frequencies_mhz"]) > 1 else set()
    )


@pytest.mark.parametrize("seed", range(24))
def test_random_antennas_on_random_grids(seed):
    rng = np.random.default_rng(seed)
    field, first, steps = KnownField(seed), int(rng.integers(-180, 180)), rng.choice([6, 9, 10, 12, 20], 2).tolist()
    grid = range(0, 181, steps[0]), range(first, first + 360 + seed % 2, steps[1])
    check(read(written(WRITERS[seed % len(WRITERS)], field, *grid)), field, tolerance=3e-4)


def semicolons(text):
    return "\n".join(
        re.sub("[, ]+", ";", line.strip()).replace(".", ",") if re.fullmatch(r"[-+\d.,e ]+", line) else line
        for line in text.split("\n")
    )


@pytest.mark.parametrize("text", FILES, ids=range(len(FILES)))
def test_a_file_as_people_save_it(text):
    expected = read(text)
    for saved in (
        text.replace("\n", "\r\n").encode("utf-16"),
        text.replace("\n", "\r").encode("utf-8-sig"),
        text.replace("\n", "\n\n").rstrip(),
        semicolons(text),
    ):
        assert read(saved) == expected


@pytest.mark.parametrize("writer", [writers.csv, writers.hfss_csv, writers.cst_text])
def test_rows_in_any_order_under_a_title(writer):
    header, *rows = written(writer, FIELD).splitlines()
    shuffled = ["Prototype 2, measured in theta and phi", "", header, *np.random.default_rng(0).permutation(rows), ""]
    check(read("\n".join(shuffled), "frequency_mhz=900"))


def test_a_row_of_units_and_a_pole_that_stands_once():
    rows = [row for row in written(writers.csv, FIELD).splitlines()[1:] if not re.match("(0|180),[1-9]", row)]
    check(read("\n".join(["theta,phi,gain", "deg,deg,dBi", *rows, ""])))


@pytest.mark.parametrize("components", [1, 3])
def test_grasps_other_components(components):
    check(read(written(writers.grasp_cut, FIELD, *LAYOUTS["signed theta"], components=components)))


def test_frequency_level_and_step():
    text = written(writers.hfss_ffd, KnownField(4, 0.8))
    second = read(text, "frequency_mhz=1790&input_power_w=1")
    assert (second["frequency_mhz"], second["frequencies_mhz"], second["quantity"]) == (
        1800,
        [900, 1800],
        "realized_gain",
    )
    check(second, KnownField(4, 0.4))
    assert read(text)["quantity"] == "directivity"
    check(read(text))
    assert "impossible_gain" in codes(read(text, "input_power_w=0.5"))
    coarse = read(written(writers.cst_text, FIELD, range(0, 181, 6), range(0, 360, 8)), "step_deg=20")
    assert len(coarse["field"]["zenith_deg"]) == 10
    check(coarse)
    relative = written(writers.csv, FIELD).replace("Gain (dBi)", "power_dbm")
    assert (read(relative)["peak"]["gain_dbi"], "gain_missing" in codes(read(relative))) == (pytest.approx(0), True)
    assert read(relative, "gain_dbi=1.5")["peak"]["gain_dbi"] == pytest.approx(1.5)


def test_a_patch_that_faces_z_is_turned_to_x():
    patch = KnownField(0)
    patch.electric, patch.magnetic = np.array([[0.85, 0.1j, 0], [0, 0.85, 0.1]])
    text = written(writers.cst_text, patch, range(0, 181, 5), range(0, 360, 5))
    assert "peak_off_boresight" in codes(read(text))
    found = read(text, "boresight=z")
    check(found, patch, Rotation.from_euler("y", 90, degrees=True).as_matrix())
    assert max(abs(found["peak"]["azimuth_deg"]), abs(found["peak"]["zenith_deg"] - 90)) < 11


@pytest.mark.parametrize(
    ("thetas", "phis"), [(range(0, 91, 15), range(0, 360, 15)), (range(0, 181, 15), range(-90, 91, 15))]
)
def test_a_hemisphere_is_zero_elsewhere_and_can_be_sent_back(thetas, phis):
    found, whole = read(written(writers.nec, FIELD, thetas, phis)), read(written(writers.nec, FIELD))
    ours, theirs = (np.array(each["pattern"]["samples_dbi"]) for each in (found, whole))
    covered = np.outer(np.isin(range(0, 181, 15), thetas), np.isin(range(0, 360, 15), np.mod(phis, 360)))
    assert_allclose(ours, np.where(covered, theirs, -300), atol=1e-4)
    assert "partial_sphere" in codes(found)
    front = cluster(0, 50, 45, 3)
    by_gain, by_field = (
        matrix(ula(2, **each), front) for each in ({"pattern": found["pattern"]}, {"fields": [found["field"]]})
    )
    assert_allclose(by_gain, by_field, rtol=0.15)


def test_the_two_formats_of_cuts():
    adf, ant = read(ADF), read(ANT, "gain_dbi=10.15")
    for found in (adf, ant):
        assert found["peak"] == {"gain_dbi": pytest.approx(10.15), "azimuth_deg": -20, "zenith_deg": 96}
    assert adf["pattern"]["vertical_db"] == ant["pattern"]["vertical_db"]
    assert "cuts_disagree" in codes(ant)
    assert read(ADF, "horizontal_direction=counterclockwise")["peak"]["azimuth_deg"] == 20
    assert read("COMMENT phi 0\n" + examples.MSI)["pattern"] == call("patterns/msi", examples.MSI.encode())["pattern"]
    assert "/v1/patterns/file" in refused(ADF, route="patterns/msi")


def test_an_nsma_phase_is_passed_over_unless_it_could_be_decimals():
    assert read(ADF.replace(",\n", ",-12.5\n")) == read(ADF)
    assert "a phase or decimals" in refused(re.sub(r"\.(\d\d),\n", r",\1\n", ADF))


def test_the_ports_of_an_nsma_file_are_blocks():
    text = ADF.replace("V/H", "H/H")
    first, second = read(text), read(text, "block=2")
    assert (first["blocks"], first["peak"]["gain_dbi"]) == (2, pytest.approx(10.15 - 20))
    assert {"block_chosen", "polarization_chosen"} <= codes(first)
    assert second == {**read(ADF), "blocks": 2}


def test_a_block_is_one_of_several_at_a_frequency():
    text = written(writers.feko_ffe, FIELD).replace("1.80000000E+09", "9E8")
    first, second = read(text), read(text, "block=2")
    assert (first["blocks"], "block_chosen" in codes(first), "block_chosen" in codes(second)) == (2, True, False)
    check(first)
    check(second, KnownField(4, 0.5))
    assert "send at most 2" in refused(text, "block=3")
    assert "send at most 1" in refused(written(writers.feko_ffe, FIELD), "block=2")
    check(read(written(writers.grasp_cut, FIELD) + written(writers.grasp_cut, KnownField(5)), "block=2"), KnownField(5))


def test_the_first_block_is_read_whatever_its_steps_unless_it_is_only_a_cut():
    finer = written(writers.feko_ffe, KnownField(5), range(0, 181, 10), range(0, 360, 10))
    check(read(written(writers.feko_ffe, FIELD) + finer))
    after_cut = written(writers.feko_ffe, FIELD, phis=[0]) + finer
    check(found := read(after_cut), KnownField(5))
    assert any("block 2 of 2" in warning["message"] for warning in found["warnings"])
    assert "only a few cuts" in refused(after_cut, "block=1")


def dipole_along_z():
    field = KnownField(0, offset=0)
    field.electric, field.magnetic = np.array([[0, 0, 1.5**0.5], [0, 0, 0]])
    return field


@pytest.mark.parametrize("keeps_sign", [False, True])
@pytest.mark.parametrize("field", [FIELD, KnownField(7), dipole_along_z()], ids=["one", "another", "null on the pole"])
@pytest.mark.parametrize(
    "grid",
    [
        LAYOUTS["signed theta"],
        LAYOUTS["covered twice"],
        (range(0, 360, 15), range(0, 180, 15)),
        (range(-180, 181, 30), range(-90, 90, 30)),
    ],
    ids=["signed", "covered twice", "theta to 360", "coarse"],
)
def test_a_negative_theta_is_read_with_either_sign(grid, field, keeps_sign):
    def printed(zenith, azimuth):
        return field(zenith, azimuth) * np.where(keeps_sign & ((zenith < 0) | (zenith > np.pi + 1e-9)), -1, 1)

    check(read(written(writers.cst_text, printed, *grid)), field)


@pytest.mark.parametrize("seed", range(8))
def test_a_phase_that_turns_too_fast_for_its_steps_keeps_the_usual_sign(seed):
    far_off = KnownField(seed, offset=3)
    check(read(written(writers.cst_text, far_off, *LAYOUTS["signed theta"])), far_off)


@pytest.mark.parametrize("text", FILES, ids=range(len(FILES)))
def test_a_file_that_is_cut_off_is_never_read_silently(text):
    whole = read(text)
    for length in [*np.random.default_rng(1).integers(1, len(text) - 30, 25), len(text) - 2, len(text) - 4]:
        try:
            found = read(text[:length])
        except Refusal as refusal:
            assert re.match(r"line \d+: ", refusal.errors[0][1])  # noqa: PT017
        else:
            assert found["pattern"] == whole["pattern"] or "partial_sphere" in codes(found)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (written(writers.grasp_cut, FIELD, range(-180, 181, 5), [0, 90]), "only a few cuts"),
        (written(writers.feko_ffe, FIELD, range(0, 46, 5), range(0, 46, 5)), "theta 0° to 45°"),
        (written(writers.csv, FIELD, phis=range(0, 345, 15)), "a whole cut is missing"),
        (written(writers.csv, FIELD) + "30,45,-9.00000\n", "another value on line"),
        (written(writers.csv, FIELD).replace("Gain (dBi)", "gain"), "dB or linear"),
        (written(writers.csv, FIELD).replace("Theta", "Elevation"), "vertical_origin=horizon"),
        (written(writers.csv, FIELD).replace("\n30,45,", "\n30,45,nan\n30,45,"), "line 43: "),
        (written(writers.feko_ffe, FIELD).replace("Type: Gain", "Type: RCS"), "RCS"),
        ("*****\n MINI-NUMERICAL ELECTROMAGNETICS CODE\n MININEC\n", "output of MININEC"),
        (written(writers.remcom_uan, FIELD).replace("phase degrees", "phase radians"), "radians"),
        (written(writers.cst_ffs, FIELD).replace("0 0 1", "0 1 0"), "turned frame"),
        (written(writers.grasp_cut, FIELD).replace(" 2 1 2\n", " 7 1 2\n"), "ICOMP 7"),
        ("Dear colleague", "GRASP .cut"),
    ],
    ids=range(13),
)
def test_what_cannot_be_read_is_refused_with_its_cause(text, words):
    assert words in refused(text)


@pytest.mark.parametrize("seed", range(len(FILES)))
def test_random_damage_gives_an_answer_or_a_refusal(seed):
    grid = range(0, 181, 45), range(0, 360, 45)
    pieces = re.split(r"([\s,])", [*(written(writer, FIELD, *grid) for writer in WRITERS), ADF, ANT][seed])
    wild = [
        "",
        "nan",
        "inf",
        "-inf",
        "1e308",
        "-1e308",
        "0",
        "-1",
        "1e9",
        '"',
        ";",
        ",",
        "\n",
        "\r",
        "#",
        "//",
        "é",
        "90",
    ]
    rng, answered = np.random.default_rng(seed), 0
    for _ in range(150):
        damaged = list(pieces)
        for place in rng.integers(min(len(pieces), rng.choice([30, 150, 10_000])), size=rng.integers(1, 4)):
            damaged[place] = rng.choice(wild if rng.random() < 0.7 else pieces[:400])
        with contextlib.suppress(Refusal):
            found = read("".join(damaged), rng.choice(["", "boresight=z", "step_deg=30"]))
            matrix(ula(1, pattern=found["pattern"]), {"rays": [{"azimuth_deg": 0}]})
            answered += 1
    assert 0 < answered < 150


@pytest.mark.parametrize("query", ["", "boresight=z"])
def test_of_equal_peaks_the_one_nearest_the_boresight_is_reported(query):
    rows = [f"{theta},{phi},0" for theta in range(0, 181, 30) for phi in range(-180, 180, 30)]
    found = read("\n".join(["theta,phi,gain_dbi", *rows, ""]), query)
    assert (found["peak"], codes(found)) == ({"gain_dbi": 0, "azimuth_deg": 0, "zenith_deg": 90}, set())
