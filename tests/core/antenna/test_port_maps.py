"""Weights and mutual coupling, against circuit theory and against the same requests with matrices made by hand."""

import io

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import quad

from core.antenna.coupling import dipole_impedances
from harness.calls import answered, call, cluster, codes, end, matrix, refusal, solved, to_block, to_complex, ula, upa
from tests.support import direct
from tests.support.known_field import KnownField

DIPOLE = {"type": "dipole", "length_wavelengths": 0.5}
ISOTROPIC = {"azimuth": {"type": "uniform"}, "zenith": {"type": "uniform"}}
PANEL = upa(2, 2, pattern={"type": "tr38901"}, orientation={"downtilt_deg": 8}, polarization={"slants_deg": [45, -30]})
MODEL = {"model": "half_wave_dipoles"}


def random_weights(rows, columns, seed=0):
    return np.random.default_rng(seed).normal(size=(rows, columns, 2)) @ [1, 1j] / np.sqrt(2 * columns)


def through(weights, array):
    return {**array, "weights": to_block(weights)}


def scattering(impedances, reference=50):
    unit = reference * np.eye(len(impedances))
    return (impedances - unit) @ np.linalg.inv(impedances + unit)


@pytest.mark.parametrize(("apart", "above"), [(0.25, 0), (0.5, 0), (0, 0.5), (0, 0.83), (0.07, 0.31), (2.3, -1.4)])
def test_mutual_impedances_are_integrals_of_the_near_field(apart, above):
    def induced(z):
        lengths = np.hypot(apart, z + np.array([0.25, -0.25]))
        field = -1j * 376.730313 / (4 * np.pi) * (np.exp(-2j * np.pi * lengths) / lengths).sum()
        return -field * np.cos(2 * np.pi * (z - above))

    expected = quad(induced, above - 0.25, above + 0.25, complex_func=True, epsabs=1e-11)[0]
    found = dipole_impedances(np.array([[0, 0, 0], [0.6 * apart, 0.8 * apart, above]]))
    assert_allclose(found, [[73.079 + 42.515j, expected], [expected, 73.079 + 42.515j]], atol=2e-4)
    assert found[0, 1] == pytest.approx(expected, abs=1e-9)


def test_coupled_dipoles_in_an_isotropic_field_keep_what_they_do_not_reflect():
    array = upa(2, 3, horizontal_spacing_wavelengths=0.17, vertical_spacing_wavelengths=0.5, pattern=DIPOLE)
    z = dipole_impedances(direct.positions(array))
    s = scattering(z, 60)
    for form in (
        MODEL,
        {"impedances_ohm": to_block(z)},
        {"s_parameters": to_block(scattering(z, 75)), "reference_ohm": 75},
    ):
        found, rest = solved({**array, "coupling": {**form, "load_ohm": 60}}, ISOTROPIC)
        assert abs(found - (np.eye(6) - s @ s.conj().T)).max() <= max(rest["error_estimate"], 1e-9) <= 1e-8
    matched = {**MODEL, "load_ohm": 73.079, "load_reactance_ohm": -42.515}
    assert matrix(ula(1, pattern=DIPOLE, coupling=matched), ISOTROPIC)[0, 0] == pytest.approx(1, abs=1e-9)


def test_weights_apply_after_a_coupling_that_is_not_reciprocal():
    z, weights, load = 80 * np.eye(8) + 25 * random_weights(8, 8, 1), random_weights(3, 8), 40 - 15j
    mixing = weights @ np.linalg.solve(z + load * np.eye(8), np.diag(2 * np.sqrt(40 * z.diagonal().real)))
    coupling = {"impedances_ohm": to_block(z), "load_ohm": 40, "load_reactance_ohm": -15}
    array, expected = (
        through(weights, {**PANEL, "coupling": coupling}),
        mixing @ matrix(PANEL, cluster()) @ mixing.conj().T,
    )
    include = ["matrix", "first_column", "eigenvalues", "positions"]
    found = call("correlation", {"bs": end(array), "include": include})["bs"]
    assert_allclose(to_complex(found["matrix"]), expected, atol=1e-13)
    assert_allclose(to_complex(found["first_column"]), expected[:, 0], atol=1e-13)
    assert (found["ports"], found["structure"], len(found["positions_wavelengths"])) == (3, "hermitian", 8)
    assert found["mean_power"] == pytest.approx(expected.trace().real / 3)
    assert_allclose(matrix(array, cluster(), normalize=True), expected / found["mean_power"], atol=1e-12)


def test_a_beam_has_the_array_gain_and_its_null_has_no_power():
    beam = np.exp(-1j * np.pi * np.arange(8) * 0.5)[None] / np.sqrt(8)
    spectra = [{"rays": [{"azimuth_deg": angle}]} for angle in (30, 0)]
    found = call("correlation/batch", {"array": through(beam, ula(8)), "spectra": spectra})
    assert [each["matrix"]["real"] for each in found["results"]] == [[[pytest.approx(8)]], [[0]]]
    assert codes(found) == {"no_power"}
    assert "spectra.1" in found["warnings"][0]["message"]
    in_null = {"bs": end(through(beam, ula(8)), spectra[1], normalize=True)}
    assert "bs.array.weights" in refusal("correlation", in_null)[1]
    link = {"clusters": [{"departure": spectra[1], "arrival": cluster()}]}
    assert codes(call("link", {"bs_array": through(beam, ula(8)), "ms_array": ula(1), "link": link})) == {"no_power"}


