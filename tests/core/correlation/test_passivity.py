"""The warnings for coupling and weights that make power, against circuit theory."""

import re

import numpy as np
import pytest

from core.antenna.coupling import dipole_impedances
from harness.calls import call, cluster, codes, end, example_of, to_block, ula

SPACING = 0.286
Z = dipole_impedances(np.array([[0, 0, 0], [0, SPACING, 0]]))
S = (Z - 50 * np.eye(2)) @ np.linalg.inv(Z + 50 * np.eye(2))
OVERLAPPED = [[0.5j * (start <= element < start + 4) for element in range(8)] for start in (0, 2, 4)]

USER = {"spectrum": cluster(), "snr_db": 5}
RATES = {
    "mutual-information": lambda array: {"bs": end(ula(2)), "ms": end(array), "snr_db": 5},
    "rzf-sinr": lambda array: {"array": array, "users": [USER]},
    "multicell-sinr": lambda array: {"array": array, "users": [{"sector": 0, "links": [{"sector": 0, **USER}]}]},
    "cell": lambda array: {**example_of("cell"), "array": array, "downtilts_deg": None},
    "network": lambda array: {**example_of("network"), "array": array, "downtilts_deg": None},
}
MATRICES = {
    "correlation": lambda array: {"bs": end(array)},
    "correlation/batch": lambda array: {"array": array, "spectra": [cluster()]},
    "link": lambda array: {"bs_array": array, "ms_array": ula(1), "link": {"cdl": {"model": "A"}}},
    "scenario": lambda array: {**example_of("scenario"), "array": array},
}


def dipoles(s_parameters, **more):
    coupling = {"s_parameters": to_block(s_parameters)}
    return ula(2, spacing_wavelengths=SPACING, pattern={"type": "dipole"}, coupling=coupling, **more)


def number_in(result, code, after):
    (message,) = [each["message"] for each in result["warnings"] if each["code"] == code]
    return float(re.search(rf"{after} ([\d.]+)", message)[1])


@pytest.mark.parametrize(("route", "body_with"), [*RATES.items(), *MATRICES.items()])
def test_s_behind_a_feed_line_is_warned_of_on_every_route_and_s_at_the_terminals_is_not(route, body_with):
    assert "coupling_creates_power" in codes(call(route, body_with(dipoles(-1j * S))))
    assert "coupling_creates_power" not in codes(call(route, body_with(dipoles(S))))


@pytest.mark.parametrize(
    "more",
    [
        {},
        {"weights": [[0.1, 0]], "orientation": {"downtilt_deg": 30}},
        {"polarization": {"slants_deg": [90], "xpr_db": 20}},
    ],
)
def test_the_efficiency_is_that_of_the_coupled_ports_in_an_unpolarised_field(more):
    """In an isotropic field, the dipoles' own R is Re Z over their self resistance."""
    seen = 50 * (np.eye(2) - 1j * S) @ np.linalg.inv(np.eye(2) + 1j * S)
    coupling = 2 * np.sqrt(50 * seen[0, 0].real) * np.linalg.inv(seen + 50 * np.eye(2))
    expected = np.linalg.eigvalsh(coupling @ (Z.real / Z[0, 0].real) @ coupling.conj().T)[-1]
    found = call("correlation", {"bs": end(dipoles(-1j * S, **more))})
    assert number_in(found, "coupling_creates_power", "up to") == pytest.approx(expected, abs=0.006)


def test_profiles_ignore_the_coupling():
    assert not codes(call("profiles", end(dipoles(-1j * S))))


@pytest.mark.parametrize(("route", "body_with"), RATES.items())
def test_weights_that_add_power_are_warned_of_with_every_rate(route, body_with):
    largest = np.linalg.norm(OVERLAPPED, 2)
    found = call(route, body_with(ula(8, weights=to_block(OVERLAPPED))))
    assert number_in(found, "weights_add_power", "value of") == pytest.approx(largest, abs=1e-3)
    passive = ula(8, weights=to_block(1.009 * np.array(OVERLAPPED) / largest))
    assert "weights_add_power" not in codes(call(route, body_with(passive)))


def test_more_beams_than_elements_add_power_too():
    beams = np.exp(2j * np.pi * np.outer(np.arange(8), np.arange(4)) / 8) / 2
    found = call("rzf-sinr", RATES["rzf-sinr"](ula(4, weights=to_block(beams))))
    assert number_in(found, "weights_add_power", "value of") == pytest.approx(np.sqrt(2), abs=1e-3)


@pytest.mark.parametrize(("route", "body_with"), MATRICES.items())
def test_any_weights_are_right_for_a_matrix(route, body_with):
    assert "weights_add_power" not in codes(call(route, body_with(ula(8, weights=to_block(OVERLAPPED)))))
