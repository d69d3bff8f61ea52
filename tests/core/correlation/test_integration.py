"""The engine against direct integration, and the honesty of its error estimate."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from core.power.cdl_tables import MODELS, RAY_OFFSETS
from harness import random_inputs
from harness.calls import BEAM, call, cluster, codes, custom, end, matrix, refusal, solved, to_complex, ula, upa
from tests.support import direct

SECTOR = {**BEAM, "horizontal_beamwidth_deg": 70}
TILTED = {"bearing_deg": 20, "downtilt_deg": 12, "roll_deg": -7}
CROSSED = {"slants_deg": [30, -50], "xpr_db": 8}


def check(array, spectrum, accuracy=1e-10, step=0.1):
    r, result = solved(array, spectrum)
    assert abs(r - direct.correlation(array, spectrum, step)).max() <= result["error_estimate"]
    assert result["error_estimate"] <= max(accuracy * result["mean_power"], 1e-240)


@pytest.mark.parametrize("seed", range(30))
def test_separable_input(seed):
    rng = np.random.default_rng(seed)
    check(random_inputs.array(rng), random_inputs.spectrum(rng), step=0.2)


@pytest.mark.parametrize(
    "spectrum",
    [
        cluster(kappa=1e8, spread=0.01),
        cluster(zenith=0, spread=0.01),
        cluster(zenith=180, spread=1e-6),
        cluster(zenith=130, spread=0.3),
        {"azimuth": {"type": "laplacian", "mean_deg": 182, "spread_deg": 15}},
        {"azimuth": {"type": "gaussian", "mean_deg": -170, "spread_deg": 200}},
        {"azimuth": {"type": "uniform", "mean_deg": 40, "width_deg": 1e-7}},
        {"azimuth": {"type": "tabulated", "angles_deg": [10, 100, 190, 280], "power_db": [0, -3, -20, -6]}},
        {"clusters": [{"power": 3, **cluster()}, {"power": 0.5, "azimuth": {"type": "cosine", "exponent": 0.5}}]},
    ],
)
def test_awkward_spectra(spectrum):
    check(ula(6, pattern=SECTOR), spectrum, step=0.2)


@pytest.mark.parametrize("axis", "xyz")
@pytest.mark.parametrize(
    "spectrum", [{"azimuth": cluster(kappa=30)["azimuth"]}, {**cluster(), "azimuth": {"type": "point", "mean_deg": 50}}]
)
def test_a_long_line(axis, spectrum):
    check(ula(200, axis=axis, spacing_wavelengths=0.7), spectrum, step=0.005)


@pytest.mark.parametrize(
    "array",
    [
        ula(4, pattern={"type": "itu_m2135", "downtilt_deg": 9}),
        upa(2, 2, pattern={"type": "tr38901", "subarray_elements": 6, "downtilt_deg": 8}),
        upa(2, 2, pattern={"type": "tr38901"}, orientation=TILTED, polarization=CROSSED),
        ula(3, pattern={**SECTOR, "vertical_beamwidth_deg": 3}, orientation=TILTED),
    ],
)
def test_caps_tilts_and_polarisation(array):
    check(array, cluster(35, 3, 100, 9), accuracy=1e-6, step=0.07)


def test_a_cap_met_along_one_ring_or_one_meridian_is_exact():
    array = ula(5, pattern={"type": "itu_m2135"})
    edge = 70 * (20 / 12) ** 0.5  # where the horizontal cut alone meets the cap
    azimuth, weight = direct.rule(cluster(70, 2)["azimuth"], False, np.radians([-edge, edge]), 0.1)
    r, result = solved(array, {"azimuth": cluster(70, 2)["azimuth"]})
    assert abs(r - direct.from_rays(array, 0 * azimuth + np.pi / 2, azimuth, weight)).max() <= result["error_estimate"]
    assert result["error_estimate"] < 1e-10 * result["mean_power"]
    zenith, weight = direct.rule(
        cluster()["zenith"], True, np.radians(90 + np.array([-15, 15]) * (20 / 12 - 0.25) ** 0.5), 0.1
    )
    r, result = solved(array, {**cluster(), "azimuth": {"type": "point", "mean_deg": 35}})
    assert (
        abs(r - direct.from_rays(array, zenith, 0 * zenith + np.radians(35), weight)).max() <= result["error_estimate"]
    )
    assert result["error_estimate"] < 1e-10 * result["mean_power"]


def test_a_finely_sampled_jagged_table_keeps_its_accuracy():
    power = np.random.default_rng(0).random(7200).tolist()
    table = {"type": "tabulated", "angles_deg": (np.arange(7200) / 20).tolist(), "power": power}
    check(ula(8), {"azimuth": table})


def test_a_cap_on_one_cut_is_separable():
    array = ula(5, pattern={**BEAM, "max_attenuation_db": 12})  # met at one beamwidth, where the reference has an edge
    check(array, cluster(spread=20), step=0.2)


@pytest.mark.parametrize("orientation", [{}, TILTED])
def test_many_elements_go_through_moments_to_the_same_answer(orientation):
    positions = np.random.default_rng(1).uniform(-1, 1, (30, 3))
    more = {"pattern": {"type": "tr38901"}, "orientation": orientation, "polarization": CROSSED}
    spectrum = {"clusters": [{"power": 3, **cluster()}, cluster(-100)]}
    many, few = (matrix(custom(some, **more), spectrum) for some in (positions, positions[:5]))
    ports = [*range(5), *range(30, 35)]
    assert_allclose(many[np.ix_(ports, ports)], few, atol=1e-6)


@pytest.mark.parametrize("seed", range(8))
def test_rays(seed):
    rng = np.random.default_rng(seed)
    array, (power, azimuth, zenith) = (
        random_inputs.array(rng, separable=False),
        rng.random((3, 50)) * [[1], [720], [180]],
    )
    rays = [
        {"power": 1e-13 * p, "azimuth_deg": a, "zenith_deg": z} for p, a, z in zip(power, azimuth, zenith, strict=True)
    ]
    r, result = solved(array, {"rays": rays})
    expected = direct.from_rays(array, np.radians(zenith), np.radians(azimuth), power / power.sum())
    assert abs(r - expected).max() <= result["error_estimate"] < 1e-10 * result["mean_power"]


@pytest.mark.parametrize("name", "ABCDE")
@pytest.mark.parametrize("scaling", [{}, {"azimuth_mean_deg": 20, "azimuth_spread_deg": 25, "zenith_spread_deg": 40}])
def test_cdl_is_all_400_pairs_of_each_cluster_and_a_line_of_sight_without_cross_polar_power(name, scaling):
    model, offsets = MODELS[name], [*RAY_OFFSETS, *np.negative(RAY_OFFSETS)]
    _, across, _, down = model.cluster_spreads
    rays = [
        (10 ** (row[0] / 10) / 400, row[2] + across * a, row[4] + down * z)
        for row in model.clusters
        for a in offsets
        for z in offsets
    ]
    los = model.line_of_sight or (-np.inf, 0, 0, 0, 90)
    power, *angles = np.array([*rays, (10 ** (los[0] / 10), los[2], los[4])]).T
    power, scaled = power / power.sum(), []
    for which, angle in zip(("azimuth", "zenith"), np.radians(angles), strict=True):
        z = power @ np.exp(1j * angle)
        mean, spread = np.angle(z, deg=True), np.degrees(np.sqrt(-2 * np.log(abs(z))))
        stretch = scaling.get(f"{which}_spread_deg", spread) / spread
        scaled.append(np.radians(scaling.get(f"{which}_mean_deg", mean)) + stretch * direct.wrap(angle - np.angle(z)))
    azimuth, zenith = scaled[0], np.clip(scaled[1], 0, np.pi)
    array = upa(2, 2, pattern={"type": "tr38901"}, orientation=TILTED, polarization={"slants_deg": [45, -45]})
    expected = direct.from_rays(array, zenith[:-1], azimuth[:-1], power[:-1], model.xpr_db)
    expected += direct.from_rays(array, zenith[-1:], azimuth[-1:], power[-1:], np.inf)
    assert_allclose(matrix(array, {"cdl": {"model": name, "side": "arrival", **scaling}}), expected, atol=1e-11)


@pytest.mark.parametrize("axis", "xyz")
@pytest.mark.parametrize("spectrum", [cluster(), {"cdl": {"model": "D", "side": "departure"}}])
def test_the_scf_is_the_first_column_of_a_line(axis, spectrum):
    pattern = {"type": "itu_m2135"}
    request = {"spectrum": spectrum, "pattern": pattern, "axis": axis, "distances_wavelengths": [0, 0.5, 1, -1.5]}
    r = matrix(ula(4, axis=axis, pattern=pattern), spectrum)
    assert_allclose(to_complex(call("scf", request)["correlation"]), [*r[:3, 0], r[0, 3]], atol=1e-6 * r[0, 0].real)


def test_power_that_underflows_is_zero_with_a_warning_and_cannot_be_normalised():
    array = ula(3, pattern={"type": "parabolic", "vertical_beamwidth_deg": 1})
    spectrum = {**cluster(), "zenith": {"type": "point", "mean_deg": 150}}
    result = call("correlation", {"bs": end(array, spectrum)})
    assert codes(result) == {"no_power"}
    assert not to_complex(result["bs"]["matrix"]).any()
    assert refusal("correlation", {"bs": end(array, spectrum, normalize=True)})[0] == "bs.spectrum"
