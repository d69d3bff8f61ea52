"""Requests a second from 16 connections for 5 s. The callers share the machine's cores with the service."""

import json
import socket
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial

from benchmarks import workloads
from benchmarks.measure import Report
from harness.calls import BEAM, ula
from harness.servers import Service, eventually

CALLERS, SECONDS = 16, 5.0


def _call_until(port: int, request: bytes, deadline: float) -> int:
    """A bare socket, so that the callers take as little of the processor as they can."""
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


def run(report: Report) -> None:
    requests = {
        "64-port ULA": workloads.line(64),
        "MI of a 20 × 20 link": workloads.link(),
        "RZF, 64 ports × 16 users": workloads.rzf(ula(64, pattern=BEAM), 16),
    }
    columns = []
    for workers in (1, 2):
        with Service(workers, result_cache_bytes=0) as service:
            eventually(lambda workers=workers: service.log_path.read_text().count("startup complete") == workers)
            columns.append([f"{_rate(service.port, *request):.0f}" for request in requests.values()])
    report.table(["request", "one worker", "two workers"], zip(requests, *columns, strict=True))
