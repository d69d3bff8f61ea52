"""This section sends 100,000 mixed requests from four callers to one worker with Redis. Any unexpected status ends the
run."""

from concurrent.futures import ThreadPoolExecutor
from functools import partial

from benchmarks import workloads
from benchmarks.measure import Caller, Report, resident_megabytes
from harness.calls import ula, upa
from harness.servers import Redis, Service
from service.routes import examples

ROUNDS = 10
EACH_ROUND = 10_000
CALLERS = 4


def _call(port: int, count: int) -> None:
    caller = Caller(port)
    rng = workloads.rng
    common = [
        lambda: workloads.line(int(rng.integers(1, 65))),
        lambda: workloads.one(ula(16, spacing_wavelengths=rng.uniform(0.1, 2))),  # a new table each time
        lambda: workloads.one(upa(4, 4), workloads.cdl(), "matrix"),
        lambda: workloads.batch(3, 8, "/npy"),
        lambda: workloads.link(8),
        lambda: workloads.rzf(ula(16), 3),
        lambda: ("patterns/msi", examples.MSI.encode()),
        lambda: ("correlation", {"bs": {"typo": 1}}, (422,)),
        lambda: ("scf", b"{", (400,)),
        lambda: ("/healthz",),
    ]
    rare = [
        lambda: workloads.batch(300),
        lambda: workloads.line(20, series_terms=int(rng.integers(20, 90))),
        lambda: workloads.one(upa(4, 4, pattern={"type": "tr38901"})),
        lambda: workloads.link(monte_carlo={"realizations": 100, "paths": 5}),
        lambda: ("/metrics",),
    ]
    for index in range(count):
        caller.time(*(rare[index // 100 % len(rare)] if index % 100 == 99 else common[index % len(common)])())


def run(report: Report) -> None:
    """Run the requests with small caches, so that these fill early and any later growth is a leak."""
    sizes = {"table_cache_bytes": 16 * 2**20, "result_cache_bytes": 8 * 2**20}
    with Redis() as redis, Service(redis_url=redis.url, log_level="warning", **sizes) as service:
        resident = []
        for _ in range(ROUNDS):
            with ThreadPoolExecutor(CALLERS) as callers:
                list(callers.map(partial(_call, service.port), [EACH_ROUND // CALLERS] * CALLERS))
            resident.append(resident_megabytes(service.process.pid))
        answered, failed = service.metric("requests_total"), service.metric("requests_total", status="500")
    growth = max(resident[ROUNDS // 2 :]) / max(resident[: ROUNDS // 2])
    report.table(
        ["requests", "failed", f"resident MB after each {EACH_ROUND:,}", "second half over first"],
        [
            (
                f"{answered:.0f}",
                f"{failed:.0f}",
                " ".join(f"{megabytes:.0f}" for megabytes in resident),
                report.within("memory", growth, 1.1, "{:.2f}".format),
            )
        ],
    )
