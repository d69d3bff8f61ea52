"""Growth with ports and with users, in one process with warm tables. Sizes take turns, so drift hits all alike."""

import json
from functools import partial

import numpy as np

from benchmarks import workloads
from benchmarks.local import answer
from benchmarks.measure import Report, seconds, shown, traced_megabytes


def _measured(requests: dict[int, tuple[str, dict]], rounds: int = 9) -> dict[int, tuple[float, float]]:
    """Median time and peak memory of each size."""
    works = [
        partial(answer, route, body if isinstance(body, bytes) else json.dumps(body).encode())
        for route, body in requests.values()
    ]
    repeats = [int(0.3 / seconds(work, 2)) + 1 for work in works]
    times = np.median([[seconds(*pair) for pair in zip(works, repeats, strict=True)] for _ in range(rounds)], axis=0)
    return {size: (time, traced_megabytes(work)) for size, time, work in zip(requests, times, works, strict=True)}


def run(report: Report) -> None:
    by_ports = _measured({ports: workloads.line(ports) for ports in (16, 64, 256, 1024)})
    rows = [(n, shown(time), f"{size:.2f}") for n, (time, size) in by_ports.items()]
    report.table(["ports", "time", "peak MB"], rows)
    by_users = _measured({users: workloads.batch(users) for users in (10, 100, 1000, 10_000)})
    each = [(n, shown(time), shown(time / n), f"{size:.1f}") for n, (time, size) in by_users.items()]
    report.table(["users of 64 ports", "time", "for each", "peak MB"], each)
    for index, name in enumerate(("time", "memory")):
        growth = by_users[10_000][index] / by_users[10][index]
        report.within(f"growth of {name} from 10 to 10,000 users", growth, 1000, "{:.0f}".format)
    small, large = _measured({users: workloads.sector(users) for users in (1000, 10_000)}, rounds=3).values()
    growth = report.within("growth of a sector's time", large[0] / small[0], 11, "{:.1f}".format)
    rows = [(1000, shown(small[0]), "", f"{small[1]:.0f}"), (10_000, shown(large[0]), growth, f"{large[1]:.0f}")]
    report.table(["users of the 3GPP sector", "time", "ratio", "peak MB"], rows)
    sizes = {3 * (1 + 3 * rings * (rings + 1)) * users: (rings, users) for rings, users in ((1, 210), (2, 570))}
    by_links = _measured({links: workloads.network(*size) for links, size in sizes.items()}, rounds=1)
    rows = [(n, shown(time), shown(time / n), f"{size:.0f}") for n, (time, size) in by_links.items()]
    report.table(["sectors × users", "time", "for each", "peak MB"], rows)
    few, many = (time / n for n, (time, _) in by_links.items())
    report.within("growth of a network's time for each link", many / few, 1.1, "{:.2f}".format)
    small, large = _measured({users: workloads.scenario(users) for users in (200, 2000)}, rounds=1).values()
    growth = report.within("growth of a drop's time", large[0] / small[0], 11, "{:.1f}".format)
    rows = [(200, shown(small[0]), "", f"{small[1]:.0f}"), (2000, shown(large[0]), growth, f"{large[1]:.0f}")]
    report.table(["users of `/v1/scenario`", "time", "ratio", "peak MB"], rows)
    by_bytes = _measured({len(each[1]): each for each in map(workloads.pattern_file, (2, 0.5))}, rounds=1)
    report.table(
        ["MB of a pattern file", "time", "peak MB"],
        [(f"{n / 1e6:.1f}", shown(t), f"{m:.0f}") for n, (t, m) in by_bytes.items()],
    )
    small, large = (np.array(each) / n for n, each in by_bytes.items())
    report.within("growth of a file's time or memory for each byte", (large / small).max(), 1.5, "{:.2f}".format)
