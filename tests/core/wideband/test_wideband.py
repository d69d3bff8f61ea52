"""Correlation in time and frequency, against closed forms and plain sums over plane waves."""

from functools import partial

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import quad
from scipy.spatial.transform import Rotation
from scipy.special import iv, j0

from core.correlation.plan import Plan
from harness.calls import call, cluster, codes, custom, end, to_block, to_complex, ula, upa
from tests.support import direct, moving_link
from tests.support.known_field import KnownField

GRID = {"subcarriers": 4, "subcarrier_spacing_khz": 700, "symbols": 3, "symbol_period_us": 900}
FREQUENCIES, TIMES = 700e3 * np.arange(4), 900e-6 * np.arange(-2, 3)
MOTION = {"max_doppler_hz": 400, "azimuth_deg": 115, "zenith_deg": 70}
VELOCITY = 400 * direct.basis(*np.radians([70, 115]))[0]
TURNED = {"bearing_deg": 140, "downtilt_deg": 25, "roll_deg": -35}
SITE = ula(2, pattern={"type": "tr38901"}, orientation={"downtilt_deg": 12}, polarization={"slants_deg": [45, -30]})
FIELDS, PLACES = [KnownField(seed) for seed in range(2)], np.array([[0.2, 0, 0.1], [0.1, 0.6, -0.2]])
SLANTS = {"slants_deg": [10, 80]}
HANDSETS = {
    "upright": ula(2, orientation={"bearing_deg": 140}, polarization=SLANTS),
    "turned": upa(2, 2, pattern={"type": "dipole", "length_wavelengths": 0.5}, orientation=TURNED, polarization=SLANTS),
    "unpolarised": {"type": "uca", "elements": 3, "radius_wavelengths": 0.4, "orientation": {"bearing_deg": -50}},
    "fields": custom(PLACES, fields=[each.block() for each in FIELDS], orientation=TURNED),
    "one field": custom(PLACES, fields=[FIELDS[0].block()], orientation={"bearing_deg": 140}),
}


def fields_of(array, zenith, azimuth):
    if "fields" not in array:
        return direct.port_fields(array, zenith, azimuth)
    rotation = Rotation.from_euler("ZYX", [array["orientation"].get(name, 0) for name in TURNED], degrees=True)
    phases = np.exp(2j * np.pi * rotation.apply(PLACES) @ direct.basis(zenith, azimuth)[0])
    own = [field(zenith, azimuth, rotation.as_matrix()) for field in FIELDS[: len(array["fields"])]]
    return np.stack(own, axis=1) * phases


def rays(seed):
    drawn = np.random.default_rng(seed).uniform([50, -180, 0.2], [130, 180, 1], (5, 3))
    return {"rays": [dict(zip(("zenith_deg", "azimuth_deg", "power"), ray, strict=True)) for ray in drawn.tolist()]}


def grid(body, *include):
    return call("time-frequency", {**GRID, **body, "include": ["joint", *include]})


def at_lag(body, frequency, time):
    found = call("link", {**body, "lag": {"frequency_khz": frequency / 1e3, "time_us": time * 1e6}})
    return to_complex(found["covariance"]), to_complex(found["mean"])


def assert_paths(found, powers, delays, shifts, atol):
    """That a result is that of these plane waves."""
    shares = powers / powers.sum()
    expected = (
        np.exp(2j * np.pi * np.outer(TIMES, shifts)) * shares @ np.exp(-2j * np.pi * np.outer(delays, FREQUENCIES))
    )
    assert abs(to_complex(found["joint"]) - expected).max() <= max(found["error_estimate"], 1e-12) <= atol
    assert_allclose(to_complex(found["frequency"]), expected[2], atol=atol)
    assert_allclose(to_complex(found["time"]), expected[2:, 0], atol=atol)
    assert found["mean_power"] == pytest.approx(powers.sum(), rel=atol)
    for values, names in (
        (1e9 * delays, "mean_delay_ns delay_spread_ns"),
        (shifts, "mean_doppler_hz doppler_spread_hz"),
    ):
        moments = shares @ values, np.sqrt(shares @ (values - shares @ values) ** 2)
        assert [found[name] for name in names.split()] == pytest.approx(moments, abs=4e-3)


