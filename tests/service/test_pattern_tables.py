"""Which column or matrix of a table is its gain, and how its angles are counted."""

import numpy as np
import pytest

from harness.calls import codes
from tests.support import pattern_writers as writers
from tests.support.known_field import KnownField
from tests.support.pattern_reading import FIELD, check, read, refused
from tests.support.pattern_writers import VOLTS, written

THETA, PHI = (each.ravel() for each in np.meshgrid(range(0, 181, 15), range(0, 360, 15), indexing="ij"))
PARTS = np.abs(FIELD(np.radians(THETA), np.radians(PHI))) ** 2
GAIN = PARTS.sum(axis=0)
DBI, PARTS_DBI = 10 * np.log10(GAIN), 10 * np.log10(PARTS)
DECOY = 3 + np.cos(np.radians(THETA))


def table(columns, separator=",", angles=None):
    columns = {**(angles or {"Theta (deg)": THETA, "Phi (deg)": PHI}), **columns}
    rows = (separator.join(f"{value:.9g}" for value in row) for row in zip(*columns.values(), strict=True))
    return "\n".join([separator.join(columns), *rows, ""])


@pytest.mark.parametrize(
    "other",
    ["S21 (dB)", "AR (dB)", "dB(rETotal) []", "dB(DirX) []", "XPD [dB]", "Loss (dB)", "Gain_H (dBi)", "Power (dBm)",
     "Gain error (dB)", "E Total (dB)", "Phase (deg)", "Efficiency (dB)", "dB10normalize(GainTotal)"],
)  # fmt: skip
@pytest.mark.parametrize("label", ["Gain (dBi)", "Gain (dB)", "dB(DirTotal) []"])
def test_a_total_is_read_whatever_stands_beside_it(label, other):
    check(read(table({other: DECOY, label: DBI})))
    check(read(table({label: DBI, other: DECOY})))


@pytest.mark.parametrize(
    ("columns", "quantity"),
    [
        ({"gain_dbi": DBI}, "gain"),
        ({"dBi": DBI}, "gain"),
        ({"E Total. dB": DBI}, "gain"),
        ({"Measured antenna gain [dBd]": DBI - 2.15}, "gain"),
        ({"gain_linear": GAIN}, "gain"),
        ({"mag(RealizedGainTotal) []": GAIN}, "realized_gain"),
        ({"dB20(GainTotal)": 2 * DBI}, "gain"),
        ({"Directivity (dBi)": DECOY, "Realised gain (dBi)": DBI}, "realized_gain"),
        ({"VERT(dBi)": DECOY, "HORI(dBi)": DECOY, "TOTAL(dBi)": DBI}, "gain"),
        ({"dB(rETotal) []": DBI + 7}, "directivity"),
        ({"Field strength (dBµV/m)": DBI + 90}, "directivity"),
        ({"E (V/m)": 3 * GAIN**0.5}, "directivity"),
    ],
)
def test_each_way_to_name_a_total(columns, quantity):
    check(found := read(table(columns)))
    assert found["quantity"] == quantity


@pytest.mark.parametrize(
    "labels",
    [
        ("Gain_V (dBi)", "Gain_H (dBi)"),
        ("dB(GainTheta) []", "dB(GainPhi) []"),
        ("dB(DirLHCP)", "dB(DirRHCP)"),
        ("dB(RealizedGainL3X)", "dB(RealizedGainL3Y)"),
        ("Co-pol (dBi)", "Cross-pol (dBi)"),
        ("Gain (dBi) - Vertical", "Gain (dBi) - Horizontal"),
        ("Gθ [dBi]", "Gφ [dBi]"),
        ("dB(rETheta)", "dB(rEPhi)"),
    ],
)
def test_two_orthogonal_components_are_added_and_one_is_refused(labels):
    check(read(table({"AR (dB)": DECOY, **dict(zip(labels, PARTS_DBI, strict=True))})))
    assert "one component" in refused(table({labels[0]: DBI}))


