"""A shortcut for many spectra on a small lattice, whose weights in zenith are nearly alike, as for far users of a mast.

Those weights are then mixtures of a few shapes. The table is summed over its rings once for each shape, which leaves
one matrix product for all the spectra.
"""

import math

import numpy as np

from core.correlation.layouts.lattice import Lattice
from core.numerics.angles import unit_vectors
from core.numerics.arrays import Complexes, Floats
from core.numerics.phasors import phasor
from core.tables import TableCache, fingerprint
from core.work import Work

_LEAST_SPECTRA, _LARGEST_TABLE = 48, 8_000_000
_SHAPES = (6, 9, 12, 16, 24)


def _waves(lags: Floats, response: Floats) -> Floats:
    """The response times exp(i 2π lag·v): rings by (meridians, channels, lags), as pairs of reals."""
    _, rings, meridians = response.shape
    zenith, azimuth = (
        (np.arange(rings) + 0.5) * (math.pi / rings),
        (np.arange(meridians) + 0.5) * (math.tau / meridians),
    )
    waves = phasor(np.tensordot(unit_vectors(zenith[:, None], azimuth), math.tau * lags.T, axes=(0, 0)))
    return np.asarray(
        np.multiply(response.transpose(1, 2, 0)[..., None], waves[:, :, None], order="C").view(float).reshape(rings, -1)
    )


def sum_shared(
    lattice: Lattice, response: Floats, key: bytes, down: Floats, around: Floats, allowed: Floats, tables: TableCache
) -> tuple[np.ndarray, Complexes]:
    """Which spectra could be summed to within what each is `allowed`, and their sums.

    `down` and `around` hold each one's weights, and `key` names the `response`.
    """
    lags = lattice.lags.reshape(-1, 3)[math.prod(lattice.shape) // 2 :]
    size, channels = 2 * response.size * len(lags), len(response)
    if len(down) < _LEAST_SPECTRA or size > _LARGEST_TABLE:
        return np.zeros(len(down), bool), np.zeros((0, channels, *lattice.shape), complex)
    peaks = np.abs(response).max(axis=(0, 2)) + 1e-300
    scaled = down * peaks * (np.abs(around).sum(axis=1) / allowed)[:, None]
    lit = np.flatnonzero(np.abs(scaled).max(axis=0) > 0.5 / len(peaks))
    rings = slice(lit[0], lit[-1] + 1) if len(lit) else slice(None)  # the others take half of what is allowed
    scaled, down, peaks = scaled[:, rings], down[:, rings], peaks[rings]
    unit = scaled / (np.linalg.norm(scaled, axis=1, keepdims=True) + 1e-300)
    all_shapes = np.linalg.eigh(unit.T @ unit)[1]
    for count in _SHAPES:
        shapes = all_shapes[:, -count:]
        served = np.abs(scaled - scaled @ shapes @ shapes.T).sum(axis=1) <= 0.5
        if served.mean() > 0.95:
            break
    waves = tables.table("waves", key + fingerprint(lags), Work(functions=size / 8), lambda: _waves(lags, response))
    kernel = ((shapes.T / peaks) @ waves[rings]).reshape(shapes.shape[1], around.shape[1], -1)
    sums = np.einsum("sul,us->ul", around[served] @ kernel, down[served] * peaks @ shapes, order="C")
    completed = lattice.completed(sums.view(complex).reshape(-1, len(lags)))
    return served, completed.reshape(-1, channels, *lattice.shape)
