"""The deterministic equivalent of the RZF SINR."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from harness.calls import BEAM, call, cluster, codes, custom, matrix, refusal, to_block, ula, upa
from service.http.problems import Refusal
from tests.support import textbook

CROSSED = {"slants_deg": [10, 70], "xpr_db": 7}


def random_users(count, seed=0):
    rng = np.random.default_rng(seed)
    return [
        {
            "spectrum": cluster(rng.uniform(-60, 60), rng.uniform(3, 30), rng.uniform(85, 105)),
            "snr_db": rng.uniform(0, 20),
            "power": rng.uniform(0.3, 2),
            "csi_error": rng.uniform(0, 0.5),
        }
        for _ in range(count)
    ]


def sinrs(request):
    return np.array([user["sinr"] for user in call("rzf-sinr", request)["users"]])


@pytest.mark.parametrize("count", [1, 5, 20])
@pytest.mark.parametrize(
    "array",
    [
        ula(12, pattern=BEAM),
        upa(3, 4),
        upa(2, 3, polarization=CROSSED, orientation={"roll_deg": 20, "downtilt_deg": 9}),
        ula(6, polarization=CROSSED),
        {"type": "uca", "elements": 12, "radius_wavelengths": 1},
        custom([[0, y, 0] for y in (0, 0.5, 2, 3, 1.5)]),
    ],
)
def test_against_the_dense_iteration(array, count):
    users = random_users(count)
    matrices = [matrix(array, user["spectrum"]) for user in users]
    thetas = [10 ** (user["snr_db"] / 10) * r for user, r in zip(users, matrices, strict=True)]
    expected = textbook.rzf_sinr(
        thetas, count / len(thetas[0]), *([user[name] for user in users] for name in ("power", "csi_error"))
    )
    assert_allclose(sinrs({"array": array, "users": users}), expected, rtol=1e-7)
    users[0] = {**users[0], "spectrum": None, "matrix": to_block(matrices[0])}
    assert_allclose(sinrs({"array": array, "users": users}), expected, rtol=1e-7)


@pytest.mark.parametrize("seed", range(40))
def test_extremes_are_right_to_1e_6_or_refused(seed):
    rng = np.random.default_rng(seed)
    count, width = int(rng.choice([1, 2, 4, 6])), float(rng.choice([0, 0.03, 1]))
    phases = rng.uniform(-3, 3, count if seed % 2 else 1) * np.ones(count)
    snr_db, zeta = float(rng.choice([-60, 10, 50, 90])), float(rng.choice([1e-9, 1e-4, 1, 1e9]))
    users = [
        {"matrix": to_block(textbook.precise_gaussian(4, phase, width, 0).astype(complex)), "snr_db": snr_db}
        for phase in phases.tolist()
    ]
    try:
        found = sinrs({"users": users, "regularization": zeta})
    except Refusal as refused:
        found = refused.errors[0][0]
    if isinstance(found, str):
        assert (found, width < 1, 10 ** (snr_db / 10) / zeta >= 1e9) == ("regularization", True, True)
    else:
        thetas = [textbook.precise_gaussian(4, phase, width, snr_db) for phase in phases.tolist()]
        assert_allclose(found, textbook.rzf_sinr(thetas, zeta, precise=True), rtol=1e-6)


@pytest.mark.parametrize(("snr_db", "zeta"), [(40, 0.25), (85, 0.25), (20, 1e-6)])
def test_users_who_share_one_plane_wave(snr_db, zeta):
    users = [{"spectrum": {"azimuth": {"type": "point", "mean_deg": 30}}, "snr_db": snr_db}] * 3
    expected = textbook.rzf_sinr([textbook.precise_gaussian(8, np.pi / 2, 0, snr_db)] * 3, zeta, precise=True)
    assert_allclose(sinrs({"array": ula(8), "users": users, "regularization": zeta}), expected, rtol=1e-6)
    hopeless = {"array": ula(8), "users": [{**users[0], "snr_db": 90}] * 3, "regularization": 1e-9}
    assert refusal("rzf-sinr", hopeless)[0] == "regularization"


def test_zero_forcing_limit():
    users = [{"matrix": to_block(np.eye(16)), "snr_db": 10}] * 6
    assert_allclose(sinrs({"users": users, "regularization": 1e-9}), 10 * (16 - 6) / 6, rtol=1e-7)


def test_no_signal_has_no_decibels():
    users = random_users(4)
    users[0]["power"], users[1]["csi_error"], users[2] = 0, 1, {"matrix": to_block(np.zeros((8, 8))), "snr_db": 0}
    result = call("rzf-sinr", {"array": ula(8), "users": users})
    assert [("sinr_db" in user, user["sinr"] > 0) for user in result["users"]] == [(False, False)] * 3 + [(True, True)]
    assert codes(result) - {"equivalent_biased"} == {"small_system"}


def test_the_best_regularisation_of_like_users_with_perfect_csi():
    """It is K / N for K - 1 ≈ K interferers; with exactly K - 1, noise counts for K / (K - 1) as much."""
    users = [{"matrix": to_block(np.eye(16)), "snr_db": 10}] * 12
    assert call("rzf-sinr", {"users": users, "optimize_regularization": True})["regularization"] == pytest.approx(
        12 / 16 * 12 / 11, rel=1e-3
    )


def test_no_regularisation_beats_the_optimised_one():
    request = {"array": ula(16), "users": random_users(10)}
    best = call("rzf-sinr", {**request, "optimize_regularization": True})
    others = [*np.logspace(-6, 6, 25), 0.99 * best["regularization"], 1.01 * best["regularization"]]
    assert all(
        call("rzf-sinr", {**request, "regularization": zeta})["sum_rate_bits"] < best["sum_rate_bits"]
        for zeta in others
    )


def test_coefficients_that_are_no_density_are_refused():
    users = [{"spectrum": {"azimuth": {"type": "fourier", "a": [0.3, 0], "b": [0, 3]}}, "snr_db": 0}]
    field, message = refusal("rzf-sinr", {"array": ula(8), "users": users})
    assert (field, "semidefinite" in message) == ("users.0.spectrum", True)


@pytest.mark.parametrize("csi_error", [0, 0.3])
def test_rzf_agrees_with_simulation(csi_error):
    users = [
        {"spectrum": cluster(a, 4), "snr_db": 12 + a / 10, "power": 1 + a / 100, "csi_error": csi_error}
        for a in range(-55, 60, 5)
    ]
    result = call("rzf-sinr", {"array": ula(64), "users": users, "monte_carlo": {"realizations": 600}})["users"]
    assert_allclose(
        [user["monte_carlo"]["rate_bits"] for user in result], [user["rate_bits"] for user in result], rtol=0.04
    )