@pytest.mark.parametrize("lag", [None, {"frequency_khz": 300, "time_us": 700}])
def test_a_joint_link_is_mapped_at_both_ends(lag):
    handset = ula(2, orientation={"bearing_deg": 170}, polarization={"slants_deg": [10, 80]})
    at_bs, at_ms = random_weights(3, 8), random_weights(2, 4, 1)
    body = {"link": {"cdl": {"model": "D", "delay_spread_ns": 90}}, "motion": {"max_doppler_hz": 300}, "lag": lag}
    plain = call("link", {"bs_array": PANEL, "ms_array": handset, **body})
    found = call("link", {"bs_array": through(at_bs, PANEL), "ms_array": through(at_ms, handset), **body})
    both = np.kron(at_bs, at_ms)
    assert_allclose(to_complex(found["mean"]), at_ms @ to_complex(plain["mean"]) @ at_bs.T, atol=1e-12)
    assert_allclose(to_complex(found["covariance"]), both @ to_complex(plain["covariance"]) @ both.conj().T, atol=1e-12)


@pytest.mark.parametrize("polarization", [None, {"slants_deg": [10, 80]}])
def test_a_beam_at_a_moving_ms_chooses_the_doppler_shifts(polarization):
    angles, power = np.array([[70, 20], [95, 160], [110, -80], [88, 45]]), np.array([0.1, 0.4, 0.3, 0.2])
    rays = [{"zenith_deg": z, "azimuth_deg": a, "power": p} for (z, a), p in zip(angles.tolist(), power, strict=True)]
    handset = ula(3, orientation={"bearing_deg": 40}) | ({"polarization": polarization} if polarization else {})
    fields = direct.port_fields(handset, *np.radians(angles.T))
    weights, site = random_weights(2, len(fields[0])), ula(1, polarization={"slants_deg": [0]})
    theta, phi = ((abs(weights @ each) ** 2).mean(axis=0) for each in fields)
    shares, shifts = power * (theta + 0.1 * phi), 300 * direct.basis(*np.radians(angles.T))[0][0]
    link = {"clusters": [{"departure": cluster(), "arrival": {"rays": rays}}], "xpr_db": 10}
    body = {"bs_array": site, "ms_array": through(weights, handset), "link": link, "motion": {"max_doppler_hz": 300}}
    found = call("time-frequency", {**body, "symbols": 20, "symbol_period_us": 500})
    expected = np.exp(2j * np.pi * np.outer(5e-4 * np.arange(20), shifts)) @ shares / shares.sum()
    assert_allclose(to_complex(found["time"]), expected, atol=1e-10)
    assert (found["mean_power"], found["mean_doppler_hz"]) == pytest.approx(
        (shares.sum(), shares @ shifts / shares.sum())
    )


def test_drawn_paths_pass_the_weights():
    array = through(random_weights(2, 5), ula(5))
    body = {"bs": end(array), "ms": end(ula(1)), "paths": 6, "realizations": 6000, "seed": 1}
    rows = np.array([to_complex(each)[0] for each in call("channels", body)["channels"]])
    expected = matrix(array, cluster())
    assert_allclose(rows.T @ rows.conj() / len(rows), expected, atol=0.06 * abs(expected).max())


def test_rates_are_those_of_the_mapped_matrices():
    array, spectra = through(random_weights(6, 12), ula(12)), [cluster(20 * k - 30, 8) for k in range(4)]
    forms = [{"spectrum": each} for each in spectra], [{"matrix": to_block(matrix(array, each))} for each in spectra]
    ours, by_hand = (
        call("rzf-sinr", {"array": array, "users": [{**each, "snr_db": 12} for each in form]}) for form in forms
    )
    assert ours["sum_rate_bits"] == pytest.approx(by_hand["sum_rate_bits"], rel=1e-9)

    def network(form):
        links = [
            [{"sector": s, **form[(k + s) % 4], "snr_db": 12 - 9 * (s != k % 2)} for s in (0, 1)] for k in range(4)
        ]
        users = [{"sector": k % 2, "links": each} for k, each in enumerate(links)]
        return call("multicell-sinr", {"array": array, "users": users, "pilot_gain_db": 3})["users"]

    assert_allclose(*([user["rate_bits"] for user in network(form)] for form in forms), rtol=1e-9)


