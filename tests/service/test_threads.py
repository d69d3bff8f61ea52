"""How many threads a service has, and what they must not change."""

import asyncio
import json
import os
import subprocess
import sys
import threading
from contextlib import closing

import numpy as np
import pytest

from core.chunks import checkpoint
from core.parallel import for_each_in_parallel
from core.propagation.tr38901 import source
from core.system.evaluate import equivalent
from harness import random_inputs
from harness.calls import answered, cluster, ula, upa
from harness.servers import ROOT, Service, eventually
from service.admission.lanes import Lane
from service.admission.threads import Cores
from service.cores import usable_cores
from service.http.metrics import Metrics
from service.http.problems import Refusal
from service.routes import examples
from service.settings import Settings
from tests.support.known_field import KnownField

V1 = "sys/fs/cgroup/cpu,cpuacct"


@pytest.mark.parametrize(
    ("files", "cores"),
    [
        ({}, 16),
        ({"proc/self/cgroup": "0::/\n", "sys/fs/cgroup/cpu.max": "max 100000\n"}, 16),
        ({"proc/self/cgroup": "0::/\n", "sys/fs/cgroup/cpu.max": "350000 100000\n"}, 3),
        ({"proc/self/cgroup": "0::/\n", "sys/fs/cgroup/cpu.max": "50000 100000\n"}, 1),
        ({"proc/self/cgroup": "0::/a/b\n", "sys/fs/cgroup/a/cpu.max": "4 2", "sys/fs/cgroup/a/b/cpu.max": "9 1"}, 2),
        (
            {
                "proc/self/cgroup": "5:cpuset:/\n3:cpu,cpuacct:/x\n",
                f"{V1}/cpu.cfs_quota_us": "5",
                f"{V1}/cpu.cfs_period_us": "1",
            },
            5,
        ),
        ({"proc/self/cgroup": "3:cpu,cpuacct:/\n", f"{V1}/cpu.cfs_quota_us": "-1", f"{V1}/cpu.cfs_period_us": "1"}, 16),
    ],
)
def test_the_usable_cores_are_within_the_affinity_and_the_quota(files, cores, tmp_path, monkeypatch):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(16), raising=False)
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert usable_cores(tmp_path) == cores


def test_the_workers_share_the_cores(service):
    assert service.http.get("/v1/limits").json()["threads"] == usable_cores()
    with Service(workers=2) as two:
        assert two.http.get("/v1/limits").json()["threads"] == max(1, usable_cores() // 2)


TILTED = {"pattern": {"type": "tr38901"}, "orientation": {"downtilt_deg": 5}}
LAYOUT = {"array": upa(2, 2, **TILTED), "hexagonal": {"rings": 1, "site_distance_m": 500}, "drop": {"users": 42}}
RESOURCE_GRID = {
    "symbols": 14,
    "symbol_period_us": 70,
    "speed_kmh": 30,
    "subcarriers": 50,
    "subcarrier_spacing_khz": 30,
}
ERGODIC = {
    **LAYOUT,
    "scenario": {"type": "uma"},
    "pilots": 4,
    "rate": "ergodic",
    "simulate": {"standard_error_bits": 1},
}
USERS = [cluster(*each) for each in np.random.default_rng(0).uniform([-180, 4, 92, 2], [180, 40, 103, 8], (600, 4))]
VENDOR = ula(3, pattern=random_inputs.vendor_pattern(np.random.default_rng(3)), orientation={"downtilt_deg": 5})


@pytest.mark.parametrize(
    ("route", "body"),
    [
        (
            "network",
            {**LAYOUT, "scenario": {"type": "uma"}, "simulate": {"standard_error_bits": 0.3}, "pilot_gain_db": 0},
        ),
        ("network", {**LAYOUT, "spectrum": cluster(0, 9, 90, 3), "monte_carlo": {"realizations": 20}}),
        ("network", {**ERGODIC, "power_control": {"type": "max_product"}}),
        ("network", {**ERGODIC, "drop": {"users": 20}, "cooperation": {"processing": "local", "strongest": 3}}),
        ("correlation/batch", {"array": VENDOR, "spectra": USERS, "tolerance": 1e-3, "include": ["eigenvalues"]}),
        ("correlation/batch/npy", {"array": ula(8), "spectra": USERS}),
        ("correlation/batch/npy", {"array": ula(40), "spectra": USERS, "factor": {"rank": 6}}),
        (
            "scenario/channels/npz",
            {**LAYOUT, "scenario": {"type": "uma", "spatial_consistency": True}, "ms_array": ula(2), **RESOURCE_GRID},
        ),
        ("correlation/batch/npy", {"array": ula(2, fields=[KnownField(1).block(30)] * 2), "spectra": USERS}),
    ],
)
def test_the_answer_is_the_same_to_the_bit_on_any_number_of_threads(route, body, monkeypatch):
    monkeypatch.setattr(equivalent, "MIN_HEAVY_PORTS", 0)
    monkeypatch.setattr(source, "_MIN_HEAVY_RAYS", 0)
    with closing(Cores(5)) as cores, cores.running_job(5):
        on_five = answered(route, body)
        assert any(thread.name.startswith("helper") for thread in threading.enumerate())
    assert on_five == answered(route, body)


def test_all_threads_stop_when_the_caller_goes():
    endless = {**LAYOUT, "scenario": {"type": "uma"}, "monte_carlo": {"realizations": 100_000}}
    with Service(threads=3, max_work_seconds=1e6, max_memory_bytes=10**10) as service:
        assert service.http.get("/v1/limits").json()["threads"] == 3
        with service.open("network", endless):
            eventually(lambda: service.metric("jobs", lane="large") == 1)
            assert service.answer("correlation", examples.CORRELATION)["bs"]["ports"] == 20
        eventually(lambda: service.metric("jobs") == 0)


def test_the_time_of_a_helper_counts_towards_the_work_limit():
    helper_began = threading.Event()

    def work(_):
        if not threading.current_thread().name.startswith("helper"):
            assert helper_began.wait(60)
            return
        helper_began.set()
        while True:
            checkpoint()

    with closing(Cores(2)) as cores:
        lane = Lane("test", 1, 0, Settings(max_work_seconds=0.05), Metrics(), cores)
        with pytest.raises(Refusal, match="max_work_seconds"):
            asyncio.run(lane.run(lambda: for_each_in_parallel(work, range(2)), 0, asyncio.Event().wait, threads=2))
        assert cores.busy == 0


def test_the_command_does_not_load_the_compiler_for_a_small_network():
    body = {**LAYOUT, "scenario": {"type": "uma"}, "simulate": {"standard_error_bits": 0.3}}
    command = [sys.executable, "-X", "importtime", "-m", "service", "call", "network", "-"]
    done = subprocess.run(command, input=json.dumps(body), cwd=ROOT, capture_output=True, text=True, check=True)
    assert "core.kernels.rays" in done.stderr
    assert "numba" not in done.stderr
