"""Site tables as planning tools and spreadsheets write them, and their positions against distances on the ellipsoid."""

import itertools
import math

import numpy as np
import pytest
from geographiclib.geodesic import Geodesic

from harness.calls import call, codes, planned, refusal, ula
from service.http.problems import Refusal
from service.routes.examples import SITE_TABLE
from service.site_tables.labels import Quantity, quantity_in

HEADER = ["Cell", "X (m)", "Y (m)", "Azimuth", "Height (m)", "E-Tilt", "M-Tilt", "Power (dBm)", "Antenna", "Remark"]
ROWS = [
    ["007", "1200.5", "-80", "33.3", "31.5", "4", "", "43", "A – 2°.msi", "new"],
    ["", "1500", "260.25", "270", "", "", "-1.5", "", "b.msi", ""],
    ["=1+1", "900", "0", "180", "18", "0", "2", "46.5", "A – 2°.msi", ""],
]
SECTORS = [
    {"name": "007", "x_m": 1200.5, "y_m": -80, "bearing_deg": 56.7, "array": 0}
    | {"height_m": 31.5, "electrical_downtilt_deg": 4, "tx_power_dbm": 43},
    {"x_m": 1500, "y_m": 260.25, "bearing_deg": -180, "mechanical_downtilt_deg": -1.5, "array": 1},
    {"name": "=1+1", "x_m": 900, "y_m": 0, "bearing_deg": -90, "height_m": 18, "array": 0}
    | {"electrical_downtilt_deg": 0, "mechanical_downtilt_deg": 2, "tx_power_dbm": 46.5},
]


def csv(rows=(HEADER, *ROWS), separator=",", end="\n"):
    return "".join(separator.join(row) + end for row in rows)


def read(text, query=""):
    return call("sites/file", text if isinstance(text, bytes) else text.encode(), query.encode())


def geodetic(places):
    return "lat,lon,az\n" + "".join(f"{latitude!r},{longitude!r},0\n" for latitude, longitude in places)


def decimal_commas(row):
    return [cell if "msi" in cell else cell.replace(".", ",") for cell in row]


FORMS = {
    "plain": csv(),
    "tabs": csv(separator="\t", end="\r\n").encode("utf-16"),
    "bars": csv(separator=" | ", end="\r"),
    "semicolons": csv(map(decimal_commas, [HEADER, *ROWS]), ";").encode("cp1252"),
    "quoted": csv([[f'"{cell}"' for cell in decimal_commas(row)] for row in (HEADER, *ROWS)], ", ").encode("utf-8-sig"),
    "titles": "sep=,\nSites, x, y, azimuth\nMarch\n,,,\n\n" + csv(end="\n\n"),
    "a title with numbers": "Export,12,2026\n" + csv(),
    "padded": csv([["", *row, "", ""] for row in (HEADER, *ROWS)], "\t"),
    "short rows": csv([HEADER, *(row[:-1] for row in ROWS)]),
    "joined": csv([HEADER, ROWS[0], HEADER, *ROWS[1:]]),
    "no last line end": csv()[:-1],
    "a remark of two lines": csv().replace("new", '"new, and\nhigh"'),
    "odd minus signs": csv().replace("-80", "\u221280").replace("33.3", "33.3°"),
    "units below": csv([[each.split(" (")[0] for each in HEADER], ["", "m", "m", "deg", "m", "", "", "[dBm]"], *ROWS]),
}


@pytest.mark.parametrize("text", FORMS.values(), ids=FORMS)
def test_every_form_of_a_table_gives_the_same_sectors(text):
    expected = {"sectors": SECTORS, "antennas": ["A – 2°.msi", "b.msi"], "ignored_columns": ["Remark"], "warnings": []}
    found = read(text)
    assert [(column["label"].split()[0], column["quantity"]) for column in found.pop("read_columns")][3:6] == [
        ("Azimuth", "azimuth"),
        ("Height", "height"),
        ("E-Tilt", "electrical tilt"),
    ]
    assert found == expected


def test_a_table_with_spaces_and_a_commented_header():
    assert read("# x y bearing_deg height (ft)\n1 2 270 100\n")["sectors"] == [
        {"x_m": 1, "y_m": 2, "bearing_deg": -90, "height_m": 30.48}
    ]


