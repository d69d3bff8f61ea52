"""Users that share the work of a table, and the hard cases that a table or a short quadrature must answer."""

import json

import numpy as np
import pytest
from numpy.testing import assert_allclose

from api_schemas.correlation import BatchRequest
from api_schemas.status import LimitValues
from core.antenna import gain_table
from core.correlation.batch import CorrelationBatch
from core.correlation.methods import near, table_sums
from core.correlation.methods.weighted_waves import LowRankWeights
from core.correlation.plan import Accuracy
from core.numerics.triangular import inverse_of_lower
from harness import random_inputs
from harness.calls import NoCache, custom, matrix, planned, solved, ula, upa
from service.admission.jobs import Context
from service.translate.correlations import batch_of
from tests.support import direct
from tests.support.known_field import KnownField
from tests.support.small_network import complex_normal

TURNED = {"bearing_deg": 25, "downtilt_deg": 7, "roll_deg": -4}
SLANTS = {"slants_deg": [45, -30], "xpr_db": 8}
SECTOR = upa(2, 3, pattern={"type": "tr38901", "subarray_elements": 3}, orientation=TURNED, polarization=SLANTS)
VENDOR = random_inputs.vendor_pattern(np.random.default_rng(3))


class NoFallbacks(NoCache):
    def count_fallbacks(self, method, rows):
        raise AssertionError(f"{rows} rows fell back to {method}")


def batch(**body):
    return batch_of(BatchRequest.model_validate_json(json.dumps(body)), Context(LimitValues()))


def user(azimuth, azimuth_spread, zenith, zenith_spread):
    return {
        "azimuth": {"type": "laplacian", "mean_deg": azimuth, "spread_deg": azimuth_spread},
        "zenith": {"type": "laplacian", "mean_deg": zenith, "spread_deg": zenith_spread},
    }


def all_round(count):
    return [user(*each) for each in np.random.default_rng(0).uniform([-180, 5, 92, 2], [180, 30, 103, 8], (count, 4))]


def test_low_rank_weights_keep_each_row_within_its_own_bound():
    rng = np.random.default_rng(0)
    weights = np.exp(-abs(np.linspace(0, 1, 90) - rng.uniform(0.4, 0.5, (200, 1))) * rng.uniform(1, 9, (200, 1)))
    negligible = 10 ** rng.uniform(-10, -4, 200)
    coefficients, basis = LowRankWeights.of(weights, negligible)
    assert len(basis) < 35
    assert (abs(coefficients @ basis - weights).sum(axis=1) <= negligible).all()


def test_the_inverse_of_a_triangular_matrix():
    lower = np.tril(complex_normal(np.random.default_rng(0), 2, 37, 37)) + 6 * np.eye(37)
    assert_allclose(inverse_of_lower(lower) @ lower, [np.eye(37)] * 2, atol=1e-14)


@pytest.mark.parametrize("largest_cached", [9_000_000, 100_000])
def test_users_summed_together_against_direct_integration(largest_cached, monkeypatch):
    monkeypatch.setattr(gain_table, "_MAX_CACHED_ENTRIES", largest_cached)  # a finer table then comes band by band
    together = []
    sum_zeniths = table_sums.ByLowRank._sum_zeniths

    def recording(summation, *arguments):
        together.append(summation.table.is_cached)
        return sum_zeniths(summation, *arguments)

    monkeypatch.setattr(table_sums.ByLowRank, "_sum_zeniths", recording)
    spectra = [user(azimuth, 1.5 + azimuth / 400, 97 + azimuth / 30, 2) for azimuth in np.linspace(-170, 170, 400)]
    stack = batch(array=SECTOR, spectra=spectra).stack(NoCache())
    assert (largest_cached > 100_000) in together
    assert (stack.errors <= 1e-6 * stack.powers).all()
    exact = batch(array=SECTOR, spectra=spectra[::40])
    exact = CorrelationBatch(exact.array, exact.spectra, accuracy=Accuracy(1e-8)).stack(NoCache())  # by quadrature
    assert (abs(stack.lags[::40] - exact.lags).max(axis=(1, 2, 3)) <= stack.errors[::40] + exact.errors).all()
    assert_allclose(stack.matrix(200), direct.correlation(SECTOR, spectra[200]), atol=2e-6 * stack.powers[200])


