"""Every example runs, and gives the service's numbers."""

import json
import re
import runpy
import sys

import numpy as np
import pandas as pd
import pytest
from scipy.special import j0

from harness.calls import BEAM, call, cluster, custom, matrix, to_block, to_complex, ula, upa
from harness.servers import ROOT, free_port
from mimocorr import Client
from tests.support.commands import run
from tests.support.known_field import KnownField
from tests.support.pattern_writers import cst_text, written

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


def test_the_channel_estimator_makes_the_error_that_its_matrices_predict(service):
    printed = run(sys.executable, EXAMPLES / "lmmse_estimator.py", MIMOCORR_URL=service.url)
    _, least_squares, lmmse, predicted = np.loadtxt(printed.splitlines()[1:]).T
    np.testing.assert_allclose(lmmse, predicted, atol=0.3)
    assert (lmmse < least_squares - 3).all()


def test_a_fitted_spectrum_predicts_r_at_another_carrier_and_on_another_array():
    printed = run(sys.executable, EXAMPLES / "measured_covariance.py")
    _, not_converted, other_carrier, other_array, _ = map(int, re.findall(r"(\d+)%", printed))
    assert max(other_carrier, other_array) < not_converted / 5
    assert printed in (ROOT / "docs/measured-covariance.md").read_text()


@pytest.mark.parametrize("spread_deg", [0, 6])
def test_the_fit_finds_a_narrow_or_a_wide_cluster_below_the_horizon_of_a_panel(service, spread_deg):
    fitted_spectrum = runpy.run_path(EXAMPLES / "measured_covariance.py")["fitted_spectrum"]
    azimuth, zenith = ({"type": "gaussian", "mean_deg": mean, "spread_deg": spread_deg} for mean in (21, 112))
    measured_on, wanted = upa(3, 4), upa(3, 4, horizontal_spacing_wavelengths=0.55, vertical_spacing_wavelengths=0.55)
    measured, truth = (matrix(array, {"azimuth": azimuth, "zenith": zenith}) for array in (measured_on, wanted))
    directions = [{"azimuth_deg": a, "zenith_deg": z} for a in range(-90, 91, 5) for z in range(60, 141, 5)]
    with Client(service.url) as client:
        spectrum, misfit = fitted_spectrum(client, measured_on, measured + 0.1 * np.eye(12), directions)
        _, misfit_at_the_horizon = fitted_spectrum(client, measured_on, measured, [{"azimuth_deg": 21}])
    assert np.linalg.norm(matrix(wanted, spectrum) - truth) < 0.04 * np.linalg.norm(truth)
    assert misfit < 0.04 < 0.3 < misfit_at_the_horizon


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


def test_the_octave_function_for_every_route(service, tmp_path):
    (tmp_path / "a b.txt").write_text(written(cst_text, KnownField(1)))
    script = """
        bs.array = struct('type', 'custom', 'positions_wavelengths', [0 0 0; 0.1 0.5 0; 0 1 1/3]);
        bs.spectrum.azimuth = struct('type', 'gaussian', 'mean_deg', 30, 'spread_deg', 10);
        R = mimocorr('correlation', struct('bs', bs)).bs.matrix;
        link = struct('bs_matrix', R * 1e-20, 'ms_matrix', [1 0.5i; -0.5i 1], 'realizations', 4);
        drawn = mimocorr('channels', link).channels;
        H = mimocorr('channels/mat', link).H;
        users = struct('matrix', {R, conj(R)}, 'snr_db', {10, 20});
        rates = mimocorr('rzf-sinr', struct('users', users));
        [~, code] = lastwarn();
        file = mimocorr('patterns/file', struct('file', 'a b.txt', 'step_deg', 30));
        bs.array = struct('type', 'ula', 'elements', 2, 'fields', file.field);
        power = mimocorr('correlation', struct('bs', bs)).bs.mean_power;
        printf('%.17g ', imag(R(2, 1)), size(drawn), norm(drawn(:) - H(:)) / norm(H(:)), rates.users(2).sinr, power);
        printf('%d\\n%s\\n', mimocorr('limits').max_ports, code);
        try, mimocorr('cell', struct('array', bs.array)); catch problem, disp([problem.identifier problem.message]); end
    """
    arguments = "--path", ROOT / "clients/matlab", "--eval", script
    numbers, code, refusal = run("octave-cli", *arguments, cwd=tmp_path, MIMOCORR_URL=service.url).splitlines()
    spectrum = {"azimuth": {"type": "gaussian", "mean_deg": 30, "spread_deg": 10}}
    r = matrix(custom([[0, 0, 0], [0.1, 0.5, 0], [0, 1, 1 / 3]]), spectrum)
    rates = call(
        "rzf-sinr", {"users": [{"matrix": to_block(each), "snr_db": db} for each, db in ((r, 10), (r.conj(), 20))]}
    )
    field = call("patterns/file", (tmp_path / "a b.txt").read_bytes(), b"step_deg=30")["field"]
    power = matrix(ula(1, fields=[field]), spectrum)[0, 0].real
    expected = [r[1, 0].imag, 2, 3, 4, 0, rates["users"][1]["sinr"], power, 2048]
    assert list(map(float, numbers.split())) == pytest.approx(expected, rel=1e-11, abs=1e-14)
    assert code == f"mimocorr:{rates['warnings'][-1]['code']}"
    assert refusal.startswith("mimocorr:refusedspectrum: missing")


