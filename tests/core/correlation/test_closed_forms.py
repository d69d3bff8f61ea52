"""Correlations that have a formula."""

import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.special import iv, j0

from harness.calls import BEAM, call, cluster, custom, matrix, solved, to_complex, ula, upa
from tests.support import direct

POSITIONS = np.random.default_rng(0).uniform(-1.5, 1.5, (7, 3))
LAGS = POSITIONS[:, None] - POSITIONS


def test_the_papers_base_station():
    r = matrix(ula(20, pattern=BEAM), cluster(120, 5, 90, 7))
    assert_allclose([r[0, 0], r[1, 0]], [0.6110828, -0.3914558 + 0.2686865j], atol=1e-7)


def test_isotropic_scattering_gives_sinc():
    r = matrix(custom(POSITIONS), {"azimuth": {"type": "uniform"}, "zenith": {"type": "uniform"}})
    assert_allclose(r, np.sinc(2 * np.linalg.norm(LAGS, axis=2)), atol=1e-13)


def test_a_ring_of_scatterers_gives_j0_over_1024_ports():
    r, result = solved(ula(1024), {"azimuth": {"type": "uniform"}})
    assert abs(r[:, 0] - j0(np.pi * np.arange(1024))).max() <= result["error_estimate"] < 1e-10


def test_a_plane_wave_from_the_left_advances_the_phase():
    assert_allclose(matrix(ula(2), {"azimuth": {"type": "point", "mean_deg": 30}}), [[1, -1j], [1j, 1]], atol=1e-14)


def test_von_mises_in_the_plane_gives_a_bessel_ratio_at_distances_of_either_sign():
    distances, kappa, mean = np.array([-7.3, 0, 0.01, 2.2, -2.2, 31]), 8, np.radians(37)
    request = {"spectrum": {"azimuth": cluster(37, kappa)["azimuth"]}, "distances_wavelengths": distances.tolist()}
    x = 2 * np.pi * distances
    expected = iv(0, np.sqrt(kappa**2 - x**2 + 2j * kappa * x * np.sin(mean))) / iv(0, kappa)
    assert_allclose(to_complex(call("scf", request)["correlation"]), expected, atol=1e-13)


@pytest.mark.parametrize("kappa", [0, 0.3, 40, 1e4, 1e8])
@pytest.mark.parametrize("zenith", [0, 1, 63, 180])
def test_von_mises_fisher_gives_sinh_z_over_z(kappa, zenith):
    r, result = solved(
        custom(POSITIONS), {"von_mises_fisher": {"azimuth_deg": -140, "zenith_deg": zenith, "kappa": kappa}}
    )
    with mpmath.workdps(40):
        theta, phi = mpmath.radians(zenith), mpmath.radians(-140)
        mean = [mpmath.sin(theta) * mpmath.cos(phi), mpmath.sin(theta) * mpmath.sin(phi), mpmath.cos(theta)]
        z = [
            mpmath.sqrt(sum((kappa * m + 2j * mpmath.pi * d) ** 2 for m, d in zip(mean, lag, strict=True)))
            for lag in LAGS[:, 0].tolist()
        ]
        expected = [complex(mpmath.sinc(1j * each) / mpmath.sinc(1j * mpmath.mpf(kappa))) for each in z]
    assert abs(r[:, 0] - expected).max() <= result["error_estimate"] < 1e-6


@pytest.mark.parametrize(("azimuth", "gain_dbi"), [(0, 8), (32.5, 5), (180, -22)])
def test_the_3gpp_element_has_its_tabled_gains(azimuth, gain_dbi):
    r = matrix(ula(1, pattern={"type": "tr38901"}), {"azimuth": {"type": "point", "mean_deg": azimuth}})
    assert 10 * np.log10(r[0, 0].real) == pytest.approx(gain_dbi, abs=1e-10)


def test_the_3gpp_calibration_subarray_peaks_at_its_tilt():
    port = ula(1, pattern={"type": "tr38901", "subarray_elements": 10, "downtilt_deg": 12})
    r = matrix(port, {"rays": [{"azimuth_deg": 0, "zenith_deg": 102}]})
    assert 10 * np.log10(r[0, 0].real) == pytest.approx(17.591, abs=1e-3)


def test_the_field_turns_by_psi():
    turned = {"bearing_deg": 30, "downtilt_deg": 10, "roll_deg": 5}
    array = ula(1, orientation=turned, polarization={"slants_deg": [0, 90], "xpr_db": 300})
    r = matrix(array, {"rays": [{"azimuth_deg": 60, "zenith_deg": 100}]})
    assert np.degrees(np.arctan2(-r[0, 1].real, r[0, 0].real)) == pytest.approx(9.34181, abs=1e-5)


def test_positions_say_which_port_is_which():
    array = upa(
        2, 3, vertical_spacing_wavelengths=0.8, orientation={"bearing_deg": 90}, polarization={"slants_deg": [0, 90]}
    )
    result = call("correlation", {"bs": {"array": array, "spectrum": cluster()}, "include": ["positions"]})["bs"]
    _, y, z = direct.positions(array).T
    found = [[p[axis] for axis in "xyz"] for p in result["positions_wavelengths"]]
    assert_allclose(found, np.tile(np.column_stack([-y, 0 * y, z]), (2, 1)), atol=1e-15)
