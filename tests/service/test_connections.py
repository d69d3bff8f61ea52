"""Callers that stall or close early, shutdown, and a machine that is set up in an unhelpful way."""

import json
import re
import shutil
import socket
import sys
import urllib.error
import urllib.request
from pathlib import Path

import httpx
import psutil
import pytest

from harness.calls import cluster, ula
from harness.servers import ROOT, Service, eventually
from service.routes import examples
from service.settings import Settings

ENDLESS = {**examples.MUTUAL_INFORMATION, "monte_carlo": {"realizations": 2_000_000_000}}


def connected(service, connection):
    port = connection.getsockname()[1]
    return any(each.raddr and each.raddr.port == port for each in psutil.Process(service.process.pid).net_connections())


@pytest.fixture(scope="module")
def impatient():
    with Service(stall_seconds=1, api_keys="key", max_body_bytes=100_000) as running:
        yield running


def test_a_caller_that_stops_reading_is_disconnected_and_does_not_hold_up_shutdown():
    large = {"array": ula(256), "spectra": [cluster()] * 40}
    with Service(stall_seconds=1) as service:
        with service.open("correlation/batch/npy", large) as idle:
            assert idle.recv(12) == b"HTTP/1.1 200"
            eventually(lambda: not connected(service, idle))
        with service.open("correlation/batch/npy", large) as idle:
            assert idle.recv(12) == b"HTTP/1.1 200"
            service.process.terminate()
            service.process.wait(60)


@pytest.mark.parametrize("before", [b"", b"GET /healthz HTTP/1.1\r\nHost: x\r\n\r\n"])
def test_headers_that_never_end_are_given_up(impatient, before):
    def dropped():
        try:
            connection.sendall(b"x")
        except OSError:
            return True

    with socket.create_connection(("127.0.0.1", impatient.port)) as connection:
        connection.sendall(before + b"GET /healthz HTTP/1.1\r\nX-Slow: ")
        eventually(dropped)


def test_an_idle_connection_outlives_the_stall_time(impatient):
    with socket.create_connection(("127.0.0.1", impatient.port)) as idle:
        idle.sendall(b"GET /healthz HTTP/1.1\r\nHost: x\r\n\r\n")
        assert idle.recv(4096).startswith(b"HTTP/1.1 200")
        with socket.create_connection(("127.0.0.1", impatient.port), timeout=60) as stalled:
            stalled.sendall(b"GET")
            eventually(lambda: connected(impatient, stalled))
            eventually(lambda: not connected(impatient, stalled))
        idle.sendall(b"GET /healthz HTTP/1.1\r\nHost: x\r\n\r\n")
        assert idle.recv(4096).startswith(b"HTTP/1.1 200")


@pytest.mark.parametrize(("key", "path", "status"), [("wrong", "scf", 401), ("key", "scf", 413), ("key", "none", 404)])
def test_a_client_that_closes_after_one_request_gets_its_refusal(impatient, key, path, status):
    request = urllib.request.Request(
        f"{impatient.url}/v1/{path}", bytes(20_000_000), {"Authorization": f"Bearer {key}"}
    )
    with pytest.raises(urllib.error.HTTPError) as refused:
        urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request, timeout=60)
    assert json.load(refused.value)["status"] == status


@pytest.mark.parametrize("workers", [1, 2])
def test_while_work_drains_new_connections_are_refused(workers):
    def refused():
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", service.port)) != 0

    with Service(workers, max_work_seconds=1e6) as service:
        with service.open("mutual-information", ENDLESS):
            eventually(lambda: service.metric("jobs", lane="large") == 1)
            service.process.terminate()
            eventually(refused)
            assert service.process.poll() is None
        service.process.wait(60)


def test_shutdown_ends_work_that_outlasts_its_time_and_fits_the_deployments():
    with Service(max_work_seconds=1e6, shutdown_seconds=1) as service, service.open("mutual-information", ENDLESS):
        eventually(lambda: service.metric("jobs", lane="large") == 1)
        service.process.terminate()
        service.process.wait(60)
    minutes = re.search(r"stop_grace_period: (\d+)m", (ROOT / "docker-compose.yml").read_text())[1]
    seconds = re.search(r"GracePeriodSeconds: (\d+)", (ROOT / "deploy/kubernetes/mimocorr.yaml").read_text())[1]
    assert Settings().shutdown_seconds + 10 < min(60 * int(minutes), int(seconds))


def test_every_log_line_is_json():
    with Service(workers=2, no_such_setting=1) as service:
        service.http.post("/v1/patterns/msi", content=b"x", headers={"Content-Type": "multipart/form-data; boundary=b"})
        service.http.get("/healthz", headers={"Connection": "Upgrade", "Upgrade": "h2c"})
        with socket.create_connection(("127.0.0.1", service.port)) as connection:
            connection.sendall(b"nonsense\r\n\r\n")
            assert connection.recv(4096).startswith(b"HTTP/1.1 400")
        service.process.terminate()
        service.process.wait(60)
        messages = [json.loads(line)["message"] for line in service.log_path.read_text().splitlines()]
    assert any("NO_SUCH_SETTING" in message for message in messages)
    assert not any("upgrade" in message for message in messages)


def test_metrics_and_new_workers_survive_the_loss_of_their_folder():
    def counted():
        httpx.post(f"{service.url}/v1/scf", json=examples.SCF, trust_env=False).raise_for_status()
        text = httpx.get(f"{service.url}/metrics", trust_env=False).raise_for_status().text
        return 'mimocorr_requests_total{route="/v1/scf"' in text

    with Service(workers=2) as service:
        eventually(lambda: service.log_path.read_text().count("startup complete") == 2)
        (folder,) = Path(service.scratch.name).iterdir()
        shutil.rmtree(folder)
        eventually(counted)
        shutil.rmtree(folder)
        for worker in psutil.Process(service.process.pid).children():
            if "spawn_main" in " ".join(worker.cmdline()):
                worker.kill()
        eventually(lambda: service.log_path.read_text().count("startup complete") == 4)
        eventually(counted)


def test_scripts_are_served_as_scripts_whatever_the_system_says():
    start = "import mimetypes; mimetypes.add_type('text/plain', '.js'); from service.cli import app; app()"
    with Service(command=[sys.executable, "-c", start, "serve"]) as service:
        for path in ("/explorer/main.js", "/static-offline-docs/swagger-ui-bundle.js"):
            assert service.http.get(path).headers["content-type"].startswith("text/javascript")