def test_octave_reaches_beams_wideband_links_and_scenarios(service):
    script = """
        array = struct('type', 'ula', 'elements', 2, 'weights', [1 1i]);
        sight = struct('departure', struct('azimuth_deg', -30), 'arrival', struct('azimuth_deg', 150));
        ends = struct('bs_array', array, 'ms_array', struct('type', 'ula', 'elements', 1));
        ends.link.line_of_sight = sight;
        known = mimocorr('link', struct('bs_matrix', eye(2), 'ms_matrix', 1, 'mean_matrix', [2i 3])).mean;
        grid = struct('motion', struct('max_doppler_hz', 100), 'symbols', 2, 'symbol_period_us', 1000);
        drop = struct('scenario', struct('type', 'umi'), 'drop', struct('users', 3), 'array', array, 'strongest', 2);
        printf('%.17g ', abs(mimocorr('link', ends).mean), imag(known(1)), mimocorr('time-frequency', grid).time(2));
        printf('%d ', numel(mimocorr('scenario', drop).users), size(mimocorr('scenario/mat', drop).R_BS));
    """
    printed = run("octave-cli", "--path", ROOT / "clients/matlab", "--eval", script, MIMOCORR_URL=service.url)
    assert list(map(float, printed.split())) == pytest.approx([2, 2, j0(0.2 * np.pi), 3, 1, 1, 2, 3])


def test_octave_reaches_factors_and_the_channels_of_grids_and_drops(service):
    script = """
        array = struct('type', 'ula', 'elements', 8);
        spectrum.azimuth = struct('type', 'gaussian', 'mean_deg', 30, 'spread_deg', 10);
        request = struct('bs', struct('array', array, 'spectrum', spectrum), 'factor', struct());
        F = mimocorr('correlation', request).bs.factor;
        printf('%.17g ', imag(F(2, :) * F(1, :)'));
        request.factor.rank = 1;
        request.precision = 'single';
        F = mimocorr('correlation/mat', request).F_BS;
        [message, code] = lastwarn();
        grid = struct('subcarriers', 5, 'subcarrier_spacing_khz', 30, 'symbols', 4, 'symbol_period_us', 70);
        link = grid;
        link.bs_matrix = eye(3); link.ms_matrix = eye(2); link.realizations = 6;
        link.motion.max_doppler_hz = 100;
        H = mimocorr('channels/mat', link).H;
        listed = mimocorr('channels', link).channels;
        printf('%d ', size(F), isa(F, 'single'), size(H), norm(H(:) - listed(:)) < 1e-12);
        drop = grid;
        drop.scenario = struct('type', 'umi', 'spatial_consistency', true);
        drop.users = struct('x_m', {30, 50, 70}, 'y_m', 20, 'speed_kmh', 3);
        drop.array = array; drop.strongest = 2;
        printf('%d ', size(mimocorr('scenario/channels/mat', drop).H));
        printf('\\n%s\\n%s\\n', code, message);
    """
    printed = run("octave-cli", "--path", ROOT / "clients/matlab", "--eval", script, MIMOCORR_URL=service.url)
    numbers, code, message = printed.splitlines()
    expected = [gaussian(30, 10)[1, 0].imag, 8, 1, 1, 2, 3, 5, 4, 6, 1, 1, 8, 5, 4, 2, 3]
    assert list(map(float, numbers.split())) == pytest.approx(expected, abs=1e-14)
    assert (code, "rank" in message) == ("mimocorr:factor_truncated", True)


