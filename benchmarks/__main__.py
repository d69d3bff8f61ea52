"""Run the quick sections, or those that are named, and print Markdown. The exit status is 1 if a bound is missed."""

import argparse
import platform
import runpy
import sys
from functools import partial
from pathlib import Path

import numba
import numpy as np
import psutil
import scipy
from threadpoolctl import threadpool_limits

from benchmarks import (
    accuracy,
    bias,
    bounds,
    cache,
    channels,
    cluster,
    estimates,
    faults,
    forecasts,
    growth,
    hard_requests,
    kernels,
    peers,
    ratios,
    replicas,
    soak,
    standard_errors,
    threads,
    throughput,
)
from benchmarks.measure import Report, seconds

QUICK = (ratios, threads, kernels, bounds, channels, hard_requests, forecasts, growth)
"""These sections run by default. Together they take about 15 minutes."""

LONG = (accuracy, peers, cache, throughput, replicas, cluster, faults, soak, estimates, bias, standard_errors)

SECTIONS = {module.__name__.removeprefix("benchmarks."): module for module in (*QUICK, *LONG)}

parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
parser.add_argument("sections", nargs="*", help=f"all, or any of: {', '.join(SECTIONS)}")
names = parser.parse_args().sections or list(SECTIONS)[: len(QUICK)]
if names == ["all"]:
    names = list(SECTIONS)
if unknown := set(names) - set(SECTIONS):
    parser.error(f"no section {min(unknown)}; choose from {', '.join(SECTIONS)}")

processor = next(line for line in Path("/proc/cpuinfo").read_text().splitlines() if ":" in line and "name" in line)
print(
    f"{processor.split(':')[1].strip()}, {psutil.cpu_count()} cores; Python {platform.python_version()}, "
    f"NumPy {np.__version__}, SciPy {scipy.__version__}, Numba {numba.__version__}; one BLAS thread"
)
runpy.run_module("core.kernels")  # no section should time the compiler
report = Report()
with threadpool_limits(1):
    for name in names:
        print(f"\n## {name}\n\n{SECTIONS[name].__doc__}", flush=True)
        print(f"\nThis section took {seconds(partial(SECTIONS[name].run, report)) / 60:.1f} min.", flush=True)
print("\n" + ("missed: " + "; ".join(report.missed) if report.missed else "every bound is met"))
sys.exit(bool(report.missed))
