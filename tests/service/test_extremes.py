"""No admitted input crashes a route: examples with their numbers swapped for extreme ones, seeded."""

import copy

import numpy as np
import pytest

from harness import random_inputs
from harness.calls import answered, end, planned, ula
from service.http.problems import Refusal
from service.routes import examples

NARROWBAND_SEEDS, WIDEBAND_SEEDS, APERTURE_SEEDS = 150, 60, 60
SEEDS_PER_TEST = 30
MIN_ANSWERED_SHARE = 0.25
"""Each test has its own share, so it holds in any process. The measured shares are 50% to 83%."""

EXTREMES = [0, 1, -1, 2, 90, -90, 180, 360, 200, -200, 0.01, 1e-9, 1e-19, 1e-300, 5e-324, 1e8, 1e9, 1e30, 1.7e308]
FOURIER = {
    "azimuth": {"type": "fourier", "a": [0.3, 0.1], "b": [0, 0.05]},
    "zenith": {"type": "fourier", "a": [0.5, 0], "b": [0, 0.3]},
}
SPECTRA = [
    FOURIER,
    {"von_mises_fisher": {"azimuth_deg": 3, "zenith_deg": 70, "kappa": 9}},
    {"rays": [{"azimuth_deg": 3, "zenith_deg": 70, "power": 1}, {"azimuth_deg": 9, "power": 2}]},
    {"cdl": {"model": "D", "side": "arrival", "azimuth_spread_deg": 9, "zenith_mean_deg": 80, "zenith_spread_deg": 3}},
]


def numbers(node):
    for step, value in node.items() if isinstance(node, dict) else enumerate(node):
        if isinstance(value, dict | list):
            yield from numbers(value)
        elif type(value) in (int, float, np.float64):
            yield node, step


def wideband_requests(link, spectrum):
    motion = {"motion": {"speed_kmh": 50, "carrier_ghz": 3, "azimuth_deg": 20, "zenith_deg": 80}}
    grid = {"subcarriers": 3, "subcarrier_spacing_khz": 30, "symbols": 3, "symbol_period_us": 70}
    lag, mean = {"lag": {"frequency_khz": 30, "time_us": 70}}, {"mean_matrix": {"real": [[1, 2]], "imag": [[0, 1]]}}
    sight = {"departure": {"azimuth_deg": 3, "zenith_deg": 70}, "arrival": {"azimuth_deg": 9}, "delay_ns": 5}
    pair = {"departure": link["ms"]["spectrum"], "arrival": spectrum, "delay_ns": 50, "power": 1}
    arrays = {"bs_array": link["ms"]["array"], "ms_array": link["bs"]["array"]}
    matrices = {"bs_matrix": {"real": [[1, 0], [0, 1]]}, "ms_matrix": {"real": [[1]]}, **mean}
    links = [
        {"bs": link["ms"], "ms": link["bs"], "delay_profile": {"delays_ns": [0, 9], "powers_db": [0, -3]}},
        {**arrays, "link": {"clusters": [pair], "line_of_sight": {**sight, "k_factor_db": 3}, "xpr_db": 8}},
        {**arrays, "link": {"line_of_sight": sight}},
        {**matrices, "delay_profile": {"model": "exponential", "delay_spread_ns": 30}},
    ]
    rate = {"snr_db": [3], "power_allocation": "waterfilling", "monte_carlo": {"realizations": 3}}
    routes = {"time-frequency": {**grid, "include": ["joint", "space"]}, "link": lag, "mutual-information": rate}
    return [(route, {**each, **motion, **more}) for each in links for route, more in routes.items()]


def aperture_requests(rng, cell):
    couplings = [
        {"model": "half_wave_dipoles", "load_ohm": 50, "load_reactance_ohm": 3},
        {"impedances_ohm": {"real": [[70, 9], [9, 70]], "imag": [[4, 0], [0, 4]]}, "load_ohm": 50},
        {"s_parameters": {"real": [[0.1, 0.2], [0.2, 0]], "imag": [[0, 0.1], [0, 0]]}, "reference_ohm": 50},
        None,
    ]
    weights = {"real": [[1, 0.5], [0, 1], [1, -1]], "imag": [[0, 0], [0.3, 0], [0, 0]]}
    array = ula(2, spacing_wavelengths=0.4, pattern={"type": "dipole"}, coupling=couplings[rng.integers(4)])
    array["weights"] = weights if rng.random() < 0.7 else None
    distance = {"from_wavelengths": 2, "to_wavelengths": 200, "spherical_amplitude": bool(rng.integers(2))}
    far, ray = random_inputs.spectrum(rng), {"azimuth_deg": 3, "zenith_deg": 70, "distance": distance}
    near = {**far, "distance": distance} if rng.random() < 0.7 else {"rays": [ray, {"azimuth_deg": 0, "power": 1}]}
    sight = {"departure": {"azimuth_deg": 0}, "arrival": {"azimuth_deg": 180}, "k_factor_db": 3}
    link = {
        "clusters": [{"departure": near, "arrival": far}],
        "line_of_sight": sight,
        "normalize": bool(rng.integers(2)),
    }
    joint, curved = {"bs_array": array, "ms_array": array, "link": link}, {"distance": {"from_m": 9, "carrier_ghz": 3}}
    drop = {"drop": {"users": 3}, "hexagonal": {"rings": 0, "site_distance_m": 200}, "array": array}
    return [
        ("correlation", {"bs": end(array, near, normalize=bool(rng.integers(2))), "include": ["eigenvalues"]}),
        ("correlation", {"bs": end({**random_inputs.array(rng, separable=False)}, near)}),
        ("mutual-information", {"bs": end(array, near), "ms": end(array, far), "snr_db": [3]}),
        ("mutual-information", {**joint, "link": {**link, "line_of_sight": sight | curved}, "snr_db": [3]}),
        ("time-frequency", {**joint, "motion": {"max_doppler_hz": 50}, "symbols": 2, "symbol_period_us": 70}),
        ("rzf-sinr", {"array": array, "users": [{"spectrum": each, "snr_db": 9} for each in (near, far)]}),
        ("network", {**drop, "spectrum": cell["spectrum"], "pilot_gain_db": 0}),
        ("scenario", {**drop, "scenario": {"type": "umi"}}),
    ]


