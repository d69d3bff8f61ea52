"""The service as a caller meets it on a socket: formats, keys, logs, metrics and the command."""

import json
import socket
import subprocess
import sys

import httpx
import psutil
import pytest

from harness.servers import ROOT, Service, clean_environment, eventually
from service.routes import examples
from service.server import blas_threads

BODY = json.dumps(examples.SCF)


@pytest.mark.parametrize(
    "headers",
    [
        {},
        {"Content-Type": "application/x-www-form-urlencoded"},
        {"Accept": "application/problem+json"},
        {"Connection": "Upgrade, HTTP2-Settings", "Upgrade": "h2c", "HTTP2-Settings": "AAMAAABk"},
    ],
)
def test_headers_do_not_change_the_answer(service, headers):
    assert service.http.post("/v1/scf", content=BODY, headers=headers).json() == service.answer("scf", examples.SCF)


@pytest.mark.parametrize(
    ("method", "path", "body", "status", "field"),
    [
        ("POST", "/v1/scf", b'{"a": ', 400, "body"),
        ("POST", "/v1/scf", b"", 400, "body"),
        ("POST", "/v1/scf", b"\xff\xfe\0", 400, "body"),
        ("POST", "/v1/scf", b"[1]", 422, "body"),
        ("POST", "/v1/scf", b'{"\\ud800{field}": 1}', 422, "\\ud800{field}"),
        ("POST", "/v1/scf", BODY.replace("0.5", "1e999"), 422, "distances_wavelengths.1"),
        ("POST", "/v1/scf", BODY.replace("0.5", "9" * 5000), 422, "distances_wavelengths.1"),
        ("POST", "/v1/scf?axis=z", BODY, 422, "query"),
        ("GET", "/v1/scf", b"", 405, "method"),
        ("POST", "/v1/scf/", BODY, 404, "path"),
    ],
    ids=lambda value: str(value)[:16],
)
def test_every_refusal_is_a_problem_document(service, method, path, body, status, field):
    reply = service.http.request(method, path, content=body)
    assert (reply.status_code, reply.headers["content-type"]) == (status, "application/problem+json")
    assert (reply.json()["status"], reply.json()["errors"][0]["field"]) == (status, field)


def test_one_log_line_a_request_in_which_text_stays_text(service):
    reply = service.http.get('/%0A{"message":"forged"}', headers={"X-Request-ID": "job-7"})
    assert reply.headers["x-request-id"] == "job-7"
    (line,) = eventually(lambda: [line for line in service.log() if line.get("request_id") == "job-7"])
    assert (line["path"], line["status"]) == ('/\n{"message":"forged"}', 404)
    assert service.http.get("/healthz", headers={"X-Request-ID": 'a "b"'}).headers["x-request-id"].isalnum()


def test_it_listens_on_loopback_alone(service):
    listening = [each for each in psutil.Process(service.process.pid).net_connections() if each.status == "LISTEN"]
    assert {each.laddr.ip for each in listening} == {"127.0.0.1"}


def test_the_head_of_an_answer_never_arrives_without_its_body(service):
    with socket.create_connection(("127.0.0.1", service.port)) as connection:
        for _ in range(50):
            connection.sendall(b"GET /healthz HTTP/1.1\r\nHost: x\r\n\r\n")
            assert connection.recv(4096).endswith(b"}")
        connection.sendall(b"POST /v1/scf HTTP/1.1\r\nHost: x\r\nContent-Length: 2\r\nExpect: 100-continue\r\n\r\n")
        assert connection.recv(4096).startswith(b"HTTP/1.1 100")
    assert service.http.head("/healthz").status_code == 200


def test_keys_guard_v1_alone():
    with Service(api_keys="first-secret, second-secret") as service:

        def status(path, authorization=b""):
            return service.http.get(path, headers={"Authorization": authorization}).status_code

        assert [status("/v1/limits", key) for key in (b"Bearer first-secret", b"bearer second-secret")] == [200, 200]
        assert {
            status("/v1/limits", key)
            for key in (b"", b"Bearer", b"Bearer first", b"Basic first-secret", b"Bearer \xe9")
        } == {401}
        assert service.post("scf", examples.SCF).headers["www-authenticate"] == "Bearer"
        assert {status(path) for path in ("/healthz", "/readyz", "/metrics", "/", "/docs")} == {200}
        assert "secret" not in service.log_path.read_text()


def test_metrics_add_up_over_workers_and_forget_the_jobs_of_dead_ones():
    with Service(workers=2) as service:
        eventually(lambda: service.log_path.read_text().count("startup complete") == 2)
        for index in range(40):  # each on a new connection, which either worker may take
            httpx.post(f"{service.url}/v1/scf", content=BODY if index % 4 else "{}", trust_env=False)
        eventually(lambda: service.metric("request_seconds_count", route="/v1/scf") == 40)
        assert service.metric("requests_total", route="/v1/scf", status="200") == 30
        assert service.metric("refusals_total", kind="invalid") == 10
        assert service.metric("cache_lookups_total", tier="memory", content="table") == 30
        with service.open(
            "mutual-information", {**examples.MUTUAL_INFORMATION, "monte_carlo": {"realizations": 10**6}}
        ):
            eventually(lambda: service.metric("jobs") == 1)
            for worker in psutil.Process(service.process.pid).children():
                if "spawn_main" in " ".join(worker.cmdline()):
                    worker.kill()
            eventually(lambda: service.log_path.read_text().count("startup complete") == 4)
        assert httpx.get(f"{service.url}/metrics", trust_env=False).text.count('lane="large"} 0.0') == 1
        service.process.terminate()
        service.process.wait(60)
        assert not list(ROOT.joinpath(service.scratch.name).iterdir())


def test_blas_threads_times_workers_stay_within_the_cores():
    cores = blas_threads(10**6, 1)
    assert cores <= psutil.cpu_count()
    assert [blas_threads(10**6, cores), blas_threads(10**6, 2 * cores), blas_threads(1, 1)] == [1, 1, 1]


@pytest.mark.parametrize(
    ("name", "value"), [("MAX_PORTS", "many"), ("API_KEYS", " , "), ("REDIS_URL", "http://:hunter2@127.0.0.1")]
)
def test_a_bad_setting_stops_the_command_with_its_name(name, value):
    environment = clean_environment(**{f"MIMOCORR_{name}": value})
    command = [sys.executable, "-m", "service", "serve", "--port", "0"]
    ended = subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True, timeout=120, check=False)
    assert (ended.returncode, ended.stderr.split(":")[0]) == (2, f"MIMOCORR_{name}")
    assert "hunter2" not in ended.stderr


@pytest.mark.parametrize(
    "path", ["/", "/docs", "/explorer/main.js", "/explorer/plotly.min.js", "/static-offline-docs/swagger-ui.css"]
)
def test_a_browser_must_ask_before_it_reuses_a_file_and_gets_it_again_only_if_it_has_changed(service, path):
    first = service.http.get(path)
    current, outdated = (
        service.http.get(path, headers={"if-none-match": tag}) for tag in (first.headers["etag"], '"0"')
    )
    assert [reply.headers["cache-control"] for reply in (first, current)] == ["no-cache"] * 2
    assert (current.status_code, current.content) == (304, b"")
    assert (outdated.status_code, outdated.content) == (200, first.content)
