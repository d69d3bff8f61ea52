"""Each kernel against its twin: the same formula in plain NumPy."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose

from core.kernels import elementary
from core.kernels.precoding import rzf_solutions
from core.kernels.rays import ParabolicPattern, ray_sums, unit_vectors
from core.kernels.stencils import series_sums, stencil_sums
from tests.support.small_network import complex_normal


def test_the_elementary_functions_are_right_to_a_few_ulps():
    rng = np.random.default_rng(0)
    turns = np.append(rng.uniform(-1, 1, 300), np.arange(-8, 9) / 8)
    turns = (turns + 4096) - 4096  # rounded, so that whole turns can be added exactly
    phasors = [complex(*elementary.cos_sin_of_turns(each + 4096)) for each in turns]
    assert_allclose(phasors, np.exp(2j * np.pi * turns), atol=1e-15, rtol=0)
    for x in [*rng.uniform(-699, 50, 300), 0.0]:
        assert elementary.exp(x) == pytest.approx(math.exp(x), rel=4e-16 * (1 + abs(x)), abs=0)
    assert elementary.exp(-800.0) == 0
    for along, across in [*rng.normal(size=(300, 2)), (1, 0), (-1, 0), (0, 1), (1, -1), (1, 1e-20), (0, 0)]:
        assert elementary.angle_from_axis(along, across) == pytest.approx(math.atan2(abs(across), along), rel=1e-15)


def unit_vectors_twin(zenith, azimuth):
    return np.stack([np.sin(zenith) * np.cos(azimuth), np.sin(zenith) * np.sin(azimuth), np.cos(zenith)], axis=1)


def ray_sums_twin(vectors, powers, axes, pattern, terms, steps, rows, columns):
    x, y, z = np.moveaxis(axes @ vectors, 1, 0)
    level = -pattern.horizontal_curvature * np.arctan2(y, x) ** 2
    level -= pattern.vertical_curvature * (np.arccos(z) - pattern.peak_zenith) ** 2
    offsets = pattern.spacing * np.arange(pattern.elements)[:, None, None] * (z - pattern.steering_cosine)
    gain = np.exp(np.maximum(level, pattern.floor)) * abs(np.exp(2j * np.pi * offsets).sum(0)) ** 2 / pattern.elements
    weights = (powers * gain)[:, None]
    if len(terms):
        zenith, azimuth = np.arccos(vectors[:, 2]), np.arctan2(vectors[:, 1], vectors[:, 0])
        theta_hat, phi_hat = (
            unit_vectors_twin(zenith + np.pi / 2, azimuth),
            unit_vectors_twin(0 * x + np.pi / 2, azimuth + np.pi / 2),
        )
        psi = np.arctan2(-axes[2] @ phi_hat, -axes[2] @ theta_hat)
        weights = weights * (terms @ np.stack([np.cos(psi) ** 2, np.cos(psi) * np.sin(psi), np.sin(psi) ** 2], axis=1))
    lags = np.arange(rows)[:, None, None] * steps[0] + np.arange(1 - columns, columns)[:, None] * steps[1]
    return np.einsum("shn,srcn->shrc", weights, np.exp(2j * np.pi * np.einsum("rcx,sxn->srcn", lags, vectors)))


@pytest.mark.parametrize(
    ("pattern", "channels", "rows", "columns", "rays"),
    [
        (ParabolicPattern(2.1, 6.0, 1.7, -5.0, 3, 0.6, -0.1), 3, 3, 4, 601),
        (ParabolicPattern(0.0, 900.0, 1.5), 0, 1, 7, 33),
        (ParabolicPattern(), 1, 4, 1, 1),
        (ParabolicPattern(1.0, elements=4, spacing=1.3, steering_cosine=0.2), 3, 1, 1, 50),
    ],
)
def test_ray_sums(pattern, channels, rows, columns, rays):
    rng = np.random.default_rng(rays)
    zenith, azimuth = rng.uniform(0, np.pi, (3, rays)), rng.uniform(-20, 20, (3, rays))
    vectors = unit_vectors(zenith, azimuth)
    assert_allclose(vectors, unit_vectors_twin(zenith, azimuth), atol=1e-14)
    axes = np.linalg.qr(rng.normal(size=(3, 3))).Q
    arguments = rng.random((3, rays)) / rays, axes, pattern, rng.normal(size=(channels, 3)), rng.normal(size=(2, 3))
    expected = ray_sums_twin(vectors, *arguments, rows, columns)
    assert_allclose(ray_sums(vectors, *arguments, rows, columns), expected, atol=1e-13)


def test_stencil_sums():
    rng = np.random.default_rng(1)
    values = rng.normal(size=(9, 13, 7))
    first, second = rng.integers(9, size=(40, 3)), rng.integers(13, size=(40, 8))
    first_weights, second_weights = rng.normal(size=first.shape), rng.normal(size=second.shape)
    expected = np.einsum("pi,pj,pijc->pc", first_weights, second_weights, values[first[:, :, None], second[:, None]])
    assert_allclose(stencil_sums(values, first, first_weights, second, second_weights), expected, atol=1e-13)


def test_series_sums():
    rng = np.random.default_rng(2)
    values, width, steepness = rng.normal(size=(20, 27, 6)), 8, 5.0
    first, second = np.append(rng.uniform(-50, 50, (2, 60)), [[0, -1], [27, 3]], axis=1)
    nodes = [np.floor(each).astype(int)[:, None] + np.arange(-3, 5) for each in (first, second)]
    windows = [
        np.exp(steepness * (np.sqrt(1 - (2 * (each[:, None] - near) / width) ** 2) - 1))
        for each, near in zip((first, second), nodes, strict=True)
    ]
    expected = np.einsum("pi,pj,pijc->pc", *windows, values[nodes[0][:, :, None] % 20, nodes[1][:, None] % 27])
    padded = np.pad(values, [(0, width - 1), (0, width - 1), (0, 0)], "wrap")
    assert_allclose(series_sums(padded, first, second, width, steepness), expected, atol=1e-12)


@pytest.mark.parametrize(("ports", "beams"), [(19, 5), (3, 7), (1, 1)])
def test_rzf_solutions(ports, beams):
    rng = np.random.default_rng(3)
    estimates = complex_normal(rng, 6, ports, beams) * 10 ** rng.uniform(-2, 2, beams)
    expected = np.linalg.solve(estimates @ estimates.conj().mT + 0.7 * np.eye(ports), estimates)
    assert_allclose(rzf_solutions(estimates.view(float), 0.7).view(complex), expected, atol=1e-10)