@pytest.mark.parametrize("world", [{"spectrum": cluster(0, 20, 90, 3)}, {"scenario": {"type": "umi", "seed": 2}}])
def test_weights_that_are_a_sub_array_give_the_network_of_that_pattern(world):
    """Only the phase centre differs, which no rate sees."""
    steered = np.exp(1j * np.pi * np.arange(3) * np.sin(np.radians(9))) / np.sqrt(3)
    weighted = through(np.kron(steered, np.eye(4)), upa(3, 4, pattern={"type": "tr38901"}))
    built_in = ula(4, pattern={"type": "tr38901", "subarray_elements": 3, "downtilt_deg": 9})
    body = {**world, "hexagonal": {"rings": 1, "site_distance_m": 200}, "drop": {"users": 30, "seed": 4}}
    ours, expected = (call("network", {**body, "array": array})["sweep"][0] for array in (weighted, built_in))
    assert_allclose(ours["rates_bits"], expected["rates_bits"], atol=2e-4)


def test_a_scenario_returns_the_mapped_matrices():
    weights, body = random_weights(3, 8), {"scenario": {"type": "umi", "seed": 5}, "drop": {"users": 3, "seed": 1}}
    plain, ours = (
        np.load(io.BytesIO(answered("scenario/npz", {**body, "array": array})))["R_BS"]
        for array in (PANEL, through(weights, PANEL))
    )
    assert_allclose(ours, weights @ plain @ weights.conj().T, atol=1e-12)


@pytest.mark.parametrize(
    ("array", "field", "words"),
    [
        (through(np.ones((1, 3)), ula(2)), "weights", "send 2"),
        (through(np.full((1, 2), 1e20), ula(2)), "weights", "300 dB"),
        (ula(2, coupling={}), "coupling.impedances_ohm", "send one of"),
        (ula(2, coupling=MODEL), "coupling.model", "dipole"),
        (ula(2, coupling=MODEL, pattern=DIPOLE, polarization={"slants_deg": [0]}), "coupling.model", "polarization"),
        (ula(2, coupling=MODEL, pattern=DIPOLE, axis="z", spacing_wavelengths=0.49), "coupling", "overlap"),
        (ula(2, coupling={**MODEL, "load_ohm": 0}, pattern=DIPOLE), "coupling.load_ohm", "at least"),
        (ula(2, coupling={**MODEL, "reference_ohm": 75}, pattern=DIPOLE), "coupling.reference_ohm", "s_parameters"),
        (ula(2, coupling={"s_parameters": to_block(np.eye(3) / 2)}), "coupling.s_parameters", "send 2 by 2"),
        (ula(2, coupling={"s_parameters": to_block(np.full((2, 2), 0.6j))}), "coupling.s_parameters", "passive"),
        (ula(2, coupling={"s_parameters": to_block(np.diag([1, 0]))}), "coupling.s_parameters", "singular"),
        (ula(2, coupling={"impedances_ohm": {"real": [[9, 20], [20, 9]]}}), "coupling.impedances_ohm", "passive"),
        (ula(2, coupling={"impedances_ohm": to_block(np.diag([50, 7j]))}), "coupling.impedances_ohm", "resistance"),
    ],
)
def test_refusals(array, field, words):
    name, message = refusal("correlation", {"bs": end(array)})
    assert name == f"bs.array.{field}"
    assert words in message


def test_theorem_1_is_refused_and_profiles_show_the_element():
    array = through(random_weights(1, 3), ula(3, pattern=DIPOLE, coupling=MODEL))
    assert refusal("correlation", {"bs": end(array, series_terms=20)})[0] == "bs.series_terms"
    near = {**cluster(), "distance": {"from_wavelengths": 9}}
    plain = {"array": ula(3, pattern=DIPOLE), "spectrum": cluster()}
    assert call("profiles", {"array": array, "spectrum": near}) == call("profiles", plain)


@pytest.mark.parametrize(
    "elements",
    [
        ula(3, pattern={"type": "tr38901"}, polarization={"slants_deg": [10, 80], "xpr_db": 6}),
        ula(3, pattern={"type": "dipole"}, coupling={"model": "half_wave_dipoles"}),
        ula(3, fields=[KnownField(seed).block(15) for seed in range(3)]),
        ula(3, fields=[KnownField(4).block(15)]),
    ],
    ids=["polarised", "coupled", "own fields", "one field"],
)
def test_a_long_track_of_beams_agrees_with_the_link_at_a_lag(elements):
    handset = {**elements, "orientation": {"bearing_deg": 40, "downtilt_deg": 0 if "coupling" in elements else 12}}
    weights = random_weights(2, 6 if "polarization" in elements else 3)
    link = {"bs_matrix": {"real": [[1]]}, "ms": end(through(weights, handset))}
    link["motion"] = {"max_doppler_hz": 100, "azimuth_deg": 30}
    found = call("time-frequency", {**link, "symbols": 300, "symbol_period_us": 50})
    at_lag = to_complex(call("link", {**link, "lag": {"time_us": 50 * 299}})["covariance"])
    assert to_complex(found["time"])[-1] * found["mean_power"] == pytest.approx(
        at_lag.trace() / 2, abs=1e-5 * found["mean_power"]
    )