@pytest.mark.parametrize(
    "columns",
    [
        {"dB(rETotal) []": DBI + 20 * np.log10(VOLTS * 0.1)},
        {"mag(rETotal) [mV]": 100 * VOLTS * GAIN**0.5},
        {"rETotal [V]": 0.1 * VOLTS * GAIN**0.5},
        {"E_total (V)": 0.1 * VOLTS * GAIN**0.5},
        {"mag(rETheta) [V]": 0.1 * VOLTS * PARTS[0] ** 0.5, "mag(rEPhi) [V]": 0.1 * VOLTS * PARTS[1] ** 0.5},
    ],
)
def test_a_field_strength_is_a_bare_field(columns):
    check(found := read(table(columns), "input_power_w=0.02"), KnownField(4, 0.5))
    assert found["quantity"] == "realized_gain"


@pytest.mark.parametrize(
    "columns",
    [
        {"attenuation_db": DBI.max() - DBI},
        {"Path loss (dB)": 60 - DBI},
        {"Amplitude (dB)": DBI - 40},
        {"Amplitude (linear)": 5 * GAIN**0.5},
        {"Power (mW)": 5 * GAIN},
        {"normalize(rETotal)": (GAIN / GAIN.max()) ** 0.5},
    ],
)
def test_a_loss_or_a_level_without_reference_is_relative(columns):
    found = read(table(columns))
    assert (found["quantity"], "gain_missing" in codes(found)) == ("relative", True)
    check(read(table(columns), f"gain_dbi={DBI.max()}"))


@pytest.mark.parametrize(
    "label",
    ["S21 (dB)", "AR (dB)", "dB(DirX) []", "dB(MonostaticRCSTotal) []", "RCS (dBsm)", "Return loss (dB)", "G/T (dB)",
     "Gain_X (dBi)", "Gain +45 (dBi)", "dB(PeakGain)", "Polarization ratio (dB)", "Gain phase (deg)",
     "Gain error (dB)", "Reference gain (dBi)"],
)  # fmt: skip
def test_anything_else_alone_is_refused_by_its_name_in_every_layout(label):
    for text in (
        table({label: DBI}),
        written(writers.chamber_matrix, FIELD).replace("E Total. dB", label),
        written(writers.hfss_traces, FIELD).replace("dB(DirTotal) []", label),
        written(writers.chamber_blocks, FIELD, titles=["Total"]).replace("Gain  (dBi)", label),
    ):
        assert label.replace(" ", "") in refused(text).replace(" ", "")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (table({"Gain_H (dBi)": DBI, "Gain_RHCP (dBi)": DBI}), "one component"),
        (table({"Gain_H (dBi)": DBI, "dB(DirTheta)": DBI}), "one component"),
        (table({"dB10normalize(GainTheta)": DBI, "dB10normalize(GainPhi)": DBI}), "no total gain"),
        (table({"ReTheta [V]": GAIN, "RePhi [V]": GAIN}), "no total gain"),
        (table({"gain": DBI, "Loss (dB)": DECOY}), "dB or linear"),
        (table({"gain_linear": DBI}), "negative value"),
        (table({"attenuation_db": DBI - DBI.max()}), "may be a gain"),
        (table({"Gain port 1 (dBi)": DBI, "Gain port 2 (dBi)": DBI}), "could both be the gain"),
        (table({"Total Gain (dBi)": DBI, "AR (dB)": DECOY}, " "), "does not fit"),
        (
            table({"note": 0 * DBI + 77, "gain_dbi": DBI, "AR (dB)": DECOY}, "\t").replace("\t77\t", "\t\t"),
            "does not fit",
        ),
        (written(writers.chamber_blocks, FIELD, titles=["Vertical"]), "one component"),
        (written(writers.chamber_blocks, FIELD, titles=["Axial Ratio"]), "Axial Ratio"),
    ],
    ids=range(12),
)
def test_what_is_ambiguous_is_refused(text, words):
    assert words in refused(text)


