"""The Python client behind what may stand before a service: a proxy, a login page, a limiter, an old version."""

import json
import signal
import subprocess
import sys
import threading
import time
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace

import pytest
from numpy.testing import assert_allclose

from harness.calls import cluster, end, matrix, ula
from harness.servers import clean_environment, eventually
from mimocorr import Client, Refusal

NOON = "Mon, 03 Mar 2025 12:00:00 GMT"


@contextmanager
def gateway(service, intercept):
    """The URL of a server that passes a request on, unless `intercept(path, body)` gives status, headers and body."""

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            body = self.rfile.read(int(self.headers.get("content-length", 0)))
            if (answer := intercept(self.path, body)) is None:
                reply = service.http.request(self.command, self.path, content=body)
                answer = reply.status_code, {"content-type": reply.headers["content-type"]}, reply.content
            self.send_response_only(answer[0])
            for header in answer[1].items():
                self.send_header(*header)
            self.end_headers()
            self.wfile.write(answer[2])

        do_GET = do_POST

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}"
        finally:
            server.shutdown()


@pytest.mark.parametrize(
    ("headers", "seconds"),
    [
        ({"retry-after": "0"}, 1),
        ({"retry-after": "7"}, 7),
        ({"retry-after": "soon"}, 1),
        ({"retry-after": "Mon, 03 Mar 2025 12:00:30 GMT", "date": NOON}, 30),
        ({"retry-after": "Mon Mar  3 12:00:30 2025", "date": NOON}, 30),
        ({"retry-after": NOON}, 1),
    ],
)
def test_retry_after_in_each_form(service, monkeypatch, headers, seconds):
    waits, answers = [], [(429, headers, b""), (503, headers, b"")]
    clock = SimpleNamespace(monotonic=time.monotonic, time=time.time, sleep=waits.append)
    monkeypatch.setattr("mimocorr.transport.time", clock)
    with gateway(service, lambda *_: answers.pop() if answers else None) as url, Client(url) as client:
        assert client.health().status == "ok"
    assert waits == [seconds, seconds]


def test_a_redirect_names_its_target(service):
    moved = 308, {"location": "https://mimo.example/v1/limits"}, b""
    with gateway(service, lambda *_: moved) as url, pytest.raises(Refusal, match=r"https://mimo\.example/v1/limits"):
        Client(url).limits()


@pytest.mark.parametrize(
    "page", [({"content-type": "text/html"}, b"<h1>Sign in</h1>"), ({}, b"Sign in"), ({}, b'{"login": true}')]
)
@pytest.mark.parametrize("method", ["correlation", "correlation_mat", "correlation_npz"])
def test_a_login_page_is_no_answer(service, page, method):
    with gateway(service, lambda *_: (200, *page)) as url, pytest.raises(Refusal, match="login page"):
        getattr(Client(url), method)(bs=end(ula(2)))


def test_this_machine_is_reached_past_a_proxy_and_others_through_it(service, monkeypatch):
    asked = []
    with gateway(service, lambda path, _: asked.append(path) or (403, {}, b"")) as proxy:
        for name, value in (("http_proxy", proxy), ("no_proxy", "")):
            monkeypatch.setenv(name, value)
            monkeypatch.setenv(name.upper(), value)
        for host in ("127.0.0.1", "localhost"):
            assert Client(f"http://{host}:{service.port}").health().status == "ok"
        with pytest.raises(Refusal, match="403"):
            Client(["http://mimo.example", "http://[::1]:1"]).health()
    assert asked == ["http://mimo.example/healthz"]


def test_matrices_need_no_blocked_user_which_version_1_0_refuses(service):
    def old_version(path, body):
        return (422, {}, b"") if b'"rays": []' in body else None

    with gateway(service, old_version) as url, Client(url) as client:
        assert_allclose(client.matrices(ula(3), [cluster()]), [matrix(ula(3), cluster())], atol=1e-13)


@pytest.mark.parametrize("is_answered", [True, False], ids=["while it waits to retry", "while it waits for an answer"])
def test_ctrl_c_ends_matrices_and_the_program(service, is_answered):
    parts, over = [], threading.Event()

    def busy(path, body):
        if b"von_mises" not in body:
            return None
        parts.append(body)
        return (503, {"retry-after": "500"}, b"") if is_answered or over.wait() else None

    with gateway(service, busy) as url:
        script = f"""
import signal, mimocorr
signal.signal(signal.SIGINT, signal.default_int_handler)
mimocorr.Client().matrices({json.dumps(ula(2))}, [{json.dumps(cluster())}] * 200)"""
        program = subprocess.Popen([sys.executable, "-c", script], env=clean_environment(MIMOCORR_URL=url))
        try:
            eventually(lambda: len(parts) == 4)
            program.send_signal(signal.SIGINT)
            assert program.wait(60) == -signal.SIGINT
        finally:
            program.kill()
            over.set()


def test_a_refusal_of_one_part_ends_the_retries_of_the_others(service):
    def busy(path, body):
        return (503, {"retry-after": "500"}, b"") if b"von_mises" in body else None

    with gateway(service, busy) as url, Client(url) as client:
        before = set(threading.enumerate())
        with pytest.raises(Refusal, match=r"spectra\.32"):
            client.matrices(ula(2), [*[cluster()] * 32, {"azimuth": {"type": "gaussian"}}])
        eventually(lambda: set(threading.enumerate()) <= before)