def test_a_user_sixty_decibels_below_the_peak_needs_no_quadrature():
    pattern = {
        "type": "parabolic",
        "horizontal_beamwidth_deg": 50,
        "vertical_beamwidth_deg": 30,
        "max_attenuation_db": 60,
    }
    array = ula(3, pattern=pattern, orientation={"downtilt_deg": 6})
    spectra = [user(180 - index / 9, 5 + index / 99, 95, 3) for index in range(30)]
    stack = batch(array=array, spectra=spectra).stack(NoFallbacks())
    assert stack.powers[0] < 1.1e-6
    assert_allclose(stack.matrix(0), direct.correlation(array, spectra[0]), atol=1e-6 * stack.powers[0])


def test_the_estimate_covers_a_cap_that_runs_along_the_knots_of_a_tilted_table():
    azimuth, zenith = np.arange(0, 360, 6), np.arange(0, 181, 3)
    cuts = {
        "azimuth_deg": azimuth.tolist(),
        "horizontal_db": np.maximum(
            -12 * (np.minimum(azimuth, 360 - azimuth) / 65) ** 2, -26 + np.cos(azimuth / 9)
        ).tolist(),
        "zenith_deg": zenith.tolist(),
        "vertical_db": (10 * np.log10(np.sinc((zenith - 94) / 20) ** 2 + 1e-3)).tolist(),
    }
    array = ula(2, pattern={"type": "tabulated", **cuts, "max_attenuation_db": 35}, orientation={"downtilt_deg": 5})
    users = batch(array=array, spectra=[user(170, 8, 96, 2), user(-110, 5, 102, 3)])
    stack = users.stack(NoFallbacks())
    exact = CorrelationBatch(users.array, users.spectra, accuracy=Accuracy(1e-8)).stack(NoCache())
    assert (abs(stack.lags - exact.lags).max(axis=(1, 2, 3)) <= stack.errors + exact.errors).all()


@pytest.mark.parametrize("orientation", [{"bearing_deg": 40}, TURNED])
@pytest.mark.parametrize("fields", [1, 3])
def test_many_users_of_fields_get_what_each_gets_alone(orientation, fields):
    array = ula(3, fields=[KnownField(seed).block(15) for seed in range(fields)], orientation=orientation)
    spectra = all_round(60)
    stack = batch(array=array, spectra=spectra).stack(NoFallbacks())
    for row in (0, 31):
        assert_allclose(stack.matrix(row), matrix(array, spectra[row]), atol=1e-9)


@pytest.mark.parametrize("orientation", [{"bearing_deg": 40}, TURNED])
def test_a_shared_field_is_interpolated_between_users(orientation):
    array = ula(3, fields=[KnownField(2).block(15)], orientation=orientation, polarization={"xpr_db": 6})
    spectra = [user(azimuth, 12, 95 + azimuth / 40, 3) for azimuth in np.linspace(-180, 180, 6000)]
    users = batch(array=array, spectra=spectra, tolerance=1e-5)
    assert [step.method.name for step in users.plan.steps] == ["interpolation"]
    stack = users.stack(NoCache())
    for row in (7, 2500, 5111):
        alone, more = solved(array, spectra[row])
        assert abs(stack.matrix(row) - alone).max() <= stack.errors[row] + more["error_estimate"] <= 2e-5


@pytest.mark.parametrize(
    "array",
    [ula(4, polarization=SLANTS), custom([(0, 0, 0), (0.2, 0.7, 0), (0.1, -0.3, 0.6)])],
    ids=["line", "scattered"],
)
def test_the_near_field_of_a_table_against_its_quadrature(array, monkeypatch):
    pattern = {
        "type": "tabulated",
        "azimuth_deg": list(range(0, 360, 10)),
        "horizontal_db": (-12 + 12 * np.cos(np.arange(36) * np.pi / 18 + 0.2)).tolist(),
        "zenith_deg": list(range(0, 181, 5)),
        "vertical_db": (-20 * abs(np.cos(np.arange(37) * np.pi / 36 - 0.1))).tolist(),
    }
    array = {**array, "pattern": pattern, "orientation": TURNED}
    distance = {"from_wavelengths": 2, "to_wavelengths": 3, "spherical_amplitude": True}
    spectrum = {**user(50, 12, 96, 4), "distance": distance}
    monkeypatch.setattr(near.NearField, "_table_work", lambda *_: near.Work())
    monkeypatch.setattr(near.NearField, "_sum_density", None)
    from_table, more = solved(array, spectrum)
    monkeypatch.undo()
    monkeypatch.setattr(near.NearField, "_table_sum", lambda *_: None)
    by_quadrature, its_more = solved(array, spectrum)
    assert abs(from_table - by_quadrature).max() <= more["error_estimate"] + its_more["error_estimate"]
    assert more["error_estimate"] <= 1e-6 * more["mean_power"]


