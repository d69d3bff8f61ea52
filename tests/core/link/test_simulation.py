"""Random channels, and the formulas against them."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.special import exp1

from harness.calls import BEAM, call, cluster, end, matrix, refusal, to_complex, ula, upa

FOURIER = {"azimuth": {"type": "fourier", "a": [0.6, 0.1], "b": [0, 0.27]}}
SPECTRA = {
    "cluster": cluster(40, 8, 100, 10),
    "plane wave": {"azimuth": {"type": "point", "mean_deg": 25}},
    "mixture": {
        "clusters": [
            {"power": 3, **cluster(50, 20)},
            {"azimuth": {"type": "cosine", "exponent": 2}, "zenith": {"type": "uniform"}},
        ]
    },
    "table": {"azimuth": {"type": "tabulated", "angles_deg": [-20, 30, 80], "power": [0, 1, 3]}},
    "rays": {"rays": [{"azimuth_deg": 20, "power": 3}, {"azimuth_deg": -50, "zenith_deg": 100}]},
    "cone": {"von_mises_fisher": {"azimuth_deg": 35, "zenith_deg": 110, "kappa": 6}},
    "cdl": {"cdl": {"model": "D", "side": "departure", "azimuth_mean_deg": 30}},
    "fourier": FOURIER,
}


@pytest.mark.parametrize("paths", [None, 6])
@pytest.mark.parametrize("name", SPECTRA)
def test_channels_have_the_kronecker_covariance(name, paths):
    pattern = {"type": "parabolic", "horizontal_beamwidth_deg": 120, "vertical_beamwidth_deg": 60, "gain_dbi": 3}
    bs = end(upa(2, 2, pattern=pattern, orientation={"bearing_deg": 15, "downtilt_deg": 10}), SPECTRA[name])
    ms = end(ula(2, pattern=BEAM), cluster(-35, 20), normalize=True)
    result = call("channels", {"bs": bs, "ms": ms, "realizations": 12_000, "paths": paths, "seed": 5})
    draws = np.array([to_complex(channel).ravel() for channel in result["channels"]])
    expected = np.kron(matrix(**ms), matrix(**bs))
    assert abs(expected.imag).max() > 0.2 * expected[0, 0].real
    assert_allclose(draws.T @ draws.conj() / len(draws), expected, atol=0.045 * expected[0, 0].real)


def test_a_seed_fixes_the_draws():
    def draws(seed):
        return call("channels", {"bs": end(ula(3)), "ms": end(ula(2)), "realizations": 2, "seed": seed})["channels"]

    assert draws(-(2**63)) == draws(-(2**63)) != draws(2**63 - 1)


def test_one_antenna_each_gives_the_rayleigh_capacity():
    request = {
        "bs_matrix": {"real": 1},
        "ms_matrix": {"real": 1},
        "snr_db": 10,
        "monte_carlo": {"realizations": 300_000},
    }
    found = call("mutual-information", request)["points"][0]["monte_carlo"]
    assert found["mean_bits"] == pytest.approx(
        np.exp(0.1) * exp1(0.1) / np.log(2), abs=4 * found["standard_error_bits"]
    )


@pytest.mark.parametrize("allocation", ["equal", "waterfilling"])
@pytest.mark.parametrize(("paths", "tolerance"), [(None, 0.01), (400, 0.03)])
def test_mutual_information_agrees_with_simulation(allocation, paths, tolerance):
    link = {"bs": end(ula(12), cluster(40, 15)), "ms": end(ula(8), cluster(-20, 3)), "snr_db": [-5, 10]}
    request = {**link, "power_allocation": allocation, "monte_carlo": {"realizations": 1500, "paths": paths}}
    for point in call("mutual-information", request)["points"]:
        assert point["monte_carlo"]["mean_bits"] == pytest.approx(point["mean_bits"], rel=tolerance)
        assert point["monte_carlo"]["std_bits"] == pytest.approx(point["std_bits"], rel=0.12)


@pytest.mark.parametrize(
    ("bs", "field", "word"),
    [
        ({"bs_matrix": {"real": 1}}, "monte_carlo.paths", "matrix"),
        ({"bs": end(ula(2, polarization={"slants_deg": [0]}))}, "monte_carlo.paths", "polarisation"),
        ({"bs": end(ula(2), {"azimuth": {"type": "fourier", "a": [0.3, 0.2]}})}, "bs.spectrum", "negative"),
    ],
)
def test_what_cannot_be_sampled_is_refused(bs, field, word):
    found, message = refusal("mutual-information", {**bs, "ms": end(ula(2)), "snr_db": 0, "monte_carlo": {"paths": 3}})
    assert (found, word in message) == (field, True)
