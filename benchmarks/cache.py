"""This section times a request with new angles over HTTP, when its tables must be built, are fetched from Redis, and
are in memory."""

import statistics
import time
from collections.abc import Callable, Iterator

from benchmarks import workloads
from benchmarks.measure import Caller, Report
from harness.calls import BEAM, dipole_fields, ula
from harness.servers import Redis, Service

_WRITE_SECONDS = 0.4
"""This is long enough for a write in the background to finish."""


def _over_warm(cold: float, from_redis: float, warm: float) -> tuple[str, str]:
    return f"{cold / warm:.1f}", f"{from_redis / warm:.1f}"


def _rows(first: Service, second: Service) -> Iterator[tuple[str, ...]]:
    def line(ports: int) -> Callable[[int], tuple[str, dict]]:
        return lambda serial: workloads.one(ula(ports, spacing_wavelengths=0.5 + 1e-6 * serial, pattern=BEAM))

    def tilted(array: dict, users: int) -> Callable[[int], tuple[str, dict]]:
        return lambda serial: workloads.sector(users, {**array, "orientation": {"downtilt_deg": 5 + 1e-3 * serial}})

    builder, replica = Caller(first.port), Caller(second.port)
    for name, request in (
        ("vendor's table, tilted", tilted(workloads.VENDOR, 1)),
        ("3GPP sector, 10 users", tilted(workloads.SECTOR, 10)),
        ("four ports with fields, tilted", tilted({"type": "custom", "fields": dipole_fields()}, 1)),
        ("64-port ULA (its table is not shared)", line(64)),
        ("256-port ULA", line(256)),
        ("1,024-port ULA", line(1024)),
        ("Theorem 1, N₀ ≈ 60, 20 ports", lambda serial: workloads.line(20, series_terms=57 + serial)),
        ("Theorem 1, N₀ ≈ 200, 100 ports", lambda serial: workloads.line(100, series_terms=197 + serial)),
    ):
        times = []
        for serial in range(7):  # each has tables of its own
            cold = builder.time(*request(serial))
            time.sleep(_WRITE_SECONDS)
            times.append((cold, replica.time(*request(serial)), replica.time(*request(serial))))
        yield name, *_over_warm(*map(statistics.median, zip(*times, strict=True)))

    study = workloads.cell()
    cold = builder.time(*study)
    time.sleep(_WRITE_SECONDS)
    yield "the paper's cell, the same request again", *_over_warm(cold, replica.time(*study), replica.time(*study))


def run(report: Report) -> None:
    with Redis() as redis, Service(redis_url=redis.url) as first, Service(redis_url=redis.url) as second:
        report.table(["request", "cold over warm", "from Redis over warm"], _rows(first, second))
