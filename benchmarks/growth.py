"""This section measures the growth from a small request to a large one, in one process with warm tables. The sizes take
turns, so that drift affects both alike."""

import json
from collections.abc import Callable
from functools import partial

import numpy as np

from benchmarks import workloads
from benchmarks.local import answer
from benchmarks.measure import Report, seconds, traced_megabytes


def _measured(requests: dict[int, tuple[str, dict]], rounds: int) -> dict[int, tuple[float, float]]:
    """Return the median time and the peak memory of each size."""
    works = [
        partial(answer, route, body if isinstance(body, bytes) else json.dumps(body).encode())
        for route, body in requests.values()
    ]
    repeats = [int(0.3 / seconds(work, 2)) + 1 for work in works]
    times = np.median([[seconds(*pair) for pair in zip(works, repeats, strict=True)] for _ in range(rounds)], axis=0)
    return {size: (time, traced_megabytes(work)) for size, time, work in zip(requests, times, works, strict=True)}


def _row(
    report: Report, name: str, requests: dict[int, tuple[str, dict]], rounds: int, slack: tuple[float | None, ...]
) -> tuple[str, ...]:
    """Compare two sizes. The time and the memory may each grow `slack` times faster than the size."""
    (few, small), (many, large) = _measured(requests, rounds).items()
    show: Callable[[float], str] = "{:.1f}".format
    cells = [
        show(growth)
        if max_ratio is None
        else report.within(f"{what} with {name}", growth, max_ratio * many / few, show)
        for what, growth, max_ratio in zip(("time", "memory"), np.divide(large, small), slack, strict=True)
    ]
    return name, f"{few:,} to {many:,}", show(many / few), *cells, f"{large[1]:.0f}"


def run(report: Report) -> None:
    networks = {
        3 * (1 + 3 * rings * (rings + 1)) * users: workloads.network(rings, users)
        for rings, users in ((1, 210), (2, 570))
    }
    cell_free = {sites * 2 * sites // 5: workloads.cell_free(sites, strongest=8) for sites in (100, 400)}
    files = {len(request[1]) // 1000: request for request in map(workloads.pattern_file, (2, 0.5))}
    drops = {
        "links of a drop's taps": {3 * users: workloads.drop_channels(users) for users in (57, 570)},
        "symbols of a drop": {count: workloads.drop_channels(20, symbols=count) for count in (100, 1000)},
        "subcarriers of a drop": {count: workloads.drop_channels(20, subcarriers=count) for count in (100, 1000)},
    }
    grids = {
        "symbols of one link": {n: workloads.grid_channels(symbols=n, subcarriers=12) for n in (1000, 10_000)},
        "subcarriers of one link": {count: workloads.grid_channels(subcarriers=count) for count in (330, 3300)},
    }
    cases = (
        ("ports of a line", {ports: workloads.line(ports) for ports in (16, 1024)}, 9, (None, None)),
        ("users of 64 ports", {users: workloads.batch(users) for users in (10, 10_000)}, 9, (1, 1)),
        ("users of the 3GPP sector", {users: workloads.sector(users) for users in (1000, 10_000)}, 3, (1.5, None)),
        ("sectors × users of a network", networks, 1, (1.5, None)),
        ("sites × users, cell-free with `strongest`=8", cell_free, 3, (1, None)),
        ("users of `/v1/scenario`", {users: workloads.scenario(users) for users in (200, 2000)}, 1, (1.5, None)),
        *((name, requests, 3, (1.5, None)) for name, requests in (drops | grids).items()),
        ("kB of a pattern file", files, 1, (1.5, 1.5)),
    )
    heads = ["what grows", "sizes", "factor in size", "in time", "in memory", "peak MB of the larger"]
    report.table(heads, (_row(report, *case) for case in cases))
