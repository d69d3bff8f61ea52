"""Requests that are sent through the kernels, by lowering the sizes from which those are used."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from core.correlation.methods import compiled_rays, interpolation_nodes
from core.kernels.compiler import Kernel
from core.numerics import stencils
from core.propagation.tr38901 import source
from core.system import beamforming
from harness import random_inputs
from harness.calls import call, matrix, ula, upa
from tests.support import direct
from tests.support.known_field import KnownField

TURNED = {"bearing_deg": 25, "downtilt_deg": 7, "roll_deg": -4}
SLANTS = {"slants_deg": [45, -30], "xpr_db": 8}
STACKED = {"type": "tr38901", "subarray_elements": 3, "downtilt_deg": 5}
FIELD = KnownField(1).block(15)


@pytest.fixture
def use_kernels(monkeypatch):
    """A function that turns the kernels on, and returns the set that collects the names of those that run."""
    called = set()
    load = Kernel.load

    def recording_load(kernel):
        called.add(kernel.name)
        return load(kernel)

    def turn_on():
        monkeypatch.setattr(Kernel, "load", recording_load)
        for module in (compiled_rays, source):
            monkeypatch.setattr(module, "MIN_COMPILED_RAYS", 0)
        monkeypatch.setattr(interpolation_nodes, "_MIN_COMPILED_VALUES", 0)
        monkeypatch.setattr(stencils, "_MIN_COMPILED_POINTS", 0)
        monkeypatch.setattr(beamforming, "_MIN_COMPILED_USERS", 0)
        return called

    return turn_on


@pytest.mark.parametrize(
    "array",
    [
        upa(3, 4, pattern=STACKED, orientation=TURNED, polarization=SLANTS),
        upa(
            3,
            1,
            pattern={"type": "itu_m2135", "downtilt_deg": 9},
            orientation={"bearing_deg": -70},
            polarization=SLANTS,
        ),
        ula(
            5,
            pattern={"type": "dipole", "length_wavelengths": 0.5},
            orientation=TURNED,
            polarization={"slants_deg": [20], "xpr_db": 3},
        ),
        ula(3, orientation=TURNED),
    ],
)
@pytest.mark.parametrize("pole", [[], [0.0]])
def test_rays_against_a_plain_sum(array, pole, use_kernels):
    rng = np.random.default_rng(0)
    zenith = np.append(rng.uniform(0, 180, 30), pole)
    azimuth, power = rng.uniform(-180, 180, len(zenith)), rng.random(len(zenith))
    rays = [{"zenith_deg": z, "azimuth_deg": a, "power": p} for z, a, p in zip(zenith, azimuth, power, strict=True)]
    expected = matrix(array, {"rays": rays})
    called = use_kernels()
    computed = matrix(array, {"rays": rays})
    assert_allclose(computed, expected, atol=1e-12)
    assert ("ray_sums" in called) == (not pole)
    if not pole:
        plain = direct.from_rays(array, np.radians(zenith), np.radians(azimuth), power / power.sum())
        assert_allclose(computed, plain, atol=1e-12)


SCENARIO = {"scenario": {"type": "uma", "seed": 3}}
COMMON = {"spectrum": {name: {"type": "laplacian", "spread_deg": 9} for name in ("azimuth", "zenith")}}


@pytest.mark.parametrize(
    ("more", "kernels"),
    [
        ({**SCENARIO, "simulate": {}, "downtilts_deg": [3, 9]}, {"unit_vectors", "ray_sums", "rzf_solutions"}),
        (
            {**SCENARIO, "array": ula(4, fields=[FIELD], orientation=TURNED)},
            {"unit_vectors", "ray_sums", "series_sums"},
        ),
        (
            {**SCENARIO, "array": ula(4, pattern=random_inputs.vendor_pattern(np.random.default_rng(3)))},
            {"unit_vectors", "ray_sums"},
        ),
        ({**COMMON, "drop": {"users": 60}, "hexagonal": {"rings": 1, "site_distance_m": 500}}, {"stencil_sums"}),
    ],
)
def test_a_network_has_the_same_rates_with_the_kernels_and_without(more, kernels, use_kernels):
    array = upa(2, 2, pattern=STACKED, orientation={"bearing_deg": 10, "downtilt_deg": 4}, polarization=SLANTS)
    layout = {"hexagonal": {"rings": 0, "site_distance_m": 500}, "drop": {"users": 9}, "pilot_gain_db": 0}
    request = {"array": array, **layout, **more}
    expected = call("network", request)
    called = use_kernels()
    computed = call("network", request)
    assert called == kernels
    for ours, theirs in zip(computed["sweep"], expected["sweep"], strict=True):
        assert_allclose(ours["rates_bits"], theirs["rates_bits"], atol=1e-5 if "simulate" in more else 1e-8)
