"""The file routes hold the numbers of the JSON routes, to the bit."""

import io
import json
import re

import numpy as np
import pytest
from scipy.io import loadmat, whosmat

from harness.calls import cluster, end, example_of, to_complex, ula, upa
from service.admission.warnings import Warnings
from service.http.numpy_format import npz_file
from service.routes import OPERATIONS, examples


def download(service, route, body):
    reply = service.post(route, body)
    assert reply.headers["content-disposition"].startswith("attachment")
    return (loadmat if route.endswith("mat") else np.load)(io.BytesIO(reply.content))


def assert_same_bits(found, expected):
    assert (found.dtype, found.shape) == (np.complex128, expected.shape)
    assert (found + 0).tobytes() == (expected + 0).tobytes()  # adding 0 drops the sign of a zero, as `to_complex` does


@pytest.mark.parametrize("form", ["npz", "mat"])
@pytest.mark.parametrize("ports", [1, 300])
def test_both_ends(service, form, ports):
    request = {"bs": end(upa(2, 3, polarization={"slants_deg": [45, -45]})), "ms": end(ula(ports))}
    file, expected = download(service, f"correlation/{form}", request), service.answer("correlation", request)
    for name in ("bs", "ms"):
        assert_same_bits(file[f"R_{name.upper()}"], to_complex(expected[name]["matrix"]))


@pytest.mark.parametrize(
    ("route", "variable", "request_body"),
    [
        ("correlation/batch", "R", {"array": ula(70), "spectra": [cluster(angle) for angle in range(30)]}),
        ("channels", "H", examples.CHANNELS),
        ("channels", "H", {**examples.CHANNELS, "paths": 3, "realizations": 1}),
    ],
)
def test_stacks(service, route, variable, request_body):
    answer = service.answer(route, request_body)
    expected = np.array(
        [to_complex(each) for each in answer.get("channels") or [r["matrix"] for r in answer["results"]]]
    )
    assert_same_bits(download(service, f"{route}/npy", request_body), expected)
    assert_same_bits(download(service, f"{route}/mat", request_body)[variable], expected.transpose(1, 2, 0))


@pytest.mark.parametrize("route", ["correlation", "correlation/npz"])
def test_warnings_are_in_the_header_also_from_the_cache(service, route):
    request = {"bs": end(ula(400), series_terms=120)}
    assert [service.post(route, request).headers["mimocorr-warnings"] for _ in range(2)] == ["series_truncated"] * 2


def test_a_file_has_the_messages_of_its_warnings_in_a_header_also_from_the_cache(service):
    request = {"bs": end(ula(401), series_terms=120), "ms": end(ula(2), {"rays": []})}
    expected = {warning["code"]: warning["message"] for warning in service.answer("correlation", request)["warnings"]}
    assert len(expected) == 2
    for _ in range(2):
        assert json.loads(service.post("correlation/npz", request).headers["mimocorr-messages"]) == expected


def test_a_header_has_a_line_for_each_kind_of_message(service):
    request = {"scenario": {"type": "uma"}, "drop": {"users": 9}, "array": ula(8), "ms_array": ula(8)}
    reply = service.post("scenario/npz", {**request, "factor": {"rank": 1}})
    at_bs, at_ms = json.loads(reply.headers["mimocorr-messages"])["factor_truncated"].splitlines()
    assert ("the fading part of R_BS" in at_bs, "R_MS" in at_ms) == (True, True)


def test_a_bare_rank_and_a_route_without_its_format_are_told_the_cure(service):
    (error,) = service.post("correlation/npz", {"bs": end(ula(2)), "factor": 8}).json()["errors"]
    assert (error["field"], '{"rank": 8}' in error["message"]) == ("factor", True)
    reply = service.post("scenario/channels", {})
    assert (reply.status_code, "add /npz or /mat" in reply.text) == (404, True)


def test_the_messages_in_a_header_stay_short_and_printable():
    warnings = Warnings()
    for code in "abcdefghijklmnopqrstuvwxyz":
        warnings.add(code, "λ\r\nSet-Cookie: \x7f" * 10)
    headers = warnings.headers(with_messages=True)
    assert len(headers["mimocorr-warnings"].split(",")) == 26
    assert re.fullmatch(r"[ -~]{1000,3000}", headers["mimocorr-messages"])
    assert json.loads(headers["mimocorr-messages"])["a"] == warnings.shown[0]["message"]


@pytest.mark.parametrize(
    "route", [name for name, route in OPERATIONS.items() if route.file_name and not name.startswith("coverage")]
)
def test_single_precision_rounds_the_complex_arrays_and_nothing_else(service, route):
    double, single = (download(service, route, {**example_of(route), "precision": p}) for p in ("double", "single"))
    if route.endswith("npy"):
        double, single = {"array": double}, {"array": single}
    names = [name for name in double if not name.startswith("__")]
    assert any(np.iscomplexobj(double[name]) for name in names)
    for name in names:
        expected = double[name].astype(np.complex64) if np.iscomplexobj(double[name]) else double[name]
        np.testing.assert_array_equal(single[name], expected, strict=True)


def test_a_mat_file_in_single_precision_with_an_odd_number_of_entries(service):
    request = {"bs": end(ula(3)), "ms": end(ula(1))}
    file = download(service, "correlation/mat", {**request, "precision": "single"})
    for name, found in service.answer("correlation", request).items():
        if name != "warnings":
            np.testing.assert_allclose(file[f"R_{name.upper()}"], to_complex(found["matrix"]), rtol=1e-7)


def test_a_result_beyond_the_range_of_single_precision_is_refused_or_warned_of(service):
    def link(scale):
        return service.post("link/npz", {"bs_matrix": [[scale]], "ms_matrix": [[scale]], "precision": "single"})

    assert link(1e25).json()["errors"][0]["field"] == "precision"
    assert link(1e-25).headers["mimocorr-warnings"] == "accuracy_reduced"
    tiny_entry = {"bs_matrix": [[1, 1e-60], [1e-60, 1]], "ms_matrix": [[1]], "precision": "single"}
    assert "mimocorr-warnings" not in service.post("link/npz", tiny_entry).headers


def test_an_archive_is_the_one_that_numpy_writes():
    arrays = {"a": np.arange(6.0).reshape(2, 3).T, "b": np.array(2j), "c": np.arange(24).reshape(2, 3, 4)[:, 1:]}
    np.savez(expected := io.BytesIO(), **arrays)
    assert b"".join(npz_file(arrays)) == expected.getvalue()


@pytest.mark.parametrize("route", [route for route in OPERATIONS if route.endswith("/mat")])
def test_every_variable_of_a_mat_file_is_in_double_precision(service, route):
    content = service.post(route, example_of(route)).content
    assert {kind for _, _, kind in whosmat(io.BytesIO(content))} == {"double"}
