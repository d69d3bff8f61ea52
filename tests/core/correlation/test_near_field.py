"""Sources at a finite distance, against plain sums over point scatterers."""

from functools import partial

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.spatial.transform import Rotation

from harness.calls import (
    call,
    cluster,
    codes,
    custom,
    end,
    example_of,
    matrix,
    refusal,
    solved,
    to_block,
    to_complex,
    ula,
    upa,
)
from tests.support import direct
from tests.support.known_field import KnownField

TURNED = {"bearing_deg": 40, "downtilt_deg": 15, "roll_deg": -25}
BEAM = {"type": "parabolic", "vertical_beamwidth_deg": 50, "downtilt_deg": 5}
FIELDS, PLACES = [KnownField(seed) for seed in range(3)], np.array([[0.2, 0, 0.1], [0.1, 1.6, -0.2], [-0.5, 0.4, 0.9]])
ARRAYS = {
    "line": ula(7, pattern=BEAM, orientation={"bearing_deg": -30}),
    "turned line": ula(4, axis="z", spacing_wavelengths=0.9, orientation=TURNED),
    "panel": upa(2, 3, orientation=TURNED, polarization={"slants_deg": [45, -30], "xpr_db": 6}),
    "circle": {"type": "uca", "elements": 5, "radius_wavelengths": 1.5, "pattern": BEAM},
    "fields": custom(PLACES, fields=[each.block() for each in FIELDS], orientation=TURNED, polarization={"xpr_db": 6}),
    "one field": custom(PLACES, fields=[FIELDS[0].block()], orientation=TURNED, polarization={"xpr_db": 6}),
}
SPREAD = {
    "azimuth": {"type": "uniform", "mean_deg": 200, "width_deg": 130},
    "zenith": {"type": "uniform", "mean_deg": 80, "width_deg": 50},
}


def rotation_of(array):
    angles = [array.get("orientation", {}).get(name, 0) for name in TURNED]
    return Rotation.from_euler("ZYX", angles, degrees=True)


def centred(array):
    """In the global frame, once for each slant."""
    places = rotation_of(array).apply(direct.positions(array))
    return np.tile(places - places.mean(axis=0), (len(array.get("polarization", {}).get("slants_deg", [0])), 1))


def fields_of(array, zenith, azimuth):
    if "fields" not in array:
        return np.array(direct.port_fields(array, zenith, azimuth))
    own = [field(zenith, azimuth, rotation_of(array).as_matrix()) for field in FIELDS[: len(array["fields"])]]
    return np.stack(own, axis=1) * np.exp(2j * np.pi * centred(array) @ direct.basis(zenith, azimuth)[0])


def point_sum(array, zenith, azimuth, power, distance):
    low, high = distance["from_wavelengths"], distance.get("to_wavelengths")
    ranges, shares = direct.composite([low, high], 1.5) if high else ([low], np.ones(1))
    fields, directions, places, total = (
        fields_of(array, zenith, azimuth),
        direct.basis(zenith, azimuth)[0],
        centred(array),
        0,
    )
    for r, share in zip(ranges, shares / shares.sum(), strict=True):
        lengths = np.linalg.norm(r * directions - places[..., None], axis=1)
        waves = fields * np.exp(-2j * np.pi * (lengths - r + places @ directions))
        waves *= r / lengths if distance.get("spherical_amplitude") else 1
        total += share * np.tensordot([1, 10**-0.6], waves * power @ waves.conj().mT, axes=1)
    return total


@pytest.mark.parametrize("name", ARRAYS)
@pytest.mark.parametrize(
    "distance",
    [{"from_wavelengths": 1.8, "spherical_amplitude": True}, {"from_wavelengths": 2.5, "to_wavelengths": 6}],
    ids=["fixed", "range"],
)
def test_a_cluster_is_a_sum_over_point_scatterers(name, distance):
    (zenith, down), (azimuth, across) = (
        direct.rule(SPREAD[each], each == "zenith", [], 0.15) for each in ("zenith", "azimuth")
    )
    nodes = zenith.repeat(len(azimuth)), np.tile(azimuth, len(zenith)), np.outer(down, across).ravel()
    found, rest = solved(ARRAYS[name], {**SPREAD, "distance": distance})
    assert abs(found - point_sum(ARRAYS[name], *nodes, distance)).max() <= rest["error_estimate"]
    assert rest["error_estimate"] <= 1e-6 * rest["mean_power"]
    assert rest["structure"] == "hermitian"


