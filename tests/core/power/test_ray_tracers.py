"""Rays as a ray tracer gives them: powers in dB and with path loss, metres, blocked users, and rays on a pole."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from harness.calls import call, cluster, codes, custom, end, matrix, refusal, solved, to_complex, ula, upa
from tests.support import direct

PANEL = upa(2, 3, pattern={"type": "tr38901"})
AZIMUTH, ZENITH, POWER_DB = [10.0, -35, 140], [95.0, 80, 101], np.array([-101.0, -108.5, -120])
RAYS = [{"azimuth_deg": a, "zenith_deg": z, "power_db": p} for a, z, p in zip(AZIMUTH, ZENITH, POWER_DB, strict=True)]
BLOCKED = [{"rays": []}, {"rays": [{"azimuth_deg": 3, "power": 0}]}, {"clusters": [{**cluster(), "power": 0}]}]


@pytest.mark.parametrize("absolute", [False, True])
def test_powers_in_decibels(absolute):
    power = 10 ** (POWER_DB / 10)
    expected = direct.from_rays(
        PANEL, np.radians(ZENITH), np.radians(AZIMUTH), power / (1 if absolute else power.sum())
    )
    found, result = solved(PANEL, {"rays": RAYS, "absolute_power": absolute})
    assert abs(found - expected).max() <= result["error_estimate"] <= 1e-10 * result["mean_power"]


def test_clusters_keep_their_power_in_matrices_and_in_paths():
    spectrum = {
        "clusters": [{**cluster(10), "power_db": -30}, {**cluster(-50), "power": 0.003}],
        "absolute_power": True,
    }
    expected = 0.001 * matrix(ula(3), cluster(10)) + 0.003 * matrix(ula(3), cluster(-50))
    assert_allclose(matrix(ula(3), spectrum), expected, atol=1e-15)
    draws = call("channels", {"bs": end(ula(3), spectrum), "ms": end(ula(1)), "realizations": 4000, "paths": 4})
    assert np.mean([abs(to_complex(each)) ** 2 for each in draws["channels"]]) == pytest.approx(0.004, rel=0.06)


@pytest.mark.parametrize(
    ("spectrum", "field"),
    [
        ({"rays": [{**RAYS[0], "power": 1}]}, "rays.0.power_db"),
        ({**cluster(), "absolute_power": True}, "absolute_power"),
        ({"rays": [{"azimuth_deg": 0, "power_db": 400}], "absolute_power": True}, "rays"),
        ({"clusters": []}, "azimuth"),
    ],
)
def test_refusals(spectrum, field):
    assert refusal("correlation", {"bs": end(PANEL, spectrum)})[0] == f"bs.spectrum.{field}"


def test_positions_in_metres():
    wavelengths = np.array([[0, 0, 0], [0.1, 0.6, -0.2], [0.7, -0.3, 0.4]])
    metres = custom(wavelengths * 299_792_458 / 28e9)["positions_wavelengths"]
    array = {"type": "custom", "positions_m": metres}
    assert_allclose(matrix({**array, "carrier_ghz": 28}, cluster()), matrix(custom(wavelengths), cluster()), atol=1e-13)
    assert refusal("correlation", {"bs": end(array)})[0] == "bs.array.carrier_ghz"
    cell = {"array": {**array, "carrier_ghz": 28}, "spectrum": cluster(), "users": [{"x_m": 90, "y_m": 0}]}
    assert "carrier_differs" in codes(call("cell", cell))


@pytest.mark.parametrize("blocked", BLOCKED)
def test_a_blocked_user_is_zero_on_every_route_and_harms_no_other(blocked):
    batch = call("correlation/batch", {"array": PANEL, "spectra": [cluster(), blocked], "normalize": True})
    assert [to_complex(each["matrix"]).trace() for each in batch["results"]] == pytest.approx([6, 0])
    assert [(each["code"], "spectra.1" in each["message"]) for each in batch["warnings"]] == [("no_power", True)]

    users = [{"spectrum": spectrum, "snr_db": 10} for spectrum in (cluster(0), cluster(40), blocked)]
    request = {"array": ula(16), "regularization": 0.1, "normalize": True, "monte_carlo": {"realizations": 4000}}
    without, found = (call("rzf-sinr", {**request, "users": users[:count]})["users"] for count in (2, 3))
    assert [user["sinr"] for user in found] == pytest.approx([*(user["sinr"] for user in without), 0])
    simulated = [user["monte_carlo"]["rate_bits"] for user in [*without, *found]]
    assert simulated[2:] == pytest.approx([*simulated[:2], 0], abs=0.05)
    alone = {"array": ula(4), "users": users[2:], "optimize_regularization": True, "monte_carlo": {"realizations": 2}}
    assert call("rzf-sinr", alone)["sum_rate_bits"] == 0

    link = {"bs": end(ula(4), blocked, normalize=True), "ms": end(ula(2)), "snr_db": 10}
    for more in ({"monte_carlo": {"paths": 3}}, {"monte_carlo": {}, "power_allocation": "waterfilling"}):
        (point,) = call("mutual-information", {**link, **more})["points"]
        assert point["mean_bits"] == point["monte_carlo"]["mean_bits"] == 0
    assert call("scf", {"spectrum": blocked, "distances_wavelengths": 1})["correlation"]["real"] == [0]


def test_an_empty_list_of_rays_beside_another_form_is_only_unset():
    assert solved(ula(2), {**cluster(), "rays": []})[1]["mean_power"] == pytest.approx(1)


def test_radians_in_fields_of_degrees_get_a_warning():
    def warned(rays):
        return codes(call("correlation", {"bs": end(ula(2), {"rays": rays})}))

    radians = [
        {"azimuth_deg": np.radians(a), "zenith_deg": np.radians(z)} for a, z in zip(AZIMUTH, ZENITH, strict=True)
    ]
    assert warned(radians) == {"angles_look_like_radians"}
    assert warned(radians[:2]) == warned([*radians, {"azimuth_deg": 1}]) == warned(RAYS) == set()


@pytest.mark.parametrize("bearing", [0, 30, 168.283])
@pytest.mark.parametrize(("downtilt", "roll"), [(90, 0), (25, 40), (0, 0)])
@pytest.mark.parametrize("pole", [1, -1])
def test_a_ray_on_the_arrays_pole_has_azimuth_zero_in_its_frame(bearing, downtilt, roll, pole):
    array = ula(
        2,
        pattern={"type": "parabolic", "horizontal_beamwidth_deg": 90},
        orientation={"bearing_deg": bearing, "downtilt_deg": downtilt, "roll_deg": roll},
        polarization={"slants_deg": [20, -65], "xpr_db": 10},
    )
    turn = direct.Rotation.from_euler("ZYX", [bearing, downtilt, roll], degrees=True).as_matrix()
    x, y, z = pole * turn[:, 2]
    zenith, azimuth = np.arctan2(np.hypot(x, y), z), np.arctan2(y, x) if downtilt else 1.0
    ray, along_theta, along_phi = direct.basis(zenith, azimuth)
    slants = np.radians([20, -65])[:, None]
    fields = np.cos(slants) * pole * turn[:, 0] + np.sin(slants) * turn[:, 1]
    steering = np.exp(2j * np.pi * direct.positions(array) @ turn.T @ ray)
    ports = [np.kron(fields @ axis, steering) for axis in (along_theta, along_phi * 0.1**0.5)]
    expected = sum(np.outer(each, each.conj()) for each in ports)
    zenith, azimuth = np.degrees([zenith, azimuth])
    point = {"azimuth": {"type": "point", "mean_deg": azimuth}, "zenith": {"type": "point", "mean_deg": zenith}}
    for spectrum in ({"rays": [{"azimuth_deg": azimuth, "zenith_deg": zenith}]}, point):
        assert_allclose(matrix(array, spectrum), expected, atol=1e-10)
