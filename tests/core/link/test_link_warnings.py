"""Answers about a link that are right, and would mislead without a warning."""

import pytest

from harness.calls import call, cluster, codes, end, refusal, ula
from tests.support.known_field import KnownField

PRESET = {"level": "low", "bs_ports": 2, "ms_ports": 2}
BEAM = {"type": "parabolic", "horizontal_beamwidth_deg": 60, "gain_dbi": 25}
"""12 (φ / 60°)² dB down: 19.25 dB at 76°, and 20.8 dB at 79°."""

SLANTS = {"polarization": {"slants_deg": [90], "xpr_db": 40}}


def ray(azimuth, zenith=90, **more):
    return {"rays": [{"azimuth_deg": azimuth, "zenith_deg": zenith, **more}], "absolute_power": bool(more)}


def forms(array, spectrum):
    """Every way to put this end into a link."""
    plain, clusters = ula(1), [{"departure": cluster(), "arrival": spectrum}]
    yield {"bs": end(array, spectrum), "ms_matrix": {"real": [[1]], "imag": [[0]]}}
    yield {"bs": end(ula(1, polarization={"slants_deg": [45]})), "ms": end(array, spectrum, normalize=True)}
    yield {"bs_array": plain, "ms_array": array, "link": {"clusters": clusters}}


def warns(code, array, spectrum):
    """The same on each route and in each form."""
    routes = {"link": {}, "mutual-information": {"snr_db": [0]}, "channels": {"realizations": 1}}
    (found,) = {
        code in codes(call(route, {**form, **more}))
        for form in forms(array, spectrum)
        for route, more in routes.items()
    }
    return found


@pytest.mark.parametrize(
    ("realizations", "probability", "expected"), [(1000, 0.01, False), (999, 0.01, True), (1000, 1e-300, True)]
)
def test_an_outage_rate_needs_ten_draws_below_it(realizations, probability, expected):
    request = {"preset": PRESET, "snr_db": [10], "outage_probabilities": [0.5, probability]}
    simulated = call("mutual-information", {**request, "monte_carlo": {"realizations": realizations}})
    assert ("too_few_realizations" in codes(simulated)) == expected
    assert "too_few_realizations" not in codes(call("mutual-information", request))


def test_only_the_draws_that_are_kept_count(monkeypatch):
    monkeypatch.setattr("core.link.study.RATES_KEPT", 1500)
    request = {
        "preset": PRESET,
        "snr_db": [0, 10],
        "outage_probabilities": [0.01],
        "monte_carlo": {"realizations": 2000},
    }
    (message,) = (
        each["message"] for each in call("mutual-information", request)["warnings"] if "draws" in each["message"]
    )
    assert ("of 750 draws" in message, "fewer SNRs" in message) == (True, True)


@pytest.mark.parametrize("more", [{}, SLANTS], ids=["plain", "polarised"])
@pytest.mark.parametrize("power", [{}, {"power_db": -90}, {"power_db": 40}])
def test_facing_away_begins_at_20_db_whatever_the_power_and_the_polarisation(more, power):
    array = ula(2, pattern=BEAM, orientation={"bearing_deg": 10}, **more)
    assert not warns("facing_away", array, ray(86, **power))
    assert warns("facing_away", array, ray(89, **power))


def test_the_peak_is_the_patterns_own():
    low = {"type": "tabulated", "azimuth_deg": [-180, 0, 90], "horizontal_db": [-60, -30, -45]}
    assert (
        warns("facing_away", ula(1, pattern=low), ray(90)),
        warns("facing_away", ula(1, pattern=low), ray(180)),
    ) == (False, True)
    assert warns("facing_away", ula(1, pattern={"type": "itu_m2135"}), ray(180))
    steered = {"type": "tr38901", "subarray_elements": 16, "subarray_spacing_wavelengths": 0.5, "downtilt_deg": 60}
    assert not warns("facing_away", ula(1, pattern=steered), ray(70, 150))
    field = KnownField(0, offset=0)
    field.electric, field.magnetic = 0.01 * field.electric * [0, 0, 1], 0 * field.magnetic
    dipoles = ula(2, fields=[field.block(30)] * 2)  # sin²θ is 20 dB down at 5.7°
    assert (warns("facing_away", dipoles, ray(0, 7)), warns("facing_away", dipoles, ray(0, 5))) == (False, True)


@pytest.mark.parametrize(("bearing", "expected"), [(0, True), (180, False)])
def test_a_line_of_sight_counts_by_its_power(bearing, expected):
    handset = ula(1, pattern=BEAM, orientation={"bearing_deg": bearing})
    los = {"k_factor_db": 25, "departure": {"azimuth_deg": 0}, "arrival": {"azimuth_deg": 180}}
    link = {"clusters": [{"departure": ray(0), "arrival": ray(0)}], "line_of_sight": los}
    assert ("facing_away" in codes(call("link", {"bs_array": ula(1), "ms_array": handset, "link": link}))) == expected


@pytest.mark.parametrize(
    ("orientation", "expected"),
    [
        ({"roll_deg": 10, "downtilt_deg": -30, "bearing_deg": 90}, False),
        ({"roll_deg": 355}, False),
        ({"roll_deg": -11}, True),
        ({"downtilt_deg": 31}, True),
    ],
)
def test_a_turned_end_needs_its_polarisation(orientation, expected):
    assert warns("polarization_ignored", ula(1, orientation=orientation), cluster()) == expected
    assert not warns("polarization_ignored", ula(1, orientation=orientation, **SLANTS), cluster())


@pytest.mark.parametrize(("bs", "ms", "expected"), [(16, 2, True), (2, 16, True), (8, 8, False)])
def test_sixteen_crossed_ports_are_not_the_standards(bs, ms, expected):
    preset = {"level": "high", "bs_ports": bs, "ms_ports": ms, "cross_polarized": True}
    assert ("not_in_standard" in codes(call("link", {"preset": preset}))) == expected


@pytest.mark.parametrize("change", [{"level": "medium_a"}, {"level": "high", "bs_ports": 12}])
def test_a_preset_that_we_lack_is_not_blamed_on_the_standard(change):
    assert "we do not offer" in refusal("link", {"preset": {**PRESET, "cross_polarized": True, **change}})[1]