@pytest.mark.parametrize(
    ("quantity", "labels"),
    [
        (Quantity.LATITUDE, ["LAT", "cell_lat", "celllat", "Latitude (WGS84)", "siteLatitudeDeg", "Latitude North"]),
        (Quantity.LONGITUDE, ["lng", "Long.", "CELL_LON", "LoNgItUdE [°]"]),
        (Quantity.X, ["x", "x_m", "UTM X (m)", "Easting", "positionEast", "X coordinate"]),
        (Quantity.AZIMUTH, ["az", "cell_az_deg", "beamDirection", "Azimuth from north", "bearing_deg"]),
        (Quantity.HEIGHT, ["hAGL", "Antenna Height", "heightAGL", "Height above ground (ft)", "hTx"]),
        (Quantity.ELECTRICAL_TILT, ["electricalTiltAngle", "etilt", "Elec. Downtilt", "electrical_downtilt_deg"]),
        (Quantity.MECHANICAL_TILT, ["mechanicalAntennaTilt", "MTilt", "Tilt (mech)", "MDT"]),
        (Quantity.TILT, ["Tilt", "downtilt_deg", "Antenna tilt (°)"]),
        (Quantity.TOTAL_TILT, ["Total tilt", "totalDowntilt", "Tilt (elec + mech)"]),
        (None, ["Max tilt", "Min. E-Tilt", "etilt_max", "Digital tilt", "Height NN"]),
        (Quantity.POWER, ["TXPOWERDBM", "cell_txpwr_dbm", "Max Power (W)"]),
        (Quantity.ANTENNA, ["Antenna", "antennaType", "Pattern file", "Sector antenna", "Antenna name"]),
        (Quantity.NAME, ["Name", "Cell ID", "sector", "Site name", "Long name"]),
        (None, ["Altitude (m)", "Elevation", "Ground height", "Height AMSL", "Azimuth beamwidth", "X-pol", "Bearing"]),
        (None, ["site_id", "cell_carrier_freq_mhz", "Antenna gain", "DX (m)", "MIMO 2x2", "Uptilt", "Relation", ""]),
    ],
)
def test_a_column_is_known_by_its_words(quantity, labels):
    assert {label: quantity_in(label) for label in labels} == dict.fromkeys(labels, quantity)


@pytest.mark.parametrize(
    ("label", "cell", "field", "value"),
    [
        ("power (W)", "20", "tx_power_dbm", 43.0103),
        ("power_mW", "200", "tx_power_dbm", 23.0103),
        ("Power [dBW]", "13", "tx_power_dbm", 43),
        ("Height (feet)", "50", "height_m", 15.24),
        ("Height (dm)", "300", "height_m", 30),
        ("Height,Height unit", "100,FT", "height_m", 30.48),
        ("Power unit,Power", "W,20", "tx_power_dbm", 43.0103),
        ("Total tilt,Mech tilt", "6,2", "electrical_downtilt_deg", 4),
        ("Total tilt,Mech tilt", "6,", "electrical_downtilt_deg", 6),
        ("E-Tilt,Total tilt", "4,3", "mechanical_downtilt_deg", -1),
        ("E-Tilt,Total tilt,M-Tilt", "4,6,2", "mechanical_downtilt_deg", 2),
        ("tilt_rad", "0.1", "downtilt_deg", 5.72958),
    ],
)
def test_units_are_converted(label, cell, field, value):
    assert read(f"x,y,az,{label}\n0,0,0,{cell}\n")["sectors"][0][field] == pytest.approx(value, abs=1e-4)


def test_of_several_text_columns_the_first_is_read_and_latitudes_go_before_eastings():
    found = read("Sector,Name,Pattern,Antenna name,Easting,Northing,Lat,Lon,Az\ns,n,p,a,5,6,40,8,0\n")
    assert (found["sectors"][0]["name"], found["antennas"], found["sectors"][0]["x_m"]) == ("s", ["p"], 0)
    assert found["ignored_columns"] == ["Name", "Antenna name", "Easting", "Northing"]