def extreme_request(seed):
    rng = np.random.default_rng(seed)
    array = random_inputs.array(rng, separable=seed % 3)
    spectrum = SPECTRA[rng.integers(4)] if rng.random() < 0.3 else random_inputs.spectrum(rng)
    link = {"bs": end(array, spectrum, normalize=bool(seed % 2)), "ms": end(ula(2))}
    simulation = {"monte_carlo": {"realizations": 3}}
    user = {"spectrum": spectrum, "snr_db": 10, "power": 1, "csi_error": 0.1}
    matrix = {"real": [[1, 0.1], [0.1, 1]], "imag": [[0, 0], [0, 0]]}
    cell = {
        **examples.CELL,
        "array": array,
        "downtilts_deg": None,
        "bs_height_m": 20,
        "carrier_ghz": 3,
        "noise_dbm": -90,
    }
    requests = [
        ("correlation", {"bs": link["bs"], "include": ["eigenvalues"]}),
        ("correlation", {"bs": end(ula(3, spacing_wavelengths=0.4), spectrum, series_terms=3)}),
        ("scf", {"spectrum": spectrum, "pattern": array["pattern"], "distances_wavelengths": [1, 2]}),
        ("coefficients", {"spectrum": spectrum, "pattern": array["pattern"], "count": 5}),
        ("profiles", end(array, spectrum)),
        ("channels", {**link, "realizations": 2, "paths": 2}),
        ("mutual-information", {**link, "snr_db": [3], "power_allocation": "waterfilling", **simulation}),
        (
            "mutual-information",
            {
                "bs_matrix": matrix,
                "ms_matrix": {"real": [[1]]},
                "snr_db": [3],
                "outage_probabilities": [0.1],
                **simulation,
            },
        ),
        ("rzf-sinr", {"array": array, "users": [user, dict(user)], "regularization": 1, **simulation}),
        (
            "rzf-sinr",
            {"users": [{**user, "spectrum": None, "matrix": matrix}], "optimize_regularization": True, **simulation},
        ),
        ("cell", {**cell, "drop": {"users": 2, "min_radius_m": 9, "max_radius_m": 99}, "spectrum": spectrum}),
    ]
    if seed >= NARROWBAND_SEEDS:
        requests = wideband_requests(link, spectrum)
    if seed >= NARROWBAND_SEEDS + WIDEBAND_SEEDS:
        requests = aperture_requests(rng, cell)
    route, body = copy.deepcopy(requests[rng.integers(len(requests))])
    places = list(numbers(body))
    for _ in range(12):
        node, step = places[rng.integers(len(places))]
        before, node[step] = node[step], EXTREMES[rng.integers(len(EXTREMES))]
        try:
            admitted = planned(route, body)[1].forecast.seconds < 0.3
        except Refusal:
            admitted = False
        if not admitted:
            node[step] = before
    return route, body


def is_answered(seed):
    """Return whether the request is answered. An answer must be whole and finite, and a refusal must name a field."""
    with np.errstate(all="ignore"):
        route, body = extreme_request(seed)
        try:
            outcome = answered(route, body)
        except Refusal as refused:
            outcome = refused
    if isinstance(outcome, Refusal):
        assert outcome.errors[0][0].split(".")[0] in {*body, "regularization", "users"}, (seed, outcome)
        return False
    assert outcome.endswith(b"]}"), seed
    assert b"null" not in outcome, seed
    return True


@pytest.mark.parametrize("first_seed", range(0, NARROWBAND_SEEDS + WIDEBAND_SEEDS + APERTURE_SEEDS, SEEDS_PER_TEST))
def test_many_extreme_requests_are_answered_and_each_refusal_names_a_field(first_seed):
    answers = sum(is_answered(seed) for seed in range(first_seed, first_seed + SEEDS_PER_TEST))
    assert answers >= MIN_ANSWERED_SHARE * SEEDS_PER_TEST
