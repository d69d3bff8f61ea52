"""This module translates the request for a grid of subcarriers and symbols, and encodes its correlations."""

import math
from collections.abc import Collection
from typing import Any, NamedTuple

from scipy.linalg import toeplitz

from api_schemas.time_frequency import GridOutput, TimeFrequencyRequest
from core.link.forecast import statistics_work
from core.numerics.arrays import Complexes
from core.wideband.delays import NANOSECOND
from core.wideband.forecast import frequency_work, time_work
from core.wideband.grid import GridCorrelation, GridStudy
from core.work import Work
from service.admission.forecast import forecast
from service.admission.jobs import Context
from service.http.encoding import complex_json
from service.http.files import ResultFile, encoding_work
from service.translate.wideband import check_movement, resource_grid_of, wideband_link_of

IN_FILES: tuple[GridOutput, ...] = ("frequency_matrix", "time_matrix", "space")
"""A file always holds these outputs."""


class Cost(NamedTuple):
    """An amount of work, with the field and the hint that a refusal of it gives."""

    work: Work
    field: str
    hint: str


def grid_study_of(request: TimeFrequencyRequest, context: Context) -> GridStudy:
    grid = resource_grid_of(request, context)
    link = wideband_link_of(request, context)
    if link.arrivals is not None and link.motion.max_doppler:  # even the forecast makes a list of the symbols' lags
        hint = "send fewer symbols, or leave out motion"
        context.require("symbols", request.symbols, "symbols of a moving MS", "max_list_length", hint)
    check_movement(request, link, grid.duration, "symbols", context)
    return GridStudy(link, grid.subcarriers, grid.spacing, grid.symbols, grid.period)


def _output_work(entries: float, file: ResultFile | None) -> Work:
    return encoding_work(entries, file) + Work(peak_memory=2 * entries)


def _matrix_cost(study: GridStudy, output: GridOutput, file: ResultFile | None) -> Cost:
    link = study.link.narrowband
    subcarriers, symbols = study.subcarriers, study.symbols
    entries, field, hint = {
        "frequency_matrix": (subcarriers**2, "subcarriers", "the vector frequency holds all its values"),
        "time_matrix": (symbols**2, "symbols", "the vector time holds all its values"),
        "joint": ((2 * symbols - 1) * subcarriers, "symbols", "or send fewer subcarriers or symbols"),
        "space": (link.bs_ports**2 + link.ms_ports**2, "body", "or send smaller arrays"),
    }[output]
    work = _output_work(entries, file)
    if output in ("joint", "space"):  # each entry is a sum over the paths
        work += Work(flops=8 * study.most_paths * entries, peak_memory=4 * study.most_paths * symbols)
    if file is not None:
        return Cost(work, field, f"ask /v1/time-frequency, and leave {output} out of include; {hint}")
    return Cost(work, "include", f"leave {output} out of include; {hint}")


def grid_cost(request: TimeFrequencyRequest, study: GridStudy, file: ResultFile | None, context: Context) -> Cost:
    """Return the whole work of a request, with the field and the hint of the share that comes nearest to a limit."""
    costs = [
        Cost(frequency_work(study) + _output_work(study.subcarriers, file), "subcarriers", "send fewer subcarriers"),
        Cost(
            time_work(study) + _output_work(study.symbols, file),
            "symbols",
            "send fewer symbols or a lower speed, or leave out motion",
        ),
        Cost(
            statistics_work(study.link.narrowband),
            "bs_array" if request.link else "bs",
            "send smaller arrays or fewer clusters",
        ),
        *(_matrix_cost(study, output, file) for output in (IN_FILES if file else dict.fromkeys(request.include))),
    ]

    def load(cost: Cost) -> float:
        seconds, memory, response = forecast(cost.work)
        limits = context.limits
        in_memory = (memory + response) / limits.max_memory_bytes
        return max(seconds / limits.max_work_seconds, in_memory, response / limits.max_response_bytes)

    return max(costs, key=load)._replace(work=sum((cost.work for cost in costs), Work()))


def grid_matrices(correlation: GridCorrelation, include: Collection[GridOutput]) -> dict[str, Complexes]:
    """Return the matrices that `include` names, by their names in the JSON result."""
    matrices: dict[str, Complexes] = {}
    if "frequency_matrix" in include:
        matrices["frequency_matrix"] = toeplitz(correlation.frequency())
    if "time_matrix" in include:
        matrices["time_matrix"] = toeplitz(correlation.time())
    if "joint" in include:
        matrices["joint"] = correlation.joint()
    if "space" in include:
        matrices["bs"], matrices["ms"] = correlation.space()
    return matrices


def grid_json(request: TimeFrequencyRequest, correlation: GridCorrelation) -> dict[str, Any]:
    result: dict[str, Any] = {"mean_power": correlation.mean_power, "error_estimate": correlation.error}
    if request.has_delays:
        result["mean_delay_ns"] = correlation.delay.mean / NANOSECOND
        result["delay_spread_ns"] = math.sqrt(correlation.delay.variance) / NANOSECOND
    result["mean_doppler_hz"] = correlation.doppler.mean + 0.0  # which turns -0.0 into 0.0
    result["doppler_spread_hz"] = math.sqrt(correlation.doppler.variance)
    values = {
        "frequency": correlation.frequency(),
        "time": correlation.time(),
        **grid_matrices(correlation, request.include),
    }
    return result | {name: complex_json(value) for name, value in values.items()}