@pytest.mark.parametrize(
    "centre", [(0, 0), (46, 14.5), (-28.5, -70), (78.2, 15.6), (-16.8, 179.99), (66, -180), (89.5, 3)]
)
def test_distances_are_those_on_the_ellipsoid(centre):
    ends = [
        Geodesic.WGS84.Direct(*centre, azimuth, metres) for azimuth, metres in ((10, 9e3), (100, 2e4), (250, 1.5e4))
    ]
    places = [centre, *((end["lat2"], end["lon2"]) for end in ends)]
    found = read(geodetic(places))
    points = [complex(each["x_m"], each["y_m"]) for each in found["sectors"]]
    for (a, first), (b, second) in itertools.combinations(zip(points, places, strict=True), 2):
        assert abs(a - b) == pytest.approx(Geodesic.WGS84.Inverse(*first, *second)["s12"], abs=0.1)
    assert Geodesic.WGS84.Inverse(*centre, *found["origin"].values())["s12"] < 1e4
    about_centre = read(geodetic(places), f"origin_latitude_deg={centre[0]}&origin_longitude_deg={centre[1]}")
    for sector, end in zip(about_centre["sectors"][1:], ends, strict=True):
        expected = end["s12"] * np.exp(1j * math.radians(90 - end["azi1"]))
        assert complex(sector["x_m"], sector["y_m"]) == pytest.approx(expected, abs=0.05)


def test_the_origin_is_the_mean_across_the_date_line():
    assert read(geodetic([(10, 179.9), (10.2, -179.7)]))["origin"] == {"latitude_deg": 10.1, "longitude_deg": -179.9}


@pytest.mark.parametrize(
    ("text", "code"),
    [
        (geodetic([(70, 10), (70, 12.2)]), "outside_model_range"),
        (geodetic([(70, 10), (70, 12)]), None),
        ("x,y,az\n14.51,46.05,0\n14.51,46.05,120\n", None),
        ("x,y,az,EIRP power (dBm)\n0,0,0,60\n", "column_chosen"),
        ("name,x,y,az\nA,0,0,0\nB,,,\nExported by the planner\n", "rows_ignored"),
    ],
)
def test_warnings(text, code):
    assert codes(read(text)) == {code} - {None}


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "no header"),
        ("PK\3\4\0\0\10", "workbook"),
        ("lat,lon,az\n", "no row below"),
        ("lat,az,height\n1,2,3\n", "no column gives the longitude"),
        ("x,y,Bearing\n1,2,3\n", "no column gives the azimuth"),
        ("x,y,az,Tower height,Antenna height\n1,2,3,4,5\n", '"Tower height" and "Antenna height"'),
        ("x,y,az,bearing_deg\n1,2,3,4\n", '"az" and "bearing_deg"'),
        ("x,y,az,power\n1,2,3,4\n", "unit of the power"),
        ("x,y,az,power (W)\n1,2,3,0\n", "switched off"),
        ("x (deg),y (deg),az\n1,2,3\n", "is an angle"),
        ("lat,Longitude (W),az\n1,2,3\n", "the other way"),
        (
            "cell,lat,lon,az\nA,45,9,0\nB,139.7,35.7,0\n",
            'line 3: "139.7" in the column "lat" of the sector "B" is a lat',
        ),
        (geodetic([(46, 14.5), (46.01, 14.5), (14.5, 46)]), "km from that of line 2, but a network may span only 500"),
        (geodetic([(0, 0), (0, 180)]), "swapped"),
        (geodetic([(0, 0), (0, 2.3), (0, -2.3)]), "512 km"),
        ("x,y,az\n590175,5169351,0\n5169351,590175,0\n", "swapped"),
        ("lat,lon,az\n46°03'05\",14.5,0\n", "decimal degrees"),
        ("x,y,az\n1,2,\n", "the empty cell"),
        ("x,y,az,antenna\n1,2,3,\n", "names no antenna"),
        ("x,y,az,height\n1,2,3,n/a\n", '"n/a" in the column "height"'),
        ("x,y,az,height\n1,2,3,0\n", "height_m that is too low"),
        ("x,y,az,tilt\n1,2,3,95\n", "zenith angle"),
        ("x,y,az\n1,5,2,5,3\n", "5 cells but the header has 3"),
        ("x,y,az,height\n1,2,3,4\n1,2,3", "cut off"),
        ('x,y,az\n"590,175",2,3\n', "thousands"),
        ("x;y;az\n590.175;2;3,5\n", "thousands"),
        ('name,x,y,az\n"A,1,2,3\nB,4,5,6\n', "quotation mark"),
    ],
)
def test_refusals_name_the_cause(text, words):
    field, message = refusal("sites/file", text.encode())
    assert (field, words in message) == ("file", True), message


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("x,y,az,Total tilt\n0,0,0,6\n", "how much of it is mechanical"),
        ("x,y,az,Total tilt,M-Tilt\n0,0,0,600,2\n", '"600" in the column "Total tilt"'),
        ("x,y,az,E-Tilt (0.1°)\n0,0,0,40\n", "a unit that is not read"),
        ("x,y,az,Power (1/10 dBm)\n0,0,0,430\n", "a unit that is not read"),
        ("Easting (mi),y,az\n0,0,0\n", "a unit that is not read"),
        ("x,y,az (gon)\n0,0,100\n", "a unit that is not read"),
        ("x,y,az,Height,Height unit\n0,0,0,9,m\n50,0,0,90,ft\n", "several units"),
        ("lat,N/S,lon,az\n33.9,S,70.6,0\n", 'the sign that the column "N/S"'),
        ("lat,NS,lon,EW,az\n33.9,N,70.6,W,0\n", 'the sign that the column "EW"'),
        ("x,y,az\n0,0,999\n", "omnidirectional"),
    ],
)
def test_a_number_that_would_be_misread_is_refused(text, words):
    assert words in refusal("sites/file", text.encode())[1]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("x,y,az,Band\n0,0,0,B3\n0,0,120,B20\n", ["carrier_differs"]),
        ("x,y,az\n0,0,0\n0,0,120\n0,0,360\n", ["carrier_differs"]),
        ("x,y,az,EARFCN,Bandwidth\n0,0,0,1300,20\n0,0,120,1300,10\n11,0,0,,5\n", []),
        ("lat,lon,az\n47,8,0\n47.1,8,0\n47.000001,8,120\n", ["sites_nearly_coincide"]),
        ("x,y,az\n14.51,46.05,0\n14.53,46.06,0\n", ["unit_looks_wrong", "sites_nearly_coincide"]),
        ("x,y,az,Building height\n0,0,0,20\n", ["column_chosen"]),
        ("x,y,az,Power per port (W)\n0,0,0,20\n", ["column_chosen"]),
        ("lat,NS,lon,az\n-33.9,S,70.6,0\n", []),
    ],
)
def test_a_table_that_may_mean_something_else_is_warned_of(text, expected):
    assert [warning["code"] for warning in read(text)["warnings"]] == expected


