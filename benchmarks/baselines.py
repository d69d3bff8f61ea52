"""These are the ways in which people compute the same numbers without the service. Angles are in radians."""

import cmath
import math

import numpy as np
from scipy.integrate import quad
from scipy.special import roots_legendre

AZIMUTH, ZENITH, SPREAD = np.radians([30.0, 105.0, 10.0]).tolist()
"""Both angles are Gaussian with this spread, and the ports are half a wavelength apart along y."""

_REACH = 8 * SPREAD
"""The integrals end this far from the mean, where the Gaussian is negligible."""


def adaptive(ports: int) -> np.ndarray:
    """Return R[:, 0] by a nested adaptive integral for each lag, at the default tolerances of MATLAB's `integral2`."""
    options = {"epsabs": 1e-10, "epsrel": 1e-6, "limit": 200, "complex_func": True}

    def azimuth_integral(zenith: float, lag: int) -> complex:
        wavenumber = math.pi * lag * math.sin(ZENITH + zenith)

        def wave(azimuth: float) -> complex:
            return cmath.exp(1j * wavenumber * math.sin(AZIMUTH + azimuth) - (azimuth**2 + zenith**2) / (2 * SPREAD**2))

        return quad(wave, -_REACH, _REACH, **options)[0]

    column = np.array([quad(azimuth_integral, -_REACH, math.pi - ZENITH, (lag,), **options)[0] for lag in range(ports)])
    return column / column[0].real


def _lags(ports: int, zenith: np.ndarray, azimuth: np.ndarray, weights: np.ndarray) -> np.ndarray:
    step = np.exp(1j * np.pi * np.sin(zenith) * np.sin(azimuth))
    term = weights / weights.sum() + 0j
    column = np.empty(ports, complex)
    for lag in range(ports):
        column[lag] = term.sum()
        term *= step
    return column


def tensor_gauss(ports: int, rule: tuple[np.ndarray, np.ndarray]) -> np.ndarray:
    """Return R[:, 0] by one Gauss-Legendre rule in both angles, with one exponential per node and a product per lag."""
    nodes, weights = rule
    azimuth = _REACH * nodes
    zenith = (nodes + 1) / 2 * (math.pi - ZENITH + _REACH) - _REACH
    density = np.outer(*(weights * np.exp(-0.5 * (offset / SPREAD) ** 2) for offset in (zenith, azimuth)))
    return _lags(ports, ZENITH + zenith[:, None], AZIMUTH + azimuth, density)


def gauss_rule(points: int) -> tuple[np.ndarray, np.ndarray]:
    return roots_legendre(points)


def sampling(ports: int, samples: int) -> np.ndarray:
    zenith, azimuth = np.random.default_rng(0).normal([[ZENITH], [AZIMUTH]], SPREAD, (2, samples))
    return _lags(ports, zenith, azimuth, np.ones(samples))


def small_angle(ports: int, azimuth: float = AZIMUTH) -> np.ndarray:
    """Return R[:, 0] by the closed form of the 2D model, which takes sin φ as linear around its mean."""
    phase = np.pi * np.arange(ports)
    return np.exp(1j * phase * math.sin(azimuth) - 0.5 * (SPREAD * math.cos(azimuth) * phase) ** 2)


def dense_rzf(thetas: np.ndarray) -> np.ndarray:
    """Return the SINRs at ζ = K / N by plain iteration on whole matrices, with perfect CSI and equal power."""
    count, ports, _ = thetas.shape
    e, previous = np.ones(count), np.zeros(count)
    while not np.allclose(e, previous, rtol=1e-9, atol=0):
        resolvent = np.linalg.inv((np.tensordot(1 / (1 + e), thetas, 1) + count * np.eye(ports)) / ports)
        previous, e = e, np.tensordot(thetas, resolvent.T, 2).real / ports
    products = thetas @ resolvent
    b = np.tensordot(products, products, ([1, 2], [2, 1])).real / ports
    weight = 1 / (ports * (1 + e) ** 2)
    solved = np.linalg.solve(
        np.eye(count) - b * weight, np.column_stack([np.tensordot(products, resolvent.T, 2).real / ports, b])
    )
    return e**2 / (weight @ (solved[:, 1:] * (1 - np.eye(count))) + weight @ solved[:, 0] * (1 + e) ** 2)
