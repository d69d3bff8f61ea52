"""The deterministic equivalent of the mutual information."""

import numpy as np
import pytest
from scipy.optimize import minimize

from harness.calls import BEAM, call, cluster, codes, end, matrix, refusal, to_block, ula
from tests.support import textbook

POINT = {"azimuth": {"type": "point", "mean_deg": 20}}


def with_eigenvalues(values, seed=0):
    rng = np.random.default_rng(seed)
    basis = np.linalg.qr(rng.normal(size=(len(values),) * 2) + 1j * rng.normal(size=(len(values),) * 2))[0]
    return to_block(basis * values @ basis.conj().T)


def information(b, m, snr_db, **more):
    request = {"bs_matrix": with_eigenvalues(b), "ms_matrix": with_eigenvalues(m, 1), "snr_db": snr_db, **more}
    return call("mutual-information", request)["points"][0]


@pytest.mark.parametrize("snr_db", [-60, 3, 90])
@pytest.mark.parametrize(
    ("b", "m"), [([3, 1, 0.2], [2, 1, 0.5]), ([4, 0, 0, 0], [1, 1]), ([1], [5, 1, 0.1, 0]), ([1] * 8, [1] * 8)]
)
def test_against_high_precision(b, m, snr_db):
    point = information(b, m, snr_db)
    assert (point["mean_bits"], point["std_bits"]) == pytest.approx(textbook.mutual_information(b, m, snr_db), rel=1e-9)
    assert point["nats_per_bs_port"] == pytest.approx(point["mean_bits"] * np.log(2) / len(b))
    load = 10 ** (snr_db / 10) * point["kappa_bar"]
    assert point["kappa"] == pytest.approx(sum(x / (1 + load * x) for x in m) / len(b), rel=1e-9)


def test_a_plane_wave_at_90_db_has_rank_one():
    request = {"bs": end(ula(256), POINT), "ms_matrix": to_block(np.eye(64)), "snr_db": 90}
    expected = textbook.mutual_information([256] + [0] * 255, [1] * 64, 90)[0]
    assert call("mutual-information", request)["points"][0]["mean_bits"] == pytest.approx(expected, rel=1e-9)


def test_an_snr_that_would_amplify_rounding_is_refused():
    narrow = end(ula(32), {"azimuth": {"type": "gaussian", "spread_deg": 2}})
    field, message = refusal("mutual-information", {"bs": narrow, "ms": end(ula(32)), "snr_db": [90, 180]})
    assert (field, "double precision" in message) == ("snr_db.1", True)


def test_outage_is_a_gaussian_quantile_and_never_negative():
    point = information([1], [1], 0, outage_probabilities=[0.5, 0.8413447460685429, 1e-9])
    assert point["outage_bits"] == pytest.approx([point["mean_bits"], point["mean_bits"] + point["std_bits"], 0])


def test_a_zero_matrix_carries_nothing():
    assert information([0, 0], [1, 1], 20)["mean_bits"] == 0


@pytest.mark.parametrize("snr_db", [-60, -3, 12])
def test_water_filling_is_the_best_allocation(snr_db):
    b, m = np.array([1.7, 0.3]), [2, 1, 0.4]
    scale = information(b, m, snr_db)["mean_bits"]
    best = minimize(
        lambda q: -information(b * [q[0], 2 - q[0]], m, snr_db)["mean_bits"] / scale, [1.2], bounds=[(0, 2)], tol=1e-12
    )
    assert information(b, m, snr_db, power_allocation="waterfilling")["mean_bits"] == pytest.approx(
        -best.fun * scale, rel=1e-8
    )


@pytest.mark.parametrize("gain_dbi", [-15, 0, 17])
def test_a_printed_matrix_is_repaired_with_a_warning(gain_dbi):
    r = matrix(ula(32, pattern={**BEAM, "gain_dbi": gain_dbi}), cluster(kappa=200))
    exact, printed = (
        call("mutual-information", {"bs_matrix": to_block(each), "ms_matrix": {"real": 1}, "snr_db": 0})
        for each in (r, r.round(4))
    )
    assert (codes(exact), codes(printed)) == (set(), {"matrix_repaired"})
    assert printed["points"][0]["mean_bits"] == pytest.approx(exact["points"][0]["mean_bits"], rel=1e-2)


@pytest.mark.parametrize("scale", [1e-12, 1e-4, 1, 1e9])
@pytest.mark.parametrize(
    ("bad", "word"), [([[1, 2], [2, 1]], "semidefinite"), ([[1, 0.5j], [0.5j, 1]], "Hermitian"), ([[1, 0]], "square")]
)
def test_other_matrices_are_refused_at_any_scale(bad, word, scale):
    field, message = refusal(
        "mutual-information", {"bs_matrix": {"real": 1}, "ms_matrix": to_block(scale * np.array(bad)), "snr_db": 0}
    )
    assert (field, word in message) == ("ms_matrix", True)


def test_the_papers_15_terms_are_repaired_and_flagged():
    bs = end(ula(20, pattern=BEAM), cluster(120, 5, 90, 7), series_terms=15)
    assert codes(call("mutual-information", {"bs": bs, "ms": end(ula(4)), "snr_db": 0})) == {
        "series_truncated",
        "matrix_repaired",
    }