def test_octave_sends_a_site_table_on_to_a_map(service, tmp_path):
    table = "Cell,x,y,Azimuth,Mechanical tilt,Antenna\nA 'one',0,0,80,,narrow\nB,400,90,250,7,wide\n"
    (tmp_path / "sites.csv").write_text(table)
    script = """
        request.sectors = mimocorr('sites/file', 'sites.csv').sectors;
        request.arrays = struct('type', 'ula', 'elements', {2, 4}, 'pattern', struct('type', 'tr38901'));
        request.scenario.type = 'uma';
        request.grid = struct('step_m', 100, 'margin_m', 50);
        request.optimize.downtilts_deg = [3 9];
        request.tilt = 'mechanical';
        found = mimocorr('coverage', request);
        request = rmfield(setfield(request, 'sectors', found.sectors), 'optimize');
        map = reshape(mimocorr('coverage/mat', request).geometry_db, found.grid_columns, found.grid_rows).';
        printf('%s\\n', found.sectors(1).name);
        printf('%.17g ', map(2, :));
    """
    arguments = "--path", ROOT / "clients/matlab", "--eval", script
    name, numbers = run("octave-cli", *arguments, cwd=tmp_path, MIMOCORR_URL=service.url).splitlines()
    request = {
        "sectors": call("sites/file", table.encode())["sectors"],
        "arrays": [ula(ports, pattern={"type": "tr38901"}) for ports in (2, 4)],
        "scenario": {"type": "uma"},
        "grid": {"step_m": 100, "margin_m": 50},
        "optimize": {"downtilts_deg": [3, 9]},
        "tilt": "mechanical",
    }
    assert name == "A 'one'"
    assert list(map(float, numbers.split())) == pytest.approx(call("coverage", request)["geometry_db"][6:], abs=1e-9)


def test_the_octave_functions_with_a_broken_libcurl_a_proxy_and_a_home_folder(service, tmp_path):
    (tmp_path / "libcurl.so.4").write_text("not a library")
    (tmp_path / "port.txt").write_text(written(cst_text, KnownField(1)))
    script = """
        setenv('LD_LIBRARY_PATH', getenv('HOME'));
        [failed, ~] = system('curl --version 2>&1');
        spectrum.azimuth = struct('type', 'gaussian', 'mean_deg', 30, 'spread_deg', 10);
        R = mimocorr_correlation(struct('type', 'ula', 'elements', 8), spectrum);
        file = mimocorr('patterns/file', struct('file', '~/port.txt', 'gain_dbi', '1.5e+00'));
        printf('%.17g ', failed > 0, imag(R(2, 1)), file.peak.gain_dbi);
        printf('%d', strcmp(getenv('LD_LIBRARY_PATH'), getenv('HOME')));
    """
    environment = {
        "HOME": str(tmp_path),
        "http_proxy": f"http://127.0.0.1:{free_port()}",
        "NO_PROXY": "",
        "no_proxy": "",
    }
    paths = "--path", EXAMPLES, "--path", ROOT / "clients/matlab"
    printed = run("octave-cli", *paths, "--eval", script, MIMOCORR_URL=service.url, **environment)
    assert list(map(float, printed.split())) == pytest.approx([1, gaussian(30, 10)[1, 0].imag, 1.5, 1])


def test_the_tutorial_stops_at_a_file_that_is_not_there(service, tmp_path):
    with pytest.raises(AssertionError, match=r"there is no file no_such_file\.msi"):
        run(sys.executable, EXAMPLES / "tutorial.py", "no_such_file.msi", cwd=tmp_path, MIMOCORR_URL=service.url)
    assert not list(tmp_path.glob("*.png"))


def test_the_tutorial(service, tmp_path):
    printed = run(sys.executable, EXAMPLES / "tutorial.py", cwd=tmp_path, MIMOCORR_URL=service.url)
    alone, together = map(float, re.findall(r"([\d.]+)°", printed.splitlines()[-1]))
    assert alone < together
    assert len([path for path in tmp_path.glob("*.png") if path.stat().st_size > 10_000]) == 4


def test_the_figures_of_rates_are_drawn(service, tmp_path):
    run(sys.executable, EXAMPLES / "rate_figures.py", tmp_path, "--quick", MIMOCORR_URL=service.url)
    assert {path.name for path in tmp_path.iterdir() if path.stat().st_size > 10_000} == {
        "trust.png",
        "best_downtilt.png",
    }


