"""This section compares each compiled kernel with the NumPy code that small requests use for the same work, and times
how long a new process takes to get all the kernels."""

import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.local import TABLES
from benchmarks.measure import Report, seconds, shown
from core.antenna.array import AntennaArray
from core.antenna.geometry import planar
from core.antenna.patterns import tr38901
from core.correlation.batch import CorrelationBatch
from core.kernels.precoding import rzf_solutions
from core.kernels.stencils import stencil_sums
from core.numerics.stencils import SeriesGrid, lagrange, stencil_products
from core.power.columns import RaySets, Spectra
from core.system.beamforming import rzf_vectors
from harness.servers import ROOT

_MAX_TIME_RATIO = 0.75
"""A kernel must be about twice as fast as NumPy to be worth its keep. This bound allows for noise."""

_LINKS = 570

Pair = tuple[Callable[[], object], Callable[[], object]]

rng = np.random.default_rng(0)


def _rays() -> Pair:
    azimuth, zenith, power = rng.uniform(0.1, 3, (3, _LINKS, 240))
    spectra = Spectra([RaySets(np.arange(_LINKS), np.ones(_LINKS), 1.0, power, azimuth, zenith)], np.ones(_LINKS), str)
    array = AntennaArray(planar(4, 8, 0.5, 1.5), tr38901(3, 0.5, 0.1))
    plain, compiled = (CorrelationBatch(array, spectra, request_rays=rays) for rays in (0, np.inf))
    return partial(plain.stack, TABLES), partial(compiled.stack, TABLES)


def _stencils() -> Pair:
    values = rng.random((20, 512, 120))
    in_zenith = lagrange(rng.uniform(4, 14, 2000), 20, 8)
    in_azimuth = lagrange(rng.uniform(0, 512, 2000), 512, 8)
    return partial(stencil_products, values, in_zenith, in_azimuth), partial(
        stencil_sums, values, *in_zenith, *in_azimuth
    )


def _series() -> Pair:
    grid = SeriesGrid(rng.random((73, 73, 2)) + 0j)
    angles = rng.uniform(0, 3, (2, 50_000))
    return partial(grid.at, *angles), partial(grid.at, *angles, np.inf)


def _rzf() -> Pair:
    estimates = rng.normal(size=(256, 32, 20))
    return partial(rzf_vectors, estimates.view(complex), 10.0), partial(rzf_solutions, estimates, 10.0)


def _rows(report: Report) -> Iterator[tuple[str, ...]]:
    for name, (plain, compiled) in {
        "the rays of 570 links on a 4 × 8 panel, with the pattern": _rays(),
        "2,000 links of that panel, interpolated": _stencils(),
        "a port's field in 50,000 directions": _series(),
        "256 draws of RZF, 32 ports × 10 users": _rzf(),
    }.items():
        compiled()
        by_numpy, by_kernel = seconds(plain, 9), seconds(compiled, 9)
        yield (
            name,
            shown(by_numpy),
            shown(by_kernel),
            report.within(name, by_kernel / by_numpy, _MAX_TIME_RATIO, "{:.2f}".format),
        )


def _loading_seconds() -> list[float]:
    """Return the time that a new process takes to load every kernel, with an empty cache and then with a full one."""
    with tempfile.TemporaryDirectory() as folder:
        shutil.copytree(ROOT / "core", Path(folder) / "core", ignore=shutil.ignore_patterns("mimocorr-kernels-*"))
        environment = os.environ | {"NUMBA_CACHE_DIR": ""}
        load = partial(subprocess.run, [sys.executable, "-m", "core.kernels"], cwd=folder, env=environment, check=True)
        return [seconds(load), seconds(load)]


def run(report: Report) -> None:
    report.table(["work", "NumPy", "kernel", "kernel over NumPy"], _rows(report))
    report.table(["all kernels, compiled", "from the cache"], [map(shown, _loading_seconds())])