def test_a_refusal_shows_a_name_in_its_own_letters_and_escapes_what_is_invisible():
    _, message = refusal("sites/file", "Cell,x,y,Azimuth\nMärkt 北\x1b\u202e,0,1,east\n".encode())
    assert r'the sector "Märkt 北\u001b\u202e"' in message


@pytest.mark.parametrize(
    ("text", "query", "field"),
    [
        (geodetic([(46, 14)]), "origin_latitude_deg=46", "origin_longitude_deg"),
        (geodetic([(46, 14)]), "origin_latitude_deg=14&origin_longitude_deg=46", "origin_latitude_deg"),
        (csv(), "origin_latitude_deg=46&origin_longitude_deg=14", "origin_latitude_deg"),
    ],
)
def test_an_origin_that_does_not_fit_is_refused(text, query, field):
    with pytest.raises(Refusal, match=f"^{field}:"):
        read(text, query)


@pytest.mark.parametrize("seed", range(4))
def test_a_damaged_table_is_refused_or_gives_sectors_that_a_request_takes(seed):
    rng = np.random.default_rng(seed)
    pieces = ['"', ",", ";", "\t", " ", "\n", "", "-", "1e308", "nan", "inf", "°", "lat", "lon", "(km)", "#", "\0", "٣"]
    answers = 0
    for _ in range(150):
        text = csv() if seed % 2 else SITE_TABLE
        for place in rng.integers(len(text), size=rng.integers(1, 4)):
            text = text[:place] + pieces[rng.integers(len(pieces))] + text[place + rng.integers(4) :]
        try:
            found = read(text)
        except Refusal:
            continue
        body = {"scenario": {"type": "uma"}, "users": [{"x_m": 1, "y_m": 1}], "arrays": [ula(1)] * 9}
        answers += bool(planned("scenario", body | {"sectors": found["sectors"]}))
    assert answers > 10


def test_a_number_in_the_query_may_have_a_plus_that_is_not_escaped():
    table = geodetic([(46.1, 14.6)])
    as_c_prints = read(table, "origin_latitude_deg=4.605e+01&origin_longitude_deg=1.45E+01+")
    assert as_c_prints == read(table, "origin_latitude_deg=46.05&origin_longitude_deg=14.5")
