"""This module converts operation counts to seconds and bytes.

All conversion factors are here, and `make bench ARGS=forecasts` checks them.
"""

from operator import mul
from typing import NamedTuple

from core.work import Work

SECONDS_PER_UNIT = Work(
    steps=1e-5,
    entries=1e-9,
    functions=1e-8,
    flops=2.5e-11,
    solver_flops=1e-10,
    json_numbers=4e-8,
    json_objects=1e-5,
    file_entries=2e-8,
)
"""Each unit of work takes this many seconds on one core of the benchmark's machine."""

# A double takes up to 24 bytes in JSON, with its comma, unless its exponent has three digits.
RESPONSE_BYTES_PER_UNIT = Work(json_numbers=24, json_objects=200, file_entries=16)


class Forecast(NamedTuple):
    """The forecast cost of some work: seconds on one core, bytes of peak memory, and bytes of the answer."""

    seconds: float
    memory: float
    response: float


def forecast(work: Work) -> Forecast:
    return Forecast(
        sum(map(mul, work, SECONDS_PER_UNIT)), 8 * work.peak_memory, sum(map(mul, work, RESPONSE_BYTES_PER_UNIT))
    )
