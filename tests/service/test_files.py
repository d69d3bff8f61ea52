"""The file routes hold the numbers of the JSON routes, to the bit."""

import io

import numpy as np
import pytest
from scipy.io import loadmat, whosmat

from harness.calls import cluster, end, example_of, to_complex, ula, upa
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


@pytest.mark.parametrize("route", [route for route in OPERATIONS if route.endswith("/mat")])
def test_every_variable_of_a_mat_file_is_in_double_precision(service, route):
    content = service.post(route, example_of(route)).content
    assert {kind for _, _, kind in whosmat(io.BytesIO(content))} == {"double"}
