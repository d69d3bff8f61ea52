"""Bad input is refused at its field, with the hint."""

import copy

import pytest

from harness.calls import call, cluster, codes, end, refusal, ula
from service.routes import examples

TABLE = {"type": "tabulated", "azimuth_deg": [0, 90], "horizontal_db": [0, -3], "zenith_deg": [90], "vertical_db": [0]}


def changed(request, path, value):
    request = node = copy.deepcopy(request)
    *steps, last = (int(step) if step.isdigit() else step for step in path.split("."))
    for step in steps:
        node = node[step]
    node[last] = value
    return request


@pytest.mark.parametrize(
    ("path", "value", "field", "hint"),
    [
        ("bs.array.spacing", 1, "", "did you mean spacing_wavelengths"),
        ("bs.array.typo", None, "", "unknown field"),
        ("bs.array.rows", 2, "", "type ula"),
        ("bs.array.type", "line", "", "'ula'"),
        ("bs.array.elements", None, "", "needs elements"),
        ("bs.array.elements", 2.5, "", "whole number"),
        ("bs.array.elements", True, "", "whole number"),
        ("bs.array.elements", "8", "", "without quotes"),
        ("bs.array.elements", 0, "", "at least 1"),
        ("bs.array.elements", 10**9, "", "max_ports"),
        ("bs.array.spacing_wavelengths", 1e7, "", "max_aperture_wavelengths"),
        ("bs.array.pattern.downtilt_deg", 95, "", "send 5"),
        ("bs.array.pattern", {**TABLE, "horizontal_db": [0]}, ".horizontal_db", "one value for each angle"),
        ("bs.array.pattern", {**TABLE, "azimuth_deg": [90, 0]}, ".azimuth_deg.1", "sort"),
        ("bs.array.polarization", {"slants_deg": [0, 1, 2]}, ".slants_deg", "at most 2"),
        ("bs.spectrum.elevation", {}, "", "zenith, which is 0° straight up"),
        ("bs.spectrum.zenith.mean_deg", -5, "", "90° at the horizon"),
        ("bs.spectrum.azimuth.mean_deg", float("nan"), "", "finite"),
        ("bs.spectrum.azimuth.kappa", float("inf"), "", "finite"),
        ("bs.spectrum.azimuth.spread_deg", 3, "", "type von_mises"),
        ("bs.spectrum.azimuth", {"type": "fourier", "a": [1, 2], "b": [3, 4]}, ".b.0", "order 0"),
        ("bs.spectrum.azimuth", {"type": "tabulated", "angles_deg": [0, 1]}, ".power", "power_db"),
        ("bs.spectrum.rays", [{"azimuth_deg": 0}], "", "only one of"),
        ("bs.spectrum", {}, ".azimuth", "one of"),
        ("bs.series_terms", 10**6, "", "max_series_terms"),
        ("include", ["matrices"], ".0", "'matrix'"),
    ],
)
def test_correlation(path, value, field, hint):
    found, message = refusal("correlation", changed(examples.CORRELATION, path, value))
    assert found == path + field
    assert hint in message


@pytest.mark.parametrize(
    ("path", "value", "field"),
    [
        ("users.2.snr_db", None, "users.2.snr_db"),
        ("users.1.csi_error", 1.1, "users.1.csi_error"),
        ("users.1", {"snr_db": 0, "matrix": {"real": 1}}, "users.1.matrix"),
        ("users.1", {"snr_db": 0, "matrix": {"real": [[1, 0], [0]]}}, "users.1.matrix.real.1"),
        ("users", [], "users"),
        ("array", None, "array"),
        ("regularization", 0, "regularization"),
        ("monte_carlo", {"paths": 3}, "monte_carlo.paths"),
    ],
)
def test_rzf(path, value, field):
    assert refusal("rzf-sinr", changed(examples.RZF, path, value))[0] == field


@pytest.mark.parametrize(
    ("pattern", "code"),
    [
        ({"type": "tr38901", "downtilt_deg": 6}, "downtilt_ignored"),
        ({**TABLE, "horizontal_db": [0, 20]}, "cut_above_zero"),
    ],
)
def test_likely_slips_are_answered_with_a_warning(pattern, code):
    assert codes(call("correlation", {"bs": end(ula(2, pattern=pattern), cluster())})) == {code}
