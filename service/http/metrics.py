"""These are the Prometheus metrics. With several workers, each writes to files in one folder, and any of them reports
the sum."""

import os
import time
from pathlib import Path

from prometheus_client import CollectorRegistry, Counter, Gauge, Histogram, generate_latest, multiprocess, values

_BUCKETS = (0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60)


def _is_alive(pid: int) -> bool:
    try:
        if os.name == "posix":  # on other systems, signal 0 does more than test for the process
            os.kill(pid, 0)
    except ProcessLookupError:
        return False
    return True


class _FileSeries:
    """This callable gives the name of a worker's metric files.

    If the files were deleted with the temporary folder, it starts new ones, whose counts begin at zero.
    """

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._serial = 0
        self._next_check = 0.0

    def check_files(self) -> None:
        self._next_check = time.monotonic() + 1
        if not (self._folder / f"counter_{os.getpid()}-{self._serial}.db").exists():
            self._folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            self._serial += 1

    def __call__(self) -> str:
        if time.monotonic() > self._next_check:
            self.check_files()
        return f"{os.getpid()}-{self._serial}"


class Metrics:
    def __init__(self) -> None:
        self._files = None
        if folder := os.environ.get("PROMETHEUS_MULTIPROC_DIR"):
            self._files = _FileSeries(Path(folder))
            values.ValueClass = values.MultiProcessValue(self._files)  # type: ignore[no-untyped-call]
        self.registry = registry = CollectorRegistry()
        self._requests = Counter(
            "mimocorr_requests", "The number of requests answered.", ["route", "status"], registry=registry
        )
        self._latency = Histogram(
            "mimocorr_request_seconds",
            "The time to answer a request, in seconds.",
            ["route"],
            registry=registry,
            buckets=_BUCKETS,
        )
        self.refusals = Counter("mimocorr_refusals", "The number of requests refused.", ["kind"], registry=registry)
        self.cache = Counter(
            "mimocorr_cache_lookups", "The number of cache lookups.", ["tier", "content", "outcome"], registry=registry
        )
        self.builds = Counter("mimocorr_tables_built", "The number of tables computed.", ["table"], registry=registry)
        self.fallbacks = Counter(
            "mimocorr_falls", "The number of spectra that fell back to a slower method.", ["method"], registry=registry
        )
        self.redis_faults = Counter("mimocorr_redis_faults", "The number of failed calls to Redis.", registry=registry)
        self.jobs = Gauge(
            "mimocorr_jobs",
            "The number of jobs that are running or queued.",
            ["lane"],
            registry=registry,
            multiprocess_mode="livesum",
        )
        self._by_route: dict[tuple[str, int], tuple[Counter, Histogram]] = {}

    def answered(self, route: str, status: int, seconds: float) -> None:
        if (pair := self._by_route.get((route, status))) is None:
            pair = self._by_route[route, status] = self._requests.labels(route, status), self._latency.labels(route)
        requests, latency = pair
        requests.inc()
        latency.observe(seconds)

    def render(self) -> bytes:
        if self._files is None:
            return generate_latest(self.registry)
        self._files.check_files()
        self.redis_faults.inc(0)  # any write moves this worker to its new files
        for path in Path(os.environ["PROMETHEUS_MULTIPROC_DIR"]).glob("gauge_live*.db"):
            if not _is_alive(int(path.stem.rpartition("_")[2].partition("-")[0])):  # its jobs died with it
                path.unlink(missing_ok=True)
        registry = CollectorRegistry()
        multiprocess.MultiProcessCollector(registry)  # type: ignore[no-untyped-call]
        return generate_latest(registry)