@pytest.mark.parametrize("name", ARRAYS)
def test_rays_have_each_their_own_distance(name):
    distances = [
        {"from_wavelengths": 3, "to_wavelengths": 9, "spherical_amplitude": True},
        {"from_wavelengths": 4},
        None,
    ]
    rays = [
        (60, 10, 0.2, distances[0]),
        (100, -70, 0.3, distances[1]),
        (85, 150, 0.4, None),
        (120, 30, 0.1, distances[0]),
    ]
    blocks = [dict(zip(("zenith_deg", "azimuth_deg", "power", "distance"), ray, strict=True)) for ray in rays]
    expected = sum(
        point_sum(ARRAYS[name], *np.radians([[zenith], [azimuth]]), power, distance or {"from_wavelengths": 1e8})
        for zenith, azimuth, power, distance in rays
    )
    assert_allclose(matrix(ARRAYS[name], {"rays": blocks}), expected, atol=1e-6)


@pytest.mark.parametrize("name", ["line", "panel"])
@pytest.mark.parametrize("distance", [{"from_wavelengths": 1e12}, {"from_wavelengths": 2, "to_wavelengths": 1e13}])
def test_a_large_distance_is_the_far_field(name, distance):
    near = {**cluster(), "distance": {**distance, "spherical_amplitude": True}}
    assert_allclose(matrix(ARRAYS[name], near), matrix(ARRAYS[name], cluster()), atol=2e-7)


def test_a_batch_varies_the_distance_and_keeps_far_users_as_they_are():
    array, near = ula(6), [{**cluster(), "distance": {"from_m": each, "carrier_ghz": 2.99792458}} for each in (0.3, 2)]
    columns = [{"field": "distance.from_m", "values": [0.3, 2]}]
    varied = call("correlation/batch", {"array": array, "spectrum": near[0], "vary": columns})["results"]
    listed = call("correlation/batch", {"array": array, "spectra": [*near, cluster()]})["results"]
    assert [each["structure"] for each in listed] == ["hermitian", "hermitian", "toeplitz"]
    assert [each["matrix"] for each in varied] == [each["matrix"] for each in listed[:2]]
    in_wavelengths = matrix(array, {**cluster(), "distance": {"from_wavelengths": 3}})
    assert_allclose(to_complex(listed[0]["matrix"]), in_wavelengths, atol=1e-12)
    assert_allclose(to_complex(listed[2]["matrix"]), matrix(array, cluster()), atol=1e-10)


def test_a_distance_that_is_too_near_is_named_in_its_column():
    body = {"array": ula(6), "spectrum": {**cluster(), "distance": {"from_wavelengths": 0.7}}}
    for field, values, name in (
        ("distance.from_wavelengths", [3, 0.7], "vary.0.values.1"),
        ("distance.from_wavelengths", [0.7, 3], "vary.0.values.0"),
        ("azimuth.mean_deg", [3, 4], "spectrum.distance"),
    ):
        assert refusal("correlation/batch", {**body, "vary": [{"field": field, "values": values}]})[0] == name


def los(distance, azimuth=0, zenith=90):
    departure = {"azimuth_deg": azimuth, "zenith_deg": zenith}
    return {
        "departure": departure,
        "arrival": {"azimuth_deg": azimuth + 180, "zenith_deg": 180 - zenith},
        "distance": distance,
    }


def test_two_lines_at_the_rayleigh_spacing_have_equal_singular_values():
    line = ula(4, spacing_wavelengths=np.sqrt(5000 / 4))
    found = call(
        "link", {"bs_array": line, "ms_array": line, "link": {"line_of_sight": los({"from_wavelengths": 5000})}}
    )
    assert_allclose(np.linalg.svd(to_complex(found["mean"]), compute_uv=False), 2, rtol=2e-3)


def test_a_spherical_line_of_sight_reaches_the_elements_before_the_weights():
    bs, ms, weights = ARRAYS["panel"], ARRAYS["turned line"], np.random.default_rng(1).normal(size=(2, 4, 2)) @ [1, 1j]
    link = {"line_of_sight": los({"from_wavelengths": 5, "spherical_amplitude": True}, 25, 100)}
    found = call("link", {"bs_array": bs, "ms_array": {**ms, "weights": to_block(weights)}, "link": link})
    at_bs, at_ms = fields_of(bs, *np.radians([[100], [25]])), fields_of(ms, *np.radians([[80], [205]]))
    direction, offsets = direct.basis(*np.radians([100, 25]))[0], centred(ms)[:, None] - centred(bs)
    lengths = np.linalg.norm(5 * direction + offsets, axis=2)
    curved = 5 / lengths * np.exp(-2j * np.pi * (lengths - 5 - offsets @ direction))
    assert_allclose(to_complex(found["mean"]), weights @ (curved * (at_ms[0] @ at_bs[0].T)), atol=1e-11)


