"""Whether `error_estimate` covers the error of a pattern's table: seeded random requests against quadrature."""

import json
from dataclasses import replace
from typing import Any
from unittest.mock import patch

import numpy as np

from api_schemas.correlation import BatchRequest
from api_schemas.status import LimitValues
from benchmarks import workloads
from benchmarks.local import TABLES
from benchmarks.measure import Report
from harness import random_inputs
from service.admission.jobs import Context
from service.translate.correlations import batch_of


def _spectrum(rng: np.random.Generator) -> dict[str, Any]:
    """From 0.2° to 40° wide, in front of the antenna and behind it."""
    if rng.random() < 0.3:
        return random_inputs.spectrum(rng)
    means = {"azimuth": rng.uniform(-180, 180), "zenith": rng.uniform(*((0, 180) if rng.random() < 0.3 else (70, 130)))}
    kinds, spreads = rng.choice(["gaussian", "laplacian"], 2), np.exp(rng.uniform(np.log(0.2), np.log(40), 2))
    return {
        name: {"type": kind, "mean_deg": mean, "spread_deg": spread}
        for (name, mean), kind, spread in zip(means.items(), kinds, spreads, strict=True)
    }


def trial(seed: int, vendor: bool) -> tuple[dict[str, Any], list[tuple[float, float]]]:
    """A request, and for each spectrum its error over its estimate, and over its power."""
    rng = np.random.default_rng([2, seed])
    array = random_inputs.array(rng, separable=False, size=random_inputs.log_uniform(rng, 0.3, 6))
    array |= {"pattern": workloads.VENDOR["pattern"]} if vendor else {}
    body = json.loads(json.dumps({"array": array, "spectra": [_spectrum(rng) for _ in range(6)]}))
    batch = batch_of(BatchRequest.model_validate(body), Context(LimitValues()))
    found = []
    with patch("core.correlation.methods.sphere.TOLERANCE", 1e-9):
        references = list(replace(batch, tolerance=0).correlations(TABLES))
    for ours, exact in zip(batch.correlations(TABLES), references, strict=True):
        error = max(0.0, float(np.abs(ours.lags - exact.lags).max()) - exact.error)
        found.append((error / (ours.error + 1e-300), error / (ours.mean_power + 1e-300)))
    return body, found


def run(report: Report) -> None:
    rows = []
    for name, vendor, seeds in (("random patterns", False, 400), ("a vendor's table", True, 12)):
        found = np.array([pair for seed in range(seeds) for pair in trial(seed, vendor)[1]])
        of_estimate, of_power = found.max(axis=0)
        rows.append(
            (
                name,
                len(found),
                report.within(f"{name}: error over estimate", of_estimate, 1, "{:.2g}".format),
                report.within(f"{name}: error over power", of_power, 1e-6, "{:.0e}".format),
            )
        )
    report.table(["antennas", "spectra", "largest error over its estimate", "over the mean power"], rows)