@pytest.mark.parametrize("titles", [["Total"], ["Vertical", "Horizontal"], ["Horizontal", "Total", "Axial Ratio"]])
@pytest.mark.parametrize("separator", [",", ";", "\t"])
def test_a_chambers_matrices(titles, separator):
    text = written(writers.chamber_blocks, FIELD, titles=titles).replace(",", separator)
    check(found := read(text, "frequency_mhz=1800"), KnownField(4, 0.5))
    assert (found["frequencies_mhz"], found["blocks"]) == ([900, 1800], 1)


def test_a_chambers_title_holds_across_notes():
    text = written(writers.chamber_blocks, FIELD, titles=["Horizontal", "Vertical"])
    check(read("Operator,A. N. Other\n" + text.replace("(MHz)\n", "(MHz)\n# calibrated today\n")))
    assert "/v1/patterns/file" in refused(text, route="patterns/msi")


def test_components_under_titles_or_in_traces_are_added():
    vertical, horizontal = (table({"gain_dbi": each}) for each in PARTS_DBI)
    check(found := read(f"Frequency: 900 MHz\nVertical\n{vertical}Horizontal polarization\n{horizontal}"))
    assert (found["frequency_mhz"], found["blocks"]) == (900, 1)
    check(read("Polarization: vertical\n" + table({"gain_dbi": DBI})))
    traces = {
        f"\"dB(Gain{name}) [] - Phi='{phi}deg'\"": levels[phi == PHI]
        for name, levels in zip(("Theta", "Phi"), PARTS_DBI, strict=True)
        for phi in range(0, 360, 15)
    }
    check(read(table(traces, angles={"Theta [deg]": THETA[PHI == 0]})))


def test_a_column_of_ports_makes_blocks():
    angles = {"theta": np.tile(THETA, 2), "phi": np.tile(PHI, 2)}
    text = table({"port": np.repeat([1, 2], len(DBI)), "gain_linear": np.append(GAIN, GAIN / 2)}, angles=angles)
    check(read(text))
    check(read(text, "block=2"), KnownField(4, 0.5))


def matrix(corner, down):
    rows = (",".join(map(str, [angle, *levels])) for angle, levels in zip(down, DBI.reshape(13, 24), strict=True))
    return "\n".join(["Gain of prototype 2 in dBi", ",".join([corner, *map(str, range(0, 360, 15))]), *rows, ""])


@pytest.mark.parametrize(("origin", "elevation"), [("horizon", 90 - THETA), ("zenith", THETA)])
def test_an_elevation_is_counted_as_the_caller_says(origin, elevation):
    chamber = written(writers.chamber_blocks, lambda t, p: FIELD(np.pi / 2 - t if origin == "horizon" else t, p),
                      elevation[PHI == 0]).replace("Theta Angle", "Elevation")  # fmt: skip
    for text in (
        table({"Gain (dBi)": DBI}, angles={"Az": PHI, "El (deg)": elevation}),
        matrix("elevation/azimuth", elevation[PHI == 0]),
        chamber,
    ):
        check(read(text, f"vertical_origin={origin}"))
        assert "vertical_origin" in refused(text)


def test_a_theta_is_a_theta_whatever_the_origin_and_the_title():
    check(read(table({"gain_dbi": DBI, "elevation": 90 - THETA}), "vertical_origin=zenith"))
    check(read("Azimuth,0,345,15\n" + matrix("theta/phi", THETA[PHI == 0]), "vertical_origin=horizon"))


@pytest.mark.parametrize("names", [("Elev.", "Azim."), ("Alpha", "Epsilon")])
def test_csts_angles_about_another_pole_are_refused(names):
    text = written(writers.cst_text, FIELD).replace("Theta", names[0]).replace("Phi", names[1])
    assert "export theta and phi" in refused(text, "vertical_origin=horizon")