@pytest.mark.parametrize("link", [{}, {"ms": end(ula(2), {"azimuth": {"type": "uniform"}}), "bs": end(ula(3))}])
@pytest.mark.parametrize("symbols", [5, 400])
def test_scattering_from_all_round_gives_a_bessel_function(link, symbols):
    motion = {"speed_kmh": 108, "carrier_ghz": 2.99792458, "azimuth_deg": 33}  # 300 Hz
    found = call("time-frequency", {**link, "motion": motion, "symbols": symbols, "symbol_period_us": 150})
    error = abs(to_complex(found["time"]) - j0(2 * np.pi * 300 * 150e-6 * np.arange(symbols))).max()
    assert error <= found["error_estimate"] <= 1e-9
    assert (found["mean_doppler_hz"], found["doppler_spread_hz"]) == pytest.approx((0, 300 / np.sqrt(2)), abs=1e-6)


def test_a_von_mises_arrival_has_its_closed_form():
    kappa, mean = 4.0, np.radians(-40)
    arrival = {"azimuth": {"type": "von_mises", "mean_deg": -40, "kappa": kappa}}
    link = {"bs_matrix": {"real": [[1]]}, "ms": end(ula(2, orientation={"bearing_deg": 90}), arrival), "motion": MOTION}

    def closed_form(x, y):
        return iv(
            0, np.sqrt((kappa * np.cos(mean) + 2j * np.pi * x) ** 2 + (kappa * np.sin(mean) + 2j * np.pi * y) ** 2)
        ) / iv(0, kappa)

    found = grid(link)
    assert_allclose(to_complex(found["joint"])[:, 0], closed_form(*np.outer(VELOCITY[:2], TIMES)), atol=1e-11)
    ahead = VELOCITY[:2] @ [np.cos(mean), np.sin(mean)]
    assert found["mean_doppler_hz"] == pytest.approx(ahead * iv(1, kappa) / iv(0, kappa))
    x, y, _ = -2e-3 * VELOCITY
    assert_allclose(at_lag(link, 0, -2e-3)[0], closed_form(x + np.array([[0, 0.5], [-0.5, 0]]), y), atol=1e-11)


@pytest.mark.parametrize("name", HANDSETS)
@pytest.mark.parametrize("arrival", [rays(3), cluster(170, 2, 80, 20)], ids=["rays", "density"])
def test_clusters_and_a_line_of_sight_against_a_plain_sum(name, arrival):
    handset, cross_polar = HANDSETS[name], 10**-0.7
    blocks = [
        {"power": 0.75, "delay_ns": 310, "departure": rays(1), "arrival": arrival},
        {"power": 0.25, "delay_ns": 95, "departure": rays(2), "arrival": rays(4)},
    ]
    ends = {"departure": {"azimuth_deg": 15, "zenith_deg": 96}, "arrival": {"azimuth_deg": 200, "zenith_deg": 84}}
    los = {"k_factor_db": 0, "delay_ns": 40, **ends}
    link = {"bs_array": SITE, "ms_array": handset, "motion": MOTION}
    link["link"] = {"clusters": blocks, "line_of_sight": los, "xpr_db": 7}

    def seen(departure, arrival):
        pairs = (SITE, departure), (handset, arrival)
        return [moving_link.waves(partial(fields_of, array), spectrum) for array, spectrum in pairs]

    clusters = [
        moving_link.Cluster(each["power"] / 2, each["delay_ns"] / 1e9, *seen(each["departure"], each["arrival"]))
        for each in blocks
    ]
    bs, ms = seen(*({"rays": [each]} for each in ends.values()))
    mean = (ms.fields[0] @ bs.fields[0].T - ms.fields[1] @ bs.fields[1].T) / np.sqrt(2)
    shift, atol = VELOCITY @ ms.directions, 1e-9 if name in ("upright", "unpolarised") else 3e-6

    found, (powers, delays, directions) = grid(link, "space"), moving_link.received(clusters, cross_polar)
    powers, delays = np.append(powers, np.mean(abs(mean) ** 2)), np.append(delays, 40e-9)
    assert_paths(found, powers, delays, np.append(VELOCITY @ directions, shift), atol)
    assert codes(found) == set()

    stacked, (rows, columns) = mean.T.ravel(), mean.shape
    second = moving_link.covariance(clusters, cross_polar, 0, (0, 0, 0)) + np.outer(stacked, stacked.conj())
    second = second.reshape(columns, rows, columns, rows) / powers.sum()
    assert_allclose(to_complex(found["bs"]), np.einsum("sutu->st", second) / rows, atol=atol)
    assert_allclose(to_complex(found["ms"]), np.einsum("susv->uv", second) / columns, atol=atol)

    covariance, turned = at_lag(link, -830e3, 1.7e-3)
    assert_allclose(covariance, moving_link.covariance(clusters, cross_polar, -830e3, 1.7e-3 * VELOCITY), atol=atol)
    assert_allclose(turned, mean * np.exp(2j * np.pi * (830e3 * 40e-9 + 1.7e-3 * shift)), atol=1e-7)


