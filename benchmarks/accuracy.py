"""This section measures the time, the largest error and the peak memory of each method, in one process."""

import json
from collections.abc import Callable
from functools import partial
from time import perf_counter

import numpy as np
from matplotlib.figure import Figure
from scipy.linalg import toeplitz

from benchmarks import baselines, workloads
from benchmarks.local import answer
from benchmarks.measure import Report, seconds, shown, traced_megabytes
from harness.calls import BEAM, to_complex, ula
from harness.servers import ROOT

PORTS = 64
SPECTRUM = {
    "azimuth": {"type": "gaussian", "mean_deg": 30, "spread_deg": 10},
    "zenith": {"type": "gaussian", "mean_deg": 105, "spread_deg": 10, "measure": "angle"},
}


def _result(route: str, body: dict) -> dict:
    return json.loads(bytes(answer(route, body)))


def _measured(work: Callable[[], np.ndarray]) -> tuple[np.ndarray, float, float]:
    """Return the result of `work`, its median time in seconds, and its peak memory in MB. Slow work is timed once."""
    start = perf_counter()
    values = work()
    first = perf_counter() - start
    return values, first if first > 1 else seconds(work, 21 if first < 0.1 else 3), traced_megabytes(work)


def _plot(points: dict[str, tuple[float, float]], sweep: list[tuple[float, float]]) -> None:
    figure = Figure(figsize=(8, 4.2), layout="constrained")
    axes = figure.subplots()
    axes.loglog(*np.transpose(sweep), ".-", color="0.7", label="Gauss-Legendre, 24 to 260 points")
    for (name, point), marker in zip(points.items(), "*sD^vo", strict=True):
        axes.loglog(*point, marker, markersize=14 if marker == "*" else 8, label=name)
    axes.set(xlabel="time (s)", ylabel="largest error", title=f"A line of {PORTS} ports in 3D")
    axes.grid(alpha=0.3)
    figure.legend(loc="outside right center", fontsize="small")
    figure.savefig(ROOT / "docs/images/time_against_error.png", dpi=100)


def _correlation(report: Report) -> None:
    truth = baselines.tensor_gauss(PORTS, baselines.gauss_rule(500))
    request = workloads.one(ula(PORTS), SPECTRUM)
    sweep = []
    enough = None  # the name and the work of the first rule that is accurate to rounding
    for count in range(24, 261, 12):
        work = partial(baselines.tensor_gauss, PORTS, baselines.gauss_rule(count))
        sweep.append((seconds(work, 5), abs(work() - truth).max()))
        enough = enough or (sweep[-1][1] < 1e-13 and (f"Gauss-Legendre, {count}² nodes", work))
    methods = {
        "mimocorr": lambda: to_complex(_result(*request)["bs"]["first_column"]),
        "SciPy's adaptive integration": partial(baselines.adaptive, PORTS),
        enough[0]: enough[1],
        "10,000 samples": partial(baselines.sampling, PORTS, 10**4),
        "1,000,000 samples": partial(baselines.sampling, PORTS, 10**6),
        "small-angle formula": partial(baselines.small_angle, PORTS),
    }
    points = {}
    rows = []
    for name, work in methods.items():
        values, time, megabytes = _measured(work)
        points[name] = time, abs(values - truth).max()
        error = points[name][1]
        show = "{:.1e}".format
        cell = report.within("error of the correlation", error, 1e-10, show) if name == "mimocorr" else show(error)
        rows.append((name, shown(time), cell, f"{megabytes:.2f}"))
    report.table([f"first column, {PORTS} ports", "time", "error", "peak MB"], rows)
    _plot(points, sweep)


def _rzf(report: Report) -> None:
    route, body = workloads.rzf(ula(256, pattern=BEAM), 128)
    batch = {
        "array": body["array"],
        "spectra": [user["spectrum"] for user in body["users"]],
        "include": ["first_column"],
    }
    columns = [1e4 * to_complex(result["first_column"]) for result in _result("correlation/batch", batch)["results"]]
    ours = _measured(lambda: np.array([user["sinr"] for user in _result(route, body)["users"]]))
    dense = _measured(lambda: baselines.dense_rzf(np.array([toeplitz(column) for column in columns])))
    gap = report.within("RZF against the dense iteration", abs(ours[0] / dense[0] - 1).max(), 1e-6, "{:.0e}".format)
    rows = [("mimocorr, from spectra", gap, f"{ours[2]:.0f}")]
    rows.append(("dense iteration, from first columns", "", f"{dense[2]:.0f}"))
    report.table(["RZF, 256 ports × 128 users", "relative difference", "peak MB"], rows)


def run(report: Report) -> None:
    _correlation(report)
    _rzf(report)