def test_a_point_in_azimuth_under_a_tilted_table_against_a_fine_sum_of_rays():
    array = ula(3, pattern=VENDOR, orientation=TURNED, polarization=SLANTS)
    zenith = {"type": "uniform", "mean_deg": 100, "width_deg": 30, "measure": "angle"}
    rays = [{"azimuth_deg": 140, "zenith_deg": each} for each in 85 + 30 * (np.arange(20_000) + 0.5) / 20_000]
    computed, more = solved(array, {"azimuth": {"type": "point", "mean_deg": 140}, "zenith": zenith})
    assert_allclose(computed, matrix(array, {"rays": rays}), atol=1e-6 * more["mean_power"])


TILTED_VENDOR = {"pattern": VENDOR, "orientation": {"downtilt_deg": 6}}
ONE_FIELD = upa(4, 8, fields=[KnownField(1).block(5)], orientation={"downtilt_deg": 6})


@pytest.mark.parametrize(
    ("route", "body"),
    [
        ("network", {"array": ONE_FIELD, "scenario": {"type": "uma"}, "drop": {"users": 570}}),
        (
            "network",
            {
                "array": ONE_FIELD,
                "spectrum": user(0, 15, 90, 3),
                "hexagonal": {"rings": 2, "site_distance_m": 500},
                "drop": {"users": 570},
            },
        ),
        (
            "rzf-sinr",
            {
                "array": ula(32, **TILTED_VENDOR),
                "users": [
                    {"spectrum": {**each, "distance": {"from_wavelengths": 120}}, "snr_db": 10}
                    for each in all_round(40)
                ],
            },
        ),
        (
            "time-frequency",
            {
                "bs_matrix": {"real": [[1]]},
                "ms": {"array": ula(4, weights={"real": [[1, -1, 1, -1]]}), "spectrum": user(10, 12, 96, 3)},
                "motion": {"max_doppler_hz": 100},
                "symbols": 28_000,
                "symbol_period_us": 35.7,
            },
        ),
    ],
)
def test_ordinary_large_requests_are_within_the_default_limits(route, body):
    assert planned(route, body)[1].forecast.seconds < LimitValues().max_work_seconds / 2


def test_coupled_dipoles_that_move_hundreds_of_wavelengths_need_little_memory():
    dipoles = ula(3, pattern={"type": "dipole"}, coupling={"model": "half_wave_dipoles"}, orientation=TURNED)
    body = {
        "bs_matrix": {"real": [[1]]},
        "ms": {"array": dipoles, "spectrum": user(20, 15, 97, 4)},
        "motion": {"max_doppler_hz": 100},
        "symbols": 2,
        "symbol_period_us": 3_600_000,
    }
    assert planned("time-frequency", body)[1].forecast.memory < LimitValues().max_memory_bytes / 4


def test_a_tilted_table_at_a_lag_of_hundreds_of_wavelengths_is_within_the_default_limits():
    body = {
        "bs_matrix": {"real": [[1]]},
        "ms": {"array": ula(2, **TILTED_VENDOR), "spectrum": user(20, 15, 97, 4)},
        "motion": {"max_doppler_hz": 100, "azimuth_deg": 30},
        "lag": {"time_us": 4_000_000},
    }
    assert planned("link", body)[1].forecast.seconds < LimitValues().max_work_seconds


def test_a_deep_null_that_crosses_the_cap_gets_finer_zeniths_and_no_quadrature():
    pattern = {**random_inputs.vendor_pattern(np.random.default_rng(1)), "max_attenuation_db": 27}
    array, spectrum = ula(2, pattern=pattern, orientation={"downtilt_deg": 3}), user(85, 18, 107, 5)
    stack = batch(array=array, spectra=[spectrum], tolerance=1e-3).stack(NoFallbacks())
    assert abs(stack.matrix(0) - direct.correlation(array, spectrum)).max() <= stack.errors[0] <= 1e-3 * stack.powers[0]
