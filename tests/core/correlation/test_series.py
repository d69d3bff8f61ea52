"""Theorem 1, its tables, and Fourier coefficients in and out."""

import re

import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.special import eval_legendre, jv, spherical_jn, wofz

from core.correlation.series.bessel import bessel_table
from core.correlation.series.legendre import legendre_table
from core.numerics.faddeeva import Piece, _faddeeva, fourier_integrals
from harness import random_inputs
from harness.calls import BEAM, NoCache, call, cluster, codes, end, matrix, refusal, solved, to_complex, ula, upa
from tests.support import direct

PAPER = ula(20, pattern=BEAM), cluster(120, 5, 90, 7)


def test_bessel_table():
    x = np.array([0, 1e-9, 0.7, 31.4, 900])
    table = bessel_table(x, NoCache())
    assert_allclose(table, jv(np.arange(len(table))[:, None], x), atol=1e-13)


def test_the_tables_of_lemma_1_rebuild_the_legendre_polynomials():
    table, start, zenith, azimuth = legendre_table(20), 0, 0.83, -2.1
    for n in range(41):
        orders, wave = np.arange(n % 2, n + 1, 2), np.sin if n % 2 else np.cos
        lower = np.zeros((len(orders),) * 2)
        lower[np.tril_indices_from(lower)] = table[start : (start := start + len(orders) * (len(orders) + 1) // 2)]
        found = wave(orders * azimuth) @ (lower + np.tril(lower, -1).T) @ wave(orders * zenith)
        assert found == pytest.approx((2 * n + 1) * eval_legendre(n, np.sin(zenith) * np.sin(azimuth)), abs=1e-12)


@pytest.mark.parametrize(
    "piece", [Piece(-1, 0, 270, 0, 40, 0.1), Piece(0, 2, -8, 0, 40, 0.3), Piece(-0.2, 0.1, 0, 3), Piece(0, 1, -5)]
)
def test_appendix_b_where_exp_times_erf_fails(piece):
    orders = [0, 1, 37, 400]
    with mpmath.workdps(25):
        panels = mpmath.linspace(piece.low, piece.high, 50)
        expected = [
            complex(
                mpmath.quad(lambda t, k=k: mpmath.exp(piece.level(t) + 1j * k * t), panels, method="gauss-legendre")
            )
            for k in orders
        ]
    assert_allclose(fourier_integrals([piece], 401)[0][orders], expected, atol=1e-13 * abs(expected[0]))


@pytest.mark.parametrize("seed", range(20))
def test_the_table_that_a_beams_users_share_is_the_faddeeva_function(seed):
    rng = np.random.default_rng(seed)
    count, height = int(rng.integers(65, 600)), 15 * rng.random() ** (seed % 3)
    step = 45 * rng.random() ** (1 + seed % 2) / count
    expected = wofz(step * np.arange(count) + 1j * (height := min(height, 14.99)))
    assert_allclose(_faddeeva(step, count, height, recurring=True), expected, atol=3e-14 * abs(expected[0]), rtol=0)


@pytest.mark.parametrize(("ports", "terms"), [(20, 60), (100, 200)])
def test_enough_terms_give_the_fast_sum(ports, terms):
    array = ula(ports, pattern={**BEAM, "horizontal_beamwidth_deg": 80})
    result = call("correlation", {"bs": end(array, series_terms=terms)})
    assert_allclose(to_complex(result["bs"]["matrix"]), matrix(array, cluster()), atol=1e-13)
    assert not result["warnings"]


@pytest.mark.parametrize("terms", [1, 4, 15])
def test_few_terms_give_the_plane_wave_expansion_cut_at_twice_that_degree(terms):
    array, spectrum = PAPER
    azimuth, across = direct.rule(spectrum["azimuth"], False, [], 0.2)
    zenith, down = direct.rule(spectrum["zenith"], True, [], 0.2)
    down = down * direct.gain(BEAM, zenith, 0 * zenith)
    expected = sum(
        1j**n
        * (2 * n + 1)
        * spherical_jn(n, np.pi * np.arange(20))
        * (down @ eval_legendre(n, np.outer(np.sin(zenith), np.sin(azimuth))) @ across)
        for n in range(2 * terms + 1)
    )
    r, result = solved(array, spectrum, series_terms=terms)
    assert_allclose(r[:, 0], expected, atol=1e-12)
    assert abs(r - matrix(array, spectrum)).max() <= result["error_estimate"]


def test_the_warning_names_the_fewest_terms_that_are_enough():
    def warnings(terms):
        return call("correlation", {"bs": end(*PAPER, series_terms=terms, normalize=True)})["warnings"]

    needed = int(re.search(r"needs (\d+)", warnings(15)[0]["message"])[1])
    assert warnings(needed - 1)[0]["code"] == "series_truncated"
    assert not warnings(needed)


@pytest.mark.parametrize(
    "given",
    [
        end(upa(2, 2)),
        end(ula(4, axis="z")),
        end(ula(4, pattern={"type": "itu_m2135"})),
        end(ula(4, orientation={"roll_deg": 3})),
        end(ula(4), {"rays": [{"azimuth_deg": 1}]}),
    ],
)
def test_theorem_1_is_refused_where_it_does_not_apply(given):
    assert refusal("correlation", {"bs": {**given, "series_terms": 9}})[0] == "bs.series_terms"


def as_spectrum(spectrum, pattern, count):
    result = call("coefficients", {"spectrum": spectrum, "pattern": pattern, "count": count})
    return {name: result[name] for name in ("azimuth", "zenith")}


@pytest.mark.parametrize("seed", range(20))
def test_coefficients_round_trip(seed):
    rng = np.random.default_rng(seed)
    spectrum, pattern = random_inputs.spectrum(rng), random_inputs.pattern(rng, separable=True)
    spectrum["zenith"]["measure"] = "solid_angle"
    array = ula(8) if seed % 2 else upa(3, 3)
    expected = matrix({**array, "pattern": pattern}, spectrum)
    result = call("correlation", {"bs": end(array, as_spectrum(spectrum, pattern, 70))})
    assert_allclose(to_complex(result["bs"]["matrix"]), expected, atol=1e-10 * expected[0, 0].real + 1e-240)
    assert "coefficients_truncated" not in codes(result)


def test_a_density_has_the_papers_first_coefficients():
    series = as_spectrum(cluster(), None, 2)
    assert (series["azimuth"]["a"][0], series["zenith"]["b"][1]) == pytest.approx((1 / np.pi, 1 / np.pi), abs=1e-14)


@pytest.mark.parametrize(
    ("pattern", "accuracy"), [({**BEAM, "horizontal_beamwidth_deg": 70}, 1e-10), ({"type": "itu_m2135"}, 1e-6)]
)
def test_a_pattern_beside_coefficients_multiplies_them(pattern, accuracy):
    smooth = {**cluster(), "zenith": {"type": "gaussian", "mean_deg": 96, "spread_deg": 9}}
    expected = matrix(ula(6, pattern=pattern), smooth)
    assert_allclose(
        matrix(ula(6, pattern=pattern), as_spectrum(smooth, None, 60)), expected, atol=accuracy * expected[0, 0].real
    )


def test_a_short_list_warns_with_the_order_that_would_do():
    (warning,) = call("correlation", {"bs": end(ula(12), as_spectrum(cluster(), None, 30))})["warnings"]
    assert warning["code"] == "coefficients_truncated"
    count = int(re.search(r"send (\d+)", warning["message"])[1])
    assert not call("correlation", {"bs": end(ula(12), as_spectrum(cluster(), None, count))})["warnings"]


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"spectrum": {**cluster(), "zenith": {"type": "uniform", "measure": "angle"}}}, "spectrum.zenith.measure"),
        ({"spectrum": {**cluster(), "zenith": {"type": "point", "mean_deg": 180}}}, "spectrum.zenith.mean_deg"),
        ({"spectrum": {"clusters": [cluster()]}}, "spectrum"),
        ({"pattern": {"type": "tr38901"}}, "pattern"),
    ],
)
def test_what_has_no_coefficients_is_refused(change, field):
    assert refusal("coefficients", {"spectrum": cluster(), "count": 5, **change})[0] == field
