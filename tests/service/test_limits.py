"""Past a limit, a refusal names it."""

import json

import pytest

from harness.calls import cluster, end, ula
from harness.servers import Service
from service.routes import examples

LIMITS = {
    "max_body_bytes": 50_000,
    "max_json_containers": 500,
    "max_json_values": 2000,
    "max_list_length": 100,
    "max_spectra": 3,
    "max_users": 2,
    "max_coefficients": 10,
}


@pytest.fixture(scope="module")
def strict():
    with Service(**LIMITS, stall_seconds=1) as running:
        yield running


def assert_past(reply, limit, status=422):
    assert reply.status_code == status
    assert f"over the limit {limit} of" in reply.json()["detail"]


def test_the_limits_are_shown(strict):
    assert LIMITS.items() <= strict.http.get("/v1/limits").json().items()


@pytest.mark.parametrize("chunked", [False, True])
def test_body_size(strict, chunked):
    body = json.dumps(examples.SCF).encode().ljust(50_000)
    assert strict.http.post("/v1/scf", content=iter([body]) if chunked else body).status_code == 200
    assert_past(
        strict.http.post("/v1/scf", content=iter([body, b" "]) if chunked else body + b" "), "max_body_bytes", 413
    )


@pytest.mark.parametrize(
    ("route", "body", "limit"),
    [
        ("scf", json.loads("[" * 40 + "]" * 40), "max_nesting"),
        ("scf", [{}] * 501, "max_json_containers"),
        ("scf", [0] * 2001, "max_json_values"),
        ("scf", {**examples.SCF, "distances_wavelengths": [0] * 101}, "max_list_length"),
        ("scf", {**examples.SCF, "distances_wavelengths": [-1e6]}, "max_aperture_wavelengths"),
        ("correlation/batch", {"array": ula(2), "spectra": [cluster()] * 4}, "max_spectra"),
        ("rzf-sinr", examples.RZF, "max_users"),
        ("cell", examples.CELL, "max_users"),
        ("coefficients", examples.COEFFICIENTS, "max_coefficients"),
    ],
)
def test_sizes(strict, route, body, limit):
    assert_past(strict.post(route, body), limit)


def test_brackets_in_text_are_not_structure(strict):
    assert strict.post("scf", {'\\"' + "[" * 600: 1}).json()["type"].endswith(":invalid")


def test_a_body_that_stops_arriving_is_given_up(strict):
    with strict.open("scf", {}) as connection:
        connection.recv(4096)
        connection.sendall(b"POST /v1/scf HTTP/1.1\r\nHost: x\r\nContent-Length: 9\r\n\r\n{")
        assert b"HTTP/1.1 408" in connection.makefile("rb").read()


@pytest.mark.parametrize(
    ("route", "body", "limit"),
    [
        ("correlation/batch/npy", {"array": ula(1024), "spectra": [cluster()] * 100}, "max_response_bytes"),
        ("channels", {**examples.CHANNELS, "realizations": 2**31 - 1}, "max_response_bytes"),
        ("channels", {**examples.CHANNELS, "paths": 2**31 - 1}, "max_work_seconds"),
        (
            "mutual-information",
            {**examples.MUTUAL_INFORMATION, "monte_carlo": {"realizations": 10**8}},
            "max_work_seconds",
        ),
        ("correlation", {"bs": end({"type": "uca", "elements": 1000, "radius_wavelengths": 900})}, "max_work_seconds"),
        (
            "rzf-sinr",
            {"array": {"type": "uca", "elements": 512, "radius_wavelengths": 1}, "users": examples.RZF["users"] * 50},
            "max_memory_bytes",
        ),
        ("cell", {**examples.CELL, "downtilts_deg": [1] * 50_000}, "max_work_seconds"),
    ],
)
def test_sizes_that_multiply(service, route, body, limit):
    assert_past(reply := service.post(route, body), limit)
    assert "split" in reply.json()["detail"] or "fewer" in reply.json()["detail"]


def test_a_body_too_long_for_the_quick_parser_gives_the_same_answer(service):
    padded = json.dumps(examples.SCF).ljust(9 * 2**20)
    assert service.http.post("/v1/scf", content=padded).json() == service.answer("scf", examples.SCF)
