"""The Python client behind what may stand before a service: a proxy, a login page, a limiter, an old version."""

import json
import os
import signal
import socket
import socketserver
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
from mimocorr.proxies import proxy_mounts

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
    monkeypatch.setattr("mimocorr.connection.time", clock)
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


@pytest.fixture
def proxies(monkeypatch):
    """Sets the environment's proxies to these alone."""
    for name in [name for name in os.environ if name.lower().endswith("_proxy")]:
        monkeypatch.delenv(name)
    return lambda **values: [monkeypatch.setenv(name, value) for name, value in values.items()]


@pytest.mark.parametrize("proxy", ["socks5://127.0.0.1:1", "socks://127.0.0.1:1", "http://[broken"])
def test_this_machine_is_reached_whatever_the_proxies_are(service, proxies, proxy):
    proxies(ALL_PROXY=proxy, no_proxy="fd00::/8,[::1],::1/128,<local>")
    assert Client(service.url).health().status == "ok"


@pytest.mark.parametrize(
    ("url", "no_proxy", "is_direct"),
    [
        ("http://mimo.example:80", "other.example, *", True),
        ("http://a.mimo.example", ".MIMO.example", True),
        ("http://amimo.example", "mimo.example", False),
        ("http://mimo.example:8000", "mimo.example:8000", True),
        ("http://mimo.example:8001", "mimo.example:8000", False),
        ("http://mimo.example", "https://mimo.example", False),
        ("http://[2001:db8::7]:8000", "192.0.2.0/24,2001:db8::/32", True),
        ("http://192.0.2.7", "2001:db8::/32,192.0.2.0/24", True),
        ("http://192.0.2.7", "2001:db8::/32,192.0.2.8", False),
    ],
)
def test_no_proxy_takes_domains_ports_and_ranges(proxies, url, no_proxy, is_direct):
    proxies(http_proxy="127.0.0.1:1", no_proxy=no_proxy)
    assert [proxy is None for proxy in proxy_mounts([url]).values()] == [is_direct]


def test_a_proxy_that_cannot_be_used_is_named_without_its_password(proxies):
    proxies(ALL_PROXY="socks4://me:secret@127.0.0.1:1")
    with pytest.raises(ValueError, match=r"add mimo\.example to no_proxy") as refused:
        Client("http://mimo.example")
    assert "secret" not in str(refused.value)


def test_another_machine_is_reached_through_a_socks_proxy(service, proxies):
    asked = []

    class Socks5(socketserver.StreamRequestHandler):
        """Takes any host name for the service, and passes one GET on to it."""

        def handle(self):
            self.rfile.read(self.rfile.read(2)[1])
            self.wfile.write(b"\5\0")
            asked.append(self.rfile.read(self.rfile.read(5)[4] + 2)[:-2])
            self.wfile.write(b"\5\0\0\1" + bytes(6))
            head = b"".join(iter(self.rfile.readline, b"\r\n"))
            with socket.create_connection(("127.0.0.1", service.port)) as onward:
                onward.sendall(head.replace(b"keep-alive", b"close") + b"\r\n")
                self.wfile.write(onward.makefile("rb").read())

    with socketserver.TCPServer(("127.0.0.1", 0), Socks5) as server:
        threading.Thread(target=server.handle_request, daemon=True).start()
        proxies(ALL_PROXY=f"socks5://127.0.0.1:{server.server_address[1]}")
        assert Client("http://mimo.example").health().status == "ok"
    assert asked == [b"mimo.example"]
