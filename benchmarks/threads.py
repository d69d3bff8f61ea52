"""This section times large requests over HTTP, on one thread and on two. The two services get the same requests."""

from collections.abc import Iterator

import numpy as np

from benchmarks import workloads
from benchmarks.measure import Caller, Report, shown
from harness.servers import Service

_REPEATS = 3


def _rows(report: Report, callers: list[Caller]) -> Iterator[tuple[str, ...]]:
    for name, request, max_ratio in (
        ("1,000 users of the 3GPP sector", lambda: workloads.sector(1000), 1),
        ("network of 57 sectors", workloads.network, 1.25),
        ("the same with the 3GPP sector of 64 ports", lambda: workloads.network(array=workloads.SECTOR), 0.95),
        ("network in `uma`, with `simulate`", lambda: workloads.scenario_network(simulate={}), 0.95),
    ):
        requests = [request() for _ in range(1 + _REPEATS)]
        times = np.array([[caller.time(*each) for caller in callers] for each in requests])[1:]  # the first is cold
        ratio = report.within(
            f"{name}: two threads over one", np.median(times[:, 1] / times[:, 0]), max_ratio, "{:.2f}".format
        )
        yield name, *map(shown, np.median(times, axis=0)), ratio


def run(report: Report) -> None:
    with Service(threads=1) as one, Service(threads=2) as two:
        rows = _rows(report, [Caller(one.port), Caller(two.port)])
        report.table(["request", "one thread", "two threads", "two over one"], rows)
