"""`vary`: one spectrum and columns of numbers, against the same spectra listed one by one."""

import copy
import re

import pytest
from numpy.testing import assert_allclose

from harness.calls import BEAM, call, cluster, refusal, to_complex, ula

ARRAY = ula(5, pattern=BEAM, orientation={"bearing_deg": 20})
MIXTURE = {"clusters": [cluster(), {"azimuth": {"type": "uniform", "width_deg": 40}}]}
RAYS = {"rays": [{"azimuth_deg": 10}, {"azimuth_deg": -40, "zenith_deg": 99}], "absolute_power": True}
TABLE = {"azimuth": {"type": "tabulated", "angles_deg": [0, 20, 50], "power": [1, 3, 2]}, "zenith": cluster()["zenith"]}
POINTS = {"azimuth": {"type": "gaussian", "mean_deg": 30}, "zenith": {"type": "uniform", "width_deg": 0}}
SERIES = {"azimuth": {"type": "fourier", "a": [0.3, 0.1]}}
NEAR = {**cluster(), "distance": {"from_wavelengths": 9, "to_wavelengths": 30}}
NEAR_RAYS = {
    "rays": [{"azimuth_deg": 8}, *({"azimuth_deg": a, "distance": {"from_wavelengths": 9}} for a in (-20, 45))]
}


def varied(spectrum, **columns):
    vary = [{"field": field.replace("__", "."), "values": values} for field, values in columns.items()]
    return {"array": ARRAY, "spectrum": spectrum, "vary": vary}


def listed(body):
    for row in range(len(body["vary"][0]["values"])):
        spectrum = copy.deepcopy(body["spectrum"])
        for column in body["vary"]:
            *steps, last = (int(step) if step.isdigit() else step for step in column["field"].split("."))
            node = spectrum
            for step in steps:
                node = node[step]
            node[last] = column["values"][row]
        yield spectrum


@pytest.mark.parametrize(
    "body",
    [
        varied(
            cluster(), azimuth__mean_deg=[1e9 + 7, -40, 3], azimuth__kappa=[0, 9, 1e5], zenith__mean_deg=[0, 95, 180]
        ),
        varied({"azimuth": {"type": "gaussian"}}, azimuth__spread_deg=[4, 0, 30]),
        varied({"azimuth": {"type": "gaussian"}}, azimuth__spread_deg=[0, 4, 30]),
        varied(MIXTURE, clusters__1__azimuth__width_deg=[5, 360], clusters__0__zenith__spread_deg=[1, 20]),
        varied(MIXTURE, clusters__1__power_db=[-3, 12]),
        varied(RAYS, rays__0__power=[0, 2], rays__1__power=[0, 1], rays__1__zenith_deg=[80, 100]),
        varied(TABLE, zenith__mean_deg=[91, 104]),
        varied(TABLE, azimuth__power__1=[0, 8]),
        varied({"cdl": {"model": "D", "side": "arrival"}}, cdl__azimuth_mean_deg=[5, 60]),
        varied({"von_mises_fisher": {"azimuth_deg": 9, "zenith_deg": 80}}, von_mises_fisher__kappa=[0, 40]),
        varied({"azimuth": {"type": "point"}}, azimuth__mean_deg=[5, -70]),
        varied(POINTS, zenith__mean_deg=[0, 95, 180, 0], azimuth__spread_deg=[0, 0, 0, 3]),
        varied(POINTS, zenith__width_deg=[0, 9, 0, 9, 0], azimuth__spread_deg=[0, 0, 3, 3, 0]),
        varied({"clusters": [cluster(), cluster(-50), TABLE]}, clusters__1__power=[0, 2, 1]),
        varied({"clusters": [cluster(), TABLE]}, clusters__0__power=[0, 1, 0], clusters__1__power=[0, 0, 3]),
        varied(
            {"clusters": [cluster(), TABLE]}, clusters__1__azimuth__angles_deg__1=[5, 40], clusters__0__power=[1, 0]
        ),
        varied({**MIXTURE, "absolute_power": True}, clusters__0__power_db=[-80, 7], clusters__1__power_db=[-90, -1e4]),
        varied({"clusters": [cluster(), NEAR]}, clusters__0__azimuth__mean_deg=[3, 50]),
        varied(NEAR, distance__from_wavelengths=[4, 30], azimuth__mean_deg=[3, 50]),
        varied(RAYS, rays__0__azimuth_deg=[1e9 + 7, -3], rays__1__power_db=[-1e4, 20]),
        varied(NEAR_RAYS, rays__0__power=[0, 1, 2], rays__1__azimuth_deg=[0, 10, 70]),
        varied(NEAR_RAYS, rays__2__distance__from_wavelengths=[9, 5, 7], rays__2__power=[1, 0, 1]),
        varied({"rays": [{"azimuth_deg": a, "zenith_deg": 2} for a in range(3)]}, rays__1__zenith_deg=[90, 1, 3]),
        varied({"clusters": [cluster(), SERIES]}, clusters__1__azimuth__a__1=[0.1, 0.2]),
    ],
)
def test_each_result_is_that_of_its_own_spectrum(body):
    ours = call("correlation/batch", body)
    theirs = call("correlation/batch", {"array": ARRAY, "spectra": list(listed(body))})
    for one, other in zip(ours["results"], theirs["results"], strict=True):
        assert_allclose(to_complex(one["matrix"]), to_complex(other["matrix"]), atol=1e-11 * other["mean_power"])
        assert one["structure"] == other["structure"]
    renamed = [re.sub(r"spectrum (\d+) of vary", r"spectra.\1", each["message"]) for each in ours["warnings"]]
    assert renamed == [each["message"] for each in theirs["warnings"]]


