"""These tools measure time and memory, and print the results as tables."""

import http.client
import json
import re
import statistics
import time
import tracemalloc
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any


def seconds(work: Callable[[], Any], repeats: int = 1) -> float:
    """Return the median time of `work` over so many `repeats`, in seconds."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def traced_megabytes(work: Callable[[], Any]) -> float:
    """Return the peak memory that Python and NumPy allocate during `work`, in MB."""
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def resident_megabytes(pid: int, peak: bool = False) -> float:
    """Return the resident memory of a process in MB, now or at its `peak`. This works only on Linux."""
    field = "VmHWM" if peak else "VmRSS"
    kibibytes = int(re.search(rf"{field}:\s*(\d+)", Path(f"/proc/{pid}/status").read_text())[1])
    return kibibytes * 1024 / 1e6


def shown(time_in_seconds: float) -> str:
    return f"{time_in_seconds:.3g} s" if time_in_seconds >= 0.9995 else f"{1e3 * time_in_seconds:.3g} ms"


class Caller:
    """One persistent connection, whose requests are timed without the client's encoding and decoding of JSON."""

    def __init__(self, port: int) -> None:
        self.connection = http.client.HTTPConnection("127.0.0.1", port, timeout=600)
        self.last_answer_bytes = 0

    def time(self, route: str, body: Any = None, statuses: Sequence[int] = (200,)) -> float:
        """Return the seconds that one request takes. With a `body` it is a POST, and `route` is then below /v1."""
        data = body if body is None or isinstance(body, bytes) else json.dumps(body).encode()
        start = time.perf_counter()
        self.connection.request(*(("GET", route) if body is None else ("POST", f"/v1/{route}")), data)
        reply = self.connection.getresponse()
        first = reply.read(2**20)
        self.last_answer_bytes = len(first)
        while more := reply.read(2**20):
            self.last_answer_bytes += len(more)
        if reply.status not in statuses:
            raise RuntimeError(f"{route}: {reply.status} {first[:300]!r}")
        return time.perf_counter() - start


class Report:
    """The tables of a run, and the bounds that it did not meet."""

    def __init__(self) -> None:
        self.missed: list[str] = []

    def table(self, heads: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
        print(f"\n| {' | '.join(heads)} |\n|{'---|' * len(heads)}")
        for row in rows:
            print(f"| {' | '.join(map(str, row))} |", flush=True)

    def within(self, name: str, value: float, bound: float, show: Callable[[float], str] = shown) -> str:
        """Return a table cell with a `value` and its `bound`. A value above the bound is recorded, and shown in
        bold."""
        if value <= bound:
            return f"{show(value)} (≤ {show(bound)})"
        self.missed.append(f"{name}: {show(value)} > {show(bound)}")
        return f"**{show(value)}** (≤ {show(bound)})"
