"""The qualitative claims of the paper's section V."""

import numpy as np
import pytest

from harness.calls import BEAM, call, cluster, end, ula


def point(kappa=5, zenith=90, spread=3, **more):
    link = {
        "bs": end(ula(20, pattern=BEAM), cluster(0, kappa, zenith, spread)),
        "ms": end(ula(20), cluster(0, 5, 90, 10)),
    }
    return call("mutual-information", {**link, "snr_db": 0, **more})["points"][0]


def falls(values):
    return (np.diff(values) < 0).all()


def test_information_falls_as_kappa_grows():
    assert falls([point(kappa=kappa)["mean_bits"] for kappa in (2, 5, 10, 30, 100)])


def test_information_falls_with_the_zenith_spread_on_boresight():
    assert falls([point(spread=spread)["mean_bits"] for spread in (3, 7, 15, 25)])


def test_information_rises_with_the_zenith_spread_at_130_degrees():
    assert falls([point(zenith=130, spread=spread)["mean_bits"] for spread in (25, 15, 7, 3)])


def test_few_paths_lower_the_information():
    assert falls(
        [
            point(monte_carlo={"realizations": 200, "paths": paths})["monte_carlo"]["mean_bits"]
            for paths in (None, 40, 10, 2)
        ]
    )


def test_the_2d_model_overstates_the_information():
    flat = end(ula(20), {"azimuth": cluster(0)["azimuth"]})
    assert point(bs=flat, ms=flat)["mean_bits"] > 1.2 * point()["mean_bits"]


def test_the_best_downtilt_is_near_6_degrees_in_formula_and_simulation():
    cell = {
        "array": ula(60, pattern={**BEAM, "gain_dbi": 17}),
        "spectrum": cluster(0, 5, 90, 3),
        "drop": {"users": 40, "min_radius_m": 100, "max_radius_m": 250},
    }
    result = call("cell", {**cell, "downtilts_deg": list(range(16)), "monte_carlo": {"realizations": 60}})
    assert result["best_downtilt_deg"] in (6, 7)
    assert np.argmax([entry["monte_carlo"]["rate_bits"] for entry in result["sweep"]]) in (6, 7)
    for entry in result["sweep"]:
        assert entry["monte_carlo"]["rate_bits"] == pytest.approx(entry["mean_rate_bits"], rel=0.01)
