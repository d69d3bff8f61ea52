"""This section times other programs where they compute what mimocorr does, each on one core. SIONNA_PYTHON names a
Python that has Sionna. CELLULAR_BOOK and CELL_FREE_BOOK name the folder with each book's functionRlocalscattering.m,
which runs in Octave. A peer that is not named is left out."""

import io
import os
import re
import subprocess
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from benchmarks import accuracy, workloads
from benchmarks.local import answer, result
from benchmarks.measure import Report, seconds, shown
from harness.calls import to_complex, ula, upa

_ONE_THREAD = {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}

Row = tuple[str, str, str, str, str]


class Book(NamedTuple):
    """A book's function for R, with the arguments after the number of ports, and the spectrum that they mean."""

    title: str
    work: str
    arguments: str
    spectrum: workloads.Block


BOOKS = {
    "CELLULAR_BOOK": Book(
        "the cellular book", "Gaussian azimuth", "pi / 6, 10", {"azimuth": accuracy.SPECTRUM["azimuth"]}
    ),
    "CELL_FREE_BOOK": Book(
        "the cell-free book", "Gaussian azimuth and zenith", "pi / 6, -pi / 12, pi / 18, pi / 18", accuracy.SPECTRUM
    ),
}


def _row(work: str, peer: str, peer_seconds: float, request: tuple[str, dict], difference: float | None) -> Row:
    ours = shown(seconds(partial(answer, *request), 9))
    return work, peer, shown(peer_seconds), ours, "other draws" if difference is None else f"{difference:.0e}"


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

    _, users, ms_ports, _, bs_ports, *_ = theirs["drop"].tolist()
    request = (
        "scenario/channels/npz",
        {
            "scenario": {"type": "uma", "release": 19, "penetration": "low"},
            "carrier_ghz": 3.5,
            "sectors": [{"x_m": 0, "y_m": 0}],
            "drop": {"users": users, "radius_m": 290},
            "array": upa(4, 8, pattern={"type": "tr38901"}, polarization={"slants_deg": [45, -45]}),
            "ms_array": ula(2, polarization={"slants_deg": [0, 90]}),
            "domain": "delay",
            "precision": "single",
        },
    )
    work = f"the taps of {users} links in `uma`, {bs_ports} × {ms_ports} ports"
    yield _row(work, peer, theirs["drop_seconds"], request, None)


def _book(book: Book, code: Path, folder: Path) -> Row:
    """Time the function in the folder `code`, which gives the transpose of R. A slow one is called only once."""
    program = f"""
        times = [];
        while numel(times) < 9 && sum(times) < 5
            tic; R = functionRlocalscattering({accuracy.PORTS}, {book.arguments}); times(end + 1) = toc;
        end
        dlmwrite("book.csv", [median(times), real(R(1, :)), imag(R(1, :))], "precision", 17); disp(version)
    """
    command = ["octave-cli", "--quiet", "--path", str(code), "--eval", program]
    done = subprocess.run(command, cwd=folder, env=os.environ | _ONE_THREAD, check=True, capture_output=True, text=True)
    time, *values = np.loadtxt(folder / "book.csv", delimiter=",")
    request = workloads.one(ula(accuracy.PORTS), book.spectrum)
    theirs = np.array([1, 1j]) @ np.reshape(values, (2, -1))
    difference = abs(to_complex(result(*request)["bs"]["first_column"]) - theirs).max()
    (version,) = re.findall(r"This is version (\S+)", (code / "functionRlocalscattering.m").read_text(errors="replace"))
    peer = f"the code of {book.title}, {version}, in Octave {done.stdout.strip()}"
    return _row(f"R of {accuracy.PORTS} ports, {book.work}", peer, time, request, difference)


def run(report: Report) -> None:
    rows: list[Row] = []
    with tempfile.TemporaryDirectory() as folder:
        if python := os.environ.get("SIONNA_PYTHON"):
            rows += _sionna(python, Path(folder))
        for variable, book in BOOKS.items():
            if code := os.environ.get(variable):
                rows.append(_book(book, Path(code).resolve(), Path(folder)))
    report.table(["work", "peer", "its time", "mimocorr's time", "largest difference"], rows)
