"""This section times large requests over HTTP, each as the first that a new process answers. Memory is the peak of the
whole process."""

from collections.abc import Iterator

import numpy as np

from benchmarks import workloads
from benchmarks.measure import Caller, Report, resident_megabytes
from harness.calls import BEAM, custom, ula, upa
from harness.servers import Service

ELEMENT = {"type": "tr38901"}


def _rows(report: Report) -> Iterator[tuple[str, ...]]:
    rng = np.random.default_rng(0)
    cube = rng.uniform(0, 16, (256, 3))
    rays = {
        "rays": [
            {"azimuth_deg": azimuth, "zenith_deg": zenith} for azimuth, zenith in rng.uniform(0, 180, (100_000, 2))
        ]
    }
    circle = {"type": "uca", "elements": 256, "radius_wavelengths": 4}
    for name, request, max_seconds, max_megabytes in (
        ("the paper's cell: 60 ports, 40 users, 16 tilts", workloads.cell(), 0.2, 220),
        ("2,000 realizations of the 20 × 20 link", workloads.link(monte_carlo={}), 0.18, 235),
        ("the same with 40 paths", workloads.link(monte_carlo={"paths": 40}), 0.35, 235),
        ("32 × 32 panel, whole matrix", workloads.one(upa(32, 32, pattern=BEAM), output="matrix"), 0.32, 310),
        ("the same with `tr38901`", workloads.one(upa(32, 32, pattern=ELEMENT), output="matrix"), 0.32, 325),
        (
            "256 `custom` elements in a cube of 16 λ",
            workloads.one(custom(cube, pattern=BEAM), output="matrix"),
            1.2,
            240,
        ),
        ("the same with `tr38901`", workloads.one(custom(cube, pattern=ELEMENT), output="matrix"), 1.3, 255),
        ("100,000 rays on an 8 × 8 panel", workloads.one(upa(8, 8), rays), 0.7, 360),
        ("the paper's cell with `itu_m2135`", workloads.cell({"type": "itu_m2135"}), 2.6, 530),
        ("1,024-port ULA with `tr38901`", workloads.one(ula(1024, pattern=ELEMENT)), 3, 860),
        ("vendor's table, tilted", workloads.sector(1, workloads.VENDOR), 0.45, 315),
        ("RZF, 256-port circle × 150 users", workloads.rzf(circle, 150), 4, 1000),
        ("2,000 draws of RZF, 64 ports × 16 users", workloads.rzf(ula(64), 16, monte_carlo={}), 0.3, 250),
        ("network with a vendor's table", workloads.network(array=workloads.VENDOR), 2, 560),
        ("network in `uma`, with `simulate`", workloads.scenario_network(simulate={}), 5, 830),
        ("network in `uma`, with the `ergodic` rate", workloads.scenario_network(rate="ergodic"), 14, 1000),
        ("cell-free: 100 sites, 40 users", workloads.cell_free(), 2.5, 450),
        ("16 cells of 100 ports, with `mmse`", workloads.multicell_mmse(), 8, 560),
        ("a map of 57 sectors at 240,000 points", workloads.coverage_map(5.85), 15, 620),
        ("the search of 57 sectors × 9 downtilts", workloads.tilt_search(), 10, 620),
        ("150 sectors, 30 vendors' tables, 1,500 users in `uma`", workloads.real_network(), 20, 810),
        ("the same with one spectrum", workloads.real_network(in_scenario=False), 35, 760),
        ("a .npy of 1.05 GB: 16,000 users × 64 ports", workloads.batch(16_000, form="/npy"), 6, 1500),
        ("the same as .mat", workloads.batch(16_000, form="/mat"), 4, 1500),
        (
            "1.3 million realizations, near the work limit",
            workloads.link(12, monte_carlo={"realizations": 1_300_000}),
            45,
            240,
        ),
    ):
        with Service() as service:
            time = report.within(name, Caller(service.port).time(*request), max_seconds)
            peak = resident_megabytes(service.process.pid, peak=True)
            yield name, time, report.within(name, peak, max_megabytes, "{:.0f}".format)


def run(report: Report) -> None:
    report.table(["request", "time", "peak MB"], _rows(report))
