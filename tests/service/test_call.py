"""`mimocorr call`: one request with no server."""

import json
import subprocess
import sys

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.io import loadmat
from typer.testing import CliRunner

from harness.calls import answered, arrays_of, call, cluster, end, example_of, matrix, ula
from harness.servers import ROOT, clean_environment
from service import __version__
from service.cli import app
from service.routes import examples

REQUEST = {"bs": end(ula(3))}


def command(*arguments, body=REQUEST):
    text = body if isinstance(body, str) else json.dumps(body)
    return CliRunner().invoke(app, ["call", *map(str, arguments)], input=text)


def test_the_real_command_prints_the_services_bytes_and_its_warnings_apart():
    body = json.dumps({"bs": end(ula(2), {"rays": []}), "ms": end(ula(3))}).encode()
    arguments = [sys.executable, "-m", "service", "call", "correlation", "-"]
    ended = subprocess.run(arguments, input=body, capture_output=True, cwd=ROOT, env=clean_environment(), check=True)
    assert ended.stdout == answered("correlation", body)
    assert ended.stderr.startswith(b"warning: no_power: bs.spectrum")


@pytest.mark.parametrize(
    ("suffix", "one", "many"),
    [
        (".mat", lambda path: loadmat(path)["R_BS"], lambda path: loadmat(path)["R"][..., 0]),
        (".npz", lambda path: np.load(path)["R_BS"], lambda path: np.load(path)["R"][0]),
        (".npy", np.load, lambda path: np.load(path)[0]),
    ],
)
def test_the_suffix_picks_the_form(tmp_path, suffix, one, many):
    output, expected = tmp_path / f"r{suffix}", matrix(ula(3), cluster())
    assert command("correlation", "-", "--output", output).exit_code == 0
    assert_array_equal(one(output), expected)
    assert (
        command("correlation/batch", "-", "-o", output, body={"array": ula(3), "spectra": [cluster()]}).exit_code == 0
    )
    assert_array_equal(many(output), expected)


def test_factors_are_called_f_in_an_archive(tmp_path):
    body = {"array": ula(3), "spectra": [cluster()], "factor": {}}
    assert command("correlation/batch", "-", "-o", tmp_path / "f.npz", body=body).exit_code == 0
    (factor,) = np.load(tmp_path / "f.npz")["F"]
    assert_allclose(factor @ factor.conj().T, matrix(ula(3), cluster()), atol=1e-14)


def test_the_channels_of_a_drop_go_to_a_file(tmp_path):
    body = example_of("scenario/channels/npz")
    expected = arrays_of("scenario/channels/npz", body)["H"]
    for name in ("h.npz", "h.mat"):
        assert command("scenario/channels", "-", "-o", tmp_path / name, body=body).exit_code == 0
    assert_array_equal(np.load(tmp_path / "h.npz")["H"], expected)
    assert_array_equal(loadmat(tmp_path / "h.mat")["H"], expected.transpose(4, 5, 3, 2, 1, 0))
    ended = command("scenario/channels", "-", body=body)
    assert (ended.exit_code, ".npz" in ended.output) == (2, True)


def test_a_pattern_file_with_its_options(tmp_path):
    (tmp_path / "a.csv").write_text(examples.PATTERN_FILE)
    assert command("patterns/file", tmp_path / "a.csv", "-q", "boresight=z", "-o", tmp_path / "a.json").exit_code == 0
    expected = call("patterns/file", examples.PATTERN_FILE.encode(), b"boresight=z")
    assert json.loads((tmp_path / "a.json").read_text()) == expected


@pytest.mark.parametrize(
    "arguments",
    [
        ["patterns/file", "-", "-q", "gain_dbi=1.5e+00"],
        ["patterns/file", "-", "-q", "boresight=x&gain_dbi=%2B1.5"],
        ["patterns/file?gain_dbi=+15e-1", "-"],
    ],
)
def test_a_plus_in_an_option_is_a_plus(arguments):
    ended = command(*arguments, body=examples.PATTERN_FILE)
    assert json.loads(ended.stdout)["peak"]["gain_dbi"] == pytest.approx(1.5)


def test_the_version():
    ended = CliRunner().invoke(app, ["--version"])
    assert (ended.exit_code, ended.output) == (0, f"mimocorr {__version__}\n")


def test_a_refusal_sets_the_status_keeps_the_old_output_and_stays_text(tmp_path):
    (output := tmp_path / "r.npy").write_text("earlier")
    for body, words in (
        ({"\x1b[2J\n": 1}, r"refused: \x1b[2J\n: unknown field"),
        ({**REQUEST, "ms": end(ula(2))}, "use .npz"),
    ):
        ended = command("correlation", "-", "-o", output, body=body)
        assert (ended.exit_code, words in ended.output, output.read_text()) == (1, True, "earlier")


@pytest.mark.parametrize(
    "arguments",
    [
        ["corelation", "-"],
        ["cell", "-", "-o", "r.mat"],
        ["scf", "-", "-o", "no/r.json"],
        ["scenario/channels", "-", "-o", "h.npy"],
    ],
)
def test_a_wrong_command_line_has_another_status(arguments):
    assert command(*arguments).exit_code == 2
