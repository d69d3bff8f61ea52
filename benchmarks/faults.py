"""This section measures how long faults and overload delay a caller."""

import json
import statistics
import threading
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from benchmarks import workloads
from benchmarks.measure import Caller, Report, seconds, shown
from harness.calls import BEAM, planned, ula
from harness.servers import Redis, Service, eventually

LOAD_SECONDS = 30


def _redis_rows(report: Report) -> Iterator[tuple[str, str]]:
    with Redis() as redis, Service(redis_url=redis.url, table_cache_bytes=0) as service:
        caller = Caller(service.port)

        def times() -> list[float]:
            return [caller.time(*workloads.line(20, series_terms=60)) for _ in range(20)]

        def reachable() -> bool:
            return service.http.get("/readyz").json()["redis"] == "reachable"

        def damage() -> None:
            for key in redis.client.scan_iter():
                redis.client.setrange(key, 40, b"damage")

        def fill() -> None:
            redis.client.flushall()
            redis.client.config_set("maxmemory", 1)

        healthy = statistics.median(times())
        resumptions = []
        for name, fail, recover in (
            ("dead", redis.kill, redis.start),
            ("hung", redis.hang, redis.resume),
            ("restarted", lambda: (redis.kill(), redis.start()), bool),
            ("holding damaged values", damage, bool),
            ("full", fill, bool),
        ):
            times()
            fail()
            yield f"longest delay with Redis {name}", report.within(f"Redis {name}", max(times()) - healthy, 0.25)
            recover()
            resumptions.append(seconds(lambda: eventually(reachable)))
        yield "longest time until a recovered Redis is used again", shown(max(resumptions))


def _refusal_rows(report: Report, service: Service) -> Iterator[tuple[str, str]]:
    rays = {"rays": [{"azimuth_deg": 0.123456789 * index} for index in range(300_000)]}
    requests = [
        workloads.line(10**9),
        workloads.one(ula(4), rays),
        ("scf", b"[" * 60_000_000),
        ("scf", b"[" + b"0," * 30_000_000),
        ("scf", bytes(70_000_000)),
        ("correlation/batch", {**workloads.batch(10_000)[1], "array": ula(256, pattern={"type": "tr38901"})}),
        workloads.link(monte_carlo={"realizations": 10**9}),
    ]
    slowest = max(Caller(service.port).time(*request, statuses=(413, 422)) for request in requests)
    yield f"slowest of {len(requests)} refusals past a limit", report.within("refusal", slowest, 1)


def _load_rows(report: Report, service: Service) -> Iterator[tuple[str, str]]:
    heavy = [
        workloads.given_matrix(1024),
        workloads.one(ula(2048), output="matrix"),
        workloads.batch(5000),
        workloads.link(monte_carlo={"realizations": 30_000}),
        workloads.rzf(ula(512, pattern=BEAM), 128),
        workloads.one(ula(4), {"rays": [{"azimuth_deg": 0.1 * index} for index in range(100_000)]}),
        *[workloads.cell()] * 2,
    ]
    encoded = [(route, json.dumps(body).encode()) for route, body in heavy]
    done = threading.Event()
    del heavy

    def press(request: tuple[str, bytes]) -> None:
        caller = Caller(service.port)
        while not done.wait(0.05):
            caller.time(*request, statuses=(200, 503))

    with ThreadPoolExecutor(2 * len(encoded)) as callers:
        loads = [callers.submit(press, request) for request in 2 * encoded]
        caller = Caller(service.port)
        health, small = [], []
        deadline = time.monotonic() + LOAD_SECONDS
        try:
            while time.monotonic() < deadline:
                health.append(caller.time("/healthz"))
                small.append(caller.time(*workloads.line(64)))
        finally:
            done.set()
    for load in loads:
        load.result()
    yield (
        f"slowest `/healthz` with every lane at work for {LOAD_SECONDS} s",
        report.within("/healthz", max(health), 0.25),
    )
    yield "a 64-port ULA meanwhile: median, slowest", f"{shown(statistics.median(small))}, {shown(max(small))}"

    with service.open(*workloads.link(monte_carlo={"realizations": 300_000})):
        eventually(lambda: service.metric("jobs") == 1)
    yield (
        "until work stops once its caller has gone",
        shown(seconds(lambda: eventually(lambda: not service.metric("jobs")))),
    )


def _varied(spectrum: dict[str, Any], field: str, rows: int) -> tuple[str, bytes]:
    vary = [{"field": field, "values": [row % 9 for row in range(rows)]}]
    return "correlation/batch/npy", json.dumps({"array": ula(2), "spectrum": spectrum, "vary": vary}).encode()


def _planning_rows(report: Report, service: Service) -> Iterator[tuple[str, str]]:
    """Time small bodies that stand for many spectra. Rays are planned as columns, but CDL models row by row."""
    rays = _varied({"rays": [{"azimuth_deg": index} for index in range(250)]}, "rays.0.azimuth_deg", 19_000)
    cdl = _varied({"cdl": {"model": "C", "side": "arrival"}}, "cdl.azimuth_mean_deg", 19_000)
    planning = seconds(lambda: planned(*rays))
    yield "planning 19,000 rows of `vary` with 250 rays each", report.within("planning of vary", planning, 1)
    with ThreadPoolExecutor(4) as callers:
        loads = [callers.submit(Caller(service.port).time, *request) for request in (rays, rays, cdl, cdl)]
        caller = Caller(service.port)
        small = []
        while not all(load.done() for load in loads):
            small.append(caller.time(*workloads.line(64)))
    for load in loads:
        load.result()
    slowest = report.within("ULA beside planning", max(small), 1)
    yield "slowest 64-port ULA beside two such requests and two of 19,000 CDL spectra", slowest


def run(report: Report) -> None:
    rows = list(_redis_rows(report))
    with Service(result_cache_bytes=0) as service:
        rows += [*_refusal_rows(report, service), *_load_rows(report, service), *_planning_rows(report, service)]
    report.table(["measure", "time"], rows)
