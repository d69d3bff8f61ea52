"""This section runs a study of 8 drops and 3 downtilts through the Python client, on one replica and on two. Each has
one worker."""

import warnings
from functools import partial

from benchmarks import workloads
from benchmarks.measure import Report, seconds, shown
from harness.servers import Service
from mimocorr import Client, ResultWarning

_MIN_GAIN = 1.4
"""Two replicas must be this much faster. Two cores cannot give a factor of two, since the client runs on them too."""


def run(report: Report) -> None:
    times = []
    with (
        Service(threads=1) as first,
        Service(threads=1) as second,
        warnings.catch_warnings(action="ignore", category=ResultWarning),
    ):
        for urls in ([first.url], [first.url, second.url]):
            request = workloads.network(1, 210, downtilts_deg=[6, 10, 14])[1]
            with Client(urls) as client:
                times.append(seconds(partial(client.study, drops=8, **request)))
    share = report.within("two replicas over one", times[1] / times[0], round(1 / _MIN_GAIN, 2), "{:.2f}".format)
    report.table(["one replica", "two replicas", "two over one"], [(*map(shown, times), share)])
