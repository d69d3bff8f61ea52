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
RARE_PERIOD = 50
"""One request in so many is of the slower kinds, such as a network, a map or the channels of a drop."""


def _small_search(seed: int) -> tuple[str, workloads.Block]:
    """Return a search for the mechanical downtilts of two listed sectors with different antennas."""
    sectors = [{"x_m": 0, "y_m": 0}, {"x_m": 500, "y_m": 100, "bearing_deg": 180, "array": 1}]
    search = {"tilt": "mechanical", "optimize": {"downtilts_deg": [2, 6, 10]}}
    return "coverage/npz", examples.COVERAGE | search | {"sectors": sectors, "scenario": {"type": "uma", "seed": seed}}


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
        lambda: ("sites/file", examples.SITE_TABLE.encode()),
    ]
    rare = [
        lambda: workloads.batch(300),
        lambda: workloads.line(20, series_terms=int(rng.integers(20, 90))),
        lambda: workloads.one(upa(4, 4, pattern={"type": "tr38901"})),
        lambda: workloads.link(monte_carlo={"realizations": 100, "paths": 5}),
        lambda: ("/metrics",),
        lambda: ("patterns/file", examples.PATTERN_FILE.encode()),
        lambda: workloads.factors(20),
        lambda: workloads.slot(subcarriers=48),
        lambda: workloads.grid_channels(subcarriers=12),
        lambda: workloads.scenario(10, "/npz", strongest=2),
        lambda: workloads.drop_channels(4),
        lambda: workloads.drop_channels(2, consistent=True, symbols=4, subcarriers=6),
        lambda: workloads.network(0, 9),
        lambda: workloads.network(0, 9, direction="uplink", power_control={"type": "max_min"}),
        lambda: workloads.cell_free(10),
        lambda: workloads.coverage_map(300),
        lambda: _small_search(int(rng.integers(2**31))),
    ]
    for index in range(count):
        turn, place = divmod(index, RARE_PERIOD)
        caller.time(*(common[index % len(common)] if place else rare[turn % len(rare)])())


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