def test_two_ends_with_taps_a_mean_and_a_normalised_ms():
    handset, taps, known = HANDSETS["turned"], np.array([0.2, 0.8]), np.arange(8.0)[:, None] * (0.1 - 0.2j)
    link = {
        "bs_matrix": {"real": [[2]]},
        "ms": end({**handset, "polarization": {**SLANTS, "xpr_db": 3}}, rays(5), normalize=True),
        "mean_matrix": to_block(known),
        "delay_profile": {"delays_ns": [500, 120], "powers_db": (10 * np.log10(taps) + 13).tolist()},
        "motion": MOTION,
    }
    ms, weights = moving_link.waves(partial(fields_of, handset), rays(5)), np.array([1, 10**-0.3])
    powers = weights @ (abs(ms.fields) ** 2).mean(axis=1) * ms.power
    scale, delays = 2 / powers.sum(), np.array([500e-9, 120e-9])
    paths = np.outer(taps, scale * powers), delays.repeat(5), np.tile(VELOCITY @ ms.directions, 2)
    steady = np.mean(abs(known) ** 2), 0, 0
    assert_paths(grid(link), *map(np.append, paths, steady), 1e-9)
    covariance, mean = at_lag(link, 1e6, 1e-3)
    expected = scale * taps @ np.exp(-2e6j * np.pi * delays) * np.tensordot(weights, ms.matrices(VELOCITY / 1e3), 1)
    assert_allclose(covariance, expected, atol=1e-12)
    assert_allclose(mean, known, rtol=0)


def test_the_los_component_of_tdl_d_keeps_the_covariance_of_no_lag():
    link = {"bs": end(ula(2)), "ms": end(ula(2), cluster(60, 3)), "motion": MOTION}
    profile, share = {"model": "tdl_d", "delay_spread_ns": 100}, 1 / (1 + 10**-0.8985)  # the K of the whole model
    still, moved = at_lag(link, 0, 0)[0], at_lag(link, 0, 1e-3)[0]
    covariance, mean = at_lag({**link, "delay_profile": profile}, 0, 1e-3)
    assert_allclose(covariance, (1 - share) * moved + share * np.exp(2j * np.pi * 0.7 * 0.4) * still, atol=1e-4)
    assert not mean.any()
    found = grid({"delay_profile": profile, "motion": MOTION})
    assert found["mean_doppler_hz"] == pytest.approx(0.7 * 400 * share, rel=1e-4)


@pytest.mark.parametrize(
    ("model", "spread_ns"),
    [
        *((f"tdl_{letter}", 100) for letter in "abce"),
        *{"tdl_d": 99.37, "tdla30": 30, "tdlb100": 100.37, "tdlc300": 300.3, "epa": 43.13}.items(),
        *{"eva": 356.65, "etu": 990.94}.items(),
    ],
)
def test_a_standard_profile_has_its_delay_spread(model, spread_ns):
    profile = {"model": model, "delay_spread_ns": 100 if "_" in model else None}
    assert grid({"delay_profile": profile})["delay_spread_ns"] == pytest.approx(spread_ns, rel=3e-4)


def test_an_exponential_profile_against_integration():
    found = grid({"delay_profile": {"model": "exponential", "delay_spread_ns": 200}})
    turns = -2j * np.pi * FREQUENCIES * 200e-9
    expected = [
        quad(lambda x, turn=turn: np.exp(turn * x - x), 0, 40, complex_func=True, limit=200)[0] for turn in turns
    ]
    assert_allclose(to_complex(found["frequency"]), expected, atol=1e-9)
    assert (found["mean_delay_ns"], found["delay_spread_ns"]) == pytest.approx((200, 200))


@pytest.mark.parametrize("model", "ABCD")
def test_cdl_between_plain_ports_has_the_delays_of_tdl(model):
    cdl = {"bs_array": ula(1), "ms_array": ula(1), "link": {"cdl": {"model": model, "delay_spread_ns": 300}}}
    tdl = {"delay_profile": {"model": f"tdl_{model.lower()}", "delay_spread_ns": 300}}
    assert_allclose(to_complex(grid(cdl)["frequency"]), to_complex(grid(tdl)["frequency"]), atol=1e-12)