def test_a_lone_column_value_and_cluster_as_matlab_sends_them():
    body = {
        "array": ARRAY,
        "spectrum": {"clusters": cluster()},
        "vary": {"field": "clusters.0.azimuth.kappa", "values": 9},
    }
    expected = call("correlation/batch", {"array": ARRAY, "spectra": [cluster(kappa=9)]})
    assert call("correlation/batch", body) == expected


@pytest.mark.parametrize(
    ("body", "field", "words"),
    [
        (varied(cluster(), azimuth__kappa=[-1, 2]), "vary.0.values.0", "at least 0"),
        (varied(cluster(), azimuth__kappa=[1, 2], zenith__mean_deg=[90, 181]), "vary.1.values.1", "at most 180"),
        (varied(cluster(), azimuth__kappa=[1, "2"]), "vary.0.values.1", "without quotes"),
        (varied(cluster(), azimuth__kappa=["1"]), "vary.0.values.0", "without quotes"),
        (varied(TABLE, azimuth__angles_deg__1=[20, 60]), "vary.0.values.1", "does not rise"),
        (varied(RAYS, rays__0__azimuth_deg=[1, 2], rays__1__zenith_deg=[9, -1]), "vary.1.values.1", "rays.1.zenith"),
        (varied(RAYS, rays__1__power=[1, -2, 3]), "vary.0.values.1", "at least 0"),
        (varied(RAYS, rays__0__azimuth_deg=[1, 2], rays__1__power_db=[1, 301]), "vary.1.values.1", "at most 300 dB"),
        (varied(MIXTURE, clusters__1__azimuth__width_deg=[1, 361]), "vary.0.values.1", "at most 360"),
        (varied(NEAR, azimuth__kappa=[1, 2], distance__from_wavelengths=[9, 31]), "vary.1.values.1", "is below from"),
        (varied(NEAR_RAYS, rays__2__distance__from_wavelengths=[9, 1]), "vary.0.values.1", "too near"),
        (varied({**NEAR, "distance": {"from_wavelengths": 1}}, azimuth__kappa=[1]), "spectrum.distance", "too near"),
        (varied(MIXTURE, clusters__1__power=[1], clusters__01__power=[2]), "vary.1.field", "stands twice"),
        (varied({"rays": {"azimuth_deg": 1}}, rays__azimuth_deg=[1, 2]), "vary.0.field", "rays.0.azimuth_deg"),
        (varied(cluster(), zenith__mean_deg=[90, 200, 300]), "vary.0.values.1", "at most 180"),
        (varied(NEAR, azimuth__mean_deg=[1] * 20_000), "vary", "max_work_seconds"),
        (varied(SERIES, azimuth__b=[0, 0]), "vary.0.field", "is a list"),
        (varied({"rays": [{"azimuth_deg": 0}] * 300}, rays__0__power=[1] * 20_000), "vary", "max_json_values"),
        (varied(cluster(), azimuth__exponent=[1]), "vary.0.field", "not a field of type von_mises"),
        (varied(cluster(), azimuth__kapa=[1]), "vary.0.field", "did you mean kappa"),
        (varied(cluster(), azimuth__type=[1]), "vary.0.field", "the dotted path of a number"),
        (varied(cluster(), zenith__measure=[1]), "vary.0.field", "the dotted path of a number"),
        (varied(MIXTURE, clusters__2__power=[1]), "vary.0.field", "the dotted path of a number"),
        (
            varied({"azimuth": cluster()["azimuth"]}, zenith__mean_deg=[1]),
            "vary.0.field",
            "the dotted path of a number",
        ),
        (varied(cluster(), azimuth__kappa=[1, 2], zenith__mean_deg=[90]), "vary.1.values", "one length"),
        (varied(cluster(), azimuth__kappa=[1] * 20_001), "vary.0.values", "max_spectra"),
        ({"array": ARRAY, "spectrum": cluster()}, "vary", "missing"),
        ({**varied(cluster(), azimuth__kappa=[1]), "spectra": [cluster()]}, "spectrum", "cannot go with spectra"),
        ({"array": ARRAY, "spectra": [cluster()], "tolerance": 0.1}, "tolerance", "at most 0.01"),
    ],
)
def test_a_bad_column_is_refused_at_its_place(body, field, words):
    found = refusal("correlation/batch", body)
    assert (found[0], words in found[1]) == (field, True), found
