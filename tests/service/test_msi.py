"""Planet/MSI files, as people save them."""

import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from harness.calls import call, codes, matrix, refusal, ula
from service.http.problems import Refusal

ROUTE = "patterns/msi"


def written(step=1, gain="GAIN 15.35 dBd"):
    """A beam of 66° by 10°, 20° clockwise of boresight and 6° down."""

    def cut(name, centre, width):
        angles = np.arange(0, 360, step)
        loss = np.minimum(12 * (((angles - centre + 180) % 360 - 180) / width) ** 2, 30)
        return [f"{name} {len(angles)}", *(f"{angle:g} {value:.2f}" for angle, value in zip(angles, loss, strict=True))]

    header = ["NAME Süd 65°", "FREQUENCY 1842.5", "H_WIDTH 66", "V_WIDTH 10", gain, "TILT ELECTRICAL"]
    return "\n".join([*header, *cut("HORIZONTAL", 20, 66), *cut("VERTICAL", 6, 10), ""])


CLEAN = written()


def read(text, encoding="utf-8", query=b""):
    return call(ROUTE, text.encode(encoding), query)


def rows(replacement, text=CLEAN):
    return re.sub(r"(?m)^(\d+) (\S+)$", replacement, text)


def test_the_clean_file():
    result = read(CLEAN)
    measured = [
        result[name] for name in ("horizontal_beamwidth_deg", "vertical_beamwidth_deg", "downtilt_deg", "frequency_mhz")
    ]
    assert_allclose(measured, [66, 10, 6, 1842.5], atol=0.02)
    assert (result["name"], result["pattern"]["gain_dbi"], result["warnings"]) == ("Süd 65°", 17.5, [])


@pytest.mark.parametrize(("query", "azimuth"), [(b"", -20), (b"horizontal_direction=CounterClockwise", 20)])
def test_the_pattern_goes_back_in_and_peaks_where_it_should(query, azimuth):
    port = ula(1, pattern=read(CLEAN, query=query)["pattern"])
    assert matrix(port, {"rays": [{"azimuth_deg": azimuth, "zenith_deg": 96}]})[0, 0] == pytest.approx(10**1.75)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("line_end", ["\r\n", "\r"])
def test_encodings_and_line_ends(encoding, line_end):
    assert read(CLEAN.replace("\n", line_end), encoding) == read(CLEAN)


VARIANTS = {
    "tabs": CLEAN.replace(" ", "\t"),
    "padding": CLEAN.replace("\n", "  \n\n \xa0"),
    "lower case": CLEAN.lower(),
    "decimal commas": CLEAN.replace(".", ","),
    "decimal commas in angles": rows(r"\1.0 \2").replace(".", ","),
    "semicolons": CLEAN.replace(".", ",").replace(" ", ";").replace("\n", ";;\n"),
    "commas": rows(r"\1,\2"),
    "quotes": rows(r'"\1","\2"'),
    "equals": CLEAN.replace("GAIN ", "GAIN = "),
    "title": "Horizontal and vertical pattern\n\n" + CLEAN,
    "title about gain": "Gain pattern of 2026\n" + CLEAN,
    "numeric title": "742 215\n" + CLEAN,
    "dBi": written(gain="Gain 17.5dBi"),
    "unit first": written(gain="GAIN (dBi) 17.5"),
    "no unit": written(gain="GAIN 15.35"),
    "unknown keys": written(gain="GAIN 15.35\nPORT 2\n# a note\nCOMMENT a=b, c"),
    "no counts": CLEAN.replace("AL 360", "AL"),
    "repeated 360": CLEAN.replace("VERTICAL", "360 1.10\nVERTICAL") + "360 4.32\n",
    "counted 360": CLEAN.replace("VERTICAL", "360 1.10\nVERTICAL").replace("HORIZONTAL 360", "HORIZONTAL 361"),
    "relative gain": rows(r"\1 -\2"),
    "negative angles": rows(lambda row: f"{(int(row[1]) + 180) % 360 - 180} {row[2]}"),
    "extra column": rows(r"\1 \2 45.0"),
    "no last line end": CLEAN.rstrip(),
}


@pytest.mark.parametrize("name", VARIANTS)
def test_variants_give_the_same_pattern(name):
    result = read(VARIANTS[name])
    assert (result["pattern"], result["warnings"]) == (read(CLEAN)["pattern"], [])


@pytest.mark.parametrize("step", [0.5, 2])
def test_other_steps(step):
    result = read(written(step))
    assert len(result["pattern"]["azimuth_deg"]) == 360 / step
    assert (result["downtilt_deg"], result["vertical_beamwidth_deg"]) == pytest.approx((6, 10), abs=0.3)


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("", 1, "no HORIZONTAL"),
        ("PK\3\4\0\0\10", 1, "not the text"),
        (CLEAN[: CLEAN.index("VERTICAL")], 367, "no VERTICAL"),
        (CLEAN[: CLEAN.rindex("300 ")], 668, "cut off"),
        (CLEAN[: CLEAN.rindex("359 ")].replace("AL 360", "AL"), 727, "cut off"),
        (CLEAN[:-2], 728, "cut off"),
        (CLEAN.replace("\n20 0.00\n", "\n"), 366, "announces 360"),
        (CLEAN.replace("\n20 0.00\n", "\n20\n"), 28, "not an angle and a value"),
        (CLEAN.replace("\n20 0.00\n", "\n20 nan\n"), 28, "not an angle and a value"),
        (CLEAN.replace("\n20 0.00\n", "\n20 -9\n"), 28, "gain or attenuation"),
        (CLEAN + "360 9.00\n", 729, "line 369"),
        (rows(r"\1,\2").replace(".", ","), 8, "decimal or separators"),
        (CLEAN + CLEAN, 735, "second HORIZONTAL"),
        (written(gain="GAIN high"), 5, "cannot be read"),
        (written(gain="GAIN 3\nGAIN 9"), 6, "contradicts"),
    ],
    ids=lambda value: str(value)[:12],
)
def test_a_cut_off_or_ambiguous_file_names_the_line_and_the_cause(text, line, cause):
    field, message = refusal(ROUTE, text.encode())
    assert (field, message.split(":")[0]) == ("file", f"line {line}")
    assert cause in message


