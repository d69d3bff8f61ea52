"""Every example runs, and gives the service's numbers."""

import json
import re
import sys

import numpy as np
import pytest

from harness.calls import BEAM, cluster, matrix, to_complex, ula
from harness.servers import ROOT
from tests.support.commands import run

EXAMPLES = ROOT / "examples"


def gaussian(mean, spread):
    return matrix(ula(8), {"azimuth": {"type": "gaussian", "mean_deg": mean, "spread_deg": spread}})


def test_curl(service, tmp_path):
    printed = json.loads(run(EXAMPLES / "curl.sh", cwd=tmp_path, MIMOCORR_URL=service.url))
    expected = matrix(ula(20, pattern=BEAM), cluster(120, 5, 90, 7))
    np.testing.assert_array_equal(to_complex(printed["bs"]["first_column"]), expected[:, 0])
    np.testing.assert_array_equal(np.load(tmp_path / "correlation.npz")["R_BS"], expected)


def test_the_system_level_drop(service):
    printed = run(sys.executable, EXAMPLES / "system_drop.py", MIMOCORR_URL=service.url)
    low, median, high = map(float, printed.split()[-3:])
    assert printed.startswith("57 sectors, 570 users")
    assert 0 < low < median < high < 20


def test_the_octave_function(service):
    script = """
        spectrum.azimuth = struct('type', 'gaussian', 'mean_deg', 30, 'spread_deg', 10);
        R = mimocorr_correlation(struct('type', 'ula', 'elements', 8, 'pattern', []), spectrum);
        printf('%.17g %.17g\\n', real(R(2, 1)), imag(R(2, 1)));
        try, mimocorr_correlation(struct('type', 'ula'), spectrum); catch problem, disp(problem.message); end
    """
    numbers, refusal = run("octave-cli", "--path", EXAMPLES, "--eval", script, MIMOCORR_URL=service.url).splitlines()
    assert complex(*map(float, numbers.split())) == gaussian(30, 10)[1, 0]
    assert refusal.startswith("bs.array.elements: missing")


def test_octave_reads_a_stack(service, tmp_path):
    spectra = [{"azimuth": {"type": "gaussian", "mean_deg": mean, "spread_deg": 10}} for mean in (0, 30, 60)]
    (tmp_path / "r.mat").write_bytes(
        service.post("correlation/batch/mat", {"array": ula(8), "spectra": spectra}).content
    )
    printed = run("octave-cli", "--eval", "load r.mat; printf('%.17g ', size(R), imag(R(2, 1, 2)))", cwd=tmp_path)
    assert list(map(float, printed.split())) == pytest.approx([8, 8, 3, gaussian(30, 10)[1, 0].imag], abs=1e-14)


def test_cpp_with_libcurl(service, tmp_path):
    run("g++", "-std=c++17", "-Wall", "-Werror", EXAMPLES / "read_npy.cpp", "-lcurl", "-o", tmp_path / "read_npy")
    printed = re.findall(r"= (\S+) (\S+)i", run(tmp_path / "read_npy", MIMOCORR_URL=service.url))
    found = [complex(float(real), float(imag)) for real, imag in printed]
    assert found == pytest.approx([gaussian(30, 10)[1, 0], gaussian(-45, 5)[1, 0]], abs=1e-14)


def test_one_command_redraws_every_figure_that_the_manual_shows(tmp_path):
    run(sys.executable, EXAMPLES / "paper/redraw.py", "--out", tmp_path)
    shown = set(re.findall(r"images/(\w+\.png)", (ROOT / "docs/paper.md").read_text()))
    assert {path.name for path in tmp_path.iterdir() if path.stat().st_size > 10_000} == shown
