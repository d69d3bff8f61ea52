"""Draws in single precision, against the same draws in double precision."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

from core.numerics.sampling import single_precision_variates
from core.system.evaluate import simulation
from harness import random_inputs
from harness.calls import call


def test_the_variates_are_complex_normal_or_uniform_phases_and_a_longer_run_begins_with_a_shorter_one():
    is_gaussian = np.array([True, True, False])
    variates = single_precision_variates(np.random.default_rng(0), 20_000, is_gaussian)
    for part in (variates[:, 0].real, variates[:, 1].imag):
        assert stats.kstest(part * np.sqrt(2), "norm").pvalue > 0.01
    assert stats.kstest(np.angle(variates[:, 2]), "uniform", (-np.pi, 2 * np.pi)).pvalue > 0.01
    assert_allclose(abs(variates[:, 2]), 1, rtol=1e-6)
    assert_allclose(variates.T @ variates.conj() / 20_000, np.eye(3), atol=0.03)
    assert_allclose(variates.T @ variates / 20_000, 0, atol=0.03)
    rng = np.random.default_rng(0)
    assert_array_equal(
        np.vstack([single_precision_variates(rng, draws, is_gaussian) for draws in (7, 10)]), variates[:17]
    )


def with_snr_raised(body, decibels):
    users = [
        {**user, "links": [{**each, "snr_db": each["snr_db"] + decibels} for each in user["links"]]}
        for user in body["users"]
    ]
    return {**body, "users": users}


@pytest.mark.parametrize(
    ("decibels", "more", "stays_single"),
    [
        (0, {"pilot_gain_db": 0}, True),
        (20, {}, True),
        (70, {"pilot_gain_db": 20}, None),
        (-150, {}, False),
    ],
)
def test_single_precision_moves_no_rate_by_a_tenth_of_its_standard_error(decibels, more, stays_single, monkeypatch):
    network = random_inputs.network(np.random.default_rng(5), sectors=2, each=2, ports=6, spread=4, los_share=0.5)
    request = {**with_snr_raised(network, decibels), **more, "simulate": {"standard_error_bits": 1}}
    sampled_powers, run_sectors = simulation.sampled_powers, simulation.NetworkSimulation._run_sectors
    kept_single, runs = [], []

    def compared(self, draws, seed):
        received, variances = run_sectors(self, draws, seed)
        kept_single.extend(each.rounding is not None for each in self._latest.values())
        with monkeypatch.context() as patch:
            patch.setattr(simulation, "sampled_powers", lambda *arguments: sampled_powers(*arguments[:4]))
            in_double, _ = run_sectors(self, draws, seed)
        runs.append(
            abs(np.log1p(received.sinr) - np.log1p(in_double.sinr)) / np.log(2) / np.sqrt(variances.sum(axis=0))
        )
        return received, variances

    monkeypatch.setattr(simulation.NetworkSimulation, "_run_sectors", compared)
    call("multicell-sinr", request)
    assert np.max(runs) < 0.1
    assert stays_single is None or set(kept_single) == {stays_single}


def test_a_rate_that_hardly_varies_is_drawn_again_in_double_precision():
    link = {"sector": 0, "snr_db": 30, "spectrum": {"rays": [{"azimuth_deg": 5}]}}
    link["line_of_sight"] = {"k_factor_db": 150, "azimuth_deg": 20, "zenith_deg": 90}
    request = {"array": {"type": "ula", "elements": 4}, "users": [{"sector": 0, "links": [link]}], "simulate": {}}
    (user,) = call("multicell-sinr", request)["users"]
    assert user["sinr"] == pytest.approx(4000, rel=3e-9)
