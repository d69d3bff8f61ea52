"""What every correlation matrix satisfies, over seeded random input."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from harness import random_inputs
from harness.calls import BEAM, call, cluster, custom, end, matrix, to_complex, ula, upa

EVERYTHING = ["matrix", "first_column", "eigenvalues", "positions"]


@pytest.mark.parametrize("seed", range(40))
def test_hermitian_semidefinite_and_bounded_by_its_diagonal(seed):
    rng = np.random.default_rng(100 + seed)
    request = {
        "bs": end(random_inputs.array(rng, separable=seed % 2), random_inputs.spectrum(rng)),
        "include": EVERYTHING,
    }
    result = call("correlation", request)["bs"]
    r, error = to_complex(result["matrix"]), result["error_estimate"]
    assert_array_equal(r, r.conj().T)
    assert_array_equal(to_complex(result["first_column"]), r[:, 0])
    assert_allclose(result["eigenvalues"], np.linalg.eigvalsh(r)[::-1], atol=error)
    assert result["eigenvalues"][-1] >= -error
    assert abs(r).max() <= r.diagonal().real.max() + error
    assert r.trace().real / result["ports"] == pytest.approx(result["mean_power"], rel=1e-10)
    assert error <= max(1e-6 * result["mean_power"], 1e-240)


@pytest.mark.parametrize(
    "array",
    [
        ula(1024),
        ula(7, axis="z", spacing_wavelengths=0.37),
        upa(3, 5, vertical_spacing_wavelengths=0.7),
        upa(4, 1),
        {"type": "uca", "elements": 9, "radius_wavelengths": 1.3},
    ],
)
def test_positions_sent_back_as_custom_give_the_same_matrix(array):
    first = call("correlation", {"bs": end({**array, "pattern": BEAM}), "include": ["positions", "first_column"]})["bs"]
    listed = {"type": "custom", "positions_wavelengths": first["positions_wavelengths"], "pattern": BEAM}
    second = call("correlation", {"bs": end(listed), "include": ["first_column"]})["bs"]
    assert_allclose(to_complex(second["first_column"]), to_complex(first["first_column"]), atol=1e-11)


@pytest.mark.parametrize("axes", [(0, 1), (1, 2), (0, 2)])
def test_a_thinned_shuffled_grid_agrees_with_the_same_positions_off_any_grid(axes):
    positions = np.zeros((6, 3))
    positions[:, axes] = [[1, 0.6], [0, 0], [1.5, 1.2], [0.5, 1.2], [1, 0.6], [0, 0.6]]
    off_grid = matrix(custom([*positions, [0.123, 0.456, 0.789]], pattern=BEAM), cluster())
    assert_allclose(matrix(custom(positions, pattern=BEAM), cluster()), off_grid[:6, :6], atol=1e-12)


@pytest.mark.parametrize(
    "array", [ula(40, pattern=BEAM), upa(3, 4), {"type": "uca", "elements": 5, "radius_wavelengths": 1}]
)
def test_a_batch_is_its_spectra_one_by_one(array):
    rng = np.random.default_rng(7)
    spectra = [random_inputs.spectrum(rng) for _ in range(300)]
    spectra[1:3] = {"clusters": spectra[5:9]}, {"cdl": {"model": "E", "side": "arrival"}}
    results = call("correlation/batch", {"array": array, "spectra": spectra, "include": ["first_column"]})["results"]
    for index in [0, 1, 2, 3, 150, 255, 256, 299]:
        expected = matrix(array, spectra[index])[:, 0]
        assert abs(to_complex(results[index]["first_column"]) - expected).max() <= results[index]["error_estimate"]


def test_a_mixture_of_more_clusters_than_one_batch_is_their_mean():
    spectra = [cluster(azimuth) for azimuth in range(600)]
    results = call("correlation/batch", {"array": ula(4), "spectra": spectra})["results"]
    assert_allclose(
        matrix(ula(4), {"clusters": spectra}), np.mean([to_complex(r["matrix"]) for r in results], axis=0), atol=1e-13
    )


def test_normalising_scales_the_trace_and_keeps_the_mean_power():
    array = upa(2, 2, pattern=BEAM, polarization={"slants_deg": [0, 90], "xpr_db": 6})
    raw, scaled = (call("correlation", {"bs": end(array, normalize=flag)})["bs"] for flag in (False, True))
    assert_allclose(to_complex(scaled["matrix"]) * raw["mean_power"], to_complex(raw["matrix"]), rtol=1e-14)
    assert to_complex(scaled["matrix"]).trace() == pytest.approx(8)
    assert scaled["mean_power"] == raw["mean_power"]


@pytest.mark.parametrize(
    "spectrum",
    [
        cluster(-40, 30, 100, 4),
        {"rays": [{"azimuth_deg": -40, "zenith_deg": 100}]},
        {"von_mises_fisher": {"azimuth_deg": -40, "zenith_deg": 100, "kappa": 500}},
    ],
)
def test_profiles_peak_where_spectrum_and_pattern_point(spectrum):
    array = ula(2, pattern={"type": "itu_m2135", "downtilt_deg": 5}, orientation={"bearing_deg": 70})
    result = call("profiles", end(array, spectrum))
    for name, source, beam in (("azimuth", -40, 70), ("zenith", 100, 95)):
        angles, share, gain = (np.array(result[name][field]) for field in ("angles_deg", "power_share", "gain_dbi"))
        assert (angles[share.argmax()], angles[gain.argmax()]) == (source, beam)
        assert (share.sum(), gain.max(), gain.min()) == pytest.approx((1, 17, -3), abs=1e-4)


@pytest.mark.parametrize(
    "pattern", [{"type": "parabolic", "vertical_beamwidth_deg": 15, "downtilt_deg": 5}, {"type": "dipole"}]
)
@pytest.mark.parametrize(("bearing", "tilt"), [(0, 10), (-120.4, 10.3), (180, -7.6)])
def test_profiles_cut_a_tilted_omnidirectional_pattern_through_its_front(pattern, bearing, tilt):
    array = ula(2, pattern=pattern, orientation={"bearing_deg": bearing, "downtilt_deg": tilt})
    cut = call("profiles", end(array))["zenith"]
    upright = call("profiles", end(ula(2, pattern=pattern)))["zenith"]
    moved = np.interp(np.arange(60, 121) - tilt, upright["angles_deg"], upright["gain_dbi"])
    assert np.argmax(cut["gain_dbi"]) == round(90 + tilt + pattern.get("downtilt_deg", 0))
    np.testing.assert_allclose(cut["gain_dbi"][60:121], moved, atol=0.02)