def test_the_books_comparisons_are_drawn_and_the_better_scheme_wins(service, tmp_path):
    printed = run(sys.executable, EXAMPLES / "book_figures.py", tmp_path, "--quick", MIMOCORR_URL=service.url)
    means = list(map(float, re.findall(r"mean ([\d.]+)", printed)))
    assert (len(means), means[:3], means[3:]) == (7, sorted(means[:3]), sorted(means[3:]))
    assert {path.stem for path in tmp_path.iterdir() if path.stat().st_size > 10_000} == {"cellular", "cell_free"}


def test_a_site_table_leads_to_a_map_and_to_a_tilt_for_each_sector(service, tmp_path):
    printed = run(sys.executable, EXAMPLES / "real_network.py", tmp_path, "--quick", MIMOCORR_URL=service.url)
    tilts = pd.read_csv(tmp_path / "tilts.csv")
    assert tilts["Cell"].tolist() == pd.read_csv(tmp_path / "sites.csv")["Cell"].tolist()
    assert set(tilts["Mechanical tilt"]) == {2, 8}
    as_in_table, for_each_sector, best_common = map(float, re.findall(r"mean ([\d.]+)", printed))
    assert for_each_sector > max(as_in_table, best_common)
    assert (tmp_path / "coverage.png").stat().st_size > 10_000


def test_the_figures_of_apertures_are_drawn(service, tmp_path):
    run(sys.executable, EXAMPLES / "aperture_figures.py", tmp_path, MIMOCORR_URL=service.url)
    drawn = {path.stem for path in tmp_path.iterdir() if path.stat().st_size > 10_000}
    assert drawn == {"beams", "coupling", "near_field"}


def test_the_calibration_figure_is_drawn(service, tmp_path):
    run(sys.executable, EXAMPLES / "calibration.py", tmp_path, "--quick", MIMOCORR_URL=service.url)
    assert (tmp_path / "calibration.png").stat().st_size > 10_000


def test_octave_reads_a_stack(service, tmp_path):
    spectra = [{"azimuth": {"type": "gaussian", "mean_deg": mean, "spread_deg": 10}} for mean in (0, 30, 60)]
    (tmp_path / "r.mat").write_bytes(
        service.post("correlation/batch/mat", {"array": ula(8), "spectra": spectra}).content
    )
    printed = run("octave-cli", "--eval", "load r.mat; printf('%.17g ', size(R), imag(R(2, 1, 2)))", cwd=tmp_path)
    assert list(map(float, printed.split())) == pytest.approx([8, 8, 3, gaussian(30, 10)[1, 0].imag], abs=1e-14)


def test_cpp_with_libcurl_draws_channels_whose_covariance_is_r(service, tmp_path):
    run("g++", "-std=c++17", "-Wall", "-Werror", EXAMPLES / "read_npy.cpp", "-lcurl", "-o", tmp_path / "read_npy")
    printed = re.findall(r"= (\S+) (\S+)i", run(tmp_path / "read_npy", MIMOCORR_URL=service.url))
    found = [complex(float(real), float(imag)) for real, imag in printed]
    expected = [gaussian(30, 10)[1, 0], gaussian(-45, 5)[1, 0]]
    assert found[0::2] == pytest.approx(expected, abs=1e-14)
    assert found[1::2] == pytest.approx(expected, abs=0.015)  # five standard errors of 100,000 draws


def test_the_simulator_gains_from_rank_adaptation(service, tmp_path):
    printed = run(sys.executable, EXAMPLES / "simulator.py", tmp_path, "--quick", MIMOCORR_URL=service.url)
    one_layer, adapted = (list(map(float, line.split()[-3:])) for line in printed.splitlines()[1:])
    assert 0 < one_layer[0] < one_layer[1] < one_layer[2] <= 7.4 * 20
    assert adapted[2] > 1.2 * one_layer[2]
    assert (tmp_path / "throughput.png").stat().st_size > 10_000


def test_one_command_redraws_every_figure_that_the_manual_shows(tmp_path):
    run(sys.executable, EXAMPLES / "paper/redraw.py", "--out", tmp_path)
    shown = set(re.findall(r"images/(\w+\.png)", (ROOT / "docs/paper.md").read_text()))
    assert {path.name for path in tmp_path.iterdir() if path.stat().st_size > 10_000} == shown


def test_pandas_takes_a_list_of_results(service):
    with Client(service.url) as client:
        found = client.scenario(scenario={"type": "umi"}, drop={"users": 4}, array=ula(1, pattern={"type": "tr38901"}))
    table = pd.DataFrame(found.users)
    assert table["geometry_db"].tolist() == [user.geometry_db for user in found.users]
    assert table.dtypes["x_m"] == np.float64
