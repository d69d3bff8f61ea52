"""Channels on a grid of subcarriers and symbols, against the mean and the covariance of /v1/link at each lag."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from api_schemas.rates import ChannelsRequest
from api_schemas.status import LimitValues
from core.numerics.arrays import adjoint
from core.wideband import draws
from core.wideband.delays import Exponential
from core.wideband.fading_plans import RayPlan
from harness.calls import (
    NoCache,
    arrays_of,
    call,
    cluster,
    dipole_fields,
    end,
    refusal,
    to_block,
    to_complex,
    ula,
    warnings_of,
)
from service.admission.jobs import Context
from service.translate.wideband import resource_grid_of, wideband_link_of
from tests.support.channel_moments import exact_moments, largest_gap

PANEL = ula(1, pattern={"type": "tr38901"}, polarization={"slants_deg": [45, -30]}, orientation={"downtilt_deg": 8})
HANDSET = ula(2, polarization={"slants_deg": [20]}, orientation={"bearing_deg": 10, "roll_deg": 25})
BEAMS = {**ula(3), "weights": to_block(np.exp(1j * np.arange(6).reshape(2, 3) ** 2) / 3)}
MEASURED = {"type": "custom", "fields": dipole_fields(2, 30)}
MATRIX = to_block([[1, 0.3 - 0.5j], [0.3 + 0.5j, 0.7]])
RAYS = {"rays": [{"azimuth_deg": 70 * k, "zenith_deg": 50 + 17 * k, "power": k + 1} for k in range(5)]}
CDL_D = {"cdl": {"model": "D", "side": "arrival"}}
LOS = {"departure": {"azimuth_deg": 20}, "arrival": {"azimuth_deg": 170, "zenith_deg": 80}, "delay_ns": 150}
CLUSTERS = [
    {"departure": cluster(10), "arrival": cluster(100), "delay_ns": 40},
    {"departure": RAYS, "arrival": RAYS, "delay_ns": 500, "power": 0.4},
]
MOTION = {"max_doppler_hz": 200, "azimuth_deg": 40, "zenith_deg": 75}
TDL_D = {"model": "tdl_d", "delay_spread_ns": 300}
PRESET = {"preset": {"level": "medium", "bs_ports": 2, "ms_ports": 2, "cross_polarized": True}}

LINKS = {
    "cdl": {"bs_array": PANEL, "ms_array": HANDSET, "link": {"cdl": {"model": "D", "delay_spread_ns": 300}}},
    "clusters": {
        "bs_array": BEAMS,
        "ms_array": HANDSET,
        "link": {"clusters": CLUSTERS, "line_of_sight": {**LOS, "k_factor_db": 0}, "normalize": True},
    },
    "rays on fields": {"bs_array": PANEL, "ms_array": MEASURED, "link": {"clusters": CLUSTERS[1:], "xpr_db": 7}},
    "two ends": {"bs": end(ula(2)), "ms": end(BEAMS, normalize=True), "delay_profile": {"model": "eva"}},
    "two polarised ends": {"bs": end(PANEL), "ms": end(HANDSET, RAYS, normalize=True), "delay_profile": TDL_D},
    "one polarised end": {"bs_matrix": MATRIX, "ms": end(HANDSET, CDL_D, normalize=True), "delay_profile": TDL_D},
    "matrices": {
        "bs_matrix": MATRIX,
        "ms_matrix": to_block(to_complex(MATRIX).T),
        "mean_matrix": to_block([[1j, 0.5], [0, -1]]),
        "delay_profile": {"delays_ns": [300, 0, 300], "powers_db": [0, -2, -5]},
    },
    "preset": {**PRESET, "delay_profile": {"model": "exponential", "delay_spread_ns": 200}},
}
GRID = {"subcarriers": 3, "subcarrier_spacing_khz": 400, "symbols": 3, "symbol_period_us": 700}


@pytest.mark.parametrize("name", LINKS)
def test_the_moments_are_those_of_the_link_at_each_lag(name):
    link = {**LINKS[name], "motion": MOTION}
    h = arrays_of("channels/npy", {**link, **GRID, "realizations": 4000})
    assert h.shape == (4000, 3, 3, 2, 2)
    for symbol, subcarrier in ((0, 0), (1, 2), (2, 0)):
        exact = exact_moments(link, 400 * subcarrier, 700 * symbol)
        assert largest_gap(h[:, symbol, subcarrier], h[:, 0, 0], exact) < 4
    mean = to_complex(call("link", {**link, "lag": {"frequency_khz": 400, "time_us": 1400}})["mean"])
    assert (np.abs(h[:, 2, 1].mean(axis=0) - mean) < 4 * h[:, 2, 1].std(axis=0) / np.sqrt(len(h))).all()


def on_grid(body):
    request, context = ChannelsRequest.model_validate({**body, "realizations": 1}), Context(LimitValues())
    return draws.GridLink(wideband_link_of(request, context), resource_grid_of(request, context))


@pytest.mark.parametrize(
    ("name", "symbols", "period_us", "plan"),
    [
        ("cdl", 14, 70, "CovariancePlan"),
        ("cdl", 400, 400, "RayPlan"),
        ("clusters", 500, 5, "CovariancePlan"),
        ("clusters", 60, 300, "CovariancePlan"),
        ("rays on fields", 300, 9000, "RayPlan"),
        ("two ends", 11, 4000, "CovariancePlan"),
        ("one polarised end", 30, 5000, "CovariancePlan"),
        ("two polarised ends", 2, 500, "RayPlan"),
        ("matrices", 3000, 100, "SeparablePlan"),
        ("preset", 20, 10**6, "SeparablePlan"),
    ],
)
def test_the_filters_give_the_exact_covariance_in_time(name, symbols, period_us, plan):
    """A filter is linear, so its response to the identity matrix gives its covariance with no sampling error."""
    link = {**LINKS[name], "motion": MOTION, "delay_profile": None}
    planned = on_grid({**link, "symbols": symbols, "symbol_period_us": period_us})
    assert type(planned.plan).__name__ == plan
    terms = planned.channel(NoCache()).terms
    responses = [term.ms_filter.apply(np.eye(term.ms_filter.inputs, dtype=complex)) for term in terms]
    for later, earlier in ((symbols - 1, 0), (1, symbols // 2), (symbols - 1, symbols - 1)):
        found = 0
        for term, response in zip(terms, responses, strict=True):
            (a,), (b,) = (planned.samples.at_symbols(response, slice(n, n + 1)) for n in (later, earlier))
            found += np.kron(term.bs_root @ term.bs_root, a @ adjoint(b))
        exact = to_complex(call("link", {**link, "lag": {"time_us": (later - earlier) * period_us}})["covariance"])
        assert_allclose(found, exact, atol=1e-5 * np.abs(exact).max() + 1e-7)


def test_the_rays_of_one_polarised_end_hold_both_field_components():
    link = {**LINKS["one polarised end"], "motion": MOTION, "delay_profile": None}
    planned = on_grid({**link, "symbols": 2, "symbol_period_us": 900})
    _, (rays,) = RayPlan(planned.link, planned.samples, planned.link.arrivals).filters(NoCache())
    found = rays.fields.T * np.exp(2j * np.pi * rays.doppler.frequencies) @ rays.fields.conj()
    (term,) = call("link", {**link, "lag": {"time_us": 900}, "include": ["terms"]})["terms"]
    assert_allclose(found, to_complex(term["ms"]), atol=1e-9)


@pytest.mark.parametrize(
    ("spread", "spacing", "count"), [(3e-7, 3e4, 3276), (1e-3, 1e6, 40), (1e-9, 1e3, 2), (0, 1, 9)]
)
def test_the_taps_of_an_exponential_profile_have_its_correlation(spread, spacing, count):
    taps = Exponential(spread).as_taps(spacing, count)
    assert_allclose(
        taps.correlation(spacing, count), 1 / (1 + 2j * np.pi * spread * spacing * np.arange(count)), atol=1e-10
    )


def test_a_wide_band_has_the_correlation_of_its_profile():
    grid = {"subcarriers": 600, "subcarrier_spacing_khz": 120, "realizations": 300}
    h = arrays_of("channels/npy", {**LINKS["preset"], **grid})[:, 0]
    found = [(h[:, lag:] * h[:, : 600 - lag].conj()).mean() for lag in (0, 3, 20, 300)]
    assert_allclose(found, 1 / (1 + 2j * np.pi * 200e-9 * 120e3 * np.array([0, 3, 20, 300])), atol=0.015)


def test_a_line_of_sight_alone_turns_exactly():
    link = {"bs_array": PANEL, "ms_array": HANDSET, "link": {"line_of_sight": LOS}, "motion": MOTION}
    h = arrays_of("channels/npy", {**link, **GRID, "symbols": 90, "realizations": 2})
    mean = call("link", {**link, "lag": {"frequency_khz": 800, "time_us": 89 * 700}})["mean"]
    assert_allclose(h[:, 89, 2], [to_complex(mean)] * 2, atol=1e-12)


def test_the_los_tap_of_tdl_d_has_a_steady_amplitude():
    link = {"bs_matrix": [[1]], "ms_matrix": [[1]], "delay_profile": TDL_D, "motion": MOTION}
    power = np.abs(arrays_of("channels/npy", {**link, "symbols": 1, "realizations": 20_000})) ** 2
    los_share = 10**-0.02 / 1.0756  # the table's powers sum to 1.0756
    assert (power**2).mean() == pytest.approx(2 - los_share**2, abs=0.03)


@pytest.mark.parametrize("more", [{"symbols": 3, "symbol_period_us": 50}, {"subcarriers": 1}, GRID])
def test_every_format_has_the_same_draws(more):
    request = {**LINKS["clusters"], "ms_array": ula(3), **more, "realizations": 4, "seed": -2}
    h = arrays_of("channels/npy", request)
    assert h.shape == (4, more.get("symbols", 1), more.get("subcarriers", 1), 3, 2)
    assert_array_equal(arrays_of("channels/mat", request)["H"], h.transpose(3, 4, 2, 1, 0))
    assert_array_equal([to_complex(each) for each in call("channels", request)["channels"]], h.reshape(-1, 3, 2))
    assert_allclose(h[:, 0], h[:, -1], atol=1e-13)  # without motion


def test_a_realization_that_is_cut_into_blocks_stays_whole(monkeypatch):
    request = {**LINKS["cdl"], **GRID, "motion": MOTION, "symbols": 90, "symbol_period_us": 50, "realizations": 1}
    expected = arrays_of("channels/npy", request)
    monkeypatch.setattr(draws, "ENTRIES_AT_ONCE", 500)
    assert_allclose(arrays_of("channels/npy", request), expected, atol=1e-12)


@pytest.mark.parametrize("blocked", ["bs", "ms"])
def test_a_blocked_link_gives_zeros(blocked):
    request = {"bs": end(ula(2)), "ms": end(ula(2), RAYS), blocked: end(ula(2), {"rays": []}), "motion": MOTION}
    request |= {**GRID, "realizations": 2}
    assert not arrays_of("channels/npy", request).any()
    assert "no_power" in warnings_of("channels/npy", request)


def test_motion_without_a_grid_changes_nothing_and_is_warned_of():
    still = {**LINKS["cdl"], "realizations": 2}
    moving = {**still, "motion": MOTION}
    assert_array_equal(arrays_of("channels/npy", moving), arrays_of("channels/npy", still))
    assert [list(warnings_of("channels", each)) for each in (still, moving, moving | GRID)] == [
        [],
        ["motion_ignored"],
        [],
    ]
    assert list(warnings_of("channels", moving | GRID | {"symbols": None})) == ["motion_ignored"]


NEAR = end(ula(2), {**cluster(), "distance": {"from_wavelengths": 30}})


@pytest.mark.parametrize(
    ("more", "field", "words"),
    [
        ({"paths": 4}, "paths", "leave out paths"),
        ({"symbol_period_us": None}, "symbol_period_us", "missing"),
        ({"subcarrier_spacing_khz": None}, "subcarrier_spacing_khz", "missing"),
        ({"motion": {"speed_kmh": -1, "carrier_ghz": 2}}, "motion.speed_kmh", "at least 0"),
        ({"ms": NEAR}, "ms.spectrum.distance", "at rest"),
        ({"ms": end(ula(2), series_terms=20)}, "ms.series_terms", "at rest"),
        ({"realizations": 10**8}, "realizations", "split the realizations"),
        ({"subcarriers": 2**31 - 1}, "subcarriers", "max_response_bytes"),
        ({"symbols": 2**31 - 1, "symbol_period_us": 1e-6}, "symbols", "max_response_bytes"),
        ({"symbols": 10_000}, "symbols", "as rays or CDL"),
        ({"symbols": 100_000}, "symbols", "wavelengths of movement"),
        (
            {**LINKS["cdl"], "bs": None, "ms": None, "link": {"cdl": {"model": "A"}}},
            "link.cdl.delay_spread_ns",
            "missing",
        ),
    ],
)
def test_refusals(more, field, words):
    request = {"bs": end(ula(2)), "ms": end(ula(2)), "motion": MOTION, **GRID, "realizations": 2, **more}
    refused_field, message = refusal("channels/npy", request)
    assert (refused_field, words in message) == (field, True)