def test_links_and_rates_take_near_clusters():
    near, array = {**cluster(), "distance": {"from_wavelengths": 3}}, ula(6, pattern=BEAM)
    expected, link = matrix(array, near), {"clusters": [{"departure": near, "arrival": cluster()}]}
    body = {"bs_array": array, "ms_array": ula(1), "link": link}
    assert_allclose(to_complex(call("link", body)["covariance"]), expected, atol=1e-12)
    moving = {**body, "motion": {"max_doppler_hz": 50}, "symbols": 3, "symbol_period_us": 70, "include": ["space"]}
    found = call("time-frequency", moving)
    assert_allclose(found["mean_power"] * to_complex(found["bs"]), expected, atol=1e-12)
    ray = {"k_factor_db": 0, "azimuth_deg": 12}
    with_ray = (expected + matrix(array, {"rays": [{"azimuth_deg": 12}]})) / 2
    users = [{"spectrum": near, "line_of_sight": ray, "snr_db": 9}], [{"matrix": to_block(with_ray), "snr_db": 9}]
    ours, by_hand = (call("rzf-sinr", {"array": array, "users": each})["sum_rate_bits"] for each in users)
    assert ours == pytest.approx(by_hand)
    assert "direct_ray_plane" in codes(call("rzf-sinr", {"array": array, "users": users[0]}))
    linked = [{"sector": 0, "links": [{"sector": 0, **users[0][0]}]}]
    assert "direct_ray_plane" in codes(call("multicell-sinr", {"array": array, "users": linked}))


NEAR = {**cluster(), "distance": {"from_wavelengths": 50}}
MOVING = {"motion": {"max_doppler_hz": 9}}
UNPLACED = {"type": "custom", "fields": [each.block() for each in FIELDS]}


def one(spectrum, array=None, **more):
    return "correlation", {"bs": end(array or ula(4), spectrum, **more)}


def seen(line_of_sight, **more):
    return "link", {"bs_array": ula(9), "ms_array": ula(9), "link": {"line_of_sight": line_of_sight}, **more}


at = partial(dict, cluster())


@pytest.mark.parametrize(
    ("sent", "field", "words"),
    [
        (one(at(distance={"from_wavelengths": 0.89})), "bs.spectrum.distance", "at least 0.9"),
        (
            one({"rays": [{"azimuth_deg": 0, "distance": {"from_m": 0.01, "carrier_ghz": 3}}]}),
            "bs.spectrum.rays.0.distance",
            " m)",
        ),
        (one(at(distance={"from_m": 9})), "bs.spectrum.distance.carrier_ghz", "missing"),
        (one(at(distance={"from_wavelengths": 9, "to_m": 9})), "bs.spectrum.distance.to_m", "cannot go"),
        (
            one(at(distance={"from_wavelengths": 9, "to_wavelengths": 8})),
            "bs.spectrum.distance.to_wavelengths",
            "below",
        ),
        (one({"clusters": [cluster()], "distance": NEAR["distance"]}), "bs.spectrum.distance", "each cluster"),
        (one({**NEAR, "azimuth": {"type": "fourier", "a": [0.3]}}), "bs.spectrum.distance", "Fourier"),
        (one(NEAR, UNPLACED), "bs.spectrum.distance", "positions"),
        (one(NEAR, series_terms=20), "bs.series_terms", "distance"),
        *(
            ((route, {**example_of(route), "spectrum": NEAR}), "spectrum.distance", "leave it out")
            for route in ("scf", "coefficients", "cell", "network")
        ),
        (
            ("channels", {"bs": end(ula(2)), "ms": end(ula(2), NEAR), "paths": 9, "realizations": 1}),
            "ms.spectrum.distance",
            "paths",
        ),
        (
            ("link", {"bs": end(ula(2)), "ms": end(ula(2), NEAR), **MOVING, "lag": {"time_us": 5}}),
            "ms.spectrum.distance",
            "at rest",
        ),
        (seen(los({"from_wavelengths": 50}), **MOVING, lag={"time_us": 5}), "link.line_of_sight.distance", "at rest"),
        (seen(los({"from_wavelengths": 4.7})), "link.line_of_sight.distance", "at least 4.8"),
        (seen(los({"from_wavelengths": 50, "to_wavelengths": 60})), "link.line_of_sight.distance", "one distance"),
        (
            seen({**los({"from_wavelengths": 50}), "arrival": {"azimuth_deg": 180.02}}),
            "link.line_of_sight.arrival",
            "180",
        ),
    ],
)
def test_refusals(sent, field, words):
    name, message = refusal(*sent)
    assert name == field
    assert words in message