@pytest.mark.parametrize(
    ("text", "code"),
    [
        (CLEAN.replace("H_WIDTH 66", "H_WIDTH 90"), "header_mismatch"),
        (CLEAN.replace("TILT ELECTRICAL", "TILT ELECTRICAL 2"), "header_mismatch"),
        (rows(lambda row: f"{row[1]} {float(row[2]) + 2:.2f}"), "header_mismatch"),
        (written(gain=""), "gain_missing"),
    ],
    ids=["width", "tilt", "gain", "no gain"],
)
def test_a_doubtful_header_is_flagged(text, code):
    assert codes(read(text)) == {code}


def test_an_omni_has_no_horizontal_width_and_a_flat_top_tilts_to_its_middle():
    horizontal, vertical = CLEAN.replace("H_WIDTH 66\n", "").split("VERTICAL")
    result = read(rows(r"\1 0.00", horizontal) + "VERTICAL" + vertical.replace("\n7 0.12", "\n7 0.00"))
    assert ("horizontal_beamwidth_deg" in result, result["downtilt_deg"]) == (False, 6.5)


def omni_from_its_axis():
    """A collinear omni, tilted 4° down, whose vertical angle starts straight up."""
    zenith = 180 - abs(np.arange(360) - 180)
    loss = np.minimum(12 * ((zenith - 94) / 10) ** 2, 40)
    vertical = [f"{angle} {value:.2f}" for angle, value in enumerate(loss)]
    return "\n".join(["GAIN 10 dBi", "HORIZONTAL 4", "0 0", "90 0", "180 0", "270 0", "VERTICAL 360", *vertical, ""])


@pytest.mark.parametrize(
    ("query", "warned", "peak"),
    [
        (b"", {"vertical_from_axis"}, 94),
        (b"vertical_origin=zenith", set(), 94),
        (b"vertical_origin=horizon", {"peak_behind"}, 0),
    ],
)
def test_an_omni_whose_vertical_angle_counts_from_its_axis(query, warned, peak):
    result = read(omni_from_its_axis(), query=query)
    assert (codes(result), result["downtilt_deg"]) == (warned, peak - 90)
    assert matrix(
        ula(1, pattern=result["pattern"]), {"rays": [{"azimuth_deg": 7, "zenith_deg": peak}]}
    ) == pytest.approx(10)


@pytest.mark.parametrize("parameter", ["name*0=a; name*=b", "name*=nonsense'x'%ff", "name*" + "9" * 5000 + "=a"])
def test_malformed_parameters_of_a_form_are_refused(service, parameter):
    form = f"--b\r\nContent-Disposition: form-data; {parameter}\r\n\r\n{CLEAN}\r\n--b--\r\n"
    for content_type in ("multipart/form-data; boundary=b", f"multipart/form-data; boundary=b; {parameter}"):
        reply = service.http.post(f"/v1/{ROUTE}", content=form, headers={"Content-Type": content_type})
        assert (reply.status_code, reply.json()["errors"][0]["field"]) == (422, "file")


def test_a_form_and_a_raw_body_are_read_alike(service):
    text = CLEAN.replace("Süd", "<b>:null").encode("utf-16")
    raw = service.http.post(f"/v1/{ROUTE}", content=text).json()
    assert service.http.post(f"/v1/{ROUTE}", files={"file": ("a.msi", text)}).json() == raw
    assert raw["name"] == "<b>:null 65°"
    assert service.http.post(f"/v1/{ROUTE}", files={"other": text}).status_code == 422
    assert service.http.post(f"/v1/{ROUTE}?direction=clockwise", content=text).status_code == 422


FRAGMENTS = st.one_of(
    st.binary(max_size=6),
    st.sampled_from(
        [b"\n", b"-", b",", b"1e999", b"999", b" 0", b"nan", b"VERTICAL 0\n", b"GAIN ", b"\xff\xfe", b"\xd9\xa3"]
    ),
)


@given(st.lists(st.tuples(st.integers(0, 400), st.integers(0, 40), FRAGMENTS), max_size=4))
def test_no_damage_crashes_the_reader(edits):
    data = written(30).encode()
    for start, length, fragment in edits:
        data = data[:start] + fragment + data[start + length :]
    try:
        pattern = call(ROUTE, data)["pattern"]
    except Refusal as refused:
        pattern = refused.errors[0][1]
    if isinstance(pattern, str):
        assert re.match(r"line \d+: ", pattern)
    else:
        assert np.isfinite(matrix(ula(2, pattern=pattern), {"azimuth": {"type": "uniform"}})).all()


@pytest.mark.parametrize("route", ["patterns/msi", "patterns/file"])
@pytest.mark.parametrize(("front_db", "warned"), [(1.0, False), (1.1, True)])
def test_a_vertical_cut_that_peaks_behind_is_warned_of(route, front_db, warned):
    def loss(angle):
        return min(front_db + abs((angle + 180) % 360 - 180), abs(angle - 200), 20)

    rows = [f"{angle} {loss(angle)}" for angle in range(0, 360, 10)]
    text = CLEAN[: CLEAN.index("VERTICAL")] + "\n".join(["VERTICAL 36", *rows, ""])
    assert ("peak_behind" in codes(call(route, text.encode()))) == warned
