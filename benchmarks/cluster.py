"""This section runs the client's three kinds of large call on private services: on a Dask cluster on loopback with
one worker and with two, and with no executor. Each time is the median of three calls on services that have started."""

import logging
import statistics
import warnings
from collections.abc import Callable
from contextlib import ExitStack
from functools import partial

import distributed

from benchmarks import workloads
from benchmarks.measure import Report, seconds, shown
from mimocorr import Client, ResultWarning

_MOST_SHARE = 0.85
"""Two workers may take this share of the time of one. The client and Dask's scheduler run on the same two cores."""

_TURNS = 3


def _study(client: Client) -> None:
    client.study(drops=4, **workloads.network(1, 210, downtilts_deg=[6, 10, 14])[1])


def _matrices(client: Client) -> None:
    client.matrices(workloads.VENDOR, [workloads.laplacian() for _ in range(4000)], tolerance=1e-3)


def _drop(client: Client) -> None:
    client.drop_channels(**workloads.drop_channels(1000)[1])


CALLS = {
    "`study`: 4 drops × 3 downtilts, 210 users": _study,
    "`matrices`: 4,000 users of a vendor's table, at 1e-3": _matrices,
    "`drop_channels`: the taps of 1,000 users": _drop,
}


def _on_dask(workers: int, stack: ExitStack) -> Client:
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "silence_logs": logging.ERROR}
    cluster = stack.enter_context(distributed.LocalCluster(n_workers=workers, threads_per_worker=1, **options))
    return Client.local(executor=stack.enter_context(cluster.get_client()).get_executor())


def _median_seconds(call: Callable[[Client], None], clients: list[Client]) -> list[float]:
    """Return each client's median time. They take turns, so that drift affects them alike, and the first turn is
    left out."""
    turns = [[seconds(partial(call, client)) for client in clients] for _ in range(1 + _TURNS)]
    return [statistics.median(times) for times in zip(*turns[1:], strict=True)]


def run(report: Report) -> None:
    rows = []
    with ExitStack() as stack, warnings.catch_warnings(action="ignore", category=ResultWarning):
        clients = [_on_dask(1, stack), _on_dask(2, stack), stack.enter_context(Client.local())]
        for name, call in CALLS.items():
            one, two, local = _median_seconds(call, clients)
            share = report.within(f"{name}: two workers over one", two / one, _MOST_SHARE, "{:.2f}".format)
            rows.append((name, shown(one), shown(two), share, shown(local)))
    report.table(["call", "one worker", "two workers", "two over one", "no executor"], rows)
