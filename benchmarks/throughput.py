"""This section counts the requests per second from 16 connections, in three turns of 5 s. The callers share the cores
with the service."""

import json
import socket
import statistics
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial

from benchmarks import workloads
from benchmarks.measure import Report
from harness.calls import BEAM, ula
from harness.servers import Service, eventually

CALLERS = 16
SECONDS = 5.0
TURNS = 3


def _call_until(port: int, request: bytes, deadline: float) -> int:
    """Return how many answers arrive before the `deadline`. A bare socket keeps the caller's processor time low."""
    count = 0
    with socket.create_connection(("127.0.0.1", port)) as connection, connection.makefile("rb") as replies:
        while time.monotonic() < deadline:
            connection.sendall(request)
            head = dict(line.split(b" ", 1) for line in iter(replies.readline, b"\r\n"))
            if not head[b"HTTP/1.1"].startswith(b"200"):
                raise RuntimeError(head)
            replies.read(int(head[b"content-length:"]))
            count += 1
    return count


def _rate(port: int, route: str, body: dict) -> float:
    data = json.dumps(body).encode()
    request = b"POST /v1/%s HTTP/1.1\r\nHost: x\r\nContent-Length: %d\r\n\r\n%s" % (route.encode(), len(data), data)
    start = time.monotonic()
    with ThreadPoolExecutor(CALLERS) as callers:
        count = sum(callers.map(partial(_call_until, port, request), [start + SECONDS] * CALLERS))
    return count / (time.monotonic() - start)


def _rates(services: tuple[Service, ...], route: str, body: dict) -> list[str]:
    """Return each service's median requests per second. They take turns, so that drift affects them alike."""
    turns = [[_rate(service.port, route, body) for service in services] for _ in range(TURNS)]
    return [f"{statistics.median(rates):.0f}" for rates in zip(*turns, strict=True)]


def run(report: Report) -> None:
    requests = {
        "64-port ULA": workloads.line(64),
        "MI of a 20 × 20 link": workloads.link(),
        "RZF, 64 ports × 16 users": workloads.rzf(ula(64, pattern=BEAM), 16),
    }
    with Service(1, result_cache_bytes=0) as one, Service(2, result_cache_bytes=0) as two:
        eventually(lambda: two.log_path.read_text().count("startup complete") == 2)
        rows = ((name, *_rates((one, two), *request)) for name, request in requests.items())
        report.table(["request", "one worker", "two workers"], rows)
