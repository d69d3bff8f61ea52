"""Elements, full-sphere patterns and a field for each port, against closed forms and direct integration."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.spatial.transform import Rotation
from scipy.special import sici

from harness.calls import call, cluster, codes, custom, end, matrix, refusal, solved, to_block, to_complex, ula, upa
from tests.support import direct
from tests.support.known_field import KnownField

ISOTROPIC = {"azimuth": {"type": "uniform"}, "zenith": {"type": "uniform"}}
FIELDS = [KnownField(seed) for seed in range(3)]
PLACES = np.array([[0, 0, 0], [0.1, 0.6, -0.2], [-0.4, 0.2, 0.3]])
TURNED = {"bearing_deg": 40, "downtilt_deg": 25, "roll_deg": -15}
SPHERE = {
    "type": "sphere",
    "azimuth_deg": [-170, -100, -20, 0, 45, 130],
    "zenith_deg": [20, 70, 95, 100, 160],
    "samples_dbi": np.random.default_rng(0).uniform(-12, 6, (5, 6)).tolist(),
}


def port_fields(fields, places, orientation, zenith, azimuth):
    angles = [orientation.get(name, 0) for name in TURNED]
    rotation = Rotation.from_euler("ZYX", angles, degrees=True).as_matrix()
    phases = np.exp(2j * np.pi * places @ rotation.T @ direct.basis(zenith, azimuth)[0])
    return np.stack([field(zenith, azimuth, rotation) for field in fields], axis=1) * phases


def integrated(fields, places, orientation, spectrum, cross_polar):
    (zenith, down), (azimuth, across) = (
        direct.rule(spectrum.get(name), name == "zenith", [], 0.5) for name in ("zenith", "azimuth")
    )
    values = port_fields(fields, places, orientation, zenith.repeat(len(azimuth)), np.tile(azimuth, len(zenith)))
    theta, phi = values * np.outer(down, across).ravel() @ values.conj().transpose(0, 2, 1)
    return theta + cross_polar * phi


def test_a_half_wave_dipole_has_its_textbook_gain_and_mutual_resistance():
    array, x = ula(2, spacing_wavelengths=0.7, pattern={"type": "dipole"}), 2 * np.pi * 0.7
    own = np.euler_gamma + np.log(2 * np.pi) - sici(2 * np.pi)[1]
    mutual = 2 * sici(x)[1] - sum(sici(np.hypot(x, np.pi) + side)[1] for side in (np.pi, -np.pi))
    assert_allclose(matrix(array, ISOTROPIC)[0], [1, mutual / own], atol=1e-12)
    assert matrix(array, {"rays": [{"azimuth_deg": 0}]})[0, 0] == pytest.approx(4 / own)


@pytest.mark.parametrize(("m", "n", "mean"), [(0, 0, 1 / 2), (1, 1, 1 / 4), (2, 2, 1 / 6), (0.5, 0.5, 1 / 3)])
@pytest.mark.parametrize("orientation", [{}, TURNED])
def test_a_cosine_element_has_its_textbook_mean(m, n, mean, orientation):
    pattern = {"type": "cosine", "azimuth_exponent": m, "zenith_exponent": n}
    r, found = solved(ula(1, pattern=pattern, orientation=orientation), ISOTROPIC)
    assert abs(r[0, 0] - mean) <= found["error_estimate"] <= (1e-6 if orientation else 1e-10) * mean


@pytest.mark.parametrize("copies", [1, 20])
def test_a_sphere_against_direct_integration(copies):
    array, spectrum = upa(2, 2, pattern=SPHERE, orientation={"bearing_deg": 33}), cluster(20, 3, 92, 15)
    found = call("correlation/batch", {"array": array, "spectra": [spectrum] * copies})["results"][0]
    error = abs(to_complex(found["matrix"]) - direct.correlation(array, spectrum, 0.3)).max()
    assert error <= found["error_estimate"] <= 1e-6 * found["mean_power"]


def test_a_missing_cut_is_flat():
    cut, flat = {"zenith_deg": [60, 95, 120], "vertical_db": [-9, 0, -14]}, {"azimuth_deg": [0], "horizontal_db": [0]}
    one, two = (matrix(ula(3, pattern={"type": "tabulated", **cut, **more}), cluster()) for more in ({}, flat))
    assert_allclose(one, two, atol=1e-12)


@pytest.mark.parametrize("orientation", [{"bearing_deg": -70}, TURNED])
@pytest.mark.parametrize("spectrum", [cluster(30, 2, 70, 30), {"azimuth": cluster()["azimuth"]}])
def test_a_field_for_each_port_against_direct_integration(orientation, spectrum):
    blocks = [FIELDS[0].block(10), FIELDS[1].block(9, -180, closing=True), FIELDS[2].block(10, 3)]
    array = custom(PLACES, fields=blocks, orientation=orientation, polarization={"xpr_db": 6})
    r, found = solved(array, spectrum)
    assert_allclose(r, integrated(FIELDS, PLACES, orientation, spectrum, 10**-0.6), atol=1e-9)
    assert found["error_estimate"] < 1e-6 * found["mean_power"]


def test_one_field_for_all_ports_and_a_round_cluster():
    array, cone = upa(2, 2, orientation=TURNED), {"von_mises_fisher": {"azimuth_deg": 20, "zenith_deg": 60, "kappa": 6}}
    r, found = solved({**array, "fields": [FIELDS[0].block()]}, cone)
    (zenith, down), (azimuth, across) = direct.composite([0, np.pi], 0.5), direct.composite([0, 2 * np.pi], 0.5)
    angles = zenith.repeat(len(azimuth)), np.tile(azimuth, len(zenith))
    weights = np.outer(down * np.sin(zenith), across).ravel()
    weights *= np.exp(6 * direct.basis(*np.radians([60, 20]))[0] @ direct.basis(*angles)[0])
    values = np.hstack(port_fields(FIELDS[:1] * 4, direct.positions(array), TURNED, *angles) * weights**0.5)
    assert_allclose(r, values @ values.conj().T / weights.sum(), atol=1e-8)
    assert found["structure"] == "block_toeplitz"


@pytest.mark.parametrize("spread", [2, 25])
def test_a_rough_field_that_is_rolled_gives_the_same_as_a_spectrum_that_is_not(spread):
    """Noise is not smooth at the array's poles. A round cluster on one of them can be turned with the array."""
    rng, block = np.random.default_rng(1), FIELDS[0].block(30)
    noisy = [{**block, "phi": to_block(to_complex(block["phi"]) + 0.2 * rng.normal(size=(7, 12)))} for _ in range(2)]
    upright, rolled = (
        solved(
            custom(PLACES[:2], fields=noisy, orientation={"roll_deg": roll}),
            {"von_mises_fisher": {"azimuth_deg": -90, "zenith_deg": 3 + roll, "kappa": np.radians(spread) ** -2}},
        )
        for roll in (0, 50)
    )
    assert abs(upright[0] - rolled[0]).max() <= rolled[1]["error_estimate"] <= 1e-6 * rolled[1]["mean_power"]


