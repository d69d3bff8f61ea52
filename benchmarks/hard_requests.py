"""This section times ordinary requests that are hard for the engine, over HTTP. Each is the first that a new process
answers, so its tables are cold."""

from collections.abc import Iterator

import numpy as np

from benchmarks import workloads
from benchmarks.forecasts import MAX_OVERRUN
from benchmarks.measure import Caller, Report, resident_megabytes, shown
from benchmarks.workloads import VENDOR, Block
from harness.calls import dipole_fields, end, planned, ula, upa
from harness.servers import Service

_MAX_SECONDS = 30
_MAX_MEGABYTES = 1000

_DUAL_VENDOR = {**VENDOR, "polarization": {"slants_deg": [45, -45], "xpr_db": 8}}
_VENDOR_LINE = ula(4, **{name: _DUAL_VENDOR[name] for name in ("pattern", "orientation", "polarization")})
_MOTION = {"bs_matrix": {"real": [[1]]}, "motion": {"max_doppler_hz": 100, "azimuth_deg": 30}}


def _all_round(users: int, azimuth: Block | None = None) -> tuple[str, Block]:
    """Return a batch of users on every side of the tilted, dual-polarised vendor's panel."""
    route, body = workloads.sector(users, _DUAL_VENDOR)
    for spectrum, mean in zip(body["spectra"], np.linspace(-180, 180, users), strict=True):
        spectrum["azimuth"] = {**(azimuth or spectrum["azimuth"]), "mean_deg": mean}
    return route, body


def _moving(array: Block) -> tuple[str, Block]:
    return "time-frequency", {
        **_MOTION,
        "ms": end(array, workloads.laplacian()),
        "symbols": 28_000,
        "symbol_period_us": 35.7,
    }


def _requests() -> dict[str, tuple[str, Block]]:
    field = upa(4, 8, fields=dipole_fields(1), orientation={"downtilt_deg": 6})
    near = [
        {"spectrum": {**workloads.laplacian(), "distance": {"from_wavelengths": 120 + 10 * k}}, "snr_db": 10}
        for k in range(12)
    ]
    at_lag = {**_MOTION, "ms": end(_VENDOR_LINE, workloads.laplacian()), "lag": {"time_us": 200_000}}
    return {
        "a beam at an MS that moves 100 λ over 28,000 symbols": _moving(
            ula(4, weights={"real": [[0.5, -0.5, 0.5, -0.5]]})
        ),
        "coupled dipoles at that MS": _moving(
            ula(4, pattern={"type": "dipole"}, coupling={"model": "half_wave_dipoles"})
        ),
        "network of 57 sectors, with a tilted antenna given by `fields`": workloads.network(array=field),
        "the same in `uma`": workloads.scenario_network(array=field),
        "network of 64 ports, at five downtilts": workloads.network(
            array=workloads.SECTOR, downtilts_deg=[4, 6, 8, 10, 12]
        ),
        "RZF, 12 users in the near field of a vendor's table": (
            "rzf-sinr",
            {"array": {**_VENDOR_LINE, "elements": 16}, "users": near},
        ),
        "1,000 users all round a vendor's table, at 1e-6": _all_round(1000),
        "the same with no spread in azimuth": _all_round(1000, {"type": "point"}),
        "a vendor's table at an MS that has moved 20 λ": ("link", at_lag),
    }


def _rows(report: Report) -> Iterator[tuple[str, ...]]:
    for name, request in _requests().items():
        forecast = planned(*request)[1].forecast.seconds
        with Service() as service:
            time = Caller(service.port).time(*request)
            peak = resident_megabytes(service.process.pid, peak=True)
        yield (
            name,
            report.within(name, time, _MAX_SECONDS),
            shown(forecast),
            report.within(f"{name}: over its forecast", time / forecast, MAX_OVERRUN, "{:.2g}".format),
            report.within(f"{name}: memory", peak, _MAX_MEGABYTES, "{:.0f}".format),
        )


def run(report: Report) -> None:
    report.table(["request", "time", "forecast", "time over forecast", "peak MB"], _rows(report))
