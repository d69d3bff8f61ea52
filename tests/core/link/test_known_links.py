"""Links that are all, or partly, a known matrix."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from harness.calls import call, cluster, codes, end, refusal, to_block, to_complex, ula, upa
from tests.support import direct

SITE = upa(2, 2, pattern={"type": "tr38901"}, orientation={"downtilt_deg": 9}, polarization={"slants_deg": [45, -30]})
HANDSET = ula(2, orientation={"roll_deg": 20}, polarization={"slants_deg": [0, 90]})
LOS = {"departure": {"azimuth_deg": 15, "zenith_deg": 96}, "arrival": {"azimuth_deg": 200, "zenith_deg": 84}}
ALONE = {"bs_array": SITE, "ms_array": HANDSET, "link": {"line_of_sight": LOS}}
PAIR = {"departure": cluster(), "arrival": cluster()}
MEAN = np.random.default_rng(1).normal(size=(2, 4, 2)) @ [1, 1j]
FADINGS = [
    {"preset": {"level": "medium", "bs_ports": 4, "ms_ports": 2, "cross_polarized": True}},
    {"bs": end(ula(4), normalize=True), "ms_matrix": to_block(np.array([[1, 0.3j], [-0.3j, 2]]))},
    {"bs": end(ula(2, polarization={"slants_deg": [45, -45]})), "ms": end({**HANDSET, "elements": 1})},
]


def bits(channels, snr_db):
    gains = np.linalg.svd(channels, compute_uv=False) ** 2 / channels.shape[-1]
    return np.log2(1 + 10 ** (snr_db / 10) * gains).sum(axis=-1)


def test_a_line_of_sight_alone_is_the_whole_channel():
    bs = direct.port_fields(SITE, *np.radians([[96], [15]]))
    ms = direct.port_fields(HANDSET, *np.radians([[84], [200]]))
    expected, found = ms[0] @ bs[0].T - ms[1] @ bs[1].T, call("link", {**ALONE, "include": ["covariance", "terms"]})
    assert_allclose(to_complex(found["mean"]), expected, atol=1e-12)
    assert (found["terms"], to_complex(found["covariance"]).any()) == ([], False)
    assert_allclose(to_complex(call("channels", {**ALONE, "realizations": 2})["channels"][1]), expected, atol=1e-12)
    rates = call("mutual-information", {**ALONE, "snr_db": [-30, 10, 90], "outage_probabilities": [0.01]})
    for point in rates["points"]:
        assert [point["mean_bits"], *point["outage_bits"]] == pytest.approx([bits(expected, point["snr_db"])] * 2)
        assert point["std_bits"] == 0
    assert codes(rates) == set()
    scaled = call("link", {**ALONE, "link": {"line_of_sight": LOS, "normalize": True}})
    assert_allclose(to_complex(scaled["mean"]), expected / np.sqrt(np.mean(abs(expected) ** 2)), atol=1e-12)


def test_water_filling_on_a_known_channel():
    known = {"bs_matrix": to_block(np.eye(4)), "ms_matrix": to_block(np.zeros((2, 2))), "mean_matrix": to_block(MEAN)}
    found = call("mutual-information", {**known, "snr_db": [3], "power_allocation": "waterfilling"})["points"][0]
    gains, shares = 10**0.3 * np.linalg.svd(MEAN, compute_uv=False) ** 2, np.linspace(0, 1, 100_001)
    assert found["mean_bits"] == pytest.approx(np.log2((1 + gains[0] * shares) * (1 + gains[1] * (1 - shares))).max())
    assert found["std_bits"] == 0


@pytest.mark.parametrize("fading", FADINGS)
def test_a_mean_matrix_is_added_as_it_is(fading):
    link, rng = {**fading, "mean_matrix": to_block(MEAN)}, np.random.default_rng(2)
    found, covariance = call("link", link), to_complex(call("link", fading)["covariance"])
    assert_allclose(to_complex(found["mean"]), MEAN, rtol=0)
    assert_allclose(to_complex(found["covariance"]), covariance, rtol=0)
    values, vectors = np.linalg.eigh(covariance)
    stacked = rng.normal(size=(20_000, 8, 2)) @ [1, 1j] @ (vectors * np.sqrt(abs(values) / 2)).T
    rates = bits(MEAN + stacked.reshape(-1, 4, 2).mT, 10)
    point = call("mutual-information", {**link, "snr_db": [10], "monte_carlo": {"realizations": 20_000}})["points"][0]
    assert point["monte_carlo"]["mean_bits"] == pytest.approx(rates.mean(), abs=0.04)
    assert point["mean_bits"] == pytest.approx(rates.mean(), abs=0.1)


@pytest.mark.parametrize(
    ("body", "field"),
    [
        ({**ALONE, "link": {"line_of_sight": {**LOS, "k_factor_db": 3}}}, "link.line_of_sight.k_factor_db"),
        ({**ALONE, "link": {"line_of_sight": LOS, "clusters": [PAIR]}}, "link.line_of_sight.k_factor_db"),
        ({**ALONE, "mean_matrix": to_block(MEAN)}, "mean_matrix"),
        ({**FADINGS[0], "mean_matrix": to_block(MEAN.T)}, "mean_matrix"),
        ({"bs": end(ula(4)), "ms": end(ula(2)), "mean_matrix": to_block(MEAN), "paths": 3}, "paths"),
    ],
)
def test_refusals(body, field):
    assert refusal("channels", {**body, "realizations": 1})[0] == field
