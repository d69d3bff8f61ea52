"""The engine's plan: interpolation, tolerances, fallbacks, and sums over whole stacks."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

from api_schemas.correlation import BatchRequest
from api_schemas.status import LimitValues
from core.correlation import plan
from core.correlation.methods.method import Method
from core.errors import InputError
from harness import random_inputs
from harness.calls import NoCache, call, cluster, codes, custom, matrix, planned, refusal, solved, to_complex, ula, upa
from service.admission.jobs import Context
from service.http.problems import Refusal
from service.translate.correlations import batch_of
from tests.support import direct
from tests.support.known_field import KnownField

TURNED = {"bearing_deg": 25, "downtilt_deg": 7, "roll_deg": -4}
SLANTS = {"slants_deg": [45, -30], "xpr_db": 8}
SECTOR = upa(2, 3, pattern={"type": "tr38901", "subarray_elements": 3}, orientation=TURNED, polarization=SLANTS)
VENDOR = upa(2, 2, pattern=random_inputs.vendor_pattern(np.random.default_rng(3)), orientation=TURNED)
SPREAD = {"azimuth": {"type": "laplacian", "spread_deg": 15}, "zenith": {"type": "gaussian", "spread_deg": 4}}
SCATTERED = custom([(0, 0, 0), (0.2, 0.7, 0), (0.1, -0.3, 0.6)], pattern={"type": "itu_m2135", "downtilt_deg": 6})


class Fallbacks(dict, NoCache):
    def count_fallbacks(self, method, rows):
        self[method] = self.get(method, 0) + rows


def batch(**body):
    return batch_of(BatchRequest.model_validate(body), Context(LimitValues()))


def towards(azimuth, zenith):
    return {"azimuth": {**SPREAD["azimuth"], "mean_deg": azimuth}, "zenith": {**SPREAD["zenith"], "mean_deg": zenith}}


def all_round(count):
    means = np.random.default_rng(0).uniform([-180, 90], [180, 110], (count, 2))
    return [towards(*each) for each in means.tolist()]


@pytest.mark.parametrize("array", [SECTOR, SCATTERED])
def test_interpolated_users_against_direct_integration(array):
    spectra = [towards(30, 0.5), *all_round(2000)]
    users, fallbacks = batch(array=array, spectra=spectra), Fallbacks()
    assert [step.method.name for step in users.plan.steps] == ["interpolation"]
    stack = users.stack(fallbacks)
    assert 1 <= fallbacks["table"] < 400  # the first has no nodes beyond the pole
    assert (stack.errors <= 1e-6 * stack.powers).all()
    for row in range(1, 4):
        assert_allclose(stack.matrix(row), direct.correlation(array, spectra[row]), atol=2e-6 * stack.powers[row])
    for row in range(30):
        alone, more = solved(array, spectra[row])
        assert abs(stack.matrix(row) - alone).max() <= stack.errors[row] + more["error_estimate"]


def test_the_interpolations_estimate_covers_a_short_lag_when_a_wide_spread_damps_the_longest():
    pattern = {"type": "tr38901", "subarray_elements": 4, "downtilt_deg": 11.52}
    panel = upa(2, 3, vertical_spacing_wavelengths=1.9, pattern=pattern, orientation={"downtilt_deg": 9.35})
    means = np.random.default_rng(0).uniform([-180, 90], [180, 112], (250, 2)).tolist()
    spectra = [
        {
            "azimuth": {"type": "gaussian", "mean_deg": azimuth, "spread_deg": 31.2},
            "zenith": {"type": "laplacian", "mean_deg": zenith, "spread_deg": 2.05},
        }
        for azimuth, zenith in means
    ]
    users = batch(array=panel, spectra=spectra, tolerance=1e-3)
    by_quadrature = replace(users, accuracy=plan.Accuracy(1e-8))
    assert [each.plan.steps[0].method.name for each in (users, by_quadrature)] == ["interpolation", "quadrature"]
    ours, exact = users.stack(NoCache()), by_quadrature.stack(NoCache())
    assert (abs(ours.lags - exact.lags).max(axis=(1, 2, 3)) <= ours.errors + exact.errors).all()


@pytest.mark.parametrize("tolerance", [1e-4, 1e-2])
def test_a_tolerance_is_kept_and_its_estimate_is_honest_all_round_a_vendors_table(tolerance):
    spectra = [*all_round(3), cluster(170, 3000, 104, 0.3)]
    loose = call("correlation/batch", {"array": VENDOR, "spectra": spectra, "tolerance": tolerance})
    assert not codes(loose)
    for ours, spectrum in zip(loose["results"], spectra, strict=True):
        exact, more = solved(VENDOR, spectrum)
        assert abs(to_complex(ours["matrix"]) - exact).max() <= ours["error_estimate"] + more["error_estimate"]
        assert ours["error_estimate"] <= tolerance * ours["mean_power"]


def test_what_is_cheap_stays_exact_at_any_tolerance():
    for array, spectrum in ((ula(5), cluster()), (SECTOR, {"azimuth": SPREAD["azimuth"]})):
        found = solved(array, spectrum, tolerance=1e-2)[1]
        assert found["error_estimate"] < 1e-10 * found["mean_power"]


def test_a_refusal_for_work_offers_a_tolerance_only_where_it_helps():
    columns = {"spectrum": SPREAD, "vary": [{"field": "zenith.spread_deg", "values": np.linspace(1, 9, 9000).tolist()}]}
    field, message = refusal("correlation/batch", {"array": VENDOR, **columns})
    assert (field, "send a tolerance of 0.001" in message) == ("vary", True)
    assert planned("correlation/batch", {"array": VENDOR, **columns, "tolerance": 1e-3})
    wide = {"type": "uca", "elements": 1000, "radius_wavelengths": 900}
    assert "tolerance" not in refusal("correlation", {"bs": {"array": wide, "spectrum": SPREAD}})[1]


class LeavesOddRows(Method):
    name = "toy"
    may_fall_back = True

    def applies(self):
        return True

    def work(self):
        return plan.Work(steps=12345)

    def sums(self, rows, tables):
        even = rows[rows % 2 == 0]
        yield self.task.sums(even, np.full((len(even), 1, *self.task.lag_set.shape), 7 + 0j), np.zeros(len(even)))


def test_a_new_method_gives_the_forecast_and_the_rows_it_leaves_fall_back_to_the_next(monkeypatch):
    spectra, fallbacks = all_round(5), Fallbacks()
    expected = matrix(ula(3), spectra[1])
    monkeypatch.setattr(plan, "METHODS", (LeavesOddRows, *plan.METHODS))
    users = batch(array=ula(3), spectra=spectra)
    stack = users.stack(fallbacks)
    assert (users.work().steps, fallbacks) == (12345, {"products": 2})
    assert_allclose(stack.powers, [7, 1, 7, 1, 7])
    assert_allclose(stack.matrix(1), expected, atol=1e-12)
    monkeypatch.setattr(plan, "_MAX_FALLBACK_OPERATIONS", 1)
    with pytest.raises(InputError, match="send a higher tolerance"):
        batch(array=ula(3), spectra=spectra).stack(fallbacks)


@pytest.mark.parametrize("array", [SECTOR, SCATTERED, custom([(0, 0, 0), (0, 0.5, 0), (0, 1.5, 0.5)])])
def test_sums_and_traces_of_a_stack_are_those_of_its_matrices(array):
    rng, stack = np.random.default_rng(1), batch(array=array, spectra=all_round(4)).stack(NoCache())
    matrices, weights = stack.matrices(), rng.normal(size=(2, 4))
    probes = rng.normal(size=(3, stack.ports, stack.ports, 2)) @ [1, 1j]
    assert_allclose(stack.sum(weights), np.einsum("jk,kst->jst", weights, matrices), atol=1e-12)
    assert_allclose(stack.inner(probes), np.einsum("kst,jts->kj", matrices, probes), atol=1e-12)
    assert_allclose(stack.traces(), np.einsum("kss->k", matrices).real)
    assert_allclose(stack.first_columns(), matrices[:, :, 0])


def test_fine_fields_held_at_an_angle_equal_coarse_ones_that_are_summed_directly():
    """The known field is a short series, so both grids hold it exactly. Only the fine one takes the non-uniform FFT."""
    coarse, fine = (
        solved(
            {"type": "custom", "fields": [KnownField(seed).block(step) for seed in (0, 1)], "orientation": TURNED},
            cluster(),
        )
        for step in (15, 3)
    )
    assert abs(coarse[0] - fine[0]).max() <= coarse[1]["error_estimate"] + fine[1]["error_estimate"] < 1e-6


def test_a_large_network_is_the_multicell_route_on_its_own_links():
    """Its links are interpolated, and the weak ones loosely. Sent one by one, each is summed to 1e-6."""
    sites = [{"x_m": 0, "y_m": 0, "bearing_deg": 10}, {"x_m": 400, "y_m": 30, "bearing_deg": 160}]
    study = {"array": ula(4, pattern={"type": "tr38901"}), "spectrum": SPREAD, "pilot_gain_db": -5, "precoder": "mr"}
    found = call("network", {**study, "sectors": sites, "drop": {"users": 400, "radius_m": 700}})
    (point,) = found["sweep"]
    users = [{"sector": each, "links": []} for each in point["serving_sectors"]]
    for sector, site in enumerate(sites):
        places = [{"x_m": user["x_m"] - site["x_m"], "y_m": user["y_m"] - site["y_m"]} for user in found["users"]]
        seen = call("cell", {"array": ula(1), "spectrum": SPREAD, "users": places})["users"]
        for index, (user, each) in enumerate(zip(users, seen, strict=True)):
            spectrum = towards(each["azimuth_deg"] - site["bearing_deg"], each["zenith_deg"])
            spectrum["zenith"]["spread_deg"] += 1e-12 * index  # so that they are not interpolated
            user["links"].append({"sector": sector, "spectrum": spectrum, "snr_db": each["snr_db"]})
    del study["spectrum"]
    expected = call("multicell-sinr", {**study, "users": users})
    assert_allclose(point["rates_bits"], [user["rate_bits"] for user in expected["users"]], rtol=1e-5, atol=1e-6)


def test_the_toy_method_of_the_manual_works_as_printed(monkeypatch):
    manual = (Path(__file__).parents[3] / "docs/contributing.md").read_text()
    exec(re.search(r"```py\n([^`]*class Needle.*?)```", manual, re.DOTALL)[1], names := {})
    needle = {
        "azimuth": {"type": "uniform", "mean_deg": 40, "width_deg": 1e-15},
        "zenith": {"type": "point", "mean_deg": 99},
    }
    expected = matrix(SECTOR, {"rays": [{"azimuth_deg": 40, "zenith_deg": 99}]})
    monkeypatch.setattr(plan, "METHODS", (names["Needle"], *plan.METHODS))
    users = batch(array=SECTOR, spectra=[needle, cluster()])
    assert [step.method.name for step in users.plan.steps] == ["needle", "table"]
    assert_allclose(users.stack(NoCache()).matrix(0), expected, atol=1e-12)


def test_many_users_of_an_array_with_fields_get_what_each_gets_alone():
    fields = [KnownField(seed).block(15) for seed in range(3)]
    array, spectra = {**SCATTERED, "pattern": None, "fields": fields, "polarization": {"xpr_db": 7}}, all_round(20)
    assert_allclose(
        batch(array=array, spectra=spectra).stack(NoCache()).matrix(7), matrix(array, spectra[7]), atol=1e-11
    )


def test_a_refusal_offers_no_tolerance_for_rays():
    spectrum = {"cdl": {"model": "A", "side": "arrival"}}
    body = {"array": {**VENDOR, "rows": 16, "columns": 16}, "spectra": [spectrum] * 200, "include": ["first_column"]}
    with pytest.raises(Refusal, match="max_work_seconds") as refused:
        planned("correlation/batch", body, context=Context(LimitValues(max_work_seconds=0.1)))
    assert "tolerance" not in str(refused.value)


def test_a_refusal_offers_the_tolerance_of_the_end_that_needs_it():
    body = {"bs": {"array": ula(2), "spectrum": SPREAD}, "ms": {"array": VENDOR, "spectrum": SPREAD}}
    with pytest.raises(Refusal, match=r"clusters; or send a ms\.tolerance of 0\.001[^;]*$"):
        planned("correlation", body, context=Context(LimitValues(max_work_seconds=0.01)))