def test_envelope_correlation_of_ports_at_one_point():
    silent = KnownField(5, efficiency=0)
    array = {"type": "custom", "fields": [each.block() for each in (*FIELDS[:2], silent)]}
    found = call("correlation", {"bs": end(array, ISOTROPIC), "include": ["envelope_correlation"]})
    shared = abs(integrated(FIELDS[:2], np.zeros((2, 3)), {}, ISOTROPIC, 1)[0, 1]) ** 2
    assert_allclose(found["bs"]["envelope_correlation"], [[1, shared, 0], [shared, 1, 0], [0, 0, 0]], atol=1e-9)
    assert not found["warnings"]


def test_the_highest_order_is_split_and_warned_of():
    samples = np.outer([0, 1, 0], [1, -1, 1, -1])
    block = {
        "azimuth_deg": [10, 100, 190, 280],
        "zenith_deg": [0, 90, 180],
        "theta": to_block(samples),
        "phi": to_block(0 * samples),
    }
    found = call("correlation", {"bs": end(ula(1, fields=[block]), {"rays": [{"azimuth_deg": 40, "zenith_deg": 50}]})})
    assert found["bs"]["mean_power"] == pytest.approx((np.sin(np.radians(50)) * np.cos(np.radians(60))) ** 2)
    assert codes(found) == {"pattern_undersampled"}


def test_fields_equal_the_slanted_dipoles_that_they_describe_on_links_and_networks():
    def slanted(angle):
        size = 1.5**0.5 * np.outer(np.sin(np.radians(range(0, 181, 20))), np.ones(6))
        parts = {name: to_block(part(np.radians(angle)) * size) for name, part in (("theta", np.cos), ("phi", np.sin))}
        return {"azimuth_deg": list(range(0, 360, 60)), "zenith_deg": list(range(0, 181, 20)), **parts}

    turned = {"orientation": {"bearing_deg": 10, "downtilt_deg": 8}}
    named = ula(
        2, pattern={"type": "dipole", "length_wavelengths": 0}, polarization={"slants_deg": [30, -50]}, **turned
    )
    given = custom([[0, 0, 0], [0, 0.5, 0]] * 2, fields=[slanted(30)] * 2 + [slanted(-50)] * 2, **turned)
    study = {"spectrum": cluster(0, 9, 90, 5), "hexagonal": {"rings": 0, "site_distance_m": 300}, "drop": {"users": 3}}
    links = [
        call("link", {"bs_array": each, "ms_array": each, "link": {"cdl": {"model": "D"}}}) for each in (named, given)
    ]
    for name in ("mean", "covariance"):
        assert_allclose(*(to_complex(each[name]) for each in links), atol=1e-9)
    assert_allclose(
        *(call("network", {"array": each, **study})["sweep"][0]["rates_bits"] for each in (named, given)), rtol=1e-4
    )
    gains = (call("profiles", end(each))["zenith"]["gain_dbi"] for each in (named, given))
    assert_allclose(*map(max, gains), atol=1e-6)


@pytest.mark.parametrize(
    ("array", "field"),
    [
        (ula(3, fields=[FIELDS[0].block(45)] * 2), "bs.array.fields"),
        (ula(1, fields=[FIELDS[0].block(45)], pattern={"type": "dipole"}), "bs.array.pattern"),
        (ula(1, fields=[FIELDS[0].block(45)], polarization={"slants_deg": [0]}), "bs.array.polarization.slants_deg"),
        (ula(1, polarization={"xpr_db": 3}), "bs.array.polarization.slants_deg"),
        (ula(1, fields=[{**FIELDS[0].block(45), "zenith_deg": [0, 20, 40, 60, 80]}]), "bs.array.fields.0.zenith_deg.1"),
        (ula(1, pattern={**SPHERE, "zenith_deg": [0, 90]}), "bs.array.pattern.samples_dbi"),
        (ula(1, pattern={"type": "tabulated", "azimuth_deg": [0]}), "bs.array.pattern.horizontal_db"),
    ],
)
def test_refusals_name_the_field(array, field):
    assert refusal("correlation", {"bs": end(array)})[0] == field
