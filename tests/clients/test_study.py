"""Studies over many drops, against real services and against the statistics of known samples."""

import threading
import warnings

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from harness.calls import call, cluster, planned, ula
from harness.servers import Service
from mimocorr import Client, Refusal, ResultWarning
from mimocorr.study import point_of, seeds_of, student_quantile, study_of

pytestmark = pytest.mark.filterwarnings("ignore::mimocorr.ResultWarning")

LAYOUT = {
    "array": ula(4, pattern={"type": "tr38901", "subarray_elements": 6}),
    "hexagonal": {"rings": 0, "site_distance_m": 300},
    "drop": {"users": 12, "seed": 3},
    "downtilts_deg": [-20, -5, 8, 25, 40],
}
SHADOWED = {**LAYOUT, "spectrum": cluster(0, 9, 90, 3), "shadowing_std_db": 4}


def alone(seeds):
    body = {**SHADOWED, "drop": {"users": 12, "seed": seeds["drop.seed"]}, "shadowing_seed": seeds["shadowing_seed"]}
    return [point["rates_bits"] for point in call("network", body)["sweep"]]


def test_a_long_sweep_is_split_and_outlasts_a_replica_that_is_killed():
    limit = planned("network", {**SHADOWED, "downtilts_deg": [8, 25]})[1].forecast.seconds * 1.2
    with Service(max_work_seconds=limit) as first, Service(max_work_seconds=limit) as second:
        client, ports, one_at_a_time = Client([first.url, second.url]), [], threading.Lock()
        with pytest.raises(Refusal):
            client.network(**SHADOWED)

        def kill_in_mid_answer(reply):
            with one_at_a_time:
                ports.extend([reply.url.port] * reply.is_success)
                if ports.count(second.port) == 2:
                    second.kill()

        client._connection.http.event_hooks["response"] = [kill_in_mid_answer]
        with client:
            found = client.study(drops=5, **SHADOWED)
    expected = np.array([alone(seeds) for seeds in found.seeds]).swapaxes(0, 1)
    assert 2 <= ports.count(second.port) < ports.count(first.port)
    assert_allclose([point.rates_bits for point in found.sweep], expected, atol=1e-9)
    assert [point.downtilt_deg for point in found.sweep] == LAYOUT["downtilts_deg"]
    assert found.best_downtilt_deg == LAYOUT["downtilts_deg"][expected.mean(axis=(1, 2)).argmax()]
    means = expected[2].mean(axis=1)
    assert_allclose(found.sweep[2].mean_interval_bits, stats.t.interval(0.95, 4, means.mean(), stats.sem(means)), 1e-4)


def test_each_drop_has_its_own_seeds_and_each_warning_comes_once(service):
    body = {**LAYOUT, "scenario": {"type": "umi"}, "downtilts_deg": None}
    with Client(service.url) as client, warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", ResultWarning)
        found = client.study(drops=3, **body)
    assert len({seed for each in found.seeds for seed in each.values()}) == 6
    assert [point.downtilt_deg for point in found.sweep] == [0]
    codes = [each.message.code for each in caught if each.category is ResultWarning]
    assert codes == [each.code for each in found.warnings] == sorted(set(codes))
    assert "equivalent_biased" in codes
    assert seeds_of({"drop": {"seed": 0}}, 1) != seeds_of({"drop": {"seed": 1}}, 0)


def test_bad_input_is_named(service):
    with Client(service.url) as client:
        with pytest.raises(Refusal, match=r"downtilts_deg\.3"):
            client.study(drops=1, **{**SHADOWED, "downtilts_deg": [0, 1, 2, 999]})
        with pytest.raises(ValueError, match="every drop would be the same"):
            client.study(drops=2, **{**SHADOWED, "drop": None, "users": [{"x_m": 50, "y_m": 0}], "shadowing_std_db": 0})
        with pytest.raises(ValueError, match="send simulate"):
            client.study(drops=2, monte_carlo={}, **SHADOWED)
        with pytest.raises(ValueError, match="must be integers"):
            client.study(drops=2.0)
        with pytest.raises(ValueError, match="confidence"):
            client.study(drops=2, confidence=95, **SHADOWED)


@pytest.mark.parametrize("freedom", [1, 2, 9, 5000])
@pytest.mark.parametrize("confidence", [0.5, 0.95, 0.999])
def test_students_quantile(confidence, freedom):
    assert student_quantile(confidence, freedom) == pytest.approx(stats.t.ppf((1 + confidence) / 2, freedom), rel=1e-5)


def test_the_intervals_hold_the_true_values_though_the_users_of_a_drop_are_alike():
    rng, edge = np.random.default_rng(0), 9 + stats.norm.ppf(0.05) * np.hypot(0.3, 1)
    points = [point_of(0, 9 + 0.3 * rng.normal(size=(12, 1)) + rng.normal(size=(12, 200)), 0.95) for _ in range(400)]
    for name, true in (("mean_interval_bits", 9), ("edge_interval_bits", edge)):
        assert 0.91 < np.mean([point[name][0] < true < point[name][1] for point in points]) < 0.98


@pytest.mark.parametrize(
    ("leads", "words"), [([0, 0.2, 0.1, 0], None), ([0, 0.2, 0.1, 0.1999], "from 3°"), ([0, 0.1, 0.2, 0.3], "an end")]
)
def test_the_best_downtilt_is_compared_drop_by_drop_with_every_other(leads, words):
    rng = np.random.default_rng(1)
    shared, noise = 9 + rng.normal(size=(8, 1)), rng.normal(size=(4, 8, 50))
    noise = 0.01 * (noise - noise.mean(axis=(1, 2), keepdims=True))
    sweep = [point_of(tilt, shared + lead + noise[tilt], 0.95) for tilt, lead in enumerate(leads)]
    found = study_of(sweep, [{}] * 8, {"best_downtilt_uncertain": {0: "of one drop"}}, 0.95)
    assert [words in each.message for each in found.warnings] == [True] * (words is not None)


@pytest.mark.parametrize("scheme", [{"rate": "Ergodic"}, {"pilots": 2}])
def test_each_drop_has_its_own_sites_and_its_own_implied_simulation(service, scheme):
    body = {
        "array": ula(2),
        "spectrum": cluster(0, 9, 90, 3),
        "square": {"side_m": 400, "sites": 3},
        "users": [{"x_m": 10, "y_m": 20}, {"x_m": -90, "y_m": 50}],
        "direction": "uplink",
        **scheme,
    }
    with Client(service.url) as client:
        found = client.study(drops=2, **body)
        with pytest.raises(ValueError, match="every drop would be the same"):
            client.study(drops=2, **body | {"square": {"side_m": 400, "sites": 4, "placement": "grid"}})
    assert len({seed for seeds in found.seeds for seed in seeds.values()}) == 4
    for rates, seeds in zip(found.sweep[0].rates_bits, found.seeds, strict=True):
        seeded = {
            "square": body["square"] | {"seed": seeds["square.seed"]},
            "simulate": {"seed": seeds["simulate.seed"]},
        }
        assert_allclose(rates, call("network", body | seeded)["sweep"][0]["rates_bits"])
