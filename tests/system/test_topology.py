"""nginx, with the deployment's own site configuration, in front of two replicas and a Redis."""

import socket
import time
from concurrent.futures import ThreadPoolExecutor

import httpx
import pytest

from harness.calls import call, cluster, end, ula
from harness.servers import Service, eventually
from tests.support.nginx import nginx

REQUESTS = [
    {"bs": end(ula(40), cluster(a), series_terms=100 if a % 2 else None), "include": ["first_column"]}
    for a in range(12)
]


def test_no_request_is_lost_when_a_replica_and_then_redis_die(redis, tmp_path):
    expected = [call("correlation", request)["bs"]["first_column"]["imag"] for request in REQUESTS]
    settings = {"redis_url": redis.url, "result_cache_bytes": 0}
    with Service(**settings) as first, Service(**settings) as second, nginx(tmp_path, [first, second]) as proxy:
        url, answered, deadline = f"http://127.0.0.1:{proxy.port}/v1/correlation", [], time.monotonic() + 300

        def ask(offset):
            with httpx.Client(timeout=60, trust_env=False) as client:
                for index in range(offset, offset + 300):
                    assert time.monotonic() < deadline
                    reply = client.post(url, json=REQUESTS[index % 12]).raise_for_status()
                    assert reply.json()["bs"]["first_column"]["imag"] == pytest.approx(expected[index % 12], abs=1e-13)
                    answered.append(index)

        with ThreadPoolExecutor(6) as callers:
            loads = [callers.submit(ask, offset) for offset in range(6)]
            eventually(lambda: len(answered) > 300)
            assert all(each.metric("requests_total", route="/v1/correlation") > 0 for each in (first, second))
            first.kill()
            eventually(lambda: len(answered) > 900)
            assert redis.client.dbsize() > 0
            redis.kill()
            assert len(answered) < 1800
        assert [load.exception() for load in loads] == [None] * 6
        assert second.http.get("/readyz").json()["redis"] == "unreachable"

        with socket.create_connection(("127.0.0.1", proxy.port)) as probe:
            probe.sendall(b"GET /healthz HTTP/1.0\r\n\r\n")
            assert probe.recv(12) == b"HTTP/1.1 200"

        too_large = httpx.post(url, content=bytes(65 * 2**20), trust_env=False)
        assert (too_large.headers["content-type"], too_large.json()["status"]) == ("application/problem+json", 413)
