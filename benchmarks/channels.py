"""This section measures large files of channels and factors, each as the first request that a new process answers."""

from collections.abc import Iterator

from benchmarks import workloads
from benchmarks.measure import Caller, Report, resident_megabytes, shown
from harness.servers import Service

MAX_EXTRA_MEGABYTES = 500
"""The peak memory of the whole process may be this much above the size of its file."""


def _rows(report: Report) -> Iterator[tuple[str, ...]]:
    for name, request in {
        "20,000 factors of rank 8": workloads.factors(20_000),
        "the taps of 1,710 links": workloads.drop_channels(),
        "the taps of 6,000 links, with spatial consistency": workloads.drop_channels(2000, consistent=True),
        "1,710 links over 273 subcarriers": workloads.drop_channels(subcarriers=273),
        "60 links over 140 symbols × 52 subcarriers": workloads.drop_channels(20, symbols=140, subcarriers=52),
        "one CDL-C link over 140 symbols × 3,276 subcarriers": workloads.grid_channels(symbols=140),
    }.items():
        with Service() as service:
            caller = Caller(service.port)
            time = caller.time(*request)
            file_megabytes = caller.last_answer_bytes / 1e6
            extra = resident_megabytes(service.process.pid, peak=True) - file_megabytes
        yield (
            name,
            shown(time),
            f"{file_megabytes:.0f}",
            report.within(name, extra, MAX_EXTRA_MEGABYTES, "{:.0f}".format),
        )


def run(report: Report) -> None:
    report.table(["request", "time", "file MB", "peak MB beyond the file"], _rows(report))
