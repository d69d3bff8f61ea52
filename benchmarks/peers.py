"""This section times other programs where they compute what mimocorr does, each on one core. SIONNA_PYTHON names a
Python that has Sionna, and BOOK_CODE names the folder with the cell-free book's functionRlocalscattering.m, for Octave.
A peer that is not named is left out."""

import io
import os
import subprocess
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks import accuracy, workloads
from benchmarks.local import answer, result
from benchmarks.measure import Report, seconds, shown
from harness.calls import to_complex, ula, upa

_ONE_THREAD = {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}

Row = tuple[str, str, str, str, str]


def _row(work: str, peer: str, peer_seconds: float, request: tuple[str, dict], difference: float) -> Row:
    return work, peer, shown(peer_seconds), shown(seconds(partial(answer, *request), 9)), f"{difference:.0e}"


def _sionna(python: str, folder: Path) -> Iterator[Row]:
    script = Path(__file__).with_name("sionna_peer.py")
    subprocess.run([python, "-I", script, folder / "sionna.npz"], check=True, env=os.environ | _ONE_THREAD)
    theirs = np.load(folder / "sionna.npz")
    peer = f"Sionna {theirs['version']}"

    grid = {"subcarriers": 1024, "subcarrier_spacing_khz": 30}
    request = "time-frequency/npz", {"delay_profile": {"model": "tdl_c", "delay_spread_ns": 300}, **grid}
    difference = abs(np.load(io.BytesIO(answer(*request)))["R_frequency"] - theirs["tdl"]).max()
    yield _row("TDL-C over 1,024 subcarriers", peer, theirs["tdl_seconds"], request, difference)

    spectrum = {"cdl": {"model": "C", "side": "departure"}}
    request = workloads.one(upa(4, 8, pattern={"type": "tr38901"}), spectrum, "matrix")
    ours = np.linalg.eigvalsh(to_complex(result(*request)["bs"]["matrix"]))  # the orders of the ports differ
    difference = abs(ours - np.linalg.eigvalsh(theirs["cdl"])).max() / ours.max()
    yield _row("R_BS of CDL-C, 4 × 8 panel", f"{peer}, 2,000 draws", theirs["cdl_seconds"], request, difference)


def _book(code: str, folder: Path) -> Row:
    """Time the book's function for the spectrum of `accuracy`. It takes an elevation, and gives the transpose of R."""
    program = f"""
        tic; R = functionRlocalscattering({accuracy.PORTS}, pi / 6, -pi / 12, pi / 18, pi / 18); time = toc;
        dlmwrite("book.csv", [time, real(R(1, :)), imag(R(1, :))], "precision", 17); disp(version)
    """
    command = ["octave-cli", "--quiet", "--path", str(Path(code).resolve()), "--eval", program]
    done = subprocess.run(command, cwd=folder, env=os.environ | _ONE_THREAD, check=True, capture_output=True, text=True)
    time, *values = np.loadtxt(folder / "book.csv", delimiter=",")
    request = workloads.one(ula(accuracy.PORTS), accuracy.SPECTRUM)
    theirs = np.array([1, 1j]) @ np.reshape(values, (2, -1))
    difference = abs(to_complex(result(*request)["bs"]["first_column"]) - theirs).max()
    peer = f"the cell-free book's code, Octave {done.stdout.strip()}"
    return _row(f"R of {accuracy.PORTS} ports, Gaussian spreads", peer, time, request, difference)


def run(report: Report) -> None:
    rows: list[Row] = []
    with tempfile.TemporaryDirectory() as folder:
        if python := os.environ.get("SIONNA_PYTHON"):
            rows += _sionna(python, Path(folder))
        if code := os.environ.get("BOOK_CODE"):
            rows.append(_book(code, Path(folder)))
    report.table(["work", "peer", "its time", "mimocorr's time", "largest difference"], rows)
