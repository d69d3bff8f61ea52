"""One sector's effective gains, by formula and from draws, and a precoder that has no formula."""

import re
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

from core.numerics.sampling import FixedDraws
from core.system import beamforming
from core.system.evaluate.equivalent import SectorEquivalent
from core.system.evaluate.sampled_gains import sampled_powers
from harness import brute_force, random_inputs
from harness.calls import call
from tests.support.small_network import serving_sector


def traces(left, right):
    return np.einsum("kst,its->ki", left, right)


def test_the_gains_of_maximum_ratio_are_the_closed_form():
    sector, thetas = serving_sector(pilot_gain=2.0)
    phis = sector.estimation.roots @ sector.estimation.roots.conj().mT
    powers = traces(thetas, phis).real
    powers[1, 0] += abs(np.trace(thetas[1] @ np.linalg.solve(sector.estimation.pilots.covariances[0], thetas[0]))) ** 2
    gains = SectorEquivalent(sector).gains()
    scale = gains.beam_power[0] / phis[0].trace().real  # the lengths of the vectors are free
    assert_allclose(abs(gains.mean_gain) ** 2 / scale, phis.trace(axis1=1, axis2=2).real ** 2)
    assert_allclose(gains.gain_variance / scale, powers[[0, 2], [0, 1]])
    powers[[0, 2], [0, 1]] = 0
    assert_allclose(gains.interference @ np.eye(2) / scale, powers)


@pytest.mark.parametrize("strong", [[1], []])
def test_drawn_gains_of_maximum_ratio_approach_the_formula_also_for_a_weak_link(strong):
    sector, _ = serving_sector(pilot_gain=2.0)
    expected = SectorEquivalent(sector).gains().downlink_powers(sector)
    drawn = sampled_powers(sector, np.array(strong, int), FixedDraws(64_000, 0), None).powers
    for name in ("amplitude", "gain_uncertainty", "interference"):
        assert_allclose(getattr(drawn, name), getattr(expected, name), rtol=0.03)


@pytest.fixture(scope="module")
def recipe():
    manual = (Path(__file__).parents[4] / "docs/contributing.md").read_text()
    exec(re.search(r"```py\n([^`]*class EqualGain.*?)```", manual, re.DOTALL)[1], names := {"__name__": "recipe"})
    return names


def test_the_toy_precoder_of_the_manual_runs_as_printed_and_is_simulated(recipe):
    assert 0 < recipe["rates"].achieved.standard_error <= 0.05


def test_the_toy_precoder_against_a_plain_simulation(recipe, monkeypatch):
    body = {**random_inputs.network(np.random.default_rng(7), 3, 2, 6, 12, 0.5), "pilot_gain_db": 0}
    expected = brute_force.network_powers(body, 30_000, beamformer=lambda estimates: estimates / abs(estimates))
    monkeypatch.setitem(beamforming.BEAMFORMERS, "rzf", lambda regularization: recipe["EqualGain"]())
    users = call("multicell-sinr", {**body, "simulate": {"standard_error_bits": 0.01}})["users"]
    assert_allclose([user["rate_bits"] for user in users], brute_force.hardening_bits(expected), atol=0.03)


class FirstUserOnly:
    known_users = "own"

    def vectors(self, estimates, processor):
        return estimates * (np.arange(estimates.shape[2]) == 0)


def test_a_precoder_may_leave_users_out_and_is_not_refused_for_the_regularization_of_rzf(monkeypatch):
    monkeypatch.setitem(beamforming.BEAMFORMERS, "rzf", lambda regularization: FirstUserOnly())
    user = {"sector": 0, "links": [{"sector": 0, "matrix": {"real": [[1, 1], [1, 1]]}, "snr_db": 110}]}
    users = call("multicell-sinr", {"users": [user] * 3, "simulate": {"standard_error_bits": 0.01}})["users"]
    # Along one Rayleigh path, maximum ratio has as much gain uncertainty as signal.
    assert_allclose([user["rate_bits"] for user in users], [1, 0, 0], atol=0.03)
