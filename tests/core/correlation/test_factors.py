"""Factors F of correlation matrices, against the matrices and their singular values."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from core.numerics.arrays import adjoint
from harness.calls import arrays_of, call, cluster, codes, end, refusal, to_block, to_complex, ula, upa, warnings_of

SLANTS = {"slants_deg": [45, -30]}
PANEL = upa(2, 3, pattern={"type": "tr38901"}, orientation={"downtilt_deg": 8}, polarization=SLANTS)
BEAMS = {**PANEL, "weights": to_block(np.exp(1j * np.arange(60).reshape(5, 12) ** 2) / 12)}
SPECTRA = [cluster(20, 300, 95, 1), {"rays": [{"azimuth_deg": -40}]}, {"rays": []}, cluster(-70)]


@pytest.mark.parametrize("array", [ula(16), PANEL, BEAMS])
@pytest.mark.parametrize("rank", [None, 2, 999])
def test_a_factor_gives_the_nearest_matrix_of_its_rank(array, rank):
    batch = {"array": array, "spectra": SPECTRA}
    r, request = arrays_of("correlation/batch/npy", batch), {**batch, "factor": {"rank": rank}}
    f, results = arrays_of("correlation/batch/npy", request), call("correlation/batch", request)["results"]
    ports = r.shape[1]
    kept = min(rank or ports, ports)
    left, values, right = np.linalg.svd(r)
    assert f.shape == (4, ports, kept)
    assert_allclose(f @ adjoint(f), (left[..., :kept] * values[:, None, :kept]) @ right[:, :kept], atol=1e-12)
    assert_allclose(adjoint(f) @ f, values[:, :kept, None] * np.eye(kept), atol=1e-12)
    assert_array_equal([to_complex(each["factor"]) for each in results], f)
    assert_array_equal(arrays_of("correlation/batch/mat", request)["F"], f.transpose(1, 2, 0))
    shares = [each[:kept].sum() / each.sum() if each.any() else 1 for each in values]
    assert [each["factor_power"] for each in results] == pytest.approx(shares)


@pytest.mark.parametrize("form", ["npz", "mat"])
def test_a_factor_takes_the_place_of_the_matrix_unless_that_is_included(form):
    request = {"bs": end(PANEL), "ms": end(ula(2), normalize=True), "factor": {"rank": 3}}
    found, file = call("correlation", request), arrays_of(f"correlation/{form}", request)
    assert {name for name in file if name[0] != "_"} == {"F_BS", "F_MS"}
    assert "matrix" not in found["bs"]
    assert_array_equal(file["F_BS"], to_complex(found["bs"]["factor"]))
    both = call("correlation", {**request, "include": ["matrix"]})["ms"]
    assert_allclose(file["F_MS"] @ adjoint(file["F_MS"]), to_complex(both["matrix"]), atol=1e-14)


def test_rounding_does_not_turn_the_columns():
    spectra = [cluster(25 + step * 1e-9) for step in range(30)]
    f = arrays_of("correlation/batch/npy", {"array": ula(8), "spectra": spectra, "factor": {"rank": 4}})
    assert np.abs(f - f[0]).max() < 1e-6


@pytest.mark.parametrize("route", ["correlation/batch", "correlation/batch/npy"])
def test_a_factor_that_keeps_under_99_percent_is_warned_of(route):
    def warnings(weaker_power):
        rays = [{"azimuth_deg": 0, "power": 1 - weaker_power}, {"azimuth_deg": 30, "power": weaker_power}]
        spectra = [{"rays": rays[:1]}, {"rays": rays}]  # the two rays are orthogonal on this array
        return warnings_of(route, {"array": ula(4), "spectra": spectra, "factor": {"rank": 1}})

    assert warnings(0.009) == {}
    assert "keeps only 98.90% of the power of R, and 1 of the 2" in warnings(0.011)["factor_truncated"]


def test_negative_eigenvalues_count_as_zero_with_a_warning():
    request = {"bs": end(ula(12), cluster(25, 50), series_terms=8), "factor": {}, "include": ["matrix"]}
    found = call("correlation", request)
    values, vectors = np.linalg.eigh(to_complex(found["bs"]["matrix"]))
    f = to_complex(found["bs"]["factor"])
    assert values[0] < -0.01
    assert_allclose(f @ adjoint(f), (vectors * np.maximum(values, 0)) @ adjoint(vectors), atol=1e-12)
    assert (found["bs"]["factor_power"], "matrix_repaired" in codes(found)) == (1, True)


def test_a_rank_of_zero_is_refused():
    assert refusal("correlation", {"bs": end(ula(2)), "factor": {"rank": 0}})[0] == "factor.rank"


DROP = {"drop": {"users": 12, "radius_m": 80}, "array": PANEL, "ms_array": ula(2), "strongest": 2}
DROP["sectors"] = [{"x_m": 0, "y_m": 0, "downtilt_deg": 3}, {"x_m": 30, "y_m": 0, "bearing_deg": 100}]


@pytest.mark.parametrize("more", [{}, {"small_scale": False}, {"small_scale": False, "indoor_share": 0}])
def test_the_factor_of_a_drop_is_that_of_the_part_that_fades(more):
    request = {**DROP, "scenario": {"type": "umi", "line_of_sight": "always", "indoor_share": 0.5, **more}}
    matrices, factors = arrays_of("scenario/npz", request), arrays_of("scenario/npz", request | {"factor": {}})
    a, bs, ms = factors["direct_BS"][..., None], factors["F_BS"], factors["F_MS"]
    assert list(factors) == ["F_BS", "F_MS", "direct_BS", "loss_db", "sector"]
    assert a.any()
    assert_allclose(bs @ adjoint(bs) + a @ adjoint(a), matrices["R_BS"], atol=1e-12)
    assert_allclose(ms @ adjoint(ms), matrices["R_MS"], atol=1e-12)
    one_column = request | {"factor": {"rank": 2}}
    assert_array_equal(arrays_of("scenario/mat", one_column)["F_BS"], bs[..., :2].transpose(2, 3, 1, 0))
    assert ("factor_truncated" in warnings_of("scenario/npz", one_column)) == (not more)


@pytest.mark.parametrize(
    ("bs", "ms", "warned"),
    [(PANEL, ula(1, polarization=SLANTS), True), (PANEL, ula(2), False), (ula(2), PANEL, False), (PANEL, None, False)],
)
def test_two_polarisations_at_both_ends_of_a_drop_are_warned_of(bs, ms, warned):
    request = {**DROP, "scenario": {"type": "umi"}, "array": bs, "ms_array": ms}
    assert ("/v1/scenario/channels" in warnings_of("scenario/npz", request).get("kronecker_model", "")) == warned
    assert "kronecker_model" not in codes(call("scenario", request))
