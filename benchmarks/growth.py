"""Growth with ports and with users, in one process with warm tables."""

import json
from functools import partial

from benchmarks import workloads
from benchmarks.local import answer
from benchmarks.measure import Report, seconds, shown, traced_megabytes


def _measured(request: tuple[str, dict]) -> tuple[float, float]:
    work = partial(answer, request[0], json.dumps(request[1]).encode())
    return seconds(work, 25 if seconds(work) < 0.1 else 5), traced_megabytes(work)


def run(report: Report) -> None:
    by_ports = {ports: _measured(workloads.line(ports)) for ports in (16, 64, 256, 1024)}
    report.table(
        ["ports", "time", "peak MB"], [(n, shown(time), f"{size:.2f}") for n, (time, size) in by_ports.items()]
    )
    by_users = {users: _measured(workloads.batch(users)) for users in (10, 100, 1000, 10_000)}
    rows = [(n, shown(time), shown(time / n), f"{size:.1f}") for n, (time, size) in by_users.items()]
    report.table(["users of 64 ports", "time", "for each", "peak MB"], rows)
    for index, name in enumerate(("time", "memory")):
        report.within(
            f"growth of {name} from 10 to 10,000 users", by_users[10_000][index] / by_users[10][index], 1000, str
        )