@pytest.mark.parametrize(
    "labels",
    [
        ("Gain_X (dBi)", "Path loss (dB)"),
        ("Gain +45 (dBi)", "Power (dBm)"),
        ("S21 (dB)", "Path loss (dB)"),
        ("Gain Co (dBi)", "Attenuation (dB)"),
    ],
)
def test_a_weak_column_does_not_stand_in_for_a_gain_that_is_not_understood(labels):
    assert "no total gain" in str(refused(table(dict(zip(labels, (DBI, DECOY), strict=True)))))


@pytest.mark.parametrize(
    "labels",
    [
        ("Port 1 Gain H (dBi)", "Port 2 Gain V (dBi)"),
        ("Gain Theta 900 MHz (dBi)", "Gain Phi 1800 MHz (dBi)"),
        ("Gain 900 MHz (dB)", "Gain 1800 MHz (dBi)"),
    ],
)
def test_columns_of_different_ports_or_frequencies_are_neither_added_nor_swapped(labels):
    assert "several ports or frequencies" in str(refused(table(dict(zip(labels, PARTS_DBI, strict=True)))))


def test_a_title_makes_a_matrix_a_gain_only_if_it_says_so():
    rows = [",".join(map(str, [15 * k, *row])) for k, row in enumerate(DBI.reshape(13, -1).tolist())]
    body = "\n".join(["Theta\\Phi," + ",".join(map(str, range(0, 360, 15))), *rows, ""])
    check(read(f"Pattern of our prototype in dBi, against a 10 dBi horn\n{body}"))
    for title in ("S21 with a 10 dBi reference horn", "Gain uncertainty (dBi)"):
        assert "no total gain" in str(refused(f"{title}\n{body}"))


@pytest.mark.parametrize(
    ("label", "quantity"),
    [
        *((label, "gain") for label in ("my_patch_gain_dbi", "Gain with radome (dBi)", "Gewinn (dBi)", "增益 (dBi)")),
        *((label, "gain") for label in ("PatchGain2 [dB]", "Gain w/o cover (dBi)", "2x2 array gain (dB)")),
        *((label, "gain") for label in ("Gain at 0 deg tilt (dBi)", "X-band gain (dBi)", "gain_v2_dbi")),
        *((label, "gain") for label in ("Gain without cable loss (dBi)", "offset_reflector_gain_dbi")),
        ("Directivité (dBi)", "directivity"),
        ("Calibration 3 against a 10 dBi horn (dBi)", "gain"),
        ("Peak Realized Gain (dB)", "realized_gain"),
        ("patch directivity (dB)", "directivity"),
    ],
)
def test_the_only_gain_is_read_whatever_unknown_words_its_label_has(label, quantity):
    for text in (
        table({label: DBI}),
        written(writers.chamber_matrix, FIELD).replace("E Total. dB", label),
        written(writers.hfss_traces, FIELD).replace("dB(DirTotal) []", label),
        written(writers.chamber_blocks, FIELD, titles=["Total"]).replace("Gain  (dBi)", label),
    ):
        check(found := read(text))
        assert found["quantity"] == quantity


@pytest.mark.parametrize(
    ("label", "others"),
    [
        *(
            ("Gewinn (dBi)", [other])
            for other in ("Path loss (dB)", "Power (dBm)", "Gain Theta (dBi)", "xpol_db", "Pegel (dB)")
        ),
        *(("Corrected gain (dBi)", [other]) for other in ("Gain error (dB)", "Gain errors (dB)", "dB(rETotal)")),
        *((label, ["Kreuzpol (dBi)"]) for label in ("Total (dB)", "Directivity (dB)")),
        ("my_gain_dbi", ["my_gain_theta_dbi", "my_gain_phi_dbi"]),
        ("Gain (dB)", ["Corrected gain (dBi)"]),
        ("Gain (dBi)", ["Peak Realized Gain (dB)"]),
        ("dB(DirTotal)", ["my gain"]),
    ],
)
def test_which_of_several_columns_is_the_gain_if_a_label_has_unknown_words(label, others):
    check(found := read(table({**dict.fromkeys(others, DECOY), label: DBI})))
    assert ("column_chosen" in codes(found)) == (others[0] in ("Path loss (dB)", "Power (dBm)", "dB(rETotal)"))


