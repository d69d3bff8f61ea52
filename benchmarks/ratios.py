"""This section gives median times over HTTP on one worker, each against a yardstick that is timed in turn with it."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from scipy.linalg import toeplitz

from benchmarks import baselines, workloads
from benchmarks.measure import Caller, Report, seconds, shown
from harness.calls import BEAM, dipole_fields, ula, upa
from harness.servers import Service


def _rows(report: Report, caller: Caller) -> Iterator[tuple[str, ...]]:
    def real(array: dict, output: str) -> tuple[str, dict]:
        return workloads.one(array, workloads.laplacian(), output)

    lags = np.arange(1024)
    large = toeplitz(0.9**lags * np.exp(0.3j * lags))
    thetas = np.array(
        [
            toeplitz(1e4 * 0.8 ** lags[:256] * np.exp(1j * phase_step * lags[:256]))
            for phase_step in np.linspace(-2.7, 2.7, 128)
        ]
    )
    sector = upa(4, 8, pattern={"type": "tr38901"}, polarization={"slants_deg": [45, -45]})
    embedded = {"type": "custom", "fields": dipole_fields()}
    yardsticks = {
        "`GET /healthz`": (partial(caller.time, "/healthz"), 100),
        "`eigvalsh` of 1,024 ports": (partial(seconds, partial(np.linalg.eigvalsh, large)), 5),
        "dense iteration": (partial(seconds, partial(baselines.dense_rzf, thetas)), 3),
        "the network without beams": (lambda: caller.time(*workloads.network()), 7),
        "the drop without it": (lambda: caller.time(*workloads.drop_channels()), 5),
    }
    health, eigenvalues, dense, unweighted, inconsistent = yardsticks
    for name, request, against, max_ratio in (
        ("3GPP sector, whole matrix", lambda: real(workloads.SECTOR, "matrix"), health, 12.5),
        ("vendor's table, tilted, whole matrix", lambda: real(workloads.VENDOR, "matrix"), health, 25),
        ("64-port ULA with `itu_m2135`", lambda: real(workloads.ITU, "first_column"), health, 12.5),
        ("64-port ULA", lambda: workloads.line(64), health, 5.4),
        ("8 × 8 panel, whole matrix", lambda: workloads.one(upa(8, 8, pattern=BEAM), output="matrix"), health, 6.4),
        ("CDL-C, dual-polarised 4 × 8 panel", lambda: workloads.one(sector, workloads.cdl(), "matrix"), health, 8),
        ("four ports with fields on a 5° grid", lambda: real(embedded, "envelope_correlation"), health, 33),
        ("1,000 users of the 3GPP sector", lambda: workloads.sector(1000), eigenvalues, 1),
        ("1,000 users × 64 ports", lambda: workloads.batch(1000), eigenvalues, 0.39),
        ("1,000 users × 64 ports, as columns", lambda: workloads.columns(1000), eigenvalues, 0.22),
        (
            "1,000 users of a vendor's table, at 1e-3",
            lambda: workloads.sector(1000, workloads.VENDOR, tolerance=1e-3),
            eigenvalues,
            1.15,
        ),
        (
            "four fields on a 2° grid, at a new angle",
            lambda: real(workloads.rotated_fields(), "matrix"),
            eigenvalues,
            3.8,
        ),
        ("1,024-port ULA", lambda: workloads.line(1024), eigenvalues, 0.1),
        ("joint CDL-C link, 64 × 4 ports", workloads.joint, eigenvalues, 0.16),
        ("that link in motion, over a 100 MHz slot", workloads.slot, eigenvalues, 0.085),
        ("256-port ULA in the near field, whole matrix", workloads.near, eigenvalues, 0.9),
        ("network: 57 sectors, 570 users, 32 ports", workloads.network, eigenvalues, 2.8),
        ("the network with 16 beams as its ports", workloads.beams, unweighted, 1.8),
        (
            "the network with the tilted 3GPP sector of 64 ports",
            lambda: workloads.network(array=workloads.SECTOR),
            eigenvalues,
            6.4,
        ),
        ("the network with a vendor's table", lambda: workloads.network(array=workloads.VENDOR), eigenvalues, 3.1),
        ("the network with `simulate`", lambda: workloads.network(simulate={}), eigenvalues, 8.2),
        ("the network in the scenario `uma`", workloads.scenario_network, eigenvalues, 4.2),
        ("the network in `uma`, with `simulate`", lambda: workloads.scenario_network(simulate={}), eigenvalues, 12.5),
        (
            "the network in `uma`, with the `ergodic` rate",
            lambda: workloads.scenario_network(rate="ergodic"),
            eigenvalues,
            32,
        ),
        ("cell-free: 100 sites, 40 users, central `partial_mmse`", workloads.cell_free, eigenvalues, 6),
        ("16 cells of 100 ports, 160 users, `mmse`", workloads.multicell_mmse, eigenvalues, 19),
        ("a map of 57 sectors at 37,000 points", workloads.coverage_map, eigenvalues, 7.5),
        ("the search of 57 sectors × 9 downtilts, on 3,000 points", workloads.tilt_search, eigenvalues, 25),
        ("1,000 factors of rank 8, 64 ports", lambda: workloads.factors(1000), eigenvalues, 1.8),
        ("the taps of a drop: 1,710 links of 64 × 4 ports", workloads.drop_channels, eigenvalues, 8),
        ("the same with spatial consistency", lambda: workloads.drop_channels(consistent=True), inconsistent, 2),
        ("RZF, 256 ports × 128 users", lambda: workloads.rzf(ula(256, pattern=BEAM), 128), dense, 0.085),
    ):
        yardstick, repeats = yardsticks[against]
        caller.time(*request())
        ours, theirs = np.median([(caller.time(*request()), yardstick()) for _ in range(repeats)], axis=0)
        yield (
            name,
            shown(ours),
            against if against in (unweighted, inconsistent) else f"{against}, {shown(theirs)}",  # each has its own row
            report.within(name, ours / theirs, max_ratio, "{:.3g}".format),
        )


def run(report: Report) -> None:
    with Service() as service:
        report.table(["request", "time", "yardstick", "ratio"], _rows(report, Caller(service.port)))