def test_the_covariance_over_subcarriers_symbols_and_ports_is_positive_semidefinite():
    link = {"bs_array": SITE, "ms_array": {**HANDSETS["turned"], "rows": 1}, "motion": MOTION}
    link["link"] = {"cdl": {"model": "C", "delay_spread_ns": 300}, "normalize": True}
    lags = {(k, n): at_lag(link, 700e3 * k, 900e-6 * n)[0] for k in range(-2, 3) for n in (-1, 0, 1)}
    places = [(k, n) for k in range(3) for n in range(2)]
    whole = np.block([[lags[k - j, n - m] for j, m in places] for k, n in places])
    assert_allclose(whole, whole.conj().T, atol=1e-12)
    assert np.linalg.eigvalsh(whole)[0] > -1e-12
    found = grid(link, "frequency_matrix", "time_matrix")
    joint = to_complex(found["joint"])
    assert_allclose(joint[1:4, :3], [[lags[k, n].trace() / 16 for k in range(3)] for n in (-1, 0, 1)], atol=1e-12)
    assert abs(joint - np.outer(joint[:, 0], joint[2])).max() > 0.1  # it is no product of the two vectors
    assert to_complex(found["frequency_matrix"])[1, 3] == pytest.approx(lags[-2, 0].trace() / 16)
    assert to_complex(found["time_matrix"])[2, 1] == pytest.approx(lags[0, 1].trace() / 16)


@pytest.mark.parametrize("spread_deg", [0, 1e-4, 0.01, 0.5])
@pytest.mark.parametrize("tolerance", [None, 1e-2])
def test_the_doppler_spread_of_a_narrow_cluster_through_a_tilted_beam(spread_deg, tolerance):
    handset = ula(1, pattern={"type": "tr38901"}, orientation={"downtilt_deg": 10})
    kind = {"type": "gaussian", "spread_deg": spread_deg} if spread_deg else {"type": "point"}
    arrival = {"azimuth": {**kind, "mean_deg": 30}, "zenith": {**kind, "mean_deg": 95}}
    found = grid({"bs_matrix": {"real": [[1]]}, "ms": end(handset, arrival, tolerance=tolerance), "motion": MOTION})
    nodes, weights = np.polynomial.hermite_e.hermegauss(8)
    zeniths, azimuths = 95 + spread_deg * nodes, 30 + spread_deg * nodes
    listed = [
        {"zenith_deg": zenith, "azimuth_deg": azimuth, "power": down * across * np.sin(np.radians(zenith))}
        for zenith, down in zip(zeniths, weights, strict=True)
        for azimuth, across in zip(azimuths, weights, strict=True)
    ]
    ms = moving_link.waves(partial(fields_of, handset), {"rays": listed})
    powers, shifts = abs(ms.fields[0, 0]) ** 2 * ms.power, VELOCITY @ ms.directions
    assert_paths(found, powers, 0 * shifts, shifts, 3 * (tolerance or 1e-6))


def test_a_line_of_sight_alone_only_turns():
    ends = {"departure": {"azimuth_deg": 15}, "arrival": {"azimuth_deg": 115, "zenith_deg": 130}, "delay_ns": 77}
    link = {"bs_array": ula(2), "ms_array": ula(2), "link": {"line_of_sight": ends}, "motion": MOTION}
    assert_paths(grid(link), np.ones(1), np.array([77e-9]), np.array([200.0]), 1e-9)
    covariance, mean = at_lag(link, 1e6, 1e-3)
    assert_allclose(mean, at_lag(link, 0, 0)[1] * np.exp(2j * np.pi * (0.2 - 0.077)))
    assert not covariance.any()


def test_ends_that_use_up_their_tolerance_still_leave_c_within_three_times_it(monkeypatch):
    exact = Plan.sums

    def barely_within(plan, which, tables):
        found = exact(plan, which, tables)
        return found._replace(errors=0.9 * plan.accuracy.tolerance * found.powers)

    monkeypatch.setattr(Plan, "sums", barely_within)
    pairs = [{"departure": rays(seed), "arrival": rays(seed + 2), "delay_ns": 100 * seed} for seed in (1, 2)]
    found = grid({"bs_array": ula(2), "ms_array": ula(2), "link": {"clusters": pairs}, "motion": MOTION})
    assert 1e-6 < found["error_estimate"] <= 3e-6
