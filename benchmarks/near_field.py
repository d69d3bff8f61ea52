"""This module checks the near field against a plain sum over point scatterers, on a much finer quadrature."""

import json
import math
from collections.abc import Iterable

import numpy as np

from api_schemas.correlation import LinkEnd
from api_schemas.status import LimitValues
from benchmarks.local import TABLES
from core.correlation.batch import ArrayEnd
from core.numerics.arrays import TINY
from core.numerics.quadrature import gauss
from core.power.distance import LEAST_CLEARANCE, radius_of
from core.power.spectra import Density
from core.power.sphere_nodes import NodeBatch, SphereNodes
from harness import random_inputs
from service.admission.jobs import Context
from service.translate.correlations import end_of

_REFERENCE_TOLERANCE = 1e-9


def _end(block: dict[str, object]) -> ArrayEnd:
    return end_of(LinkEnd.model_validate(json.loads(json.dumps(block))), "bs", Context(LimitValues()))


def _plain_sum(end: ArrayEnd) -> tuple[np.ndarray, float]:
    """Return R of an array without polarisation by the plain sum, and a bound on its error."""
    _, near = end.spectrum.near_components[0]
    array = end.array
    assert isinstance(near.source, Density)
    nearest, farthest, with_amplitude = near.distance
    positions = array.geometry.positions @ array.orientation.to_level_frame.T
    positions -= positions.mean(axis=0)
    edges = np.geomspace(nearest, farthest, 3)
    ranges, shares = gauss(16).on_panels(edges[:-1], edges[1:]) if farthest > nearest else (edges[:1], np.ones(1))
    nodes = SphereNodes(near.source, array, 1.0, 2 * array.geometry.aperture + 12, _REFERENCE_TOLERANCE)

    def sum_batches(batches: Iterable[NodeBatch]) -> np.ndarray:
        total = np.zeros((array.ports, array.ports), complex)
        for directions, weights in (batch.rays() for batch in batches):
            for r, share in zip(ranges.ravel(), shares.ravel() / shares.sum(), strict=True):
                lengths = np.sqrt(r**2 - 2 * r * positions @ directions + (positions**2).sum(axis=1)[:, None])
                waves = np.exp(-1j * math.tau * (lengths - r)) * (r / lengths if with_amplitude else 1)
                total += share * (waves * weights) @ waves.conj().T
        return total

    total, error = nodes.integrate(sum_batches)
    return array.pattern.gain * total, array.pattern.gain * error


def near_trial(seed: int, tolerances: tuple[float, ...]) -> np.ndarray:
    """Return the error divided by its estimate, and by the tolerance times the power. The shape is (tolerances, 1,
    2)."""
    rng = np.random.default_rng([3, seed])
    array = random_inputs.array(rng, separable=False)
    array.pop("polarization", None)
    block = {"array": array, "spectrum": (spectrum := random_inputs.spectrum(rng))}
    min_distance = LEAST_CLEARANCE * max(radius_of(_end(block).array.geometry.positions), 0.1)
    nearest = min_distance * (1 if rng.random() < 0.3 else random_inputs.log_uniform(rng, 1, 30))
    farthest = nearest * (rng.uniform(1, 4) if rng.random() < 0.25 else 1)
    amplitude = bool(rng.random() < 0.5)
    spectrum["distance"] = {"from_wavelengths": nearest, "to_wavelengths": farthest, "spherical_amplitude": amplitude}
    exact, exact_error = _plain_sum(_end(block))
    ratios = []
    for tolerance in tolerances:
        ours = _end({**block, "tolerance": tolerance}).stack(TABLES)
        error = max(0, np.abs(ours.matrix() - exact).max() - exact_error)
        ratios.append([error / (ours.errors + TINY), error / (tolerance * ours.powers + TINY)])
    return np.array(ratios).swapaxes(1, 2)