def test_a_gain_that_never_changes_is_the_pattern_only_if_it_stands_alone():
    sets = {"theta": np.tile(THETA, 2), "phi": np.tile(PHI, 2), "frequency_mhz": np.repeat([900, 1800], len(DBI))}
    check(read(table({"Probe gain (dBi)": sets["frequency_mhz"] / 1000, "dB(rETotal)": np.tile(DBI, 2)}, angles=sets)))
    assert read(table({"my_gain_dbi": 0 * DBI - 1}))["peak"]["gain_dbi"] == pytest.approx(-1)


@pytest.mark.parametrize(
    "labels",
    [
        ["Gewinn A (dBi)", "Gewinn B (dBi)"],
        ["Gewinn A (dBi)", "Gewinn B (dBi)", "Power (dBm)"],
        ["Gewinn (dBi)", "other gain (dB)"],
        ["Vertikal (dBi)", "Horizontal (dBi)"],
        ["my_gain_theta_dbi"],
        ["PatchGainH (dBi)"],
        ["patchgaintheta (dBi)"],
        ["Level against horn (dB)"],
    ],
)
def test_a_label_with_unknown_words_is_refused_if_it_may_be_something_else(labels):
    assert "no total gain" in refused(table(dict.fromkeys(labels, DBI)))


COMPLEX = FIELD(np.radians(THETA), np.radians(PHI))
FIELD_PARTS = {"real": np.real, "imag": np.imag, "abs": np.abs, "deg": lambda z: np.angle(z, True), "rad": np.angle}
FIELD_PARTS["db"] = lambda z: 20 * np.log10(abs(z))


def field_columns(label, **names):
    return {
        label.format(c=component, p=word): FIELD_PARTS[part](values)
        for component, values in zip(("theta", "phi"), COMPLEX, strict=True)
        for part, word in names.items()
    }


@pytest.mark.parametrize(
    "columns",
    [
        field_columns("E{c}_{p}", real="re", imag="im"),
        field_columns("{p}(E_{c}) [V/m]", imag="Imag", real="Real"),
        field_columns("E{c[0]}_{p}", real="r", imag="i"),
        field_columns("E{c}_{p}", db="mag_db", deg="deg"),
        field_columns("F-{c} {p}", abs="mag", deg="phase (deg)"),
        field_columns("E{c}_{p}", abs="abs", rad="angle_rad"),
    ],
)
def test_a_complex_field_under_a_scripts_own_labels(columns):
    for more in ({}, {"gain_dbi": DBI}):
        check(found := read(table(columns | more)))
        assert "field" in found


POLAR = field_columns("E{c}_{p}", abs="mag", deg="phase_deg")


@pytest.mark.parametrize(
    ("columns", "words"),
    [
        (field_columns("E{c}_{p}", abs="mag", rad="phase"), "degrees or in radians"),
        (POLAR | {"Etheta_mag": PARTS_DBI[0]}, "if it is in dB"),
        (POLAR | {"Ephi_phase_deg": np.nan * DBI}, "no number"),
        (POLAR | {"Ephi mag": DECOY}, "more than once"),
        ({"Etheta_re": DECOY, "Etheta_im": DECOY}, "Ephi_re and Ephi_im"),
    ],
)
def test_a_field_that_cannot_be_read_is_refused_alone_and_left_out_beside_a_gain(columns, words):
    assert words in refused(table(columns))
    check(found := read(table(columns | {"gain_dbi": DBI})))
    assert ("field" in found, "field_not_read" in codes(found)) == (False, True)


def test_a_field_that_does_not_follow_the_gain_is_left_out():
    of_unit_power = {name: each / GAIN**0.5 if "mag" in name else each for name, each in POLAR.items()}
    check(found := read(table(of_unit_power | {"gain_dbi": DBI})))
    assert ("field" in found, "field_not_read" in codes(found)) == (False, True)
